//! The first stage: reads the declarations into a graph without vertices and a symbol table.

mod assertions;
mod ports;
mod signals;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::dependencies::{Dependency, evaluation_order};
use super::resolve::{ActionLog, AssignedValue, Resolver};
use super::{Bodies, Context, DefinitionKind, SymbolTable};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::{Graph, SignalKind};
use crate::logic::Pattern;
use crate::syntax::tree::{Expression, StatementKind};
use crate::text::Name;

/// Values that replace those of `const` lines. A name that the text does not define does nothing.
pub type Overrides = BTreeMap<Name, u64>;

struct Declarer<'c, 'a> {
    cx: &'c mut Context<'a>,
    graph: Graph,
    symbols: SymbolTable,
}

/// The log has the actions of groups and defaults.
pub(super) fn declare(
    cx: &mut Context<'_>,
    default_name: &str,
    overrides: &Overrides,
) -> (Graph, SymbolTable, ActionLog) {
    let mut declarer = Declarer { cx, graph: Graph::default(), symbols: SymbolTable::default() };
    declarer.algorithm(default_name);
    declarer.constants(overrides);
    declarer.signals();
    declarer.ports();
    declarer.affects();
    declarer.exclusive();
    let mut log = ActionLog::new(declarer.graph.signals.len());
    declarer.groups(&mut log);
    declarer.defaults(&mut log);
    declarer.graph.assertions = assertions::resolve(&mut declarer.resolver());
    (declarer.graph, declarer.symbols, log)
}

impl<'a> Declarer<'_, 'a> {
    /// Looks up what has been declared so far.
    fn resolver(&mut self) -> Resolver<'_, 'a> {
        let Self { cx, graph, symbols } = self;
        Resolver { cx, graph, symbols, bodies: Bodies::NONE, scope: None }
    }

    fn algorithm(&mut self, default_name: &str) {
        let found = self.cx.sole_statement("algorithm", |kind| match kind {
            StatementKind::Algorithm(name) => Some(*name),
            _ => None,
        });
        self.graph.name = found.map_or(default_name.into(), |(_, name)| self.cx.name(name).into());
        self.graph.docs = found.and_then(|(statement, _)| self.cx.docs(statement.span));
    }

    /// Defines a name in the name space of signals, unless it is taken.
    fn define(&mut self, span: Span, kind: DefinitionKind) -> Option<u32> {
        let name = self.cx.name(span);
        let signal = self.symbols.signals.get(&name).map(|id| self.graph[id].span);
        if let Some(taken) = signal.or_else(|| self.defined_at(&name)) {
            self.cx.report_clash(&name, [span, taken]);
            return None;
        }
        let index = self.cx.define(span, kind);
        self.symbols.defined.insert(name.into(), (index, kind));
        Some(index)
    }

    /// Where the constant, group or pin of this name is defined.
    fn defined_at(&self, name: &str) -> Option<Span> {
        Some(self.cx.index.definitions[self.symbols.definition(name)?.0 as usize].span)
    }

    /// Orders definitions by the names that each uses. They are the latest that were made.
    fn order(&mut self, uses: Vec<Vec<Span>>, verb: &str, help: &str) -> Vec<usize> {
        let (count, mut dependencies) = (uses.len(), Vec::new());
        let first = self.cx.index.definitions.len() - count;
        for (from, names) in uses.into_iter().enumerate() {
            for span in names {
                if let Some((index, _)) = self.symbols.definition(&self.cx.name(span))
                    && let Some(to) = (index as usize).checked_sub(first)
                {
                    dependencies.push(Dependency { from, to, span });
                }
            }
        }
        evaluation_order(self.cx, count, &dependencies, verb, help).0
    }

    /// They are the first definitions, so each has the index of its `const` line among those.
    fn constants(&mut self, overrides: &Overrides) {
        let (tree, mut written) = (self.cx.tree, Vec::new());
        for statement in tree.declarations() {
            if let StatementKind::Const { name, value } = &statement.kind
                && self.define(*name, DefinitionKind::Constant(None)).is_some()
            {
                written.push((!statement.damaged).then_some(value));
            }
        }
        let names = |value: &Option<_>| value.map_or(Vec::new(), names_in);
        let help = "give one of these constants a value of its own";
        for index in self.order(written.iter().map(names).collect(), "is defined by", help) {
            let Some(expression) = written[index] else { continue };
            let name = self.cx.index.definitions[index].name.clone();
            let given = overrides.get(&name).copied();
            if given.is_some() {
                for span in names_in(expression) {
                    self.resolver().constant(span);
                }
            }
            let kind =
                DefinitionKind::Constant(given.or_else(|| self.resolver().number(expression)));
            self.cx.index.definitions[index].kind = kind;
            self.symbols.defined.insert(name, (index as u32, kind));
        }
    }

    fn exclusive(&mut self) {
        for statement in self.cx.tree.declarations() {
            if let StatementKind::Exclusive(list) = &statement.kind {
                let signals = self.resolver().signal_list(list, SignalKind::Microop);
                self.symbols.exclusive.add(statement.span, &signals);
            }
        }
    }

    fn groups(&mut self, log: &mut ActionLog) {
        let (mut written, mut uses) = (Vec::new(), Vec::new());
        for statement in self.cx.tree.declarations() {
            if let StatementKind::OutputGroup { name, actions } = &statement.kind
                && let Some(index) = self.define(*name, DefinitionKind::Group)
            {
                written.push((index, *name, actions));
                uses.push(
                    actions.iter().filter_map(|it| Some(it.assignment()?.names.span())).collect(),
                );
            }
        }
        for at in self.order(uses, "holds", "list the outputs themselves") {
            let (index, span, actions) = written[at];
            let name = self.cx.name(span);
            let resolved = self.resolver().actions(log, span, &name, actions.iter());
            self.symbols.groups.insert(index, resolved.iter().map(|it| it.assignment).collect());
        }
    }

    fn defaults(&mut self, log: &mut ActionLog) {
        let (mut lines, mut actions) = (FxHashMap::default(), Vec::new());
        for statement in self.cx.tree.declarations() {
            let StatementKind::Default(own) = &statement.kind else { continue };
            // The copy of a line is one mistake, however many outputs it sets.
            match lines.insert(statement.span.of(self.cx.text), statement) {
                Some(first) if own.len() > 1 => {
                    self.cx.report_given_twice("default", statement, first);
                }
                _ => actions.extend(own.iter()),
            }
        }
        for action in self.resolver().actions(log, Span::default(), "default", actions) {
            let signal = &mut self.graph.signals[action.assignment.signal.index()];
            if let AssignedValue::Pattern(Pattern { value, any }) = action.assignment.value {
                (signal.port.default, signal.port.default_any) = (value, any);
                continue;
            }
            let message = format!("the default of `{}` cannot follow a condition", signal.name);
            let error = Diagnostic::new(Code::InvalidValue, action.span, message);
            self.cx
                .report(error.label("a default is also the value at reset").help("write 0 or 1"));
        }
    }
}

fn names_in(expression: &Expression) -> Vec<Span> {
    let mut names = Vec::new();
    expression.visit_names(&mut |span| names.push(span));
    names
}
