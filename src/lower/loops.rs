//! Finds loops of conditionals alone, which would take no time and so cannot be built.

use std::collections::{BTreeSet, VecDeque};

use compact_str::format_compact;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::resolver::Resolver;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix};
use crate::graph::{Graph, Target, VertexId, VertexKind};
use crate::syntax::lines;
use crate::syntax::tree::StatementKind;

/// An arc, as its conditional and the index of its arm.
type Arc = (VertexId, usize);

impl Resolver<'_> {
    /// Reports one loop of each component, then cuts it so that later steps need not care.
    pub(super) fn break_condition_loops(&mut self) {
        let mut sccs = sccs(&self.graph, &self.conditionals);
        // A loop that was copied is reported at its original.
        sccs.sort_by_cached_key(|scc| scc.iter().copied().min());
        for scc in sccs {
            let members: FxHashSet<VertexId> = scc.iter().copied().collect();
            let first = scc.iter().copied().min().unwrap_or(scc[0]);
            let mut arcs = shortest_loop(&self.graph, first, &members);
            let is_sure = !arcs.iter().any(|&(from, _)| self.map.tainted.contains(from));
            // The end of a body has no label of its own to name.
            let is_labelled = |&(from, _): &Arc| !self.graph[from].name.starts_with('<');
            if arcs.iter().any(is_labelled) {
                arcs.retain(is_labelled);
            }
            if is_sure {
                let is_plain = scc.iter().all(|&id| self.map.editable(id).is_some());
                let fix =
                    (is_plain && !self.diagnostics.is_full()).then(|| self.insert_nop(&scc, first));
                let (closing, _) = arcs[arcs.len() - 1];
                self.scope = self.map.scope(closing);
                self.report(describe(&self.graph, &arcs).fixes(fix.flatten()));
                self.scope = None;
            }
            for id in scc {
                if let VertexKind::Conditional(arms) = &mut self.graph.vertices[id.index()].kind {
                    let inside =
                        |target: Target| target.vertex().is_some_and(|to| members.contains(&to));
                    arms.iter_mut()
                        .filter(|arm| inside(arm.target))
                        .for_each(|arm| arm.target = Target::Unknown);
                }
            }
        }
    }

    /// Leads every arc of the component that returns to `first` through one new vertex. That stands
    /// below a conditional, where nothing falls into it.
    fn insert_nop(&self, scc: &[VertexId], first: VertexId) -> Option<Fix> {
        let (graph, back) = (&self.graph, &self.graph[first].name);
        let numbered = (2..).map(|number| format_compact!("{back}_again{number}"));
        let name = [format_compact!("{back}_again")]
            .into_iter()
            .chain(numbered)
            .find(|name| self.vertices.get(name).is_none())?;
        let mut edits = Vec::new();
        for (&id, vertex) in scc.iter().map(|id| (id, &graph[*id])) {
            let StatementKind::Vertex(written) = &self.tree.statements[self.map.statement(id)].kind
            else {
                continue;
            };
            let arms = written.body.arms();
            let returning =
                vertex.arms().iter().zip(arms).filter(|it| it.0.target == Target::Vertex(first));
            edits.extend(returning.map(|(_, arm)| Edit::replace(arm.target.span, name.as_str())));
        }
        let last = &self.tree.statements[self.map.statement(*scc.iter().max()?)];
        let end = lines::end_of_line(self.text, last.span.end);
        edits.push(Edit::insert(end, format!("\n{name}: nop -> {back}")));
        Some(Fix::suggested(format!("Insert a `nop` on the way back to `{back}`"), edits))
    }
}

/// The sets of conditionals that can reach each other without passing an operator vertex.
fn sccs(graph: &Graph, conditionals: &[VertexId]) -> Vec<Vec<VertexId>> {
    let mut is_conditional = vec![false; graph.vertices.len()];
    conditionals.iter().for_each(|id| is_conditional[id.index()] = true);
    let next = |from: VertexId| {
        let targets = graph[from].arms().iter().filter_map(|arm| arm.target.vertex());
        targets.filter(|to| is_conditional[to.index()])
    };
    // A loop needs an arc that leads up the file, and lies behind that.
    let upward = conditionals.iter().flat_map(|&from| next(from).filter(move |&to| to <= from));
    let (mut open, mut behind) = (Vec::from_iter(upward), BTreeSet::new());
    while let Some(id) = open.pop() {
        if behind.insert(id) {
            open.extend(next(id));
        }
    }
    let behind = Vec::from_iter(behind);
    let node = |id: VertexId| behind.partition_point(|&other| other < id) as u32;
    let edges = behind.iter().flat_map(|&from| next(from).map(move |to| (node(from), node(to))));
    let components = kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges));
    let members =
        |component: Vec<NodeIndex>| component.iter().map(|it| behind[it.index()]).collect();
    let is_loop = |scc: &Vec<VertexId>| {
        scc.len() > 1 || graph[scc[0]].arms().iter().any(|arm| arm.target == Target::Vertex(scc[0]))
    };
    components.into_iter().map(members).filter(is_loop).collect()
}

fn shortest_loop(graph: &Graph, first: VertexId, scc: &FxHashSet<VertexId>) -> Vec<Arc> {
    let mut reached_by = FxHashMap::<VertexId, Arc>::default();
    let mut queue = VecDeque::from([first]);
    while let Some(from) = queue.pop_front() {
        for (index, arm) in graph[from].arms().iter().enumerate() {
            if let Some(to) = arm.target.vertex().filter(|to| scc.contains(to))
                && !reached_by.contains_key(&to)
            {
                reached_by.insert(to, (from, index));
                queue.push_back(to);
            }
        }
    }
    let earlier = |&(from, _): &Arc| reached_by.get(&from).copied().filter(|_| from != first);
    let mut arcs: Vec<Arc> =
        std::iter::successors(reached_by.get(&first).copied(), earlier).collect();
    arcs.reverse();
    arcs
}

fn describe(graph: &Graph, arcs: &[Arc]) -> Diagnostic {
    let shown = &arcs[..(arcs.len() - 1).min(Diagnostic::MOST_RELATED)];
    let (last, closing) = arcs[arcs.len() - 1];
    let mut names: Vec<&str> = shown.iter().map(|&(from, _)| graph[from].name.as_str()).collect();
    if shown.len() + 1 < arcs.len() {
        names.push("…");
    }
    names.extend([graph[last].name.as_str(), graph[arcs[0].0].name.as_str()]);
    let message = format!("the loop {} has no operator vertex", names.join(" -> "));
    let error = Diagnostic::new(Code::ConditionLoop, graph[last].arms()[closing].span, message)
        .label("this arc closes the loop")
        .help("conditionals take no time, so a loop needs a vertex that does: insert a `nop`");
    shown.iter().fold(error, |error, &(from, arm)| {
        error.related(graph[from].arms()[arm].span, "part of the loop")
    })
}
