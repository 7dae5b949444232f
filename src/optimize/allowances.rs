//! Finds the lints that `gsac optimize` must allow on the `structure` line that it writes, since
//! the search has already weighed what they warn of.

use crate::analysis::Analysis;
use crate::diagnostic::Code;
use crate::lint::{self, Levels};

/// What the search has weighed against the size of the logic.
const WEIGHED: [Code; 3] = [Code::WideAddress, Code::NoFreeCell, Code::NotLinear];

/// Those of them that the source triggers. Unless they are allowed, `check --fix` splits its chains
/// again.
pub fn needed(analysis: &Analysis) -> Vec<Code> {
    let findings = lint::check(analysis, &Levels::new());
    WEIGHED.into_iter().filter(|&code| findings.iter().any(|found| found.code == code)).collect()
}
