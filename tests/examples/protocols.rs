//! The controllers against the other end of their wires, their assertions and hand-written twins.

use std::process::Command;

use libtest_mimic::Trial;

use crate::hardware::{ICARUS, built_with, simulate};
use crate::support::tools::needing;
use crate::support::{Finished, example, gsac, repository, run};

/// A name, what its bench prints, and a slip that the bench must notice.
const CONTROLLERS: [(&str, &str, [&str; 2]); 8] = [
    ("uart_tx", "Hello, world!", ["repeat 8", "repeat 7"]),
    ("uart_rx", "21 bytes, 1 break", ["for BIT / 2", "for BIT / 8"]),
    ("spi_master", "identity ef4018", ["held cs_n", ""]),
    ("jtag_tap", "IDCODE 12345679", ["then update else shift", "then update else capture"]),
    ("sdram", "256 words written and read back", ["nop for T_RFC - 1\n}", "nop for T_RFC - 3\n}"]),
    ("hd44780", "Hello", ["(0x01, LONG)", "(0x01, SHORT)"]),
    ("gcd", "88 pairs", ["a := x, b := y", "a := x, b := x"]),
    ("fifo", "all bytes came out in order", ["push & !full", "push"]),
];

pub fn tests() -> Vec<Trial> {
    let mut tests = Vec::new();
    for (name, printed, slip) in CONTROLLERS {
        tests.push(needing(ICARUS, &format!("{name}::talks_to_its_peer"), move || {
            assert_eq!(talk(name, &example(name)).ok().trim_end(), printed);
            let wrong = talk(name, &without_assertions(&with_slip(name, slip)));
            assert!(wrong.code != Some(0) && wrong.stdout.contains("FATAL"), "{wrong:?}");
        }));
        tests.push(needing(&["verilator"], &format!("{name}::passes_lint"), move || {
            built_with(
                &["verilator", "--lint-only", "--timing", "-Wall"],
                name,
                &example(name),
                &[],
            );
        }));
    }
    for (name, slip) in [
        ("uart_tx", ["tx = 1 for BIT", "tx = 1 for BIT + 1"]),
        ("jtag_tap", ["then update else shift", "then update else pause"]),
    ] {
        let test = move || {
            assert!(equals_its_twin(name, &example(name)));
            assert!(!equals_its_twin(name, &without_assertions(&with_slip(name, slip))));
        };
        tests.push(needing(&["yosys", "yosys-abc"], &format!("{name}::equals_its_twin"), test));
    }
    tests.push(needing(&[], "assertions_catch_one_cycle", assertions_catch_one_cycle));
    tests
}

fn with_slip(name: &str, [right, wrong]: [&str; 2]) -> String {
    let source = example(name);
    assert!(source.contains(right), "{name} has no `{right}`");
    source.replacen(right, wrong, 1)
}

fn without_assertions(source: &str) -> String {
    source.split_inclusive('\n').filter(|line| !line.starts_with("assert ")).collect()
}

fn talk(name: &str, source: &str) -> Finished {
    let (mut compiler, mut options) = (vec!["iverilog", "-o", "bench"], Vec::new());
    // The display's 50 ms take too long at its full clock rate.
    if name == "hd44780" {
        compiler.push("-Phd44780_bench.CLOCK_MHZ=1");
        options.extend(["-D", "CLOCK_MHZ=1"]);
    }
    simulate(&built_with(&compiler, name, source, &options), None)
}

fn equals_its_twin(name: &str, source: &str) -> bool {
    let twin = repository().join(format!("tests/examples/by_hand/{name}.v"));
    are_equal(name, source, &std::fs::read_to_string(twin).unwrap())
}

/// Whether all outputs of a source and of the Verilog module `by_hand` agree in every cycle, for
/// all inputs. An `x` may be any value at any time.
pub fn are_equal(name: &str, source: &str, twin: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let unit = gsac(&["synth", "-", "--emit", "verilog"], source).ok();
    std::fs::write(folder.path().join("unit.v"), unit).unwrap();
    std::fs::write(folder.path().join("twin.v"), twin).unwrap();
    let tool = |program: &str, arguments: &[&str]| {
        run(Command::new(program).current_dir(&folder).args(arguments), "").ok()
    };
    let script = format!(
        "read_verilog unit.v twin.v; proc -norom; async2sync; \
         miter -equiv -flatten by_hand {name} miter; hierarchy -top miter; setundef -anyseq; \
         techmap; dffunmap; aigmap; opt_clean; write_aiger -zinit miter.aig"
    );
    tool("yosys", &["-q", "-p", &script]);
    let log = tool("yosys-abc", &["-c", "read miter.aig; strash; dprove"]);
    let is_proven = log.contains("Networks are equivalent");
    assert_ne!(is_proven, log.to_lowercase().contains("networks are not equivalent"), "{log}");
    is_proven
}

fn assertions_catch_one_cycle() {
    for (name, slip) in [
        ("uart_tx", ["tx = 0 for BIT", "tx = 0 for BIT - 1"]),
        ("uart_tx", ["tx = 1 for BIT", "tx = 1 for BIT - 1"]),
        ("uart_tx", ["tx = 1 for BIT", "tx = 1 for BIT + 1"]),
        ("sdram", ["nop for T_RCD - 1", "nop for T_RCD - 2"]),
        ("sdram", ["nop for T_RP - 1", "nop for T_RP - 2"]),
        ("sdram", ["nop for T_RFC - 1", "nop for T_RFC - 2"]),
        ("sdram", ["nop for T_RAS - T_RCD - 1", "nop for T_RAS - T_RCD - 2"]),
        ("sdram", ["nop for CAS_LATENCY - 1", "nop for CAS_LATENCY"]),
    ] {
        let checked = gsac(&["check", "-"], with_slip(name, slip));
        assert!(checked.stdout.contains("error[assertion-failed]"), "{slip:?}: {checked:?}");
    }
}
