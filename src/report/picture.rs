//! What all SVG pictures share. Colours are presentation attributes, which any style sheet
//! overrides, and text is set in a fixed-width font, so that its size is known.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::GENERATED;
use crate::text::printable;

pub const INK: &str = "#1f2328";
pub const FAINT_INK: &str = "#57606a";
pub const PAPER: &str = "#ffffff";
/// After Okabe and Ito, whose colours stay apart for colour-blind readers.
pub const COLOURS: [&str; 8] =
    ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7b61c4", "#a6a000"];
pub const LINE_HEIGHT: i32 = 15;
/// In the columns of a fixed-width font.
const LONGEST_TEXT: usize = 40;
const FONTS: &str = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";

pub type Position = (i32, i32);

#[derive(Clone, Copy, Debug)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Font {
    size: i32,
    class: &'static str,
    colour: &'static str,
}

pub const LABEL: Font = Font { size: 12, class: "gsa-label", colour: INK };
pub const SMALL: Font = Font { size: 11, ..LABEL };
pub const ADDRESS: Font = Font { size: 10, class: "gsa-address gsa-code", colour: FAINT_INK };
/// The names and codes of chains and classes.
pub const CODE: Font = Font { class: "gsa-label gsa-code", ..SMALL };
/// A name that stands inside a shape, or a number along an axis.
pub const FAINT: Font = Font { class: "gsa-address", ..ADDRESS };

impl Font {
    /// A fixed-width character is a little over 0.6 of the font's size.
    pub fn width(self, text: &str) -> i32 {
        (text.width() as i32 * self.size * 61 + 99) / 100
    }

    /// How many columns of text fit in so many pixels.
    pub fn columns_in(self, pixels: i32) -> usize {
        (pixels.max(0) * 100 / (self.size * 61)) as usize
    }

    pub fn widest(self, lines: &[impl AsRef<str>]) -> i32 {
        lines.iter().map(|line| self.width(line.as_ref())).max().unwrap_or(0)
    }
}

/// Cuts a long text short, so that no name makes a picture too wide.
pub fn clipped(text: &str) -> String {
    clipped_to(text, LONGEST_TEXT)
}

/// The first `columns` of a text, with an ellipsis if there are more.
pub fn clipped_to(text: &str, columns: usize) -> String {
    let mut used = 0;
    let is_past = |(_, character): &(usize, char)| {
        used += character.width().unwrap_or(1);
        used > columns
    };
    text.char_indices().find(is_past).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// Text for the content or a quoted attribute of XML and HTML.
pub fn escape(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('"', "&quot;").replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// An `svg` element, which serves as a file and inside HTML.
#[derive(Debug)]
pub struct Svg {
    pub markup: String,
    pub size: Position,
    /// The heights at which a cut between sheets would harm no shape.
    pub page_breaks: Vec<i32>,
}

#[derive(Debug, Default)]
pub struct Picture {
    body: String,
}

impl Picture {
    /// Adds markup as it is.
    pub fn element(&mut self, markup: &str) {
        self.body += markup;
        self.body.push('\n');
    }

    /// `y` is the middle of the text, not its baseline.
    pub fn text(&mut self, font: Font, anchor: Anchor, (x, y): Position, text: &str) {
        if text.is_empty() {
            return;
        }
        let Font { size, class, colour } = font;
        let anchor = match anchor {
            Anchor::Start => "",
            Anchor::Middle => r#" text-anchor="middle""#,
            Anchor::End => r#" text-anchor="end""#,
        };
        let (y, text) = (y + (size + 1) / 3, escape(text));
        self.element(&format!(
            r#"<text class="{class}" x="{x}" y="{y}" font-size="{size}" fill="{colour}"{anchor}>{text}</text>"#
        ));
    }

    pub fn centred(&mut self, font: Font, (x, y): Position, lines: &[impl AsRef<str>]) {
        let top = y - (lines.len() as i32 - 1) * LINE_HEIGHT / 2;
        for (line, index) in lines.iter().zip(0..) {
            self.text(font, Anchor::Middle, (x, top + index * LINE_HEIGHT), line.as_ref());
        }
    }

    /// `attributes` give at least the class, the fill and the stroke.
    pub fn rectangle(&mut self, (x, y): Position, (width, height): Position, attributes: &str) {
        self.element(&format!(
            r#"<rect {attributes} x="{x}" y="{y}" width="{width}" height="{height}"/>"#
        ));
    }

    pub fn line(&mut self, points: &[Position]) {
        if points.windows(2).any(|pair| pair[0] != pair[1]) {
            self.stroke(&path(points), r#"stroke-width="1.2" stroke-linecap="square""#);
        }
    }

    /// A line whose last piece is horizontal or vertical, with a head at its end.
    pub fn arrow(&mut self, points: &[Position]) {
        let [ref lead @ .., from, (x, y)] = *points else { return };
        let (dx, dy) = direction(from, (x, y));
        self.line(&[lead, &[from, (x - 7 * dx, y - 7 * dy)]].concat());
        let (head, attributes) = arrowhead(from, (x, y));
        self.stroke(&head, attributes);
    }

    /// Marks lines that join rather than cross.
    pub fn dot(&mut self, at: Position) {
        let (dot, attributes) = junction(at);
        self.stroke(&dot, attributes);
    }

    fn stroke(&mut self, path: &str, attributes: &str) {
        self.element(&format!(
            r#"<path class="gsa-arc" d="{path}" fill="none" stroke="{INK}" {attributes}/>"#
        ));
    }

    pub fn finish(self, title: &str, (width, height): Position) -> Svg {
        let size = format!(r#"width="{width}" height="{height}""#);
        let markup = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {width} {height}\" \
             aria-label=\"{}\" font-family=\"{FONTS}\">\n<!-- {GENERATED} -->\n\
             <rect class=\"gsa-background\" {size} fill=\"{PAPER}\"/>\n{}</svg>\n",
            escape(title),
            self.body
        );
        Svg { markup, size: (width, height), page_breaks: Vec::new() }
    }
}

pub fn path(points: &[Position]) -> String {
    let pairs: Vec<String> = points.iter().map(|(x, y)| format!("{x} {y}")).collect();
    format!("M{}", pairs.join("L"))
}

pub fn direction(from: Position, to: Position) -> Position {
    ((to.0 - from.0).signum(), (to.1 - from.1).signum())
}

/// The path and the attributes of the head of an arrow. Heads and dots are all stroke, so that one
/// colour restyles a whole arc.
pub fn arrowhead(from: Position, (x, y): Position) -> (String, &'static str) {
    let (dx, dy) = direction(from, (x, y));
    let (tip, base) = ((x - 3 * dx, y - 3 * dy), (x - 7 * dx, y - 7 * dy));
    let corners = [tip, (base.0 - 2 * dy, base.1 - 2 * dx), (base.0 + 2 * dy, base.1 + 2 * dx)];
    (path(&corners) + "Z", r#"stroke-width="2.5""#)
}

/// The path and the attributes of a dot.
pub fn junction((x, y): Position) -> (String, &'static str) {
    (format!("M{x} {y}h0.01"), r#"stroke-width="5" stroke-linecap="round""#)
}
