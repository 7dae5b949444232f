//! Renders a report as one HTML page that needs no other file and runs no script.

use super::table::Style;
use super::{Element, Report, ReportTable};
use crate::report::GENERATED;
use crate::report::picture::{Svg, escape};

const STYLE: &str = include_str!("page.css");
/// A taller picture could not be read if it were shrunk to one sheet.
const SHEET_HEIGHT: i32 = 1800;
/// A narrower picture is printed at the scale of one this wide.
const SHEET_WIDTH: i32 = 1000;
/// Each slice costs the browser a copy of the picture, so past this many it cuts by itself.
const MOST_SHEETS: usize = 12;
/// Past this width a picture scrolls on the screen instead of shrinking.
const SCREEN_WIDTH: i32 = 1600;
/// A table with no more rows is not split between sheets.
const SHORT_TABLE: usize = 16;

impl Report {
    pub fn html(&self) -> String {
        let title = escape(&self.title);
        let mut out = format!(
            "<!DOCTYPE html>\n<!-- {GENERATED} -->\n<html lang=\"en\">\n<head>\n\
             <meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n"
        );
        let mut contents = Some(self.contents());
        for (index, block) in self.blocks.iter().enumerate() {
            out += &match block {
                Element::Heading(text) => {
                    let before = contents.take().unwrap_or_default();
                    format!("{before}<h2 id=\"{}\">{}</h2>\n", anchor(text), escape(text))
                }
                Element::Paragraph(text) => format!("<p>{}</p>\n", prose(text)),
                Element::Table(table) => table.html(),
                Element::Figure(svg) => figure(svg, index),
                Element::FoldedFigure(summary, svg) => format!(
                    "<details><summary>{summary}</summary>\n{}</details>\n",
                    figure(svg, index)
                ),
            };
        }
        out + "</body>\n</html>\n"
    }

    fn contents(&self) -> String {
        let link = |block: &Element| match block {
            Element::Heading(text) => {
                format!("<a href=\"#{}\">{}</a>\n", anchor(text), escape(text))
            }
            _ => String::new(),
        };
        format!("<nav>\n{}</nav>\n", self.blocks.iter().map(link).collect::<String>())
    }
}

/// Text in which a pair of backticks marks code, as in comments. No other markup is obeyed.
fn prose(text: &str) -> String {
    let (mut out, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('`')
        && let Some((code, after)) = after.split_once('`')
    {
        out += &format!("{}<code>{}</code>", escape(before), escape(code));
        rest = after;
    }
    out + &escape(rest)
}

fn anchor(heading: &str) -> String {
    heading.to_lowercase().replace(|character: char| !character.is_alphanumeric(), "-")
}

/// A tall picture is printed as slices that refer to it, one a sheet.
fn figure(svg: &Svg, id: usize) -> String {
    let (width, height) = svg.size;
    let cuts = if height > SHEET_HEIGHT { sheet_cuts(svg) } else { Vec::new() };
    let screen = if width > SCREEN_WIDTH { " wide" } else { "" };
    if cuts.len() <= 2 || cuts.len() > MOST_SHEETS {
        let paper = if cuts.len() > MOST_SHEETS { "endless" } else { "sheet" };
        return format!("<figure class=\"{paper}{screen}\">\n{}</figure>\n", svg.markup);
    }
    let named = svg.markup.replacen("<svg ", &format!("<svg id=\"figure-{id}\" "), 1);
    let mut out = format!("<figure class=\"whole{screen}\">\n{named}</figure>\n");
    for pair in cuts.windows(2) {
        let (top, part) = (pair[0], pair[1] - pair[0]);
        let width = width.max(SHEET_WIDTH);
        out += &format!(
            "<figure class=\"sheet slice\"><svg width=\"{width}\" height=\"{part}\" \
             viewBox=\"0 {top} {width} {part}\"><use href=\"#figure-{id}\"/></svg></figure>\n"
        );
    }
    out
}

/// Where the sheets begin and end. Each ends at the last page break that fits, if there is one.
fn sheet_cuts(svg: &Svg) -> Vec<i32> {
    let (width, height) = svg.size;
    let sheet = width.max(SHEET_WIDTH) * 6 / 5;
    let (mut cuts, mut top) = (vec![0], 0);
    while top < height {
        let page_breaks = svg.page_breaks.iter().copied().chain([height]);
        top = page_breaks.filter(|&y| top < y && y <= top + sheet).max().unwrap_or(top + sheet);
        cuts.push(top);
    }
    cuts
}

impl ReportTable {
    fn html(&self) -> String {
        let class = |style: Style| match style {
            Style::Words => "",
            Style::Code => " class=\"code\"",
            Style::Number => " class=\"number\"",
        };
        let length = if self.rows().nth(SHORT_TABLE).is_none() { " short" } else { "" };
        let mut out = format!("<div class=\"table{length}\"><table>\n<thead><tr>");
        for column in &self.columns {
            out += &format!("<th{}>{}</th>", class(column.style), escape(&column.title));
        }
        out += "</tr></thead>\n<tbody>\n";
        for row in self.rows() {
            out += if row.continues_block() { "<tr class=\"continued\">" } else { "<tr>" };
            for (cell, column) in row.shown().zip(&self.columns) {
                let text = if column.style == Style::Words { prose(cell) } else { escape(cell) };
                out += &format!("<td{}>{text}</td>", class(column.style));
            }
            out += "</tr>\n";
        }
        out += "</tbody>\n</table></div>\n";
        out.extend(self.omission().map(|note| format!("<p>{note}</p>\n")));
        out
    }
}
