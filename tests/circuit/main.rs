//! The emitted Verilog and VHDL under Icarus, GHDL, Verilator and Yosys.

#[path = "../support/mod.rs"]
mod support;

mod datapath;
mod pins;
mod reading;
mod suites;
mod testbench;
mod verilator;
mod waveform;
mod yosys;

fn main() {
    let groups = [
        suites::tests(),
        testbench::tests(),
        pins::tests(),
        datapath::tests(),
        reading::tests(),
        yosys::tests(),
        verilator::tests(),
    ];
    support::tools::main(groups.into_iter().flatten().collect())
}
