//! Assertions and `gsac equiv`, judged by ABC on the emitted Verilog and by bounds worked out by hand.

#[path = "../support/mod.rs"]
mod support;

mod assertions;
mod checker;
mod commands;
mod data;
mod equivalence;
mod machines;
mod sizes;
mod warnings;

use libtest_mimic::Trial;

fn plain(name: &str, test: fn()) -> Trial {
    Trial::test(name, move || {
        test();
        Ok(())
    })
}

/// `GSAC_PROOF_SEEDS` asks for more machines than CI has time for.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("GSAC_PROOF_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn main() {
    let tests = [
        assertions::tests(),
        equivalence::tests(),
        commands::tests(),
        sizes::tests(),
        data::tests(),
        warnings::tests(),
    ];
    support::tools::main(tests.into_iter().flatten().collect())
}
