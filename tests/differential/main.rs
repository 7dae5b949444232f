//! Seeded programs under Icarus, GHDL and `gsac sim`, against an interpreter that shares nothing
//! with gsac.

mod benches;
mod data;
mod expression;
mod generate;
mod generate_data;
mod generate_expression;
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
use data::Assignment;
use expression::Expression;
use program::{Action, Kind, Levels, Met, Program, Stay, Vertex};
use support::hdl::VERILATOR_LINT;
use support::tools::{self, needing};
use support::{STRUCTURES, gsac, gsac_in, run};

/// `GSAC_SEEDS=1000..2000` overrides both, with a test for each seed.
const SEEDS: std::ops::Range<u64> = 0..48;
const DATA_SEEDS: std::ops::Range<u64> = 0..12;
const CYCLES: usize = 250;
const TOOLS: &[&str] = &["iverilog", "vvp", "ghdl", "verilator"];

/// What the runs must meet. The first six are the kinds of argument.
const FORMS: &str = "count, output, condition, value, bundle, way, const, group, macro, routine, \
    nested calls, routine in a loop, nested loops, repeat 0, for, for 0, until, continue, return, \
    jump out, hidden label, end from a loop, never, if, branch, priority, wait, outputs on an arm, \
    last setting wins, follows, follows the opposite, whenever in a count, whenever in a loop, \
    default, *, held, registered, held and registered, tested output, active-low, falling, \
    autostart, reset, async reset, reset between edges, restart, disabled edge, stall, \
    logic, block, external, one-hot, ice40";

const DATA_FORMS: &str = "transfer, part, bit, word, join as a target, write out of range, \
    last write wins, a value set twice, held value, negative value, always, \
    transfer past 64 bits, then, computed count, whenever in a count, whenever in a computed count, \
    test of data, operand, register, transfer in a reset, no reset port, \
    async reset, restart, disabled edge, stall, block, external, one-hot";

fn main() {
    let mut tests = vec![
        needing(TOOLS, "seeded_programs_run_as_written", || try_seeds(SEEDS, false, FORMS)),
        needing(TOOLS, "seeded_data_paths_run_as_written", || {
            try_seeds(DATA_SEEDS, true, DATA_FORMS)
        }),
        needing(TOOLS, "one_cycle_of_difference_is_noticed", one_cycle_is_noticed),
        needing(TOOLS, "one_sign_of_difference_is_noticed", one_sign_is_noticed),
    ];
    if let Ok(range) = std::env::var("GSAC_SEEDS") {
        let (first, end) = range.split_once("..").unwrap();
        tests.clear();
        for seed in first.parse::<u64>().unwrap()..end.parse().unwrap() {
            for (kind, has_data) in [("control", false), ("data", true)] {
                let test = move || try_seed(seed, has_data, &Met::default());
                tests.push(needing(TOOLS, &format!("{kind}_{seed}"), test));
            }
        }
    }
    tools::main(tests)
}

fn try_seeds(seeds: std::ops::Range<u64>, has_data: bool, forms: &str) {
    let met = Met::default();
    for seed in seeds {
        try_seed(seed, has_data, &met);
    }
    let forms = forms.split(", ").chain(STRUCTURES);
    let missed: Vec<_> = forms.filter(|form| !met.borrow().contains(form)).collect();
    assert!(missed.is_empty(), "no run met {missed:?}");
}

fn one_cycle_is_noticed() {
    let (mut program, met) = (accepted(2, false), Met::default());
    let case = Case::build(&program, "late", 2, &met);
    let kind = Kind::Operator(Vec::new(), Stay::Once, Vec::new());
    program.body.insert(0, Vertex { label: "_", kind, arrow: None });
    for trace in case.traces() {
        assert!(case.compare(&program, &trace, &met).is_err());
    }
    assert!(case.simulate(&program, 2, &met).is_err());
}

fn one_sign_is_noticed() {
    let (mut program, met) = (accepted(2, true), Met::default());
    let probe = Assignment {
        target: Expression::Name("e0"),
        value: Expression::Name("i0"),
        is_transfer: false,
    };
    program.data.always.push((None, vec![Action::Data(probe)]));
    let case = Case::build(&program, "sign", 2, &met);
    program.data.signals[0].is_signed ^= true;
    for trace in case.traces() {
        assert!(case.compare(&program, &trace, &met).is_err());
    }
    assert!(case.simulate(&program, 2, &met).is_err());
}

fn try_seed(seed: u64, has_data: bool, met: &Met) {
    let program = accepted(seed, has_data);
    let case = Case::build(
        &program,
        &format!("{}_{seed}", if has_data { "data" } else { "control" }),
        seed,
        met,
    );
    let [icarus, ghdl] = case.traces();
    let verilog = case.compare(&program, &icarus, met);
    // The interpreter takes longer than the simulators, so it runs again only on another trace.
    let is_same = shown(&icarus) == shown(&ghdl);
    let vhdl = if is_same { verilog.clone() } else { case.compare(&program, &ghdl, met) };
    let lint = if has_data { case.lint() } else { Ok(()) };
    let verdicts = [
        ("Verilog", verilog),
        ("VHDL", vhdl),
        ("sim", case.simulate(&program, seed, met)),
        ("Verilator", lint),
    ];
    let faults =
        verdicts.into_iter().filter_map(|(judged, it)| Some(format!("{judged}: {}\n", it.err()?)));
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "in {}\n{faults}", case.folder.display());
    let ports = [
        ("no reset port", program.has_no_reset),
        ("active-low", !program.active_low.is_empty()),
        ("falling", program.falling),
        ("autostart", program.autostart),
    ];
    met.borrow_mut().extend(ports.iter().filter(|it| it.1).map(|it| it.0));
    fs::remove_dir_all(case.folder).unwrap();
}

