//! Tables as spreadsheets save them: any usual delimiter, title rows, empty rows, padded cells.
//! A table in Markdown gives the same rows.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::markdown::{self, TableLines};
use crate::diagnostic::Span;

/// In order of preference when two explain a text equally well.
const DELIMITERS: [u8; 4] = *b",\t;|";
/// How many rows may stand above the header.
const TITLE_ROWS: usize = 50;

/// A value without its quotes and padding.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SheetCell {
    pub text: String,
    pub span: Span,
    /// A quote opens this cell and nothing closes it, so it swallowed the rest of the file.
    pub unclosed: bool,
}

/// A row that has some text, up to its last cell with text.
#[derive(Clone, Debug)]
pub struct SheetRow {
    pub cells: Vec<SheetCell>,
    /// How many cells were written, empty ones at the end included.
    pub width: usize,
    pub span: Span,
}

impl SheetRow {
    /// The cell of a column, unless it is empty.
    pub fn cell(&self, column: usize) -> Option<&SheetCell> {
        self.cells.get(column).filter(|cell| !cell.text.is_empty())
    }

    pub fn filled(&self) -> impl Iterator<Item = (usize, &SheetCell)> {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty())
    }

    fn is_comment(&self) -> bool {
        self.cells.first().is_some_and(|cell| begins_comment(&cell.text))
    }
}

/// The space keeps `#1` and a spreadsheet's `#N/A` from vanishing as comments. A table
/// that was copied from a page may still have its code fence.
fn begins_comment(text: &str) -> bool {
    ["# ", "//", "```"].iter().any(|mark| text.starts_with(mark))
}

/// The rows of a text, without empty rows and comments.
pub struct SheetRows<'a>(Dialect<'a>);

enum Dialect<'a> {
    Csv(Box<CsvCells<'a>>),
    Markdown(&'a str, <TableLines as IntoIterator>::IntoIter),
}

impl<'a> SheetRows<'a> {
    fn csv(text: &'a str, delimiter: u8) -> Self {
        let reader = ReaderBuilder::new().delimiter(delimiter).build();
        Self(Dialect::Csv(Box::new(CsvCells { text, offset: 0, reader })))
    }

    fn markdown(text: &'a str, table: &TableLines) -> Self {
        Self(Dialect::Markdown(text, table.clone().into_iter()))
    }

    /// The row that `is_heading` knows best, and the rows below it.
    pub fn under_header(
        text: &'a str,
        is_heading: impl Fn(&str) -> bool,
    ) -> Option<(SheetRow, Self)> {
        let tables = markdown::tables(text);
        // Split at every `|` of a Markdown text, the rows would hold its rules and its prose.
        let delimiters = DELIMITERS.iter().filter(|&&it| it != b'|' || tables.is_empty());
        let readings = || {
            let csv = delimiters.clone().map(|&delimiter| Self::csv(text, delimiter));
            tables.iter().map(|table| Self::markdown(text, table)).chain(csv)
        };
        let mut best = ((false, 0), 0, 0);
        for (reading, rows) in readings().enumerate() {
            for (index, row) in rows.take(TITLE_ROWS).enumerate() {
                let known = row.filled().filter(|(_, cell)| is_heading(&cell.text)).count();
                // One known word alone may be a title.
                let score = (known > 1 && known == row.filled().count(), known);
                if score > best.0 {
                    best = (score, reading, index);
                }
            }
        }
        let ((_, 1..), reading, index) = best else { return None };
        let mut rows = readings().nth(reading)?;
        Some((rows.nth(index)?, rows))
    }

    /// The longest Markdown table, or else all rows, split at the delimiter that gives the most
    /// of them several cells.
    pub fn without_header(text: &'a str) -> Self {
        if let Some(table) = markdown::tables(text).iter().rev().max_by_key(|table| table.len()) {
            return Self::markdown(text, table);
        }
        let split_rows = |&delimiter: &u8| {
            Self::csv(text, delimiter).take(TITLE_ROWS).filter(|row| row.cells.len() > 1).count()
        };
        Self::csv(text, DELIMITERS.into_iter().rev().max_by_key(split_rows).unwrap_or(b','))
    }

    fn next_cells(&mut self) -> Option<Vec<SheetCell>> {
        match &mut self.0 {
            Dialect::Csv(csv) => csv.read_row(),
            Dialect::Markdown(text, lines) => {
                let cells =
                    markdown::cells(text, lines.next()?).into_iter().map(|range| SheetCell {
                        span: Span::new(range.start, range.end),
                        text: markdown::plain_text(&text[range]).trim_matches(is_padding).into(),
                        unclosed: false,
                    });
                Some(cells.collect())
            }
        }
    }
}

struct CsvCells<'a> {
    text: &'a str,
    offset: usize,
    reader: Reader,
}

