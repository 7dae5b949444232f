//! `no-free-cell`: a chain that leaves `modified-chains` no cell for its control microinstruction.

use super::widths::{self, Widths};
use crate::diagnostic::{Code, Diagnostic};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::synth::{Chain, Structure};

/// Any one full chain widens the address for all, so they are one finding.
pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    if context.structure() != Some(Structure::ModifiedChains) {
        return;
    }
    let widths = Widths::of(context);
    let cells = 1 << widths.r2;
    let is_full = |chain: &&Chain| chain.class.is_some() && chain.vertices.len() == cells;
    let full = context.partition.chains.iter().filter(is_full);
    let Some(first) = full.clone().next() else { return };
    let span = context.structure_span().unwrap_or(widths::chain_span(context, first));
    findings.report(Code::NoFreeCell, span, |start| {
        let subject = match full.clone().count() {
            1 => format!("chain `{}` leaves", first.name),
            count => format!("`{}` and {} of the other chains leave", first.name, count - 1),
        };
        let mut warning = start(format!("{subject} no cell for a control microinstruction"))
            .label(format!("2^R2 > Fg fails with R2 = {}, so the memory doubles", widths.r2));
        for chain in full.take(Diagnostic::MOST_RELATED) {
            let note = format!("{} has Fg = {cells}", widths::chain_phrase(context, chain));
            warning = warning.related(context.graph[chain.output()].span, note);
        }
        widths::advise(context, widths, warning)
    });
}
