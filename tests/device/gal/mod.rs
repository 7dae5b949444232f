//! `--target gal22v10`. A model of the device takes the fuses, is wired to the images as the report
//! says, and must pass the test bench of the graph.

mod files;

use std::fs;
use std::process::Command;

use libtest_mimic::Trial;

use crate::support::project::Project;
use crate::support::tools::trials;
use crate::support::{Finished, example, file_stems, gsac, repository, run};

pub fn tests() -> Vec<Trial> {
    trials![
        "iverilog" "vvp" released_examples_run_from_their_fuses,
        "iverilog" "vvp" the_examples_that_must_fit_run_from_their_fuses,
        "iverilog" "vvp" every_form_runs_from_its_fuses,
        "iverilog" "vvp" the_eeprom_takes_over_sums_that_are_too_long,
        "iverilog" "vvp" a_wrong_fuse_or_byte_is_found,
        a_unit_that_does_not_fit_is_told_what_it_lacks,
        any_names_become_labels,
        only_pins_without_a_signal_are_called_unused,
        a_gal_is_never_paired_with_the_wrong_images,
    ]
}

const WHOLE: &str = "the whole unit in one GAL22V10";
const SEQUENCER: &str = "the sequencer in a GAL22V10";

fn released(name: &str) -> String {
    fs::read_to_string(repository().join(format!("tests/released/format1/{name}.gsa"))).unwrap()
}

fn synth(source: &str, kind: &str) -> Finished {
    gsac(&["synth", "-", "--target", "gal22v10", "--effort", "0", "--emit", kind], source)
}

struct Board {
    project: Project,
    summary: String,
    fuses: Vec<bool>,
    lanes: Vec<Vec<u8>>,
}

impl Board {
    /// `None` if it does not fit.
    fn new(source: &str) -> Option<Self> {
        let project = Project::with(&[("a.gsa", source), ("gal.v", include_str!("gal22v10.v"))]);
        let call = "synth a.gsa --target gal22v10 --effort 2000";
        let built = project.run(&format!("{call} -o a.jed -o a.pld -o a.md"));
        if built.stderr.contains("does not fit") {
            return None;
        }
        let summary = built.stderr.clone();
        built.ok();
        if summary.contains(SEQUENCER) {
            project.run(&format!("{call} --lanes -o a.bin")).ok();
        }
        project.run("synth a.gsa --structure moore -o ports.v -o a_tb.v").ok();
        let fuses = files::fuses(&project.read("a.jed"));
        assert!(files::assembled(&project.read("a.pld")) == fuses[..5808], "{source}");
        let lane = |lane| fs::read(project.path(&format!("a.lane{lane}.bin"))).ok();
        let lanes = (0..).map_while(lane).collect();
        Some(Self { project, summary, fuses, lanes })
    }

    /// A module with the unit's ports.
    fn verilog(&self) -> String {
        let (ports, report) = (self.project.read("ports.v"), self.project.read("a.md"));
        let head = &ports[ports.find("\nmodule ").unwrap()..ports.find("\n);").unwrap()];
        let fuses: String = self.fuses.iter().map(|&it| if it { '1' } else { '0' }).collect();
        let mut text = format!("{head}\n);\nwire [23:1] pin;\nwire [15:0] lines;\n");
        text += &format!("gal22v10 #(5892'b{fuses}) gal (pin);\n");
        let mut wire = |to: &str, from: &str| text += &format!("assign {to} = {from};\n");
        let mut width = 0;
        for row in files::table(&report, "Pins") {
            let pin = format!("pin[{}]", row[0]);
            for end in row[5].split(", ") {
                if let Some(line) = end.strip_prefix("EEPROM A") {
                    wire(&format!("lines[{line}]"), &pin);
                    width += 1;
                } else if end.starts_with("port") && row[3] == "input" {
                    wire(&pin, &row[1]);
                } else if end.starts_with("port") {
                    wire(&row[1], &pin);
                }
            }
        }
        for row in files::table(&report, "Ports with no pin").iter().filter(|it| it[1] != "nothing")
        {
            wire(&row[0], if row[1] == "VCC" { "1'b1" } else { "1'b0" });
        }
        let mut memories = String::new();
        for (number, lane) in self.lanes.iter().enumerate() {
            assert_eq!(lane.len(), 1 << width);
            let digits: String = lane.iter().rev().map(|byte| format!("{byte:02x}")).collect();
            let bits = 8 * lane.len();
            memories += &format!("wire [{bits}-1:0] lane{number} = {bits}'h{digits};\n");
        }
        for row in files::table(&report, "EEPROMs") {
            let pin = row[3].strip_prefix("GAL pin ").map(|pin| format!("pin[{pin}]"));
            let line = format!("lane{}[8 * lines[{width}-1:0] + {}]", row[0], &row[1][1..]);
            wire(pin.as_ref().unwrap_or(&row[2]), &line);
        }
        text.replacen("wire [23:1] pin;", &(memories + "wire [23:1] pin;"), 1) + "endmodule\n"
    }

