//! The part of the proof that needs no inputs: what the words set, and what lies around them.

use super::fault::{UnitFault, require};
use crate::graph::{Change, Graph, Level, Outputs, Probe, RegisterId};
use crate::synth::unit::{Cell, ControlUnit, Jump, Stall};
use crate::synth::word::Flag;

/// Everything that does not depend on the vertex.
pub fn check_periphery(unit: &ControlUnit, graph: &Graph) -> Result<(), UnitFault> {
    let (periphery, interface) = (&*unit.periphery, &graph.interface);
    require(unit.cells.is_sorted_by(|a, b| a.address < b.address), "two cells share an address")?;
    require(
        (periphery.autostart, periphery.async_reset)
            == (interface.autostart, interface.async_reset),
        "it is reset in another way",
    )?;
    pins(unit, graph)?;
    registers(unit, graph)?;
    let is_shown = |variable| {
        graph.status(variable).is_some_and(|status| matches!(status.probe, Probe::Shown(_)))
    };
    let may_wait = |jump: &Jump| {
        let mut tests = jump.when.literals().iter();
        jump.effects.outputs.is_empty() && !tests.any(|literal| is_shown(literal.variable()))
    };
    require(
        unit.stall == Stall::Never
            || (graph.whenever.is_empty() && unit.jumps.iter().all(may_wait)),
        "a stall delays what cannot wait",
    )
}

fn pins(unit: &ControlUnit, graph: &Graph) -> Result<(), UnitFault> {
    let periphery = &unit.periphery;
    require(periphery.pins.len() == graph.microop_bits.len(), "it has other outputs")?;
    let mut high = Vec::new();
    for (pin, bit) in periphery.pins.iter().zip(0..) {
        let (port, idle) = (graph.port_of(bit), graph.idle_level(bit));
        require(
            (pin.default, pin.held, pin.registered, periphery.is_active_low(bit))
                == (idle, port.held, port.registered, port.active_low),
            "an output has another kind of port",
        )?;
        if idle != port.active_low {
            high.push(bit);
        }
    }
    require(unit.blank == high, "a blank word does not hold the defaults")
}

fn registers(unit: &ControlUnit, graph: &Graph) -> Result<(), UnitFault> {
    let periphery = &unit.periphery;
    require(periphery.registers == graph.registers, "it has other registers")?;
    let probes = graph.statuses.iter().map(|status| &status.probe);
    require(
        unit.parameters.l == graph.condition_bits.len() && periphery.probes.iter().eq(probes),
        "a status reads something else",
    )?;
    let fits = |register: RegisterId, value: u64| {
        u64::BITS - value.leading_zeros() <= periphery.registers[register.index()].width
    };
    let can_be_read = periphery.probes.iter().all(|probe| match *probe {
        Probe::Reached(counter, value) => fits(counter, value),
        Probe::Bit(register, bit) => fits(register, 1 << bit),
        Probe::Shown(bit) => periphery.pins[bit as usize].registered,
    });
    let jumps = unit.jumps.iter().chain(&unit.whenever.jumps);
    let can_be_loaded = jumps.flat_map(|jump| &jump.effects.updates).all(|it| match it.change {
        Change::Load(value) => fits(it.register, value),
        Change::Increment => true,
    });
    require(can_be_read && can_be_loaded, "a register is too narrow")
}

/// The word of `cell` sets these outputs and no others, for this many cycles.
pub fn check_word(
    unit: &ControlUnit,
    graph: &Graph,
    cell: &Cell,
    outputs: &Outputs,
    cycles: u64,
) -> Result<(), UnitFault> {
    let word = &unit.layout.word;
    let count = word.counts.get(cell.number(word.count_bits()) as usize);
    require(count == Some(&cycles), "its word lasts another number of cycles")?;
    require(u128::from(cycles) <= 1 << word.timer_width(), "the timer is too narrow")?;
    let set = unit.settings(cell);
    let agrees = |(bit, _)| {
        let pin = unit.periphery.pins[bit as usize];
        let unset = (!pin.held).then_some(if pin.default { Level::One } else { Level::Zero });
        let wanted = outputs.level(bit).or_else(|| graph.default_level(bit));
        wanted == Some(Level::Any) || wanted == set.level(bit).or(unset)
    };
    require(outputs.iter().chain(set.iter()).all(agrees), "its word sets other microoperations")?;
    // A circuit may join the word's own bit and all that it follows in one sum.
    let stands_alone = |&at: &u32| match word.flags[(at - word.first_flag()) as usize] {
        Flag::Sets(_) => true,
        Flag::Follows { bit, literal } => {
            outputs.level(bit) == Some(Level::Follows(literal))
                && cell.bit(bit) == unit.periphery.is_active_low(bit)
        }
    };
    require(cell.ones_in(word.flag_bits()).iter().all(stands_alone), "an output has two sources")
}
