//! Resolves the names in `structure`, `chain` and `class` lines against the finished
//! graph. Synthesis judges what those lines say.

mod chain_members;

use chain_members::ChainResolver;
use rustc_hash::FxHashMap;

use super::name_table::claim;
use super::{Context, Expansion, SourceMap, Symbol, Tainted};
use crate::diagnostic::{Span, limits};
use crate::graph::{Graph, Origin, VertexId};
use crate::syntax::mistakes::values::not_a_code;
use crate::syntax::tree::{Group, Names, StatementKind};
use crate::text::Name;

/// What the source fixes about the control unit.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    /// The name after `structure`.
    pub structure: Option<Span>,
    pub chains: Vec<ChainDeclaration>,
    pub classes: Vec<ClassDeclaration>,
}

impl Declarations {
    /// The default names of chains that `class` lines list.
    pub fn computed_chain_names(&self) -> impl Iterator<Item = &str> {
        let members = self.classes.iter().flat_map(|class| &class.members);
        members.filter_map(|(mention, _)| match mention {
            ChainMention::Computed(name) => Some(name.as_str()),
            ChainMention::Declared(_) => None,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Declaration<Member> {
    pub name: Name,
    pub name_span: Span,
    /// The whole statement.
    pub span: Span,
    pub code: Option<DeclaredCode>,
    /// Empty when one of them did not resolve.
    pub members: Vec<(Member, Span)>,
}

impl<Member> Declaration<Member> {
    /// One that stands in no text, to try what it would give.
    pub fn unwritten(
        name: Name,
        code: Option<DeclaredCode>,
        members: impl Iterator<Item = Member>,
    ) -> Self {
        let span = Span::default();
        Self { name, name_span: span, span, code, members: members.map(|it| (it, span)).collect() }
    }
}

pub type ChainDeclaration = Declaration<VertexId>;
pub type ClassDeclaration = Declaration<ChainMention>;

#[derive(Clone, Copy, Debug)]
pub struct DeclaredCode {
    pub value: u64,
    pub width: u32,
    /// The digits after `@`.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ChainMention {
    /// An index into the declared chains.
    Declared(u32),
    /// Perhaps the default name of a computed chain, which only synthesis can tell.
    Computed(Name),
}

pub(super) fn declarations(
    cx: &mut Context<'_>,
    graph: &Graph,
    map: &mut SourceMap,
    mut expansion: Expansion,
) -> Declarations {
    let structure = cx.sole_statement("structure", |kind| match kind {
        StatementKind::Structure(name) => Some(*name),
        _ => None,
    });
    if cx.tree.declarations().any(|statement| matches!(statement.kind, StatementKind::Chain(_))) {
        // A chain may also list the names that lowering gave, such as `latch+1`.
        for id in graph.vertex_ids() {
            if graph[id].origin != Origin::Named || map.scope(id).is_some() {
                // Only a label that is defined twice, an error already, can have taken the name.
                expansion.vertices.claim(&graph[id].name, id).ok();
            }
        }
    }
    let mut chains = DeclarationList::new("chain", Symbol::Chain);
    for statement in cx.tree.declarations() {
        if let StatementKind::Chain(group) = &statement.kind {
            let members =
                ChainResolver { cx, graph, map, expansion: &expansion }.members(&group.members);
            chains.add(cx, group, statement.span, members, &mut map.tainted);
        }
    }
    let mut classes = DeclarationList::new("class", Symbol::Class);
    for statement in cx.tree.declarations() {
        if let StatementKind::Class(group) = &statement.kind {
            let members = class_members(cx, &group.members, &chains.by_name);
            classes.add(cx, group, statement.span, members, &mut map.tainted);
        }
    }
    let structure = structure.filter(|(statement, _)| !statement.damaged).map(|(_, name)| name);
    Declarations { structure, chains: chains.declared, classes: classes.declared }
}

/// The chains, or the classes, that are declared so far.
struct DeclarationList<Member> {
    noun: &'static str,
    symbol: fn(u32) -> Symbol,
    declared: Vec<Declaration<Member>>,
    by_name: FxHashMap<Name, u32>,
}

impl<Member> DeclarationList<Member> {
    fn new(noun: &'static str, symbol: fn(u32) -> Symbol) -> Self {
        Self { noun, symbol, declared: Vec::new(), by_name: FxHashMap::default() }
    }

    fn add<Written>(
        &mut self,
        cx: &mut Context<'_>,
        group: &Group<Written>,
        span: Span,
        members: Vec<(Member, Span)>,
        tainted: &mut Tainted,
    ) {
        let code = group.code.and_then(|digits| declared_code(cx, digits));
        let (mention, index) = (cx.mention(group.name), self.declared.len() as u32);
        if let Err(first) = claim(&mut self.by_name, mention.name.clone(), index) {
            tainted.note_missing_declaration();
            return cx.report_duplicate(
                self.noun,
                &mention,
                self.declared[first as usize].name_span,
            );
        }
        cx.index.add_definition(&mention, (self.symbol)(index));
        let (name, name_span) = (mention.name, mention.span);
        self.declared.push(Declaration { name, name_span, span, code, members });
    }
}

fn declared_code(cx: &mut Context<'_>, span: Span) -> Option<DeclaredCode> {
    let digits = span.of(cx.text).replace('_', "");
    cx.report(if !digits.bytes().all(|digit| matches!(digit, b'0' | b'1')) {
        not_a_code(&digits, span)
    } else if digits.len() > limits::ADDRESS_WIDTH.max {
        limits::ADDRESS_WIDTH.exceeded("this code", span)
    } else {
        let value = u64::from_str_radix(&digits, 2).ok()?;
        return Some(DeclaredCode { value, width: digits.len() as u32, span });
    });
    None
}

/// Empty when a range among them has an error.
fn class_members(
    cx: &mut Context<'_>,
    written: &[Names],
    chains: &FxHashMap<Name, u32>,
) -> Vec<(ChainMention, Span)> {
    let (mut members, mut complete) = (Vec::new(), true);
    for &names in written {
        let mentions = cx.mentions(names);
        complete &= mentions.is_some();
        for mention in mentions.into_iter().flatten() {
            if let Some(&index) = chains.get(&mention.name) {
                cx.index.add_mention(&mention, Symbol::Chain(index));
                members.push((ChainMention::Declared(index), mention.span));
            } else {
                members.push((ChainMention::Computed(mention.name), mention.span));
            }
        }
    }
    if complete { members } else { Vec::new() }
}
