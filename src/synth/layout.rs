//! The layout of a unit in one structure: its widths, codes and addresses, and from them its size.

use super::cost::MatrixArea;
use super::exits::{ExitSizes, check_table_size};
use super::partition::{ChainId, ChainPosition, ClassId, Partition};
use super::structure::{Addresses, Reads, Structure};
use super::word::WordFormat;
use super::{codes, encoding, intervals};
use crate::diagnostic::limits;
use crate::diagnostic::limits::Limit;
use crate::logic::{Interval, bits_for};

#[derive(Clone, Debug)]
pub struct Layout {
    pub structure: Structure,
    /// R
    pub address_width: u32,
    /// R1
    pub chain_width: u32,
    /// R2
    pub component_width: u32,
    /// The bits that the addressing logic reads besides the conditions.
    pub feedback_width: u32,
    pub word: WordFormat,
    pub word_width: u32,
    /// By chain.
    pub chain_codes: Vec<u64>,
    /// By chain: the address of its head.
    bases: Vec<u64>,
    /// By class: its intervals of chain codes. Empty unless the addressing logic reads them.
    /// Intervals of different classes share no code that is in use, but may share others.
    pub intervals: Vec<Vec<Interval>>,
    /// By class: the chain code of the empty vertex that the structure gave it.
    pub class_vertices: Vec<Option<u64>>,
    /// H
    pub rows: u64,
    pub area: MatrixArea,
}

impl Layout {
    pub(super) fn new(
        partition: &Partition,
        exits: &ExitSizes,
        word: &WordFormat,
        structure: Structure,
    ) -> Result<Self, Limit> {
        let scheme = structure.scheme();
        let (chain_codes, class_vertices) = chain_codes(partition, scheme.reads, &exits.rows);
        let code_count = chain_codes.len() + class_vertices.iter().flatten().count();
        let chain_width = partition.chain_width.max(bits_for(code_count));
        let longest = partition.chains.iter().map(|chain| structure.cells_of(chain)).max();
        let component_width = bits_for(longest.unwrap_or(0));
        let (address_width, bases) = match scheme.addresses {
            Addresses::Shared => (
                chain_width + component_width,
                chain_codes.iter().map(|code| code << component_width).collect(),
            ),
            Addresses::States | Addresses::EndToEnd => {
                (bits_for(partition.operator_count()), end_to_end(partition, &chain_codes))
            }
        };
        if address_width as usize > limits::ADDRESS_WIDTH.max {
            return Err(limits::ADDRESS_WIDTH);
        }
        let feedback_width = match scheme.reads {
            Reads::Address => address_width,
            Reads::ChainCode | Reads::Intervals | Reads::ClassVertexCode => chain_width,
            Reads::TransformedClass | Reads::StoredClass => partition.class_width,
        };
        let word = word.with_class_code(if scheme.reads == Reads::StoredClass {
            feedback_width
        } else {
            0
        });
        let intervals = if scheme.reads == Reads::Intervals {
            intervals::of_classes(partition, &chain_codes)
        } else {
            vec![Vec::new(); partition.classes.len()]
        };
        let mut layout = Self {
            structure,
            address_width,
            chain_width,
            component_width,
            feedback_width,
            word_width: word.width(),
            word,
            chain_codes,
            bases,
            intervals,
            class_vertices,
            rows: 0,
            area: MatrixArea::default(),
        };
        layout.measure(partition, exits)?;
        Ok(layout)
    }

    pub(super) fn measure(
        &mut self,
        partition: &Partition,
        exits: &ExitSizes,
    ) -> Result<(), Limit> {
        let scheme = self.structure.scheme();
        self.rows = exits.whenever_rows as u64;
        let mut table_literals = exits.whenever_literals as u64;
        for (index, class) in partition.classes.iter().enumerate() {
            let chains = class.chains.len() as u64;
            // How often the class's rows stand in the table, and the rows that only lead to them.
            let (copies, detours) = match scheme.reads {
                Reads::ClassVertexCode if self.class_vertices[index].is_some() => (1, chains),
                Reads::Address | Reads::ChainCode | Reads::ClassVertexCode => (chains, 0),
                Reads::Intervals => (self.intervals[index].len() as u64, 0),
                Reads::TransformedClass | Reads::StoredClass => (1, 0),
            };
            self.rows += copies * exits.rows[index] as u64 + detours;
            table_literals += copies * exits.literals[index] as u64;
        }
        if scheme.addresses == Addresses::States {
            self.rows += (partition.operator_count() - partition.chains.len()) as u64;
        }
        check_table_size(self.rows, table_literals)?;
        let inputs = exits.variables as u64 + u64::from(self.feedback_width);
        self.area = MatrixArea::new(inputs, self.rows, self.address_width, self.word_width);
        if scheme.reads == Reads::TransformedClass {
            let mapped: u64 = partition.classes.iter().map(|class| class.chains.len() as u64).sum();
            self.area.transformer =
                mapped * u64::from(2 * self.chain_width + partition.class_width);
        }
        Ok(())
    }

    pub fn address(&self, place: ChainPosition) -> u64 {
        self.bases[place.chain.index()] + u64::from(place.component)
    }

    /// For layouts of the same chains: whether every word lies where it does in `other`.
    pub fn has_the_addresses_of(&self, other: &Self) -> bool {
        (self.address_width, &self.bases, &self.class_vertices)
            == (other.address_width, &other.bases, &other.class_vertices)
    }

    pub fn chain_code(&self, chain: ChainId) -> u64 {
        self.chain_codes[chain.index()]
    }

    pub fn class_vertex_address(&self, class: ClassId) -> Option<u64> {
        self.class_vertices[class.index()].map(|code| code << self.component_width)
    }
}

/// The codes of the graph's chains, and by class those of the vertices that the structure adds.
fn chain_codes(
    partition: &Partition,
    reads: Reads,
    rows: &[usize],
) -> (Vec<u64>, Vec<Option<u64>>) {
    if reads == Reads::Intervals {
        return (encoding::chain_codes(partition, rows), vec![None; rows.len()]);
    }
    let gets_vertex: Vec<bool> = (partition.classes.iter().zip(rows))
        .map(|(class, &rows)| (class.chains.len() as u64, rows as u64))
        .map(|(chains, rows)| reads == Reads::ClassVertexCode && chains * rows > chains + rows)
        .collect();
    let declared = partition.chains.iter().map(|chain| chain.declared_code);
    let wanted: Vec<_> =
        declared.chain(gets_vertex.iter().filter(|&&gets| gets).map(|_| None)).collect();
    let mut codes = codes::complete(&wanted);
    let mut added = codes.split_off(partition.chains.len()).into_iter();
    (codes, gets_vertex.iter().map(|&gets| if gets { added.next() } else { None }).collect())
}

/// The address of each chain's head when the chains lie in the order of their codes.
fn end_to_end(partition: &Partition, codes: &[u64]) -> Vec<u64> {
    let mut order: Vec<ChainId> = partition.chain_ids().collect();
    order.sort_by_key(|chain| codes[chain.index()]);
    let (mut bases, mut next) = (vec![0; order.len()], 0);
    for chain in order {
        bases[chain.index()] = next;
        next += partition[chain].vertices.len() as u64;
    }
    bases
}
