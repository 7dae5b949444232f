//! Reduced ordered binary decision diagrams with complemented edges, a unique table and a computed
//! table, as in Brace, Rudell and Bryant, "Efficient implementation of a BDD package" (1990).
//!
//! The high edge of a node is never complemented, so each function has exactly one [`Bdd`], and
//! negation flips one bit of it. No library is used, because they recurse on the number of
//! variables and cannot count their steps against a [`Budget`].

use rustc_hash::FxHashMap;

use super::{Budget, Exhausted, Literal};

/// A Boolean function: the index of a node, and in the lowest bit whether it is complemented.
/// Within one [`Bdds`], equal functions are equal values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bdd(u32);

impl Bdd {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self::TRUE.with_polarity(value)
    }

    /// `None` unless it is constant.
    pub fn value(self) -> Option<bool> {
        if self.0 < 2 { Some(self.0 == 0) } else { None }
    }

    pub fn is_sat(self) -> bool {
        self.0 != Self::FALSE.0
    }

    /// This function if `value` is true, and otherwise its complement.
    pub fn with_polarity(self, value: bool) -> Self {
        Self(self.0 ^ !value as u32)
    }
}

impl std::ops::Not for Bdd {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy)]
struct Node {
    variable: u32,
    low: Bdd,
    /// Never complemented.
    high: Bdd,
    /// The next node in its bucket, or 0.
    next: u32,
}

/// A key of the computed table: two operands and the number of an operation, which is 0 for AND.
pub type CacheKey = (Bdd, u32, u32);

/// A frame of the explicit stack that [`Bdds::and`] uses in place of recursion.
enum Task {
    Split(Bdd, Bdd),
    Join(Bdd, Bdd, u32),
}

const LEAST_TABLE: usize = 1 << 10;
const LARGEST_CACHE: usize = 1 << 21;
const EMPTY_ENTRY: (CacheKey, Bdd) = ((Bdd::TRUE, 0, 0), Bdd::TRUE);

/// The BDD manager. Lower variables are nearer the root, and no node is ever freed.
pub struct Bdds {
    pub budget: Budget,
    nodes: Vec<Node>,
    /// The unique table: the first node of each hash chain.
    buckets: Vec<u32>,
    /// The computed table, in which a new entry replaces any that it collides with.
    cache: Vec<(CacheKey, Bdd)>,
    variables: u32,
    tasks: Vec<Task>,
    results: Vec<Bdd>,
}

