//! Finds an index by its name, quickly for short names.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::text::Name;

/// A name of up to eight bytes. Unlike a `u64`, it needs no padding beside an index.
type Packed = (u32, u32);

/// A map that is small enough for the processor's caches, since a short name is its own key.
#[derive(Debug)]
pub(super) struct NameTable<Id> {
    short: FxHashMap<Packed, Id>,
    long: FxHashMap<Name, Id>,
}

impl<Id> Default for NameTable<Id> {
    fn default() -> Self {
        Self { short: FxHashMap::default(), long: FxHashMap::default() }
    }
}

impl<Id: Copy> NameTable<Id> {
    pub fn reserve(&mut self, count: usize) {
        self.short.reserve(count);
    }

    #[inline]
    pub fn get(&self, name: &str) -> Option<Id> {
        match packed(name) {
            Some(key) => self.short.get(&key).copied(),
            None => self.get_long(name),
        }
    }

    #[inline(never)]
    fn get_long(&self, name: &str) -> Option<Id> {
        self.long.get(name).copied()
    }

    /// Changes each index, or forgets its name.
    pub fn filter_map(&mut self, change: impl Fn(Id) -> Option<Id>) {
        let keep = |id: &mut Id| change(*id).map(|changed| *id = changed).is_some();
        self.short.retain(|_, id| keep(id));
        self.long.retain(|_, id| keep(id));
    }

    /// Enters `id` under `name`, or gives what is there already.
    pub fn claim(&mut self, name: &str, id: Id) -> Result<(), Id> {
        match packed(name) {
            Some(key) => claim(&mut self.short, key, id),
            None => claim(&mut self.long, name.into(), id),
        }
    }
}

/// No name holds a zero byte, so the padding makes no two alike.
#[inline]
fn packed(name: &str) -> Option<Packed> {
    // Reads that may overlap are quicker than a loop over the bytes.
    let (bytes, length) = (name.as_bytes(), name.len());
    let word = match length {
        1..4 => {
            let placed = |at: usize| u64::from(bytes[at]) << (8 * at);
            placed(0) | placed(length / 2) | placed(length - 1)
        }
        4..=8 => {
            let half = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
            half(bytes.first_chunk()?) | half(bytes.last_chunk()?) << (8 * (length - 4))
        }
        _ => return None,
    };
    Some((word as u32, (word >> 32) as u32))
}

/// Enters `id` under `key`, or gives what is there already.
pub(super) fn claim<Key: Eq + Hash, Id: Copy>(
    table: &mut FxHashMap<Key, Id>,
    key: Key,
    id: Id,
) -> Result<(), Id> {
    match table.entry(key) {
        Entry::Occupied(taken) => Err(*taken.get()),
        Entry::Vacant(free) => {
            free.insert(id);
            Ok(())
        }
    }
}

#[test]
fn it_answers_as_a_plain_map_does() {
    let stems = ["a", "b", "a0", "a00", "_", "α", "a_long_stem", "c", "d", "e", "f", "g", "h", "i"];
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut table, mut plain) = (NameTable::default(), FxHashMap::default());
    for id in 0..5000_u32 {
        let name = format!("{}{}", stems[rng.usize(..stems.len())], rng.u32(..=id / 10));
        assert_eq!(table.get(&name), plain.get(&name).copied(), "{name}");
        assert_eq!(table.claim(&name, id), claim(&mut plain, name, id));
    }
    let change = |id: u32| id.is_multiple_of(2).then_some(id / 2);
    table.filter_map(change);
    assert!(plain.iter().all(|(name, &id)| table.get(name) == change(id)));
}
