//! Rewriting that lowers the nesting of temporal operators, and moves what no finite prefix
//! matters to outwards. Each rule is stated for `U` and `F`; its dual comes from negation.

use amc_syntax::{FormulaId, Formulas, Node};
use rustc_hash::FxHashMap;

use crate::shape::{Shape, Shapes};

pub(crate) struct Rewriter<'a> {
    pub formulas: &'a mut Formulas,
    shapes: Shapes,
    normal: FxHashMap<FormulaId, FormulaId>,
    recurring: FxHashMap<FormulaId, FormulaId>,
    pub gathered: FxHashMap<FormulaId, FormulaId>,
}

impl<'a> Rewriter<'a> {
    pub fn new(formulas: &'a mut Formulas) -> Self {
        let [normal, recurring, gathered] = Default::default();
        Self { formulas, shapes: Shapes::default(), normal, recurring, gathered }
    }

    pub fn shape(&mut self, f: FormulaId) -> Shape {
        self.shapes.of(self.formulas, f)
    }

    /// The operands of a conjunction of path formulas. State formulas stay whole.
    pub fn factors(&self, f: FormulaId) -> Vec<FormulaId> {
        factors(self.formulas, f)
    }

    /// The operands of a disjunction of path formulas. State formulas stay whole.
    pub fn terms(&self, f: FormulaId) -> Vec<FormulaId> {
        self.factors(!f).into_iter().map(|g| !g).collect()
    }

    /// `g`, if `f` is `F g`.
    pub fn under_eventually(&self, f: FormulaId) -> Option<FormulaId> {
        match self.formulas[f] {
            Node::Until(FormulaId::TRUE, g) => Some(g),
            _ => None,
        }
    }

    /// `g`, if `f` is `G g`.
    pub fn under_always(&self, f: FormulaId) -> Option<FormulaId> {
        self.under_eventually(!f).map(|g| !g)
    }

    /// The top operator of a path formula, over other operands.
    pub fn with_operands(&mut self, f: FormulaId, parts: Vec<FormulaId>) -> FormulaId {
        match self.formulas[f] {
            Node::And(_) => self.formulas.and(parts),
            Node::Or(_) => self.formulas.or(parts),
            Node::Next(_) => self.formulas.next(parts[0]),
            Node::Until(..) => self.formulas.until(parts[0], parts[1]),
            _ => self.formulas.release(parts[0], parts[1]),
        }
    }

    pub fn normalise(&mut self, f: FormulaId) -> FormulaId {
        if self.formulas.is_state(f) {
            return f;
        }
        if let Some(&done) = self.normal.get(&f) {
            return done;
        }
        let done = amc_base::deep(|| match self.formulas[f] {
            Node::And(_) => {
                let parts: Vec<_> =
                    self.factors(f).into_iter().map(|g| self.normalise(g)).collect();
                self.formulas.and(parts)
            }
            Node::Next(g) => {
                let g = self.normalise(g);
                self.next(g)
            }
            Node::Until(left, right) => {
                let (left, right) = (self.normalise(left), self.normalise(right));
                self.until(left, right)
            }
            _ => !self.normalise(!f),
        });
        self.normal.extend([(f, done), (!f, !done)]);
        done
    }

    pub fn next(&mut self, f: FormulaId) -> FormulaId {
        if self.shape(f).is_limit() { f } else { self.formulas.next(f) }
    }

    pub fn until(&mut self, left: FormulaId, right: FormulaId) -> FormulaId {
        if left == FormulaId::TRUE || left == !right {
            return self.eventually(right);
        }
        let repeats = matches!(self.formulas[right], Node::Until(again, _) if again == left);
        if repeats || self.shape(right).eventual { right } else { self.formulas.until(left, right) }
    }

    pub fn always(&mut self, f: FormulaId) -> FormulaId {
        !self.eventually(!f)
    }

