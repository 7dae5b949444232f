//! Inlay hints: what synthesis decided, shown where it applies.

mod change;
mod collector;
mod hint;

pub use hint::{Hint, HintKind};

use super::SourceFile;
use crate::diagnostic::Span;
use crate::lower::DefinitionKind;
use change::ChangedLines;
use collector::collect_hints;

/// The hints inside `window`, in the order of the text.
///
/// A half-typed line would shift codes all over the file with each key. So while `source` has
/// errors and differs in only a few lines from `last_valid`, its last version that had none, the
/// other lines keep the hints that they had there.
pub fn hints(
    source: &SourceFile,
    last_valid: Option<&SourceFile>,
    window: Span,
    wanted: impl Fn(HintKind) -> bool,
) -> Vec<Hint> {
    let carried = last_valid.filter(|_| source.has_errors()).and_then(|last_valid| {
        let change = ChangedLines::between(&last_valid.analysis.text, &source.analysis.text)?;
        let old = collect_hints(last_valid, change.span_in_old(window), &wanted);
        let mut hints: Vec<Hint> =
            old.into_iter().filter_map(|it| change.hint_in_new(it)).collect();
        // An old value may rest on the very constant that is now wrong.
        if source
            .analysis
            .source_map
            .constants()
            .any(|it| it.kind == DefinitionKind::Constant(None))
        {
            hints.retain(|hint| hint.kind != HintKind::Value);
            hints.extend(collect_hints(source, window, &|kind| {
                kind == HintKind::Value && wanted(kind)
            }));
            hints.sort_by_key(|hint| hint.offset);
        }
        Some(hints)
    });
    let mut hints: Vec<Hint> = carried.unwrap_or_else(|| collect_hints(source, window, &wanted));
    hints.retain(|hint| window.touches(hint.offset));
    hints
}
