//! Defines labels and parameters, and finds the vertex that a label means.

use super::frames::BodyNames;
use super::name_table::claim;
use super::recording::Recording;
use super::resolver::{Mention, Resolver};
use super::scopes::ScopeId;
use super::symbols::{DefinitionKind, Symbol};
use crate::graph::{Origin, Vertex, VertexId};
use crate::syntax::tree::{Block, StatementKind};

#[derive(Clone, Copy)]
pub(super) struct Label {
    pub vertex: VertexId,
    pub symbol: Symbol,
    /// The copy of the body that defines it.
    pub scope: Option<ScopeId>,
}

impl Resolver<'_> {
    /// Defines the parameters and labels of a body when its first copy is made.
    pub(super) fn define_body(&mut self, block: &Block) {
        if self.bodies.contains_key(&block.header) {
            return;
        }
        let parameters = match &self.tree.statements[block.header].kind {
            StatementKind::Definition(definition) => &definition.parameters[..],
            _ => &[],
        };
        let parameters = parameters.iter().copied().enumerate();
        let labels = self.tree.vertices_in(Some(block)).enumerate();
        let labels = labels.filter_map(|(at, (_, it))| it.named.then_some((at, it.label)));
        let mut names = BodyNames::default();
        for (position, span, kind) in (parameters
            .map(|(at, it)| (at, it, DefinitionKind::Parameter)))
        .chain(labels.map(|(at, it)| (at, it, DefinitionKind::Label)))
        {
            let is_label = kind == DefinitionKind::Label;
            let table = if is_label { &mut names.labels } else { &mut names.parameters };
            let name = self.name(span);
            match claim(table, name.as_ref().into(), (position, self.map.definitions.len() as u32))
            {
                Ok(()) => _ = self.define(span, kind),
                Err((_, first)) => {
                    let first = self.map.definitions[first as usize].span;
                    self.report_duplicate(kind.noun(), Mention::written(&name, span), first);
                }
            }
        }
        self.bodies.insert(block.header, names);
    }

    /// Enters the label of a vertex outside all bodies.
    pub(super) fn define_label(&mut self, id: VertexId) {
        let Vertex { span, origin, .. } = self.graph[id];
        let name = self.graph[id].name.clone();
        let mention = Mention::written(&name, span);
        match self.vertices.claim(&name, id) {
            Ok(()) if origin == Origin::Control => {
                let index = self.define(span, DefinitionKind::Label);
                self.labels.insert(name, index);
            }
            Ok(()) if self.recording == Recording::FirstUses => {}
            Ok(()) => self.record(mention, Symbol::Vertex(id), true),
            // A statement that does not parse may be a stray copy of this one's first line.
            Err(first) if self.statement(first).damaged => {}
            Err(first) => {
                self.undefined.note_duplicate_label(&name);
                self.report_duplicate("vertex", mention, self.graph[first].span);
            }
        }
    }

    /// Looks in the bodies around `scope`, as far as the macro or routine that holds it.
    pub(super) fn local_label(&self, name: &str, mut scope: Option<ScopeId>) -> Option<Label> {
        loop {
            let frame = &self.frames[scope?.index()];
            if let Some(&(position, index)) = self.bodies[&frame.header].labels.get(name) {
                let (vertex, symbol) = (frame.members[position], Symbol::Defined(index));
                return Some(Label { vertex, symbol, scope });
            }
            scope = self.map[scope?].parent.filter(|_| frame.owner != scope);
        }
    }

    pub(super) fn outer_label(&self, name: &str) -> Option<Label> {
        let vertex = self.vertices.get(name)?;
        let defined = if self.labels.is_empty() { None } else { self.labels.get(name) };
        let symbol = defined.map_or(Symbol::Vertex(vertex), |&index| Symbol::Defined(index));
        Some(Label { vertex, symbol, scope: None })
    }
}
