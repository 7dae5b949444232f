//! The sizes past which gsac answers `limit-exceeded`; docs/limits.md lists them for users.

use super::{Code, Diagnostic, Span};

/// An upper bound on something that the input controls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    pub name: &'static str,
    pub max: usize,
    pub unit: &'static str,
}

macro_rules! limits {
    ($($constant:ident $name:literal $max:expr, $unit:literal;)*) => {
        $(pub const $constant: Limit = Limit { name: $name, max: $max, unit: $unit };)*

        #[cfg(test)]
        const ALL: &[Limit] = &[$($constant),*];
    };
}

limits! {
    FILE_SIZE "file size" 64 << 20, "bytes";
    TOKENS "token count" 16_000_000, "tokens";
    VERTICES "vertex count" 2_000_000, "vertices";
    NAME_LENGTH "name length" 255, "bytes";
    NESTING "nesting" 64, "levels";
    EXPANSION "expansion" 1_000_000, "tokens";
    RANGE_LENGTH "range length" 2_000_000, "names";
    RANGE_TOTAL "names from ranges" 8_000_000, "names";
    FIELD_WIDTH "field width" 1_024, "bits";
    VALUE_WIDTH "value width" 4_096, "bits";
    SIGNAL_BITS "signal count" 1_000_000, "bits";
    GUARD_WORK "guard complexity" 100_000_000, "steps";
    TABLE_ROWS "table rows" 4_000_000, "rows";
    TABLE_LITERALS "table size" 30_000_000, "literals";
    ADDRESS_WIDTH "address width" 32, "bits";
    MEMORY_SIZE "memory size" 1 << 30, "bits";
    OUTPUT_SIZE "output size" 256 << 20, "bytes";
    PROOF_WORK "proof size" 20_000_000, "steps";
    NETLIST_PROOF "netlist proof" 400_000_000, "steps";
    TRACE_SIZE "trace size" 256 << 20, "bytes";
    CHART_ARCS "chart size" 6_000, "arcs";
    CHART_WORK "chart layout" 10_000_000, "steps";
    HEX_RECORD "Intel HEX record" 255, "bytes";
    BENCH_STEPS "test bench length" 1_000_000, "steps";
    BENCH_TIME "test bench time" 2_000_000_000, "cycles";
    BENCH_SIZE "test bench size" 1 << 27, "bits";
    SWEEP "sweep size" 100_000, "points";
    DIAGNOSTICS "diagnostics shown" 1_000, "diagnostics a file";
}

impl Limit {
    /// The error for `subject`, a phrase such as "this range".
    pub fn exceeded(self, subject: &str, span: Span) -> Diagnostic {
        let Limit { name, max, unit } = self;
        let message = format!("{subject} exceeds the limit on {name} ({max} {unit})");
        Diagnostic::new(Code::LimitExceeded, span, message)
    }
}

#[test]
fn the_manual_lists_every_limit() {
    let page = include_str!("../../docs/limits.md").replace(',', "");
    for Limit { name, max, unit } in ALL {
        assert!(page.contains(&format!("| {name} | {max} {unit} |")), "{name}");
    }
}
