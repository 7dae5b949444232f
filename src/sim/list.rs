//! Reads a cell of a stimulus that lists microoperations, such as `rd, alu = add`.

use std::collections::BTreeMap;

use super::Direction;
use super::columns::Headings;
use super::values::Bits;
use crate::datapath::Value;
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::graph::PortSignal;
use crate::text::sheet::SheetCell;

/// The values that it names, in the order of the signals.
pub fn read(
    cell: &SheetCell,
    headings: &Headings<'_>,
) -> Result<Vec<(PortSignal, Bits)>, Box<Diagnostic>> {
    let malformed = |message| Diagnostic::new(Code::MalformedStimulus, cell.span, message);
    let tight = cell.text.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let items = tight.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';'));
    let is_nop = |item: &str| item.eq_ignore_ascii_case("nop") && headings.signal(item).is_none();
    let mut listed = BTreeMap::new();
    for item in items.filter(|item| !item.is_empty() && !is_nop(item)) {
        let (name, text) = item.split_once('=').unzip();
        let name = name.unwrap_or(item);
        let Some(signal) = headings.signal(name).filter(|it| it.direction() == Direction::Output)
        else {
            return Err(malformed(format!("{} is not a microoperation", quoted(name))).into());
        };
        if text.is_none() && signal.width() > 1 {
            let error = malformed(format!("the field `{name}` is given no value"));
            return Err(error
                .help(format!("write `{name} = {}`", signal.show(&Value::from(true).into())))
                .into());
        }
        let text = text.unwrap_or("1");
        let invalid = || malformed(format!("{} is not a value of `{name}`", quoted(text)));
        let value = match signal.parse(text) {
            Ok(Some(bits)) => bits,
            Ok(None) if text == "*" => Bits::anything(signal.width()),
            Ok(None) => return Err(invalid().into()),
            Err(help) => return Err(invalid().help(help).into()),
        };
        if let Some(other) = listed.insert(signal.id(), value.clone()).filter(|it| *it != value) {
            let [other, value] = [other, value].map(|it| signal.show(&it));
            let error = malformed(format!("`{name}` is given two values, {other} and {value}"));
            return Err(error.help("an output has one value in a cycle").into());
        }
    }
    Ok(listed.into_iter().collect())
}
