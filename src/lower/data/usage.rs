//! Finds how the text uses each signal, which decides whether it belongs to the data path.
//!
//! This only looks at names: it records no reference and reports no error.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Span;
use crate::graph::{SignalId, SignalKind};
use crate::logic::Budget;
use crate::lower::data_builder::DeclaredForm;
use crate::lower::resolve::GuardShape;
use crate::lower::{Argument, Resolver, ScopeId};
use crate::syntax::tree::{
    Action, Actions, Arm, Assignment, Body, Duration, Expression, ExpressionKind, StatementKind,
};
use crate::text::{Name, NameRange};

#[derive(Clone, Copy, Default)]
pub struct SignalUsage {
    /// The first `:=` that writes it.
    pub transfer: Option<Span>,
    /// Some `=` sets it.
    pub is_set: bool,
    /// It is given a value that is no constant, or is set by an `always`.
    pub is_computed: bool,
    /// It is set by an arm or a `then`, or follows an input.
    pub depends_on_inputs: bool,
    /// The control unit can test it itself somewhere.
    pub is_tested: bool,
    /// An expression of the data path reads it.
    pub is_read: bool,
}

#[derive(Default)]
pub struct TextUsage {
    pub signals: Vec<SignalUsage>,
    /// Each one-bit output that follows a one-bit input, with that input.
    pub followers: Vec<(SignalId, SignalId)>,
    /// Some transfer writes a name that is no signal.
    pub has_unknown_target: bool,
}

/// Where a list of actions stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ListPlace {
    Vertex,
    WayOut,
    Always,
}

struct UsageScan<'s, 'r, 'a> {
    names: &'s mut Resolver<'r, 'a>,
    found: TextUsage,
    groups: FxHashMap<Name, &'a [Action]>,
    /// The groups that are named somewhere, and those of them that are still to be scanned.
    named_groups: FxHashSet<(Name, ListPlace)>,
    open_groups: Vec<(&'a [Action], ListPlace)>,
    name_budget: Budget,
    has_sized_wire: bool,
}

pub fn scan(names: &mut Resolver<'_, '_>) -> TextUsage {
    let (tree, bodies) = (names.cx.tree, names.bodies);
    let signals = vec![SignalUsage::default(); names.graph.signals.len()];
    let mut scan = UsageScan {
        found: TextUsage { signals, ..TextUsage::default() },
        groups: FxHashMap::default(),
        named_groups: FxHashSet::default(),
        open_groups: Vec::new(),
        name_budget: names.cx.name_budget.clone(),
        has_sized_wire: names.data.forms.values().any(|&form| form == DeclaredForm::SizedWire),
        names,
    };
    for statement in tree.declarations() {
        if let StatementKind::OutputGroup { name, actions } = &statement.kind {
            scan.groups.entry(scan.names.name(*name).into()).or_insert(actions);
            scan.open_groups.push((actions, ListPlace::Vertex));
        }
    }
    for statement in tree.declarations() {
        match &statement.kind {
            StatementKind::Wires(wires) => wires.iter().for_each(|wire| scan.read(&wire.value)),
            StatementKind::Whenever(arm) => scan.arm(arm),
            StatementKind::Always(always) => {
                always.guard.iter().for_each(|guard| scan.read(guard));
                scan.actions(&always.actions, ListPlace::Always);
            }
            _ => {}
        }
    }
    let copies = bodies.instances.iter().enumerate();
    let copies = copies.map(|(at, body)| (Some(ScopeId::new(at)), tree.block(body.header)));
    for (scope, block) in [(None, None)].into_iter().chain(copies) {
        scan.names.scope = scope;
        for (_, vertex) in tree.vertices_in(block) {
            scan.vertex(&vertex.body);
        }
    }
    scan.names.scope = None;
    while let Some((actions, place)) = scan.open_groups.pop() {
        scan.actions(actions, place);
    }
    scan.found
}

