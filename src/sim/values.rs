//! The value of a signal: in a vector of bits, in a cell, and in words.

use super::Cycle;
use crate::graph::{Graph, Ports, Signal, SignalKind};
use crate::logic::{Pattern, PatternError};
use crate::text::normalized;

/// As spreadsheets in several languages save a Boolean, and as people type one.
const TRUTH: [&[&str]; 2] = [
    &["false", "no", "ложь", "falsch", "faux", "falso"],
    &["true", "yes", "истина", "wahr", "vrai", "vero", "verdadero"],
];

/// The value at a signal's port.
pub fn during(cycle: &Cycle, signal: &Signal) -> Pattern {
    match signal.kind {
        SignalKind::Condition => Pattern { value: input(signal, &cycle.inputs.conditions), any: 0 },
        SignalKind::Microop => output(signal, &cycle.ports),
    }
}

pub fn input(signal: &Signal, inputs: &[bool]) -> u64 {
    signal.bits.clone().rev().fold(0, |high, bit| high << 1 | u64::from(inputs[bit as usize]))
}

pub fn set_input(signal: &Signal, value: u64, inputs: &mut [bool]) {
    for (place, bit) in signal.bits.clone().enumerate() {
        inputs[bit as usize] = value >> place & 1 == 1;
    }
}

pub fn output(signal: &Signal, ports: &Ports) -> Pattern {
    let levels = signal.bits.clone().rev().map(|bit| ports.microops[bit as usize]);
    levels.fold(Pattern { value: 0, any: 0 }, |high, level| Pattern {
        value: high.value << 1 | u64::from(level == Some(true)),
        any: high.any << 1 | u64::from(level.is_none()),
    })
}

pub fn default_of(signal: &Signal) -> Pattern {
    Pattern { value: signal.port.default, any: signal.port.default_any }
}

pub fn anything(signal: &Signal) -> Pattern {
    Pattern { value: 0, any: u64::MAX >> (u64::BITS - signal.width()) }
}

/// The value's name if it has one of its own, or else its number.
pub fn shown(signal: &Signal, value: u64) -> String {
    let named = signal.values.iter().find(|named| named.pattern == Pattern { value, any: 0 });
    named.map_or_else(|| value.to_string(), |named| named.name.to_string())
}

/// Like [`shown`], or `*` or `0b1*` where bits do not matter.
pub fn shown_pattern(signal: &Signal, pattern: Pattern) -> String {
    if pattern.any == 0 {
        shown(signal, pattern.value)
    } else if pattern == anything(signal) {
        "*".into()
    } else {
        format!("0b{}", pattern.digits(signal.width()))
    }
}

/// The outputs that are not at their defaults.
pub fn microops(graph: &Graph, ports: &Ports) -> String {
    let values = graph.signals_of(SignalKind::Microop).map(|it| (it, output(it, ports)));
    list(values.filter(|&(signal, value)| {
        let default = default_of(signal);
        // A `*` by default is 0 when no vertex runs.
        let resting = if ports.busy && !ports.stall { default.any } else { 0 };
        value != Pattern { any: resting, ..default }
    }))
}

/// As a vertex writes them: `rd, alu = add`, or `nop`.
pub fn list<'a>(values: impl Iterator<Item = (&'a Signal, Pattern)>) -> String {
    let item = |(signal, value): (&Signal, Pattern)| {
        if !signal.is_field && value.value == 1 {
            signal.name.to_string()
        } else {
            format!("{} = {}", signal.name, shown_pattern(signal, value))
        }
    };
    let items: Vec<String> = values.map(item).collect();
    if items.is_empty() { "nop".into() } else { items.join(", ") }
}

/// Whether a cell says that its value does not matter.
pub fn is_blank(text: &str) -> bool {
    matches!(text, "" | "-" | "–" | "—" | "*")
}

/// What a cell gives a signal; `None` is "any value". The error says what to write instead.
pub fn parse(signal: &Signal, text: &str) -> Result<Option<Pattern>, String> {
    let name = normalized(text);
    if let Some(named) = signal.values.iter().find(|named| named.name == name) {
        return Ok(Some(named.pattern));
    }
    number(text, signal.width()).map_err(|help| match &*signal.values {
        [] => help,
        values => {
            let names: Vec<_> = values.iter().take(16).map(|named| named.name.as_str()).collect();
            format!("{help}; its named values are {}", names.join(", "))
        }
    })
}

pub fn number(text: &str, width: u32) -> Result<Option<Pattern>, String> {
    if is_blank(text) || text.eq_ignore_ascii_case("x") {
        return Ok(None);
    }
    // A column formatted with decimals saves 1 as `1.00` or `1,00`.
    let whole = match text.split_once(['.', ',']) {
        Some((whole, "0" | "00")) => whole,
        _ => text,
    };
    let pattern = Pattern::parse(whole).or_else(|_| {
        let word = text.to_lowercase();
        let truth = TRUTH.iter().position(|words| words.contains(&word.as_str()));
        truth.map(|value| Pattern { value: value as u64, any: 0 }).ok_or(PatternError::Malformed)
    });
    let looks_binary = whole.len() > 1 && whole.bytes().all(|digit| matches!(digit, b'0' | b'1'));
    match pattern {
        // `0010` is meant as two, and is not to be read as ten.
        Ok(pattern) if looks_binary && whole.starts_with('0') && pattern.value > 1 => {
            Err(format!("numbers are decimal; write `0b{whole}` for binary"))
        }
        Ok(pattern) if pattern.width() <= width => Ok(Some(pattern)),
        _ if width == 1 => Err("write 0, 1, or `-` if it does not matter".into()),
        _ if looks_binary && whole.len() <= width as usize => {
            Err(format!("numbers are decimal; write `0b{whole}` for binary"))
        }
        _ => Err(format!("write a number from 0 to {}", u64::MAX >> (u64::BITS - width))),
    }
}
