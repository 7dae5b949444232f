//! Resolves the vertices that a `chain` line lists. A chain is a sequence of operator vertices of
//! which each leads straight to the next.

use compact_str::format_compact;

use crate::diagnostic::{Code, Diagnostic, Span, limits};
use crate::graph::{Graph, Target, VertexId};
use crate::lower::{
    Context, Definition, Expansion, Namespace, ScopeId, ScopeKind, SourceMap, Symbol,
};
use crate::syntax::TokenKind;
use crate::syntax::tree::{Body, ChainItem, Member, StatementKind};
use crate::text::Name;

type Members = Vec<(VertexId, Span)>;

pub struct ChainResolver<'r, 'a> {
    pub cx: &'r mut Context<'a>,
    pub graph: &'r Graph,
    pub map: &'r SourceMap,
    pub expansion: &'r Expansion,
}

impl ChainResolver<'_, '_> {
    /// Returns the listed vertices in order, or none at all if any item does not resolve.
    pub fn members(&mut self, written: &[ChainItem]) -> Members {
        let (mut members, mut complete) = (Vec::new(), true);
        for item in written {
            let found = match item.last {
                None => self.add_member(item.first, &mut members),
                Some(last) => self.add_stretch([item.first, last], &mut members),
            };
            complete &= found.is_some();
        }
        if complete { members } else { Vec::new() }
    }

    fn add_member(&mut self, member: Member, members: &mut Members) -> Option<()> {
        let (shown, path): (Name, _) = match member {
            Member::Names(names) => {
                for mention in self.cx.mentions(names)? {
                    if let Some(&index) = self.expansion.defined_labels.get(&mention.name) {
                        self.cx.index.add_mention(&mention, Symbol::Defined(index));
                        self.report_no_vertex_of_its_own(index, mention.span);
                        return None;
                    }
                    let Some(id) = self.expansion.vertices.get(&mention.name) else {
                        self.cx.undefined.add(Namespace::Vertex, &mention.name, mention.span);
                        return None;
                    };
                    self.cx.index.add_mention(&mention, Symbol::Vertex(id));
                    members.push((id, mention.span));
                }
                return Some(());
            }
            Member::Nameless { .. } | Member::Path(_) => {
                (self.spelling(member.span()), member.span())
            }
            Member::Terminal { is_start: true, .. } => ("<start>".into(), Span::default()),
            Member::Terminal { is_start: false, .. } => ("<end>".into(), Span::default()),
            Member::Wait { conditional, .. } => {
                (format_compact!("<wait {}>", self.spelling(conditional)), conditional)
            }
        };
        let found = self.expansion.vertices.get(&shown);
        self.record_path(path, found);
        // Such a name depends on the vertices around it, so any error may have changed it.
        if found.is_none() && !self.map.tainted.any() && !self.cx.diagnostics.has_errors() {
            self.cx.undefined.add(Namespace::Vertex, &shown, member.span());
        }
        members.push((found?, member.span()));
        Some(())
    }

    fn spelling(&self, span: Span) -> Name {
        self.cx.tree.tokens_in(span).iter().map(|token| self.cx.name(token.span)).collect()
    }

    /// Records the labels inside `latch+1` or `bits[2].low`, which a rename must find.
    fn record_path(&mut self, path: Span, vertex: Option<VertexId>) {
        let innermost = vertex.and_then(|id| self.map.scope(id));
        let mut scopes: Vec<ScopeId> =
            std::iter::successors(innermost, |&it| self.map[it].parent).collect();
        scopes.reverse();
        let routine = scopes.first().map(|&it| &self.map[it]);
        let routine =
            routine.filter(|it| matches!(it.kind, ScopeKind::Routine { .. })).map(|it| it.span);
        let mut depth = 0;
        for token in self.cx.tree.tokens_in(path) {
            depth += token.span.of(self.cx.text).matches('.').count();
            let name = self.cx.name(token.span);
            let symbol = match (depth.checked_sub(1), routine) {
                _ if token.kind != TokenKind::Name => None,
                (Some(at), _) => scopes.get(at).and_then(|scope| {
                    let labels = &self.expansion.bodies[*scope].names.labels;
                    labels.get(&*name).map(|&(_, index)| Symbol::Defined(index))
                }),
                (None, Some(routine)) => Some(self.routine_at(routine)),
                (None, None) => {
                    (self.expansion.defined_labels.get(&*name).copied().map(Symbol::Defined))
                        .or_else(|| self.expansion.vertices.get(&name).map(Symbol::Vertex))
                }
            };
            if let Some(symbol) = symbol {
                self.cx.index.add_use(token.span, false, symbol, None);
            }
        }
    }

    /// Finds the symbol of the routine that is defined at `name`.
    fn routine_at(&self, name: Span) -> Symbol {
        let callables = self.expansion.callables.clone();
        let before =
            self.cx.index.definitions[callables.clone()].partition_point(|it| it.span < name);
        Symbol::Defined((callables.start + before) as u32)
    }

    fn report_no_vertex_of_its_own(&mut self, label: u32, span: Span) {
        let Definition { name, span: defined, statement, .. } =
            &self.cx.index.definitions[label as usize];
        let StatementKind::Vertex(written) = &self.cx.tree.statements[*statement as usize].kind
        else {
            return;
        };
        let (note, help) = match written.body {
            Body::Operator { .. } => (
                "its count is 0, so it is skipped",
                "leave it out, or write `first to last` around it",
            ),
            _ => (
                "a loop or call, which takes no time itself",
                "list the vertices of its body, as `gsac synth` shows them",
            ),
        };
        self.cx.report(
            Diagnostic::new(Code::BrokenChain, span, format!("`{name}` is no operator vertex"))
                .label("takes no cycle and has no address")
                .related(*defined, note)
                .help(help),
        );
    }

    /// Adds the vertices of `first to last`, by following the arrows from one to the other.
    fn add_stretch(&mut self, ends: [Member; 2], members: &mut Members) -> Option<()> {
        let (span, mut found) = (ends[0].span().to(ends[1].span()), Vec::new());
        ends.map(|end| self.add_member(end, &mut found)).into_iter().collect::<Option<()>>()?;
        let (first, last) = (found.first()?.0, found.last()?.0);
        let mut at = first;
        // A ring is left after as many steps as there are vertices.
        for _ in 0..self.graph.vertices.len() {
            if self.cx.name_budget.spend(1).is_err() {
                self.cx.report(limits::RANGE_TOTAL.exceeded("this file", span));
                return None;
            }
            members.push((at, span));
            match self.graph.way_out(at) {
                _ if at == last => return Some(()),
                _ if self.map.tainted.contains(at) => return None,
                Target::Vertex(next) if next != first && !self.graph[next].is_conditional() => {
                    at = next
                }
                _ => break,
            }
        }
        let [first, last, stop] = [first, last, at].map(|id| &self.graph[id]);
        let message = format!("no chain leads from `{}` to `{}`", first.name, last.name);
        let note = match self.graph.way_out(at) {
            _ if stop.is_conditional() => format!("`{}` is a conditional", stop.name),
            Target::Vertex(next) => format!("`{}` leads to `{}`", stop.name, self.graph[next].name),
            _ => format!("`{}` leads to `end`", stop.name),
        };
        self.cx.report(
            Diagnostic::new(Code::BrokenChain, span, message)
                .label(format!("the way ends at `{}`", stop.name))
                .related(stop.span, note)
                .help("a chain holds only operator vertices that lead straight to each other"),
        );
        None
    }
}
