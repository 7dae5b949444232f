//! The editor's settings in the section `gsac`.

use serde_json::Value;

use crate::ide::hints::HintKind;

pub const SECTION: &str = "gsac";

/// A setting that is missing or no boolean falls back to the one given at the start, then to on.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct EditorSettings {
    initial: Value,
    latest: Value,
}

impl EditorSettings {
    pub fn new(initialization_options: Value) -> Self {
        Self { initial: section(initialization_options).unwrap_or_default(), latest: Value::Null }
    }

    /// Takes the section, or an object that holds it. False if `settings` is neither.
    pub fn update(&mut self, settings: Value) -> bool {
        let Some(latest) = section(settings) else { return false };
        self.latest = latest;
        true
    }

    pub fn shows_hint(&self, kind: HintKind) -> bool {
        let key = match kind {
            HintKind::Address => "addresses",
            HintKind::Signal | HintKind::Dropped => "signals",
            HintKind::Value => "values",
            HintKind::Proof => "proofs",
            HintKind::Chain => "chains",
            HintKind::Class => "classes",
            HintKind::Target => "targets",
        };
        self.is_on("inlayHints", key)
    }

    pub fn shows_lens(&self) -> bool {
        self.is_on("codeLens", "enable")
    }

    fn is_on(&self, group: &str, key: &str) -> bool {
        self.latest[group][key].as_bool().or(self.initial[group][key].as_bool()).unwrap_or(true)
    }
}

fn section(mut settings: Value) -> Option<Value> {
    if let Some(section) = settings.get_mut(SECTION) {
        return Some(section.take());
    }
    let is_section = ["inlayHints", "codeLens"].iter().any(|key| settings.get(key).is_some());
    is_section.then_some(settings)
}
