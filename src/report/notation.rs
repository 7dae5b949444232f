//! The notation of reports and pictures for codes, conditions and the content of a memory cell.

use rustc_hash::FxHashMap;

use crate::analysis::Design;
use crate::graph::{Change, Effects, Graph, Level, NamedValue, Outputs, Signal, SignalKind};
use crate::logic::{Cube, Literal, Pattern, bit_string};
use crate::synth::{Cell, ClassId, ControlUnit, Feedback, Partition, Role, with_code};

/// An empty set, or a code of no bits.
pub const NOTHING: &str = "-";
/// Each row of a table looks through a field's values, so past this many it shows numbers.
const MOST_VALUES_SEARCHED: usize = 1024;

pub fn or_nothing(text: String) -> String {
    if text.is_empty() { NOTHING.into() } else { text }
}

pub fn code(value: u64, width: u32) -> String {
    or_nothing(bit_string(value, width))
}

/// A chain's name, with its code if that is a part of the address.
pub fn coded_chain(unit: Option<&ControlUnit>, name: &str, code: u64) -> String {
    let layout = unit.map(|unit| &unit.layout).filter(|it| it.structure.shares_codes());
    with_code(name, code, layout.map_or(0, |layout| layout.chain_width))
}

/// A class's name, with its code if the addressing logic reads that.
pub fn coded_class(
    unit: Option<&ControlUnit>,
    partition: &Partition,
    name: &str,
    class: ClassId,
) -> String {
    let is_read = unit.is_some_and(|unit| unit.feedback != Feedback::Address);
    with_code(name, partition[class].code, if is_read { partition.class_width } else { 0 })
}

/// Some bits of a memory word, the most significant first.
pub fn digits(cell: &Cell, bits: std::ops::Range<u32>) -> String {
    bits.rev().map(|bit| if cell.bit(bit) { '1' } else { '0' }).collect()
}

/// Which of the unit's own signals `y0` and `yE` a word raises.
pub fn raised_flags(unit: &ControlUnit, cell: &Cell) -> impl Iterator<Item = &'static str> {
    let flags = [(unit.y0_bit(), "y0"), (unit.ye_bit(), "yE")];
    flags.into_iter().filter(|&(bit, _)| cell.bit(bit)).map(|(_, name)| name)
}

