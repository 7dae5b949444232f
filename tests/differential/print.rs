//! The source text of a program.

use std::fmt::{Display, Formatter, Result};

use crate::data::{Assignment, DataKind};
use crate::expression::COMPARISON;
use crate::program::{Action, Arm, Guard, Kind, Program, Set, Stay, Term, VALUES, Vertex};

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|it| it.to_string()).collect::<Vec<_>>().join(", ")
}

fn bracketed(items: &[impl Display]) -> String {
    if items.is_empty() { String::new() } else { format!("({})", list(items)) }
}

fn precedence(operator: &str) -> u8 {
    match operator {
        "<<" | ">>" => 0,
        "+" | "-" => 1,
        _ => 2,
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Term::Name(name) => write!(out, "{name}"),
            Term::Number(number) => write!(out, "{number}"),
            Term::Pattern(digits) if digits == "*" => write!(out, "*"),
            Term::Pattern(digits) => write!(out, "0b{digits}"),
            Term::Binary(left, operator, right) => match **left {
                Term::Binary(_, inner, _) if precedence(inner) < precedence(operator) => {
                    write!(out, "({left}) {operator} {right}")
                }
                _ => write!(out, "{left} {operator} {right}"),
            },
            Term::Clog2(inner) => write!(out, "clog2({inner})"),
            Term::Not(name) => write!(out, "!{name}"),
            Term::Data(value) => write!(out, "{value}"),
        }
    }
}

fn value(term: &Term) -> String {
    let is_computed = matches!(term, Term::Binary(..) | Term::Clog2(_));
    if is_computed { format!("({term})") } else { term.to_string() }
}

impl Display for Guard {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let factor = |it: &Guard| match it {
            Guard::Or(_) => format!("({it})"),
            _ => it.to_string(),
        };
        match self {
            Guard::Signal(name) => write!(out, "{name}"),
            Guard::Bit(name, bit) => write!(out, "{name}[{bit}]"),
            Guard::Equals(name, term) => write!(out, "{name} == {}", value(term)),
            Guard::Not(inner) => match &**inner {
                Guard::Equals(name, term) => write!(out, "{name} != {}", value(term)),
                Guard::Signal(_) | Guard::Bit(..) => write!(out, "!{inner}"),
                _ => write!(out, "!({inner})"),
            },
            Guard::And(both) => write!(out, "{} & {}", factor(&both[0]), factor(&both[1])),
            Guard::Data(test) => write!(out, "{}", test.at_least(COMPARISON)),
            Guard::Or(both) => write!(out, "{} | {}", both[0], both[1]),
        }
    }
}

impl Display for Set {
    fn fmt(&self, out: &mut Formatter) -> Result {
        write!(out, "{}", self.0)?;
        self.1.iter().try_for_each(|term| write!(out, " = {}", value(term)))
    }
}

impl Display for Assignment {
    fn fmt(&self, out: &mut Formatter) -> Result {
        write!(out, "{} {} {}", self.target, if self.is_transfer { ":=" } else { "=" }, self.value)
    }
}

impl Display for Action {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Action::Set(set) => set.fmt(out),
            Action::Data(assignment) => assignment.fmt(out),
        }
    }
}

impl Display for Arm {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let guard = self.guard.as_ref().map_or("else".into(), Guard::to_string);
        let slash = if self.sets.is_empty() { "" } else { " / " };
        write!(out, "{guard}{slash}{} -> {}", list(&self.sets), self.target)
    }
}

fn block(lines: &[impl Display]) -> String {
    let text: String = lines.iter().map(|it| format!("\n{it}").replace('\n', "\n  ")).collect();
    format!("{{{text}\n}}")
}

