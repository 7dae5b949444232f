//! Guards that would multiply the rows become conditions of their own.

use crate::support::gsac;
use crate::support::tables::synth;

/// The four ways to test n pairs, each with its number of rows once the pairs are conditions.
fn sources(pairs: usize) -> [(String, usize); 4] {
    let each = |line: &dyn Fn(usize) -> String| (0..pairs).map(line).collect::<String>();
    let pair = |at: usize| format!("req[{at}] & !mask[{at}]");
    let head = format!("outputs grant[7]\ninputs req[{pairs}], mask[{pairs}]\nidle: nop");
    let grants = each(&|at| format!("g{at}: grant = {} -> idle\n", at + 1));
    let any = (0..pairs).map(pair).collect::<Vec<_>>().join(" | ");
    let arms = each(&|at| format!("{} -> g{at}\n", pair(at)));
    let ifs = each(&|at| format!("c{at}: if {} then g{at} else c{}\n", pair(at), at + 1));
    let lines = each(&|at| format!("whenever {} -> g{at}\n", pair(at)));
    [
        (format!("{head} until {any}\n_: grant = 1 -> idle\n"), 3),
        (format!("{head}\n_: priority {{\n{arms}else -> idle\n}}\n{grants}"), 2 * pairs + 1),
        (format!("{head}\n{ifs}c{pairs}: nop -> idle\n{grants}"), 2 * pairs + 2),
        (format!("{head} -> idle\n{lines}{grants}"), 2 * pairs + 1),
    ]
}

#[test]
fn the_rows_grow_with_the_pairs() {
    for pairs in [10, 64] {
        for (source, rows) in sources(pairs) {
            assert_eq!(synth(&source, "moore").parameters["H"], rows, "{source}");
        }
    }
}

#[test]
fn the_verilog_grows_with_the_pairs() {
    for encoding in ["binary", "one-hot"] {
        let call = ["synth", "-", "--emit", "verilog", "--encoding", encoding];
        for ((half, _), (whole, _)) in sources(32).into_iter().zip(sources(64)) {
            let [short, long] = [&half, &whole].map(|source| gsac(&call, source).ok().len());
            assert!(4 * long < 9 * short, "{short} and {long} bytes for\n{whole}");
        }
    }
}

#[test]
fn a_few_pairs_stay_in_the_table() {
    for (source, _) in sources(4) {
        assert_eq!(synth(&source, "moore").parameters["L"], 8, "{source}");
    }
}
