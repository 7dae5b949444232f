//! The diff between a text and its formatted form.

use similar::DiffOp;
use similar::algorithms::{Capture, DiffHook, Replace};

/// The steps from a text's lines to those of its formatted form.
///
/// Formatting keeps every letter and digit in order, so their count tells which lines belong
/// together. That takes linear time, which a general diff does not.
pub fn changed_lines(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    let weight = |line: &str| line.chars().filter(|c| c.is_alphanumeric()).count();
    let mut ops = Replace::new(Capture::new());
    let (mut i, mut j, mut old_read, mut new_read) = (0, 0, 0, 0);
    loop {
        let (old_line, new_line) = (old.get(i).copied(), new.get(j).copied());
        // Between lines that start level, a blank one is the one to go.
        let old_rank = old_line.map(|line| (old_read, !line.trim().is_empty()));
        let new_rank = new_line.map(|line| (new_read, !line.trim().is_empty()));
        let Ok(()) = match (old_line, new_line) {
            (None, None) => break,
            _ if old_read == new_read && old_line == new_line => {
                (i, j) = (i + 1, j + 1);
                ops.equal(i - 1, j - 1, 1)
            }
            (Some(line), _) if new_line.is_none() || old_rank <= new_rank => {
                (i, old_read) = (i + 1, old_read + weight(line));
                ops.delete(i - 1, 1, j)
            }
            (_, line) => {
                (j, new_read) = (j + 1, new_read + line.map_or(0, weight));
                ops.insert(i, j - 1, 1)
            }
        };
    }
    let Ok(()) = ops.finish();
    ops.into_inner().into_ops()
}
