//! Constants, groups, macros, parameters, routines and the labels in bodies.

use super::*;
use crate::diagnostic::{LineIndex, apply_edits};
use crate::ide::completion::completions;
use crate::ide::navigation::{definition, occurrences};
use crate::ide::rename::rename;
use crate::ide::{folding, selection, symbols, tokens};

const TEXT: &str = "\
reset rst
const N = 9
microops a, b, f[2] { on = 1 }
conditions x
active-low rst
registered b
group both { a, b }
top: repeat N {
  step: both for N + 1
  _: call pulse(2, a) -> step
}
step: call rest
last: call pulse(N, b) -> top
macro pulse(n, wire) {
  step: wire for n
  _: if x then step else return
}
routine rest { _: f = on }
macro spare(unused) { own: a for unused -> own }
";

/// The text with the cursor before the first `place`.
fn at(place: &str) -> (SourceFile, u32) {
    at_cursor(&TEXT.replacen(place, &format!("$0{place}"), 1))
}

/// The lines that hold the spans, with those marked.
fn lines_with(source: &SourceFile, spans: impl IntoIterator<Item = Span>) -> String {
    let marked = bracketed(source, spans);
    let changed = marked.lines().zip(TEXT.lines()).filter(|(new, old)| new != old);
    changed.map(|(new, _)| new.trim()).collect::<Vec<_>>().join("; ")
}

#[test]
fn each_use_is_found_once_however_often_its_body_is_copied() {
    for (place, expected) in [
        (
            "N = 9",
            "const [N] = 9; top: repeat [N] {; step: both for [N] + 1; last: call pulse([N], b) -> top",
        ),
        ("both for", "group [both] { a, b }; step: [both] for N + 1"),
        ("rest\n", "step: call [rest]; routine [rest] { _: f = on }"),
        ("wire)", "macro pulse(n, [wire]) {; step: [wire] for n"),
        ("step: both", "[step]: both for N + 1; _: call pulse(2, a) -> [step]"),
        ("step: wire", "[step]: wire for n; _: if x then [step] else return"),
        ("step: call", "[step]: call rest"),
        ("top:", "[top]: repeat N {; last: call pulse(N, b) -> [top]"),
        ("rst", "reset [rst]; active-low [rst]"),
        ("unused)", "macro spare([unused]) { own: a for [unused] -> own }"),
        ("own:", "macro spare(unused) { [own]: a for unused -> [own] }"),
    ] {
        let (source, offset) = at(place);
        assert_eq!(source.analysis.errors, []);
        let spans = occurrences(&source, offset).into_iter().map(|found| found.span);
        assert_eq!(lines_with(&source, spans), expected);
    }
}

#[test]
fn a_name_leads_to_its_definition() {
    for (place, expected) in [
        ("pulse(2", "macro [pulse](n, wire) {"),
        ("N + 1", "const [N] = 9"),
        ("wire for", "macro pulse(n, [wire]) {"),
        ("step else", "[step]: wire for n"),
        ("a) ->", "microops [a], b, f[2] { on = 1 }"),
    ] {
        let (source, offset) = at(place);
        assert_eq!(lines_with(&source, definition(&source, offset)), expected);
    }
}

#[test]
fn a_rename_keeps_to_its_body_and_hides_nothing() {
    let renamed = |place, name| {
        let (source, offset) = at(place);
        rename(&source, offset, name).map_or_else(|why| why, |it| apply_edits(TEXT, &it))
    };
    let in_macro = TEXT.replace("step: wire", "own: wire").replace("then step", "then own");
    assert_eq!(renamed("step: wire", "own"), in_macro);
    assert_eq!(renamed("N = 9", "COUNT"), TEXT.replace('N', "COUNT"));
    assert_eq!(renamed("pulse(2", "tick"), TEXT.replace("pulse", "tick"));
    assert_eq!(renamed("wire)", "unused"), TEXT.replace("wire", "unused"));
    assert_eq!(renamed("wire)", "n"), "There is already a parameter named `n`.");
    assert_eq!(renamed("pulse(2", "spare"), "There is already a macro named `spare`.");
    for (place, name) in [("wire)", "x"), ("step: wire", "return"), ("both {", "a")] {
        assert!(renamed(place, name).contains("would change"), "{place} to {name}");
    }
}

