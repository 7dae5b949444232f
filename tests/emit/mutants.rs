//! Mutation testing of the test bench: how many faulty units does its run tell from the right one?
//!
//! A mutant that the bench misses counts against it only if a long random run shows that the mutant
//! behaves differently at all.

use std::process::Command;

use fastrand::Rng;
use libtest_mimic::Trial;

use crate::support::project::Project;
use crate::support::tools::trials;
use crate::support::{gsac, run};

pub fn tests() -> Vec<Trial> {
    trials![
        "iverilog" "vvp" benches_catch_faults_in_the_verilog,
        "iverilog" "vvp" benches_catch_changes_to_the_source,
        "iverilog" "vvp" a_loop_of_half_a_million_passes_is_written_once,
    ]
}

const TRANSFER: &str = "\
enable ce
microops cs, rd, wr, err
conditions rdy, abort
held cs
registered cs
whenever abort -> stop
first: cs for 5
_: repeat 6 {
  _: rd until rdy
  _: wr for 3
}
_: cs = 0 -> end
stop: err, cs = 0 -> end
";
const SERIAL: &str = "\
autostart
microops select, clock, load, done
conditions send, ready, last, fast
registered select, clock
routine pulse {
  _: select for 2
  _: select, clock until ready & !last | fast
}
idle: nop until send & ready & !last
_: load
_: repeat 3 {
  _: call pulse
  _: if last & fast then over else continue
}
over: done until !send | last
_: call pulse -> idle
";
const DIVIDER: &str = "\
enable ce
inputs go, halt, n[6], d[3]
outputs q[6], done
registers r[6]
whenever halt & go -> idle
idle: r := n, q := 0 until go & d != 0
test: nop
_: if r >= d then step else finish
step: r := r - d, q := q + 1 -> test
finish: done for 3 -> end
";
const SOURCES: [&str; 3] = [TRANSFER, SERIAL, DIVIDER];
const MUTANTS_OF_A_UNIT: usize = 90;
const RANDOM_CYCLES: usize = 12_000;

fn emit(source: &str, kind: &str, structure: &str) -> Option<String> {
    let call = ["synth", "-", "--structure", structure, "--emit", kind];
    let finished = gsac(&call, format!("algorithm unit\n{source}"));
    (finished.code == Some(0)).then_some(finished.stdout)
}

fn benches_catch_faults_in_the_verilog() {
    let mut score = Score::default();
    for (source, structure) in SOURCES.into_iter().zip(["code-sharing", "moore", "counter"]) {
        let mut mutants = verilog_mutants(&emit(source, "verilog", structure).unwrap());
        Rng::with_seed(1).shuffle(&mut mutants);
        let count =
            std::env::var("GSAC_MUTANTS").map_or(MUTANTS_OF_A_UNIT, |it| it.parse().unwrap());
        mutants.truncate(count);
        score.add(source, structure, &mutants);
    }
    score.check(150);
}

fn benches_catch_changes_to_the_source() {
    let mut score = Score::default();
    for source in SOURCES {
        let built = |(what, text): Mutant| Some((what, emit(&text, "verilog", "counter")?));
        let mutants: Vec<_> = source_mutants(source).into_iter().filter_map(built).collect();
        score.add(source, "counter", &mutants);
    }
    score.check(50);
}

fn a_loop_of_half_a_million_passes_is_written_once() {
    let debounce = |passes: &str| {
        let source = "autostart\nmicroops q\nconditions x\n\
            low: repeat N {\n_: nop\n_: if x then continue else low\n}\n\
            high: repeat N {\n_: q\n_: if x then high else continue\n} -> low\n";
        source.replace('N', passes)
    };
    let bench = |passes| emit(&debounce(passes), "verilog-testbench", "counter").unwrap();
    assert!(bench("500_000").lines().count() < 2_000);
    for (passes, verdict) in [("500", "PASS"), ("499", "FAIL"), ("501", "FAIL")] {
        let unit = emit(&debounce(passes), "verilog", "counter").unwrap();
        assert!(simulate(&(unit + &bench("500"))).starts_with(verdict), "{passes}");
    }
}

/// The line that was changed, and the whole text.
type Mutant = (String, String);

fn with_line(text: &str, number: usize, line: &str) -> Mutant {
    let lines = text.lines().enumerate().map(|(at, old)| if at == number { line } else { old });
    (line.trim().into(), lines.collect::<Vec<_>>().join("\n"))
}

