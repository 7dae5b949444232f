//! The same chart for Graphviz, with a cluster for each chain.

use super::model::{ChainFrame, ChartNode, NodeEntry, Shape, Terminal};
use crate::report::GENERATED;
use crate::report::picture::{COLOURS, FAINT_INK};
use crate::text::printable;

pub fn write(name: &str, nodes: &[ChartNode]) -> String {
    let mut out = format!("// {GENERATED}\ndigraph {} {{\n", quoted(&[name]));
    // Without `newrank`, a loop through clusters can put Start at the bottom.
    out += "  graph [fontname=monospace, fontsize=11, labeljust=l, ranksep=0.3, newrank=true];\n";
    out += "  node [fontname=monospace, fontsize=12, height=0.3, style=filled, fillcolor=white];\n";
    out += "  edge [fontname=monospace, fontsize=11, arrowsize=0.7];\n";
    for (index, node) in nodes.iter().enumerate() {
        let attributes = match &node.shape {
            Shape::Terminal(terminal, caption) => {
                let dashes = if *terminal == Terminal::Stub { ", style=dashed" } else { "" };
                format!("label={}{dashes}", quoted(&caption.lines))
            }
            Shape::Outputs(caption) => {
                format!("shape=box, style=\"rounded,filled\", label={}", quoted(&caption.lines))
            }
            Shape::Call(caption) | Shape::OpenCall(caption) => {
                format!("shape=box, peripheries=2, label={}", quoted(&caption.lines))
            }
            Shape::Test(caption) | Shape::Branch(caption) => {
                let name = [&caption.name].into_iter().filter(|name| !name.is_empty());
                let lines: Vec<&String> = name.chain(&caption.lines).collect();
                format!("shape=diamond, label={}", quoted(&lines))
            }
            Shape::Chain(chain) => {
                out += &cluster(index, chain);
                continue;
            }
            Shape::Guard(_) => continue,
        };
        out += &format!("  n{index}_0 [{attributes}];\n");
    }
    for (index, node) in nodes.iter().enumerate() {
        let last = match &node.shape {
            Shape::Guard(_) => continue,
            Shape::Chain(chain) => chain.steps.len().saturating_sub(1),
            _ => 0,
        };
        for (arm, &exit) in node.exits.iter().enumerate() {
            let (NodeEntry { node, step }, label) = match (&node.shape, &nodes[exit.node]) {
                (_, ChartNode { shape: Shape::Guard(caption), exits, .. }) => {
                    (exits[0], format!(" [label={}]", quoted(&caption.lines)))
                }
                (Shape::Test(_), _) => (exit, format!(" [label={}]", u8::from(arm == 0))),
                _ => (exit, String::new()),
            };
            out += &format!("  n{index}_{last} -> n{node}_{step}{label};\n");
        }
    }
    out + "}\n"
}

fn cluster(index: usize, chain: &ChainFrame) -> String {
    let class = chain.class.as_ref();
    let colour = class.map_or(FAINT_INK, |(class, _)| COLOURS[class % COLOURS.len()]);
    let names: Vec<&String> =
        [&chain.title].into_iter().chain(class.map(|(_, name)| name)).collect();
    let mut out = format!(
        "  subgraph cluster_{index} {{\n    graph [label={}, style=\"rounded,filled\", \
         color=\"{colour}\", fillcolor=\"{colour}22\"];\n",
        quoted(&names)
    );
    for (number, step) in chain.steps.iter().enumerate() {
        let heading = format!("{} {}", step.caption.name, step.address);
        let lines: Vec<&String> = [&heading].into_iter().chain(&step.caption.lines).collect();
        let dashes = if step.is_added { ", style=\"dashed,filled\"" } else { "" };
        out += &format!("    n{index}_{number} [shape=box, label={}{dashes}];\n", quoted(&lines));
        if number > 0 {
            out += &format!("    n{index}_{} -> n{index}_{number} [weight=10];\n", number - 1);
        }
    }
    out + "  }\n"
}

fn quoted(lines: &[impl AsRef<str>]) -> String {
    let escape = |line: &str| printable(line).replace('\\', "\\\\").replace('"', "\\\"");
    let lines: Vec<String> = lines.iter().map(|line| escape(line.as_ref())).collect();
    format!("\"{}\"", lines.join("\\n"))
}
