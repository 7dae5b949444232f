//! Moves the signals that belong to the data path out of the graph.
//!
//! An output stays a pin of the control unit while it is only given constants or follows an input.
//! An input stays one unless the data path reads it, and a one-bit input also if a guard tests it.
//! So a source that computes nothing keeps all its signals.

use std::sync::Arc;

use super::usage::{self, SignalUsage, TextUsage};
use super::wires::define_wires;
use crate::datapath::{DataMemory, DataPort, DataSignal, DataSignalId, Driver, MemoryId, Value};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::{Graph, Signal, SignalKind};
use crate::lower::data_builder::{
    AssignedSignal, DataBuilder, DeclaredForm, SignalInfo, SignalRole,
};
use crate::lower::{Bodies, Context, DataKind, DefinitionKind, Resolver, Symbol, SymbolTable};
use crate::syntax::tree::Attribute;

/// The control unit holds the value of a field in one machine word.
const WIDEST_PIN: u32 = u64::BITS;

/// What decides where a signal belongs.
#[derive(Clone, Copy, Default)]
struct SignalFacts {
    usage: SignalUsage,
    form: Option<DeclaredForm>,
    is_signed: bool,
    has_no_reset: bool,
}

pub(in crate::lower) fn split(
    cx: &mut Context<'_>,
    graph: &mut Graph,
    symbols: &mut SymbolTable,
    data: &mut DataBuilder,
    bodies: &Bodies,
) {
    let TextUsage { signals: usage, followers, has_unknown_target } =
        usage::scan(&mut Resolver { cx, graph, symbols, data, bodies, scope: None });
    let mut facts: Vec<_> =
        usage.into_iter().map(|usage| SignalFacts { usage, ..Default::default() }).collect();
    for (id, form) in data.forms.drain() {
        facts[id.index()].form = Some(form);
    }
    // The transfer that makes an output a register may be misspelt, or could not be read.
    let may_lack_transfer = has_unknown_target
        || (cx.diagnostics.has_errors() && cx.tree.statements.iter().any(|it| it.damaged));
    for (id, attribute, span) in std::mem::take(&mut data.attributes) {
        let facts = &mut facts[id.index()];
        if let Some(error) = misplaced_attribute(&graph[id], facts, attribute, span) {
            match facts.usage.transfer.filter(|_| facts.form.is_none()) {
                Some(target) => data.add_conflict(target, error, None),
                None if attribute == Attribute::NoReset && may_lack_transfer => {}
                None => cx.report(error),
            }
            continue;
        }
        facts.is_signed |= attribute == Attribute::Signed;
        facts.has_no_reset |= attribute == Attribute::NoReset;
    }
    for &(output, input) in &followers {
        facts[output.index()].usage.is_computed |= facts[input.index()].is_signed;
    }
    for (output, input) in followers {
        let is_computed = facts[output.index()].is_data(&graph[output]);
        let input = &mut facts[input.index()].usage;
        input.is_read |= is_computed;
        input.is_tested |= !is_computed;
    }
    if graph.signals.iter().zip(&facts).any(|(signal, facts)| facts.is_data(signal)) {
        move_signals(cx, graph, symbols, data, &facts);
    }
    define_wires(&mut Resolver { cx, graph, symbols, data, bodies, scope: None });
}

impl SignalFacts {
    fn is_data(&self, signal: &Signal) -> bool {
        let Self { usage, form, is_signed, has_no_reset } = *self;
        if form.is_some() || is_signed || has_no_reset || signal.width() > WIDEST_PIN {
            return true;
        }
        match signal.kind {
            SignalKind::Condition => usage.is_read && (signal.width() > 1 || !usage.is_tested),
            // A test may read such an output only through a copy without what the way out sets.
            SignalKind::Microop
                if usage.is_read && usage.depends_on_inputs && !signal.port.registered =>
            {
                true
            }
            SignalKind::Microop => usage.transfer.is_some() || usage.is_computed,
        }
    }

    fn is_register(&self) -> bool {
        self.form.map_or(self.usage.transfer.is_some(), |form| form == DeclaredForm::Register)
    }
}

fn misplaced_attribute(
    signal: &Signal,
    facts: &SignalFacts,
    attribute: Attribute,
    span: Span,
) -> Option<Diagnostic> {
    let is_memory = matches!(facts.form, Some(DeclaredForm::Memory { .. }));
    let is_stored = facts.is_register() || is_memory;
    let (problem, help) = match attribute {
        Attribute::ActiveLow if facts.form.is_some() => {
            ("has no pin that could be inverted", "only inputs and outputs are `active-low`")
        }
        Attribute::Held | Attribute::Registered if is_stored => (
            "takes transfers, so it keeps its value and shows it a cycle later anyway",
            "leave it out of this line",
        ),
        Attribute::Held | Attribute::Registered
            if facts.form == Some(DeclaredForm::UnsizedWire) =>
        {
            ("is only a name for an expression", "give it a width, as in `wire w[8] = …`")
        }
        Attribute::NoReset if !(is_stored || signal.port.held || signal.port.registered) => {
            ("is no register, so reset does not touch it anyway", "leave it out of this line")
        }
        _ => return None,
    };
    let error = Diagnostic::new(Code::InvalidValue, span, format!("`{}` {problem}", signal.name));
    Some(error.label("this cannot apply to it").related(signal.span, "declared here").help(help))
}

