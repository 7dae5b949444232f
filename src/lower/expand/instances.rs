//! Makes the copies of bodies: one for each call of a macro and each unrolled pass, and one for a
//! counted loop or a routine.

use std::rc::Rc;

use compact_str::format_compact;

use super::call_graph::Callable;
use super::{Expander, ShownLabel};
use crate::diagnostic::limits;
use crate::graph::{Purpose, Register, RegisterId, Target, VertexId};
use crate::lower::bodies::{Argument, BodyInstance, BodyNames, LiveRegisters};
use crate::lower::name_table::claim;
use crate::lower::{DefinitionKind, Scope, ScopeId, ScopeKind};
use crate::syntax::tree::{Block, Body, Call, Duration, StatementKind};
use crate::text::Name;

/// A `repeat` of plain vertices is unrolled if that adds no more than so many.
const MOST_UNROLLED: u64 = 4;

/// A copy of a body that is to be made.
struct Instantiation<'a> {
    kind: ScopeKind,
    block: &'a Block,
    label: ShownLabel,
    entries: Vec<VertexId>,
    arguments: Vec<Argument>,
    live: LiveRegisters,
}

impl<'a> Expander<'_, 'a> {
    /// Expands a routine after the main text, or a macro that nothing has called.
    pub fn definition(&mut self, index: usize) {
        let Callable { written, block } = self.calls.callables[index];
        let entries = std::mem::take(&mut self.routine_calls[index]);
        self.is_expanded[index] = true;
        let mut live = LiveRegisters::default();
        for &call in &entries {
            let caller = self.expansion.bodies.live(self.flow.map.scope(call));
            live.counters = live.counters.max(caller.counters);
            live.returns = live.returns.max(caller.returns);
        }
        let name = Name::from(self.cx.name(written.name));
        let kind = if written.is_routine {
            let highest = entries.len().checked_sub(1).filter(|&highest| highest > 0);
            let register = highest.map(|it| self.allocate(Purpose::Return, &mut live, it as u64));
            ScopeKind::Routine { register, calls: Vec::new() }
        } else {
            ScopeKind::Macro { name: name.clone(), definition: written.name }
        };
        // A loop or a macro's call with the same name would name its vertices alike.
        let mut prefix = name.clone();
        if self
            .expansion
            .vertices
            .get(&name)
            .is_some_and(|id| !self.flow.graph[id].arms().is_empty())
        {
            prefix.push_str("[0]");
        }
        let arguments = vec![Argument::Unknown; written.parameters.len()];
        let label = ShownLabel { name, span: written.name, statement: block.header };
        let exit =
            self.body(&prefix, Instantiation { kind, block, label, entries, arguments, live });
        self.forward(exit, Target::End);
    }

    /// `None` for a call with an error, and for that of a routine from a body that nothing runs.
    pub fn call(&mut self, label: &ShownLabel, call: &Call) -> Option<VertexId> {
        let index = self.calls.callee(self.cx, call.name)?;
        let Callable { written, block } = self.calls.callables[index];
        let is_damaged =
            [label.statement, block.header].map(|at| self.cx.tree.statements[at].damaged);
        let arguments = self.resolver().bind(call, written, !is_damaged.contains(&true));
        if written.is_routine && self.expansion.bodies.is_check_only(self.scope) {
            return None;
        }
        let head = self.push_control(label.clone());
        if written.is_routine {
            self.routine_calls[index].push(head);
            return Some(head);
        }
        self.is_expanded[index] = true;
        let kind =
            ScopeKind::Macro { name: self.cx.name(written.name).into(), definition: written.name };
        let (entries, live) = (vec![head], self.expansion.bodies.live(self.scope));
        self.body(
            &label.name,
            Instantiation { kind, block, label: label.clone(), entries, arguments, live },
        );
        self.fall_through(head);
        Some(head)
    }

    pub fn repeat(&mut self, label: ShownLabel, block: &'a Block, passes: u64) -> VertexId {
        let head = self.push_control(label.clone());
        let mut live = self.expansion.bodies.live(self.scope);
        let (mut copies, mut counter) = (1, None);
        if passes > 1 && !self.expansion.bodies.is_check_only(self.scope) {
            if self.is_worth_unrolling(block, passes) {
                copies = passes;
            } else {
                counter = Some(self.allocate(Purpose::LoopCounter, &mut live, passes - 1));
            }
        }
        let mut entry = head;
        for index in 0..copies {
            let kind = match counter {
                Some(counter) => ScopeKind::Loop { passes, counter },
                None => ScopeKind::Pass { passes, index },
            };
            let numbered = format_compact!("{}[{}]", label.name, index + 1);
            let prefix = if copies == 1 { &label.name } else { &numbered };
            let entries = if passes == 0 { Vec::new() } else { vec![entry] };
            self.fall_through(entry);
            let (label, arguments) = (label.clone(), Vec::new());
            entry =
                self.body(prefix, Instantiation { kind, block, label, entries, arguments, live });
        }
        if passes == 0 {
            self.forward(head, Target::Vertex(entry));
        }
        head
    }

    fn is_worth_unrolling(&self, block: &Block, passes: u64) -> bool {
        let vertices = || self.cx.tree.vertices_in(Some(block)).map(|(_, vertex)| &vertex.body);
        let is_plain = |body: &Body| match body {
            Body::Operator { duration, next: None, .. } => {
                !matches!(duration.as_deref(), Some(Duration::Until(..)))
            }
            _ => false,
        };
        (passes - 1).saturating_mul(vertices().count().max(1) as u64) <= MOST_UNROLLED
            && vertices().all(is_plain)
    }

    /// The first register of its kind that is not live, wide enough for `highest` and live from now.
    fn allocate(&mut self, purpose: Purpose, live: &mut LiveRegisters, highest: u64) -> RegisterId {
        let (pool, level, stem) = match purpose {
            Purpose::LoopCounter => (&mut self.expansion.counters, &mut live.counters, "loop"),
            Purpose::Return => (&mut self.return_registers, &mut live.returns, "return"),
        };
        let registers = &mut self.flow.graph.registers;
        if *level == pool.len() {
            pool.push(RegisterId::new(registers.len()));
            let name = format_compact!("{stem}{}", pool.len());
            registers.push(Register { name, purpose, width: 0, initial: 0 });
        }
        let id = pool[*level];
        *level += 1;
        let width = &mut registers[id.index()].width;
        *width = (*width).max(u64::BITS - highest.leading_zeros());
        id
    }

    /// Makes a copy whose vertices' names begin with `prefix`. Gives the forwarder that ends it,
    /// which lies outside its scope.
    fn body(&mut self, mut prefix: &str, instantiation: Instantiation<'a>) -> VertexId {
        let Instantiation { kind, block, label, entries, arguments, live } = instantiation;
        let ShownLabel { name, span, statement } = label;
        if prefix.len() > limits::NAME_LENGTH.max {
            if !self.has_long_name {
                let error = limits::NAME_LENGTH.exceeded("the path of labels to this body", span);
                self.resolver()
                    .report(error.help("shorten the labels of the loops and calls around it"));
            }
            (self.has_long_name, prefix) = (true, "…");
        }
        let (names, bodies) = (self.names_in(block), &mut self.expansion.bodies);
        let (id, parent) = (ScopeId::new(bodies.scopes.len()), self.scope);
        let (owner, exit_name) = match kind {
            ScopeKind::Loop { .. } | ScopeKind::Pass { .. } => {
                (parent.and_then(|it| bodies[it].owner), format_compact!("<repeat {prefix}>"))
            }
            _ => (Some(id), format_compact!("<return {prefix}>")),
        };
        let first = VertexId::new(self.flow.graph.vertices.len());
        let entry = Target::Vertex(first);
        bodies.scopes.push(Scope { kind, parent, name, span, statement: statement as u32, entry });
        bodies.instances.push(BodyInstance {
            is_check_only: bodies.is_check_only(parent) || entries.is_empty(),
            header: block.header,
            names,
            members: Vec::new(),
            first,
            exit: first,
            entries,
            owner,
            arguments,
            live,
        });
        self.scope = Some(id);
        let members = self.members(Some(block), prefix);
        self.scope = parent;
        let exit = self.push_control(ShownLabel { name: exit_name, span, statement });
        let body = &mut self.expansion.bodies.instances[id.index()];
        (body.members, body.exit) = (members, exit);
        exit
    }

    /// The parameters and labels of a body, which are defined when its first copy is made.
    fn names_in(&mut self, block: &Block) -> Rc<BodyNames> {
        if let Some(names) = self.body_names.get(&block.header) {
            return names.clone();
        }
        let (tree, cx, mut names) = (self.cx.tree, &mut *self.cx, BodyNames::default());
        let mut define = |table: &mut _, position, span, kind: DefinitionKind| {
            let (mention, index) = (cx.mention(span), cx.index.definitions.len() as u32);
            match claim(table, mention.name.clone(), (position, index)) {
                Ok(()) => _ = cx.define(span, kind),
                Err((_, first)) => {
                    cx.report_duplicate(
                        kind.noun(),
                        &mention,
                        cx.index.definitions[first as usize].span,
                    );
                }
            }
        };
        if let StatementKind::Definition(definition) = &tree.statements[block.header].kind {
            for (position, &span) in definition.parameters.iter().enumerate() {
                define(&mut names.parameters, position, span, DefinitionKind::Parameter);
            }
        }
        for (position, (_, vertex)) in tree.vertices_in(Some(block)).enumerate() {
            if vertex.named {
                define(&mut names.labels, position, vertex.label, DefinitionKind::Label);
            }
        }
        self.body_names.entry(block.header).or_insert(Rc::new(names)).clone()
    }
}
