//! `unused-definition`: a constant, group, parameter, macro or routine that nothing uses.

use crate::diagnostic::{Code, Fix};
use crate::edit::remove_statements;
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::lower::{DefinitionKind, Symbol};

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let map = &context.analysis.source_map;
    if map.definitions.is_empty() {
        return;
    }
    let mut used = vec![false; map.definitions.len()];
    for reference in map.references.iter().filter(|reference| !reference.is_definition) {
        if let Symbol::Defined(index) = reference.symbol {
            used[index as usize] = true;
        }
    }
    for (definition, _) in map.definitions.iter().zip(used).filter(|(_, is_used)| !is_used) {
        let (verb, cost, is_one_statement) = match definition.kind {
            DefinitionKind::Label
            | DefinitionKind::Pin
            | DefinitionKind::Data(..)
            | DefinitionKind::Memory(_)
            | DefinitionKind::Value => continue,
            DefinitionKind::Constant(_) => ("used", "its value changes nothing", true),
            DefinitionKind::Group => ("used", "no vertex or arm names it", true),
            DefinitionKind::Parameter => ("used", "its argument changes nothing", false),
            DefinitionKind::Macro | DefinitionKind::Routine => {
                ("called", "left out of the unit", false)
            }
        };
        findings.report(Code::UnusedDefinition, definition.span, |start| {
            let (noun, name) = (definition.kind.noun(), &definition.name);
            let statement = &context.analysis.tree.statements[definition.statement as usize];
            let removal = is_one_statement.then(|| {
                let edits = remove_statements(context.analysis, [statement]);
                Fix::suggested(format!("Remove `{name}`"), edits)
            });
            let warning = start(format!("the {noun} `{name}` is never {verb}"));
            warning.label(cost).help("use it, or remove it").fixes(removal)
        });
    }
}
