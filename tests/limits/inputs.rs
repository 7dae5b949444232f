//! Sources built to be hard, each with the answer that it must get.

pub enum Answer {
    Accepted,
    /// This error, with these words in its message.
    Rejected(&'static str, &'static str),
}

pub struct Hard {
    pub name: &'static str,
    pub bytes: fn() -> Vec<u8>,
    pub answer: Answer,
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

/// `a`, then `count` conditionals, each on its own condition, then a last operator vertex.
fn conditionals(count: usize, targets: fn(usize) -> String) -> Vec<u8> {
    let tests = lines(count, |n| format!("c{n}: if x{n} then {} else c{}", targets(n), n + 1));
    format!("conditions x0..x{}\na: nop\n{tests}c{count}: nop -> end\n", count - 1).into()
}

fn guarded(conditions: &str, guard: String) -> Vec<u8> {
    format!("conditions {conditions}\na: nop\nc: if {guard} then a else end\n").into()
}

/// Macros or routines, each of which calls the next twice.
fn tower(keyword: &str, height: usize) -> Vec<u8> {
    let floors =
        lines(height, |n| format!("{keyword} m{n} {{\n_: call m{0}\n_: call m{0}\n}}", n + 1));
    let top = format!("{keyword} m{height} {{\n_: nop until x\n}}\n");
    format!("conditions x\na: call m0 -> a\n{floors}{top}").into()
}

fn nested_loops(depth: usize) -> Vec<u8> {
    let (opening, closing) = ("_: repeat 1000 {\n".repeat(depth), "}\n".repeat(depth));
    format!("conditions x\na: nop\n{opening}_: nop until x\n{closing}z: nop -> a\n").into()
}

const fn past(limit: &'static str) -> Answer {
    Answer::Rejected("limit-exceeded", limit)
}

pub const HARD: &[Hard] = &[
    Hard {
        name: "deep_parentheses",
        bytes: || guarded("x", format!("{}x{}", "(".repeat(100_000), ")".repeat(100_000))),
        answer: past("nesting"),
    },
    Hard {
        name: "parentheses_at_the_limit",
        bytes: || guarded("x", format!("{}x{}", "!(x & ".repeat(64), ")".repeat(64))),
        answer: Answer::Accepted,
    },
    Hard {
        name: "a_long_run_of_negations",
        bytes: || guarded("x", "!".repeat(200_000) + "x"),
        answer: Answer::Accepted,
    },
    Hard {
        name: "a_range_of_10_to_the_11_names",
        bytes: || "microops y1..y100000000000\na: y1 -> end\n".into(),
        answer: past("range length"),
    },
    Hard {
        name: "a_field_too_wide",
        bytes: || "microops f[1025]\na: f = 1 -> end\n".into(),
        answer: past("field width"),
    },
    Hard {
        name: "a_ring_of_200_000_vertices",
        bytes: || (lines(199_999, |n| format!("v{n}: nop")) + "last: nop -> v0\n").into(),
        answer: Answer::Accepted,
    },
    Hard {
        name: "a_ladder_of_100_000_conditionals",
        bytes: || conditionals(100_000, |_| "a".into()),
        answer: past("table size"),
    },
    Hard {
        name: "a_loop_of_100_000_conditionals",
        bytes: || {
            let tests =
                lines(100_000, |n| format!("c{n}: if x then a else c{}", (n + 1) % 100_000));
            format!("conditions x\na: nop\n{tests}").into()
        },
        answer: Answer::Rejected("condition-loop", "c99999 -> c0"),
    },
    Hard {
        name: "two_to_the_99_paths",
        bytes: || conditionals(99, |n| format!("c{}", n + 1)),
        answer: past("table size"),
    },
    Hard {
        name: "a_guard_of_two_to_the_100_terms",
        bytes: || {
            let clauses: Vec<String> = (0..100).map(|n| format!("(p{n} | q{n})")).collect();
            guarded("p0..p99, q0..q99", clauses.join(" & "))
        },
        answer: Answer::Accepted,
    },
    Hard {
        name: "a_dispatch_on_twelve_bits",
        bytes: || {
            let arms = lines(4096, |n| format!("op == {n} -> v{n}"));
            let targets = lines(4096, |n| format!("v{n}: nop -> a"));
            format!("conditions op[12]\na: nop\nc: branch {{\n{arms}}}\n{targets}").into()
        },
        answer: Answer::Accepted,
    },
    Hard {
        name: "50_000_misspelt_names",
        bytes: || lines(50_000, |n| format!("vertex{n}: nop -> vretex{n}")).into(),
        answer: past("diagnostics shown"),
    },
    Hard {
        name: "a_line_of_a_megabyte",
        bytes: || format!("a: nop -> end /// {}\n", "word ".repeat(200_000)).into(),
        answer: Answer::Accepted,
    },
    Hard {
        name: "a_name_of_a_megabyte",
        bytes: || format!("{}: nop -> end\n", "a".repeat(1 << 20)).into(),
        answer: past("name length"),
    },
    Hard {
        name: "a_declared_code_of_60_bits",
        bytes: || format!("a: nop -> end\nchain c @{} = a\n", "0".repeat(60)).into(),
        answer: past("address width"),
    },
    Hard {
        name: "two_to_the_60_copies_of_a_macro",
        bytes: || tower("macro", 60),
        answer: past("expansion"),
    },
    Hard {
        name: "two_to_the_30_calls_of_a_routine",
        bytes: || tower("routine", 30),
        answer: Answer::Accepted,
    },
    Hard {
        name: "300_calls_that_may_take_no_time",
        bytes: || {
            let calls = lines(300, |n| format!("a{n}: call r"));
            let routine = "routine r {\n_: if x then return else w\nw: nop\n}\n";
            format!("conditions x\n{calls}z: nop -> a0\n{routine}").into()
        },
        answer: Answer::Accepted,
    },
    Hard { name: "20_nested_loops", bytes: || nested_loops(20), answer: Answer::Accepted },
    Hard { name: "10_000_nested_loops", bytes: || nested_loops(10_000), answer: past("nesting") },
    Hard {
        name: "the_largest_counts",
        bytes: || format!("a: repeat {0} {{\n_: nop for {0}\n}} -> a\n", u64::MAX).into(),
        answer: Answer::Accepted,
    },
    Hard {
        name: "100_whenever_lines",
        bytes: || {
            let pairs = lines(100, |n| format!("whenever x{n} -> v{n}\nv{n}: nop"));
            format!("conditions x0..x99\n{pairs}z: nop -> v0\n").into()
        },
        answer: Answer::Accepted,
    },
    Hard {
        name: "a_priority_list_of_150_arms",
        bytes: || {
            let arms = lines(150, |n| format!("x{n} / y{n} -> a"));
            let signals = "microops y0..y149\nconditions x0..x149\n";
            format!("{signals}a: nop\np: priority {{\n{arms}else -> a\n}}\n").into()
        },
        answer: Answer::Accepted,
    },
    Hard {
        name: "binary_junk",
        bytes: || {
            let mut rng = fastrand::Rng::with_seed(1);
            (0..1 << 20).map(|_| rng.u8(..)).collect()
        },
        answer: Answer::Rejected("unreadable-text", "binary"),
    },
];
