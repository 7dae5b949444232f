//! Tests of hovers.

use super::*;
use crate::ide::hover::hover;

pub(super) fn shown((source, offset): (SourceFile, u32)) -> String {
    let Some(hover) = hover(&source, offset) else { return String::new() };
    let facts = hover.facts.iter().map(|(label, value)| format!("{label}: {value}"));
    let lines = [hover.title].into_iter().chain(hover.docs).chain(facts).chain(hover.rows);
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn a_chains_output_has_the_papers_word_and_rows() {
    assert_eq!(
        shown(paper_example("b11:")),
        "operator vertex `b11`\n\
         Address: `011·10`\n\
         Word: `0 1 010001` (yE, y0, microoperations)\n\
         Sets: `y1`, `y5`, `y0`\n\
         Chain: `α4 @011`, vertex 3 of 3\n\
         Class: `B3 @10`\n\
         Predecessors: `b10`, `c2`, `c7`\n\
         Extra cycle: `MC4` at `011·11`\n\
         x4        -> b17 at 110·00\n\
         !x4 & x5  -> b11 at 011·10\n\
         !x4 & !x5 -> b20 at 110·11"
    );
}

#[test]
fn what_follows_a_vertex_without_rows() {
    assert!(shown(paper_example("b1:")).ends_with("Next: `b2` at `000·01`, by the counter"));
    assert!(shown(paper_example("b20:")).ends_with("Next: the unit stops"));
}

#[test]
fn a_signal_has_its_documentation_and_uses() {
    let text = "microops rd\n/// Picks the sum.\nmicroops alu[2] { add = 1 }\nconditions z\n\
                alu affects z\na: al$0u = add\n_: alu = 2\nb: rd -> end";
    assert_eq!(
        shown(at_cursor(text)),
        "microoperation `alu`\nPicks the sum.\nWidth: 2 bits\nValues: `add = 0b01`\n\
         Memory word: bits 2 to 1\nAffects: `z`\nRaised in: `a`, `a+1`"
    );
}

#[test]
fn the_end_of_a_range_is_that_name() {
    let text = "conditions x1..$0x3\na: nop\nc: if x3 then a else end";
    assert_eq!(shown(at_cursor(text)), "condition `x3`\nTested in: `c`");
}

#[test]
fn chains_classes_and_nameless_vertices() {
    let text = "structure counter\na: nop\n_: nop -> a\n/// Loops.\nclass k = α1";
    assert_eq!(
        shown(at_cursor(&text.replace("k =", "$0k ="))),
        "class `k`\nLoops.\nChains: `α1`\nLeads to: `a`\nalways -> a at 0"
    );
    assert!(shown(at_cursor(&format!("{text}$0"))).starts_with("chain `α1`\nVertices: `a`, `a+1`"));
    assert!(shown(at_cursor(&text.replace("_", "$0_"))).starts_with("operator vertex `a+1`"));
}

#[test]
fn long_lists_are_cut() {
    let jumps: String = (0..100).map(|number| format!("v{number}: nop -> a\n")).collect();
    assert!(shown(at_cursor(&format!("$0a: nop -> end\n{jumps}"))).contains("`v11` and 88 more"));
}

#[test]
fn figures_from_a_faulty_text_say_so() {
    assert!(shown(at_cursor("$0a: nop\nb: what -> end")).contains("provisional"));
    assert_eq!(shown(at_cursor("a: nop -> end // $0a")), "");
}

#[test]
fn a_wait_says_what_it_drops() {
    let text = "microops rd\nconditions x\na: rd\n$0c: if x then end else c";
    assert!(shown(at_cursor(text)).contains("which sets no output\nDropped meanwhile: `rd`\n"));
}

#[test]
fn only_the_codes_in_use_are_shown() {
    let (source, _) = paper_example("b1");
    let text = source.analysis.text.replace("\nb11:", "\n$0b11:");
    let under = |it| shown(at_cursor(&text.replace("structure modified-chains", it)));
    assert!(under("structure counter").contains("Chain: `α4`, vertex 3 of 3\nClass: `B3`\n"));
    assert!(under("structure code-sharing").contains("`α4 @011`, vertex 3 of 3\nClass: `B3`\n"));
}
