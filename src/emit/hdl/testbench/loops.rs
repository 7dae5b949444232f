//! Finds runs of test vectors that repeat, so that the bench can write each as a loop.

use super::vectors::TestVector;

/// The longest body that is looked for, in lines.
const LONGEST_BODY: usize = 64;
/// A loop must save this many lines to be worth reading.
const LEAST_SAVING: usize = 16;
const DEEPEST: usize = 4;

#[derive(Clone, PartialEq, Eq)]
pub enum TourLine {
    Vector(TestVector),
    /// A body, and how often it runs.
    Loop(Vec<TourLine>, u64),
}

pub fn fold(vectors: Vec<TestVector>) -> Vec<TourLine> {
    let mut lines: Vec<TourLine> = vectors.into_iter().map(TourLine::Vector).collect();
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
            let passes =
                ahead.chunks_exact(length).take_while(|&it| it == &ahead[..length]).count();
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
