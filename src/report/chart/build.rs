//! Turns a graph into the nodes of its chart. A whole chain is one node.

use rustc_hash::FxHashMap;

use super::frames::Frames;
use super::labels;
use super::model::{Caption, ChartNode, NodeEntry, Shape, Terminal};
use crate::analysis::{Analysis, Design};
use crate::graph::{Arm, Change, Graph, Origin, Outputs, Probe, Target, VertexId};
use crate::logic::Guard;
use crate::lower::{RoutineCall, Scope, ScopeKind};
use crate::report::notation::OutputNames;
use crate::report::picture::clipped;
use crate::synth::ClassId;

/// Without a design, as for a faulty text, there are no addresses or codes.
pub fn nodes(analysis: &Analysis, design: Option<&Design<'_>>) -> Vec<ChartNode> {
    let Analysis { graph, partition, .. } = analysis;
    let mut builder = ChartBuilder {
        analysis,
        graph,
        frames: Frames { graph, partition, design, microops: OutputNames::new(graph) },
        nodes: Vec::new(),
        node_of: vec![None; graph.vertices.len()],
        calls: calls(analysis),
        end: None,
    };
    builder.add_shapes();
    builder.add_arcs();
    builder.add_routines();
    builder.add_whenever();
    builder.nodes
}

/// By the conditional that makes a call: the routine, and where its return leads.
type Calls<'a> = FxHashMap<VertexId, (&'a Scope, Target)>;

fn calls(analysis: &Analysis) -> Calls<'_> {
    let mut by_update = FxHashMap::default();
    for scope in &analysis.source_map.scopes {
        if let ScopeKind::Routine { register: Some(register), calls } = &scope.kind {
            for (call, code) in calls.iter().zip(0..) {
                by_update.insert((*register, Change::Load(code), scope.entry), (scope, call.next));
            }
        }
    }
    let graph = &analysis.graph;
    let call_at = |id: VertexId| {
        let [arm] = graph[id].arms() else { return None };
        let mut updates = arm.effects.updates.iter();
        let found = updates.find_map(|it| by_update.get(&(it.register, it.change, arm.target)))?;
        Some((id, *found)).filter(|_| graph[id].origin == Origin::Control)
    };
    graph.vertex_ids().filter_map(call_at).collect()
}

struct ChartBuilder<'a> {
    analysis: &'a Analysis,
    graph: &'a Graph,
    frames: Frames<'a>,
    nodes: Vec<ChartNode>,
    /// By vertex, for the heads of chains and the conditionals that are drawn.
    node_of: Vec<Option<usize>>,
    calls: Calls<'a>,
    end: Option<NodeEntry>,
}

impl<'a> ChartBuilder<'a> {
    fn add(&mut self, shape: Shape) -> NodeEntry {
        self.nodes.push(ChartNode::new(shape));
        NodeEntry { node: self.nodes.len() - 1, step: 0 }
    }

    fn add_terminal(&mut self, terminal: Terminal, text: &str) -> NodeEntry {
        self.add(Shape::Terminal(terminal, Caption::plain(text)))
    }

    fn add_shapes(&mut self) {
        let partition = &self.analysis.partition;
        self.add_terminal(Terminal::Plain, "Start");
        for id in self.graph.vertex_ids() {
            let shape = match partition.place(id) {
                Some(place) if place.component > 0 => None,
                Some(place) => Some(Shape::Chain(self.frames.chain(place.chain))),
                None => self.conditional(id),
            };
            self.node_of[id.index()] = shape.map(|shape| self.add(shape).node);
        }
    }

    /// The shape of a conditional. There is none for one that only clears loop counters.
    fn conditional(&self, id: VertexId) -> Option<Shape> {
        let (graph, vertex) = (self.graph, &self.graph[id]);
        let named =
            |text: String| Caption { lines: labels::lines(&[text]), ..labels::caption(graph, id) };
        let is_control = vertex.origin == Origin::Control;
        let probe = vertex.arms().iter().find_map(|arm| first_probe(graph, arm.guard.as_ref()?));
        Some(match (vertex.arms(), probe.filter(|_| is_control)) {
            _ if self.calls.contains_key(&id) => {
                Shape::Call(named(format!("call {}", self.calls[&id].0.name)))
            }
            // The actions after `then`, which a count makes as it is left.
            ([arm], None) if is_control && !arm.effects.outputs.is_empty() => {
                let lines = labels::lines(&self.frames.microops.paragraphs(&arm.effects.outputs));
                Shape::Outputs(Caption { lines, ..labels::caption(graph, id) })
            }
            ([_], None) if is_control => return None,
            (_, Some(Probe::Bit(..))) => {
                let caption = Caption { name: String::new(), ..named("return".into()) };
                Shape::Terminal(Terminal::Plain, caption)
            }
            (_, Some(Probe::Reached(_, last))) => {
                Shape::Test(named(format!("{} passes", u128::from(last) + 1)))
            }
            ([Arm { guard: Some(guard), .. }, Arm { guard: None, .. }], _) => {
                let mut caption = named(labels::formula(graph, guard));
                if vertex.origin == Origin::Until {
                    let is_count = vertex.name.starts_with("<for ");
                    caption.name = if is_count { "for" } else { "until" }.into();
                }
                Shape::Test(caption)
            }
            _ => Shape::Branch(Caption { name: String::new(), ..named(vertex.name.to_string()) }),
        })
    }

