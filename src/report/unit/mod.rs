//! The report of a control unit, which follows the steps of the papers' synthesis.

mod assertions;
mod blocks;
mod datapath;
mod diagram;
mod figures;
mod listing;
mod memory;
mod partition;
mod ports;
mod transitions;

pub use datapath::meanings;
pub use listing::listing;
pub use memory::memory_table;
pub use transitions::transition_table;

use super::compare::{Comparison, USUAL_TERMS_PER_CELL};
use super::document::Report;
use super::{GENERATED, chart};
use crate::analysis::Design;
use crate::lower::{Scope, ScopeKind};
use crate::synth::{Choice, Structure};

/// Comparing minimises seven tables, which for more rows would keep the reader waiting.
const MOST_ROWS_COMPARED: u64 = 5_000;

pub fn text(design: &Design<'_>) -> String {
    tables(design).text()
}

pub fn markdown(design: &Design<'_>) -> String {
    tables(design).markdown()
}

pub fn html(design: &Design<'_>) -> String {
    let mut report = opening(design);
    report.heading("Block diagram");
    report.figure(diagram::draw(design));
    figures::add_parameters(&mut report, design);
    add_flow_chart(&mut report, design);
    add_synthesis(&mut report, design);
    add_comparison(&mut report, design);
    report.html()
}

fn add_flow_chart(report: &mut Report, design: &Design<'_>) {
    report.heading("Flow chart");
    match chart::picture(design, false) {
        Ok(svg) => {
            report.paragraph(
                "A frame is a chain, in the colour of its class. A box has its address on the left \
                 and its name on the right, and is dashed if gsac added it. An oval on an arc has the \
                 outputs that the arc sets.",
            );
            report.figure(svg);
            let is_macro = |scope: &Scope| matches!(scope.kind, ScopeKind::Macro { .. });
            if design.analysis.source_map.scopes.iter().any(is_macro)
                && let Ok(whole) = chart::picture(design, true)
            {
                report.folded_figure("The same chart with every macro call opened", whole);
            }
        }
        Err(error) => report.paragraph(&format!(
            "It is not drawn: {}. Graphviz can draw it from gsac synth --emit dot.",
            error.message
        )),
    }
}

fn add_comparison(report: &mut Report, design: &Design<'_>) {
    report.heading("All structures");
    let parameters = design.unit.parameters;
    if parameters.h.max(parameters.m as u64) > MOST_ROWS_COMPARED {
        return report.paragraph("For a unit of this size, run gsac compare.");
    }
    // This fails only where the design itself could not have been built.
    if let Ok(comparison) = Comparison::new(design.analysis, USUAL_TERMS_PER_CELL) {
        report.figure(comparison.bars(design.unit.layout.structure));
        comparison.add_sizes(report);
        comparison.add_savings(report);
    }
}

fn tables(design: &Design<'_>) -> Report {
    let mut report = opening(design);
    figures::add_parameters(&mut report, design);
    add_synthesis(&mut report, design);
    report
}

fn opening(design: &Design<'_>) -> Report {
    let mut report = Report::new(&format!("Control unit of {}", design.graph.name));
    report.paragraph(&format!("{GENERATED}."));
    let docs = design.graph.docs.as_deref().unwrap_or_default();
    for paragraph in docs.split("\n\n").filter(|text| !text.trim().is_empty()) {
        report.paragraph(paragraph);
    }
    let structure = design.unit.layout.structure;
    let chosen = match design.choice {
        Choice::Auto => ", chosen for the least matrix area with no extra cycle",
        Choice::Fixed(_) => "",
    };
    report.paragraph(&format!("Structure: {}{chosen}. {}", structure.name(), idea(structure)));
    report
}

fn add_synthesis(report: &mut Report, design: &Design<'_>) {
    ports::add_ports(report, design);
    assertions::add_assertions(report, design);
    datapath::add_datapath(report, design);
    blocks::add_blocks(report, design);
    figures::add_conditions(report, design);
    partition::add_comments(report, design);
    partition::add_chains(report, design);
    partition::add_classes(report, design);
    memory::add_grids(report, design);
    memory::add_words(report, design);
    transitions::add_transformer(report, design);
    transitions::add_transitions(report, design);
    figures::add_area(report, design);
}

fn idea(structure: Structure) -> &'static str {
    match structure {
        Structure::Moore => "A register holds the state, and the logic forms every next state.",
        Structure::Counter => {
            "A counter holds the address and increments inside a chain; the logic reads the whole \
             address and forms only the jumps."
        }
        Structure::CodeSharing => {
            "An address is a chain code, in a register, followed by a component code, in a \
             counter; the logic reads only the chain code."
        }
        Structure::OptimalEncoding => {
            "An address is a chain code followed by a component code; the logic reads each class \
             of chains as intervals of their codes."
        }
        Structure::CodeTransformer => {
            "An address is a chain code followed by a component code; a transformer turns the \
             chain code into the class code that the logic reads."
        }
        Structure::ClassVertex => {
            "An address is a chain code followed by a component code; where it saves rows, the \
             chains of a class leave through one empty vertex, which takes an extra cycle."
        }
        Structure::ModifiedChains => {
            "An address is a chain code followed by a component code; a control microinstruction \
             MC after a chain takes an extra cycle and holds the class code that the logic reads."
        }
    }
}
