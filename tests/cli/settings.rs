use crate::support::project::{BROKEN, CLEAN, Project, UNUSED, files, headings};

#[test]
fn the_nearest_settings_above_a_file_decide_its_levels() {
    let project = Project::with(&[
        ("gsac.toml", "[lints]\nunused-signal = \"error\"\n"),
        ("deep/down/a.gsa", UNUSED),
        ("mild/gsac.toml", "lints.unused-signal = \"info\"\n"),
        ("mild/b.gsa", UNUSED),
        ("off/gsac.toml", "\u{feff}[lints]\r\nunused-signal = \"off\"\r\n"),
        ("off/c.gsa", UNUSED),
    ]);
    let run = project.run("check --format short");
    let expected =
        ["deep/down/a.gsa:1:13: error[unused-signal]", "mild/b.gsa:1:13: info[unused-signal]"];
    assert_eq!((run.code, headings(&run)), (Some(1), expected.map(String::from).into()));
    assert_eq!(project.run_in("deep/down", "check").code, Some(1));
    assert_eq!(project.run_in("off", "check ../deep").code, Some(1));
    assert_eq!(project.run("check mild --deny-warnings").code, Some(0));
}

#[test]
fn a_lint_that_is_off_is_not_fixed() {
    let project = Project::with(&[("gsac.toml", "lints.unused-signal = 'off'"), ("a.gsa", UNUSED)]);
    project.run("check --fix").ok();
    assert_eq!(project.read("a.gsa"), UNUSED);
}

#[test]
fn exclusions_are_relative_to_the_settings_and_yield_to_a_named_path() {
    let project = Project::with(&[
        ("gsac.toml", "exclude = ['src/old', '*.draft.gsa']"),
        ("src/old/a.gsa", BROKEN),
        ("src/b.draft.gsa", BROKEN),
        ("src/c.gsa", BROKEN),
    ]);
    assert_eq!(files(&project.run("check --format short")), ["src/c.gsa"]);
    assert_eq!(files(&project.run_in("src", "check --format short")), ["c.gsa"]);
    assert_eq!(files(&project.run("check --format short src/old")), ["src/old/a.gsa"]);
    assert_eq!(project.run("check src/old/a.gsa").code, Some(1));
    assert_eq!(project.run("check --force-exclude src/old/a.gsa").ok(), "");
}

#[test]
fn bad_settings_stop_the_run_and_say_where() {
    for (settings, expected) in [
        ("excludes = []", "gsac.toml:1:1: unknown field `excludes`"),
        (
            "[lints]\ndead_arm = 'off'",
            "gsac.toml:2:1: there is no lint `dead_arm`; did you mean `dead-arm`?",
        ),
        ("[lints]\ndead-arm = 'loud'", "gsac.toml:2:12: unknown variant `loud`"),
        (
            "[lints]\nsyntax = 'warning'",
            "gsac.toml:2:1: `syntax` is an error, and errors cannot be lowered",
        ),
        ("exclude = ['a{b']", "gsac.toml:1:12: "),
        ("[lints", "gsac.toml:1:7: "),
    ] {
        let run = Project::with(&[("gsac.toml", settings), ("a.gsa", CLEAN)]).run("check");
        assert_eq!(run.code, Some(2), "{settings}");
        assert!(run.stderr.contains(expected), "{}", run.stderr);
    }
}

/// `y` is high for N cycles.
const PULSE: &str = "microops y\nconst N = HALF * 2\nconst HALF = 1\na: y for N -> end\n";

#[test]
fn a_define_wins_over_the_settings_and_those_over_the_source() {
    let with_half = |half: &str| PULSE.replace("HALF = 1", &format!("HALF = {half}"));
    let project = Project::with(&[
        ("set/gsac.toml", "[constants]\nHALF = 3\nOF_ANOTHER_FILE = 1"),
        ("set/a.gsa", PULSE),
        ("three/a.gsa", &with_half("3")),
        ("ten/a.gsa", &with_half("10")),
    ]);
    for command in ["synth a.gsa --emit verilog", "sim a.gsa", "compare a.gsa"] {
        let run = |folder, flags| project.run_in(folder, &format!("{command}{flags}")).ok();
        assert_eq!(run("set", ""), run("three", ""), "{command}");
        assert_eq!(run("set", " -D HALF=0xA"), run("ten", ""), "{command}");
    }
    let verilog = |folder| project.run_in(folder, "synth a.gsa --emit verilog").ok();
    assert_ne!(verilog("three"), verilog("ten"));
    let overflow = project.run("check set --format short -D HALF=0x8000_0000_0000_0000");
    assert_eq!(headings(&overflow), ["set/a.gsa:2:11: error[invalid-value]"]);
}

#[test]
fn a_define_must_name_a_constant_of_some_file() {
    let project = Project::with(&[("a.gsa", PULSE), ("b.gsa", CLEAN)]);
    project.run("check -D HALF=2").ok();
    for command in ["check", "synth a.gsa", "sim a.gsa", "compare a.gsa", "optimize a.gsa"] {
        let run = project.run(&format!("{command} -D HALFF=2"));
        assert_eq!(run.code, Some(2), "{command}");
        assert!(run.stderr.contains("did you mean `HALF`?"), "{}", run.stderr);
    }
    for wrong in ["HALF", "HALF=-1", "HALF=0b1*", "HALF=N"] {
        assert_eq!(project.run(&format!("check -D {wrong}")).code, Some(2), "{wrong}");
    }
}
