//! Orthogonal routing: stacks the layers and the channels from the top, and lays every wire.

use std::collections::BTreeMap;

use super::layered_graph::{LayeredGraph, PointKind, Port, PortRole};
use super::routes::WireGeometry;
use super::tracks::{self, Net};
use super::{ChartLayout, GRID, WirePart};
use crate::report::chart::model::Shape;
use crate::report::chart::shapes::Outline;
use crate::report::picture::Position;

const MARGIN: i32 = 16;
const TRACK_GAP: i32 = 11;
/// Above the shapes of a layer, for the heads of arrows.
const HEADROOM: i32 = 7;
/// The headroom of a layer in which an arc from below joins the wire into a shape.
const JOINING_HEADROOM: i32 = 18;

pub fn route(graph: &LayeredGraph<'_>, outlines: &[Outline]) -> ChartLayout {
    let (open, wires, shortcuts, geometry) = Default::default();
    let mut router = Router { graph, open, wires, shortcuts, geometry };
    let (mut tops, mut width, mut top) = (vec![(0, 0); outlines.len()], 0, MARGIN - HEADROOM);
    let mut page_breaks = Vec::new();
    for layer in &graph.layers {
        page_breaks.push(top);
        let nodes = || layer.iter().copied().filter(|&p| graph.points[p].kind == PointKind::Node);
        let mut ports = nodes().flat_map(|node| &graph.points[node].ports);
        let is_joined = ports.any(|&port| graph.ports[port].role == PortRole::Up(0));
        let y = top + if is_joined { JOINING_HEADROOM } else { HEADROOM };
        for node in nodes() {
            tops[node] = (graph.points[node].x * GRID, y);
            width = width.max(tops[node].0 + outlines[node].right);
            router.enter(node, &outlines[node], tops[node], top);
            router.leave(node, &outlines[node], tops[node]);
        }
        let bottom = nodes().map(|node| y + outlines[node].height).max().unwrap_or(top);
        top = router.cross_channel(layer, bottom);
    }
    let drawn = (0..graph.ports.len()).filter(|&port| graph.point_of(port).kind != PointKind::Turn);
    let width = drawn.map(|port| router.x(port)).fold(width, i32::max);
    let routes = router.geometry.routes(graph);
    ChartLayout { size: (width + MARGIN, top), tops, wires: router.wires, routes, page_breaks }
}

struct Router<'a> {
    graph: &'a LayeredGraph<'a>,
    /// By x: the wires that are still running down, so that each is drawn in one piece.
    open: BTreeMap<i32, Vec<Position>>,
    wires: Vec<WirePart>,
    /// By port: the exits of this layer that ran straight into the lane beside them, and where.
    shortcuts: BTreeMap<usize, Position>,
    geometry: WireGeometry,
}

