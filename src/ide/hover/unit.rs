//! Hovers for the unit as a whole, and for its chains and classes.

use super::builder::HoverBuilder;
use super::vertices;
use crate::analysis::Analysis;
use crate::ide::lens;
use crate::synth::{ChainId, ClassId};

pub fn algorithm(builder: &mut HoverBuilder<'_>) {
    let analysis = &builder.source.analysis;
    builder.hover.title = format!("algorithm `{}`", analysis.graph.name);
    builder.docs(&analysis.graph.docs);
    let Some(unit) = builder.unit() else { return };
    builder.fact("Unit", lens::figures(analysis.choice, unit));
    let p = unit.parameters;
    builder.fact("Signals", format!("N = {}, L = {}", p.n, p.l));
    builder.fact("Graph", format!("M = {}, G = {}, Q = {}, I = {}", p.m, p.g, p.q, p.i));
    builder.fact("Widths", format!("R = {}, R1 = {}, R2 = {}, R3 = {}", p.r, p.r1, p.r2, p.r3));
}

pub fn chain(builder: &mut HoverBuilder<'_>, id: ChainId) {
    let Analysis { partition, declarations, .. } = &builder.source.analysis;
    let chain = &partition[id];
    builder.hover.title = format!("chain `{}`", chain.name);
    builder.declaration_docs(chain.declaration.map(|index| declarations.chains[index].span));
    builder.unit();
    builder.list("Code", Some(builder.source.coded_chain("", id)).filter(|code| !code.is_empty()));
    builder.vertices("Vertices", chain.vertices.iter().copied());
    vertices::class_after(builder, id);
    vertices::way_out(builder, chain.output());
}

pub fn class(builder: &mut HoverBuilder<'_>, id: ClassId) {
    let Analysis { partition, declarations, .. } = &builder.source.analysis;
    let class = &partition[id];
    builder.declaration_docs(class.declaration.map(|index| declarations.classes[index].span));
    builder.unit();
    builder.list("Code", Some(builder.source.coded_class("", id)).filter(|code| !code.is_empty()));
    builder.list("Chains", class.chains.iter().map(|&chain| &partition[chain].name));
    builder.vertices("Leads to", class.successor.vertex());
    vertices::way_out(builder, partition[class.chains[0]].output());
}
