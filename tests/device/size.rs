//! The sizes that `--target` reaches and reports. A given effort gives the same on every machine.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::Trial;

use crate::fpga::{check, figure};
use crate::support::gsac;
use crate::support::hdl::suite::{Suite, target};
use crate::support::tools::{needing, over_corpus};

pub fn tests() -> Vec<Trial> {
    vec![
        needing(&[], "size::controllers_stay_small", controllers),
        needing(&["yosys"], "size::estimates_are_within_a_quarter_of_yosys", estimates),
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

fn estimates() {
    let families = [
        ("ice40", "sdram", "synth_ice40", "t:SB_LUT4"),
        ("ecp5", "spi_master", "synth_ecp5", "t:LUT4"),
        ("xilinx7", "uart_rx", "synth_xilinx", "t:LUT* t:INV"),
        ("gowin", "hd44780", "synth_gowin -nowidelut", "t:LUT*"),
    ];
    let mut suite = Suite::new("target_estimates", 0);
    for (unit, (family, name, synthesis, cells)) in families.into_iter().enumerate() {
        suite.add(&controller(name), None, &[target(family, "logic")]);
        let luts = figure(&suite.read(&format!("{}.v", suite.units[unit].name)), " LUTs");
        let (least, most) = ((4 * luts).div_ceil(5), 4 * luts / 3);
        let within =
            format!("select -assert-min {least} {cells}; select -assert-max {most} {cells}");
        check(&suite, unit, synthesis, &within);
    }
}
