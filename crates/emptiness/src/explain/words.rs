//! States of the automaton as formulas and phrases. A situation is printed as statements that
//! `amc sat` reads, with the specification's own names.

use amc_acg::{Acg, Atom, Modality, Origin, State, StateId, StrategyId};
use amc_base::{Budget, Stop};
use amc_syntax::{AgentId, CoalitionId, FormulaId, Node, Quantifier, Spec};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lazy::Automaton;
use crate::refutation::{Refutation, Step, Variable};

/// The columns of a line, unless one formula needs more.
const COLUMNS: usize = 120;
/// Bytes after which a formula is cut short: in a sentence, and in a situation.
const QUOTED_WIDTH: usize = 100;
const STATED_WIDTH: usize = 4000;

pub struct Words<'a> {
    spec: Spec,
    acg: &'a Acg,
    automaton: &'a Automaton,
    budget: &'a Budget,
    /// The states that are demanded at the start, each with its requirement.
    initial: IndexMap<StateId, usize>,
    /// Those of them that hold for ever and that the proof uses, each with the conjunction that it
    /// unfolds into.
    invariants: IndexMap<StateId, StateId>,
    /// The strategies that have been named, in the order of their numbers.
    strategies: IndexSet<StrategyId>,
    /// How many `let`s the specification has. Those after them name fixpoints.
    own_lets: usize,
}

impl<'a> Words<'a> {
    pub fn new(spec: Spec, core: &[usize], refutation: &'a Refutation, budget: &'a Budget) -> Self {
        let automaton = &refutation.automaton;
        let acg = &automaton.acg;
        let mut requirement_of = FxHashMap::default();
        for &at in core.iter().rev() {
            for f in spec.formulas.conjuncts([spec.requirements[at].formula]) {
                // An automaton for a single path has the formula without its quantifier.
                let root = match spec.formulas[f] {
                    Node::Quantified(_, _, path) if acg.is_linear => path,
                    _ => f,
                };
                requirement_of.insert(root, at);
            }
        }
        let mut initial = IndexMap::new();
        for &root in &acg.roots {
            if let Some(&at) =
                acg.origins[root.index()].formula().and_then(|f| requirement_of.get(&f))
            {
                initial.extend(automaton.parts(root).iter().map(|&q| (q, at)));
            }
        }
        initial.sort_by(|q, a, r, b| (a, q).cmp(&(b, r)));
        let used: FxHashSet<StateId> = refutation.steps.iter().flat_map(Step::conditions).collect();
        let invariant =
            |&q: &StateId| Some((q, automaton.body_of_invariant(q).filter(|_| used.contains(&q))?));
        Self {
            invariants: initial.keys().filter_map(invariant).collect(),
            own_lets: spec.abbreviations.len(),
            spec,
            acg,
            automaton,
            budget,
            initial,
            strategies: IndexSet::new(),
        }
    }

    /// The invariants, and the names of fixpoints that the situations have used.
    pub fn preamble(&mut self) -> Result<Vec<String>, Stop> {
        let mut invariants: IndexMap<usize, Vec<FormulaId>> = IndexMap::new();
        for q in Vec::from_iter(self.invariants.keys().copied()) {
            let formula = self.formula(q)?;
            invariants.entry(self.initial[&q]).or_default().push(formula);
        }
        // A requirement that is an invariant as it stands is cited; of any other, the part is shown.
        let (mut whole, mut parts) = (Vec::new(), Vec::new());
        for (at, formulas) in invariants {
            let requirement = self.spec.requirements[at].clone();
            if self.initial.iter().all(|(q, &of)| of != at || self.is_invariant(*q)) {
                whole.push(self.name(at));
            } else {
                let formula = self.spec.formulas.and(formulas);
                parts.push(format!(
                    "    {}: {};",
                    self.spec.label(&requirement),
                    self.show(formula, STATED_WIDTH)
                ));
            }
        }
        let mut lines = Vec::new();
        if !whole.is_empty() {
            let verb = if whole.len() == 1 { "holds" } else { "hold" };
            lines.extend(sentence(
                "",
                &format!("In every situation, {} {verb}.", list(whole, "and")),
            ));
        }
        if !parts.is_empty() {
            lines.push("In every situation, this holds:".to_owned());
            lines.append(&mut parts);
        }
        if self.spec.abbreviations.len() > self.own_lets {
            lines.push("A variable stands for its fixpoint:".to_owned());
        }
        // Each `let` may use only those before it.
        for (name, binder) in self.spec.abbreviations.split_off(self.own_lets) {
            lines
                .push(format!("    let {name} = {};", self.spec.show_within(binder, STATED_WIDTH)));
            self.spec.abbreviations.push((name, binder));
        }
        Ok(lines)
    }

