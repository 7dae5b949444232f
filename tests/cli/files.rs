//! What can go wrong between gsac and the disk.
#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::Command;

use crate::support::project::{BROKEN, CLEAN, MENDABLE, Project, UNTIDY, UNUSED, files, headings};
use crate::support::{BINARY, Finished, run};

/// Runs a shell script in the project, with the binary as `$0`.
fn shell(project: &Project, script: &str) -> Finished {
    run(Command::new("sh").current_dir(project.path("")).args(["-c", script, BINARY]), "")
}

#[test]
fn an_unchanged_file_is_not_touched() {
    let project = Project::with(&[("a.gsa", CLEAN)]);
    let identity = || fs::metadata(project.path("a.gsa")).map(|it| (it.ino(), it.mtime_nsec()));
    let before = identity().unwrap();
    project.run("fmt").ok();
    project.run("check --fix").ok();
    assert_eq!(identity().unwrap(), before);
}

#[test]
fn a_rewrite_goes_through_links_and_keeps_permissions() {
    let project = Project::with(&[("real/a.gsa", UNTIDY)]);
    fs::set_permissions(project.path("real/a.gsa"), Permissions::from_mode(0o640)).unwrap();
    symlink("real/a.gsa", project.path("link.gsa")).unwrap();
    project.run("fmt link.gsa").ok();
    assert!(project.path("link.gsa").is_symlink());
    assert_eq!(project.read("real/a.gsa"), CLEAN);
    assert_eq!(fs::metadata(project.path("real/a.gsa")).unwrap().mode() & 0o777, 0o640);
}

#[test]
fn a_read_only_file_is_refused() {
    for (source, command) in [(UNTIDY, "fmt"), (MENDABLE, "check --fix")] {
        let project = Project::with(&[("a.gsa", source)]);
        fs::set_permissions(project.path("a.gsa"), Permissions::from_mode(0o444)).unwrap();
        let run = project.run(command);
        assert_eq!(run.stderr, "error: cannot write a.gsa: the file is read-only\n");
        assert_eq!((run.code, project.read("a.gsa")), (Some(2), source.into()));
    }
}

#[test]
fn a_write_that_fails_halfway_leaves_the_old_file_and_no_litter() {
    let source = format!("{}{UNTIDY}", "// padding\n".repeat(1000));
    let project = Project::with(&[("a.gsa", &source)]);
    // A cap on file size fails the write as a full disk does, and needs no privileges.
    let run = shell(&project, "trap '' XFSZ; ulimit -f 2; \"$0\" fmt a.gsa");
    assert!(run.stderr.starts_with("error: cannot write a.gsa: "), "{}", run.stderr);
    assert_eq!((run.code, project.read("a.gsa")), (Some(2), source));
    assert_eq!(fs::read_dir(project.path("")).unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_output_is_a_failure() {
    let project = Project::with(&[("a.gsa", UNUSED)]);
    for command in ["check", "fmt - < a.gsa", "--help", "completions zsh"] {
        let run = shell(&project, &format!("\"$0\" {command} > /dev/full"));
        assert_eq!(run.stderr, "error: cannot write to standard output: no space left on device\n");
        assert_eq!(run.code, Some(2));
    }
}

#[test]
fn output_to_dev_stdout_is_appended_where_the_shell_sends_it() {
    let project = Project::with(&[("a.gsa", CLEAN), ("log", "earlier\n")]);
    shell(&project, "\"$0\" synth a.gsa --emit json -o /dev/stdout >> log").ok();
    assert!(project.read("log").starts_with("earlier\n{"));
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_verdict() {
    let project = Project::with(&[("bad.gsa", BROKEN), ("fair.gsa", UNUSED)]);
    for (arguments, code) in [("check bad.gsa", 1), ("check fair.gsa", 0), ("--help", 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(BINARY);
        command.current_dir(project.path("")).args(arguments.split(' ')).stdout(writer);
        let output = command.output().unwrap();
        assert_eq!(output.status.code(), Some(code), "{arguments}");
        assert!(!String::from_utf8_lossy(&output.stderr).contains("pipe"), "{output:?}");
    }
}

#[test]
fn loops_of_links_and_named_pipes_do_not_trap_the_walk() {
    let project = Project::with(&[("d/a.gsa", BROKEN)]);
    symlink("..", project.path("d/up")).unwrap();
    symlink("loop.gsa", project.path("loop.gsa")).unwrap();
    shell(&project, "mkfifo pipe.gsa").ok();
    let run = project.run("check --format short");
    assert_eq!((run.code, files(&run)), (Some(2), vec!["d/a.gsa".into()]));
    assert!(run.stderr.contains("cannot read loop.gsa: too many levels"), "{}", run.stderr);
}

#[test]
fn oversized_and_endless_inputs_meet_the_limit() {
    let project = Project::with(&[("a.gsa", "")]);
    File::create(project.path("a.gsa")).unwrap().set_len(1 << 32).unwrap();
    for (arguments, name) in [("a.gsa", "a.gsa"), ("- < /dev/zero", "<stdin>")] {
        let run = shell(&project, &format!("\"$0\" check --format short {arguments}"));
        assert_eq!(headings(&run), [format!("{name}:1:1: error[limit-exceeded]")]);
        assert_eq!(run.code, Some(1));
    }
}
