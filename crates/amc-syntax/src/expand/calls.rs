//! Calls of macros. Each is expanded once for the same arguments, however they are written.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::value::{Truth, Value};
use super::{Expanded, Expander, Macro};
use crate::cursor::Span;
use crate::spelling::nearest;
use crate::tree::{BinderId, Infix, Kind, NameId, Prefix, TermId};

#[derive(Default)]
pub(super) struct Calls {
    /// By the macro's address and the arguments, the place of the result.
    known: FxHashMap<(usize, Vec<Argument>), usize>,
    /// For each expanded term so far, the first one that is built in the same way.
    representatives: Vec<TermId>,
    first_of_shape: FxHashMap<Shape, TermId>,
}

#[derive(PartialEq, Eq, Hash)]
enum Argument {
    Constant(String, bool),
    Known(bool),
    Formula(TermId),
    Fixpoint(BinderId),
    Cases(Vec<(super::Scalar, Self)>, bool),
    Count(Vec<Self>),
}

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Constant(bool),
    Prop(NameId),
    Var(BinderId),
    Prefix(Prefix, TermId),
    Quantified(crate::Quantifier, Vec<NameId>, TermId),
    Infix(Infix, TermId, TermId),
}

impl<'a> Expander<'a> {
    pub(super) fn call(
        &mut self,
        word: &str,
        arguments: &[TermId],
        span: Span,
    ) -> Expanded<Value<'a>> {
        let Some(Value::Macro(callee)) =
            self.scope.local(word).or_else(|| self.scope.defined(word)).cloned()
        else {
            let cure = match nearest(word, self.scope.names()) {
                Some(meant) if meant != word => format!("did you mean `{meant}`?"),
                _ if word == "count" => "write `count(i in 1..n: f)`".to_owned(),
                _ => format!("put `let {word}(x) = …;` before this; a macro cannot call itself"),
            };
            return Err(self.error(span, format!("`{word}` is not a macro")).help(cure));
        };
        let values = arguments.iter().map(|&argument| self.value(argument));
        let values = values.collect::<Expanded<Vec<_>>>()?;
        self.apply(word, &callee, values, span)
    }

    /// Expands a `let` without parameters, and gives its formula if it is one.
    pub fn abbreviation(
        &mut self,
        name: &str,
        defined: &Rc<Macro<'a>>,
        span: Span,
    ) -> Expanded<Option<TermId>> {
        Ok(match self.apply(name, defined, Vec::new(), span)? {
            Value::Formula(Truth::Term(used)) => match self.document.tree[used].kind {
                Kind::Let(body) => Some(body),
                _ => None,
            },
            _ => None,
        })
    }

    /// The value of a macro for these arguments.
    pub(super) fn apply(
        &mut self,
        name: &str,
        callee: &Rc<Macro<'a>>,
        values: Vec<Value<'a>>,
        span: Span,
    ) -> Expanded<Value<'a>> {
        let wanted = callee.parameters.len();
        if values.len() != wanted {
            let noun = if wanted == 1 { "argument" } else { "arguments" };
            let message = format!("`{name}` takes {wanted} {noun}, not {}", values.len());
            let cure = format!("it is defined as `{name}({})`", callee.parameters.join(", "));
            return Err(self.error(span, message).help(cure));
        }
        let arguments = values.iter().map(|value| self.argument(value, span));
        let key = (Rc::as_ptr(callee).addr(), arguments.collect::<Expanded<Vec<_>>>()?);
        if let Some(&at) = self.calls.known.get(&key) {
            return Ok(self.reused(self.results[at].1.clone(), span));
        }

        let shown: Option<Vec<String>> = values.iter().map(Value::text).collect();
        let caller = std::mem::replace(&mut self.scope.view, callee.view.clone());
        let is_global = self.scope.depth() == 0;
        for (parameter, value) in callee.parameters.iter().zip(values) {
            self.scope.bind(parameter, value);
        }
        let result = self.value(callee.body);
        self.scope.view = caller;
        let result = result.map_err(|error| match wanted {
            0 => error,
            _ => {
                let values = self.scope.values().map(|it| format!(", where {it}"));
                let place = self.source.place(span.range().start);
                error.note(format!("`{name}` is called at {place}{}", values.unwrap_or_default()))
            }
        })?;

        if let (Some(shown), Value::Formula(Truth::Term(root))) = (shown, &result)
            && wanted > 0
            && is_global
        {
            self.document.calls.push((format!("{name}({})", shown.join(", ")), *root));
        }
        self.calls.known.insert(key, self.results.len());
        self.results.push((Rc::clone(callee), result.clone()));
        Ok(self.reused(result, span))
    }

    /// A value for one more place that uses it.
    pub(super) fn reused(&mut self, value: Value<'a>, span: Span) -> Value<'a> {
        match value {
            Value::Formula(truth) => Value::Formula(self.shared(truth, span)),
            other => other,
        }
    }

    fn argument(&mut self, value: &Value, span: Span) -> Expanded<Argument> {
        let (argument, size) = match value {
            Value::Formula(truth) => (self.formula_argument(*truth), 0),
            Value::Fixpoint(binder) => (Argument::Fixpoint(*binder), 0),
            Value::Cases(cases) => {
                let when = cases.when.iter().map(|(v, &f)| (v.clone(), self.formula_argument(f)));
                (Argument::Cases(when.collect(), cases.is_total), cases.when.len())
            }
            Value::Count(parts) => (
                Argument::Count(parts.iter().map(|&f| self.formula_argument(f)).collect()),
                parts.len(),
            ),
            _ => {
                let text = value.text().expect("macros and domains are not passed");
                let size = text.len() / 4;
                (Argument::Constant(text, matches!(value, Value::Name(name) if name.quoted)), size)
            }
        };
        self.charge(size, span).map(|()| argument)
    }

    fn formula_argument(&mut self, truth: Truth) -> Argument {
        let term = match truth {
            Truth::Known(value) => return Argument::Known(value),
            Truth::Term(term) => term,
        };
        let (tree, Calls { representatives, first_of_shape, .. }) =
            (&self.document.tree, &mut self.calls);
        for at in representatives.len()..=term.index() {
            let of = |operand: TermId| representatives[operand.index()];
            let shape = match tree.terms[at].kind {
                Kind::Let(body) => {
                    representatives.push(of(body));
                    continue;
                }
                Kind::Constant(value) => Shape::Constant(value),
                Kind::Prop(p) => Shape::Prop(p),
                Kind::Var(binder) => Shape::Var(binder),
                Kind::Prefix(Prefix::Quantifier(kind, who), f) if who.is_written => {
                    Shape::Quantified(kind, tree.members(who).to_vec(), of(f))
                }
                Kind::Prefix(operator, f) => Shape::Prefix(operator, of(f)),
                Kind::Infix(operator, f, g) => Shape::Infix(operator, of(f), of(g)),
                Kind::Form(_) => unreachable!("it is expanded"),
            };
            representatives.push(*first_of_shape.entry(shape).or_insert(TermId(at as u32)));
        }
        Argument::Formula(representatives[term.index()])
    }
}