    /// What the test bench prints.
    fn verdict(&self) -> String {
        fs::write(self.project.path("board.v"), self.verilog()).unwrap();
        let tool = |name: &str, arguments: &str| {
            run(
                Command::new(name).args(arguments.split(' ')).current_dir(self.project.path("")),
                "",
            )
        };
        tool("iverilog", "-o a.vvp gal.v board.v a_tb.v").ok();
        tool("vvp", "-n a.vvp").stdout
    }

    #[track_caller]
    fn passes_as(&self, build: &str) {
        let (verdict, report) = (self.verdict(), self.project.read("a.md"));
        assert!(verdict.contains("PASS") && self.summary.contains(build), "{verdict}\n{report}");
    }
}

fn released_examples_run_from_their_fuses() {
    Board::new(&released("booth")).unwrap().passes_as(WHOLE);
    for name in ["cpu", "sdram", "hd44780"] {
        let board = Board::new(&released(name)).expect(name);
        board.passes_as(SEQUENCER);
        assert_eq!(board.lanes.len(), 2, "{name}");
    }
}

/// The others have a data path, and must be refused.
fn the_examples_that_must_fit_run_from_their_fuses() {
    let must_fit = [("booth", WHOLE), ("modified_chains", WHOLE), ("counters", SEQUENCER)];
    for (name, build) in must_fit {
        Board::new(&example(name)).expect(name).passes_as(build);
    }
    // A GAL refuses a data path, so these two are taken as control units alone.
    for name in ["jtag_tap", "spi_master"] {
        let path = repository().join(format!("tests/released/format2/{name}.gsa"));
        Board::new(&std::fs::read_to_string(path).unwrap()).expect(name).passes_as(SEQUENCER);
    }
    let mut others = file_stems(&repository().join("examples"), "gsa");
    others.retain(|name| must_fit.iter().all(|(fitting, _)| fitting != name));
    for name in others {
        let call = ["synth", "-", "--target", "gal22v10", "--emit", "jed"];
        let refused = crate::support::gsac(&call, example(&name));
        assert!(refused.stderr.contains("no room for a data path"), "{name}: {refused:?}");
    }
}

const SENDER: &str = "\
microops cs, tx, sent, led
conditions go, data
active-low cs, go
default tx = 1
held led
idle: nop
_: branch {
  go / sent, led = 0 -> bits
  else -> idle
}
bits: repeat 3 {
  _: cs, tx = data for 2
}
last: led -> end
";

const WIDE: &str = "\
microops y[12], ack, mark
conditions x, z
active-low y, mark
registered mark
a: y = 0x5a3, mark for 3
_: branch {
  x / ack -> b
  else -> a
}
b: y = 0xa5c until z
c: y = 0xfff, mark -> end
";

fn every_form_runs_from_its_fuses() {
    let routine = "autostart\nmicroops p, b, t\nconditions x\nregistered t\nactive-low t\n\
                   routine pulse {\n_: p\n_: b = *, t\n}\n\
                   one: call pulse\n_: b until x & !t\n_: call pulse -> one\n";
    let ports = "clock ck\nreset rn async\nenable en\nactive-low rn, en\n";
    let whole = [
        SENDER.into(),
        format!("{ports}autostart\nregistered cs, led\n{SENDER}"),
        format!(
            "enable en\n{}",
            SENDER.replace("idle: nop", "whenever data & !go / sent -> idle\nidle: nop")
        ),
        routine.into(),
        // Two inputs take macrocells, so none is left for the constant outputs.
        "microops y, z[6], off\nconditions x[11]\nactive-low off\na: y until x == 5\nb: z = 63 -> end\n".into(),
        "autostart\nmicroops y\na: y for 200\nb: nop for 100 -> a\n".into(),
        "autostart\nmicroops y, on\nconditions x\na: y = !x, on -> a\n".into(),
    ];
    for source in whole {
        Board::new(&source).expect(&source).passes_as(WHOLE);
    }
    for source in [WIDE.into(), format!("{ports}autostart\n{WIDE}"), format!("held y\n{WIDE}")] {
        Board::new(&source).expect(&source).passes_as(SEQUENCER);
    }
}

