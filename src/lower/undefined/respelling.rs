//! Offers the spelling that was meant, at the uses of a name or where it is defined.

use super::MissingName;
use super::dictionary::KnownName;
use crate::diagnostic::{Diagnostic, Edit, Fix, Span, quoted, spelling};
use crate::syntax::{NameRange, normalized};

/// `meant` has one word for each of `family`.
pub fn respell(
    text: &str,
    error: Diagnostic,
    family: &[&MissingName],
    meant: &[KnownName<'_>],
) -> Diagnostic {
    let (name, word) = (&family[0].name, meant[0]);
    let mut error = match spelling::look_alike(name, word.name) {
        Some(letters) => {
            let [ours, theirs] = <[char; 2]>::from(letters).map(spelling::describe_letter);
            let help = format!("`{}` looks the same, but has the {theirs}", word.name);
            error.label(format!("written with the {ours}")).help(help)
        }
        None if name.to_lowercase() == word.name.to_lowercase() => error
            .label(format!("did you mean `{}`?", word.name))
            .help("letter case matters in names"),
        None => error.label(format!("did you mean `{}`?", word.name)),
    };
    if let Some(span) = word.span {
        error = error.related(span, format!("`{}` is defined here", word.name));
    }
    let pairs = || family.iter().zip(meant);
    let edits = pairs().flat_map(|(member, word)| {
        member.uses.iter().map(|&span| corrected(text, span, &member.name, word.name))
    });
    let safe =
        pairs().all(|(member, word)| spelling::look_alike(&member.name, word.name).is_some());
    let title = match family {
        [_] => format!("Replace `{name}` with `{}`", word.name),
        _ => "Spell these uses as the names are declared".into(),
    };
    let at_uses =
        edits.collect::<Option<_>>().map(|edits| Fix { safe, ..Fix::suggested(title, edits) });
    // A range holds other names too, which may be in use unless they are all misspelt.
    let is_whole = |span: &Span| family.len() > 1 || !span.of(text).contains("..");
    let at_definition = (word.span.filter(is_whole))
        .filter(|&span| meant.iter().all(|it| !it.is_used && it.span == Some(span)))
        .and_then(|span| corrected(text, span, word.name, name))
        .map(|edit| {
            let (old, new) = (quoted(edit.span.of(text)), quoted(&edit.text));
            Fix::suggested(format!("Rename {old} to {new} where it is defined"), vec![edit])
        });
    match at_definition {
        // Of two names that look the same, the one in ASCII is the likelier intent.
        Some(fix) if safe && name.is_ascii() => {
            error.fix(fix).fixes(at_uses.map(|fix| Fix { safe: false, ..fix }))
        }
        _ => error.fixes(at_uses).fixes(at_definition.filter(|_| !safe)),
    }
}

/// Inside a range only the stem can be corrected, at both ends.
fn corrected(text: &str, span: Span, wrong: &str, right: &str) -> Option<Edit> {
    let written = normalized(span.of(text));
    if written == wrong {
        return Some(Edit::replace(span, right));
    }
    let (old, new) = (NameRange::stem(wrong), NameRange::stem(right));
    let (first, last) = written.split_once("..")?;
    let (from, to) = (first.trim().strip_prefix(old)?, last.trim().strip_prefix(old)?);
    (wrong[old.len()..] == right[new.len()..] && first.trim() == wrong)
        .then(|| Edit::replace(span, format!("{new}{from}..{new}{to}")))
}
