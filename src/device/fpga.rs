//! Synthesis for an FPGA: builds a unit in every form that suits the family, ranks the netlists by
//! area, and returns the smallest that is proven against the graph.

use super::Observer;
use super::area::{Size, measure};
use super::cores::UnitBuild;
use super::fsm::CarryChain;
use super::race::race;
use super::stg::Stg;
use super::targets::{Fpga, FpgaRequest};
use crate::analysis::Design;
use crate::circuit::{self, Form, Netlist, Rom, StateEncoding};
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::Budget;
use crate::prove;
use crate::synth::{Choice, Structure};

/// The budget for extracting the state transition graph. If it runs out, no search is made.
const STG_STEPS: usize = 5_000_000;
/// For a graph with more vertices, the published structures are not compared with each other.
const MOST_VERTICES_TO_COMPARE: usize = 5_000;

const NO_ESTIMATE: &str = "only synthesis can tell its size";

/// A netlist that is proven against its graph.
pub struct Built {
    pub netlist: Netlist,
    /// In a few words, such as `a state machine in logic`.
    pub build: String,
    /// Of the control unit alone until it is chosen, and then of the whole module.
    size: Size,
    /// What else the user must know, each a clause.
    remarks: Vec<&'static str>,
    /// gsac has mapped all of its logic to LUTs, and left none to the synthesis tool.
    is_mapped: bool,
}

impl Built {
    /// The line that tells the user what was chosen.
    pub fn summary(&self) -> String {
        let remarks: String = self.remarks.iter().map(|it| format!("; {it}")).collect();
        format!("{}: {}{remarks}", self.build, self.size_in_words())
    }

    fn size_in_words(&self) -> String {
        if self.size.is_reliable { self.size.to_string() } else { NO_ESTIMATE.into() }
    }
}

/// Builds the smallest netlist that can be proven. With `block_ram`, one that uses block RAM is
/// preferred if it saves LUTs. The design's structure must add no cycle to the graph's timing.
pub fn build(
    design: &Design<'_>,
    request: FpgaRequest,
    progress: &mut Observer<'_>,
) -> Result<Built, Box<Diagnostic>> {
    let stg = Stg::new(design.graph, &mut Budget::new(STG_STEPS)).ok();
    let mut refusal = None;
    // With block RAM there are two searches, and each fills half of the progress bar.
    let searches = 1 + u64::from(request.block_ram);
    let mut search = |block_ram: bool, luts_to_beat: usize| {
        let before = |total: u64| if block_ram { total } else { 0 };
        let mut progress =
            |done: u64, total| progress(before(total).saturating_add(done) / searches, total);
        let request = FpgaRequest { block_ram, ..request };
        let searched =
            stg.as_ref().map(|stg| race(design.graph, stg, request, luts_to_beat, &mut progress));
        ranked(design, request, searched.unwrap_or_default(), &mut refusal)
    };
    let (mut without_ram, mut candidates) = (search(false, usize::MAX), Vec::new());
    if request.block_ram {
        let luts_to_beat = without_ram.first().map_or(usize::MAX, |it| it.size.luts);
        candidates = search(true, luts_to_beat);
        candidates.retain(|it| it.size.block_rams > 0 && it.size.luts < luts_to_beat);
        let reason = if candidates.is_empty() {
            "block RAM would save no LUTs, so none is used"
        } else {
            "the unit in block RAM was too hard to prove, so none is used"
        };
        for built in &mut without_ram {
            built.remarks.push(reason);
        }
    }
    candidates.append(&mut without_ram);
    first_proven(design, request.fpga, candidates, refusal)
}

/// The results of the search and the plain builds, the smallest first.
fn ranked(
    design: &Design<'_>,
    request: FpgaRequest,
    mut builds: Vec<UnitBuild>,
    refusal: &mut Option<Box<Diagnostic>>,
) -> Vec<Built> {
    let (fabric, searched) = (&request.fpga.fabric, builds.len());
    for build in published(design, request.block_ram) {
        match build {
            Ok(build) => builds.push(build),
            Err(error) => *refusal = Some(error),
        }
    }
    let mut ranked = Vec::new();
    for UnitBuild { build, mut netlist, needs_reset } in builds {
        let mut remarks = Vec::new();
        if searched == 0 {
            remarks.push("the machine is too large to be searched");
        }
        if needs_reset {
            remarks.push("it needs a reset after power-up");
        }
        let is_mapped = ranked.len() < searched && design.graph.datapath.is_empty();
        netlist.module.has_bare_carry_chains = fabric.carry_chain == CarryChain::BesideLuts;
        let size = measure(&netlist.module, fabric);
        ranked.push(Built { netlist, build, size, remarks, is_mapped });
    }
    ranked.sort_by_key(|it| it.size.rank(fabric));
    ranked
}

