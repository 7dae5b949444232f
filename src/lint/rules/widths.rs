//! The figures of code sharing, and the split of chains that meets its two conditions.

use crate::diagnostic::{Diagnostic, Edit, Fix, Span};
use crate::edit::split_before;
use crate::graph::VertexId;
use crate::lint::context::Context;
use crate::logic::bits_for;
use crate::synth::{Chain, Structure};

/// R, R1 and R2 as the method defines them: before a structure adds anything.
#[derive(Clone, Copy)]
pub struct Widths {
    pub r: u32,
    pub r1: u32,
    pub r2: u32,
}

impl Widths {
    pub fn of(context: &Context<'_>) -> Self {
        let partition = context.partition;
        let (r, r2) = (bits_for(partition.operator_count()), bits_for(partition.longest_chain()));
        Self { r, r1: partition.chain_width, r2 }
    }
}

/// The width that declared codes give to all chain codes, or 0 if there are none.
pub fn declared_width(context: &Context<'_>) -> u32 {
    let chains = &context.analysis.declarations.chains;
    chains.iter().find_map(|chain| chain.code).map_or(0, |code| code.width)
}

/// The cells that the structure puts after the last vertex of this chain.
pub fn control_cells(context: &Context<'_>, chain: &Chain) -> usize {
    context.structure().map_or(0, |structure| structure.cells_of(chain) - chain.vertices.len())
}

/// Its name where it is declared, or else its first vertex.
pub fn chain_span(context: &Context<'_>, chain: &Chain) -> Span {
    match chain.declaration {
        Some(index) => context.analysis.declarations.chains[index].name_span,
        None => context.graph[chain.head()].span,
    }
}

/// "chain `α2` (`b4` to `b7`)"
pub fn chain_phrase(context: &Context<'_>, chain: &Chain) -> String {
    let [head, output] = [chain.head(), chain.output()].map(|id| &context.graph[id].name);
    match chain.vertices.len() {
        1 => format!("chain `{}` (`{head}`)", chain.name),
        _ => format!("chain `{}` (`{head}` to `{output}`)", chain.name),
    }
}

/// Adds the advice and fixes that the two rules on widths share.
pub fn advise(context: &Context<'_>, widths: Widths, warning: Diagnostic) -> Diagnostic {
    let counter = context.structure_span().map(|name| {
        Fix::suggested("Use the `counter` structure", vec![Edit::replace(name, "counter")])
    });
    let Some((heads, r1, r2)) = narrowing_split(context, widths) else {
        let singles_fit = context.structure().is_none_or(|it| it.control_cells() == 0)
            && declared_width(context) <= widths.r;
        let but = if singles_fit { ", short of a chain for every vertex" } else { "" };
        let help = format!("no split mends this{but}; `counter` needs no spare cells");
        return warning.help(help).fixes(counter);
    };
    let name = |id: VertexId| &context.graph[id].name;
    let place = match heads[..] {
        [only] => format!("before `{}`", name(only)),
        [one, other] => format!("before `{}` and `{}`", name(one), name(other)),
        _ => {
            format!("before `{}` and {} other vertices", name(heads[0]), heads.len() - 1)
        }
    };
    let chains = context.partition.chains.len() + heads.len();
    let help = format!("split {place}: {chains} chains then give R1 + R2 = {r1} + {r2} = R");
    warning
        .help(help)
        .fixes(split_before(&context.editor, format!("Split {place}"), &heads))
        .fixes(counter)
}

/// The fewest new heads that meet both conditions, with the R1 and R2 that result. Chains of one
/// vertex each always fit, but leave the counter nothing to do, so R2 stays above 0.
fn narrowing_split(context: &Context<'_>, widths: Widths) -> Option<(Vec<VertexId>, u32, u32)> {
    let control = context.structure().map_or(0, Structure::control_cells);
    (1..=widths.r2).rev().find_map(|r2| {
        let (mut heads, mut longest) = (Vec::new(), 0);
        for chain in &context.partition.chains {
            let mut rest = chain.vertices.as_slice();
            while rest.len() + control_cells(context, chain) > 1 << r2 {
                rest = &rest[(1 << r2) - control..];
                heads.push(rest[0]);
                longest = longest.max((1 << r2) - control);
            }
            longest = longest.max(rest.len());
        }
        let count = context.partition.chains.len() + heads.len();
        let r1 = bits_for(count).max(declared_width(context));
        (r1 + r2 == widths.r && bits_for(longest) == r2).then_some((heads, r1, r2))
    })
}
