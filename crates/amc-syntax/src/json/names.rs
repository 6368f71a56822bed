//! The names of one kind in a model, and the different spellings of each.
//!
//! The text of every input is normalised as it is decoded, but what a JSON escape stands for is
//! known only later. It is normalised here in the same way, so that `"e\u0301"` is `é`.

use std::borrow::Cow;

use crate::Source;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A string of the file as a formula would have it. One that is borrowed had no escape.
pub fn normalised(name: Cow<'_, str>) -> Cow<'_, str> {
    let is_plain = |name: &str| name.bytes().all(|byte| (b' '..=b'~').contains(&byte));
    if matches!(name, Cow::Borrowed(_)) || is_plain(&name) {
        return name;
    }
    // As on a line that has other words, where a zero-width space separates nothing.
    const BEFORE: &str = ". .";
    Source::new("", format!("{BEFORE}{name}")).text()[BEFORE.len()..].to_owned().into()
}

/// Names as they were defined, numbered in order.
#[derive(Clone, Default)]
pub struct Names<'a> {
    defined: IndexSet<Cow<'a, str>, FxBuildHasher>,
    /// The normal spelling of those that were defined in another.
    respelt: FxHashMap<String, u32>,
}

impl<'a> Names<'a> {
    /// The number of a name, and whether it is new in exactly this spelling.
    pub fn insert(&mut self, name: Cow<'a, str>) -> (u32, bool) {
        let normal = normalised(name.clone());
        if normal != name {
            self.respelt.entry(normal.into_owned()).or_insert(self.defined.len() as u32);
        }
        let (at, is_new) = self.defined.insert_full(name);
        (at as u32, is_new)
    }

    /// The number of the name with this spelling, or else with the same normal one.
    pub fn find(&self, name: &str) -> Option<u32> {
        let exactly = |name: &str| self.defined.get_index_of(name).map(|at| at as u32);
        exactly(name).or_else(|| {
            let normal = normalised(name.to_owned().into());
            exactly(&normal).or_else(|| self.respelt.get(&*normal).copied())
        })
    }

    pub fn name(&self, number: u32) -> &str {
        &self.defined[number as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.defined.iter().map(|name| &**name)
    }

    pub fn len(&self) -> usize {
        self.defined.len()
    }

    pub fn is_empty(&self) -> bool {
        self.defined.is_empty()
    }

    pub fn to_vec(&self) -> Vec<String> {
        self.iter().map(String::from).collect()
    }
}

/// From names that are no longer known to be free of escapes.
impl<'a> FromIterator<&'a str> for Names<'_> {
    fn from_iter<I: IntoIterator<Item = &'a str>>(all: I) -> Self {
        let mut names = Self::default();
        for name in all {
            if !names.defined.contains(name) {
                names.insert(name.to_owned().into());
            }
        }
        names
    }
}
