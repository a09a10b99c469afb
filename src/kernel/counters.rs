//! How often each stage decides a predicate. Without the `counters` feature this costs nothing.

#[derive(Clone, Copy)]
pub(super) enum Stage {
    Static,
    Running,
    FixedWidth,
    Unbounded,
}

#[cfg(feature = "counters")]
static COUNTS: [std::sync::atomic::AtomicU64; 4] = [const { std::sync::atomic::AtomicU64::new(0) }; 4];

#[inline(always)]
pub(super) fn count(_stage: Stage) {
    #[cfg(feature = "counters")]
    COUNTS[_stage as usize].fetch_add(1, std::sync::atomic::Ordering::Relaxed);
}

/// Predicates decided so far by the static filter, the running filter, fixed-width and unbounded integers.
#[cfg(feature = "counters")]
pub fn predicate_counts() -> [u64; 4] {
    COUNTS.each_ref().map(|count| count.load(std::sync::atomic::Ordering::Relaxed))
}
