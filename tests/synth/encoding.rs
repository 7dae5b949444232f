//! How few intervals `optimal-encoding` needs, against exhaustive search.

use fastrand::Rng;

use crate::support::tables::{matches, synth};

/// One chain for each entry of `classes`; class `k` has `k + 1` rows.
fn source(classes: &[usize], codes: &[String]) -> String {
    let mut source = "conditions op[3]\n".to_string();
    for (chain, class) in classes.iter().enumerate() {
        source += &format!("v{chain}: nop -> c{class}\n");
    }
    for class in 0..=*classes.iter().max().unwrap() {
        let arms: String = (0..=class).map(|value| format!("op == {value} -> v0, ")).collect();
        source += &format!("c{class}: branch {{ {arms}else -> never }}\n");
    }
    source
        + &codes
            .iter()
            .zip(0..)
            .map(|(code, n)| format!("chain k{n} @{code} = v{n}\n"))
            .collect::<String>()
}

fn all_patterns(width: usize) -> Vec<String> {
    let longer = |patterns: Vec<String>, _| {
        patterns.iter().flat_map(|p| ["0", "1", "*"].map(|d| p.clone() + d)).collect()
    };
    (0..width).fold(vec![String::new()], longer)
}

fn fewest_intervals(own: &[&String], usable: &[&String]) -> usize {
    let Some(first) = own.first() else { return 0 };
    let rest_after = |pattern: &&&String| {
        let rest: Vec<&String> =
            own.iter().copied().filter(|code| !matches(pattern, code)).collect();
        1 + fewest_intervals(&rest, usable)
    };
    usable
        .iter()
        .filter(|pattern| matches(pattern, first))
        .map(|pattern| rest_after(&pattern))
        .min()
        .unwrap()
}

#[test]
fn declared_codes_are_covered_by_the_fewest_intervals() {
    let patterns = all_patterns(4);
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let classes: Vec<usize> = (0..rng.usize(4..=12)).map(|chain| chain % 3).collect();
        let mut codes: Vec<String> = (0..16).map(|code| format!("{code:04b}")).collect();
        rng.shuffle(&mut codes[1..]);
        codes.truncate(classes.len());
        let unit = synth(&source(&classes, &codes), "optimal-encoding");
        for (class, found) in unit.classes.iter().enumerate() {
            let (own, others): (Vec<_>, Vec<_>) =
                codes.iter().zip(&classes).partition(|chain| *chain.1 == class);
            let usable: Vec<&String> = patterns
                .iter()
                .filter(|pattern| !others.iter().any(|other| matches(pattern, other.0)))
                .collect();
            let own: Vec<&String> = own.into_iter().map(|chain| chain.0).collect();
            assert_eq!(found.intervals.len(), fewest_intervals(&own, &usable), "{codes:?}");
        }
    }
}

/// The fewest rows when class `k`, of `sizes[k]` chains, takes whole blocks out of `room` codes.
fn fewest_rows(sizes: &[usize], room: usize) -> Option<usize> {
    let Some((&size, earlier)) = sizes.split_last() else { return Some(0) };
    let with = |taken: usize| {
        Some(taken.count_ones() as usize * sizes.len() + fewest_rows(earlier, room - taken)?)
    };
    (size..=room.min(size.next_power_of_two())).filter_map(with).min()
}

#[test]
fn chosen_codes_cost_the_fewest_rows_that_blocks_allow() {
    let mut tight = 0;
    for seed in 0..80 {
        let rng = &mut Rng::with_seed(seed);
        let sizes: Vec<usize> = (0..rng.usize(2..=6)).map(|_| rng.usize(1..=11)).collect();
        let classes: Vec<usize> =
            sizes.iter().zip(0..).flat_map(|(&size, class)| vec![class; size]).collect();
        let room = classes.len().next_power_of_two();
        let unit = synth(&source(&classes, &[]), "optimal-encoding");
        assert_eq!(1 << unit.parameters["R1"], room);
        assert!(unit.transitions.len() <= fewest_rows(&sizes, room).unwrap(), "{sizes:?}");
        tight += usize::from(unit.classes.iter().any(|class| class.intervals.len() > 1));
    }
    assert!(tight >= 10, "only {tight} cases had to split a class");
}

#[test]
fn undeclared_chains_join_the_declared_code_of_their_class() {
    let source = source(&[0, 1, 2, 1, 0, 1], &[]) + "chain k @110 = v3\n";
    let unit = synth(&source, "optimal-encoding");
    assert!(unit.classes.iter().all(|class| class.intervals.len() == 1), "{:?}", unit.classes);
}
