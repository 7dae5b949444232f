//! What a `chain` line lists, including the names that no longer exist.

use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::edit::editor::Editor;
use crate::graph::VertexId;
use crate::syntax::tree::{Member, Names, StatementKind};
use crate::text::{Name, NameRange, normalized};

pub struct Listed {
    pub name: Name,
    /// `None` unless the name is an operator vertex's.
    pub vertex: Option<VertexId>,
    /// It is the `last` of `first to last`.
    pub ends_stretch: bool,
}

/// For each declared chain, its members as written. `None` if a line cannot be read.
pub fn members(editor: &Editor) -> Option<Vec<Vec<Listed>>> {
    let Analysis { text, tree, graph, declarations, .. } = editor.analysis;
    let unspaced = |name: &str| -> Name { normalized(name).split_whitespace().collect() };
    let vertices: FxHashMap<Name, VertexId> =
        graph.operators().map(|(id, _)| (unspaced(&graph[id].name), id)).collect();
    let name = |span: Span| unspaced(span.of(text));
    let names = |member: Member| match member {
        Member::Names(Names { first, last: Some(last) }) => {
            let range = NameRange::new(&name(first), &name(last))?;
            editor.spend(range.len())?;
            Some(range.names().collect())
        }
        Member::Terminal { is_start, .. } => {
            Some(vec![if is_start { "<start>" } else { "<end>" }.into()])
        }
        Member::Wait { conditional, .. } => {
            Some(vec![format!("<wait{}>", name(conditional)).into()])
        }
        _ => Some(vec![name(member.span())]),
    };
    let lines = declarations.chains.iter().map(|chain| {
        let StatementKind::Chain(group) = &tree.statement_at(chain.span.start)?.kind else {
            return None;
        };
        let mut listed = Vec::new();
        for item in &group.members {
            let ends = [(item.first, false)].into_iter().chain(item.last.map(|last| (last, true)));
            for (member, ends_stretch) in ends {
                for name in names(member)? {
                    let vertex = vertices.get(&name).copied();
                    listed.push(Listed { name, vertex, ends_stretch });
                }
            }
        }
        Some(listed)
    });
    lines.collect()
}
