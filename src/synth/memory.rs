//! Encodes the words of the control memory.

use smallvec::SmallVec;

use super::partition::{ChainPosition, Partition};
use super::structure::Addresses;
use super::unit::{Cell, ControlUnit, Feedback, Role};
use crate::graph::{Graph, Level, Operator};
use crate::logic::set_bits;

type Ones = SmallVec<[u32; 4]>;

/// The used cells, by address.
pub fn cells(unit: &ControlUnit, graph: &Graph, partition: &Partition) -> Vec<Cell> {
    let layout = &unit.layout;
    let counts = layout.structure.scheme().addresses != Addresses::States;
    let mut cells = Vec::with_capacity(partition.operator_count());
    for chain in partition.chain_ids() {
        let (vertices, class) = (&partition[chain].vertices, partition[chain].class);
        let address = |at: usize| layout.address(ChainPosition { chain, component: at as u32 });
        let control = class.filter(|_| unit.feedback == Feedback::Word);
        for (component, &id) in vertices.iter().enumerate() {
            let Some(operator) = graph[id].operator() else { continue };
            let mut ones = microinstruction(unit, operator);
            let is_last = component + 1 == vertices.len() && control.is_none();
            if counts && !is_last {
                ones.push(unit.y0_bit());
            } else if is_last && class.is_none() {
                ones.push(unit.ye_bit());
            }
            cells.push(Cell { address: address(component), role: Role::Vertex(id), ones });
        }
        if let Some(class) = control {
            let above = unit.blank.iter().copied().filter(|&bit| bit >= partition.class_width);
            let ones = ones_of(partition[class].code, 0).chain(above).collect();
            cells.push(Cell { address: address(vertices.len()), role: Role::Control(chain), ones });
        }
    }
    for class in partition.class_ids() {
        if let Some(address) = layout.class_vertex_address(class) {
            let ones = Ones::from_slice(&unit.blank);
            cells.push(Cell { address, role: Role::ClassVertex(class), ones });
        }
    }
    cells.sort_unstable_by_key(|cell| cell.address);
    cells
}

/// The word of a vertex, without y0 and yE. A `*` takes the default.
fn microinstruction(unit: &ControlUnit, operator: &Operator) -> Ones {
    let (word, periphery, outputs) = (&unit.layout.word, &unit.periphery, &operator.outputs);
    let is_left = |bit: &u32| outputs.level(*bit).is_none();
    let mut ones: Ones = unit.blank.iter().copied().filter(is_left).collect();
    for (bit, level) in outputs.iter() {
        let is_asserted = match level {
            Level::Zero => false,
            Level::One => true,
            Level::Any => periphery.pins[bit as usize].default,
            Level::Follows(literal) => {
                ones.extend(word.follows_bit(bit, literal));
                false
            }
        };
        if is_asserted != periphery.is_active_low(bit) {
            ones.push(bit);
        }
        ones.extend(word.sets_bit(bit));
    }
    let count = word.counts.partition_point(|&cycles| cycles < operator.cycles);
    ones.extend(ones_of(count as u64, word.count_bits().start));
    ones.sort_unstable();
    ones.dedup();
    ones
}

/// Where a number has its 1s when it stands from bit `first` on.
fn ones_of(number: u64, first: u32) -> impl Iterator<Item = u32> {
    set_bits(number).map(move |bit| first + bit as u32)
}
