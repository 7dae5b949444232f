//! Fits the declared chains to a graph that was edited after they were written.
//!
//! The listed vertices that still exist are a line's anchors. Anchors are joined into runs through
//! vertices that no line lists, and the longest run keeps the line. So `chain c = a, b` becomes
//! `chain c = a, x, b` once `x` is put between the two. No vertex ever has two owners.

use rustc_hash::{FxHashMap, FxHashSet};

use super::listed::Listed;
use crate::analysis::Analysis;
use crate::diagnostic::{Span, spelling};
use crate::edit::editor::Editor;
use crate::graph::flow::Flow;
use crate::graph::{Graph, VertexId};
use crate::lower::{Definition, DefinitionKind};
use crate::syntax::tree::{Body, StatementKind};
use crate::text::NameRange;

pub struct ChainRepair<'a> {
    pub editor: &'a Editor<'a>,
    pub graph: &'a Graph,
    flow: Flow,
    /// By declaration; empty for a line that goes.
    pub chains: Vec<Vec<VertexId>>,
    /// By vertex: the declaration that holds it.
    pub owners: Vec<Option<usize>>,
    /// Where the graph differs from the lines, which is where it was edited.
    pub places: Vec<(Span, String)>,
    /// A chain was cut or left its class, which moves the stalls of a structure that has them.
    pub reshapes: bool,
    /// The lines hold a slip that no edit of the graph explains, and may have meant otherwise.
    pub guesses: bool,
}

impl<'a> ChainRepair<'a> {
    /// `None` when the work passes its bound.
    pub fn new(editor: &'a Editor<'a>, lines: &[Vec<Listed>]) -> Option<Self> {
        let graph = &editor.analysis.graph;
        let mut repair = Self {
            editor,
            graph,
            flow: Flow::new(graph),
            chains: Vec::new(),
            owners: vec![None; graph.vertices.len()],
            places: Vec::new(),
            reshapes: false,
            guesses: false,
        };
        // Each step claims vertices for all lines before the next may take any.
        let anchors: Vec<_> =
            lines.iter().enumerate().map(|(chain, line)| repair.claim(chain, line)).collect();
        let runs = anchors.iter().enumerate().map(|(chain, anchors)| repair.join(chain, anchors));
        for runs in runs.collect::<Option<Vec<_>>>()? {
            repair.keep_one(runs);
        }
        for (chain, line) in lines.iter().enumerate() {
            repair.complete_stretches(chain, line);
            repair.note_changes(chain, line);
        }
        repair.guesses |= repair.has_a_misspelt_name(lines)? || repair.names_a_body(lines);
        Some(repair)
    }

    /// The vertex that could follow this one in a chain.
    fn next_in_chain(&self, from: VertexId) -> Option<VertexId> {
        let to = self.graph.way_out(from).vertex()?;
        (!self.graph[to].is_conditional() && Some(to) != self.graph.start).then_some(to)
    }

    /// The vertex that could follow this one, if no chain holds it.
    pub fn free_after(&self, from: VertexId) -> Option<VertexId> {
        self.next_in_chain(from).filter(|to| self.owners[to.index()].is_none())
    }

    /// A vertex of no chain that leads straight to this one. Of several, the one written above it.
    pub fn free_before(&self, to: VertexId) -> Option<VertexId> {
        let entries = self.flow.predecessors.of(to).iter().copied();
        let free = entries.filter(|&from| {
            self.owners[from.index()].is_none()
                && !self.graph[from].is_conditional()
                && self.next_in_chain(from) == Some(to)
        });
        free.max_by_key(|from| from.index() + 1 == to.index())
    }

    fn claim(&mut self, chain: usize, line: &[Listed]) -> Vec<VertexId> {
        let mut anchors = Vec::new();
        for (listed, vertex) in line.iter().filter_map(|listed| Some((listed, listed.vertex?))) {
            if self.owners[vertex.index()].is_none() {
                self.owners[vertex.index()] = Some(chain);
                anchors.push(vertex);
            } else {
                self.guesses |= !(listed.ends_stretch && anchors.last() == Some(&vertex));
            }
        }
        anchors
    }

    /// The runs that the listed vertices form with the free ones between them.
    fn join(&mut self, chain: usize, anchors: &[VertexId]) -> Option<Vec<Vec<VertexId>>> {
        let mut unentered: FxHashSet<VertexId> = anchors.iter().copied().collect();
        let mut links = FxHashMap::default();
        for &anchor in anchors {
            let mut path = vec![anchor];
            while let Some(next) = self.free_after(path[path.len() - 1]) {
                self.editor.spend(1)?;
                self.owners[next.index()] = Some(chain);
                path.push(next);
            }
            // A ring stays open before the vertex that is listed first.
            let closes = |next| next == anchor || next == anchors[0] && unentered.len() == 1;
            match self.next_in_chain(path[path.len() - 1]).filter(|&next| !closes(next)) {
                Some(next) if unentered.remove(&next) => {
                    links.extend(path.iter().copied().zip(path[1..].iter().copied().chain([next])));
                }
                _ => self.set_owner(&path[1..], None),
            }
        }
        let heads: Vec<_> = anchors.iter().filter(|anchor| unentered.contains(anchor)).collect();
        let mut runs = Vec::new();
        for &head in heads.into_iter().chain(anchors) {
            if unentered.remove(&head) || links.contains_key(&head) {
                let run = std::iter::successors(Some(head), |at| {
                    links.remove(at).filter(|&to| to != head)
                });
                runs.push(run.collect());
            }
        }
        Some(runs)
    }

