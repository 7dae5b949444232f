//! A program's data path, and what the assignments of one cycle do to it.

use num_bigint::BigInt;

use crate::expression::{Expression, position, to_digits};
use crate::program::{Action, Levels, Met, Name, Program};

pub enum DataKind {
    Input,
    Register {
        has_port: bool,
    },
    /// With its number of words.
    Memory(usize),
    /// A `wire` with no width.
    Alias(Expression),
    /// A `wire` with a width, and its default.
    Wire(Expression),
    /// An output that is set with `=`.
    Output,
}

pub struct DataSignal {
    pub name: Name,
    pub width: usize,
    pub is_signed: bool,
    pub kind: DataKind,
    pub default: u64,
}

/// `target = value` or `target := value`.
#[derive(Clone)]
pub struct Assignment {
    pub target: Expression,
    pub value: Expression,
    pub is_transfer: bool,
}

#[derive(Default)]
pub struct DataPath {
    /// Within a cycle, each depends only on those before it.
    pub signals: Vec<DataSignal>,
    /// The signals before this one are set by no way out, so a way out may test them.
    pub first_late: usize,
    pub no_reset: Vec<Name>,
    pub always: Vec<(Option<Expression>, Vec<Action>)>,
}

impl DataPath {
    pub fn find(&self, name: &str) -> Option<&DataSignal> {
        self.signals.iter().find(|it| it.name == name)
    }

    /// What is stored at power-up. A memory is its words in a row, from the first.
    pub fn initial(&self) -> Levels {
        let digits = |signal: &DataSignal| match signal.kind {
            DataKind::Memory(words) => "0".repeat(words * signal.width),
            _ => to_digits(&signal.default.into(), signal.width),
        };
        let stored = self.signals.iter().filter(|it| !matches!(it.kind, DataKind::Input));
        stored.map(|signal| (signal.name, digits(signal))).collect()
    }

    pub fn survives_reset(&self, name: Name) -> bool {
        self.no_reset.contains(&name)
            || self.find(name).is_some_and(|it| matches!(it.kind, DataKind::Memory(_)))
    }
}

/// One cycle of the data path.
pub struct DataCycle<'a> {
    pub program: &'a Program,
    pub met: &'a Met,
    /// Every signal as it was in the cycle before, and the registers as they are.
    pub last: &'a Levels,
}

impl DataCycle<'_> {
    /// In the order of their writes: the `always` lines, and then those of the vertex and its way
    /// out. Only the guards of the lines that are `wanted` are read.
    fn acting<'b>(
        &'b self,
        chosen: &'b [Assignment],
        seen: &Levels,
        wanted: impl Fn(&Assignment) -> bool,
    ) -> Vec<&'b Assignment> {
        let mut acting = Vec::new();
        for (guard, actions) in &self.program.data.always {
            for action in actions {
                if let Action::Data(assignment) = action
                    && wanted(assignment)
                    && guard.as_ref().is_none_or(|it| it.holds(self.program, seen))
                {
                    self.meet("always", true);
                    acting.push(assignment);
                }
            }
        }
        acting.extend(chosen.iter().filter(|it| wanted(it)));
        acting
    }

    fn meet(&self, form: &'static str, when: bool) {
        if when {
            self.met.borrow_mut().insert(form);
        }
    }

    /// The value of a wire or an output in this cycle, before any register; `None` for the rest.
    fn driven(&self, signal: &DataSignal, chosen: &[Assignment], seen: &Levels) -> Option<String> {
        let digits = |it: &Expression| to_digits(&it.value(self.program, seen), signal.width);
        let sets = |it: &Assignment| {
            !it.is_transfer && matches!(it.target, Expression::Name(name) if name == signal.name)
        };
        let setters = self.acting(chosen, seen, sets);
        self.meet("a value set twice", setters.len() > 1);
        Some(match (setters.last(), &signal.kind) {
            (Some(last), _) => digits(&last.value),
            (None, DataKind::Wire(default)) => digits(default),
            (None, DataKind::Output) if self.program.held.contains(&signal.name) => {
                self.meet("held value", self.last[signal.name].contains('1'));
                self.last[signal.name].clone()
            }
            (None, DataKind::Output) => to_digits(&signal.default.into(), signal.width),
            (None, _) => return None,
        })
    }

    /// Makes these signals show their values of this cycle. A `registered` one shows its last.
    pub fn settle(&self, signals: &[DataSignal], chosen: &[Assignment], seen: &mut Levels) {
        for signal in signals.iter().filter(|it| !self.program.registered.contains(&it.name)) {
            if let Some(digits) = self.driven(signal, chosen, seen) {
                seen.insert(signal.name, digits);
            }
        }
    }

    /// What is stored after the edge, once all signals have settled.
    pub fn clock(&self, chosen: &[Assignment], seen: &Levels) -> Levels {
        let mut next = Levels::new();
        for signal in
            self.program.data.signals.iter().filter(|it| !matches!(it.kind, DataKind::Input))
        {
            let digits = self.driven(signal, chosen, seen);
            next.insert(signal.name, digits.unwrap_or_else(|| seen[signal.name].clone()));
        }
        for Assignment { target, value, .. } in self.acting(chosen, seen, |it| it.is_transfer) {
            let value = value.value(self.program, seen);
            self.meet("negative value", value < BigInt::ZERO);
            self.store(target, &value, seen, &mut next);
        }
        next
    }

    fn store(&self, target: &Expression, value: &BigInt, seen: &Levels, next: &mut Levels) {
        let (program, width) = (self.program, target.width(self.program));
        // How many digits of the signal stand before those that are written.
        let (form, whole, before) = match target {
            Expression::Join(parts) => {
                self.meet("join as a target", true);
                let mut below = width;
                for part in parts {
                    below -= part.width(program);
                    self.store(part, &(value >> below), seen, next);
                }
                return;
            }
            Expression::Slice(whole, high, _) => {
                ("part", &**whole, Some(whole.width(program) - 1 - high))
            }
            Expression::Index(both) => {
                let (index, bits) = (both[1].value(program, seen), both[0].width(program));
                match both[0].memory(program) {
                    Some((_, words)) => {
                        ("word", &both[0], position(&index, words).map(|at| at * width))
                    }
                    None => ("bit", &both[0], position(&index, bits).map(|at| bits - 1 - at)),
                }
            }
            _ => ("transfer", target, Some(0)),
        };
        let Expression::Name(name) = whole else { panic!("{target} is no target") };
        let Some(before) = before else { return self.meet("write out of range", true) };
        let (digits, place) = (next.get_mut(name).unwrap(), before..before + width);
        self.meet(form, true);
        self.meet(
            "transfer past 64 bits",
            width > 64
                && to_digits(value, width)[..width - 64] != digits[before..before + width - 64],
        );
        self.meet("last write wins", digits[place.clone()] != seen[name][place.clone()]);
        digits.replace_range(place, &to_digits(value, width));
    }
}
