//! Outputs, ways out and assertions.

use super::{assert_runs, lowered, trace};
use crate::graph::{AssertionKind, Claim, Window};

#[test]
fn pins_are_named_and_inverted() {
    let graph = lowered(
        "clock ck falling\nreset r async\nenable en\nautostart\nactive-low r, en, b, x\nv: a -> v",
    );
    let interface = &graph.interface;
    assert_eq!((&*interface.clock.name, &*interface.reset.name), ("ck", "r"));
    assert!(interface.falling_edge && interface.async_reset && interface.autostart);
    assert!(interface.reset.active_low && interface.enable.as_ref().unwrap().active_low);
    let inverted = graph.signals.iter().filter(|signal| signal.port.active_low);
    assert_eq!(inverted.map(|signal| &*signal.name).collect::<Vec<_>>(), ["b", "x"]);
    assert!(lowered("active-low rst\nv: a -> v").interface.reset.active_low);
}

#[test]
fn an_output_that_nothing_sets_has_its_default() {
    assert_runs("default a = 1, b = *\nv: c\n_: a = 0, b = 0\n_: b, d = * -> end", "aBc - abD a.");
}

#[test]
fn a_held_output_keeps_its_value_when_idle() {
    assert_runs("held a, b\ndefault b = 1\nv: c\n_: a\n_: b = 0\n_: nop -> end", "bc ab a a a.");
}

#[test]
fn a_guard_sees_a_registered_output_as_its_port_shows_it() {
    let source = "registered a\nv: a\n_: if a then done else v\ndone: b -> end";
    assert_runs(source, "- a ab .");
}

#[test]
fn the_last_value_on_the_way_out_wins() {
    let source = "v: a, b\n_: branch { x / a = 0, c -> w, else -> v }\n\
                  w: branch { y / a, c = 0, d -> v, else -> v }";
    assert_eq!(trace(source, "- y x xy"), "ab ab bc abd");
}

#[test]
fn an_output_follows_a_condition() {
    assert_eq!(trace("v: a = x, b = !y for 3\n_: c -> end", "x y xy x"), "ab - a c");
}

#[test]
fn the_first_true_arm_of_a_priority_wins() {
    let source = "v: nop\n_: priority { x / a -> v, y / b -> v, else / c -> v }";
    assert_eq!(trace(source, "xy y x -"), "a b a c");
}

#[test]
fn until_ends_through_the_added_vertex_as_an_if_does() {
    assert_eq!(trace("v: a until x\n_: b until y -> end", "y - x x y - -"), "a a a b b - .");
}

#[test]
fn a_count_of_zero_skips_the_vertex() {
    assert_runs("v: a for 0\n_: b for 2\n_: c for 0 -> w\n_: d\nw: a for 1 - 1 -> end", "b b .");
    assert_runs("v: a for 0 -> end", "- .");
}

#[test]
fn whenever_ends_counts_and_loops_and_the_first_wins() {
    let source = "whenever x / c -> v\nwhenever y -> w\nv: repeat 6 { _: a for 2 }\nw: b -> end";
    let inputs = format!("- - xy {}- -", "- ".repeat(12));
    assert_eq!(trace(source, &inputs), format!("a a ac {}b .", "a ".repeat(12)));
    assert_eq!(trace(source, "y - x"), "a b .");
}

#[test]
fn groups_and_constants_stand_for_outputs_and_numbers() {
    let source = "const W = clog2(N + 1)\nconst N = 7 / 2 * 2 % 4 << 1\nmicroops f[W] { top = N }\n\
                  group both { a, inner }\ngroup inner { f = top }\n\
                  v: both, a\n_: f = (N - 5 + 2)\n_: f = W -> end";
    assert_runs(source, "af[2] f[0] f[0]f[1] .");
}

#[test]
fn division_rounds_down_on_the_way_through_negative_numbers() {
    assert_runs(
        "v: a for (1 - 8) / 2 + 6\n_: b for ((1 << 64) - 1 >> 63) + clog2(1) -> end",
        "a a b .",
    );
}

#[test]
fn assertions_number_the_outputs_after_the_conditions() {
    let graph =
        lowered("assume !x\nassert y then b within 2 + 1\nassert a then b for 0\nv: a -> v");
    let [assumed, asserted] = &graph.assertions[..] else { unreachable!("{:?}", graph.assertions) };
    assert_eq!([assumed.kind, asserted.kind], [AssertionKind::Assume, AssertionKind::Assert]);
    let Claim::After { trigger, response, window: Window::Within(3) } = &asserted.claim else {
        unreachable!("{asserted:?}")
    };
    assert!(trigger.holds(&|variable| variable == 1) && response.holds(&|variable| variable == 3));
    assert!(!response.holds(&|variable| variable != 3));
}

#[test]
fn the_new_words_still_name_vertices() {
    assert_runs("repeat: a -> return\ncontinue: c -> end\nreturn: b -> continue", "a b c .");
}