    fn add_arcs(&mut self) {
        let (graph, partition) = (self.graph, &self.analysis.partition);
        let first = graph.start.map_or(Target::Unknown, Target::Vertex);
        match self.initial_call(first) {
            Some((routine, &RoutineCall { next, scope, .. })) => {
                let is_same = |it: &(&Scope, Target)| it.0.span == routine.span && it.1 == next;
                let drawn = graph.vertex_ids().find(|id| self.calls.get(id).is_some_and(is_same));
                if let Some(call) = drawn {
                    self.add_arc_to(0, Target::Vertex(call), "s".into());
                } else {
                    let words = clipped(&format!("call {}", routine.name));
                    let call = self.add(Shape::Call(Caption { scope, ..Caption::plain(&words) }));
                    self.nodes[0].add_exit(call, "s".into());
                    self.add_arc_to(call.node, next, "s".into());
                }
            }
            None => self.add_arc_to(0, first, "s".into()),
        }
        let mut class_vertices = FxHashMap::<ClassId, NodeEntry>::default();
        for class in partition.class_ids() {
            let Some(frame) = self.frames.class_vertex(class) else { continue };
            let entry = self.add(Shape::Chain(frame));
            let members = partition[class].chains.iter();
            let arcs: Vec<_> =
                members.map(|&it| partition[it].output().index().to_string()).collect();
            self.add_arc_to(entry.node, partition[class].successor, arcs.join(" "));
            class_vertices.insert(class, entry);
        }
        for chain in &partition.chains {
            let Some(node) = self.node_of[chain.head().index()] else { continue };
            let arc = chain.output().index().to_string();
            match chain.class.and_then(|class| class_vertices.get(&class)) {
                Some(&detour) => self.nodes[node].add_exit(detour, arc),
                None => self.add_arc_to(node, chain.successor(graph), arc),
            }
        }
        for id in graph.vertex_ids().filter(|&id| graph[id].is_conditional()) {
            let Some(node) = self.node_of[id.index()] else { continue };
            let (arms, prefix) = (graph[id].arms(), id.index().to_string());
            match self.nodes[node].shape {
                Shape::Test(_) => {
                    for (index, arm) in arms.iter().enumerate() {
                        self.add_arm(node, arm, format!("{prefix}.{index}"));
                    }
                }
                Shape::Branch(_) => self.add_guards(node, arms, &prefix),
                Shape::Call(_) => self.add_arc_to(node, self.calls[&id].1, format!("{prefix}.0")),
                Shape::Outputs(_) => self.add_arc_to(node, arms[0].target, format!("{prefix}.0")),
                _ => {}
            }
        }
    }

    /// A run that begins with a call has no conditional for it: reset loads the return register.
    fn initial_call(&self, first: Target) -> Option<(&'a Scope, &'a RoutineCall)> {
        let map = &self.analysis.source_map;
        let mut scope = map.scope(first.vertex()?);
        let mut outermost = None;
        // Routines do not recurse, but a faulty text may say that they do.
        for _ in &map.scopes {
            let Some(routine) = map.enclosing(scope).last() else { break };
            let ScopeKind::Routine { register, calls } = &routine.kind else { break };
            let code = register.map_or(0, |it| self.graph.registers[it.index()].initial as usize);
            let call = calls.get(code % calls.len().next_power_of_two())?;
            outermost = register.map(|_| (routine, call)).or(outermost);
            scope = call.scope;
        }
        outermost
    }

