//! Assertions, covers and equivalence on modules with a data path. Each bound is worked out by hand.

use libtest_mimic::Trial;

use crate::checker::cycle_in;
use crate::equivalence::equiv;
use crate::plain;
use crate::support::{gsac, gsac_in};

pub fn tests() -> Vec<Trial> {
    vec![
        plain("a_fifo_never_passes_its_depth", fifo),
        plain("a_gcd_ends_with_equal_numbers_that_are_not_zero", gcd),
        plain("a_wait_on_a_register_ends_within_its_exact_bound", wait),
        plain("a_counter_stays_below_where_it_wraps", counter),
        plain("a_uart_keeps_its_frame_at_any_clock_rate", frame),
        plain("a_ghost_register_shows_that_a_uart_sends_its_bit", ghost),
        plain("a_memory_gives_back_what_was_written", memory),
        plain("a_failure_on_data_shows_and_saves_its_values", failure),
        plain("a_cover_is_reached_or_warned_of", cover),
        plain("a_stall_delays_the_tests_of_data", stalls),
        plain("equiv_proves_rewrites_that_keep_the_registers", kept_registers),
        plain("equiv_proves_small_rewrites_that_change_the_registers", changed_registers),
        plain("equiv_sees_data_and_reset", differences),
    ]
}

/// The cycle in which the assertion fails, or `None` if it is proven. A failure is replayed by `sim`.
#[track_caller]
fn fails_in(module: &str, claim: &str) -> Option<u64> {
    let (folder, source) = (tempfile::tempdir().unwrap(), format!("{module}assert {claim}\n"));
    std::fs::write(folder.path().join("a.gsa"), &source).unwrap();
    let arguments = ["check", "a.gsa", "--format", "short", "--counterexample", "run.csv"];
    let run = gsac_in(folder.path(), &arguments);
    let Some(failure) = run.stdout.lines().find(|line| line.contains("[assertion-failed]")) else {
        assert!(
            run.code == Some(0) && run.stderr.contains("proved 1 assertion"),
            "{source}{run:?}"
        );
        return None;
    };
    let mut arguments =
        vec!["sim", "a.gsa", "--stimulus", "run.csv", "--assert", "--format", "summary"];
    if let Some(structure) = module.lines().find_map(|line| line.strip_prefix("structure ")) {
        arguments.extend(["--structure", structure]);
    }
    let (replay, cycle) = (gsac_in(folder.path(), &arguments), cycle_in(failure));
    let said = format!("{}{}", replay.stdout, replay.stderr);
    assert!(
        replay.code == Some(1) && said.contains(&format!("in cycle {cycle}")),
        "{source}{replay:?}"
    );
    Some(cycle)
}

fn fifo_of(depth: u64) -> String {
    format!(
        "autostart\nconst DEPTH = {depth}\nconst BITS = clog2(DEPTH)\n\
         inputs push, pop, data[8]\noutputs front[8]\nmemory words[DEPTH][8]\n\
         registers head[BITS], tail[BITS], level[BITS + 1]\n\
         wire writes = push & level != DEPTH\nwire reads = pop & level != 0\n\
         always writes / words[tail] := data, tail := tail + 1\n\
         always reads / front := words[head], head := head + 1\n\
         run: level := level + writes - reads -> run\n"
    )
}

fn fifo() {
    for depth in [16, 1024] {
        assert_eq!(fails_in(&fifo_of(depth), "level <= DEPTH"), None);
        assert_eq!(fails_in(&fifo_of(depth), "level < DEPTH"), Some(depth + 1));
    }
    assert_eq!(fails_in(&fifo_of(16), "level != 0 | head == tail"), None);
}

const GCD: &str = "\
inputs x[16], y[16]
outputs a[16], done
registers b[16]
init: a := x, b := y
compare: nop
_: priority {
  a == b             -> finish
  a > b / a := a - b -> compare
  else / b := b - a  -> compare
}
finish: done -> end
";

fn gcd() {
    assert_eq!(fails_in(GCD, "!done | a == b"), None);
    assert_eq!(fails_in(GCD, "!done | a != 0"), Some(3));
    let positive = format!("{GCD}assume x != 0 & y != 0\n");
    assert_eq!(fails_in(&positive, "!done | a != 0"), None);
    assert_eq!(fails_in(&positive, "!done | a > 1"), Some(3));
}

