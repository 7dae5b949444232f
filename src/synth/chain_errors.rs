//! Checks that a declared chain follows the arcs of the graph, and words the error if it does not.

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::{Graph, Target, VertexId};
use crate::lower::{ChainDeclaration, Tainted};

pub struct ChainChecker<'a> {
    pub graph: &'a Graph,
    pub tainted: &'a Tainted,
}

impl ChainChecker<'_> {
    /// Whether the members are operator vertices of which each leads to the next.
    pub fn is_valid(&self, chain: &ChainDeclaration) -> bool {
        chain.members.iter().all(|&(id, _)| !self.graph[id].is_conditional())
            && chain.members.windows(2).all(|pair| self.links(pair[0].0, pair[1].0))
    }

    fn links(&self, from: VertexId, to: VertexId) -> bool {
        let leads_there = |next| next == Target::Vertex(to) || next == Target::Unknown;
        self.graph[from].operator().is_some_and(|operator| leads_there(operator.next))
            && Some(to) != self.graph.start
    }

    /// The first place at which a chain breaks for certain.
    pub fn first_error(&self, chain: &ChainDeclaration) -> Option<Diagnostic> {
        let mut previous = None;
        for &(id, span) in &chain.members {
            if self.graph[id].is_conditional() {
                if !self.tainted.contains(id) {
                    return Some(self.conditional_member(chain, id, span));
                }
            } else if let Some(before) = previous.filter(|&it| !self.tainted.contains(it))
                && let Some(error) = self.bad_link(chain, before, id, span)
            {
                return Some(error);
            }
            previous = Some(id);
        }
        None
    }

    fn conditional_member(&self, chain: &ChainDeclaration, id: VertexId, span: Span) -> Diagnostic {
        let vertex = &self.graph[id];
        let message = format!("chain `{}` holds the conditional `{}`", chain.name, vertex.name);
        Diagnostic::new(Code::BrokenChain, span, message)
            .label("takes no cycle and has no address")
            .related(vertex.span, "a conditional vertex")
            .help("a chain holds only operator vertices: end it before this one")
    }

    fn bad_link(
        &self,
        chain: &ChainDeclaration,
        before: VertexId,
        id: VertexId,
        span: Span,
    ) -> Option<Diagnostic> {
        let (graph, chain) = (self.graph, &chain.name);
        let (from, to) = (&graph[before].name, &graph[id].name);
        let error = |message: String| Diagnostic::new(Code::BrokenChain, span, message);
        let actual = match graph[before].operator()?.next {
            Target::Vertex(next) if next != id => graph[next].name.as_str(),
            Target::End => "end",
            _ if Some(id) == graph.start && !self.tainted.any() => {
                return Some(
                    error(format!("the first vertex `{to}` must head chain `{chain}`"))
                        .label(format!("`{to}` stands after `{from}`"))
                        .related(graph[id].span, "the algorithm starts here, at address 0")
                        .help(format!("split the chain before `{to}`")),
                );
            }
            _ => return None,
        };
        Some(
            error(format!("chain `{chain}` breaks: `{from}` does not lead to `{to}`"))
                .label(format!("the counter would step from `{from}` to `{to}`"))
                .related(graph[before].span, format!("`{from}` leads to `{actual}`"))
                .help(format!("split the chain after `{from}`, or make it lead to `{to}`")),
        )
    }
}
