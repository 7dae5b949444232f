//! Finds an index by its name, quickly for short names and for numbered ones such as `a1`, `a2`.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::text::Name;

const MOST_SERIES: usize = 8;
/// One name lengthens the array of a series by at most this much. A name whose number lies further
/// ahead goes into a hash map.
const WIDEST_GAP: usize = 16;

/// Names of so few bytes are few, so their hash map stays in the cache.
const LONGEST_OUTSIDE_SERIES: usize = 3;
/// The first number of a series may be this high, since the names before it are too short for one.
const HIGHEST_FIRST_NUMBER: usize = 127;

/// A name of up to eight bytes. Unlike a `u64`, it needs no padding beside an index.
type Packed = (u32, u32);

/// A map that is small enough for the processor's caches. A large file mostly numbers its names
/// (`a1`, `a2`), and those are looked up in an array for their stem. Any other short name is packed
/// into its own key.
#[derive(Debug)]
pub(super) struct NameTable<Id> {
    series: Vec<Series<Id>>,
    short: FxHashMap<Packed, Id>,
    long: FxHashMap<Name, Id>,
}

/// Names with one stem, by their numbers.
#[derive(Debug)]
struct Series<Id> {
    stem: Packed,
    ids: Vec<Option<Id>>,
}

impl<Id> Default for NameTable<Id> {
    fn default() -> Self {
        Self { series: Vec::new(), short: FxHashMap::default(), long: FxHashMap::default() }
    }
}

impl<Id: Copy> NameTable<Id> {
    #[inline]
    pub fn get(&self, name: &str) -> Option<Id> {
        if name.len() <= LONGEST_OUTSIDE_SERIES {
            return self.short.get(&packed(name)?).copied();
        }
        self.get_longer(name)
    }

    fn get_longer(&self, name: &str) -> Option<Id> {
        let in_series = numbered(name).and_then(|(stem, number)| {
            *self.series.iter().find(|series| series.stem == stem)?.ids.get(number)?
        });
        in_series.or_else(|| self.get_hashed(name))
    }

    fn get_hashed(&self, name: &str) -> Option<Id> {
        packed(name).map_or_else(|| self.long.get(name), |key| self.short.get(&key)).copied()
    }

    /// Changes each index, or forgets its name.
    pub fn filter_map(&mut self, change: impl Fn(Id) -> Option<Id>) {
        for place in self.series.iter_mut().flat_map(|series| &mut series.ids) {
            *place = place.and_then(&change);
        }
        let keep = |id: &mut Id| change(*id).map(|changed| *id = changed).is_some();
        self.short.retain(|_, id| keep(id));
        self.long.retain(|_, id| keep(id));
    }

    /// Enters `id` under `name`, or gives what is there already.
    pub fn claim(&mut self, name: &str, id: Id) -> Result<(), Id> {
        // A name may have come before its series reached it.
        if let Some(taken) = self.get_hashed(name) {
            return Err(taken);
        }
        match (self.place_in_series(name), packed(name)) {
            (Some(Some(taken)), _) => return Err(*taken),
            (Some(place), _) => *place = Some(id),
            (None, Some(key)) => _ = self.short.insert(key, id),
            (None, None) => _ = self.long.insert(name.into(), id),
        }
        Ok(())
    }

    fn place_in_series(&mut self, name: &str) -> Option<&mut Option<Id>> {
        let (stem, number) = numbered(name).filter(|_| name.len() > LONGEST_OUTSIDE_SERIES)?;
        let is_new = self.series.iter().all(|series| series.stem != stem);
        if is_new && self.series.len() < MOST_SERIES {
            self.series.push(Series { stem, ids: Vec::new() });
        }
        let ids = &mut self.series.iter_mut().find(|series| series.stem == stem)?.ids;
        if (ids.len()..=HIGHEST_FIRST_NUMBER.max(ids.len() + WIDEST_GAP)).contains(&number) {
            ids.resize(number + 1, None);
        }
        ids.get_mut(number)
    }
}

/// Splits a name into a short stem and the number after it. A number with a leading zero is
/// refused, because `y01` would collide with `y1`.
#[inline]
fn numbered(name: &str) -> Option<(Packed, usize)> {
    let (mut stem, mut number, mut weight) = (name.as_bytes(), 0, 1);
    while let [rest @ .., digit @ b'0'..=b'9'] = stem
        && weight < 100_000_000
    {
        (stem, number, weight) = (rest, number + weight * usize::from(digit - b'0'), weight * 10);
    }
    let is_canonical = weight == 10 || number >= weight / 10 && weight > 1;
    Some((packed(stem)?, number)).filter(|_| is_canonical)
}

/// No name holds a zero byte, so the padding makes no two alike.
#[inline]
fn packed(name: impl AsRef<[u8]>) -> Option<Packed> {
    // Reads that may overlap are quicker than a loop over the bytes.
    let (bytes, length) = (name.as_ref(), name.as_ref().len());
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
        let name = format!(
            "{}{}",
            stems[rng.usize(..stems.len())],
            rng.u32(..=id / 10) * 100_000_u32.pow(rng.u32(..9) / 8)
        );
        assert_eq!(table.get(&name), plain.get(&name).copied(), "{name}");
        assert_eq!(table.claim(&name, id), claim(&mut plain, name, id));
    }
    let change = |id: u32| id.is_multiple_of(2).then_some(id / 2);
    table.filter_map(change);
    assert!(plain.iter().all(|(name, &id)| table.get(name) == change(id)));
}