fn wait() {
    // n is 0 in cycle 2 and 20 in cycle 22, so `done` comes in cycle 23.
    let module = "outputs go, done\nregisters n[8]\na: go, n := 0\n_: n := n + 1 until n == 20\n_: done -> a\n";
    assert_eq!(
        [22, 21].map(|it| fails_in(module, &format!("go then done within {it}"))),
        [None, Some(22)]
    );
    assert_eq!(
        [21, 22].map(|it| fails_in(module, &format!("go then !done for {it}"))),
        [None, Some(23)]
    );
}

fn counter() {
    let wrapping = |end: u64| {
        format!(
            "autostart\ninputs tick\noutputs n[32]\na: nop until tick then n := n == {end} - 1 ? 0 : n + 1 -> a\n"
        )
    };
    for end in [10, 5_000] {
        assert_eq!(fails_in(&wrapping(end), &format!("n < {end}")), None);
        assert_eq!(fails_in(&wrapping(end), &format!("n < {end} - 1")), Some(end));
    }
    assert_eq!(fails_in(&wrapping(4_000_000_000), "n < 4_000_000_000"), None);
}

fn uart(bit: u64) -> String {
    format!(
        "autostart\nconst BIT = {bit}\ninputs send, data[8]\noutputs tx, ready\nregisters shifter[8]\n\
         default tx = 1\nidle: ready, shifter := data until send\nstart_bit: tx = 0 for BIT\n\
         data_bits: repeat 8 {{\n_: tx = shifter[0] for BIT then shifter := shifter >> 1\n}}\n\
         stop_bit: tx = 1 for BIT -> idle\n"
    )
}

fn frame() {
    for bit in [4, 104, 1_000_000] {
        let turns = |module: &str, holds: &str, fails: &str, cycle: u64| {
            assert_eq!(
                [fails_in(module, holds), fails_in(module, fails)],
                [None, Some(cycle)],
                "{holds}"
            );
        };
        let (module, begin) = (uart(bit), "ready & send then");
        turns(
            &module,
            &format!("{begin} !tx for BIT"),
            &format!("{begin} !tx for BIT + 1"),
            bit + 2,
        );
        turns(
            &module,
            &format!("{begin} !ready for 10 * BIT"),
            &format!("{begin} !ready for 10 * BIT + 1"),
            10 * bit + 2,
        );
        turns(
            &module,
            &format!("{begin} ready within 10 * BIT + 1"),
            &format!("{begin} ready within 10 * BIT"),
            10 * bit + 1,
        );
        turns(&module, "!tx then !ready for BIT", "!tx then !ready for BIT + 1", 10 * bit + 2);
        // The flip-flop keeps the line low for one cycle of the stop bit's vertex.
        turns(
            &format!("{module}registered tx\n"),
            "!tx then !ready for BIT - 1",
            "!tx then !ready for BIT",
            10 * bit + 2,
        );
    }
}

fn ghost() {
    let module = |bit, kept: u64| {
        uart(bit)
            .replace(
                "registers shifter[8]",
                "registers shifter[8], ghost, sent[3]\nwire sending[1] = 0",
            )
            .replace("shifter := data", &format!("shifter := data, ghost := data[{kept}]"))
            .replace(
                "shifter[0] for BIT then",
                "shifter[0], sending = 1 for BIT then sent := sent + 1,",
            )
    };
    for bit in [4, 1_000_000] {
        let claim = "!sending | sent != 5 | tx == ghost";
        assert_eq!(fails_in(&module(bit, 5), claim), None);
        assert_eq!(fails_in(&module(bit, 4), claim), Some(6 * bit + 2));
    }
}

fn memory() {
    let module = |words| {
        format!(
            "autostart\ninputs at[3], data[4]\noutputs check\nregisters where[3], what[4]\n\
             memory m[{words}][4]\na: m[at] := data, where := at, what := data\n_: check -> a\n"
        )
    };
    assert_eq!(fails_in(&module(8), "!check | m[where] == what"), None);
    // A word out of range is not written, and reads as 0.
    assert_eq!(fails_in(&module(7), "!check | m[where] == what"), Some(2));
    assert_eq!(fails_in(&module(7), "m[at] == 0 | at != 7"), None);
}

fn failure() {
    let source = format!("{GCD}assume x == 12 & y == 18\nassert !done | a != 6\n");
    insta::assert_snapshot!("data_failure", gsac(&["check", "-"], &source).stdout);
    let run = gsac(&["synth", "-", "--emit", "verilog"], source);
    assert!(run.code == Some(1) && run.stderr.contains("assertion-failed"), "{run:?}");
    // With its comparisons as free inputs this would fail, and it must not stop `synth`.
    gsac(
        &["synth", "-", "--emit", "verilog"],
        format!("{GCD}assume x == y\nassert a != b then done within 1\n"),
    )
    .ok();
}

