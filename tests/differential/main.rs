//! Seeded programs under Icarus and GHDL, against an interpreter that shares nothing with gsac.

mod benches;
mod generate;
mod pins;
mod print;
mod program;
#[path = "../support/mod.rs"]
mod support;
mod walk;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use benches::Built;
use program::{Kind, Program, Stay, Vertex};
use support::tools::{self, needing};
use support::{STRUCTURES, gsac, gsac_in, run};
use walk::{Levels, Met};

/// `GSAC_SEEDS=1000..2000` overrides it, with a test for each seed.
const SEEDS: std::ops::Range<u64> = 0..48;
const CYCLES: usize = 250;
const TOOLS: &[&str] = &["iverilog", "vvp", "ghdl"];

/// What the runs must meet. The first six are the kinds of argument.
const FORMS: &str = "count, output, condition, value, bundle, way, const, group, macro, routine, \
    nested calls, routine in a loop, nested loops, repeat 0, for, for 0, until, continue, return, \
    jump out, hidden label, end from a loop, never, if, branch, priority, wait, outputs on an arm, \
    last setting wins, follows, follows the opposite, whenever in a count, whenever in a loop, \
    default, *, held, registered, held and registered, tested output, active-low, falling, \
    autostart, reset, async reset, reset between edges, restart, disabled edge, stall, \
    logic, block, external, one-hot, ice40";

fn main() {
    let mut tests = vec![
        needing(TOOLS, "seeded_programs_run_as_written", seeded_programs_run_as_written),
        needing(TOOLS, "one_cycle_of_difference_is_noticed", one_cycle_is_noticed),
    ];
    if let Ok(range) = std::env::var("GSAC_SEEDS") {
        let (first, end) = range.split_once("..").unwrap();
        let test = |seed| move || try_seed(seed, &Met::default());
        let seeds = first.parse::<u64>().unwrap()..end.parse().unwrap();
        tests = seeds.map(|seed| needing(TOOLS, &format!("seed_{seed}"), test(seed))).collect();
    }
    tools::main(tests)
}

fn seeded_programs_run_as_written() {
    let met = Met::default();
    SEEDS.for_each(|seed| try_seed(seed, &met));
    let forms = FORMS.split(", ").chain(STRUCTURES);
    let missed: Vec<_> = forms.filter(|form| !met.borrow().contains(form)).collect();
    assert!(missed.is_empty(), "no run met {missed:?}");
}

fn one_cycle_is_noticed() {
    let (mut program, met) = (accepted(2), Met::default());
    let case = Case::build(&program, "late", 2, &met);
    let kind = Kind::Operator(Vec::new(), Stay::Once);
    program.body.insert(0, Vertex { label: "_", kind, arrow: None });
    for trace in case.traces() {
        assert!(case.compare(&program, &trace, &met).is_err());
    }
}

fn try_seed(seed: u64, met: &Met) {
    let program = accepted(seed);
    let case = Case::build(&program, &seed.to_string(), seed, met);
    for (trace, language) in case.traces().iter().zip(["Verilog", "VHDL"]) {
        if let Err(difference) = case.compare(&program, trace, met) {
            panic!("{language} in {}: {difference}\n{program}", case.folder.display());
        }
    }
    let ports = [
        ("active-low", !program.active_low.is_empty()),
        ("falling", program.falling),
        ("autostart", program.autostart),
    ];
    met.borrow_mut().extend(ports.iter().filter(|it| it.1).map(|it| it.0));
    fs::remove_dir_all(case.folder).unwrap();
}

/// The generator does not avoid loops that take no time, which are the only errors it may make.
fn accepted(seed: u64) -> Program {
    let mut programs = (0..30).map(|attempt| generate::program(seed + ((attempt * 3) << 32)));
    let is_accepted = |program: &Program| {
        let checked = gsac(&["check", "-"], program.to_string());
        let mut errors = checked.stdout.lines().filter(|line| line.starts_with("error"));
        let only_loops = errors.all(|line| line.starts_with("error[condition-loop]"));
        assert!(
            only_loops && matches!(checked.code, Some(0 | 1)),
            "{program}{}{}",
            checked.stdout,
            checked.stderr
        );
        checked.code == Some(0)
    };
    programs.find(is_accepted).unwrap()
}

