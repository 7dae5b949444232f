//! The graphs under test. Each suite is emitted once, by the first test that needs it.

use std::process::Command;
use std::sync::LazyLock;

use libtest_mimic::Trial;

use crate::support::hdl::suite::{Suite, Variant, every_variant, one_hot, variant, without_stalls};
use crate::support::hdl::{self, ON_THEIR_OWN, every_check};
use crate::support::model::Model;
use crate::support::{STRUCTURES, example, plain_example, repository, run};

/// `GSAC_HDL_GRAPHS` overrides it, for a longer search.
const RANDOM_GRAPHS: u64 = 24;

pub fn tests() -> Vec<Trial> {
    static EXAMPLES: LazyLock<Suite> = LazyLock::new(examples);
    static RANDOM: LazyLock<Suite> = LazyLock::new(random);
    static WORKLOAD: LazyLock<Suite> = LazyLock::new(workload);
    static EXTREMES: LazyLock<Suite> = LazyLock::new(extremes);
    static NAMES: LazyLock<Suite> = LazyLock::new(awkward_names);
    static FORMS: LazyLock<Suite> = LazyLock::new(forms);
    let checks = every_check();
    let groups = [
        hdl::tests("forms", &FORMS, &[], &ON_THEIR_OWN),
        hdl::tests("examples", &EXAMPLES, &[], &checks),
        hdl::tests("random", &RANDOM, &[], &checks),
        hdl::tests("workload", &WORKLOAD, &["python3"], &checks),
        hdl::tests("extremes", &EXTREMES, &[], &checks),
        hdl::tests("names", &NAMES, &[], &checks),
    ];
    groups.into_iter().flatten().collect()
}

fn add_plain(suite: &mut Suite, source: &str, variants: &[Variant]) {
    suite.add(source, Some(&Model::read(source)), variants);
}

/// The model reads the papers' examples; the others are judged by their test benches.
fn examples() -> Suite {
    let mut suite = Suite::new("examples", 400);
    for name in ["counters", "modified_chains"] {
        add_plain(&mut suite, &example(name), &every_variant());
    }
    for source in
        [example("booth"), plain_example("cpu"), plain_example("sdram"), plain_example("hd44780")]
    {
        suite.add(&source, None, &every_variant());
    }
    for name in ["uart_tx", "uart_rx", "spi_master", "jtag_tap"] {
        suite.add(&example(name), None, &[variant("counter", "block"), one_hot()]);
    }
    suite
}

/// These are judged by their test benches.
fn forms() -> Suite {
    let mut suite = Suite::new("forms", 0);
    let interface = "autostart\nclock c falling\nreset r async\nenable e\nactive-low r\n";
    suite.add(include_str!("../support/sources/forms.gsa"), None, &every_variant());
    suite.add(
        &format!("{}{interface}", include_str!("../support/sources/at_once.gsa")),
        None,
        &without_stalls(),
    );
    suite
}

fn random() -> Suite {
    let mut suite = Suite::new("random", 150);
    let count = std::env::var("GSAC_HDL_GRAPHS").map_or(RANDOM_GRAPHS, |n| n.parse().unwrap());
    for model in (0..count).map(Model::random) {
        suite.add(&model.source(), Some(&model), &every_variant());
    }
    suite
}

fn workload() -> Suite {
    let mut suite = Suite::new("workload", 2000);
    let generator = repository().join("benches/workload.py");
    let source = run(Command::new("python3").arg(generator).arg("500"), "").ok();
    add_plain(&mut suite, &source, &every_variant());
    suite
}

fn extremes() -> Suite {
    let mut suite = Suite::new("extremes", 300);
    let all = every_variant();
    add_plain(&mut suite, "algorithm bare\na: nop -> end\n", &all);
    add_plain(&mut suite, "algorithm spin\nmicroops y\nconditions x\na: y -> a\n", &all);
    let ruled_out =
        "algorithm ruled_out\nmicroops y\nconditions x\na: y\nc: if x then never else never\n";
    add_plain(&mut suite, ruled_out, &all);
    let wide_word = "algorithm wide_word\nmicroops y1..y130\nconditions x\n\
        a: y1, y64, y65, y130\nc: if x then a else b\nb: y2..y129 -> end\n";
    add_plain(&mut suite, wide_word, &all);
    let wide_codes = "algorithm wide_codes\nmicroops y\nconditions x\na: y\nc: if x then a else b\n\
        b: nop -> c\nchain p @000 = a\nchain q @110 = b\nclass k @1011 = p, q\n";
    add_plain(&mut suite, wide_codes, &all);
    add_plain(&mut suite, &many_arms(), &all);
    add_plain(&mut suite, &priority_chain(), &[variant("counter", "logic"), one_hot()]);
    add_plain(&mut suite, &long_guard(), &[variant("counter", "logic"), one_hot()]);
    add_plain(&mut suite, &widest_address(), &STRUCTURES.map(|name| variant(name, "logic"))[..5]);
    suite
}

/// More rows and more arcs into one vertex than any one gate or choice may take.
fn many_arms() -> String {
    let mut source =
        "algorithm many_arms\nmicroops y0..y7\nconditions x0..x7\na: y7\nc: branch {\n".to_string();
    let mut vertices = String::new();
    for code in 0..129 {
        let is_one = |bit: &u32| code >> bit & 1 == 1;
        let literal = |bit| format!("{}x{bit}", if is_one(&bit) { "" } else { "!" });
        source += &format!("{} -> v{code}\n", (0..8).map(literal).collect::<Vec<_>>().join(" & "));
        let raised: String = (0..7).filter(is_one).map(|bit| format!(", y{bit}")).collect();
        let next = if code == 1 { "c" } else { "a" };
        vertices += &format!("v{code}: y7{raised} -> {next}\n");
    }
    source + "else -> a\n}\n" + &vertices
}

/// As many rows, with no test that divides them evenly.
fn priority_chain() -> String {
    let mut source =
        "algorithm priority_chain\nmicroops y0..y6\nconditions x0..x69\na: nop\n".to_string();
    for n in 0..70 {
        let raised: Vec<_> =
            (0..7).filter(|bit| (n + 1) >> bit & 1 == 1).map(|bit| format!("y{bit}")).collect();
        source +=
            &format!("c{n}: if x{n} then v{n} else c{}\nv{n}: {} -> a\n", n + 1, raised.join(", "));
    }
    source + "c70: nop -> end\n"
}

fn long_guard() -> String {
    let guard = (1..=70).map(|number| format!("x{number}")).collect::<Vec<_>>().join(" & ");
    format!(
        "algorithm long_guard\nmicroops y\nconditions x1..x70\na: y\nc: if {guard} then b else a\nb: nop -> end\n"
    )
}

fn widest_address() -> String {
    let (zeros, ones) = ("0".repeat(31), "1".repeat(31));
    format!(
        "algorithm widest_address\nmicroops y1, y2\nconditions x\na: y1\nb: y2\nc: if x then a else d\n\
         d: y1, y2\ne: y2 -> c\nchain p @{zeros} = a, b\nchain q @{ones} = d, e\n"
    )
}

const AWKWARD: &str = include_str!("../support/sources/awkward.gsa");

fn awkward_names() -> Suite {
    let mut suite = Suite::new("names", 200);
    add_plain(&mut suite, AWKWARD, &every_variant());
    suite
}