fn cover() {
    let folder = tempfile::tempdir().unwrap();
    let check = |guard: &str| {
        std::fs::write(folder.path().join("a.gsa"), format!("{}cover {guard}\n", fifo_of(4)))
            .unwrap();
        gsac_in(
            folder.path(),
            &["check", "a.gsa", "--format", "short", "--counterexample", "run.csv"],
        )
        .ok()
    };
    assert!(check("level > DEPTH").contains("warning[unreached-cover]"));
    assert!(!folder.path().join("run.csv").exists());
    // A push, a pop, and the cycle that shows the word.
    assert_eq!(check("front == 165"), "");
    let saved = std::fs::read_to_string(folder.path().join("run.csv")).unwrap();
    assert!(
        saved.lines().count() == 4 && saved.lines().nth(1).unwrap().contains(",165"),
        "{saved}"
    );
}

fn stalls() {
    // Without a stall the test reads n before the transfer, and with one after it.
    let module = |structure| {
        format!(
            "structure {structure}\nautostart\noutputs done\nregisters n[4]\nfirst: nop\n\
             count: n := n + 1\n_: if n == 3 then last else first\nlast: done -> last\n"
        )
    };
    assert_eq!(fails_in(&module("moore"), "!done | n == 4"), None);
    assert_eq!(fails_in(&module("modified-chains"), "!done | n == 3"), None);
    assert!(fails_in(&module("modified-chains"), "!done | n == 4").is_some());
}

#[track_caller]
fn assert_equal(a: &str, b: &str) {
    let (run, _) = equiv(a, b);
    assert!(a != b && run.code == Some(0), "{a}{b}{run:?}");
}

fn kept_registers() {
    assert_equal(GCD, &GCD.replace("a > b", "b < a"));
    assert_equal(&uart(1_000_000), &uart(1_000_000).replace("shifter >> 1", "{0b0, shifter[7:1]}"));
    assert_equal(
        &fifo_of(4096),
        &fifo_of(4096).replace("level + writes - reads", "level - reads + writes"),
    );
    let calling = |kind| {
        format!(
            "inputs x[32], go\noutputs sum[64]\nregisters t[32]\na: t := x until go\n_: call step\n\
             _: t := t + 1\n_: call step -> a\n{kind} step {{\n_: sum := sum + t * t\n_: t := t >> 1 for 1000\n}}\n"
        )
    };
    assert_equal(&calling("routine"), &calling("macro"));
}

fn changed_registers() {
    let pulse = |body| format!("autostart\noutputs tick\n{body}\n_: tick -> a\n");
    let up = pulse("registers n[4]\na: n := n + 1 until n == 9 then n := 0");
    assert_equal(&up, &pulse("a: nop for 10"));
    assert_equal(
        &up,
        &pulse("registers n[4]\ndefault n = 9\na: n := n - 1 until n == 0 then n := 9"),
    );
    let delay = |name, not| {
        format!(
            "autostart\ninputs x[8]\noutputs y[8]\nregisters {name}\na: y = {not}r, r := {not}x -> a\n"
        )
    };
    assert_equal(&delay("r[8]", ""), &delay("r[8]\ndefault r = 255", "!"));
}

fn differences() {
    // The control units are the same.
    let (run, saved) = equiv(GCD, &GCD.replace("a - b ->", "a - b - (a == 1000) ->"));
    assert!(run.stdout.starts_with("In cycle 3 a.gsa has `a = "), "{run:?}");
    assert!(saved.unwrap().starts_with("cycle,x,y,stall\n1,1000,"));
    let (run, _) =
        equiv(&fifo_of(4), &fifo_of(4).replace("words[tail] := data", "words[tail] := data | 1"));
    assert_eq!(cycle_in(&run.stdout), 3, "{run:?}");
    let counter = "autostart\noutputs n[8]\na: n := n + 1 -> a\n";
    let (run, saved) = equiv(counter, &format!("{counter}no-reset n\n"));
    assert!(
        run.stdout.starts_with("In cycle 2 a.gsa has `n = 0`, but b.gsa has `n = 1`.")
            && saved.is_none(),
        "{run:?}"
    );
    assert!(
        equiv(counter, &format!("{counter}no-reset\n")).0.stdout.contains("b.gsa has no reset")
    );
}
