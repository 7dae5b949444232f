//! Every structure of one algorithm, side by side.

mod bars;
mod json;
mod tables;

use serde::Serialize;

use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::logic::Budget;
use crate::logic::minimize::{self, Term};
use crate::synth::{Addressing, Choice, ControlUnit, Parameters, Partition, Role, Structure};

/// A macrocell of the common CPLD families has five product terms of its own.
pub const USUAL_TERMS_PER_CELL: usize = 5;
const LEAST_STEPS: usize = 60_000_000;
const STEPS_PER_ROW: usize = 20_000;
const MOST_STEPS: usize = 300_000_000;
/// The structures against which savings are given.
const BASELINES: [Structure; 2] = [Structure::CodeSharing, Structure::Moore];

#[derive(Debug)]
pub struct Comparison {
    algorithm: String,
    terms_per_cell: usize,
    auto: Option<Structure>,
    pub entries: Vec<ComparedStructure>,
    pub targets: Vec<TargetFit>,
}

#[derive(Debug)]
pub struct ComparedStructure {
    pub structure: Structure,
    /// The error names the limit that the structure exceeds, or the form that it cannot hold.
    pub figures: Result<Figures, Box<Diagnostic>>,
}

#[derive(Debug, Serialize)]
pub struct Figures {
    parameters: Parameters,
    feedback_bits: u32,
    terms: u64,
    macrocells: u64,
    levels: u32,
    memory_bits: u64,
    area: u64,
    /// The chains that an added cycle follows.
    extra_cycles: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit: Option<Fit>,
}

/// What a synthesis tool made of the unit's Verilog.
#[derive(Debug, Serialize)]
pub struct Fit {
    pub ice40: FpgaCells,
    /// `None` with a Yosys that no longer knows the family.
    pub coolrunner2: Option<CoolRunner>,
}

/// What a synthesis tool made of the unit that `--target` builds for a device.
#[derive(Debug, Serialize)]
pub struct TargetFit {
    pub target: &'static str,
    pub build: String,
    #[serde(flatten)]
    pub cells: FpgaCells,
}

#[derive(Debug, Serialize)]
pub struct FpgaCells {
    pub luts: u64,
    pub flip_flops: u64,
    pub block_rams: u64,
}

#[derive(Debug, Serialize)]
pub struct CoolRunner {
    pub macrocells: u64,
    pub product_terms: u64,
}

/// A figure in which a structure can save.
struct Measure {
    key: &'static str,
    title: &'static str,
    of: fn(&Figures) -> u64,
}

const MEASURES: [Measure; 3] = [
    Measure { key: "terms", title: "Terms", of: |figures| figures.terms },
    Measure { key: "macrocells", title: "Macrocells", of: |figures| figures.macrocells },
    Measure { key: "area", title: "Area", of: |figures| figures.area },
];

impl Comparison {
    /// Fails if the source has errors, or is past a limit whatever the structure.
    pub fn new(analysis: &Analysis, terms_per_cell: usize) -> Result<Self, Vec<Diagnostic>> {
        if !analysis.errors.is_empty() {
            return Err(analysis.errors.clone());
        }
        let synthesizer = analysis.synthesizer().map_err(|error| vec![*error])?;
        let auto = synthesizer.layout(Choice::Auto).ok().map(|layout| layout.structure);
        let mut entries = Vec::new();
        for &structure in Structure::ALL {
            // No hardware is written from these units, so they need no proof.
            let unit = synthesizer.unverified(Choice::Fixed(structure));
            let figures =
                unit.and_then(|unit| Figures::new(&unit, &analysis.partition, terms_per_cell));
            entries.push(ComparedStructure { structure, figures });
        }
        let algorithm = analysis.graph.name.clone();
        Ok(Self { algorithm, terms_per_cell, auto, entries, targets: Vec::new() })
    }

    /// In per cent of the baseline; `None` if that has no figure to save from.
    fn saving(&self, figures: &Figures, baseline: Structure, measure: &Measure) -> Option<f64> {
        let entry = self.entries.iter().find(|entry| entry.structure == baseline)?;
        let before = (measure.of)(entry.figures.as_ref().ok()?);
        (before > 0).then(|| 100.0 * (before as f64 - (measure.of)(figures) as f64) / before as f64)
    }
}

/// Seven tables are minimised while the user waits, so a large one gets less work than an output.
fn minimize_briefly(rows: &[Term]) -> Vec<Term> {
    let steps = (LEAST_STEPS + STEPS_PER_ROW * rows.len()).min(MOST_STEPS);
    minimize::unproven(rows, &mut Budget::new(steps))
}

impl Figures {
    fn new(
        unit: &ControlUnit,
        partition: &Partition,
        terms_per_cell: usize,
    ) -> Result<Self, Box<Diagnostic>> {
        let layout = &unit.layout;
        let pal = Addressing::minimized_by(unit, minimize_briefly)?.pal(terms_per_cell);
        let stalls = unit.cells.iter().filter(|cell| unit.stalls(cell));
        let chains_before = stalls.map(|cell| match cell.role {
            Role::ClassVertex(class) => partition[class].chains.len(),
            _ => 1,
        });
        Ok(Self {
            parameters: unit.parameters,
            feedback_bits: layout.feedback_width,
            terms: pal.terms as u64,
            macrocells: pal.macrocells as u64,
            levels: pal.levels,
            memory_bits: u64::from(layout.word_width) << layout.address_width,
            area: layout.area.total(),
            extra_cycles: chains_before.sum(),
            fit: None,
        })
    }
}
