//! The interface between a core and the shell: the shell's signals that are the inputs of a state
//! table, and the shell's controls that its outputs drive.

use crate::circuit::expr::{Expr, NetId};
use crate::circuit::module::{Item, Module, NetKind};
use crate::circuit::{Drive, Netlist, Outline, OutputDrive, Shell};
use crate::device::fsm::{Lut, LutNetwork, ReducedFsm};
use crate::device::output_columns::ColumnRole;
use crate::device::stg::{Stg, StgInput};
use crate::graph::Graph;

/// One way to build the unit.
pub struct UnitBuild {
    /// In a few words, such as `a state machine in logic`.
    pub build: String,
    pub netlist: Netlist,
    /// It does not power up in the state that reset leads to.
    pub needs_reset: bool,
}

/// A minimised state table, and what its inputs and outputs stand for in the graph.
pub struct ShellInterface<'a> {
    pub graph: &'a Graph,
    pub stg: &'a Stg,
    pub machine: &'a ReducedFsm,
    pub roles: &'a [ColumnRole],
}

impl<'a> ShellInterface<'a> {
    pub fn shell(&self, build: &str) -> (Module, Shell<'a>) {
        let outline = Outline { build: build.into(), stalls: false, external: None };
        Shell::with_counters(self.graph, outline, &self.stg.counters)
    }

    /// The logic may read a condition in a state that does not test it. That makes no difference
    /// in hardware, but a simulator would spread an unknown value, so it sees none.
    pub fn inputs(
        &self,
        module: &mut Module,
        shell: &Shell<'_>,
        network: &LutNetwork,
    ) -> Vec<Expr> {
        let mut is_read = vec![false; network.sources + network.luts.len()];
        let read = network.luts.iter().flat_map(Lut::inputs).chain(network.roots.iter().flatten());
        for &signal in read {
            is_read[signal as usize] = true;
        }
        let conditions = self.graph.condition_bits.len();
        if is_read[..conditions].contains(&true) {
            module.heading("Conditions. As in an `if`, an unknown one counts as false.");
        }
        let input = |(at, input): (usize, &StgInput)| match *input {
            StgInput::Variable(variable)
                if is_read[at] && self.graph.status(variable).is_none() =>
            {
                let name = format!("{}_in", plain(&self.graph.condition_name(variable)));
                let target = module.net(NetKind::Wire, &name, None);
                module.add(Item::Known { target, source: shell.variable(variable) });
                target.into()
            }
            StgInput::Variable(variable) => shell.variable(variable),
            StgInput::TimerBit(bit) => {
                shell.timer.map_or(Expr::Level(false), |it| Expr::Bit(it, bit))
            }
            // The table reads neither a count that the core has unrolled, nor any beside its end flag.
            StgInput::LastCycle(cycles)
                if self.machine.table.end_flag.is_some()
                    || cycles > self.stg.counters.longest_count =>
            {
                Expr::Level(false)
            }
            StgInput::LastCycle(cycles) if is_read[at] => {
                let wire =
                    module.wire(&format!("last_of_{cycles}"), None, shell.last_cycle(cycles));
                self.note_counts(module, wire, Some(cycles));
                wire.into()
            }
            StgInput::LastCycle(cycles) => shell.last_cycle(cycles),
            StgInput::Start => shell.start.clone(),
        };
        self.stg.inputs.iter().enumerate().map(input).collect()
    }

    /// Has the source's counts printed behind a compare that ends the states of so many `cycles`,
    /// or all states with a count. A fused state lasts a cycle longer than its vertex.
    pub fn note_counts(&self, module: &mut Module, compare: NetId, cycles: Option<u64>) {
        for state in &self.stg.states {
            if cycles.map_or(state.cycles > 1, |it| it == state.cycles)
                && let Some(operator) = state.vertex.and_then(|id| self.graph[id].operator())
            {
                module.timer_compares.push((compare, operator.cycles));
            }
        }
    }

    /// A name for the flip-flop of an output.
    pub fn flip_flop_name(&self, output: usize) -> String {
        let of = |bit| plain(&self.graph.microop_name(bit));
        match self.roles[output] {
            ColumnRole::Pin(bit) | ColumnRole::InvertedPin(bit) | ColumnRole::Inner(bit) => {
                format!("{}_ff", of(bit))
            }
            ColumnRole::Value(bit) => format!("{}_value", of(bit)),
            ColumnRole::Sets(bit) => format!("{}_is_set", of(bit)),
            ColumnRole::Busy => "running".into(),
            ColumnRole::TimerRuns => "timer_runs".into(),
            ColumnRole::EndFlag => "last_cycle".into(),
            ColumnRole::Update(update) => {
                format!("update_{}", self.graph.registers[update.register.index()].name)
            }
        }
    }

    /// Connects the table's primary outputs, whose `values` in this cycle are given, to the shell.
    pub fn drive(&self, values: Vec<Expr>) -> Drive {
        let (low, high) = (Expr::Level(false), Expr::Level(true));
        let mut drive = Drive {
            outputs: vec![
                OutputDrive::Set { value: low.clone(), sets: high.clone() };
                self.graph.microop_bits.len()
            ],
            timer_runs: low.clone(),
            updates: Vec::new(),
            busy: high.clone(),
            stall: low,
        };
        for (&role, signal) in self.roles.iter().zip(values) {
            match role {
                ColumnRole::Pin(bit) | ColumnRole::InvertedPin(bit) => {
                    let port = self.graph.port_of(bit);
                    let value =
                        signal.with_polarity(port.active_low != (role == ColumnRole::Pin(bit)));
                    drive.outputs[bit as usize] = if port.held || port.registered {
                        OutputDrive::Shown(value)
                    } else {
                        OutputDrive::Set { value, sets: high.clone() }
                    };
                }
                ColumnRole::Value(bit) | ColumnRole::Sets(bit) => {
                    if let OutputDrive::Set { value, sets } = &mut drive.outputs[bit as usize] {
                        *(if role == ColumnRole::Value(bit) { value } else { sets }) = signal;
                    }
                }
                ColumnRole::Busy => drive.busy = signal,
                ColumnRole::TimerRuns => drive.timer_runs = signal,
                ColumnRole::Update(update) => drive.updates.push((update, signal)),
                ColumnRole::Inner(_) | ColumnRole::EndFlag => {}
            }
        }
        drive
    }

    /// By class, the names of its vertices, with the cycles that the timer counts there.
    pub fn class_names(&self) -> Vec<String> {
        const MOST_NAMES: usize = 6;
        let mut names = vec![Vec::new(); self.machine.classes.len()];
        for (state, class) in self.stg.states.iter().cycle().zip(&self.machine.class_of) {
            if let Some(class) = *class {
                let name = state.vertex.map_or("<idle>", |id| &self.graph[id].name);
                let name = match state.cycles {
                    1 => name.to_string(),
                    cycles => format!("{name} for {cycles}"),
                };
                if !names[class].contains(&name) {
                    names[class].push(name);
                }
            }
        }
        let list = |names: Vec<String>| match names.split_at_checked(MOST_NAMES) {
            Some((first, rest)) if rest.len() > 1 => {
                format!("{} and {} more", first.join(", "), rest.len())
            }
            _ => names.join(", "),
        };
        names.into_iter().map(list).collect()
    }
}

/// `op_2` for `op[2]`.
fn plain(name: &str) -> String {
    name.replace('[', "_").replace(']', "")
}
