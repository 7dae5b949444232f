//! Each word of the memory beside the line that it came from.

use super::memory::{WORD_BITS, binary_word, word_format};
use crate::analysis::Design;
use crate::diagnostic::{Diagnostic, LineIndex, Span, limits};
use crate::report::GENERATED;
use crate::report::document::{Heading, Report, ReportTable};
use crate::report::notation::{code, one_line};
use crate::synth::{Cell, Role};

pub fn listing(design: &Design<'_>) -> Result<Vec<u8>, Box<Diagnostic>> {
    let Design { analysis, graph, unit, .. } = design;
    let layout = &unit.layout;
    if unit.cells.len() as u64 * u64::from(layout.word_width) > limits::MEMORY_SIZE.max as u64 {
        return Err(limits::MEMORY_SIZE.exceeded("the listing", Span::default()).into());
    }
    let mut titles = vec!["Address", "Hex"];
    if layout.word_width <= WORD_BITS {
        titles.push("Word");
    }
    let titles = titles.into_iter().chain(["Hex word"]).map(Heading::code);
    let mut table =
        ReportTable::new(titles.chain([Heading::number("Line"), Heading::code("Source")]));
    let lines = LineIndex::new(&analysis.text);
    let digits = layout.address_width.div_ceil(4) as usize;
    for cell in &unit.cells {
        let place =
            [code(cell.address, layout.address_width), format!("{:0digits$x}", cell.address)];
        let word = binary_word(design, cell).into_iter().chain([hex_word(cell, layout.word_width)]);
        table.push(place.into_iter().chain(word).chain(origin(design, &lines, cell.role)));
    }
    let mut report = Report::new(&format!("Listing of {}", graph.name));
    report.paragraph(&format!("{GENERATED}."));
    let structure = layout.structure.name();
    let others = if unit.blank.is_empty() { " Words that are not listed are 0." } else { "" };
    report.paragraph(&format!("Structure: {structure}.{others}"));
    report.paragraph(&word_format(design));
    report.table(table);
    Ok(report.text().into_bytes())
}

fn hex_word(cell: &Cell, width: u32) -> String {
    let mut nibbles = vec![0; width.div_ceil(4) as usize];
    for &bit in cell.ones.iter() {
        nibbles[bit as usize / 4] |= 1 << (bit % 4);
    }
    nibbles.iter().rev().filter_map(|&nibble| char::from_digit(nibble, 16)).collect()
}

/// The number and the text of a cell's line, or why the cell is there.
fn origin(design: &Design<'_>, lines: &LineIndex, role: Role) -> [String; 2] {
    let Design { analysis, graph, partition, .. } = design;
    let reason = match role {
        Role::Vertex(id) if !graph[id].is_added() => {
            let statement = analysis.tree.statements[analysis.source_map.statement(id)].span;
            let (first, last) = (lines.line(statement.start), lines.line(statement.end));
            let text = lines.span(first).to(lines.span(last)).of(&analysis.text);

            return [(first + 1).to_string(), one_line(text)];
        }
        Role::Vertex(_) => "added empty vertex".into(),
        Role::Control(chain) => format!("control microinstruction of {}", partition[chain].name),
        Role::ClassVertex(class) => format!("empty vertex of class {}", partition[class].name),
    };
    [String::new(), format!("({}: {reason})", role.name(graph, partition))]
}