/// Returns the first candidate whose proof succeeds. A proof
/// that runs out of steps moves on to the next candidate, and any other failure is an error.
fn first_proven(
    design: &Design<'_>,
    fpga: &Fpga,
    ranked: Vec<Built>,
    mut refusal: Option<Box<Diagnostic>>,
) -> Result<Built, Box<Diagnostic>> {
    let model = prove::SymbolicModel::of_unit(design.graph, &design.unit);
    // What makes one candidate too hard to prove mostly lies in the graph. So after the first such,
    // the others share half a budget.
    let (mut divisor, count) = (1, ranked.len());
    for built in ranked {
        match prove::netlist_on_share_of_budget(&model, &built.netlist, divisor) {
            Ok(()) => return described(design, fpga, built),
            Err(error) if error.code == Code::LimitExceeded => {
                (refusal, divisor) = (Some(error), 2 * count)
            }
            Err(error) => return Err(error),
        }
    }
    Err(refusal.unwrap_or_else(|| unreachable!("there is always a structure to try")))
}

/// Measures the whole module, and notes its size and its proof in the header.
fn described(design: &Design<'_>, fpga: &Fpga, mut built: Built) -> Result<Built, Box<Diagnostic>> {
    let has_control_ram = built.size.block_rams > 0;
    if !design.graph.datapath.is_empty() {
        let Netlist { module, ports, .. } = &built.netlist;
        built.size = measure(&circuit::assemble(design, module.clone(), ports)?, &fpga.fabric);
    }
    let mut lines = vec![format!("For {}: {}.", fpga.title, built.size_in_words())];
    if built.size.is_reliable && fpga.fabric.has_wide_luts && !built.is_mapped {
        built.remarks.insert(0, "that is with `-nowidelut` in Yosys");
        lines.push("That is with -nowidelut in Yosys.".into());
    }
    lines.push("It is proven against the graph.".into());
    let (header, timing) = (&mut built.netlist.module.header, lines.len() + 2);
    header.splice(1..1, lines);
    header.retain(|line| line != circuit::ICE40_RAM_NOTE);
    if fpga == Fpga::ICE40 && (has_control_ram || built.size.block_rams > 0) {
        let length = header.iter().skip(timing).take_while(|line| !line.is_empty()).count();
        header.insert(timing + length, circuit::ICE40_RAM_NOTE.into());
    }
    Ok(built)
}

/// Builds the candidates that need no search: plain one-hot, and those structures from the
/// literature ([`Structure`]) that add no cycle.
fn published(design: &Design<'_>, block_ram: bool) -> Vec<Result<UnitBuild, Box<Diagnostic>>> {
    let candidate = |design: &Design<'_>, form: Form| {
        let netlist = circuit::build(design, form)?;
        let needs_reset =
            netlist.module.header.iter().any(|line| line == circuit::UNKNOWN_AT_POWER_UP);
        Ok(UnitBuild { build: circuit::outline(design, form).build, netlist, needs_reset })
    };
    let form = Form { rom: if block_ram { Rom::Block } else { Rom::Logic }, ..Form::default() };
    let is_large = design.graph.vertices.len() > MOST_VERTICES_TO_COMPARE;
    let mut candidates = Vec::new();
    if !block_ram {
        let one_hot = candidate(design, Form { encoding: StateEncoding::OneHot, ..form });
        candidates.push(one_hot.map(|it| UnitBuild { build: "one-hot".into(), ..it }));
    }
    if block_ram || !is_large {
        candidates.push(candidate(design, form));
    }
    let is_rival = |it: &&Structure| {
        !is_large && !it.has_extra_cycle() && **it != design.unit.layout.structure
    };
    let Ok(synthesizer) = design.analysis.synthesizer() else { return candidates };
    for &structure in Structure::ALL.iter().filter(is_rival) {
        let other = Design::by(&synthesizer, design.analysis, Choice::Fixed(structure));
        candidates.extend(other.ok().map(|other| candidate(&other, form)));
    }
    candidates
}