impl Router<'_> {
    fn x(&self, port: usize) -> i32 {
        self.graph.x(port) * GRID
    }

    fn begin(&mut self, points: &[Position]) {
        if let Some(&(x, _)) = points.last() {
            self.open.insert(x, points.to_vec());
        }
    }

    /// Ends the wire that comes down to the first of `points` by leading it through them.
    fn end(&mut self, kind: fn(Vec<Position>) -> WirePart, points: &[Position]) {
        let mut wire = self.open.remove(&points[0].0).unwrap_or_default();
        wire.extend(points);
        self.wires.push(kind(wire));
    }

    fn enter(&mut self, node: usize, outline: &Outline, (x, y): Position, layer_top: i32) {
        let graph = self.graph;
        let ports = || graph.points[node].ports.iter().map(|&port| &graph.ports[port]);
        let join = |step: usize| if step == 0 { layer_top + 2 } else { y + outline.join(step) };
        let head = (x, y + outline.boxes.first().map_or(0, |&(top, _)| top));
        let is_guard = matches!(graph.nodes[node].shape, Shape::Guard(_));
        let step_of = |port: &Port| match port.role {
            PortRole::Down(step) | PortRole::Up(step) => Some(step),
            PortRole::Top | PortRole::Exit(_) => None,
        };
        for (port, &index) in ports().zip(&graph.points[node].ports) {
            let beside = x + port.offset * GRID;
            if let Some(step) = step_of(port) {
                let goal = (x, y + outline.boxes.get(step).map_or(0, |&(top, _)| top));
                self.geometry.ends.insert(index, vec![(beside, join(step)), (x, join(step)), goal]);
            } else if port.role == PortRole::Top {
                self.geometry.ends.insert(index, vec![head]);
            }
            // Two heads would collide where arcs join from both sides, so a dot joins those.
            let is_faced =
                ports().any(|it| step_of(it) == step_of(port) && it.slot * port.slot < 0);
            let joining = if is_faced { WirePart::Line } else { WirePart::Arrow };
            if let Some(step) = step_of(port).filter(|_| is_faced && port.slot > 0) {
                self.wires.push(WirePart::Junction((x, join(step))));
            }
            match port.role {
                PortRole::Top => {
                    self.end(if is_guard { WirePart::Line } else { WirePart::Arrow }, &[head])
                }
                PortRole::Down(step) => self.end(joining, &[(beside, join(step)), (x, join(step))]),
                PortRole::Up(step) => {
                    let mut points = vec![(beside, join(step)), (x, join(step))];
                    if step == 0 && ports().all(|other| other.role != PortRole::Top) {
                        points.push(head);
                    }
                    self.wires.push(joining(points));
                    self.begin(&[(beside, join(step))]);
                    let is_inner =
                        |it: &&Port| it.role == PortRole::Down(step) && it.slot * port.slot > 0;
                    if let Some(inner) = ports().find(is_inner) {
                        self.wires.push(WirePart::Junction((x + inner.offset * GRID, join(step))));
                    }
                }
                PortRole::Exit(_) => {}
            }
        }
    }

    fn leave(&mut self, node: usize, outline: &Outline, (x, y): Position) {
        let graph = self.graph;
        let bottom = y + outline.boxes.last().map_or(outline.height, |&(_, bottom)| bottom);
        for &port in &graph.points[node].ports {
            let PortRole::Exit(arm) = graph.ports[port].role else { continue };
            let (side, waist) = (graph.ports[port].slot.signum(), y + outline.height / 2);
            let corner = (x + side * outline.half_width, waist);
            let lane = if side == 0 { None } else { self.lane_beside(port) };
            let out = if side == 0 {
                vec![(x, bottom)]
            } else {
                vec![corner, (lane.unwrap_or(self.x(port)), waist)]
            };
            if let Some(lane) = lane {
                self.shortcuts.insert(port, (lane, waist));
                self.wires.push(WirePart::Line(out.clone()));
            } else {
                self.begin(&out);
            }
            self.geometry.ends.insert(port, out);
            if matches!(graph.nodes[node].shape, Shape::Test(_)) {
                let at =
                    if side == 0 { (x + 8, bottom + 3) } else { (corner.0 + 7 * side, waist - 8) };
                self.wires.push(WirePart::Outcome(at, arm == 0));
            }
        }
    }

    /// The x of the lane that a side exit is to join, if nothing stands between them.
    fn lane_beside(&self, exit: usize) -> Option<i32> {
        let graph = self.graph;
        let (point, side) = (graph.point_of(exit), graph.ports[exit].slot);
        if point.ports.iter().any(|&other| graph.ports[other].slot * side > 1) {
            return None;
        }
        let layer = &graph.layers[point.layer];
        let is_drawn = |other: &&usize| graph.points[**other].kind != PointKind::Turn;
        let beside = match side > 0 {
            true => *layer[point.position + 1..].iter().find(is_drawn)?,
            false => *layer[..point.position].iter().rfind(is_drawn)?,
        };
        let mut merging = graph.merging_with(graph.link_from(exit)?);
        let lane = merging.find(|link| graph.ports[link.upper].point == beside)?;
        (graph.points[beside].kind == PointKind::Dummy).then(|| self.x(lane.upper))
    }

    fn nets_under(&self, layer: &[usize]) -> Vec<Net> {
        let mut nets = BTreeMap::<usize, Net>::new();
        for link in self.graph.links_under(layer) {
            let net = nets.entry(link.net).or_insert(Net { id: link.net, ..Net::default() });
            if !self.shortcuts.contains_key(&link.upper) {
                net.upper.push(self.x(link.upper));
            }
            if self.graph.point_of(link.lower).kind != PointKind::Turn {
                net.lower.push(self.x(link.lower));
            }
        }
        for ends in nets.values_mut().flat_map(|net| [&mut net.upper, &mut net.lower]) {
            ends.sort_unstable();
            ends.dedup();
        }
        nets.into_values().collect()
    }

    /// A lane that leads up and has nothing below begins at the lowest exit that ran into it.
    fn close_shortcuts(&mut self, nets: &[Net]) {
        let mut joins: Vec<Position> = std::mem::take(&mut self.shortcuts).into_values().collect();
        joins.sort_unstable();
        for joins in joins.chunk_by(|a, b| a.0 == b.0) {
            let [higher @ .., lowest] = joins else { continue };
            self.wires.extend(higher.iter().copied().map(WirePart::Junction));
            match nets.iter().any(|net| net.lower.is_empty() && net.upper == [lowest.0]) {
                true => self.end(WirePart::Line, &[*lowest]),
                false => self.wires.push(WirePart::Junction(*lowest)),
            }
        }
    }

    /// Lays the wires under a layer, and returns the top of the next.
    fn cross_channel(&mut self, layer: &[usize], top: i32) -> i32 {
        let mut nets = self.nets_under(layer);
        self.close_shortcuts(&nets);
        let count = tracks::assign(&mut nets);
        let level = |track: usize| top + 4 + TRACK_GAP * (track as i32 + 1);
        for &link in layer.iter().flat_map(|&point| &self.graph.points[point].below) {
            let net = nets.partition_point(|net| net.id < self.graph.links[link].net);
            if let Some(track) = nets[net].track {
                self.geometry.levels.insert(link, level(track));
            }
        }
        let bent = || nets.iter().filter_map(|net| Some((net, level(net.track?))));
        let mut arrivals = BTreeMap::new();
        for (x, y) in bent().flat_map(|(net, y)| net.upper.iter().map(move |&x| (x, y))) {
            self.end(WirePart::Line, &[(x, y)]);
            arrivals.insert(x, y);
        }
        let mut bottom = level(count);
        for (net, y) in bent() {
            let mut ends = net.upper.clone();
            for &x in &net.lower {
                // Two wires swap places: one steps off the grid until the other has turned away.
                if arrivals.get(&x).is_some_and(|&other| other > y) {
                    let aside = if x == net.span().1 { x - GRID / 2 } else { x + GRID / 2 };
                    self.begin(&[(aside, y), (aside, level(count)), (x, level(count))]);
                    ends.push(aside);
                    bottom = level(count + 1);
                } else {
                    self.begin(&[(x, y)]);
                    ends.push(x);
                }
            }
            ends.sort_unstable();
            if let [left, ref inner @ .., right] = ends[..] {
                self.wires.push(WirePart::Line(vec![(left, y), (right, y)]));
                self.wires
                    .extend(inner.chunk_by(i32::eq).map(|same| WirePart::Junction((same[0], y))));
            }
        }
        bottom
    }
}
