//! The README and the manual agree with the program and the repository.
//!
//! What the pages' commands print is compared in examples/pages.rs.

mod support;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};
use support::{example, gsac, repository};

#[derive(Default)]
struct Page {
    path: PathBuf,
    blocks: Vec<Block>,
    inline_code: Vec<String>,
    links: Vec<String>,
    anchors: Vec<String>,
}

struct Block {
    language: String,
    text: String,
    /// It follows `<!-- mistake -->`, or a line that begins with "Bad".
    shows_mistake: bool,
}

impl Page {
    fn read(path: &Path) -> Self {
        let source = fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        let mut page = Self { path: path.into(), ..Self::default() };
        let mut text = String::new();
        let mut language = String::new();
        for (event, range) in Parser::new_ext(&source, Options::ENABLE_TABLES).into_offset_iter() {
            match event {
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor(&text)),
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(name))) => {
                    text.clear();
                    language = name.into_string();
                }
                Event::End(TagEnd::CodeBlock) => {
                    let caption = source[..range.start].trim_end().lines().last().unwrap();
                    page.blocks.push(Block {
                        language: std::mem::take(&mut language),
                        text: text.clone(),
                        shows_mistake: caption == "<!-- mistake -->" || caption.starts_with("Bad"),
                    });
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.into_string());
                }
                Event::Text(piece) => text.push_str(&piece),
                Event::Code(code) => {
                    text.push_str(&code);
                    page.inline_code.push(code.into_string());
                }
                _ => {}
            }
        }
        page
    }

    fn name(&self) -> String {
        self.path.strip_prefix(repository()).unwrap().display().to_string()
    }

    fn sources(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(|block| block.language == "gsa")
    }

    /// Inline code, and each line that a reader or a job would give to a shell.
    fn shell_lines(&self) -> Vec<&str> {
        let mut lines: Vec<&str> = self.inline_code.iter().map(String::as_str).collect();
        for Block { language, text, .. } in &self.blocks {
            match language.as_str() {
                "sh" | "yaml" => lines.extend(text.lines()),
                "console" => lines.extend(text.lines().filter_map(|line| line.strip_prefix("$ "))),
                _ => {}
            }
        }
        lines
    }
}

/// As GitHub makes it.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}

fn pages() -> Vec<Page> {
    let folders = ["", "docs", "examples", "benches", "editors"];
    let files = folders.iter().flat_map(|folder| entries(&repository().join(folder)));
    let pages = files.filter(|path| path.extension().is_some_and(|it| it == "md"));
    pages.map(|path| Page::read(&path)).collect()
}

fn readme() -> Page {
    Page::read(&repository().join("README.md"))
}

/// Each item is one thing that was looked at, with its fault if it has one.
#[track_caller]
fn assert_no_fault(findings: Vec<Option<String>>) {
    assert!(!findings.is_empty(), "nothing was looked at");
    let faults: Vec<String> = findings.into_iter().flatten().collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn every_source_is_clean_and_formatted_unless_it_shows_a_mistake() {
    let mut findings = Vec::new();
    for page in pages() {
        for block in page.sources().filter(|block| !block.shows_mistake) {
            for command in [["check", "--deny-warnings", "-"], ["fmt", "--check", "-"]] {
                let run = gsac(&command, &block.text);
                let fault = || format!("{}:\n{}{}", page.name(), block.text, run.stdout);
                findings.push((run.code != Some(0)).then(fault));
            }
        }
    }
    assert_no_fault(findings);
}

#[test]
fn the_controller_in_the_readme_is_the_example() {
    assert_eq!(readme().sources().next().unwrap().text, example("uart_tx").replace("\r\n", "\n"));
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut findings = Vec::new();
    for page in pages() {
        for link in page.links.iter().filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let path =
                if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let is_there = path.exists()
                && (heading.is_empty() || Page::read(&path).anchors.iter().any(|it| it == heading));
            findings.push((!is_there).then(|| format!("{}: {link}", page.name())));
        }
    }
    assert_no_fault(findings);
}

#[test]
fn the_readme_links_to_every_page_of_the_manual() {
    let links = readme().links;
    let names = pages().into_iter().map(|page| page.name().replace('\\', "/"));
    let names = names.filter(|name| name.starts_with("docs/"));
    assert_no_fault(names.map(|name| (!links.contains(&name)).then_some(name)).collect());
}

#[test]
fn every_file_of_the_repository_that_is_named_exists() {
    let folders = [
        ".github", "benches", "docs", "editors", "examples", "fuzz", "grammar", "scripts", "src",
        "tests",
    ];
    let mut findings = Vec::new();
    for page in pages() {
        for word in page.shell_lines().iter().flat_map(|line| line.split([' ', '='])) {
            let is_ours = word.split_once('/').is_some_and(|(first, _)| folders.contains(&first))
                || page.name() == "README.md" && word.ends_with(".gsa") && word != ".gsa";
            let is_pattern = ["*", "NAME", "TARGET"].iter().any(|mark| word.contains(mark));
            if is_ours && !is_pattern {
                let is_there = repository().join(word).exists();
                findings.push((!is_there).then(|| format!("{}: {word}", page.name())));
            }
        }
    }
    assert_no_fault(findings);
}

/// The arguments of each call of gsac in a line of shell, or in a step of a job.
fn calls(line: &str) -> Vec<Vec<&str>> {
    let words: Vec<&str> = line.split_whitespace().take_while(|&word| word != "#").collect();
    let commands = words.split(|word| ["|", "||", "&&", "run:"].contains(word));
    let arguments = commands.filter_map(|command| match command {
        ["gsac", rest @ ..] | ["-", "gsac", rest @ ..] | ["cargo", "run", "--", rest @ ..] => {
            Some(rest.to_vec())
        }
        _ => None,
    });
    arguments.filter(|arguments| !arguments.is_empty()).collect()
}

#[test]
fn every_command_has_a_real_subcommand_and_real_flags() {
    let (mut helps, mut findings) = (HashMap::new(), Vec::new());
    for page in pages() {
        for call in page.shell_lines().into_iter().flat_map(calls) {
            let help =
                helps.entry(call[0].to_owned()).or_insert_with(|| gsac(&["help", call[0]], ""));
            let options = help.stdout.lines().map(str::trim).filter(|line| line.starts_with('-'));
            let known: Vec<&str> = options.flat_map(|line| line.split([' ', ','])).collect();
            let mut flags = call.iter().filter(|word| word.starts_with('-') && word.len() > 1);
            let is_real = help.code == Some(0) && flags.all(|flag| known.contains(flag));
            findings.push((!is_real).then(|| format!("{}: gsac {}", page.name(), call.join(" "))));
        }
    }
    assert_no_fault(findings);
}
