//! Traces each arc along the wires, from its exit to the shape that it enters.

use std::collections::BTreeMap;

use super::layered_graph::{ArcLinks, LayeredGraph};
use super::{GRID, Route};
use crate::report::picture::Position;

/// The geometry that the router records while it lays the wires.
#[derive(Default)]
pub struct WireGeometry {
    /// By port: the path between the port and its shape.
    pub ends: BTreeMap<usize, Vec<Position>>,
    /// By link: the y of its track.
    pub levels: BTreeMap<usize, i32>,
}

impl WireGeometry {
    pub fn routes(&self, graph: &LayeredGraph<'_>) -> Vec<Route> {
        graph.arcs.iter().map(|arc| self.route(graph, arc)).collect()
    }

    fn route(&self, graph: &LayeredGraph<'_>, arc: &ArcLinks) -> Route {
        let first = &graph.links[arc.first];
        let mut points = self.ends.get(&first.upper).cloned().unwrap_or_default();
        let mut goal = first.lower;
        let mut cross = |link: usize, to: usize| {
            goal = to;
            let x = graph.x(to) * GRID;
            if let Some((&(from, _), &y)) = points.last().zip(self.levels.get(&link))
                && from != x
            {
                points.extend([(from, y), (x, y)]);
            }
        };
        if first.reverses {
            // The lowest link of the lane shares its channel with the first, and the arc turns
            // there.
            for link in arc.lane.clone().rev() {
                cross(link, graph.links[link].upper);
            }
        } else {
            for link in [arc.first].into_iter().chain(arc.lane.clone()) {
                cross(link, graph.links[link].lower);
            }
        }
        points.extend(self.ends.get(&goal).into_iter().flatten());
        Route { node: graph.ports[first.upper].point, exit: arc.exit, points }
    }
}
