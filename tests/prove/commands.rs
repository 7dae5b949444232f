//! What a user sees of the proofs.

use libtest_mimic::Trial;

use crate::assertions::Verdict::{FailsIn, Proven, Vacuous};
use crate::assertions::verdict;
use crate::equivalence::equiv;
use crate::plain;
use crate::support::{gsac, gsac_in};

pub fn tests() -> Vec<Trial> {
    vec![
        plain("a_failure_shows_its_run_folded", failure),
        plain("a_trigger_and_its_failure_each_have_a_row", marks),
        plain("synth_refuses_a_false_assertion", refusal),
        plain("an_assertion_sees_the_stalls_of_its_structure", stalls),
        plain("optimize_keeps_assertions_true", optimize),
        plain("freedom_and_promises_in_assertions", freedom),
        plain("a_warning_can_be_allowed_and_a_failure_cannot", allow),
        plain("a_counterexample_never_replaces_a_source", spares),
        plain("equiv_leaves_b_the_freedom_of_a", equiv_freedom),
        plain("equiv_compares_pins", pins),
        plain("equiv_gives_both_files_the_same_constants", constants),
        plain("equiv_follows_a_second_start", second_start),
        plain("equiv_does_not_pass_what_it_cannot_decide", undecided),
        plain("equiv_decides_on_bits_what_has_too_many_states", many_registered),
        plain("equiv_does_not_tell_idle_from_halted_with_autostart", idle_is_no_pin),
    ]
}

const SDRAM: &str = "\
microops cmd[2] { idle = 0, activate = 1, read = 2 }, tick
conditions request
assert cmd == activate then cmd != read for 3
power_up: nop for 2_000_000
_: repeat 1000 {
  _: tick
  _: nop for 7
}
wait: nop until request
open: cmd = activate
_: nop for 2
fetch: cmd = read -> wait
";

fn failure() {
    let run = gsac(&["check", "-"], SDRAM);
    assert_eq!(run.code, Some(1));
    insta::assert_snapshot!("failure", run.stdout);
    let mended = gsac(&["check", "-"], SDRAM.replace("nop for 2\n", "nop for 3\n"));
    assert!(mended.code == Some(0) && mended.stderr.contains("proved 1 assertion"), "{mended:?}");
}

fn marks() {
    for claim in ["y then !y for 1", "r == 0 then r == 1 within 1"] {
        let source = format!("outputs y\nregisters r[2]\na: y, r := 0 -> a\nassert {claim}\n");
        let shown = gsac(&["check", "-"], source).stdout;
        let row = |mark| shown.lines().position(|line| line.ends_with(mark)).expect(&shown);
        assert_eq!(row("<- trigger") + 1, row("<- fails"), "{shown}");
    }
}

fn refusal() {
    let run = gsac(&["synth", "-", "--emit", "verilog"], SDRAM);
    assert!(
        run.code == Some(1) && run.stdout.is_empty() && run.stderr.contains("assertion-failed")
    );
    let errors = gsac::synthesize(SDRAM, "sdram", None, "verilog").unwrap_err();
    assert_eq!(errors[0].code.name(), "assertion-failed");
}

const PROMPT: &str = "microops ask, yes, no\nconditions x\nassert ask then yes | no within 1\n\
                      a: nop\n_: ask\n_: if x then b else c\nb: yes -> a\nc: no -> a\n";

fn stalls() {
    gsac(&["synth", "-"], PROMPT).ok();
    let run = gsac(&["synth", "-", "--structure", "modified-chains"], PROMPT);
    assert!(run.code == Some(1) && run.stderr.contains("(stall after a+1)"), "{run:?}");
    assert_eq!(verdict(&format!("structure modified-chains\n{PROMPT}")), FailsIn(3));
}

fn optimize() {
    let run = gsac(&["optimize", "-", "--allow-stalls", "--structure", "modified-chains"], PROMPT);
    assert!(run.code == Some(1) && run.stderr.contains("assertion-failed"), "{run:?}");
}

fn freedom() {
    let of = |rest: &str| verdict(&format!("microops y, z\nconditions x\n{rest}"));
    assert_eq!(of("a: y = *, z -> a\nassert !y"), FailsIn(1));
    assert_eq!(of("a: y = *, z -> a\nassert y"), FailsIn(1));
    assert_eq!(of("a: y = *, z -> a\nassert y | !y"), Proven);
    assert_eq!(of("a: y, z\n_: if x then never else a\nassert !x"), Proven);
    assert_eq!(of("a: y, z -> end\nassert y then z within 5"), FailsIn(6));
    // An assumption that can only be broken later excuses nothing now.
    assert_eq!(of("a: y\n_: z -> a\nassume y then y for 1\nassert !y"), FailsIn(1));
    assert_eq!(of("a: y, z -> a\nassume x & !x\nassert !y"), Vacuous);
}

fn allow() {
    let source =
        |code, claim| format!("microops y\na: y -> a\n// gsac: allow({code})\nassert {claim}\n");
    let allowed =
        gsac(&["check", "-", "--deny-warnings"], source("vacuous-assertion", "!y then y for 1"));
    assert_eq!(allowed.ok(), "");
    let cover = "outputs y, z\na: y -> a\n// gsac: allow(unreached-cover)\ncover z\n";
    assert!(!gsac(&["check", "-"], cover).ok().contains("allow"));
    assert!(
        gsac(&["check", "-"], source("assertion-failed", "!y"))
            .stdout
            .contains("error[assertion-failed]")
    );
}

