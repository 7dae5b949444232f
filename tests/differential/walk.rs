//! What a program means, from docs/language.md alone: a stack of places in its own text.
//!
//! Nothing is copied or lowered. A parameter is looked up in its call each time it is met.

use crate::data::Assignment;
use crate::expression::Expression;
use crate::program::{
    Action, Arm, Guard, Kind, Levels, Met, Name, OUTPUTS, Program, Set, Stay, Term, VALUES, Vertex,
};

/// What a vertex and its way out do in one cycle.
#[derive(Default)]
pub struct Effects {
    /// The outputs of the control unit that are set.
    pub set: Levels,
    /// In the order of their writes, and with no parameter left in them.
    pub data: Vec<Assignment>,
}

/// More steps than any program takes within one cycle.
const PATIENCE: u32 = 100_000;

#[derive(Clone)]
struct Frame<'a> {
    body: &'a [Vertex],
    at: usize,
    passes_left: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// An operator vertex, with the cycles that it still lasts after this one.
    Operator(u64),
    /// The empty cycle before a conditional: `<start>` or `<wait>`.
    Before,
    /// The empty cycle `<end>`.
    Ending,
    Idle,
    /// After `never`.
    Lost,
}

#[derive(Clone)]
pub struct Walk<'a> {
    program: &'a Program,
    met: &'a Met,
    stack: Vec<Frame<'a>>,
    pub place: Place,
    /// The cycles that a vertex with a computed count has lasted before this one.
    lasted: u64,
}

pub fn digits(number: u64, width: usize) -> String {
    format!("{number:0width$b}")
}

impl<'a> Walk<'a> {
    pub fn idle(program: &'a Program, met: &'a Met) -> Self {
        let stack = vec![Frame { body: &program.body, at: 0, passes_left: 0 }];
        Walk { program, met, stack, place: Place::Idle, lasted: 0 }
    }

    pub fn started(program: &'a Program, met: &'a Met) -> Self {
        let mut walk = Walk::idle(program, met);
        walk.place = walk.settle();
        walk
    }

    pub fn meet(&self, form: &'static str, when: bool) {
        if when {
            self.met.borrow_mut().insert(form);
        }
    }

    fn top(&self) -> usize {
        self.stack.len() - 1
    }

