//! `cargo bench`: the predicates, point-set Delaunay, and each stage of the pipeline.
//!
//! `cargo bench -- delaunay` runs one of the three groups. With `--features counters` it also prints which stage of the
//! kernel decided how many predicates.
//!
//! There is no harness crate, because `cargo test` would have to compile it too, and because a stage cannot be timed
//! alone: it needs those before it, so its time comes from the report of a whole run.

use std::hint::black_box;
use std::time::{Duration, Instant};
use tetcham::probes::{self, Cloud};
use tetcham::{Options, Surface, tetrahedralize};

/// A measurement has this many samples at least, so that the median passes over a few disturbed ones.
const FEWEST_SAMPLES: usize = 10;
/// Quick work is repeated for this long, so that caches and the processor's clock have settled for most samples.
const SHORTEST_MEASUREMENT: Duration = Duration::from_secs(1);
/// One predicate is too quick for the clock, so a sample times this many.
const PREDICATES_IN_A_SAMPLE: usize = 1000;

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let groups: [(&str, fn()); 3] = [("predicates", predicates), ("delaunay", delaunay), ("stages", stages)];
    for (name, run) in groups {
        if wanted.is_empty() || wanted.iter().any(|word| name.contains(word)) {
            println!("\n{name:<40}{:>10}{:>10}{:>10}", "fastest", "median", "slowest");
            run();
        }
    }
}

fn predicates() {
    let general = random_points(2 * PREDICATES_IN_A_SAMPLE);
    // Short coordinates on a slanted plane: every test is exactly zero.
    let short = general.iter().map(|point| point.map(|x| (x * 1024.0).round() / 1024.0));
    let coplanar: Vec<_> = short.map(|[x, y, _]| [x, y, x - y]).collect();
    let nanoseconds_each = 1e9 / PREDICATES_IN_A_SAMPLE as f64;
    for (name, positions, implicit) in [
        ("general", &general, false),
        ("general implicit", &general, true),
        ("degenerate", &coplanar, false),
        ("degenerate implicit", &coplanar, true),
    ] {
        let cloud = Cloud::new(positions, implicit);
        let seconds = time(|| black_box(&cloud).orientations(PREDICATES_IN_A_SAMPLE));
        print_row(&format!("orientation, {name}"), seconds, nanoseconds_each, "ns each");
        let seconds = time(|| black_box(&cloud).in_spheres(PREDICATES_IN_A_SAMPLE));
        print_row(&format!("in sphere, {name}"), seconds, nanoseconds_each, "ns each");
    }
}

fn delaunay() {
    let grid = (0..1 << 15).map(|i: u32| [i, i >> 5, i >> 10].map(|bits| f64::from(bits & 31) / 32.0)).collect();
    for (name, positions) in [("random", random_points(100_000)), ("grid", grid)] {
        let tetrahedra = probes::delaunay(&positions).expect("the points are distinct");
        let seconds = time(|| probes::delaunay(black_box(&positions)));
        print_row(name, seconds, 1e9 / tetrahedra as f64, "ns a tetrahedron");
    }
}

fn stages() {
    for model in ["bracket", "wedge"] {
        let path = format!("{}/datasets/{model}.stl", env!("CARGO_MANIFEST_DIR"));
        let surface = Surface::read(path).expect("the model is there");
        let run = || tetrahedralize(&surface, &Options::default()).expect("the model can be meshed").1.seconds;
        let runs = sample(run);
        for (index, (stage, _)) in runs[0].iter().enumerate() {
            let seconds = runs.iter().map(|stages| stages[index].1).collect();
            print_row(&format!("{model}, {stage:?}"), seconds, 1e3, "ms");
        }
        #[cfg(feature = "counters")]
        {
            let before = probes::predicate_counts();
            run();
            let after = probes::predicate_counts();
            let counts: Vec<_> = after.iter().zip(before).map(|(after, before)| after - before).collect();
            println!("{model}: decided by [static filter, running filter, fixed width, unbounded] {counts:?}");
        }
    }
}

fn random_points(count: usize) -> Vec<[f64; 3]> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..count).map(|_| [rng.f64(), rng.f64(), rng.f64()]).collect()
}

/// The results of enough calls of `measure`.
fn sample<T>(measure: impl Fn() -> T) -> Vec<T> {
    let start = Instant::now();
    let mut samples = Vec::new();
    while samples.len() < FEWEST_SAMPLES || start.elapsed() < SHORTEST_MEASUREMENT {
        samples.push(measure());
    }
    samples
}

/// The seconds that each of enough calls of `work` took.
fn time<T>(work: impl Fn() -> T) -> Vec<f64> {
    sample(|| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64()
    })
}

/// `factor` turns the seconds of a sample into the `unit`.
fn print_row(name: &str, mut seconds: Vec<f64>, factor: f64, unit: &str) {
    seconds.sort_by(f64::total_cmp);
    let [fastest, median, slowest] = [0, seconds.len() / 2, seconds.len() - 1].map(|rank| seconds[rank] * factor);
    println!("  {name:<38}{fastest:>10.2}{median:>10.2}{slowest:>10.2}  {unit}");
}
