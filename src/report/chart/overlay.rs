//! What an editor's chart has beyond the picture: handles for the calls, and invisible copies of
//! the arcs that a style sheet can highlight. The visible wires will not do for that, because
//! several arcs share them.

use std::collections::{BTreeMap, BTreeSet};

use super::layout::{ChartLayout, WirePart};
use super::model::{ChartNode, Shape};
use super::shapes::{HANDLE, Outline};
use crate::report::picture::{
    Anchor, INK, LABEL, PAPER, Picture, Position, arrowhead, direction, escape, junction, path,
};

pub fn add(picture: &mut Picture, nodes: &[ChartNode], outlines: &[Outline], layout: &ChartLayout) {
    let mut routes: Vec<(&str, Vec<Position>)> = Vec::new();
    let mut wires = layout.wires.clone();
    for route in &layout.routes {
        routes.push((&nodes[route.node].arcs[route.exit], route.points.clone()));
    }
    for ((node, outline), &(x, y)) in nodes.iter().zip(outlines).zip(&layout.tops) {
        if let Shape::Chain(chain) = &node.shape {
            for (step, boxes) in chain.steps.iter().zip(outline.boxes.windows(2)) {
                let points = vec![(x, y + boxes[0].1), (x, y + boxes[1].0)];
                wires.push(WirePart::Arrow(points.clone()));
                routes.push((&step.arc, points));
            }
        } else if node.shape.caption().is_macro_call {
            add_handle(picture, &node.shape, (x - outline.left, y + (outline.height - HANDLE) / 2));
        }
    }
    for (arcs, points) in &routes {
        let points = path(points);
        picture.element(&format!(
            r#"<path class="gsa-route" data-arc="{arcs}" d="{points}" fill="none"/>"#
        ));
    }
    add_ends(picture, &routes, &wires);
}

/// A copy of each arrowhead and each dot, with the arcs that arrive or turn there.
fn add_ends(picture: &mut Picture, routes: &[(&str, Vec<Position>)], wires: &[WirePart]) {
    let mut arrivals = BTreeMap::<Position, BTreeSet<(Position, &str)>>::new();
    for (arcs, points) in routes {
        for pair in points.windows(2) {
            arrivals.entry(pair[1]).or_default().insert((direction(pair[0], pair[1]), arcs));
        }
    }
    for wire in wires {
        let ((shape, attributes), at, heading) = match wire {
            WirePart::Arrow(points) if let [.., from, to] = points[..] => {
                (arrowhead(from, to), to, Some(direction(from, to)))
            }
            &WirePart::Junction(at) => (junction(at), at, None),
            _ => continue,
        };
        let all = arrivals.get(&at).into_iter().flatten();
        let arcs: Vec<&str> =
            all.filter(|it| heading.is_none_or(|heading| heading == it.0)).map(|it| it.1).collect();
        picture.element(&format!(
            r#"<path class="gsa-route-end" data-arc="{}" d="{shape}" fill="none" {attributes}/>"#,
            arcs.join(" ")
        ));
    }
}

fn add_handle(picture: &mut Picture, call: &Shape, (x, y): Position) {
    let (sign, verb) = if let Shape::OpenCall(_) = call { ("−", "Close") } else { ("+", "Open") };
    let name = escape(&call.caption().whole_name);
    picture.element(&format!(r#"<g data-call="{name}"><title>{verb} {name}</title>"#));
    let attributes = format!(r#"class="gsa-handle" fill="{PAPER}" stroke="{INK}" rx="3""#);
    picture.rectangle((x, y), (HANDLE, HANDLE), &attributes);
    picture.text(LABEL, Anchor::Middle, (x + HANDLE / 2, y + HANDLE / 2), sign);
    picture.element("</g>");
}
