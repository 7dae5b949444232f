//! Lays out the flow chart by Sugiyama's method of layered graph drawing (Sugiyama, Tagawa and
//! Toda, 1981), with orthogonal wires. The steps are:
//!
//! 1. **Layer assignment** (`layers`). Each node gets a row, so that every arc runs downwards
//!    unless it closes a loop.
//! 2. **Normalisation** (`layered_graph`). A long arc gets a dummy point in each layer that it
//!    passes, so that links join only neighbouring layers. All arcs to the same entry share one
//!    line of dummy points, called a lane.
//! 3. **Crossing minimisation** (`order`, `sides`). The points of each layer are ordered, and each
//!    wire that passes beside a node gets a side.
//! 4. **Coordinate assignment** (`coordinates`). Each point gets an x that keeps many links
//!    straight.
//! 5. **Channel routing** (`wires`, `tracks`, `routes`). Links that are not straight run
//!    horizontally in the channel between two layers, each net on a track.
//!
//! A wire crosses a layer only at a point or a port of its own, and runs sideways only in a channel
//! or to its own node. So no wire passes through a shape.
//!
//! For `a: if x then b else c`, where `b` leads to `c`, the arc from `a` to `c` gets the dummy `*`:
//!
//! ```text
//! layer 0     a ---+
//!             |    |
//! layer 1     b    *
//!             |    |
//! channel     +----+
//!             |
//! layer 2     c
//! ```

mod coordinates;
mod layered_graph;
pub mod layers;
mod order;
mod routes;
mod sides;
mod tracks;
mod wires;

use super::model::ChartNode;
use super::shapes::Outline;
use crate::diagnostic::limits::Limit;
use crate::report::picture::Position;

/// Vertical wires stand on multiples of this many pixels, so two coincide or are well apart.
const GRID: i32 = 12;

#[derive(Debug)]
pub struct ChartLayout {
    pub size: Position,
    /// By node: the middle of its top.
    pub tops: Vec<Position>,
    pub wires: Vec<WirePart>,
    pub routes: Vec<Route>,
    /// The tops of the layers.
    pub page_breaks: Vec<i32>,
}

/// The whole path of the arc from one exit of a node, over wires that other arcs may share.
#[derive(Debug)]
pub struct Route {
    pub node: usize,
    pub exit: usize,
    pub points: Vec<Position>,
}

#[derive(Clone, Debug)]
pub enum WirePart {
    Line(Vec<Position>),
    Arrow(Vec<Position>),
    Junction(Position),
    /// The 1 or 0 at an exit of a test.
    Outcome(Position, bool),
}

pub fn arrange(nodes: &[ChartNode], outlines: &[Outline]) -> Result<ChartLayout, Limit> {
    let mut graph = layered_graph::LayeredGraph::new(nodes, &layers::assign(nodes))?;
    order::minimize_crossings(&mut graph);
    coordinates::assign_x(&mut graph, outlines);
    Ok(wires::route(&graph, outlines))
}
