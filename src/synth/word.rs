//! The fields of a memory word, and where each lies.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::graph::{Graph, Level, SignalKind};
use crate::logic::{Literal, bits_for};

/// From bit 0: the microoperations, room for a wide class code, the flags, the count, y0 and yE.
#[derive(Clone, Debug)]
pub struct WordFormat {
    /// N. These bits are pin levels.
    microops: u32,
    /// The bits that a class code needs beyond N.
    padding: u32,
    /// All `Sets` and then all `Follows`, each kind by its bit.
    pub flags: Vec<Flag>,
    /// How long a word lasts, by the code in its count field. Ascending, from 1.
    pub counts: Vec<u64>,
}

/// A bit that says where a microoperation takes its value from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flag {
    /// The word sets these bits of a held signal. Without the flag they keep their values.
    Sets(Range<u32>),
    /// The bit is asserted when the literal holds. The word then has it deasserted, and no other
    /// such flag for it.
    Follows { bit: u32, literal: Literal },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field<'a> {
    Microops,
    /// The part of a class code that lies above the microoperations.
    ClassCode,
    Flag(&'a Flag),
    Count,
    Y0,
    Ye,
}

impl WordFormat {
    pub(super) fn new(graph: &Graph) -> Self {
        let (mut counts, mut follows) = (BTreeSet::from([1]), BTreeSet::new());
        for (_, operator) in graph.operators() {
            if operator.cycles > 1 {
                counts.insert(operator.cycles);
            }
            for &(bit, level) in operator.outputs.others() {
                if let Level::Follows(literal) = level {
                    follows.insert((bit, literal));
                }
            }
        }
        let follows = follows.into_iter().map(|(bit, literal)| Flag::Follows { bit, literal });
        Self {
            microops: graph.microop_bits.len() as u32,
            padding: 0,
            flags: held_parts(graph).into_iter().map(Flag::Sets).chain(follows).collect(),
            counts: counts.into_iter().collect(),
        }
    }

    /// The same word, grown if need be to hold a class code in its lowest bits.
    pub(super) fn with_class_code(&self, class_width: u32) -> Self {
        Self { padding: class_width.saturating_sub(self.microops), ..self.clone() }
    }

    /// The fields that have bits, lowest first.
    pub fn fields(&self) -> impl Iterator<Item = (Field<'_>, Range<u32>)> {
        let alone = |bit| bit..bit + 1;
        let flags = self.flags.iter().zip(self.flag_bits());
        [(Field::Microops, 0..self.microops), (Field::ClassCode, self.microops..self.first_flag())]
            .into_iter()
            .chain(flags.map(move |(flag, bit)| (Field::Flag(flag), alone(bit))))
            .chain([
                (Field::Count, self.count_bits()),
                (Field::Y0, alone(self.y0_bit())),
                (Field::Ye, alone(self.ye_bit())),
            ])
            .filter(|(_, bits)| !bits.is_empty())
    }

    pub fn first_flag(&self) -> u32 {
        self.microops + self.padding
    }

    pub fn flag_bits(&self) -> Range<u32> {
        self.first_flag()..self.first_flag() + self.flags.len() as u32
    }

    pub fn count_bits(&self) -> Range<u32> {
        let first = self.flag_bits().end;
        first..first + bits_for(self.counts.len())
    }

    pub fn y0_bit(&self) -> u32 {
        self.count_bits().end
    }

    pub fn ye_bit(&self) -> u32 {
        self.y0_bit() + 1
    }

    pub fn width(&self) -> u32 {
        self.ye_bit() + 1
    }

    /// The bits of a timer that counts the cycles which a word has lasted before the present one.
    pub fn timer_width(&self) -> u32 {
        u64::BITS - (self.counts[self.counts.len() - 1] - 1).leading_zeros()
    }

    /// Where the flag lies that sets this microoperation bit, if that is held.
    pub fn sets_bit(&self, microop: u32) -> Option<u32> {
        let is_before = |flag: &Flag| matches!(flag, Flag::Sets(bits) if bits.end <= microop);
        let at = self.flags.partition_point(is_before);
        let is_found =
            matches!(self.flags.get(at), Some(Flag::Sets(bits)) if bits.contains(&microop));
        is_found.then_some(self.first_flag() + at as u32)
    }

    /// Where the flag lies that makes this microoperation bit follow this literal.
    pub(super) fn follows_bit(&self, microop: u32, followed: Literal) -> Option<u32> {
        let found = self.flags.binary_search_by(|flag| match *flag {
            Flag::Sets(_) => std::cmp::Ordering::Less,
            Flag::Follows { bit, literal } => (bit, literal).cmp(&(microop, followed)),
        });
        found.ok().map(|at| self.first_flag() + at as u32)
    }
}

impl Field<'_> {
    /// `set(cs_n)`, `tx=!data`, `count`, `y0`: as tables head its column.
    pub fn name(self, graph: &Graph) -> String {
        match self {
            Self::Microops => "microoperations".into(),
            Self::ClassCode => "class code".into(),
            Self::Flag(Flag::Sets(bits)) if bits.len() == 1 => {
                format!("set({})", graph.microop_name(bits.start))
            }
            Self::Flag(Flag::Sets(bits)) => {
                format!("set({})", graph[graph.microop_bits[bits.start as usize]].name)
            }
            Self::Flag(&Flag::Follows { bit, literal }) => {
                let sign = if literal.value() { "" } else { "!" };
                let followed = graph.condition_name(literal.variable());
                format!("{}={sign}{followed}", graph.microop_name(bit))
            }
            Self::Count => "count".into(),
            Self::Y0 => "y0".into(),
            Self::Ye => "yE".into(),
        }
    }
}

/// The bits of each held signal: together, unless some vertex sets only part of them.
fn held_parts(graph: &Graph) -> Vec<Range<u32>> {
    let held = || graph.signals_of(SignalKind::Microop).filter(|signal| signal.port.held);
    if held().all(|signal| signal.width() == 1) {
        return held().map(|signal| signal.bits.clone()).collect();
    }
    let mut set_in_part = BTreeSet::new();
    for (_, operator) in graph.operators() {
        for (bit, _) in operator.outputs.iter().filter(|&(bit, _)| graph.port_of(bit).held) {
            let bits = &graph[graph.microop_bits[bit as usize]].bits;
            if bits.clone().any(|other| operator.outputs.level(other).is_none()) {
                set_in_part.insert(bits.start);
            }
        }
    }
    let mut parts = Vec::new();
    for signal in held() {
        if set_in_part.contains(&signal.bits.start) {
            parts.extend(signal.bits.clone().map(|bit| bit..bit + 1));
        } else {
            parts.push(signal.bits.clone());
        }
    }
    parts
}
