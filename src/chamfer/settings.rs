//! What the caller decides about filtering and chamfering. Lengths are at the mesher's scale.
//!
//! Sections (§) are those of the paper: Diazzi, Dai, Panozzo and Attene 2026.

pub(crate) struct Settings {
    /// The filter's tolerance, the paper's τ (§7). Features that are smaller are left to recovery.
    pub min_feature: f64,
    /// The largest radius of a cut around a vertex, the paper's ε (§4).
    pub max_radius: f64,
    /// About how many points the cuts may add.
    pub most_points: usize,
}
