//! `--target` for an FPGA: what it builds, and what it promises of that.

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use libtest_mimic::Trial;

use crate::support::hdl::suite::{Suite, one_hot, target};
use crate::support::hdl::{self, every_check};
use crate::support::model::Model;
use crate::support::programs::Program;
use crate::support::tools::{needing, over_corpus};
use crate::support::{example, gsac};

const TARGETS: [&str; 4] = ["ice40", "ecp5", "xilinx7", "gowin"];

pub fn tests() -> Vec<Trial> {
    static SUITE: LazyLock<Suite> = LazyLock::new(suite);
    let mut tests = hdl::tests("fpga", &SUITE, &[], &every_check());
    tests.extend([
        needing(&["yosys"], "fpga::yosys_keeps_the_luts_as_they_are", yosys_keeps_the_luts),
        needing(&["yosys"], "fpga::a_machine_fits_one_block_ram", fits_one_block_ram),
        needing(&["yosys"], "fpga::no_wire_leads_from_an_unrelated_input", no_false_paths),
        needing(&[], "fpga::the_same_call_writes_the_same_bytes", is_deterministic),
        needing(&[], "fpga::what_has_no_meaning_is_refused", refusals),
        needing(&[], "fpga::a_graph_too_large_to_search_is_built_plainly", too_large),
        needing(&[], "fpga::a_data_path_is_built_for_an_fpga_only", data_path),
        needing(&[], "fpga::block_ram_is_used_only_where_it_pays", ram_only_where_it_pays),
        needing(
            &["yosys", "iverilog"],
            "fpga::one_reset_edge_gives_block_ram_a_state",
            resets_block_ram,
        ),
        needing(&["yosys"], "fpga::a_ram_with_a_reset_pin_takes_no_lut", ram_with_reset_pin),
        needing(&[], "fpga::the_end_flag_names_its_counts", end_flag),
        over_corpus("fpga::real_machines_are_proven", real_machines),
    ]);
    tests
}

/// `GSAC_HDL_GRAPHS` overrides the number of random graphs of each sort, for a longer search.
fn suite() -> Suite {
    let mut suite = Suite::new("targets", 200);
    let variants = |turn: u64| {
        ["logic", "block"].map(|rom| target(TARGETS[turn as usize % TARGETS.len()], rom))
    };
    let count = std::env::var("GSAC_HDL_GRAPHS").map_or(8, |n| n.parse().unwrap());
    for seed in 0..count {
        let model = Model::random(seed);
        suite.add(&model.source(), Some(&model), &variants(seed));
        suite.add(&Program::new(seed).source, None, &variants(seed / 2));
    }
    let plain = [
        &example("modified_chains"),
        include_str!("../support/sources/awkward.gsa"),
        "algorithm bare\na: nop -> end\n",
        "algorithm spin\nmicroops y\nconditions x\na: y -> a\n",
    ];
    for source in plain {
        suite.add(source, Some(&Model::read(source)), &variants(0));
    }
    for source in [
        WIDE_STATE,
        include_str!("../../benches/controllers/spi_master.gsa"),
        include_str!("../support/sources/forms.gsa"),
        include_str!("../support/sources/at_once.gsa"),
    ] {
        suite.add(source, None, &variants(0));
    }
    suite
}

/// Runs a Yosys script on a unit, with all that its file holds as one module at the end.
pub fn check(suite: &Suite, unit: usize, synthesis: &str, assertion: &str) {
    let name = &suite.units[unit].name;
    let merge = "setattr -mod -unset keep_hierarchy; flatten";
    let script = format!("read_verilog {name}.v; {synthesis} -top {name}; {merge}; {assertion}");
    suite.tool("yosys -q -p", &[script]).ok();
}

fn yosys_keeps_the_luts() {
    let mut suite = Suite::new("target_luts", 0);
    let searched = vec!["--target", "ice40", "--rom", "logic", "--effort", "40000"];
    suite.add(
        &format!("{}autostart\n", crate::support::plain_example("cpu")),
        None,
        &[searched, one_hot()],
    );
    let verilog = suite.read(&format!("{}.v", suite.units[0].name));
    let luts = verilog.matches("assign lut").count();
    assert!(
        verilog.contains(&format!("({luts} LUTs")) && verilog.contains("_boundary"),
        "{verilog}"
    );
    check(&suite, 0, "synth_ice40", &format!("select -assert-count {luts} t:SB_LUT4"));
    check(&suite, 1, "synth_ice40", &format!("select -assert-min {} t:SB_LUT4", luts + 1));
}

