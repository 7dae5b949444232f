//! Synthesis for an FPGA: builds a unit in every form that suits the family, ranks the netlists by
//! area, and returns the smallest that is proven against the graph.

use super::Observer;
use super::area::{Size, measure};
use super::cores::{ShellInterface, UnitBuild, lut_core, ram_core};
use super::fsm::{LutSearch, ReducedFsm, ample_steps, block_ram};
use super::output_columns::{ColumnRole, TableForm};
use super::stg::Stg;
use super::tabulate::tabulate;
use super::targets::Fpga;
use crate::analysis::Design;
use crate::circuit::{self, Form, Netlist, Rom, StateEncoding};
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::Graph;
use crate::logic::Budget;
use crate::prove;
use crate::synth::{Choice, Structure};

/// One step of `--effort` is so many steps of `fsm`, which makes about a million of them a second.
const FSM_STEPS: u64 = 500;
const MOST_DEFAULT_EFFORT: u64 = 4_000_000;
const WALKING_STEPS: usize = 5_000_000;
/// A larger graph is built in only one of the papers' ways.
const MOST_VERTICES_TO_COMPARE: usize = 5_000;

#[derive(Clone, Copy, Debug)]
pub struct FpgaRequest {
    pub fpga: &'static Fpga,
    /// The machine lies in block RAM.
    pub block_ram: bool,
    /// Steps to search for; `None` chooses by the size of the machine.
    pub effort: Option<u64>,
}

/// A netlist that is proven against its graph.
pub struct Built {
    pub netlist: Netlist,
    /// In a few words, such as `12 states, one-hot`.
    pub build: String,
    pub size: Size,
}

/// State tables of one graph that leave the same work to the shell, so that their cores can be
/// compared by themselves.
struct TableGroup {
    machines: Vec<ReducedFsm>,
    roles: Vec<Vec<ColumnRole>>,
}

impl Built {
    /// The line that tells the user what was chosen.
    pub fn summary(&self) -> String {
        format!("{}: {}", self.build, self.size)
    }
}

/// The design's structure must add no cycle.
pub fn build(
    design: &Design<'_>,
    request: FpgaRequest,
    progress: &mut Observer<'_>,
) -> Result<Built, Box<Diagnostic>> {
    let fabric = &request.fpga.fabric;
    let mut candidates = synthesized(design.graph, request, progress);
    let mut refusal = None;
    for candidate in published(design, request.block_ram) {
        match candidate {
            Ok(candidate) => candidates.push(candidate),
            Err(error) => refusal = Some(error),
        }
    }
    let sized =
        |UnitBuild { build, netlist }| Built { size: measure(&netlist, fabric), netlist, build };
    let mut ranked: Vec<Built> = candidates.into_iter().map(sized).collect();
    ranked.sort_by_key(|it| {
        (it.size.luts + it.size.block_rams * fabric.luts_per_ram, it.size.flip_flops)
    });
    let model = prove::SymbolicModel::of_unit(design.graph, &design.unit);
    // What makes one candidate too hard to prove mostly lies in the graph. So after the first such,
    // the others share half a budget.
    let (mut divisor, count) = (1, ranked.len());
    for mut built in ranked {
        match prove::netlist_with_part(&model, &built.netlist, divisor) {
            Ok(()) => {
                let line = format!(
                    "For {}: {}. It is proven against the graph.",
                    request.fpga.title, built.size
                );
                built.netlist.module.header.insert(1, line);
                return Ok(built);
            }
            Err(error) if error.code == Code::LimitExceeded => {
                (refusal, divisor) = (Some(error), 2 * count)
            }
            Err(error) => return Err(error),
        }
    }
    Err(refusal.unwrap_or_else(|| unreachable!("there is always a structure to try")))
}

