//! What the integration tests share. Each test binary uses a part of it.
#![allow(dead_code)]

pub mod findings;
pub mod hdl;
pub mod model;
pub mod process;
pub mod programs;
pub mod project;
pub mod tables;
pub mod tools;

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use process::{DEADLINE, Process};

pub const BINARY: &str = env!("CARGO_BIN_EXE_gsac");

pub const STRUCTURES: [&str; 7] = [
    "moore",
    "counter",
    "code-sharing",
    "optimal-encoding",
    "code-transformer",
    "class-vertex",
    "modified-chains",
];

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn example_path(name: &str) -> PathBuf {
    repository().join("examples").join(format!("{name}.gsa"))
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(example_path(name)).unwrap()
}

/// An example as it was first released, in the papers' forms alone, which every structure takes.
pub fn plain_example(name: &str) -> String {
    let path = repository().join("tests/released/format1").join(format!("{name}.gsa"));
    std::fs::read_to_string(path).unwrap()
}

pub fn file_stems(folder: &Path, extension: &str) -> Vec<String> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == extension));
    let mut stems: Vec<_> =
        paths.map(|it| it.file_stem().unwrap().to_str().unwrap().into()).collect();
    stems.sort();
    assert!(!stems.is_empty(), "no .{extension} file in {}", folder.display());
    stems
}

/// What a finished process left behind.
#[derive(Debug)]
pub struct Finished {
    /// `None` when a signal killed it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    /// The standard output of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{}\n{}", self.stdout, self.stderr);
        self.stdout
    }
}

/// Runs a command to its end with `input` on standard input. One that hangs fails the test.
pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Finished {
    let finished = run_within(DEADLINE, command, input.as_ref());
    finished.unwrap_or_else(|| panic!("{command:?} was killed after {DEADLINE:?}"))
}

/// `None` if the command was killed at the deadline.
pub fn run_within(deadline: Duration, command: &mut Command, input: &[u8]) -> Option<Finished> {
    fn text(mut pipe: impl Read) -> String {
        let mut bytes = Vec::new();
        pipe.read_to_end(&mut bytes).unwrap();
        String::from_utf8_lossy(&bytes).into_owned()
    }
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = Process::spawn(command, deadline);
    let (mut stdin, stderr) = (child.stdin.take().unwrap(), child.stderr.take().unwrap());
    let (stdout, stderr) = std::thread::scope(|scope| {
        // The child may exit without reading everything.
        scope.spawn(move || stdin.write_all(input).ok());
        let stderr = scope.spawn(move || text(stderr));
        (text(child.stdout.take().unwrap()), stderr.join().unwrap())
    });
    Some(Finished { code: child.wait()?.code(), stdout, stderr })
}

pub fn gsac(arguments: &[&str], input: impl AsRef<[u8]>) -> Finished {
    run(Command::new(BINARY).args(arguments), input)
}

/// Runs gsac with `folder` as the working directory.
pub fn gsac_in(folder: &Path, arguments: &[&str]) -> Finished {
    run(Command::new(BINARY).current_dir(folder).args(arguments), "")
}
