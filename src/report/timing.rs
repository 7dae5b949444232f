//! A run as a timing diagram: a lane for the clock, the vertex and each signal.

use super::notation::FieldValues;
use super::picture::{Anchor, COLOURS, FAINT, INK, LABEL, Picture, SMALL, clipped, path};
use crate::graph::{Graph, Ports, Signal, SignalKind};
use crate::logic::Pattern;

/// This many equal cycles or more are folded into one column.
const SHORTEST_FOLD: u64 = 6;
/// A picture has at most this many cells of lanes by columns; the run's end is then left out.
const MOST_CELLS: usize = 200_000;
const MOST_COLUMNS: usize = 2_000;
const MOST_LANES: usize = 200;
const COLUMN: i32 = 28;
const LANE: i32 = 26;
const WAVE: i32 = 16;
const MARGIN: i32 = 10;
/// The slope at each end of a value on a bus.
const SLOPE: i32 = 3;

/// One cycle, with values as asserted.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub vertex: &'a str,
    pub conditions: &'a [bool],
    pub ports: &'a Ports,
}

pub struct TimingDiagram<'a> {
    graph: &'a Graph,
    signals: Vec<&'a Signal>,
    /// The number of the first cycle.
    first: u64,
    stretches: Vec<Stretch>,
    /// The cycles that found no room.
    omitted: u64,
}

/// Equal cycles in a row.
struct Stretch {
    vertex: String,
    /// By signal.
    values: Vec<Pattern>,
    cycles: u64,
}

struct CycleColumn<'a> {
    stretch: &'a Stretch,
    /// The number of its first cycle, from 1.
    first: u64,
    cycles: u64,
    left: i32,
    right: i32,
}

/// What a lane shows in one column.
#[derive(PartialEq)]
enum Wave {
    Level(bool),
    Value(String),
}

impl<'a> TimingDiagram<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let signals = graph.signals_of(SignalKind::Condition);
        let signals = signals.chain(graph.signals_of(SignalKind::Microop)).take(MOST_LANES);
        Self { graph, signals: signals.collect(), first: 1, stretches: Vec::new(), omitted: 0 }
    }

    /// For a later part of a run.
    pub fn starting_at(self, first: u64) -> Self {
        Self { first, ..self }
    }

    /// Adds `cycles` cycles that all look like `sample`.
    pub fn push(&mut self, sample: Sample<'_>, cycles: u64) {
        if self.omitted > 0 {
            self.omitted = self.omitted.saturating_add(cycles);
            return;
        }
        let values: Vec<Pattern> = self.signals.iter().map(|it| sample.value(it)).collect();
        let is_full = self.stretches.len() >= MOST_COLUMNS.min(MOST_CELLS / (values.len() + 2));
        match self.stretches.last_mut() {
            Some(last) if last.vertex == sample.vertex && last.values == values => {
                last.cycles = last.cycles.saturating_add(cycles);
            }
            _ if is_full => self.omitted = cycles,
            _ => self.stretches.push(Stretch { vertex: sample.vertex.into(), values, cycles }),
        }
    }

    /// `marked` is the number of a cycle to point out, from 1.
    pub fn svg(&self, marked: Option<u64>) -> String {
        let graph = self.graph;
        let names = [graph.interface.clock.name.as_str(), "vertex"].into_iter();
        let names: Vec<String> =
            names.chain(self.signals.iter().map(|it| it.name.as_str())).map(clipped).collect();
        let start = 2 * MARGIN + LABEL.widest(&names);
        let values = FieldValues::new(graph);
        let wave = |lane: usize, stretch: &Stretch| match lane.checked_sub(2) {
            None => Wave::Value(clipped(&stretch.vertex)),
            Some(index) => match (self.signals[index], stretch.values[index]) {
                (signal, Pattern { value, any: 0 }) if !signal.is_field => Wave::Level(value == 1),
                (signal, pattern) => Wave::Value(clipped(&values.shown(signal, pattern))),
            },
        };
        let mut columns = self.columns(marked);
        for lane in 1..names.len() {
            make_room(&mut columns, |stretch| wave(lane, stretch));
        }
        let mut end = start;
        for column in &mut columns {
            (column.left, column.right) = (end, end + column.right);
            end = column.right;
        }

        let mut picture = Picture::default();
        let bottom = top_of(names.len()) - (LANE - WAVE) / 2;
        for column in &columns {
            draw_column(&mut picture, column, bottom, marked);
        }
        for (lane, name) in names.iter().enumerate() {
            let top = top_of(lane);
            picture.text(LABEL, Anchor::End, (start - MARGIN, top + WAVE / 2), name);
            let colour = match lane.checked_sub(2).map(|index| self.signals[index].kind) {
                None => None,
                Some(SignalKind::Condition) => Some(1),
                Some(SignalKind::Microop) => Some(0),
            };
            if lane > 0 {
                draw_lane(&mut picture, &columns, top, colour, |stretch| wave(lane, stretch));
            }
        }
        let note = self.omissions();
        picture.text(SMALL, Anchor::Start, (MARGIN, bottom + MARGIN), &note);
        let size = (end.max(MARGIN + SMALL.width(&note)) + MARGIN, bottom + 2 * MARGIN);
        picture.finish(&format!("Timing diagram of {}", graph.name), size).markup
    }

    /// The columns, not yet placed: `right` is the least width. The first and last cycle of a
    /// stretch and the marked cycle are never folded.
    fn columns(&self, marked: Option<u64>) -> Vec<CycleColumn<'_>> {
        let (mut columns, mut first) = (Vec::new(), self.first);
        for stretch in &self.stretches {
            let end = first.saturating_add(stretch.cycles);
            while first < end {
                let is_head = end - first == stretch.cycles;
                let stop = marked.filter(|it| (first..end).contains(it)).unwrap_or(end - 1);
                let cycles =
                    if is_head || stop - first < SHORTEST_FOLD - 2 { 1 } else { stop - first };
                let right = COLUMN.max(FAINT.width(&heading(first, cycles)) + 6);
                columns.push(CycleColumn { stretch, first, cycles, left: 0, right });
                first += cycles;
            }
        }
        columns
    }

    fn omissions(&self) -> String {
        let counts = [
            (self.omitted, "cycles"),
            ((self.graph.signals.len() - self.signals.len()) as u64, "signals"),
        ];
        let notes = counts.iter().filter(|(count, _)| *count > 0);
        let notes = notes.map(|(count, noun)| format!("{count} more {noun} are not shown."));
        notes.collect::<Vec<_>>().join(" ")
    }
}

