//! Diagnostics drawn on their source lines, with ANSI styles.

use std::fmt::{self, Write};
use std::iter;

use ariadne::{Cache, Color, Config, Label, Report, ReportKind, Source};
use clap::builder::styling::Style;

use super::excerpt::Excerpt;
use super::findings::Findings;
use crate::cli::batch::in_parallel;
use crate::cli::output::style_of;
use crate::diagnostic::{Diagnostic, Severity, Span};
use crate::text::printable;

/// More labels than this make a picture that nobody can read.
const MOST_LABELS: usize = 12;
/// ariadne visits every line between two labels, so distant ones get frames of their own.
const FRAME_GAP: usize = 500;
/// ariadne writes one character at a time, so this many pictures are worth a thread.
const SHARE_OF_A_THREAD: usize = 100;
/// ariadne's colour for source text, which cannot be read on a light terminal.
const PALE_GREY: &str = "\x1b[38;5;249m";

/// Colours take most of the time, so they are left out where they would not be shown.
pub fn human(findings: &Findings, has_colours: bool) -> String {
    let diagnostics = findings.diagnostics;
    let primaries = diagnostics.iter().map(|diagnostic| diagnostic.span.start);
    let others = diagnostics.iter().flat_map(places).map(|(span, _)| span.start);
    let excerpt = Excerpt::new(findings, primaries.chain(others));
    let draw_share = |share: &&[Diagnostic]| {
        let mut out = String::new();
        for diagnostic in *share {
            let Diagnostic { severity, code, message, .. } = diagnostic;
            let style = if has_colours { style_of(*severity) } else { Style::new() };
            let message = printable(message);
            writeln!(out, "{style}{}[{}]:{style:#} {message}", severity.name(), code.name()).ok();
            out += &draw(findings, &excerpt, diagnostic, has_colours)
                .unwrap_or_else(|| without_source(findings, diagnostic));
            out.push('\n');
        }
        out
    };
    in_parallel(&Vec::from_iter(diagnostics.chunks(SHARE_OF_A_THREAD)), draw_share).concat()
}

/// The places to label, the primary one first.
fn places(diagnostic: &Diagnostic) -> impl Iterator<Item = (Span, &str)> {
    let related = diagnostic.related.iter().map(|related| (related.span, related.message.as_str()));
    let primary = (diagnostic.span, diagnostic.label.as_deref().unwrap_or("here"));
    iter::once(primary).chain(related).take(MOST_LABELS)
}

fn advice(diagnostic: &Diagnostic) -> Option<String> {
    let first_fix = diagnostic.fixes.first().map(|fix| &fix.title);
    let lines = diagnostic.help.as_ref().or(first_fix)?.lines().map(printable);
    Some(lines.collect::<Vec<_>>().join("\n"))
}

fn location(findings: &Findings, span: Span) -> String {
    let (line, column) = findings.position(span.start);
    format!("{}:{line}:{column}", printable(findings.file))
}

fn without_source(findings: &Findings, diagnostic: &Diagnostic) -> String {
    let mut out = format!("  ─[ {} ]\n", location(findings, diagnostic.span));
    for (span, message) in places(diagnostic).skip(1) {
        writeln!(out, "  ─[ {} ] {}", location(findings, span), printable(message)).ok();
    }
    out.extend(advice(diagnostic).map(|advice| format!("  Help: {advice}\n")));
    out
}

fn draw(
    findings: &Findings,
    excerpt: &Excerpt,
    diagnostic: &Diagnostic,
    has_colours: bool,
) -> Option<String> {
    let primary = excerpt.locate(diagnostic.span).filter(|_| !findings.text.is_empty())?;
    let mut places: Vec<_> = places(diagnostic).enumerate().collect();
    places.sort_by_key(|(_, (span, _))| span.start);

    let mut labels = Vec::new();
    let mut notes = Vec::new();
    let (mut frame, mut primary_frame, mut last_line) = (0, 0, 0);
    for (index, (span, message)) in places {
        let Some(range) = excerpt.locate(span) else {
            notes.push(format!("{}: {}", location(findings, span), printable(message)));
            continue;
        };
        let line = findings.lines.line(span.start);
        frame += usize::from(line - last_line > FRAME_GAP);
        last_line = line;
        let label = Label::new((frame, range)).with_message(printable(message));
        labels.push(if index == 0 {
            primary_frame = frame;
            label.with_color(colour_of(diagnostic.severity)).with_priority(1)
        } else {
            label.with_color(Color::Blue)
        });
    }
    if let Some(more @ 1..) = (diagnostic.related.len() + 1).checked_sub(MOST_LABELS) {
        notes.push(format!("and {more} more, which `--format json` lists"));
    }

    let mut report = Report::build(ReportKind::Error, (primary_frame, primary.clone()))
        .with_config(Config::new().with_tab_width(1).with_color(has_colours))
        .with_labels(labels);
    report.with_notes(notes);
    report.with_helps(advice(diagnostic));
    let (file, mut picture) = (printable(findings.file), Vec::with_capacity(2048));
    report.finish().write(Frames { file: &file, source: &excerpt.source }, &mut picture).ok()?;

    // Our own heading replaces ariadne's, and the true column that of a clipped line.
    let mut picture = String::from_utf8(picture).ok()?;
    if has_colours {
        picture = picture.replace(PALE_GREY, "");
    }
    let (_, line, column) = excerpt.source.get_offset_line(primary.start)?;
    let drawn = format!("{file}:{}:{} ", line + 1, column + 1);
    let exact = location(findings, diagnostic.span) + " ";
    Some(picture.split_once('\n')?.1.replacen(&drawn, &exact, 1))
}

fn colour_of(severity: Severity) -> Color {
    match severity {
        Severity::Error => Color::Red,
        Severity::Warning => Color::Yellow,
        Severity::Info => Color::Cyan,
    }
}

/// One source under as many numbers as there are frames.
struct Frames<'a> {
    file: &'a str,
    source: &'a Source,
}

impl Cache<usize> for Frames<'_> {
    type Storage = String;

    fn fetch(&mut self, _: &usize) -> Result<&Source, impl fmt::Debug> {
        Ok::<_, ()>(self.source)
    }

    fn display<'a>(&self, _: &'a usize) -> Option<impl fmt::Display + 'a> {
        Some(self.file.to_owned())
    }
}
