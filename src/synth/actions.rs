//! What the rows of the transition table do besides forming an address. Each such action is one more
//! Boolean function of the addressing logic.

use std::collections::BTreeSet;

use smallvec::{SmallVec, smallvec};

use super::unit::{Destination, Jump};
use crate::graph::{Change, Graph, Level, RegisterId};
use crate::logic::{Cube, Literal};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RowAction {
    Stop,
    /// The row sets this microoperation bit to this value, whatever the word says.
    Set(u32, bool),
    Increment(RegisterId),
    Load(RegisterId, u64),
}

impl RowAction {
    /// Those that some row takes.
    pub(super) fn of<'a>(jumps: impl IntoIterator<Item = &'a Jump>) -> BTreeSet<Self> {
        let mut found = BTreeSet::new();
        for jump in jumps {
            if jump.to == Destination::End {
                found.insert(Self::Stop);
            }
            for (bit, level) in jump.effects.outputs.iter() {
                let values: &[bool] = match level {
                    Level::Zero => &[false],
                    Level::One => &[true],
                    Level::Any => &[],
                    Level::Follows(_) => &[false, true],
                };
                found.extend(values.iter().map(|&value| Self::Set(bit, value)));
            }
            found.extend(Self::updates(jump));
        }
        found
    }

    /// The parts of a row, each with whether it takes this action. A `*` has none.
    pub(super) fn in_row(self, jump: &Jump) -> SmallVec<[(Cube, bool); 2]> {
        let is_taken = match self {
            Self::Stop => jump.to == Destination::End,
            Self::Increment(_) | Self::Load(..) => Self::updates(jump).any(|it| it == self),
            Self::Set(bit, value) => match jump.effects.outputs.level(bit) {
                None => false,
                Some(Level::Any) => return SmallVec::new(),
                Some(Level::Follows(literal)) => {
                    let part = |side: Literal| {
                        Some((jump.when.and(&Cube::of(side))?, (side == literal) == value))
                    };
                    return [literal, literal.negated()].into_iter().filter_map(part).collect();
                }
                Some(level) => (level == Level::One) == value,
            },
        };
        smallvec![(jump.when.clone(), is_taken)]
    }

    fn updates(jump: &Jump) -> impl Iterator<Item = Self> {
        jump.effects.updates.iter().map(|update| match update.change {
            Change::Increment => Self::Increment(update.register),
            Change::Load(value) => Self::Load(update.register, value),
        })
    }

    /// `grant.on`, `loop1.load0`: the dot keeps it apart from every signal.
    pub fn name(self, graph: &Graph) -> String {
        let register = |id: RegisterId| &graph.registers[id.index()].name;
        match self {
            Self::Stop => "unit.stop".into(),
            Self::Set(bit, true) => format!("{}.on", graph.microop_name(bit)),
            Self::Set(bit, false) => format!("{}.off", graph.microop_name(bit)),
            Self::Increment(id) => format!("{}.increment", register(id)),
            Self::Load(id, value) => format!("{}.load{value}", register(id)),
        }
    }
}