/// The outputs of all units at each moment.
fn shown(trace: &str) -> Vec<&str> {
    trace.lines().filter_map(|line| line.strip_prefix("= ")).collect()
}

/// The first port at which a unit does not show these outputs of the interpreter.
fn difference(
    program: &Program,
    built: &Built,
    outputs: &Levels,
    mut shown: &str,
) -> Option<String> {
    for port in program.outputs(built.stalls) {
        let digits;
        (digits, shown) = shown.split_at(port.1);
        let wanted = pins::at_the_pins(program, &[port], outputs);
        if wanted.chars().zip(digits.chars()).any(|(wanted, it)| wanted != '*' && wanted != it) {
            let (Built { name, options, .. }, port) = (built, port.0);
            return Some(format!("{name} {options:?} shows {port} = {digits}, not {wanted}"));
        }
    }
    None
}

/// The generator does not avoid loops that take no time, which are the only errors it may make.
fn accepted(seed: u64, has_data: bool) -> Program {
    let mut programs =
        (0..30).map(|attempt| generate::program(seed + ((attempt * 3) << 32), has_data));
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

    fn lint(&self) -> Result<(), String> {
        // Some sources compare with such a thing as `a ^ a`, which Verilator rightly points out.
        let constant_comparisons = ["-Wno-UNSIGNED", "-Wno-CMPCONST"];
        let mut words =
            VERILATOR_LINT.split(' ').chain(["-Wno-MULTITOP"]).chain(constant_comparisons);
        let mut command = Command::new(words.next().unwrap());
        command.args(words).args(self.units.iter().map(|it| format!("{}.v", it.name)));

        let linted = run(command.current_dir(&self.folder), "");
        if linted.code == Some(0) { Ok(()) } else { Err(linted.stderr) }
    }

    /// Gives `gsac sim` a run of the interpreter as a test, for the graph and for one structure.
    fn simulate(&self, program: &Program, seed: u64, met: &Met) -> Result<(), String> {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (inputs, outputs) = (program.declared_inputs(), program.declared_outputs());
        let draw =
            |_| inputs.iter().map(|&(name, width)| (name, pins::input(&mut rng, width))).collect();
        let stimulus: Vec<Levels> = (0..CYCLES / 2).map(draw).collect();
        let names: Vec<_> = inputs.iter().chain(&outputs).map(|it| it.0).collect();
        let mut table = names.join(",");
        for ports in pins::Unit::plain_run(program, met, &stimulus) {
            let cells: Vec<_> = names.iter().map(|name| format!("0b{}", ports[name])).collect();
            table += &format!("\n{}", cells.join(","));
        }
        if !table.contains('\n') {
            return Ok(());
        }
        fs::write(self.folder.join("run.csv"), table).unwrap();
        for options in [&[][..], &["--structure", STRUCTURES[seed as usize % 5]]] {
            let call = ["sim", "u0.gsa", "--stimulus", "run.csv", "--format", "summary"];
            let finished = gsac_in(&self.folder, &[&call, options].concat());
            if finished.code != Some(0) {
                return Err(format!("{options:?} {}", finished.stderr));
            }
        }
        Ok(())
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
        let lines = shown(trace);
        assert_eq!(lines.len(), self.stimulus.len(), "{trace}");
        // All units without stalls must show the same, so one run of the interpreter serves them.
        let mut plain = pins::Unit::new(program, met);
        let mut stalling: Vec<_> =
            self.units.iter().map(|it| it.stalls.then(|| pins::Unit::new(program, met))).collect();
        for (moment, (inputs, line)) in self.stimulus.iter().zip(&lines).enumerate() {
            let plain_outputs = plain.react(inputs, false);
            for (column, built) in self.units.iter().enumerate() {
                let shown = line.split(' ').nth(column).unwrap();
                let own =
                    stalling[column].as_mut().map(|it| it.react(inputs, shown.ends_with('1')));
                let outputs = own.as_ref().unwrap_or(&plain_outputs);
                if let Some(fault) = difference(program, built, outputs, shown) {
                    let [before, now] = [moment, moment + 1]
                        .map(|end| self.story(program, built, &lines[..end], column));
                    return Err(format!("{fault}, at moment {moment}\nbefore: {before}now: {now}"));
                }
            }
        }
        Ok(())
    }

    /// What the interpreter saw and did in the last of these moments.
    fn story(&self, program: &Program, built: &Built, lines: &[&str], column: usize) -> String {
        let met = Met::default();
        let mut unit = pins::Unit::new(program, &met);
        for (inputs, line) in self.stimulus.iter().zip(lines) {
            unit.react(inputs, built.stalls && line.split(' ').nth(column).unwrap().ends_with('1'));
        }
        unit.story(&self.stimulus[lines.len().saturating_sub(1)])
    }
}