fn the_eeprom_takes_over_sums_that_are_too_long() {
    let mut source = String::from("enable en\nmicroops y[12]\nconditions x\n");
    for at in 0..60 {
        source += &format!("v{at}: y = {}", 37 * at + 1);
        source += &match at % 3 {
            0 => format!("\n_: if x then v{} else v{}\n", (at + 3) % 60, at + 1),
            1 => "\n".into(),
            _ => format!(" -> v{}\n", (at * at + 3) % 60),
        };
    }
    let board = Board::new(&source).unwrap();
    board.passes_as(SEQUENCER);
    assert!(board.project.read("a.md").contains("GAL pin"));
}

fn a_wrong_fuse_or_byte_is_found() {
    let mut board = Board::new(WIDE).unwrap();
    let polarity_of_pin_19 = 5816;
    board.fuses[polarity_of_pin_19] ^= true;
    assert!(board.verdict().contains("FAIL"));
    board.fuses[polarity_of_pin_19] ^= true;
    board.lanes[1].iter_mut().for_each(|byte| *byte ^= 2);
    assert!(board.verdict().contains("FAIL"));
}

fn a_unit_that_does_not_fit_is_told_what_it_lacks() {
    let testing = |width: u32, guard: &str| {
        format!("autostart\nmicroops y\nconditions x[{width}]\na: nop until {guard}\nb: y -> a\n")
    };
    let odd = (0..64u32).filter(|it| it.count_ones() % 2 == 1).map(|it| format!("x == {it}"));
    for (source, lack) in [
        ("clock c falling\nmicroops y\na: y -> end\n".into(), "falling edge"),
        ("microops y\na: y for 1000000 -> end\n".into(), "about 20 macrocells, 10 more"),
        ("microops y\na: y for 1100 -> end\n".into(), "11 macrocells (11 for its state, 0 for"),
        (testing(22, "x == 5"), "24 signal pins (23 in, 1 out), 3 more"),
        (testing(6, &odd.collect::<Vec<_>>().join(" | ")), "lacks 16 product terms"),
    ] {
        let run = synth(&source, "jed");
        assert!(
            run.code == Some(1) && run.stdout.is_empty() && run.stderr.contains(lack),
            "{run:?}"
        );
    }
}

fn only_pins_without_a_signal_are_called_unused() {
    let source = released("booth");
    let (pld, report) = (synth(&source, "pld").ok(), synth(&source, "markdown").ok());
    let labels = files::labels(&pld);
    let spare = (2..=13).filter(|&pin| labels[pin - 1].eq_ignore_ascii_case("nc"));
    let spare: Vec<String> = spare.map(|pin| pin.to_string()).collect();
    assert!(report.contains(&format!("inputs to GND: {}.", spare.join(", "))), "{report}{pld}");
}

fn any_names_become_labels() {
    let outputs = "AR, gnd, пуск, a_b, ab, a_very_long_name, a_very_long_one, _1";
    let source = format!("algorithm DESCRIPTION\nmicroops {outputs}\na: {outputs} -> end\n");
    let pld = synth(&source, "pld").ok();
    let mut labels: Vec<String> = files::labels(&pld).iter().map(|it| it.to_lowercase()).collect();
    assert!(pld.is_ascii() && labels.len() == 24 && !labels.contains(&"ar".into()), "{pld}");
    labels.retain(|label| label != "nc");
    for label in &labels {
        assert!(label.len() <= 8 && label.chars().all(|it| it.is_ascii_alphanumeric()), "{pld}");
        assert!(label.starts_with(char::is_alphabetic), "{pld}");
        assert_eq!(labels.iter().filter(|it| *it == label).count(), 1, "{pld}");
    }
    assert!(files::assembled(&pld) == files::fuses(&synth(&source, "jed").ok())[..5808]);
}

fn a_gal_is_never_paired_with_the_wrong_images() {
    let project = Project::with(&[("a.gsa", released("booth"))]);
    for (options, refusal) in [
        ("-o a.jed -o a.hex", "needs `--target gal22v10`"),
        ("--target gal22v10 --lanes -o a.jed -o a.hex", "the whole unit fits"),
        ("--target gal22v10 -o a.jed -o a.lst", "has no `listing`"),
    ] {
        let run = project.run(&format!("synth a.gsa {options}"));
        assert!(run.code != Some(0) && run.stderr.contains(refusal), "{run:?}");
        assert!(!project.path("a.jed").exists());
    }
}
