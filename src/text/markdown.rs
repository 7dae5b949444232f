//! Finds the tables of a Markdown text, and reads their cells without the markup.
//!
//! People type tables more loosely than GitHub's dialect allows, and a row must keep its place in
//! the text, so lines and cells are split here. Only the inside of a cell goes to pulldown-cmark.

use std::ops::Range;

use pulldown_cmark::{Event, Parser, Tag};

/// The lines of one table, without its rules.
pub type TableLines = Vec<Range<usize>>;

/// A table is a run of lines with `|`, among them a rule such as `|---|:-:|` or `+---+`.
///
/// After a blank line or a remark it goes on, if the next lines begin with `|` and have no header
/// of their own, or the same one.
pub fn tables(text: &str) -> Vec<TableLines> {
    let mut tables: Vec<TableLines> = Vec::new();
    let (mut block, mut has_rule) = (TableLines::new(), false);
    for range in lines(text).chain(std::iter::once(text.len()..text.len())) {
        let line = &text[range.clone()];
        if is_rule(line, block.len() <= 1 && !has_rule) {
            has_rule = true;
            continue;
        }
        if line.contains('|') && !line.starts_with("<!--") {
            block.push(range);
            continue;
        }
        let headings = |lines: &TableLines| {
            cells(text, lines[0].clone()).into_iter().map(|cell| &text[cell]).collect::<Vec<_>>()
        };
        match tables.last_mut() {
            _ if block.is_empty() => {}
            Some(last) if headings(last) == headings(&block) => last.extend(block.drain(1..)),
            Some(last) if !has_rule && text[block[0].clone()].starts_with('|') => {
                last.append(&mut block);
            }
            _ if has_rule => tables.push(block),
            _ => {}
        }
        (block, has_rule) = (TableLines::new(), false);
    }
    tables
}

/// Each line without its end, its indentation and the marks of a quotation.
fn lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut offset = 0;
    text.split_inclusive(['\n', '\r']).filter_map(move |line| {
        let start = offset;
        offset += line.len();
        let is_half_of_crlf = line == "\n" && text[..start].ends_with('\r');
        let marks = line.len() - line.trim_start_matches(['>', ' ', '\t']).len();
        (!is_half_of_crlf).then(|| trimmed(text, start + marks..offset))
    })
}

fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let start = range.end - text[range.clone()].trim_start().len();
    start..start + text[range].trim().len()
}

/// Dashes are also what people put in cells that do not matter. So `-|-` is never a rule, and
/// short dashes are one only where the table's first rule may stand.
fn is_rule(line: &str, may_be_first: bool) -> bool {
    let is_drawn = line.chars().all(|it| "|+-—–=: \t".contains(it)) && line.contains(['|', '+']);
    let least = match may_be_first {
        true if line.starts_with('|') && line.ends_with('|') => 1,
        true => 2,
        false => 3,
    };
    let mut parts = line.trim_matches(['|', '+']).split(['|', '+']);
    is_drawn && parts.all(|part| part.trim().chars().count() >= least)
}

/// Where the cells of a line stand. Neither `\|` nor a `|` between backticks ends a cell.
pub fn cells(text: &str, line: Range<usize>) -> Vec<Range<usize>> {
    let bytes = &text.as_bytes()[..line.end];
    let mut start = line.start + usize::from(bytes.get(line.start) == Some(&b'|'));
    let (mut cells, mut at) = (Vec::new(), start);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'\\' if bytes.get(at) == Some(&b'|') => at += 1,
            b'`' => at += memchr::memchr(b'`', &bytes[at..]).map_or(0, |length| length + 1),
            b'|' => {
                cells.push(trimmed(text, start..at - 1));
                start = at;
            }
            _ => {}
        }
    }
    if start < line.end {
        cells.push(trimmed(text, start..line.end));
    }
    cells
}

/// What a reader sees in a cell. `<br>` is a line end.
pub fn plain_text(cell: &str) -> String {
    if !cell.contains(['`', '*', '_', '\\', '<', '&', '[']) {
        return cell.into();
    }
    // After a word, `-` or `*` cannot begin a list.
    const LEAD: &str = "a ";
    let line = format!("{LEAD}{}", cell.replace("\\|", "|"));
    let (mut plain, mut copied) = (String::new(), 0);
    for (event, range) in Parser::new(&line).into_offset_iter() {
        let written = &line[range.clone()];
        match event {
            _ if range.start < copied => {}
            Event::Start(Tag::Emphasis | Tag::Strong) if !is_emphasis(&line, range.clone()) => {
                plain += written;
                copied = range.end;
            }
            Event::Text(text) | Event::Code(text) => plain += &text,
            Event::InlineHtml(_) => {
                match &*written.trim_matches(['<', '>', '/', ' ']).to_lowercase() {
                    "br" => plain.push('\n'),
                    "b" | "i" | "em" | "strong" | "code" | "tt" | "kbd" | "sub" => {}
                    _ => plain += written,
                }
            }
            _ => {}
        }
    }
    plain.get(LEAD.len()..).unwrap_or_default().into()
}

/// In `0b*1*` and `*10*` the stars are bits that do not matter, and in `a*b*c` they multiply.
fn is_emphasis(line: &str, range: Range<usize>) -> bool {
    let written = &line[range.clone()];
    !line[..range.start].ends_with(char::is_alphanumeric)
        && (!written.starts_with('*')
            || written.starts_with("**")
            || written.contains(char::is_alphabetic))
}
