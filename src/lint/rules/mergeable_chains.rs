//! `mergeable-chains`: declared chains that could be joined without a wider address.

use super::widths::{self, Widths};
use crate::diagnostic::{Code, Diagnostic, Fix};
use crate::edit::{ChainEditor, NewChain};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::logic::bits_for;
use crate::synth::ChainId;

/// One finding for all, since a longer chain may be free only if all merge and R1 shrinks.
pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    if context.analysis.declarations.chains.is_empty() {
        return;
    }
    // Earlier releases reported chains with codes too, and their `allow` comments must stay quiet.
    if context.editor.has_declared_codes() {
        findings.allows.mark_used(Code::MergeableChains);
    }
    let partition = context.partition;
    let groups = free_merges(context, &runs(context));
    let declared = groups.iter().flatten().find(|&&id| partition[id].declaration.is_some());
    let Some(&declared) = declared else { return };
    let span = widths::chain_span(context, &partition[declared]);
    findings.report(Code::MergeableChains, span, |start| {
        let (one, other) = (&partition[groups[0][0]].name, &partition[groups[0][1]].name);
        let (count, saved) = (partition.chains.len(), saved(&groups));
        let mut info = start(match saved {
            1 => format!("chains `{one}` and `{other}` could be one"),
            _ => format!("the {count} chains could be {}", count - saved),
        });
        let pairs = groups.iter().flat_map(|group| group.windows(2));
        for pair in pairs.take(Diagnostic::MOST_RELATED) {
            let (from, to) = (&partition[pair[0]], &partition[pair[1]]);
            let note = format!("`{}` ends here and goes straight on to `{}`", from.name, to.name);
            info = info.related(context.graph[from.output()].span, note);
        }
        info.label("could be merged without a wider address")
            .help("merge them: every chain costs a row of the transition table")
            .fixes(merge(context, &groups))
    });
}

fn saved(groups: &[Vec<ChainId>]) -> usize {
    groups.iter().map(|group| group.len() - 1).sum()
}

/// Sequences of chains of which each leads straight to the head of the next. A chain with a
/// declared code is in none, since a merge would discard the code.
fn runs(context: &Context<'_>) -> Vec<Vec<ChainId>> {
    let Context { graph, partition, .. } = context;
    let mut next = vec![None; partition.chains.len()];
    let mut is_entered = vec![false; partition.chains.len()];
    for from in partition.chain_ids() {
        let place = partition[from].successor(graph).vertex().and_then(|to| partition.place(to));
        if let Some(to) = place.filter(|place| place.component == 0).map(|place| place.chain)
            && to != from
            && to.index() != 0
            && partition[from].declared_code.or(partition[to].declared_code).is_none()
            && !is_entered[to.index()]
        {
            is_entered[to.index()] = true;
            next[from.index()] = Some(to);
        }
    }
    // What is left after the runs that have a beginning are rings, which are cut anywhere.
    let beginnings = partition.chain_ids().filter(|id| !is_entered[id.index()]);
    let mut runs = Vec::new();
    for first in beginnings.chain(partition.chain_ids()) {
        if next[first.index()].is_some() {
            let next_in_chain = |id: &ChainId| next[id.index()].take().filter(|&to| to != first);
            runs.push(std::iter::successors(Some(first), next_in_chain).collect());
        }
    }
    runs
}

/// The groups of two or more chains that can merge without widening the address.
fn free_merges(context: &Context<'_>, runs: &[Vec<ChainId>]) -> Vec<Vec<ChainId>> {
    if context.structure().is_some_and(|structure| !structure.shares_codes()) {
        return runs.to_vec();
    }
    let Widths { r1, r2, .. } = Widths::of(context);
    let fitting = |wider: u32| {
        let groups = pack(context, runs, 1 << wider);
        let count = context.partition.chains.len() - saved(&groups);
        let narrower = bits_for(count).max(widths::declared_width(context));
        (narrower + wider <= r1 + r2).then_some(groups)
    };
    (r2..=r1 + r2).rev().find_map(fitting).unwrap_or_default()
}

fn pack(context: &Context<'_>, runs: &[Vec<ChainId>], cells: u64) -> Vec<Vec<ChainId>> {
    let mut groups = Vec::new();
    for run in runs {
        let mut used = context.partition[run[0]].vertices.len();
        let joins = |_: &ChainId, &next: &ChainId| {
            let next = &context.partition[next];
            let fits =
                (used + next.vertices.len() + widths::control_cells(context, next)) as u64 <= cells;
            used = next.vertices.len() + if fits { used } else { 0 };
            fits
        };
        groups.extend(run.chunk_by(joins).filter(|group| group.len() > 1).map(<[_]>::to_vec));
    }
    groups
}

fn merge(context: &Context<'_>, groups: &[Vec<ChainId>]) -> Option<Fix> {
    let partition = context.partition;
    let mut editor = ChainEditor::new(&context.editor);
    for group in groups {
        let chains = || group.iter().map(|&id| &partition[id]);
        let kept = *group.iter().find(|&&id| partition[id].declaration.is_some())?;
        let name = &partition[kept].name;

        for id in group {
            let mut pieces = Vec::new();
            if *id == kept {
                let vertices = chains().flat_map(|chain| &chain.vertices).copied().collect();
                pieces.push(NewChain { name: name.clone(), code: None, vertices });
            }
            editor.replace(*id, pieces, (Some(id) == group.last()).then(|| name.clone()));
        }
    }
    // It must move no stall and no chosen address, and declare no chain.
    let safe = !context.editor.has_stalls()
        && !context.editor.has_declared_codes()
        && context.editor.named_by_default().is_empty();
    Some(Fix { safe, ..Fix::suggested("Merge the chains", editor.finish()?) })
}
