//! Turns the rows of each state, which may overlap and leave gaps, into cases that do not conflict.
//!
//! Rows that overlap must agree. Where one adds an output or a next state to another, the other's
//! cube is split with the sharp operation, and the shared part gets both effects. So `1- / y1` and
//! `-1 / y2` become `10 / y1`, `01 / y2` and `11 / y1, y2`.

use rustc_hash::FxHashSet;

use super::model::{Origin, StateRow, StateTable};
use crate::diagnostic::limits::GUARD_WORK;
use crate::diagnostic::{Diagnostic, Diagnostics, LineIndex, quoted};
use crate::import::findings::{assumption, malformed};
use crate::import::notation::Notation;
use crate::logic::{Budget, Cube, Exhausted, cover};

/// The steps charged for keeping a case, which bounds memory as well as time.
const CASE_COST: usize = 32;

/// What happens on an input.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Effect {
    pub next: Option<usize>,
    pub outputs: Cube,
}

impl Effect {
    /// `None` when the two disagree.
    fn and(&self, other: &Self) -> Option<Self> {
        let outputs = self.outputs.and(&other.outputs)?;
        Some(Self { next: self.next.or(other.next), outputs })
    }
}

/// The cases of one state. Two of them overlap only if they have the same effect.
pub struct Behaviour {
    pub cases: Vec<(Cube, Effect)>,
    /// Whether the cases cover every input.
    pub complete: bool,
}

impl Behaviour {
    /// What `key` gives on every input, if that is always the same. The state then needs no branch.
    pub fn unconditional<'a, T: PartialEq>(&'a self, key: impl Fn(&'a Effect) -> T) -> Option<T> {
        let mut keys = self.cases.iter().map(|(_, effect)| key(effect));
        keys.next().filter(|first| self.complete && keys.all(|other| other == *first))
    }
}

/// Without `keep_zeros`, an output that is 0 counts as unspecified, which leaves fewer cases.
pub fn behaviours(
    machine: &StateTable,
    keep_zeros: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Behaviour>> {
    let mut own = vec![Vec::new(); machine.states.len()];
    let mut common = Vec::new();
    for row in machine.rows.iter().filter(|row| row.next.is_some() || !row.outputs.is_empty()) {
        row.state.map_or(&mut common, |state| &mut own[state]).push(row);
    }
    let mut merger = Merger {
        machine,
        keep_zeros,
        lines: None,
        budget: Budget::new(GUARD_WORK.max),
        reported: FxHashSet::default(),
        diagnostics,
    };
    let mut behaviours = Vec::new();
    for (state, mut rows) in own.into_iter().enumerate() {
        rows.extend(&common);
        rows.sort_by_key(|row| row.span);
        let Ok(behaviour) = merger.behaviour(state, &rows) else {
            let span = rows.last().map(|row| row.span).unwrap_or_default();
            diagnostics.push(GUARD_WORK.exceeded("merging the rows of this machine", span));
            return None;
        };
        behaviours.push(behaviour);
    }
    (!diagnostics.has_errors()).then_some(behaviours)
}

struct Merger<'a> {
    machine: &'a StateTable<'a>,
    keep_zeros: bool,
    /// Made for the first finding.
    lines: Option<LineIndex>,
    budget: Budget,
    /// The offsets of rows already reported: once is enough for a row that clashes with many.
    reported: FxHashSet<(u32, bool)>,
    diagnostics: &'a mut Diagnostics,
}

