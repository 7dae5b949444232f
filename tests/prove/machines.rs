//! Seeded machines with every form of the language, and near copies of them.

use fastrand::Rng;

pub const PORTS: &str = "microops p, q, r, s, m\nconditions a, b, c\n";

pub struct Machine {
    pub source: String,
    pub autostart: bool,
    /// Whether there is a `stall` port.
    pub has_stall: bool,
    /// A guard over the ports that is true exactly when the inputs lead to `never`.
    pub never: Option<String>,
    /// The places where a near copy can differ.
    pub places: usize,
}

struct Writer {
    dice: Rng,
    /// The forms that no stall may delay are allowed.
    at_once: bool,
    vertices: usize,
    place: usize,
    changed: Option<usize>,
}

/// `m` is 1 in one vertex, the only one that has `s = *` and can lead to `never`.
pub fn machine(seed: u64, changed: Option<usize>) -> Machine {
    let mut dice = Rng::with_seed(seed);
    let structure =
        ["class-vertex", "modified-chains", "moore", "counter", "auto"][dice.usize(..5)];
    let (at_once, autostart) = (!structure.contains('-'), dice.bool());
    let mut source = format!("algorithm unit\nstructure {structure}\n{PORTS}");
    for line in ["held p", "registered q", "held r", "registered r", "default q = 1"] {
        if dice.u8(..3) == 0 {
            source += &format!("{line}\n");
        }
    }
    if autostart {
        source += "autostart\n";
    }
    let (has_whenever, has_never) = (at_once && dice.u8(..3) == 0, at_once && dice.u8(..3) == 0);
    let vertices = dice.usize(3..7);
    let mut writer = Writer { dice, at_once, vertices, place: 0, changed };
    if has_whenever {
        source +=
            &format!("whenever b & c{} -> v{}\n", writer.on_arm(), writer.dice.usize(..vertices));
    }
    for index in 0..vertices {
        source += &format!("v{index}: {}\n", writer.vertex());
    }
    if has_never {
        let (s, target) = if writer.changes() { ("1", "v0") } else { ("*", "never") };
        source += &format!("_: m, s = {s}\n_: if a & b then {target} else last\n");
    }
    source += if writer.dice.u8(..4) == 0 { "last: p -> end\n" } else { "last: q -> v0\n" };
    source +=
        &format!("routine sub {{\n_: {} for 2\n_: {}\n}}\n", writer.outputs(), writer.outputs());
    let never = has_never.then(|| if has_whenever { "m & a & b & !c" } else { "m & a & b" }.into());
    Machine { source, autostart, has_stall: !autostart || !at_once, never, places: writer.place }
}

/// A module whose ports show bits of its registers, a wire and a memory. A near copy either spells
/// an expression in another way or computes something else.
pub fn data_machine(seed: u64, changed: Option<usize>) -> Machine {
    let mut dice = Rng::with_seed(seed);
    let (autostart, vertices) = (seed.is_multiple_of(2), dice.usize(3..6));
    let structure = ["moore", "counter", "auto"][dice.usize(..3)];
    let mut source = format!(
        "algorithm unit\nstructure {structure}\n{PORTS}registers u[3], v[3], w[2], flag\n\
         memory store[3][2]\nwire sum[3] = u + v\ndefault u = {}\n",
        dice.u8(..8)
    );
    for line in ["signed v", "no-reset w", "registered q", "held r"] {
        if dice.u8(..3) == 0 {
            source += &format!("{line}\n");
        }
    }
    if autostart {
        source += "autostart\nalways a & b / w := w + 1\n";
    }
    let mut writer = Writer { dice, at_once: true, vertices, place: 0, changed };
    for index in 0..vertices {
        let (shown, transfer) = (writer.shown(), writer.transfer());
        source += &match writer.dice.u8(..4) {
            0 => format!("v{index}: {shown}, {transfer} for {}\n", writer.dice.u8(2..5)),
            1 => format!("v{index}: {shown} until {} | c then {transfer}\n", writer.test()),
            _ => format!(
                "v{index}: {shown}, {transfer}\n_: priority {{\n{} / {} -> {}\nelse -> n{index}\n}}\nn{index}: {}\n",
                writer.test(),
                writer.transfer(),
                writer.target(),
                writer.shown()
            ),
        };
    }
    source += if autostart { "last: s, m = flag -> v0\n" } else { "last: s, m = flag -> end\n" };
    Machine { source, autostart, has_stall: !autostart, never: None, places: writer.place }
}

