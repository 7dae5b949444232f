//! Seeded programs that mix every form.

use fastrand::Rng;

use crate::expression::Expression;
use crate::generate_expression::STORED;
use crate::program::{
    Action, Arm, BYTE, CONDITIONS, Definition, Guard, Kind, Name, OUTPUTS, Program, Set, Stay,
    Term, Vertex,
};

/// Every body draws on the same few, so that inner labels often hide outer ones.
const LABELS: [Name; 10] = ["v0", "v1", "v2", "v3", "v4", "v5", "v6", "v7", "v8", "v9"];
/// One for each kind of argument.
const PARAMETERS: [Name; 8] =
    ["count", "output", "condition", "value", "bundle", "way", "operand", "register"];

/// What may be named at some place.
#[derive(Clone, Default)]
pub struct Scope {
    targets: Vec<Name>,
    parameters: Vec<Name>,
    /// The target that leaves the innermost body at its end.
    exit: Option<Name>,
    depth: u32,
}

pub struct Generator {
    pub rng: Rng,
    pub program: Program,
    /// The registered outputs that guards may read.
    pub tested: Vec<(Name, usize)>,
    /// A draw that recurs, so that some programs are mostly calls, loops or conditionals.
    favourite: u8,
}

pub fn program(seed: u64, has_data: bool) -> Program {
    let program = Program { may_stall: seed.is_multiple_of(3), ..Program::default() };
    let mut it = Generator {
        rng: Rng::with_seed(seed),
        program,
        tested: Vec::new(),
        favourite: (seed % 11) as u8,
    };
    it.ports();
    if has_data {
        it.program.has_no_reset = !it.program.async_reset && it.chance(20);
        it.program.active_low.retain(|&pin| pin != "rst" || !it.program.has_no_reset);
        it.data_signals(seed % 6 == 1);
    }
    let none = Scope::default();
    for name in ["N", "M"] {
        let term = it.arithmetic(&none);
        it.program.constants.push((name, term));
    }
    let (inner, outer) = (it.set("f", &none), it.set("q", &none));
    let outer = vec![Action::Set(outer), Action::Set(Set("inner", None))];
    it.program.groups = vec![("inner", vec![Action::Set(inner)]), ("outer", outer)];
    if has_data {
        let moves = it.transfers(vec!["r4"], &none);
        it.program.groups.push(("moves", moves));
        it.always_lines();
    }

    let labels = it.labels(3..9);
    let top = Scope { targets: named(&labels), ..none };
    for name in ["m0", "m1", "m2", "m3"].into_iter().take(it.rng.u32(1..5) as usize) {
        let is_routine = it.chance(45);
        let kinds = &PARAMETERS[..if has_data { 8 } else { 6 }];
        let parameters = it.some(kinds, if is_routine { 0 } else { 55 });
        let scope = Scope { parameters: parameters.clone(), ..top.clone() };
        let body = it.inner_body(&scope, "return");
        it.program.definitions.push(Definition { name, is_routine, parameters, body });
    }
    it.program.body = it.body(&labels, &top);
    while !it.program.may_stall && it.program.whenever.len() < 3 && it.chance(45) {
        let rare = Guard::And(Box::new([Guard::Equals("op", Term::Number(3)), Guard::Signal("c")]));
        let guard = Some(Guard::And(Box::new([rare, it.guard(&top, 0)])));
        let arm = Arm { guard, sets: it.actions(&top, true), target: it.pick(&top.targets) };
        it.program.whenever.push(arm);
    }
    if has_data && seed % 6 == 4 {
        it.interrupted_counts(&top);
    }
    it.program
}

fn named(labels: &[Name]) -> Vec<Name> {
    labels.iter().copied().filter(|&it| it != "_").collect()
}

fn binary(left: Term, operator: &'static str, right: u64) -> Term {
    Term::Binary(Box::new(left), operator, right)
}

