//! Joins a control unit and its data path in one circuit, and reads a unit's inputs back from a
//! run of that circuit.

use std::collections::BTreeMap;

use super::builder::{CircuitBuilder, ControlInputs, Literals};
use super::control::{ControlCircuit, OutputBit};
use super::data::{Cone, DataCircuit};
use crate::datapath::{Arithmetic, DataSignalId, Driver, ExprId, Op, Value, blast};
use crate::graph::{PortBit, SignalKind};
use crate::logic::{AigLiteral, Bdds, Budget, Exhausted};
use crate::prove::model::{Position, SymbolicModel};
use crate::prove::replay::CycleInputs;

/// What to build of a unit, and how it runs.
pub struct UnitRequest {
    /// Its position in the first cycle and after reset.
    pub initial: Position,
    /// Whether `start` is ignored unless the unit is idle.
    pub starts_only_when_idle: bool,
    /// A longer count is abstract: it may end in any cycle.
    pub longest_count: u64,
    /// What will be read.
    pub microops: Vec<u32>,
    pub exprs: Vec<ExprId>,
    pub signals: Vec<DataSignalId>,
}

impl UnitRequest {
    /// The exact unit, of which nothing is read yet.
    pub fn new(initial: Position) -> Self {
        Self {
            initial,
            starts_only_when_idle: false,
            longest_count: u64::MAX,
            microops: Vec::new(),
            exprs: Vec::new(),
            signals: Vec::new(),
        }
    }
}

pub struct UnitCircuit {
    pub controls: ControlInputs,
    pub is_idle: AigLiteral,
    pub is_stall: AigLiteral,
    pub reaches_never: AigLiteral,
    /// Each bit that was asked for, and the value that the circuit chose for it, even if it is `*`.
    pub microops: BTreeMap<u32, (OutputBit, AigLiteral)>,
    /// The bits of each data signal that is an input or was asked for.
    pub signals: Vec<Literals>,
    conditions: Literals,
    /// The bits of each expression in the cone of influence.
    values: Vec<Literals>,
    ends_free_count: AigLiteral,
}

impl UnitCircuit {
    pub fn new(
        builder: &mut CircuitBuilder,
        model: &SymbolicModel<'_>,
        request: &UnitRequest,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let nodes = builder.aig.node_count();
        let built = Bdds::within(budget, |bdds| Self::build((builder, bdds), model, request));
        budget.spend(model.graph.datapath.exprs.count() + builder.aig.node_count() - nodes)?;
        built
    }

