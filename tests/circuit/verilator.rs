//! Names of files and units that Verilator could object to.

use libtest_mimic::Trial;

use crate::support::hdl::VERILATOR_LINT;
use crate::support::hdl::suite::Suite;
use crate::support::tools::needing;
use crate::support::{example, gsac_in};

pub fn tests() -> Vec<Trial> {
    vec![needing(&["verilator"], "any_file_name_and_unit_name_lint_clean", any_name)]
}

fn any_name() {
    let suite = Suite::new("file_names", 0);
    let sources = [
        ("counters.gsa", example("counters")),
        ("module.gsa", "microops y\na: y -> end\n".into()),
        ("7 seg-ment.gsa", "microops y\na: y -> end\n".into()),
        ("load.gsa", "microops load\na: load -> end\n".into()),
        ("word.gsa", "conditions x\na: nop -> a\n".into()),
        ("switch.gsa", "autostart\nmicroops abort, set, true\na: abort, set, true -> a\n".into()),
        ("clk.gsa", "a: nop -> a\n".into()),
    ];
    for (file, source) in sources {
        suite.write(file, &source);
        gsac_in(&suite.folder, &["synth", file, "-o", "other.v", "-o", "other_tb.v"]).ok();
        suite.silent(&format!("{VERILATOR_LINT} other.v"), &[]);
        suite.silent(&format!("{VERILATOR_LINT} --timing other.v other_tb.v"), &[]);
    }
}
