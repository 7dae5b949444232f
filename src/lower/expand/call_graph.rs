//! Defines the macros and routines, and refuses recursion and vast expansions before any is made.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Span, limits};
use crate::lower::dependencies::{Dependency, evaluation_order};
use crate::lower::name_table::claim;
use crate::lower::{Context, DefinitionKind, Namespace, Symbol};
use crate::syntax::tree::{Block, Body, Definition, StatementKind, Tree};
use crate::text::Name;

#[derive(Default)]
pub struct CallGraph<'a> {
    /// In source order.
    pub callables: Vec<Callable<'a>>,
    /// Indices of callables, each before those that it calls.
    pub callers_first: Vec<usize>,
    /// The callable that the name in a `call` stands for; none if the call has an error.
    pub callees: FxHashMap<Span, usize>,
    by_name: FxHashMap<Name, usize>,
}

#[derive(Clone, Copy)]
pub struct Callable<'a> {
    pub written: &'a Definition,
    pub block: &'a Block,
}

/// The size of a body, or of the text outside all macros and routines, with all that it calls.
#[derive(Clone, Default)]
struct BodySize {
    /// The tokens in it and in its copies of macros.
    tokens: usize,
    /// How deep its bodies and calls nest.
    depth: usize,
    /// Each call with the number of loops around it.
    calls: Vec<(Span, usize)>,
}

impl<'a> CallGraph<'a> {
    pub fn new(cx: &mut Context<'a>) -> Self {
        let mut calls = Self::default();
        if cx.tree.blocks.is_empty() {
            return calls;
        }
        let first = cx.index.definitions.len();
        for block in &cx.tree.blocks {
            let StatementKind::Definition(written) = &cx.tree.statements[block.header].kind else {
                continue;
            };
            let kind =
                if written.is_routine { DefinitionKind::Routine } else { DefinitionKind::Macro };
            let name = cx.name(written.name);
            if let Err(taken) =
                claim(&mut calls.by_name, name.as_ref().into(), calls.callables.len())
            {
                let taken = calls.callables[taken].written.name;
                cx.report_duplicate(kind.noun(), &cx.mention(written.name), taken);
                continue;
            }
            cx.define(written.name, kind);
            calls.callables.push(Callable { written, block });
        }
        let blocks = calls.callables.iter().map(|callable| Some(callable.block));
        let mut sizes: Vec<_> = blocks.chain([None]).map(|block| measure(cx.tree, block)).collect();
        let mut uses = Vec::new();
        for (from, size) in sizes.iter().enumerate() {
            for &(span, _) in &size.calls {
                if let Some(&to) = calls.by_name.get(&*cx.name(span)) {
                    cx.index.add_use(span, false, Symbol::Defined((first + to) as u32), None);
                    uses.push(Dependency { from, to, span });
                    calls.callees.insert(span, to);
                }
            }
        }
        let help = "the unit has no stack: use `repeat`, or an arrow that leads back";
        let (order, recursive) = evaluation_order(cx, sizes.len(), &uses, "calls", help);
        for call in recursive {
            calls.callees.remove(&call.span);
        }
        if calls.check_sizes(cx, &order, &mut sizes).is_none() {
            calls.callees.clear();
        }
        calls.callers_first =
            order.into_iter().rev().filter(|&at| at < calls.callables.len()).collect();
        calls
    }

    /// `order` has the callees first. A macro that nothing calls is copied once, to be checked.
    fn check_sizes(
        &self,
        cx: &mut Context<'_>,
        order: &[usize],
        sizes: &mut [BodySize],
    ) -> Option<()> {
        let is_macro = |at: usize| self.callables.get(at).is_some_and(|it| !it.written.is_routine);
        let called: FxHashSet<usize> = self.callees.values().copied().collect();
        let mut copied_in_all = 0;
        for &at in order {
            let mut copied = 0;
            for (span, loops) in std::mem::take(&mut sizes[at].calls) {
                let Some(&callee) = self.callees.get(&span) else { continue };
                copied += if is_macro(callee) { sizes[callee].tokens } else { 0 };
                sizes[at].depth = sizes[at].depth.max(loops + 1 + sizes[callee].depth);
                if sizes[at].depth > limits::NESTING.max {
                    cx.report(limits::NESTING.exceeded("this call", span));
                    return None;
                }
                if copied_in_all + copied > limits::EXPANSION.max {
                    let error = limits::EXPANSION.exceeded("this call", span);
                    cx.report(error.help("a `routine` stands once for all its calls"));
                    return None;
                }
            }
            sizes[at].tokens += copied;
            if !(is_macro(at) && called.contains(&at)) {
                copied_in_all += copied;
            }
        }
        Some(())
    }

    /// The callable that a call runs, unless it has an error.
    pub fn callee(&self, cx: &mut Context<'_>, name: Span) -> Option<usize> {
        let found = self.callees.get(&name).copied();
        if found.is_none() && !self.by_name.contains_key(&*cx.name(name)) {
            cx.undefined.add(Namespace::Callable, &cx.name(name), name);
        }
        found
    }
}

/// Leaves out what the calls add. Loops nest no deeper than the parser allows.
fn measure(tree: &Tree, block: Option<&Block>) -> BodySize {
    let mut size = BodySize::default();
    let mut open = vec![(block, 0)];
    while let Some((block, depth)) = open.pop() {
        size.depth = size.depth.max(depth);
        for (index, vertex) in tree.vertices_in(block) {
            size.tokens += tree.statements[index].tokens.len();
            if let Body::Call { call, .. } = &vertex.body {
                size.calls.push((call.name, depth));
            }
            open.extend(tree.block(index).map(|inner| (Some(inner), depth + 1)));
        }
    }
    size
}
