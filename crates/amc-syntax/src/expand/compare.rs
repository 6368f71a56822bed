//! Arithmetic and comparisons. A term that depends on the state is a list of [`Cases`], one for
//! each of its values, so a sum of n variables grows with its range and not with their product.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::value::{Cases, Scalar, Truth, Value};
use super::{Expanded, Expander};
use crate::comparison::{Comparison, ModelTerm};
use crate::cursor::Span;
use crate::diagnostic::{Diagnostic, clip};
use crate::form::{Arithmetic, Form, Relation};
use crate::spelling::nearest;
use crate::tree::{Kind, TermId};

impl<'a> Expander<'a> {
    fn cases(&mut self, value: Value, span: Span) -> Expanded<Rc<Cases>> {
        self.document.has_forms |= !self.vocabulary.variables.is_empty();
        let cases = match value {
            Value::Cases(cases) => cases,
            Value::Count(parts) => Rc::new(self.count_cases(&parts, span)?),
            Value::Name(name) if !name.is_number() => match self.variable(&name)? {
                Some(cases) => cases,
                None if self.is_symbol(&name.text) => {
                    Rc::new(Cases::constant(Scalar::Symbol(name.text)))
                }
                None => return Err(self.unknown(&name, "a variable, an integer or a value")),
            },
            Value::Formula(_) | Value::Fixpoint(_) => {
                return Err(self
                    .misplaced(&value, "a term", span)
                    .help("formulas are compared with `<->`"));
            }
            _ => Rc::new(Cases::constant(Scalar::Int(self.as_integer(&value, span)?))),
        };
        self.document.has_forms |=
            cases.as_constant().is_none_or(|it| !matches!(it, Scalar::Symbol(_)));
        Ok(cases)
    }

    fn numeric(&self, cases: &Cases, span: Span) -> Expanded<()> {
        match cases.when.keys().find(|value| !matches!(value, Scalar::Symbol(_))) {
            None if !cases.when.is_empty() => Err(self
                .error(span, "expected an integer, but this has names for values")
                .help("names are compared with `=` and `!=` only")),
            _ => Ok(()),
        }
    }