    fn is_invariant(&self, q: StateId) -> bool {
        self.automaton.body_of_invariant(q).is_some()
    }

    fn name(&self, requirement: usize) -> String {
        match self.spec.requirements[requirement].name.as_str() {
            amc_syntax::NEGATED_CLAIM => "the negated claim".to_owned(),
            name => name.to_owned(),
        }
    }

    fn names(&self, states: impl Iterator<Item = StateId>) -> Vec<String> {
        let requirements: IndexSet<usize> =
            states.filter_map(|q| self.initial.get(&q).copied()).collect();
        let mut requirements = Vec::from_iter(requirements);
        requirements.sort_unstable();
        requirements.into_iter().map(|at| self.name(at)).collect()
    }

    /// The requirements that demand these states at the start, apart from invariants.
    pub fn sources(&self, states: &[StateId]) -> Vec<String> {
        self.names(states.iter().copied().filter(|q| !self.invariants.contains_key(q)))
    }

    /// The invariants that some of these ε-moves look into, and do not just hand on. A move from a
    /// state to itself says that it is used as a whole.
    pub fn invariants_among(&self, moves: &FxHashSet<(StateId, StateId)>) -> Vec<String> {
        let is_used = |&(&q, &body): &(&StateId, &StateId)| {
            moves.contains(&(q, q))
                || self.acg[body].epsilon_moves().split_last().is_some_and(|(_, parts)| {
                    parts.iter().any(|&part| moves.contains(&(body, part)))
                })
        };
        self.names(self.invariants.iter().filter(is_used).map(|(&q, _)| q))
    }

    /// The states other than invariants, as statements. Those of one strategy make one statement.
    pub fn statements(&mut self, states: &[StateId]) -> Result<Vec<String>, Stop> {
        let mut statements = Vec::new();
        let mut shared: IndexMap<StrategyId, (Quantifier, CoalitionId, Vec<FormulaId>)> =
            IndexMap::new();
        let mut states = states.to_vec();
        states.retain(|q| !self.invariants.contains_key(q));
        states.sort_unstable();
        for q in states {
            let formula = self.formula(q)?;
            match (self.strategy(q), &self.spec.formulas[formula]) {
                (Some(strategy), &Node::Quantified(kind, who, path)) => {
                    shared.entry(strategy).or_insert((kind, who, Vec::new())).2.push(path);
                }
                _ => statements.push(format!("{};", self.show(formula, STATED_WIDTH))),
            }
        }
        for (strategy, (kind, who, paths)) in shared {
            // A goal beside its negation would be folded away.
            let goals: Vec<String> =
                paths.iter().map(|&path| self.operand(path, paths.len() > 1)).collect();
            let (name, quantifier) =
                (self.strategy_name(strategy), self.spec.formulas.show_quantifier(kind, who));
            statements.push(format!("{name}: {quantifier} ({});", goals.join(" & ")));
        }
        Ok(statements)
    }

    fn operand(&mut self, path: FormulaId, is_conjunct: bool) -> String {
        let text = self.show(path, STATED_WIDTH);
        let is_tight = match self.spec.formulas[path] {
            Node::Until(left, _) | Node::Release(left, _) => left <= FormulaId::FALSE,
            ref other => matches!(other, Node::Next(_)),
        };
        if is_tight || !is_conjunct { text } else { format!("({text})") }
    }

    fn strategy(&self, q: StateId) -> Option<StrategyId> {
        match self.acg.origins[q.index()] {
            Origin::Strategy(_, strategy) => Some(strategy),
            Origin::Word(place, _) => self.acg.words[place as usize].strategy,
            _ => None,
        }
    }

    fn strategy_name(&mut self, strategy: StrategyId) -> String {
        format!("S{}", self.strategies.insert_full(strategy).0 + 1)
    }

    /// The formula of a state that can be active.
    fn formula(&mut self, q: StateId) -> Result<FormulaId, Stop> {
        let Origin::Word(place, number) = self.acg.origins[q.index()] else {
            return Ok(self.acg.origins[q.index()].formula().expect("no piece is ever active"));
        };
        let (word, formulas) = (&self.acg.words[place as usize], &mut self.spec.formulas);
        let Some(&Node::Quantified(kind, who, path)) = word.formula.map(|f| &formulas[f]) else {
            unreachable!("only a lemma has an automaton without a quantifier")
        };
        let language = word.automaton.language(number, path, formulas, self.budget)?;
        Ok(formulas.quantified(kind, who, language))
    }

