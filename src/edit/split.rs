//! Cuts chains in two or more.

use std::collections::BTreeSet;

use compact_str::format_compact;
use rustc_hash::FxHashSet;

use super::chains::{ChainEditor, NewChain};
use super::editor::Editor;
use crate::analysis::Analysis;
use crate::diagnostic::{Edit, Fix};
use crate::graph::VertexId;
use crate::syntax::Name;
use crate::synth::Choice;

/// Makes `vertex` the head of a new chain. `None` if it is a conditional or a head already, or if
/// the source has errors.
pub fn split_chain(analysis: &Analysis, vertex: VertexId) -> Option<Fix> {
    let place = analysis.partition.place(vertex).filter(|place| place.component > 0)?;
    if !analysis.errors.is_empty() {
        return None;
    }
    let editor = Editor::new(analysis, analysis.choice);
    let (chain, vertex_name) =
        (&analysis.partition[place.chain].name, &analysis.graph[vertex].name);
    split_before(&editor, format!("Split chain `{chain}` before `{vertex_name}`"), &[vertex])
}

/// The first piece of each chain keeps its name and code, and the last its class.
pub fn split_before(editor: &Editor<'_>, title: String, heads: &[VertexId]) -> Option<Fix> {
    let edits = edits(editor, heads)?;
    // The end of a chain costs a cycle only in a structure with control microinstructions.
    let stalls = matches!(editor.choice, Choice::Fixed(structure) if structure.control_cells() > 0);
    Some(Fix { safe: !stalls && !editor.has_declared_codes(), ..Fix::suggested(title, edits) })
}

fn edits(editor: &Editor<'_>, heads: &[VertexId]) -> Option<Vec<Edit>> {
    let partition = &editor.analysis.partition;
    let is_head: FxHashSet<VertexId> = heads.iter().copied().collect();
    let chains: BTreeSet<_> =
        heads.iter().filter_map(|&id| Some(partition.place(id)?.chain)).collect();
    let taken: FxHashSet<&Name> = partition.chains.iter().map(|chain| &chain.name).collect();
    let mut chain_editor = ChainEditor::new(editor);
    for id in chains {
        let chain = &partition[id];
        let mut names = (2..).map(|number| format_compact!("{}_{number}", chain.name));
        let mut pieces: Vec<NewChain> = Vec::new();
        for run in chain.vertices.chunk_by(|_, next| !is_head.contains(next)) {
            let (name, code) = if pieces.is_empty() {
                (chain.name.clone(), chain.declared_code)
            } else {
                (names.find(|name| !taken.contains(name))?, None)
            };
            pieces.push(NewChain { name, code, vertices: run.to_vec() });
        }
        let heir = pieces.last().map(|last| last.name.clone());
        chain_editor.replace(id, pieces, heir);
    }
    let successors = partition.classes.iter().filter_map(|class| class.successor.vertex());
    let have_a_class: FxHashSet<_> = successors.filter(|id| is_head.contains(id)).collect();
    chain_editor.make_room(heads.len(), heads.len() - have_a_class.len());
    chain_editor.finish()
}
