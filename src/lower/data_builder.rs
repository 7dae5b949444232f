//! The data path while it is being built.
//!
//! While the vertices are resolved, each comparison becomes a provisional condition here, and each
//! list of actions on data one provisional output bit. Equal ones are stored once.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::variables::{StatusTable, port_variable};
use super::{NarrowInversion, ScopeId};
use crate::datapath::{
    DataPath, DataSignal, DataSignalId, Driver, ExprId, Integer, Lvalue, Op, Relation, Solver,
    Value,
};
use crate::diagnostic::{Diagnostic, Span};
use crate::graph::{Graph, NamedValue, PortBit, SignalId};
use crate::index::typed_index;
use crate::logic::{Cube, Guard, Literal};
use crate::syntax::tree::Attribute;
use crate::text::Name;

typed_index!(ActionId);

/// The provisional output bit of the first list of actions, which is above any real one.
pub(super) const FIRST_LIST_BIT: u32 = 1 << 30;

#[derive(Default)]
pub(super) struct DataBuilder {
    pub datapath: DataPath,
    /// Until `split`, registers, wires and memories stand among the graph's outputs.
    pub forms: FxHashMap<SignalId, DeclaredForm>,
    pub attributes: Vec<(SignalId, Attribute, Span)>,
    /// By data signal, but for the hidden ones.
    pub signals: Vec<SignalInfo>,
    /// The arguments of macros that are expressions.
    pub arguments: FxHashMap<(Span, Option<ScopeId>), LoweredArgument>,
    /// Each has the variable that follows the pins' condition bits by its index.
    pub conditions: Vec<DerivedCondition>,
    /// By the normal form of a test: its index, and whether that form holds when the condition does.
    condition_indices: FxHashMap<TestForm, (u32, bool)>,
    pub actions: Vec<DataAction>,
    action_ids: FxHashMap<Writes, ActionId>,
    pub lists: Vec<ActionIds>,
    list_indices: FxHashMap<ActionIds, u32>,
    /// The actions of the `always` lines, each with its guard.
    pub always: Vec<(ExprId, ActionId)>,
    /// The hidden counters of `for EXPRESSION`, one for each width.
    pub counters: Vec<DataSignalId>,
    /// The outputs of the control unit that an expression reads.
    pub read_outputs: FxHashSet<SignalId>,
    /// The width of each constant that a `!` has inverted, by its place.
    pub inverted_constants: FxHashMap<Span, u32>,
    pub narrow_inversions: Vec<NarrowInversion>,
    /// Some wide guards are sure to exceed the limit on rows as they are written.
    pub has_unbounded_guards: bool,
    /// What a text has been lowered to, while repeated uses of names go unrecorded.
    pub actions_by_text: FxHashMap<Box<str>, ActionId>,
    pub guards_by_text: FxHashMap<Box<str>, Guard>,
    /// The errors that would go away without a transfer, by the first target that names its output.
    pub conflicts: BTreeMap<Span, Vec<(Diagnostic, Option<ScopeId>)>>,
    pub solver: Option<Solver>,
}

/// Its value and its text; `None` after an error.
type LoweredArgument = Option<(Operand, Arc<str>)>;

/// The value of an expression.
#[derive(Clone)]
pub(super) enum Operand {
    Constant(BigInt),
    Variable(Integer),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DeclaredForm {
    Register,
    SizedWire,
    UnsizedWire,
    Memory { words: u64 },
}

/// What lowering knows of a data signal besides its [`DataSignal`].
pub(super) struct SignalInfo {
    pub role: SignalRole,
    pub values: Arc<[NamedValue]>,
    /// The index of the definition of its first named value.
    pub first_value: u32,
}

#[derive(Clone, Copy)]
pub(super) enum SignalRole {
    Input,
    /// For an output, `first_transfer` is what has made it a register.
    Register {
        first_transfer: Option<Span>,
    },
    /// A wire without a width. It has no value before it is defined, or after an error.
    Alias(Option<Integer>),
    /// An output or a wire with a width, which `=` sets.
    Assigned(AssignedSignal),
}

#[derive(Clone, Copy)]
pub(super) struct AssignedSignal {
    pub default: Option<ExprId>,
    pub held: bool,
    pub registered: bool,
    pub resets: bool,
    /// Some action sets it.
    pub is_set: bool,
}

/// A condition that the data path computes.
pub(super) struct DerivedCondition {
    pub value: ExprId,
    pub meaning: Arc<str>,
    pub span: Span,
}

/// `a != b` has the form of `b == a`, and `a >= b` that of `b > a`, but for the polarity.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TestForm {
    Equal(ExprId, ExprId),
    Less(ExprId, ExprId, bool),
    Other(ExprId),
}

