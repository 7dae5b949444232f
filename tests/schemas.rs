//! What gsac hands to other systems, against those systems' own schemas.

mod support;

#[path = "dap/adapter.rs"]
#[expect(dead_code, reason = "the debugger's own tests use the rest")]
mod adapter;

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use support::project::Project;
use support::tools::{self, needing};
use support::{gsac_in, repository, run};

const VALIDATOR: &str = "check-jsonschema";

fn main() {
    tools::main(vec![
        needing(&[VALIDATOR], "sarif_follows_the_oasis_schema", sarif),
        needing(&[VALIDATOR], "the_documented_jobs_follow_their_schemas", jobs),
        needing(&["bash", "git"], "the_refactor_job_proves_every_changed_file", refactor_job),
        needing(&[VALIDATOR], "the_workflows_follow_their_schema", workflows),
        needing(&["cargo", "git"], "cargo_finds_one_package_to_install", installable),
        needing(&[VALIDATOR], "the_debug_adapter_follows_its_protocol", debug_adapter),
    ])
}

fn validate(schema: [&str; 2], name: &str, content: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, content).unwrap();
    // One pattern in the SARIF schema is not valid in the stricter, Unicode dialect.
    let dialect = ["--regex-variant", "nonunicode"];
    run(Command::new(VALIDATOR).current_dir(repository()).args(dialect).args(schema).arg(path), "")
        .ok();
}

fn sarif_run(folder: &Path, path: &str) -> Value {
    let log = gsac_in(folder, &["check", "--format", "sarif", path]).stdout;
    validate(["--schemafile", ".tools/sarif-schema.json"], "log.json", &log);
    serde_json::from_str::<Value>(&log).unwrap()["runs"][0].take()
}

fn sarif() {
    let folder = tempfile::tempdir().unwrap();
    for (name, source) in [
        ("a β#.gsa", "microops β, spare\na: β -> end\n"),
        ("b.gsa", "microops y\na: y\na: y -> end\n"),
        ("c.gsa", "conditions x\na: nop\nb: branch {\n  x -> a\n"),
        ("d.gsa", "\0\0\0\0"),
    ] {
        fs::write(folder.path().join(name), source).unwrap();
    }
    let run = sarif_run(folder.path(), ".");
    let results = run["results"].as_array().unwrap();
    let place = json!({"artifactLocation": {"uri": "a%20%CE%B2%23.gsa"},
        "region": {"startLine": 1, "startColumn": 13, "endLine": 1, "endColumn": 18}});
    assert_eq!(results[0]["locations"][0]["physicalLocation"], place);
    assert_eq!(results[0]["level"], "warning");
    assert_eq!(results[0]["fixes"][0]["properties"]["safe"], false);
    assert_eq!(results[1]["relatedLocations"][0]["physicalLocation"]["region"]["startLine"], 2);
    let message = results[1]["message"]["text"].as_str().unwrap();
    let related = &results[1]["relatedLocations"][0];
    let link = format!("[{}]({})", related["message"]["text"].as_str().unwrap(), related["id"]);
    assert!(message.contains(&link), "{message}");
    let rules = run["tool"]["driver"]["rules"].as_array().unwrap();
    for result in results {
        let rule = rules.iter().find(|rule| rule["id"] == result["ruleId"]).unwrap();
        assert!(rule["shortDescription"]["text"].as_str().unwrap().ends_with('.'));
        let text = result["message"]["text"].as_str().unwrap();
        assert!(!text.replace("{{", "").replace("}}", "").contains(['{', '}']), "{text}");
    }

    let failed = sarif_run(folder.path(), "missing.gsa");
    assert_eq!(failed["invocations"][0]["executionSuccessful"], false);
}

/// Runs the job's own script, as GitHub does, on the last commit of a real repository.
fn refactor_job() {
    let page = fs::read_to_string(repository().join("docs/ci.md")).unwrap();
    let job = page.split("```").nth(1).unwrap();
    assert!(job.contains("labeled]"), "adding the label must start the job");
    let script = job.split_once("run: |\n").unwrap().1;
    let old = "microops y, z\nconditions go\nidle: nop until go\nfirst: y\nsecond: z\nthird: y, z -> idle\n";
    let (alike, different) = (old.replace("first", "one"), old.replace("first: y", "first: z"));
    let mut path = vec![Path::new(support::BINARY).parent().unwrap().to_owned()];
    path.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap()));
    let verdict = |before: &str, after: &str, text: &str| {
        let project = Project::with(&[(before, old)]);
        let bash = |script: &str| {
            let mut command = Command::new("bash");
            command.args(["-ec", script]).current_dir(project.path(""));
            run(command.env("PATH", std::env::join_paths(&path).unwrap()), "")
        };
        let commit =
            "git add -A && git -c user.name=test -c user.email=test@example.com commit -qm change";
        bash(&format!("git init -q && {commit}")).ok();
        fs::remove_file(project.path(before)).unwrap();
        fs::write(project.path(after), text).unwrap();
        bash(commit).ok();
        bash(script)
    };
    for (before, after) in [
        ("a.gsa", "a.gsa"),
        ("a.gsa", "-b.gsa"),
        ("rtl/пуск 2.gsa", "rtl/пуск 2.gsa"),
        ("é.gsa", " ü.gsa"),
    ] {
        assert!(verdict(before, after, &alike).ok().contains("does what"), "{after}");
        let failed = verdict(before, after, &different);
        assert!(failed.code == Some(1) && failed.stdout.contains("cycle"), "{after}: {failed:?}");
    }
    let rewritten = verdict("a.gsa", "b.gsa", "only: nop -> end\n");
    assert_eq!((rewritten.code, rewritten.stdout.as_str()), (Some(1), "a.gsa is gone\n"));
}

