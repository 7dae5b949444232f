//! The modules of `src` import each other as ARCHITECTURE.md says.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// A path from the crate's root: `["a", "b"]` for `crate::a::b`.
type ItemPath = Vec<String>;

/// Each file's module, with the paths that its code names.
type Modules = BTreeMap<ItemPath, Vec<ItemPath>>;

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The modules in the first column of ARCHITECTURE.md's table.
fn layers() -> Vec<String> {
    let page = fs::read_to_string(repository().join("ARCHITECTURE.md")).unwrap();
    let section = page.split("## ").find(|section| section.starts_with("Layers")).unwrap();
    let cells = section.lines().filter_map(|line| line.strip_prefix("| `")?.split('|').next());
    cells.flat_map(|cell| cell.split('`').step_by(2)).map(String::from).collect()
}

fn modules() -> Modules {
    let mut modules = Modules::new();
    let mut folders = vec![(repository().join("src"), ItemPath::new())];
    while let Some((folder, parent)) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let module = match path.file_stem().unwrap().to_str().unwrap() {
                "tests" => continue,
                "lib" | "main" if parent.is_empty() => continue,
                "mod" => parent.clone(),
                stem => [&parent[..], &[stem.into()]].concat(),
            };
            if path.is_dir() {
                folders.push((path, module));
            } else if path.extension().is_some_and(|it| it == "rs") {
                modules.insert(module.clone(), paths(&fs::read_to_string(path).unwrap(), &module));
            }
        }
    }
    modules
}

/// The words and marks of a file, without its comment lines and its tests.
fn tokens(text: &str) -> Vec<&str> {
    let lines = text.lines().take_while(|line| !["mod tests {", "#[test]"].contains(line));
    let mut tokens = Vec::new();
    for mut rest in lines.map(str::trim).filter(|line| !line.starts_with("//")) {
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            let length = if rest.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            tokens.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// Every path in the code of `module`, be it in a `use` or not. A path that starts with an
/// imported or an outside name comes out as an item of `module`, which is harmless.
fn paths(text: &str, module: &[String]) -> Vec<ItemPath> {
    let (tokens, mut found, mut at) = (tokens(text), Vec::new(), 0);
    while at + 1 < tokens.len() {
        if tokens[at + 1] == "::" {
            read_tree(&tokens, &mut at, module.to_vec(), &mut found);
        } else {
            at += 1;
        }
    }
    found
}

/// Reads `a::b` or `a::{b, c::d}`, and stops at the token after it.
fn read_tree(tokens: &[&str], at: &mut usize, mut path: ItemPath, found: &mut Vec<ItemPath>) {
    loop {
        *at += 1;
        match tokens[*at - 1] {
            "{" => break,
            "crate" => path.clear(),
            "super" => _ = path.pop(),
            "self" => {}
            name => path.push(name.into()),
        }
        if tokens.get(*at) != Some(&"::") {
            return found.push(path);
        }
        *at += 1;
    }
    while tokens[*at] != "}" {
        read_tree(tokens, at, path.clone(), found);
        while ![",", "}"].contains(&tokens[*at]) {
            *at += 1;
        }
        *at += usize::from(tokens[*at] == ",");
    }
    *at += 1;
}

/// The file or subfolder of `folder` that `path` leads to, be it through a `use` in its `mod.rs`.
fn child_of<'a>(modules: &'a Modules, folder: &[String], path: &'a [String]) -> Option<&'a str> {
    let direct = |path: &'a [String]| {
        let name = path.strip_prefix(folder)?.first()?;
        modules.contains_key(&path[..=folder.len()]).then_some(name.as_str())
    };
    let name = path.strip_prefix(folder)?.first()?;
    let mut passed_on = modules.get(folder)?.iter().filter(|used| used.last() == Some(name));
    direct(path).or_else(|| passed_on.find_map(|used| direct(used)))
}

/// The files and subfolders of one folder that import each other, directly or not. A `mod.rs` is
/// no part of its own folder's circles: it calls its children, and holds what they share.
fn circles(modules: &Modules) -> Vec<String> {
    let mut found = Vec::new();
    for folder in modules.keys() {
        let (mut imports, mut nodes) = (DiGraph::<&str, ()>::new(), BTreeMap::new());
        for (module, paths) in modules {
            let Some([child, ..]) = module.strip_prefix(&folder[..]) else { continue };
            for sibling in paths.iter().filter_map(|path| child_of(modules, folder, path)) {
                let [from, to] = [child.as_str(), sibling]
                    .map(|name| *nodes.entry(name).or_insert_with(|| imports.add_node(name)));
                imports.update_edge(from, to, ());
            }
        }
        for circle in kosaraju_scc(&imports).iter().filter(|circle| circle.len() > 1) {
            let arcs = imports.raw_edges().iter().map(|arc| [arc.source(), arc.target()]);
            let inside = arcs
                .filter(|[from, to]| from != to && circle.contains(from) && circle.contains(to));
            let arcs = inside.map(|[from, to]| format!("{} -> {}", imports[from], imports[to]));
            found.push(format!("{}: {}", folder.join("/"), arcs.collect::<Vec<_>>().join(", ")));
        }
    }
    found
}

#[test]
fn a_module_imports_only_those_before_it_in_the_architecture() {
    let (layers, modules) = (layers(), modules());
    let tops: BTreeSet<&String> = modules.keys().map(|module| &module[0]).collect();
    assert_eq!(tops, layers.iter().collect(), "ARCHITECTURE.md must list each module");
    assert_eq!(tops.len(), layers.len(), "ARCHITECTURE.md must list each module once");
    let place = |path: &ItemPath| layers.iter().position(|layer| Some(layer) == path.first());
    let (mut imports, mut faults) = (0, Vec::new());
    for (module, paths) in &modules {
        for path in paths {
            imports += usize::from(place(path) < place(module));
            if place(path) > place(module) {
                faults.push(format!("{} imports {}", module.join("::"), path.join("::")));
            }
        }
    }
    assert!(imports > 0 && faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_files_of_a_folder_import_each_other_in_no_circle() {
    assert_eq!(circles(&modules()), [""; 0]);
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    let with = |last: &str| {
        let files = [
            ("top", "mod a;\npub use a::{First, second};\npub struct Shared;"),
            ("top/a", "use super::{Shared, b::{self, inner::Deep as D}};"),
            ("top/b", "mod inner;"),
            ("top/b/inner", "fn f() { crate::top::c::run::<u8>() }"),
            ("top/c", last),
        ];
        let read = |(name, text): (&str, &str)| {
            let module: ItemPath = name.split('/').map(String::from).collect();
            (module.clone(), paths(text, &module))
        };
        circles(&files.into_iter().map(read).collect())
    };
    assert_eq!(with("use super::First;"), ["top: a -> b, b -> c, c -> a"]);
    assert_eq!(with("use super::Shared;\n// super::First"), [""; 0]);
}
