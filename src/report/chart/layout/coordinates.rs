//! Coordinate assignment: gives each point its x, in steps of the grid.
//!
//! As in the vertical alignment of Brandes and Köpf, points that a straight wire can join form a
//! rigid column. The links between columns then act as springs: each column moves towards the mean
//! position of those it is linked to, but keeps its order and its least distance from its
//! neighbours.

use std::collections::BTreeMap;

use super::GRID;
use super::layered_graph::{LayeredGraph, Link, PointKind, PortRole};
use crate::report::chart::shapes::Outline;

const ROUNDS: usize = 60;
/// Long columns push each other apart, so while the chart is too wide they get fewer layers.
const BANDS: [usize; 4] = [usize::MAX, 24, 12, 6];
/// A chart may be twice as wide as its widest layer, or as this.
const NARROW_LAYER: i32 = 60;
const MARGIN: i32 = 1;
/// A wire that is nearly straight is worth moving a column this far.
const SNAP: i32 = 3;

/// How far a point reaches to the left and to the right.
type Extent = [i32; 2];

#[derive(Default)]
struct RigidColumn {
    x: i32,
    /// The neighbouring columns, each with the least distance from it.
    left: Vec<(usize, i32)>,
    right: Vec<(usize, i32)>,
    /// Other columns, each with the distance from it at which a wire would be straight.
    springs: Vec<(usize, i32)>,
}

pub fn assign_x(graph: &mut LayeredGraph<'_>, outlines: &[Outline]) {
    let mut extents = vec![[0; 2]; graph.points.len()];
    for (node, outline) in outlines.iter().enumerate() {
        extents[node] = spread_ports(graph, node, outline);
    }
    let packed = |layer: usize| -> i32 {
        drawn_layer(graph, layer).map(|point| extents[point][0] + extents[point][1] + 2).sum()
    };
    let acceptable_width = 2 * (0..graph.layers.len()).map(packed).fold(NARROW_LAYER, i32::max);
    for band in BANDS {
        if place_columns(graph, &extents, band) <= acceptable_width {
            break;
        }
    }
    for node in 0..outlines.len() {
        prefer_bottom_exit(graph, node);
    }
    slide_ports(graph, &mut extents);
}

/// Returns the width of the chart.
fn place_columns(graph: &mut LayeredGraph<'_>, extents: &[Extent], band: usize) -> i32 {
    let column_of = align(graph, band);
    let mut columns = columns(graph, &column_of, extents);
    relax(&mut columns);
    let x = |point: usize| columns[column_of[point]].x;
    let drawn = || (0..extents.len()).filter(|&point| graph.points[point].kind != PointKind::Turn);
    let left = drawn().map(|point| x(point) - extents[point][0]).min().unwrap_or(0);
    let right = drawn().map(|point| x(point) + extents[point][1]).max().unwrap_or(0);
    for (index, point) in graph.points.iter_mut().enumerate() {
        point.x = x(index) - left + MARGIN;
    }
    right - left
}

fn spread_ports(graph: &mut LayeredGraph<'_>, node: usize, outline: &Outline) -> Extent {
    let body = [outline.left, outline.right].map(|pixels| (pixels + GRID / 2 + GRID - 1) / GRID);
    let mut extent = [outline.left, outline.right].map(|pixels| (pixels + GRID - 1) / GRID);
    for &port in &graph.points[node].ports {
        let port = &mut graph.ports[port];
        if port.slot != 0 {
            let side = usize::from(port.slot > 0);
            port.offset = port.slot.signum() * body[side] + port.slot;
            extent[side] = extent[side].max(port.offset.abs());
        }
    }
    extent
}

fn drawn_layer<'a>(graph: &'a LayeredGraph<'_>, layer: usize) -> impl Iterator<Item = usize> + 'a {
    graph.layers[layer].iter().copied().filter(|&point| graph.points[point].kind != PointKind::Turn)
}

fn gap(graph: &LayeredGraph<'_>, left: usize, right: usize) -> i32 {
    1 + i32::from([left, right].iter().any(|&point| graph.points[point].kind == PointKind::Node))
}

fn could_be_straight(graph: &LayeredGraph<'_>, link: &Link) -> bool {
    !link.reverses && graph.point_of(link.lower).kind != PointKind::Turn
}

