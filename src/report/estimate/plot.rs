//! Plots the area ratio f against the first input that varies, with a curve for each combination
//! of the other inputs.

use super::{COLUMNS, inputs};
use crate::report::picture::{Anchor, COLOURS, LABEL, Picture, Position, SMALL, path};
use crate::synth::Estimate;

pub const MOST_CURVES: usize = COLOURS.len();
const LEFT: i32 = 56;
const RIGHT: i32 = 596;
const TOP: i32 = 56;
const BOTTOM: i32 = 376;
/// A curve with more points is drawn without a dot for each.
const MOST_DOTS: usize = 40;
const MEANINGS: [&str; 4] = [
    "vertices",
    "share of operator vertices",
    "chains for each operator vertex",
    "microoperations",
];

struct Curve {
    name: String,
    points: Vec<(f64, f64)>,
}

/// A range that begins and ends on a multiple of a round step.
struct Axis {
    step: f64,
    first: i64,
    last: i64,
}

/// `None` if there would be more than [`MOST_CURVES`].
pub fn plot(estimates: &[Estimate]) -> Option<String> {
    let first = inputs(estimates.first()?.profile);
    let varies =
        |input: &usize| estimates.iter().any(|e| inputs(e.profile)[*input] != first[*input]);
    let across = (0..first.len()).find(varies).unwrap_or(0);
    let (varying, fixed): (Vec<_>, Vec<_>) =
        (0..first.len()).filter(|&input| input != across).partition(varies);
    let mut curves: Vec<Curve> = Vec::new();
    for estimate in estimates {
        let values = inputs(estimate.profile);
        let (name, point) = (settings(&varying, values), (values[across], estimate.ratio()));
        match curves.iter().position(|curve| curve.name == name) {
            Some(index) => curves[index].points.push(point),
            None if curves.len() == MOST_CURVES => return None,
            None => curves.push(Curve { name, points: vec![point] }),
        }
    }
    for curve in &mut curves {
        curve.points.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let mut picture = Picture::default();
    let title = "f = area of modified-chains / area of code-sharing";
    picture.text(LABEL, Anchor::Start, (LEFT, 16), title);
    picture.text(SMALL, Anchor::Start, (LEFT, 34), &settings(&fixed, first));
    let caption = format!("{}, {}", COLUMNS[across], MEANINGS[across]);
    picture.text(LABEL, Anchor::Middle, ((LEFT + RIGHT) / 2, BOTTOM + 36), &caption);
    draw_curves(&mut picture, &curves);
    let legend = curves.iter().map(|curve| SMALL.width(&curve.name)).fold(0, i32::max);
    Some(picture.finish(title, (RIGHT + 64 + legend, BOTTOM + 52)).markup)
}

fn settings(chosen: &[usize], values: [f64; 4]) -> String {
    let each = chosen.iter().map(|&input| format!("{} = {}", COLUMNS[input], values[input]));
    each.collect::<Vec<_>>().join(", ")
}

fn draw_curves(picture: &mut Picture, curves: &[Curve]) {
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let across = Axis::over(points().map(|point| point.0));
    let up = Axis::over(points().map(|point| point.1).chain([0.0, 1.0]));
    let grid = |ends: [Position; 2]| format!(r##"<path d="{}" stroke="#d8dee4"/>"##, path(&ends));
    for (value, text) in across.ticks() {
        let x = across.place(value, LEFT, RIGHT);
        picture.element(&grid([(x, TOP), (x, BOTTOM)]));
        picture.text(SMALL, Anchor::Middle, (x, BOTTOM + 14), &text);
    }
    for (value, text) in up.ticks() {
        let y = up.place(value, BOTTOM, TOP);
        picture.element(&grid([(LEFT, y), (RIGHT, y)]));
        picture.text(SMALL, Anchor::End, (LEFT - 8, y), &text);
    }
    picture.line(&[(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)]);
    for ((curve, colour), row) in curves.iter().zip(COLOURS).zip(0..) {
        let place = |&(x, y): &(f64, f64)| (across.place(x, LEFT, RIGHT), up.place(y, BOTTOM, TOP));
        let mut points: Vec<Position> = curve.points.iter().map(place).collect();
        points.dedup();
        let stroke = |points: &[Position]| {
            let points = path(points);
            format!(r#"<path d="{points}" fill="none" stroke="{colour}" stroke-width="2"/>"#)
        };
        picture.element(&stroke(&points));
        for (x, y) in points.iter().filter(|_| points.len() <= MOST_DOTS) {
            picture.element(&format!(r#"<circle cx="{x}" cy="{y}" r="3" fill="{colour}"/>"#));
        }
        if !curve.name.is_empty() {
            let y = TOP + 8 + 20 * row;
            picture.element(&stroke(&[(RIGHT + 20, y), (RIGHT + 44, y)]));
            picture.text(SMALL, Anchor::Start, (RIGHT + 52, y), &curve.name);
        }
    }
}

impl Axis {
    fn over(values: impl Iterator<Item = f64>) -> Self {
        let (least, most) = values.fold((f64::MAX, 0.0_f64), |(a, b), v| (a.min(v), b.max(v)));
        let (least, most) = if least < most { (least, most) } else { (0.0, 2.0 * most) };
        // Long numbers need more room each.
        let most_steps = if most < 1e6 { 10.0 } else { 5.0 };
        let decades = std::iter::successors(Some(1e-6), |decade| Some(decade * 10.0));
        let mut steps = decades.flat_map(|decade| [decade, 2.0 * decade, 5.0 * decade]);
        let step =
            steps.find(|step| most - least <= most_steps * step * (1.0 + 1e-9)).unwrap_or(1.0);
        let first = (least / step + 1e-6).floor() as i64;
        Self { step, first, last: ((most / step - 1e-6).ceil() as i64).max(first + 1) }
    }

    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        (self.first..=self.last).map(|index| {
            let value = index as f64 * self.step;
            let places = if self.step > 0.9 { 1 } else { 6 };
            (value, format!("{value:.places$}").trim_end_matches('0').trim_end_matches('.').into())
        })
    }

    fn place(&self, value: f64, from: i32, to: i32) -> i32 {
        let share = (value / self.step - self.first as f64) / (self.last - self.first) as f64;
        from + (share * f64::from(to - from)).round() as i32
    }
}
