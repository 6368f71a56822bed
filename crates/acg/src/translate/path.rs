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
use amc_syntax::{CoalitionId, FormulaId, Node, Quantifier};

use super::{Key, Launch, Shortcuts, Translator};
use crate::word::{Embedding, Target, WordAutomaton};
use crate::{Atom, Coalition, Colour, Modality, Origin, Rewriting, State, StateId, StrategyId};

/// How a quantifier lifts a path formula to a state formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lifting {
    modality: Modality,
    coalition: CoalitionId,
    strategy: Option<StrategyId>,
    /// Whether it distributes over conjunctions of path formulas.
    universal: bool,
    /// Whether it distributes over disjunctions of path formulas.
    existential: bool,
}

impl Lifting {
    /// No quantifier: there is only one path.
    pub const LINEAR: Self = Self {
        modality: Modality::Box,
        coalition: CoalitionId::NOBODY,
        strategy: None,
        universal: true,
        existential: true,
    };
}

impl Translator<'_> {
    pub(super) fn quantified(
        &mut self,
        kind: Quantifier,
        who: CoalitionId,
        path: FormulaId,
        launch: Launch,
    ) -> StateId {
        let mut lifting = self.lifting(kind, who);
        if self.formulas.is_simple_path(path) {
            let Node::Next(f) = self.formulas[path] else { return self.path(path, lifting) };
            let later = match launch {
                Launch::AtDepth(depth) => Launch::AtDepth(depth + 1),
                Launch::AnyTime => Launch::AnyTime,
            };
            let target = self.state(f, later);
            return self.atom(lifting, target);
        }
        if self.shortcuts == Shortcuts::Off {
            return self.path(path, lifting);
        }
        // Simplification prepares for a nondeterministic automaton, which a universal lifting
        // builds of the negation.
        let simpler = match lifting.universal || !lifting.existential && launch != Launch::AnyTime {
            true => {
                // One conjunct at a time, or they would be gathered into one automaton.
                let parts = self.formulas.conjuncts([path]).into_iter();
                let parts: Vec<_> = parts.map(|f| !amc_ltl::simplify(self.formulas, !f)).collect();
                self.formulas.and(parts)
            }
            false => amc_ltl::simplify(self.formulas, path),
        };
        if launch != Launch::AnyTime && !lifting.universal && !self.formulas.is_simple_path(simpler)
        {
            lifting.strategy = Some(StrategyId(self.strategies));
            lifting.universal = true;
            self.strategies += 1;
        }
        let inner = self.path(simpler, lifting);
        if simpler == path {
            return inner;
        }
        let origin = self.origin(path, lifting);
        let id = self.acg.push(State::All([inner].into()), origin);
        self.acg.rewritings.insert(id, Rewriting::Path(simpler));
        id
    }

    fn lifting(&mut self, kind: Quantifier, who: CoalitionId) -> Lifting {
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
        Lifting {
            modality,
            coalition,
            strategy: None,
            universal: extreme && modality == Modality::Box,
            existential: extreme && modality == Modality::Diamond,
        }
    }

    fn atom(&mut self, lifting: Lifting, target: StateId) -> StateId {
        if target <= StateId::FALSE {
            return target;
        }
        let Lifting { modality, coalition, strategy, .. } = lifting;
        let atom = Atom { modality, coalition, strategy, target };
        *self.atoms.entry(atom).or_insert_with(|| self.acg.push(State::Atom(atom), Origin::Piece))
    }

    /// The state for the lifting's quantifier over `path`.
    pub(super) fn path(&mut self, path: FormulaId, lifting: Lifting) -> StateId {
        if self.formulas.is_state(path) {
            return self.state(path, Launch::AnyTime);
        }
        let key = Key::Path(path, lifting);
        if let Some(&known) = self.states.get(&key) {
            return known;
        }
        let origin = self.origin(path, lifting);
        match self.formulas[path] {
            Node::Next(f) if lifting == Lifting::LINEAR || self.formulas.is_state(f) => {
                let target = amc_base::deep(|| self.path(f, lifting));
                let atom = self.atom(lifting, target);
                self.acg.origins[atom.index()] = origin;
                self.states.insert(key, atom);
                atom
            }
            _ => self.reserve(key, origin),
        }
    }

    fn origin(&mut self, path: FormulaId, lifting: Lifting) -> Origin {
        if lifting == Lifting::LINEAR {
            return Origin::Formula(path);
        }
        let f = self.formula(path, lifting);
        lifting.strategy.map_or(Origin::Formula(f), |strategy| Origin::Strategy(f, strategy))
    }

    fn formula(&mut self, path: FormulaId, lifting: Lifting) -> FormulaId {
        let kind = match lifting.modality {
            Modality::Box => Quantifier::Can,
            Modality::Diamond => Quantifier::CannotAvoid,
        };
        self.formulas.quantified(kind, lifting.coalition, path)
    }

    pub(super) fn define_path(
        &mut self,
        id: StateId,
        path: FormulaId,
        lifting: Lifting,
    ) -> Result<State, Stop> {
        if self.shortcuts == Shortcuts::Off && !self.formulas.is_simple_path(path) {
            let word = WordAutomaton::deterministic(self.formulas, path, self.budget)?;
            return self.through(word, id, path, lifting);
        }
        let in_and = |f| lifting.universal || self.formulas.is_state(f);
        let in_or = |f| lifting.existential || self.formulas.is_state(f);
        let colour = self.survey.of(self.formulas, path).colour;
        Ok(match self.formulas[path] {
            Node::Next(f) => {
                let target = self.path(f, lifting);
                State::All([self.atom(lifting, target)].into())
            }
            Node::Until(f, g) if in_and(f) && in_or(g) => {
                let later = [self.path(f, lifting), self.atom(lifting, id)];
                let cases = [self.path(g, lifting), self.all(later)];
                State::Coloured(colour, self.any(cases))
            }
            Node::Release(f, g) if in_or(f) && in_and(g) => {
                let later = [self.path(f, lifting), self.atom(lifting, id)];
                let demands = [self.path(g, lifting), self.any(later)];
                State::Coloured(colour, self.all(demands))
            }
            Node::And(_) | Node::Or(_) => return self.define_boolean(id, path, lifting),
            _ => return self.through_automaton(id, path, lifting),
        })
    }

    fn define_boolean(
        &mut self,
        id: StateId,
        path: FormulaId,
        lifting: Lifting,
    ) -> Result<State, Stop> {
        let conjunction = matches!(self.formulas[path], Node::And(_));
        let distributes = if conjunction { lifting.universal } else { lifting.existential };
        let operands: Vec<FormulaId> = self.formulas[path].children().collect();
        if distributes || operands.iter().filter(|&&f| !self.formulas.is_state(f)).count() == 1 {
            let parts = operands.into_iter().map(|f| self.path(f, lifting)).collect();
            return Ok(if conjunction { State::All(parts) } else { State::Any(parts) });
        }
        // The state formulas can still be taken out, however deep they lie.
        let sign = |f: FormulaId| if conjunction { f } else { !f };
        let (mut apart, together): (Vec<_>, Vec<_>) = self
            .formulas
            .conjuncts([sign(path)])
            .into_iter()
            .partition(|&f| self.formulas.is_state(f));
        if apart.is_empty() {
            return self.through_automaton(id, path, lifting);
        }
        apart.push(self.formulas.and(together));
        let regrouped = sign(self.formulas.and(apart));
        self.acg.rewritings.insert(id, Rewriting::Path(regrouped));
        Ok(State::All([self.path(regrouped, lifting)].into()))
    }

    fn through_automaton(
        &mut self,
        id: StateId,
        path: FormulaId,
        lifting: Lifting,
    ) -> Result<State, Stop> {
        let word = match (lifting.universal, lifting.existential) {
            (true, _) => WordAutomaton::universal(self.formulas, path, self.budget)?,
            (_, true) => WordAutomaton::nondeterministic(self.formulas, path, self.budget)?,
            _ => WordAutomaton::deterministic(self.formulas, path, self.budget)?,
        };
        self.through(word, id, path, lifting)
    }

    fn through(
        &mut self,
        word: WordAutomaton,
        id: StateId,
        path: FormulaId,
        lifting: Lifting,
    ) -> Result<State, Stop> {
        self.acg.rewritings.insert(id, Rewriting::Word(self.acg.words.len() as u32));
        let formula = self.formula(path, lifting);
        Ok(State::All([self.embed(word, false, Some(formula), lifting)?].into()))
    }

    /// Makes one state for each of the word automaton's, or of its dual's, and gives the first.
    pub(super) fn embed(
        &mut self,
        word: WordAutomaton,
        is_dual: bool,
        formula: Option<FormulaId>,
        lifting: Lifting,
    ) -> Result<StateId, Stop> {
        let place = self.acg.words.len() as u32;
        let first = self.acg.states.len() as u32;
        for number in 0..word.states.len() as u32 {
            self.acg.push(State::Any([].into()), Origin::Word(place, number));
        }
        let state_of = |target| match target {
            Target::State(number) => StateId(first + number),
            Target::Sink(accepts) if accepts != is_dual => StateId::TRUE,
            Target::Sink(_) => StateId::FALSE,
        };
        let is_universal = word.is_universal != is_dual;
        for (number, edges) in (first..).zip(&word.states) {
            self.budget.check()?;
            let parts = edges.iter().map(|edge| {
                let colour = Colour(edge.colour + u32::from(is_dual));
                let mut next = self.atom(lifting, state_of(edge.target));
                if colour > Colour(0) && next > StateId::FALSE {
                    next = self.acg.push(State::Coloured(colour, next), Origin::Piece);
                }
                let condition = if is_universal { !edge.condition } else { edge.condition };
                let both = [self.state(condition, Launch::AnyTime), next];
                if is_universal { self.any(both) } else { self.all(both) }
            });
            let parts = parts.collect();
            self.acg.states[number as usize] =
                if is_universal { State::All(parts) } else { State::Any(parts) };
        }
        let start = state_of(word.start);
        self.acg.words.push(Embedding {
            automaton: word,
            is_dual,
            formula,
            strategy: lifting.strategy,
        });
        Ok(start)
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
