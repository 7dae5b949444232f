//! The grammars and the plugins, in real editors.

#[path = "../support/mod.rs"]
mod support;

mod grammar;
mod sandbox;

use std::sync::Mutex;

use libtest_mimic::Trial;
use sandbox::Sandbox;
use support::tools::{self, needing};

fn main() {
    let neovim_cases = [
        "editing",
        "help",
        "commands",
        "typing",
        "tutorial",
        "proof",
        "stimulus",
        "rename_in_stimulus",
        "debug_configuration",
        "settings",
        "missing_program",
        "tree_sitter",
    ];
    let vscode_cases = ["starting", "editing", "debugging", "bundled"];
    let editors = neovim_cases.map(neovim).into_iter().chain(vscode_cases.map(vscode));
    tools::main(editors.chain([playground()]).chain(grammar::tests()).collect())
}

fn neovim(case: &'static str) -> Trial {
    needing(&["nvim", "cc"], &format!("neovim::{case}"), move || {
        let sandbox = Sandbox::with_gsac();
        support::run(sandbox.neovim().arg("-l").arg(sandbox::script("neovim.lua")).arg(case), "")
            .ok();
    })
}

/// `tests/setup/web.sh` has built the module beforehand, which takes longer than any test may.
fn playground() -> Trial {
    needing(&["cargo-wasm", "chromium", "node"], "playground", || {
        let (sandbox, script) = (Sandbox::with_gsac(), sandbox::script("web/playground.mjs"));
        support::run(sandbox.command("node").arg(script), "").ok();
    })
}

fn vscode(case: &'static str) -> Trial {
    /// Each case packages the extension, which has one build folder.
    static TURN: Mutex<()> = Mutex::new(());
    needing(&["code-server", "chromium", "node", "npm"], &format!("vscode::{case}"), move || {
        let (_turn, sandbox) = (TURN.lock(), Sandbox::without_gsac());
        let script = sandbox::script(&format!("vscode/{case}.mjs"));
        support::run(sandbox.command("node").arg(script).arg(support::BINARY), "").ok();
    })
}
