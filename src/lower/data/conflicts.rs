//! Reports the outputs that take `:=` in one place and are used as plain outputs in others.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Diagnostic, Edit, Fix};
use crate::lower::{Bodies, Context, DataBuilder};
use crate::syntax::TokenKind;

/// Where one transfer stands against several other places, it is the mistake.
pub(in crate::lower) fn report_conflicts(
    cx: &mut Context<'_>,
    bodies: &Bodies,
    data: &mut DataBuilder,
) {
    if data.conflicts.is_empty() {
        return;
    }
    let mut transfers = FxHashMap::<&str, usize>::default();
    for pair in cx.tree.tokens.windows(2).filter(|pair| pair[1].kind == TokenKind::Transfer) {
        *transfers.entry(pair[0].span.of(cx.text)).or_default() += 1;
    }
    for (target, errors) in std::mem::take(&mut data.conflicts) {
        let name = target.of(cx.text);
        if errors.len() == 1 || transfers.get(name) > Some(&1) {
            errors.into_iter().for_each(|(error, scope)| cx.report_in(bodies, scope, error));
            continue;
        }
        let mark = cx.tree.tokens.get(cx.tree.token_index(target.end));
        let mark = mark.filter(|token| token.kind == TokenKind::Transfer);
        let message = format!("this transfer makes `{name}` a register, but it is none elsewhere");
        cx.report(
            Diagnostic::new(Code::InvalidValue, target, message)
                .label("its only `:=`")
                .related_all(errors.iter().map(|it| it.0.span), "used as a plain output here")
                .help(
                    "write `=` here; a register takes only `:=`, and is not `held` or `registered`",
                )
                .fixes(
                    mark.map(|it| Fix::suggested("Write `=`", vec![Edit::replace(it.span, "=")])),
                ),
        );
    }
}
