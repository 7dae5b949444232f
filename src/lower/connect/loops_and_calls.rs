//! Turns the forwarders at the ends of loops and routines, and at calls, into the conditionals
//! that test and update loop counters and return registers.

use compact_str::format_compact;
use smallvec::smallvec;

use crate::graph::{Arm, Change, Effects, Probe, RegisterId, Target, Update, VertexKind};
use crate::logic::{Cube, Guard, Literal, bits_for};
use crate::lower::StatusTable;
use crate::lower::bodies::{Bodies, BodyInstance};
use crate::lower::flow_graph::{FlowGraph, forwarder, unconditional_arm};
use crate::lower::source_map::{RoutineCall, ScopeId, ScopeKind};

fn updating(register: RegisterId, change: Change) -> Effects {
    Effects { updates: [Update { register, change }].into(), ..Effects::default() }
}

fn taken_when(cube: Cube, arm: Arm) -> Arm {
    Arm { guard: Some(Guard::Cube(cube.clone())), cubes: smallvec![cube], ..arm }
}

/// Also lists the calls of each routine in its scope.
pub fn link(flow: &mut FlowGraph, bodies: &mut Bodies, statuses: &mut StatusTable) {
    for (at, (scope, body)) in bodies.scopes.iter_mut().zip(&bodies.instances).enumerate() {
        let arms = match &mut scope.kind {
            ScopeKind::Loop { passes, counter } => {
                loop_end(flow, statuses, body, *passes, *counter)
            }
            ScopeKind::Routine { register, calls } if !body.is_check_only => {
                link_calls(flow, statuses, body, *register, calls)
            }
            _ => continue,
        };
        flow.vertex_mut(body.exit).kind = VertexKind::Conditional(arms);
        flow.map.sources[body.exit.index()].scope = Some(ScopeId::new(at));
    }
}

/// The arms that leave a loop after its last pass, and otherwise count and go back.
fn loop_end(
    flow: &FlowGraph,
    statuses: &mut StatusTable,
    body: &BodyInstance,
    passes: u64,
    counter: RegisterId,
) -> Vec<Arm> {
    let (graph, head) = (&flow.graph, body.entries[0]);
    let name = || format_compact!("{}_is_{}", graph.registers[counter.index()].name, passes - 1);
    let is_last = Literal::new(statuses.variable(Probe::Reached(counter, passes - 1), name), true);
    let mut leave = graph[body.exit].arms()[0].clone();
    leave.effects = leave.effects.then(&updating(counter, Change::Load(0)));
    let count = updating(counter, Change::Increment);
    let mut again = unconditional_arm(graph[head].span, count, Target::Vertex(head));
    again.cubes = smallvec![Cube::of(is_last.negated())];
    vec![taken_when(Cube::of(is_last), leave), again]
}

/// Makes each call load its code and enter the routine, and gives the arms that return from it.
fn link_calls(
    flow: &mut FlowGraph,
    statuses: &mut StatusTable,
    body: &BodyInstance,
    register: Option<RegisterId>,
    calls: &mut Vec<RoutineCall>,
) -> Vec<Arm> {
    let (count, mut returns) = (body.entries.len(), Vec::new());
    for (code, &entry) in body.entries.iter().enumerate() {
        let (scope, call) = (flow.map.scope(entry), flow.vertex_mut(entry));
        let onward = call.arms()[0].clone();
        let load = register.map(|register| updating(register, Change::Load(code as u64)));
        call.kind = forwarder(call.span, load.unwrap_or_default(), Target::Vertex(body.first));
        calls.push(RoutineCall {
            name: call.name.clone(),
            span: call.span,
            scope,
            next: onward.target,
        });
        let Some(register) = register else {
            returns.push(onward);
            continue;
        };
        // Only the bits that tell this code from another are tested, so the cubes cover all values.
        let deciding = (0..bits_for(count)).filter(|bit| (code >> bit | 1) << bit < count);
        let literals = deciding.map(|bit| {
            let name = || format_compact!("{}[{bit}]", flow.graph.registers[register.index()].name);
            Literal::new(statuses.variable(Probe::Bit(register, bit), name), code >> bit & 1 == 1)
        });
        returns.push(taken_when(Cube::of_distinct(literals), onward));
    }
    returns
}
