//! The lens that runs the stimulus file beside a source.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::client::{Client, file_uri, list, modern, strings};

const SOURCE: &str =
    "microops y, z\nconditions x\na: y\nc: if x then b else d\nb: z -> end\nd: y -> end\n";

fn lenses(client: &mut Client) -> Vec<Value> {
    list(&client.ask("codeLens", json!({}))).to_vec()
}

fn published(client: &mut Client, uri: &str, count: usize) -> Vec<Value> {
    let is_it = |it: &Value| {
        it["params"]["uri"] == uri
            && it["params"]["diagnostics"].as_array().is_some_and(|all| all.len() == count)
    };
    client.backlog.retain(|it| it["params"]["uri"] != uri || is_it(it));
    list(&client.wait_for(is_it)["params"]["diagnostics"]).to_vec()
}

#[test]
fn a_difference_is_shown_at_its_row_and_its_vertex_until_it_is_mended() {
    let (folder, mut client) = (TempDir::new().unwrap(), Client::with(modern()));
    let sheet = folder.path().join("unit.csv");
    let (source_uri, sheet_uri) = (file_uri(&folder.path().join("unit.gsa")), file_uri(&sheet));
    client.uri = source_uri.clone();
    client.open(SOURCE);
    assert_eq!(lenses(&mut client).len(), 1);
    let test = json!({ "command": "gsac.server.test", "arguments": [source_uri] });
    assert!(client.refused("workspace/executeCommand", test).contains("no unit.csv"));

    fs::write(&sheet, "x,microops\n1,y\n-,y\n").unwrap();
    let run = lenses(&mut client)[1]["command"].take();
    assert_eq!(run["title"], "Run unit.csv");
    assert_eq!(client.request("workspace/executeCommand", run)["passed"], false);
    let (row, vertex) =
        (published(&mut client, &sheet_uri, 1), published(&mut client, &source_uri, 1));
    assert_eq!(row[0]["range"]["start"], json!({ "line": 2, "character": 2 }));
    assert_eq!(client.text_in(&vertex[0]["range"]), "b");
    assert_eq!(
        vertex[0]["relatedInformation"][0]["location"],
        json!({ "uri": sheet_uri, "range": row[0]["range"] })
    );

    client.replace("b: z", "b: y");
    client.replace("d: y", "d: z");
    published(&mut client, &sheet_uri, 0);
    let shown = lenses(&mut client);
    assert_eq!(
        strings(&shown, "/command/title")[1],
        "unit.csv: 2 cycles passed, 1 vertex not reached (hide)"
    );
    let view = client.request("gsac/view", client.about(json!({})));
    let is_reached = |name: &str| {
        let svg = view["svg"].as_str().unwrap();
        list(&view["trial"]["vertices"])
            .iter()
            .any(|id| svg.contains(&format!(r#"data-vertex="{id}" data-name="{name}""#)))
    };
    assert_eq!(["a", "c", "b", "d"].map(is_reached), [true, true, true, false]);

    fs::write(&sheet, "x,microops\n0,y\n-,y\n\n").unwrap();
    published(&mut client, &sheet_uri, 1);
    client.backlog.clear();
    client.request("workspace/executeCommand", shown[1]["command"].clone());
    published(&mut client, &sheet_uri, 0);
    assert_eq!(client.request("gsac/view", client.about(json!({})))["trial"], Value::Null);
}

#[test]
fn a_rename_edits_the_stimulus_file_as_the_client_has_it() {
    let (folder, mut client) = (TempDir::new().unwrap(), Client::with(modern()));
    let sheet = folder.path().join("unit.csv");
    fs::write(&sheet, "x,z\n1,0\n").unwrap();
    client.uri = file_uri(&folder.path().join("unit.gsa"));
    client.open(SOURCE);
    let edited_at = |client: &mut Client| {
        let edit = client.ask_at("rename", "z\n", json!({ "newName": "done" }));
        let there = &edit["documentChanges"][1];
        assert_eq!(there["textDocument"]["uri"], file_uri(&sheet));
        assert_eq!(strings(list(&there["edits"]), "/newText"), ["done"]);
        there["edits"][0]["range"]["start"].clone()
    };
    assert_eq!(edited_at(&mut client), json!({ "line": 0, "character": 2 }));

    let unsaved = "# unsaved\nx,y,z\n1,1,0\n";
    let item =
        json!({ "uri": file_uri(&sheet), "languageId": "csv", "version": 1, "text": unsaved });
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    assert_eq!(edited_at(&mut client), json!({ "line": 1, "character": 4 }));
    client.notify("textDocument/didClose", json!({ "textDocument": item }));
    assert_eq!(edited_at(&mut client), json!({ "line": 0, "character": 2 }));
    assert!(client.backlog.iter().all(|it| it["params"]["uri"] != file_uri(&sheet)));
}
