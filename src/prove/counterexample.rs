//! A counterexample: the inputs and outputs of each cycle, with repetitions run-length encoded.

use std::rc::Rc;

use smallvec::SmallVec;

use super::counter_machine::InputVariables;
use super::model::{Position, SymbolicModel};
use super::reach::{Path, PathItemKind};
use crate::datapath::Value;
use crate::graph::Effects;
use crate::logic::{Bdd, Bdds, Budget, Exhausted, Literal};

/// The most values of signals that a counterexample may hold.
const LARGEST_RUN: usize = 1 << 27;

/// Cycles count from 1, as in `sim`, and the last one shows the fault.
#[derive(Clone, Debug, Default)]
pub struct Counterexample {
    pub segments: Vec<Segment>,
    pub cycles: u64,
    /// The cycle that opened the window of an assertion.
    pub trigger: Option<u64>,
    /// False if the budget ended before that was shown.
    pub is_shortest: bool,
}

/// Consecutive cycles, of which `first` is the number of the first.
#[derive(Clone, Debug)]
pub struct Segment {
    pub first: u64,
    pub cycles: u64,
    pub content: SegmentKind,
}

#[derive(Clone, Debug)]
pub enum SegmentKind {
    /// Each cycle is like this.
    Steady(Sample),
    /// Each cycle is like the one so many before it.
    Repeats { period: u64 },
}

/// One cycle. True means asserted, whatever the polarity of the pin.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    pub start: bool,
    /// Only an equivalence check raises reset, or lowers the enable.
    pub reset: bool,
    pub is_disabled: bool,
    /// Those of the first unit.
    pub conditions: Vec<bool>,
    /// One for an assertion, and two for a comparison.
    pub units: Vec<UnitSample>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnitSample {
    pub position: Position,
    /// `None` for `*`.
    pub microops: Vec<Option<bool>>,
    /// The fields from here on are known only in a run that was replayed. These are the bits, ascending,
    /// that count as 1 where they are `*`.
    pub raised_stars: Option<Vec<u32>>,
    /// The value of each data signal.
    pub data: Vec<Value>,
    /// The value of each of `DataPath::observed`.
    pub observed: Vec<bool>,
    pub reaches_never: bool,
}

/// The label of a transition in the search, from which a [`Sample`] is made.
pub(super) struct CycleLabel {
    pub when: Bdd,
    pub units: SmallVec<[(Position, Rc<Effects>); 2]>,
    pub is_trigger: bool,
}

impl Counterexample {
    /// The sample of a cycle. Past the end, it is that of the last cycle.
    pub fn at(&self, cycle: u64) -> &Sample {
        self.steady_from(cycle).0
    }

    /// Like [`Self::at`], with a number of cycles from there that are all alike.
    pub fn steady_from(&self, cycle: u64) -> (&Sample, u64) {
        let (mut cycle, mut alike) = (cycle.clamp(1, self.cycles), u64::MAX);
        loop {
            let segment = &self.segments[self.segments.partition_point(|it| it.first <= cycle) - 1];
            alike = alike.min(segment.cycles - (cycle - segment.first));
            match &segment.content {
                SegmentKind::Steady(sample) => return (sample, alike),
                SegmentKind::Repeats { period } => {
                    cycle = segment.first - period + (cycle - segment.first) % period;
                }
            }
        }
    }

    /// Whether it begins before the first `start`, and not at the first vertex.
    pub fn begins_idle(&self) -> bool {
        self.at(1).units[0].position == Position::Idle
    }

    pub(super) fn push(&mut self, cycles: u64, content: SegmentKind) -> Result<(), Exhausted> {
        let first = self.cycles.checked_add(1).ok_or(Exhausted)?;
        self.cycles = self.cycles.checked_add(cycles).ok_or(Exhausted)?;
        let goes_on = |last: &&mut Segment| match (&last.content, &content) {
            (SegmentKind::Steady(before), SegmentKind::Steady(sample)) => before == sample,
            (SegmentKind::Steady(_), SegmentKind::Repeats { period }) => *period <= last.cycles,
            (SegmentKind::Repeats { .. }, _) => false,
        };
        match self.segments.last_mut().filter(goes_on) {
            Some(last) => last.cycles += cycles,
            None => self.segments.push(Segment { first, cycles, content }),
        }
        Ok(())
    }

