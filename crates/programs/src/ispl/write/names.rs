//! Names that ISPL allows, as close to ours as they can be.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::ispl::tokens::is_keyword;

/// Gives different things different names.
pub(super) struct Namer {
    taken: FxHashSet<String>,
    /// By kind and name.
    given: IndexMap<(&'static str, String), String>,
}

impl Namer {
    pub fn reserving(words: &[&str]) -> Self {
        Self { taken: words.iter().map(|&word| word.to_owned()).collect(), given: IndexMap::new() }
    }

    /// Those that can keep their names are served first.
    pub fn all<'a>(
        &mut self,
        kind: &'static str,
        names: impl Iterator<Item = &'a str>,
    ) -> Vec<String> {
        let names: Vec<&str> = names.collect();
        let (plain, odd): (Vec<&str>, _) =
            names.iter().partition(|&&name| spelt(kind, name) == name);
        for name in plain.into_iter().chain(odd) {
            self.given.entry((kind, name.to_owned())).or_insert_with(|| {
                let stem = spelt(kind, name);
                let mut tries =
                    std::iter::once(stem.clone()).chain((2..).map(|n| format!("{stem}_{n}")));
                tries.find(|it| self.taken.insert(it.clone())).expect("some name is free")
            });
        }
        names.into_iter().map(|name| self.given[&(kind, name.to_owned())].clone()).collect()
    }

    /// The kind, the old and the new name of each that has changed.
    pub fn renamed(&self) -> impl Iterator<Item = (&str, &str, &str)> {
        let all = self.given.iter().map(|((kind, old), new)| (*kind, old.as_str(), new.as_str()));
        all.filter(|(_, old, new)| old != new)
    }
}

fn spelt(kind: &str, name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let stem = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    match stem.starts_with(|c: char| c.is_ascii_alphabetic()) && !is_keyword(&stem) {
        true => stem,
        false => format!("{kind}_{stem}"),
    }
}
