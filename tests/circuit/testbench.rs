//! A test bench that cannot fail proves nothing: these show that ours do.

use libtest_mimic::Trial;

use crate::support::hdl::suite::{Suite, variant};
use crate::support::hdl::{ghdl, icarus};
use crate::support::tools::needing;
use crate::support::{Finished, example};

pub fn tests() -> Vec<Trial> {
    vec![
        needing(&["iverilog"], "verilog_bench_finds_each_flipped_bit", || {
            finds_each_flipped_bit(".v", "8'b", icarus::run_bench);
        }),
        needing(&["ghdl"], "vhdl_bench_finds_each_flipped_bit", || {
            finds_each_flipped_bit(".vhd", "\"", ghdl::run_bench);
        }),
    ]
}

/// Flips each bit of each word of the paper's memory in turn.
fn finds_each_flipped_bit(ending: &str, before_word: &str, run: fn(&Suite, &str) -> Finished) {
    let mut suite = Suite::new(&format!("flipped{ending}"), 0);
    suite.add(&example("modified_chains"), None, &[variant("modified-chains", "logic")]);
    let name = &suite.units[0].name;
    let file = format!("{name}{ending}");
    assert!(run(&suite, name).ok().contains("PASS: "));

    let sound = suite.read(&file);
    let cells: Vec<&str> =
        sound.lines().filter(|line| line.contains(" at b") || line.contains(" at MC")).collect();
    assert_eq!(cells.len(), 26);
    for line in cells {
        let word = line.find(before_word).unwrap() + before_word.len();
        // Beside yE, the highest bit, y0 has no effect.
        for place in (0..8).filter(|&place| place != 1 || !line[word..].starts_with('1')) {
            let mut flipped = line.as_bytes().to_vec();
            flipped[word + place] ^= 1;
            let flipped = String::from_utf8(flipped).unwrap();
            suite.write(&file, &sound.replace(line, &flipped));
            let Finished { code, stdout, stderr } = run(&suite, name);
            let log = stdout + &stderr;
            assert!(code == Some(1) && log.contains("FAIL: cycle"), "{flipped}\n{log}");
            assert!(!log.contains("PASS"), "{log}");
        }
    }
}
