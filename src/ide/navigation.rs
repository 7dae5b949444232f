//! Definitions, references and highlights.

use super::SourceFile;
use crate::diagnostic::Span;
use crate::lower::Reference;

const MOST_OCCURRENCES: usize = 50_000;

/// Where the name at `offset` is defined. A chain that is not declared is found at its head.
pub fn definition(source: &SourceFile, offset: u32) -> Option<Span> {
    let Some(reference) = source.reference_at(offset) else {
        let (chain, _) = source.computed_chain_at(offset)?;
        return Some(source.analysis.graph[source.analysis.partition[chain].head()].span);
    };
    let mut references = source.references_to(reference.symbol);
    references.find(|reference| reference.is_definition).map(|reference| reference.span)
}

/// Every place of the name at `offset`, in the order of the text.
pub fn occurrences(source: &SourceFile, offset: u32) -> Vec<Reference> {
    let Some(reference) = source.reference_at(offset) else { return Vec::new() };
    let references = source.references_to(reference.symbol);
    let mut found: Vec<Reference> = references.take(MOST_OCCURRENCES).copied().collect();
    found.sort_by_key(|occurrence| occurrence.span);
    found.dedup_by_key(|occurrence| (occurrence.span, occurrence.is_definition));
    found
}
