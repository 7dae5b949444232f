//! The one reader of inputs and outputs, whatever the layout that their cells come from.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bits::Bits;
use super::condition::Condition;
use super::grid::Series;
use super::keywords::{means_always, means_else, means_no_output};
use super::microops::{self, FirstSpellings};
use super::warnings;
use crate::diagnostic::limits::{RANGE_TOTAL, TABLE_LITERALS};
use crate::diagnostic::{Diagnostic, Span};
use crate::import::names::is_word;
use crate::import::scheme::SchemeOutputs;
use crate::import::signals::{Field, Signals};
use crate::import::words::Snippet;
use crate::logic::{Budget, Cube, Guard, bits_for};

pub struct CellReader {
    pub inputs: Signals,
    pub outputs: Signals,
    /// The codes of fields of symbols that stand for none.
    pub unused_codes: Vec<Cube>,
    /// They are shown only if the table has no error, which might be their cause.
    pub warnings: Vec<Diagnostic>,
    spellings: FirstSpellings,
    look_alikes: warnings::LookAlikes,
    ranges: Budget,
    size: Budget,
}

impl CellReader {
    pub fn new() -> Self {
        Self {
            inputs: Signals::default(),
            outputs: Signals::default(),
            unused_codes: Vec::new(),
            warnings: Vec::new(),
            spellings: FirstSpellings::default(),
            look_alikes: warnings::LookAlikes::default(),
            ranges: Budget::new(RANGE_TOTAL.max),
            size: Budget::new(TABLE_LITERALS.max),
        }
    }

    /// Pays for what a short file can make large.
    pub fn spend(&mut self, size: usize) -> Result<(), Diagnostic> {
        self.size.spend(size).map_err(|_| TABLE_LITERALS.exceeded("this table", Span::default()))
    }

    /// Adds what each cell sets to its row's outputs. Without `numbers`, `2` is a name.
    pub fn outputs(
        &mut self,
        series: &Series,
        numbers: bool,
        rows: &mut [SchemeOutputs],
    ) -> Result<(), Diagnostic> {
        let Some(mut bits) = Bits::of(series).filter(|bits| numbers || !bits.is_decimal) else {
            return self.microops(series, rows);
        };
        self.spend(bits.width as usize * rows.len())?;
        self.warnings.extend(bits.warning.take());
        let first = bits.declare(series.label, 'y', &mut self.outputs);
        // In a column that never says 0, a dash does.
        let says_zero = series.cells.iter().flatten().any(|cell| cell.text.contains('0'));
        for (cell, row) in series.cells.iter().zip(rows) {
            for (level, variable) in cell.iter().flat_map(|&cell| bits.levels(cell)).zip(first..) {
                match level {
                    Some(true) => row.raised.push(variable),
                    None if says_zero => row.free.push(variable),
                    Some(false) | None => {}
                }
            }
        }
        Ok(())
    }

    fn microops(&mut self, series: &Series, rows: &mut [SchemeOutputs]) -> Result<(), Diagnostic> {
        let has_names =
            series.cells.iter().flatten().any(|cell| cell.text.contains(char::is_alphabetic));
        let is_none = |text: &str| means_no_output(text) || text == "0" && has_names;
        let mut lists: Vec<(Snippet, Vec<Cow<str>>)> = Vec::new();
        let mut owners = Vec::new();
        for (row, cell) in series.cells.iter().enumerate() {
            let Some(cell) = cell.filter(|cell| !is_none(cell.text)) else { continue };
            let names = microops::list(cell.text, &mut self.ranges);
            let mut names = names.map_err(|limit| limit.exceeded("this cell", cell.span))?;
            for name in &mut names {
                self.spellings.unify(name);
                self.warnings.extend(self.look_alikes.check(name, cell.span));
            }
            lists.push((cell, names));
            owners.push(row);
        }
        warnings::opaque_microops(&lists, &mut self.warnings);
        self.warnings.extend(warnings::split_phrase(&lists));
        let names = lists.iter().flat_map(|(_, names)| names).map(Cow::as_ref);
        self.outputs.declare_in_numeric_order(names);
        for ((_, names), row) in lists.iter().zip(owners) {
            let raised = &mut rows[row].raised;
            raised.extend(names.iter().map(|name| self.outputs.named(name)));
            raised.sort_unstable();
            raised.dedup();
        }
        Ok(())
    }

