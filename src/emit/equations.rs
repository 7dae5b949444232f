//! The minimised addressing logic as sums of products, in the operators of the language.

use super::functions::{CodeBits, Functions, NamedLogic, heading};
use super::{Options, Output, size};
use crate::analysis::Design;
use crate::graph::Graph;
use crate::synth::{Addressing, ProductTerm};

/// A sum that would make a longer line is written one product a line.
const LINE_LENGTH: usize = 100;

pub fn write(design: &Design<'_>, options: &Options) -> Output {
    let (graph, logic) = (design.graph, Addressing::with_goal(&design.unit, options.goal)?);
    let sizes = logic.blocks().flat_map(|block| &block.products).map(|product| {
        let code = 8 * u64::from(product.code.mask.count_ones());
        u64::from(product.outputs.count_ones()) * (code + size::of_cube(graph, &product.when))
    });
    size::check("the addressing logic", sizes.sum())?;
    let Functions { transformer, feedback, blocks, legend } = Functions::new(design, &logic);
    let chain_code = transformer.as_ref().and_then(|(code, _)| code.legend());
    let notes = heading(design).into_iter().chain(chain_code).chain(legend);
    let mut text: String = notes.map(|note| format!("// {note}\n")).collect();
    if let Some((chain_code, block)) = transformer {
        text += &equations(graph, &[block], &chain_code);
    }
    text += &equations(graph, &blocks, &feedback);
    text += &format!("\n// PAL terms: {}\n", logic.pal_terms());
    Ok(text.into_bytes())
}

fn equations(graph: &Graph, blocks: &[NamedLogic<'_>], code: &CodeBits) -> String {
    let sums = blocks.iter().flat_map(|NamedLogic { logic, outputs }| {
        outputs.iter().zip((0..logic.output_width).rev()).map(|(name, bit)| (name, logic.sum(bit)))
    });
    let mut text = String::new();
    for (name, sum) in sums {
        text += if text.is_empty() { "\n" } else { "" };
        let products: Vec<String> = sum.map(|product| conjunction(graph, product, code)).collect();
        let indent = name.chars().count() + 1;
        let length: usize = products.iter().map(|product| product.chars().count() + 3).sum();
        let sum = match length {
            0 => "0".into(),
            _ if indent + length <= LINE_LENGTH => products.join(" | "),
            _ => products.join(&format!("\n{:indent$}| ", "")),
        };
        text += &format!("{name} = {sum}\n");
    }
    text
}

fn conjunction(graph: &Graph, product: &ProductTerm, code: &CodeBits) -> String {
    let bits = code.bits.iter().zip((0..code.bits.len() as u32).rev());
    let mut literals: Vec<String> = bits
        .filter_map(|(name, bit)| {
            Some(format!("{}{name}", if product.code.bit(bit)? { "" } else { "!" }))
        })
        .collect();
    literals.extend(graph.literal_names(&product.when));
    if literals.is_empty() { "1".into() } else { literals.join(" & ") }
}
