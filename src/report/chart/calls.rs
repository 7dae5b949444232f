//! Shows the calls of macros, which lowering has replaced by copies of their bodies.
//!
//! A closed call is one box that stands for all the shapes of its copy. An open call keeps its
//! shapes, and the arcs into it pass through a title with the macro's name and arguments.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::cuts::cut_at;
use super::labels;
use super::model::{Caption, ChartNode, NodeEntry, Shape, Terminal};
use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::graph::Origin;
use crate::lower::{ScopeId, ScopeKind};
use crate::report::notation::one_line;
use crate::report::picture::clipped;
use crate::syntax::tree::{Body, StatementKind};

/// Calls nest less deeply, but in a faulty text routines may call each other in a circle.
const DEEPEST: usize = 256;

/// Tells by the shown name of a call whether its body is drawn.
pub type IsOpen<'a> = &'a dyn Fn(&str) -> bool;

/// The calls around a shape from the outermost, up to the first that is closed.
type CallPath = Vec<ScopeId>;

pub fn show(nodes: Vec<ChartNode>, analysis: &Analysis, is_open: IsOpen<'_>) -> Vec<ChartNode> {
    let calls = MacroCalls { analysis, is_open };
    let mut cuts = BTreeSet::new();
    for (node, ChartNode { shape, .. }) in nodes.iter().enumerate() {
        let Shape::Chain(chain) = shape else { continue };
        let paths: Vec<_> = chain.steps.iter().map(|step| calls.path_of(&step.caption)).collect();
        for step in 1..paths.len() {
            if paths[step].is_some() && paths[step] != paths[step - 1] {
                cuts.insert(NodeEntry { node, step });
            }
        }
    }
    let nodes = cut_at(&nodes, &cuts);
    let paths = calls.paths(&nodes);
    let (nodes, paths) = calls.close(nodes, paths);
    calls.add_titles(nodes, &paths)
}

struct MacroCalls<'a> {
    analysis: &'a Analysis,
    is_open: IsOpen<'a>,
}

