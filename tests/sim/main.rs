//! `gsac sim`, as a user runs it.

mod assertions;
mod data;
mod runs;
mod stimulus;
#[path = "../support/mod.rs"]
mod support;
mod timing;
mod waveform;

use support::{Finished, gsac, gsac_in};

const READER: &str = "\
microops rd, load, alu[2] { add = 1, sub = 2 }
conditions ready, op[4] { sum = 1 }
fetch: rd
poll: if ready then latch else poll
latch: load
decode: branch {
  op == sum -> adding
  op == 0b001* -> fetch
  op == 10 -> subtracting
  else -> never
}
adding: alu = add, load -> end
subtracting: alu = sub -> end
";
const PASSING: &str = "\
ready,op,rd,load,alu
0,-,1,0,0
1,-,0,0,0
-,sum,0,1,0
-,-,0,1,add
";

fn sim(source: &str, stimulus: impl AsRef<[u8]>, options: &[&str]) -> Finished {
    let folder = folder_with(&[("a.gsa", source)]);
    std::fs::write(folder.path().join("a.csv"), stimulus).unwrap();
    gsac_in(folder.path(), &[&["sim", "a.gsa", "--stimulus", "a.csv"], options].concat())
}

fn random(source: &str, options: &[&str]) -> String {
    gsac(&[&["sim", "-"], options].concat(), source).ok()
}

/// Checks that a run failed on its input, at `place` (`line:column`), saying `words`.
#[track_caller]
fn assert_rejected(finished: &Finished, place: &str, words: &str) {
    assert_eq!(finished.code, Some(1), "{finished:?}");
    let said = &finished.stderr;
    assert!(said.contains(&format!(":{place}")) && said.contains(words), "{said}");
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}
