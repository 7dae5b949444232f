//! Reads a netlist back from the fuses, the EEPROM words and the wiring of a GAL board. It reads no
//! equation, so its proof holds for the bits that are written.

use super::board::{Board, BoardNet, Eeprom};
use super::device::{self, CELL_PINS, COLUMNS, GROUND_PIN, SUPPLY_PIN};
use crate::circuit::expr::{BitString, Expr};
use crate::circuit::module::{Item, Lookup, Module, NetKind, Noted, Registers};
use crate::circuit::ports::{self, PortNets};
use crate::circuit::{Netlist, Outline};
use crate::graph::Graph;

pub fn of(graph: &Graph, board: &Board) -> Netlist {
    let outline = Outline { build: String::new(), stalls: false, external: None };
    let (mut module, ports) = ports::declare(graph, outline);
    // By number. A pin that nothing drives may have any level.
    let mut pins: Vec<Expr> =
        (0..SUPPLY_PIN).map(|_| module.net(NetKind::Wire, "pin", None).into()).collect();
    for pin in board.pins.iter().filter(|pin| pin.cell.is_none()) {
        if let Some(input) = port(&ports, pin.wire) {
            pins[pin.number as usize] = input;
        }
    }
    add_gal(&mut module, &board.fuses, &pins);
    for (pin, _) in board.cells() {
        if let Some(output) = port(&ports, pin.wire) {
            module.assign(output, pins[pin.number as usize].clone());
        }
    }
    let mut driven: Vec<_> = board.ties.iter().map(|it| (it.0, Expr::Level(it.1))).collect();
    if let Some(eeprom) = &board.eeprom {
        driven.extend(eeprom.data.iter().copied().zip(add_eeprom(&mut module, eeprom, &pins)));
    }
    for (wire, level) in driven {
        let on_gal = board.pins.iter().filter(|pin| pin.wire == wire);
        for target in on_gal.map(|pin| pins[pin.number as usize].clone()).chain(port(&ports, wire))
        {
            module.assign(target, level.clone());
        }
    }
    let busy = ports.busy.map_or(Expr::Level(true), Expr::from);
    Netlist { module, ports, busy, correspondence: Vec::new() }
}

fn port(ports: &PortNets, wire: BoardNet) -> Option<Expr> {
    match wire {
        BoardNet::Reset => Some(ports.reset.into()),
        BoardNet::Enable => ports.enable.map(Expr::from),
        BoardNet::Start => ports.start.map(Expr::from),
        BoardNet::Condition(bit) => Some(ports.conditions[bit as usize].clone()),
        BoardNet::Microop(bit) => Some(ports.microops[bit as usize].clone()),
        BoardNet::Busy => ports.busy.map(Expr::from),
        BoardNet::Stall => ports.stall.map(Expr::from),
        BoardNet::Clock | BoardNet::State(_) | BoardNet::Lookup(_) => None,
    }
}

fn add_gal(module: &mut Module, fuses: &[bool], pins: &[Expr]) {
    let mut columns = vec![Expr::Level(false); COLUMNS];
    let mut flip_flops = vec![None; pins.len()];
    for pin in (1..SUPPLY_PIN).filter(|&pin| pin != GROUND_PIN) {
        let is_registered = CELL_PINS.contains(&pin) && !fuses[device::mode_fuses(pin).1];
        let flip_flop = is_registered.then(|| module.register("q", None, []));
        let level = flip_flop.map_or(pins[pin as usize].clone(), |it| !Expr::from(it));
        columns[device::column(pin)..][..2].clone_from_slice(&[level.clone(), !level]);
        flip_flops[pin as usize] = flip_flop;
    }
    let term = |row: usize| {
        let row = &fuses[row * COLUMNS..][..COLUMNS];
        if row.chunks(2).any(|pair| pair == [false; 2]) {
            return Expr::Level(false);
        }
        Expr::all(columns.iter().zip(row).filter(|it| !it.1).map(|it| it.0.clone()))
    };
    module.clocking.async_reset = Some(term(device::RESET_ROW));
    for pin in CELL_PINS {
        let enable = device::enable_row(pin);
        let mut value = Expr::any((1..=device::terms(pin)).map(|at| term(enable + at)));
        if let Some(flip_flop) = flip_flops[pin as usize] {
            let next = Expr::any([value, term(device::PRESET_ROW)]);
            module.add(Item::Registers(Registers::new(vec![(flip_flop, next)])));
            value = flip_flop.into();
        }
        if term(enable) != Expr::Level(false) {
            module.assign(
                pins[pin as usize].clone(),
                value.with_polarity(fuses[device::mode_fuses(pin).0]),
            );
        }
    }
}

/// Gives its data lines.
fn add_eeprom(module: &mut Module, eeprom: &Eeprom, pins: &[Expr]) -> Vec<Expr> {
    let (key_width, width) = (eeprom.address.len() as u32, eeprom.data.len() as u32);
    let address = module.net(NetKind::Wire, "address", Some(key_width));
    for (line, &pin) in module.bits(address).into_iter().zip(&eeprom.address) {
        module.assign(line, pins[pin as usize].clone());
    }
    let word = |ones: &[u32]| Expr::Constant(BitString { width, ones: ones.into() });
    let rows = eeprom.words.iter().map(|it| (it.address, Noted::plain(word(&it.ones)))).collect();
    let table = Lookup { key_width, rows, otherwise: word(&eeprom.blank) };
    let target = module.net(NetKind::Variable, "word", Some(width));
    module.add(Item::Case { target, selector: address.into(), table });
    module.bits(target)
}
