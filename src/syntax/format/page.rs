//! Lines under construction, and the columns that are lined up once all are known.

use std::iter;

use unicode_width::UnicodeWidthStr;

/// A wider guard would push all its neighbours' arrows too far to follow by eye.
const WIDEST_ALIGNED_HEAD: usize = 48;
/// Likewise for the code before a comment.
const WIDEST_ALIGNED_CODE: usize = 60;

#[derive(Default)]
pub struct Page<'a> {
    /// The code of all lines, back to back.
    code: String,
    lines: Vec<PageLine<'a>>,
}

#[derive(Default)]
struct PageLine<'a> {
    indent: usize,
    /// Where its code starts and ends in the page's.
    start: usize,
    end: usize,
    /// Where the arrow or `=` is that lines up with those of its neighbours.
    pivot: Option<usize>,
    padding: usize,
    comment: &'a str,
    after_blank: bool,
}

impl<'a> Page<'a> {
    pub fn start_line(&mut self, indent: usize, after_blank: bool) {
        let (start, after_blank) = (self.code.len(), after_blank && !self.lines.is_empty());
        self.lines.push(PageLine { indent, start, end: start, after_blank, ..PageLine::default() });
    }

    pub fn indent(&self) -> usize {
        self.lines.last().map_or(0, |line| line.indent)
    }

    pub fn write(&mut self, code: &str) {
        self.code.push_str(code);
        if let Some(line) = self.lines.last_mut() {
            line.end = self.code.len();
        }
    }

    pub fn mark_pivot(&mut self) {
        if let Some(line) = self.lines.last_mut() {
            line.pivot = Some(line.end);
        }
    }

    pub fn close_with_comment(&mut self, comment: &'a str) {
        if let Some(line) = self.lines.last_mut() {
            line.comment = comment;
        }
    }

    pub fn render(mut self, line_end: &str) -> String {
        let mut out = String::with_capacity(self.code.len() + self.lines.len() * 4);
        for paragraph in self.lines.chunk_by_mut(|_, next| !next.after_blank) {
            // Each block has its own column.
            let opens_block = |line: &PageLine| self.code[line.start..line.end].ends_with('{');
            for block in paragraph.chunk_by_mut(|_, next| !opens_block(next)) {
                align_pivots(&self.code, block);
            }
            render_paragraph(&self.code, paragraph, line_end, &mut out);
        }
        out
    }
}

fn align_pivots(code: &str, lines: &mut [PageLine]) {
    let head_width = |line: &PageLine| {
        let width = line.indent + code[line.start..line.pivot?].width();
        (width <= WIDEST_ALIGNED_HEAD).then_some(width)
    };
    let column = lines.iter().filter_map(head_width).max().unwrap_or(0);
    for line in lines {
        line.padding = head_width(line).map_or(0, |width| column - width);
    }
}

fn render_paragraph(code: &str, lines: &[PageLine], line_end: &str, out: &mut String) {
    let width_before_comment = |line: &PageLine| {
        let has_both = line.start < line.end && !line.comment.is_empty();
        has_both.then(|| line.indent + line.padding + code[line.start..line.end].width())
    };
    let widths = lines.iter().filter_map(width_before_comment);
    let column = widths.filter(|&width| width <= WIDEST_ALIGNED_CODE).max().unwrap_or(0);
    for line in lines {
        if line.after_blank {
            out.push_str(line_end);
        }
        let pivot = line.pivot.unwrap_or(line.end);
        let gap = width_before_comment(line).map_or(0, |width| column.saturating_sub(width) + 1);
        for (spaces, piece) in [
            (line.indent, &code[line.start..pivot]),
            (line.padding, &code[pivot..line.end]),
            (gap, line.comment),
        ] {
            out.extend(iter::repeat_n(' ', spaces));
            out.push_str(piece);
        }
        out.push_str(line_end);
    }
}
