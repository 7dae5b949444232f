//! The entries that stand for many actions, and the actions about a diagnostic's code.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, asking, list, strings};
use crate::support::{example, gsac};

const EXECUTE: &str = "workspace/executeCommand";

fn editing(text: &str) -> Client {
    let mut client = Client::with(asking());
    client.open(text);
    client
}

/// Runs the action, and picks the answer that starts with `wanted`. Gives all answers.
fn choose(client: &mut Client, action: &str, wanted: &str) -> (i64, Vec<String>) {
    let command = client.action("algorithm", action)["command"].take();
    let id = client.start(EXECUTE, command);
    let asked = client.wait_for(|it| it["method"] == "window/showMessageRequest");
    let titles = strings(list(&asked["params"]["actions"]), "/title");
    let picked = titles.iter().find(|it| it.starts_with(wanted)).map(|it| json!({ "title": it }));
    client.send(json!({ "id": asked["id"], "result": picked }));
    (id, titles.into_iter().map(String::from).collect())
}

#[test]
fn a_client_that_can_ask_gets_a_short_list() {
    let mut client = editing("microops y, spare\na: y -> end\n");
    let actions = client.actions(client.text.find("spare").unwrap(), json!({}));
    let titles = strings(&actions, "/title");
    assert!(titles[0].starts_with("Remove"), "{titles:?}");
    let mut rest = titles[1..].to_vec();
    rest.retain(|title| !title.starts_with("Apply all"));
    assert_eq!(
        rest,
        [
            "Allow `unused-signal` here",
            "Explain `unused-signal`",
            "Declare the computed chains, classes and codes",
            "Optimize…",
            "Switch structure…",
            "Emit report",
            "Emit Verilog",
            "Emit…",
            "Emit for a device…",
        ]
    );
    let kinds = client.request("gsac/outputKinds", Value::Null);
    assert!(client.actions(0, json!({ "only": ["source.emit"] })).len() >= list(&kinds).len());
}

#[test]
fn the_choice_is_carried_out() {
    let mut client = editing(&example("modified_chains"));
    let (id, _) = choose(&mut client, "Emit…", "Emit HTML");
    let uri = client.response(id)["result"]["uri"].take();
    assert!(uri.as_str().unwrap().ends_with(".html"));
    let shown = client.answer("window/showDocument", json!({ "success": true }));
    assert_eq!((&shown["uri"], &shown["external"]), (&uri, &json!(true)));

    let (id, _) = choose(&mut client, "Emit…", "nothing of these");
    assert_eq!(client.response(id)["result"], Value::Null);

    choose(&mut client, "Switch structure…", "Switch to moore");
    let asked = client.answer("workspace/applyEdit", json!({ "applied": true }));
    client.apply(&asked["edit"]);
    assert!(client.text.contains("\nstructure moore\n"));
}

#[test]
fn optimizing_afresh_and_with_stalls_is_what_the_flags_do() {
    let text = example("modified_chains").replace("structure modified-chains", "chain p = b1");
    let mut client = editing(&text);
    let all = client.actions(0, json!({ "only": ["refactor.rewrite.optimize"] }));
    let title = "Optimize afresh for FPGA, allowing stalls";
    let mut command = all.iter().find(|it| it["title"] == title).unwrap()["command"].clone();
    command["arguments"][2] = json!(2000);
    client.start(EXECUTE, command);
    client.answer("window/workDoneProgress/create", Value::Null);
    let asked = client.answer("workspace/applyEdit", json!({ "applied": true }));
    client.apply(&asked["edit"]);
    let flags = ["--effort", "2000", "--fresh", "--allow-stalls", "--target", "fpga"];
    assert_eq!(client.text, gsac(&[&["optimize", "-"], &flags[..]].concat(), text).ok());

    let (_, offered) = choose(&mut client, "Optimize…", "Remove the recorded");
    assert!(offered.contains(&"Optimize afresh for CPLD".into()), "{offered:?}");
    let asked = client.answer("workspace/applyEdit", json!({ "applied": true }));
    client.apply(&asked["edit"]);
    assert!(!client.text.contains("\nchain ") && !client.text.contains("\nclass "));
}

