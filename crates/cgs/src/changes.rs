//! What a step does to the labels, in the words that every table and picture uses.

use std::fmt;

use rustc_hash::FxHashSet;

/// A difference between the labels of two states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change<'a> {
    /// `+p`.
    Gain(&'a str),
    /// `-p`.
    Loss(&'a str),
    /// `x:=v`: the label `x=v` takes the place of another value of `x`.
    Value(&'a str),
}

/// The variable of a label such as `x=3`. A comparison such as `x<=3` has none.
pub fn variable(label: &str) -> Option<&str> {
    let (name, value) = label.split_once('=')?;
    let is_comparison = name.ends_with(['<', '>', '!']) || value.starts_with('=');
    (!is_comparison && !name.is_empty()).then_some(name)
}

impl<'a> Change<'a> {
    /// The changes for some labels, each with whether it is gained or lost, in their order.
    pub fn list(labels: &[(&'a str, bool)]) -> Vec<Self> {
        let variables = |gained: bool| -> FxHashSet<&str> {
            labels.iter().filter(|it| it.1 == gained).filter_map(|it| variable(it.0)).collect()
        };
        let (set, unset) = (variables(true), variables(false));
        let change = |&(label, gained): &(&'a str, bool)| {
            let is_replaced = variable(label).is_some_and(|x| set.contains(x) && unset.contains(x));
            match (gained, is_replaced) {
                (true, true) => Some(Self::Value(label)),
                (true, false) => Some(Self::Gain(label)),
                (false, true) => None,
                (false, false) => Some(Self::Loss(label)),
            }
        };
        labels.iter().filter_map(change).collect()
    }

    /// What changes from one set of labels to another: the gains, then the losses.
    pub fn between(before: &[&'a str], after: &[&'a str]) -> Vec<Self> {
        let (old, new) = (FxHashSet::from_iter(before), FxHashSet::from_iter(after));
        let gains = after.iter().filter(|it| !old.contains(it)).map(|&label| (label, true));
        let losses = before.iter().filter(|it| !new.contains(it)).map(|&label| (label, false));
        Self::list(&gains.chain(losses).collect::<Vec<_>>())
    }
}

impl fmt::Display for Change<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gain(label) => write!(f, "+{label}"),
            Self::Loss(label) => write!(f, "-{label}"),
            Self::Value(label) => f.write_str(&label.replacen('=', ":=", 1)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_value_is_one_change_and_a_comparison_is_no_value() {
        let changes = Change::between(&["p", "x=u", "y=1", "n<=3"], &["q", "x=v", "y=1", "n<=5"]);
        let words: Vec<String> = changes.iter().map(Change::to_string).collect();
        assert_eq!(words, ["+q", "x:=v", "+n<=5", "-p", "-n<=3"]);
    }
}
