//! Drives `gsac dap`. The cycles expected are counted from the source, by docs/language.md.

mod adapter;
mod data;
#[path = "../support/mod.rs"]
mod support;

use std::fs;

use adapter::Adapter;
use serde_json::{Value, json};

use crate::support::{example, gsac_in, repository};

const SPI: &str = include_str!("../support/sources/spi.gsa");
/// The cycles of `power_up`.
const DELAY: u64 = 2_000_000_000;

fn at(after_delay: u64, stack: &str) -> String {
    format!("{} {stack}", DELAY + after_delay)
}

/// In `idle`, in the first cycle after the delay, with `send` set.
fn sending() -> Adapter {
    let mut adapter = Adapter::started(SPI);
    assert_eq!(adapter.step("next"), at(1, "idle"));
    assert_eq!(adapter.console("send = 1").unwrap(), "1");
    adapter
}

#[test]
fn a_count_is_passed_at_once_or_cycle_by_cycle() {
    let mut adapter = Adapter::started(SPI);
    assert_eq!(adapter.step("stepIn"), "2 power_up: cycle 2 of 2000000000");
    assert_eq!(adapter.step("next"), at(1, "idle"));
    assert_eq!(adapter.step("stepBack"), at(0, "power_up: cycle 2000000000 of 2000000000"));
    assert_eq!(adapter.step("stepBack"), "1999999999 power_up: cycle 1999999999 of 2000000000");
    assert_eq!(adapter.variables("Counters")["timer"], "1999999998");
    assert_eq!(adapter.go("reverseContinue")["reason"], "entry");
    assert_eq!(adapter.step("stepBack"), "1 power_up: cycle 1 of 2000000000");
}

#[test]
fn loops_and_calls_are_the_stack() {
    let mut adapter = sending();
    assert_eq!(adapter.step("next"), at(2, "bits.tick: call pulse < bits: pass 1 of 8"));
    assert_eq!(adapter.step("next"), at(6, "bits.tick: call pulse < bits: pass 2 of 8"));
    let inside = "bits.tick.low: cycle 1 of 3 < bits.tick: call pulse < bits: pass 2 of 8";
    assert_eq!(adapter.step("stepIn"), at(6, inside));
    let lines: Vec<String> = adapter.frames().into_iter().map(|(_, line)| line).collect();
    assert_eq!(lines, ["low:  select for half", "tick: call pulse(3)", "bits: repeat 8 {"]);
    assert!(adapter.step("next").starts_with(&at(9, "bits.tick.high <")));
    assert_eq!(
        adapter.variables("Outputs"),
        json!({ "select": "1", "clock": "1", "load": "0", "done": "0" })
    );
    assert_eq!(adapter.step("stepOut"), at(10, "bits.tick: call pulse < bits: pass 3 of 8"));
    assert_eq!(adapter.step("stepOut"), at(34, "first: call finish"));
    assert_eq!(adapter.step("stepIn"), at(34, "finish.flag < first: call finish"));
    assert_eq!(adapter.step("stepIn"), at(35, "finish.flag < second: call finish"));
    assert_eq!(adapter.go("continue")["text"], "The algorithm has ended.");
    assert_eq!(adapter.go("continue"), Value::Null);
    adapter.disconnect();
}

#[test]
fn a_condition_holds_from_its_cycle_and_changes_conditional_outputs() {
    let mut adapter = sending();
    assert_eq!(adapter.variables("Outputs")["load"], "1");
    let set = json!({ "variablesReference": 1, "name": "mode", "value": "0b01" });
    assert_eq!(adapter.ask("setVariable", set)["value"], "fast");
    assert_eq!(adapter.console("load & mode == fast").unwrap(), "1");
    assert_eq!(adapter.console("mode != fast").unwrap(), "0");
    assert_eq!(adapter.console("DELAY").unwrap(), "2000000000");
    adapter.go("stepBack");
    assert_eq!(
        adapter.variables("Conditions"),
        json!({ "send": "0", "abort": "0", "mode": "slow" })
    );
    adapter.go("stepIn");
    assert_eq!(
        adapter.variables("Conditions"),
        json!({ "send": "1", "abort": "0", "mode": "fast" })
    );

    assert!(adapter.console("load = 1").unwrap_err().starts_with("Only conditions"));
    assert!(adapter.console("mode = 9").unwrap_err().contains("0 to 3"));
    assert!(adapter.console("sned & abort").unwrap_err().contains("`sned`"));
    adapter.console("mode = 3").unwrap();
    assert!(adapter.go("next")["text"].as_str().unwrap().contains("`never`"));
    adapter.console("abort = 1").unwrap();
    assert_eq!(adapter.step("next"), at(2, "idle"));
}

