use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::client::{Client, list, modern};
use crate::support::model::Model;
use crate::support::{STRUCTURES, example, gsac};

fn string(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// The hints that `synth --emit json` calls for on one vertex, without the dots in addresses.
fn expected(unit: &Value, vertex: &str) -> Vec<String> {
    let cells = list(&unit["memory"]);
    let Some(index) = cells.iter().position(|cell| cell["vertex"] == vertex) else {
        return Vec::new();
    };
    let coded = |noun: &str, name: &Value, code: &Value| {
        format!("{noun} {} @{}", string(name), string(code)).trim_end_matches(" @").to_owned()
    };
    // As docs/structures.md describes them.
    let is_one_of = |names: &[&str]| names.contains(&string(&unit["structure"]));
    let code_if = |is_used: bool, code: &Value| if is_used { code.clone() } else { json!("") };
    let has_chain_codes = !is_one_of(&["moore", "counter"]);
    let has_classes = has_chain_codes && !is_one_of(&["code-sharing"]);
    let has_class_codes = is_one_of(&["code-transformer", "modified-chains"]);
    let mut hints = vec![format!("{:0>1}", string(&cells[index]["address"]))];
    hints
        .extend(["y0", "yE"].into_iter().filter(|bit| cells[index][bit] == true).map(String::from));
    for (number, chain) in (1..).zip(list(&unit["chains"])) {
        if chain["vertices"][0] == vertex && !is_one_of(&["moore"]) {
            hints.push(coded("chain", &chain["name"], &code_if(has_chain_codes, &chain["code"])));
        }
        if list(&chain["vertices"]).last().unwrap() == vertex
            && !chain["class"].is_null()
            && has_classes
        {
            hints.push(coded(
                "class",
                &chain["class"],
                &code_if(has_class_codes, &chain["class_code"]),
            ));
            if unit["structure"] == "modified-chains" {
                hints.push(format!("MC{number} {}", string(&cells[index + 1]["address"])));
            }
            let class_vertex = format!("<{}>", string(&chain["class"]));
            let row = list(&unit["transitions"]).iter().find(|row| row["to"] == class_vertex);
            hints.extend(row.map(|row| format!("{class_vertex} {}", string(&row["address"]))));
        }
    }
    hints
}

#[test]
fn hints_are_what_synth_writes() {
    let mut client = Client::with(modern());
    for seed in 0..128 {
        let model = Model::random(seed);
        let structure = STRUCTURES.get((seed / 8 + seed) as usize % 8).unwrap_or(&"auto");
        let text = format!(
            "structure {structure}
{}",
            model.source()
        );
        let unit: Value =
            serde_json::from_str(&gsac(&["synth", "-", "--emit", "json"], &text).ok()).unwrap();
        client.open(&text);
        let mut shown = BTreeSet::new();
        let (mut vertex, mut labels) = (String::new(), Vec::new());
        let mut finish = |vertex: &str, labels: &mut Vec<String>| {
            assert_eq!(std::mem::take(labels), expected(&unit, vertex), "{vertex} in\n{text}");
            shown.insert(vertex.to_owned());
        };
        for (offset, label) in client.hints() {
            let label = label.replace('·', "").split(" (").next().unwrap().to_owned();
            let before = &text[..offset];
            let added = label
                .split_once("> ")
                .filter(|_| label.starts_with('<') && !label.starts_with("<B"));
            if before.ends_with(':') {
                finish(&vertex, &mut labels);
                vertex = model.vertices[before.matches(':').count() - 1].name.clone();
                labels.push(label);
            } else if let Some((name, address)) = added {
                finish(&vertex, &mut labels);
                vertex = format!("{name}>");
                labels.push(address.into());
            } else if label.starts_with(['0', '1']) {
                let written = before.rsplit(' ').next().unwrap();
                let target = match expected(&unit, written).is_empty() {
                    true if written == "end" => "<end>".into(),
                    true => format!("<wait {written}>"),
                    false => written.into(),
                };
                assert_eq!(label, expected(&unit, &target)[0], "{target} in\n{text}");
            } else if !label.starts_with("drops ") {
                labels.push(label);
            }
        }
        finish(&vertex, &mut labels);
        shown.remove("");
        assert_eq!(shown, model.states().into_iter().map(|state| model.name_of(state)).collect());
    }
}

#[test]
fn healthy_lines_keep_their_hints_while_one_is_typed() {
    let mut client = Client::editing(&example("counters"));
    client.diagnostics();
    let (before, at) = (client.hints(), client.text.find("a5:").unwrap());
    client.change(&[(at..at, "\n")]);
    client.diagnostics();
    for (typed, key) in "new: y1, y".char_indices() {
        client.change(&[(at + typed..at + typed, &key.to_string())]);
        assert_eq!(client.diagnostics()[0]["severity"], 1);
        let shift = |(offset, label): &(usize, String)| {
            (offset + if *offset > at { typed + 2 } else { 0 }, label.clone())
        };
        assert_eq!(client.hints(), before.iter().map(shift).collect::<Vec<_>>(), "{}", client.text);
    }
}

fn labels(client: &mut Client) -> String {
    client.hints().into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(", ")
}

const RING: &str = "structure optimal-encoding\na: nop\nb: nop -> a\n";

#[test]
fn each_kind_can_be_switched_off() {
    let mut client = Client::editing(RING);
    assert_eq!(labels(&mut client), "0, y0, chain α1, 1, 0, class B1");
    for (kind, rest) in [
        ("addresses", "y0, chain α1, 0, class B1"),
        ("signals", "0, chain α1, 1, 0, class B1"),
        ("chains", "0, y0, 1, 0, class B1"),
        ("classes", "0, y0, chain α1, 1, 0"),
        ("targets", "0, y0, chain α1, 1, class B1"),
    ] {
        let settings = json!({ "gsac": { "inlayHints": { kind: false } } });
        client.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
        client.answer("workspace/inlayHint/refresh", Value::Null);
        assert_eq!(labels(&mut client), rest);
    }
}

#[test]
fn settings_come_at_the_start_or_are_asked_for() {
    let mut capabilities = modern();
    capabilities["workspace"]["configuration"] = json!(true);
    let options = json!({ "gsac": { "inlayHints": { "addresses": false, "chains": "nonsense" } } });
    let mut client = Client::initialized(
        json!({ "capabilities": capabilities, "initializationOptions": options }),
    );
    assert_eq!(
        client.answer("workspace/configuration", json!([null]))["items"][0]["section"],
        "gsac"
    );
    client.open(RING);
    assert_eq!(labels(&mut client), "y0, chain α1, 0, class B1");
    assert_eq!(list(&client.ask("codeLens", json!({}))).len(), 1);

    client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    client.answer("workspace/configuration", json!([{ "codeLens": { "enable": false } }]));
    client.answer("workspace/codeLens/refresh", Value::Null);
    assert_eq!(client.ask("codeLens", json!({})), json!([]));
    assert_eq!(labels(&mut client), "y0, chain α1, 0, class B1");
}

const CONTROLLER: &str = include_str!("../support/sources/spi.gsa");

#[test]
fn counts_have_their_values_and_copies_their_addresses() {
    let text = format!("structure moore\nconst TWICE = 2 * 21\n{CONTROLLER}")
        .replace("first:  call finish", "again: call pulse(TWICE)\nfirst: call finish");
    let unit: Value =
        serde_json::from_str(&gsac(&["synth", "-", "--emit", "json"], &text).ok()).unwrap();
    let address = |name: &str| {
        string(
            &list(&unit["memory"]).iter().find(|cell| cell["vertex"] == name).unwrap()["address"],
        )
    };
    let hints = Client::editing(&text).hints();
    let after = |needle: &str| {
        let end = text.find(needle).unwrap() + needle.len();
        hints.iter().find(|(offset, _)| *offset == end).map_or("", |(_, label)| label)
    };
    assert_eq!(after("2 * 21"), "= 42");
    assert_eq!(after("DELAY = 2_000_000_000"), "");
    assert_eq!(after("for DELAY"), "= 2000000000");
    assert_eq!(after("for half"), "= 3, 42");
    assert_eq!(after("low:"), format!("{}, {}", address("bits.tick.low"), address("again.low")));
    assert_eq!(after("again:"), address("again.low"));
    assert_eq!(after("second:"), address("finish.flag"));
    assert_eq!(after("abort -> idle"), address("idle"));
}

#[test]
fn every_word_of_a_controller_has_a_hover() {
    let ports = "clock c falling\nreset r async\nenable e\nautostart\nactive-low r, select\n\
                 default load = 1\nheld done\nregistered done\ngroup both { select, clock }\n";
    let text = format!("{CONTROLLER}{ports}assert load then done within 2\n");
    let mut client = Client::editing(&text);
    let mut hover = |offset: usize| {
        let answer = client.ask("hover", json!({ "position": client.position(offset) }));
        answer["contents"]["value"]
            .as_str()
            .unwrap_or_else(|| panic!("{}", &text[offset..]))
            .to_owned()
    };
    let starts_word = |&at: &usize| {
        text[at..].starts_with(char::is_alphabetic)
            && !text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_')
    };
    (0..text.len()).filter(starts_word).for_each(|at| drop(hover(at)));
    for (needle, fact) in [
        ("DELAY", "`0x77359400`, 31 bits"),
        ("load, done", "Default: `1`"),
        ("done\n", "Held: keeps the last value set; `0` after reset\n- Registered"),
        ("select,", "Active low"),
        ("r async", "acts at once; active low"),
        ("bits:", "Passes: 8, counted by the 3-bit"),
        ("finish {", "Called by: `first`, `second`"),
        ("choose:", " / load -> bits.tick.low"),
    ] {
        let shown = hover(text.find(needle).unwrap());
        assert!(shown.contains(fact), "{shown}");
    }
}
