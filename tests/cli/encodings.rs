//! Files as people save them.

use std::fs;

use crate::support::project::{BROKEN, CLEAN, MENDABLE, Project, UNTIDY, headings};
use crate::support::{example, gsac};

/// "// Чтение слова из памяти" in each code page, from `iconv`.
const WINDOWS_1251: &[u8] =
    b"// \xd7\xf2\xe5\xed\xe8\xe5 \xf1\xeb\xee\xe2\xe0 \xe8\xe7 \xef\xe0\xec\xff\xf2\xe8\n";
const KOI8: &[u8] =
    b"// \xfe\xd4\xc5\xce\xc9\xc5 \xd3\xcc\xcf\xd7\xc1 \xc9\xda \xd0\xc1\xcd\xd1\xd4\xc9\n";
const DOS_866: &[u8] =
    b"// \x97\xe2\xa5\xad\xa8\xa5 \xe1\xab\xae\xa2\xa0 \xa8\xa7 \xaf\xa0\xac\xef\xe2\xa8\n";

/// `text` in each Unicode form, with each kind of line end.
fn unicode_forms(text: &str) -> Vec<Vec<u8>> {
    let mut forms = Vec::new();
    for line_end in ["\n", "\r\n", "\r"] {
        let plain = text.replace('\n', line_end);
        let marked = format!("\u{feff}{plain}");
        forms.push(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        forms.push(marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect());
        for text in [plain, marked] {
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            forms.push(text.into_bytes());
        }
    }
    forms
}

fn rewritten(command: &str, bytes: &[u8]) -> Vec<u8> {
    let project = Project::with(&[("a.gsa", bytes)]);
    project.run(command).ok();
    fs::read(project.path("a.gsa")).unwrap()
}

#[test]
fn every_unicode_form_gives_the_same_findings_and_the_same_unit() {
    for (source, arguments) in [
        (format!("// α → 𝛽\n{BROKEN}"), ["check", "-", "--format", "human"]),
        (example("counters"), ["synth", "-", "--emit", "json"]),
    ] {
        let expected = gsac(&arguments, &source);
        assert!(expected.stdout.lines().count() > 5, "{expected:?}");
        for form in unicode_forms(&source) {
            let run = gsac(&arguments, &form);
            assert_eq!((run.code, &run.stdout), (expected.code, &expected.stdout));
        }
    }
}

#[test]
fn rewriting_keeps_the_unicode_form_and_the_line_ends() {
    let forms = |source| unicode_forms(&format!("// α → 𝛽\n{source}"));
    for (command, source) in [("fmt", UNTIDY), ("check --fix", MENDABLE)] {
        for (before, after) in forms(source).iter().zip(forms(CLEAN)) {
            assert_eq!(rewritten(command, before), after);
        }
    }
}

#[test]
fn a_code_page_works_with_a_warning_that_names_it() {
    for (comment, name) in [(WINDOWS_1251, "windows-1251"), (KOI8, "KOI8"), (DOS_866, "IBM866")] {
        let shown = gsac(&["check", "-"], [comment, CLEAN.as_bytes()].concat()).ok();
        assert!(shown.starts_with("warning[legacy-encoding]") && shown.contains(name), "{shown}");
        assert!(shown.contains("// Чтение слова из памяти"), "{shown}");
    }
}

#[test]
fn rewriting_keeps_the_bytes_of_any_code_page() {
    let every_byte: Vec<u8> = b"// ".iter().copied().chain(0x80..=0xff).chain(*b"\n").collect();
    // In DOS 866 these letters are what other code pages use for blanks.
    let blank_lookalikes = b"// \xa0\n// \x85\n// \xff\n";
    for comment in [WINDOWS_1251, KOI8, DOS_866, &every_byte, blank_lookalikes] {
        for (command, source) in [("fmt", UNTIDY), ("check --fix", MENDABLE)] {
            let after = rewritten(command, &[comment, source.as_bytes()].concat());
            assert_eq!(after, [comment, CLEAN.as_bytes()].concat());
        }
    }
}

#[test]
fn the_encoding_warning_obeys_settings_and_allow_comments() {
    let source = [WINDOWS_1251, CLEAN.as_bytes()].concat();
    let allowed = [b"// gsac: allow(legacy-encoding)\n", &source[..]].concat();
    assert_eq!(gsac(&["check", "-"], allowed).ok(), "");
    let settings = b"lints.legacy-encoding = 'error'".to_vec();
    let run =
        Project::with(&[("a.gsa", source), ("gsac.toml", settings)]).run("check --format short");
    assert_eq!(headings(&run), ["a.gsa:1:4: error[legacy-encoding]"]);
}

#[test]
fn what_is_not_text_gets_one_error_and_is_left_alone() {
    let mut random = fastrand::Rng::with_seed(1);
    let junk: Vec<u8> = (0..4096).map(|_| random.u8(..)).collect();
    let junk_without_zeros = junk.iter().map(|&byte| byte.max(1)).collect();
    let mixed = ["// Запись слова\n".as_bytes(), WINDOWS_1251, UNTIDY.as_bytes()].concat();
    let cut_short = b"\xff\xfea\0\n\0b".to_vec();
    for (bytes, place) in [
        (junk, "1:1"),
        (junk_without_zeros, "1:1"),
        (mixed, "2:4"),
        (cut_short, "2:1"),
        (b"a: nop\n// \0".to_vec(), "2:4"),
    ] {
        let project = Project::with(&[("a.gsa", &bytes)]);
        let run = project.run("check --fix --format short");
        assert_eq!(headings(&run), [format!("a.gsa:{place}: error[unreadable-text]")]);
        assert_eq!((run.code, project.run("fmt").code), (Some(1), Some(1)));
        assert_eq!(fs::read(project.path("a.gsa")).unwrap(), bytes);
    }
}

#[test]
fn a_synthagate_file_gets_one_message() {
    let source = "3\n 0 Begin 1 0\n 1 Y1 2 0\n 2 x1 3 1\n 3 End 0 0\n";
    for command in ["check", "fmt", "synth"] {
        let run = gsac(&[command, "-"], source);
        let shown = run.stdout + &run.stderr;
        assert_eq!((run.code, shown.matches("error[").count()), (Some(1), 1), "{shown}");
        assert!(shown.contains("Synthagate") && shown.contains("gsac import"), "{shown}");
    }
}

#[test]
fn every_command_heeds_a_silenced_encoding_warning() {
    let source = [WINDOWS_1251, CLEAN.as_bytes()].concat();
    let project = Project::with(&[
        ("loud.gsa", source.clone()),
        ("allowed.gsa", [b"// gsac: allow(legacy-encoding)\n", &source[..]].concat()),
        ("off/a.gsa", source),
        ("off/gsac.toml", b"[lints]\nlegacy-encoding = \"off\"\n".to_vec()),
    ]);
    for command in ["sim", "compare", "optimize --effort 10"] {
        for (file, warns) in [("loud.gsa", true), ("allowed.gsa", false), ("off/a.gsa", false)] {
            let run = project.run(&format!("{command} {file}"));
            let warned = run.stderr.contains("warning[legacy-encoding]");
            assert_eq!((run.code, warned), (Some(0), warns), "{command} {file}: {run:?}");
        }
    }
}