    /// A formula as text. Each fixpoint whose variable is free in it gets a `let`.
    fn show(&mut self, f: FormulaId, width: usize) -> String {
        self.spec.name_binders_around(f);
        self.spec.show_within(f, width)
    }

    pub fn quoted(&mut self, q: StateId) -> Result<String, Stop> {
        let formula = self.formula(q)?;
        Ok(format!("`{}`", self.show(formula, QUOTED_WIDTH)))
    }

    /// What a state has yet to bring about. Under a strategy that is just the path formula.
    pub fn eventuality(&mut self, q: StateId) -> Result<String, Stop> {
        let formula = self.formula(q)?;
        match self.spec.formulas[formula] {
            Node::Quantified(_, _, path) if self.strategy(q).is_some() => {
                Ok(format!("`{}`", self.show(path, QUOTED_WIDTH)))
            }
            _ => self.quoted(q),
        }
    }

    /// What the atoms of a step promise, and whose turn it is if that matters.
    pub fn demands(&mut self, step: &Step, pending: &[StateId]) -> Result<Vec<String>, Stop> {
        // By who promises it; every atom without a strategy has a move of its own.
        let mut promises: IndexMap<(String, Option<StateId>), Vec<String>> = IndexMap::new();
        let mut atoms: Vec<(StateId, Atom)> = Vec::new();
        for q in step.conditions() {
            if let State::Atom(atom) = self.acg[q]
                && !(atom.is_universal() && self.invariants.contains_key(&atom.target))
                && !atoms.contains(&(q, atom))
            {
                atoms.push((q, atom));
            }
        }
        atoms.sort_by_key(|&(q, atom)| {
            (atom.is_universal(), self.acg.members(atom.coalition).minimum(), q)
        });
        for (q, atom) in atoms {
            let own = (atom.strategy.is_none() && !atom.is_universal()).then_some(q);
            let mut goal = if atom.strategy.is_some() {
                self.eventuality(atom.target)?
            } else {
                self.quoted(atom.target)?
            };
            goal.push_str(if pending.contains(&q) { " (put off)" } else { "" });
            promises.entry((self.promiser(&atom), own)).or_default().push(goal);
        }
        let mut phrases = Vec::from_iter(self.turn(step));
        for ((promiser, _), goals) in promises {
            phrases.push(format!("{promiser} {}", goals.join(", ")));
        }
        Ok(phrases)
    }

    fn promiser(&mut self, atom: &Atom) -> String {
        if let Some(strategy) = atom.strategy {
            return format!("{} goes on to", self.strategy_name(strategy));
        }
        let members = self.acg.members(atom.coalition).ones();
        let who = list(members.map(|agent| self.agent(agent as u32)), "and");
        match (atom.modality, who.is_empty()) {
            _ if self.acg.is_linear => "the next state has".to_owned(),
            (Modality::Box, true) => "every successor has".to_owned(),
            (Modality::Diamond, true) => "some successor has".to_owned(),
            (Modality::Box, false) => format!("{who} can force"),
            (Modality::Diamond, false) => format!("{who} cannot prevent"),
        }
    }

    fn agent(&self, agent: u32) -> String {
        self.spec.formulas.agent_name(AgentId(agent)).to_owned()
    }

    /// Whose turn it is in a case, if that matters.
    fn turn(&self, step: &Step) -> Option<String> {
        let is_excused = |agent: &u32| {
            step.clause
                .iter()
                .any(|(variable, _)| matches!(variable, Variable::Turn(who) if who.contains(agent)))
        };
        let movers: Vec<u32> =
            (0..self.acg.agent_count as u32).filter(|agent| !is_excused(agent)).collect();
        let matters = self.automaton.turn_based && movers.len() < self.acg.agent_count;
        matters.then(|| {
            format!("it is the turn of {}", list(movers.iter().map(|&it| self.agent(it)), "or"))
        })
    }
}

/// `a`, `a and b`, `a, b and c`.
pub fn list(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

pub fn sentence(indent: &str, text: &str) -> Vec<String> {
    wrapped(indent, &format!("{indent}  "), text.split(' ').map(str::to_owned).collect())
}

/// Fills lines with phrases, none of which is broken.
pub fn wrapped(first: &str, later: &str, phrases: Vec<String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for phrase in phrases {
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + phrase.chars().count() <= COLUMNS => {
                line.extend([" ", &phrase]);
            }
            Some(_) => lines.push(format!("{later}{phrase}")),
            None => lines.push(format!("{first}{phrase}")),
        }
    }
    lines
}
