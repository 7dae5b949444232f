//! The multiplier and the CPU in every structure, under Icarus Verilog.

use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::Trial;
use tempfile::TempDir;

use crate::support::tools::needing;
use crate::support::{Finished, STRUCTURES, example, gsac, repository, run};

pub const ICARUS: &[&str] = &["iverilog", "vvp"];

pub fn tests() -> Vec<Trial> {
    let mut tests = Vec::new();
    for structure in STRUCTURES {
        tests.push(needing(ICARUS, &format!("booth::{structure}"), move || multiplies(structure)));
        tests.push(needing(ICARUS, &format!("cpu::{structure}"), move || runs_programs(structure)));
    }
    tests.push(needing(ICARUS, "booth::a_wrong_graph_fails", a_wrong_graph_fails));
    tests.push(needing(&["verilator"], "data_paths_pass_lint", data_paths_pass_lint));
    tests
}

fn verilog_file(name: &str) -> PathBuf {
    repository().join("examples/verilog").join(name)
}

/// Runs `tool` on the module, its bench and any data path that is written in Verilog, in a new folder.
pub fn built_with(tool: &[&str], name: &str, source: &str, options: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let verilog = gsac(&[&["synth", "-", "--emit", "verilog"], options].concat(), source).ok();
    let unit = folder.path().join(format!("{name}.v"));
    std::fs::write(&unit, verilog).unwrap();
    let files = ["top", "bench"].map(|part| verilog_file(&format!("{name}_{part}.v")));
    let files = files.iter().filter(|file| file.exists());
    run(Command::new(tool[0]).current_dir(&folder).args(&tool[1..]).arg(unit).args(files), "").ok();
    folder
}

fn compiled(name: &str, source: &str, structure: &str) -> TempDir {
    built_with(&["iverilog", "-o", "bench"], name, source, &["--structure", structure])
}

pub fn simulate(folder: &TempDir, program: Option<&Path>) -> Finished {
    let program = program.map(|path| format!("+program={}", path.display()));
    run(Command::new("vvp").current_dir(folder).arg("bench").args(program), "")
}

/// `class-vertex` adds a cycle only where that saves rows.
fn assert_stalls_as_promised(structure: &str, printed: &str) {
    if structure != "class-vertex" {
        assert_eq!(printed.contains(" 0 stalls"), structure != "modified-chains", "{printed}");
    }
}

fn multiplies(structure: &str) {
    let printed = simulate(&compiled("booth", &example("booth"), structure), None).ok();
    assert!(printed.starts_with("1024 products, 0 wrong"), "{printed}");
    assert_stalls_as_promised(structure, &printed);
}

fn a_wrong_graph_fails() {
    let source = example("booth").replace("alu = sub", "alu = add");
    let finished = simulate(&compiled("booth", &source, "counter"), None);
    assert!(finished.code != Some(0) && finished.stdout.contains(" gave "), "{finished:?}");
}

fn runs_programs(structure: &str) {
    let folder = compiled("cpu", &example("cpu"), structure);
    let outputs = |program: &Path| -> Vec<u8> {
        let printed = simulate(&folder, Some(program)).ok();
        assert_stalls_as_promised(structure, &printed);
        printed.lines().map_while(|line| line.parse().ok()).collect()
    };
    let fibonacci = [1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233];
    assert_eq!(outputs(&verilog_file("fibonacci.hex")), fibonacci);

    let mut random = fastrand::Rng::with_seed(11);
    let memories = std::iter::repeat_with(|| std::array::from_fn(|_| random.u8(..)));
    let programs = memories.filter_map(|memory| Some((memory, interpret(memory)?)));
    for (memory, expected) in programs.filter(|(_, outputs)| outputs.len() >= 4).take(8) {
        let path = folder.path().join("random.hex");
        std::fs::write(&path, memory.map(|byte| format!("{byte:02x}\n")).concat()).unwrap();
        assert_eq!(outputs(&path), expected, "{memory:02x?}");
    }
}

/// What a program outputs by the instruction set alone, if it halts soon.
fn interpret(mut memory: [u8; 32]) -> Option<Vec<u8>> {
    let (mut pc, mut acc, mut outputs) = (0, 0_u8, Vec::new());
    for _ in 0..200 {
        let (opcode, address) = (memory[pc] >> 5, usize::from(memory[pc] & 31));
        pc = (pc + 1) % 32;
        match opcode {
            0 => return Some(outputs),
            1 => acc = memory[address],
            2 => acc = acc.wrapping_add(memory[address]),
            3 => acc = acc.wrapping_sub(memory[address]),
            4 => memory[address] = acc,
            5 => pc = address,
            6 => pc = if acc == 0 { address } else { pc },
            _ => outputs.push(acc),
        }
    }
    None
}

fn data_paths_pass_lint() {
    for name in ["booth", "cpu"] {
        built_with(&["verilator", "--lint-only", "--timing", "-Wall"], name, &example(name), &[]);
    }
}
