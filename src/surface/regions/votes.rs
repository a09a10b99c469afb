//! Decides by area: each face votes for a choice, and the choice with the most area wins.

use std::collections::BTreeMap;

/// Many elections at once, one for each subject.
pub(super) struct Votes<Subject, Choice>(BTreeMap<(Subject, Choice), f64>);

impl<Subject: Ord + Copy, Choice: Ord + Copy> Votes<Subject, Choice> {
    pub fn new() -> Self {
        Self(BTreeMap::new())
    }

    pub fn add(&mut self, subject: Subject, choice: Choice, amount: f64) {
        *self.0.entry((subject, choice)).or_default() += amount;
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// For each subject, the choice with the most votes. Of several, the least wins.
    pub fn winners(self) -> impl Iterator<Item = (Subject, Choice)> {
        let mut leaders = BTreeMap::new();
        for ((subject, choice), amount) in self.0 {
            let (leader, most) = leaders.entry(subject).or_insert((choice, amount));
            if amount > *most {
                (*leader, *most) = (choice, amount);
            }
        }
        leaders.into_iter().map(|(subject, (choice, _))| (subject, choice))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn votes_add_up_and_a_tie_goes_to_the_least_choice() {
        let mut votes = Votes::new();
        for (subject, choice, amount) in [(1, 'b', 2.0), (1, 'a', 3.0), (1, 'b', 2.0), (2, 'd', 1.0), (2, 'c', 1.0)] {
            votes.add(subject, choice, amount);
        }
        assert_eq!(votes.winners().collect::<Vec<_>>(), [(1, 'b'), (2, 'c')]);
    }
}