/// The papers' structures that add no cycle, and plain one-hot.
fn published(design: &Design<'_>, block_ram: bool) -> Vec<Result<UnitBuild, Box<Diagnostic>>> {
    let candidate = |design: &Design<'_>, form: Form| {
        Ok(UnitBuild {
            build: circuit::outline(design, form).build,
            netlist: circuit::build(design, form)?,
        })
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

/// The results of FSM synthesis; none if the graph is too large for it.
fn synthesized(graph: &Graph, request: FpgaRequest, progress: &mut Observer<'_>) -> Vec<UnitBuild> {
    let Ok(stg) = Stg::new(graph, &mut Budget::new(WALKING_STEPS)) else { return Vec::new() };
    let groups = table_groups(graph, &stg, request);
    let ample =
        groups.iter().filter_map(|group| group.machines.iter().map(ample_steps).min()).sum::<u64>();
    let total = request.effort.unwrap_or((ample / FSM_STEPS).min(MOST_DEFAULT_EFFORT));
    let mut done = 0;
    let mut progress = |steps| {
        done += steps;
        progress((done / FSM_STEPS).min(total), total)
    };
    let (fabric, is_synchronous) = (&request.fpga.fabric, !graph.interface.async_reset);
    let mut candidates = Vec::new();
    for TableGroup { machines, roles } in &groups {
        let steps = total.saturating_mul(FSM_STEPS).min(1 << 48) / groups.len() as u64;
        let mut search = LutSearch::new(fabric.lut_inputs, is_synchronous, steps, &mut progress);
        let source = |variant: usize| ShellInterface {
            graph,
            stg: &stg,
            machine: &machines[variant],
            roles: &roles[variant],
        };
        if request.block_ram {
            search.steps /= machines.len() as u64;
            for (variant, machine) in machines.iter().enumerate().rev() {
                let image = block_ram::smallest(machine, fabric, is_synchronous, &mut search);
                candidates.extend(image.map(|image| ram_core(&source(variant), &image)));
            }
        }
        // A machine of one state may have nothing to store.
        if !request.block_ram || machines.iter().any(|it| it.classes.len() == 1) {
            let candidate = search.smallest(machines);
            candidates.extend(candidate.map(|it| lut_core(&source(it.variant), &it)));
        }
    }
    candidates
}

/// The distinct state tables of a graph, in groups that are searched apart.
fn table_groups(graph: &Graph, stg: &Stg, request: FpgaRequest) -> Vec<TableGroup> {
    // A memory has one polarity as cheaply as the other.
    let powers_up_high = request.fpga.fabric.powers_up_high || request.block_ram;
    let has_held = graph.signals.iter().any(|signal| signal.port.held);
    let may_pause = !request.block_ram && stg.edges().any(|(_, edge)| edge.waits);
    let first = stg.states[0].vertex.and_then(|id| graph[id].operator());
    let shows_at_reset = first.is_some_and(|first| !first.outputs.is_empty());
    let mut groups: Vec<TableGroup> = Vec::new();
    for (holds, pauses) in [(true, false), (false, false), (true, true), (false, true)] {
        if !holds && !has_held || pauses && !may_pause {
            continue;
        }
        let mut group = TableGroup { machines: Vec::new(), roles: Vec::new() };
        for (retimes, split_reset) in [(false, false), (true, false), (false, true)] {
            if split_reset && (powers_up_high || pauses || !shows_at_reset) {
                continue;
            }
            let form = TableForm { retimes, holds, pauses, split_reset, powers_up_high };
            if let Ok((machine, roles)) = tabulate(graph, stg, form)
                && (split_reset
                    || group.machines.iter().all(|it| it.table.outputs != machine.table.outputs))
            {
                group.machines.push(machine);
                group.roles.push(roles);
            }
        }
        let pause = |group: &TableGroup| group.machines.first().map(|it| it.table.pause);
        let is_new = groups.iter().all(|it| it.roles != group.roles || pause(it) != pause(&group));
        if is_new && !group.machines.is_empty() {
            groups.push(group);
        }
    }
    groups
}