#[test]
fn continuing_stops_where_the_unit_waits() {
    let mut adapter = Adapter::started(SPI);
    assert!(adapter.go("continue")["text"].as_str().unwrap().contains("until a condition changes"));
    assert_eq!(adapter.frames()[0].0, "idle");

    let mut adapter = Adapter::new("conditions x\na: nop\nb: if x then a else b\n");
    adapter.launch(json!({ "seed": 7, "stopOnEntry": false }));
    assert!(adapter.go("configurationDone")["text"].as_str().unwrap().contains("without meeting"));
}

#[test]
fn breakpoints_stand_on_vertices_arms_and_calls() {
    let mut adapter = Adapter::started(SPI);
    adapter.console("send = 1").unwrap();
    let set = adapter.break_at(&[
        ("/ load", ""),
        ("macro pulse", "abort"),
        ("second:", ""),
        ("high:", "nothing"),
    ]);
    let verified: Vec<&Value> = set.as_array().unwrap().iter().map(|it| &it["verified"]).collect();
    assert_eq!(verified, [true, true, true, false]);
    assert_eq!(set[1]["line"], 24, "it moves down to `low`");

    assert_eq!(adapter.go("continue")["hitBreakpointIds"], json!([set[0]["id"]]));
    assert_eq!(adapter.frames()[0].1, "send & mode != 3 / load -> bits");
    assert_eq!(adapter.step("continue"), at(35, "second: call finish"));
    assert_eq!(adapter.step("reverseContinue"), at(1, "way out of idle < idle"));

    adapter.break_at(&[("low:", "select & !clock")]);
    assert!(adapter.step("continue").starts_with(&at(2, "bits.tick.low: cycle 1 of 3")));
    assert!(adapter.step("continue").starts_with(&at(6, "bits.tick.low: cycle 1 of 3")));
}

#[test]
fn a_saved_run_passes_in_sim_and_replays_in_the_debugger() {
    let mut adapter = sending();
    adapter.go("next");
    adapter.go("stepIn");
    adapter.go("stepIn");
    adapter.console("abort = 1").unwrap();
    let last = adapter.step("stepIn");
    assert_eq!(last, at(4, "idle"));
    adapter.console("save run.csv").unwrap();
    assert!(adapter.console("save unit.gsa").unwrap_err().ends_with("left alone."));
    let saved = fs::read_to_string(adapter.path("run.csv")).unwrap();
    assert_eq!(adapter.ask("gsac/stimulus", json!({}))["text"], saved);
    let summary =
        gsac_in(adapter.folder.path(), &["sim", "unit.gsa", "--stimulus", "run.csv"]).ok();
    assert!(summary.contains(&format!("cycles       {}\n", DELAY + 4)), "{summary}");

    let mut replay = Adapter::new(SPI);
    replay.write("run.csv", &saved);
    replay.launch(json!({ "stimulus": "run.csv", "stopOnEntry": false }));
    assert_eq!(replay.step("configurationDone"), last);
}

#[test]
fn a_stimulus_goes_the_way_of_sim_with_or_without_stalls() {
    for structure in ["counter", "modified-chains"] {
        let mut adapter = Adapter::new(&example("modified_chains"));
        let flags = ["sim", "unit.gsa", "--structure", structure, "--seed", "5", "-o", "run.csv"];
        gsac_in(adapter.folder.path(), &flags).ok();
        adapter.launch(json!({ "stimulus": "run.csv" }));
        let rows = fs::read_to_string(adapter.path("run.csv")).unwrap();
        let vertices = rows.lines().skip(1).map(|row| row.split(',').nth(1).unwrap());
        let mut command = "configurationDone";
        for (cycle, vertex) in (1..).zip(vertices.filter(|it| !it.starts_with("MC"))) {
            assert_eq!(
                adapter.step(std::mem::replace(&mut command, "stepIn")),
                format!("{cycle} {vertex}")
            );
        }
        assert!(rows.lines().count() > 5);
    }
}