/// A piece of the source, which may span lines, with single spaces.
pub fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `1,250,000`
pub fn grouped(number: u64) -> String {
    let mut digits = number.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// `D2 D3`: the variables that are 1 in a code, numbered from `first` at its high bit.
pub fn ones(letter: &str, first: u32, value: u64, width: u32) -> Vec<String> {
    let raised = (0..width).filter(|place| value >> (width - 1 - place) & 1 == 1);
    raised.map(|place| format!("{letter}{}", first + place)).collect()
}

/// `τ1τ2τ3`, or `τ1…τ9` for many.
pub fn variables(letter: &str, width: u32) -> String {
    match width {
        ..=3 => (1..=width).map(|number| format!("{letter}{number}")).collect(),
        _ => format!("{letter}1…{letter}{width}"),
    }
}

/// `x1 ¬x2`, or `1` for a transition that is always taken.
pub fn conjunction(graph: &Graph, cube: &Cube) -> String {
    if cube.is_empty() { "1".into() } else { tests(graph, cube).join(" ") }
}

/// `x1`, `¬op[2]`, or `op=add` where a cube gives a field a whole or a named value.
pub fn tests(graph: &Graph, cube: &Cube) -> Vec<String> {
    literal_tests(graph, graph.reading_order(cube))
}

fn literal_tests(graph: &Graph, literals: Vec<Literal>) -> Vec<String> {
    let owner = |literal: &Literal| graph.condition_bits.get(literal.variable() as usize);
    let mut names = Vec::new();
    for literals in literals.chunk_by(|a, b| owner(a) == owner(b)) {
        let field = owner(&literals[0]).map(|&id| &graph[id]).filter(|signal| signal.is_field);
        let whole = field.and_then(|field| {
            let place = |literal: &Literal| 1u64 << (literal.variable() - field.bits.start);
            let value = literals.iter().filter(|it| it.value()).map(place).sum();
            let any = all_bits(field) - literals.iter().map(place).sum::<u64>();
            let mut known = field.values.iter().take(MOST_VALUES_SEARCHED);
            match known.find(|named| named.pattern == Pattern { value, any }) {
                Some(named) => Some(format!("{}={}", field.name, named.name)),
                None => (any == 0 && field.width() > 1).then(|| format!("{}={value}", field.name)),
            }
        });
        match whole {
            Some(equation) => names.push(equation),
            None => names.extend(literals.iter().map(|&it| literal(graph, it))),
        }
    }
    names
}

/// Like [`tests`], with each condition that the data path computes as its comparison.
pub fn comparisons(graph: &Graph, cube: &Cube) -> Vec<String> {
    let (mut of_pins, mut computed) = (Vec::new(), Vec::new());
    for literal in graph.reading_order(cube) {
        let owner = graph.condition_bits.get(literal.variable() as usize);
        match owner.and_then(|&id| graph[id].meaning.as_deref()) {
            None => of_pins.push(literal),
            Some(text) if !literal.value() && text.contains(' ') => {
                computed.push(format!("¬({text})"))
            }
            Some(text) if !literal.value() => computed.push(format!("¬{text}")),
            // These operators bind more loosely than the "and" that may stand beside it.
            Some(text) if text.contains(['|', '^', '?']) => computed.push(format!("({text})")),
            Some(text) => computed.push(text.into()),
        }
    }
    [literal_tests(graph, of_pins), computed].concat()
}

pub fn literal(graph: &Graph, literal: Literal) -> String {
    let sign = if literal.value() { "" } else { "¬" };
    format!("{sign}{}", graph.condition_name(literal.variable()))
}

fn all_bits(signal: &Signal) -> u64 {
    u64::MAX >> (u64::BITS - signal.width())
}

/// The names of the fields' values.
pub struct FieldValues<'a>(FxHashMap<(&'a str, u64, u64), &'a str>);

impl<'a> FieldValues<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let mut names = FxHashMap::default();
        for signal in &graph.signals {
            for NamedValue { name, pattern, .. } in signal.values.iter().rev() {
                names.insert((signal.name.as_str(), pattern.value, pattern.any), name.as_str());
            }
        }
        Self(names)
    }

    /// `add`, `3`, `0b1*` or `*`.
    pub fn shown(&self, signal: &Signal, pattern: Pattern) -> String {
        let Pattern { value, any } = pattern;
        match self.0.get(&(signal.name.as_str(), value, any)) {
            Some(&name) => name.into(),
            None if any == 0 => value.to_string(),
            None if any == all_bits(signal) => "*".into(),
            None => format!("0b{}", pattern.digits(signal.width())),
        }
    }
}

/// The byte in the source that stands for a cell.
pub fn offset_of(design: &Design<'_>, role: Role) -> Option<u32> {
    let vertex = match role {
        Role::Vertex(id) => id,
        Role::Control(chain) => design.partition[chain].output(),
        Role::ClassVertex(class) => design.partition[class].successor.vertex()?,
    };
    Some(design.graph[vertex].span.start)
}

/// Spells the outputs that a memory word or a transition sets.
pub struct OutputNames<'a> {
    graph: &'a Graph,
    values: FieldValues<'a>,
    /// A microoperation is itself called y0, yE or z1, so the unit's signals get angle brackets.
    names_clash: bool,
}

