//! Every run judges the assertions.

use fastrand::Rng;

use crate::support::{gsac, gsac_in};
use crate::{folder_with, sim};

const LATE: &str = "\
microops open, read
conditions go
idle: nop until go
first: open
_: nop for 1_000_000_000_000
_: read -> idle
assert open then read within 5_000
";

#[test]
fn a_failure_is_reported_and_only_assert_makes_it_fatal() {
    let stimulus = "go,repeat\n1,1\n0,2000000000000\n";
    let warned = sim(LATE, stimulus, &[]);
    assert_eq!(warned.code, Some(0));
    for words in ["warning[assertion-failed]", "fails in cycle 5002", "triggered in cycle 2"] {
        assert!(warned.stderr.contains(words), "{warned:?}");
    }
    assert!(warned.stdout.contains("cycles       2000000000001\n"), "{warned:?}");
    assert!(warned.stdout.contains("0 of 1 held; not held: line 7 (cycle 5002)"), "{warned:?}");

    let failed = sim(LATE, stimulus, &["--assert"]);
    assert_eq!(failed.code, Some(1));
    assert!(failed.stderr.contains("error[assertion-failed]"), "{failed:?}");
    assert!(failed.stdout.contains("cycles       5002\n"), "{failed:?}");

    let picture = sim(LATE, stimulus, &["--format", "svg"]).stdout;
    assert!(picture.contains("assert open then read within 5_000: fails in cycle"), "{picture}");
}

#[test]
fn a_counterexample_fails_where_the_proof_says() {
    let folder = folder_with(&[("a.gsa", LATE)]);
    let proof = gsac_in(folder.path(), &["check", "a.gsa", "--counterexample", "run.csv"]);
    assert_eq!(proof.code, Some(1));
    let replay = gsac_in(folder.path(), &["sim", "a.gsa", "--stimulus", "run.csv", "--assert"]);
    assert!(replay.code == Some(1) && replay.stderr.contains("cycle 5002"), "{replay:?}");
}

#[test]
fn a_broken_assumption_ends_the_judging() {
    let source = format!("{LATE}assume open then go for 2\n");
    let said = sim(&source, "go,repeat\n1,3\n0,9000\n", &["--assert"]).ok();
    assert!(said.contains("line 8 is broken in cycle 4") && said.contains("1 of 1 held"), "{said}");
    assert_eq!(sim(&source, "go,repeat\n1,4\n0,9000\n", &["--assert"]).code, Some(1));
}

#[test]
fn an_output_that_may_have_either_value_can_break_an_assertion() {
    let run =
        |claim| gsac(&["sim", "-", "--assert"], format!("microops y\na: y = * -> end\n{claim}"));
    let codes = ["assert y", "assert !y", "assert y | !y"].map(|claim| run(claim).code);
    assert_eq!(codes, [Some(1), Some(1), Some(0)]);
}

#[test]
fn a_second_start_can_be_given() {
    let source = "microops lit, first\nheld lit\na: first\nb: lit -> end\nassert !(first & lit)\n";
    gsac(&["sim", "-", "--assert"], source).ok();
    let again = gsac(&["sim", "-", "--assert", "--restart", "--format", "csv"], source);
    assert!(again.code == Some(1) && again.stderr.contains("in cycle 4"), "{again:?}");
    let replay = sim(source, &again.stdout, &["--assert"]);
    assert!(replay.code == Some(1) && replay.stderr.contains("in cycle 4"), "{replay:?}");
}

/// The first cycle, from 1, that breaks `a then b WINDOW`, straight from the manual's definitions.
fn first_failure(rows: &[[bool; 3]], window: &str, length: usize) -> Option<usize> {
    let failures = (0..rows.len()).filter(|&at| rows[at][0]).filter_map(|trigger| {
        let mut later = trigger + 1..rows.len();
        match window {
            "for" => later.take(length).find(|&at| !rows[at][1]),
            "until" => later.take_while(|&at| !rows[at][2]).find(|&at| !rows[at][1]),
            _ if later.clone().take(length).any(|at| rows[at][1]) => None,
            _ => later.nth(length - 1),
        }
    });
    failures.min().map(|at| at + 1)
}

#[test]
fn windows_are_judged_as_they_are_defined() {
    let claims: Vec<_> =
        (1..7).flat_map(|it| [("for", it), ("within", it)]).chain([("until", 0)]).collect();
    let mut source = "conditions a, b, c\nrun: nop for 1000 -> run\n".to_string();
    for &(window, length) in &claims {
        let end = if window == "until" { "c".into() } else { length.to_string() };
        source += &format!("assert a then b {window} {end}\n");
    }
    for seed in 0..60 {
        let (mut rng, mut rows, mut stimulus) =
            (Rng::with_seed(seed), Vec::new(), "a,b,c,repeat\n".to_string());
        for _ in 0..8 {
            let (row, repeat) =
                ([rng.u8(..3) == 0, rng.u8(..3) > 0, rng.u8(..3) == 0], rng.usize(1..5));
            let [a, b, c] = row.map(u8::from);
            stimulus += &format!("{a},{b},{c},{repeat}\n");
            rows.extend(vec![row; repeat]);
        }
        let summary = sim(&source, &stimulus, &["--format", "summary"]).stdout;
        let said = summary.lines().find(|line| line.starts_with("assertions")).unwrap();
        for (&(window, length), line) in claims.iter().zip(3..) {
            let found = said.split_once(&format!("line {line} (cycle "));
            let found = found.map(|(_, rest)| rest.split(')').next().unwrap().parse().unwrap());
            assert_eq!(
                found,
                first_failure(&rows, window, length),
                "{window} {length}\n{stimulus}"
            );
        }
    }
}
