//! Reads the declarations. [`names`] makes the signals and the symbol table before anything is
//! expanded. [`behaviour`] resolves the lines that use them, once it is known which signals belong
//! to the data path.

mod assertions;
mod ports;
mod signals;
mod statements;

use std::collections::BTreeMap;

use super::data::DataAffects;
use super::dependencies::{Dependency, evaluation_order};
use super::{ActionLog, Bodies, Context, DataBuilder, DefinitionKind, Resolver, SymbolTable};
use crate::diagnostic::Span;
use crate::graph::Graph;
use crate::syntax::tree::{Action, Expression, StatementKind};
use crate::text::Name;

/// Values that replace those of `const` lines. A name that the text does not define does nothing.
pub type Overrides = BTreeMap<Name, u64>;

struct Declarer<'d, 'a> {
    cx: &'d mut Context<'a>,
    graph: &'d mut Graph,
    symbols: &'d mut SymbolTable,
    data: &'d mut DataBuilder,
}

/// Declares the constants, signals, ports and groups. The graph that it returns has all signals,
/// including those of the data path, and no vertex yet.
pub(super) fn names(
    cx: &mut Context<'_>,
    default_name: &str,
    overrides: &Overrides,
) -> (Graph, SymbolTable, DataBuilder) {
    let (mut graph, mut symbols, mut data) = Default::default();
    let mut declarer = Declarer { cx, graph: &mut graph, symbols: &mut symbols, data: &mut data };
    declarer.algorithm(default_name);
    declarer.constants(overrides);
    declarer.signals();
    declarer.ports();
    declarer.group_names();
    (graph, symbols, data)
}

/// Gives the log of the actions of groups and defaults, and what `affects` lines say of data signals.
pub(super) fn behaviour(
    cx: &mut Context<'_>,
    graph: &mut Graph,
    symbols: &mut SymbolTable,
    data: &mut DataBuilder,
) -> (ActionLog, Vec<DataAffects>) {
    let mut log = ActionLog::new(graph.signals.len());
    let mut declarer = Declarer { cx, graph, symbols, data };
    let affects = declarer.affects();
    declarer.exclusive();
    declarer.groups(&mut log);
    declarer.defaults(&mut log);
    declarer.always(&mut log);
    let mut assertions = assertions::resolve(&mut declarer.resolver());
    assertions.append(&mut graph.assertions);
    graph.assertions = assertions;
    (log, affects)
}

impl<'a> Declarer<'_, 'a> {
    /// Looks up what has been declared so far.
    fn resolver(&mut self) -> Resolver<'_, 'a> {
        let Self { cx, graph, symbols, data } = self;
        Resolver { cx, graph, symbols, data, bodies: Bodies::NONE, scope: None }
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

    /// Sorts the last `uses.len()` definitions topologically, by the names that each uses. `verb`
    /// and `help` word the error for a cycle.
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

    /// Defines the constants and evaluates them in order of dependency. They are the first
    /// definitions, so a constant's index among the constants is also its index among all
    /// definitions.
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

    fn group_names(&mut self) {
        let (mut indices, mut uses) = (Vec::new(), Vec::new());
        for statement in self.cx.tree.declarations() {
            if let StatementKind::OutputGroup { name, actions } = &statement.kind
                && let Some(index) = self.define(*name, DefinitionKind::Group)
            {
                indices.push(index);
                uses.push(
                    actions
                        .iter()
                        .filter_map(Action::assignment)
                        .map(|it| it.names.span())
                        .collect(),
                );
            }
        }
        let order = self.order(uses, "holds", "list the outputs themselves");
        self.symbols.group_order = order.into_iter().map(|at| indices[at]).collect();
    }
}

fn names_in(expression: &Expression) -> Vec<Span> {
    let mut names = Vec::new();
    expression.visit_names(&mut |span| names.push(span));
    names
}