/// Each operand stuck at 0 and at 1, each operator exchanged, and each constant's last bit flipped.
fn verilog_mutants(verilog: &str) -> Vec<Mutant> {
    let mut mutants = Vec::new();
    let is_hardware = |line: &&str| !line.starts_with("`ifndef") && !line.contains("initial begin");
    for (number, line) in verilog.lines().take_while(is_hardware).enumerate() {
        let code = line.split("//").next().unwrap();
        let starts = [" = ", " <= ", "if ("].map(|sign| Some(code.find(sign)? + sign.len()));
        let start = starts.into_iter().flatten().min().or(code.contains(" ? ").then_some(0));
        let is_declaration =
            ["localparam", "for ", "reg ", "(*"].iter().any(|it| code.contains(it));
        let Some(mut at) = start.filter(|_| !is_declaration) else { continue };
        while at < code.len() {
            let is_word = |it: char| it.is_alphanumeric() || "_'".contains(it);
            let length = code[at..].find(|it| !is_word(it)).unwrap_or(code.len() - at).max(1);
            let (token, rest) = code[at..].split_at(length);
            let others = match token {
                "&" => vec!["|".into()],
                "|" | "^" => vec!["&".into()],
                "+" => vec!["-".into()],
                "~" => vec![String::new()],
                "begin" | "else" | "if" => Vec::new(),
                _ if rest.starts_with(" <= ") || rest.starts_with(" = ") => Vec::new(),
                _ if token.contains("'b") => {
                    vec![format!("{}{}", &token[..length - 1], u8::from(token.ends_with('0')))]
                }
                _ if token.starts_with(char::is_alphabetic)
                    && !rest.starts_with(['[', '('])
                    && !code[..at].ends_with('$') =>
                {
                    vec!["1'b0".into(), "1'b1".into()]
                }
                _ => Vec::new(),
            };
            for other in others {
                mutants.push(with_line(verilog, number, &format!("{}{other}{rest}", &code[..at])));
            }
            at += length;
        }
    }
    mutants
}

/// Each guard with one more test or one less, and each count off by one.
fn source_mutants(source: &str) -> Vec<Mutant> {
    let is_input = |line: &&str| line.starts_with("conditions ") || line.starts_with("inputs ");
    let inputs = source.lines().find(is_input).unwrap().split([' ', ',']).skip(1);
    let inputs: Vec<_> = inputs.filter(|it| !it.is_empty() && !it.contains('[')).collect();
    let mut mutants = Vec::new();
    for (number, line) in source.lines().enumerate() {
        let after = |word: &str| line.split_once(word).map(|it| it.1);
        let mut others = Vec::new();
        if let Some(rest) = after("until ").or(after("if ")).or(after("whenever ")) {
            let guard = rest.split(" then ").next().unwrap().split(" -> ").next().unwrap();
            for (input, sign) in
                inputs.iter().flat_map(|it| ["&", "& !", "|", "| !"].map(|sign| (it, sign)))
            {
                others.push((guard, format!("({guard}) {sign} {input}")));
            }
            for part in guard.split(" & ").filter(|&part| part != guard) {
                let kept: Vec<_> = guard.split(" & ").filter(|&it| it != part).collect();
                others.push((guard, kept.join(" & ")));
            }
        }
        if let Some(count) = after("for ").or(after("repeat ")).map(|rest| &rest[..1]) {
            others.extend(
                [-1, 1].map(|step| (count, (count.parse::<i32>().unwrap() + step).to_string())),
            );
        }
        for (old, new) in others {
            let (before, after) = line.rsplit_once(old).unwrap();
            mutants.push(with_line(source, number, &format!("{before}{new}{after}")));
        }
    }
    mutants
}

#[derive(Default)]
struct Score {
    caught: usize,
    missed: Vec<String>,
}

impl Score {
    fn add(&mut self, source: &str, structure: &str, mutants: &[Mutant]) {
        let unit = emit(source, "verilog", structure).unwrap();
        let bench = emit(source, "verilog-testbench", structure).unwrap();
        let survivors = undetected(&unit, mutants, &bench);
        self.caught += mutants.len() - survivors.len();
        let harmless = undetected(&unit, &survivors, &random_driver(&unit));
        let missed = survivors.into_iter().filter(|it| !harmless.contains(it));
        self.missed.extend(missed.map(|(line, _)| line));
    }

    fn check(&self, least_caught: usize) {
        let all = self.caught + self.missed.len();
        println!("{} of {all} caught; missed: {:#?}", self.caught, self.missed);
        assert!(self.caught >= least_caught && self.caught * 100 >= all * 98);
    }
}

