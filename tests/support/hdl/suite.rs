//! Units emitted into a folder, so that one run of a tool can take them all.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::hdl::script::Script;
use crate::support::model::Model;
use crate::support::{Finished, STRUCTURES, gsac_in, run};

const STALLING: [&str; 2] = ["class-vertex", "modified-chains"];

/// The options of one way to build a graph.
pub type Variant = Vec<&'static str>;

pub fn variant(structure: &'static str, rom: &'static str) -> Variant {
    vec!["--structure", structure, "--rom", rom]
}

pub fn one_hot() -> Variant {
    vec!["--structure", "moore", "--encoding", "one-hot"]
}

/// A debug build is slow, so the effort is just enough for some moves of each kind.
pub fn target(name: &'static str, rom: &'static str) -> Variant {
    vec!["--target", name, "--rom", rom, "--effort", "3000"]
}

pub fn every_variant() -> Vec<Variant> {
    let roms = |structure| ["logic", "block", "external"].map(|rom| variant(structure, rom));
    STRUCTURES.into_iter().flat_map(roms).chain([one_hot()]).collect()
}

pub fn without_stalls() -> Vec<Variant> {
    let may_stall = |options: &Variant| STALLING.contains(&options[1]);
    every_variant().into_iter().filter(|options| !may_stall(options)).collect()
}

pub struct Unit {
    /// Of the module and of its files.
    pub name: String,
    /// What the independent model expects, if it can read the source.
    pub script: Option<Script>,
    /// The words of an external memory, in binary.
    pub rom: Option<Vec<String>>,
}

pub struct Suite {
    pub folder: PathBuf,
    pub units: Vec<Unit>,
    cycles: usize,
}

impl Suite {
    /// The folder stays after the test, for a look at whatever failed.
    pub fn new(name: &str, cycles: usize) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("hdl").join(name);
        fs::remove_dir_all(&folder).ok();
        fs::create_dir_all(&folder).unwrap();
        Self { folder, units: Vec::new(), cycles }
    }

    pub fn add(&mut self, source: &str, model: Option<&Model>, variants: &[Variant]) {
        let line = source.lines().find(|line| line.starts_with("algorithm ")).unwrap();
        for options in variants {
            let name = format!("{}_{}_{}", &line[10..], options[1], options[3]).replace('-', "_");
            let file = format!("{name}.gsa");
            self.write(&file, &source.replacen(line, &format!("algorithm {name}"), 1));
            let is_external = options.contains(&"external");
            let has_tables = !options.contains(&"--target");
            let kinds = "verilog,vhdl,verilog-testbench,vhdl-testbench".to_string()
                + if has_tables { ",json" } else { "" }
                + if is_external { ",memb" } else { "" };
            let call = [&["synth", &file, "--emit", &kinds, "-o", "."], options.as_slice()];
            gsac_in(&self.folder, &call.concat()).ok();

            let tables = || serde_json::from_str(&self.read(&format!("{name}.json"))).unwrap();
            let stalls = if has_tables {
                vertices_before_added_cycles(&tables())
            } else {
                Default::default()
            };
            let may_stall = STALLING.contains(&options[1]);
            assert!(may_stall || stalls.is_empty(), "{name} adds a cycle");
            let seed = self.units.len() as u64;
            let script = model.map(|model| Script::new(model, &stalls, self.cycles, seed));
            if let Some(script) = &script {
                self.write(&format!("{name}.inputs"), &(script.inputs.join("\n") + "\n"));
            }
            let rom = is_external.then(|| {
                self.read(&format!("{name}.memb")).lines().skip(1).map(String::from).collect()
            });
            self.units.push(Unit { name, script, rom });
        }
    }

    pub fn scripted(&self) -> impl Iterator<Item = (&Unit, &Script)> {
        self.units.iter().filter_map(|unit| Some((unit, unit.script.as_ref()?)))
    }

    pub fn files(&self, ending: &str) -> Vec<String> {
        self.units.iter().map(|unit| format!("{}{ending}", unit.name)).collect()
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.folder.join(file)).unwrap()
    }

    pub fn write(&self, file: &str, text: &str) {
        fs::write(self.folder.join(file), text).unwrap();
    }

    /// Runs `command`, split at spaces, on `files`.
    pub fn tool(&self, command: &str, files: &[String]) -> Finished {
        let mut words = command.split(' ');
        run(
            Command::new(words.next().unwrap()).args(words).args(files).current_dir(&self.folder),
            "",
        )
    }

    /// Runs a tool that must succeed without a word.
    #[track_caller]
    pub fn silent(&self, command: &str, files: &[String]) {
        let Finished { code, stdout, stderr } = self.tool(command, files);
        assert!(code == Some(0) && stdout.is_empty() && stderr.is_empty(), "{stdout}{stderr}");
    }

    /// `log` has a line `NAME OUTPUTS` for each unit and cycle.
    pub fn compare_traces(&self, log: &str) {
        let mut traces = std::collections::HashMap::<&str, Vec<&str>>::new();
        for line in log.lines() {
            let (name, outputs) = line.split_once(' ').unwrap();
            traces.entry(name).or_default().push(outputs);
        }
        assert!(!traces.is_empty() && traces.len() == self.scripted().count(), "{log:.2000}");
        for (unit, script) in self.scripted() {
            let trace = &traces[unit.name.as_str()];
            assert_eq!(trace.len(), script.outputs.len(), "{}", unit.name);
            for (cycle, (seen, expected)) in trace.iter().zip(&script.outputs).enumerate() {
                assert_eq!(seen, expected, "{}, after edge {cycle}", unit.name);
            }
        }
    }
}

impl Unit {
    /// The widths of an external memory's address and word.
    pub fn rom_widths(&self) -> Option<(u32, usize)> {
        self.rom.as_ref().map(|words| (words.len().ilog2().max(1), words[0].len()))
    }
}

/// The outputs of the chains that go on to a cell with no vertex.
fn vertices_before_added_cycles(tables: &Value) -> HashSet<String> {
    let list = |key: &str| tables[key].as_array().unwrap().iter();
    let added: Vec<_> = list("memory")
        .filter(|cell| cell["vertex"].is_null())
        .map(|cell| &cell["address"])
        .collect();
    let detours: Vec<_> = list("transitions")
        .filter(|row| added.contains(&&row["address"]))
        .map(|row| &row["from"])
        .collect();
    let has_control_words = tables["structure"] == "modified-chains";
    list("chains")
        .filter(|chain| !chain["class"].is_null())
        .filter(|chain| has_control_words || detours.contains(&&chain["name"]))
        .map(|chain| chain["vertices"].as_array().unwrap().last().unwrap().as_str().unwrap().into())
        .collect()
}
