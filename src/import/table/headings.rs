//! What the heading of a column says that it holds.

/// The first six are in the order of a table without a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnRole {
    Name,
    Outputs,
    Condition,
    Next,
    Else,
    Comment,
    /// A name that lasts a cycle.
    State,
    /// Unlike a condition, an input may be a symbol.
    Input,
    /// It numbers the rows or the states.
    Index,
    /// The heading is not known, and may name a signal.
    Other,
}

/// Headings in lower case, with letters only.
const HEADINGS: [(ColumnRole, &str); 8] = [
    (ColumnRole::Name, "name vertex label vertexname имя вершина метка"),
    (
        ColumnRole::State,
        "state states currentstate presentstate statename current present from source ps cs am \
         состояние текущеесостояние исходноесостояние",
    ),
    (
        ColumnRole::Outputs,
        "microoperations microoperation microops microop operations ops outputs output out action \
         actions микрооперации выход выходы",
    ),
    (ColumnRole::Condition, "condition conditions cond if guard условие"),
    (ColumnRole::Input, "input inputs in event symbol вход входы"),
    (
        ColumnRole::Next,
        "next then true yes nextvertex nextstate nextstates newstate iftrue to target ns as \
         следующая следующеесостояние состояниеперехода далее да",
    ),
    (ColumnRole::Else, "else false no otherwise iffalse иначе нет"),
    (
        ColumnRole::Comment,
        "comment comments description note notes remark remarks code encoding statecode h kam kas \
         комментарий примечание",
    ),
];

/// No known heading is longer.
const LONGEST: usize = 64;

fn role(words: &str) -> Option<ColumnRole> {
    let letters = words.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase);
    let letters: String = letters.collect();
    let known = HEADINGS.iter().find(|(_, words)| words.split(' ').any(|word| word == letters));
    // `No.` numbers the rows; `No` is a branch.
    known.map(|&(role, _)| role).filter(|_| !words.eq_ignore_ascii_case("no."))
}

pub fn is_known(heading: &str) -> bool {
    read(heading).0 != ColumnRole::Other
}

/// The role, and what the heading says besides: `x=0` in `Next state (x=0)`.
pub fn read(heading: &str) -> (ColumnRole, &str) {
    if let Some(role) = role(heading) {
        return (role, "");
    }
    let is_gap = |c: char| c.is_whitespace() || matches!(c, '(' | ',' | ':' | '/' | '\\');
    let gaps = heading.match_indices(is_gap).take_while(|&(at, _)| at < LONGEST);
    let known = gaps.filter_map(|(at, _)| Some((role(&heading[..at])?, &heading[at..]))).last();
    let Some((role, rest)) = known else { return (ColumnRole::Other, heading) };
    let mut label = rest.trim_start_matches(is_gap);
    if rest[..rest.len() - label.len()].contains('(') {
        label = label.strip_suffix(')').unwrap_or(label);
    }
    let after = ["if ", "when ", "for ", "on "].iter().find_map(|word| label.strip_prefix(word));
    let label = after.unwrap_or(label).trim();
    match role {
        // `Next state / output`
        ColumnRole::Next if self::role(label) == Some(ColumnRole::Outputs) => (role, ""),
        ColumnRole::Outputs | ColumnRole::Input | ColumnRole::Next => (role, label),
        ColumnRole::State if !rest.trim_start().starts_with(char::is_alphanumeric) => (role, label),
        _ => (ColumnRole::Other, heading),
    }
}

/// The papers call inputs `X` and outputs `Y` or `Z`, as in `x1` or `Y(am, as)`.
pub fn by_letter(heading: &str) -> Option<ColumnRole> {
    let stem = heading.split('(').next()?.trim().trim_end_matches(|c: char| c.is_ascii_digit());
    match stem.to_lowercase().as_str() {
        "x" | "х" => Some(ColumnRole::Input),
        "y" | "у" | "z" | "λ" | "output" | "outputs" => Some(ColumnRole::Outputs),
        _ => None,
    }
}
