//! A value change dump for waveform viewers. Cycle n begins at the rising edge at 10·(n − 1) ns.

use std::io::{self, Write};

use vcd::{IdCode, SimulationCommand, TimescaleUnit, Value, VarType, Writer};

use super::Trace;
use crate::logic::Pattern;
use crate::sim::values::Bits;
use crate::sim::{Cycle, SimModel, SimSignal};
use crate::text::ascii;

const PERIOD: u128 = 10;
/// In a longer run of cycles that are alike, the clock is drawn as unknown.
const MOST_TICKS: u64 = 10_000;

enum Traced<'a> {
    Signal(SimSignal<'a>),
    Busy,
    Stall,
    Address,
}

struct VcdVariable<'a> {
    traced: Traced<'a>,
    code: IdCode,
    width: u32,
    last: Option<Bits>,
}

pub struct Vcd<'a> {
    model: SimModel<'a>,
    wires: Vec<VcdVariable<'a>>,
    clock: IdCode,
    vertex: IdCode,
    cycles: u64,
}

impl<'a> Vcd<'a> {
    pub fn new(model: SimModel<'a>) -> Self {
        Self { model, wires: Vec::new(), clock: IdCode::FIRST, vertex: IdCode::FIRST, cycles: 0 }
    }
}

/// Readers take ASCII alone. White space ends a string in this format, and `$` begins a command.
fn one_word(text: &str) -> String {
    ascii::spell(text).replace(|c: char| !c.is_ascii_graphic() || c == '$', "_")
}

/// Marks the time that lies `halves` half periods after `cycles` cycles.
fn time(writer: &mut Writer<&mut dyn Write>, cycles: u64, halves: u128) -> io::Result<()> {
    writeln!(writer.writer(), "#{}", u128::from(cycles) * PERIOD + halves * PERIOD / 2)
}

impl Trace for Vcd<'_> {
    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let graph = self.model.graph;
        let mut writer = Writer::new(out);
        let mut declare = |writer: &mut Writer<_>, name: &str, width, traced| {
            let code = writer.add_wire(width, name)?;
            self.wires.push(VcdVariable { traced, code, width, last: None });
            io::Result::Ok(())
        };
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module(&ascii::identifier(&graph.name))?;
        let signals = SimSignal::all(graph);
        let names = ascii::distinct(signals.iter().map(|signal| signal.name().into()).collect());
        for (signal, name) in signals.into_iter().zip(names) {
            declare(&mut writer, &name, signal.width(), Traced::Signal(signal))?;
        }
        // A scope of their own keeps these apart from signals of the same names.
        writer.add_module("unit")?;
        self.clock = writer.add_wire(1, "clk")?;
        declare(&mut writer, "busy", 1, Traced::Busy)?;
        declare(&mut writer, "stall", 1, Traced::Stall)?;
        if let Some(width @ 1..) = self.model.unit.map(|unit| unit.layout.address_width) {
            declare(&mut writer, "address", width, Traced::Address)?;
        }
        self.vertex = writer.add_var(VarType::String, 1, "vertex", None)?;
        writer.upscope()?;
        writer.upscope()?;
        writer.enddefinitions()
    }

    fn cycle(&mut self, cycle: &Cycle, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = Writer::new(out);
        time(&mut writer, self.cycles, 0)?;
        if self.cycles == 0 {
            writer.begin(SimulationCommand::Dumpvars)?;
        }
        writer.change_scalar(self.clock, true)?;
        writer.change_string(self.vertex, &one_word(&self.model.name_of(cycle.role)))?;
        for wire in &mut self.wires {
            let exactly = |value| Bits::from(Pattern { value, any: 0 });
            let value = match wire.traced {
                Traced::Signal(signal) => signal.read(cycle),
                Traced::Busy => exactly(cycle.ports.busy.into()),
                Traced::Stall => exactly(cycle.ports.stall.into()),
                Traced::Address => exactly(cycle.address.unwrap_or(0)),
            };
            if wire.last.as_ref() == Some(&value) {
                continue;
            }
            let value = wire.last.insert(value);
            let bit = |place| value.bit(place).map_or(Value::X, Value::from);
            match wire.width {
                1 => writer.change_scalar(wire.code, bit(0))?,
                width => writer.change_vector(wire.code, (0..width).rev().map(bit))?,
            }
        }
        if self.cycles == 0 {
            writer.end()?;
        }
        let last = self.cycles + (cycle.length - 1);
        if cycle.length > MOST_TICKS {
            time(&mut writer, self.cycles, 1)?;
            writer.change_scalar(self.clock, Value::X)?;
        } else {
            for cycles in self.cycles..last {
                time(&mut writer, cycles, 1)?;
                writer.change_scalar(self.clock, false)?;
                time(&mut writer, cycles, 2)?;
                writer.change_scalar(self.clock, true)?;
            }
        }
        self.cycles = last + 1;
        time(&mut writer, last, 1)?;
        writer.change_scalar(self.clock, false)
    }

    fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        time(&mut Writer::new(out), self.cycles, 0)
    }
}