/// By point: its column. Straight links never cross, so the columns have an order.
fn align(graph: &LayeredGraph<'_>, band: usize) -> Vec<usize> {
    let mut column_of: Vec<usize> = (0..graph.points.len()).collect();
    for (_, layer) in graph.layers.iter().enumerate().filter(|(index, _)| index % band > 0) {
        let links = layer.iter().flat_map(|&point| &graph.points[point].above);
        let mut candidates: Vec<&Link> = links.map(|&link| &graph.links[link]).collect();
        let is_central =
            |link: &Link| [link.upper, link.lower].iter().all(|&p| graph.ports[p].slot == 0);
        candidates.retain(|link| is_central(link) && could_be_straight(graph, link));
        let mut nets = BTreeMap::<usize, Vec<i64>>::new();
        let place = |link: &Link| graph.rank(link.upper) + graph.rank(link.lower);
        for link in &candidates {
            nets.entry(link.net).or_default().push(place(link));
        }
        for places in nets.values_mut() {
            places.sort_unstable();
        }
        // Lanes first, then node to node, and of several in one net the middle one.
        candidates.sort_by_cached_key(|link| {
            let kinds = [link.upper, link.lower].map(|port| graph.point_of(port).kind);
            let places = &nets[&link.net];
            let index = places.partition_point(|&other| other < place(link));
            let from_middle = (2 * index + 1).abs_diff(places.len());
            (kinds[0] != kinds[1], kinds[0] == PointKind::Node, from_middle)
        });
        let mut straight = BTreeMap::new();
        for link in candidates {
            let [upper, lower] = [link.upper, link.lower].map(|port| graph.point_of(port).position);
            let before = straight.range(..upper).next_back();
            let after = straight.range(upper..).next();
            if before.is_none_or(|(_, &other)| other < lower)
                && after.is_none_or(|(&same, &other)| same > upper && other > lower)
            {
                straight.insert(upper, lower);
                column_of[graph.ports[link.lower].point] = column_of[graph.ports[link.upper].point];
            }
        }
    }
    column_of
}

fn columns(graph: &LayeredGraph<'_>, column_of: &[usize], extents: &[Extent]) -> Vec<RigidColumn> {
    let mut columns: Vec<RigidColumn> = column_of.iter().map(|_| RigidColumn::default()).collect();
    for layer in 0..graph.layers.len() {
        for (left, right) in drawn_layer(graph, layer).zip(drawn_layer(graph, layer).skip(1)) {
            let distance = extents[left][1] + gap(graph, left, right) + extents[right][0];
            columns[column_of[left]].right.push((column_of[right], distance));
            columns[column_of[right]].left.push((column_of[left], distance));
        }
    }
    for link in graph.links.iter().filter(|link| could_be_straight(graph, link)) {
        let (upper, lower) = (&graph.ports[link.upper], &graph.ports[link.lower]);
        let (a, b) = (column_of[upper.point], column_of[lower.point]);
        if a != b {
            columns[a].springs.push((b, lower.offset - upper.offset));
            columns[b].springs.push((a, upper.offset - lower.offset));
        }
    }
    columns
}

/// The columns that have any neighbour, in topological order (Kahn's algorithm).
fn left_to_right(columns: &[RigidColumn]) -> Vec<usize> {
    let mut waiting: Vec<usize> = columns.iter().map(|column| column.left.len()).collect();
    let mut order: Vec<usize> = (0..columns.len()).filter(|&index| waiting[index] == 0).collect();
    let mut done = 0;
    while let Some(&column) = order.get(done) {
        for &(next, _) in &columns[column].right {
            waiting[next] -= 1;
            if waiting[next] == 0 {
                order.push(next);
            }
        }
        done += 1;
    }
    order.retain(|&index| {
        let RigidColumn { left, right, springs, .. } = &columns[index];
        left.len() + right.len() + springs.len() > 0
    });
    order
}

/// The least and the greatest x to which a column may move while the others stay.
fn room(columns: &[RigidColumn], index: usize) -> (i32, i32) {
    let RigidColumn { left, right, .. } = &columns[index];
    let least = left.iter().map(|&(other, distance)| columns[other].x + distance).max();
    let most = right.iter().map(|&(other, distance)| columns[other].x - distance).min();
    (least.unwrap_or(i32::MIN), most.unwrap_or(i32::MAX))
}

fn straight_xs(columns: &[RigidColumn], index: usize) -> impl Iterator<Item = i32> {
    columns[index].springs.iter().map(|&(other, distance)| columns[other].x + distance)
}

