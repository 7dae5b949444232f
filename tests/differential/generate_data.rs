//! The data path of a seeded program: its signals and its assignments.

use crate::data::{Assignment, DataKind, DataSignal};
use crate::expression::Expression;
use crate::generate::{Generator, Scope};
use crate::generate_expression::{PROBE_WIDTH, PROBES, Sight, slice};
use crate::program::{Action, BYTE, Name, Set};

const WIDTHS: [usize; 16] = [1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 12, 16, 32, 33, 64, 70];

impl Generator {
    pub fn has_data(&self) -> bool {
        !self.program.data.signals.is_empty()
    }

    fn declare(&mut self, name: Name, width: usize, kind: DataKind) {
        let is_signed =
            !matches!(kind, DataKind::Alias(_)) && self.chance(if width > 1 { 30 } else { 10 });
        let has_default =
            matches!(kind, DataKind::Register { .. } | DataKind::Output) && self.chance(50);
        let default = if has_default { self.number(width) >> u8::from(is_signed) } else { 0 };
        let has_port = matches!(
            kind,
            DataKind::Input | DataKind::Output | DataKind::Register { has_port: true }
        );
        if has_port && self.chance(12) {
            self.program.active_low.push(name);
        }
        self.program.data.signals.push(DataSignal { name, width, is_signed, kind, default });
    }

    /// With `is_wide`, an input, a register and the memory have more bits than a machine word, and
    /// that register changes in most cycles.
    pub fn data_signals(&mut self, is_wide: bool) {
        let mut widths: [usize; 6] = std::array::from_fn(|_| self.pick(&WIDTHS));
        if is_wide {
            (widths[0], widths[1], widths[4]) = (70, 70, 65);
            let value = Expression::Binary("-", Box::new(["r2", "i2"].map(Expression::Name)));
            let transfer = Assignment { target: Expression::Name("r2"), value, is_transfer: true };
            self.program.data.always.push((None, vec![Action::Data(transfer)]));
        }
        for (name, width) in [("i0", BYTE), ("i1", 3), ("i2", widths[0])] {
            self.declare(name, width, DataKind::Input);
        }
        for (name, width) in
            [("r0", BYTE), ("r1", BYTE), ("r2", widths[1]), ("r3", widths[2]), ("r4", widths[3])]
        {
            let has_port = self.chance(80) || (is_wide && name == "r2");
            self.declare(name, width, DataKind::Register { has_port });
            if !self.program.has_no_reset && self.chance(25) {
                self.program.data.no_reset.push(name);
            }
        }
        if self.chance(65) {
            let words = self.pick(&[2, 3, 4, 5, 8]);
            self.declare("ram", widths[4], DataKind::Memory(words));
            // Only ever loaded from the memory, as the read register of a block RAM is.
            let width = widths[4] + self.pick(&[0, 0, 2]);
            self.declare("word", width, DataKind::Register { has_port: true });
        }
        for names in [["w0", "t0", "o0"], ["w1", "t1", "o1"]] {
            self.program.data.first_late = self.program.data.signals.len();
            self.combinational(names);
        }
        self.declare("o2", widths[5].max(2), DataKind::Output);
        for name in PROBES {
            self.declare(name, PROBE_WIDTH, DataKind::Output);
        }
        for name in ["o0", "o1", "o2"] {
            let [is_held, is_registered] = [30, 30].map(|percent| self.chance(percent));
            self.program.held.extend(Some(name).filter(|_| is_held));
            self.program.registered.extend(Some(name).filter(|_| is_registered));
        }
    }

    /// A wire of each kind and an output. One bit that follows an input is a Mealy output, which
    /// a structure with stalls refuses.
    fn combinational(&mut self, [alias, wire, output]: [Name; 3]) {
        let (scope, least) = (Scope::default(), 1 + usize::from(self.program.may_stall));
        let definition = self.expression(&scope, self.sight_of(alias), 2);
        self.declare(alias, definition.width(&self.program), DataKind::Alias(definition));
        let widths = [(); 2].map(|()| self.pick(&WIDTHS).max(least));
        let default = self.stored(&scope, self.sight_of(wire), widths[0]);
        self.declare(wire, widths[0], DataKind::Wire(default));
        self.declare(output, widths[1], DataKind::Output);
    }

    /// What the value of a signal may read. One that is not declared yet comes next.
    fn sight_of(&self, name: Name) -> Sight {
        let signals = &self.program.data.signals;
        let at = signals.iter().position(|it| it.name == name).unwrap_or(signals.len());
        match name {
            _ if self.program.registered.contains(&name) => self.full_sight(),
            "w0" | "t0" | "o0" => Sight::Early(at),
            _ => Sight::Late(at),
        }
    }

    fn full_sight(&self) -> Sight {
        Sight::Late(self.program.data.signals.len())
    }

