//! Channel routing: gives each net in the channel between two layers a horizontal track.
//!
//! Nets whose spans overlap need different tracks, and which of two lies above decides how often
//! they cross. The nets are placed greedily from the top, each time the one that loses least by
//! lying above all the rest.

/// One wire: the x of its ends on each side of the channel.
#[derive(Debug, Default)]
pub struct Net {
    /// As `Link::net` has it.
    pub id: usize,
    pub upper: Vec<i32>,
    pub lower: Vec<i32>,
    /// `None` for a wire that goes straight through.
    pub track: Option<usize>,
}

/// Two wires on one vertical line are far worse than a crossing.
const OVERLAP: i64 = 1_000;

impl Net {
    pub fn span(&self) -> (i32, i32) {
        let ends = self.upper.iter().chain(&self.lower);
        ends.fold((i32::MAX, i32::MIN), |(least, most), &x| (least.min(x), most.max(x)))
    }
}

/// Returns the number of tracks.
pub fn assign(nets: &mut [Net]) -> usize {
    let spans: Vec<(i32, i32)> = nets.iter().map(Net::span).collect();
    let meet = |a: usize, b: usize| spans[a].0 <= spans[b].1 && spans[b].0 <= spans[a].1;
    let mut waiting: Vec<usize> = (0..nets.len()).filter(|&n| spans[n].0 < spans[n].1).collect();
    let within = |xs: &[i32], net: usize| {
        xs.iter().filter(|x| (spans[net].0..=spans[net].1).contains(x)).count() as i64
    };
    let cost = |high: usize, low: usize| {
        let (descending, rising) = (&nets[high].lower, &nets[low].upper);
        let overlaps = descending.iter().any(|x| rising.contains(x));
        within(descending, low) + within(rising, high) + if overlaps { OVERLAP } else { 0 }
    };
    // What is lost by putting `a` above `b` rather than below.
    let penalty =
        |a: usize, b: usize| if meet(a, b) { (cost(a, b) - cost(b, a)).max(0) } else { 0 };
    let mut penalties = vec![0; nets.len()];
    for &a in &waiting {
        penalties[a] = waiting.iter().map(|&b| penalty(a, b)).sum();
    }
    let mut placed: Vec<(usize, usize)> = Vec::new();
    while let Some(least) = (0..waiting.len()).min_by_key(|&index| penalties[waiting[index]]) {
        let net = waiting.remove(least);
        for &other in &waiting {
            penalties[other] -= penalty(other, net);
        }
        let above = placed.iter().filter(|&&(other, _)| meet(net, other));
        placed.push((net, above.map(|&(_, track)| track + 1).max().unwrap_or(0)));
    }
    for &(net, track) in &placed {
        nets[net].track = Some(track);
    }
    placed.iter().map(|&(_, track)| track + 1).max().unwrap_or(0)
}
