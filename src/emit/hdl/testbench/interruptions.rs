//! Resets and restarts in mid-run.
//!
//! A flip-flop that misses its reset shows only if it holds something at that edge, and if the run
//! goes on until that matters. So the run is interrupted at each kind of place that leaves something
//! behind, and then led through a count and through the loops whose counters were in use.

use rustc_hash::FxHashSet;

use super::planner::TransitionTest;
use super::reachable::{EdgeAction, ShortestPaths, TourEdge};
use super::recorder::{Recorded, lost};
use super::tour::TourBuilder;
use crate::graph::{Change, Inputs, Level, Probe, RegisterId, Update, VertexId};

/// They may double the tour's cycles and lines, or else bring them up to these.
const LEAST_CYCLES: u64 = 50_000;
const LEAST_LINES: usize = 2_000;
/// After so many that did not fit, no more are tried.
const MOST_MISFITS: usize = 8;
/// So many nodes are searched for features, and so many plain vertices are interrupted.
const MOST_NODES: usize = 20_000;
const MOST_VERTICES: usize = 4;

/// What makes an edge worth interrupting. Each is needed once, and the first kinds most.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Feature {
    /// The register does not have its first value.
    InUse(RegisterId),
    Count(u64),
    /// A stored output leaves its default.
    Stores(u32),
    /// The update is made, to a register that is in use or not.
    Updates(Update, bool),
    /// The transition loads a register that is in use, as one that leaves a loop early does.
    Clears(RegisterId, VertexId, bool, usize),
    Vertex(VertexId),
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    InCount,
    Leaving,
    InStall,
    After,
}

#[derive(Clone, Copy, PartialEq)]
enum Command {
    Reset,
    Start,
    ResetAndStart,
    ResetWhileDisabled,
    StartWhileDisabled,
    /// The run only goes on, to show what the transition has left behind.
    Nothing,
}

