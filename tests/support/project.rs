//! A scratch folder to run gsac in, and small sources to put there.

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use crate::support::{Finished, gsac_in};

pub const CLEAN: &str = "microops y\na: y -> end\n";
/// `CLEAN` before formatting.
pub const UNTIDY: &str = "microops   y\na :y->end";
/// One warning, `unused-signal` at 1:13.
pub const UNUSED: &str = "microops y, spare\na: y -> end\n";
/// One error, whose safe fix gives `CLEAN`.
pub const MENDABLE: &str = "microops y\na: y => end\n";
/// One error, `undefined-name` at 2:9.
pub const BROKEN: &str = "microops y\na: y -> nowhere\n";

pub struct Project(TempDir);

impl Project {
    pub fn with<C: AsRef<[u8]>>(files: &[(&str, C)]) -> Self {
        let project = Self(TempDir::new().unwrap());
        for (name, content) in files {
            let path = project.path(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs gsac with arguments separated by spaces.
    pub fn run(&self, arguments: &str) -> Finished {
        self.run_in("", arguments)
    }

    pub fn run_in(&self, folder: &str, arguments: &str) -> Finished {
        gsac_in(&self.path(folder), &arguments.split(' ').collect::<Vec<_>>())
    }
}

/// The lines of `--format short` without their messages.
pub fn headings(run: &Finished) -> Vec<String> {
    let heading = |line: &str| line[..=line.find(']').unwrap()].replace('\\', "/");
    run.stdout.lines().map(heading).collect()
}

/// The file of each line of `--format short`.
pub fn files(run: &Finished) -> Vec<String> {
    headings(run).iter().map(|line| line.split(':').next().unwrap().into()).collect()
}
