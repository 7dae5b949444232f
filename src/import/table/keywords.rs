//! The words that stand in a cell in place of a name: `always`, `else`, `none`, `Any state`.

/// In lower case, without the brackets that mark it as no name: `(always)`, `<any>`.
fn keyword(text: &str) -> String {
    let inside = text.strip_prefix(['(', '[', '<']).and_then(|it| it.strip_suffix([')', ']', '>']));
    inside.unwrap_or(text).trim().to_lowercase()
}

fn is_among(text: &str, words: &[&str]) -> bool {
    words.contains(&keyword(text).as_str())
}

/// A dash is how people write that there is nothing.
pub fn is_dash(text: &str) -> bool {
    matches!(text, "-" | "–" | "—" | "−")
}

/// A bare `none` may be one of several input symbols.
pub fn means_always(text: &str) -> bool {
    is_dash(text)
        || is_among(text, &["1", "*", "always", "true", "any", "unconditional", "всегда"])
        || is_among(text, &["unconditionally", "any input", "no condition", "don't care", "n/a"])
        || text.eq_ignore_ascii_case("(none)")
}

pub fn means_else(text: &str) -> bool {
    is_among(text, &["else", "otherwise", "default", "иначе"])
}

pub fn means_no_output(text: &str) -> bool {
    is_dash(text) || is_among(text, &["none", "nothing", "no action", "no output", "n/a"])
}

pub fn means_end(text: &str) -> bool {
    is_among(text, &["end", "конец"])
}

pub fn means_same_state(text: &str) -> bool {
    is_among(text, &["same", "same state", "stay", "self", "no change"])
}

pub fn means_every_state(text: &str) -> bool {
    let words = keyword(text).replace(['_', '-'], " ");
    let words =
        words.trim_start_matches("from ").trim_end_matches("states").trim_end_matches("state");
    matches!(words.trim(), "*" | "any" | "all" | "every" | "each" | "любое" | "любое состояние")
}
