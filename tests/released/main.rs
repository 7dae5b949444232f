//! Files saved with a release give the ports, addresses and images that they gave then.
//!
//! Each folder here holds the sources of one format version, and beside each source what the
//! release made of it. A record is never renewed. To add one, put the sources in a new folder and
//! run these tests with `GSAC_RELEASE` naming the released program.

#[path = "../support/mod.rs"]
mod support;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::{Map, Value, json};
use support::{BINARY, STRUCTURES, gsac_in, repository, run};

/// Made by commit b3dff5a.
const FORMAT_1: &str = "tests/released/format1";
/// Made by commit b9010e8.
const FORMAT_2: &str = "tests/released/format2";

fn files(format: &str, extension: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(repository().join(format)).unwrap().map(|file| file.unwrap().path());
    let found: Vec<_> = all.filter(|path| path.extension() == Some(extension.as_ref())).collect();
    assert!(!found.is_empty());
    found
}

/// The module's name and its port declarations, without comments or alignment.
fn ports(hdl: &str, opening: &str, comment: &str) -> Vec<String> {
    let code = hdl.lines().map(|line| line.split(comment).next().unwrap().trim());
    let head = code.skip_while(|line| !line.starts_with(opening)).take_while(|line| *line != ");");
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    head.filter(|line| !line.is_empty() && !line.starts_with("/*")).map(words).collect()
}

/// Whether the structure takes the source. Those that stall refuse some forms.
fn builds(program: &Path, source: &Path, structure: &str) -> bool {
    let mut command = Command::new(program);
    command.arg("synth").arg(source).args(["--structure", structure, "--emit", "memh"]);
    run(&mut command, "").code == Some(0)
}

fn outputs(program: &Path, source: &Path, structure: Option<&str>) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let synth = |arguments: &[&str], names: &[&str]| {
        let mut command = Command::new(program);
        command.current_dir(folder.path()).arg("synth").arg(source).args(arguments);
        command.args(structure.iter().flat_map(|name| ["--structure", name]));
        run(command.args(names.iter().flat_map(|name| ["-o", name])), "").ok();
    };
    let bytes = |name: &str| fs::read(folder.path().join(name)).unwrap();
    let text = |name: &str| String::from_utf8(bytes(name)).unwrap();
    // Every structure has its words in one form, and the file's own choice in all forms.
    let images = ["u.memh", "u.memb", "u.hex", "u.mif", "u.coe", "u.logisim"];
    let images = &images[..if structure.is_some() { 1 } else { images.len() }];
    synth(&[], &[&["u.json", "u.bin", "u.v", "u.vhd"], images].concat());
    synth(&["--rom", "external"], &["external.v"]);
    let images: Map<_, _> =
        images.iter().map(|name| (name.to_string(), text(name).into())).collect();
    json!({
        "json": serde_json::from_str::<Value>(&text("u.json")).unwrap(),
        "images": images,
        "bin": bytes("u.bin").iter().map(|byte| format!("{byte:02x}")).collect::<String>(),
        "verilog": ports(&text("u.v"), "module ", "//"),
        "vhdl": ports(&text("u.vhd"), "entity ", "--"),
        "external": ports(&text("external.v"), "module ", "//"),
    })
}

/// A later release may add keys, and nothing else.
fn assert_keeps(then: &Value, now: &Value, place: &str) {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            for (key, value) in then {
                let place = format!("{place}.{key}");
                assert_keeps(value, now.get(key).expect(&place), &place);
            }
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            for (index, (then, now)) in then.iter().zip(now).enumerate() {
                assert_keeps(then, now, &format!("{place}[{index}]"));
            }
        }
        _ => assert_eq!(then, now, "{place}"),
    }
}

/// The source's own choice, and then each structure. A record has a line for each.
fn choices() -> impl Iterator<Item = Option<&'static str>> {
    [None].into_iter().chain(STRUCTURES.map(Some))
}

/// The line of a structure that the release refused is `null`, and promises nothing.
fn record_with(release: &Path, source: &Path) -> String {
    let line = |choice| match choice {
        Some(structure) if !builds(release, source, structure) => "null\n".into(),
        _ => format!("{}\n", outputs(release, source, choice)),
    };
    choices().map(line).collect()
}

fn assert_records_hold(format: &str) {
    for source in files(format, "gsa") {
        let record = source.with_extension("jsonl");
        if let Some(release) = env::var_os("GSAC_RELEASE").filter(|_| !record.exists()) {
            fs::write(&record, record_with(release.as_ref(), &source)).unwrap();
        }
        let record = fs::read_to_string(record).unwrap();
        assert_eq!(record.lines().count(), choices().count());
        for (line, choice) in record.lines().zip(choices()).filter(|(line, _)| *line != "null") {
            let (then, now) = (line.parse().unwrap(), outputs(BINARY.as_ref(), &source, choice));
            assert_keeps(&then, &now, &format!("{} as {choice:?}", source.display()));
        }
    }
}

#[test]
fn sources_of_format_1_give_the_same_ports_addresses_and_images() {
    assert_records_hold(FORMAT_1);
}

#[test]
fn sources_of_format_2_give_the_same_ports_addresses_and_images() {
    assert_records_hold(FORMAT_2);
}

/// The tables and the HDL of these run to many megabytes, so their record is the image alone.
#[test]
fn sources_with_wide_guards_give_the_same_images() {
    for source in files(&format!("{FORMAT_2}/wide_guards"), "gsa") {
        let now = run(Command::new(BINARY).arg("synth").arg(&source).args(["--emit", "memh"]), "");
        let then = fs::read_to_string(source.with_extension("memh")).unwrap();
        assert_eq!(now.ok(), then, "{}", source.display());
    }
}

#[test]
fn stimulus_files_still_pass() {
    for stimulus in [FORMAT_1, FORMAT_2].iter().flat_map(|format| files(format, "csv")) {
        let mut command = Command::new(BINARY);
        command.arg("sim").arg(stimulus.with_extension("gsa")).arg("--stimulus").arg(&stimulus);
        run(&mut command, "").ok();
    }
}

/// The constant in the second `gsac.toml` shows in the record of `every_form.gsa`.
#[test]
fn the_settings_still_hold() {
    for format in [FORMAT_1, FORMAT_2] {
        let found = gsac_in(&repository().join(format), &["check", "--format", "short"]).ok();
        assert!(found.contains("info[unused-signal]") && !found.contains("not-linear"), "{found}");
    }
}

#[test]
fn the_library_has_its_items() {
    use gsac::{Code, Diagnostic, Edit, Fix, Related, Severity, Span, Structure};

    let found: Vec<Diagnostic> = gsac::check("microops y\na: y => end\n");
    let Diagnostic { code, severity, span, related, fixes, .. } = &found[0];
    assert_eq!(
        (*code, *severity, *span),
        (Code::Syntax, Severity::Error, Span { start: 16, end: 18 })
    );
    let (_, fixes): (&[Related], &[Fix]) = (related, fixes);
    let Edit { text, .. } = &fixes[0].edits[0];
    assert_eq!(text, "->");
    assert_eq!(gsac::format("a:nop->end"), Ok("a: nop -> end\n".into()));
    let image = gsac::synthesize("microops y\na: y -> end\n", "", Some(Structure::Moore), "bin");
    assert_eq!(image, Ok(vec![0b101]));
    let _: fn() -> std::process::ExitCode = gsac::run_command_line;
}
