//! The calls of macros in the panel's chart.

use roxmltree::Document;
use serde_json::json;

use crate::client::Client;

const SOURCE: &str = "microops y, n[4]\nconditions x\nfirst: y\nbyte: call both(0x28)\n\
    try: call attempt(first)\nlast: y -> end\n\
    macro both(code) {\n high: call send(code >> 4)\n low: call send(code % 16)\n}\n\
    macro send(value) { put: n = value }\n\
    macro attempt(failed) {\n go: y\n _: if x then return else failed\n}\n";

fn chart(client: &mut Client, open: &[&str]) -> String {
    let view = client.request("gsac/view", client.about(json!({ "openCalls": open })));
    view["svg"].as_str().unwrap().into()
}

/// The lines inside the shapes, and the labels of arcs.
fn labels(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let in_shapes = document.descendants().filter(|it| {
        it.attribute("font-size") == Some("12") && !it.parent().unwrap().has_attribute("data-call")
    });
    let mut labels: Vec<String> = in_shapes.map(|it| it.text().unwrap().into()).collect();
    labels.retain(|label| !["Start", "End", "y"].contains(&label.as_str()));
    labels.sort();
    labels
}

#[test]
fn a_call_is_one_box_until_it_is_opened() {
    let mut client = Client::editing(SOURCE);
    let mut shown = |open: &[&str]| labels(&chart(&mut client, open));
    assert_eq!(shown(&[]), ["attempt(first)", "both(0x28)", "to first", "to last"]);
    assert_eq!(
        shown(&["byte", "try"]),
        ["attempt(first)", "both(0x28)", "send(code % 16)", "send(code >> 4)", "x"]
    );
    assert!(shown(&["byte", "byte.low"]).contains(&"n=8".into()));
    assert_eq!(shown(&["byte.low"]), shown(&[]));
}

#[test]
fn a_closed_call_stands_for_all_its_vertices() {
    let mut client = Client::editing(SOURCE);
    let vertices = |svg: String, names: &[&str]| -> Vec<String> {
        let document = Document::parse(&svg).unwrap();
        let named = document
            .descendants()
            .filter(|it| it.attribute("data-name").is_some_and(|name| names.contains(&name)));
        named
            .flat_map(|it| it.attribute("data-vertex").unwrap().split(' ').map(String::from))
            .collect()
    };
    let opened = chart(&mut client, &["byte", "byte.high", "byte.low"]);
    let inside = vertices(opened, &["byte.high.put", "byte.low.put"]);
    assert_eq!(inside.len(), 2);
    assert_eq!(vertices(chart(&mut client, &[]), &["byte"]), inside);
}
