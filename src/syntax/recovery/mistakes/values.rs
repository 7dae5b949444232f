//! Ranges, numbers and codes that parse as tokens and still cannot be read.

use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, quoted, spelling};
use crate::syntax::{NameRange, Pattern};

pub fn not_a_range(first: &str, last: &str, span: Span) -> Diagnostic {
    let (stem, other) = (NameRange::stem(first), NameRange::stem(last));
    let error = Diagnostic::new(Code::Syntax, span, format!("`{first}..{last}` is not a range"))
        .help("both ends need the same stem and a number, as in `y1..y6`");
    let error = match spelling::look_alike(stem, other) {
        Some((one, two)) => {
            let [one, two] = [one, two].map(spelling::describe_letter);
            error.label(format!("one end has the {one}, the other the {two}"))
        }
        None if stem == first || other == last => error.label("an end has no number"),
        None if stem != other => error.label(format!("the stems `{stem}` and `{other}` differ")),
        None => error.label("the numbers are not written alike"),
    };
    let with_stem = |stem: &str| {
        let ends = [first, last].map(|end| format!("{stem}{}", &end[NameRange::stem(end).len()..]));
        NameRange::new(&ends[0], &ends[1]).map(|_| write(span, &ends.join(".."), false))
    };
    let stems = if stem.is_ascii() { [stem, other] } else { [other, stem] };
    error.fixes(stems.into_iter().filter_map(with_stem))
}

/// `digits` stand after `@`.
pub fn not_a_code(digits: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::new(Code::Syntax, span, "a code is written in binary digits alone");
    let bare = digits.strip_prefix("0b").or(digits.strip_prefix("0B"));
    match bare.filter(|bare| !bare.is_empty() && bare.chars().all(|it| "01".contains(it))) {
        Some(bare) => error.label("the `0b` is not needed").fix(write(span, bare, true)),
        None => error.label("expected only `0` and `1`").help("write it like `@010`"),
    }
}

pub fn not_a_number(written: &str, span: Span) -> Diagnostic {
    let lower = written.to_ascii_lowercase();
    let binary = lower.strip_suffix('b').or(lower.contains('*').then_some(&lower));
    let hexadecimal = lower.strip_suffix('h').map(|digits| format!("0x{digits}"));
    let scientific = lower.split_once('e').and_then(|(digits, exponent)| {
        Some(
            digits
                .parse::<u64>()
                .ok()?
                .checked_mul(10u64.checked_pow(exponent.parse().ok()?)?)?
                .to_string(),
        )
    });
    let meant = binary.map(|digits| format!("0b{digits}")).or(hexadecimal).or(scientific);
    Diagnostic::new(Code::Syntax, span, format!("{} is not a number", quoted(written)))
        .label("expected a number")
        .help("numbers are written `12`, `0b1100` or `0xC`; `*` needs `0b` or `0x`")
        .fixes(meant.filter(|it| Pattern::parse(it).is_ok()).map(|it| write(span, &it, false)))
}

fn write(span: Span, text: &str, safe: bool) -> Fix {
    let title = format!("Write {}", quoted(text));
    Fix { safe, ..Fix::suggested(title, vec![Edit::replace(span, text)]) }
}