impl TourBuilder<'_> {
    pub(super) fn interrupt_everywhere(&mut self, reachable: &[usize], from_first: &ShortestPaths) {
        use {Command::*, Phase::*};
        let most_cycles = self.recorder.cycles.saturating_mul(2).max(LEAST_CYCLES);
        let most_lines = (2 * self.recorder.lines.len()).max(LEAST_LINES);
        let (mut tried, mut misfits) = (Vec::new(), 0);
        for (feature, node, edge, test) in self.features(reachable) {
            let (phases, commands): (&[_], &[_]) = match feature {
                Feature::InUse(_) => (&[Leaving], &[Reset, Start, ResetWhileDisabled]),
                Feature::Count(_) => (&[InCount, Leaving], &[Reset, Start, ResetWhileDisabled]),
                Feature::Stores(_) => (&[Leaving, After], &[Reset, Start, ResetWhileDisabled]),
                Feature::Updates(..) => (&[Leaving, InStall], &[Reset, Start]),
                Feature::Clears(..) => (&[After], &[Nothing]),
                Feature::Vertex(_) if node == 0 => (
                    &[Leaving, After],
                    &[Reset, Start, ResetAndStart, ResetWhileDisabled, StartWhileDisabled],
                ),
                Feature::Vertex(_) => (&[Leaving, InStall], &[Reset, Start]),
            };
            for &phase in phases {
                for &command in commands {
                    if tried.contains(&(node, test, phase, command))
                        || !self.applies(node, phase, command)
                    {
                        continue;
                    }
                    tried.push((node, test, phase, command));
                    let checkpoint = self.recorder.checkpoint();
                    let outcome = self.restart().and_then(|()| {
                        self.follow(from_first, node, false)?;
                        self.interrupt((edge, test), phase, command)
                    });
                    let Self { recorder, .. } = self;
                    if outcome.is_err()
                        || recorder.cycles > most_cycles
                        || recorder.lines.len() > most_lines
                    {
                        recorder.restore(checkpoint);
                        misfits += 1;
                        if misfits == MOST_MISFITS {
                            return;
                        }
                    }
                }
            }
        }
    }

    /// Each feature with the nearest edge that has it.
    fn features(&self, reachable: &[usize]) -> Vec<(Feature, usize, TourEdge, TransitionTest)> {
        let (graph, mut seen, mut found) = (self.graph, FxHashSet::default(), Vec::new());
        let stride = graph.operators().count().div_ceil(MOST_VERTICES);
        for (rank, &node) in reachable.iter().take(MOST_NODES).enumerate() {
            let state = self.states.nodes.state(node);
            let Some((vertex, operator)) =
                state.vertex.and_then(|id| Some((id, graph[id].operator()?)))
            else {
                continue;
            };
            let in_use = self.registers_in_use(&state.registers);
            for &edge in &self.states.edges[node] {
                let Some(test) = edge.plain_test() else { continue };
                let effects = &self.planner.transition(vertex, test).effects;
                let mut features: Vec<_> = in_use.iter().copied().map(Feature::InUse).collect();
                if operator.cycles > 1 && !test.is_whenever {
                    features.push(Feature::Count(operator.cycles));
                }
                for (bit, level) in operator.outputs.iter().chain(effects.outputs.iter()) {
                    let default = if graph.idle_level(bit) { Level::One } else { Level::Zero };
                    if level != default
                        && (graph.port_of(bit).held || graph.port_of(bit).registered)
                    {
                        features.push(Feature::Stores(bit));
                    }
                }
                for &update in &effects.updates {
                    let is_in_use = in_use.contains(&update.register);
                    features.push(Feature::Updates(update, is_in_use));
                    if is_in_use && update.change != Change::Increment {
                        features.push(Feature::Clears(
                            update.register,
                            vertex,
                            test.is_whenever,
                            test.index,
                        ));
                    }
                }
                if rank % stride == 0 && !test.is_whenever {
                    features.push(Feature::Vertex(vertex));
                }
                features.retain(|&feature| seen.insert(feature));
                found.extend(features.into_iter().map(|feature| (feature, node, edge, test)));
            }
        }
        found.sort_by_key(|&(feature, node, ..)| match feature {
            Feature::Vertex(_) if node == 0 => 0,
            Feature::InUse(_) | Feature::Count(_) | Feature::Stores(_) => 1,
            Feature::Updates(..) | Feature::Clears(..) => 2,
            Feature::Vertex(_) => 3,
        });
        found
    }

    fn registers_in_use(&self, values: &[u64]) -> Vec<RegisterId> {
        let registers = self.graph.registers.iter().zip(values).enumerate();
        let in_use = registers.filter(|(_, (register, value))| register.initial != **value);
        in_use.map(|(index, _)| RegisterId::new(index)).collect()
    }

    fn applies(&self, node: usize, phase: Phase, command: Command) -> bool {
        let (interface, inputs) = (&self.graph.interface, command.inputs(Vec::new()));
        let mut last = self.states.nodes.state(node);
        last.elapsed = self.graph.cycles_left(&last);
        !(inputs.start && interface.autostart)
            && (inputs.enable || interface.enable.is_some())
            && (phase != Phase::InStall || self.recorder.runner.stall_follows(&last))
    }

    fn interrupt(
        &mut self,
        (edge, test): (TourEdge, TransitionTest),
        phase: Phase,
        command: Command,
    ) -> Recorded {
        let plan = self.planner.plan(self.recorder.state(), test).ok_or_else(lost)?;
        let updates =
            &self.planner.transition(plan.last.vertex.ok_or_else(lost)?, test).effects.updates;
        let mut watched = self.registers_in_use(&plan.last.registers);
        watched.extend(updates.iter().map(|update| update.register));
        watched.sort();
        watched.dedup();
        let conditions = match (phase, plan.waiting) {
            (Phase::After, _) => {
                self.take(edge, false)?;
                let (Ok(conditions) | Err(conditions)) = self.allowed_conditions();
                conditions
            }
            (Phase::InCount, Some((conditions, cycles))) => {
                self.recorder.hold(&Inputs::running(conditions.clone()), cycles / 2)?;
                conditions
            }
            (_, waiting) => {
                if let Some((conditions, cycles)) = waiting {
                    self.recorder.hold(&Inputs::running(conditions), cycles)?;
                }
                let cycles = u64::from(phase == Phase::InStall);
                self.recorder.hold(&Inputs::running(plan.leaving.clone()), cycles)?;
                plan.leaving
            }
        };
        if command != Command::Nothing {
            self.recorder.hold(&command.inputs(conditions), 1)?;
        }
        if self.recorder.state().vertex.is_none() {
            self.pass_a_cycle()?;
            if self.graph.interface.autostart {
                return Ok(());
            }
            self.command(false, true, true)?;
        }
        self.reveal(&watched)
    }

    /// Runs on until the timer and each of these registers has decided something.
    fn reveal(&mut self, registers: &[RegisterId]) -> Recorded {
        let state = &self.recorder.runner.cycle.state;
        self.at = self.states.nodes.find(&state.control).filter(|_| !state.stalls);
        if self.at.is_none() {
            self.pass_a_cycle()?;
            return self.pass_a_cycle();
        }
        for &register in registers {
            let Some(node) = self.at else { break };
            let revealing = |node| self.edge_testing(node, register);
            let (found, paths) =
                self.states.search(node, &mut { 4 * MOST_NODES }, |it| revealing(it).is_some());
            if let Some((goal, edge)) =
                found.last().and_then(|&last| Some((last, revealing(last)?)))
            {
                // A counter that ignores the enable shows here too.
                self.follow(&paths, goal, true)?;
                self.take(edge, false)?;
            }
        }
        self.run_on()
    }

    /// An edge that ends a loop with this counter, or returns by this register.
    fn edge_testing(&self, node: usize, register: RegisterId) -> Option<TourEdge> {
        let vertex = self.states.nodes.vertex(node)?;
        self.states.edges[node].iter().copied().find(|edge| {
            let EdgeAction::Test(test) = edge.action else { return false };
            let literals = self.planner.transition(vertex, test).when.literals();
            literals.iter().any(|it| {
                match self.graph.status(it.variable()).map(|status| status.probe) {
                    Some(Probe::Reached(counter, _)) => counter == register && it.value(),
                    Some(Probe::Bit(tested, _)) => tested == register,
                    Some(Probe::Shown(_)) | None => false,
                }
            })
        })
    }
}

impl Command {
    fn inputs(self, conditions: Vec<bool>) -> Inputs {
        Inputs {
            reset: matches!(self, Self::Reset | Self::ResetAndStart | Self::ResetWhileDisabled),
            start: matches!(self, Self::Start | Self::ResetAndStart | Self::StartWhileDisabled),
            enable: !matches!(self, Self::ResetWhileDisabled | Self::StartWhileDisabled),
            conditions,
        }
    }
}
