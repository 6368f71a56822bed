//! JSON values that know their place in the source, so that every complaint can point at one.
//!
//! A value is a slice of the text, which `serde_json` splits one level at a time. That gives places
//! for free, never recurses, and skips free keys without building anything for them.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use crate::{Diagnostic, Source, nearest};
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::names::Names;

#[derive(Clone, Copy)]
pub struct Value<'a> {
    source: &'a Source,
    text: &'a str,
}

/// An object with a fixed set of keys.
pub struct Record<'a, const N: usize> {
    whole: Value<'a>,
    keys: [&'static str; N],
    values: [Option<Value<'a>>; N],
}

impl<'a> Value<'a> {
    pub fn parse(source: &'a Source) -> Result<Self, Diagnostic> {
        match serde_json::from_str::<&RawValue>(source.text()) {
            Ok(raw) => Ok(Self { source, text: raw.get() }),
            Err(error) => Err(syntax_error(source, &error)),
        }
    }

    pub fn span(self) -> Range<usize> {
        let start = self.text.as_ptr().addr() - self.source.text().as_ptr().addr();
        start..start + self.text.len()
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.source, self.span(), message)
    }

    pub fn warning(self, message: impl Into<String>) -> Diagnostic {
        self.error(message).into_warning()
    }

    pub fn is_list(self) -> bool {
        self.text.starts_with('[')
    }

    /// Whether an object may have a free key. It is quicker than looking at each.
    pub fn may_have_free_key(self) -> bool {
        self.text.contains("\"x-") || self.text.contains("\"$")
    }

    pub fn number(self) -> Option<f64> {
        self.text.parse().ok()
    }

    pub fn truth(self) -> Result<bool, Diagnostic> {
        self.text.parse().map_err(|_| self.mismatch("a truth value", "write `true` or `false`"))
    }

    pub fn string(self) -> Result<Cow<'a, str>, Diagnostic> {
        match self.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(plain) if !plain.contains('\\') => Ok(plain.into()),
            Some(_) => serde_json::from_str::<String>(self.text).map(Cow::from).map_err(|_| {
                self.error("this escape is half of a character").help("write the character itself")
            }),
            None => Err(self.mismatch("a name", "write it in double quotes")),
        }
    }

    pub fn list(self) -> Result<Vec<Self>, Diagnostic> {
        let items: Vec<&RawValue> = serde_json::from_str(self.text)
            .map_err(|_| self.mismatch("a list", "write it as `[...]`, even if it has one item"))?;
        Ok(items.into_iter().map(|item| self.part(item)).collect())
    }

    /// The items, if it is a list of one string or more.
    pub fn strings(self) -> Option<Vec<String>> {
        serde_json::from_str::<Vec<String>>(self.text).ok().filter(|items| !items.is_empty())
    }

    /// A list of different names.
    pub fn names(self, kind: &str) -> Result<Names<'a>, Diagnostic> {
        let mut names = Names::default();
        self.list()?.into_iter().try_for_each(|item| item.define(&mut names, kind))?;
        Ok(names)
    }

    /// Adds this name, which must be new.
    pub fn define(self, names: &mut Names<'a>, kind: &str) -> Result<(), Diagnostic> {
        let (at, new) = names.insert(self.string()?);
        if new { Ok(()) } else { Err(self.defined_twice(kind, names.name(at))) }
    }

    pub fn defined_twice(self, kind: &str, name: &str) -> Diagnostic {
        let error = self.error(format!("the {kind} `{name}` is defined twice"));
        error.help("remove or rename one of them")
    }

    /// The number of this name. `home` is where it could be added.
    pub fn among(self, names: &Names, kind: &str, home: &str) -> Result<u32, Diagnostic> {
        let name = self.string()?;
        names.find(&name).ok_or_else(|| {
            let cure = match nearest(&name, names.iter()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("add it to {home}"),
            };
            self.error(format!("unknown {kind} `{name}`")).help(cure)
        })
    }

    /// One of a few words, by its place among them.
    pub fn word(self, words: &[&str]) -> Result<usize, Diagnostic> {
        let word = self.string().ok();
        words.iter().position(|&other| Some(other) == word.as_deref()).ok_or_else(|| {
            self.error("this value is not allowed here")
                .help(format!("write \"{}\"", words.join("\" or \"")))
        })
    }

    /// An object whose keys are among `names`, each at most once, with the keys as numbers.
    pub fn map(
        self,
        names: &Names,
        kind: &str,
        home: &str,
    ) -> Result<Vec<(u32, Self)>, Diagnostic> {
        let mut entries = Vec::new();
        for (key, value) in self.entries()? {
            match key.among(names, kind, home) {
                Ok(number) => entries.push((number, key, value)),
                Err(_) if is_free(&key.string()?) && !is_slip(&key.string()?, value, names) => {}
                Err(error) => return Err(error),
            }
        }
        entries.sort_by_key(|&(number, ..)| number);
        match entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(pair[1].1.repeated()),
            None => Ok(entries.into_iter().map(|(number, _, value)| (number, value)).collect()),
        }
    }

    /// An object that has no other keys than these and free ones.
    pub fn record<const N: usize>(
        self,
        keys: [&'static str; N],
    ) -> Result<Record<'a, N>, Diagnostic> {
        let mut values = [None; N];
        for (key, value) in self.entries()? {
            let name = key.string()?;
            match keys.iter().position(|&known| known == name) {
                Some(at) if values[at].replace(value).is_some() => return Err(key.repeated()),
                Some(_) => {}
                None if is_free(&name) => {}
                None => {
                    let cure = match nearest(&name, keys) {
                        Some(near) => format!("did you mean `{near}`?"),
                        None => format!(
                            "the keys here are `{}`; start one of your own with `x-`",
                            keys.join("`, `")
                        ),
                    };
                    return Err(key.error(format!("unknown key `{name}`")).help(cure));
                }
            }
        }
        Ok(Record { whole: self, keys, values })
    }

    pub fn entries(self) -> Result<Vec<(Self, Self)>, Diagnostic> {
        let entries = serde_json::Deserializer::from_str(self.text)
            .deserialize_map(Entries)
            .map_err(|_| self.mismatch("an object", "write it as `{\"key\": value, ...}`"))?;
        Ok(entries.into_iter().map(|(key, value)| (self.part(key), self.part(value))).collect())
    }

    fn part(self, raw: &'a RawValue) -> Self {
        Self { text: raw.get(), ..self }
    }

    fn repeated(self) -> Diagnostic {
        self.error(format!("the key {} is given twice", self.text)).help("keep one of them")
    }

    fn mismatch(self, expected: &str, cure: &str) -> Diagnostic {
        let found = match self.text.bytes().next() {
            Some(b'{') => "an object",
            Some(b'[') => "a list",
            Some(b'"') => "a string",
            Some(b't' | b'f') => "a truth value",
            Some(b'n') => "`null`",
            _ => "a number",
        };
        self.error(format!("expected {expected}, found {found}")).help(cure)
    }
}

