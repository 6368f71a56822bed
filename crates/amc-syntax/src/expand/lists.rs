//! Lists of names and integers: coalitions, groups, ranges and sets.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::value::{Label, Value};
use super::{Expanded, Expander};
use crate::cursor::Span;
use crate::form::{Arithmetic, Form};
use crate::tree::{Members, NameId, TermId};

/// What a list holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum List {
    /// Agents or propositions. A word is itself, even if a `param` or a formula has that name.
    Names,
    /// Integers too.
    Values,
}

impl<'a> Expander<'a> {
    pub(super) fn coalition(&mut self, items: &[TermId]) -> Expanded<Members> {
        let agents = self.labels(items)?;
        let agents: Vec<NameId> = agents.iter().map(|name| self.agent(name)).collect();
        Ok(self.document.tree.coalition_of(agents))
    }

    /// The names in a list of agents or propositions.
    pub fn labels(&mut self, items: &[TermId]) -> Expanded<Vec<Label>> {
        let mut labels = Vec::new();
        for &item in items {
            for member in self.members(item, List::Names)? {
                labels.push(self.label(&member, self.span(item))?);
            }
        }
        Ok(labels)
    }

    /// The name that a statement gives to something.
    pub fn new_names(&mut self, term: TermId) -> Expanded<Vec<Label>> {
        let span = self.span(term);
        let form = self.form(term);
        let Some(Form::Name(name)) = form.as_deref() else { unreachable!("it was read as a name") };
        if name.suffixes.is_empty() && !name.head.contains('.') {
            return Ok(vec![Label { text: Rc::from(&*name.head), quoted: name.quoted, span }]);
        }
        match self.filled_in(name, span)? {
            Value::List(members) => members.iter().map(|it| self.label(it, span)).collect(),
            one => Ok(vec![self.label(&one, span)?]),
        }
    }

    pub(super) fn label(&self, value: &Value, span: Span) -> Expanded<Label> {
        match value {
            Value::Name(label) => Ok(label.clone()),
            Value::Int(number) => {
                Ok(Label { text: number.to_string().into(), quoted: false, span })
            }
            other => Err(self.misplaced(other, "a name", span)),
        }
    }

    /// The values that a loop goes through.
    pub fn range(&mut self, term: TermId) -> Expanded<Vec<Value<'a>>> {
        match self.value(term)? {
            Value::List(members) => {
                self.charge(members.len(), self.span(term))?;
                Ok(members.to_vec())
            }
            Value::Name(name) if !name.is_number() => Err(self
                .unknown(&name, "a group")
                .help("write a range `1..n`, a set `{a, b}`, or a `group` from above")),
            other => {
                Err(self.misplaced(&other, "a range such as `1..n`, or a group", self.span(term)))
            }
        }
    }

    /// The integers and names that one item of a list stands for.
    pub(super) fn members(&mut self, term: TermId, list: List) -> Expanded<Vec<Value<'a>>> {
        let span = self.span(term);
        let value = match self.form(term).as_deref() {
            Some(&Form::Range(low, high)) => {
                let (low, high) = (self.integer(low)?, self.integer(high)?);
                let size = high.saturating_sub(low).saturating_add(1).max(0);
                self.charge(size.try_into().unwrap_or(usize::MAX), span)?;
                return Ok((low..=high).map(Value::Int).collect());
            }
            Some(Form::Set(items)) => {
                let mut members = Vec::new();
                for &item in items {
                    members.extend(amc_base::deep(|| self.members(item, list))?);
                }
                return self.set(members, span);
            }
            Some(Form::Name(name)) => {
                let is_local = name.word().is_some_and(|word| {
                    self.scope
                        .local(word)
                        .is_some_and(|local| !matches!(local, Value::Fixpoint(_) | Value::Macro(_)))
                });
                let defined =
                    name.word().and_then(|it| self.scope.local(it).or(self.scope.defined(it)));
                let is_call =
                    matches!(defined, Some(Value::Macro(it)) if !it.parameters.is_empty());
                match if is_call { None } else { Some(self.named(name, span)?) } {
                    Some(value) if is_local => value,
                    Some(value @ Value::List(_)) => value,
                    Some(value @ Value::Int(_)) if list == List::Values => value,
                    _ => self.filled_in(name, span)?,
                }
            }
            _ => self.value(term)?,
        };
        match value {
            Value::List(members) => self.charge(members.len(), span).map(|()| members.to_vec()),
            Value::Int(_) | Value::Name(_) => Ok(vec![value]),
            other => Err(self.misplaced(&other, "a name", span)),
        }
    }

    /// The members once each. From here on their names are known.
    pub fn set(&mut self, members: Vec<Value<'a>>, span: Span) -> Expanded<Vec<Value<'a>>> {
        let (mut seen, mut set) = (FxHashSet::default(), Vec::new());
        for member in members {
            let name = self.label(&member, span)?.text;
            self.add_symbol(&name);
            if seen.insert(name) {
                set.push(member);
            }
        }
        Ok(set)
    }

    /// `g + a` and `g - a`.
    pub(super) fn combine(
        &mut self,
        operator: Arithmetic,
        left: &[Value<'a>],
        right: TermId,
        span: Span,
    ) -> Expanded<Value<'a>> {
        let right = self.members(right, List::Values)?;
        self.charge(left.len(), span)?;
        if operator == Arithmetic::Add {
            return Ok(Value::List(self.set([left, &right].concat(), span)?.into()));
        }
        let mut removed = FxHashSet::default();
        for member in &right {
            let name = self.label(member, span)?;
            let is_member =
                || left.iter().any(|it| matches!(it, Value::Name(it) if it.text == name.text));
            if matches!(member, Value::Name(it) if !it.is_number())
                && !self.is_symbol(&name.text)
                && !is_member()
            {
                return Err(self.unknown(&name, "an agent"));
            }
            removed.insert(name.text);
        }
        let stays = |it: &&Value| self.label(it, span).is_ok_and(|it| !removed.contains(&*it.text));
        Ok(Value::List(left.iter().filter(stays).cloned().collect()))
    }
}