#[test]
fn a_difference_stops_the_run_at_its_vertex() {
    let mut adapter = Adapter::new(&example("booth"));
    adapter.write("wrong.csv", "pair,last,microops\n-,-,load\n0b10,-,count\n-,-,alu = add\n");
    adapter.launch(json!({ "stimulus": "wrong.csv", "stopOnEntry": false }));
    let stop = adapter.go("configurationDone");
    assert_eq!(stop["reason"], "exception");
    assert!(stop["text"].as_str().unwrap().starts_with("wrong.csv has an error in line 4"));
    assert_eq!(adapter.frames()[0].0, "subtract");
}

#[test]
fn a_random_run_repeats_when_it_is_taken_back() {
    let mut adapter = Adapter::new(&example("cpu"));
    adapter.launch(json!({ "seed": 3 }));
    adapter.go("configurationDone");
    let first: Vec<String> = (0..30).map(|_| adapter.step("stepIn")).collect();
    adapter.go("reverseContinue");
    assert_eq!((0..30).map(|_| adapter.step("stepIn")).collect::<Vec<_>>(), first);
}

#[test]
fn a_restart_reads_the_source_again_and_keeps_the_breakpoints() {
    let mut adapter = Adapter::started("a: nop\nb: nop\nc: nop -> end\n");
    adapter.break_at(&[("c:", "")]);
    adapter.write("unit.gsa", "a: nop\nb: nop -> d\n");
    assert!(adapter.request("restart", json!({})).unwrap_err().contains("line 2"));
    assert_eq!(adapter.step("continue"), "3 c");
    adapter.write("unit.gsa", "x: nop for 5\ny: nop\nz: nop -> end\n");
    assert_eq!(adapter.step("restart"), "1 x: cycle 1 of 5");
    assert_eq!(adapter.step("continue"), "7 z");
}

#[test]
fn what_cannot_run_is_refused_and_the_session_goes_on() {
    let mut adapter = Adapter::new("conditions x\na: nop -> end\n");
    adapter.send_bytes("{ not JSON");
    assert!(adapter.request("next", json!({})).is_err());
    assert!(adapter.request("launch", json!({})).unwrap_err().contains("`program`"));
    let folder = json!({ "program": repository() });
    assert!(adapter.request("launch", folder).unwrap_err().ends_with("it is not a file."));
    adapter.write("bad.csv", "x,y\n0,0\n");
    for (arguments, part) in [
        (json!({ "stimulus": "none.csv" }), "Cannot read"),
        (json!({ "stimulus": "bad.csv" }), "bad.csv has an error in line 1"),
        (json!({ "stimulus": "bad.csv", "seed": 1 }), "at most one"),
    ] {
        assert!(adapter.try_launch(arguments).unwrap_err().contains(part), "{part}");
    }
    adapter.launch(json!({ "noDebug": true }));
    assert!(adapter.request("goto", Value::Null).is_err());
    assert!(adapter.request("variables", json!({ "variablesReference": -1 })).is_err());
    assert_eq!(adapter.go("configurationDone"), Value::Null);
}

#[test]
fn the_constants_of_the_project_count() {
    let mut adapter = Adapter::new(SPI);
    adapter.write("gsac.toml", "[constants]\nDELAY = 5\n");
    adapter.launch(json!({}));
    assert_eq!(adapter.step("configurationDone"), "1 power_up: cycle 1 of 5");
}

#[test]
fn a_false_assertion_leads_to_the_cycle_that_breaks_it() {
    let mut adapter = Adapter::new(include_str!("../support/sources/late_read.gsa"));
    assert!(
        adapter
            .try_launch(json!({ "assertion": 8 }))
            .unwrap_err()
            .starts_with("No false assertion")
    );
    adapter.launch(json!({ "assertion": 9, "stopOnEntry": false }));
    assert_eq!(adapter.go("configurationDone")["reason"], "exception");
    assert_eq!(adapter.variables("Outputs")["read"], "1");
    assert_eq!(adapter.step("stepBack"), "1002 gap: cycle 1000 of 1000");
}

#[test]
fn an_idle_unit_stays_at_its_last_vertex() {
    let mut adapter = Adapter::started("// Once.\nmicroops y\nonly: y -> end\n");
    for _ in 0..3 {
        adapter.go("stepIn");
        assert_eq!(adapter.frames(), [("end".into(), "only: y -> end".into())]);
    }
}
