//! Checks the declared chains, and completes them to a partition of the operator vertices.

use super::chain_errors::ChainChecker;
use super::owners::Owners;
use super::partition::{Chain, DefaultNames};
use super::{codes, linking};
use crate::diagnostic::Diagnostics;
use crate::graph::{Graph, Origin, VertexId};
use crate::lower::{Declarations, Tainted};

/// The chains in their standard order, and the width of their codes.
pub fn form(
    graph: &Graph,
    declarations: &Declarations,
    tainted: &Tainted,
    diagnostics: &mut Diagnostics,
) -> (Vec<Chain>, u32) {
    let (declared, checker) = (&declarations.chains, ChainChecker { graph, tainted });
    let claimable = if declared.is_empty() { 0 } else { graph.vertices.len() };
    let mut owners = Owners::new(claimable, "chain", "a vertex has one address: list it once");
    let mut runs: Vec<(Vec<VertexId>, Option<usize>)> = Vec::new();
    let mut all_valid = !tainted.any();
    for (index, declaration) in declared.iter().enumerate() {
        let listed = |&(id, span): &(VertexId, _)| (id.index(), graph[id].name.as_str(), span);
        let overlap = owners.claim(declared, index, declaration.members.iter().map(listed));
        if overlap.is_none() && !declaration.members.is_empty() && checker.is_valid(declaration) {
            runs.push((declaration.members.iter().map(|&(id, _)| id).collect(), Some(index)));
            continue;
        }
        all_valid = false;
        diagnostics.extend(overlap.or_else(|| checker.first_error(declaration)));
        for (id, _) in &declaration.members {
            owners.release(id.index(), index);
        }
    }
    let is_free = |id: VertexId| !graph[id].is_conditional() && owners.of(id.index()).is_none();
    let free: Vec<bool> = graph.vertex_ids().map(is_free).collect();
    runs.extend(linking::fewest_chains(graph, &free).into_iter().map(|run| (run, None)));
    runs.sort_by_cached_key(|(run, _)| head_order(graph, run[0]));

    let owners: Vec<_> =
        runs.iter().map(|(_, index)| index.map(|index| &declared[index])).collect();
    let fixed = codes::check(codes::CodesOf::Chains, &owners, all_valid, diagnostics);
    let mut names = DefaultNames::new('α', runs.len(), declared.iter().map(|chain| &chain.name));
    let chains = runs.into_iter().enumerate().map(|(position, (vertices, declaration))| Chain {
        name: owners[position].map_or_else(|| names.at(position), |chain| chain.name.clone()),
        vertices,
        declared_code: fixed.codes[position],
        declaration,
        class: None,
    });
    (chains.collect(), fixed.width)
}

/// The key that sorts chains by their heads: the first vertex, then the order of the source.
/// `<wait c>` counts as written where `c` is, and `<end>` after everything.
pub fn head_order(graph: &Graph, head: VertexId) -> (bool, bool, VertexId) {
    let origin = graph[head].origin;
    let waits_for = graph.way_out(head).vertex().filter(|_| origin == Origin::Wait);
    (Some(head) != graph.start, origin == Origin::End, waits_for.unwrap_or(head))
}
