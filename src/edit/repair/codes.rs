//! Keeps the declared codes possible: zero for the first vertex, and enough digits for all.

use super::chains::ChainRepair;
use crate::diagnostic::{Diagnostic, Fix, counted};
use crate::edit::declarations::recode;
use crate::logic::bits_for;
use crate::lower::{ChainMention, Declaration};
use crate::synth::Partition;

impl ChainRepair<'_> {
    /// The code of each chain. Vertices put before the first join its chain; if another chain has
    /// become the first, the two swap codes.
    pub fn chain_codes(&mut self) -> Option<Vec<Option<u64>>> {
        let declared = &self.editor.analysis.declarations.chains;
        let mut codes: Vec<_> = declared.iter().map(|chain| Some(chain.code?.value)).collect();
        let start = self.graph.start?;
        let zero = codes.iter().position(|&code| code == Some(0));
        if let (Some(zero), None) = (zero, self.owners[start.index()])
            && let Some(&head) = self.chains[zero].first()
            && let path = self.free_path(start)?
            && self.graph.way_out(path[path.len() - 1]).vertex() == Some(head)
        {
            self.prepend(zero, &path);
            self.note(zero, start, "is missing from");
        }
        match (zero, self.owners[start.index()]) {
            (Some(zero), Some(first)) if codes[first].is_some() => codes.swap(zero, first),
            (Some(zero), _) => codes[zero] = None,
            (None, Some(first)) => codes[first] = codes[first].and(Some(0)),
            (None, None) => {}
        }
        Some(codes)
    }

    /// Lone vertices join a neighbouring chain until the codes have room for all chains.
    pub fn make_room(&mut self, partition: &Partition, width: u32) {
        let declarations = &self.editor.analysis.declarations;
        let mut has_a_class = vec![false; self.chains.len()];
        for (mention, _) in declarations.classes.iter().flat_map(|class| &class.members) {
            if let ChainMention::Declared(chain) = mention {
                has_a_class[*chain as usize] = true;
            }
        }
        let mut count = partition.chains.len();
        let is_lone = |vertex| {
            partition.place(vertex).is_some_and(|it| partition[it.chain].vertices.len() == 1)
        };
        for (chain, has_a_class) in has_a_class.into_iter().enumerate() {
            let Some((head, last)) = self.ends(chain) else { continue };
            let before =
                self.free_before(head).filter(|&it| is_lone(it) && Some(it) != self.graph.start);
            let after = self.free_after(last).filter(|&it| is_lone(it) && !has_a_class);
            let Some(vertex) = after.or(before).filter(|_| bits_for(count) > width) else {
                continue;
            };
            if after.is_some() {
                self.append(chain, &[vertex])
            } else {
                self.prepend(chain, &[vertex])
            }
            self.note(chain, vertex, "is missing from");
            count -= 1;
        }
    }
}

/// The width that most codes have.
pub fn declared_width<Member>(declared: &[Declaration<Member>]) -> Option<u32> {
    let mut widths: Vec<u32> = declared.iter().filter_map(|it| Some(it.code?.width)).collect();
    widths.sort_unstable();
    widths.chunk_by(u32::eq).max_by_key(|run| run.len()).map(|run| run[0])
}

/// Whether the codes are of one width and all differ, as no edit of the graph can change.
pub fn are_consistent<Member>(declared: &[Declaration<Member>]) -> bool {
    let mut codes: Vec<_> =
        declared.iter().filter_map(|it| it.code).map(|it| (it.value, it.width)).collect();
    codes.sort_unstable();
    codes.windows(2).all(|pair| pair[0].0 != pair[1].0 && pair[0].1 == pair[1].1)
}

/// Offers ways out of a clash at one of these declarations, whose codes should have `width`.
pub fn offer_fixes<Member>(error: &mut Diagnostic, declared: &[Declaration<Member>], width: u32) {
    let at = declared.partition_point(|it| it.span.end < error.span.end);
    let Some((declaration, code)) = declared.get(at).and_then(|it| Some((it, it.code?))) else {
        return;
    };
    if code.span != error.span {
        return;
    }
    let fix = |title: String, code| Some(Fix::suggested(title, vec![recode(declaration, code)?]));
    error.fixes.extend(fix("Let gsac choose this code".into(), None));
    if width > 0 && code.value >> width == 0 {
        let title = format!("Write it with {}", counted(width as usize, "digit"));
        error.fixes.extend(fix(title, Some((code.value, width))));
    }
}