    pub(super) fn negative(&mut self, operand: TermId, span: Span) -> Expanded<Value<'a>> {
        let value = self.value(operand)?;
        let right = self.cases(value, self.span(operand))?;
        self.numeric(&right, self.span(operand))?;
        self.calculate(Arithmetic::Subtract, &Cases::constant(Scalar::Int(0)), &right, span)
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: TermId,
        right: TermId,
        span: Span,
    ) -> Expanded<Value<'a>> {
        let first = self.value(left)?;
        if let (Value::List(members), Arithmetic::Add | Arithmetic::Subtract) = (&first, operator) {
            return self.combine(operator, members, right, span);
        }
        let first = self.cases(first, self.span(left))?;
        let second = self.value(right)?;
        let second = self.cases(second, self.span(right))?;
        self.numeric(&first, self.span(left))?;
        self.numeric(&second, self.span(right))?;
        if operator.divides() && second.as_constant() == Some(&Scalar::Int(0)) {
            return Err(self.error(span, "this divides by 0"));
        }
        self.calculate(operator, &first, &second, span)
    }

    fn calculate(
        &mut self,
        operator: Arithmetic,
        left: &Cases,
        right: &Cases,
        span: Span,
    ) -> Expanded<Value<'a>> {
        self.charge(left.when.len().saturating_mul(right.when.len()), span)?;
        let mut ways = IndexMap::<Scalar, Vec<Truth>, FxBuildHasher>::default();
        let mut is_total = left.is_total && right.is_total;
        for (a, &when_a) in &left.when {
            self.charge(0, span)?;
            for (b, &when_b) in &right.when {
                match self.result(operator, a, b, span)? {
                    Some(result) => {
                        ways.entry(result).or_default().push(self.all([when_a, when_b], span))
                    }
                    None => is_total = false,
                }
            }
        }
        let when = ways.into_iter().map(|(value, ways)| (value, self.any(ways, span))).collect();
        let cases = Cases { when, is_total };
        Ok(match cases.as_constant() {
            Some(&Scalar::Int(number)) => Value::Int(number),
            _ => Value::Cases(Rc::new(cases)),
        })
    }

    /// `None` where the operation has no value.
    fn result(
        &mut self,
        operator: Arithmetic,
        a: &Scalar,
        b: &Scalar,
        span: Span,
    ) -> Expanded<Option<Scalar>> {
        Ok(Some(match (a, b) {
            (Scalar::Symbol(_), _) | (_, Scalar::Symbol(_)) => return Ok(None),
            (_, Scalar::Int(0)) if operator.divides() => return Ok(None),
            (&Scalar::Int(a), &Scalar::Int(b)) => {
                Scalar::Int(operator.apply(a, b).ok_or_else(|| self.too_large(span))?)
            }
            _ => {
                let term = self.model_term(a, span)?.apply(operator, &self.model_term(b, span)?);
                let term = term.ok_or_else(|| self.beyond_model(span))?;
                self.check_length(term.text.len(), span)?;
                self.charge(term.steps.len(), span)?;
                Scalar::Model(Rc::new(term))
            }
        }))
    }

    fn model_term(&self, scalar: &Scalar, span: Span) -> Expanded<ModelTerm> {
        match scalar {
            Scalar::Model(term) => Ok(ModelTerm::clone(term)),
            Scalar::Int(number) => {
                ModelTerm::constant(*number).ok_or_else(|| self.beyond_model(span))
            }
            Scalar::Symbol(_) => unreachable!("names are not calculated with"),
        }
    }

    fn beyond_model(&self, span: Span) -> Diagnostic {
        self.error(span, "over the ranges of the model's variables, this may not fit in 32 bits")
            .help("narrow a range, or use smaller constants")
    }

    pub(super) fn comparison(
        &mut self,
        relation: Relation,
        left: TermId,
        right: TermId,
        span: Span,
    ) -> Expanded<Truth> {
        let first = self.value(left)?;
        let first = match first {
            Value::Count(_) => first,
            _ => Value::Cases(self.cases(first, self.span(left))?),
        };
        let own_value = match &first {
            Value::Cases(cases) => self.value_of(cases, right)?,
            _ => None,
        };
        let second = own_value.map_or_else(|| self.value(right), Ok)?;
        // A count against a constant needs only a band of the counter.
        for (count, other, relation) in
            [(&first, &second, relation), (&second, &first, relation.mirrored())]
        {
            if let Value::Count(parts) = count
                && !matches!(other, Value::Count(_))
                && let Some(&Scalar::Int(bound)) = self.cases(other.clone(), span)?.as_constant()
            {
                return self.compare_count(parts, relation, bound, span);
            }
        }
        let (first, second) =
            (self.cases(first, self.span(left))?, self.cases(second, self.span(right))?);
        let has_names = |cases: &Cases| cases.when.keys().all(|it| matches!(it, Scalar::Symbol(_)));
        let has_integers =
            |cases: &Cases| cases.when.keys().all(|it| !matches!(it, Scalar::Symbol(_)));
        for (one, other, term) in [(&first, &second, left), (&second, &first, right)] {
            if has_names(one) && (relation.orders() || has_integers(other)) {
                self.numeric(one, self.span(term))?;
            }
        }
        match first.when.len() < second.when.len() {
            true => self.compare(&second, relation.mirrored(), &first, span),
            false => self.compare(&first, relation, &second, span),
        }
    }

    /// In `x = u`, the word `u` is a value of `x` before it is anything else but a local name.
    fn value_of(&self, cases: &Cases, term: TermId) -> Expanded<Option<Value<'a>>> {
        let form = self.form(term);
        let Some(Form::Name(name)) = form.as_deref() else { return Ok(None) };
        let word = &*name.head;
        if !name.suffixes.is_empty() || self.scope.local(word).is_some() {
            return Ok(None);
        }
        let symbol = Scalar::Symbol(word.into());
        if cases.when.contains_key(&symbol) {
            return Ok(Some(Value::Cases(Rc::new(Cases::constant(symbol)))));
        }
        let is_known = self.is_symbol(word)
            || self.scope.defined(word).is_some()
            || word.starts_with(|c: char| c.is_ascii_digit())
            || self
                .vocabulary
                .propositions
                .iter()
                .any(|it| it.split_once('=').is_some_and(|it| it.0 == word));
        if is_known || !matches!(cases.when.first(), Some((Scalar::Symbol(_), Truth::Term(_)))) {
            return Ok(None);
        }
        let values: Vec<String> = cases.when.keys().map(Scalar::to_string).collect();
        let cure = match nearest(word, values.iter().map(String::as_str)) {
            Some(meant) if word.len() > 1 => format!("did you mean `{meant}`?"),
            _ => format!("its values are {}", clip(&values.join(", "), 100)),
        };
        Err(self
            .error(self.span(term), format!("`{word}` is not a value of the variable"))
            .help(cure))
    }

    /// `right` has no more cases than `left`.
    fn compare(
        &mut self,
        left: &Cases,
        relation: Relation,
        right: &Cases,
        span: Span,
    ) -> Expanded<Truth> {
        let is_model = |cases: &Cases| matches!(cases.when.first(), Some((Scalar::Model(_), _)));
        let is_listed = !is_model(left) && !is_model(right);
        let mut ways = Vec::new();
        for (b, &when_b) in &right.when {
            let same = left.when.get(b).copied().unwrap_or(Truth::Known(false));
            let holds = match relation {
                Relation::Equal if is_listed => same,
                Relation::Unequal if is_listed && left.is_total => self.not(same, span),
                _ => {
                    self.charge(left.when.len(), span)?;
                    let mut cases = Vec::new();
                    for (a, &when_a) in &left.when {
                        let related = self.related(a, relation, b, span)?;
                        if related != Truth::Known(false) {
                            cases.push(self.all([when_a, related], span));
                        }
                    }
                    self.any(cases, span)
                }
            };
            ways.push(self.all([holds, when_b], span));
        }
        Ok(self.any(ways, span))
    }

    fn related(
        &mut self,
        a: &Scalar,
        relation: Relation,
        b: &Scalar,
        span: Span,
    ) -> Expanded<Truth> {
        let (left, right) = match (a, b) {
            (Scalar::Int(a), Scalar::Int(b)) => return Ok(Truth::Known(relation.admits(a.cmp(b)))),
            (Scalar::Symbol(_), _) | (_, Scalar::Symbol(_)) => {
                return Ok(Truth::Known(
                    !relation.orders() && (a == b) == (relation == Relation::Equal),
                ));
            }
            (Scalar::Int(_), _) => return self.related(b, relation.mirrored(), a, span),
            (Scalar::Model(term), Scalar::Int(number))
                if !term.is_partial && !(term.low..=term.high).contains(number) =>
            {
                return Ok(Truth::Known(relation.admits(term.low.cmp(number))));
            }
            _ => (self.model_term(a, span)?, self.model_term(b, span)?),
        };
        let name = format!("{} {} {}", left.text, relation.symbol(), right.text);
        let prop = self.prop(&name, span);
        self.document.declared.insert(prop);
        self.document
            .comparisons
            .insert(prop, Comparison { left: left.steps, relation, right: right.steps });
        Ok(self.push(Kind::Prop(prop), span))
    }
}
