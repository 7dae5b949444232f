//! Tests of inlay hints.

use super::*;
use crate::ide::hints::{Hint, hints};

fn shown(source: &SourceFile, hints: Vec<Hint>) -> String {
    let mut text = source.analysis.text.clone();
    for hint in hints.into_iter().rev() {
        text.insert_str(hint.offset as usize, &format!(" ‹{}›", hint.label));
    }
    text
}

fn hinted(text: &str, last_valid: Option<&str>) -> String {
    let (source, last_valid) =
        (SourceFile::new(text, "test"), last_valid.map(|it| SourceFile::new(it, "test")));
    shown(&source, hints(&source, last_valid.as_ref(), EVERYTHING, |_| true))
}

#[test]
fn the_papers_addresses_and_codes() {
    let text = hinted(&paper_example("b1").0.analysis.text, None);
    for line in [
        "b4: ‹001·00› y2, y3 ‹y0› ‹chain α2 @001›",
        "b5: ‹001·01› y1, y2 -> c3 ‹y0› ‹class B2 @01› ‹MC2 001·10›",
        "b20: ‹110·11› y6 -> end ‹yE›",
        "c2: if x2 then b6 ‹010·00› else b11 ‹011·10›",
    ] {
        assert!(text.lines().any(|shown| shown == line), "{line}\n{text}");
    }
}

#[test]
fn a_class_shows_its_interval_under_optimal_encoding() {
    let text = hinted(include_str!("../../../examples/counters.gsa"), None);
    assert!(text.contains("a6: ‹100·10› y6 -> second ‹class B2 (1**)›"), "{text}");
}

#[test]
fn added_vertices_follow_their_conditional() {
    assert_eq!(
        hinted("structure counter\nconditions x\nc: if x then end else c", None),
        "structure counter\nconditions x\nc: if x then end ‹10› else c ‹01› \
         ‹<start> 00› ‹chain α1› ‹<end> 10› ‹yE› ‹chain α3› ‹<wait c> 01› ‹chain α2›"
    );
}

#[test]
fn a_wait_names_the_outputs_that_it_drops() {
    let text = "structure moore\nmicroops rd, wr\nconditions x, z\na: rd\n\
                c: if z then b else d\nd: if x then b else d\nb: wr -> end";
    assert!(hinted(text, None).contains("else d ‹01› ‹<wait d> 01› ‹drops rd›\n"));
    assert!(!hinted(&text.replace("a: rd", "a: nop"), None).contains("drops"));
}

#[test]
fn a_declaration_shows_the_code_that_it_leaves_open() {
    let text = hinted(
        "structure code-sharing\na: nop -> end\nb: nop -> end\nchain p = b\nchain q @0 = a",
        None,
    );
    assert!(text.ends_with("chain p ‹@1› = b\nchain q @0 = a"), "{text}");
}

const HEALTHY: &str = "structure counter\nmicroops y\na: y\nb: y\nc: y -> end\n";

#[test]
fn a_half_typed_line_shifts_no_other() {
    let typed = HEALTHY.replace("b: y", "new: y,\nb: y");
    assert_eq!(
        hinted(&typed, Some(HEALTHY)),
        "structure counter\nmicroops y\na: ‹00› y ‹y0› ‹chain α1›\nnew: y,\n\
         b: ‹01› y ‹y0›\nc: ‹10› y -> end ‹yE›\n"
    );
}

#[test]
fn the_line_being_typed_keeps_its_address() {
    for line_end in ["\n", "\r\n", "\r"] {
        let last_valid = HEALTHY.replace('\n', line_end);
        let text = hinted(&last_valid.replace("b: y", "b: y -> q"), Some(&last_valid));
        assert!(text.contains(&format!("b: ‹01› y -> q{line_end}c: ‹10› y -> end ‹yE›")), "{text}");
    }
}

#[test]
fn a_window_of_carried_hints_is_part_of_the_whole() {
    let last_valid = SourceFile::new(HEALTHY, "test");
    for typed in [HEALTHY.replace("b: y", "b: y ->\n?"), HEALTHY.replace("b: y", "b")] {
        let source = SourceFile::new(typed.as_str(), "test");
        let all = hints(&source, Some(&last_valid), EVERYTHING, |_| true);
        for start in 0..typed.len() {
            let window = Span::new(start, typed.len().min(start + 7));
            let mut expected = all.clone();
            expected.retain(|hint| window.touches(hint.offset));
            assert_eq!(hints(&source, Some(&last_valid), window, |_| true), expected);
        }
    }
}

#[test]
fn a_text_that_was_never_healthy_has_hints_on_its_sound_lines() {
    let unrelated = "p: nop\nq: nop\nr: nop\ns: nop\nt: nop\nu: nop -> end";
    for earlier in [None, Some(unrelated)] {
        let text = hinted(&HEALTHY.replace("b: y", "b: y,"), earlier);
        assert!(
            text.ends_with("a: ‹00› y ‹y0› ‹chain α1›\nb: y,\nc: ‹10› y -> end ‹yE›\n"),
            "{text}"
        );
    }
}

#[test]
fn a_faulty_constant_gives_no_value_to_what_depends_on_it() {
    let valid = "const A = 8 / 2\nconst B = A + 1\nconst C = 2 * 3\na: nop for B\n\
                 b: repeat A { _: nop }\nc: call m(A) -> end\nmacro m(n) { _: nop for n }\n";
    assert_eq!(hinted(valid, None).matches("‹= ").count(), 6);
    for faulty in ["8 / 0", "8 /", "unknown"] {
        for earlier in [None, Some(valid)] {
            let text = hinted(&valid.replace("8 / 2", faulty), earlier);
            assert!(text.matches("‹= ").count() == 1 && text.contains("3 ‹= 6›"), "{text}");
        }
    }
}
