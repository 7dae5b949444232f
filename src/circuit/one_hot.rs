//! The one-hot core: a flip-flop for each operator vertex, and a wire for each conditional that is 1
//! when the transition of this cycle passes through it.

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::drive::Drive;
use super::expr::{Expr, NetId};
use super::module::{Module, NetKind, Registers};
use super::overrides::Overrides;
use super::shell::Shell;
use super::vertex_names::{IDLE, VertexNames, arc_name, effect_suffix, stem};
use crate::graph::{Arm, Graph, Target, VertexId};

/// The layers of [`Overrides`]: a vertex, then its arms by their depth.
const VERTEX: usize = 0;
const FIRST_ARM: usize = 1;

struct OneHot<'a> {
    module: &'a mut Module,
    shell: &'a Shell<'a>,
    /// By vertex.
    nets: Vec<NetId>,
    /// By vertex: when each arc into it is taken.
    arcs_into: Vec<Vec<Expr>>,
    arcs_to_end: Vec<Expr>,
    /// By count: the bit that is 1 in its last cycle.
    last_cycles: BTreeMap<u64, Expr>,
    overrides: Overrides<'a>,
}

/// What holds of the paths through conditionals that reach or leave a vertex.
#[derive(Clone, Default)]
struct PathFacts {
    /// The most arms before it on one path, that of a `whenever` included.
    depth: usize,
    /// `whenever` can lead here within the cycle.
    follows_whenever: bool,
    /// A path from this conditional sets an output or a register.
    has_effects: bool,
}

pub fn build(module: &mut Module, shell: &Shell<'_>) -> Drive {
    let graph = shell.graph;
    let interrupts = graph.whenever.iter().map(|arm| arm.target);
    let mut targets = graph.vertices.iter().flat_map(|it| it.targets()).chain(interrupts);
    let can_idle = !graph.interface.autostart || targets.any(|target| target == Target::End);
    let running = can_idle.then(|| shell.running_flag(module));
    let busy = running.map_or(Expr::Level(true), Expr::from);
    let nets: Vec<NetId> = graph.vertex_ids().map(|id| net(module, graph, id)).collect();
    let (arcs_into, overrides) = (vec![Vec::new(); nets.len()], Overrides::new(shell));
    let flag = |(id, _): (VertexId, _)| (nets[id.index()].into(), graph[id].name.to_string());
    let flags = graph.operators().map(flag).collect();
    module.vertex_names = Some(VertexNames { addresses: None, flags, otherwise: IDLE.into() });
    let (arcs_to_end, last_cycles) = Default::default();
    let mut core = OneHot { module, shell, nets, arcs_into, arcs_to_end, last_cycles, overrides };

    let facts = facts(graph);
    let interrupted = core.whenever(&busy);
    let waits = core.timer(&interrupted);
    core.module
        .heading("Transitions: a conditional's wire is 1 when the way onward passes through it.");
    core.transitions(&facts, &interrupted);
    core.registers(&facts, running, interrupted, &waits);

    let OneHot { module, mut overrides, .. } = core;
    let unset = |bit| {
        let default = graph.idle_level(bit) && !graph.port_of(bit).held;
        (Expr::Level(default), Expr::Level(false))
    };
    let outputs = overrides.outputs(module, unset);
    let updates = overrides.updates(module);
    Drive { outputs, timer_runs: waits, updates, busy, stall: Expr::Level(false) }
}

