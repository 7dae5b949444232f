//! Awkward units, read by the real tools that their outputs are for.

use std::process::Command;

use libtest_mimic::Trial;

use crate::support::programs::Program;
use crate::support::project::Project;
use crate::support::tools::trials;
use crate::support::{Finished, STRUCTURES, run};

pub fn tests() -> Vec<Trial> {
    trials![
        "yosys-abc" abc_reads_every_pla,
        "python-with-pyvcd" pyvcd_reads_any_names,
        "iverilog" "vvp" verilog_benches_pass_on_every_form,
        "ghdl" vhdl_benches_pass_on_every_form,
        "iverilog" "vvp" a_bench_finds_each_changed_form,
        a_bench_stays_short_over_delays_and_loops,
    ]
}

fn tool(project: &Project, program: &str, arguments: &[&str]) -> Finished {
    run(Command::new(program).args(arguments).current_dir(project.path("")), "")
}

fn abc_reads_every_pla() {
    let program = Program::new(1).source;
    for source in [
        "microops y\na: y -> end\n",
        "microops y\nconditions x\na: y\nb: y -> end\n",
        "microops y\na: y\nb: y -> b\n",
        "conditions x\na: nop\nb: if x then a else a\n",
        "microops y\nconditions ь, ъ, n, x\na: y\nc: if ь & x & ъ & n then a else end\n",
        &program,
    ] {
        let project = Project::with(&[("a.gsa", source)]);
        for structure in &STRUCTURES[..5] {
            project.run(&format!("synth a.gsa --structure {structure} -o a.pla")).ok();
            let pla = project.read("a.pla");
            let labels = |key| pla.lines().find_map(|it| it.strip_prefix(key)).unwrap().to_owned();
            let log =
                tool(&project, "yosys-abc", &["-q", "read_pla a.pla; strash; write_blif a.blif"]);
            assert_eq!(log.ok().trim(), "", "{pla}");
            let blif = project.read("a.blif").replace("\\\n", "");
            for (key, directive) in [(".ilb ", ".inputs"), (".ob ", ".outputs")] {
                let read = blif.lines().find_map(|line| line.strip_prefix(directive)).unwrap();
                assert!(read.split_whitespace().eq(labels(key).split(' ')), "{pla}\n{blif}");
            }
        }
    }
}

fn pyvcd_reads_any_names() {
    let source = "microops пуск, pusk, ь, 中[2]\nconditions β\nшаг: пуск, 中 = 0b1* for 3 -> end\n";
    let project = Project::with(&[("2 разных.gsa", source)]);
    crate::support::gsac_in(&project.path(""), &["sim", "2 разных.gsa", "-o", "a.vcd"]).ok();
    let script = "\
from vcd.reader import TokenKind as Kind, tokenize
for token in tokenize(open('a.vcd', 'rb')):
    if token.kind is Kind.SCOPE: print(token.data.ident)
    if token.kind is Kind.VAR: print(token.data.reference)
    if token.kind in (Kind.CHANGE_STRING, Kind.CHANGE_VECTOR): print(token.data.value)";
    let read = tool(&project, "python-with-pyvcd", &["-c", script]).ok();
    let expected = "n2_raznykh beta pusk_2 pusk n u4e2d unit clk busy stall vertex shag 1x shag";
    assert_eq!(read.split_whitespace().collect::<Vec<_>>().join(" "), expected);
}

/// Builds each program in some structure and form, and gives `check` its name.
fn each_bench(seeds: std::ops::Range<u64>, ending: &str, check: fn(&Project, &str) -> String) {
    for seed in seeds {
        let program = Program::new(seed);
        let project = Project::with(&[("a.gsa", &program.source)]);
        let turn = (seed / 3) as usize;
        let structure =
            STRUCTURES[if program.may_stall { 5 + turn % 2 } else { seed as usize % 5 }];
        let rom = ["logic", "block", "external"][turn % 3];
        let files = format!("-o a{ending} -o a_tb{ending}");
        project.run(&format!("synth a.gsa --structure {structure} --rom {rom} {files}")).ok();
        let log = check(&project, &format!("unit{seed}_tb"));
        assert!(log.contains("PASS: "), "{structure} {rom}\n{}\n{log}", program.source);
    }
}

fn run_icarus(project: &Project, _: &str) -> String {
    let built = tool(project, "iverilog", &["-g2001", "-Wall", "-o", "a.vvp", "a.v", "a_tb.v"]);
    assert_eq!((built.code, built.stderr.as_str()), (Some(0), ""));
    tool(project, "vvp", &["a.vvp"]).stdout
}

fn verilog_benches_pass_on_every_form() {
    each_bench(0..36, ".v", run_icarus);
}

fn vhdl_benches_pass_on_every_form() {
    each_bench(36..48, ".vhd", |project, name| {
        tool(project, "ghdl", &["-a", "a.vhd", "a_tb.vhd"]).ok();
        let Finished { stdout, stderr, .. } = tool(project, "ghdl", &["--elab-run", name]);
        stdout + &stderr
    });
}

const SENDER: &str = "\
algorithm sender
clock ck falling
reset init async
enable ce
microops cs, tx, late
conditions go, data, halt
active-low cs, go
default tx = 1
held cs
registered late
whenever halt / cs = 0 -> idle
idle: nop
_: branch {
  go / cs -> bits
  else    -> idle
}
bits: repeat 30 {
  _: tx = data for 2000
  _: late
}
_: nop -> idle
";

fn a_bench_finds_each_changed_form() {
    let source = SENDER.replace("2000", "20");
    let project = Project::with(&[("a.gsa", &source)]);
    project.run("synth a.gsa -o a.v -o a_tb.v").ok();
    assert!(run_icarus(&project, "").contains("PASS: "));
    for (sound, changed) in [
        (" falling", ""),
        (" async", ""),
        ("cs, go\n", "cs, go, ce\n"),
        ("cs, go\n", "cs\n"),
        ("default tx = 1", ""),
        ("held cs", ""),
        ("registered late", ""),
        ("halt / cs = 0", "halt"),
        ("go / cs", "go"),
        ("30", "31"),
        ("20", "21"),
        ("tx = data", "tx = 0"),
        ("tx = data", "tx = 1"),
    ] {
        std::fs::write(project.path("a.gsa"), source.replace(sound, changed)).unwrap();
        project.run("synth a.gsa -o a.v").ok();
        assert!(run_icarus(&project, "").contains("FAIL: cycle"), "{sound} to {changed}");
    }
}

fn a_bench_stays_short_over_delays_and_loops() {
    let source = SENDER.replace("2000", "2_000_000").replace("30", "300");
    let project = Project::with(&[("a.gsa", source), ("b.gsa", SENDER.replace("2000", "1 << 40"))]);
    project.run("synth a.gsa -o a_tb.v -o a_tb.vhd").ok();
    for bench in ["a_tb.v", "a_tb.vhd"].map(|file| project.read(file)) {
        // Written out, the 300 passes alone would take more.
        assert!(bench.lines().count() < 700 && bench.contains(" 1999998)"), "{bench}");
    }
    let refused = project.run("synth b.gsa -o b_tb.v");
    assert!(refused.code == Some(1) && refused.stderr.contains("test bench time"), "{refused:?}");
}
