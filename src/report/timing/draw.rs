//! Draws a timing diagram. All cycles have one width, so that a longer pulse is never drawn
//! narrower than a shorter one; the middle of a long stretch of equal cycles is folded.

use super::{CycleMark, Stretch, TimingDiagram, Wave};
use crate::report::notation::grouped;
use crate::report::picture::{
    Anchor, COLOURS, FAINT, INK, LABEL, PAPER, Picture, SMALL, clipped, escape, path,
};
use crate::sim::{Direction, SimSignal};

/// So many equal cycles or more, between the first and the last of a stretch, are folded.
const SHORTEST_FOLD: u64 = 4;
/// A fold is as wide as the most cycles that are not folded.
const FOLD_WIDTH: i32 = SHORTEST_FOLD as i32 - 1;
/// In pixels. A cycle is widened to fit the values of buses, but longer ones are cut.
const NARROWEST_CYCLE: i32 = 28;
const WIDEST_CYCLE: i32 = 84;
/// Names are often long, and would leave room for few cycles.
const WIDEST_FOR_A_VERTEX: i32 = 56;
/// The index of the vertex among the waves of a stretch.
const VERTEX: usize = 0;
const LANE: i32 = 26;
const WAVE: i32 = 16;
const MARGIN: i32 = 10;
/// The slope at each end of a value on a bus.
const SLOPE: i32 = 3;
const GREY: &str = "#808080";

/// One cycle, or a fold.
struct CycleColumn<'a> {
    stretch: &'a Stretch,
    /// The number of its first cycle, from 1.
    first: u64,
    cycles: u64,
    mark: Option<CycleMark>,
    left: i32,
    right: i32,
}

impl TimingDiagram<'_> {
    /// `present` is the number of a cycle to point out, from 1.
    pub fn svg(&self, present: Option<u64>) -> String {
        let graph = self.graph;
        let mut names = vec![clipped(&graph.interface.clock.name), "vertex".into()];
        names.extend(self.signals.iter().map(|signal| clipped(signal.name())));
        let start = 2 * MARGIN + LABEL.widest(&names);
        let mut columns = self.columns(present);
        let end = place(&mut columns, start);

        let mut picture = Picture::default();
        let top = MARGIN / 2 + if self.caption.is_empty() { 0 } else { LANE };
        let lane_top = |lane: usize| top + 21 + LANE * lane as i32;
        let mut bottom = lane_top(names.len()) - (LANE - WAVE) / 2;
        for column in &columns {
            draw_column(&mut picture, column, (top, bottom), lane_top(0));
        }
        for (lane, name) in names.iter().enumerate() {
            picture.text(LABEL, Anchor::End, (start - MARGIN, lane_top(lane) + WAVE / 2), name);
        }
        draw_lane(&mut picture, &columns, VERTEX, lane_top(1), "none");
        for (index, &signal) in self.signals.iter().enumerate() {
            draw_lane(&mut picture, &columns, index + 1, lane_top(index + 2), colour_of(signal));
        }
        if !self.marks.is_empty() {
            bottom += WAVE;
        }
        // It ends where the run does, since that is the part that an editor scrolls to.
        let end = end.max(start + LABEL.width(&self.caption));
        picture.text(LABEL, Anchor::End, (end, MARGIN + 4), &self.caption);
        let note = self.omissions();
        picture.text(SMALL, Anchor::Start, (MARGIN, bottom + MARGIN), &note);
        let size = (end.max(MARGIN + SMALL.width(&note)) + MARGIN, bottom + 2 * MARGIN);
        picture.finish(&format!("Timing diagram of {}", graph.name), size).markup
    }

    /// The columns, not yet placed. A marked cycle is never folded.
    fn columns(&self, present: Option<u64>) -> Vec<CycleColumn<'_>> {
        let mut marks = self.marks.clone();
        marks.extend(present.map(|cycle| CycleMark { cycle, word: "", is_trigger: false }));
        let (mut columns, mut first) = (Vec::new(), self.first);
        for stretch in &self.stretches {
            let (head, end) = (first, first.saturating_add(stretch.cycles));
            while first < end {
                let ahead = marks.iter().map(|mark| mark.cycle).filter(|&cycle| cycle >= first);
                let foldable = ahead.fold(end - 1, u64::min) - first;
                let cycles = if first == head || foldable < SHORTEST_FOLD { 1 } else { foldable };
                let mark = marks.iter().copied().find(|mark| mark.cycle == first);
                columns.push(CycleColumn { stretch, first, cycles, mark, left: 0, right: 0 });
                first += cycles;
            }
        }
        columns
    }

    fn omissions(&self) -> String {
        let counts = [(self.omitted_cycles, "cycles"), (self.omitted_signals as u64, "signals")];
        let notes = counts.into_iter().filter(|&(count, _)| count > 0);
        let notes =
            notes.map(|(count, noun)| format!("{} more {noun} are not shown.", grouped(count)));
        notes.collect::<Vec<_>>().join(" ")
    }
}

