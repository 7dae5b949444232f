//! The part of a unit that is the same around every core: the ports, reset and enable, the timer, the
//! loop counters, the return registers and the output stage.

use super::counter::plus_one;
use super::drive::Drive;
use super::expr::{BitString, Expr, NetId};
use super::module::{Item, Module, Mux, NetKind, Registers};
use super::netlist::{Netlist, StateVariable};
use super::outputs::OutputStage;
use super::ports::{self, Outline, PortNets};
use crate::graph::{Change, Graph, Probe, Purpose, Register, RegisterId, SignalId, Update};
use crate::logic::{Cube, Literal};

/// Every signal that it gives a core is active high, whatever the polarity of its pin.
pub struct Shell<'a> {
    pub graph: &'a Graph,
    pub ports: PortNets,
    /// 0 if the reset is asynchronous.
    pub sync_reset: Expr,
    /// 1 without such a port.
    pub enable: Expr,
    /// 0 with `autostart`.
    pub start: Expr,
    /// The conditions, then the statuses.
    variables: Vec<Expr>,
    pub timer: Option<NetId>,
    /// By register of the graph; `None` if the core keeps it.
    registers: Vec<Option<NetId>>,
    outputs: OutputStage<'a>,
}

impl<'a> Shell<'a> {
    /// A module that lacks its core, and the means to add one.
    pub fn new(graph: &'a Graph, outline: Outline) -> (Module, Self) {
        Self::with_counters(graph, outline, &ShellCounters::all(graph))
    }

    /// The same with only some of the counters. The statuses of the others read as 0.
    pub fn with_counters(
        graph: &'a Graph,
        outline: Outline,
        counters: &ShellCounters,
    ) -> (Module, Self) {
        let (mut module, ports) = ports::declare(graph, outline);
        let outputs = OutputStage::declare(&mut module, graph);
        let shell = Self::with_ports(&mut module, graph, ports, outputs, counters);
        (module, shell)
    }

    /// A shell in a module that has its ports already.
    pub(super) fn with_ports(
        module: &mut Module,
        graph: &'a Graph,
        ports: PortNets,
        outputs: OutputStage<'a>,
        counters: &ShellCounters,
    ) -> Self {
        let interface = &graph.interface;
        let reset = Expr::from(ports.reset).with_polarity(!interface.reset.active_low);
        let enable = ports.enable.zip(interface.enable.as_ref());
        let width = Some(counters.timer_width()).filter(|&width| width > 0);
        let timer = width.map(|width| module.register("timer", Some(width), []));
        let register = |(register, &is_kept): (&Register, &bool)| {
            let width = register.width.max(1);
            let ones = BitString::new(register.initial, width).ones;
            is_kept.then(|| module.register(&register.name, Some(width), ones))
        };
        let condition =
            |(pin, &id): (&Expr, &SignalId)| pin.clone().with_polarity(!graph[id].port.active_low);
        let mut shell = Self {
            graph,
            sync_reset: Expr::all([reset, Expr::Level(!interface.async_reset)]),
            enable: enable.map_or(Expr::Level(true), |(net, pin)| {
                Expr::from(net).with_polarity(!pin.active_low)
            }),
            start: ports.start.map_or(Expr::Level(false), Expr::from),
            variables: ports.conditions.iter().zip(&graph.condition_bits).map(condition).collect(),
            timer,
            registers: graph.registers.iter().zip(&counters.registers).map(register).collect(),
            outputs,
            ports,
        };
        shell.add_statuses(module);
        shell
    }