fn fits_one_block_ram() {
    let mut suite = Suite::new("target_ram", 0);
    suite.add(&example("modified_chains"), None, &[target("ice40", "block")]);
    check(
        &suite,
        0,
        "synth_ice40",
        "select -assert-count 1 t:SB_RAM40_4K; select -assert-none t:SB_DFF*",
    );
}

/// The circuit around the unit may make `ack` of `req` in gates, and any condition of `at_b`.
fn no_false_paths() {
    let source = "algorithm paths\nautostart\nconditions go, ack, more\nmicroops req, at_b\n\
        a: nop\n_: branch {\ngo & ack / req -> b\ngo & !ack / req -> a\nelse -> c\n}\n\
        b: at_b\n_: if more then c else a\n\
        c: nop\n_: branch {\n!go & more / req -> d\n!go & !more / req -> b\nelse -> e\n}\n\
        d: at_b until ack\ne: nop until more -> a\n";
    let mut suite = Suite::new("target_paths", 0);
    let longer = |rom| vec!["--target", "ice40", "--rom", rom, "--effort", "20000"];
    suite.add(source, None, &["logic", "block"].map(longer));
    let reached = |from: &str, to: &str| format!("w:{from} %coe* w:{to} %i");
    let barred =
        [("ack", "req"), ("more", "req"), ("go", "at_b"), ("ack", "at_b"), ("more", "at_b")];
    let mut assertion = format!("splitnets; select -assert-any {}", reached("go", "req"));
    for (from, to) in barred {
        assertion += &format!("; select -assert-none {}", reached(from, to));
    }
    for unit in 0..suite.units.len() {
        check(&suite, unit, "proc; hierarchy", &assertion);
    }
}

/// Its first state has 13 outcomes of 12 conditions, which only fits a RAM with an encoder.
const WIDE_STATE: &str = include_str!("wide_state.gsa");

fn ram_only_where_it_pays() {
    let summary = |source: &str, rom| {
        gsac(&[&["synth", "-"], &target("ice40", rom)[..]].concat(), source).stderr
    };
    let [without, with] = ["logic", "block"].map(|rom| summary(WIDE_STATE, rom));
    assert!(3 * figure(&with, " LUT") < 2 * figure(&without, " LUT"), "{with}{without}");
    assert!(with.contains(", 1 block RAM; it needs a reset after power-up"), "{with}");
    let tiny = summary("autostart\nmicroops y\na: nop\nb: y -> a\n", "block");
    assert!(tiny.contains("block RAM would save no LUTs, so none is used"), "{tiny}");
}

/// The number before the first `unit` in a summary.
pub fn figure(summary: &str, unit: &str) -> usize {
    let before = summary.split(unit).next().unwrap();
    before.rsplit([' ', '(']).next().unwrap().parse().unwrap_or_else(|_| panic!("{summary}"))
}

/// On the cells of an iCE40, whose RAM has an unknown word until it is read.
fn resets_block_ram() {
    let mut suite = Suite::new("target_reset", 0);
    suite.add(WIDE_STATE, None, &[target("ice40", "block")]);
    let name = suite.units[0].name.clone();
    let verilog = suite.read(&format!("{name}.v"));
    assert!(verilog.contains("It needs that reset") && verilog.contains("36 cycles"), "{verilog}");
    check(&suite, 0, "synth_ice40", "select -assert-count 1 t:SB_RAM40_4K; write_verilog cells.v");
    suite.write(
        "top.v",
        &format!(
            "module top; reg clk = 0, rst = 1; wire [3:0] y;\n\
             {name} unit (.clk(clk), .rst(rst), .x(12'd4), .go(1'b0), .y(y));\n\
             initial begin repeat (3) begin\n\
             #5 clk = 1; #5 clk = 0; rst = 0; $display(\"%0d\", y); end end endmodule\n"
        ),
    );
    let files = ["top.v".into(), "cells.v".into(), ice40_cells()];
    suite.tool("iverilog -g2012 -DNO_ICE40_DEFAULT_ASSIGNMENTS -s top -o top.vvp", &files).ok();
    // Reset, then the arm of x[2], then its target.
    assert_eq!(suite.tool("vvp -n top.vvp", &[]).ok(), "0\n3\n1\n");
}

fn ram_with_reset_pin() {
    let source = "algorithm pins\nautostart\nmicroops y[4]\nconditions go\nidle: nop until go\n\
        _: y = 3 until !go\n_: y = 9 until go\n_: y = 6 until !go\n_: y = 12 -> idle\n";
    let mut suite = Suite::new("target_reset_pin", 0);
    suite.add(source, None, &[target("ecp5", "block")]);
    assert!(!suite.read(&format!("{}.v", suite.units[0].name)).contains("needs that reset"));
    let only_ram = "select -assert-count 1 t:*16KD; select -assert-none t:LUT4 t:TRELLIS_FF";
    check(&suite, 0, "synth_ecp5", only_ram);
}

