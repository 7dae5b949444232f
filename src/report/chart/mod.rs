//! The flow chart, with the chains, classes and addresses of its control unit.

mod build;
mod calls;
mod cuts;
mod dot;
mod draw;
mod frames;
mod labels;
mod layout;
mod model;
mod overlay;
mod shapes;

use super::picture::Svg;
use crate::analysis::{Analysis, Design};
use crate::diagnostic::limits::Limit;
use crate::diagnostic::{Diagnostic, limits};
use calls::IsOpen;

pub fn write_svg(design: &Design<'_>) -> Result<Vec<u8>, Box<Diagnostic>> {
    picture(design, true).map(|svg| svg.markup.into_bytes())
}

pub fn write_dot(design: &Design<'_>) -> Result<Vec<u8>, Box<Diagnostic>> {
    Ok(dot::write(&design.graph.name, &build::nodes(design.analysis, Some(design))).into_bytes())
}

/// The chart for an editor's panel, in which only the macro calls that `open_calls` names show
/// their bodies. The text may have errors; this fails only for a graph that is too large to draw.
pub fn live(
    analysis: &Analysis,
    design: Option<&Design<'_>>,
    open_calls: &[String],
) -> Result<String, Box<Diagnostic>> {
    let is_open = |call: &str| open_calls.iter().any(|open| open == call);
    drawn(analysis, design, &is_open, true).map(|svg| svg.markup)
}

pub(super) fn picture(design: &Design<'_>, opens_calls: bool) -> Result<Svg, Box<Diagnostic>> {
    drawn(design.analysis, Some(design), &|_| opens_calls, false)
}

fn drawn(
    analysis: &Analysis,
    design: Option<&Design<'_>>,
    is_open: IsOpen<'_>,
    is_for_editor: bool,
) -> Result<Svg, Box<Diagnostic>> {
    let graph = &analysis.graph;
    let too_large = |limit: Limit| {
        let help = "`--emit dot` has no such limit, and Graphviz can draw it";
        Box::new(limit.exceeded("the flow chart", graph.start_span()).help(help))
    };
    let arcs: usize = graph.vertices.iter().map(|vertex| vertex.arms().len().max(1)).sum();
    if arcs + graph.whenever.len() > limits::CHART_ARCS.max {
        return Err(too_large(limits::CHART_ARCS));
    }
    let nodes = cuts::split_chains(calls::show(build::nodes(analysis, design), analysis, is_open));
    let outlines: Vec<_> = nodes.iter().map(|node| shapes::outline(&node.shape)).collect();
    let layout = layout::arrange(&nodes, &outlines).map_err(too_large)?;
    let mut picture = draw::chart(&nodes, &outlines, &layout);
    if is_for_editor {
        overlay::add(&mut picture, &nodes, &outlines, &layout);
    }
    let svg = picture.finish(&format!("Flow chart of {}", graph.name), layout.size);
    Ok(Svg { page_breaks: layout.page_breaks, ..svg })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every route is horizontal or vertical throughout, and runs from its own shape to its goal.
    #[test]
    fn routes_join_the_ends_of_their_arcs() {
        let examples = [
            include_str!("../../../examples/counters.gsa"),
            include_str!("../../../examples/cpu.gsa"),
            include_str!("../../../examples/sdram.gsa"),
            include_str!("../../../examples/hd44780.gsa"),
            "conditions x\na: call m(c)\nb: call n -> b\nc: nop -> end\n\
             macro m(to) { _: nop\n_: if x then to else return }\nmacro n { _: nop }",
            "microops y\nconditions x\na: y -> lost\nb: if x then a else\nc: y ->",
        ];
        for (text, is_open) in examples.into_iter().flat_map(|text| [(text, false), (text, true)]) {
            let analysis = Analysis::new(text, "");
            let nodes =
                cuts::split_chains(calls::show(build::nodes(&analysis, None), &analysis, &|_| {
                    is_open
                }));
            let outlines: Vec<_> = nodes.iter().map(|node| shapes::outline(&node.shape)).collect();
            let layout = layout::arrange(&nodes, &outlines).unwrap();
            assert_eq!(layout.routes.len(), nodes.iter().map(|it| it.exits.len()).sum::<usize>());
            for layout::Route { node, exit, points } in &layout.routes {
                assert!(points.windows(2).all(|it| it[0].0 == it[1].0 || it[0].1 == it[1].1));
                let ((x, y), outline) = (layout.tops[*node], &outlines[*node]);
                assert!((points[0].0 - x).abs() <= outline.half_width);
                assert!((y..=y + outline.height).contains(&points[0].1));
                let to = nodes[*node].exits[*exit];
                let (x, y) = layout.tops[to.node];
                let top = outlines[to.node].boxes.get(to.step).map_or(0, |it| it.0);
                assert_eq!(points.last(), Some(&(x, y + top)));
            }
        }
    }
}
