//! `hidden-constant`: a named value with the name of a constant.

use rustc_hash::FxHashMap;

use crate::diagnostic::Code;
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::lower::DefinitionKind;
use crate::syntax::tree::{ExpressionKind, StatementKind};
use crate::text::normalized;

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let constants = context.analysis.source_map.constants();
    let constants: FxHashMap<_, _> = constants.map(|it| (it.name.as_str(), it)).collect();
    for statement in context.analysis.tree.declarations() {
        let (StatementKind::Signals(_, items) | StatementKind::Registers(items)) = &statement.kind
        else {
            continue;
        };
        for (item, (span, value)) in
            items.iter().flat_map(|item| item.values.iter().map(move |it| (item, it)))
        {
            let name = normalized(span.of(context.text));
            let Some(constant) = constants.get(&*name) else { continue };
            // In `{ slow = slow }` both mean the same.
            let value = value.without_parentheses();
            if matches!(value.kind, ExpressionKind::Name)
                && normalized(value.span.of(context.text)) == name
            {
                continue;
            }
            findings.report(Code::HiddenConstant, *span, |start| {
                let field = item.names.first.of(context.text);
                let note = match constant.kind {
                    DefinitionKind::Constant(Some(number)) => {
                        format!("the constant, which is {number}")
                    }
                    _ => "the constant".into(),
                };
                start(format!("the value `{name}` of `{field}` hides a constant"))
                    .label(format!(
                        "`{field} = {name}` means this, but `{field} = ({name})` the constant"
                    ))
                    .related(constant.span, note)
                    .help("rename one of them")
            });
        }
    }
}