    pub fn eventually(&mut self, f: FormulaId) -> FormulaId {
        if self.shape(f).eventual {
            return f;
        }
        amc_base::deep(|| match self.formulas[f] {
            _ if self.formulas.is_state(f) => self.formulas.eventually(f),
            Node::Until(_, g) => self.eventually(g),
            Node::Release(FormulaId::FALSE, g) => !self.recurs(!g),
            Node::And(_) => {
                let (mut limits, rest) = self.partition(self.factors(f), Shape::is_limit);
                if limits.is_empty() {
                    return self.formulas.eventually(f);
                }
                let rest = self.formulas.and(rest);
                limits.push(self.eventually(rest));
                self.formulas.and(limits)
            }
            Node::Or(_) => {
                let (mut eventual, rest) = self.partition(self.terms(f), |shape| shape.eventual);
                let goals: Vec<_> = rest.into_iter().map(|g| self.goal_of(g)).collect();
                let rest = self.formulas.or(goals);
                eventual.push(if rest == f || eventual.is_empty() {
                    self.formulas.eventually(rest)
                } else {
                    self.eventually(rest)
                });
                self.formulas.or(eventual)
            }
            _ => self.formulas.eventually(f),
        })
    }

    /// What a chain of `U` waits for.
    fn goal_of(&self, mut f: FormulaId) -> FormulaId {
        while let Node::Until(_, goal) = self.formulas[f] {
            f = goal;
        }
        f
    }

    /// `G F f`. Eventual and universal operands are constant from some point on, so they move out.
    fn recurs(&mut self, f: FormulaId) -> FormulaId {
        if let Some(&done) = self.recurring.get(&f) {
            return done;
        }
        let shape = self.shape(f);
        let done = amc_base::deep(|| match self.formulas[f] {
            _ if shape.is_limit() => f,
            Node::Next(g) | Node::Until(_, g) => self.recurs(g),
            Node::Release(FormulaId::FALSE, g) => !self.recurs(!g),
            Node::Release(left, right) => {
                let released = self.formulas.and([left, right]);
                let either = [self.recurs(released), !self.recurs(!right)];
                self.formulas.or(either)
            }
            Node::Or(_) if !shape.is_bounded() => {
                let (bounded, mut parts) = self.partition(self.terms(f), Shape::is_bounded);
                parts.push(self.formulas.or(bounded));
                let parts: Vec<_> = parts.into_iter().map(|g| self.recurs(g)).collect();
                self.formulas.or(parts)
            }
            Node::And(_) if !shape.is_bounded() => {
                let settles = |shape: Shape| shape.eventual || shape.universal;
                let (mut parts, rest) = self.partition(self.factors(f), settles);
                if parts.is_empty() {
                    return self.plainly_recurs(f);
                }
                parts.push(self.formulas.and(rest));
                let parts: Vec<_> = parts.into_iter().map(|g| self.recurs(g)).collect();
                self.formulas.and(parts)
            }
            _ => self.plainly_recurs(f),
        });
        self.recurring.insert(f, done);
        done
    }

    pub fn plainly_recurs(&mut self, f: FormulaId) -> FormulaId {
        let sometime = self.formulas.eventually(f);
        self.formulas.always(sometime)
    }

    /// Those whose shape passes the test, and the others.
    pub fn partition(
        &mut self,
        parts: Vec<FormulaId>,
        test: impl Fn(Shape) -> bool,
    ) -> (Vec<FormulaId>, Vec<FormulaId>) {
        parts.into_iter().partition(|&f| test(self.shape(f)))
    }
}

/// The operands of nested conjunctions of path formulas, each once.
pub fn factors(formulas: &Formulas, f: FormulaId) -> Vec<FormulaId> {
    let (mut stack, mut found) = (vec![f], Vec::new());
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(f) = stack.pop() {
        match &formulas[f] {
            Node::True => {}
            _ if !seen.insert(f) => {}
            Node::And(parts) if !formulas.is_state(f) => stack.extend(parts.iter().rev()),
            _ => found.push(f),
        }
    }
    found
}