impl Generator {
    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.u32(..items.len() as u32) as usize]
    }

    pub fn some<T: Copy>(&mut self, items: &[T], percent: u32) -> Vec<T> {
        items.iter().copied().filter(|_| self.chance(percent)).collect()
    }

    pub fn uses(&mut self, scope: &Scope, parameter: Name) -> bool {
        scope.parameters.contains(&parameter) && self.chance(60)
    }

    fn ports(&mut self) {
        [
            self.program.falling,
            self.program.async_reset,
            self.program.enable,
            self.program.autostart,
        ] = [30, 45, 50, 50].map(|percent| self.chance(percent));
        let outputs = OUTPUTS.map(|it| it.0);
        let enable = if self.program.enable { &["rst", "ce"][..] } else { &["rst"] };
        let pins = [enable, &CONDITIONS.map(|it| it.0), &outputs].concat();
        self.program.active_low = self.some(&pins, 30);
        self.program.held = self.some(&outputs, 30);
        let registered = self.some(&OUTPUTS, 35);
        self.program.registered = registered.iter().map(|it| it.0).collect();
        self.tested = self.some(&registered, if self.program.may_stall { 0 } else { 60 });
        for (name, width) in self.some(&OUTPUTS, 45) {
            let value = self.constant(name, width);
            self.program.defaults.push(Set(name, Some(value)));
        }
    }

    fn arithmetic(&mut self, scope: &Scope) -> Term {
        let mut names: Vec<Name> = self.program.constants.iter().map(|it| it.0).collect();
        if self.uses(scope, "count") {
            names = vec!["count"];
        }
        let mut term = if names.is_empty() {
            Term::Number(self.rng.u64(..9))
        } else {
            Term::Name(self.pick(&names))
        };
        for _ in 0..self.rng.u8(..3) {
            let right = self.rng.u64(1..4);
            term = match self.pick(&["+", "-", "*", "/", "%", "<<", ">>", "clog2"]) {
                "-" => binary(binary(term, "+", 3), "-", right),
                "clog2" => Term::Clog2(Box::new(binary(term, "+", 1))),
                operator => binary(term, operator, right),
            };
        }
        term
    }

    fn count(&mut self, scope: &Scope, usual: &[u64]) -> Term {
        if self.uses(scope, "count") {
            Term::Name("count")
        } else if self.chance(25) {
            binary(self.arithmetic(scope), "%", 5)
        } else {
            Term::Number(self.pick(usual))
        }
    }

    fn pattern(&mut self, width: usize) -> Term {
        Term::Pattern((0..width).map(|_| self.pick(&['0', '1', '*'])).collect())
    }

    /// A value of an output that is known before the unit runs.
    fn constant(&mut self, name: Name, width: usize) -> Term {
        let matters = self.program.held.contains(&name) || self.tested.contains(&(name, width));
        match self.rng.u8(..10) {
            0 if !matters => Term::Pattern("*".into()),
            1 if !matters => self.pattern(width),
            2 | 3 if name == "g" => Term::Name(self.pick(&["low", "high"])),
            _ => Term::Number(self.rng.u64(..1 << width)),
        }
    }

    fn condition(&mut self, scope: &Scope) -> Name {
        if self.uses(scope, "condition") { "condition" } else { self.pick(&["a", "b", "c"]) }
    }

    pub fn set(&mut self, name: Name, scope: &Scope) -> Set {
        let width = OUTPUTS.iter().find(|it| it.0 == name).map_or(1, |it| it.1);
        let follows = width == 1 && !self.program.may_stall;
        let value = match self.rng.u8(..10) {
            _ if name == "g" && self.uses(scope, "value") => Term::Name("value"),
            0 if follows => Term::Name(self.condition(scope)),
            1 if follows => Term::Not(self.condition(scope)),
            2 => binary(self.arithmetic(scope), "%", 1 << width),
            3..7 if width == 1 => return Set(name, None),
            _ if name == "output" => Term::Number(self.rng.u64(..2)),
            _ => self.constant(name, width),
        };
        Set(name, Some(value))
    }

    /// No output is set twice: `output` stands for `p` or `r`, and groups hold `q` and `f`.
    fn sets(&mut self, scope: &Scope) -> Vec<Set> {
        let mut names = self.some(&["s", "g"], 45);
        names.extend(if self.uses(scope, "output") {
            vec!["output"]
        } else {
            self.some(&["p", "r"], 35)
        });
        let group = if self.uses(scope, "bundle") {
            Some("bundle")
        } else {
            self.some(&["inner", "outer"], 8).pop()
        };
        if group.is_none() {
            names.extend(self.some(&["q", "f"], 35));
        }
        let sets = names.into_iter().map(|name| self.set(name, scope));
        sets.chain(group.map(|name| Set(name, None))).collect()
    }

    fn actions(&mut self, scope: &Scope, is_way_out: bool) -> Vec<Action> {
        let mut actions: Vec<_> = self.sets(scope).into_iter().map(Action::Set).collect();
        if self.has_data() {
            // Fewer of the others keep the source readable.
            actions.retain(|_| self.chance(40));
            actions.extend(self.data_actions(scope, is_way_out));
        }
        actions
    }

    fn operator(&mut self, scope: &Scope, stay: impl FnOnce(&mut Self) -> Stay) -> Kind {
        let (actions, mut stay) = (self.actions(scope, false), stay(self));
        let has_ways_out =
            self.has_data() && !self.program.may_stall && !matches!(stay, Stay::Once);
        if has_ways_out && self.chance(30) {
            stay = Stay::ForValue(self.narrow(scope, self.sight_of_guards(), 3, 1));
        }
        let then =
            if has_ways_out && self.chance(50) { self.actions(scope, true) } else { Vec::new() };
        Kind::Operator(actions, stay, then)
    }

    /// Begins the program with a count of each kind, which a `whenever` often starts again. Chance
    /// alone seldom brings the two together.
    fn interrupted_counts(&mut self, scope: &Scope) {
        let counts =
            [("_", Stay::ForValue(Expression::Name("i1"))), ("counts", Stay::For(Term::Number(4)))];
        for (label, stay) in counts {
            let kind = Kind::Operator(self.actions(scope, false), stay, self.actions(scope, true));
            self.program.body.insert(0, Vertex { label, kind, arrow: None });
        }
        let both = |left, right| Guard::And(Box::new([left, right]));
        let two_bits = both(Guard::Signal("a"), Guard::Signal("b"));
        let guard = Some(both(Guard::Equals("op", Term::Number(2)), two_bits));
        let arm = Arm { guard, sets: self.actions(scope, true), target: "counts" };
        self.program.whenever.push(arm);
    }

    fn guard(&mut self, scope: &Scope, depth: u32) -> Guard {
        if depth > 0 && self.chance(35) {
            let both = Box::new([self.guard(scope, depth - 1), self.guard(scope, depth - 1)]);
            return if self.rng.bool() { Guard::And(both) } else { Guard::Or(both) };
        }
        if self.chance(25) {
            return Guard::Not(Box::new(self.guard(scope, depth)));
        }
        if self.has_data() && self.chance(45) {
            return Guard::Data(self.test(scope, self.sight_of_guards(), 1));
        }
        let (name, width) = match self.rng.u8(..10) {
            0..3 if !self.tested.is_empty() => self.pick(&self.tested.clone()),
            3..5 => ("op", 2),
            _ => (self.condition(scope), 1),
        };
        match self.rng.u8(..4) {
            _ if width == 1 => Guard::Signal(name),
            0 => Guard::Bit(name, self.rng.u32(..width as u32) as usize),
            1 => Guard::Equals(name, self.pattern(width)),
            2 if name != "f" => Guard::Equals(name, Term::Name(self.pick(&["low", "high"]))),
            _ => Guard::Equals(name, Term::Number(self.rng.u64(..1 << width))),
        }
    }

    fn target(&mut self, scope: &Scope) -> Name {
        let exits: Vec<Name> =
            scope.targets.iter().copied().filter(|it| !LABELS.contains(it)).collect();
        match self.rng.u8(..40) {
            _ if self.uses(scope, "way") => "way",
            0..4 => "end",
            4..26 if !exits.is_empty() => self.pick(&exits),
            _ => self.pick(&scope.targets),
        }
    }

    fn choice(&mut self, scope: &Scope, next: Option<Name>) -> Kind {
        let keyword = self.pick(&["if", "branch", "priority"]);
        let (first, second) = (self.guard(scope, 2), self.guard(scope, 1));
        let not = |guard: &Guard| Guard::Not(Box::new(guard.clone()));
        let and = |other| Some(Guard::And(Box::new([first.clone(), other])));
        let guards = match keyword {
            "if" => vec![Some(first), None],
            "branch" => vec![and(not(&second)), and(second), self.rng.bool().then(|| not(&first))],
            _ => vec![Some(first), Some(second), None],
        };
        let has_sets = keyword != "if" && !self.program.may_stall;
        let mut arms: Vec<Arm> = Vec::new();
        for guard in guards {
            let sets =
                if has_sets && self.chance(60) { self.actions(scope, true) } else { Vec::new() };
            arms.push(Arm { guard, sets, target: self.target(scope) });
        }
        // After `never`, nothing could be said of a memory, which no reset mends.
        if keyword == "branch" && has_sets && !self.has_data() && self.chance(25) {
            (arms[0].target, arms[0].sets) = ("never", Vec::new());
        }
        if let Some(next) = next {
            arms.last_mut().unwrap().target = next;
        }
        Kind::Choice(keyword, arms)
    }

    /// Only of an earlier definition, so nothing recurses.
    fn call(&mut self, scope: &Scope) -> Kind {
        let index = self.rng.u32(..self.program.definitions.len() as u32) as usize;
        let Definition { name, ref parameters, .. } = self.program.definitions[index];
        let arguments = parameters.clone().into_iter().map(|parameter| match parameter {
            "count" => self.count(scope, &[0, 1, 2, 3, 4]),
            _ if self.uses(scope, parameter) => Term::Name(parameter),
            "output" => Term::Name(self.pick(&["p", "r"])),
            "condition" => Term::Name(self.condition(scope)),
            "value" if self.rng.bool() => Term::Name(self.pick(&["low", "high"])),
            "value" => binary(self.arithmetic(scope), "%", 8),
            "bundle" => Term::Name(self.pick(&["inner", "outer"])),
            "operand" if self.rng.bool() => Term::Name(self.pick(&["i0", "r0", "r1"])),
            "operand" => Term::Data(self.exactly(scope, STORED, BYTE, 1)),
            "register" => Term::Name(self.pick(&["r0", "r1"])),
            _ => Term::Name(self.target(scope)),
        });
        Kind::Call(name, arguments.collect())
    }

    fn labels(&mut self, lengths: std::ops::Range<u32>) -> Vec<Name> {
        let (first, length) = (self.rng.u32(..10) as usize, self.rng.u32(lengths) as usize);
        let label = |at| if at > 0 && self.chance(15) { "_" } else { LABELS[(first + at) % 10] };
        (0..length).map(label).collect()
    }

    fn inner_body(&mut self, outer: &Scope, exit: Name) -> Vec<Vertex> {
        let labels = self.labels(1..5);
        let targets = [&outer.targets[..], &named(&labels), &[exit]].concat();
        self.body(
            &labels,
            &Scope { targets, exit: Some(exit), depth: outer.depth + 1, ..outer.clone() },
        )
    }

    fn body(&mut self, labels: &[Name], scope: &Scope) -> Vec<Vertex> {
        let mut body = Vec::new();
        for (at, &label) in labels.iter().enumerate() {
            let next = labels.get(at + 1).copied().or(scope.exit);
            let draw = if self.chance(25) { self.favourite } else { self.rng.u8(..20) };
            let kind = match draw {
                0..4 => self.choice(scope, next.filter(|&it| it != "_")),
                4..7 if scope.depth < 3 => {
                    let count = self.count(scope, &[0, 1, 2, 2, 2, 3, 3, 4, 5, 8]);
                    Kind::Repeat(count, self.inner_body(scope, "continue"))
                }
                7..11 if !self.program.definitions.is_empty() => self.call(scope),
                11..13 => self.operator(scope, |it| Stay::Until(it.guard(scope, 1))),
                13..16 => {
                    let count = self.count(scope, &[0, 1, 2, 2, 3, 3, 4, 5, 8, 9, 17]);
                    self.operator(scope, |_| Stay::For(count))
                }
                _ => self.operator(scope, |_| Stay::Once),
            };
            let has_arrow = !matches!(kind, Kind::Choice(..)) && (next.is_none() || self.chance(7));
            body.push(Vertex { label, kind, arrow: has_arrow.then(|| self.target(scope)) });
        }
        body
    }
}
