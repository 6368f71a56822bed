//! From formulas with [`Form`]s to the plain tree that they stand for.
//!
//! The result keeps the places of what was written, so it is checked, warned about and lowered like
//! any other tree. What is used more than once, such as an argument, is expanded once and referred
//! to by [`Kind::Let`].

mod calls;
mod compare;
mod count;
mod lists;
mod names;
mod scope;
mod value;
mod variables;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::calls::Calls;
use self::lists::List;
pub(crate) use self::scope::{Macro, Scope};
use self::value::{Cases, Truth};
pub(crate) use self::value::{Label, Scalar, Value};
use crate::bounds::Bounded;
use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::form::{Fold, Form};
use crate::read::{MAX_EXPANSION, Vocabulary};
use crate::source::Source;
use crate::tree::{Infix, Kind, Prefix, Term, TermId};

type Expanded<T> = Result<T, Diagnostic>;

pub(crate) struct Expander<'a> {
    source: &'a Source,
    /// The formulas as they are written.
    pub written: Document<'a>,
    /// What they stand for.
    pub document: Document<'a>,
    pub scope: Scope<'a>,
    vocabulary: &'a Vocabulary,
    /// The agents, and the members of sets: the names that can be compared, or be an index.
    symbols: FxHashSet<Rc<str>>,
    calls: Calls,
    /// Of each call, the macro, which is kept so that no other gets its address, and the result.
    results: Vec<(Rc<Macro<'a>>, Value<'a>)>,
    /// The variables that formulas have used so far, by name and whether a `var` declares them.
    variables: FxHashMap<(Rc<str>, bool), Rc<Cases>>,
    steps_left: usize,
}

impl<'a> Expander<'a> {
    pub fn new(source: &'a Source, vocabulary: &'a Vocabulary) -> Self {
        Self {
            source,
            written: Document::default(),
            document: Document::default(),
            scope: Scope::default(),
            vocabulary,
            symbols: vocabulary.agents.iter().map(|name| name.as_str().into()).collect(),
            calls: Calls::default(),
            results: Vec::new(),
            variables: FxHashMap::default(),
            // What is written out in full is limited by its size alone.
            steps_left: MAX_EXPANSION + 4 * source.text().len(),
        }
    }

