//! Variables: those of `var` statements, and those of the model that is checked.

use std::rc::Rc;

use super::value::{Cases, Label, Scalar};
use super::{Expanded, Expander};
use crate::comparison::{Comparison, ModelTerm};
use crate::cursor::Span;
use crate::form::Relation;
use crate::tree::{Kind, NameId};

impl Expander<'_> {
    pub(super) fn is_variable(&self, name: &str) -> bool {
        self.scope.domain(name).is_some()
    }

    /// The proposition that a variable has a value. A model with such a variable decides it.
    pub fn value_prop(&mut self, variable: &str, value: &Scalar, span: Span) -> NameId {
        let prop = self.prop(&format!("{variable}={value}"), span);
        self.document.declared.insert(prop);
        if let (Some(term), &Scalar::Int(value)) = (self.model_variable(variable), value)
            && let Some(value) = ModelTerm::constant(value)
        {
            let (left, relation, right) = (term.steps, Relation::Equal, value.steps);
            self.document.comparisons.insert(prop, Comparison { left, relation, right });
        }
        prop
    }

    fn model_variable(&self, name: &str) -> Option<ModelTerm> {
        let found = self.vocabulary.variables.iter().find(|(known, ..)| known == name);
        found.map(|&(_, low, high)| ModelTerm::variable(name, low, high))
    }

    /// The values of a `var`, or of a variable that the model has or shows in its labels.
    pub fn domain(&mut self, name: &Label) -> Expanded<Option<Rc<[Scalar]>>> {
        if let Some(values) = self.scope.domain(&name.text) {
            return Ok(Some(Rc::clone(values)));
        }
        if let Some(ModelTerm { low, high, .. }) = self.model_variable(&name.text) {
            self.charge((high - low) as usize, name.span)?;
            return Ok(Some((low..=high).map(Scalar::Int).collect()));
        }
        let value = |label: &String| {
            let value = label.strip_prefix(&*name.text)?.strip_prefix('=')?;
            let number = value.parse::<i128>().ok().filter(|it| it.to_string() == value);
            Some(number.map_or_else(|| Scalar::Symbol(value.into()), Scalar::Int))
        };
        let values: Rc<[Scalar]> = self.vocabulary.propositions.iter().filter_map(value).collect();
        Ok(Some(values).filter(|values| !values.is_empty()))
    }

    pub(super) fn variable(&mut self, name: &Label) -> Expanded<Option<Rc<Cases>>> {
        let is_declared = self.is_variable(&name.text);
        let key = (Rc::clone(&name.text), is_declared);
        if let Some(known) = self.variables.get(&key) {
            return Ok(Some(Rc::clone(known)));
        }
        let cases = match self.model_variable(&name.text) {
            Some(term) => Cases::constant(Scalar::Model(Rc::new(term))),
            None => {
                let Some(values) = self.domain(name)? else { return Ok(None) };
                let case = |value: &Scalar| {
                    let prop = self.value_prop(&name.text, value, name.span);
                    (value.clone(), self.push(Kind::Prop(prop), name.span))
                };
                Cases { when: values.iter().map(case).collect(), is_total: is_declared }
            }
        };
        Ok(Some(Rc::clone(self.variables.entry(key).or_insert(Rc::new(cases)))))
    }
}
