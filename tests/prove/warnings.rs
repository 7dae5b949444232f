//! Proofs that would say less than they seem to: dead ends of assumptions, failures after another
//! `start`, and `exclusive` ports that overlap.

use libtest_mimic::Trial;

use crate::checker::cycle_in;
use crate::plain;
use crate::support::gsac;

pub fn tests() -> Vec<Trial> {
    vec![
        plain("assumptions_that_contradict_each_other_are_a_dead_end", contradiction),
        plain("an_assumption_that_the_unit_breaks_is_a_dead_end", broken_by_the_unit),
        plain("a_dead_end_is_found_after_long_counts", long_counts),
        plain("a_dead_end_is_found_in_data", in_data),
        plain("an_assertion_is_checked_after_another_start", another_start),
        plain("exclusive_is_checked_at_the_ports", exclusive),
    ]
}

/// The cycle of each finding with this code. There must be no error, and nothing undecided.
fn cycles(code: &str, source: &str) -> Vec<u64> {
    let findings = gsac::check(source);
    let is_fine = |it: &gsac::Diagnostic| !it.is_error() && it.code.name() != "assertion-unproven";
    assert!(findings.iter().all(is_fine), "{source}{findings:#?}");
    findings.iter().filter(|it| it.code.name() == code).map(|it| cycle_in(&it.message)).collect()
}

fn dead_ends(source: &str) -> Vec<u64> {
    cycles("dead-end-assumption", source)
}

const HANDSHAKE: &str = "\
autostart
microops req, rd, wr
conditions ack, other
a: req
_: nop until ack
_: rd, wr until other -> a
assume other | !other
assume req then ack within 4
assume !ack | req
assert !(rd & wr)
";

fn contradiction() {
    let run = gsac(&["check", "-"], HANDSHAKE);
    assert_eq!((run.code, run.stderr.trim()), (Some(0), "Checked 1 file: 1 warning."));
    insta::assert_snapshot!("dead_end", run.stdout);
    let mended = HANDSHAKE.replace("_: nop until", "_: req until").replace("assert", "// assert");
    let mended = mended.replace("req then", "req & !ack then");
    assert_eq!(dead_ends(&mended), [0; 0]);
    // `never` takes away the one input that the assumption leaves.
    let unit = "microops y\nconditions x\na: nop\n_: y\n_: if x then never else a\n";
    assert_eq!(dead_ends(&format!("{unit}assume x | !y")), [2]);
    assert_eq!(dead_ends(&format!("{unit}assume x | y")), [0; 0]);
}

fn broken_by_the_unit() {
    let unit = |body| format!("autostart\nmicroops rd, wr\nconditions x\n{body}\nassume !wr\n");
    assert_eq!(dead_ends(&unit("a: rd\n_: rd, wr -> a")), [2]);
    // Only the runs through one vertex end.
    assert_eq!(dead_ends(&unit("a: rd\n_: if x then b else a\nb: wr -> a")), [2]);
    // An output that follows an input constrains that input, unless it shows it a cycle late.
    assert_eq!(dead_ends(&unit("a: rd, wr = x -> a")), [0; 0]);
    assert_eq!(dead_ends(&unit("registered wr\na: rd, wr = x -> a")), [2]);
    assert_eq!(dead_ends("microops y\na: y for 3 -> end\nassume y\n"), [4]);
}

fn long_counts() {
    let unit = |window| {
        format!(
            "autostart\nmicroops req, open\nconditions ack\na: req\n_: nop for 2_000_000\n\
             _: open until ack -> a\nassume !ack | open\nassume req then ack within {window}\n"
        )
    };
    assert_eq!(
        [dead_ends(&unit(2_000_000)), dead_ends(&unit(2_000_001))],
        [vec![2_000_001], vec![]]
    );
    let quiet = |window| {
        format!(
            "autostart\nmicroops go, y\na: go\n_: nop for 2_000_000\n_: y -> a\nassume go then !y for {window}\n"
        )
    };
    assert_eq!(
        [dead_ends(&quiet(2_000_001)), dead_ends(&quiet(2_000_000))],
        [vec![2_000_002], vec![]]
    );
}

fn in_data() {
    let unit = |assumed| {
        format!(
            "autostart\ninputs x[16]\noutputs n[4], last[16]\na: n := n + 1, last := x -> a\nassume {assumed}\n"
        )
    };
    assert_eq!(dead_ends(&unit("n < 5")), [6]);
    assert_eq!(dead_ends(&unit("x > last")), [2]);
    assert_eq!(dead_ends(&unit("x != last")), [0; 0]);
    assert_eq!(dead_ends(&unit("x == last + 1 | x == 0")), [0; 0]);
}

fn another_start() {
    let unit = |first| {
        format!(
            "microops rd, wr\nheld rd, wr\na: {first}\n_: rd = 0\n_: wr -> end\nassert !(rd & wr)\n"
        )
    };
    let run = gsac(&["check", "-"], unit("rd"));
    assert_eq!((run.code, run.stderr.trim()), (Some(0), "Checked 1 file: 1 warning."));
    insta::assert_snapshot!("another_start", run.stdout);
    gsac(&["synth", "-", "--emit", "verilog"], unit("rd")).ok();
    assert_eq!(cycles("fails-after-start", &unit("rd, wr = 0")), [0; 0]);
    // Each run takes two cycles with its `start`, and the fourth begins with n = 3.
    let counting = "outputs n[4], y\na: y, n := n + 1 -> end\nassert !y | n < 3\n";
    assert_eq!(cycles("fails-after-start", counting), [8]);
}

fn exclusive() {
    let overlaps = |rest| {
        cycles(
            "exclusive-ports",
            &format!("autostart\nmicroops rd, wr, op[2]\nexclusive rd, wr, op\n{rest}\n"),
        )
    };
    assert_eq!(overlaps("registered rd\na: rd\n_: wr\n_: nop -> a"), [2]);
    assert_eq!(overlaps("registered rd\na: rd\n_: nop\n_: wr -> a"), [0; 0]);
    assert_eq!(overlaps("registered rd, wr\na: rd\n_: wr -> a"), [0; 0]);
    assert_eq!(overlaps("held op\na: op = 2\n_: nop for 1000\n_: wr -> a"), [1002]);
    assert_eq!(overlaps("held op\na: op = 2\n_: op = 0\n_: wr -> a"), [0; 0]);
}
