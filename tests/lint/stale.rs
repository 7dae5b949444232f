//! `stale-condition` for outputs that outlast their vertex. Each case is worked out from the
//! manual's timing: an effect shows in the cycle after the one in which the port is asserted.

use crate::support::findings::{check, count};

const PORTS: &str = "microops dec, done\nconditions zero, x\n";

fn warnings(source: &str) -> usize {
    let findings = check(source);
    assert!(findings.iter().all(|it| !it.is_error()), "{source}{findings:#?}");
    count(&findings, "stale-condition")
}

fn countdown(port: &str, between: &str) -> String {
    let test = "t: if zero then f else c\nf: done, dec = 0 -> end\n";
    format!("{PORTS}dec affects zero\n{port}\nc: dec\n{between}\n{test}")
}

#[test]
fn a_test_is_stale_until_the_port_has_been_quiet_for_a_cycle() {
    let cases = [
        ("", "", true),
        ("", "_: nop", false),
        ("registered dec", "", true),
        ("registered dec", "_: nop", true),
        ("registered dec", "_: nop for 2", false),
        ("registered dec", "_: nop\n_: nop", false),
        ("registered dec", "_: nop\n_: branch { x / dec -> w, else -> w }\nw: nop", true),
        ("held dec", "_: nop for 9", true),
        ("held dec", "_: nop\n_: nop", true),
        ("held dec", "_: dec = 0", false),
        ("held dec", "_: dec = 0\n_: nop", false),
        ("held dec", "_: branch { x / dec = 0 -> w, else / dec = 0 -> w }\nw: nop", false),
        ("held dec", "_: branch { x / dec = 0 -> w, else -> w }\nw: nop", true),
        ("default dec = 1", "_: nop", true),
        ("default dec = 1", "_: dec = 0", false),
        ("held dec\nregistered dec", "_: dec = 0", true),
        ("held dec\nregistered dec", "_: dec = 0 for 2", false),
    ];
    for (port, between, is_stale) in cases {
        let source = countdown(port, between);
        assert_eq!(warnings(&source), usize::from(is_stale), "{source}");
    }
}

#[test]
fn one_fix_mends_it_whatever_the_port() {
    for port in ["registered dec", "held dec", "default dec = 1", "held dec\nregistered dec"] {
        for between in ["", "_: nop"] {
            let source = countdown(port, between);
            let findings = check(&source);
            let stale = findings.iter().find(|it| it.code == "stale-condition").expect(&source);
            assert_eq!(warnings(&stale.fixes[0].apply(&source)), 0, "{source}");
        }
    }
}

#[test]
fn a_flag_is_not_tested_in_the_cycle_that_sets_it() {
    let cases = [
        ("a: done = x\n_: if done then end else a", true),
        ("a: done = 0\n_: if zero | done then end else a", true),
        ("a: nop\n_: branch { x / done -> t, else -> t }\nt: if done then end else a", true),
        ("a: done = x\n_: nop\n_: if done then end else a", false),
        ("a: nop\n_: branch { done / done = 0 -> a, else / done -> a }", false),
        ("a: done = x until done -> end", false),
        ("a: done = x\n_: if x & !done then end else a", false),
    ];
    for (vertices, is_stale) in cases {
        let source = format!("{PORTS}held done\nregistered done\n{vertices}\n");
        assert_eq!(warnings(&source), usize::from(is_stale), "{source}");
    }
}