fn move_signals(
    cx: &mut Context<'_>,
    graph: &mut Graph,
    symbols: &mut SymbolTable,
    data: &mut DataBuilder,
    facts: &[SignalFacts],
) {
    // By old signal: its new symbol, and the definition of its first value if it has moved.
    let mut moved: Vec<(Symbol, Option<u32>)> = Vec::new();
    // The fields of a range share their values.
    let (mut range, mut first_value) = (None, None);
    (graph.microop_bits, graph.condition_bits) = (Vec::new(), Vec::new());
    let signals = std::mem::replace(&mut graph.signals, Vec::with_capacity(2 * facts.len()));
    for (signal, facts) in signals.into_iter().zip(facts) {
        if range != Some(signal.span) {
            (range, first_value) = (Some(signal.span), None);
        }
        if !facts.is_data(&signal) {
            let id = graph.add_signal(signal);
            moved.push((Symbol::Signal(id), None));
            continue;
        }
        let first_value = *first_value.get_or_insert_with(|| {
            let first = cx.index.definitions.len() as u32;
            for value in signal.values.iter() {
                cx.add_definition(value.name.clone(), value.span, DefinitionKind::Value);
            }
            first
        });
        let (name, span) = (signal.name.clone(), signal.span);
        let kind = add_to_datapath(data, signal, facts, graph.signals.len() as u32, first_value);
        let index = cx.add_definition(name.clone(), span, kind);
        symbols.defined.entry(name).or_insert((index, kind));
        moved.push((Symbol::Defined(index), Some(first_value)));
    }
    symbols.signals.filter_map(|id| match moved[id.index()].0 {
        Symbol::Signal(id) => Some(id),
        _ => None,
    });
    for reference in &mut cx.index.references {
        reference.symbol = match reference.symbol {
            Symbol::Signal(id) => moved[id.index()].0,
            Symbol::Value(id, index) => match moved[id.index()] {
                (Symbol::Signal(id), _) => Symbol::Value(id, index),
                (_, first_value) => Symbol::Defined(first_value.unwrap_or(0) + index),
            },
            other => other,
        };
    }
}

/// `position` is the number of the control unit's signals that are declared before it.
fn add_to_datapath(
    data: &mut DataBuilder,
    signal: Signal,
    facts: &SignalFacts,
    position: u32,
    first_value: u32,
) -> DefinitionKind {
    let (width, is_signed, resets) = (signal.width(), facts.is_signed, !facts.has_no_reset);
    let Signal { name, span, docs, values, port, .. } = signal;
    if let Some(DeclaredForm::Memory { words }) = facts.form {
        data.datapath.memories.push(DataMemory { name, span, docs, words, width, is_signed });
        return DefinitionKind::Memory(MemoryId::new(data.datapath.memories.len() - 1));
    }
    let kind = match facts.form {
        None if signal.kind == SignalKind::Condition => DataKind::Input,
        None => DataKind::Output,
        Some(DeclaredForm::Register) => DataKind::Register,
        Some(_) => DataKind::Wire,
    };
    let role = match facts.form {
        _ if kind == DataKind::Input => SignalRole::Input,
        Some(DeclaredForm::UnsizedWire) => SignalRole::Alias(None),
        _ if facts.is_register() => SignalRole::Register { first_transfer: facts.usage.transfer },
        _ => {
            let (held, registered, is_set) = (port.held, port.registered, facts.usage.is_set);
            SignalRole::Assigned(AssignedSignal { default: None, held, registered, resets, is_set })
        }
    };
    // A wire is free, like an input, until it has its expression.
    let driver = match role {
        SignalRole::Register { .. } => Driver::Register { initial: Value::ZERO, resets },
        _ => Driver::Input,
    };
    let exact = values.iter().filter(|it| it.pattern.any == 0);
    data.datapath.signals.push(DataSignal {
        name,
        span,
        docs,
        width,
        is_vector: signal.is_field,
        is_signed,
        values: exact.map(|it| (it.name.clone(), it.pattern.value.into())).collect::<Arc<_>>(),
        driver,
        port: facts.form.is_none().then_some(DataPort { active_low: port.active_low, position }),
        is_hidden: false,
    });
    data.signals.push(SignalInfo { role, values, first_value });
    DefinitionKind::Data(kind, DataSignalId::new(data.signals.len() - 1))
}