impl MacroCalls<'_> {
    /// `None` for a shape that stands for no vertex.
    fn path_of(&self, caption: &Caption) -> Option<CallPath> {
        let Analysis { graph, source_map, .. } = self.analysis;
        let mut scope = match caption.vertices.first() {
            Some(&id) if matches!(graph[id].origin, Origin::Start | Origin::End) => None,
            Some(&id) => source_map.scope(id),
            None => Some(caption.scope?),
        };
        let mut path = Vec::new();
        for _ in 0..DEEPEST {
            let Some(id) = scope else { break };
            scope = source_map[id].parent;
            match &source_map[id].kind {
                ScopeKind::Macro { .. } => path.push(id),
                // A routine with one call is drawn in the place of that call.
                ScopeKind::Routine { register: None, calls } => {
                    scope = calls.first().and_then(|call| call.scope)
                }
                _ => {}
            }
        }
        path.reverse();
        if let Some(closed) = path.iter().position(|&id| self.is_closed(id)) {
            path.truncate(closed + 1);
        }
        Some(path)
    }

    fn is_closed(&self, call: ScopeId) -> bool {
        !(self.is_open)(&self.analysis.source_map[call].name)
    }

    /// By node. A label or an oval on an arc lies in the same call as the node before it.
    fn paths(&self, nodes: &[ChartNode]) -> Vec<CallPath> {
        let mut paths: Vec<_> =
            nodes.iter().map(|it| self.path_of(it.shape.caption()).unwrap_or_default()).collect();
        for (index, node) in nodes.iter().enumerate() {
            for exit in &node.exits {
                let shape = &nodes[exit.node].shape;
                let is_on_arc = matches!(
                    shape,
                    Shape::Guard(_) | Shape::Outputs(_) | Shape::Terminal(Terminal::Stub, _)
                );
                if is_on_arc && shape.caption().vertices.is_empty() {
                    paths[exit.node] = paths[index].clone();
                }
            }
        }
        paths
    }

    /// Merges the nodes of each closed call into a box, whose path is that of its caller.
    fn close(
        &self,
        nodes: Vec<ChartNode>,
        paths: Vec<CallPath>,
    ) -> (Vec<ChartNode>, Vec<CallPath>) {
        let (mut merged, mut merged_paths) = (Vec::<ChartNode>::new(), Vec::new());
        let mut box_of = FxHashMap::default();
        // By old node: its new index, and whether that is a box.
        let mut places = Vec::new();
        for (node, mut path) in nodes.iter().zip(paths) {
            let closed = path.pop_if(|&mut call| self.is_closed(call));
            let index =
                closed.map_or(merged.len(), |call| *box_of.entry(call).or_insert(merged.len()));
            if index == merged.len() {
                let shape = closed
                    .map_or_else(|| node.shape.clone(), |call| Shape::Call(self.caption(call)));
                merged.push(ChartNode::new(shape));
                merged_paths.push(path);
            }
            if let (Some(_), Shape::Call(caption)) = (closed, &mut merged[index].shape) {
                caption.vertices.extend(node.shape.vertices());
            }
            places.push((index, closed.is_some()));
        }
        let mut inner_arcs = FxHashMap::default();
        for (node, &(from, is_box)) in nodes.iter().zip(&places) {
            for (exit, arcs) in node.exits.iter().zip(&node.arcs) {
                let (to, enters_box) = places[exit.node];
                let entry = NodeEntry { node: to, step: if enters_box { 0 } else { exit.step } };
                match merged[from].exits.iter().position(|&known| is_box && known == entry) {
                    _ if is_box && to == from => drop(inner_arcs.insert(from, arcs)),
                    Some(same) => merged[from].arcs[same] += &format!(" {arcs}"),
                    None => merged[from].add_exit(entry, arcs.clone()),
                }
            }
        }
        for node in 0..merged.len() {
            if let Shape::Call(_) = merged[node].shape {
                match (merged[node].exits.len(), inner_arcs.get(&node)) {
                    // A call that is never left repeats itself.
                    (0, Some(&arcs)) => {
                        merged[node].add_exit(NodeEntry { node, step: 0 }, arcs.clone())
                    }
                    (0 | 1, _) => {}
                    _ => label_exits(&mut merged, node),
                }
                merged_paths.resize(merged.len(), merged_paths[node].clone());
            }
        }
        (merged, merged_paths)
    }

    fn add_titles(&self, mut nodes: Vec<ChartNode>, paths: &[CallPath]) -> Vec<ChartNode> {
        let mut titles = FxHashMap::default();
        for (from, outer) in paths.iter().enumerate() {
            for exit in 0..nodes[from].exits.len() {
                let (mut to, arcs) = (nodes[from].exits[exit], nodes[from].arcs[exit].clone());
                let inner = &paths[to.node];
                let shared = outer.iter().zip(inner).take_while(|(a, b)| a == b).count();
                for &call in inner[shared..].iter().rev() {
                    let node = *titles.entry((call, to)).or_insert_with(|| {
                        nodes.push(ChartNode::new(Shape::OpenCall(self.caption(call))));
                        nodes.len() - 1
                    });
                    match nodes[node].arcs.first_mut() {
                        Some(known) => *known += &format!(" {arcs}"),
                        None => nodes[node].add_exit(to, arcs.clone()),
                    }
                    to = NodeEntry { node, step: 0 };
                }
                nodes[from].exits[exit] = to;
            }
        }
        nodes
    }

    /// `send(0x3, SHORT)`, as the source has it.
    fn caption(&self, call: ScopeId) -> Caption {
        let Analysis { text, tree, source_map, .. } = self.analysis;
        let scope = &source_map[call];
        let mut written = scope.name.to_string();
        if let StatementKind::Vertex(vertex) = &tree.statements[scope.statement as usize].kind
            && let Body::Call { call, .. } = &vertex.body
        {
            let words = |span: Span| one_line(span.of(text));
            let arguments: Vec<_> = call.arguments.iter().map(|it| words(it.span)).collect();
            written = words(call.name);
            if !arguments.is_empty() {
                written += &format!("({})", arguments.join(", "));
            }
        }
        Caption {
            name: clipped(&scope.name),
            whole_name: scope.name.to_string(),
            lines: labels::lines(&[written]),
            offset: Some(scope.span.start),
            is_macro_call: true,
            ..Caption::default()
        }
    }
}

/// A macro may leave by several arcs, as when it is given a vertex. Each then says where it leads.
fn label_exits(nodes: &mut Vec<ChartNode>, call: usize) {
    for exit in 0..nodes[call].exits.len() {
        let to = nodes[call].exits[exit];
        let goal = match &nodes[to.node].shape {
            Shape::Chain(chain) => &chain.steps[to.step].caption,
            other => other.caption(),
        };
        let name =
            if goal.whole_name.is_empty() { goal.lines.join(" ") } else { goal.whole_name.clone() };
        let mut label =
            ChartNode::new(Shape::Guard(Caption::plain(&clipped(&format!("to {name}")))));
        label.add_exit(to, nodes[call].arcs[exit].clone());
        nodes[call].exits[exit] = NodeEntry { node: nodes.len(), step: 0 };
        nodes.push(label);
    }
}
