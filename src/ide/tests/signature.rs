//! Tests of signature help.

use super::*;
use crate::ide::signature::signature;

/// The signature, with the parameter at the cursor in square brackets.
fn shown(typed: &str) -> Option<String> {
    let (source, offset) =
        at_cursor(&format!("macro send(value, delay) {{ _: nop }}\na: {typed}\nb: nop -> end"));
    let mut found = signature(&source, offset)?;
    if let Some(active) = found.parameters.get(found.active) {
        found.label.insert(active.end as usize, ']');
        found.label.insert(active.start as usize, '[');
    }
    Some(found.label)
}

#[test]
fn the_parameter_follows_the_commas_of_the_call_itself() {
    for (typed, expected) in [
        ("call send($0", "send([value], delay)"),
        ("call send($0)", "send([value], delay)"),
        ("call send(1$0, 2)", "send([value], delay)"),
        ("call send(clog2(4), ($0", "send(value, [delay])"),
        ("call send(1,\n  $0)", "send(value, [delay])"),
        ("call send(1, 2, $0)", "send(value, delay)"),
    ] {
        assert_eq!(shown(typed).as_deref(), Some(expected), "{typed}");
    }
}

#[test]
fn there_is_none_outside_the_arguments_of_a_known_macro() {
    for typed in ["call send$0(1, 2)", "call send(1, 2)$0", "call other($0)", "nop for clog2($0)"] {
        assert_eq!(shown(typed), None, "{typed}");
    }
}
