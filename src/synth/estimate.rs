//! The probabilistic model of Barkalov, Krasichkov and Miroshkin (equations 22 to 28): the matrix
//! areas of `code-sharing` and `modified-chains` from four figures of a graph.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Profile {
    /// K
    pub vertices: f64,
    /// p1
    pub operator_share: f64,
    /// k1
    pub chains_per_operator: f64,
    /// N
    pub microops: f64,
}

/// The papers' figures under their letters. Only the widths are whole numbers.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub profile: Profile,
    pub r: u32,
    pub r1: u32,
    pub r3: u32,
    pub l: f64,
    pub i: f64,
    pub h: f64,
    pub h0: f64,
    /// S(U1)
    pub code_sharing: f64,
    /// S(U2)
    pub modified_chains: f64,
}

impl Estimate {
    pub fn new(profile: Profile) -> Self {
        let operators = profile.operator_share * profile.vertices;
        let chains = profile.chains_per_operator * operators;
        let l = (1.0 - profile.operator_share) * profile.vertices / 1.3;
        let i = 2.75 + 0.34 * chains;
        let (h, h0) = (17.4 + 1.7 * chains, 4.4 + 1.1 * i);
        let (r, r1, r3) = (width(operators), width(chains), width(i));
        let memory = (1u64 << r) as f64 * (2.0 * f64::from(r) + profile.microops + 2.0);
        let area =
            |read: u32, rows: f64| rows * (2.0 * (l + f64::from(read)) + f64::from(r)) + memory;
        let (code_sharing, modified_chains) = (area(r1, h), area(r3, h0));
        Self { profile, r, r1, r3, l, i, h, h0, code_sharing, modified_chains }
    }

    /// f
    pub fn ratio(&self) -> f64 {
        self.modified_chains / self.code_sharing
    }

    /// In per cent.
    pub fn gain(&self) -> f64 {
        100.0 * (1.0 - self.ratio())
    }
}

/// ⌈log2 count⌉, where a product such as 0.1 · 0.8 · 200 that is 16 but for rounding takes 4 bits.
fn width(count: f64) -> u32 {
    ((count * (1.0 - 1e-12)).ceil() as u64).next_power_of_two().trailing_zeros()
}