/// The seeds take the ways to build a unit in turn.
fn variants(program: &Program, seed: u64) -> Vec<Vec<&'static str>> {
    let turn = seed as usize;
    let rom = |turn: usize| ["logic", "block", "external"][turn % 3];
    let structure = |index: usize, turn| vec!["--structure", STRUCTURES[index], "--rom", rom(turn)];
    let mut variants = vec![structure(turn % 5, turn / 5), structure((turn + 2) % 5, turn / 5 + 1)];
    if program.may_stall {
        variants.extend([structure(5, turn / 3), structure(6, turn / 3 + 1)]);
    }
    variants.push(match turn % 4 {
        0 | 2 => vec!["--structure", "moore", "--encoding", "one-hot"],
        odd => {
            let device = ["ice40", "ecp5", "ice40", "xilinx7"][turn / 4 % 4];
            vec!["--target", device, "--effort", "2000", "--rom", rom(odd / 2)]
        }
    });
    variants
}

/// One program's units with their benches. The folder stays if the test fails.
struct Case {
    folder: PathBuf,
    units: Vec<Built>,
    stimulus: Vec<Levels>,
}

impl Case {
    fn build(program: &Program, name: &str, seed: u64, met: &Met) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("differential").join(name);
        fs::create_dir_all(&folder).unwrap();
        let write = |name: &str, text: String| fs::write(folder.join(name), text).unwrap();
        let mut units = Vec::new();
        for (index, options) in variants(program, seed).into_iter().enumerate() {
            let (name, file) = (format!("u{index}"), format!("u{index}.gsa"));
            write(&file, program.to_string());
            let is_external = options.contains(&"external");
            let kinds = if is_external { "verilog,vhdl,memb" } else { "verilog,vhdl" };
            gsac_in(
                &folder,
                &[&["synth", &file, "--emit", kinds, "-o", "."], &options[..]].concat(),
            )
            .ok();
            let rom = is_external.then(|| {
                let image = fs::read_to_string(folder.join(format!("{name}.memb"))).unwrap();
                image.lines().skip(1).map(String::from).collect()
            });
            met.borrow_mut().extend(&options);
            units.push(Built { name, stalls: STRUCTURES[5..].contains(&options[1]), options, rom });
        }
        let stimulus = pins::stimulus(program, seed, CYCLES);
        let line = |levels| pins::at_the_pins(program, &program.inputs(), levels) + "\n";
        write("inputs.txt", stimulus.iter().map(line).collect());
        write("bench.v", benches::verilog(program, &units, stimulus.len()));
        write("bench.vhd", benches::vhdl(program, &units));
        Case { folder, units, stimulus }
    }

    /// What Icarus and GHDL print.
    fn traces(&self) -> [String; 2] {
        let tool = |line: String| {
            let words: Vec<&str> = line.split_whitespace().collect();
            run(Command::new(words[0]).args(&words[1..]).current_dir(&self.folder), "").ok()
        };
        let files = |extension| -> String {
            let names = self.units.iter().map(|it| it.name.as_str()).chain(["bench"]);
            names.map(|name| format!(" {name}.{extension}")).collect()
        };
        tool(format!("iverilog -o bench.vvp{}", files("v")));
        tool(format!("ghdl -a --std=08{}", files("vhd")));
        [tool("vvp bench.vvp".into()), tool("ghdl --elab-run --std=08 bench".into())]
    }

    fn compare(&self, program: &Program, trace: &str, met: &Met) -> Result<(), String> {
        let lines: Vec<&str> = trace.lines().filter_map(|line| line.strip_prefix("= ")).collect();
        assert_eq!(lines.len(), self.stimulus.len(), "{trace}");
        for (column, built) in self.units.iter().enumerate() {
            let (mut unit, ports) = (pins::Unit::new(program, met), program.outputs(built.stalls));
            for (moment, (inputs, line)) in self.stimulus.iter().zip(&lines).enumerate() {
                let shown = line.split(' ').nth(column).unwrap();
                let outputs = unit.react(inputs, built.stalls && shown.ends_with('1'));
                let wanted = pins::at_the_pins(program, &ports, &outputs);
                if wanted
                    .chars()
                    .zip(shown.chars())
                    .any(|(wanted, it)| wanted != '*' && wanted != it)
                {
                    let Built { name, options, .. } = built;
                    return Err(format!(
                        "{name} {options:?} shows {shown}, not {wanted}, at moment {moment}: {inputs:?}"
                    ));
                }
            }
        }
        Ok(())
    }
}
