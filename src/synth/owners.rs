//! Which declaration each vertex or chain belongs to. It may stand in only one, and only once.

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::lower::Declaration;

pub struct Owners {
    /// By member: the index of its declaration, and where that lists it.
    listings: Vec<Option<(usize, Span)>>,
    /// `chain` or `class`.
    noun: &'static str,
    help: &'static str,
}

impl Owners {
    pub fn new(member_count: usize, noun: &'static str, help: &'static str) -> Self {
        Self { listings: vec![None; member_count], noun, help }
    }

    pub fn of(&self, member: usize) -> Option<usize> {
        Some((*self.listings.get(member)?)?.0)
    }

    /// Gives the members to one declaration, up to the first that is taken, which is the error.
    pub fn claim<'a, Member>(
        &mut self,
        declared: &[Declaration<Member>],
        index: usize,
        members: impl Iterator<Item = (usize, &'a str, Span)>,
    ) -> Option<Diagnostic> {
        for (member, name, span) in members {
            let Some((owner, first)) = self.listings[member] else {
                self.listings[member] = Some((index, span));
                continue;
            };
            let (noun, here, there) = (self.noun, &declared[index].name, &declared[owner].name);
            let message = if owner == index {
                format!("`{name}` is in {noun} `{here}` twice")
            } else {
                format!("`{name}` is in both {noun} `{there}` and {noun} `{here}`")
            };
            let error = Diagnostic::new(Code::ChainOverlap, span, message).help(self.help);
            return Some(error.label("listed again here").related(first, "first listed here"));
        }
        None
    }

    /// Takes a member back from a declaration that turned out to be faulty.
    pub fn release(&mut self, member: usize, index: usize) {
        self.listings[member].take_if(|(owner, _)| *owner == index);
    }
}