    /// The guard of each cell that is filled.
    pub fn conditions(&mut self, cells: &[Option<Snippet>]) -> Vec<Option<Guard>> {
        let mut conditions = Vec::new();
        for &cell in cells.iter().flatten() {
            let mut condition = Condition::read(cell.text);
            condition.respell(&mut self.spellings);
            for name in condition.names() {
                self.warnings.extend(self.look_alikes.check(name, cell.span));
            }
            conditions.push((cell, condition));
        }
        warnings::opaque_conditions(&conditions, &mut self.warnings);
        self.inputs.declare_in_numeric_order(conditions.iter().flat_map(|(_, it)| it.names()));
        let mut guards = conditions.iter().map(|(_, condition)| condition.guard(&mut self.inputs));
        cells.iter().map(|cell| cell.and_then(|_| guards.next())).collect()
    }

    /// The guard of each cell that restricts the inputs: bits, a value of one field, or a
    /// condition. `has_symbols` tells whether bare names are values.
    pub fn inputs(
        &mut self,
        series: &Series,
        has_symbols: bool,
    ) -> Result<Vec<Option<Guard>>, Diagnostic> {
        let cells = series.cells.iter().map(|cell| cell.filter(|cell| !means_else(cell.text)));
        let series = Series { label: series.label, cells: cells.collect() };
        let compared = compared_values(&series);
        let values = compared.as_ref().unwrap_or(&series);
        // A `1` among dashes is "always", unless the heading names the signal.
        let is_value = |cell: &Snippet| !means_always(cell.text) || !values.label.is_empty();
        if let Some(mut bits) =
            Bits::of(values).filter(|_| values.cells.iter().flatten().any(is_value))
        {
            self.spend(bits.width as usize * values.cells.len())?;
            self.warnings.extend(bits.warning.take());
            let first = bits.declare(values.label, 'x', &mut self.inputs);
            let guard = |cell| Guard::Cube(Cube::of_levels(first, bits.levels(cell)));
            return Ok(values.cells.iter().map(|cell| cell.map(guard)).collect());
        }
        let cells = values.cells.iter().zip(&series.cells);
        let cells = cells
            .map(|(value, cell)| value.filter(|_| cell.is_some_and(|it| !means_always(it.text))));
        let cells: Vec<_> = cells.collect();
        let is_field = has_symbols || compared.is_some();
        Ok(if is_field { self.symbols(values.label, &cells) } else { self.conditions(&cells) })
    }

    fn symbols(&mut self, label: &str, cells: &[Option<Snippet>]) -> Vec<Option<Guard>> {
        let (mut values, mut codes) = (Vec::new(), FxHashMap::default());
        for cell in cells.iter().flatten() {
            codes.entry(cell.text).or_insert_with(|| {
                values.push(cell.text.to_owned());
                values.len() - 1
            });
            self.warnings.extend(self.look_alikes.check(cell.text, cell.span));
        }
        let width = bits_for(values.len()).max(1);
        let field = Field { width, ascending: false, values };
        let first = self.inputs.add(if label.is_empty() { "x" } else { label }, Some(field)).first;
        let cube = |code: usize| {
            Cube::of_levels(first, (0..width).rev().map(|bit| Some(code >> bit & 1 == 1)))
        };
        self.unused_codes.extend((codes.len()..1 << width).map(cube));
        cells.iter().map(|cell| cell.map(|cell| Guard::Cube(cube(codes[cell.text])))).collect()
    }
}

/// For a column of `op=00`, `op=01` and so on, the values under the label `op`.
fn compared_values<'a>(series: &Series<'a>) -> Option<Series<'a>> {
    let (mut names, mut values) = (FxHashSet::default(), FxHashSet::default());
    let mut cells = Vec::new();
    for cell in &series.cells {
        let Some(cell) = cell.filter(|cell| !means_always(cell.text)) else {
            cells.push(None);
            continue;
        };
        let (name, value) = cell.text.split_once('=')?;
        let (name, value) = (name.trim(), value.trim_start_matches('=').trim());
        if !name.split(' ').all(is_word) || !is_word(&value.replace('-', "0")) {
            return None;
        }
        names.insert(name);
        values.insert(value);
        cells.push(Some(Snippet { text: value, ..cell }));
    }
    let label = names.iter().next().filter(|_| names.len() == 1 && values.len() > 1)?;
    Some(Series { label, cells })
}
