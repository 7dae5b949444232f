//! Makes the unit of a layout, and fills its transition table.

use std::ops::Range;
use std::sync::Arc;

use super::decode::code_order;
use super::layout::Layout;
use super::memory;
use super::partition::{ChainId, ChainPosition, Partition};
use super::periphery::Periphery;
use super::structure::{Addresses, Reads};
use super::unit::{
    ControlUnit, Destination, Feedback, Jump, Parameters, Source, Stall, Subject, Whenever,
};
use crate::diagnostic::limits;
use crate::graph::transitions::Transition;
use crate::graph::{Effects, Graph, PathWalker};
use crate::logic::{Budget, Cube, Exhausted, Interval};

pub fn unit(
    graph: &Graph,
    partition: &Partition,
    layout: Layout,
    periphery: Arc<Periphery>,
) -> Result<ControlUnit, Exhausted> {
    let addresses =
        graph.vertex_ids().map(|id| Some(layout.address(partition.place(id)?))).collect();
    let mut unit = ControlUnit {
        parameters: parameters(graph, partition, &layout),
        counter_width: match layout.structure.scheme().addresses {
            Addresses::States => 0,
            Addresses::EndToEnd => layout.address_width,
            Addresses::Shared => layout.component_width,
        },
        feedback: feedback(partition, &layout),
        stall: stall(partition, &layout),
        blank: periphery.high_by_default().collect(),
        periphery,
        layout,
        addresses,
        cells: Vec::new(),
        sources: Vec::new(),
        jumps: Vec::new(),
        whenever: Whenever::default(),
        by_code: Vec::new(),
    };
    unit.cells = memory::cells(&unit, graph, partition);
    let exits = unit.add_paths(graph, partition)?;
    unit.fill_table(partition, &exits);
    unit.by_code = (0..unit.sources.len() as u32).collect();
    unit.by_code.sort_by_cached_key(|&index| code_order(unit.sources[index as usize].code));
    Ok(unit)
}

fn parameters(graph: &Graph, partition: &Partition, layout: &Layout) -> Parameters {
    Parameters {
        m: partition.operator_count(),
        n: graph.microop_bits.len(),
        l: graph.condition_bits.len(),
        g: partition.chains.len(),
        q: partition.longest_chain(),
        i: partition.classes.len(),
        r: layout.address_width,
        r1: layout.chain_width,
        r2: layout.component_width,
        r3: partition.class_width,
        h: layout.rows,
    }
}

fn feedback(partition: &Partition, layout: &Layout) -> Feedback {
    match layout.structure.scheme().reads {
        Reads::StoredClass => Feedback::Word,
        Reads::TransformedClass => {
            let pair =
                |id: ChainId| Some((layout.chain_code(id), partition[partition[id].class?].code));
            let mut pairs: Vec<_> = partition.chain_ids().filter_map(pair).collect();
            pairs.sort_unstable();
            Feedback::Transformer(pairs)
        }
        Reads::Address | Reads::ChainCode | Reads::Intervals | Reads::ClassVertexCode => {
            Feedback::Address
        }
    }
}

fn stall(partition: &Partition, layout: &Layout) -> Stall {
    let codes: Vec<u64> = layout.class_vertices.iter().flatten().copied().collect();
    if layout.structure.control_cells() > 0 && !partition.classes.is_empty() {
        Stall::ControlWord
    } else if codes.is_empty() {
        Stall::Never
    } else {
        Stall::ChainCodes(codes)
    }
}

impl ControlUnit {
    /// Makes a row of each path, and gives those of each class.
    fn add_paths(
        &mut self,
        graph: &Graph,
        partition: &Partition,
    ) -> Result<Vec<Range<u32>>, Exhausted> {
        let mut walker = PathWalker::new(graph);
        let mut budget = Budget::new(limits::GUARD_WORK.max);
        let row = |Transition { when, effects, to }| {
            let (to, address) = match to.vertex() {
                Some(id) => (Destination::Vertex(id), self.addresses[id.index()]?),
                None => (Destination::End, 0),
            };
            Some(Jump { when, effects, to, address })
        };
        for arm in &graph.whenever {
            self.whenever.when.extend(arm.cubes.iter().cloned());
            let paths = walker.transitions_by(arm, &mut budget)?;
            self.whenever.jumps.extend(paths.into_iter().filter_map(row));
        }
        let mut exits = Vec::with_capacity(partition.classes.len());
        for class in &partition.classes {
            let first = self.jumps.len() as u32;
            walker.walk(class.successor, &mut budget, |step| {
                self.jumps.extend(Transition::ending_in(step).and_then(row));
                Ok(())
            })?;
            exits.push(first..self.jumps.len() as u32);
        }
        Ok(exits)
    }

    fn fill_table(&mut self, partition: &Partition, exits: &[Range<u32>]) {
        match self.layout.structure.scheme().reads {
            Reads::Address => self.rows_by_vertex(partition, exits),
            Reads::ChainCode | Reads::ClassVertexCode => self.rows_by_chain(partition, exits),
            Reads::Intervals => {
                for (class, jumps) in partition.class_ids().zip(exits) {
                    let subject = Subject::Class(class);
                    let source = |&code| Source { subject, code, jumps: jumps.clone() };
                    self.sources.extend(self.layout.intervals[class.index()].iter().map(source));
                }
            }
            Reads::TransformedClass | Reads::StoredClass => {
                for (class, jumps) in partition.class_ids().zip(exits) {
                    self.add_source(Subject::Class(class), partition[class].code, jumps.clone());
                }
            }
        }
    }

    fn rows_by_vertex(&mut self, partition: &Partition, exits: &[Range<u32>]) {
        for chain in partition.chain_ids() {
            let vertices = &partition[chain].vertices;
            let base = self.layout.address(ChainPosition { chain, component: 0 });
            if self.layout.structure.scheme().addresses == Addresses::States {
                for (pair, address) in vertices.windows(2).zip(base..) {
                    let onward = self.add_unconditional(Destination::Vertex(pair[1]), address + 1);
                    self.add_source(Subject::Vertex(pair[0]), address, onward);
                }
            }
            if let Some(class) = partition[chain].class {
                let (output, address) =
                    (partition[chain].output(), base + vertices.len() as u64 - 1);
                self.add_source(Subject::Vertex(output), address, exits[class.index()].clone());
            }
        }
    }

    fn rows_by_chain(&mut self, partition: &Partition, exits: &[Range<u32>]) {
        for chain in partition.chain_ids() {
            let Some(class) = partition[chain].class else { continue };
            let jumps = match self.layout.class_vertex_address(class) {
                Some(address) => self.add_unconditional(Destination::ClassVertex(class), address),
                None => exits[class.index()].clone(),
            };
            self.add_source(Subject::Chain(chain), self.layout.chain_code(chain), jumps);
        }
        for (class, jumps) in partition.class_ids().zip(exits) {
            if let Some(code) = self.layout.class_vertices[class.index()] {
                self.add_source(Subject::ClassVertex(class), code, jumps.clone());
            }
        }
    }

    fn add_unconditional(&mut self, to: Destination, address: u64) -> Range<u32> {
        self.jumps.push(Jump { when: Cube::default(), effects: Effects::default(), to, address });
        self.jumps.len() as u32 - 1..self.jumps.len() as u32
    }

    fn add_source(&mut self, subject: Subject, code: u64, jumps: Range<u32>) {
        let code = Interval::point(code, self.layout.feedback_width);
        self.sources.push(Source { subject, code, jumps });
    }
}