fn end_flag() {
    let source = include_str!("../../benches/controllers/uart_rx.gsa");
    let verilog = gsac(&[&["synth", "-"], &target("ice40", "logic")[..]].concat(), source).ok();
    let compare = verilog.lines().find(|line| line.contains("assign last_cycle_is_next"));
    let counts = "// for BIT / 2 = 52, BIT - 1 = 103, BIT = 104";
    assert!(compare.is_some_and(|line| line.ends_with(counts)), "{verilog}");
}

/// Yosys's simulation models.
fn ice40_cells() -> String {
    let path = std::env::var_os("PATH").unwrap();
    let yosys = std::env::split_paths(&path).map(|it| it.join("yosys")).find(|it| it.is_file());
    let yosys = yosys.unwrap().canonicalize().unwrap();
    yosys.ancestors().nth(2).unwrap().join("share/yosys/ice40/cells_sim.v").display().to_string()
}

fn data_path() {
    let source = "algorithm count\nautostart\nconditions go\nmicroops done\nregisters n[8]\n\
        idle: nop until go\nup: n := n + 1 until n > 99\n_: done, n := 0 -> idle\n";
    for rom in ["logic", "block"] {
        let finished = gsac(&[&["synth", "-"], &target("ice40", rom)[..]].concat(), source);
        assert!(figure(&finished.stderr, " flip-flop") >= 8, "{}", finished.stderr);
        assert!(finished.ok().contains("n <= "));
    }
    let refusal = gsac(&["synth", "-", "--target", "gal22v10"], source).stderr;
    assert!(refusal.contains("no room for a data path") && refusal.contains(":5:11"), "{refusal}");
}

fn is_deterministic() {
    let call = ["synth", "-", "--target", "xilinx7", "--effort", "3000"];
    let [first, second] = [(); 2].map(|()| gsac(&call, example("counters")));
    assert!(
        first.stderr.lines().count() == 1 && first.stderr.contains(" LUTs"),
        "{}",
        first.stderr
    );
    assert!(first.stdout.contains("For Xilinx 7 series: "), "{}", first.stdout);
    assert_eq!(first.ok(), second.ok());
}

fn refusals() {
    let cases: [(&[&str], &str); 7] = [
        (&["--target", "fpga"], "one device, such as ice40, ecp5"),
        (&["--target", "cpld"], "one device, such as gal22v10"),
        (&["--target", "ice40", "--emit", "mif"], "has no `mif`; it writes verilog, vhdl"),
        (&["--target", "ice40", "--rom", "external"], "takes `--rom logic` or `--rom block`"),
        (&["--target", "ice40", "--structure", "moore"], "cannot be used with"),
        (&["--target", "ice41"], "ice40, ecp5, xilinx7"),
        (&["--effort", "5"], "--target"),
    ];
    for (options, reason) in cases {
        let finished = gsac(&[&["synth", "-"], options].concat(), "a: nop -> end\n");
        assert_eq!((finished.code, finished.stdout.as_str()), (Some(2), ""));
        assert!(finished.stderr.contains(reason), "{}", finished.stderr);
    }
}

fn too_large() {
    let vertices: String = (0..1600).map(|n| format!("v{n}: y{}\n", n * n % 3)).collect();
    let source = format!("microops y0, y1\n{vertices}last: nop -> end\n");
    let finished = gsac(&["synth", "-", "--target", "ice40", "--rom", "block"], source);
    assert!(
        finished.stderr.contains("structure counter, memory in block RAM"),
        "{}",
        finished.stderr
    );
    assert!(finished.stderr.contains("too large to be searched"), "{}", finished.stderr);
    assert!(finished.ok().contains("proven against the graph"));
}

/// They have what random graphs lack: don't-cares, and states to merge.
fn real_machines(corpus: PathBuf) {
    for name in ["bbara", "ex2", "mark1", "s8", "train11"] {
        let table = fs::read(corpus.join(format!("kiss2/{name}.kiss2"))).unwrap();
        for timing in ["registered", "mealy"] {
            let source = gsac(&["import", "-", "--timing", timing], &table).ok();
            for rom in ["logic", "block"] {
                let finished =
                    gsac(&[&["synth", "-"], &target("ice40", rom)[..]].concat(), &source);
                assert!(finished.stderr.contains(" state"), "{name}: {}", finished.stderr);
                assert!(finished.ok().contains("proven against the graph"));
            }
        }
    }
}