impl Display for Vertex {
    fn fmt(&self, out: &mut Formatter) -> Result {
        write!(out, "{}: ", self.label)?;
        match &self.kind {
            Kind::Operator(sets, stay, then) => {
                write!(out, "{}", if sets.is_empty() { "nop".into() } else { list(sets) })?;
                match stay {
                    Stay::Once => Ok(()),
                    Stay::For(count) => write!(out, " for {count}"),
                    Stay::ForValue(count) => write!(out, " for {count}"),
                    Stay::Until(guard) => write!(out, " until {guard}"),
                }?;
                if then.is_empty() { Ok(()) } else { write!(out, " then {}", list(then)) }
            }
            Kind::Choice("if", arms) => {
                let guard = arms[0].guard.as_ref().unwrap();
                write!(out, "if {guard} then {} else {}", arms[0].target, arms[1].target)
            }
            Kind::Choice(keyword, arms) => write!(out, "{keyword} {}", block(arms)),
            Kind::Repeat(count, body) => write!(out, "repeat {count} {}", block(body)),
            Kind::Call(name, arguments) => write!(out, "call {name}{}", bracketed(arguments)),
        }?;
        self.arrow.iter().try_for_each(|target| write!(out, " -> {target}"))
    }
}

impl Display for Program {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let mut lines = Vec::new();
        let flags = [
            (self.falling, "clock clk falling"),
            (self.async_reset, "reset rst async"),
            (!self.async_reset && self.active_low.contains(&"rst"), "reset rst"),
            (self.has_no_reset, "no-reset"),
            (self.enable, "enable ce"),
            (self.autostart, "autostart"),
        ];
        lines.extend(flags.iter().filter(|it| it.0).map(|it| it.1.to_string()));
        let keywords = if self.data.signals.is_empty() {
            ["conditions", "microops"]
        } else {
            ["inputs", "outputs"]
        };
        for (keyword, signals) in
            keywords.into_iter().zip([self.declared_inputs(), self.declared_outputs()])
        {
            for (name, width) in signals {
                let values = VALUES.iter().filter(|it| it.0 == name);
                let values = list(values.map(|it| format!("{} = {}", it.1, it.2)));
                lines.push(match (width, values.is_empty()) {
                    (1, _) => format!("{keyword} {name}"),
                    (_, true) => format!("{keyword} {name}[{width}]"),
                    (_, false) => format!("{keyword} {name}[{width}] {{ {values} }}"),
                });
            }
        }
        let signals = || self.data.signals.iter();
        for signal in signals() {
            let (name, width) = (signal.name, signal.width);
            lines.push(match &signal.kind {
                DataKind::Register { has_port: false } if width == 1 => format!("registers {name}"),
                DataKind::Register { has_port: false } => format!("registers {name}[{width}]"),
                DataKind::Memory(words) => format!("memory {name}[{words}][{width}]"),
                DataKind::Alias(value) => format!("wire {name} = {value}"),
                DataKind::Wire(default) => format!("wire {name}[{width}] = {default}"),
                _ => continue,
            });
        }
        let defaults = signals().filter(|it| it.default != 0);
        let lists = [
            ("signed", list(signals().filter(|it| it.is_signed).map(|it| it.name))),
            ("no-reset", list(&self.data.no_reset)),
            ("default", list(defaults.map(|it| format!("{} = {}", it.name, it.default)))),
            ("active-low", list(&self.active_low)),
            ("held", list(&self.held)),
            ("registered", list(&self.registered)),
            ("default", list(&self.defaults)),
        ];
        lines.extend(
            lists.iter().filter(|it| !it.1.is_empty()).map(|it| format!("{} {}", it.0, it.1)),
        );
        lines.extend(self.constants.iter().map(|(name, term)| format!("const {name} = {term}")));
        lines.extend(
            self.groups.iter().map(|(name, sets)| format!("group {name} {{ {} }}", list(sets))),
        );
        for (guard, actions) in &self.data.always {
            let guard = guard.as_ref().map_or(String::new(), |guard| format!("{guard} / "));
            lines.push(format!("always {guard}{}", list(actions)));
        }
        lines.extend(self.whenever.iter().map(|arm| format!("whenever {arm}")));
        lines.extend(self.body.iter().map(Vertex::to_string));
        for it in &self.definitions {
            let keyword = if it.is_routine { "routine" } else { "macro" };
            let (parameters, body) = (bracketed(&it.parameters), block(&it.body));
            lines.push(format!("{keyword} {}{parameters} {body}", it.name));
        }
        writeln!(out, "{}", lines.join("\n"))
    }
}