impl<'a, const N: usize> Record<'a, N> {
    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        self.keys.iter().position(|&known| known == key).and_then(|at| self.values[at])
    }

    pub fn need(&self, key: &str) -> Result<Value<'a>, Diagnostic> {
        let missing = || self.whole.error(format!("the key `{key}` is missing"));
        self.get(key).ok_or_else(|| missing().help(format!("add `\"{key}\": ...` to this object")))
    }
}

fn is_free(key: &str) -> bool {
    key.starts_with("x-") || key.starts_with('$')
}

/// Whether an entry with a free key is one of `names` misspelt: the key is near to a name, and has a
/// list of moves as each of them does. A name with just `x-` before it was put aside on purpose.
fn is_slip(key: &str, value: Value, names: &Names) -> bool {
    let bare = key.strip_prefix("x-").or(key.strip_prefix('$'));
    let is_near =
        || nearest(key, names.iter()).is_some_and(|near| is_free(near) || Some(near) != bare);
    value.strings().is_some() && is_near()
}

fn syntax_error(source: &Source, error: &serde_json::Error) -> Diagnostic {
    let text = source.text();
    let line: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = text.floor_char_boundary(line + error.column().saturating_sub(1));
    let full = error.to_string();
    let what = full.rsplit_once(" at line ").map_or(&*full, |(what, _)| what);
    let (before, after) = text.split_at(at);
    let cure = match after.chars().next() {
        _ if error.is_eof() => "the file ends too early: close every `\"`, `[` and `{`",
        _ if before.trim().is_empty() && crate::is_automaton(source) => {
            "an automaton is a JSON object that starts with `{\"format\": \"amc-acg\"`"
        }
        _ if before.trim().is_empty() => {
            "a model is a JSON object that starts with `{\"format\": \"amc-cgs\"`"
        }
        Some(']' | '}') if before.trim_end().ends_with(',') => "remove the comma before it",
        Some('/' | '#') => "JSON has no comments: use a key that starts with `x-`",
        _ => "separate items with commas, and write names and keys in plain double quotes",
    };
    Diagnostic::error(
        source,
        at..text.ceil_char_boundary(at + 1),
        format!("this is not JSON: {what}"),
    )
    .help(cure)
}

/// Collects an object's entries in order, repeated keys included.
struct Entries;

impl<'a> Visitor<'a> for Entries {
    type Value = Vec<(&'a RawValue, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
