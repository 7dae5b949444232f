//! The frames of the chains, with the addresses and codes that the structure uses.

use super::labels;
use super::model::{Caption, ChainBox, ChainFrame};
use crate::analysis::Design;
use crate::graph::{Graph, VertexId};
use crate::logic::bit_string;
use crate::report::notation::{self, OutputNames};
use crate::report::picture::clipped;
use crate::synth::{Cell, ChainId, ClassId, ControlUnit, Partition, Role};

pub struct Frames<'a> {
    pub graph: &'a Graph,
    pub partition: &'a Partition,
    pub design: Option<&'a Design<'a>>,
    pub microops: OutputNames<'a>,
}

impl Frames<'_> {
    fn unit(&self) -> Option<&ControlUnit> {
        self.design.map(|design| &design.unit)
    }

    pub fn chain(&self, id: ChainId) -> ChainFrame {
        let chain = &self.partition[id];
        let mut steps: Vec<ChainBox> = chain.vertices.iter().map(|&id| self.operator(id)).collect();
        let after = self.unit().and_then(|it| it.cell_at(it.address_of(chain.output())? + 1));
        let control = after.filter(|cell| cell.role == Role::Control(id));
        let arc = chain.output().index().to_string();
        steps.extend(control.and_then(|cell| Some(ChainBox { arc, ..self.added_cell(cell)? })));
        let name = clipped(&chain.name);
        let code = self.unit().map_or(0, |unit| unit.layout.chain_code(id));
        let title = notation::coded_chain(self.unit(), &name, code);
        ChainFrame { name, title, class: chain.class.map(|class| self.class(class)), steps }
    }

    /// The frame of the empty vertex, if the structure gave the class one.
    pub fn class_vertex(&self, class: ClassId) -> Option<ChainFrame> {
        let unit = self.unit()?;
        let code = unit.layout.class_vertices[class.index()]?;
        let step = self.added_cell(unit.cell_at(code << unit.layout.component_width)?)?;
        let (title, class) = (notation::coded_chain(Some(unit), "", code), Some(self.class(class)));
        Some(ChainFrame { name: String::new(), title, class, steps: vec![step] })
    }

    fn class(&self, id: ClassId) -> (usize, String) {
        let name = clipped(&self.partition[id].name);
        (id.index(), notation::coded_class(self.unit(), self.partition, &name, id))
    }

    fn operator(&self, id: VertexId) -> ChainBox {
        let vertex = &self.graph[id];
        let mut lines = Vec::new();
        if let Some(operator) = vertex.operator() {
            lines = labels::lines(&self.microops.paragraphs(&operator.outputs));
            if lines.is_empty() {
                lines.push(notation::NOTHING.into());
            }
            // The count stays in sight however long the list above it is.
            if operator.cycles > 1 {
                lines.push(format!("for {}", operator.cycles));
            }
        }

        let address = self.unit().and_then(|unit| Some(address(unit, unit.address_of(id)?)));
        ChainBox {
            caption: Caption { lines, ..labels::caption(self.graph, id) },
            address: address.unwrap_or_default(),
            is_added: vertex.is_added(),
            arc: id.index().to_string(),
        }
    }

    fn added_cell(&self, cell: &Cell) -> Option<ChainBox> {
        let design = self.design?;
        let caption = Caption {
            name: clipped(&cell.role.name(self.graph, self.partition)),
            lines: labels::lines(&[self.microops.content(design, cell)]),
            offset: notation::offset_of(design, cell.role),
            ..Caption::default()
        };
        let address = address(&design.unit, cell.address);
        Some(ChainBox { caption, address, is_added: true, arc: String::new() })
    }
}

fn address(unit: &ControlUnit, address: u64) -> String {
    let mut bits = bit_string(address, unit.layout.address_width);
    if 0 < unit.counter_width && unit.counter_width < unit.layout.address_width {
        bits.insert(unit.layout.chain_width as usize, ' ');
    }
    bits
}
