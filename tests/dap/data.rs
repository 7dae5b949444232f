//! Data, expressions and assertions in the debugger.

use serde_json::json;

use crate::adapter::Adapter;

const SQUARES: &str = "\
inputs offset[8], hold
outputs total[16]
registers i[4]
memory squares[10][8]
signed offset
fill: repeat 10 {
  store: squares[i] := i * i, i := i + 1
}
sum: total := squares[9] + offset until !hold
last: nop -> end
";

#[test]
fn variables_watches_and_breakpoints_read_data() {
    let mut adapter = Adapter::started(SQUARES);
    assert_eq!(adapter.console("offset = -3").unwrap(), "-3");
    adapter.break_at(&[("store:", "i * i > 20 & !hold")]);
    assert!(adapter.step("continue").starts_with("6 "));
    assert_eq!(adapter.variables("Data path"), json!({ "i": "5", "squares": "[10][8]" }));
    for (expression, value) in
        [("squares[i - 1]", "16"), ("i >= 5", "1"), ("offset * i", "-15"), ("{i, hold}", "10")]
    {
        assert_eq!(adapter.console(expression).as_deref(), Ok(value), "{expression}");
    }
    assert!(adapter.console("i = 1").unwrap_err().starts_with("Only inputs"));
    assert!(adapter.console("j + 1").unwrap_err().contains("`j`"));

    let memory =
        adapter.ask("variables", json!({ "variablesReference": 4 }))["variables"][1].take();
    assert_eq!(memory["indexedVariables"], 10);
    let page =
        json!({ "variablesReference": memory["variablesReference"], "start": 3, "count": 3 });
    let words = adapter.ask("variables", page)["variables"].take();
    assert_eq!([0, 1, 2].map(|at| words[at]["value"].clone()), ["9", "16", "0"]);

    adapter.go("stepBack");
    assert_eq!(adapter.console("squares[4]").unwrap(), "0");
    adapter.break_at(&[("last:", "")]);
    adapter.go("continue");
    assert_eq!(adapter.variables("Outputs"), json!({ "total": "78" }));
}

#[test]
fn a_run_stops_where_an_assertion_fails_or_an_assumption_is_broken() {
    let source = "microops go, done\nconditions x\na: go\nb: nop for 1_000_000_000\nc: done -> end\n\
        assert go then done within 500\nassume !x\n";
    let mut adapter = Adapter::started(source);
    let stopped = adapter.go("continue");
    assert_eq!(stopped["reason"], "exception");
    assert_eq!(stopped["text"], "The assertion in line 6, triggered in cycle 1, fails.");
    assert_eq!(adapter.console("cycle").unwrap(), "501");

    adapter.ask("gsac/goto", json!({ "cycle": 77 }));
    assert_eq!(adapter.console("timer").unwrap(), "75");
    adapter.console("x = 1").unwrap();
    assert_eq!(adapter.go("continue")["text"], "The algorithm has ended.");
    assert!(
        adapter.go("reverseContinue")["text"].as_str().unwrap().contains("assumption in line 7")
    );
    assert_eq!(adapter.console("cycle").unwrap(), "77");
}

#[test]
fn every_variable_can_be_evaluated_by_its_name() {
    let mut adapter = Adapter::started(crate::SPI);
    adapter.go("stepIn");
    for reference in 1..=3 {
        let listed = adapter.ask("variables", json!({ "variablesReference": reference }));
        for variable in listed["variables"].as_array().unwrap() {
            let found = adapter.console(variable["evaluateName"].as_str().unwrap());
            assert_eq!(found.unwrap(), variable["value"]);
        }
    }
}

#[test]
fn a_refused_breakpoint_keeps_its_line() {
    let mut adapter = Adapter::started("microops y\na: y -> end\n\n// nothing\n");
    for path in ["unit.gsa", "other.gsa"] {
        let request =
            json!({ "source": { "path": adapter.path(path) }, "breakpoints": [{ "line": 4 }] });
        let refused = adapter.ask("setBreakpoints", request)["breakpoints"][0].take();
        assert_eq!((&refused["verified"], &refused["line"]), (&json!(false), &json!(4)));
    }
}

#[test]
fn the_path_of_a_program_is_resolved() {
    for is_relative in [false, true] {
        let mut adapter = Adapter::new("microops y\na: y -> end\n");
        std::fs::create_dir(adapter.path("sub")).unwrap();
        let program =
            if is_relative { "../unit.gsa".into() } else { adapter.path("sub/../unit.gsa") };
        adapter.ask("launch", json!({ "program": program, "cwd": adapter.path("sub") }));
        let trace = adapter.ask("stackTrace", json!({ "threadId": 1 }));
        assert_eq!(trace["stackFrames"][0]["source"]["path"], json!(adapter.path("unit.gsa")));
    }
}