/// One transfer, or one value for a wire, wherever it is written.
pub(super) struct DataAction {
    pub writes: Writes,
    pub meaning: Arc<str>,
    /// Where it is written first.
    pub span: Span,
}

/// Only `{a, b} := …` has more than one.
pub(super) type Writes = SmallVec<[DataWrite; 1]>;
pub(super) type ActionIds = SmallVec<[ActionId; 4]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum DataWrite {
    Assign(DataSignalId, ExprId),
    Transfer(Lvalue, ExprId),
}

impl DataBuilder {
    /// The guard that holds when this bit is 1. `pins` is the number of the pins' condition bits.
    pub fn condition(
        &mut self,
        pins: usize,
        value: ExprId,
        span: Span,
        meaning: impl FnOnce() -> Arc<str>,
    ) -> Guard {
        if let Some(guard) = self.constant_guard(value) {
            return guard;
        }
        let (form, polarity) = self.normal_form(value);
        let (index, its_polarity) = *self.condition_indices.entry(form).or_insert_with(|| {
            self.conditions.push(DerivedCondition { value, meaning: meaning(), span });
            (self.conditions.len() as u32 - 1, polarity)
        });
        Guard::Cube(Cube::of(Literal::new(pins as u32 + index, polarity == its_polarity)))
    }

    /// Like [`Self::condition`], for the guard of an assertion.
    pub fn observe(&mut self, value: ExprId) -> Guard {
        self.constant_guard(value).unwrap_or_else(|| {
            let variable = port_variable(PortBit::Observed(self.datapath.observed.len() as u32));
            self.datapath.observed.push(value);
            Guard::Cube(Cube::of(Literal::new(variable, true)))
        })
    }

    /// The condition that a variable in an arm stands for, unless it is a pin's or a status.
    pub fn derived(&self, pins: usize, variable: u32) -> Option<&DerivedCondition> {
        self.conditions.get((variable as usize).checked_sub(pins)?)
    }

    /// A literal of an arm, as the source would write it.
    pub fn literal_text(&self, graph: &Graph, statuses: &StatusTable, literal: Literal) -> String {
        let (sign, variable) = (if literal.value() { "" } else { "!" }, literal.variable());
        match (self.derived(graph.condition_bits.len(), variable), statuses.get(variable)) {
            (Some(it), _) if it.meaning.contains(' ') => format!("{sign}({})", it.meaning),
            (Some(it), _) => format!("{sign}{}", it.meaning),
            (_, Some(status)) => format!("{sign}{}", status.name),
            _ => format!("{sign}{}", graph.condition_name(variable)),
        }
    }

    fn constant_guard(&self, value: ExprId) -> Option<Guard> {
        let is_false = self.datapath.exprs.as_constant(value)?.is_zero();
        Some(if is_false { Guard::Any(Vec::new()) } else { Guard::All(Vec::new()) })
    }

