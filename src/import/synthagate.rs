//! The designs that Synthagate saves: a `.gsa` of numbered vertices, a `.mic` and a `.txt`.

use rustc_hash::FxHashMap;

use super::findings::{assumption, malformed};
use super::scheme::{Body, Scheme, SchemeVertex, Successor};
use super::words::{self, Snippet, WordLine};
use crate::diagnostic::limits::TOKENS;
use crate::diagnostic::{Diagnostic, Diagnostics, Span, counted, quoted};
use crate::logic::{Cube, Guard, Literal};

/// The microoperations of each microinstruction.
type Microinstructions<'a> = FxHashMap<&'a str, Vec<&'a str>>;

#[derive(Clone, Copy, PartialEq)]
enum LabelKind {
    Begin,
    End,
    Operator,
    Conditional,
}

struct NumberedVertex<'a> {
    kind: LabelKind,
    label: Snippet<'a>,
    next: [(usize, Span); 2],
}

/// Reads a `.mic` file: lines of `Y1 y1 y2`.
pub fn microinstructions<'a>(mic: &'a str, diagnostics: &mut Diagnostics) -> Microinstructions<'a> {
    let (mut found, mut places) = (Microinstructions::default(), FxHashMap::default());
    for line in words::lines(mic) {
        let name = line.first;
        if !is_numbered(name.text, 'Y') {
            let message = format!("{} is not a microinstruction", quoted(name.text));
            let help = "a line is a microinstruction and its microoperations, as in `Y1 y1 y2`";
            diagnostics.push(malformed(name.span, message).help(help));
        } else if let Some(earlier) = places.insert(name.text, name.span) {
            let error = malformed(name.span, format!("{} is defined twice", quoted(name.text)));
            diagnostics.push(error.related(earlier, "first defined here"));
        } else {
            found.insert(name.text, line.words[1..].iter().map(|word| word.text).collect());
        }
    }
    found
}

/// The lines `Y1 = y1 y2` with which a `.txt` file repeats the `.mic`.
pub fn microinstructions_in_legend(legend: &str) -> Microinstructions<'_> {
    let lines = legend.split(['\n', '\r']).filter_map(|line| line.split_once('='));
    let lines = lines.map(|(name, microops)| (name.trim(), microops.split_whitespace().collect()));
    lines.filter(|(name, _)| is_numbered(name, 'Y')).collect()
}

fn is_numbered(name: &str, letter: char) -> bool {
    let digits = name.strip_prefix(letter).unwrap_or_default();
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn read(
    text: &str,
    microinstructions: Option<&Microinstructions>,
    legend: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Scheme> {
    let (rows, positions) = rows(text, diagnostics)?;
    let of_kind = |kind| rows.iter().filter(move |row| row.kind == kind);
    let begin = diagnostics.value_of(only_begin(of_kind(LabelKind::Begin)))?;
    let Some(microinstructions) = microinstructions else {
        let span = of_kind(LabelKind::Operator).next().unwrap_or(begin).label.span;
        let error = malformed(span, "the `.mic` file that lists the microoperations is missing");
        diagnostics.push(error.help("put it beside this file, or name it with `--mic PATH`"));
        return None;
    };

    let mut scheme =
        Scheme { notes: vec!["Imported from Synthagate.".into()], ..Scheme::default() };
    let mut used: Vec<&str> = of_kind(LabelKind::Operator).map(|row| row.label.text).collect();
    used.sort_unstable();
    used.dedup();
    let raised = used.iter().filter_map(|name| microinstructions.get(name)).flatten();
    scheme.microops.declare_in_numeric_order(raised.copied());
    scheme
        .conditions
        .declare_in_numeric_order(of_kind(LabelKind::Conditional).map(|it| it.label.text));
    for (name, meaning) in legend.split(['\n', '\r']).filter_map(|line| line.split_once(':')) {
        if !meaning.trim().is_empty() {
            scheme.microops.explain(name.trim(), meaning);
            scheme.conditions.explain(name.trim(), meaning);
        }
    }

    let mut vertices = 0..;
    let targets = rows.iter().map(|row| match row.kind {
        LabelKind::Begin => None,
        LabelKind::End => Some(Successor::End),
        LabelKind::Operator | LabelKind::Conditional => vertices.next().map(Successor::Vertex),
    });
    let targets: Vec<Option<Successor>> = targets.collect();
    let target = |(index, span): (usize, Span)| match positions.get(&index) {
        None => Err(malformed(span, format!("no vertex has the index {index}"))),
        Some(&row) => targets[row].ok_or_else(|| {
            malformed(span, "this arc leads to `Begin`").help("give the index of the next vertex")
        }),
    };
    let mut size = 0;
    for row in
        rows.iter().filter(|row| matches!(row.kind, LabelKind::Operator | LabelKind::Conditional))
    {
        let body = target(row.next[0]).and_then(|next| {
            if row.kind == LabelKind::Conditional {
                let condition = Literal::new(scheme.conditions.named(row.label.text), true);
                let guard = Guard::Cube(Cube::of(condition));
                return Ok(Body::test(guard, next, target(row.next[1])?));
            }
            let microops = microops_of(row.label, microinstructions)?;
            size += microops.len();
            if size > TOKENS.max {
                return Err(TOKENS.exceeded("the imported graph", row.label.span));
            }
            Ok(Body::raising(microops.iter().map(|it| scheme.microops.named(it)).collect(), next))
        });
        match body {
            Ok(body) => {
                scheme.vertices.push(SchemeVertex::new(row.label.text.to_uppercase(), body))
            }
            Err(error) => diagnostics.push(error),
        }
    }
    match target(begin.next[0]) {
        Ok(Successor::Vertex(start)) => scheme.start = start,
        Ok(_) => diagnostics.push(malformed(begin.next[0].1, "`Begin` leads straight to `End`")),
        Err(error) => diagnostics.push(error),
    }
    if diagnostics.has_errors() {
        return None;
    }
    scheme.arrange_in_flow_order();
    Some(scheme)
}

fn microops_of<'a>(
    label: Snippet,
    all: &'a Microinstructions,
) -> Result<&'a [&'a str], Diagnostic> {
    match all.get(label.text) {
        Some(microops) => Ok(microops),
        None if label.text == "Y0" => Ok(&[]),
        None => {
            Err(malformed(label.span, format!("{} is not in the `.mic` file", quoted(label.text)))
                .help("check that the two files belong to one design"))
        }
    }
}