impl UsageScan<'_, '_, '_> {
    fn vertex(&mut self, body: &Body) {
        match body {
            Body::Operator { actions, duration, then, .. } => {
                match actions {
                    Actions::Listed(actions) => self.actions(actions, ListPlace::Vertex),
                    // Its other actions were scanned above, and a bare name only matters for a wire.
                    Actions::Tokens(_) if !self.has_sized_wire => {}
                    Actions::Tokens(tokens) => {
                        for action in self.names.cx.tree.action_tokens(tokens) {
                            if let [name] = action {
                                self.set(&self.names.name(name.span), None, ListPlace::Vertex);
                            }
                        }
                    }
                }
                self.actions(then, ListPlace::WayOut);
                match duration.as_deref() {
                    Some(Duration::For(count)) => self.read(count),
                    Some(Duration::Until(_, guard)) => self.guard(guard),
                    None => {}
                }
            }
            Body::Call { call, .. } => {
                for argument in &call.arguments {
                    if !matches!(argument.without_parentheses().kind, ExpressionKind::Name) {
                        self.read(argument);
                    }
                }
            }
            _ => body.arms().iter().for_each(|arm| self.arm(arm)),
        }
    }

    fn arm(&mut self, arm: &Arm) {
        arm.guard.iter().for_each(|guard| self.guard(guard));
        self.actions(&arm.actions, ListPlace::WayOut);
    }

    fn read(&mut self, expression: &Expression) {
        expression.visit_names(&mut |span| {
            if let Some(id) = self.names.control_signal(span) {
                self.found.signals[id.index()].is_read = true;
            }
        });
    }

    fn guard(&mut self, guard: &Expression) {
        match self.names.shape(guard) {
            GuardShape::All | GuardShape::Any => guard.operands().for_each(|it| self.guard(it)),
            GuardShape::Same(inner) | GuardShape::Not(inner) => self.guard(inner),
            GuardShape::Bits(name, _) => {
                let Some(id) = self.names.control_signal(name) else { return };
                let signal = &self.names.graph[id];
                if signal.kind == SignalKind::Condition || signal.port.registered {
                    self.found.signals[id.index()].is_tested = true;
                } else {
                    self.found.signals[id.index()].is_read = true;
                }
            }
            GuardShape::Computed => self.read(guard),
        }
    }

    #[inline]
    fn actions(&mut self, actions: &[Action], place: ListPlace) {
        for action in actions {
            match action {
                Action::Set(assignment) => self.assignment(assignment, place),
                Action::Transfer(transfer) => {
                    self.target(&transfer.target);
                    self.read(&transfer.value);
                }
            }
        }
    }

    fn target(&mut self, target: &Expression) {
        let (scope, mut open) = (self.names.scope, vec![(target, self.names.scope)]);
        while let Some((part, scope)) = open.pop()
            && self.name_budget.spend(1).is_ok()
        {
            self.names.scope = scope;
            match &part.kind {
                ExpressionKind::Name => {
                    if let Argument::Expression(span, scope) = self.names.peek(part.span) {
                        open.extend(self.names.argument_at(span).map(|it| (it, scope)));
                    } else if let Some(id) = self.names.control_signal(part.span) {
                        self.found.signals[id.index()].transfer.get_or_insert(part.span);
                    } else if let Argument::Name(..) = self.names.peek(part.span) {
                        self.found.has_unknown_target = true;
                    }
                }
                ExpressionKind::Concatenation(parts) => {
                    open.extend(parts.iter().map(|it| (it, scope)))
                }
                _ => {
                    open.extend(part.operands().next().map(|base| (base, scope)));
                    part.operands().skip(1).for_each(|index| self.read(index));
                }
            }
        }
        self.names.scope = scope;
    }

    fn assignment(&mut self, Assignment { names, value }: &Assignment, place: ListPlace) {
        let text = self.names.cx.text;
        let Some(last) = names.last else {
            if let Argument::Name(name, _) = self.names.peek(names.first) {
                self.set(&self.names.name(name), value.as_ref(), place);
            }
            return;
        };
        for name in
            NameRange::new(names.first.of(text), last.of(text)).iter().flat_map(NameRange::names)
        {
            if self.name_budget.spend(1).is_err()
                || self.set(&name, value.as_ref(), place).is_none()
            {
                break;
            }
        }
    }

    /// `None` if the name is no signal or group.
    fn set(&mut self, name: &str, value: Option<&Expression>, place: ListPlace) -> Option<()> {
        let Some(id) = self.names.symbols.signals.get(name) else {
            let actions = *self.groups.get(name)?;
            if place != ListPlace::Vertex && self.named_groups.insert((name.into(), place)) {
                self.open_groups.push((actions, place));
            }
            return Some(());
        };
        let usage = &mut self.found.signals[id.index()];
        usage.is_set = true;
        usage.is_computed |= place == ListPlace::Always;
        usage.depends_on_inputs |= place == ListPlace::WayOut;
        let field = self.names.graph[id].span;
        let Some(value) = value.filter(|it| !self.names.is_constant_for(field, it)) else {
            return Some(());
        };
        if let Some(input) = self.followed_input(id, value) {
            self.found.signals[id.index()].depends_on_inputs = true;
            self.found.followers.push((id, input));
        } else {
            self.found.signals[id.index()].is_computed = true;
            self.read(value);
        }
        Some(())
    }

    /// The input in `tx = data` or `tx = !data`, if both are one bit wide.
    fn followed_input(&self, output: SignalId, value: &Expression) -> Option<SignalId> {
        let operand = if let ExpressionKind::Not(inner) = &value.kind { inner } else { value };
        let ExpressionKind::Name = operand.kind else { return None };
        let (graph, input) = (self.names.graph, self.names.control_signal(operand.span)?);
        let are_bits = graph[output].width() == 1 && graph[input].width() == 1;
        (are_bits && graph[input].kind == SignalKind::Condition).then_some(input)
    }
}