impl OneHot<'_> {
    /// Adds the arms of `whenever`, and gives the bit that is 1 when one of them is taken.
    fn whenever(&mut self, running: &Expr) -> Expr {
        let mut taken = Vec::new();
        for arm in &self.shell.graph.whenever {
            if taken.is_empty() {
                self.module.heading("Whenever: these replace any way out.");
            }
            let name = arc_name(self.shell.graph, "whenever", arm.target);
            let holds = Expr::all([running.clone(), self.holds(arm)]);
            let wire = Expr::from(self.module.wire(&name, None, holds));
            self.take(arm, wire.clone(), FIRST_ARM);
            taken.push(wire);
        }
        self.module.named("interrupted", Expr::any(taken))
    }

    /// Gives the bit that is 1 while a vertex has cycles left.
    fn timer(&mut self, interrupted: &Expr) -> Expr {
        let mut by_count = BTreeMap::<u64, Vec<Expr>>::new();
        for (id, operator) in self.shell.graph.operators().filter(|(_, it)| it.cycles > 1) {
            by_count.entry(operator.cycles).or_default().push(self.nets[id.index()].into());
        }
        if by_count.is_empty() {
            return Expr::Level(false);
        }
        self.module.heading("Counts. The timer counts up, so its 1 bits are enough to compare.");
        let mut counting = Vec::new();
        for (cycles, vertices) in by_count {
            let is_last = self.shell.last_cycle_wire(self.module, cycles);
            counting.push(Expr::all([Expr::any(vertices), !is_last.clone()]));
            self.last_cycles.insert(cycles, is_last);
        }
        let waits = Expr::all([Expr::any(counting), !interrupted.clone()]);
        self.module.named("waits", waits)
    }

    fn transitions(&mut self, facts: &[PathFacts], interrupted: &Expr) {
        let graph = self.shell.graph;
        for id in graph.vertex_ids() {
            let here = Expr::from(self.nets[id.index()]);
            if let Some(operator) = graph[id].operator() {
                self.overrides.set(VERTEX, &here, &operator.outputs);
                let next = operator.next.vertex();
                let mut leaves = vec![here.clone()];
                // The flip-flops' enable holds a vertex through its count, and their reset obeys
                // `whenever`. These tests are needed only where those pins do not reach.
                if next.is_some_and(|next| facts[next.index()].has_effects) {
                    leaves.extend(self.last_cycles.get(&operator.cycles).cloned());
                }
                if !next.is_some_and(|next| self.is_cleared(facts, next)) {
                    leaves.push(!interrupted.clone());
                }
                self.arc(operator.next, Expr::all(leaves));
            }
            for arm in graph[id].arms() {
                let mut taken = Expr::all([here.clone(), self.holds(arm)]);
                if !arm.effects.is_empty() {
                    let arc = arc_name(graph, &graph[id].name, arm.target);
                    taken = self.module.named(&(arc + &effect_suffix(graph, &arm.effects)), taken);
                }
                self.take(arm, taken, FIRST_ARM + facts[id.index()].depth);
            }
        }
    }

    fn registers(
        &mut self,
        facts: &[PathFacts],
        running: Option<NetId>,
        interrupted: Expr,
        waits: &Expr,
    ) {
        let (graph, start) = (self.shell.graph, &self.shell.start);
        let or_started = |bit| Expr::any([start.clone(), bit]);
        let ends = Expr::any(std::mem::take(&mut self.arcs_to_end));
        let goes_on = |running: NetId| or_started(Expr::all([running.into(), !ends]));
        let mut started = Vec::from_iter(running.zip(running.map(goes_on)));
        let (mut cleared, mut others) = (Vec::new(), Vec::new());
        for (id, arcs) in graph.vertex_ids().zip(std::mem::take(&mut self.arcs_into)) {
            let (net, entered) = (self.nets[id.index()], Expr::any(arcs));
            if graph[id].is_conditional() {
                self.module.assign(net, entered);
            } else if graph.start == Some(id) {
                started.push((net, or_started(entered)));
            } else if self.is_cleared(facts, id) {
                cleared.push((net, entered));
            } else {
                others.push((net, entered));
            }
        }
        if self.shell.ports.start.is_none() {
            started.append(&mut others);
        }
        self.module.heading("Registers.");
        let groups = [
            (Expr::Level(false), started),
            (start.clone(), others),
            (or_started(interrupted), cleared),
        ];
        for (clear, updates) in groups {
            let enable = or_started(!waits.clone());
            self.shell.clocked(self.module, Registers { clear, enable, updates });
        }
    }

    /// Whether `whenever` clears the vertex through its reset pin, which takes no gate.
    fn is_cleared(&self, facts: &[PathFacts], id: VertexId) -> bool {
        let graph = self.shell.graph;
        !graph[id].is_conditional()
            && graph.start != Some(id)
            && !facts[id.index()].follows_whenever
    }

    fn holds(&mut self, arm: &Arm) -> Expr {
        Expr::any(arm.cubes.iter().map(|cube| self.module.share_prefix(self.shell.test(cube))))
    }

    fn take(&mut self, arm: &Arm, taken: Expr, layer: usize) {
        self.overrides.add(layer, &taken, &arm.effects);
        self.arc(arm.target, taken);
    }

    fn arc(&mut self, target: Target, taken: Expr) {
        match target {
            Target::Vertex(id) => self.arcs_into[id.index()].push(taken),
            Target::End => self.arcs_to_end.push(taken),
            Target::Never | Target::Unknown => {}
        }
    }
}

/// The vertices that arms lead from or to, each after all that its own arms lead to.
pub(super) fn successors_first(graph: &Graph) -> Vec<usize> {
    let arcs = (0..graph.vertices.len())
        .flat_map(|from| arm_targets(graph, from).map(move |to| (from as u32, to as u32)));
    // Conditionals form no loop, so each component is one vertex.
    let components = kosaraju_scc(&DiGraph::<(), ()>::from_edges(arcs));
    components.into_iter().flatten().map(NodeIndex::index).collect()
}

fn arm_targets(graph: &Graph, vertex: usize) -> impl Iterator<Item = usize> {
    graph.vertices[vertex].arms().iter().filter_map(|arm| Some(arm.target.vertex()?.index()))
}

/// By vertex.
fn facts(graph: &Graph) -> Vec<PathFacts> {
    let (last_first, onward) = (successors_first(graph), |index| arm_targets(graph, index));
    let mut facts = vec![PathFacts::default(); graph.vertices.len()];
    for (fact, vertex) in facts.iter_mut().zip(&graph.vertices) {
        fact.has_effects = vertex.arms().iter().any(|arm| !arm.effects.is_empty());
    }
    for id in graph.whenever.iter().filter_map(|arm| arm.target.vertex()) {
        (facts[id.index()].follows_whenever, facts[id.index()].depth) = (true, 1);
    }
    for &from in &last_first {
        facts[from].has_effects |= onward(from).any(|to| facts[to].has_effects);
    }
    for &from in last_first.iter().rev() {
        let PathFacts { depth, follows_whenever, .. } = facts[from];
        for to in onward(from) {
            facts[to].depth = facts[to].depth.max(depth + 1);
            facts[to].follows_whenever |= follows_whenever;
        }
    }
    facts
}

fn net(module: &mut Module, graph: &Graph, id: VertexId) -> NetId {
    let name = stem(&graph[id].name);
    let net = if graph[id].is_conditional() {
        module.net(NetKind::Wire, &format!("via_{name}"), None)
    } else {
        let runs_first = graph.interface.autostart && graph.start == Some(id);
        module.register(&format!("at_{name}"), None, runs_first.then_some(0))
    };
    module[net].remark.docs = graph[id].docs.clone();
    net
}