    fn vertex(&self, level: usize) -> &'a Vertex {
        &self.stack[level].body[self.stack[level].at]
    }

    /// The level of the innermost call around `level`, and its parameters with their arguments.
    fn call_around(&self, level: usize) -> Option<(usize, &'a [Name], &'a [Term])> {
        (0..level).rev().find_map(|level| {
            let Kind::Call(name, arguments) = &self.vertex(level).kind else { return None };
            let definition = self.program.definitions.iter().find(|it| it.name == *name)?;
            Some((level, &definition.parameters[..], &arguments[..]))
        })
    }

    /// Follows parameters back to an argument, and to the level at which that is written.
    fn resolve(&self, term: &Term, level: usize) -> (Term, usize) {
        if let Term::Name(name) = term
            && let Some((caller, parameters, arguments)) = self.call_around(level)
            && let Some(index) = parameters.iter().position(|it| it == name)
        {
            self.meet(name, true);
            return self.resolve(&arguments[index], caller);
        }
        (term.clone(), level)
    }

    fn name(&self, name: Name, level: usize) -> (Name, usize) {
        let (Term::Name(name), level) = self.resolve(&Term::Name(name), level) else {
            panic!("{name}")
        };
        (name, level)
    }

    /// The expression with its arguments in place of parameters.
    fn closed(&self, expression: &Expression, level: usize) -> Expression {
        expression.map_names(&|name| match self.resolve(&Term::Name(name), level) {
            (Term::Name(name), _) => Expression::Name(name),
            (Term::Data(argument), level) => self.closed(&argument, level),
            (term, _) => panic!("{term} is no value"),
        })
    }

    fn number(&self, term: &Term, level: usize) -> u64 {
        match self.resolve(term, level) {
            (Term::Number(number), _) => number,
            (Term::Name(name), _) => {
                self.meet("const", true);
                self.number(&self.program.constants.iter().find(|it| it.0 == name).unwrap().1, 0)
            }
            (Term::Clog2(inner), level) => {
                self.number(&inner, level).next_power_of_two().ilog2().into()
            }
            (Term::Binary(left, operator, right), level) => {
                let left = self.number(&left, level);
                match operator {
                    "+" => left + right,
                    "-" => left - right,
                    "*" => left * right,
                    "/" => left / right,
                    "%" => left % right,
                    "<<" => left << right,
                    _ => left >> right,
                }
            }
            (term, _) => panic!("{term} is no number"),
        }
    }

    fn value(&self, of: Name, width: usize, term: &Term, level: usize, seen: &Levels) -> String {
        match self.resolve(term, level) {
            (Term::Pattern(digits), _) => format!("{digits:*>width$}"),
            (Term::Not(name), level) => {
                self.meet("follows the opposite", true);
                digits((seen[self.name(name, level).0] == "0").into(), 1)
            }
            (Term::Name(name), _) if seen.contains_key(name) => {
                self.meet("follows", true);
                seen[name].clone()
            }
            (Term::Name(name), _)
                if let Some(it) = VALUES.iter().find(|it| (it.0, it.1) == (of, name)) =>
            {
                digits(it.2, width)
            }
            (term, level) => digits(self.number(&term, level), width),
        }
    }

    fn holds(&self, guard: &Guard, level: usize, seen: &Levels) -> bool {
        let read = |name| {
            self.meet("tested output", self.program.registered.contains(&name));
            &seen[self.name(name, level).0]
        };
        match guard {
            Guard::Signal(name) => read(name) == "1",
            Guard::Bit(name, bit) => read(name).chars().nth_back(*bit) == Some('1'),
            Guard::Equals(name, term) => {
                let wanted = self.value(name, read(name).len(), term, level, seen);
                wanted
                    .chars()
                    .zip(read(name).chars())
                    .all(|(wanted, it)| wanted == '*' || wanted == it)
            }
            Guard::Data(test) => {
                self.meet("test of data", true);
                self.closed(test, level).holds(self.program, seen)
            }
            Guard::Not(inner) => !self.holds(inner, level, seen),
            Guard::And(both) => both.iter().all(|it| self.holds(it, level, seen)),
            Guard::Or(both) => both.iter().any(|it| self.holds(it, level, seen)),
        }
    }

    fn apply(&self, actions: &[Action], level: usize, seen: &Levels, effects: &mut Effects) {
        for action in actions {
            match action {
                Action::Set(set) => self.apply_set(set, level, seen, effects),
                Action::Data(Assignment { target, value, is_transfer }) => {
                    let [target, value] = [target, value].map(|it| self.closed(it, level));
                    effects.data.push(Assignment { target, value, is_transfer: *is_transfer });
                }
            }
        }
    }

    pub fn apply_set(
        &self,
        Set(name, term): &Set,
        level: usize,
        seen: &Levels,
        effects: &mut Effects,
    ) {
        let name = self.name(name, level).0;
        if let Some((_, members)) = self.program.groups.iter().find(|it| it.0 == name) {
            self.meet("group", true);
            return self.apply(members, 0, seen, effects);
        }
        let width = OUTPUTS.iter().find(|it| it.0 == name).unwrap().1;
        let value = term.as_ref().map_or("1".into(), |it| self.value(name, width, it, level, seen));
        self.meet("last setting wins", effects.set.get(name).is_some_and(|old| *old != value));
        effects.set.insert(name, value);
    }

    /// Moves to a target written at `level`. It gives the place if that is outside the text.
    fn jump(&mut self, target: Name, level: usize) -> Option<Place> {
        let (target, mut level) = self.name(target, level);
        let is_in_loop =
            |walk: &Self, level: usize| matches!(walk.vertex(level - 1).kind, Kind::Repeat(..));
        match target {
            "end" => {
                self.meet("end from a loop", self.is_looping());
                return Some(Place::Idle);
            }
            "never" => return Some(Place::Lost),
            "continue" | "return" => {
                self.meet(target, true);
                while is_in_loop(self, level) != (target == "continue") {
                    level -= 1;
                }
                self.stack.truncate(level + 1);
                self.stack[level].at = self.stack[level].body.len();
            }
            _ => loop {
                if let Some(at) = self.stack[level].body.iter().position(|it| it.label == target) {
                    self.meet("jump out", level < self.top());
                    self.meet(
                        "hidden label",
                        level > 0 && self.program.body.iter().any(|it| it.label == target),
                    );
                    self.stack.truncate(level + 1);
                    self.stack[level].at = at;
                    break;
                }
                // A definition stands at the top, whoever calls it.
                level = if is_in_loop(self, level) { level - 1 } else { 0 };
            },
        }
        None
    }

    /// Takes the arrow of the current vertex, or falls through.
    fn pass(&mut self) -> Option<Place> {
        let top = self.top();
        if let Some(target) = self.vertex(top).arrow {
            return self.jump(target, top);
        }
        self.stack[top].at += 1;
        None
    }

    /// Goes through all that takes no time and tests nothing.
    fn settle(&mut self) -> Place {
        self.lasted = 0;
        for _ in 0..PATIENCE {
            let top = self.top();
            let frame = &mut self.stack[top];
            let mut outside = None;
            if frame.at < frame.body.len() {
                match &self.vertex(top).kind {
                    Kind::Choice(..) => return Place::Before,
                    Kind::Operator(_, Stay::For(count), _) => {
                        let count = self.number(count, top);
                        self.meet(if count == 0 { "for 0" } else { "for" }, true);
                        if count > 0 {
                            return Place::Operator(count - 1);
                        }
                        outside = self.pass();
                    }
                    Kind::Operator(..) => return Place::Operator(0),
                    Kind::Repeat(count, body) => {
                        let count = self.number(count, top);
                        self.meet("repeat 0", count == 0);
                        self.meet("nested loops", count > 1 && self.is_looping());
                        match count.checked_sub(1) {
                            Some(passes_left) => {
                                self.stack.push(Frame { body, at: 0, passes_left })
                            }
                            None => outside = self.pass(),
                        }
                    }
                    Kind::Call(name, _) => {
                        let it =
                            self.program.definitions.iter().find(|it| it.name == *name).unwrap();
                        self.meet(if it.is_routine { "routine" } else { "macro" }, true);
                        self.meet("nested calls", self.call_around(top).is_some());
                        self.meet("routine in a loop", it.is_routine && self.is_looping());
                        self.stack.push(Frame { body: &it.body, at: 0, passes_left: 0 });
                    }
                }
            } else if frame.passes_left > 0 {
                (frame.at, frame.passes_left) = (0, frame.passes_left - 1);
            } else {
                self.stack.pop();
                outside = self.pass();
            }
            if let Some(place) = outside {
                return place;
            }
        }
        panic!("gsac took a loop that lasts no time")
    }

    fn is_looping(&self) -> bool {
        self.stack.iter().any(|it| it.passes_left > 0)
    }

    fn position(&self) -> Vec<(usize, u64)> {
        self.stack.iter().map(|it| (it.at, it.passes_left)).collect()
    }

    fn take(&mut self, arm: &Arm, level: usize, seen: &Levels, effects: &mut Effects) -> Place {
        self.meet("outputs on an arm", !arm.sets.is_empty());
        self.apply(&arm.sets, level, seen, effects);
        self.jump(arm.target, level).unwrap_or_else(|| self.settle())
    }

    /// Goes through conditionals to the next cycle.
    fn decide(
        &mut self,
        mut place: Place,
        mut has_tested: bool,
        seen: &Levels,
        effects: &mut Effects,
    ) -> Place {
        // Each place at which the latest conditional has been tested, with no other between.
        let (mut passes, mut steps) = (Vec::new(), 0);
        while place == Place::Before {
            let (top, vertex) = (self.top(), self.vertex(self.top()));
            passes.push(self.position());
            steps += 1;
            assert!(steps < PATIENCE, "gsac took a loop of conditionals");
            let Kind::Choice(keyword, arms) = &vertex.kind else { unreachable!() };
            let is_true =
                |arm: &&Arm| arm.guard.as_ref().is_none_or(|it| self.holds(it, top, seen));
            let arm = arms.iter().find(is_true).unwrap();
            self.meet(keyword, true);
            (place, has_tested) = (self.take(arm, top, seen, effects), true);
            if place != Place::Before || !std::ptr::eq(vertex, self.vertex(self.top())) {
                passes.clear();
            }
            // One that leads back to itself through a whole loop waits in the first pass.
            let round = passes.iter().skip_while(|&it| *it != self.position());
            if round.max() == Some(&self.position()) {
                self.meet("wait", true);
                return place;
            }
        }
        self.meet("never", place == Place::Lost);
        if place == Place::Idle && has_tested { Place::Ending } else { place }
    }

    /// What the vertex itself does.
    pub fn outputs(&self, seen: &Levels) -> Effects {
        let mut effects = Effects::default();
        if let Place::Operator(_) = self.place
            && let Kind::Operator(sets, ..) = &self.vertex(self.top()).kind
        {
            self.apply(sets, self.top(), seen, &mut effects);
        }
        effects
    }

    /// Ends a cycle, and adds what the way out sets.
    pub fn leave(&mut self, seen: &Levels, effects: &mut Effects) {
        let is_true = |arm: &&Arm| self.holds(arm.guard.as_ref().unwrap(), 0, seen);
        self.place = match (self.place, self.program.whenever.iter().find(is_true)) {
            (Place::Idle | Place::Lost, _) => return,
            (place, Some(arm)) => {
                self.meet("whenever in a count", matches!(place, Place::Operator(1..)));
                self.meet("whenever in a computed count", self.lasted > 0);
                self.meet("whenever in a loop", self.is_looping());
                let place = self.take(arm, 0, seen, effects);
                self.decide(place, false, seen, effects)
            }
            (Place::Ending, None) => Place::Idle,
            (Place::Before, None) => self.decide(Place::Before, false, seen, effects),
            (Place::Operator(left @ 1..), None) => Place::Operator(left - 1),
            (Place::Operator(0), None) => {
                let top = self.top();
                let Kind::Operator(_, stay, then) = &self.vertex(top).kind else { unreachable!() };
                let is_over = match stay {
                    Stay::Until(guard) => {
                        self.meet("until", true);
                        self.holds(guard, top, seen)
                    }
                    Stay::ForValue(count) => {
                        self.lasted += 1;
                        self.meet("computed count", self.lasted > 1);
                        self.closed(count, top).value(self.program, seen) <= self.lasted.into()
                    }
                    Stay::Once | Stay::For(_) => true,
                };
                if !is_over {
                    return;
                }
                self.meet("then", !then.is_empty());
                self.apply(then, top, seen, effects);
                let place = self.pass().unwrap_or_else(|| self.settle());
                self.decide(place, matches!(stay, Stay::Until(_)), seen, effects)
            }
        };
    }
}
