//! Hovers: what is known about the word under the cursor.

mod builder;
mod data;
mod definitions;
mod keywords;
mod signals;
mod unit;
mod vertices;

pub use builder::Hover;
pub(super) use builder::clipped_docs;

use super::SourceFile;
use super::symbols::NameKind;
use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::lower::Symbol;
use crate::syntax::TokenKind;
use crate::syntax::tree::StatementKind;
use crate::synth::{ChainId, ClassId};
use builder::HoverBuilder;

pub fn hover(source: &SourceFile, offset: u32) -> Option<Hover> {
    let mut builder = HoverBuilder { source, hover: Hover::default() };
    builder.hover.span = subject_at(&mut builder, offset)?;
    Some(builder.hover)
}

fn subject_at(builder: &mut HoverBuilder<'_>, offset: u32) -> Option<Span> {
    let (source, tree) = (builder.source, &builder.source.analysis.tree);
    if let Some(reference) = source.reference_at(offset) {
        symbol(builder, reference.symbol);
        return Some(reference.span);
    }
    if let Some((chain, span)) = source.computed_chain_at(offset) {
        unit::chain(builder, chain);
        return Some(span);
    }
    let (token, index) = (source.token_at(offset)?, tree.statement_index(offset)?);
    let statement = &tree.statements[index];
    match &statement.kind {
        StatementKind::Algorithm(_) | StatementKind::Structure(_) => {
            unit::algorithm(builder);
            return Some(statement.span);
        }
        StatementKind::Vertex(_) if token.kind == TokenKind::Underscore => {
            vertices::labelled(builder, index);
        }
        kind => {
            let (form, meaning) = keywords::describe(token.kind, kind)?;
            builder.hover.title = format!("`{form}`\n\n{meaning}");
        }
    }
    Some(token.span)
}

fn symbol(builder: &mut HoverBuilder<'_>, symbol: Symbol) {
    let source = builder.source;
    let Analysis { partition, .. } = &source.analysis;
    let noun = NameKind::of(source, symbol).noun();
    builder.hover.title = format!("{noun} `{}`", source.name_of(symbol));
    match symbol {
        Symbol::Signal(id) => signals::signal(builder, id),
        Symbol::Value(field, index) => signals::value(builder, field, index),
        Symbol::Vertex(id) => vertices::vertex(builder, id),
        Symbol::Defined(index) => definitions::definition(builder, index),
        Symbol::Chain(index) => {
            let is_it = |&id: &ChainId| partition[id].declaration == Some(index as usize);
            if let Some(id) = partition.chain_ids().find(is_it) {
                unit::chain(builder, id);
            }
        }
        Symbol::Class(index) => {
            let is_it = |&id: &ClassId| partition[id].declaration == Some(index as usize);
            if let Some(id) = partition.class_ids().find(is_it) {
                unit::class(builder, id);
            }
        }
    }
}
