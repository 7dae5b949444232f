use crate::support::project::{BROKEN, CLEAN, Project, files};

#[test]
fn files_come_in_name_order_whichever_thread_takes_them() {
    let names: Vec<String> = (0..60).map(|n| format!("d{}/f{n:02}.gsa", n / 20)).collect();
    let sources: Vec<_> = names.iter().rev().map(|name| (name.as_str(), BROKEN)).collect();
    assert_eq!(files(&Project::with(&sources).run("check --format short")), names);
}

#[test]
fn ignored_and_hidden_files_are_skipped_unless_named() {
    let project = Project::with(&[
        (".gitignore", "build/\n"),
        ("build/a.gsa", BROKEN),
        (".cache/b.gsa", BROKEN),
        ("notes.txt", BROKEN),
        ("OLD.GSA", BROKEN),
    ]);
    assert_eq!(files(&project.run("check --format short")), ["OLD.GSA"]);
    let named = project.run("check --format short notes.txt build/a.gsa");
    assert_eq!(files(&named), ["notes.txt", "build/a.gsa"]);
}

#[test]
fn a_gitignore_above_the_repository_has_no_say() {
    let project =
        Project::with(&[(".gitignore", "*.gsa\n"), ("repo/.git/HEAD", ""), ("repo/a.gsa", BROKEN)]);
    assert_eq!(files(&project.run_in("repo", "check --format short")), ["a.gsa"]);
}

#[test]
fn a_file_named_twice_is_checked_once() {
    let project = Project::with(&[("d/a.gsa", BROKEN)]);
    assert_eq!(files(&project.run("check --format short d d/a.gsa d/../d")), ["d/a.gsa"]);
}

#[test]
fn finding_nothing_is_a_failure() {
    let project = Project::with(&[("notes.txt", CLEAN)]);
    for command in ["check", "fmt"] {
        let run = project.run(command);
        assert_eq!(run.code, Some(2));
        assert!(run.stderr.starts_with("error: found no .gsa file in `.`"), "{}", run.stderr);
    }
}

#[test]
fn a_missing_file_does_not_stop_the_others() {
    let run = Project::with(&[("a.gsa", BROKEN)]).run("check --format short gone.gsa a.gsa");
    assert_eq!((run.code, files(&run)), (Some(2), vec!["a.gsa".into()]));
    assert!(run.stderr.contains("error: cannot read gone.gsa: "), "{}", run.stderr);
}