    fn add_routines(&mut self) {
        for scope in &self.analysis.source_map.scopes {
            if let ScopeKind::Routine { register: Some(_), .. } = scope.kind {
                let title = Caption::plain(&clipped(&format!("routine {}", scope.name)));
                let title = Caption { offset: Some(scope.span.start), ..title };
                let head = self.add(Shape::Terminal(Terminal::Plain, title));
                // The arc out of the title is taken with the arc of any call.
                let is_caller =
                    |id: &VertexId| self.calls.get(id).is_some_and(|it| it.0.span == scope.span);
                let callers = self.graph.vertex_ids().filter(is_caller);
                let mut arcs: Vec<_> = callers.map(|id| format!("{}.0", id.index())).collect();
                let first = self.graph.start.map_or(Target::Unknown, Target::Vertex);
                if self.initial_call(first).is_some_and(|(routine, _)| routine.span == scope.span) {
                    arcs.push("s".into());
                }
                self.add_arc_to(head.node, scope.entry, arcs.join(" "));
            }
        }
    }

    fn add_whenever(&mut self) {
        if !self.graph.whenever.is_empty() {
            let any_cycle = self.add_terminal(Terminal::Whenever, "whenever");
            self.add_guards(any_cycle.node, &self.graph.whenever, "w");
        }
    }

    /// Arms with the same target and outputs share one label, which lists all their guards.
    fn add_guards(&mut self, from: usize, arms: &[Arm], prefix: &str) {
        let mut groups: Vec<(&Arm, Vec<String>, Vec<String>)> = Vec::new();
        let mut group_of = FxHashMap::<(Target, &Outputs), usize>::default();
        // Where guards overlap the first wins, which the labels must then say.
        let is_ranked = labels::has_priority(arms);
        for (index, arm) in arms.iter().enumerate() {
            let group = *group_of.entry((arm.target, &arm.effects.outputs)).or_insert_with(|| {
                groups.push((arm, Vec::new(), Vec::new()));
                groups.len() - 1
            });
            let (_, texts, arcs) = &mut groups[group];
            for text in labels::alternatives(self.graph, arm.guard.as_ref()) {
                let sign = if texts.is_empty() { "" } else { "∨ " };
                let rank = if is_ranked { format!("{}: ", index + 1) } else { String::new() };
                texts.push(format!("{sign}{rank}{text}"));
            }
            arcs.push(format!("{prefix}.{index}"));
        }
        for (arm, texts, arcs) in groups {
            let (lines, offset) = (labels::lines(&texts), Some(arm.span.start));
            let label = self.add(Shape::Guard(Caption { lines, offset, ..Caption::default() }));
            self.nodes[from].add_exit(label, arcs.join(" "));
            self.add_arm(label.node, arm, arcs.join(" "));
        }
    }

    /// Adds the arc of an arm, through an oval with its conditional outputs if it has any.
    fn add_arm(&mut self, mut from: usize, arm: &Arm, arcs: String) {
        if !arm.effects.outputs.is_empty() {
            let lines = labels::lines(&self.frames.microops.paragraphs(&arm.effects.outputs));
            let caption = Caption { lines, offset: Some(arm.span.start), ..Caption::default() };
            let oval = self.add(Shape::Outputs(caption));
            self.nodes[from].add_exit(oval, arcs.clone());
            from = oval.node;
        }
        self.add_arc_to(from, arm.target, arcs);
    }

    /// Adds an arc to `target`, passing over the conditionals that are not drawn.
    fn add_arc_to(&mut self, from: usize, mut target: Target, arcs: String) {
        let (graph, partition) = (self.graph, &self.analysis.partition);
        let entry = loop {
            let id = match (target, self.end) {
                (Target::Vertex(id), _) => id,
                (Target::End, Some(end)) => break end,
                (Target::End, None) => {
                    let end = self.add_terminal(Terminal::End, "End");
                    break *self.end.insert(end);
                }
                (Target::Never, _) => break self.add_terminal(Terminal::Stub, "never"),
                (Target::Unknown, _) => break self.add_terminal(Terminal::Stub, "?"),
            };
            let (head, step) = match partition.place(id) {
                Some(place) => (partition[place.chain].head(), place.component as usize),
                None => (id, 0),
            };
            match self.node_of[head.index()] {
                Some(node) => break NodeEntry { node, step },
                None => target = graph[id].targets().next().unwrap_or(Target::Unknown),
            }
        };
        self.nodes[from].add_exit(entry, arcs);
    }
}

fn first_probe(graph: &Graph, guard: &Guard) -> Option<Probe> {
    Some(graph.status(guard.evaluate(&|_| None).err()?)?.probe)
}
