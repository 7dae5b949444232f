//! Aligned columns for people: a line for each cycle, or for several that are alike.

use std::io::{self, Write};

use num_bigint::BigInt;
use unicode_width::UnicodeWidthStr;

use super::Trace;
use crate::datapath::Value;
use crate::logic::bit_string;
use crate::sim::signals::{action_list, active_outputs, chosen_actions};
use crate::sim::{Cycle, Direction, SimModel, SimSignal};

/// A longer name pushes its own line out, and does not widen every other.
const WIDEST_NAME: usize = 24;

pub struct TextTable<'a> {
    model: SimModel<'a>,
    /// Those that have a column: the inputs, and all of the data path.
    signals: Vec<SimSignal<'a>>,
    /// The bits of an address, or 0 to leave the column out.
    address_width: u32,
    /// The heading and width of each column before the microoperations.
    columns: Vec<(&'a str, usize)>,
}

impl<'a> TextTable<'a> {
    pub fn new(model: SimModel<'a>) -> Self {
        let mut signals = SimSignal::all(model.graph);
        signals
            .retain(|it| matches!(it, SimSignal::Data(..)) || it.direction() == Direction::Input);
        let address_width = model.unit.map_or(0, |unit| unit.layout.address_width);
        let vertices = model.graph.operators().map(|(id, _)| model.graph[id].name.width());
        let counted = model.graph.operators().map(|(_, operator)| operator.cycles - 1);
        let digits = counted.fold(0, u64::saturating_add).to_string().len();
        let mut columns = vec![("cycle", digits + 1)];
        if address_width > 0 {
            columns.push(("address", address_width as usize));
        }
        columns.push(("vertex", vertices.max().unwrap_or(0).min(WIDEST_NAME)));
        for signal in &signals {
            let digits = match signal.width() {
                width if signal.is_signed() => (BigInt::from(-1) << (width - 1)).to_string().len(),
                ..=u64::BITS => Value::ones(signal.width()).to_string().len(),
                width => 2 + width.div_ceil(4) as usize,
            };
            let names = signal.named_values().map(|(name, _)| name.width());
            columns.push((signal.name(), names.fold(digits, usize::max).min(WIDEST_NAME)));
        }
        for (heading, width) in &mut columns {
            *width = heading.width().max(*width);
        }
        Self { model, signals, address_width, columns }
    }

    fn line(
        &self,
        cells: impl Iterator<Item = impl AsRef<str>>,
        last: &str,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        for (cell, (_, width)) in cells.zip(&self.columns) {
            let padding = width.saturating_sub(cell.as_ref().width()) + 2;
            write!(out, "{}{:padding$}", cell.as_ref(), "")?;
        }
        writeln!(out, "{last}")
    }
}

impl Trace for TextTable<'_> {
    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.line(self.columns.iter().map(|(heading, _)| heading), "microops", out)
    }

    fn cycle(&mut self, cycle: &Cycle, out: &mut dyn Write) -> io::Result<()> {
        let address = cycle.address.map(|address| bit_string(address, self.address_width));
        let address = (self.address_width > 0).then(|| address.unwrap_or_default());
        let values = self.signals.iter().map(|signal| signal.show_in(cycle));
        let cells = [format!("{:1$}", cycle.number, self.columns[0].1)].into_iter().chain(address);
        let cells = cells.chain([self.model.name_of(cycle.role)]).chain(values);
        let mut actions = active_outputs(self.model.graph, cycle);
        actions.extend(chosen_actions(self.model.graph, cycle).map(String::from));
        let microops = action_list(&actions);
        let pause = if cycle.ports.stall { "(stall)" } else { "(idle)" };
        let mut last = match microops.as_str() {
            _ if cycle.ports.busy && !cycle.ports.stall => microops,
            "nop" => pause.into(),
            _ => format!("{pause} {microops}"),
        };
        if cycle.length > 1 {
            last += &format!("  ({} cycles)", cycle.length);
        }
        self.line(cells, &last, out)
    }
}
