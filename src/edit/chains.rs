//! Rewrites `chain` and `class` lines after some chains have been cut, joined or shortened.

use std::collections::{BTreeMap, BTreeSet};

use super::declarations::{self, append, has_stretch, recode, rewrite};
use super::editor::Editor;
use crate::analysis::Analysis;
use crate::diagnostic::Edit;
use crate::graph::VertexId;
use crate::logic::bits_for;
use crate::lower::{ChainMention, Declaration};
use crate::syntax::{Name, lines};
use crate::synth::ChainId;

/// A chain to declare.
pub struct NewChain {
    pub name: Name,
    pub code: Option<u64>,
    pub vertices: Vec<VertexId>,
}

pub struct ChainEditor<'a> {
    editor: &'a Editor<'a>,
    replaced: BTreeMap<ChainId, Replacement>,
    /// The widths of codes afterwards.
    chain_width: u32,
    class_width: u32,
}

struct Replacement {
    pieces: Vec<NewChain>,
    /// The chain that takes the old one's place in its class.
    heir: Option<Name>,
}

impl<'a> ChainEditor<'a> {
    pub fn new(editor: &'a Editor<'a>) -> Self {
        let (chain_width, class_width) =
            (editor.analysis.partition.chain_width, editor.analysis.partition.class_width);
        Self { editor, replaced: BTreeMap::new(), chain_width, class_width }
    }

    pub fn replace(&mut self, chain: ChainId, pieces: Vec<NewChain>, heir: Option<Name>) {
        self.replaced.insert(chain, Replacement { pieces, heir });
    }

    /// Keeps a chain's name, code and class, but only these of its vertices.
    pub fn keep(&mut self, id: ChainId, vertices: Vec<VertexId>) {
        let chain = &self.editor.analysis.partition[id];
        let piece = NewChain { name: chain.name.clone(), code: chain.declared_code, vertices };
        if piece.vertices.is_empty() {
            self.replace(id, Vec::new(), None);
        } else {
            self.replace(id, vec![piece], Some(chain.name.clone()));
        }
    }

    /// Declared codes get leading zeros if they could not tell so many more apart.
    pub fn make_room(&mut self, more_chains: usize, more_classes: usize) {
        let partition = &self.editor.analysis.partition;
        self.chain_width = self.chain_width.max(bits_for(partition.chains.len() + more_chains));
        self.class_width = self.class_width.max(bits_for(partition.classes.len() + more_classes));
    }

    /// `None` when the file's fixes have grown too large.
    pub fn finish(mut self) -> Option<Vec<Edit>> {
        let editor = self.editor;
        for &id in editor.named_by_default() {
            editor.spend(editor.analysis.partition[id].vertices.len())?;
            if !self.replaced.contains_key(&id) {
                self.keep(id, editor.analysis.partition[id].vertices.clone());
            }
        }
        let mut edits = self.chain_edits()?;
        edits.extend(self.class_edits()?);
        Some(edits)
    }

    fn chain_edits(&self) -> Option<Vec<Edit>> {
        let analysis @ Analysis { text, graph, partition, .. } = self.editor.analysis;
        let (declared, line_end) = (&analysis.declarations.chains, self.editor.line_end);
        let (mut edits, mut added) = (Vec::new(), Vec::new());
        let mut rewritten = BTreeSet::new();
        for (&id, Replacement { pieces, .. }) in &self.replaced {
            self.editor.spend(partition[id].vertices.len())?;
            let declaration = partition[id].declaration.map(|index| &declared[index]);
            let as_stretch = declaration.is_some_and(|old| has_stretch(analysis, old.span));
            let mut new_lines = pieces.iter().map(|NewChain { name, code, vertices }| {
                let code = code.map(|code| (code, self.chain_width));
                declarations::chain(graph, name, code, vertices, as_stretch)
            });
            rewritten.extend(partition[id].declaration);
            let Some(old) = declaration else {
                added.extend(new_lines);
                continue;
            };
            edits.extend(rewrite(analysis, old.span, new_lines.next()));
            let rest: String = new_lines.flat_map(|line| [line_end.into(), line]).collect();
            if !rest.is_empty() {
                edits.push(Edit::insert(lines::end_of_line(text, old.span.end), rest));
            }
        }
        edits.extend(append(analysis, &added, &[]));
        if self.chain_width > partition.chain_width {
            edits.extend(widen(declared, &rewritten, self.chain_width));
        }
        Some(edits)
    }

    fn class_edits(&self) -> Option<Vec<Edit>> {
        let analysis @ Analysis { partition, .. } = self.editor.analysis;
        let (chains, classes) = (&analysis.declarations.chains, &analysis.declarations.classes);
        let mut heirs = BTreeMap::new();
        let mut touched = BTreeSet::new();
        for (&id, Replacement { heir, .. }) in &self.replaced {
            let chain = &partition[id];
            if heir.as_ref() != Some(&chain.name) {
                heirs.insert(&chain.name, heir.as_ref());
                touched.extend(chain.class.and_then(|class| partition[class].declaration));
            }
        }
        let mut edits = Vec::new();
        for &index in &touched {
            let class = &classes[index];
            self.editor.spend(class.members.len())?;
            let members = class.members.iter().filter_map(|(mention, _)| {
                let name = match mention {
                    ChainMention::Declared(index) => &chains[*index as usize].name,
                    ChainMention::Computed(name) => name,
                };
                heirs.get(name).copied().unwrap_or(Some(name))
            });
            let members: Vec<&str> = members.map(Name::as_str).collect();
            let code = class.code.map(|code| (code.value, self.class_width));
            let line = declarations::class(&class.name, code, members.iter().copied());
            edits.extend(rewrite(analysis, class.span, (!members.is_empty()).then_some(line)));
        }
        if self.class_width > partition.class_width {
            edits.extend(widen(classes, &touched, self.class_width));
        }
        Some(edits)
    }
}

/// Pads the codes of the declarations that are not rewritten anyway.
fn widen<Member>(
    declared: &[Declaration<Member>],
    rewritten: &BTreeSet<usize>,
    width: u32,
) -> impl Iterator<Item = Edit> {
    let untouched = declared.iter().enumerate().filter(|(index, _)| !rewritten.contains(index));
    untouched.filter_map(move |(_, declaration)| {
        recode(declaration, Some((declaration.code?.value, width)))
    })
}