impl Writer {
    /// The first of a random pair, or in a near copy the second.
    fn one_of(&mut self, pairs: &[[&'static str; 2]]) -> &'static str {
        let pair = pairs[self.dice.usize(..pairs.len())];
        pair[usize::from(self.changes())]
    }

    fn test(&mut self) -> &'static str {
        self.one_of(&[
            ["u > v", "v < u"],
            ["u > v", "u >= v"],
            ["sum == 3", "sum[2:0] == 3"],
            ["u + v > 6", "sum > 6"],
            ["store[w] != 0", "store[w] > 0"],
            ["u[w]", "u[w[0]]"],
            ["flag ^ a", "flag != a"],
        ])
    }

    fn transfer(&mut self) -> &'static str {
        self.one_of(&[
            ["u := u + 1", "u := u - 7"],
            ["u := u + 1", "u := u + 3"],
            ["v := {v[1:0], a}", "v := (v << 1) + a"],
            ["v := u - v", "v := v - u"],
            ["u := (u * v)[2:0]", "u := (v * u)[2:0]"],
            ["u[w] := b", "u[w] := !b"],
            ["w := {a, c}", "w := {c, a}"],
            ["store[w] := u[1:0]", "store[w] := u[2:1]"],
            ["{flag, w} := sum", "{w, flag} := sum"],
        ])
    }

    fn shown(&mut self) -> String {
        let name = ["p", "q", "r"][self.dice.usize(..3)];
        match self.dice.u8(..4) {
            0 => name.into(),
            1 => format!("{name} = u[{}]", self.dice.u8(..3)),
            _ => format!("{name} = ({})", self.test()),
        }
    }

    fn changes(&mut self) -> bool {
        self.place += 1;
        self.changed == Some(self.place - 1)
    }

    fn condition(&mut self) -> &'static str {
        ["a", "!a", "b", "!b", "c", "!c"][self.dice.usize(..6)]
    }

    fn outputs(&mut self) -> String {
        let mut items = Vec::new();
        for name in ["p", "q", "r"] {
            match self.dice.u8(..8) {
                0..2 => items.push(name.into()),
                2 if self.changes() => {}
                2 => items.push(format!("{name} = 0")),
                3 if self.at_once && self.dice.bool() => {
                    items.push(format!("{name} = {}", self.condition()))
                }
                _ => {}
            }
        }
        if items.is_empty() { "nop".into() } else { items.join(", ") }
    }

    fn on_arm(&mut self) -> &'static str {
        let outputs = ["", "", " / p", " / q = 0", " / r"][self.dice.usize(..5)];
        if self.at_once { outputs } else { "" }
    }

    fn count(&mut self) -> u64 {
        let most = if self.dice.u8(..4) == 0 { 20 } else { 6 };
        self.dice.u64(2..most) + u64::from(self.changes())
    }

    fn target(&mut self) -> String {
        format!(
            "v{}",
            (self.dice.usize(..self.vertices) + usize::from(self.changes())) % self.vertices
        )
    }

    fn wait(&mut self, outputs: &str) -> String {
        let count = self.count();
        if self.changes() {
            format!("{outputs}\n_: {outputs} for {}", count - 1)
        } else if self.changes() {
            format!("repeat {count} {{\n_: {outputs}\n}}")
        } else {
            format!("{outputs} for {count}")
        }
    }

    fn vertex(&mut self) -> String {
        let outputs = self.outputs();
        match self.dice.u8(..9) {
            0 | 1 => self.wait(&outputs),
            2 => format!("{outputs} until {}", self.condition()),
            3 | 4 => {
                let (one, other, sets) = (self.condition(), self.condition(), self.on_arm());
                let (label, target) = (self.dice.u32(..), self.target());
                format!(
                    "{outputs}\n_: priority {{\n{one} & {other}{sets} -> {target}\n\
                     else -> n{label}\n}}\nn{label}: nop"
                )
            }
            5 => {
                let (passes, second) = (self.count().min(7), self.outputs());
                format!("repeat {passes} {{\n_: {outputs}\n_: {}\n}}", self.wait(&second))
            }
            6 => {
                let (passes, leaves, target) = (self.count(), self.condition(), self.target());
                format!(
                    "repeat {passes} {{\n_: {outputs}\n_: if {leaves} then {target} else continue\n}}"
                )
            }
            7 => format!("{outputs}\n_: call sub"),
            _ => outputs,
        }
    }
}
