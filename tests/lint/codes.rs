//! `--fix` respects declared codes, and so leaves alone what `gsac optimize` wrote.

use crate::support::findings::{check, check_all, count, fix_all};
use crate::support::{gsac, plain_example};

const STEPS: &str = "autostart\nconditions go\nmicroops a, b, c, d\n\
                     s0: a until go\ns1: b\ns2: c\ns3: d -> s0\n";

#[test]
fn chains_with_codes_are_not_merged() {
    let lines = "chain k0 @00 = s0\nchain k1 @01 = s1\nchain k2 @11 = s2\nchain k3 @10 = s3\n";
    let source = format!("structure moore\n{STEPS}{lines}");
    let allowed = source.replace("= s1", "= s1 // gsac: allow(mergeable-chains)");
    let sources = [source, allowed];
    assert!(check_all(&sources).iter().all(Vec::is_empty));
    assert_eq!(fix_all(&sources), sources);
}

#[test]
fn a_merge_or_a_split_beside_declared_codes_is_only_offered() {
    let long = "structure code-sharing\nmicroops y\nconditions x\na: y\nb: y\nc: y\nd: y\ne: y\n\
                _: if x then a else f\nf: y -> a\nchain k @0 = a to e\n";
    for (source, code) in [
        (
            format!("structure moore\n{STEPS}chain k1 = s1\nchain k2 = s2\nchain k3 @11 = s3\n"),
            "mergeable-chains",
        ),
        (
            format!("structure moore\n{STEPS}chain k1 = s1\nclass inner @11 = k1\n"),
            "mergeable-chains",
        ),
        (long.into(), "wide-address"),
    ] {
        let findings = check(&source);
        assert_eq!(count(&findings, code), 1, "{source}{findings:?}");
        assert!(
            findings.iter().all(|it| !it.fixes.is_empty() && it.fixes.iter().all(|fix| !fix.safe)),
            "{findings:?}"
        );
    }
}

#[test]
fn what_optimize_writes_draws_no_finding() {
    let traffic = include_str!("traffic.gsa").to_owned();
    for source in [traffic, plain_example("cpu")] {
        assert!(check(&source).is_empty());
        for target in ["cpld", "fpga"] {
            let optimized =
                gsac(&["optimize", "-", "--target", target, "--effort", "20000"], &source).ok();
            let findings = check(&optimized);
            assert!(findings.is_empty(), "{optimized}{findings:?}");
        }
    }
}

#[test]
fn a_chain_whose_only_member_is_skipped_goes() {
    let graph = "microops y, z\nconditions x\na: y\n_: if x then b else c\nb: y, z -> end\n";
    for skipped in ["c: z for 0 -> a\n", "c: repeat 0 {\n  _: z\n} -> a\n"] {
        let fixed = fix_all(&[format!("{graph}{skipped}chain k = c\n")]);
        assert_eq!(fixed, [format!("{graph}{skipped}")]);
    }
    // This line may have meant the vertices inside.
    let entered = [format!("{graph}c: repeat 9 {{\n  _: z\n}} -> a\nchain k = c\n")];
    assert_eq!(fix_all(&entered), entered);
}
