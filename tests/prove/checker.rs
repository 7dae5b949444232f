//! The outside tools. A design is a module `top(clk, in, bad)`, each bit of `bad` a property.

use std::process::Command;

use tempfile::TempDir;

use crate::machines::Machine;
use crate::support::{gsac, run};

pub const TOOLS: &[&str] = &["yosys", "yosys-abc", "iverilog"];

pub struct Design {
    folder: TempDir,
    properties: usize,
}

/// The emitted Verilog, under another name.
pub fn module(machine: &Machine, name: &str) -> String {
    let source = machine.source.replace("algorithm unit", &format!("algorithm {name}"));
    gsac(&["synth", "-", "--emit", "verilog"], source).ok()
}

/// An instance whose outputs are the wires `p`, `q`, … with a suffix.
pub fn instance(machine: &Machine, name: &str, suffix: &str, [reset, start]: [&str; 2]) -> String {
    let mut outputs = vec!["p", "q", "r", "s", "m"];
    outputs.extend((!machine.autostart).then_some("busy"));
    outputs.extend(machine.has_stall.then_some("stall"));
    let wires: String = outputs.iter().map(|it| format!("wire {it}{suffix};\n")).collect();
    let ports: String = outputs.iter().map(|it| format!(", .{it}({it}{suffix})")).collect();
    let start = if machine.autostart { String::new() } else { format!(", .start({start})") };
    format!(
        "{wires}{name} unit{suffix} (.clk(clk), .rst({reset}){start}, .a(a), .b(b), .c(c){ports});\n"
    )
}

impl Design {
    /// `body` may read `a`, `b`, `c`, the free inputs `x` and `y`, and `live`, which is 1 from the
    /// first vertex on if `!live` drives `start`.
    pub fn new(modules: &str, machine: &Machine, body: &str, properties: usize) -> Self {
        let text = format!(
            "{modules}\nmodule top(input clk, input [4:0] in, output [{properties}-1:0] bad);\n\
             wire a = in[0], b = in[1], c = in[2], x = in[3], y = in[4];\n\
             reg live = {};\nalways @(posedge clk) live <= 1;\n{body}endmodule\n",
            u8::from(machine.autostart)
        );
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("top.v"), text).unwrap();
        Self { folder, properties }
    }

    fn tool(&self, program: &str, arguments: &[&str]) -> String {
        run(Command::new(program).current_dir(&self.folder).args(arguments), "").ok()
    }

    /// For each property the first cycle, from 0, in which it can be 1. `pdr` decides, and `bmc3`
    /// finds the cycle.
    pub fn first_cycles(&self) -> Vec<Option<u64>> {
        let script = "read_verilog top.v; hierarchy -top top; proc -norom; flatten; memory; techmap; \
                      setundef -zero; dffunmap; aigmap; opt_clean; write_aiger -zinit top.aig";
        self.tool("yosys", &["-q", "-p", script]);
        let each = |command: &str, properties: &[usize]| {
            let step = |index| {
                format!("read top.aig; cone -s -O {index}; strash; {command}; print_status;")
            };
            let log =
                self.tool("yosys-abc", &["-c", &properties.iter().map(step).collect::<String>()]);
            let statuses: Vec<String> = log.split("Status = ").skip(1).map(String::from).collect();
            assert_eq!(statuses.len(), properties.len(), "{log}");
            statuses
        };
        let all: Vec<usize> = (0..self.properties).collect();
        let statuses = each("pdr", &all);
        assert!(statuses.iter().all(|it| it.starts_with(['0', '1'])), "{statuses:?}");
        let broken: Vec<usize> =
            all.into_iter().filter(|&it| statuses[it].starts_with('0')).collect();
        let mut cycles = vec![None; self.properties];
        for (status, &index) in each("bmc3", &broken).iter().zip(&broken) {
            let frame = status.split_once("Frame =").unwrap().1.split_whitespace().next().unwrap();
            cycles[index] = Some(frame.parse().unwrap());
        }
        cycles
    }

    /// Runs each stimulus file under Icarus, and gives the first of its cycles, from 1, in which the
    /// property is 1.
    pub fn replay(&self, machine: &Machine, runs: &[(usize, String)]) -> Vec<Option<u64>> {
        let mut bench = String::new();
        for (number, (property, stimulus)) in runs.iter().enumerate() {
            bench += &format!(
                "module run{number};\nreg clk = 0;\nreg [4:0] in = 0;\nwire [{}-1:0] bad;\n\
                 top top (clk, in, bad);\ninitial begin\n",
                self.properties
            );
            let edge = "#1 clk = 1; #1 clk = 0;";
            if !machine.autostart {
                bench += edge;
            }
            assert!(stimulus.starts_with("cycle,a,b,c"), "{stimulus}");
            for row in stimulus.lines().skip(1) {
                let [cycle, a, b, c, ..] = row.split(',').collect::<Vec<_>>()[..] else {
                    panic!("{row}")
                };
                let show = format!("$display(\"{number} {cycle}\");");
                bench +=
                    &format!("in = 5'b{c}{b}{a}; #1 if (bad[{property}] === 1) {show} {edge}\n");
            }
            bench += "end\nendmodule\n";
        }
        std::fs::write(self.folder.path().join("bench.v"), bench).unwrap();
        self.tool("iverilog", &["-g2012", "-o", "bench.vvp", "top.v", "bench.v"]);
        let log = self.tool("vvp", &["-n", "bench.vvp"]);
        let first = |number| {
            log.lines().find_map(|line| line.strip_prefix(&format!("{number} "))?.parse().ok())
        };
        (0..runs.len()).map(first).collect()
    }
}

/// The number after "cycle " in a message.
pub fn cycle_in(message: &str) -> u64 {
    let rest = message.split_once("n cycle ").unwrap_or_else(|| panic!("{message}")).1;
    rest.split(|it: char| !it.is_ascii_digit()).next().unwrap().parse().unwrap()
}
