//! The shipped examples and the pages of the manual, with real tools.

mod hardware;
mod pages;
mod protocols;
#[path = "../support/mod.rs"]
mod support;

use support::tools::{self, needing};
use support::{STRUCTURES, file_stems, gsac_in, repository};

fn main() {
    let mut tests = Vec::new();
    for name in file_stems(&repository().join("examples"), "gsa") {
        tests.push(needing(&[], &format!("example::{name}"), move || is_clean_and_passes(&name)));
    }
    tests.extend(hardware::tests());
    tests.extend(protocols::tests());
    tests.extend(pages::tests());
    tools::main(tests)
}

fn is_clean_and_passes(name: &str) {
    let run = |arguments: &[&str]| gsac_in(&repository().join("examples"), arguments);
    let (source, stimulus) = (format!("{name}.gsa"), format!("{name}.csv"));
    run(&["check", "--deny-warnings", &source]).ok();
    run(&["fmt", "--check", &source]).ok();
    if !repository().join("examples").join(&stimulus).exists() {
        return;
    }
    // These have actions on a way out, which the structures that stall refuse.
    let structures = &STRUCTURES[..if matches!(name, "uart_tx" | "gcd") { 5 } else { 7 }];
    for options in structures.iter().map(|&it| vec!["--structure", it]).chain([vec![]]) {
        let finished = run(&[&["sim", &source, "--stimulus", &stimulus], &options[..]].concat());
        assert_eq!(finished.stderr, "");
        assert!(finished.ok().contains("rows matched"));
    }
}