/// Each port's direction, range and name.
fn ports(unit: &str) -> Vec<(bool, &str, &str)> {
    let header = unit.split_once("module unit (").unwrap().1.split_once("\n);").unwrap().0;
    let mut ports = Vec::new();
    for line in header.lines() {
        let words: Vec<_> = line
            .split("//")
            .next()
            .unwrap()
            .trim()
            .trim_end_matches(',')
            .split_whitespace()
            .collect();
        if let [direction, .., name] = words[..] {
            let range = words.iter().find(|word| word.starts_with('[')).unwrap_or(&"");
            ports.push((direction == "input", *range, name));
        }
    }
    ports
}

/// The mutants whose outputs equal the unit's at every clock edge but the first, under `driver`.
fn undetected(unit: &str, mutants: &[Mutant], driver: &str) -> Vec<Mutant> {
    let ports = ports(unit);
    let declared = |(is_input, range, name): &(bool, &str, &str)| {
        format!("{} {range} {name}", if *is_input { "input" } else { "output" })
    };
    let header = ports.iter().map(declared).collect::<Vec<_>>().join(", ");
    let names = ports.iter().map(|port| port.2).collect::<Vec<_>>().join(", ");
    let mut modules = unit.replace("module unit (", "module original (");
    let mut body =
        format!("original right ({names});\nreg begun = 0;\nalways @(posedge clk) begun <= 1;\n");
    for (index, (_, text)) in mutants.iter().enumerate() {
        modules += &text.replace("module unit (", &format!("module mutant{index} ("));
        let inputs = ports.iter().filter(|it| it.0).map(|it| format!(".{0}({0})", it.2));
        let outputs = |prefix: &str| {
            let outputs = ports.iter().filter(|it| !it.0).map(|it| format!("{prefix}{}", it.2));
            outputs.collect::<Vec<_>>().join(", ")
        };
        let (inputs, found) =
            (inputs.collect::<Vec<_>>().join(", "), outputs(&format!("m{index}.")));
        // A mutant that has been caught gets no more edges, which saves time.
        let inputs = inputs.replace(".clk(clk)", &format!(".clk(clk & ~caught{index})"));
        body += &format!(
            "reg caught{index} = 0;\nmutant{index} m{index} ({inputs});\n\
             always @(posedge clk) if (begun && !caught{index} && {{{found}}} !== {{{}}}) begin\n\
             caught{index} <= 1; $display(\"caught {index}.\"); end\n",
            outputs("")
        );
        modules.push('\n');
    }
    let log = simulate(&format!("{modules}module unit ({header});\n{body}endmodule\n{driver}"));
    assert!(log.contains("PASS"), "{log}");
    let is_undetected = |(index, _): &(usize, _)| !log.contains(&format!("caught {index}."));
    mutants.iter().cloned().enumerate().filter(is_undetected).map(|it| it.1).collect()
}

/// Every 150 cycles, each input gets new odds of being 1. Reset and `start` stay rare.
fn random_driver(unit: &str) -> String {
    let (mut declarations, mut odds, mut draws, mut ties) =
        (String::new(), String::new(), String::new(), Vec::new());
    for (_, range, name) in ports(unit).into_iter().filter(|port| port.0) {
        declarations += &format!("reg {range} {name} = 0; integer {name}_odds;\n");
        ties.push(format!(".{name}({name})"));
        let (least, spread) = match name {
            "clk" => continue,
            "rst" | "start" => (1, 4),
            "ce" => (60, 40),
            _ => (-30, 150),
        };
        odds += &format!("{name}_odds = {least} + $unsigned($random) % {spread};\n");
        let is_one = format!("$signed($unsigned($random) % 100) < {name}_odds");
        draws += &format!("{name} = {};\n", if range.is_empty() { &is_one } else { "$random" });
    }
    format!(
        "module driver;\n{declarations}integer i;\nunit dut ({});\n\
         initial begin for (i = 0; i < {RANDOM_CYCLES}; i = i + 1) begin\n\
         if (i % 150 == 0) begin {odds} end\n{draws}if (i == 0) rst = 1;\n#1 clk = 1; #1 clk = 0; end\n\
         $display(\"PASS\"); end\nendmodule\n",
        ties.join(", ")
    )
}

fn simulate(verilog: &str) -> String {
    let project = Project::with(&[("all.v", verilog)]);
    let (source, program) = (project.path("all.v"), project.path("all.vvp"));
    run(Command::new("iverilog").arg("-o").args([&program, &source]), "").ok();
    run(Command::new("vvp").arg("-n").arg(&program), "").stdout
}