impl<'a> OutputNames<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let is_taken = |name: &str| {
            matches!(name, "y0" | "yE")
                || name.strip_prefix('z').is_some_and(|number| number.parse::<u8>().is_ok())
        };
        let names_clash = graph.signals_of(SignalKind::Microop).any(|s| is_taken(&s.name));
        Self { graph, values: FieldValues::new(graph), names_clash }
    }

    /// `rd`, `cs=0`, `alu=add`, `alu=*` or `tx=¬data`, in order of declaration.
    pub fn settings(&self, outputs: &Outputs) -> Vec<String> {
        let mut levels: Vec<(u32, Level)> = outputs.iter().collect();
        levels.sort_by_key(|&(bit, _)| bit);
        let owner = |&(bit, _): &(u32, Level)| self.graph.microop_bits[bit as usize];
        let setting = |levels: &[(u32, Level)]| {
            let signal = &self.graph[owner(&levels[0])];
            let bits_at = |wanted: Level| {
                let found = levels.iter().filter(|(_, level)| *level == wanted);
                found.map(|(bit, _)| 1 << (bit - signal.bits.start)).sum()
            };
            let value = match levels[0].1 {
                Level::One if !signal.is_field => return signal.name.to_string(),
                Level::Follows(followed) => literal(self.graph, followed),
                _ => {
                    let pattern = Pattern { value: bits_at(Level::One), any: bits_at(Level::Any) };
                    self.values.shown(signal, pattern)
                }
            };
            format!("{}={value}", signal.name)
        };
        levels.chunk_by(|a, b| owner(a) == owner(b)).map(setting).collect()
    }

    /// What a shape of the chart says of `outputs`: the settings of the pins in one paragraph, and
    /// each transfer or computed value in one of its own.
    pub fn paragraphs(&self, outputs: &Outputs) -> Vec<String> {
        let meaning =
            |bit: u32| self.graph[self.graph.microop_bits[bit as usize]].meaning.as_deref();
        let of_pins: Outputs = outputs.iter().filter(|&(bit, _)| meaning(bit).is_none()).collect();
        let mut paragraphs = Vec::new();
        if !of_pins.is_empty() {
            paragraphs.push(self.settings(&of_pins).join(" "));
        }
        for (bit, level) in outputs.iter() {
            match (meaning(bit), level) {
                (None, _) | (_, Level::Zero | Level::Any) => {}
                (Some(text), Level::One) => paragraphs.push(text.into()),
                (Some(text), Level::Follows(it)) => {
                    paragraphs.push(format!("{} / {text}", literal(self.graph, it)))
                }
            }
        }
        paragraphs
    }

    /// The name of a signal that the unit adds.
    pub fn added_signal(&self, name: &str) -> String {
        if self.names_clash { format!("<{name}>") } else { name.into() }
    }

    fn idle(&self, bit: u32) -> Level {
        if self.graph.idle_level(bit) { Level::One } else { Level::Zero }
    }

    /// `load cs=0 loop1+1 return1←2`: all that a row does besides jumping.
    pub fn effects(&self, effects: &Effects) -> String {
        let updates = effects.updates.iter().map(|update| {
            let name = &self.graph.registers[update.register.index()].name;
            match update.change {
                Change::Load(value) => format!("{name}←{value}"),
                Change::Increment => format!("{name}+1"),
            }
        });
        let mut parts = self.settings(&effects.outputs);
        parts.extend(updates);
        or_nothing(parts.join(" "))
    }

    /// All that a cell does, in the papers' order.
    pub fn content(&self, design: &Design<'_>, cell: &Cell) -> String {
        let unit = &design.unit;
        // A field is left out where it has its default, and shown whole where it has not.
        let settings = unit.settings(cell);
        let differs = |bit| {
            let is_held = self.graph.port_of(bit).held;
            settings.level(bit).is_some_and(|level| is_held || level != self.idle(bit))
        };
        let is_shown = |&(bit, _): &(u32, Level)| {
            self.graph[self.graph.microop_bits[bit as usize]].bits.clone().any(differs)
        };
        let mut names: Vec<String> =
            raised_flags(unit, cell).map(|name| self.added_signal(name)).collect();
        names.extend(self.settings(&settings.iter().filter(is_shown).collect()));
        if let cycles @ 2.. = unit.cycles(cell) {
            names.push(format!("×{cycles}"));
        }
        if let Some(code) = unit.class_code_in(cell) {
            let raised = ones("z", 1, code, unit.parameters.r3);
            names.extend(raised.iter().map(|name| self.added_signal(name)));
        }
        or_nothing(names.join(" "))
    }
}
