//! Holds each editor grammar against the real parser, which speaks through semantic tokens.
//!
//! A colouring is printed as one role for each byte of each line: `k`eyword, `a`lgorithm,
//! `s`ignal, `v`ertex, `c`hain, `C`lass, `e`numerated value or constant, `p`arameter,
//! number `0`, comment `/`, `d`ocumentation, or a space for anything else.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use libtest_mimic::Trial;

use crate::sandbox::{self, Sandbox};
use crate::support::tools::needing;
use crate::support::{self, run};

pub fn tests() -> Vec<Trial> {
    vec![
        needing(&["nvim", "node", "code-server"], "grammar::textmate", || {
            let sandbox = Sandbox::with_gsac();
            let mut textmate = sandbox.command("node");
            textmate.arg(sandbox::script("grammar/textmate.mjs"));
            agrees_with_the_parser(&sandbox, textmate);
        }),
        needing(&["nvim", "cc"], "grammar::tree_sitter", || {
            let sandbox = Sandbox::with_gsac();
            run(sandbox.neovim().args(["+GsacInstallParser", "+quit"]), "").ok();
            agrees_with_the_parser(&sandbox, in_neovim(&sandbox, "tree-sitter"));
        }),
        needing(&["nvim"], "grammar::vim_syntax", || {
            let sandbox = Sandbox::with_gsac();
            agrees_with_the_parser(&sandbox, in_neovim(&sandbox, "syntax"));
        }),
        needing(&["sha256sum"], "grammar::generated_parser_is_current", || {
            let mut check = Command::new("sha256sum");
            check.current_dir(support::repository().join("grammar/tree-sitter"));
            let checked = run(check.args(["--check", "src/generated.sha256"]), "");
            assert_eq!(checked.code, Some(0), "run grammar/tree-sitter/generate.sh: {checked:?}");
        }),
    ]
}

fn in_neovim(sandbox: &Sandbox, source: &str) -> Command {
    let mut command = sandbox.neovim();
    command.arg("-l").arg(sandbox::script("grammar/neovim.lua")).arg(source);
    command
}

fn colourings(mut printer: Command, files: &[PathBuf]) -> Vec<Vec<String>> {
    serde_json::from_str(&run(printer.args(files), "").ok()).unwrap()
}

fn agrees_with_the_parser(sandbox: &Sandbox, grammar: Command) {
    let mut files = sandbox::examples();
    files.extend(
        ["grammar/every_form.gsa", "grammar/controller.gsa", "grammar/datapath.gsa"]
            .map(sandbox::script),
    );
    let expected = colourings(in_neovim(sandbox, "server"), &files);
    let actual = colourings(grammar, &files);
    for (index, file) in files.iter().enumerate() {
        support::gsac(&["check", file.to_str().unwrap()], "").ok();
        for (row, line) in fs::read_to_string(file).unwrap().lines().enumerate() {
            let place = format!("{}:{}: {line}", file.display(), row + 1);
            let expected = of_words(line, &expected[index][row]);
            assert!(!expected.contains('?'), "the server leaves a word out: {expected}\n{place}");
            let actual = of_words(line, &actual[index][row]);
            assert_eq!(actual, as_far_as_syntax_tells(line, &expected, &actual), "{place}");
        }
    }
}

/// Only name resolution knows a parameter, what an argument stands for, or whether an operand is
/// a signal or a constant. There a grammar may choose any role of a name.
fn as_far_as_syntax_tells(line: &str, expected: &str, actual: &str) -> String {
    let roles = line.char_indices().zip(expected.chars().zip(actual.chars()));
    let role = |((at, _), (expected, actual)): ((usize, char), (char, char))| {
        let before = line[..at].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let in_call = before
            .split_once("call ")
            .is_some_and(|(_, rest)| rest.contains('(') && !rest.contains("->"));
        let is_open = expected == 'p'
            || in_call && "sv".contains(expected)
            || is_operand(before, &line[at..]) && "se".contains(expected) && actual != 'v';
        if is_open && "sve".contains(actual) { actual } else { expected }
    };
    roles.map(role).collect()
}

/// Whether the word that `rest` begins in follows or precedes an operator on numbers.
fn is_operand(before: &str, rest: &str) -> bool {
    let is_constant =
        ["const ", "microops ", "conditions "].iter().any(|it| before.starts_with(it));
    let before = before.trim_end_matches([' ', '(', '!']);
    let after = rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_ )".contains(c));
    let operators = ['+', '-', '*', '%', '<', '>', '?', '^'];
    let follows = before.ends_with(operators)
        || before.ends_with(['=', '[', '/'])
        || before.ends_with(" :")
        || before.ends_with(" for");
    !is_constant && (follows || after.starts_with(operators) && !after.starts_with("->"))
}

/// The roles of the letters and digits, `?` where there is none. Punctuation is a matter of taste.
fn of_words(line: &str, roles: &str) -> String {
    let role = |(at, character): (usize, char)| match roles.as_bytes()[at] {
        _ if !character.is_alphanumeric() => ' ',
        b' ' => '?',
        role => char::from(role),
    };
    line.char_indices().map(role).collect()
}
