//! What names mean at a place in the text. A macro sees the names before its definition, and none
//! of those around its use.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::value::{Scalar, Value};
use crate::cursor::Span;
use crate::diagnostic::clip;
use crate::tree::TermId;

/// Characters of a value that a message shows.
const SHOWN_CHARACTERS: usize = 60;

/// A `let`, with parameters or without.
pub(crate) struct Macro<'a> {
    pub parameters: Vec<&'a str>,
    pub body: TermId,
    pub view: View<'a>,
}

/// The names that can be seen from one place.
#[derive(Clone, Default)]
pub(crate) struct View<'a> {
    locals: Option<Rc<Local<'a>>>,
    /// How many definitions come before it; `None` for all so far.
    definitions: Option<usize>,
}

/// A variable of a loop or a fixpoint, a parameter, or a `let` in a loop.
struct Local<'a> {
    name: &'a str,
    value: Value<'a>,
    depth: usize,
    outer: Option<Rc<Self>>,
}

struct Definition<'a> {
    number: usize,
    span: Span,
    value: Value<'a>,
}

#[derive(Default)]
pub(crate) struct Scope<'a> {
    pub view: View<'a>,
    /// A name has two if the claim defines it again after the assumed file.
    definitions: FxHashMap<Rc<str>, Vec<Definition<'a>>>,
    count: usize,
    /// The definitions before this one are those of the assumed file.
    first_own: usize,
    /// The `let`s of the assumed file whose names the claim has another use for.
    pub hidden: Vec<String>,
}

impl<'a> Scope<'a> {
    pub fn bind(&mut self, name: &'a str, value: Value<'a>) {
        let (depth, outer) = (self.depth() + 1, self.view.locals.take());
        self.view.locals = Some(Rc::new(Local { name, value, depth, outer }));
    }

    pub fn unbind(&mut self) {
        self.view.locals = self.view.locals.take().and_then(|local| local.outer.clone());
    }

    /// How many local names there are.
    pub fn depth(&self) -> usize {
        self.view.locals.as_ref().map_or(0, |local| local.depth)
    }

    fn locals(&self) -> impl Iterator<Item = &Local<'a>> {
        std::iter::successors(self.view.locals.as_deref(), |local| local.outer.as_deref())
    }

    pub fn local(&self, name: &str) -> Option<&Value<'a>> {
        self.locals().find(|local| local.name == name).map(|local| &local.value)
    }

    /// The view from here, which later definitions do not change.
    pub fn here(&self) -> View<'a> {
        View { locals: self.view.locals.clone(), definitions: Some(self.count) }
    }

    /// Adds a definition for all that follows. Fails with the place of an earlier one.
    pub fn define(&mut self, name: Rc<str>, span: Span, value: Value<'a>) -> Result<(), Span> {
        let all = self.definitions.entry(name).or_default();
        if let Some(earlier) = all.last().filter(|it| it.number >= self.first_own) {
            return Err(earlier.span);
        }
        all.push(Definition { number: self.count, span, value });
        self.count += 1;
        Ok(())
    }

    pub fn defined(&self, name: &str) -> Option<&Value<'a>> {
        let before = self.view.definitions.unwrap_or(usize::MAX);
        let found = self.definitions.get(name)?.iter().rfind(|it| it.number < before)?;
        let is_hidden = found.number < self.first_own
            && before >= self.first_own
            && self.hidden.iter().any(|hidden| hidden == name);
        (!is_hidden).then_some(&found.value)
    }

    /// The values of a variable. Its name may be passed to a macro that is defined before it.
    pub fn domain(&self, name: &str) -> Option<&Rc<[Scalar]>> {
        self.definitions.get(name)?.iter().rev().find_map(|it| match &it.value {
            Value::Domain(values) => Some(values),
            _ => None,
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        let mut defined: Vec<&str> = self.definitions.keys().map(|name| &**name).collect();
        defined.sort_unstable();
        self.locals().map(|local| local.name).chain(defined)
    }

    /// Ends the assumed file: its names may be defined again.
    pub fn start_claim(&mut self) {
        self.first_own = self.count;
    }

    pub fn is_assumed_let(&self, name: &str) -> bool {
        let first = self.definitions.get(name).map(|all| &all[0]);
        first.is_some_and(|it| it.number < self.first_own && matches!(it.value, Value::Macro(_)))
    }

    /// The loops' variables and the parameters, as `i = 1, j = 2`, if there are any.
    pub fn values(&self) -> Option<String> {
        let shown = |local: &Local| {
            Some(format!("{} = {}", local.name, clip(&local.value.text()?, SHOWN_CHARACTERS)))
        };
        let mut values: Vec<String> = self.locals().filter_map(shown).collect();
        values.reverse();
        (!values.is_empty()).then(|| values.join(", "))
    }
}
