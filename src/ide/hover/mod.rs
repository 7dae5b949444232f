//! What is known about the word under the cursor.

mod definitions;
mod keywords;
mod signals;
mod unit;
mod vertices;
mod writer;

pub use writer::Hover;
pub(super) use writer::clipped_docs;

use super::Source;
use super::symbols::NameKind;
use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::lower::Symbol;
use crate::syntax::TokenKind;
use crate::syntax::tree::StatementKind;
use crate::synth::{ChainId, ClassId};
use writer::Writer;

pub fn hover(source: &Source, offset: u32) -> Option<Hover> {
    let mut writer = Writer { source, hover: Hover::default() };
    writer.hover.span = subject_at(&mut writer, offset)?;
    Some(writer.hover)
}

fn subject_at(writer: &mut Writer<'_>, offset: u32) -> Option<Span> {
    let (source, tree) = (writer.source, &writer.source.analysis.tree);
    if let Some(reference) = source.reference_at(offset) {
        symbol(writer, reference.symbol);
        return Some(reference.span);
    }
    if let Some((chain, span)) = source.computed_chain_at(offset) {
        unit::chain(writer, chain);
        return Some(span);
    }
    let (token, index) = (source.token_at(offset)?, tree.statement_index(offset)?);
    let statement = &tree.statements[index];
    match &statement.kind {
        StatementKind::Algorithm(_) | StatementKind::Structure(_) => {
            unit::algorithm(writer);
            return Some(statement.span);
        }
        StatementKind::Vertex(_) if token.kind == TokenKind::Underscore => {
            vertices::labelled(writer, index);
        }
        kind => {
            let (form, meaning) = keywords::describe(token.kind, kind)?;
            writer.hover.title = format!("`{form}`\n\n{meaning}");
        }
    }
    Some(token.span)
}

fn symbol(writer: &mut Writer<'_>, symbol: Symbol) {
    let source = writer.source;
    let Analysis { partition, .. } = &source.analysis;
    let noun = NameKind::of(source, symbol).noun();
    writer.hover.title = format!("{noun} `{}`", source.name_of(symbol));
    match symbol {
        Symbol::Signal(id) => signals::signal(writer, id),
        Symbol::Value(field, index) => signals::value(writer, field, index),
        Symbol::Vertex(id) => vertices::vertex(writer, id),
        Symbol::Defined(index) => definitions::definition(writer, index),
        Symbol::Chain(index) => {
            let is_it = |&id: &ChainId| partition[id].declaration == Some(index as usize);
            partition.chain_ids().find(is_it).into_iter().for_each(|id| unit::chain(writer, id));
        }
        Symbol::Class(index) => {
            let is_it = |&id: &ClassId| partition[id].declaration == Some(index as usize);
            partition.class_ids().find(is_it).into_iter().for_each(|id| unit::class(writer, id));
        }
    }
}
