//! What Yosys makes of the Verilog.

use libtest_mimic::Trial;

use crate::support::example;
use crate::support::hdl::icarus;
use crate::support::hdl::suite::{Suite, one_hot, variant};
use crate::support::model::Model;
use crate::support::tools::needing;

pub fn tests() -> Vec<Trial> {
    vec![
        needing(&["yosys"], "only_rom_block_takes_block_ram", only_rom_block_takes_block_ram),
        needing(&["yosys", "iverilog"], "gates_follow_the_graph", gates_follow_the_graph),
        needing(&["yosys"], "one_hot_uses_the_reset_pins", one_hot_uses_the_reset_pins),
    ]
}

fn yosys(suite: &Suite, script: String) -> String {
    let log = suite.tool("yosys -p", &[script]).ok();
    assert!(!log.contains("\nWarning") && !log.contains("\nLatch inferred"), "{log}");
    log
}

fn only_rom_block_takes_block_ram() {
    // Large enough that Yosys would move it into block RAM unasked.
    let line = |n: u32| format!("v{n}: y{}, y{}\n", n * n % 7, 7 + n * n * n % 5);
    let vertices: String = (0..250).map(line).collect();
    let long = format!("algorithm long\nmicroops y0..y11\n{vertices}last: nop -> end\n");
    let mut suite = Suite::new("block_ram", 0);
    suite.add(&long, None, &["logic", "block"].map(|rom| variant("counter", rom)));
    suite.add(&example("modified_chains"), None, &[variant("modified-chains", "block")]);
    for unit in &suite.units {
        let in_block = unit.name.ends_with("block");
        let (verilog, vhdl) =
            (suite.read(&format!("{}.v", unit.name)), suite.read(&format!("{}.vhd", unit.name)));
        // As UG901 and Quartus's guide to design compilation write them: on a variable or signal.
        let (in_verilog, in_vhdl) = if in_block {
            ("(* rom_style = \"block\" *) reg", "rom_style of rom : signal is \"block\"")
        } else {
            (
                "\"distributed\", romstyle = \"logic\" *) reg",
                "romstyle of word : signal is \"logic\"",
            )
        };
        assert!(verilog.contains(in_verilog) && vhdl.contains(in_vhdl), "{}", unit.name);
        let count = usize::from(in_block);
        let synthesis = format!("read_verilog {}.v; synth_ice40 -run :map_gates", unit.name);
        yosys(&suite, format!("{synthesis}; select -assert-count {count} t:SB_RAM40_4K"));
    }
}

/// A reset in gates would cost a LUT for every vertex.
fn one_hot_uses_the_reset_pins() {
    let mut suite = Suite::new("one_hot", 0);
    suite.add(&example("modified_chains"), None, &[one_hot()]);
    let synthesis = format!("read_verilog {}.v; synth_ice40", suite.units[0].name);
    // Twenty vertices and `busy`.
    yosys(&suite, format!("{synthesis}; select -assert-count 21 t:SB_DFFSR t:SB_DFFESR"));
}

/// Synthesis settles the don't-cares as it likes, which must change nothing at the ports.
fn gates_follow_the_graph() {
    let mut suite = Suite::new("gates", 300);
    let variants = [
        one_hot(),
        variant("counter", "block"),
        variant("optimal-encoding", "logic"),
        variant("code-transformer", "external"),
        variant("class-vertex", "logic"),
        variant("modified-chains", "block"),
    ];
    for source in
        [example("modified_chains"), include_str!("../support/sources/awkward.gsa").into()]
    {
        suite.add(&source, Some(&Model::read(&source)), &variants);
    }
    let files = suite.files(".v").join(" ");
    let mut script = format!("read_verilog {files}; synth; setundef -one; check -assert");
    for unit in &suite.units {
        script += &format!("; select {0}; write_verilog -noattr -selected {0}.v", unit.name);
    }
    yosys(&suite, script);
    icarus::follows_the_graph(&suite);
}