    fn add_statuses(&mut self, module: &mut Module) {
        const HEADING: &str = "Last passes. Counting up, the 1 bits are enough to compare.";
        let mut has_heading = false;
        for status in &self.graph.statuses {
            let variable = match status.probe {
                Probe::Reached(counter, value) => {
                    let Some(net) = self.registers[counter.index()] else {
                        self.variables.push(Expr::Level(false));
                        continue;
                    };
                    if !has_heading {
                        module.heading(HEADING);
                        has_heading = true;
                    }
                    let name = format!("{}_at_{value}", module[net].name);
                    module.wire(&name, None, reached(net, value)).into()
                }
                Probe::Bit(register, bit) => self.registers[register.index()]
                    .map_or(Expr::Level(false), |net| Expr::Bit(net, bit)),
                Probe::Shown(bit) => self.stored(bit),
            };
            self.variables.push(variable);
        }
    }

    /// A condition bit or a status.
    pub fn variable(&self, variable: u32) -> Expr {
        self.variables[variable as usize].clone()
    }

    pub fn literal(&self, literal: Literal) -> Expr {
        self.variable(literal.variable()).with_polarity(literal.value())
    }

    /// The bit that is 1 when the variables lie in `cube`.
    pub fn test(&self, cube: &Cube) -> Expr {
        Expr::all(self.graph.reading_order(cube).into_iter().map(|literal| self.literal(literal)))
    }

    /// In a vertex that lasts so many cycles, 1 in the last of them.
    pub fn last_cycle(&self, cycles: u64) -> Expr {
        self.timer.map_or(Expr::Level(true), |timer| reached(timer, cycles - 1))
    }

    /// The same on a new wire, beside which the count is printed as the source writes it.
    pub fn last_cycle_wire(&self, module: &mut Module, cycles: u64) -> Expr {
        let wire = module.wire(&format!("last_of_{cycles}"), None, self.last_cycle(cycles));
        module.timer_compares.push((wire, cycles));
        wire.into()
    }

    /// A microoperation bit in the last cycle if it is held or registered, else its default.
    pub fn stored(&self, bit: u32) -> Expr {
        self.outputs.stored(bit)
    }

    /// Declares the flip-flop that is 1 while a vertex runs.
    pub fn running_flag(&self, module: &mut Module) -> NetId {
        module.register("running", None, self.graph.interface.autostart.then_some(0))
    }

    /// Adds flip-flops that obey the unit's reset and enable as well as their own.
    pub fn clocked(&self, module: &mut Module, registers: Registers) {
        let Registers { clear, enable, updates } = registers;
        if updates.is_empty() {
            return;
        }
        let clear = Expr::any([self.sync_reset.clone(), Expr::all([self.enable.clone(), clear])]);
        let registers = Registers {
            clear: module.limit_fan_in(clear),
            enable: module.limit_fan_in(Expr::all([self.enable.clone(), enable])),
            updates: updates
                .into_iter()
                .map(|(net, next)| (net, module.limit_fan_in(next)))
                .collect(),
        };
        module.add(Item::Registers(registers));
    }

    /// The enable of a register whose reset comes through its data input, as that of block RAM
    /// comes through its address: it must load during reset too.
    pub fn read_enable(&self, enable: Expr) -> Expr {
        Expr::any([self.sync_reset.clone(), Expr::all([self.enable.clone(), enable])])
    }

    /// Clocks the timer, the loop counters and the return registers.
    pub(super) fn add_registers(
        &self,
        module: &mut Module,
        drive: &Drive,
    ) -> Vec<(NetId, StateVariable)> {
        let mut correspondence = Vec::new();
        if let Some(timer) = self.timer {
            module.heading("Timer: the cycles that the vertex has lasted.");
            let clear = Expr::any([self.start.clone(), !drive.timer_runs.clone()]);
            let updates = vec![(timer, plus_one(module, timer))];
            self.clocked(module, Registers { clear, ..Registers::new(updates) });
            correspondence.push((timer, StateVariable::Timer));
        }
        let mut updates = vec![Vec::new(); self.registers.len()];
        for (Update { register, change }, when) in &drive.updates {
            updates[register.index()].push((*change, when.clone()));
        }
        for (index, changes) in updates.into_iter().enumerate() {
            let Some(net) = self.registers[index] else { continue };
            self.update(module, &self.graph.registers[index], net, changes);
            correspondence.push((net, StateVariable::Register(RegisterId::new(index))));
        }
        correspondence
    }

