//! The sizes that `--target` reaches and reports. A given effort gives the same on every machine.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::Trial;

use crate::fpga::figure;
use crate::support::hdl::suite::Suite;
use crate::support::tools::{needing, over_corpus};
use crate::support::{example, file_stems, gsac, repository};

pub fn tests() -> Vec<Trial> {
    vec![
        needing(&[], "size::controllers_stay_small", controllers),
        needing(&["yosys"], "size::all_examples_are_within_a_quarter_of_yosys", || {
            estimates("ice40", &file_stems(&repository().join("examples"), "gsa"));
        }),
        needing(&["yosys"], "size::other_families_are_within_a_quarter_of_yosys", || {
            estimates("ecp5", &["fifo".into(), "spi_master".into()]);
            estimates("xilinx7", &["gcd".into(), "fifo".into()]);
            estimates("gowin", &["uart_rx".into(), "gcd".into()]);
        }),
        needing(&[], "size::a_multiplier_gets_no_figure", no_figure_for_a_multiplier),
        over_corpus("size::tables_stay_small", tables),
    ]
}

fn controller(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/controllers");
    fs::read_to_string(folder.join(format!("{name}.gsa"))).unwrap()
}

fn summary(source: &str) -> String {
    gsac(&["synth", "-", "--target", "ice40", "--effort", "20000"], source).stderr
}

/// By hand is what nextpnr gives the hand-written module, less two cells for constants. The limits
/// hold at a small part of the default effort.
fn controllers() {
    for (name, by_hand, most) in [
        ("uart_tx", 26, 20),
        ("uart_rx", 39, 28),
        ("spi_master", 26, 21),
        ("sdram", 54, 50),
        ("hd44780", 83, 82),
    ] {
        let cells = figure(&summary(&controller(name)), " logic cells");
        assert!(cells <= most && cells < by_hand, "{name}: {cells} cells");
    }
}

/// Plain Verilog takes 28, 46 and 108 LUTs.
fn tables(corpus: PathBuf) {
    for (name, most) in [("bbara", 12), ("dk14", 20), ("s1", 60)] {
        let table = fs::read(corpus.join(format!("kiss2/{name}.kiss2"))).unwrap();
        let source = gsac(&["import", "-", "--timing", "registered"], table).ok();
        let luts = figure(&summary(&source), " LUTs");
        assert!(luts <= most, "{name}: {luts} LUTs");
    }
}

/// Whole modules. The block RAMs must be exactly those that Yosys builds.
fn estimates(family: &str, names: &[String]) {
    let (synthesis, luts, flip_flops, rams) = match family {
        "ice40" => ("synth_ice40", "t:SB_LUT4", "t:SB_DFF*", "t:SB_RAM*"),
        "ecp5" => ("synth_ecp5 -nowidelut", "t:LUT4", "t:TRELLIS_FF", "t:*16KD"),
        "xilinx7" => ("synth_xilinx -nowidelut", "t:LUT* t:INV", "t:FD*", "t:RAMB*"),
        _ => ("synth_gowin -nowidelut", "t:LUT*", "t:DFF*", "t:SP* t:SDP* t:DP*"),
    };
    let suite = Suite::new(&format!("estimates_{family}"), 0);
    for name in names {
        let built = gsac(&["synth", "-", "--target", family, "--effort", "1000"], example(name));
        let summary = built.stderr.clone();
        suite.write(&format!("{name}.v"), &built.ok());
        let mut script = format!(
            "read_verilog {name}.v; {synthesis}; setattr -mod -unset keep_hierarchy; flatten"
        );
        for (unit, cells) in [(" LUT", luts), (" flip-flop", flip_flops)] {
            let count = figure(&summary, unit);
            let (least, most) = ((4 * count).div_ceil(5), 4 * count / 3);
            script += &format!("; select -assert-min {least} {cells}");
            script += &format!("; select -assert-max {most} {cells}");
        }
        let has_ram = summary.contains(" block RAM");
        let count = if has_ram { figure(&summary, " block RAM") } else { 0 };
        script += &format!("; select -assert-count {count} {rams}");
        let checked = suite.tool("yosys -q -p", &[script]);
        assert_eq!(checked.code, Some(0), "{name}: {summary}{:.300}", checked.stderr);
    }
}

fn no_figure_for_a_multiplier() {
    let source = |factor| {
        format!(
            "autostart
inputs a[8], b[8]
outputs p[16]
run: p := a * {factor} -> run
"
        )
    };
    let built = gsac(&["synth", "-", "--target", "ecp5"], source("b"));
    assert!(built.stderr.contains("only synthesis can tell its size"), "{}", built.stderr);
    assert!(built.stdout.contains("For ECP5: only synthesis"), "{}", built.stdout);
    assert_eq!(figure(&summary(&source("4")), " flip-flop"), 8);
}
