//! What the benches of both languages are made of.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lines::{self, TestVector, TourLine};
use super::pins::PinVector;
use super::random_walk::RandomWalk;
use super::recorder::Recorder;
use super::tour::tour;
use crate::analysis::Design;
use crate::circuit::expr::BitString;
use crate::circuit::memory;
use crate::circuit::module::{Module, Remark};
use crate::diagnostic::{Diagnostic, counted};
use crate::emit::Options;
use crate::emit::hdl::text::Text;
use crate::emit::hdl::{Language, outside};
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
    input_pins: PinVector<'a>,
    output_pins: PinVector<'a>,
    is_tour: bool,
    /// The levels before the first line.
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
        let (graph, mut recorder) = (design.graph, Recorder::new(design));
        let is_tour = !graph.datapath.is_built() && graph.interface.has_reset;
        let (lines, cycles, transitions) = if is_tour {
            tour(design, true).or_else(|_| tour(design, false))?
        } else {
            let transitions = RandomWalk::record(graph, &mut recorder);
            (std::mem::take(&mut recorder.lines), recorder.cycles, transitions)
        };
        let transitions = counted(transitions, "transition");
        let inputs = [
            graph.interface.has_reset.then_some(BenchSignal::Reset),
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
            ignores: lines.iter().any(|line| line.any(&|it| !it.ignored.ones.is_empty())),
            lasts: lines.iter().any(|line| line.any(&|it| it.cycles > 1)),
            first: recorder.opening,
            input_pins: recorder.inputs,
            output_pins: recorder.outputs,
            is_tour,
            lines: lines::fold(lines),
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
        let method = match self.is_tour {
            true => "It takes every transition that can be reached, expects what the graph says,",
            false => {
                "It gives random inputs that seek new transitions, expects what the source says,"
            }
        };
        text.comment(0, method);
        text.comment(0, "and ends with PASS, or with FAIL and an error at the first difference.");
        text.blank();
        if let Some(rom) = &self.rom {
            text.verbatim(&String::from_utf8_lossy(&print(rom)));
            text.blank();
        }
        text
    }

    /// `None` for a single bit.
    fn pins(&self, column: BenchSignal) -> Option<&PinVector<'a>> {
        match column {
            BenchSignal::Conditions => Some(&self.input_pins),
            BenchSignal::Microops => Some(&self.output_pins),
            _ => None,
        }
    }

    pub fn width(&self, column: BenchSignal) -> Option<u32> {
        self.pins(column).map(PinVector::width)
    }

    /// Whether this is a vector that no port is connected to.
    pub fn is_unused(&self, column: BenchSignal) -> bool {
        self.pins(column).is_some_and(|vector| vector.signals.is_empty())
    }

    /// The level of the clock before and after its active edge.
    pub fn clock_levels(&self) -> [u8; 2] {
        if self.design.graph.interface.falling_edge { [1, 0] } else { [0, 1] }
    }

    /// In the order of the unit's ports.
    pub fn connections(&self) -> impl Iterator<Item = (&str, Actual)> {
        let mut ties = vec![Actual::Whole("clk")];
        for &column in self.inputs.iter().chain(&self.outputs) {
            let Some(vector) = self.pins(column) else {
                ties.push(Actual::Whole(column.name()));
                continue;
            };
            let places: FxHashMap<_, _> = vector.signals.iter().map(|it| (it.0.id(), it)).collect();
            for (signal, bits) in self.design.graph.ports().iter().filter_map(|id| places.get(id)) {
                ties.push(match signal.is_vector() {
                    true => Actual::Slice(column.name(), bits.clone()),
                    false => Actual::Bit(column.name(), bits.start),
                });
            }
        }
        ties.extend([Actual::Whole("rom_address"), Actual::Whole("rom_data")]);
        self.unit.ports().iter().map(|port| port.name.as_str()).zip(ties)
    }

    /// Each input, and its level at first, which resets the unit if it has a reset.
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
