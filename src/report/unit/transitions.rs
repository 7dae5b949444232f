//! The tables from which the combinational blocks are built.

use crate::analysis::Design;
use crate::logic::Interval;
use crate::report::document::{Heading, Report, ReportTable};
use crate::report::notation::{self, OutputNames, code, conjunction, ones, or_nothing};
use crate::synth::{ControlUnit, Feedback, Subject};

pub fn add_transformer(report: &mut Report, design: &Design<'_>) {
    let Design { partition, unit, .. } = design;
    if !matches!(&unit.feedback, Feedback::Transformer(pairs) if !pairs.is_empty()) {
        return;
    }
    let titles = ["Chain", "Chain code", "Class", "Class code", "Functions Z"];
    let mut table = ReportTable::new(titles.map(Heading::code));
    for id in partition.chain_ids() {
        let Some(class) = partition[id].class.map(|class| &partition[class]) else { continue };
        table.push([
            partition[id].name.as_str(),
            &code(unit.layout.chain_code(id), unit.layout.chain_width),
            &class.name,
            &code(class.code, partition.class_width),
            &or_nothing(ones("z", 1, class.code, partition.class_width).join(" ")),
        ]);
    }
    report.section("Code transformer", "", table);
}

pub fn add_transitions(report: &mut Report, design: &Design<'_>) {
    report.heading("Transition table");
    if design.unit.parameters.h == 0 {
        return report.paragraph("It is empty: the unit never jumps.");
    }
    report.paragraph(
        "Row h is taken when the logic reads its code and its input holds. It raises the \
         excitation functions that load the address; D1 is the most significant bit.",
    );
    if !design.unit.whenever.when.is_empty() {
        report.paragraph("The rows of whenever are read in every cycle, and win over all else.");
    }
    report.table(transition_table(design, usize::MAX));
}

/// The columns of excitation functions, each with the number of address bits that it loads.
fn excitation_columns(unit: &ControlUnit) -> Vec<(&'static str, u32)> {
    let (counter, all) = (unit.counter_width, unit.layout.address_width);
    // The paper on optimal encoding, whose logic reads intervals, has a single column.
    let reads_intervals = unit.layout.intervals.iter().any(|intervals| !intervals.is_empty());
    match reads_intervals || counter == 0 || counter == all {
        true => vec![("Functions Φ", all)],
        false => vec![("Register Ψ", all - counter), ("Counter Φ", counter)],
    }
}

/// The first `most_rows` rows. A row's offset is that of the vertex it leads to.
pub fn transition_table(design: &Design<'_>, most_rows: usize) -> ReportTable {
    let Design { graph, partition, unit, .. } = design;
    let (layout, excitation) = (&unit.layout, excitation_columns(unit));
    let from = match unit.sources.first().map(|source| source.subject) {
        Some(Subject::Vertex(_)) => "Vertex",
        Some(Subject::Class(_)) => "Class",
        Some(Subject::Chain(_) | Subject::ClassVertex(_)) | None => "Chain",
    };
    let mut titles = vec![from, "Code", "To", "Address", "Input X"];
    titles.extend(excitation.iter().map(|&(title, _)| title));
    let has_effects =
        unit.jumps.iter().chain(&unit.whenever.jumps).any(|it| !it.effects.is_empty());
    if has_effects {
        titles.push("Sets");
    }
    let columns = titles.into_iter().map(Heading::code).chain([Heading::number("h")]);
    let mut table = ReportTable::new(columns).grouped_by(2);
    let microops = OutputNames::new(graph);
    let overriding = unit.whenever.jumps.iter().map(|jump| (None, jump));
    let rows = overriding.chain(unit.rows().map(|(source, jump)| (Some(source), jump)));
    for ((source, jump), number) in rows.take(most_rows).zip(1u64..) {
        let read = source.map_or(Interval { value: 0, mask: 0 }, |source| source.code);
        let mut cells = vec![
            source.map_or("whenever".into(), |source| source.subject.name(graph, partition)),
            or_nothing(read.pattern(layout.feedback_width)),
            jump.to.name(graph, partition),
            code(jump.address, jump.to.role().map_or(0, |_| layout.address_width)),
            conjunction(graph, &jump.when),
        ];
        let mut done = 0;
        for &(_, width) in &excitation {
            let bits = jump.address >> (layout.address_width - done - width);
            cells.push(or_nothing(ones("D", done + 1, bits, width).join(" ")));
            done += width;
        }
        if has_effects {
            cells.push(microops.effects(&jump.effects));
        }
        cells.push(number.to_string());
        table.push_at(jump.to.role().and_then(|role| notation::offset_of(design, role)), cells);
    }
    table.omitted = (unit.parameters.h as usize).saturating_sub(most_rows);
    table
}
