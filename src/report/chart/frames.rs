//! The frames of the chains, with the addresses and codes that the structure uses.

use super::labels;
use super::scheme::{Caption, Chain, Step};
use crate::analysis::Design;
use crate::graph::{Graph, VertexId};
use crate::logic::bit_string;
use crate::report::picture::clipped;
use crate::report::words::{self, Microops};
use crate::synth::with_code;
use crate::synth::{Cell, ChainId, ClassId, ControlUnit, Feedback, Partition, Role};

pub struct Frames<'a> {
    pub graph: &'a Graph,
    pub partition: &'a Partition,
    pub design: Option<&'a Design<'a>>,
    pub microops: &'a Microops<'a>,
}

impl Frames<'_> {
    fn unit(&self) -> Option<&ControlUnit> {
        self.design.map(|design| &design.unit)
    }

    pub fn chain(&self, id: ChainId) -> Chain {
        let chain = &self.partition[id];
        let mut steps: Vec<Step> = chain.vertices.iter().map(|&id| self.operator(id)).collect();
        let after = self.unit().and_then(|it| it.cell_at(it.address_of(chain.output())? + 1));
        let control = after.filter(|cell| cell.role == Role::Control(id));
        let arc = chain.output().index().to_string();
        steps.extend(control.and_then(|cell| Some(Step { arc, ..self.added_cell(cell)? })));
        let name = clipped(&chain.name);
        let title = self.coded(&name, self.unit().map_or(0, |unit| unit.layout.chain_code(id)));
        Chain { name, title, class: chain.class.map(|class| self.class(class)), steps }
    }

    /// The frame of the empty vertex, if the structure gave the class one.
    pub fn class_vertex(&self, class: ClassId) -> Option<Chain> {
        let unit = self.unit()?;
        let code = unit.layout.class_vertices[class.index()]?;
        let step = self.added_cell(unit.cell_at(code << unit.layout.component_width)?)?;
        let (title, class) = (self.coded("", code), Some(self.class(class)));
        Some(Chain { name: String::new(), title, class, steps: vec![step] })
    }

    /// A chain's name, with its code if that is a part of the address.
    fn coded(&self, name: &str, code: u64) -> String {
        let layout = self.unit().map(|unit| &unit.layout).filter(|it| it.structure.shares_codes());
        with_code(name, code, layout.map_or(0, |layout| layout.chain_width))
    }

    /// A class has its code shown if the logic reads it.
    fn class(&self, id: ClassId) -> (usize, String) {
        let is_read = self.unit().is_some_and(|unit| unit.feedback != Feedback::Address);
        let (class, width) =
            (&self.partition[id], if is_read { self.partition.class_width } else { 0 });
        (id.index(), with_code(&clipped(&class.name), class.code, width))
    }

    fn operator(&self, id: VertexId) -> Step {
        let vertex = &self.graph[id];
        let mut texts = Vec::new();
        if let Some(operator) = vertex.operator() {
            texts.push(words::or_nothing(self.microops.settings(&operator.outputs).join(" ")));
            texts.extend((operator.cycles > 1).then(|| format!("for {}", operator.cycles)));
        }
        // The count stays in sight however long the list above it is.
        let lines = texts.chunks(1).flat_map(labels::lines).collect();
        let address = self.unit().and_then(|unit| Some(address(unit, unit.address_of(id)?)));
        Step {
            caption: Caption { lines, ..labels::caption(self.graph, id) },
            address: address.unwrap_or_default(),
            is_added: vertex.is_added(),
            arc: id.index().to_string(),
        }
    }

    fn added_cell(&self, cell: &Cell) -> Option<Step> {
        let design = self.design?;
        let caption = Caption {
            name: clipped(&cell.role.name(self.graph, self.partition)),
            lines: labels::lines(&[self.microops.content(design, cell)]),
            offset: words::offset_of(design, cell.role),
            ..Caption::default()
        };
        let address = address(&design.unit, cell.address);
        Some(Step { caption, address, is_added: true, arc: String::new() })
    }
}

fn address(unit: &ControlUnit, address: u64) -> String {
    let mut bits = bit_string(address, unit.layout.address_width);
    if 0 < unit.counter_width && unit.counter_width < unit.layout.address_width {
        bits.insert(unit.layout.chain_width as usize, ' ');
    }
    bits
}
