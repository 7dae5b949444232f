//! The control memory: as the papers' grids of chains by components, and word by word.

use unicode_width::UnicodeWidthStr;

use crate::analysis::Design;
use crate::graph::SignalKind;
use crate::report::document::{Heading, Report, ReportTable};
use crate::report::notation::{self, OutputNames, code, digits};
use crate::synth::{Cell, Field, Stall};

/// Chains longer than this would make a grid that is nearly all free cells.
const GRID_ROWS: usize = 64;
/// Up to this many component codes all have a row, used or not.
const FULL_GRID_ROWS: usize = 8;
/// A grid is cut into panels of about this many characters.
const PANEL_WIDTH: usize = 80;
/// Wider words are shown by their signals alone.
pub const WORD_BITS: u32 = 64;

pub fn add_grids(report: &mut Report, design: &Design<'_>) {
    let Design { graph, partition, unit, .. } = design;
    let layout = &unit.layout;
    if !layout.structure.shares_codes() || unit.parameters.q > GRID_ROWS {
        return;
    }
    report.heading("Addresses");
    report.paragraph(
        "An address is a chain code τ (column) followed by a component code T (row). A free cell \
         is *, and a chain code that is not in use has no column.",
    );
    add_grid(report, design, |cell| cell.role.name(graph, partition));
    let microops = OutputNames::new(graph);
    report.heading("Memory content");
    report.paragraph(&own_signals(design, &microops));
    add_grid(report, design, |cell| microops.content(design, cell));
}

fn add_grid(report: &mut Report, design: &Design<'_>, show: impl Fn(&Cell) -> String) {
    let layout = &design.unit.layout;
    let chain_of = |cell: &Cell| cell.address >> layout.component_width;
    let (mut panel, mut used) = (Vec::new(), 0);
    for cells in design.unit.cells.chunk_by(|a, b| chain_of(a) == chain_of(b)) {
        let title = code(chain_of(&cells[0]), layout.chain_width);
        let texts: Vec<String> = cells.iter().map(&show).collect();
        let width = 2 + texts.iter().map(|text| text.width()).fold(title.len(), usize::max);
        if used > 0 && used + width > PANEL_WIDTH {
            report.table(grid_panel(design, &std::mem::take(&mut panel)));
            used = 0;
        }
        used += width;
        panel.push((title, texts));
    }
    report.table(grid_panel(design, &panel));
}

fn grid_panel(design: &Design<'_>, chains: &[(String, Vec<String>)]) -> ReportTable {
    let width = design.unit.layout.component_width;
    let titles = chains.iter().map(|(title, _)| title.as_str());
    let mut table = ReportTable::new(["T \\ τ"].into_iter().chain(titles).map(Heading::code));
    let height = match 1usize << width {
        all @ ..=FULL_GRID_ROWS => all,
        _ => chains.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0),
    };
    for component in 0..height {
        let cells =
            chains.iter().map(|(_, cells)| cells.get(component).map_or("*", String::as_str));
        table.push([code(component as u64, width).as_str()].into_iter().chain(cells));
    }
    table
}

fn own_signals(design: &Design<'_>, microops: &OutputNames<'_>) -> String {
    let unit = &design.unit;
    let (y0, ye) = (microops.added_signal("y0"), microops.added_signal("yE"));
    let mut text = format!("{y0} increments the counter and {ye} stops the unit.");
    if unit.stall == Stall::ControlWord && unit.parameters.r3 > 0 {
        let class_code = notation::variables("z", unit.parameters.r3);
        text += &format!(" A word with neither holds the class code {class_code} in its low bits.");
    }
    text
}

pub fn add_words(report: &mut Report, design: &Design<'_>) {
    let layout = &design.unit.layout;
    let (used, all) = (design.unit.cells.len(), 1u64 << layout.address_width);
    report.heading("Memory words");
    report.paragraph(&format!(
        "The memory is {all} × {} bits, with {used} of its words in use{}. {}",
        layout.word_width,
        if design.unit.blank.is_empty() { " and any other 0" } else { "" },
        word_format(design)
    ));
    report.table(memory_table(design, usize::MAX));
}

pub fn word_format(design: &Design<'_>) -> String {
    let Design { graph, unit, .. } = design;
    let microops = OutputNames::new(graph);
    let declared = graph.signals_of(SignalKind::Microop).map(|signal| match signal.is_field {
        true => format!("{}[{}:0]", signal.name, signal.width() - 1),
        false => signal.name.to_string(),
    });
    let mut names: Vec<String> = declared.collect();
    let word = &unit.layout.word;
    for (field, bits) in word.fields() {
        match field {
            Field::Microops => {}
            // These are the bits by which the word grew to hold a class code.
            Field::ClassCode => {
                let name = |bit| microops.added_signal(&format!("z{}", unit.parameters.r3 - bit));
                names.extend(bits.map(name));
            }
            Field::Y0 | Field::Ye => names.push(microops.added_signal(&field.name(graph))),
            Field::Count => names.push(format!("<count>[{}:0]", bits.len() - 1)),
            Field::Flag(_) => names.push(field.name(graph)),
        }
    }
    names.reverse();
    let mut text = format!("A word is, from its high bit: {}.", names.join(" "));
    if word.counts.len() > 1 {
        let counts: Vec<String> = word.counts.iter().map(u64::to_string).collect();
        text += &format!(" The values of <count>, from 0, mean {} cycles.", counts.join(", "));
    }
    if !unit.blank.is_empty() {
        text += " Unused words have the idle level of each pin.";
    }
    text
}

/// The word in binary, with yE and y0 set apart; `None` if it is too wide to read.
pub fn binary_word(design: &Design<'_>, cell: &Cell) -> Option<String> {
    let unit = &design.unit;
    if unit.layout.word_width > WORD_BITS {
        return None;
    }
    let flags = digits(cell, unit.y0_bit()..unit.layout.word_width);
    Some(format!("{flags}_{}", digits(cell, 0..unit.y0_bit())).trim_end_matches('_').into())
}

/// The first `most_rows` used cells, by address. A row's offset is that of its vertex.
pub fn memory_table(design: &Design<'_>, most_rows: usize) -> ReportTable {
    let Design { graph, partition, unit, .. } = design;
    let word = (unit.layout.word_width <= WORD_BITS).then_some("Word");
    let titles = ["Address", "Vertex"].into_iter().chain(word).chain(["Content"]);
    let mut table = ReportTable::new(titles.map(Heading::code));
    let microops = OutputNames::new(graph);
    for cell in unit.cells.iter().take(most_rows) {
        let place =
            [code(cell.address, unit.layout.address_width), cell.role.name(graph, partition)];
        let content = binary_word(design, cell).into_iter().chain([microops.content(design, cell)]);
        table.push_at(notation::offset_of(design, cell.role), place.into_iter().chain(content));
    }
    table.omitted = unit.cells.len().saturating_sub(most_rows);
    table
}
