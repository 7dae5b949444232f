//! The minimised addressing logic in the Berkeley PLA format, which Espresso and ABC read.

use std::collections::BTreeMap;

use super::functions::{Functions, NamedLogic, heading};
use super::{Options, Output, size};
use crate::analysis::Design;
use crate::graph::SignalKind;
use crate::logic::{Cube, Interval};
use crate::synth::Addressing;
use crate::text::ascii;

/// ABC reads no table without an input, an output or a row.
const FILLERS: [&str; 2] = ["unused.in", "unused.out"];

pub fn write(design: &Design<'_>, options: &Options) -> Output {
    let graph = design.graph;
    let logic = Addressing::with_goal(&design.unit, options.goal)?;
    let functions = Functions::new(design, &logic);
    let code = &functions.feedback.bits;
    let signals = graph.signals_of(SignalKind::Condition);
    let statuses = graph.condition_bits.len() as u32..graph.variable_count() as u32;
    let variables: Vec<u32> =
        signals.flat_map(|it| it.bits.clone().rev()).chain(statuses).collect();
    let mut inputs = code.clone();
    inputs.extend(variables.iter().map(|&variable| graph.condition_name(variable)));
    let mut outputs: Vec<_> = functions.blocks.iter().flat_map(|it| it.outputs.clone()).collect();
    for (names, filler) in [&mut inputs, &mut outputs].into_iter().zip(FILLERS) {
        if names.is_empty() {
            names.push(filler.into());
        }
    }
    let products = products(&functions.blocks);
    let (width, height) = (inputs.len() + outputs.len() + 2, products.len());
    size::check("the PLA's matrix", width as u64 * height as u64)
        .map_err(|error| error.help("`--emit equations` writes only the literals in use"))?;

    let is_inverted = |variable: u32| {
        graph.condition_bits.get(variable as usize).is_some_and(|&id| graph[id].port.active_low)
    };
    let mut notes = heading(design).to_vec();
    notes.extend(functions.legend);
    if variables.iter().any(|&variable| is_inverted(variable)) {
        notes.push("The conditions are pin levels.".into());
    }
    if functions.transformer.is_some() {
        notes.push("The code transformer is a block of its own; `--emit equations` has it.".into());
    }
    let mut text: String = notes.iter().map(|note| format!("# {note}\n")).collect();
    let labels = ascii::distinct([&inputs[..], &outputs].concat());
    let (input_labels, output_labels) = labels.split_at(inputs.len());
    text += &format!(".i {}\n.o {}\n", inputs.len(), outputs.len());
    text += &format!(".ilb {}\n.ob {}\n", input_labels.join(" "), output_labels.join(" "));
    text += &format!(".p {height}\n");

    let digit = |value: Option<bool>| value.map_or('-', |one| if one { '1' } else { '0' });
    for ((codes, when), fed) in products {
        let bits = (0..code.len() as u32).rev().map(|bit| codes.bit(bit));
        let level = |&variable: &u32| Some(when.get(variable)? != is_inverted(variable));
        let row = bits.chain(variables.iter().map(level)).chain([None]);
        text.extend(row.take(inputs.len()).map(digit));
        text.push(' ');
        text.extend((0..outputs.len()).map(|at| digit(Some(fed.binary_search(&at).is_ok()))));
        text.push('\n');
    }
    Ok((text + ".e\n").into_bytes())
}

/// Each distinct product, and the columns that it feeds.
fn products(blocks: &[NamedLogic<'_>]) -> BTreeMap<(Interval, Cube), Vec<usize>> {
    let (mut products, mut first) = (BTreeMap::<_, Vec<usize>>::new(), 0);
    for NamedLogic { logic, outputs } in blocks {
        for product in &logic.products {
            let is_fed = |at: &usize| product.outputs >> (outputs.len() - 1 - at) & 1 == 1;
            let fed = (0..outputs.len()).filter(is_fed).map(|at| first + at);
            products.entry((product.code, product.when.clone())).or_default().extend(fed);
        }
        first += outputs.len();
    }
    if products.is_empty() {
        products.insert((Interval { value: 0, mask: 0 }, Cube::default()), Vec::new());
    }
    products
}
