//! One hint, and the kinds that can be switched off.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: u32,
    pub kind: HintKind,
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintKind {
    Address,
    Signal,
    /// The outputs that a wait does not keep.
    Dropped,
    Chain,
    Class,
    Target,
    /// The value of a constant or of a count.
    Value,
    Proof,
}
