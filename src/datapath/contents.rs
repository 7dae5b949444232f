//! The words of a memory during a run.
//!
//! They lie in pages that copies share until one of them writes (copy on write). So the debugger
//! can keep the state of every cycle, and a write costs it a page and not a whole memory.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::value::Value;

const PAGE_WORDS: usize = 64;

/// A page that would hold only zeros is absent, so equal contents compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MemoryContents {
    pages: Rc<BTreeMap<u64, Rc<[Value; PAGE_WORDS]>>>,
}

impl MemoryContents {
    #[inline]
    pub fn word(&self, index: u64) -> &Value {
        let (page, place) = locate(index);
        self.pages.get(&page).map_or(&Value::ZERO, |words| &words[place])
    }

    pub(super) fn set_word(&mut self, index: u64, value: &Value) {
        let (page, place) = locate(index);
        // Only a change is worth a copy, or a new page.
        if (value.is_zero() || Rc::strong_count(&self.pages) > 1) && self.word(index) == value {
            return;
        }
        let pages = Rc::make_mut(&mut self.pages);
        let words = pages.entry(page).or_insert_with(|| Rc::new([Value::ZERO; PAGE_WORDS]));
        if words[place] != *value {
            Rc::make_mut(words)[place].clone_from(value);
        }
        if value.is_zero() && words.iter().all(Value::is_zero) {
            pages.remove(&page);
        }
    }

    /// About how many bytes it takes beyond what it shares with `earlier`, the cycle before.
    pub fn bytes_beyond(&self, earlier: &Self) -> usize {
        if Rc::ptr_eq(&self.pages, &earlier.pages) {
            return 0;
        }
        size_of::<[Value; PAGE_WORDS]>() + 32 * self.pages.len()
    }
}

/// Hashing every word would take too long, and the registers nearly always tell states apart.
impl Hash for MemoryContents {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.pages.len().hash(hasher);
    }
}

fn locate(index: u64) -> (u64, usize) {
    (index / PAGE_WORDS as u64, (index % PAGE_WORDS as u64) as usize)
}