impl CsvCells<'_> {
    fn read_row(&mut self) -> Option<Vec<SheetCell>> {
        self.skip_comment_lines();
        let mut cells = Vec::new();
        loop {
            let (cell, ends_row) = self.read_cell()?;
            cells.push(cell);
            if ends_row {
                return Some(cells);
            }
        }
    }

    /// The next cell, and whether it ends its row.
    fn read_cell(&mut self) -> Option<(SheetCell, bool)> {
        let bytes = self.text.as_bytes();
        // People type a space before a quoted cell, which would make the quote part of the value.
        self.offset += bytes[self.offset..].iter().take_while(|&&byte| byte == b' ').count();
        let start = self.offset;
        let (mut value, mut buffer) = (Vec::new(), [0; 64]);
        let ends_row = loop {
            let (result, read, written) =
                self.reader.read_field(&bytes[self.offset..], &mut buffer);
            self.offset += read;
            value.extend_from_slice(&buffer[..written]);
            match result {
                ReadFieldResult::Field { record_end } => break record_end,
                ReadFieldResult::End => return None,
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
            }
        };
        let end = if ends_row { self.offset } else { self.offset.saturating_sub(1).max(start) };
        let raw = self.text.get(start..end).unwrap_or_default();
        let start = start + raw.len() - raw.trim_start().len();
        let raw = raw.trim();
        let cell = SheetCell {
            text: String::from_utf8_lossy(&value).trim_matches(is_padding).to_owned(),
            span: Span::new(start, start + raw.len()),
            unclosed: self.offset == bytes.len()
                && raw.starts_with('"')
                && raw.matches('"').count() % 2 == 1,
        };
        Some((cell, ends_row))
    }

    /// A comment may hold a lone quote, so it must not reach the CSV reader.
    fn skip_comment_lines(&mut self) {
        loop {
            let rest = &self.text[self.offset..];
            let line = rest.trim_start_matches(['\r', '\n', ' ']);
            if !begins_comment(line) {
                self.offset += rest.len() - line.len();
                return;
            }
            self.offset += rest.len() - line.len() + line.find(['\r', '\n']).unwrap_or(line.len());
        }
    }
}

fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}' | '\u{1a}')
}

impl Iterator for SheetRows<'_> {
    type Item = SheetRow;

    fn next(&mut self) -> Option<SheetRow> {
        loop {
            let mut cells = self.next_cells()?;
            let Some(last) = cells.iter().rposition(|cell| !cell.text.is_empty()) else { continue };
            let width = cells.len();
            cells.truncate(last + 1);
            let row = SheetRow { span: cells[0].span.to(cells[last].span), cells, width };
            if !row.is_comment() {
                return Some(row);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Vec<Vec<String>> {
        let (header, rows) =
            SheetRows::under_header(text, |cell| ["a", "b"].contains(&cell)).unwrap();
        let rows = std::iter::once(header).chain(rows);
        rows.map(|row| row.cells.into_iter().map(|cell| cell.text).collect()).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_cells() {
        for text in [
            "a,b\n\"1, 2\",3\n",
            "a, b\r\n \"1, 2\" , 3",
            "sep=;\na;b;;\n;;;\n1, 2;3;;\n",
            "My table, v2\r\ra\tb\r1, 2\t3\r",
            "# a 5\" disk,\"\na|b\n// note\n\"# saved, again\"|\n1, 2|\u{a0}3\n\n",
        ] {
            assert_eq!(read(text), [["a", "b"], ["1, 2", "3"]], "{text:?}");
        }
    }

    #[test]
    fn a_markdown_table_gives_the_same_cells() {
        for text in [
            "| a | b |\n|---|---|\n| 1, 2 | 3 |\n",
            "a | b\r\n--- | :-:\r\n1, 2 | 3",
            "|a|b|\n|-|-|\n|1, 2|3",
            "# Title\n\nSay \"a, or x | y.\n\n> | **a** | `b` |\n> |:--|--:|\n> | `1`, __2__ | **3** |\n\nx | y\n",
            "| x | a |\n|--|--|\n| 5 | 6 |\n\n| a | b |\n|--|--|\n\n<!-- | 7 | -->\n| [1](#c),&#32;2 | 3 |\n",
            "| a | b |\n|--|--|\n\n## More\n|a|b|\n|--|--|\n| 1, 2 | 3 |\n\n| x | y |\n|--|--|\n| 5 | 6 |\n",
            "+------+---+\n| a    | b |\n+======+===+\n| 1, 2 | 3 |\n+------+---+\n",
        ] {
            assert_eq!(read(text), [["a", "b"], ["1, 2", "3"]], "{text:?}");
        }
    }

    #[test]
    fn markup_goes_and_logic_stays() {
        for (written, read_as) in [
            (r"x \| y", "x | y"),
            ("`x || y`", "x || y"),
            (r"`x \| y`", "x | y"),
            ("rd<br/>y<sub>1</sub>", "rd\ny1"),
            ("*idle*", "idle"),
            ("a &amp;&amp; b & c", "a && b & c"),
            (r"cs\_n, a_b_c", "cs_n, a_b_c"),
            ("0b*1*", "0b*1*"),
            ("*10*", "*10*"),
            ("x1*x2*x3", "x1*x2*x3"),
            ("*", "*"),
            ("op[1] <C> c", "op[1] <C> c"),
        ] {
            assert_eq!(read(&format!("|a|b|\n|--|--|\n| {written} | 1 |"))[1], [read_as, "1"]);
        }
    }

    #[test]
    fn a_row_of_empty_cells_is_no_rule() {
        assert_eq!(read("a|b\n-|-\n")[1], ["-", "-"]);
        assert_eq!(read("|a|b|\n|-|-|\n|-|-|\n").len(), 2);
        assert_eq!(read("|a|b|\n|---|---|\n|--|-|\n|--|--|\n").len(), 3);
    }

    #[test]
    fn a_span_covers_its_cell_alone() {
        let text = "a,b\r\n\r\nя , \"x\"\"y\"\r\n";
        let row = SheetRows::without_header(text).nth(1).unwrap();
        let spelled: Vec<_> = row.cells.iter().map(|cell| cell.span.of(text)).collect();
        assert_eq!(spelled, ["я", "\"x\"\"y\""]);
        assert_eq!(row.cells[1].text, "x\"y");
    }

    #[test]
    fn an_unclosed_quote_is_marked() {
        let row = SheetRows::without_header("a,\"b\nc,d\n").next().unwrap();
        assert_eq!((row.cells[0].unclosed, row.cells[1].unclosed), (false, true));
    }
}
