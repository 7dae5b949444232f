//! Tests of renaming.

use super::*;
use crate::diagnostic::apply_edits;
use crate::ide::rename::{prepare, rename};
use crate::ide::stimulus::follow_rename;

fn renamed(marked: &str, name: &str) -> String {
    let (source, offset) = at_cursor(marked);
    rename(&source, offset, name)
        .map_or_else(|why| why, |it| apply_edits(&source.analysis.text, &it))
}

#[test]
fn a_vertex_also_inside_the_names_of_others() {
    assert_eq!(
        renamed(
            "conditions x\nstart -> a\na: nop\n$0c: if x then a else c\n_: nop -> c // c\n\
             chain p = c+1\nchain q = <wait c>",
            "опрос"
        ),
        "conditions x\nstart -> a\na: nop\nопрос: if x then a else опрос\n_: nop -> опрос // c\n\
         chain p = опрос+1\nchain q = <wait опрос>"
    );
}

#[test]
fn a_range_is_split_around_the_name() {
    for (range, used, expected) in [
        ("y1..y8", "y4", "y1..y3, n, y5..y8"),
        ("y1..y4", "y1", "n, y2..y4"),
        ("y1..y3", "y3", "y1, y2, n"),
        ("y7..y1", "y4", "y7..y5, n, y3..y1"),
        ("y07..y13", "y10", "y07..y09, n, y11..y13"),
        ("y1..y1", "y1", "n"),
    ] {
        let text = format!("microops {range}\na: $0{used} -> end");
        assert_eq!(renamed(&text, "n"), format!("microops {expected}\na: n -> end"));
    }
}

#[test]
fn each_part_of_a_range_keeps_its_width_and_value() {
    assert_eq!(
        renamed("microops f1..f3[2] { on = 1 }\na: f1..f$03 = on -> end", "g"),
        "microops f1[2] { on = 1 }, f2[2] { on = 1 }, g[2] { on = 1 }\n\
         a: f1 = on, f2 = on, g = on -> end"
    );
}

#[test]
fn prepare_takes_the_end_of_a_range_under_the_cursor() {
    let (source, offset) = at_cursor("microops y1..y$06\na: nop -> end");
    assert_eq!(bracketed(&source, prepare(&source, offset)), "microops y1..[y6]\na: nop -> end");
    let (source, offset) = at_cursor("a: nop -> e$0nd");
    assert_eq!(prepare(&source, offset), None);
}

#[test]
fn values_of_different_fields_are_different() {
    assert_eq!(
        renamed("microops f[1] { v = 1 }, g[1] { v = 1 }\na: f = $0v, g = v -> end", "w"),
        "microops f[1] { w = 1 }, g[1] { v = 1 }\na: f = w, g = v -> end"
    );
}

#[test]
fn illegal_names_are_refused() {
    let text = "$0a: nop -> end";
    for name in ["", "_", "1a", "a b", "a-b", "a:", "a//", "😀", "a\nb"] {
        assert!(renamed(text, name).contains("is not a name"), "{name:?}");
    }
    assert_eq!(renamed(text, "End"), "`End` is a reserved word.");
    assert_eq!(renamed(text, &"n".repeat(256)), "A name has at most 255 bytes.");
    assert_eq!(renamed(text, "start"), "start: nop -> end");
}

#[test]
fn clashes_are_refused_within_a_name_space_only() {
    let text = "microops y\nconditions x1..x3\na: y\né: nop -> end\nb: nop -> end\nchain c = a, é";
    let at = |place: &str| text.replacen(place, &format!("$0{place}"), 1);
    assert_eq!(renamed(&at("y"), "x2"), "There is already a condition named `x2`.");
    assert_eq!(renamed(&at("a:"), "e\u{301}"), "There is already a vertex named `é`.");
    assert_eq!(renamed(&at("c ="), "α2"), "There is already a chain named `α2`.");
    assert!(renamed(&at("a:"), "y").contains("y: y\n"));
}

#[test]
fn a_rename_that_shifts_a_default_name_is_refused() {
    let text = "a: nop -> a\nb: nop -> b\nchain $0α2 = a\nclass k = α3";
    assert_eq!(renamed(text, "c"), "Renaming `α2` to `c` would change what the file means.");
}

#[test]
fn a_use_that_does_not_parse_is_not_left_behind() {
    assert!(renamed("microops $0y\na: y,, -> end", "z").contains("syntax error"));
    assert_eq!(renamed("microops $0y\na: y\nb: ,", "z"), "microops z\na: z\nb: ,");
}

#[test]
fn the_stimulus_file_follows() {
    let text = "microops rd, alu[2] { add = 1, rd = 2 }\nconditions x, op[2] { add = 3 }\n\
                a: rd, alu = add\n_: alu = rd\nc: if x & op == add then a else c";
    let stimulus = "# rd\nX;op;vertex;\"alu\";microops;comment\n\
                    0;add; a ;add;\"rd; alu = add\";a rd add\n0;-;a+1;rd;alu=rd\n1;add;<wait c>;0;nop\n";
    for (place, changes) in [
        ("x,", &[("X;", "new;")][..]),
        ("rd,", &[("\"rd;", "\"new;")]),
        ("alu[", &[("\"alu\"", "\"new\""), ("alu = add", "new = add"), ("alu=rd", "new=rd")]),
        ("add = 1", &[(" ;add;", " ;new;"), ("= add", "= new")]),
        ("rd = 2", &[("+1;rd;alu=rd", "+1;new;alu=new")]),
        ("a: ", &[("; a ;", "; new ;"), ("a+1", "new+1")]),
        ("c: ", &[("<wait c>", "<wait new>")]),
    ] {
        let (source, offset) = at_cursor(&text.replacen(place, &format!("$0{place}"), 1));
        let edits = follow_rename(&source, &rename(&source, offset, "new").unwrap(), stimulus);
        let expected =
            changes.iter().fold(stimulus.to_owned(), |it, (old, new)| it.replace(old, new));
        assert_eq!(apply_edits(stimulus, &edits), expected, "{place}");
    }
}
