//! Plain text, aligned for a fixed-width font.

use std::iter::repeat_n;

use unicode_width::UnicodeWidthStr;

use super::table::Style;
use super::{Element, Report, ReportTable};

const PAGE_WIDTH: usize = 96;
/// A longer cell is wrapped, so that one long list does not widen every row.
const CELL_WIDTH: usize = 56;
/// A longer word sticks out of its column.
const WORD_WIDTH: usize = 80;
const GAP: usize = 2;

impl Report {
    pub fn text(&self) -> String {
        let mut out = underlined(&self.title, "=");
        for block in &self.blocks {
            out += &match block {
                Element::Heading(text) => format!("\n\n{}", underlined(text, "=")),
                Element::Paragraph(text) => {
                    format!("\n{}\n", wrap(text, PAGE_WIDTH).join("\n"))
                }
                Element::Table(table) => format!("\n{}", table.text()),
                Element::Figure(_) | Element::FoldedFigure(..) => continue,
            };
        }
        out
    }
}

impl ReportTable {
    pub fn text(&self) -> String {
        let widths = self.widths(str::width, wrapped_width);
        let mut out = String::new();
        let rules: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
        self.write_line(&mut out, &widths, self.columns.iter().map(|c| c.title.as_str()));
        self.write_line(&mut out, &widths, rules.iter().map(String::as_str));
        for row in self.rows() {
            if row.cells().all(|cell| cell.len() <= CELL_WIDTH) {
                self.write_line(&mut out, &widths, row.shown());
                continue;
            }
            let cells: Vec<Vec<&str>> = row.shown().map(|cell| wrap(cell, CELL_WIDTH)).collect();
            for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
                let parts = cells.iter().map(|lines| lines.get(line).copied().unwrap_or(""));
                self.write_line(&mut out, &widths, parts);
            }
        }
        out.extend(self.omission().map(|note| note + "\n"));
        out
    }

    fn write_line<'a>(
        &self,
        out: &mut String,
        widths: &[usize],
        cells: impl Iterator<Item = &'a str>,
    ) {
        // Spaces are owed until text follows them, so that no line ends in any.
        let mut owed = 0;
        for ((cell, column), width) in cells.zip(&self.columns).zip(widths) {
            let room = width.saturating_sub(cell.width());
            let before = if column.style == Style::Number { room } else { 0 };
            owed += before;
            if !cell.is_empty() {
                out.extend(repeat_n(' ', std::mem::take(&mut owed)));
                out.push_str(cell);
            }
            owed += room - before + GAP;
        }
        out.push('\n');
    }
}

fn underlined(text: &str, stroke: &str) -> String {
    format!("{text}\n{}\n", stroke.repeat(text.width().min(PAGE_WIDTH)))
}

fn wrapped_width(cell: &str) -> usize {
    if cell.width() <= CELL_WIDTH {
        return cell.width();
    }
    wrap(cell, CELL_WIDTH).iter().map(|line| line.width().min(WORD_WIDTH)).fold(0, usize::max)
}

/// Breaks at spaces only.
pub fn wrap(text: &str, width: usize) -> Vec<&str> {
    let (mut lines, mut start, mut end, mut used) = (Vec::new(), 0, 0, 0);
    for word in text.split_inclusive(' ') {
        if used > 0 && used + word.trim_end().width() > width {
            lines.push(text[start..end].trim_end());
            (start, used) = (end, 0);
        }
        end += word.len();
        used += word.width();
    }
    lines.push(text[start..].trim_end());
    lines
}

#[cfg(test)]
mod tests {
    use super::super::Heading;
    use super::*;

    #[test]
    fn columns_align_by_display_width_and_a_block_is_named_once() {
        let columns = [Heading::code("From"), Heading::code("To"), Heading::number("h")];
        let mut table = ReportTable::new(columns).grouped_by(1);
        table.push(["状態一", "a", "9"]);
        table.push(["状態一", "b", "10"]);
        table.push(["α"]);
        table.omitted = 2;
        let expected = "\
From    To   h
------  --  --
状態一  a    9
        b   10
α
… and 2 more rows
";
        assert_eq!(table.text(), expected);
    }

    #[test]
    fn one_long_cell_does_not_widen_the_other_rows() {
        let mut table = ReportTable::new([Heading::words("A"), Heading::words("B")]);
        table.push(["word ".repeat(1000).trim_end(), "x"]);
        table.push([&"w".repeat(5000), "y"]);
        table.push(["short", "z"]);
        let text = table.text();
        assert_eq!(text.matches("word").count(), 1000);
        assert_eq!(text.lines().last().unwrap().len(), WORD_WIDTH + GAP + 1);
    }
}
