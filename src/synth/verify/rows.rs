//! Proves that the rows of a block do what the graph does, by case splitting (Shannon expansion).
//!
//! The inputs are split on one variable at a time until the guards have chosen a path. Every row that
//! can still hold must then have that path's target and effects, and together these rows must cover
//! what is left of the inputs. For `if a & b then p else q` the cases are `!a`, `a & !b` and `a & b`.

use std::collections::BTreeMap;

use super::fault::{UnitFault, require};
use crate::diagnostic::limits;
use crate::graph::{Arm, Effects, Graph, Target};
use crate::logic::{Assignment, Budget, Cube, Exhausted, Literal, cover};
use crate::synth::unit::{ControlUnit, Destination, Jump};

/// The proof visits each literal of the table a few times.
const STEPS: usize = 8 * limits::GUARD_WORK.max;

pub struct RowProver<'a> {
    unit: &'a ControlUnit,
    graph: &'a Graph,
    input: Assignment,
    /// Those of the arms taken so far that do something.
    effects: Vec<&'a Effects>,
    budget: Budget,
}

/// The inputs that agree with `depth` earlier assumptions and with `assumption`.
struct Region<'a> {
    depth: usize,
    assumption: Option<Literal>,
    /// How many of the effects lie on the way here.
    effects: usize,
    at: Decision<'a>,
    /// The rows that may still hold.
    rows: Vec<&'a Jump>,
}

/// How far the graph has decided.
#[derive(Clone)]
enum Decision<'a> {
    /// These arms of `whenever` may still be taken, and these cubes of the unit's may still hold.
    Whenever(Vec<&'a Arm>, Vec<&'a Cube>),
    /// These arms of a conditional may still be taken.
    Arms(Vec<&'a Arm>),
    Reached(Target),
}

impl<'a> RowProver<'a> {
    pub fn new(unit: &'a ControlUnit, graph: &'a Graph) -> Self {
        let input = Assignment::new(graph.variable_count());
        Self { unit, graph, input, effects: Vec::new(), budget: Budget::new(STEPS) }
    }

    /// The rows do what the paths from `root` do.
    pub fn follow(&mut self, rows: &'a [Jump], root: Target) -> Result<(), UnitFault> {
        self.split(rows, self.entering(root))
    }

    /// The rows of `whenever` take over just when one of its arms does, and do the same.
    pub fn whenever(&mut self) -> Result<(), UnitFault> {
        let (arms, whenever) = (&self.graph.whenever, &self.unit.whenever);
        let at = Decision::Whenever(arms.iter().collect(), whenever.when.iter().collect());
        self.split(&whenever.jumps, at)
    }

