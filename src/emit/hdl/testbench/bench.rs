//! What the benches of both languages are made of.

use std::ops::Range;

use super::loops::{self, TourLine};
use super::tour::Tour;
use super::vectors::TestVector;
use crate::analysis::Design;
use crate::circuit::expr::BitString;
use crate::circuit::memory;
use crate::circuit::module::{Module, Remark};
use crate::diagnostic::{Diagnostic, counted};
use crate::emit::Options;
use crate::emit::hdl::text::Text;
use crate::emit::hdl::{Language, outside};
use crate::graph::SignalKind;
use crate::report::GENERATED;

pub struct Bench<'a> {
    pub design: &'a Design<'a>,
    language: Language,
    pub name: String,
    /// Only its name and ports.
    pub unit: Module,
    /// A model of the memory, if that lies outside the unit.
    pub rom: Option<Module>,
    /// The signals of the bench that a step sets, and those that it compares.
    pub inputs: Vec<BenchSignal>,
    pub outputs: Vec<BenchSignal>,
    /// Whether some step ignores an output, and whether one lasts several cycles.
    pub ignores: bool,
    pub lasts: bool,
    /// It resets the unit.
    first: TestVector,
    lines: Vec<TourLine>,
    pub verdict: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BenchSignal {
    Reset,
    Enable,
    Start,
    Conditions,
    Microops,
    Busy,
    Stall,
}

/// How a language writes the lines of a tour.
pub struct Notation {
    pub bit: fn(bool) -> String,
    pub word: fn(&BitString) -> String,
    /// Opens a loop of so many passes, at this depth.
    pub repeat: fn(u64, usize) -> String,
    pub end_repeat: &'static str,
}

