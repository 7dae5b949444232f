use crate::support::model::{Model, State, To};
use crate::support::tables::synth;

/// Tries every set of direct arcs as the links inside chains.
fn fewest_by_brute_force(model: &Model) -> usize {
    let states = model.states();
    let direct_arc = |&from: &State| match model.successor(from) {
        To::Vertex(to) if !model.is_conditional(to) => Some((from, State::Vertex(to))),
        _ => None,
    };
    let arcs: Vec<(State, State)> = states.iter().filter_map(direct_arc).collect();
    let chain_count = |chosen: u32| {
        let links: Vec<_> =
            (0..arcs.len()).filter(|arc| chosen >> arc & 1 == 1).map(|arc| arcs[arc]).collect();
        let entries = |state: State| links.iter().filter(|link| link.1 == state).count();
        if entries(model.first_state()) > 0 || states.iter().any(|&state| entries(state) > 1) {
            return None;
        }
        let heads: Vec<State> =
            states.iter().copied().filter(|&state| entries(state) == 0).collect();
        let onward = |&from: &State| links.iter().find(|link| link.0 == from).map(|link| link.1);
        let covered: usize =
            heads.iter().map(|&head| std::iter::successors(Some(head), onward).count()).sum();
        (covered == states.len()).then_some(heads.len())
    };
    (0..1 << arcs.len()).filter_map(chain_count).min().unwrap()
}

#[test]
fn the_number_of_chains_is_the_brute_force_minimum() {
    for seed in 0..400 {
        let model = Model::random_up_to(seed, 10);
        let found = synth(&model.source(), "counter").chains.len();
        assert_eq!(found, fewest_by_brute_force(&model), "{}", model.source());
    }
}

fn chains(vertices: &str) -> String {
    synth(&format!("conditions x\n{}", vertices.replace("; ", "\n")), "counter").chain_list()
}

#[test]
fn a_merge_prefers_the_vertex_above_and_then_source_order() {
    assert_eq!(chains("a: nop -> c; b: nop; c: nop -> end"), "a | b c");
    assert_eq!(
        chains("s: nop -> end; a: nop -> d; b: nop -> d; c: nop -> end; d: nop -> end"),
        "s | a d | b | c"
    );
}

#[test]
fn a_ring_is_cut_where_an_outside_arc_extends_it() {
    assert_eq!(chains("s: nop -> b; a: nop; b: nop; c: nop -> a"), "s b c a");
    assert_eq!(chains("s: nop -> end; a: nop; b: nop; c: nop -> a"), "s | a b c");
    assert_eq!(chains("start -> b; a: nop; b: nop; c: nop -> a"), "b c a");
    assert_eq!(chains("s: nop; a: nop -> a"), "s a");
}

#[test]
fn added_vertices_take_their_place_in_source_order() {
    let source = "c: if x then a else end; a: nop; w: if x then b else w; b: nop -> c";
    assert_eq!(chains(source), "<start> | a | <wait w> | b | <end>");
}

#[test]
fn default_names_and_codes_step_around_declared_ones() {
    let source = "a: nop -> a\nb: nop -> b\nc: nop -> c\nchain α2 @01 = c\nclass B1 @00 = α2\n";
    let unit = synth(source, "code-sharing");
    let chains: Vec<_> =
        unit.chains.iter().map(|chain| format!("{} {}", chain.name, chain.code)).collect();
    assert_eq!(chains, ["α1 00", "α4 10", "α2 01"]);
    let classes: Vec<_> =
        unit.classes.iter().map(|class| format!("{} {}", class.name, class.code)).collect();
    assert_eq!(classes, ["B4 01", "B2 10", "B1 00"]);
    assert_eq!(synth(source, "counter").cell_of("c").address, "01");
}