    fn entering(&self, target: Target) -> Decision<'a> {
        match target.vertex().filter(|&id| self.graph[id].is_conditional()) {
            Some(id) => Decision::Arms(self.graph[id].arms().iter().collect()),
            None => Decision::Reached(target),
        }
    }

    fn split(&mut self, rows: &'a [Jump], at: Decision<'a>) -> Result<(), UnitFault> {
        let rows = rows.iter().collect();
        let mut regions = vec![Region { depth: 0, assumption: None, effects: 0, at, rows }];
        while let Some(Region { depth, assumption, effects, mut at, mut rows }) = regions.pop() {
            self.input.truncate(depth);
            self.effects.truncate(effects);
            self.budget.spend(1 + rows.len())?;
            if let Some(side) = assumption {
                self.input.assume(side);
                rows.retain(|row| row.when.admits(side));
                if let Decision::Whenever(_, when) = &mut at {
                    self.budget.spend(when.len())?;
                    when.retain(|cube| cube.admits(side));
                }
            }
            let depth = self.input.literals().len();
            let arms = match &mut at {
                Decision::Whenever(arms, _) | Decision::Arms(arms) => arms,
                Decision::Reached(target) => {
                    self.rows_lead_to(&rows, *target)?;
                    continue;
                }
            };
            let Some(first) = self.first_possible(arms)? else {
                let Decision::Whenever(_, when) = at else {
                    return Err(UnitFault::Mismatch("no arm is taken"));
                };
                require(when.is_empty() && rows.is_empty(), "it takes over without cause")?;
                continue;
            };
            let holds = first.guard.as_ref().map(|guard| guard.evaluate(&|it| self.input.get(it)));
            if let Some(Err(variable)) = holds {
                regions.extend([false, true].map(|value| {
                    let assumption = Some(Literal::new(variable, value));
                    Region { depth, assumption, effects, at: at.clone(), rows: rows.clone() }
                }));
                continue;
            }
            if let Decision::Whenever(_, when) = at {
                require(self.covers(&when)?, "it fails to take over")?;
            }
            if !first.effects.is_empty() {
                self.effects.push(&first.effects);
            }
            let (effects, at) = (self.effects.len(), self.entering(first.target));
            regions.push(Region { depth, assumption: None, effects, at, rows });
        }
        Ok(())
    }

    /// Drops the arms that cannot be taken here, and gives the one that would win if it held.
    fn first_possible(&mut self, arms: &mut Vec<&'a Arm>) -> Result<Option<&'a Arm>, Exhausted> {
        self.budget
            .spend(arms.iter().filter_map(|arm| Some(arm.guard.as_ref()?.size() + 1)).sum())?;
        let input = |bit| self.input.get(bit);
        arms.retain(|arm| {
            arm.guard.as_ref().is_none_or(|guard| guard.evaluate(&input) != Ok(false))
        });
        Ok(arms.iter().find(|arm| arm.guard.is_some()).or(arms.first()).copied())
    }

    /// The graph has decided on `target`: the rows left must all agree, and leave no input out.
    fn rows_lead_to(&mut self, rows: &[&Jump], target: Target) -> Result<(), UnitFault> {
        let is_right = |row: &&Jump| match target {
            Target::Vertex(id) => {
                row.to == Destination::Vertex(id) && Some(row.address) == self.unit.address_of(id)
            }
            Target::End => row.to == Destination::End,
            Target::Never | Target::Unknown => false,
        };
        if target == Target::Never {
            return Ok(());
        }
        require(rows.iter().all(is_right), "a row leads to the wrong address")?;
        require(self.have_the_effects(rows)?, "a row has other effects")?;
        let cubes: Vec<&Cube> = rows.iter().map(|row| &row.when).collect();
        require(self.covers(&cubes)?, "an input has no row")
    }

    /// Whether each row does what the arms on the way do, where the last one wins.
    fn have_the_effects(&mut self, rows: &[&Jump]) -> Result<bool, Exhausted> {
        let (mut levels, mut changes) = (BTreeMap::new(), BTreeMap::new());
        for effects in &self.effects {
            levels.extend(effects.outputs.iter());
            changes.extend(effects.updates.iter().map(|update| (update.register, update)));
            self.budget.spend(levels.len() + changes.len())?;
        }
        self.budget.spend(rows.len() * (levels.len() + changes.len()))?;
        Ok(rows.iter().all(|Jump { effects: Effects { outputs, updates }, .. }| {
            outputs.iter().count() == levels.len()
                && outputs.iter().all(|(bit, level)| levels.get(&bit) == Some(&level))
                && updates.iter().eq(changes.values().copied())
        }))
    }

    /// Whether these cubes, which all meet the region, leave none of it out.
    fn covers(&mut self, cubes: &[&Cube]) -> Result<bool, Exhausted> {
        self.budget.spend(cubes.iter().map(|cube| cube.len()).sum())?;
        let undecided = |cube: &&Cube| cube.keeping(|it| self.input.get(it.variable()).is_none());
        let rest: Vec<Cube> = cubes.iter().map(undecided).collect();
        Ok(cover::complement(&rest, 1, &mut self.budget)?.is_empty())
    }
}