    /// Keeps the first `cycles` cycles, of which there is at least one.
    pub(super) fn truncate(&mut self, cycles: u64) {
        self.segments.retain(|segment| segment.first <= cycles);
        if let Some(last) = self.segments.last_mut() {
            last.cycles = cycles - (last.first - 1);
        }
        self.cycles = cycles;
    }

    pub fn has_stalls(&self) -> bool {
        self.segments.iter().any(|segment| {
            matches!(&segment.content, SegmentKind::Steady(it) if it.units[0].position.is_stall())
        })
    }

    /// Picks concrete inputs along a path. Each unit comes with the inputs that drive its conditions.
    pub(super) fn new(
        (path, is_shortest): (&Path<CycleLabel>, bool),
        (bdds, inputs): (&Bdds, &InputVariables),
        units: &[(&SymbolicModel<'_>, &[Literal])],
    ) -> Result<Self, Exhausted> {
        let idle = |(model, _): &(&SymbolicModel<'_>, _)| {
            model.graph.microop_range().map(|bit| Some(model.graph.idle_level(bit))).collect()
        };
        let mut recorder = Recorder {
            run: Self { is_shortest, ..Self::default() },
            bdds,
            inputs,
            units,
            stored: units.iter().map(idle).collect(),
            budget: Budget::new(LARGEST_RUN),
        };
        recorder.path(path)?;
        Ok(recorder.run)
    }
}

struct Recorder<'a> {
    run: Counterexample,
    bdds: &'a Bdds,
    inputs: &'a InputVariables,
    units: &'a [(&'a SymbolicModel<'a>, &'a [Literal])],
    /// By unit and microoperation bit, as in `graph::State`.
    stored: Vec<Vec<Option<bool>>>,
    budget: Budget,
}

impl Recorder<'_> {
    fn path(&mut self, path: &Path<CycleLabel>) -> Result<(), Exhausted> {
        for (item, times) in path {
            let mut left = *times;
            // A pass sets or keeps each stored bit, so the passes from the second on are identical.
            while left > 0 {
                let before = self.stored.clone();
                match &item.kind {
                    PathItemKind::Cycle(label) => self.cycle(label)?,
                    PathItemKind::Loop(body) => self.path(body)?,
                }
                left -= 1;
                if self.stored == before && left > 0 {
                    let cycles = item.cycles.checked_mul(std::mem::take(&mut left));
                    let repeats = SegmentKind::Repeats { period: item.cycles };
                    self.run.push(cycles.ok_or(Exhausted)?, repeats)?;
                }
            }
        }
        Ok(())
    }

    fn cycle(&mut self, label: &CycleLabel) -> Result<(), Exhausted> {
        let ones = self.bdds.sat_one(label.when);
        let conditions = self.inputs.conditions.values(self.bdds, &ones);
        let mut units = Vec::new();
        for ((&(model, wiring), stored), (position, effects)) in
            self.units.iter().zip(&mut self.stored).zip(&label.units)
        {
            self.budget.spend(128 + stored.len() + conditions.len())?;
            let condition = |bit: u32| {
                let input = wiring[bit as usize];
                Bdd::constant(conditions[input.variable() as usize] == input.value())
            };
            let show = |(stored, bit): (&mut Option<bool>, u32)| {
                let (cycle, before) = ((*position, &**effects), stored.map(Bdd::constant));
                if model.is_stored(bit) {
                    *stored = model.value(cycle, bit, before, condition).and_then(Bdd::value);
                }
                model.port_value(cycle, bit, before, condition).and_then(Bdd::value)
            };
            let microops = stored.iter_mut().zip(0..).map(show).collect();
            let (raised_stars, data, observed) = Default::default();
            units.push(UnitSample {
                position: *position,
                microops,
                raised_stars,
                data,
                observed,
                reaches_never: false,
            });
        }
        let start = self.bdds.eval_at(self.inputs.start, &ones);
        let sample = Sample { start, reset: false, is_disabled: false, conditions, units };
        self.run.push(1, SegmentKind::Steady(sample))?;
        if label.is_trigger {
            self.run.trigger.get_or_insert(self.run.cycles);
        }
        Ok(())
    }
}
