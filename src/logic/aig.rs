//! And-inverter graphs with structural hashing.

use rustc_hash::FxHashMap;

/// A node, complemented if the lowest bit is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AigLiteral(u32);

impl AigLiteral {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self::TRUE.with_polarity(value)
    }

    pub fn of_node(node: usize) -> Self {
        Self((node as u32) << 1)
    }

    pub fn node(self) -> usize {
        self.0 as usize >> 1
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This literal if `value` is true, and otherwise its complement.
    pub fn with_polarity(self, value: bool) -> Self {
        Self(self.0 ^ u32::from(!value))
    }

    /// The literal's value, given those of all nodes.
    #[inline]
    pub fn value_in<T: Copy + std::ops::Not<Output = T>>(self, nodes: &[T]) -> T {
        let value = nodes[self.0 as usize >> 1];
        if self.0 & 1 == 0 { value } else { !value }
    }
}

impl std::ops::Not for AigLiteral {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Node 0 is the constant, and every node comes after its fan-ins.
#[derive(Clone)]
pub struct Aig {
    fanins: Vec<Option<[AigLiteral; 2]>>,
    hashed: FxHashMap<(AigLiteral, AigLiteral), AigLiteral>,
}

impl Default for Aig {
    fn default() -> Self {
        Self { fanins: vec![None], hashed: FxHashMap::default() }
    }
}

impl Aig {
    /// The operands of each node; `None` for an input and for the constant.
    pub fn fanins(&self) -> &[Option<[AigLiteral; 2]>] {
        &self.fanins
    }

    pub fn node_count(&self) -> usize {
        self.fanins.len()
    }

    pub fn input(&mut self) -> AigLiteral {
        self.fanins.push(None);
        AigLiteral::of_node(self.fanins.len() - 1)
    }

    pub fn and(&mut self, a: AigLiteral, b: AigLiteral) -> AigLiteral {
        let key @ (lower, higher) = (a.min(b), a.max(b));
        if lower == AigLiteral::TRUE || lower == higher {
            return higher;
        }
        if lower == AigLiteral::FALSE || lower == !higher {
            return AigLiteral::FALSE;
        }
        *self.hashed.entry(key).or_insert_with(|| {
            self.fanins.push(Some([a, b]));
            AigLiteral::of_node(self.fanins.len() - 1)
        })
    }

    pub fn or(&mut self, a: AigLiteral, b: AigLiteral) -> AigLiteral {
        !self.and(!a, !b)
    }

    pub fn ite(&mut self, test: AigLiteral, then: AigLiteral, otherwise: AigLiteral) -> AigLiteral {
        if then == otherwise {
            return then;
        }
        let (then, otherwise) = (self.and(test, then), self.and(!test, otherwise));
        self.or(then, otherwise)
    }

    /// Its operands are ordered and made positive first, so that more of them hash alike.
    pub fn xor(&mut self, a: AigLiteral, b: AigLiteral) -> AigLiteral {
        let [lower, higher] = [a.min(b), a.max(b)].map(|it| AigLiteral::of_node(it.node()));
        self.ite(lower, !higher, higher).with_polarity(a.is_positive() == b.is_positive())
    }

    pub fn and_all(&mut self, parts: impl IntoIterator<Item = AigLiteral>) -> AigLiteral {
        parts.into_iter().fold(AigLiteral::TRUE, |all, part| self.and(all, part))
    }

    pub fn or_all(&mut self, parts: impl IntoIterator<Item = AigLiteral>) -> AigLiteral {
        !self.and_all(parts.into_iter().map(|part| !part))
    }
}
