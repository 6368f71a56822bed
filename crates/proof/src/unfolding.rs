//! What a term demands of the same state: the ε-moves of the evaluation game.
//!
//! A quantifier may always be moved into a conjunction. It may be moved into a disjunction only if
//! the present state can settle which operand holds, or if the quantifier speaks of a single path.

use crate::terms::{Coalition, Node, Quantifier, Term, Terms};

/// Where a term holds, all of the parts do, or some.
pub struct Unfolding {
    pub is_conjunction: bool,
    /// Sorted.
    pub parts: Vec<Term>,
}

impl Unfolding {
    fn new(is_conjunction: bool, mut parts: Vec<Term>) -> Self {
        parts.sort_unstable();
        Self { is_conjunction, parts }
    }

    fn single(only: Term) -> Self {
        Self::new(true, vec![only])
    }

    pub fn has(&self, part: Term) -> bool {
        self.parts.binary_search(&part).is_ok()
    }
}

impl Terms {
    /// `None` for literals, atoms, and quantifiers that cannot be moved inwards.
    pub fn unfold(&mut self, term: Term) -> Option<Unfolding> {
        if let Some((who, path)) = self.as_quantified(term) {
            return self.unfold_under(Some(who), path);
        }
        match *self.node(term) {
            Node::Least(place) => {
                let (body, _) = self.fixpoints[place as usize];
                Some(Unfolding::single(body.negated_if(term.is_negated())))
            }
            Node::Equation(place) => {
                let (transition, _) = self.equations[place as usize];
                Some(Unfolding::single(transition.negated_if(term.is_negated())))
            }
            Node::Coloured(_, only) => Some(Unfolding::single(only.negated_if(term.is_negated()))),
            _ => self.unfold_under(None, term),
        }
    }

    /// Unfolds a formula under a quantifier, or on the present path.
    fn unfold_under(&mut self, who: Option<Quantifier>, term: Term) -> Option<Unfolding> {
        let negated = term.is_negated();
        let one_path = who.is_none_or(|who| !who.is_box && who.coalition == Coalition::NOBODY);
        match self.node(term).clone() {
            Node::And(parts) => {
                let undecided = parts.iter().filter(|&&part| !self.is_state(part)).count();
                if negated && undecided > 1 && !one_path {
                    return None;
                }
                let parts = parts.iter().map(|part| self.under(who, part.negated_if(negated)));
                Some(Unfolding::new(!negated, parts.collect()))
            }
            Node::Next(later) if who.is_some() && !self.is_state(later) => {
                Some(Unfolding::single(self.step(who, later.negated_if(negated))))
            }
            // `f U g` is `g | (f & X (f U g))`.
            Node::Until(left, right, _) if !negated && (one_path || self.is_state(right)) => {
                let (now, meanwhile) = (self.under(who, right), self.under(who, left));
                let again = self.step(who, term);
                let later = self.both(meanwhile, again);
                Some(Unfolding::single(self.either(now, later)))
            }
            // `f R g` is `g & (f | X (f R g))`.
            Node::Until(left, right, _) if negated && (one_path || self.is_state(left)) => {
                let (now, released) = (self.under(who, !right), self.under(who, !left));
                let again = self.step(who, term);
                let later = self.either(released, again);
                Some(Unfolding::single(self.both(now, later)))
            }
            // The negation of an automaton's state is that state of the dual automaton.
            Node::State(place) => {
                let state = self.states[place as usize].clone();
                let is_universal = state.is_universal != negated;
                if !is_universal && !one_path {
                    return None;
                }
                let edge = |(condition, colour, target): (Term, u32, Term)| {
                    let step = self.step(who, target.negated_if(negated));
                    let step = self.coloured(colour + u32::from(negated), step);
                    if is_universal {
                        self.either(!condition, step)
                    } else {
                        self.both(condition, step)
                    }
                };
                Some(Unfolding::new(is_universal, state.edges.into_iter().map(edge).collect()))
            }
            _ => None,
        }
    }

    fn under(&mut self, who: Option<Quantifier>, path: Term) -> Term {
        who.map_or(path, |who| self.quantified(who, path))
    }

    /// The atom that hands a path formula on to the next state.
    fn step(&mut self, who: Option<Quantifier>, path: Term) -> Term {
        let target = self.under(who, path);
        let next = self.next(target);
        self.under(who, next)
    }
}
