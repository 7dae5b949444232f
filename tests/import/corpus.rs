//! Files that other people and other tools wrote.

mod mealy;
#[path = "../support/mod.rs"]
mod support;

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::mealy::{assert_follows_its_rows, assert_runs_like_its_rows};
use crate::support::project::Project;
use crate::support::tools::{self, needing, on_path, over_corpus};
use crate::support::{STRUCTURES, file_stems, gsac, gsac_in, repository, run};

fn main() {
    let machines = match std::env::var_os("GSAC_CORPUS") {
        Some(corpus) => file_stems(&Path::new(&corpus).join("kiss2"), "kiss2"),
        None => vec!["all".into()],
    };
    let machines = machines.into_iter().flat_map(|name| {
        let file = format!("kiss2/{name}.kiss2");
        let read = move |corpus: PathBuf| std::fs::read_to_string(corpus.join(file)).unwrap();
        let again = read.clone();
        let moore = move |corpus| assert_follows_its_rows(&read(corpus), &STRUCTURES);
        let timed = over_corpus(&format!("timings::{name}"), move |corpus| timings(&again(corpus)));
        let skipped = timed.has_ignored_flag() || !on_path("iverilog");
        [over_corpus(&format!("kiss2::{name}"), moore), timed.with_ignored_flag(skipped)]
    });
    let others = [
        over_corpus("synthagate", synthagate),
        needing(&["yosys"], "yosys_export", yosys),
        needing(&["yosys"], "yosys_recipe", recipe),
        needing(&["yosys"], "yosys_recipe_keeps_the_outputs", recipe_keeps_the_outputs),
        needing(&["iverilog"], "timings", || timings(QUIRKS)),
    ];
    tools::main(machines.chain(others).collect())
}

/// Rows for every state, rows that overlap and agree, and much that is unspecified.
const QUIRKS: &str =
    ".i 3\n.o 2\n.r b\n1-- * a 10\n01- a b 1-\n0-1 a b -1\n00- b c -0\n01- b b 01\n0-- c a --\n";

fn timings(kiss2: &str) {
    let import = |text: &str, timing| gsac(&["import", "-", "--timing", timing], text).ok();
    let mealy = import(kiss2, "mealy");
    assert_runs_like_its_rows(kiss2, &mealy, 0);
    assert_runs_like_its_rows(kiss2, &import(kiss2, "registered"), 1);
    let exported = gsac(&["synth", "-", "--emit", "kiss2"], mealy).ok();
    assert_runs_like_its_rows(kiss2, &import(&exported, "mealy"), 0);
}

/// Runs the manual's own command, and imports what it writes.
fn by_the_recipe(design: &str) -> String {
    let manual = std::fs::read_to_string(repository().join("docs/importing.md")).unwrap();
    let script = manual.split_once("yosys -p '").unwrap().1.split_once('\'').unwrap().0;
    let project = Project::with(&[("top.v", design)]);
    run(Command::new("yosys").current_dir(project.path("")).args(["-q", "-p", script]), "").ok();
    project.run("import top.kiss2 --timing mealy").ok()
}

/// The run is read off the Verilog. From the left the columns are `shut`, `key`, `rst`, `beep`, `bolt`.
fn recipe_keeps_the_outputs() {
    let source = by_the_recipe(include_str!("files/door.v"));
    let rows = "x1,x2,x3,y1,y2\n0,0,0,0,1\n0,1,0,0,1\n0,0,0,0,0\n0,1,0,1,0\n1,0,0,0,0\n0,1,0,0,1\n";
    Project::with(&[("a.gsa", &*source), ("a.csv", rows)]).run("sim a.gsa --stimulus a.csv").ok();
}

/// A machine with an asynchronous reset and on one with comparisons.
fn recipe() {
    for (edges, first_way) in [
        ("posedge clk or posedge rst", "if (cmd[0]) state <= 1;"),
        ("posedge clk", "case (cmd) 1: state <= 1; 2: state <= 2; default: state <= 0; endcase"),
    ] {
        let design = format!(
            "module top(input clk, rst, input [1:0] cmd, output rd, wr); reg [2:0] state;
             always @({edges}) if (rst) state <= 0;
               else case (state) 0: {first_way} 1: state <= 2; 2: state <= 0; default: state <= 0; endcase
             assign rd = state == 1, wr = state == 2; endmodule"
        );
        let source = by_the_recipe(&design);
        let states = source.lines().filter(|line| line.starts_with('s') && line.contains(':'));
        assert_eq!(states.count(), 3, "{source}");
    }
}

/// The expected runs are read off the design's own rows.
fn synthagate(corpus: PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("str.gsa");
    let source = source.to_str().unwrap();
    gsac_in(&corpus, &["import", "synthagate/str.gsa", "-o", source]).ok();
    gsac(&["check", "--deny-warnings", source], "").ok();
    for rows in
        ["0,0,nop\n1,1,nop\n-,-,y6\n", "1,0,nop\n-,-,y5\n-,-,y7\n-,-,y4\n-,-,y2\n-,-,y1 y2 y3\n"]
    {
        let stimulus = format!("x1,x2,microops\n{rows}");
        assert!(gsac(&["sim", source, "--stimulus", "-"], stimulus).ok().contains("at `end`"));
    }
}

const DESIGNS: &str = "
module handshake(input clk, rst, go, input [1:0] op, output done, output busy);
  (* fsm_encoding = \"auto\" *) reg [2:0] state;
  always @(posedge clk)
    if (rst) state <= 0;
    else case (state)
      0: if (go) state <= 1;
      1: state <= op == 2 ? 2 : 3;
      2: state <= 4;
      3: if (go) state <= 4;
      4: state <= 0;
    endcase
  assign done = state == 4;
  assign busy = state != 0;
endmodule

module ring(input clk, rst, output last);
  reg [2:0] state;
  always @(posedge clk, posedge rst)
    if (rst) state <= 2;
    else case (state) 0: state <= 1; 1: state <= 2; 2: state <= 4; 4: state <= 0; endcase
  assign last = state == 4;
endmodule
";

fn yosys() {
    const EXTRACT: &str =
        "read_verilog designs.v; proc; opt -nosdff -nodffe; fsm_detect; fsm_extract";
    for export in ["fsm_export", "fsm_opt; opt_clean; fsm_opt; fsm_export -origenc"] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("designs.v"), DESIGNS).unwrap();
        let script = format!("{EXTRACT}; {export}");
        run(Command::new("yosys").current_dir(&folder).args(["-q", "-p", &script]), "").ok();
        let machines = file_stems(folder.path(), "kiss2");
        assert_eq!(machines.len(), 2);
        for name in machines {
            let text =
                std::fs::read_to_string(folder.path().join(format!("{name}.kiss2"))).unwrap();
            assert_follows_its_rows(&text, &STRUCTURES);
        }
    }
}
