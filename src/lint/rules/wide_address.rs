//! `wide-address`: code sharing that needs a wider address than the number of vertices does.

use super::widths::{self, Widths};
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, counted};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::logic::{bit_string, bits_for};

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let Some(structure) = context.structure().filter(|it| it.shares_codes()) else { return };
    let widths @ Widths { r, r1, r2 } = Widths::of(context);
    let chains = &context.partition.chains;
    let longest = chains.iter().rev().max_by_key(|chain| chain.vertices.len());
    let Some(longest) = longest.filter(|_| r1 + r2 > r) else { return };
    let longest_span = widths::chain_span(context, longest);
    findings.report(Code::WideAddress, context.structure_span().unwrap_or(longest_span), |start| {
        let (m, q) = (context.partition.operator_count(), longest.vertices.len());
        let (name, needed) = (structure.name(), counted((r1 + r2) as usize, "address bit"));
        let warning = start(format!("`{name}` needs {needed} where {r} would hold every vertex"))
            .label(format!("R1 + R2 = {r1} + {r2}, but M = {m} gives R = {r}"));
        let length = format!("{} is the longest: Q = {q}", widths::chain_phrase(context, longest));
        let warning = match context.structure_span() {
            Some(_) if r2 > 0 => warning.related(longest_span, length),
            None if r2 > 0 => warning.related(context.graph[longest.output()].span, length),
            _ => warning,
        };
        advise(context, widths, warning)
    });
}

/// Declared codes may be wider than the number of chains asks.
fn advise(context: &Context<'_>, widths: Widths, warning: Diagnostic) -> Diagnostic {
    let count = context.partition.chains.len();
    let least = bits_for(count);
    let code = context.analysis.declarations.chains.iter().find_map(|chain| chain.code);
    let Some(code) = code.filter(|code| code.width > least) else {
        return widths::advise(context, widths, warning);
    };
    let note = format!("R1 = {} is declared, where G = {count} needs {least}", code.width);
    let warning = warning.related(code.span, note);
    if least + widths.r2 > widths.r {
        return widths::advise(context, widths, warning);
    }
    let chains = context.analysis.declarations.chains.iter();
    let shortened =
        chains.filter_map(|chain| Some((chain.name_span, chain.code?))).map(|(name, code)| {
            let edit = match least {
                0 => Edit::delete(Span::at(name.end).to(code.span)),
                _ => Edit::replace(code.span, bit_string(code.value, least)),
            };
            (code.value >> least == 0).then_some(edit)
        });
    let fix = shortened
        .collect::<Option<_>>()
        .map(|edits| Fix::suggested("Drop the leading zeros", edits));
    warning
        .help(format!("write the chain codes with {}", counted(least as usize, "digit")))
        .fixes(fix)
}