fn preferred_x(columns: &[RigidColumn], index: usize) -> i32 {
    let count = columns[index].springs.len() as i64;
    let sum: i64 = straight_xs(columns, index).map(i64::from).sum();
    // A tie leaves the column nearer to where it is, so that nothing drifts.
    let x = i64::from(columns[index].x);
    let shift = sum - count * x;
    (x + (2 * shift + shift.signum() * (count - 1)).checked_div(2 * count).unwrap_or(0)) as i32
}

fn relax(columns: &mut [RigidColumn]) {
    let order = left_to_right(columns);
    // Each round moves every column to where its springs want it. Overlaps are then removed twice,
    // by pushing right and by pushing left, and the two results are averaged.
    for _ in 0..ROUNDS {
        for &index in &order {
            columns[index].x = preferred_x(columns, index);
        }
        let preferred: Vec<i32> = columns.iter().map(|column| column.x).collect();
        for &index in &order {
            columns[index].x = columns[index].x.max(room(columns, index).0);
        }
        let pushed_right: Vec<i32> = columns.iter().map(|column| column.x).collect();
        for &index in order.iter().rev() {
            columns[index].x = preferred[index].min(room(columns, index).1);
        }
        for &index in &order {
            columns[index].x = (columns[index].x + pushed_right[index]).div_euclid(2);
        }
    }
    // Then each column moves within its room, and snaps to where a wire is exactly straight.
    for round in 0..ROUNDS {
        for step in 0..order.len() {
            let index = order[if round % 2 == 0 { step } else { order.len() - 1 - step }];
            let (least, most) = room(columns, index);
            let x = preferred_x(columns, index).max(least).min(most);
            let reachable =
                straight_xs(columns, index).filter(|goal| (least..=most).contains(goal));
            let nearest = reachable.min_by_key(|goal| goal.abs_diff(x));
            columns[index].x = nearest.filter(|goal| (goal - x).abs() <= SNAP).unwrap_or(x);
        }
    }
}

/// An exit at a side whose wire would have to bend back under the test leaves at the bottom.
fn prefer_bottom_exit(graph: &mut LayeredGraph<'_>, node: usize) {
    let point = &graph.points[node];
    let exits =
        || point.ports.iter().filter(|&&p| matches!(graph.ports[p].role, PortRole::Exit(_)));
    let overshoot = |&exit: &usize| {
        let link = graph.link_from(exit)?;
        let lane = graph.merging_with(link).find(|other| link.reverses && !other.reverses);
        let goal = graph.x(lane.map_or(link.lower, |lane| lane.upper));
        Some(((graph.x(exit) - goal) * graph.ports[exit].slot, exit))
    };
    if exits().all(|&exit| graph.ports[exit].slot != 0)
        && let Some((1.., exit)) = exits().filter_map(overshoot).max()
    {
        (graph.ports[exit].slot, graph.ports[exit].offset) = (0, 0);
    }
}

/// Moves a wire beside a node outwards where that lines it up with its other end, saving two bends.
fn slide_ports(graph: &mut LayeredGraph<'_>, extents: &mut [Extent]) {
    for layer in 0..graph.layers.len() {
        let points: Vec<usize> = drawn_layer(graph, layer).collect();
        for (index, &point) in points.iter().enumerate() {
            for (side, sign, beside) in [(0, -1, index.wrapping_sub(1)), (1, 1, index + 1)] {
                let mut room = points.get(beside).map_or(i32::MAX, |&other| {
                    let distance = (graph.points[other].x - graph.points[point].x).abs();
                    distance - extents[other][1 - side] - gap(graph, point, other)
                });
                let mut ports = graph.points[point].ports.clone();
                ports.retain(|&port| sign * graph.ports[port].slot > 0);
                ports.sort_by_key(|&port| -sign * graph.ports[port].slot);
                for port in ports {
                    let now = sign * graph.ports[port].offset;
                    let straight_xs = onward_offsets(graph, port).map(|offset| sign * offset);
                    let moved =
                        straight_xs.filter(|goal| (now..=room).contains(goal)).min().unwrap_or(now);
                    graph.ports[port].offset = sign * moved;
                    extents[point][side] = extents[point][side].max(moved);
                    room = moved - 1;
                }
            }
        }
    }
}

/// The offsets at which a port's wire would go straight on.
fn onward_offsets<'a>(graph: &'a LayeredGraph<'_>, port: usize) -> impl Iterator<Item = i32> + 'a {
    let straight = graph.links_at(port).filter(|(link, _)| could_be_straight(graph, link));
    straight.map(move |(_, partner)| graph.x(partner) - graph.point_of(port).x)
}
