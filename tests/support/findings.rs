//! Runs `gsac check` on many sources at once, and applies fixes as an editor would.

use serde::Deserialize;

use crate::support::gsac_in;

#[derive(Clone, Debug, Deserialize)]
pub struct Finding {
    file: String,
    pub line: usize,
    pub severity: String,
    pub code: String,
    pub message: String,
    pub label: Option<String>,
    pub help: Option<String>,
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Fix {
    pub title: String,
    pub safe: bool,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Edit {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    pub text: String,
}

impl Finding {
    pub fn is_error(&self) -> bool {
        self.severity == "error"
    }
}

impl Fix {
    pub fn apply(&self, source: &str) -> String {
        let offset = |line: usize, column: usize| {
            let start: usize = source.split_inclusive('\n').take(line - 1).map(str::len).sum();
            start + source[start..].chars().take(column - 1).map(char::len_utf8).sum::<usize>()
        };
        let mut edits: Vec<_> = (self.edits.iter())
            .map(|it| (offset(it.line, it.column), offset(it.end_line, it.end_column), &it.text))
            .collect();
        edits.sort_by_key(|&(start, end, _)| (start, end));
        let (mut fixed, mut copied) = (String::new(), 0);
        for (start, end, text) in edits {
            assert!(copied <= start, "the edits of {self:?} overlap in\n{source}");
            fixed.extend([&source[copied..start], text]);
            copied = end;
        }
        fixed + &source[copied..]
    }
}

fn saved(sources: &[String]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (number, source) in sources.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{number}.gsa")), source).unwrap();
    }
    folder
}

/// The findings of each source.
pub fn check_all(sources: &[String]) -> Vec<Vec<Finding>> {
    #[derive(Deserialize)]
    struct Report {
        diagnostics: Vec<Finding>,
    }
    let run = gsac_in(saved(sources).path(), &["check", "--format", "json"]);
    assert!(matches!(run.code, Some(0 | 1)), "{}", run.stderr);
    let mut findings = vec![Vec::new(); sources.len()];
    for finding in serde_json::from_str::<Report>(&run.stdout).unwrap().diagnostics {
        let digits: String = finding.file.chars().filter(char::is_ascii_digit).collect();
        findings[digits.parse::<usize>().unwrap()].push(finding);
    }
    findings
}

pub fn check(source: &str) -> Vec<Finding> {
    check_all(&[source.into()]).remove(0)
}

/// Each source after `check --fix`.
pub fn fix_all(sources: &[String]) -> Vec<String> {
    let folder = saved(sources);
    let run = gsac_in(folder.path(), &["check", "--fix", "--format", "short"]);
    assert!(matches!(run.code, Some(0 | 1)), "{}", run.stderr);
    let read = |number| std::fs::read_to_string(folder.path().join(format!("{number}.gsa")));
    (0..sources.len()).map(|number| read(number).unwrap()).collect()
}

pub fn count(findings: &[Finding], code: &str) -> usize {
    findings.iter().filter(|finding| finding.code == code).count()
}