    pub fn sight_of_guards(&self) -> Sight {
        Sight::Early(self.program.data.first_late)
    }

    fn part_of(&mut self, name: Name, scope: &Scope) -> Expression {
        let (whole, width, sight) =
            (Expression::Name(name), self.program.width_of(name), self.full_sight());
        match (whole.memory(&self.program), self.rng.u8(..10)) {
            (Some((_, words)), _) => self.indexed(whole, words, scope, sight),
            (None, 0) if width > 1 => self.indexed(whole, width, scope, sight),
            (None, 1..4) if width > 1 => {
                let low = self.below(width);
                slice(whole, 1 + self.below(width - low), low)
            }
            _ => whole,
        }
    }

    /// Transfers to these registers, some of which share one through a join.
    pub fn transfers(&mut self, mut names: Vec<Name>, scope: &Scope) -> Vec<Action> {
        let mut transfers = Vec::new();
        while let Some(name) = names.pop() {
            let mut target = self.part_of(name, scope);
            if let Some(other) = names.pop_if(|_| name != "ram" && self.chance(20)) {
                target = Expression::Join(vec![target, self.part_of(other, scope)]);
            }
            let value = self.stored(scope, self.full_sight(), target.width(&self.program));
            transfers.push(Action::Data(Assignment { target, value, is_transfer: true }));
        }
        transfers
    }

    fn load(&mut self, scope: &Scope, percent: u32) -> Option<Action> {
        if self.program.data.find("ram").is_none() || !self.chance(percent) {
            return None;
        }
        let (target, value) = (Expression::Name("word"), self.part_of("ram", scope));
        Some(Action::Data(Assignment { target, value, is_transfer: true }))
    }

    fn setting(&mut self, name: Name, scope: &Scope) -> Action {
        let value = self.stored(scope, self.sight_of(name), self.program.width_of(name));
        Action::Data(Assignment { target: Expression::Name(name), value, is_transfer: false })
    }

    fn some_registers(&mut self, names: &[Name], percent: u32) -> Vec<Name> {
        let memory = self.program.data.find("ram").map(|it| it.name);
        self.some(&[names, memory.as_slice()].concat(), percent)
    }

    /// Nothing is written twice: `register` stands for `r0` or `r1`, and the group holds `r4`.
    pub fn data_actions(&mut self, scope: &Scope, is_way_out: bool) -> Vec<Action> {
        let mut names = self.some_registers(&["r2", "r3", "r4"], 22);
        let bytes = if self.uses(scope, "register") {
            vec!["register"]
        } else {
            self.some(&["r0", "r1"], 22)
        };
        names.splice(..0, bytes);
        let has_group = !names.contains(&"r4") && self.chance(10);
        let mut actions = self.transfers(names, scope);
        if has_group {
            actions.push(Action::Set(Set("moves", None)));
        }
        actions.extend(self.load(scope, 10));
        let driven = ["t1", "o1", "o2", "t0", "o0"];
        for name in self.some(&driven[..if is_way_out { 3 } else { 5 }], 20) {
            actions.push(self.setting(name, scope));
        }
        actions
    }

    pub fn always_lines(&mut self) {
        let scope = Scope::default();
        // An output is a register only if something writes it.
        let mut lists: Vec<Vec<Name>> =
            self.program.data.no_reset.iter().map(|&it| vec![it]).collect();
        for _ in 0..self.rng.u8(..4) {
            lists.push(self.some_registers(&["r0", "r1", "r2", "r3", "r4"], 25));
        }
        for name in PROBES {
            let value = self.narrow(&scope, self.full_sight(), PROBE_WIDTH, 3);
            let probe = Assignment { target: Expression::Name(name), value, is_transfer: false };
            self.program.data.always.push((None, vec![Action::Data(probe)]));
        }
        if let Some(load) = self.load(&scope, 40) {
            let guard = self.chance(60).then(|| self.test(&scope, self.full_sight(), 0));
            self.program.data.always.push((guard, vec![load]));
            if !self.program.has_no_reset && self.chance(50) {
                self.program.data.no_reset.push("word");
            }
        }
        for names in lists {
            let (mut actions, mut sight) = (self.transfers(names, &scope), self.full_sight());
            for name in self.some(&["t0", "o0", "t1", "o1", "o2"], 20) {
                actions.push(self.setting(name, &scope));
                sight = sight.min(self.sight_of(name));
            }
            for name in self.some(&["s", "g"], 8) {
                actions.push(Action::Set(self.set(name, &scope)));
                sight = sight.min(self.sight_of_guards());
            }
            let guard = self.chance(75).then(|| self.test(&scope, sight, 1));
            if !actions.is_empty() {
                self.program.data.always.push((guard, actions));
            }
        }
    }
}