    /// Adds all that depends on what the core drives.
    pub fn finish(self, mut module: Module, drive: Drive) -> Netlist {
        let mut correspondence = self.add_registers(&mut module, &drive);
        module.heading("Outputs.");
        for registers in
            self.outputs.drive(&mut module, &self.ports, &drive.outputs, &mut correspondence)
        {
            self.clocked(&mut module, registers);
        }
        if let Some(busy) = self.ports.busy {
            module.assign(busy, drive.busy.clone());
        }
        if let Some(stall) = self.ports.stall {
            module.assign(stall, drive.stall);
        }
        Netlist { module, ports: self.ports, busy: drive.busy, correspondence }
    }

    /// A counter returns to its start through the flip-flops' reset pins, and steps by their enable.
    fn update(
        &self,
        module: &mut Module,
        register: &Register,
        net: NetId,
        changes: Vec<(Change, Expr)>,
    ) {
        let is_counter = register.purpose == Purpose::LoopCounter;
        module.heading(if is_counter {
            "Loop counter: the passes that are finished."
        } else {
            "Return register: which call is running."
        });
        let (mut clears, mut loads, mut steps) = (vec![self.start.clone()], Vec::new(), Vec::new());
        for (change, when) in changes {
            match change {
                Change::Load(value) if is_counter && value == register.initial => clears.push(when),
                Change::Load(value) => loads.push((value, when)),
                Change::Increment => steps.push(when),
            }
        }
        let any_load = Expr::any(loads.iter().map(|(_, when)| when.clone()));
        let (name, width) = (format!("next_{}", register.name), module[net].width);
        let loaded = (!loads.is_empty()).then(|| {
            let loaded = module.net(NetKind::Wire, &name, width);
            for (target, bit) in module.bits(loaded).into_iter().zip(0..) {
                let ones = loads.iter().filter(|(value, _)| value >> bit & 1 == 1);
                module.assign(target, Expr::any(ones.map(|(_, when)| when.clone())));
            }
            Expr::from(loaded)
        });
        let next = match (loaded, (!steps.is_empty()).then(|| plus_one(module, net))) {
            (Some(loaded), Some(stepped)) => {
                let mux = Mux::two_way(module.limit_fan_in(any_load.clone()), loaded, stepped);
                module.mux(&name, width, mux).into()
            }
            (loaded, stepped) => loaded.or(stepped).unwrap_or(net.into()),
        };
        let enable = Expr::any(steps.into_iter().chain([any_load]));
        let (clear, updates) = (Expr::any(clears), vec![(net, next)]);
        self.clocked(module, Registers { clear, enable, updates });
    }
}

/// Whether a counter that has not passed `value` has reached it.
fn reached(counter: NetId, value: u64) -> Expr {
    Expr::all(
        (0..u64::BITS).rev().filter(|bit| value >> bit & 1 == 1).map(|bit| Expr::Bit(counter, bit)),
    )
}

/// The counters that a shell has. A core may keep the others in its own state.
#[derive(Clone, PartialEq, Eq)]
pub struct ShellCounters {
    /// The most cycles that the timer counts; 1 if there is no timer.
    pub longest_count: u64,
    /// By register of the graph, whether the shell has it.
    pub registers: Vec<bool>,
}

impl ShellCounters {
    pub fn all(graph: &Graph) -> Self {
        let longest = graph.operators().map(|(_, operator)| operator.cycles).max();
        Self { longest_count: longest.unwrap_or(1), registers: vec![true; graph.registers.len()] }
    }

    pub fn timer_width(&self) -> u32 {
        u64::BITS - self.longest_count.saturating_sub(1).leading_zeros()
    }
}
