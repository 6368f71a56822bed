//! The tableau: a state is a set of formulas that must hold, and an edge one way to fulfil them.
//!
//! Putting off `a U b` needs that formula's *promise*, a variable of the guard beside the letters.
//! A run accepts if it does without each promise infinitely often. With promises in the guards,
//! `G F a & G F b & ...` has one edge where lists of acceptance marks would need 2^n.

use std::rc::Rc;

use amc_base::{Stop, is_subset};
use amc_boolean::bdd::{Bdd, Var};
use amc_syntax::{FormulaId, Formulas, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, REJECTING, Transition};
use crate::rewrite::factors;
use crate::tuning::MOST_PRUNED_MOVES;
use crate::{Alphabet, degeneralise};

/// Sorted, and closed: with `a R b` it holds the conjuncts of `b`.
type Obligations = Rc<[FormulaId]>;

#[derive(Clone)]
struct Move {
    guard: Bdd,
    next: Obligations,
}

type Moves = Rc<[Move]>;

struct Tableau<'a> {
    formulas: &'a Formulas,
    alphabet: &'a mut Alphabet,
    moves: FxHashMap<FormulaId, Moves>,
    promises: FxHashSet<Var>,
    room: usize,
}

/// A trimmed Büchi automaton without bisimilar states. It is weak if `path` has no `U` in an `R`.
/// It stops with [`Stop::Memory`] on meeting more states than there is `room` for.
pub(crate) fn buchi(
    formulas: &Formulas,
    path: FormulaId,
    room: usize,
    alphabet: &mut Alphabet,
) -> Result<Graph, Stop> {
    let manager = alphabet.manager().clone();
    let (moves, promises) = Default::default();
    let mut tableau = Tableau { formulas, alphabet, moves, promises, room };
    let generalised = Graph::explore_with_obligations(
        tableau.closure(path),
        |state| Some(state.clone()),
        |state, number| {
            let edge = |step: &Move| Transition {
                guard: step.guard.clone(),
                target: number(step.next.clone()),
                colour: REJECTING,
            };
            let edges: Vec<_> = tableau.expand(state)?.iter().map(edge).collect();
            if edges.iter().any(|edge| edge.target as usize >= room) {
                Err(Stop::Memory)
            } else {
                Ok(edges)
            }
        },
    )?;
    let mut graph = degeneralise::degeneralise(&generalised, &tableau.promises, &manager)?;
    graph.trim();
    graph.quotient(&manager)
}

impl Tableau<'_> {
    fn closure(&self, f: FormulaId) -> Obligations {
        let mut set = crate::graph::Interner::from_iter(factors(self.formulas, f));
        let mut at = 0;
        while let Some(&member) = set.get_index(at) {
            set.extend(self.implied(member));
            at += 1;
        }
        set.sort_unstable();
        set.into_iter().collect()
    }

    /// The formulas that each unfolding of `f` unfolds too.
    fn implied(&self, f: FormulaId) -> Vec<FormulaId> {
        match self.formulas[f] {
            Node::Release(_, right) => factors(self.formulas, right),
            _ => Vec::new(),
        }
    }

    fn expand(&mut self, state: &[FormulaId]) -> Result<Moves, Stop> {
        let implied: FxHashSet<_> = state.iter().flat_map(|&f| self.implied(f)).collect();
        self.conjunction(state.iter().copied().filter(|f| !implied.contains(f)))
    }

    fn single(&self, guard: Bdd, next: Obligations) -> Moves {
        if guard.is_false() { Rc::new([]) } else { Rc::new([Move { guard, next }]) }
    }

    fn moves(&mut self, f: FormulaId) -> Result<Moves, Stop> {
        if let Some(known) = self.moves.get(&f) {
            return Ok(known.clone());
        }
        let moves = amc_base::deep(|| self.unfold(f))?;
        self.moves.insert(f, moves.clone());
        Ok(moves)
    }

    fn unfold(&mut self, f: FormulaId) -> Result<Moves, Stop> {
        let (formulas, manager) = (self.formulas, self.alphabet.manager().clone());
        match formulas[f] {
            Node::And(ref parts) if !formulas.is_state(f) => {
                self.conjunction(parts.iter().copied())
            }
            Node::Or(ref parts) if !formulas.is_state(f) => {
                let mut all = Vec::new();
                for &part in parts {
                    all.extend_from_slice(&self.moves(part)?);
                }
                self.prune(all)
            }
            Node::Next(g) => Ok(self.single(manager.constant(true), self.closure(g))),
            Node::Until(left, right) => {
                let (meanwhile, now) = (self.moves(left)?, self.moves(right)?);
                let promise = manager.new_var_below(now.iter().flat_map(|m| m.guard.support()));
                self.promises.insert(promise);
                let again = self.single(manager.literal(promise, true), Rc::new([f]));
                self.prune([now, self.product(&meanwhile, &again)?].concat())
            }
            Node::Release(left, right) => {
                let again = self.single(manager.constant(true), self.closure(f));
                let (released, now) = (self.moves(left)?, self.moves(right)?);
                self.product(&now, &[released, again].concat())
            }
            _ => {
                let guard = self.alphabet.diagram(formulas, f);
                Ok(self.single(guard, Rc::new([])))
            }
        }
    }

    /// Multiplies in pairs, so that long conjunctions do not cost quadratic time.
    fn conjunction(&mut self, parts: impl Iterator<Item = FormulaId>) -> Result<Moves, Stop> {
        let mut lists = parts.map(|f| self.moves(f)).collect::<Result<Vec<_>, _>>()?;
        while lists.len() > 1 {
            let pairs = lists.chunks(2).map(|pair| match pair {
                [left, right] => self.product(left, right),
                _ => Ok(pair[0].clone()),
            });
            lists = pairs.collect::<Result<_, _>>()?;
        }
        let free = || self.single(self.alphabet.manager().constant(true), Rc::new([]));
        Ok(lists.pop().unwrap_or_else(free))
    }

    fn product(&self, left: &[Move], right: &[Move]) -> Result<Moves, Stop> {
        let mut all = Vec::new();
        for first in left {
            self.alphabet.manager().check()?;
            for second in right {
                let guard = &first.guard & &second.guard;
                if !guard.is_false() {
                    let mut next = [&first.next[..], &second.next[..]].concat();
                    next.sort();
                    next.dedup();
                    if !next.windows(2).any(|pair| pair[0] == !pair[1]) {
                        all.push(Move { guard, next: next.into() });
                    }
                }
            }
        }
        self.prune(all)
    }

    /// Merges moves with one target, and drops a move if others that leave less to do cover it.
    fn prune(&self, mut all: Vec<Move>) -> Result<Moves, Stop> {
        all.sort_by(|a, b| (a.next.len(), &a.next).cmp(&(b.next.len(), &b.next)));
        all.dedup_by(|later, kept| {
            let parallel = later.next == kept.next;
            if parallel {
                kept.guard |= &later.guard;
            }
            parallel
        });
        if all.len() / 4 > self.room {
            return Err(Stop::Memory);
        }
        if all.len() > MOST_PRUNED_MOVES {
            return Ok(all.into());
        }
        let mut kept: Vec<Move> = Vec::with_capacity(all.len());
        for step in all {
            self.alphabet.manager().check()?;
            let easier = kept.iter().filter(|other| is_subset(&other.next, &step.next));
            let mut uncovered = step.guard.clone();
            for other in easier {
                uncovered &= !&other.guard;
            }
            if !uncovered.is_false() {
                kept.push(step);
            }
        }
        Ok(kept.into())
    }
}
