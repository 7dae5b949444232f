//! Literals and cubes (product terms).

use smallvec::SmallVec;

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    pub fn new(variable: u32, value: bool) -> Self {
        Self(variable << 1 | u32::from(value))
    }

    pub fn variable(self) -> u32 {
        self.0 >> 1
    }

    /// The value of the variable that makes this literal true.
    pub fn value(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A conjunction of literals, sorted by variable. The default cube is always true.
///
/// It is sparse because a path tests a handful of what may be thousands of conditions.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cube(SmallVec<[Literal; 4]>);

impl Cube {
    /// `None` when the literals contradict each other.
    pub fn new(literals: impl IntoIterator<Item = Literal>) -> Option<Self> {
        let mut sorted: SmallVec<[Literal; 4]> = literals.into_iter().collect();
        sorted.sort();
        sorted.dedup();
        let consistent = sorted.windows(2).all(|pair| pair[0].variable() != pair[1].variable());
        consistent.then_some(Self(sorted))
    }

    /// The cube that gives these values to consecutive variables, from `first` on.
    pub fn of_levels(first: u32, levels: impl IntoIterator<Item = Option<bool>>) -> Self {
        let numbered = levels.into_iter().zip(first..);
        Self(
            numbered.filter_map(|(level, variable)| Some(Literal::new(variable, level?))).collect(),
        )
    }

    /// For literals of distinct variables, which cannot contradict each other.
    pub fn of_distinct(literals: impl IntoIterator<Item = Literal>) -> Self {
        let mut cube = Self(literals.into_iter().collect());
        cube.0.sort();
        debug_assert!(cube.0.is_sorted_by(|a, b| a.variable() < b.variable()));
        cube
    }

    pub fn of(literal: Literal) -> Self {
        Self(smallvec::smallvec![literal])
    }

    pub fn literals(&self) -> &[Literal] {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value of a variable in this cube, or `None` if it does not occur.
    pub fn get(&self, variable: u32) -> Option<bool> {
        let found = self.0.binary_search_by_key(&variable, |literal| literal.variable());
        found.ok().map(|at| self.0[at].value())
    }

    pub fn holds(&self, input: impl Fn(u32) -> bool) -> bool {
        self.0.iter().all(|literal| input(literal.variable()) == literal.value())
    }

    /// Whether the cube does not contradict `literal`.
    pub fn admits(&self, literal: Literal) -> bool {
        self.get(literal.variable()) != Some(!literal.value())
    }

    pub fn intersects(&self, other: &Cube) -> bool {
        self.aligned_with(other).all(|(literal, theirs)| theirs != Some(!literal.value()))
    }

    /// Each literal, with the value of its variable in `other`.
    pub fn aligned_with<'a>(
        &'a self,
        other: &'a Cube,
    ) -> impl Iterator<Item = (Literal, Option<bool>)> {
        let (mut rest, is_sparse) = (other.literals(), other.len() > 8 * self.len());
        self.0.iter().map(move |&literal| {
            let is_before = |it: &Literal| it.variable() < literal.variable();
            let passed = match is_sparse {
                true => rest.partition_point(is_before),
                false => rest.iter().take_while(|it| is_before(it)).count(),
            };
            rest = &rest[passed..];
            let theirs = rest.first().filter(|it| it.variable() == literal.variable());
            (literal, theirs.map(|it| it.value()))
        })
    }

    /// The budget steps that comparing it with another cube costs: 1 unless it is very long.
    pub fn weight(&self) -> usize {
        1 + self.len().saturating_sub(32) / 4
    }

    /// The intersection, or `None` if it is empty.
    pub fn and(&self, other: &Cube) -> Option<Cube> {
        let mut merged = SmallVec::with_capacity(self.len().max(other.len()));
        let (mut ours, mut theirs) = (self.literals(), other.literals());
        while let (Some(&one), Some(&another)) = (ours.first(), theirs.first()) {
            if one == another.negated() {
                return None;
            }
            merged.push(one.min(another));
            ours = &ours[usize::from(one <= another)..];
            theirs = &theirs[usize::from(another <= one)..];
        }
        merged.extend_from_slice(if ours.is_empty() { theirs } else { ours });
        Some(Self(merged))
    }

    /// Whether every input of `other` is also an input of this cube.
    pub fn contains(&self, other: &Cube) -> bool {
        let mut rest = other.0.iter();
        self.0.iter().all(|literal| rest.find(|&theirs| theirs >= literal) == Some(literal))
    }

    /// The supercube: the least cube that contains both.
    pub fn join(&self, other: &Cube) -> Cube {
        self.keeping(|literal| other.0.binary_search(&literal).is_ok())
    }

    /// The cube of those literals that pass `keep`.
    pub fn keeping(&self, mut keep: impl FnMut(Literal) -> bool) -> Cube {
        let mut kept = SmallVec::with_capacity(self.len());
        kept.extend(self.0.iter().copied().filter(|&literal| keep(literal)));
        Self(kept)
    }

    /// The same cube without its literal of `variable`.
    pub fn without(&self, variable: u32) -> Cube {
        self.keeping(|literal| literal.variable() != variable)
    }
}