#[test]
fn the_lens_gives_the_figures_that_a_search_starts_from() {
    let mut client = editing(&example("booth"));
    let lens = client.ask("codeLens", json!({}))[0]["command"]["title"].take();
    let figures: Vec<&str> = lens.as_str().unwrap().split(" · ").collect();
    let run = gsac(&["optimize", "-", "--effort", "1", "--target", "cpld"], example("booth"));
    assert!(run.stderr.contains(&format!(" {} (", figures[1])), "{lens}: {}", run.stderr);
    assert!(!figures.iter().any(|figure| figure.contains("LUT")), "{lens}");
}

#[test]
fn allowing_silences_each_warning_and_nothing_else() {
    let text = "microops y, spare\r\nconditions x, idle\r\n/// First.\r\na: y\r\n\
                c: branch {\r\n  x -> a\r\n  x & !x -> end\r\n  else -> end\r\n}\r\n\
                lost: nop -> lost\r\n";
    let mut client = editing(text);
    let mut found = client.diagnostics();
    assert!(found.len() >= 4, "{found:?}");
    while let Some(first) = found.first().cloned() {
        let actions = client.actions(client.offset(&first["range"]["start"]), json!({}));
        let title = format!("Allow `{}` here", first["code"].as_str().unwrap());
        client.apply(&actions.iter().find(|it| it["title"] == title).unwrap()["edit"]);
        let before = std::mem::replace(&mut found, client.diagnostics());
        assert_eq!(strings(&found, "/message"), strings(&before[1..], "/message"));
    }
    assert!(client.text.contains("{\r\n  x -> a\r\n  // gsac: allow(dead-arm)\r\n  x & !x"));
    assert_eq!(gsac(&["check", "-", "--deny-warnings"], &client.text).code, Some(0));
}

#[test]
fn an_error_is_explained_and_cannot_be_allowed() {
    let mut client = editing("a: nop -> nowhere\n");
    let actions = client.actions(client.text.find("nowhere").unwrap(), json!({}));
    assert!(strings(&actions, "/title").iter().all(|title| !title.starts_with("Allow")));
    let command = client.action("nowhere", "Explain `undefined-name`")["command"].take();
    let uri = client.request(EXECUTE, command)["uri"].take();
    let page = fs::read_to_string(uri.as_str().unwrap().strip_prefix("file://").unwrap()).unwrap();
    assert!(page.ends_with(
        include_str!("../../src/diagnostic/explain/undefined-name.md").split_once('\n').unwrap().1
    ));
    assert_eq!(
        client.request("gsac/explain", json!({ "code": "undefined-name" }))["markdown"],
        page
    );
}

#[test]
fn a_device_gets_what_synth_writes_for_it() {
    let mut client = editing(&example("modified_chains"));
    let (_, offered) = choose(&mut client, "Emit for a device…", "nothing of these");
    assert!(offered.contains(&"Emit Verilog for Xilinx 7 series".into()), "{offered:?}");
    let all = client.actions(0, json!({ "only": ["source.emit"] }));
    let action = all.iter().find(|it| it["title"] == "Emit VHDL for iCE40, in block RAM").unwrap();
    let mut command = action["command"].clone();
    (command["arguments"][2]["effort"], command["workDoneToken"]) = (json!(500), json!(1));
    let answer = client.request(EXECUTE, command);
    let written = fs::read_to_string(&answer["uri"].as_str().unwrap()["file://".len()..]).unwrap();
    let flags = "synth - --emit vhdl --target ice40 --rom block --effort 500";
    let run = gsac(&flags.split(' ').collect::<Vec<_>>(), &client.text);
    assert!(run.stderr.contains(answer["summary"].as_str().unwrap()), "{}", run.stderr);
    assert_eq!(written, run.stdout);

    let action = all.iter().find(|it| it["title"] == "Emit JEDEC fuse map for GAL22V10").unwrap();
    let mut command = action["command"].clone();
    command["workDoneToken"] = json!(2);
    let answer = client.request(EXECUTE, command);
    let written = fs::read_to_string(&answer["uri"].as_str().unwrap()["file://".len()..]).unwrap();
    let run = gsac(&["synth", "-", "--emit", "jed", "--target", "gal22v10"], &client.text);
    assert_eq!(written, run.ok());
}
