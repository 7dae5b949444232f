//! Finds the `chain` and `class` lines that change the result. The fewer there are, the fewer an
//! edit of the graph can break.

use super::search::Candidate;
use crate::diagnostic::Span;
use crate::edit::record::Selection;
use crate::graph::Graph;
use crate::lower::{ChainMention, Declaration, Declarations, DeclaredCode};
use crate::synth::{Choice, Partition, Synthesizer};
use crate::text::Name;

/// The vertices that all trials together may visit; lines that were not tried stay.
const TRIAL_VERTICES: usize = 1_000_000;

/// `written` is what the user declared, which stays whether it matters or not.
pub fn needed_lines(graph: &Graph, written: &Declarations, candidate: &Candidate) -> Selection {
    let partition = &candidate.partition;
    let mut named: Vec<&str> = written.computed_chain_names().collect();
    named.sort_unstable();
    let own_chains = partition.chains.iter().map(|chain| {
        chain.declaration.is_some() || named.binary_search(&chain.name.as_str()).is_ok()
    });
    let own_classes = partition.classes.iter().map(|class| class.declaration.is_some());
    let own = Selection { chains: own_chains.collect(), classes: own_classes.collect() };

    let mut selection = Selection::all(partition);
    let mut trials = 2 + TRIAL_VERTICES / graph.vertices.len();
    let mut adopt = |selection: &mut Selection, omit: &dyn Fn(&mut Selection)| {
        let Some(left) = trials.checked_sub(1) else { return false };
        trials = left;
        let mut fewer = selection.clone();
        omit(&mut fewer);
        let is_same = gives(graph, candidate, &fewer);
        if is_same {
            *selection = fewer;
        }
        is_same
    };
    if adopt(&mut selection, &|it| it.clone_from(&own)) {
        return selection;
    }
    adopt(&mut selection, &|it| it.classes.clone_from(&own.classes));
    // Omitting one line may make another needless.
    loop {
        let mut any = false;
        for at in (0..own.classes.len()).rev().filter(|&at| !own.classes[at]) {
            any |= selection.classes[at] && adopt(&mut selection, &|it| it.classes[at] = false);
        }
        for at in (0..own.chains.len()).rev().filter(|&at| !own.chains[at]) {
            any |= selection.chains[at] && adopt(&mut selection, &|it| it.chains[at] = false);
        }
        if !any {
            return selection;
        }
    }
}

/// Whether these lines alone give the candidate's unit.
fn gives(graph: &Graph, candidate: &Candidate, selection: &Selection) -> bool {
    let Candidate { partition: wanted, layout, .. } = candidate;
    let Some(declarations) = declarations(candidate, selection) else { return false };
    let (got, all_hold) = Partition::as_declared(graph, &declarations);
    let classes = |partition: &Partition| {
        let has_codes = layout.structure.reads_class_codes();
        let classes =
            partition.classes.iter().map(|it| (it.chains.clone(), has_codes.then_some(it.code)));
        (classes.collect::<Vec<_>>(), has_codes.then_some(partition.class_width))
    };
    let lay_out = || Synthesizer::new(graph, &got)?.layout(Choice::Fixed(layout.structure));
    all_hold
        && got.places == wanted.places
        && classes(&got) == classes(wanted)
        && lay_out().is_ok_and(|it| it.has_the_addresses_of(layout))
}

/// `None` if a class would have no chain to list.
fn declarations(candidate: &Candidate, selection: &Selection) -> Option<Declarations> {
    let Candidate { partition, layout, .. } = candidate;
    let mut declarations = Declarations::default();
    for id in partition.chain_ids().filter(|id| selection.chains[id.index()]) {
        let (chain, code) = (&partition[id], layout.chain_code(id));
        let members = chain.vertices.iter().copied();
        declarations.chains.push(declaration(&chain.name, code, partition.chain_width, members));
    }
    for id in partition.class_ids().filter(|id| selection.classes[id.index()]) {
        let class = &partition[id];
        let members = class.chains.iter().filter(|chain| selection.chains[chain.index()]);
        let members = members.map(|&chain| ChainMention::Computed(partition[chain].name.clone()));
        let declared = declaration(&class.name, class.code, partition.class_width, members);
        declarations.classes.push(Some(declared).filter(|it| !it.members.is_empty())?);
    }
    Some(declarations)
}

fn declaration<Member>(
    name: &Name,
    value: u64,
    width: u32,
    members: impl Iterator<Item = Member>,
) -> Declaration<Member> {
    let code = (width > 0).then_some(DeclaredCode { value, width, span: Span::default() });
    Declaration::unwritten(name.clone(), code, members)
}
