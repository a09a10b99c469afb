//! Finds circles among the files and folders that lie side by side.
//!
//! A use between two files counts in the deepest folder that holds both, as an arrow between two of its entries:
//!
//! ```text
//! a/x.rs uses a/b/y.rs            in a/ :   x.rs ──▶ b/
//! a/b/z.rs uses a/x.rs                      x.rs ◀── b/
//! ```
//!
//! This finds circles between folders as wholes, like that one. It finds every circle of files too, because such a
//! circle passes through at least two entries of the deepest folder that holds all of it.

use super::resolve::Uses;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt;

/// For each entry of a folder and another that it uses, a sentence on each use behind that.
type Arrows = BTreeMap<(String, String), Vec<String>>;

pub struct Circle {
    /// Files and folders. Each uses the next, and the last is the first again.
    pub entries: Vec<String>,
    pub reasons: Vec<String>,
}

impl fmt::Display for Circle {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        writeln!(formatter, "{}", self.entries.join(" -> "))?;
        self.reasons.iter().try_for_each(|reason| writeln!(formatter, "    {reason}"))
    }
}

/// Short circles that, between them, show every arrow that lies on any circle.
pub fn circles(uses: &Uses) -> Vec<Circle> {
    let mut arrows = Arrows::new();
    for ((user, used), name) in uses {
        arrows.entry(siblings(user, used)).or_default().push(format!("{user} uses `{name}` of {used}"));
    }
    let mut circles = Vec::new();
    let mut shown = BTreeSet::new();
    for arrow @ (from, to) in arrows.keys() {
        if shown.contains(arrow) {
            continue;
        }
        let Some(way_back) = shortest_way(&arrows, to, from) else { continue };
        let entries = [vec![from.clone()], way_back].concat();
        let steps: Vec<_> = entries.windows(2).map(|step| (step[0].clone(), step[1].clone())).collect();
        let reasons = steps.iter().flat_map(|step| arrows[step].clone()).collect();
        shown.extend(steps);
        circles.push(Circle { entries, reasons });
    }
    circles
}

/// The two entries of one folder that are, or hold, these two files.
fn siblings(one: &str, other: &str) -> (String, String) {
    let shared = one.split('/').zip(other.split('/')).take_while(|(a, b)| a == b).count();
    let entry = |file: &str| file.split_inclusive('/').take(shared + 1).collect();
    (entry(one), entry(other))
}

/// A breadth-first search. The way includes both its ends.
fn shortest_way(arrows: &Arrows, start: &String, goal: &String) -> Option<Vec<String>> {
    let mut seen = BTreeSet::from([start]);
    let mut ways = VecDeque::from([vec![start]]);
    while let Some(way) = ways.pop_front() {
        let end = *way.last()?;
        if end == goal {
            return Some(way.into_iter().cloned().collect());
        }
        for (_, next) in arrows.keys().filter(|(from, _)| from == end) {
            if seen.insert(next) {
                ways.push_back([&way[..], &[next]].concat());
            }
        }
    }
    None
}
