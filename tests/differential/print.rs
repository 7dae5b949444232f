//! The source text of a program.

use std::fmt::{Display, Formatter, Result};

use crate::program::{
    Arm, CONDITIONS, Guard, Kind, OUTPUTS, Program, Set, Stay, Term, VALUES, Vertex,
};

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
            Kind::Operator(sets, stay) => {
                write!(out, "{}", if sets.is_empty() { "nop".into() } else { list(sets) })?;
                match stay {
                    Stay::Once => Ok(()),
                    Stay::For(count) => write!(out, " for {count}"),
                    Stay::Until(guard) => write!(out, " until {guard}"),
                }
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
            (self.enable, "enable ce"),
            (self.autostart, "autostart"),
        ];
        lines.extend(flags.iter().filter(|it| it.0).map(|it| it.1.to_string()));
        for (keyword, signals) in [("conditions", &CONDITIONS[..]), ("microops", &OUTPUTS)] {
            for &(name, width) in signals {
                let values = VALUES.iter().filter(|it| it.0 == name);
                let values = list(values.map(|it| format!("{} = {}", it.1, it.2)));
                lines.push(match (width, values.is_empty()) {
                    (1, _) => format!("{keyword} {name}"),
                    (_, true) => format!("{keyword} {name}[{width}]"),
                    (_, false) => format!("{keyword} {name}[{width}] {{ {values} }}"),
                });
            }
        }
        let lists = [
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