/// What a port of the unit is connected to.
pub enum Actual {
    Whole(&'static str),
    Bit(&'static str, u32),
    Slice(&'static str, Range<u32>),
}

impl BenchSignal {
    pub fn name(self) -> &'static str {
        match self {
            Self::Reset => "rst",
            Self::Enable => "enable",
            Self::Start => "start",
            Self::Conditions => "conditions",
            Self::Microops => "microops",
            Self::Busy => "busy",
            Self::Stall => "stall",
        }
    }
}

/// The names of some columns, each after `prefix`, with `between` between them.
pub fn joined(columns: &[BenchSignal], prefix: &str, between: &str) -> String {
    let names = columns.iter().map(|column| format!("{prefix}{}", column.name()));
    names.collect::<Vec<_>>().join(between)
}

impl<'a> Bench<'a> {
    pub fn new(
        design: &'a Design<'a>,
        options: &Options,
        language: Language,
    ) -> Result<Self, Box<Diagnostic>> {
        let (unit, ports) = outside(design, options, language)?;
        let name = format!("{}_tb", unit.name);
        let rom = ports.rom.map(|_| memory::model(design, format!("{name}_rom"))).transpose()?;
        let Tour { steps, cycles, transitions } = Tour::new(design)?;
        let transitions = counted(transitions, "transition");
        let inputs = [
            Some(BenchSignal::Reset),
            ports.enable.map(|_| BenchSignal::Enable),
            ports.start.map(|_| BenchSignal::Start),
            Some(BenchSignal::Conditions),
        ];
        let outputs = [
            Some(BenchSignal::Microops),
            ports.busy.map(|_| BenchSignal::Busy),
            ports.stall.map(|_| BenchSignal::Stall),
        ];
        Ok(Self {
            verdict: format!("PASS: {}, {transitions} in {cycles} cycles", unit.name),
            inputs: inputs.into_iter().flatten().collect(),
            outputs: outputs.into_iter().flatten().collect(),
            ignores: steps.iter().any(|step| !step.ignored.ones.is_empty()),
            lasts: steps.iter().any(|step| step.cycles > 1),
            first: steps[0].clone(),
            lines: loops::fold(steps),
            design,
            language,
            name,
            unit,
            rom,
        })
    }

    /// The opening comment, then the memory's model as `print` writes it.
    pub fn opening(&self, print: fn(&Module) -> Vec<u8>) -> Text {
        let mut text = Text::new(self.language);
        let (name, structure) = (&self.unit.name, self.design.unit.layout.structure.name());
        text.comment(0, &format!("{GENERATED}. Do not edit."));
        text.comment(0, &format!("Test bench of {name}, structure {structure}."));
        text.comment(
            0,
            "It takes every transition that can be reached, expects what the graph says,",
        );
        text.comment(0, "and ends with PASS, or with FAIL and an error at the first difference.");
        text.blank();
        if let Some(rom) = &self.rom {
            text.verbatim(&String::from_utf8_lossy(&print(rom)));
            text.blank();
        }
        text
    }

    /// `None` for a single bit.
    pub fn width(&self, column: BenchSignal) -> Option<u32> {
        match column {
            BenchSignal::Conditions => Some(self.first.conditions.width),
            BenchSignal::Microops => Some(self.first.microops.width),
            BenchSignal::Reset
            | BenchSignal::Enable
            | BenchSignal::Start
            | BenchSignal::Busy
            | BenchSignal::Stall => None,
        }
    }

    /// The level of the clock before and after its active edge.
    pub fn clock_levels(&self) -> [u8; 2] {
        if self.design.graph.interface.falling_edge { [1, 0] } else { [0, 1] }
    }

    /// In the order of the unit's ports.
    pub fn connections(&self) -> impl Iterator<Item = (&str, Actual)> {
        let mut ties = vec![Actual::Whole("clk")];
        for &column in self.inputs.iter().chain(&self.outputs) {
            let kind = match column {
                BenchSignal::Conditions => SignalKind::Condition,
                BenchSignal::Microops => SignalKind::Microop,
                single => {
                    ties.push(Actual::Whole(single.name()));
                    continue;
                }
            };
            ties.extend(self.design.graph.signals_of(kind).map(|signal| {
                if signal.is_field {
                    Actual::Slice(column.name(), signal.bits.clone())
                } else {
                    Actual::Bit(column.name(), signal.bits.start)
                }
            }));
        }
        ties.extend([Actual::Whole("rom_address"), Actual::Whole("rom_data")]);
        self.unit.ports().iter().map(|port| port.name.as_str()).zip(ties)
    }

    /// Each input, and its level at an edge that resets the unit.
    pub fn resetting(&self, notation: &Notation) -> impl Iterator<Item = (&str, String)> {
        self.inputs.iter().map(|&column| (column.name(), self.level(column, &self.first, notation)))
    }

    /// The calls of `step`.
    pub fn write_tour(&self, notation: &Notation, text: &mut Text) {
        let mut legend = format!(
            "Pin levels in a cycle: {}; expected: {}",
            joined(&self.inputs, "", ", "),
            joined(&self.outputs, "", ", ")
        );
        if self.ignores {
            legend += "; microops to ignore";
        }
        if self.lasts {
            legend += "; cycles";
        }
        text.comment(2, &legend);
        self.write_lines(&self.lines, 2, &mut 1, notation, text);
    }

    /// In a loop, the cycles are numbered as in its first pass.
    fn write_lines(
        &self,
        lines: &[TourLine],
        depth: usize,
        number: &mut u64,
        notation: &Notation,
        text: &mut Text,
    ) {
        for line in lines {
            let first = *number;
            match line {
                TourLine::Vector(step) => {
                    let columns = self.inputs.iter().chain(&self.outputs);
                    let mut given: Vec<_> =
                        columns.map(|&it| self.level(it, step, notation)).collect();
                    if self.ignores {
                        given.push((notation.word)(&step.ignored));
                    }
                    if self.lasts {
                        given.push(step.cycles.to_string());
                    }
                    let remark = format!("{first}: {}", step.describe(self.design.graph));
                    let call = format!("step({});", given.join(", "));
                    text.remarked(depth, &call, &Remark::note(remark));
                    *number += step.cycles;
                }
                TourLine::Loop(body, passes) => {
                    text.line(depth, &(notation.repeat)(*passes, depth));
                    self.write_lines(body, depth + 1, number, notation, text);
                    let length = *number - first;
                    let remark =
                        Remark::note(format!("{} a pass", counted(length as usize, "cycle")));
                    text.remarked(depth, notation.end_repeat, &remark);
                    *number = first + length * passes;
                }
            }
        }
    }

    fn level(&self, column: BenchSignal, step: &TestVector, notation: &Notation) -> String {
        let interface = &self.design.graph.interface;
        (notation.bit)(match column {
            BenchSignal::Conditions => return (notation.word)(&step.conditions),
            BenchSignal::Microops => return (notation.word)(&step.microops),
            BenchSignal::Reset => step.reset != interface.reset.active_low,
            BenchSignal::Enable => step.enable != interface.enable.iter().any(|pin| pin.active_low),
            BenchSignal::Start => step.start,
            BenchSignal::Busy => step.busy,
            BenchSignal::Stall => step.stall,
        })
    }
}