impl Merger<'_> {
    fn behaviour(&mut self, state: usize, rows: &[&StateRow]) -> Result<Behaviour, Exhausted> {
        let size = |row: &&StateRow| CASE_COST + row.inputs.len() + row.outputs.len();
        self.budget.spend(rows.iter().map(size).sum())?;
        let separated;
        let (mut rows, mut seen) = (rows.to_vec(), FxHashSet::default());
        rows.retain(|row| seen.insert((&row.inputs, row.next, &row.outputs)));

        if self.machine.origin == Origin::Yosys {
            separated = self.separate(state, &rows)?;
            rows = separated.iter().collect();
        }

        let cubes: Vec<Cube> = rows.iter().map(|row| row.inputs.clone()).collect();
        let effects = rows.iter().map(|row| {
            let outputs = row.outputs.keeping(|literal| literal.value() || self.keep_zeros);
            Effect { next: row.next, outputs }
        });
        let effects: Vec<Effect> = effects.collect();
        let mut neighbours = vec![Vec::new(); rows.len()];
        for (earlier, later) in cover::intersecting_pairs(&cubes, &mut self.budget)? {
            self.budget.spend(rows[earlier].outputs.len())?;
            if disagree(rows[earlier], rows[later]) {
                self.report(state, [rows[earlier], rows[later]], false);
            } else {
                neighbours[earlier].push(later);
                neighbours[later].push(earlier);
            }
        }

        let mut cases = Vec::new();
        for (row, others) in neighbours.iter().enumerate() {
            let covered_by = |&other: &usize| {
                effects[other] == effects[row]
                    && (other < row || cubes[other] != cubes[row])
                    && cubes[other].and(&cubes[row]).as_ref() == Some(&cubes[row])
            };
            if others.iter().any(covered_by) {
                continue;
            }
            let mut pieces = vec![(cubes[row].clone(), effects[row].clone())];
            for &other in others {
                pieces = self.refine(pieces, &cubes[other], &effects[other])?;
            }
            cases.append(&mut pieces);
        }
        let mut seen = FxHashSet::default();
        cases.retain(|case| seen.insert(case.clone()));
        let complete = cover::complement(&cubes, 1, &mut self.budget)?.is_empty();
        Ok(Behaviour { cases, complete })
    }

    /// Yosys makes each comparison, such as `cmd == 1` and `cmd == 2`, an input of its own, and
    /// lets rows overlap where two of them are true. There the earlier row is kept.
    fn separate(&mut self, state: usize, rows: &[&StateRow]) -> Result<Vec<StateRow>, Exhausted> {
        let has_own_one = |row: &StateRow, other: &StateRow| {
            let mut ones = row.inputs.literals().iter().filter(|literal| literal.value());
            ones.any(|literal| other.inputs.get(literal.variable()).is_none())
        };
        let cubes: Vec<Cube> = rows.iter().map(|row| row.inputs.clone()).collect();
        let mut pairs = cover::intersecting_pairs(&cubes, &mut self.budget)?;
        self.budget.spend(pairs.iter().map(|&(earlier, _)| rows[earlier].outputs.len()).sum())?;
        pairs.retain(|&(earlier, later)| {
            let (earlier, later) = (rows[earlier], rows[later]);
            disagree(earlier, later) && has_own_one(earlier, later) && has_own_one(later, earlier)
        });
        for &(earlier, later) in &pairs {
            self.report(state, [rows[earlier], rows[later]], true);
        }
        let parts = cover::disjoin(&cubes, &pairs, &mut self.budget)?;
        let mut separated = Vec::new();
        for (&row, parts) in rows.iter().zip(parts) {
            self.budget.spend(parts.len() * row.outputs.len())?;
            separated.extend(parts.into_iter().map(|inputs| StateRow { inputs, ..row.clone() }));
        }
        Ok(separated)
    }

    /// Splits off the part of each piece to which another row, `cube`, adds its `effect`.
    fn refine(
        &mut self,
        pieces: Vec<(Cube, Effect)>,
        cube: &Cube,
        effect: &Effect,
    ) -> Result<Vec<(Cube, Effect)>, Exhausted> {
        let mut refined = Vec::new();
        for (piece, own) in pieces {
            self.budget.spend(1 + piece.len() + own.outputs.len())?;
            match piece.and(cube).zip(own.and(effect).filter(|joint| *joint != own)) {
                None => refined.push((piece, own)),
                Some((shared, joint)) => {
                    let rest = cover::subtract(&piece, cube, &mut self.budget)?;
                    self.budget.spend((1 + rest.len()) * (CASE_COST + joint.outputs.len()))?;
                    refined.extend(rest.into_iter().map(|rest| (rest, own.clone())));
                    refined.push((shared, joint));
                }
            }
        }
        Ok(refined)
    }

    fn report(&mut self, state: usize, rows: [&StateRow; 2], first_wins: bool) {
        // An error is never dropped, or the rows would be merged as if they agreed.
        let is_wanted =
            !self.diagnostics.is_full() || !(first_wins || self.diagnostics.has_errors());
        if is_wanted && self.reported.insert((rows[1].span.start, first_wins)) {
            let conflict = self.conflict(state, rows, first_wins);
            self.diagnostics.push(conflict);
        }
    }

    /// With `first_wins`, only a warning.
    fn conflict(&mut self, state: usize, rows: [&StateRow; 2], first_wins: bool) -> Diagnostic {
        let (machine, [earlier, later]) = (self.machine, rows);
        let lines = self.lines.get_or_insert_with(|| LineIndex::new(machine.text));
        let clashing = later.outputs.literals().iter().find(|&&it| !earlier.outputs.admits(it));
        let [first, second] = rows.map(|row| match (clashing, row.next) {
            (Some(output), _) => {
                let value = u8::from(row.outputs.get(output.variable()) == Some(true));
                let signal = &machine.outputs.list[machine.outputs.owner(output.variable())];
                let part = if signal.width() > 1 { "a bit of " } else { "" };
                format!("this row sets {part}{} to {value}", quoted(&signal.name))
            }
            (None, next) => {
                format!("this row goes to {}", quoted(&machine.states[next.unwrap_or(state)].name))
            }
        });
        let shared = earlier.inputs.and(&later.inputs).map(|shared| input(machine, &shared));
        let on = shared.filter(|it| !it.is_empty()).map(|it| format!(" on input {}", quoted(&it)));
        let (on, state) = (on.unwrap_or_default(), quoted(&machine.states[state].name));
        let [one, other] = rows.map(|row| lines.line(row.span.start) + 1);
        let message = format!("the rows on lines {one} and {other} disagree in state {state}{on}");
        let finding = if first_wins {
            assumption(later.span, format!("{message}; the first is taken"))
                .help("Yosys writes such rows for comparisons that are never true together")
        } else {
            malformed(later.span, message).help(
                "make the rows agree, or narrow the inputs of one so that they do not overlap",
            )
        };
        finding.label(second).related(earlier.span, first)
    }
}

fn disagree(one: &StateRow, other: &StateRow) -> bool {
    one.next.zip(other.next).is_some_and(|(one, other)| one != other)
        || !one.outputs.intersects(&other.outputs)
}

/// An input as the file would write it.
fn input(machine: &StateTable, cube: &Cube) -> String {
    if machine.origin == Origin::Table {
        let [notation] = Notation::of([(&machine.inputs, 'x')]);
        return notation.product(cube);
    }
    let digit = |column| cube.get(column).map_or('-', |one| if one { '1' } else { '0' });
    (0..machine.inputs.bits()).map(digit).collect()
}
