//! The proper layered graph of a chart: its nodes and dummy points in layers, with links only from
//! one layer to the next.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::diagnostic::limits;
use crate::diagnostic::limits::Limit;
use crate::report::chart::model::{ChartNode, Shape};

/// The first points are the nodes, under the same indices.
#[derive(Debug)]
pub struct LayeredGraph<'a> {
    pub nodes: &'a [ChartNode],
    pub points: Vec<LayerPoint>,
    pub ports: Vec<Port>,
    pub links: Vec<Link>,
    pub arcs: Vec<ArcLinks>,
    /// The points of each layer from left to right.
    pub layers: Vec<Vec<usize>>,
}

#[derive(Debug)]
pub struct LayerPoint {
    pub kind: PointKind,
    pub layer: usize,
    /// Its index in the layer.
    pub position: usize,
    pub x: i32,
    pub ports: Vec<usize>,
    /// Its links to the layer above and to the one below.
    pub above: Vec<usize>,
    pub below: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointKind {
    Node,
    /// A dummy point, where a lane passes through a layer.
    Dummy,
    /// Where a lane that leads up begins. It has a place in the order but is never drawn.
    Turn,
}

/// Where a wire meets a point.
#[derive(Debug)]
pub struct Port {
    pub point: usize,
    pub role: PortRole,
    /// 0 in the middle; otherwise it counts outwards, negative on the left.
    pub slot: i32,
    /// From the point's `x`.
    pub offset: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortRole {
    /// The entry of a node from above, or the only port of a dummy point.
    Top,
    /// An exit, by its index. Only a test has a second one.
    Exit(usize),
    /// A wire beside the node that comes down to this step.
    Down(usize),
    /// A wire beside the node that comes up to this step.
    Up(usize),
}

/// The links that make up the arc from one exit of a node.
#[derive(Debug)]
pub struct ArcLinks {
    pub exit: usize,
    /// From the node to the lane.
    pub first: usize,
    /// The links of the lane that it then passes, from the top.
    pub lane: Range<usize>,
}

/// Joins two ports in neighbouring layers.
#[derive(Debug)]
pub struct Link {
    pub upper: usize,
    pub lower: usize,
    /// Links of one channel that have the same net are one wire.
    pub net: usize,
    /// The arc goes down here only to turn and go up.
    pub reverses: bool,
}

/// A port, and the index of the exit that leaves by it.
type ExitPort = (usize, usize);

impl<'a> LayeredGraph<'a> {
    pub fn new(nodes: &'a [ChartNode], layers: &[usize]) -> Result<Self, Limit> {
        let (points, ports, links) = Default::default();
        let mut graph = Self { nodes, points, ports, links, arcs: Vec::new(), layers: Vec::new() };
        for &layer in layers {
            graph.add_point(PointKind::Node, layer);
        }
        let mut arrivals = BTreeMap::<_, Vec<ExitPort>>::new();
        for (index, node) in nodes.iter().enumerate() {
            let mut port = 0;
            for (arm, exit) in node.exits.iter().enumerate() {
                if arm == 0 || matches!(node.shape, Shape::Test(_)) {
                    port = graph.add_port(index, PortRole::Exit(arm));
                }
                let leads_up = layers[exit.node] <= layers[index];
                arrivals.entry((exit.node, exit.step, leads_up)).or_default().push((port, arm));
            }
        }
        for ((node, step, leads_up), sources) in arrivals {
            graph.add_lane(&sources, node, step, leads_up);
            if graph.points.len() > limits::CHART_WORK.max / 100 {
                return Err(limits::CHART_WORK);
            }
        }
        let pairs: usize = graph.layers.iter().map(|layer| layer.len().pow(2)).sum();
        if pairs > limits::CHART_WORK.max { Err(limits::CHART_WORK) } else { Ok(graph) }
    }

