//! What helps people and their tools to take a module in: its names, its comments and its order.

use libtest_mimic::Trial;

use crate::support::hdl::VERILATOR_LINT;
use crate::support::hdl::suite::Suite;
use crate::support::tools::trials;
use crate::support::{Finished, gsac_in};

pub fn tests() -> Vec<Trial> {
    trials![
        "iverilog" every_form_names_its_vertex,
        "yosys" the_name_of_the_vertex_takes_no_cell,
        "iverilog" two_builds_of_one_source_stand_side_by_side,
        "verilator" a_time_scale_above_the_unit_lints_clean,
        "yosys" "iverilog" block_ram_may_power_up_with_any_word,
    ]
}

const FORMS: [&str; 6] = [
    "--rom logic",
    "--rom block",
    "--encoding one-hot",
    "--structure optimal-encoding",
    "--target ice40 --effort 1000",
    "--target ice40 --rom block --effort 1000",
];

/// `left` and `right` act alike, so a search merges them.
const FORK: &str = "const LONG = 3\nconditions go, side\nmicroops y, z\n\
    wait_here: nop until go\n_: if side then left else right\n\
    left: y -> rest\nright: y -> rest\nrest: z for LONG - 1 -> end\n";

fn synth(suite: &Suite, arguments: &str) -> Finished {
    let call = format!("synth unit.gsa {arguments}");
    gsac_in(&suite.folder, &call.split(' ').collect::<Vec<_>>())
}

fn simulate(suite: &Suite, files: &str) -> String {
    suite.silent(&format!("iverilog -o tb.vvp {files}"), &[]);
    suite.tool("vvp tb.vvp", &[]).ok()
}

fn every_form_names_its_vertex() {
    let suite = Suite::new("vertex_names", 0);
    suite.write("unit.gsa", FORK);
    let bench = r#"module tb; reg clk = 0, rst, start, go, side;
        unit dut(.clk(clk), .rst(rst), .start(start), .go(go), .side(side));
        task step(input [3:0] pins); begin
          {rst, start, go, side} = pins; #1 clk = 1; #1 clk = 0; $write("%0s ", dut.vertex);
        end endtask
        initial begin
          step(8); step(4); step(0); step(3); step(0); step(0); step(0); step(4); step(2);
        end endmodule"#;
    suite.write("tb.v", bench);
    for form in FORMS {
        synth(&suite, &format!("-o unit.v {form}")).ok();
        let wanted = "<idle> wait_here wait_here left rest rest <idle> wait_here right ";
        assert_eq!(simulate(&suite, "unit.v tb.v"), wanted, "{form}");
        assert!(!suite.read("unit.v").contains("==="), "{form}");
    }
    let verilog = synth(&suite, "--emit verilog").ok();
    for line in ["localparam [1:0] AT_WAIT_HERE = 2'b00;", "// for LONG - 1 = 2", "after_wait_here"]
    {
        assert!(verilog.contains(line), "no `{line}` in {verilog}");
    }
}

/// Yosys also finds the top module, which is not the boundary.
fn the_name_of_the_vertex_takes_no_cell() {
    let suite = Suite::new("vertex_cells", 0);
    let source = "autostart\nconditions a, b, c, d, e\nmicroops y\n\
                  idle: nop until a & b & c & d & e\nfire: y -> idle\n";
    suite.write("unit.gsa", source);
    synth(&suite, "-o unit.v --target ice40 --effort 1000").ok();
    assert!(suite.read("unit.v").contains("module unit_boundary"));
    let script = "read_verilog unit.v; hierarchy -auto-top; proc; \
                  select -assert-any unit/y; select -assert-none w:vertex w:sim_*";
    suite.tool("yosys -q -p", &[script.into()]).ok();
}

const BLINK: &str =
    "autostart\nconst HALF = 4\nmicroops led\non: led for HALF\noff: nop for HALF -> on\n";

fn two_builds_of_one_source_stand_side_by_side() {
    let suite = Suite::new("two_builds", 0);
    suite.write("unit.gsa", BLINK);
    synth(&suite, "--module slow -o slow.v").ok();
    synth(&suite, "--module fast -D HALF=2 -o fast.v -o fast_tb.v").ok();
    assert!(suite.read("slow.v").contains("// Constants: HALF = 4."));
    assert!(suite.read("fast.v").contains("// Constants: HALF = 2."));
    let verdict = simulate(&suite, "-s fast_tb slow.v fast.v fast_tb.v");
    assert!(verdict.starts_with("PASS: fast"), "{verdict}");
    for name in ["wire", "led", "2fast"] {
        let refused = synth(&suite, &format!("--module {name} --emit verilog"));
        assert!(refused.code == Some(1) && refused.stderr.contains("cannot take the name"));
    }
}

fn a_time_scale_above_the_unit_lints_clean() {
    let suite = Suite::new("time_scale", 0);
    suite.write("unit.gsa", BLINK);
    let top = "`timescale 1ns/1ps\nmodule top(input wire clk, input wire rst, output wire led);\n\
               unit u(.clk(clk), .rst(rst), .led(led));\nendmodule\n";
    suite.write("top.v", top);
    for form in ["--rom logic", "--target ice40 --effort 1000"] {
        synth(&suite, &format!("-o unit.v {form}")).ok();
        suite.silent(&format!("{VERILATOR_LINT} unit.v top.v"), &[]);
    }
}

/// On the cells of an iCE40: the unit is idle from power-up, and runs after one edge of `start`.
fn block_ram_may_power_up_with_any_word() {
    let suite = Suite::new("power_up", 0);
    let source = "microops motor, step\nconditions done\nheld motor\n\
                  on: motor for 2\n_: step until done\n_: motor = 0 -> end\n";
    suite.write("unit.gsa", source);
    synth(&suite, "-o unit.v --rom block").ok();
    assert!(suite.read("unit.v").contains("36 cycles"));
    let script = "read_verilog unit.v; synth_ice40; \
                  write_verilog -noattr gates.v; write_file cells.v +/ice40/cells_sim.v";
    suite.tool("yosys -q -p", &[script.into()]).ok();
    let gates = suite.read("gates.v");
    let instance = gates.split("SB_RAM40_4K").nth(1).unwrap().split("\n  ) ").nth(1).unwrap();
    let ram = instance.split(' ').next().unwrap();
    for word in ["16'bx", "16'h0000", "16'hffff"] {
        let bench = format!(
            "module tb; reg clk = 0, start = 0; wire motor, step, busy; integer i;
             unit dut(.clk(clk), .rst(1'b0), .start(start), .done(1'b0),
                      .motor(motor), .step(step), .busy(busy));
             initial begin
               #1 dut.{ram} .RDATA_I = {word};
               for (i = 0; i < 6; i = i + 1) begin
                 start = i == 2; #1 $write(\"%b%b%b \", motor, step, busy); clk = 1; #1 clk = 0;
               end
             end endmodule\n"
        );
        suite.write("tb.v", &bench);
        let files = "-DNO_ICE40_DEFAULT_ASSIGNMENTS -s tb tb.v gates.v cells.v";
        suite.tool(&format!("iverilog -o tb.vvp {files}"), &[]).ok();
        assert_eq!(suite.tool("vvp tb.vvp", &[]).ok(), "000 000 000 101 101 111 ", "{word}");
    }
}
