//! Reads a cell of a stimulus that lists microoperations, such as `rd, alu = add`.

use std::collections::BTreeMap;

use super::columns::Headings;
use super::values;
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::graph::{Graph, SignalId, SignalKind};
use crate::logic::Pattern;
use crate::text::sheet::SheetCell;

/// The values that it names, in the order of the signals.
pub fn read(
    cell: &SheetCell,
    graph: &Graph,
    headings: &Headings<'_>,
) -> Result<Vec<(SignalId, Pattern)>, Box<Diagnostic>> {
    let malformed = |message| Diagnostic::new(Code::MalformedStimulus, cell.span, message);
    let tight = cell.text.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let items = tight.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';'));
    let is_nop = |item: &str| item.eq_ignore_ascii_case("nop") && headings.signal(item).is_none();
    let mut listed = BTreeMap::new();
    for item in items.filter(|item| !item.is_empty() && !is_nop(item)) {
        let (name, text) = item.split_once('=').unzip();
        let name = name.unwrap_or(item);
        let Some(id) = headings.signal(name).filter(|&id| graph[id].kind == SignalKind::Microop)
        else {
            return Err(malformed(format!("{} is not a microoperation", quoted(name))).into());
        };
        let signal = &graph[id];
        if text.is_none() && signal.width() > 1 {
            let error = malformed(format!("the field `{name}` is given no value"));
            return Err(error
                .help(format!("write `{name} = {}`", values::shown(signal, 1)))
                .into());
        }
        let text = text.unwrap_or("1");
        let invalid = || malformed(format!("{} is not a value of `{name}`", quoted(text)));
        let value = match values::parse(signal, text) {
            Ok(Some(pattern)) => pattern,
            Ok(None) if text == "*" => values::anything(signal),
            Ok(None) => return Err(invalid().into()),
            Err(help) => return Err(invalid().help(help).into()),
        };
        if let Some(other) = listed.insert(id, value).filter(|&other| other != value) {
            let [other, value] = [other, value].map(|it| values::shown_pattern(signal, it));
            let error = malformed(format!("`{name}` is given two values, {other} and {value}"));
            return Err(error.help("an output has one value in a cycle").into());
        }
    }
    Ok(listed.into_iter().collect())
}