    /// An error that gives the values of the loops and parameters around it.
    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.source, span.range(), message).within(self.scope.values().as_deref())
    }

    pub fn charge(&mut self, steps: usize, span: Span) -> Expanded<()> {
        let Some(left) = self.steps_left.checked_sub(steps) else {
            self.document.has_forms = true;
            let message = format!("expanding this takes more than {MAX_EXPANSION} steps");
            return Err(self.error(span, message).help("make a parameter or a range smaller"));
        };
        self.steps_left = left;
        Ok(())
    }

    pub fn span(&self, term: TermId) -> Span {
        self.written.tree[term].span
    }

    fn form(&self, term: TermId) -> Option<Rc<Form<'a>>> {
        let Kind::Form(at) = self.written.tree[term].kind else { return None };
        Some(Rc::clone(&self.written.tree.forms[at as usize]))
    }

    /// The formula that a written term stands for.
    pub fn formula(&mut self, term: TermId) -> Expanded<TermId> {
        let truth = self.truth(term)?;
        Ok(self.term(truth, self.span(term)))
    }

    fn truth(&mut self, term: TermId) -> Expanded<Truth> {
        let Term { span, brackets, .. } = self.written.tree[term];
        let value = self.value(term)?;
        let truth = self.as_truth(value, span)?;
        if let Truth::Term(root) = truth {
            self.document.tree.terms[root.index()].brackets = brackets;
        }
        Ok(truth)
    }

    pub fn value(&mut self, term: TermId) -> Expanded<Value<'a>> {
        let Term { kind, span, .. } = self.written.tree[term];
        self.charge(1, span)?;
        amc_base::deep(|| match kind {
            Kind::Constant(value) => Ok(Value::Formula(self.push(Kind::Constant(value), span))),
            Kind::Var(binder) => self.word(self.written.tree.variables[binder.index()], span),
            Kind::Prefix(operator, operand) => {
                self.prefix(operator, operand, span).map(Value::Formula)
            }
            Kind::Infix(operator, left, right) => {
                self.infix(operator, left, right, span).map(Value::Formula)
            }
            Kind::Form(_) => self.form_value(term, span),
            Kind::Prop(_) | Kind::Let(_) => unreachable!("every name is read as a form"),
        })
    }

    fn form_value(&mut self, term: TermId, span: Span) -> Expanded<Value<'a>> {
        match *self.form(term).expect("it is a form") {
            Form::Name(ref name) => self.named(name, span),
            Form::Call(word, ref arguments) => self.call(word, arguments, span),
            Form::Range(..) | Form::Set(_) => {
                Ok(Value::List(self.members(term, List::Values)?.into()))
            }
            Form::Negative(operand) => self.negative(operand, span),
            Form::Arithmetic(operator, left, right) => self.arithmetic(operator, left, right, span),
            Form::Comparison(relation, left, right) => {
                self.comparison(relation, left, right, span).map(Value::Formula)
            }
            Form::Each(fold, variable, range, body) => self.each(fold, variable, range, body, span),
        }
    }

    fn prefix(&mut self, operator: Prefix, operand: TermId, span: Span) -> Expanded<Truth> {
        let bracketed = self.written.tree.bracketed.get(&span.start).cloned();
        let operators = match (operator, bracketed) {
            (Prefix::Not, _) => {
                return Ok(match self.truth(operand)? {
                    Truth::Known(value) => Truth::Known(!value),
                    Truth::Term(f) => self.push(Kind::Prefix(Prefix::Not, f), span),
                });
            }
            (Prefix::Binder(kind, written), _) => {
                let variable = self.written.tree.variables[written.index()];
                let binder = self.document.tree.bind(variable);
                self.scope.bind(variable, Value::Fixpoint(binder));
                let body = self.formula(operand)?;
                self.scope.unbind();
                return Ok(self.push(Kind::Prefix(Prefix::Binder(kind, binder), body), span));
            }
            (Prefix::Quantifier(kind, _), Some(items)) => {
                vec![Prefix::Quantifier(kind, self.coalition(&items)?)]
            }
            (Prefix::Strategic(kind, _), Some(items)) => {
                vec![Prefix::Strategic(kind, self.coalition(&items)?)]
            }
            (_, Some(bounds)) => {
                let first = self.bound(bounds[0])?;
                let last = bounds.get(1).map(|&last| self.bound(last)).transpose()?;
                self.bounded(Bounded { operator, span, first, last })?
            }
            (Prefix::EventuallyIn(steps) | Prefix::AlwaysIn(steps), None) => {
                let is_always = matches!(operator, Prefix::AlwaysIn(_));
                let operator = if is_always { Prefix::Always } else { Prefix::Eventually };
                self.bounded(Bounded {
                    operator,
                    span,
                    first: steps.first,
                    last: Some(steps.last),
                })?
            }
            _ => vec![operator],
        };
        let mut formula = self.formula(operand)?;
        for operator in operators.into_iter().rev() {
            formula = self.document.tree.push(Kind::Prefix(operator, formula), span);
        }
        Ok(Truth::Term(formula))
    }

    fn bounded(&mut self, bounded: Bounded) -> Expanded<Vec<Prefix>> {
        let operators = bounded.operators(self.source, &mut self.document.tree);
        operators.map_err(|error| error.within(self.scope.values().as_deref()))
    }

    fn bound(&mut self, term: TermId) -> Expanded<u32> {
        match self.integer(term)? {
            ..0 => Err(self.error(self.span(term), "a bound cannot be negative")),
            steps => Ok(steps.try_into().unwrap_or(u32::MAX)),
        }
    }

    /// What a guard such as `i < n ->` rules out is not expanded, so it may name `p[n + 1]`.
    fn infix(&mut self, operator: Infix, f: TermId, g: TermId, span: Span) -> Expanded<Truth> {
        let left = self.truth(f)?;
        match (operator, left) {
            (Infix::And, Truth::Known(false)) => return Ok(left),
            (Infix::Or, Truth::Known(true)) | (Infix::Implies, Truth::Known(false)) => {
                return Ok(Truth::Known(true));
            }
            (Infix::And | Infix::Or | Infix::Implies, Truth::Known(_)) => {
                let right = self.truth(g)?;
                return Ok(self.shared(right, span));
            }
            _ => {}
        }
        let right = self.truth(g)?;
        if let (Infix::Iff | Infix::Xor, Truth::Known(a), Truth::Known(b)) = (operator, left, right)
        {
            return Ok(Truth::Known((a == b) == (operator == Infix::Iff)));
        }
        let (left, right) = (self.term(left, self.span(f)), self.term(right, self.span(g)));
        Ok(self.push(Kind::Infix(operator, left, right), span))
    }

    fn each(
        &mut self,
        fold: Fold,
        variable: &'a str,
        range: TermId,
        body: TermId,
        span: Span,
    ) -> Expanded<Value<'a>> {
        let mut parts = Vec::new();
        for value in self.range(range)? {
            self.scope.bind(variable, value);
            parts.push(self.truth(body)?);
            self.scope.unbind();
        }
        Ok(match fold {
            Fold::All => Value::Formula(self.all(parts, span)),
            Fold::Any => Value::Formula(self.any(parts, span)),
            Fold::Count => Value::Count(parts.into()),
        })
    }
}

/// Terms that nobody wrote. Each refers to its operands, so that they can be used again, and so
/// that no warning takes it for the author's grouping.
impl Expander<'_> {
    fn push(&mut self, kind: Kind, span: Span) -> Truth {
        self.steps_left = self.steps_left.saturating_sub(1);
        Truth::Term(self.document.tree.push(kind, span))
    }

    fn term(&mut self, truth: Truth, span: Span) -> TermId {
        match truth {
            Truth::Known(value) => self.document.tree.push(Kind::Constant(value), span),
            Truth::Term(term) => term,
        }
    }

    fn shared(&mut self, truth: Truth, span: Span) -> Truth {
        match truth {
            Truth::Known(_) => truth,
            Truth::Term(term) => self.push(Kind::Let(term), span),
        }
    }

    fn not(&mut self, truth: Truth, span: Span) -> Truth {
        match self.shared(truth, span) {
            Truth::Known(value) => Truth::Known(!value),
            Truth::Term(term) => self.push(Kind::Prefix(Prefix::Not, term), span),
        }
    }

    fn all(&mut self, parts: impl IntoIterator<Item = Truth>, span: Span) -> Truth {
        self.junction(Infix::And, parts, span)
    }

    fn any(&mut self, parts: impl IntoIterator<Item = Truth>, span: Span) -> Truth {
        self.junction(Infix::Or, parts, span)
    }

    fn junction(
        &mut self,
        operator: Infix,
        parts: impl IntoIterator<Item = Truth>,
        span: Span,
    ) -> Truth {
        let neutral = Truth::Known(operator == Infix::And);
        let mut whole = neutral;
        for part in parts.into_iter().filter(|&part| part != neutral) {
            whole = match (whole, self.shared(part, span)) {
                (_, decisive @ Truth::Known(_)) => return decisive,
                (Truth::Known(_), first) => first,
                (Truth::Term(f), Truth::Term(g)) => self.push(Kind::Infix(operator, f, g), span),
            };
        }
        whole
    }
}
