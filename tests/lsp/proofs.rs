//! Assertions in the editor.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::client::{Client, file_uri, list, modern, strings};
use crate::support::gsac_in;

const EXECUTE: &str = "workspace/executeCommand";
/// `read` comes 1001 cycles after `open`: in cycle 1003, if `go` is true at once.
const SOURCE: &str = include_str!("../support/sources/late_read.gsa");

fn read(answer: &Value) -> String {
    fs::read_to_string(answer["uri"].as_str().unwrap().strip_prefix("file://").unwrap()).unwrap()
}

#[test]
fn verdicts_come_after_the_other_findings() {
    let mut client = Client::editing(&SOURCE.replace("open, read", "open, read, spare"));
    assert_eq!(client.codes(), ["unused-signal"]);
    let found = client.diagnostics();
    assert_eq!(strings(&found, "/code"), ["unused-signal", "assertion-failed"]);
    assert!(client.text_in(&found[1]["range"]).ends_with("1001"));
    client.answer("workspace/inlayHint/refresh", Value::Null);
    let proven = |client: &mut Client| -> Vec<usize> {
        client.hints().into_iter().filter(|(_, label)| label == "proven").map(|it| it.0).collect()
    };
    assert_eq!(proven(&mut client), [client.text.rfind("\nassert").unwrap()]);
    assert!(client.refused(EXECUTE, client.command("emit", "verilog")).contains("1003"));

    client.replace("gap: nop for 1000", "gap: nop for");
    client.diagnostics();
    assert_eq!(proven(&mut client), [0; 0]);
    client.replace("nop for", "nop for 1001");
    assert_eq!([client.codes(), client.codes()], [["unused-signal"]; 2]);
    assert_eq!(proven(&mut client).len(), 2);
}

#[test]
fn a_failing_run_is_saved_and_drawn() {
    let (folder, mut client) = (TempDir::new().unwrap(), Client::with(modern()));
    fs::write(folder.path().join("unit.gsa"), SOURCE).unwrap();
    client.uri = file_uri(&folder.path().join("unit.gsa"));
    client.open(SOURCE);
    assert_eq!([client.codes().len(), client.codes().len()], [0, 1]);
    let found = client.actions(SOURCE.len() - 1, json!({ "triggerKind": 2 }));
    let [draw, save] = list(&json!(found)).to_vec().try_into().unwrap();

    let picture = read(&client.request(EXECUTE, draw["command"].clone()));
    for part in [
        r#"gsa-marked" data-cycle="1003""#,
        r#"gsa-trigger" data-cycle="2""#,
        "assert open then !read for 1001: fails in cycle 1,003",
    ] {
        assert!(picture.contains(part), "{part}\n{picture}");
    }
    client.request(EXECUTE, save["command"].clone());
    let run = gsac_in(folder.path(), &["sim", "unit.gsa", "--stimulus", "unit_failure.csv"]).ok();
    let last = run.split("\n\n").next().unwrap().lines().last().unwrap();
    assert!(last.trim().starts_with("1003") && last.ends_with("read"), "{run}");
}

#[test]
fn a_long_failing_run_is_cut_so_that_a_hover_shows_its_failure() {
    let steps: String = (0..40).map(|step| format!("v{step}: nop\n")).collect();
    let mut client = Client::editing(&format!("microops y\n{steps}last: y -> end\nassert !y\n"));
    client.diagnostics();
    let found = client.diagnostics();
    let lines: Vec<&str> = found[0]["message"].as_str().unwrap().lines().collect();
    assert!(lines.len() <= 8 && lines.last().unwrap().starts_with("41 "), "{lines:#?}");
}

#[test]
fn the_run_of_a_cover_is_saved_and_drawn_with_its_data() {
    let source = "autostart\noutputs n[4]\ninputs go\nstep: n := n + 1 until go\nrest: nop -> step\ncover n == 3\n";
    let (folder, mut client) = (TempDir::new().unwrap(), Client::with(modern()));
    fs::write(folder.path().join("unit.gsa"), source).unwrap();
    client.uri = file_uri(&folder.path().join("unit.gsa"));
    client.open(source);
    assert_eq!([client.codes().len(), client.codes().len()], [0, 0]);
    let [draw, save] =
        client.actions(source.len() - 1, json!({ "triggerKind": 2 })).try_into().unwrap();
    assert_eq!(draw["title"], "Show the covering run as a timing diagram");

    // `n` is 0 in the first cycle, and gains one in each while `go` is false.
    let picture = read(&client.request(EXECUTE, draw["command"].clone()));
    assert!(
        picture.contains("cover n == 3: covered in cycle 4") && !picture.contains(">?<"),
        "{picture}"
    );
    client.request(EXECUTE, save["command"].clone());
    let run = gsac_in(folder.path(), &["sim", "unit.gsa", "--stimulus", "unit_cover.csv"]).ok();
    assert!(run.lines().any(|line| line.split_whitespace().eq(["cycles", "4"])), "{run}");
}