    fn normal_form(&self, value: ExprId) -> (TestForm, bool) {
        let (value, polarity) = match self.datapath[value].op {
            Op::Not(inner) => (inner, false),
            _ => (value, true),
        };
        let Op::Compare { relation, is_signed, left, right } = self.datapath[value].op else {
            return (TestForm::Other(value), polarity);
        };
        match relation {
            Relation::Equal => (TestForm::Equal(left.min(right), left.max(right)), polarity),
            Relation::NotEqual => (TestForm::Equal(left.min(right), left.max(right)), !polarity),
            Relation::Less => (TestForm::Less(left, right, is_signed), polarity),
            Relation::GreaterOrEqual => (TestForm::Less(left, right, is_signed), !polarity),
            Relation::Greater => (TestForm::Less(right, left, is_signed), polarity),
            Relation::LessOrEqual => (TestForm::Less(right, left, is_signed), !polarity),
        }
    }

    pub fn action(
        &mut self,
        writes: Writes,
        span: Span,
        meaning: impl FnOnce() -> Arc<str>,
    ) -> ActionId {
        *self.action_ids.entry(writes).or_insert_with_key(|writes| {
            self.actions.push(DataAction { writes: writes.clone(), meaning: meaning(), span });
            ActionId::new(self.actions.len() - 1)
        })
    }

    /// The provisional output bit that stands for these actions, in this order.
    #[inline]
    pub fn list_bit(&mut self, actions: &[ActionId]) -> Option<u32> {
        (!actions.is_empty()).then(|| FIRST_LIST_BIT + self.list_index(actions))
    }

    fn list_index(&mut self, actions: &[ActionId]) -> u32 {
        if let Some(&index) = self.list_indices.get(actions) {
            return index;
        }
        self.list_indices.insert(actions.into(), self.lists.len() as u32);
        self.lists.push(actions.into());
        self.lists.len() as u32 - 1
    }

    pub fn add_conflict(&mut self, target: Span, error: Diagnostic, scope: Option<ScopeId>) {
        let errors = self.conflicts.entry(target).or_default();
        let is_new = errors.iter().all(|(other, _)| other.span != error.span);
        if is_new && errors.len() < Diagnostic::MOST_RELATED {
            errors.push((error, scope));
        }
    }

    /// The signal of which an action writes all bits, and whether it does so by a transfer.
    pub fn whole_target(&self, action: ActionId) -> Option<(DataSignalId, bool)> {
        match self.actions[action.index()].writes[..] {
            [DataWrite::Assign(signal, _)] => Some((signal, false)),
            [DataWrite::Transfer(Lvalue::Bits { register, .. }, value)]
                if self.datapath[value].width == self.datapath[register].width =>
            {
                Some((register, true))
            }
            _ => None,
        }
    }

    /// The register that counts the cycles of a `for EXPRESSION`, the present one included. It is 1
    /// after any cycle that does not add to it.
    pub fn counter(
        &mut self,
        width: u32,
        span: Span,
        is_taken: impl Fn(&str) -> bool,
    ) -> DataSignalId {
        if let Some(&id) = self.counters.iter().find(|&&id| self.datapath[id].width == width) {
            return id;
        }
        let stem =
            if self.counters.is_empty() { "elapsed".into() } else { format!("elapsed{width}") };
        let driver = Driver::Register { initial: Value::from(1_u64), resets: true };
        let id = self.hidden_signal(unused_name(&stem, is_taken), span, width, driver);
        self.counters.push(id);
        id
    }

    pub fn hidden_signal(
        &mut self,
        name: Name,
        span: Span,
        width: u32,
        driver: Driver,
    ) -> DataSignalId {
        self.datapath.signals.push(DataSignal {
            name,
            span,
            docs: None,
            width,
            is_vector: width > 1,
            is_signed: false,
            values: [].into(),
            driver,
            port: None,
            is_hidden: true,
        });
        DataSignalId::new(self.datapath.signals.len() - 1)
    }

    /// The expression that reads a signal.
    pub fn read(&mut self, id: DataSignalId) -> ExprId {
        let width = self.datapath[id].width;
        self.datapath.exprs.add(width, Op::Signal(id))
    }
}

pub(super) fn unused_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> Name {
    let mut name = Name::from(stem);
    while is_taken(&name) {
        name.push('_');
    }
    name
}
