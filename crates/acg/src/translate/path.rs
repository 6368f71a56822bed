//! Quantified path formulas: ATL's operators as fixpoints, and ATL* through word automata.
//!
//! A quantifier is pushed through the operators that it commutes with, and a word automaton takes
//! what is left: a universal one under `A`, a nondeterministic one under `E`, and a deterministic
//! one under any other coalition.
//!
//! The last is needed only because copies of a formula that start at different times must be
//! merged. A formula that is demanded at most once on each path has a single copy: its strategy
//! gets a name, all its atoms are served by that strategy's move, and it behaves like `A` on the
//! paths that the strategy allows.

use amc_base::Stop;
use amc_ltl::{Automaton, Edge};
use amc_syntax::{CoalitionId, FormulaId, Node, Quantifier};

use super::{Key, Launch, Shortcuts, Translator};
use crate::{Atom, Coalition, Colour, Modality, Origin, State, StateId, StrategyId};

/// A quantifier, as it runs along a path formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Runner {
    modality: Modality,
    coalition: CoalitionId,
    strategy: Option<StrategyId>,
    /// Whether it distributes over conjunctions of path formulas.
    universal: bool,
    /// Whether it distributes over disjunctions of path formulas.
    existential: bool,
}

impl Translator<'_> {
    pub(super) fn quantified(
        &mut self,
        kind: Quantifier,
        who: CoalitionId,
        path: FormulaId,
        launch: Launch,
    ) -> StateId {
        let mut runner = self.runner(kind, who);
        if self.formulas.is_simple_path(path) {
            let Node::Next(f) = self.formulas[path] else { return self.path(path, runner) };
            let later = match launch {
                Launch::AtDepth(depth) => Launch::AtDepth(depth + 1),
                Launch::AnyTime => Launch::AnyTime,
            };
            let target = self.state(f, later);
            return self.atom(runner, target);
        }
        if self.shortcuts == Shortcuts::Off {
            return self.path(path, runner);
        }
        // Simplification prepares for a nondeterministic automaton, which a universal runner
        // builds of the negation.
        let path = match runner.universal || !runner.existential && launch != Launch::AnyTime {
            true => {
                // One conjunct at a time, or they would be gathered into one automaton.
                let parts = self.formulas.conjuncts([path]).into_iter();
                let parts: Vec<_> = parts.map(|f| !amc_ltl::simplify(self.formulas, !f)).collect();
                self.formulas.and(parts)
            }
            false => amc_ltl::simplify(self.formulas, path),
        };
        if launch != Launch::AnyTime && !runner.universal && !self.formulas.is_simple_path(path) {
            (runner.strategy, runner.universal) = (Some(StrategyId(self.strategies)), true);
            self.strategies += 1;
        }
        self.path(path, runner)
    }

    fn runner(&mut self, kind: Quantifier, who: CoalitionId) -> Runner {
        let size = self.formulas.members(who).len();
        let (everybody, nobody) = (size == self.acg.agent_count, size == 0);
        let (modality, coalition) = match kind {
            Quantifier::Can if everybody => (Modality::Diamond, CoalitionId::NOBODY),
            Quantifier::CannotAvoid if everybody => (Modality::Box, CoalitionId::NOBODY),
            Quantifier::Can => (Modality::Box, who),
            Quantifier::CannotAvoid => (Modality::Diamond, who),
        };
        if self.acg.coalitions.len() <= coalition.index() {
            self.acg.coalitions.resize(coalition.index() + 1, Coalition::new());
        }
        let members = &mut self.acg.coalitions[coalition.index()];
        members.grow(self.acg.agent_count);
        members.extend(self.formulas.members(coalition).iter().map(|agent| agent.index()));
        let extreme = everybody || nobody;
        Runner {
            modality,
            coalition,
            strategy: None,
            universal: extreme && modality == Modality::Box,
            existential: extreme && modality == Modality::Diamond,
        }
    }

    fn atom(&mut self, runner: Runner, target: StateId) -> StateId {
        if target <= StateId::FALSE {
            return target;
        }
        let Runner { modality, coalition, strategy, .. } = runner;
        let atom = Atom { modality, coalition, strategy, target };
        *self.atoms.entry(atom).or_insert_with(|| self.acg.push(State::Atom(atom), Origin::Piece))
    }

    /// The state for the runner's quantifier over `path`.
    fn path(&mut self, path: FormulaId, runner: Runner) -> StateId {
        if self.formulas.is_state(path) {
            return self.state(path, Launch::AnyTime);
        }
        let key = Key::Path(path, runner);
        self.states.get(&key).copied().unwrap_or_else(|| {
            let origin = Origin::Formula(self.formula(path, runner));
            self.reserve(key, origin)
        })
    }

    fn formula(&mut self, path: FormulaId, runner: Runner) -> FormulaId {
        let kind = match runner.modality {
            Modality::Box => Quantifier::Can,
            Modality::Diamond => Quantifier::CannotAvoid,
        };
        self.formulas.quantified(kind, runner.coalition, path)
    }

    pub(super) fn define_path(
        &mut self,
        id: StateId,
        path: FormulaId,
        runner: Runner,
    ) -> Result<State, Stop> {
        if self.shortcuts == Shortcuts::Off && !self.formulas.is_simple_path(path) {
            let automaton = amc_ltl::deterministic(self.formulas, path, self.budget)?;
            return Ok(self.embed(&automaton, path, runner, false));
        }
        let in_and = |f| runner.universal || self.formulas.is_state(f);
        let in_or = |f| runner.existential || self.formulas.is_state(f);
        let colour = self.survey.of(self.formulas, path).colour;
        Ok(match self.formulas[path] {
            Node::Next(f) => {
                let target = self.path(f, runner);
                State::All([self.atom(runner, target)].into())
            }
            Node::Until(f, g) if in_and(f) && in_or(g) => {
                let later = [self.path(f, runner), self.atom(runner, id)];
                let cases = [self.path(g, runner), self.all(later)];
                State::Coloured(colour, self.any(cases))
            }
            Node::Release(f, g) if in_or(f) && in_and(g) => {
                let later = [self.path(f, runner), self.atom(runner, id)];
                let demands = [self.path(g, runner), self.any(later)];
                State::Coloured(colour, self.all(demands))
            }
            Node::And(_) | Node::Or(_) => return self.define_boolean(path, runner),
            _ => return self.through_automaton(path, runner),
        })
    }

    fn define_boolean(&mut self, path: FormulaId, runner: Runner) -> Result<State, Stop> {
        let conjunction = matches!(self.formulas[path], Node::And(_));
        let (operands, distributes) = match conjunction {
            true => (self.formulas.conjuncts([path]), runner.universal),
            false => (self.formulas.disjuncts(path), runner.existential),
        };
        let (mut apart, together): (Vec<_>, Vec<_>) =
            operands.into_iter().partition(|&f| distributes || self.formulas.is_state(f));
        if apart.is_empty() {
            return self.through_automaton(path, runner);
        }
        if !together.is_empty() {
            let formulas = &mut *self.formulas;
            apart.push(if conjunction { formulas.and(together) } else { formulas.or(together) });
        }
        let parts = apart.into_iter().map(|f| self.path(f, runner)).collect();
        Ok(if conjunction { State::All(parts) } else { State::Any(parts) })
    }

    fn through_automaton(&mut self, path: FormulaId, runner: Runner) -> Result<State, Stop> {
        let automaton = match (runner.universal, runner.existential) {
            (true, _) => amc_ltl::buchi(self.formulas, !path, self.budget)?,
            (_, true) => amc_ltl::buchi(self.formulas, path, self.budget)?,
            _ => amc_ltl::deterministic(self.formulas, path, self.budget)?,
        };
        Ok(self.embed(&automaton, path, runner, runner.universal))
    }

    /// One state for each of the automaton's: some edge is taken, or, for the `dual` of an
    /// automaton of the negated path, every edge whose condition holds.
    fn embed(&mut self, word: &Automaton, path: FormulaId, runner: Runner, dual: bool) -> State {
        let formula = self.formula(path, runner);
        let constant = |accepts| if accepts != dual { StateId::TRUE } else { StateId::FALSE };
        let ids: Vec<StateId> = (0..)
            .zip(&word.states)
            .map(|(at, edges)| match edges[..] {
                [] => constant(false),
                [Edge { condition: FormulaId::TRUE, target, colour }] if target == at => {
                    constant(colour % 2 == 0)
                }
                _ => self.acg.push(State::Any([].into()), Origin::Automaton(formula, at)),
            })
            .collect();
        for (edges, &id) in word.states.iter().zip(&ids).filter(|(_, id)| **id > StateId::FALSE) {
            let parts = edges.iter().map(|edge| {
                let colour = Colour(edge.colour - u32::from(dual));
                let mut next = self.atom(runner, ids[edge.target as usize]);
                if colour > Colour(0) && next > StateId::FALSE {
                    next = self.acg.push(State::Coloured(colour, next), Origin::Piece);
                }
                let condition = if dual { !edge.condition } else { edge.condition };
                let both = [self.state(condition, Launch::AnyTime), next];
                if dual { self.any(both) } else { self.all(both) }
            });
            let parts = parts.collect();
            self.acg.states[id.index()] = if dual { State::All(parts) } else { State::Any(parts) };
        }
        State::All([ids[0]].into())
    }

    fn all(&mut self, pair: [StateId; 2]) -> StateId {
        match pair {
            [StateId::TRUE, other] | [other, StateId::TRUE] => other,
            [StateId::FALSE, _] | [_, StateId::FALSE] => StateId::FALSE,
            _ => self.acg.push(State::All(pair.into()), Origin::Piece),
        }
    }

    fn any(&mut self, pair: [StateId; 2]) -> StateId {
        match pair {
            [StateId::FALSE, other] | [other, StateId::FALSE] => other,
            [StateId::TRUE, _] | [_, StateId::TRUE] => StateId::TRUE,
            _ => self.acg.push(State::Any(pair.into()), Origin::Piece),
        }
    }
}
