//! The lines of a bench: test vectors, and loops over those that repeat.

use crate::circuit::expr::BitString;
use crate::graph::{Graph, VertexId};

/// The longest body that is looked for, in lines.
const LONGEST_BODY: usize = 64;
/// A loop must save this many lines to be worth reading.
const LEAST_SAVING: usize = 16;
const DEEPEST: usize = 4;

/// One cycle, or several that are alike.
#[derive(Clone, PartialEq, Eq)]
pub struct TestVector {
    pub vertex: Option<VertexId>,
    pub reset: bool,
    pub enable: bool,
    pub start: bool,
    /// The levels of the input pins, and those expected at the output pins.
    pub conditions: BitString,
    pub microops: BitString,
    /// The outputs that may have either value.
    pub ignored: BitString,
    pub busy: bool,
    pub stall: bool,
    pub cycles: u64,
}

impl TestVector {
    pub fn describe(&self, graph: &Graph) -> String {
        let mut words = match self.vertex.filter(|_| self.busy) {
            Some(_) if self.stall => "stall".into(),
            Some(vertex) => format!("at {}", graph[vertex].name),
            None => "idle".into(),
        };
        for (cause, acts) in
            [("reset", self.reset), ("disabled", !self.enable), ("start", self.start)]
        {
            if acts {
                words = format!("{words}, {cause}");
            }
        }
        words
    }
}

#[derive(Clone, PartialEq, Eq)]
pub enum TourLine {
    Vector(TestVector),
    /// A body, and how often it runs.
    Loop(Vec<TourLine>, u64),
}

impl TourLine {
    /// Whether any vector in it passes `test`.
    pub fn any(&self, test: &impl Fn(&TestVector) -> bool) -> bool {
        match self {
            Self::Vector(vector) => test(vector),
            Self::Loop(body, _) => body.iter().any(|line| line.any(test)),
        }
    }
}

pub fn fold(mut lines: Vec<TourLine>) -> Vec<TourLine> {
    for _ in 0..DEEPEST {
        let before = lines.len();
        lines = fold_once(lines);
        if lines.len() == before {
            break;
        }
    }
    lines
}

fn fold_once(lines: Vec<TourLine>) -> Vec<TourLine> {
    let (mut rest, mut folded) = (lines.into_iter(), Vec::new());
    loop {
        let ahead = rest.as_slice();
        let repeated = (1..=LONGEST_BODY.min(ahead.len() / 2)).find_map(|length| {
            let passes = 1 + ahead[length..]
                .chunks_exact(length)
                .take_while(|&it| it == &ahead[..length])
                .count();
            ((passes - 1) * length >= LEAST_SAVING).then_some((length, passes))
        });
        let Some((length, passes)) = repeated else {
            let Some(line) = rest.next() else { return folded };
            folded.push(line);
            continue;
        };
        folded.push(TourLine::Loop(rest.by_ref().take(length).collect(), passes as u64));
        rest.nth((passes - 1) * length - 1);
    }
}
