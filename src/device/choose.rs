//! Builds a unit in every way that suits a target, and keeps the smallest that is proven.

use std::ops::ControlFlow;

use super::columns::{Role, View};
use super::cores::{Candidate, Source, in_gates, in_memory};
use super::engine::gates::{Search, ample_steps};
use super::engine::reduce::Reduced;
use super::engine::rom;
use super::list::Fpga;
use super::measure::{Size, measure};
use super::stg::Stg;
use super::tabulate::tabulate;
use crate::analysis::Design;
use crate::circuit::{self, Form, Netlist, Rom, StateEncoding};
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::Graph;
use crate::logic::Budget;
use crate::prove;
use crate::synth::{Choice, Structure};

/// A step of effort is so many of the engine's, which makes about a million a second.
const ENGINE_STEPS: u64 = 500;
const MOST_DEFAULT_EFFORT: u64 = 4_000_000;
const WALKING_STEPS: usize = 5_000_000;
/// A larger graph is built in only one of the papers' ways.
const MOST_VERTICES_TO_COMPARE: usize = 5_000;

#[derive(Clone, Copy, Debug)]
pub struct Request {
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

/// Tables of one graph that leave the same work to the shell, so that their cores can be compared.
struct Views {
    machines: Vec<Reduced>,
    roles: Vec<Vec<Role>>,
}

impl Built {
    /// The line that tells the user what was chosen.
    pub fn summary(&self) -> String {
        format!("{}: {}", self.build, self.size)
    }
}

/// The design's structure must add no cycle. `progress` is told the steps done and their total;
/// if it breaks, the best so far is taken.
pub fn build(
    design: &Design<'_>,
    request: Request,
    progress: &mut dyn FnMut(u64, u64) -> ControlFlow<()>,
) -> Result<Built, Box<Diagnostic>> {
    let fabric = &request.fpga.fabric;
    let mut candidates = searched(design.graph, request, progress);
    let mut refusal = None;
    for candidate in as_published(design, request.block_ram) {
        candidate.map_or_else(|error| refusal = Some(error), |it| candidates.push(it));
    }
    let sized =
        |Candidate { build, netlist }| Built { size: measure(&netlist, fabric), netlist, build };
    let mut ranked: Vec<Built> = candidates.into_iter().map(sized).collect();
    ranked.sort_by_key(|it| {
        (it.size.luts + it.size.block_rams * fabric.luts_per_ram, it.size.flip_flops)
    });
    let model = prove::SymbolicModel::of_unit(design.graph, &design.unit);
    // What makes one candidate too hard to prove mostly lies in the graph, and so in all.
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
fn as_published(design: &Design<'_>, block_ram: bool) -> Vec<Result<Candidate, Box<Diagnostic>>> {
    let candidate = |design: &Design<'_>, form: Form| {
        Ok(Candidate {
            build: circuit::outline(design, form).build,
            netlist: circuit::build(design, form)?,
        })
    };
    let form = Form { rom: if block_ram { Rom::Block } else { Rom::Logic }, ..Form::default() };
    let is_large = design.graph.vertices.len() > MOST_VERTICES_TO_COMPARE;
    let mut candidates = Vec::new();
    if !block_ram {
        let one_hot = candidate(design, Form { encoding: StateEncoding::OneHot, ..form });
        candidates.push(one_hot.map(|it| Candidate { build: "one-hot".into(), ..it }));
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

/// None if the graph is too large for the engine.
fn searched(
    graph: &Graph,
    request: Request,
    progress: &mut dyn FnMut(u64, u64) -> ControlFlow<()>,
) -> Vec<Candidate> {
    let Ok(stg) = Stg::new(graph, &mut Budget::new(WALKING_STEPS)) else { return Vec::new() };
    let groups = views(graph, &stg, request);
    let ample =
        groups.iter().filter_map(|views| views.machines.iter().map(ample_steps).min()).sum::<u64>();
    let total = request.effort.unwrap_or((ample / ENGINE_STEPS).min(MOST_DEFAULT_EFFORT));
    let mut done = 0;
    let mut progress = |steps| {
        done += steps;
        progress((done / ENGINE_STEPS).min(total), total)
    };
    let (fabric, is_synchronous) = (&request.fpga.fabric, !graph.interface.async_reset);
    let mut candidates = Vec::new();
    for Views { machines, roles } in &groups {
        let steps = total.saturating_mul(ENGINE_STEPS).min(1 << 48) / groups.len() as u64;
        let mut search = Search::new(fabric.lut_inputs, is_synchronous, steps, &mut progress);
        let source = |view: usize| Source {
            graph,
            stg: &stg,
            machine: &machines[view],
            roles: &roles[view],
        };
        if request.block_ram {
            search.steps /= machines.len() as u64;
            for (view, machine) in machines.iter().enumerate().rev() {
                let image = rom::smallest(machine, fabric, is_synchronous, &mut search);
                candidates.extend(image.map(|image| in_memory(&source(view), &image)));
            }
        }
        // A machine of one state may have nothing to store.
        if !request.block_ram || machines.iter().any(|it| it.classes.len() == 1) {
            let entrant = search.smallest(machines);
            candidates.extend(entrant.map(|entrant| in_gates(&source(entrant.view), &entrant)));
        }
    }
    candidates
}

fn views(graph: &Graph, stg: &Stg, request: Request) -> Vec<Views> {
    // A memory has one polarity as cheaply as the other.
    let powers_up_high = request.fpga.fabric.powers_up_high || request.block_ram;
    let has_held = graph.signals.iter().any(|signal| signal.port.held);
    let may_pause = !request.block_ram && stg.edges().any(|(_, edge)| edge.waits);
    let first = stg.states[0].vertex.and_then(|id| graph[id].operator());
    let shows_at_reset = first.is_some_and(|first| !first.outputs.is_empty());
    let mut groups: Vec<Views> = Vec::new();
    for (holds, pauses) in [(true, false), (false, false), (true, true), (false, true)] {
        if !holds && !has_held || pauses && !may_pause {
            continue;
        }
        let mut views = Views { machines: Vec::new(), roles: Vec::new() };
        for (retimes, parts_reset) in [(false, false), (true, false), (false, true)] {
            if parts_reset && (powers_up_high || pauses || !shows_at_reset) {
                continue;
            }
            let view = View { retimes, holds, pauses, parts_reset, powers_up_high };
            if let Ok((machine, roles)) = tabulate(graph, stg, view)
                && (parts_reset
                    || views.machines.iter().all(|it| it.table.outputs != machine.table.outputs))
            {
                views.machines.push(machine);
                views.roles.push(roles);
            }
        }
        let pause = |views: &Views| views.machines.first().map(|it| it.table.pause);
        let is_new = groups.iter().all(|it| it.roles != views.roles || pause(it) != pause(&views));
        if is_new && !views.machines.is_empty() {
            groups.push(views);
        }
    }
    groups
}