impl Sample<'_> {
    fn value(&self, signal: &Signal) -> Pattern {
        let mut pattern = Pattern { value: 0, any: 0 };
        for (place, bit) in signal.bits.clone().enumerate() {
            let level = match signal.kind {
                SignalKind::Condition => Some(self.conditions[bit as usize]),
                SignalKind::Microop => self.ports.microops[bit as usize],
            };
            pattern.value |= u64::from(level == Some(true)) << place;
            pattern.any |= u64::from(level.is_none()) << place;
        }
        pattern
    }
}

fn heading(first: u64, cycles: u64) -> String {
    if cycles == 1 { first.to_string() } else { format!("{cycles} cycles") }
}

fn top_of(lane: usize) -> i32 {
    2 * MARGIN + 6 + LANE * lane as i32
}

/// Widens the columns under each value of a bus until its text fits.
fn make_room(columns: &mut [CycleColumn<'_>], wave: impl Fn(&Stretch) -> Wave) {
    for run in columns.chunk_by_mut(|a, b| wave(a.stretch) == wave(b.stretch)) {
        let Wave::Value(text) = wave(run[0].stretch) else { continue };
        let width: i32 = run.iter().map(|column| column.right).sum();
        let (lacking, count) = (SMALL.width(&text) + 4 * SLOPE - width, run.len() as i32);
        for column in run {
            column.right += (lacking.max(0) + count - 1) / count;
        }
    }
}

/// Draws the number, background and clock. A folded column is shaded and has no clock.
fn draw_column(picture: &mut Picture, column: &CycleColumn<'_>, bottom: i32, marked: Option<u64>) {
    let CycleColumn { first, cycles, left, right, .. } = *column;
    let (class, colour, opacity) = match cycles {
        1 if marked == Some(first) => ("gsa-cycle gsa-marked", COLOURS[5], "0.2"),
        1 => ("gsa-cycle", "#808080", "0"),
        _ => ("gsa-cycle gsa-folded", "#808080", "0.12"),
    };
    let attributes = format!(
        r##"class="{class}" data-cycle="{first}" fill="{colour}" fill-opacity="{opacity}" stroke="#808080" stroke-opacity="0.15""##
    );
    picture.rectangle((left, MARGIN / 2), (right - left, bottom - MARGIN / 2), &attributes);
    let (middle, high, low) = ((left + right) / 2, top_of(0), top_of(0) + WAVE);
    picture.text(FAINT, Anchor::Middle, (middle, MARGIN + 4), &heading(first, cycles));
    if cycles == 1 {
        picture.line(&[(left, low), (left, high), (middle, high), (middle, low), (right, low)]);
    } else {
        picture.text(LABEL, Anchor::Middle, (middle, high + WAVE / 2), "…");
    }
}

fn draw_lane(
    picture: &mut Picture,
    columns: &[CycleColumn<'_>],
    top: i32,
    colour: Option<usize>,
    wave: impl Fn(&Stretch) -> Wave,
) {
    let (low, middle) = (top + WAVE, top + WAVE / 2);
    let fill = format!(r#"fill="{}" fill-opacity="0.16""#, colour.map_or("none", |it| COLOURS[it]));
    let mut line = Vec::new();
    for run in columns.chunk_by(|a, b| wave(a.stretch) == wave(b.stretch)) {
        let (left, right) = (run[0].left, run[run.len() - 1].right);
        match wave(run[0].stretch) {
            Wave::Level(high) => {
                if high {
                    picture.rectangle((left, top), (right - left, WAVE), &fill);
                }
                let y = if high { top } else { low };
                line.extend([(left, y), (right, y)]);
            }
            Wave::Value(text) => {
                picture.line(&std::mem::take(&mut line));
                let (from, to) = (left + SLOPE, right - SLOPE);
                let upper = [(left, middle), (from, top), (to, top), (right, middle)];
                let outline = path(&[&upper[..], &[(to, low), (from, low)]].concat());
                picture.element(&format!(
                    r#"<path class="gsa-arc" d="{outline}Z" {fill} stroke="{INK}" stroke-width="1.2"/>"#
                ));
                picture.text(SMALL, Anchor::Middle, ((left + right) / 2, middle), &text);
            }
        }
    }
    picture.line(&line);
}