    fn build(
        (builder, bdds): (&mut CircuitBuilder, &mut Bdds),
        model: &SymbolicModel<'_>,
        request: &UnitRequest,
    ) -> Result<Self, Exhausted> {
        let (graph, datapath) = (model.graph, &model.graph.datapath);
        let tests: Vec<ExprId> = datapath.tests.iter().map(|test| test.value).collect();
        let cone = Cone::new(datapath, &[&tests[..], &request.exprs].concat(), &request.signals);
        let wanted = [&cone.microops[..], &request.microops].concat();
        let timing = (request.initial, request.longest_count);
        let mut control = ControlCircuit::new((builder, bdds), model, timing, wanted)?;
        let data = DataCircuit::new(builder, datapath, cone)?;

        let mut controls = builder.controls;
        if request.starts_only_when_idle {
            controls.start = builder.aig.and(controls.start, control.is_idle());
        }
        for signal in graph.signals_of(SignalKind::Condition).filter(|it| !it.is_internal()) {
            let pin = builder.pin(&signal.name, signal.width(), signal.port.active_low);
            for (bit, literal) in signal.bits.clone().zip(pin) {
                control.variables[bit as usize] = Some(literal);
            }
        }
        let mut signals = vec![Vec::new(); datapath.signals.len()];
        for (id, signal) in datapath.signal_ids().zip(&datapath.signals) {
            if signal.driver == Driver::Input {
                let active_low = signal.port.is_some_and(|port| port.active_low);
                signals[id.index()] = builder.pin(&signal.name, signal.width, active_low);
            } else if let Some(register) = data.register(id) {
                signals[id.index()] = register.clone();
            }
        }

        // The tests come first, since the way out, and so most outputs, depend on them.
        let (mut values, mut microops) =
            (vec![Vec::new(); datapath.exprs.count()], BTreeMap::new());
        for roots in [&tests, data.roots()] {
            let mut order = datapath.order(roots).map_err(|_| Exhausted)?;
            order.retain(|id| values[id.index()].is_empty());
            let mut read = |builder: &mut CircuitBuilder, id: ExprId, index: &[AigLiteral]| {
                let bits = |first: u32| first..first + datapath[id].width;
                match datapath[id].op {
                    Op::Signal(signal) => Ok(signals[signal.index()].clone()),
                    Op::Word(memory, _) => data.read(builder, memory, index),
                    Op::Conditions(first) => bits(first)
                        .map(|bit| control.variables[bit as usize].ok_or(Exhausted))
                        .collect(),
                    Op::Microops(first) => bits(first)
                        .map(|bit| output(builder, &mut control, &mut microops, bit))
                        .collect(),
                    _ => Ok(vec![controls.start]),
                }
            };
            for id in order {
                if builder.has_abstract_products
                    && let Op::Arithmetic(Arithmetic::Multiply, a, b) = datapath[id].op
                    && [a, b].iter().all(|&it| datapath.exprs.as_constant(it).is_none())
                {
                    values[id.index()] =
                        builder.abstract_product([a, b].map(|it| values[it.index()].clone()));
                } else {
                    blast(datapath, &[id], builder, &mut values, &mut read)?;
                }
            }
            for test in &datapath.tests {
                control.variables[test.condition_bit as usize] =
                    Some(values[test.value.index()][0]);
            }
        }
        for &bit in &request.microops {
            output(builder, &mut control, &mut microops, bit)?;
        }
        for &id in &request.signals {
            if let Driver::Wire(value) = datapath[id].driver {
                signals[id.index()] = values[value.index()].clone();
            }
        }
        let conditions = &control.variables[..graph.condition_bits.len()];
        let unit = Self {
            controls,
            conditions: conditions.iter().map(|it| it.unwrap_or(AigLiteral::FALSE)).collect(),
            is_idle: control.is_idle(),
            is_stall: control.is_stall(builder),
            reaches_never: control.reaches_never(builder)?,
            ends_free_count: control.ends_free_count,
            microops,
            signals,
            values,
        };
        control.connect(builder, controls.start)?;
        data.connect(builder, &unit.values)?;
        Ok(unit)
    }

    /// The literal for a variable of a claim, which must have been asked for.
    pub fn claim_variable(&self, model: &SymbolicModel<'_>, variable: u32) -> AigLiteral {
        match model.graph.port_bit(variable) {
            PortBit::Condition(bit) => self.conditions[bit as usize],
            PortBit::Microop(bit) => self.microops[&bit].1,
            PortBit::Observed(index) => {
                self.values[model.graph.datapath.observed[index as usize].index()][0]
            }
        }
    }

    /// The unit's inputs in a cycle in which the circuit's nodes have these values.
    pub fn inputs(&self, nodes: &[bool]) -> CycleInputs {
        let value = |bits: &Literals| Value::from_bits(bits.iter().map(|bit| bit.value_in(nodes)));
        let is_raised = |(output, chosen): &(OutputBit, AigLiteral)| {
            output.is_star.value_in(nodes) && chosen.value_in(nodes)
        };
        CycleInputs {
            start: self.controls.start.value_in(nodes),
            reset: self.controls.reset.value_in(nodes),
            is_disabled: !self.controls.enable.value_in(nodes),
            conditions: self.conditions.iter().map(|bit| bit.value_in(nodes)).collect(),
            data: self.signals.iter().map(value).collect(),
            raised_stars: self
                .microops
                .iter()
                .filter(|it| is_raised(it.1))
                .map(|it| *it.0)
                .collect(),
        }
    }

    /// Whether an abstract count ends in that cycle.
    pub fn ends_count(&self, nodes: &[bool]) -> bool {
        self.ends_free_count.value_in(nodes)
    }
}

/// What the port of a microoperation bit shows, with a free input in place of `*`.
fn output(
    builder: &mut CircuitBuilder,
    control: &mut ControlCircuit<'_>,
    known: &mut BTreeMap<u32, (OutputBit, AigLiteral)>,
    bit: u32,
) -> Result<AigLiteral, Exhausted> {
    if let Some(&(_, chosen)) = known.get(&bit) {
        return Ok(chosen);
    }
    let (port, choice) = (control.port(builder, bit)?, builder.primary_input());
    let chosen = builder.aig.ite(port.is_star, choice, port.value);
    known.insert(bit, (port, chosen));
    Ok(chosen)
}
