//! Fits the declared classes to the repaired chains.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::ChainRepair;
use crate::graph::{Target, VertexId};
use crate::lower::{ChainMention, ClassDeclaration};
use crate::synth::{ChainId, Partition};
use crate::text::{Name, NameRange};

impl ChainRepair<'_> {
    /// A vertex put after the last of a chain joins it, if that keeps the chain in its class.
    pub fn extend_to_common_successor(&mut self, class: &ClassDeclaration) -> Option<()> {
        let members = class.members.iter().filter_map(|(mention, _)| match *mention {
            ChainMention::Declared(chain) => {
                Some((chain as usize, *self.chains[chain as usize].last()?))
            }
            ChainMention::Computed(_) => None,
        });
        let members: Vec<(usize, VertexId)> = members.collect();
        if members
            .windows(2)
            .all(|pair| self.graph.way_out(pair[0].1) == self.graph.way_out(pair[1].1))
        {
            return Some(());
        }
        // For each vertex that members can reach: how many do, and in how many steps.
        let mut reached = FxHashMap::<VertexId, (usize, usize)>::default();
        for &(_, last) in &members {
            for (steps, vertex) in self.free_path(last)?.into_iter().enumerate() {
                if let Some(successor) = self.graph.way_out(vertex).vertex() {
                    let (count, total) = reached.entry(successor).or_default();
                    (*count, *total) = (*count + 1, *total + steps);
                }
            }
        }
        let best = reached
            .into_iter()
            .max_by_key(|&(vertex, (count, steps))| (count, Reverse(steps), vertex));
        let Some((common, _)) = best else { return Some(()) };
        for (chain, last) in members {
            let path = self.free_path(last)?;
            if let Some(steps @ 1..) =
                path.iter().position(|&it| self.graph.way_out(it) == Target::Vertex(common))
            {
                self.append(chain, &path[1..=steps]);
                self.note(chain, path[1], "is missing from");
            }
        }
        Some(())
    }

    /// `from`, and the free vertices that follow it.
    pub fn free_path(&self, from: VertexId) -> Option<Vec<VertexId>> {
        let mut seen = FxHashSet::from_iter([from]);
        let path = std::iter::successors(Some(from), |&at| {
            self.free_after(at).filter(|&next| seen.insert(next))
        });
        let path: Vec<VertexId> = path.collect();
        self.editor.spend(path.len()).map(|()| path)
    }

    /// The members that each class keeps: those that lead where most of them do.
    pub fn class_members(&mut self, partition: &Partition) -> Vec<Vec<Name>> {
        let declarations = &self.editor.analysis.declarations;
        let by_name: FxHashMap<&Name, ChainId> =
            partition.chain_ids().map(|id| (&partition[id].name, id)).collect();
        let mut taken = FxHashSet::default();
        let classes = declarations.classes.iter().map(|class| {
            let mut members = Vec::new();
            for (mention, _) in &class.members {
                let chain = match mention {
                    ChainMention::Declared(chain) if self.chains[*chain as usize].is_empty() => {
                        continue;
                    }
                    ChainMention::Declared(chain) => {
                        by_name.get(&declarations.chains[*chain as usize].name)
                    }
                    ChainMention::Computed(name) => {
                        self.guesses |= !by_name.contains_key(name) && NameRange::stem(name) != "α";
                        by_name.get(name)
                    }
                };
                let Some(&chain) = chain else { continue };
                if taken.insert(chain) {
                    members.push((&partition[chain], partition[chain].successor(self.graph)));
                } else {
                    self.guesses = true;
                }
            }
            let mut counts = FxHashMap::<Target, usize>::default();
            for &(_, successor) in &members {
                *counts.entry(successor).or_default() += 1;
            }
            let successors = members.iter().rev().map(|&(_, successor)| successor);
            let common = successors.filter(|&it| it != Target::End).max_by_key(|it| counts[it]);
            self.reshapes |= members.iter().any(|&(_, successor)| Some(successor) != common);
            let kept = members.iter().filter(|&&(_, successor)| Some(successor) == common);
            kept.map(|(chain, _)| chain.name.clone()).collect()
        });
        classes.collect()
    }
}