#[test]
fn completion_offers_what_is_in_reach() {
    let offered = |line: &str, typed: &str| {
        let (source, offset) = at_cursor(&TEXT.replacen(line, typed, 1));
        let items = completions(&source, offset).items;
        items.into_iter().map(|item| item.label).collect::<Vec<_>>().join(" ")
    };
    for (typed, expected) in [
        ("step: a, $0", "n wire a b f both"),
        ("step: a for $0", "n wire N x b clog2"),
        ("step: a for 2 * ($0", "n wire N x b clog2"),
        ("step: a until $0", "n wire x b"),
        ("step: a = $0", "n wire N x b"),
        ("step: f = o$0", "on"),
        ("inner: a -> $0", "n wire inner top step last end continue return"),
        ("step: call $0", "pulse spare rest"),
        ("step: repeat $0", "n wire N clog2"),
        ("step: priority {\n x / $0\n}", "n wire a b f both"),
        ("$0", "wait delay"),
    ] {
        assert_eq!(offered("step: wire for n", typed), expected, "{typed}");
    }
    for (typed, expected) in [
        ("v: a -> $0", "v top step last end"),
        ("v: call pulse(1, $0", "N x a b f both v top step last clog2"),
        ("assert $0", "x a b f"),
        ("assert x then a $0", "for until within"),
        ("whenever x -> $0", "top step last"),
        ("active-low $0", "x a b f rst"),
        ("held $0", "a b f"),
        ("clock clk $0", "falling"),
        ("const M = $0", "N clog2"),
    ] {
        assert_eq!(offered("top: repeat", &format!("{typed}\ntop: repeat")), expected, "{typed}");
    }
}

#[test]
fn the_outline_holds_labels_and_parameters_beneath_their_body() {
    fn shown(entries: &[symbols::NamedItem]) -> String {
        let one = |it: &symbols::NamedItem| match &it.children[..] {
            [] => it.name.clone(),
            children => format!("{}({})", it.name, shown(children)),
        };
        entries.iter().map(one).collect::<Vec<_>>().join(" ")
    }
    let outline = symbols::outline(&SourceFile::new(TEXT, "test"));
    assert_eq!(
        shown(&outline),
        "rst N a b f(on) x both top(step) step last pulse(n wire step) rest spare(unused own)"
    );
    assert_eq!(outline[11].extent.of(TEXT), "routine rest { _: f = on }");
}

#[test]
fn a_body_folds_up_to_its_brace() {
    let folds = folding::folds(&SourceFile::new(TEXT, "test"), &LineIndex::new(TEXT));
    let lines: Vec<_> = folds.iter().map(|fold| (fold.first_line, fold.last_line)).collect();
    assert!(lines.contains(&(7, 9)) && lines.contains(&(13, 15)), "{lines:?}");
}

#[test]
fn a_selection_grows_through_the_body() {
    let (source, offset) = at("N + 1");
    let spans = selection::enclosing(&source, offset);
    let texts: Vec<_> = spans.iter().map(|span| span.of(TEXT)).collect();
    let inside = "step: both for N + 1\n  _: call pulse(2, a) -> step";
    let whole = format!("top: repeat N {{\n  {inside}\n}}");
    assert_eq!(texts, ["N", "N + 1", "step: both for N + 1", inside, &whole, TEXT]);
}

#[test]
fn a_word_is_tagged_as_what_it_is_in_its_place() {
    let text = "const for = 2\nmicroops call\nmacro repeat(n) { return_: call for n * for -> return }\nreturn: call repeat(1) -> return";
    let highlights = tokens::highlights(&SourceFile::new(text, "test"), EVERYTHING);
    let words = highlights.iter().filter(|it| it.span.of(text).starts_with(char::is_alphabetic));
    let shown: Vec<_> = words.map(|it| format!("{}={:?}", it.span.of(text), it.tag)).collect();
    assert_eq!(
        shown.join(" "),
        "const=Keyword for=Constant microops=Keyword call=Microop macro=Keyword repeat=Callee \
         n=Parameter return_=Vertex call=Microop for=Keyword n=Parameter for=Constant return=Keyword \
         return=Vertex call=Keyword repeat=Callee return=Vertex"
    );
}