fn spares() {
    let folder = tempfile::tempdir().unwrap();
    let source = "microops y\na: y -> a\nassert !y\n";
    std::fs::write(folder.path().join("a.gsa"), source).unwrap();
    for command in [&["check", "."][..], &["equiv", "a.gsa", "a.gsa"]] {
        assert_eq!(
            gsac_in(folder.path(), &[command, &["--counterexample", "a.gsa"]].concat()).code,
            Some(2)
        );
        assert_eq!(std::fs::read_to_string(folder.path().join("a.gsa")).unwrap(), source);
    }
    assert_eq!(gsac(&["equiv", "-", "-"], source).code, Some(2));
}

fn equiv_freedom() {
    let unit = |y, target| {
        format!(
            "microops y, z\nconditions x\na: y = {y}\n_: if x then {target} else b\nb: z -> a\n"
        )
    };
    assert_eq!(equiv(&unit("*", "never"), &unit("1", "a")).0.code, Some(0));
    let (run, _) = equiv(&unit("1", "a"), &unit("*", "a"));
    assert!(
        run.code == Some(1)
            && run.stdout.starts_with("In cycle 1 a.gsa has `y`, but b.gsa has `y = *`.")
    );
    let (run, saved) = equiv(&unit("1", "a"), &unit("1", "never"));
    assert!(
        run.code == Some(1) && run.stdout.starts_with("In cycle 1 b.gsa reaches `never`"),
        "{run:?}"
    );
    assert!(saved.unwrap().starts_with("cycle,x,stall\n1,1,"));
}

fn pins() {
    let high =
        "microops y_n, z\nconditions x_n\ndefault y_n = 1\na: y_n = 0 until !x_n\n_: z -> a\n";
    let low = "microops z, y_n\nconditions x_n\nactive-low y_n, x_n\na: y_n until x_n\n_: z -> a\n";
    assert_eq!(equiv(high, low).0.code, Some(0));
    assert_eq!(equiv(low, &low.replace("active-low y_n, x_n", "active-low x_n")).0.code, Some(1));
    let other = "autostart\nreset rst async\nmicroops y_n[2], w\nconditions x_n\na: y_n = 1, w until x_n -> a\n";
    let (run, _) = equiv(high, other);
    assert_eq!(run.code, Some(1));
    insta::assert_snapshot!("ports", run.stdout);
}

fn constants() {
    let folder = tempfile::tempdir().unwrap();
    let (source, path) =
        ("microops y\nconst N = 5\na: y for N -> end\n", folder.path().join("a.gsa"));
    std::fs::write(&path, source).unwrap();
    std::fs::write(folder.path().join("gsac.toml"), "[constants]\nN = 7\n").unwrap();
    let code = |other: &str, more: &[&str]| {
        gsac(&[&["equiv", "-", path.to_str().unwrap()], more].concat(), other).code
    };
    let fixed = "microops y\na: y for 9 -> end\n";
    assert_eq!([code(source, &[]), code(fixed, &[])], [Some(0), Some(1)]);
    assert_eq!([code(fixed, &["-D", "N=9"]), code(fixed, &["-D", "M=9"])], [Some(0), Some(2)]);
}

fn second_start() {
    let unit = |first| format!("microops y, z\nheld y\na: {first}\n_: y -> end\n");
    let (run, saved) = equiv(&unit("z, y = 0"), &unit("z"));
    assert_eq!((run.code, saved), (Some(1), None));
    insta::assert_snapshot!("second_start", run.stdout);
}

fn undecided() {
    let unit = |product| {
        format!("inputs x[500], y[500], z[500]\noutputs p[1001]\na: p = {product} -> a\n")
    };
    let (run, _) = equiv(&unit("x * (y + z)"), &unit("x * y + x * z"));
    assert!(
        run.code == Some(1) && run.stdout.is_empty() && run.stderr.contains("neither proven equal"),
        "{run:?}"
    );
}

fn many_registered() {
    let each =
        |text: fn(u32) -> String, between| (0..16).map(text).collect::<Vec<_>>().join(between);
    let unit = format!(
        "microops q0..q15\nconditions d0..d15\nregistered q0..q15\na: {} until {} -> end\n",
        each(|bit| format!("q{bit} = d{bit}"), ", "),
        each(|bit| format!("q{bit}"), " & ")
    );
    assert_eq!(equiv(&unit, &unit).0.code, Some(0));
    let (run, _) = equiv(&unit, &unit.replace("& q15", "& !q15"));
    assert!(run.code == Some(1) && run.stdout.starts_with("In cycle 4 "), "{run:?}");
}

/// With `autostart` there is no `busy`, so an idle unit is told only by its outputs.
fn idle_is_no_pin() {
    let unit = |rest| format!("autostart\nmicroops y\na: y{rest}\n");
    let (ends, halts) = (unit(" -> end"), unit("\nhalt: nop -> halt"));
    assert_eq!([equiv(&ends, &halts).0.code, equiv(&halts, &ends).0.code], [Some(0); 2]);
    let (run, _) = equiv(&ends, &unit("\n_: nop -> a"));
    assert!(run.stdout.starts_with("In cycle 3 a.gsa has `!y`, but b.gsa has `y`."), "{run:?}");
    let with_busy = |source: &str| source.replace("autostart\n", "");
    let (run, _) = equiv(&with_busy(&ends), &with_busy(&halts));
    assert!(run.stdout.starts_with("In cycle 2 a.gsa is idle"), "{run:?}");
}
