//! Counts and numbers of conditions that cannot be enumerated. Each bound is worked out by hand.

use libtest_mimic::Trial;

use crate::assertions::Verdict::{FailsIn, Proven};
use crate::assertions::verdict;
use crate::checker::cycle_in;
use crate::equivalence::equiv;
use crate::plain;

pub fn tests() -> Vec<Trial> {
    vec![
        plain("a_long_wait_is_exact", long_wait),
        plain("a_long_wait_may_be_left_or_triggered_in_any_cycle", any_cycle),
        plain("long_loops_are_exact", long_loops),
        plain("a_long_window_spans_short_loops", short_loops),
        plain("long_assumptions_are_exact", long_assumptions),
        plain("assumptions_that_do_not_matter_cost_nothing", many_assumptions),
        plain("sixty_four_conditions_are_not_enumerated", many_conditions),
        plain("long_counts_are_compared_exactly", compared_counts),
        plain("held_outputs_that_follow_conditions_are_not_enumerated", many_held),
    ]
}

/// `claim` holds with the first number for `N`, and with the second fails in that cycle.
#[track_caller]
fn turns(machine: &str, claim: &str, [holds, fails]: [u64; 2], cycle: u64) {
    assert_eq!(holds.abs_diff(fails), 1);
    let source = |count: u64| {
        let claim = claim.replace('N', &count.to_string());
        format!("microops go, on, done\nconditions x, y\n{machine}\nassert {claim}\n")
    };
    assert_eq!([verdict(&source(holds)), verdict(&source(fails))], [Proven, FailsIn(cycle)]);
}

fn long_wait() {
    for count in [2_000_000, 1 << 60] {
        let machine = format!("a: go\n_: nop for {count}\n_: done -> a");
        turns(&machine, "go then !done for N", [count, count + 1], count + 2);
        turns(&machine, "go then done within N", [count + 1, count], count + 1);
    }
}

fn any_cycle() {
    // The latest abort is in the last cycle of the wait, 2,000,001, and `done` comes 501 later.
    let machine = "whenever x & !late -> b\nmicroops late\nregistered late\n\
                   a: go\n_: on for 2_000_000\n_: done -> a\nb: late for 500\n_: done, late -> a";
    turns(machine, "go then !done for N", [500, 501], 502);
    let machine =
        "whenever x -> b\na: go\n_: on for 2_000_000\n_: done -> a\nb: nop for 500\n_: done -> a";
    let once = format!("{machine}\nassume x then !x until go");
    turns(&once, "go then done within N", [2_000_501, 2_000_500], 2_000_501);

    let machine = "a: on for 2_000_000\n_: nop for 1_000_000\n_: done -> a";
    turns(machine, "on & x then !done for N", [1_000_000, 1_000_001], 3_000_001);
    turns(machine, "on & x then done within N", [3_000_000, 2_999_999], 3_000_000);
}

fn long_loops() {
    let machine = "a: go\n_: repeat 1_000_000 {\n_: on\n_: nop\n}\n_: done -> a";
    turns(machine, "go then !done for N", [2_000_000, 2_000_001], 2_000_002);
    turns(machine, "on then done within N", [2_000_000, 1_999_999], 2_000_001);
    let machine =
        "a: go\n_: repeat 8 {\n_: on for 250_000\n_: if x then b else continue\n}\nb: done -> a";
    turns(machine, "go then done within N", [2_000_001, 2_000_000], 2_000_001);
    turns(machine, "go then !done for N", [250_000, 250_001], 250_002);
    let machine = "a: go\n_: repeat 20 {\n_: repeat 50_000 {\n_: on\n_: nop\n}\n}\n_: done -> a";
    turns(machine, "go then done within N", [2_000_001, 2_000_000], 2_000_001);
}

fn short_loops() {
    let machine = "microops go, done\nconditions x\na: go\nb: nop\n_: nop for 1236\n_: if x then c else b\nc: done -> a";
    assert_eq!(
        verdict(&format!("{machine}\nassert go then done within 2_000_000")),
        FailsIn(2_000_001)
    );
}

fn long_assumptions() {
    let machine = "a: go\n_: on until x\n_: done -> a\nassume go then x within 2_000_000";
    turns(machine, "go then done within N", [2_000_001, 2_000_000], 2_000_001);
    let machine = "a: go\n_: on until x\n_: done -> a\nassume go then !x for 2_000_000";
    turns(machine, "go then !done for N", [2_000_001, 2_000_002], 2_000_003);
}

fn many_assumptions() {
    let others: String =
        (0..20).map(|it| format!("assume e{it} then !e{it} for {}\n", 100 + it)).collect();
    let machine = format!(
        "conditions e0..e19\na: go until e0 & e1\n_: on until x\n_: done -> a\n{others}assume on then x within 50"
    );
    turns(&machine, "on then done within N", [51, 50], 52);
}

fn many_conditions() {
    let pairs: Vec<_> = (0..32).map(|it| format!("x{it} & x{}", it + 32)).collect();
    let all: Vec<_> = (0..64).map(|it| format!("x{it}")).collect();
    let machine =
        format!("microops y\nconditions x0..x63\na: nop until {}\n_: y -> a\n", all.join(" & "));
    let claim =
        |pairs: &[String]| format!("{machine}assert !({}) then !y for 1", pairs.join(" | "));
    assert_eq!(verdict(&claim(&pairs)), Proven);
    assert_eq!(verdict(&format!("{machine}assert !y")), FailsIn(2));
    assert_eq!(equiv(&machine, &machine).0.code, Some(0));
    assert_eq!(cycle_in(&equiv(&machine, &machine.replace("& x63", "")).0.stdout), 2);
}

fn compared_counts() {
    let unit = |wait: &str| {
        format!("microops on, done\nconditions x\nwhenever x -> b\na: {wait}\nb: done -> a\n")
    };
    let whole = unit("on for 2_000_000");
    for (same, longer) in [
        ("on for 1_500_000\n_: on for 500_000", "on for 1_500_000\n_: on for 500_001"),
        ("repeat 1_000_000 {\n_: on\n_: on\n}", "repeat 1_000_001 {\n_: on\n_: on\n}"),
        ("repeat 20 {\n_: on for 100_000\n}", "repeat 20 {\n_: on for 100_001\n}"),
    ] {
        assert_eq!(equiv(&whole, &unit(same)).0.code, Some(0), "{same}");
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("whole.gsa");
        std::fs::write(&path, &whole).unwrap();
        let run = crate::support::gsac(&["equiv", path.to_str().unwrap(), "-"], unit(longer));
        assert!(run.code == Some(1) && run.stdout.lines().count() < 20, "{run:?}");
        assert_eq!(cycle_in(&run.stdout), 2_000_001);
    }
}

fn many_held() {
    let copies: Vec<_> = (0..32).map(|bit| format!("q{bit} = d{bit}")).collect();
    let machine = format!(
        "microops load, q0..q31\nconditions d0..d31\nheld q0..q31\na: load, {}\n_: nop for 9 -> a\n",
        copies.join(", ")
    );
    assert_eq!(verdict(&format!("{machine}assert load & d7 then q7 for 9")), Proven);
    assert_eq!(verdict(&format!("{machine}assert load & d7 then q7 for 10")), FailsIn(11));
    assert_eq!(equiv(&machine, &machine).0.code, Some(0));
    assert_eq!(cycle_in(&equiv(&machine, &machine.replace("= d31", "= d30")).0.stdout), 1);
}