    /// The run with the first vertex, or else the longest, keeps the line. gsac chains the others.
    fn keep_one(&mut self, mut runs: Vec<Vec<VertexId>>) {
        let merit = |&at: &usize| (Some(runs[at][0]) == self.graph.start, runs[at].len());
        let kept = (0..runs.len()).rev().max_by_key(merit).map(|at| runs.swap_remove(at));
        self.set_owner(&runs.concat(), None);
        self.reshapes |= !runs.is_empty();
        self.chains.push(kept.unwrap_or_default());
    }

    /// A `first to last` that has lost one end still stands for the vertices between the two.
    fn complete_stretches(&mut self, chain: usize, line: &[Listed]) {
        let Some((head, last)) = self.ends(chain) else { return };
        let stretches = || {
            line.windows(2).filter(|pair| pair[1].ends_stretch && pair[0].vertex != pair[1].vertex)
        };
        let has_one_entry = |this: &Self, vertex| this.flow.predecessors.of(vertex).len() == 1;
        if stretches().any(|pair| pair[0].vertex == Some(last)) {
            let mut at = last;
            while let Some(next) = self.free_after(at).filter(|&next| has_one_entry(self, next)) {
                self.append(chain, &[next]);
                at = next;
            }
        }
        if stretches().any(|pair| pair[1].vertex == Some(head)) {
            let mut before = Vec::new();
            while let Some(earlier) = self.free_before(*before.last().unwrap_or(&head)) {
                self.owners[earlier.index()] = Some(chain);
                before.push(earlier);
            }
            before.reverse();
            self.prepend(chain, &before);
        }
    }

    fn set_owner(&mut self, vertices: &[VertexId], owner: Option<usize>) {
        for vertex in vertices {
            self.owners[vertex.index()] = owner;
        }
    }

    /// The first and the last vertex of a chain, unless it has none left.
    pub fn ends(&self, chain: usize) -> Option<(VertexId, VertexId)> {
        Some((*self.chains[chain].first()?, *self.chains[chain].last()?))
    }

    pub fn append(&mut self, chain: usize, vertices: &[VertexId]) {
        self.set_owner(vertices, Some(chain));
        self.chains[chain].extend_from_slice(vertices);
    }

    pub fn prepend(&mut self, chain: usize, vertices: &[VertexId]) {
        self.set_owner(vertices, Some(chain));
        self.chains[chain].splice(..0, vertices.iter().copied());
    }

    pub fn note(&mut self, chain: usize, vertex: VertexId, says: &str) {
        let (vertex, chain) =
            (&self.graph[vertex], &self.editor.analysis.declarations.chains[chain].name);
        self.places.push((vertex.span, format!("`{}` {says} chain `{chain}`", vertex.name)));
    }

    fn note_changes(&mut self, chain: usize, line: &[Listed]) {
        let Some((head, last)) = self.ends(chain) else { return };
        let listed: FxHashSet<VertexId> = line.iter().filter_map(|listed| listed.vertex).collect();
        let is_list = line.iter().all(|listed| !listed.ends_stretch);
        let added = self.chains[chain].iter().find(|vertex| is_list && !listed.contains(vertex));
        let before_a_gap =
            line.windows(2).find_map(|pair| pair[0].vertex.filter(|_| pair[1].vertex.is_none()));
        if let Some(&added) = added {
            self.note(chain, added, "is missing from");
        } else if line.last().is_some_and(|listed| listed.vertex != Some(last)) {
            self.note(chain, last, "now ends");
        } else if line.first().is_some_and(|listed| listed.vertex != Some(head)) {
            self.note(chain, head, "now begins");
        } else if let Some(vertex) = before_a_gap {
            self.note(chain, vertex, "now skips a member of");
        }
    }

    /// Whether a line lists a loop or a call, and so may have meant the vertices inside it. Nothing
    /// is inside a vertex or a loop whose count has become 0.
    fn names_a_body(&self, lines: &[Vec<Listed>]) -> bool {
        let Analysis { tree, source_map, graph, .. } = self.editor.analysis;
        let entered: FxHashSet<&str> =
            graph.vertices.iter().flat_map(|it| it.name.split(['.', '['])).collect();
        let has_body = |label: &&Definition| match &tree.statements[label.statement as usize].kind {
            StatementKind::Vertex(vertex) if !matches!(vertex.body, Body::Call { .. }) => {
                entered.contains(&*label.name)
            }
            _ => true,
        };
        let labels =
            source_map.definitions.iter().filter(|it| matches!(it.kind, DefinitionKind::Label));
        let labels: FxHashSet<_> = labels.filter(has_body).map(|label| &label.name).collect();
        lines.iter().flatten().any(|it| it.vertex.is_none() && labels.contains(&it.name))
    }

    /// Whether a missing name resembles that of a vertex which no line holds. `b3` does not
    /// resemble `b4`.
    fn has_a_misspelt_name(&self, lines: &[Vec<Listed>]) -> Option<bool> {
        let free = self.graph.operators().filter(|(id, _)| self.owners[id.index()].is_none());
        let free: Vec<&str> = free.map(|(id, _)| self.graph[id].name.as_str()).collect();
        let is_label = |name: &str| !name.contains(['+', '<', '.']);
        for Listed { name, .. } in
            lines.iter().flatten().filter(|it| it.vertex.is_none() && is_label(&it.name))
        {
            self.editor.spend(free.len())?;
            let unlike =
                |other: &&str| is_label(other) && NameRange::stem(other) != NameRange::stem(name);
            if spelling::closest(name, free.iter().copied().filter(unlike)).is_some() {
                return Some(true);
            }
        }
        Some(false)
    }
}
