//! A fix keeps the words of comments, and never lets them document something else.

use crate::support::findings::check;

#[track_caller]
fn fixed(source: &str, code: &str) -> String {
    let findings = check(source);
    let finding = findings.iter().find(|finding| finding.code == code);
    finding.unwrap_or_else(|| panic!("{findings:#?}")).fixes[0].apply(source)
}

#[test]
fn the_docs_of_what_is_removed_become_plain_comments() {
    let branch = |arm: &str| {
        format!(
            "conditions x\na: nop\nb: branch {{\n  x -> a\n  /// gone\n  {arm}\n  /// kept\n  else -> end\n}}\n"
        )
    };
    let chains =
        "a: nop\nb: nop -> end\n/// kept\nchain k = a\n/// gone\nchain m = b\nmicroops y\n";
    let signals = "microops y,\n  /// gone\n  spare,\n  /// kept\n  z\na: y, z -> end\n";
    let twice = "/// kept\nmicroops y\n/// gone\nmicroops y\na: y -> end\n";
    for (source, code) in [
        (branch("x & !x -> a").as_str(), "dead-arm"),
        (chains, "mergeable-chains"),
        (signals, "unused-signal"),
        (twice, "duplicate-name"),
    ] {
        let fixed = fixed(source, code);
        let is_demoted = fixed.contains("// gone") && !fixed.contains("/// gone");
        assert!(is_demoted && fixed.contains("/// kept"), "{fixed}");
    }
}

#[test]
fn mending_a_broken_chain_keeps_the_comments_inside_it() {
    let vertices = "a: nop -> c\nb: nop -> end\nc: nop -> b\n";
    let source = format!("{vertices}/// own\nchain k = a, // one\n  /// two\n  b\n");
    let expected = format!("{vertices}/// own\n// one\n// two\nchain k = a, c, b\n");
    assert_eq!(fixed(&source, "broken-chain"), expected);
}

#[test]
fn removing_a_signal_leaves_the_comments_of_its_neighbours() {
    for (before, after) in [
        (
            "microops spare,\n  /// reads\n  rd, wr\nexclusive spare, rd // one driver\n",
            "  /// reads\n  microops rd\nmicroops wr\n// one driver\n",
        ),
        (
            "microops rd, // reads\n  spare,\n  /// writes\n  wr\n",
            "microops rd, // reads\n  /// writes\n  wr\n",
        ),
        ("microops rd,\n  wr, // writes\n  spare\n", "microops rd,\n  wr // writes\n"),
        ("microops rd, spare, // reads\n  wr\n", "microops rd, // reads\n  wr\n"),
        ("/// the bus\nmicroops spare, rd, wr\n", "/// the bus\nmicroops rd, wr\n"),
    ] {
        let vertex = "a: rd\nb: wr -> end\n";
        assert_eq!(
            fixed(&format!("{before}{vertex}"), "unused-signal"),
            format!("{after}{vertex}")
        );
    }
}
