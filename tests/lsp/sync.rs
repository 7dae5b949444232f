//! The server's copy of a text stays the client's, whatever the encoding and the pace.

use fastrand::Rng;
use serde_json::json;

use crate::client::{Client, list, modern};

fn speaking(encodings: &[&str]) -> Client {
    let mut capabilities = modern();
    capabilities["general"] = json!({ "positionEncodings": encodings });
    Client::with(capabilities)
}

#[test]
fn the_clients_favourite_encoding_is_taken() {
    assert_eq!(Client::with(json!({})).offered["positionEncoding"], "utf-16");
    assert_eq!(speaking(&["utf-7", "utf-8", "utf-16"]).offered["positionEncoding"], "utf-8");
}

#[test]
fn columns_count_the_agreed_units() {
    for (encoding, column) in [("utf-8", 15), ("utf-16", 12), ("utf-32", 11)] {
        let mut client = speaking(&[encoding]);
        client.open("// \u{2028}\x0c\r\n\rж𐐀: nop -> нет");
        let range = &client.diagnostics()[0]["range"];
        assert_eq!(range["start"], json!({ "line": 2, "character": column }));
        assert_eq!(client.text_in(range), "нет");
    }
}

/// The server lists the place of every use, and any lost or misplaced edit moves some of them.
fn assert_same_text(client: &mut Client) {
    let found =
        client.ask_at("references", "ж𐐀", json!({ "context": { "includeDeclaration": true } }));
    let starts: Vec<_> =
        list(&found).iter().map(|it| client.offset(&it["range"]["start"])).collect();
    let expected: Vec<_> = client.text.match_indices("ж𐐀").map(|(at, _)| at).collect();
    assert_eq!(starts, expected, "{:?}", client.text);
}

#[test]
fn bursts_of_incremental_edits_all_arrive_in_order() {
    const HEAD: &str = "ж𐐀: nop -> end\n";
    for encoding in ["utf-8", "utf-16", "utf-32"] {
        let (mut client, mut random) = (speaking(&[encoding]), Rng::with_seed(7));
        client.open(HEAD);
        // Whole statements come and go, in runs of any length, at the starts of lines.
        let mut lines: Vec<String> = Vec::new();
        for burst in 0..2_000 {
            let mut changes = Vec::new();
            for _ in 0..random.usize(1..4) {
                let first = random.usize(..=lines.len());
                let last =
                    lines.len().min(first + random.usize(..if lines.len() > 20 { 4 } else { 2 }));
                let offset = |line: usize| HEAD.len() + lines[..line].concat().len();
                let bytes = offset(first)..offset(last);
                let label = ["_", "é", "𐐁𐐁"][random.usize(..3)];
                let line_end = ["\n", "\r\n", "\r"][random.usize(..3)];
                let line = format!("{}{label}: nop -> ж𐐀{line_end}", " ".repeat(random.usize(..3)));
                lines.splice(first..last, [line.clone()]);
                changes.push((bytes, line));
            }
            let changes: Vec<_> =
                changes.iter().map(|(at, text)| (at.clone(), text.as_str())).collect();
            client.change(&changes);
            if burst % 100 == 99 {
                assert_same_text(&mut client);
            }
        }
        assert!(!client.diagnostics().is_empty());
        let published = client.backlog.iter().filter_map(|it| it["params"]["version"].as_i64());
        assert!(published.is_sorted_by(|earlier, later| earlier < later));
    }
}

#[test]
fn edits_inside_a_line_count_the_agreed_units() {
    for encoding in ["utf-8", "utf-16", "utf-32"] {
        let mut client = speaking(&[encoding]);
        client.open("ж𐐀: nop -> end\n𐐁é: nop -> 𐐁x𐐀");
        client.replace("𐐁x", "ж");
        client.replace("é", "𐐂𐐂");
        assert_same_text(&mut client);
        assert_eq!(client.codes(), ["unreachable-vertex"]);
    }
}

#[test]
fn a_position_past_the_end_means_the_end() {
    let mut client = Client::editing("a: nop\r\nb: nop");
    let at = |line: u32, character: u32| json!({ "line": line, "character": character });
    let insert =
        |at: serde_json::Value, text| json!({ "range": { "start": at, "end": at }, "text": text });
    let changes = [
        json!({ "text": "c: nop\r\nd: nop" }),
        insert(at(0, 99), " -> d"),
        insert(at(9, 9), " -> c"),
    ];
    let document = json!({ "uri": client.uri, "version": 2 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": changes }),
    );
    (client.text, client.version) = ("c: nop -> d\r\nd: nop -> c".into(), 2);
    assert_eq!(client.codes(), [""; 0]);
    let symbols = client.ask("documentSymbol", json!({}));
    assert_eq!(client.text_in(&symbols[1]["range"]), "d: nop -> c");
}

#[test]
fn a_request_is_answered_from_the_text_that_it_was_made_on() {
    let mut client = Client::editing("v0: nop -> end");
    let mut asked = Vec::new();
    for number in 0..200 {
        asked.push(client.start("textDocument/documentSymbol", client.about(json!({}))));
        client.replace(&format!("v{number}"), &format!("v{}", number + 1));
    }
    for (number, id) in asked.into_iter().enumerate() {
        assert_eq!(client.response(id)["result"][0]["name"], format!("v{number}"));
    }
}

/// Which requests are dropped is for the server's threads to decide, so each may be either
/// answered from its own version or dropped. Bursts follow until one has left the server behind.
#[test]
fn stale_work_on_a_large_text_is_dropped() {
    const CONTENT_MODIFIED: i32 = -32801;
    const BURST: usize = 100;
    let vertices: String = (0..10_000).map(|number| format!("v{number}: nop\n")).collect();
    let mut client = Client::editing(&format!("first0: nop\n{vertices}last: nop -> end\n"));
    let hover = client.about(json!({ "position": client.position(0) }));
    let (mut dropped_a_request, mut skipped_most_versions) = (false, false);
    for burst in 0..20 {
        let numbers = burst * BURST + 1..=(burst + 1) * BURST;
        let asked: Vec<_> = client.at_once(|client| {
            let edit_and_ask = |number| {
                client.replace(&format!("first{}", number - 1), &format!("first{number}"));
                (number, client.start("textDocument/hover", hover.clone()))
            };
            numbers.clone().map(edit_and_ask).collect()
        });
        for (number, id) in asked {
            let answer = client.response(id);
            if answer["error"]["code"] == CONTENT_MODIFIED && number != *numbers.end() {
                dropped_a_request = true;
            } else {
                let name = format!("`first{number}`");
                assert!(answer["result"].to_string().contains(&name), "{name}: {answer}");
            }
        }
        assert_eq!(client.codes(), [""; 0]);
        skipped_most_versions |= client.backlog.drain(..).count() < BURST / 2;
        if dropped_a_request && skipped_most_versions {
            break;
        }
    }
    assert!(dropped_a_request && skipped_most_versions);
}
