//! Hard inputs get an answer under a 2 GiB cap. A run that hangs is killed, and fails its test.

mod inputs;
#[path = "../support/mod.rs"]
mod support;

use std::process::Command;
use std::time::Duration;

use inputs::{Answer, HARD};
use support::tools::{self, needing, trials};
use support::{BINARY, Finished, run, run_within};

fn capped(arguments: &[&str], input: &[u8]) -> Finished {
    let script = r#"ulimit -v 2097152 && exec "$@""#;
    run(Command::new("sh").args(["-c", script, "sh", BINARY]).args(arguments), input)
}

fn assert_answer(bytes: &[u8], answer: &Answer) {
    let (code, words) = match answer {
        Answer::Rejected(code, words) => (code, words),
        Answer::Accepted => {
            capped(&["fmt", "-"], bytes).ok();
            // This lints as well.
            assert!(capped(&["synth", "-", "--emit", "verilog"], bytes).ok().contains("endmodule"));
            return;
        }
    };
    let checked = capped(&["check", "-", "--format", "short"], bytes);
    assert_eq!(checked.code, Some(1), "{}", checked.stderr);
    let label = format!("error[{code}]");
    let says_why = |line: &str| line.contains(&label) && line.contains(words);
    assert!(checked.stdout.lines().any(says_why), "{}", checked.stdout);
}

/// The memory is sparse, so only the outputs that hold all of it meet its limit.
fn a_wide_address_limits_images_alone() {
    let (zeros, ones) = ("0".repeat(32), "1".repeat(32));
    let source = format!("a: nop\nb: nop -> end\nchain p @{zeros} = a\nchain q @{ones} = b\n");
    let synth = |kind| {
        capped(&["synth", "-", "--structure", "code-sharing", "--emit", kind], source.as_bytes())
    };
    assert!(synth("verilog").ok().contains(&ones));
    let image = synth("bin");
    assert!(image.code == Some(1) && image.stderr.contains("memory size"), "{image:?}");
}

/// Both sources are small, and within the limits on what they mean.
fn what_would_be_written_is_bounded() {
    let deep = format!("microops y\na: y -> end\nchain c @{} = a\n", "0".repeat(28));
    let name = |index: u32| format!("{}{index}", "x".repeat(250));
    let mut wide = format!("conditions {}..{}\n", name(0), name(9));
    for index in 0..2000 {
        wide += &format!("v{index}: nop -> t0\n");
    }
    for index in 0..10 {
        wide += &format!("t{index}: if {0} then t{1} else t{1}\n", name(index), index + 1);
    }
    wide += "t10: nop -> v0\n";
    for (source, kinds) in [
        (deep, &["mif", "memb", "memh", "coe", "ihex", "logisim"][..]),
        (wide, &["json", "report", "markdown", "html"]),
    ] {
        for kind in kinds {
            let call = ["synth", "-", "--structure", "code-sharing", "--emit", kind];
            let refused = capped(&call, source.as_bytes());
            assert!(refused.code == Some(1) && refused.stderr.contains("output size"), "{kind}");
        }
    }
}

/// The other tests rely on it. This child neither reads its input nor ends.
fn a_child_that_hangs_is_killed() {
    let deadline = Duration::from_millis(50);
    assert!(run_within(deadline, Command::new("sleep").arg("600"), &vec![0; 1 << 20]).is_none());
}

fn main() {
    let mut tests = trials![
        "sh" a_wide_address_limits_images_alone,
        "sh" what_would_be_written_is_bounded,
        "sleep" a_child_that_hangs_is_killed,
    ];
    for hard in HARD {
        tests.push(needing(&["sh"], hard.name, || assert_answer(&(hard.bytes)(), &hard.answer)));
    }
    tools::main(tests)
}