fn slot(a: u32, b: u32, c: u32, slots: usize) -> usize {
    let mixed = ((a as u64) << 32 | b as u64) ^ (c as u64).wrapping_mul(0xd6e8_feb8_6659_fd93);
    ((mixed ^ mixed >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (slots - 1)
}

impl Bdds {
    pub fn new(budget: Budget) -> Self {
        Self {
            budget,
            nodes: vec![Node { variable: u32::MAX, low: Bdd::TRUE, high: Bdd::TRUE, next: 0 }],
            buckets: vec![0; LEAST_TABLE],
            cache: vec![EMPTY_ENTRY; LEAST_TABLE],
            variables: 0,
            tasks: Vec::new(),
            results: Vec::new(),
        }
    }

    /// Runs `job` in a manager of its own, and charges its steps to `budget`.
    pub fn within<T>(budget: &mut Budget, job: impl FnOnce(&mut Self) -> T) -> T {
        let mut bdds = Self::new(budget.clone());
        let result = job(&mut bdds);
        *budget = bdds.budget;
        result
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// A new variable, last in the order.
    pub fn new_variable(&mut self) -> Bdd {
        self.variables += 1;
        self.make_node(self.variables - 1, Bdd::FALSE, Bdd::TRUE)
    }

    /// The variable at the root; `u32::MAX` for a constant.
    pub fn top_variable(&self, function: Bdd) -> u32 {
        self.nodes[(function.0 >> 1) as usize].variable
    }

    /// The function where `variable` is 0 and where it is 1. It must not come after the top
    /// variable in the order.
    pub fn cofactors(&self, function: Bdd, variable: u32) -> (Bdd, Bdd) {
        let (node, sign) = (&self.nodes[(function.0 >> 1) as usize], function.0 & 1);
        if node.variable == variable {
            (Bdd(node.low.0 ^ sign), Bdd(node.high.0 ^ sign))
        } else {
            (function, function)
        }
    }

    /// Finds or adds the node. `variable` must come before those of both functions in the order.
    pub fn make_node(&mut self, variable: u32, low: Bdd, high: Bdd) -> Bdd {
        if low.0 == high.0 {
            return low;
        }
        let sign = high.0 & 1;
        let (low, high) = (Bdd(low.0 ^ sign), Bdd(high.0 ^ sign));
        let bucket = slot(low.0, high.0, variable, self.buckets.len());
        let mut index = self.buckets[bucket];
        while index != 0 {
            let node = &self.nodes[index as usize];
            if node.variable == variable && node.low.0 == low.0 && node.high.0 == high.0 {
                return Bdd(index << 1 | sign);
            }
            index = node.next;
        }
        let index = self.nodes.len() as u32;
        self.nodes.push(Node { variable, low, high, next: self.buckets[bucket] });
        self.buckets[bucket] = index;
        if self.nodes.len() > self.buckets.len() {
            self.grow();
        }
        Bdd(index << 1 | sign)
    }

    fn grow(&mut self) {
        let size = self.buckets.len() * 4;
        self.buckets = vec![0; size];
        for (index, node) in self.nodes.iter_mut().enumerate().skip(1) {
            let bucket = &mut self.buckets[slot(node.low.0, node.high.0, node.variable, size)];
            node.next = std::mem::replace(bucket, index as u32);
        }
        if size <= LARGEST_CACHE {
            self.cache = vec![EMPTY_ENTRY; size];
        }
    }

    /// The result that [`Self::cache_put`] stored, unless another has replaced it.
    pub fn cache_get(&self, (a, b, c): CacheKey) -> Option<Bdd> {
        let (key, result) = self.cache[slot(a.0, b, c, self.cache.len())];
        if key.0.0 == a.0 && key.1 == b && key.2 == c { Some(result) } else { None }
    }

    pub fn cache_put(&mut self, key: CacheKey, result: Bdd) {
        let index = slot(key.0.0, key.1, key.2, self.cache.len());
        self.cache[index] = (key, result);
    }

    /// The conjunction in a terminal case, or from the computed table.
    fn and_shortcut(&self, a: Bdd, b: Bdd) -> Option<Bdd> {
        let (a, b) = if a.0 < b.0 { (a, b) } else { (b, a) };
        if a.0 == Bdd::TRUE.0 || a.0 == b.0 {
            Some(b)
        } else if a.0 == Bdd::FALSE.0 || a.0 ^ b.0 == 1 {
            Some(Bdd::FALSE)
        } else {
            self.cache_get((a, b.0, 0))
        }
    }

    pub fn and(&mut self, a: Bdd, b: Bdd) -> Result<Bdd, Exhausted> {
        if let Some(known) = self.and_shortcut(a, b) {
            return Ok(known);
        }
        self.tasks.clear();
        self.results.clear();
        self.tasks.push(Task::Split(a, b));
        while let Some(task) = self.tasks.pop() {
            let result = match task {
                Task::Split(a, b) => match self.and_shortcut(a, b) {
                    Some(known) => known,
                    None => {
                        self.budget.spend(1)?;
                        let top = self.top_variable(a).min(self.top_variable(b));
                        let ((a0, a1), (b0, b1)) = (self.cofactors(a, top), self.cofactors(b, top));
                        self.tasks.push(Task::Join(a, b, top));
                        self.tasks.push(Task::Split(a1, b1));
                        self.tasks.push(Task::Split(a0, b0));
                        continue;
                    }
                },
                Task::Join(a, b, top) => {
                    let rest = self.results.len() - 2;
                    let joined = self.make_node(top, self.results[rest], self.results[rest + 1]);
                    self.results.truncate(rest);
                    self.cache_put(if a.0 < b.0 { (a, b.0, 0) } else { (b, a.0, 0) }, joined);
                    joined
                }
            };
            self.results.push(result);
        }
        Ok(self.results[0])
    }

    pub fn or(&mut self, a: Bdd, b: Bdd) -> Result<Bdd, Exhausted> {
        Ok(!self.and(!a, !b)?)
    }

    pub fn ite(&mut self, test: Bdd, then: Bdd, otherwise: Bdd) -> Result<Bdd, Exhausted> {
        let (then, otherwise) = (self.and(test, then)?, self.and(!test, otherwise)?);
        self.or(then, otherwise)
    }

    pub fn xor(&mut self, a: Bdd, b: Bdd) -> Result<Bdd, Exhausted> {
        if a == b { Ok(Bdd::FALSE) } else { self.ite(a, !b, b) }
    }

    /// The conjunction of all parts. It begins with the deepest, which takes one step for each literal of a cube.
    pub fn and_all(&mut self, mut parts: Vec<Bdd>) -> Result<Bdd, Exhausted> {
        parts.sort_by_key(|&part| self.top_variable(part));
        parts.into_iter().try_rfold(Bdd::TRUE, |rest, part| self.and(part, rest))
    }

    /// Existential quantification of the variables that `is_bound` picks.
    pub fn exists(&mut self, root: Bdd, is_bound: impl Fn(u32) -> bool) -> Result<Bdd, Exhausted> {
        let mut results = FxHashMap::from_iter([Bdd::TRUE, Bdd::FALSE].map(|it| (it, it)));
        let mut pending = vec![root];
        while let Some(function) = pending.pop() {
            if results.contains_key(&function) {
                continue;
            }
            self.budget.spend(1)?;
            let top = self.top_variable(function);
            let (low, high) = self.cofactors(function, top);
            let result = match (results.get(&low), results.get(&high)) {
                (Some(&low), Some(&high)) if is_bound(top) => self.or(low, high)?,
                (Some(&low), Some(&high)) => self.make_node(top, low, high),
                _ => {
                    pending.extend([function, high, low]);
                    continue;
                }
            };
            results.insert(function, result);
        }
        Ok(results[&root])
    }

    pub fn intersects(&mut self, a: Bdd, b: Bdd) -> Result<bool, Exhausted> {
        Ok(self.and(a, b)?.is_sat())
    }

    pub fn eval(&self, mut function: Bdd, input: impl Fn(u32) -> bool) -> bool {
        while function.value().is_none() {
            let top = self.top_variable(function);
            let (low, high) = self.cofactors(function, top);
            function = if input(top) { high } else { low };
        }
        function == Bdd::TRUE
    }

    /// The value under the assignment in which exactly the variables `ones`, ascending, are 1.
    pub fn eval_at(&self, function: Bdd, ones: &[u32]) -> bool {
        self.eval(function, |variable| ones.binary_search(&variable).is_ok())
    }

    /// The least satisfying assignment of a satisfiable function, as the variables that are 1 in
    /// it, ascending.
    pub fn sat_one(&self, mut function: Bdd) -> Vec<u32> {
        let mut ones = Vec::new();
        while function.value().is_none() {
            let top = self.top_variable(function);
            let (low, high) = self.cofactors(function, top);
            function = low;
            if low == Bdd::FALSE {
                ones.push(top);
                function = high;
            }
        }
        ones
    }

    /// Each path through the variables before `first_kept`, with its cofactor unless that is false.
    pub fn paths(
        &mut self,
        function: Bdd,
        first_kept: u32,
    ) -> Result<Vec<(Vec<Literal>, Bdd)>, Exhausted> {
        let (mut found, mut pending) = (Vec::new(), vec![(Vec::new(), function)]);
        while let Some((path, rest)) = pending.pop() {
            self.budget.spend(1 + path.len())?;
            let top = self.top_variable(rest);
            if top < first_kept {
                let (low, high) = self.cofactors(rest, top);
                for (value, side) in [(true, high), (false, low)] {
                    pending.push(([path.as_slice(), &[Literal::new(top, value)]].concat(), side));
                }
            } else if rest.is_sat() {
                found.push((path, rest));
            }
        }
        Ok(found)
    }
}

#[test]
fn operations_agree_with_truth_tables() -> Result<(), Exhausted> {
    let (mut bdds, mut rng) = (Bdds::new(Budget::new(usize::MAX)), fastrand::Rng::with_seed(1));
    // Variable 0 is the highest bit of a row's number, so `sat_one` gives the first true row.
    let table = |holds: &dyn Fn(u32) -> bool| (0..64).map(|row| u64::from(holds(row)) << row).sum();
    let mut pool: Vec<(Bdd, u64)> =
        (0..6).map(|it| (bdds.new_variable(), table(&|row| row << it & 32 != 0))).collect();
    for _ in 0..1500 {
        let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| pool[rng.usize(..pool.len())]);
        let (found, wanted) = match rng.u8(..4) {
            0 => (bdds.or(a, b)?, x | y),
            1 => (bdds.and_all(vec![a, !b, c])?, x & !y & z),
            2 => (bdds.ite(a, b, c)?, x & y | !x & z),
            _ => (bdds.xor(a, b)?, x ^ y),
        };
        assert_eq!(table(&|row| bdds.eval(found, |it| row << it & 32 != 0)), wanted);
        assert!(pool.iter().all(|&(other, its)| (other == found) == (its == wanted)));
        if wanted != 0 {
            let row: u32 = bdds.sat_one(found).iter().map(|it| 32 >> it).sum();
            assert_eq!(row, wanted.trailing_zeros());
            pool.push((found, wanted));
        }
    }
    assert!(bdds.node_count() > LEAST_TABLE, "the unique table never grew");
    Ok(())
}
