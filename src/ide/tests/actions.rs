//! Tests of code actions and formatting.

use super::*;
use crate::diagnostic::apply_edits;
use crate::ide::actions::{self, Assist, Effect};
use crate::ide::reformat;

fn applied(source: &SourceFile, actions: Vec<Assist<'_>>, title: &str) -> Option<String> {
    let action = actions.into_iter().find(|action| action.title.starts_with(title))?;
    let Effect::Rewrite(edits) = action.effect else { return None };
    let text = apply_edits(&source.analysis.text, &edits);
    assert_eq!(SourceFile::new(text.as_str(), "test").analysis.errors, [], "{text}");
    Some(text)
}

fn expanded(vertices: &str) -> Option<String> {
    const HEAD: &str = "conditions x, z\na: nop\n";
    let (source, offset) = at_cursor(&format!("{HEAD}{vertices}"));
    assert_eq!(source.analysis.errors, []);
    Some(applied(&source, actions::rewrites(&source, offset), "Expand")?.replace(HEAD, ""))
}

#[test]
fn a_branch_becomes_ifs_with_its_comments() {
    assert_eq!(
        expanded("$0c: branch {\n else -> end\n x &\n  z -> a // both\n // no\n !x -> never\n}\nc_2: nop -> a")
            .unwrap(),
        "// both\nc: if x & z then a else c_3\n// no\nc_3: if !x then never else end\nc_2: nop -> a"
    );
}

#[test]
fn only_the_first_if_waits() {
    assert_eq!(
        expanded("$0c: branch { x & z -> a, !x & z -> c, x & !z -> end, !x & !z -> c }").unwrap(),
        "c: if !x & z | !x & !z then c else c_2\nc_2: if x & z then a else end"
    );
    assert_eq!(
        expanded("$0c: branch { x & z -> a, !x -> end, else -> c }").unwrap(),
        "c: if x & z | !x then c_2 else c\nc_2: if x & z then a else end"
    );
    assert_eq!(expanded("$0c: branch { x -> a, else -> c }").unwrap(), "c: if x then a else c");
}

#[test]
fn nameless_vertices_below_are_respelled_in_chains() {
    assert_eq!(
        expanded("$0_: branch { x -> a, !x & z -> end, else -> a }\n_: nop -> end\nchain k = a+2")
            .unwrap(),
        "_: if x then a else a_1_2\na_1_2: if !x & z then end else a\n_: nop -> end\nchain k = a_1_2+1"
    );
}

#[test]
fn a_branch_with_nothing_to_test_stays() {
    assert_eq!(expanded("$0c: branch { else -> a }"), None);
    assert_eq!(expanded("$0c: branch { x -> c, else -> c }"), None);
    assert_eq!(expanded("$0c: if x then a else end"), None);
}

#[test]
fn a_switch_shows_the_papers_row_counts() {
    let (source, _) = paper_example("b1");
    let titles: Vec<_> = actions::structures(&source).into_iter().map(|it| it.title).collect();
    assert_eq!(titles.len(), 7);
    assert!(titles[3].starts_with("Switch to code-sharing: 5-bit address, 20 rows, area"));
    assert!(titles[6].contains("15 rows") && titles[6].ends_with("extra cycles"));
    let text = applied(&source, actions::structures(&source), "Switch to moore").unwrap();
    assert_eq!(text, source.analysis.text.replace("structure modified-chains", "structure moore"));
}

#[test]
fn declaring_is_offered_until_all_is_declared() {
    let (source, _) = paper_example("b1");
    let text =
        applied(&source, Vec::from_iter(actions::declarations(&source, false)), "Declare").unwrap();
    assert!(
        text.contains("chain α2 @001 = b4 to b5\n") && text.contains("class B2 @01 = α2, α3\n")
    );
    assert!(actions::declarations(&SourceFile::new(text, "test"), false).is_none());
}

#[test]
fn declaring_can_do_without_greek() {
    let source = SourceFile::new(
        String::from("a: nop -> b\nc: nop -> end\nb: nop -> c\nchain a1 = c\n"),
        "test",
    );
    let actions = Vec::from_iter(actions::declarations(&source, true));
    let text = applied(&source, actions, "Declare").unwrap();
    assert!(text.is_ascii() && text.contains("= a to b\n"), "{text}");
    assert!(!SourceFile::new(text, "test").has_errors());
}

#[test]
fn a_chain_is_split_at_the_cursor() {
    let (source, offset) = paper_example("b19");
    let text = applied(&source, actions::rewrites(&source, offset), "Split").unwrap();
    let chains = SourceFile::new(text, "test").analysis.partition.chains;
    assert_eq!(chains[6..].iter().map(|chain| chain.vertices.len()).collect::<Vec<_>>(), [2, 2]);
}

#[test]
fn formatting_touches_only_the_lines_that_change() {
    let text = "microops y\n\na: y\nb:y→end\n";
    let edits = reformat::format(text).unwrap();
    assert_eq!(edits.len(), 1);
    assert_eq!((edits[0].span.of(text), edits[0].text.as_str()), ("b:y→end\n", "b: y -> end\n"));
    assert_eq!(reformat::format("a: ,"), None);
}
