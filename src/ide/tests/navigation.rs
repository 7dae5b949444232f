//! Tests of definitions, references, symbols, folds and selections.

use super::*;
use crate::diagnostic::LineIndex;
use crate::ide::navigation::{definition, occurrences};
use crate::ide::{arcs, folding, selection, symbols, tokens};

#[track_caller]
fn check_occurrences(marked: &str, expected: &str) {
    let (source, offset) = at_cursor(marked);
    let spans = occurrences(&source, offset).into_iter().map(|found| found.span);
    assert_eq!(bracketed(&source, spans), expected);
}

#[test]
fn name_spaces_stay_apart() {
    let text = "microops a\na: a -> a\nchain a = a\nclass a = a";
    let check = |place: &str, marked, expected| {
        check_occurrences(&text.replace(place, marked), expected);
    };
    check("a ->", "a$0 ->", "microops [a]\na: [a] -> a\nchain a = a\nclass a = a");
    check("-> a", "-> $0a", "microops a\n[a]: a -> [a]\nchain a = [a]\nclass a = a");
    check("chain a", "chain $0a", "microops a\na: a -> a\nchain [a] = a\nclass a = [a]");
}

#[test]
fn a_name_inside_a_range_is_found_there() {
    check_occurrences("microops y1..y3\na: y$02 -> end", "microops [y1..y3]\na: [y2] -> end");
}

#[test]
fn definitions() {
    for (marked, expected) in [
        ("a: nop -> $0b\nb: nop -> end", "a: nop -> b\n[b]: nop -> end"),
        ("microops f[1] {on = 1}\na: f = on$0 -> a", "microops f[1] {[on] = 1}\na: f = on -> a"),
        ("a: nop -> a\nclass k = $0α1", "[a]: nop -> a\nclass k = α1"),
        ("a: nop -> $0b", "a: nop -> b"),
    ] {
        let (source, offset) = at_cursor(marked);
        assert_eq!(bracketed(&source, definition(&source, offset)), expected);
    }
}

#[test]
fn arcs_see_through_added_vertices() {
    let text =
        "conditions x, z\na: nop\nc: branch {\nx -> c\n!x & z -> a\nelse -> end\n}\nb: nop -> c";
    let source = SourceFile::new(text, "test");
    let names = |found: Vec<arcs::Neighbour>| -> Vec<_> {
        found.into_iter().map(|it| (it.vertex.name, it.arcs[0].of(text))).collect()
    };
    let owned = |pairs: &[(&str, &'static str)]| -> Vec<_> {
        pairs.iter().map(|&(name, arc)| (name.to_owned(), arc)).collect()
    };
    assert_eq!(
        names(arcs::predecessors(&source, "c")),
        owned(&[("a", "a"), ("c", "c"), ("b", "c")])
    );
    assert_eq!(names(arcs::successors(&source, "c")), owned(&[("a", "a"), ("c", "c")]));
}

#[test]
fn the_outline_follows_the_text() {
    let text = "a: y1\n_: nop -> a\nchain c = a, a+1\nmicroops y1..y2, f[1] { on = 1 }";
    let outline = symbols::outline(&SourceFile::new(text, "test"));
    let names: Vec<_> = outline.iter().map(|entry| entry.name.as_str()).collect();
    assert_eq!(names, ["a", "c", "y1", "y2", "f"]);
    assert_eq!(outline[0].extent.of(text), "a: y1");
    assert!(outline[4].extent.covers(outline[4].children[0].span));
}

#[test]
fn a_search_puts_the_exact_name_first() {
    let source = SourceFile::new("Read_all: nop\nwrite: nop\nrd: nop -> end", "test");
    let names: Vec<_> = symbols::search(&source, "rd", 9).into_iter().map(|it| it.name).collect();
    assert_eq!(names, ["rd", "Read_all"]);
}

#[test]
fn folds() {
    let text = "// one\n// two\nconditions x\nconditions z\na: nop // own\nb: nop // own\n\
                c: branch {\n  x -> a\n  else -> d\n}\nd: nop -> end";
    let folds = folding::folds(&SourceFile::new(text, "test"), &LineIndex::new(text));
    let lines: Vec<_> =
        folds.iter().map(|it| (it.first_line, it.last_line, it.is_comment)).collect();
    assert_eq!(lines, [(0, 1, true), (2, 3, false), (4, 5, false), (6, 8, false)]);
}

#[test]
fn a_selection_grows_by_the_grammar() {
    let (source, offset) = at_cursor("a: nop\nc: branch { x & (u | $0v) -> a }");
    let spans = selection::enclosing(&source, offset);
    let texts: Vec<_> = spans.iter().map(|span| span.of(&source.analysis.text)).collect();
    let arm = "x & (u | v) -> a";
    let (body, statement) = (format!("{{ {arm} }}"), format!("c: branch {{ {arm} }}"));
    assert_eq!(
        texts,
        ["v", "u | v", "(u | v)", "x & (u | v)", arm, &body, &statement, &source.analysis.text]
    );
}

#[test]
fn every_defined_name_has_a_tag() {
    let text = "/// d\nmicroops y1..y2\nconditions start\nchain: if start then chain else gone";
    let highlights = tokens::highlights(&SourceFile::new(text, "test"), EVERYTHING);
    let shown: Vec<_> =
        highlights.iter().map(|it| format!("{}={:?}", it.span.of(text), it.tag)).collect();
    assert_eq!(
        shown.join(" "),
        "/// d=Documentation microops=Keyword y1=Microop ..=Operator y2=Microop conditions=Keyword \
         start=Condition chain=Vertex if=Keyword start=Condition then=Keyword chain=Vertex else=Keyword"
    );
}
