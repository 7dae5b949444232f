//! Runs emitted Verilog and VHDL under Icarus, GHDL and Verilator, many units at a time.

pub mod ghdl;
pub mod icarus;
pub mod script;
pub mod suite;

use std::sync::LazyLock;

use libtest_mimic::Trial;

use super::tools::needing;
use suite::Suite;

pub const VERILATOR_LINT: &str = "verilator --lint-only -Wall";

/// A tool, the name of a test, and what that test does with a suite.
pub type Check = (&'static str, &'static str, fn(&Suite));

/// The units give the outputs of the independent model, which reads only the papers' forms.
pub const AGAINST_THE_MODEL: [Check; 2] = [
    ("iverilog", "verilog_follows_the_graph", icarus::follows_the_graph),
    ("ghdl", "vhdl_follows_the_graph", ghdl::follows_the_graph),
];

/// The units pass their own test benches, and Verilator's lint.
pub const ON_THEIR_OWN: [Check; 3] = [
    ("iverilog", "verilog_benches_pass", icarus::benches_pass),
    ("ghdl", "vhdl_benches_pass", ghdl::benches_pass),
    ("verilator", "verilator_finds_nothing", verilator_finds_nothing),
];

pub fn every_check() -> Vec<Check> {
    [&AGAINST_THE_MODEL[..], &ON_THEIR_OWN].concat()
}

/// A test for each check. `needs` names the tools that it takes to make the suite.
pub fn tests(
    name: &str,
    suite: &'static LazyLock<Suite>,
    needs: &[&str],
    checks: &[Check],
) -> Vec<Trial> {
    let test = |&(tool, check_name, check): &Check| {
        needing(&[&[tool], needs].concat(), &format!("{name}::{check_name}"), move || check(suite))
    };
    checks.iter().map(test).collect()
}

pub fn verilator_finds_nothing(suite: &Suite) {
    // Its time grows faster than the number of top modules.
    for files in suite.files(".v").chunks(64) {
        suite.silent(&format!("{VERILATOR_LINT} -Wno-MULTITOP"), files);
    }
}