    /// Joins `sources` to a step of `node`, through a lane with a port in each layer on the way.
    fn add_lane(&mut self, sources: &[ExitPort], node: usize, step: usize, leads_up: bool) {
        let below = || sources.iter().map(|&(port, _)| self.point_of(port).layer + 1);
        let (highest, lowest) = (below().min().unwrap_or(0), below().max().unwrap_or(0));
        let (goal, mut lane) = (self.points[node].layer, Vec::new());
        if leads_up {
            lane.push(self.add_port(node, PortRole::Up(step)));
            lane.extend((goal + 1..lowest).map(|layer| self.add_dummy(PointKind::Dummy, layer)));
            lane.push(self.add_dummy(PointKind::Turn, lowest));
        } else {
            lane.extend((highest..goal).map(|layer| self.add_dummy(PointKind::Dummy, layer)));
            let role = if step == 0 { PortRole::Top } else { PortRole::Down(step) };
            lane.push(self.add_port(node, role));
        }
        let top = self.links.len();
        for pair in lane.windows(2) {
            self.add_link(pair[0], pair[1], false);
        }
        let first = self.point_of(lane[0]).layer;
        for &(source, exit) in sources {
            let place = self.point_of(source).layer + 1 - first;
            let passed =
                if leads_up { top..top + place } else { top + place..top + lane.len() - 1 };
            self.arcs.push(ArcLinks { exit, first: self.links.len(), lane: passed });
            self.add_link(source, lane[place], leads_up);
        }
    }

    fn add_point(&mut self, kind: PointKind, layer: usize) -> usize {
        if self.layers.len() <= layer {
            self.layers.resize(layer + 1, Vec::new());
        }
        let (index, position) = (self.points.len(), self.layers[layer].len());
        let (ports, above, below) = Default::default();
        self.points.push(LayerPoint { kind, layer, position, x: 0, ports, above, below });
        self.layers[layer].push(index);
        index
    }

    fn add_port(&mut self, point: usize, role: PortRole) -> usize {
        self.points[point].ports.push(self.ports.len());
        self.ports.push(Port { point, role, slot: 0, offset: 0 });
        self.ports.len() - 1
    }

    fn add_dummy(&mut self, kind: PointKind, layer: usize) -> usize {
        let point = self.add_point(kind, layer);
        self.add_port(point, PortRole::Top)
    }

    fn add_link(&mut self, upper: usize, lower: usize, reverses: bool) {
        let (from, to) = (self.ports[upper].point, self.ports[lower].point);
        // A branch fans out from one port; everywhere else wires only merge.
        let net = if matches!(self.shape(to), Some(Shape::Guard(_))) { upper } else { lower };
        self.points[from].below.push(self.links.len());
        self.points[to].above.push(self.links.len());
        self.links.push(Link { upper, lower, net, reverses });
    }

    pub fn shape(&self, point: usize) -> Option<&'a Shape> {
        self.nodes.get(point).map(|node| &node.shape)
    }

    pub fn point_of(&self, port: usize) -> &LayerPoint {
        &self.points[self.ports[port].point]
    }

    /// A port's links, each with its other end.
    pub fn links_at(&self, port: usize) -> impl Iterator<Item = (&Link, usize)> {
        let point = self.point_of(port);
        let links = point.above.iter().chain(&point.below).map(|&link| &self.links[link]);
        let own = links.filter(move |link| link.upper == port || link.lower == port);
        own.map(move |link| (link, if link.upper == port { link.lower } else { link.upper }))
    }

    /// The link that leaves by an exit of a test.
    pub fn link_from(&self, exit: usize) -> Option<&Link> {
        self.links_at(exit).next().map(|(link, _)| link)
    }

    /// The other links that end in the same port.
    pub fn merging_with(&self, link: &Link) -> impl Iterator<Item = &Link> {
        let others = self.point_of(link.lower).above.iter().map(|&other| &self.links[other]);
        others.filter(|o| o.lower == link.lower && o.upper != link.upper)
    }

    /// The links in the channel under the points of a layer.
    pub fn links_under(&self, layer: &[usize]) -> impl Iterator<Item = &Link> {
        layer.iter().flat_map(|&point| &self.points[point].below).map(|&link| &self.links[link])
    }

    /// Orders the ports of one layer from left to right.
    pub fn rank(&self, port: usize) -> i64 {
        ((self.point_of(port).position as i64) << 16) + i64::from(self.ports[port].slot)
    }

    pub fn x(&self, port: usize) -> i32 {
        self.point_of(port).x + self.ports[port].offset
    }
}
