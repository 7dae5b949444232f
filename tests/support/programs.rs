//! Seeded controllers that mix every form, and runs of them.

use std::collections::HashMap;

use fastrand::Rng;

use crate::support::gsac;

pub const CONDITIONS: [&str; 3] = ["a", "b", "c"];
pub const MICROOPS: [&str; 5] = ["p", "q", "kept", "late", "free"];

pub struct Program {
    pub source: String,
    /// It has no form that a structure with stalls refuses.
    pub may_stall: bool,
    pub active_low: Vec<&'static str>,
}

struct Writer {
    rng: Rng,
    at_once: bool,
}

impl Program {
    pub fn new(seed: u64) -> Self {
        let mut writer = Writer { rng: Rng::with_seed(seed), at_once: !seed.is_multiple_of(3) };
        let signals = CONDITIONS.into_iter().chain(MICROOPS);
        let active_low: Vec<_> = signals.filter(|_| writer.rng.u8(..4) == 0).collect();
        let mut lines = vec![
            format!("algorithm unit{seed}"),
            format!("conditions {}\nmicroops {}", CONDITIONS.join(", "), MICROOPS.join(", ")),
            "held kept\nregistered late".into(),
        ];
        lines.extend(active_low.iter().map(|name| format!("active-low {name}")));
        for choices in [
            &["", "clock ck", "clock ck falling"][..],
            &["", "reset init async", "reset init_n async\nactive-low init_n"],
            &["", "enable ce", "enable ce_n\nactive-low ce_n"],
            &["", "autostart"],
            &["", "default q = 1", "default kept = 1, late = 1", "default free = *"],
            &["", "registered kept", "registered free"],
        ] {
            lines.push(writer.pick(choices).into());
        }
        if writer.at_once && writer.rng.bool() {
            lines.push(format!("whenever a & b & !c / {} -> v1", writer.outputs()));
        }
        for index in 0..4 {
            lines.push(format!("v{index}: {}", writer.operator()));
            lines.push(writer.after_operator());
        }
        lines.push(format!("_: call twice -> {}", writer.pick(&["end", "v0", "v2"])));
        lines.push(format!("routine twice {{\n_: {}\n}}", writer.operator()));
        Self { source: lines.join("\n") + "\n", may_stall: !writer.at_once, active_low }
    }

    /// By cycle, each signal's asserted value in the simulator; `None` where it does not matter.
    pub fn run(&self, seed: u64) -> Vec<HashMap<String, Option<bool>>> {
        let call = ["sim", "-", "--format", "csv", "--cycles", "60", "--seed", &seed.to_string()];
        let table = gsac(&call, &self.source).ok();
        let mut rows = table.lines().map(|line| line.split(','));
        let headings: Vec<&str> = rows.next().unwrap().collect();
        let mut cycles = Vec::new();
        for row in rows {
            let cells: HashMap<&str, &str> = headings.iter().copied().zip(row).collect();
            let value =
                |name: &&str| (name.to_string(), (cells[name] != "*").then(|| cells[name] == "1"));
            let cycle: HashMap<_, _> = CONDITIONS.iter().chain(&MICROOPS).map(value).collect();
            cycles.extend(vec![cycle; cells.get("repeat").map_or(1, |it| it.parse().unwrap())]);
        }
        cycles
    }

    pub fn pin(&self, name: &str, asserted: bool) -> bool {
        asserted != self.active_low.contains(&name)
    }
}

impl Writer {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    fn outputs(&mut self) -> String {
        let first = self.rng.usize(..MICROOPS.len());
        let names = [MICROOPS[first], MICROOPS[(first + self.rng.usize(1..5)) % 5]];
        let set = |name| {
            let value = match self.pick(&["1", "1", "0", "b", "!c", "*"]) {
                "b" | "!c" if !self.at_once => "1",
                "*" if name != "free" => "0",
                value => value,
            };
            format!("{name} = {value}")
        };
        names.map(set).join(", ")
    }

    fn operator(&mut self) -> String {
        self.outputs() + self.pick(&["", "", " for 2", " for 5", " until a | b"])
    }

    fn after_operator(&mut self) -> String {
        let targets = ["v0", "v1", "v2", "v3", "end"];
        let guard = if self.at_once { self.pick(&["a", "late", "!late & c"]) } else { "a & c" };
        match self.rng.u8(..5) {
            0 => String::new(),
            1 => "_: call twice".into(),
            2 => {
                let (first, second) = (self.operator(), self.operator());
                let exit =
                    format!("_: if {guard} then {} else last", self.pick(&["continue", "v0"]));
                format!(
                    "_: repeat {} {{\n_: {first}\n{exit}\nlast: {second}\n}}",
                    self.rng.u8(2..5)
                )
            }
            _ => {
                let set =
                    if self.at_once { format!(" / {}", self.outputs()) } else { String::new() };
                let (one, other) = (self.pick(&targets), self.pick(&["never", "v1", "v3"]));
                let label = format!("on{}", self.rng.u32(..));
                format!(
                    "_: priority {{\n{guard}{set} -> {label}\na & b -> {one}\nb & c -> {other}\n\
                     else -> {label}\n}}\n{label}: nop"
                )
            }
        }
    }
}
