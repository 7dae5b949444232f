//! `gsac import`, as a user runs it.

mod by_hand;
mod kiss2;
mod layouts;
mod lsa;
mod mealy;
#[path = "../support/mod.rs"]
mod support;
mod synthagate;
mod table;

use support::{Finished, gsac, gsac_in};

/// Imports a text whose format is left to detection; the result must be formatted and sound.
#[track_caller]
fn import(text: impl AsRef<[u8]>) -> String {
    let source = gsac(&["import", "-"], text).ok();
    assert_sound(&source);
    source
}

#[track_caller]
fn assert_sound(source: &str) {
    gsac(&["check", "-"], source).ok();
    assert_eq!(gsac(&["fmt", "-"], source).ok(), source);
}

/// The statements of a source, with single spaces and without comments or empty lines.
fn statements(source: &str) -> Vec<String> {
    let lines = source.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    lines.filter(|line| !line.is_empty() && !line.starts_with("//")).collect()
}

/// Checks that a run failed on its input, at `place` (`line:column`), saying `words`.
#[track_caller]
fn assert_rejected(finished: &Finished, place: &str, words: &str) {
    assert_eq!(finished.code, Some(1), "{finished:?}");
    let said = &finished.stderr;
    assert!(said.contains(&format!(":{place}")) && said.contains(words), "{said}");
}

#[track_caller]
fn assert_malformed(format: &str, text: &str, place: &str, words: &str) {
    let finished = gsac(&["import", "-", "--from", format], text);
    assert_rejected(&finished, place, words);
    assert_eq!(finished.stdout, "");
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn an_unknown_format_asks_for_from() {
    for text in ["", "Dear colleague,\nplease find the graph attached.\n"] {
        assert_rejected(&gsac(&["import", "-"], text), "1:1", "--from");
    }
    let native = gsac(&["import", "-"], support::example("booth"));
    assert_rejected(&native, "1:1", "needs no import");
}

#[test]
fn the_file_gives_the_algorithm_a_legal_name() {
    let folder = folder_with(&[("2nd try.lsa", "Yb Y1 Ye")]);
    let source = gsac_in(folder.path(), &["import", "2nd try.lsa"]).ok();
    assert_eq!(statements(&source)[0], "algorithm a2nd_try");
}

#[test]
fn a_failed_import_leaves_the_output_alone() {
    let folder = folder_with(&[("a.lsa", "Yb X1 ^1 Ye"), ("a.gsa", "kept")]);
    assert_eq!(gsac_in(folder.path(), &["import", "a.lsa", "-o", "a.gsa"]).code, Some(1));
    assert_eq!(std::fs::read_to_string(folder.path().join("a.gsa")).unwrap(), "kept");
}

#[test]
fn damaged_files_are_rejected_or_give_sound_sources() {
    let samples = [
        ("kiss2", ".i 2\n.o 2\n.ilb a b\n.r s\n1- s t 1-\n-1 s t -1\n00 * s 00\n11 t * 01\n.e\n"),
        ("lsa", "Yн ↓1 Y1 ↓4 X1 ↑1 ¬X2 ↑2 X3 ↑4 Y2 w↑3 ↓2 Y3 ↓3 Yк"),
        ("lsa", "↓1 A1 p1 ( ↑1 | α2 ( A2 | ↑2 ) A3 ) ↓2 A4"),
        ("table", "state,Next x=0,Next x=1,out\na,a/1,b/0,y1\nb,-,a/1,\n"),
        ("table", "state,go,in,next,led\na,1,0-,b,1\n,0,,a,-\nb,-,else,end,0\n"),
        ("table", ";s0;s1\nx1;s1/y1;s0/y2\nx2;s0/-;s1/y1\nx3;-;s0/y1\n"),
        (
            "table",
            "name,microops,condition,next,else\na,\"y1, y2\",,,\nb,,!x & (z|x),a,c\nc,y3,x,b,end",
        ),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for (format, sample) in samples.into_iter().cycle().take(420) {
        let mut text: Vec<char> = sample.chars().collect();
        for _ in 0..random.usize(1..3) {
            let (at, other) = (random.usize(..text.len()), text[random.usize(..text.len())]);
            if random.bool() { text[at] = other } else { _ = text.remove(at) }
        }
        let text = String::from_iter(text);
        let finished = gsac(&["import", "-", "--from", format], &text);
        match finished.code {
            Some(0) => _ = gsac(&["check", "-"], &finished.stdout).ok(),
            Some(1) => {
                assert!(finished.stderr.contains("malformed-import"), "{text}\n{finished:?}")
            }
            _ => panic!("{text}\n{finished:?}"),
        }
    }
}
