//! Loop counters and return registers, and what guards can ask of them.
//!
//! Loops and calls are lowered to conditionals that test a [`Status`] and make an [`Update`]. No way
//! out of a vertex tests a register after it has updated it, so all tests of a cycle read the
//! values from before its clock edge.

use compact_str::CompactString;

use crate::index::typed_index;

typed_index!(RegisterId);
typed_index!(StatusId);

/// Loops, or routines, that are never live together share one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Register {
    pub name: CompactString,
    pub purpose: Purpose,
    pub width: u32,
    /// Its value after reset and after `start`.
    pub initial: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The passes that a `repeat` has finished. It is 0 outside the loop, so entering does nothing.
    LoopCounter,
    /// Which call of a routine is running.
    Return,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Update {
    pub register: RegisterId,
    pub change: Change,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    Load(u64),
    Increment,
}

/// A variable of guards that comes from inside the unit and not from a pin.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    /// As tables show it.
    pub name: CompactString,
    pub probe: Probe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Probe {
    /// The counter has this value. It is tested only where it cannot be greater, so a circuit may
    /// look at just the bits that are 1 in the value.
    Reached(RegisterId, u64),
    /// One bit of a return register.
    Bit(RegisterId, u32),
    /// What the port of this registered microoperation bit shows.
    Shown(u32),
}