fn jobs() {
    let page = fs::read_to_string(repository().join("docs/ci.md")).unwrap();
    for (heading, schema) in [
        ("## GitHub Actions", "github-workflows"),
        ("### Code scanning", "github-workflows"),
        ("## GitLab", "gitlab-ci"),
    ] {
        let (_, section) = page.split_once(heading).unwrap();
        let job = section.split("```").nth(1).unwrap().trim_start_matches("yaml");
        validate(["--builtin-schema", &format!("vendor.{schema}")], "job.yml", job);
    }
}

fn workflows() {
    for name in ["release.yml", "pages.yml"] {
        let path = repository().join(".github/workflows").join(name);
        let workflow = fs::read_to_string(path).unwrap();
        validate(["--builtin-schema", "vendor.github-workflows"], name, &workflow);
    }
}

/// `cargo install --git` takes no package name only if a single one has binaries.
fn installable() {
    let tool = |program: &str, arguments: &[&str]| {
        run(Command::new(program).current_dir(repository()).args(arguments), "").ok()
    };
    let mut with_binaries = Vec::new();
    for manifest in tool("git", &["ls-files", "*Cargo.toml"]).lines() {
        let arguments =
            ["metadata", "--no-deps", "--format-version=1", "--manifest-path", manifest];
        let metadata: Value = tool("cargo", &arguments).parse().unwrap();
        // A member of a workspace lists all the members.
        let path = json!(repository().join(manifest));
        let mut packages = metadata["packages"].as_array().unwrap().iter();
        let package = packages.find(|it| it["manifest_path"] == path).unwrap();
        if package["targets"].as_array().unwrap().iter().any(|it| it["kind"] == json!(["bin"])) {
            with_binaries.push(package["name"].clone());
        }
    }
    assert_eq!(with_binaries, ["gsac"]);
}

/// Has the adapter send every kind of message, and checks each against the type of its name.
fn debug_adapter() {
    let mut adapter = adapter::Adapter::new(include_str!("support/sources/spi.gsa"));
    adapter.request("threads", json!({})).unwrap_err();
    adapter.launch(json!({}));
    adapter.break_at(&[("high:", "select"), ("low:", "nothing")]);
    adapter.ask("setExceptionBreakpoints", json!({ "filters": [] }));
    adapter.go("configurationDone");
    adapter.ask("threads", json!({}));
    adapter.ask("setVariable", json!({ "variablesReference": 1, "name": "send", "value": "1" }));
    adapter.console("send").unwrap();
    for motion in
        ["continue", "next", "stepIn", "stepOut", "stepBack", "reverseContinue", "pause", "restart"]
    {
        adapter.step(motion);
    }
    adapter.break_at(&[]);
    adapter.console("send = 1").unwrap();
    while adapter.go("continue") != Value::Null {}
    adapter.disconnect();

    let type_of = |message: &Value| {
        let (name, suffix) = match message["event"].as_str() {
            Some(event) => (event, "Event"),
            None if message["success"] == true => {
                (message["command"].as_str().unwrap(), "Response")
            }
            None => ("error", "Response"),
        };
        json!({ "$ref": format!("#/definitions/{}{}{suffix}", name[..1].to_uppercase(), &name[1..]) })
    };
    let protocol = fs::read(repository().join(".tools/dap-schema.json")).unwrap();
    let mut schema: Value = serde_json::from_slice(&protocol).unwrap();
    (schema["type"], schema["items"]) = (json!("array"), adapter.log.iter().map(type_of).collect());
    let path = adapter.path("schema.json");
    fs::write(&path, schema.to_string()).unwrap();
    validate(["--schemafile", path.to_str().unwrap()], "log.json", &json!(adapter.log).to_string());
}