impl CycleColumn<'_> {
    fn heading(&self) -> String {
        if self.cycles == 1 {
            grouped(self.first)
        } else {
            format!("{} cycles", grouped(self.cycles))
        }
    }

    /// Its width as a number of single cycles.
    fn units(&self) -> i32 {
        if self.cycles == 1 { 1 } else { FOLD_WIDTH }
    }
}

/// The runs of columns in which a lane does not change.
fn runs<'a>(
    columns: &'a [CycleColumn<'a>],
    lane: usize,
) -> impl Iterator<Item = (&'a Wave, &'a [CycleColumn<'a>])> {
    let runs = columns.chunk_by(move |a, b| a.stretch.waves[lane] == b.stretch.waves[lane]);
    runs.map(move |run| (&run[0].stretch.waves[lane], run))
}

/// Chooses the width of a cycle, sets the columns side by side from `left`, and returns their end.
fn place(columns: &mut [CycleColumn<'_>], mut left: i32) -> i32 {
    let share = |pixels: i32, units: i32| (pixels + units - 1) / units;
    let mut width = NARROWEST_CYCLE;
    for lane in 0..columns.first().map_or(0, |column| column.stretch.waves.len()) {
        let widest = if lane == VERTEX { WIDEST_FOR_A_VERTEX } else { WIDEST_CYCLE };
        for (wave, run) in runs(columns, lane) {
            if let Wave::Bus(text) = wave {
                let units = run.iter().map(CycleColumn::units).sum();
                width = width.max(share(SMALL.width(text) + 4 * SLOPE, units).min(widest));
            }
        }
    }
    for column in &*columns {
        let word = column.mark.map_or("", |mark| mark.word);
        width = width.max(share(FAINT.widest(&[&column.heading(), word]) + 6, column.units()));
    }
    for column in columns {
        (column.left, column.right) = (left, left + width * column.units());
        left = column.right;
    }
    left
}

/// Draws the number, the background and the clock, whose lane begins at `high`.
fn draw_column(
    picture: &mut Picture,
    column: &CycleColumn<'_>,
    (top, bottom): (i32, i32),
    high: i32,
) {
    let CycleColumn { first, cycles, mark, left, right, .. } = *column;
    let (class, colour, opacity) = match mark {
        Some(mark) if mark.is_trigger => (" gsa-trigger", COLOURS[4], "0.3"),
        Some(_) => (" gsa-marked", COLOURS[5], "0.2"),
        None if cycles > 1 => (" gsa-folded", GREY, "0.14"),
        None => ("", GREY, "0"),
    };
    let attributes = format!(
        r#"class="gsa-cycle{class}" data-cycle="{first}" fill="{colour}" fill-opacity="{opacity}" stroke="{GREY}" stroke-opacity="0.15""#
    );
    picture.rectangle((left, top), (right - left, bottom - top), &attributes);
    let (middle, low) = ((left + right) / 2, high + WAVE);
    picture.text(FAINT, Anchor::Middle, (middle, top + 9), &column.heading());
    picture.text(FAINT, Anchor::Middle, (middle, bottom + 9), mark.map_or("", |mark| mark.word));
    if cycles == 1 {
        return picture.line(&[
            (left, low),
            (left, high),
            (middle, high),
            (middle, low),
            (right, low),
        ]);
    }
    // A fold shows the edge that begins it and the level that ends it.
    let fall = left + (right - left) / (2 * FOLD_WIDTH);
    picture.line(&[(left, low), (left, high), (fall, high), (fall, low), (right, low)]);
    draw_break(picture, middle, high);
}

/// The two slanted strokes with which data sheets leave time out.
fn draw_break(picture: &mut Picture, x: i32, top: i32) {
    let (top, low) = (top - 3, top + WAVE + 3);
    let corners = [(x - 6, low), (x, top), (x + 6, top), (x, low)];
    picture
        .element(&format!(r#"<path class="gsa-break" d="{}Z" fill="{PAPER}"/>"#, path(&corners)));
    picture.line(&corners[..2]);
    picture.line(&corners[2..]);
}

fn draw_lane(
    picture: &mut Picture,
    columns: &[CycleColumn<'_>],
    lane: usize,
    top: i32,
    colour: &str,
) {
    let (low, fill) = (top + WAVE, format!(r#"fill="{colour}" fill-opacity="0.16""#));
    let mut line = Vec::new();
    for (wave, run) in runs(columns, lane) {
        let (left, right) = (run[0].left, run[run.len() - 1].right);
        match wave {
            Wave::Level(true) => {
                picture.rectangle((left, top), (right - left, WAVE), &fill);
                line.extend([(left, top), (right, top)]);
            }
            Wave::Level(false) => line.extend([(left, low), (right, low)]),
            Wave::Bus(text) => {
                picture.line(&std::mem::take(&mut line));
                draw_bus(picture, text, (left, right), top, &fill);
            }
        }
    }
    picture.line(&line);
    // On a bus the strokes would cross its text.
    for column in columns {
        if column.cycles > 1 && matches!(column.stretch.waves[lane], Wave::Level(_)) {
            draw_break(picture, (column.left + column.right) / 2, top);
        }
    }
}

/// A text that does not fit is whole in the tooltip, and keeps its end, where the names of one body
/// and the numbers of one count differ.
fn draw_bus(picture: &mut Picture, text: &str, (left, right): (i32, i32), top: i32, fill: &str) {
    let (from, to, middle, low) = (left + SLOPE, right - SLOPE, top + WAVE / 2, top + WAVE);
    let outline =
        path(&[(left, middle), (from, top), (to, top), (right, middle), (to, low), (from, low)]);
    picture.element(&format!(
        r#"<path class="gsa-arc" d="{outline}Z" {fill} stroke="{INK}" stroke-width="1.2"/>"#
    ));
    let (room, centre) = (right - left - 2 * SLOPE, ((left + right) / 2, middle));
    if SMALL.width(text) <= room {
        return picture.text(SMALL, Anchor::Middle, centre, text);
    }
    picture.element(&format!("<g><title>{}</title>", escape(text)));
    let skipped = text.chars().count().saturating_sub(SMALL.columns_in(room) - 1);
    let end: String = text.chars().skip(skipped).collect();
    picture.text(SMALL, Anchor::Middle, centre, &format!("…{end}"));
    picture.element("</g>");
}

fn colour_of(signal: SimSignal<'_>) -> &'static str {
    match signal.direction() {
        Direction::Output => COLOURS[0],
        Direction::Input => COLOURS[1],
        Direction::Inner => COLOURS[2],
    }
}