fn only_begin<'a>(
    mut begins: impl Iterator<Item = &'a NumberedVertex<'a>>,
) -> Result<&'a NumberedVertex<'a>, Diagnostic> {
    match (begins.next(), begins.next()) {
        (Some(begin), None) => Ok(begin),
        (Some(first), Some(second)) => Err(malformed(second.label.span, "a second `Begin`")
            .related(first.label.span, "the first is here")),
        (None, _) => Err(malformed(Span::default(), "this design has no `Begin` vertex")),
    }
}

/// The rows, and the position among them of each index.
fn rows<'a>(
    text: &'a str,
    diagnostics: &mut Diagnostics,
) -> Option<(Vec<NumberedVertex<'a>>, FxHashMap<usize, usize>)> {
    let mut lines = words::lines(text);
    let first = lines.next();
    let alone = first.as_ref().filter(|line| line.words.len() == 1);
    let Some((highest, stated)) = alone.and_then(|line| index(line.first).ok()) else {
        let span = first.map(|line| line.span).unwrap_or_default();
        diagnostics.push(malformed(span, "the first line must be the highest index of a vertex"));
        return None;
    };
    let (mut rows, mut positions) = (Vec::<NumberedVertex>::new(), FxHashMap::default());
    for line in lines {
        match row(&line) {
            Ok((index, row)) => {
                if let Some(earlier) = positions.insert(index, rows.len()) {
                    let error =
                        malformed(line.first.span, format!("two vertices have index {index}"));
                    diagnostics.push(error.related(rows[earlier].label.span, "the first is here"));
                }
                rows.push(row);
            }
            Err(error) => diagnostics.push(error),
        }
    }
    if diagnostics.has_errors() {
        return None;
    }
    if let Some(&found) = positions.keys().max().filter(|&&found| found != highest) {
        let warning = assumption(stated, format!("the highest index is {found}, not {highest}"));
        diagnostics.push(warning.help("check that the file is whole"));
    }
    Some((rows, positions))
}

fn row<'a>(line: &WordLine<'a>) -> Result<(usize, NumberedVertex<'a>), Diagnostic> {
    let [own, label, first, second] = line.words[..] else {
        let message = format!("this row has {}", counted(line.words.len(), "field"));
        return Err(malformed(line.span, message)
            .help("a row is an index, a label and two successors, as in `7 x1 8 3`"));
    };
    let kind = match label.text {
        text if text.eq_ignore_ascii_case("begin") => LabelKind::Begin,
        text if text.eq_ignore_ascii_case("end") => LabelKind::End,
        text if is_numbered(text, 'Y') => LabelKind::Operator,
        text if is_numbered(text, 'x') || is_numbered(text, 'X') => LabelKind::Conditional,
        text => {
            return Err(malformed(label.span, format!("{} is not a label", quoted(text)))
                .help("a label is `Begin`, `End`, a microinstruction `Y1` or a condition `x1`"));
        }
    };
    Ok((index(own)?.0, NumberedVertex { kind, label, next: [index(first)?, index(second)?] }))
}

fn index(word: Snippet) -> Result<(usize, Span), Diagnostic> {
    let error = |_| malformed(word.span, format!("{} is not an index", quoted(word.text)));
    word.text.parse().map(|index| (index, word.span)).map_err(error)
}
