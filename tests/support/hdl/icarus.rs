//! Simulates the Verilog of a suite.

use crate::support::Finished;
use crate::support::hdl::suite::Suite;

pub fn follows_the_graph(suite: &Suite) {
    let mut top = String::from(include_str!("driver.v"));
    for (unit, script) in suite.scripted() {
        let (name, cycles) = (&unit.name, script.inputs.len());
        let (inputs, outputs) = (script.inputs[0].len(), script.outputs[0].len());
        let mut ports =
            script.ports(|vector, high, low| format!("{vector}[{high}:{}]", low.unwrap_or(high)));
        top += &format!(
            "module run_{name};\nwire clk;\nwire [{inputs}-1:0] i;\nwire [{outputs}-1:0] o;\n"
        );
        top +=
            &format!("driver #(\"{name}\", {inputs}, {outputs}, {cycles}) driver (clk, i, o);\n");
        if let Some(((address, word), words)) = unit.rom_widths().zip(unit.rom.as_ref()) {
            top += &format!(
                "wire [{address}-1:0] a;\nreg [{word}-1:0] rom [0:{}];\n",
                words.len() - 1
            );
            top += &format!("initial $readmemb(\"{name}.memb\", rom);\n");
            ports.extend(["a".into(), "rom[a]".into()]);
        }
        top += &format!("{name} unit ({});\nendmodule\n", ports.join(", "));
    }
    suite.write("top.v", &top);
    suite.silent("iverilog -g2001 -Wall -o top.vvp top.v", &suite.files(".v"));
    suite.compare_traces(&suite.tool("vvp -n top.vvp", &[]).ok());
}

pub fn benches_pass(suite: &Suite) {
    // The first bench to finish would end the others too.
    let benches: String = suite.files("_tb.v").iter().map(|file| suite.read(file)).collect();
    suite.write("benches.v", &benches.replace("$finish;", ""));
    suite.silent("iverilog -g2012 -Wall -o benches.vvp benches.v", &suite.files(".v"));
    let log = suite.tool("vvp -n benches.vvp", &[]).ok();
    assert_eq!(log.matches("PASS: ").count(), suite.units.len(), "{log}");
}

/// Runs one bench as the manual says.
pub fn run_bench(suite: &Suite, name: &str) -> Finished {
    suite.silent(&format!("iverilog -g2001 -o bench.vvp {name}.v {name}_tb.v"), &[]);
    suite.tool("vvp bench.vvp", &[])
}
