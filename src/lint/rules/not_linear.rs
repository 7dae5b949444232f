//! `not-linear`: a structure with a counter, chosen for a graph with few operator vertices.

use crate::diagnostic::{Code, Edit, Fix};
use crate::graph::Origin;
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::synth::Structure;

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let Some(structure) = context.structure().filter(|&it| it != Structure::Moore) else { return };
    let Context { graph, flow, .. } = context;
    let operators = graph.vertices.len() - flow.conditionals.len();
    let tests = flow.conditionals.iter().filter(|&&id| graph[id].origin != Origin::Control);
    let all = operators + tests.count();
    let Some(first) = graph.start.filter(|_| 4 * operators < 3 * all) else { return };
    let span = context.structure_span().unwrap_or(graph[first].span);
    findings.report(Code::NotLinear, span, |start| {
        let percent = 100 * operators / all;
        let auto = context.structure_span().map(|name| {
            Fix::suggested("Let gsac choose the structure", vec![Edit::replace(name, "auto")])
        });
        start(format!("only {operators} of {all} vertices ({percent} %) are operator vertices"))
            .label(format!("`{}` is meant for 75 % or more", structure.name()))
            .help("`gsac compare` shows whether another structure is smaller")
            .fixes(auto)
    });
}
