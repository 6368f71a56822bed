//! A path formula as a few small automata and a condition on their marks.
//!
//! The Boolean structure at the top of the formula goes into the condition, and so do `G F s` and
//! `F G s`, which need no automaton. What is left runs side by side on the states that the game
//! really has, so no product is built for labels that never occur.

use amc_base::{Budget, Stop};
use amc_ltl::Automaton;
use amc_syntax::{FormulaId, Formulas, Node};

use super::acceptance::{Acceptance, Mark};
use crate::tuning::MOST_CONDITION_DEPTH;

/// An edge of an automaton: its condition, its target and its mark.
pub(super) type Edge = (FormulaId, u32, Option<Mark>);

#[derive(Clone, Debug)]
pub(super) struct Part {
    pub edges: Vec<Vec<Edge>>,
    /// For each state, the verdict on every word from there, if they all have the same.
    pub verdicts: Vec<Option<bool>>,
}

#[derive(Clone, Debug)]
pub(super) struct Objective {
    /// At most the first is nondeterministic.
    pub parts: Vec<Part>,
    /// A state gets the mark if the formula's truth there equals the flag.
    pub tests: Vec<(FormulaId, bool, Mark)>,
    pub acceptance: Acceptance,
    /// One more than the highest mark.
    pub marks: Mark,
}

impl Objective {
    /// For a game of two sides every automaton is deterministic; one side alone may guess. Marks
    /// are numbered from `first`.
    pub fn new(
        formulas: &mut Formulas,
        path: FormulaId,
        guessing: bool,
        first: Mark,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let acceptance = Acceptance::constant(true);
        let mut objective = Self { parts: Vec::new(), tests: Vec::new(), acceptance, marks: first };
        let (mut conditions, mut rest) = (Vec::new(), conjuncts(formulas, path));
        if guessing {
            let guessed: Vec<_> =
                rest.extract_if(.., |&mut f| !needs_no_automaton(formulas, f, 0)).collect();
            if !guessed.is_empty() {
                let guessed = formulas.and(guessed);
                conditions.push(objective.add(amc_ltl::buchi(formulas, guessed, budget)?, false));
            }
        }
        for f in rest {
            conditions.push(objective.translate(formulas, f, 0, budget)?);
        }
        objective.acceptance = Acceptance::All(conditions);
        Ok(objective)
    }

    fn translate(
        &mut self,
        formulas: &mut Formulas,
        f: FormulaId,
        depth: u32,
        budget: &Budget,
    ) -> Result<Acceptance, Stop> {
        if let Some((state, recurs)) = limit(formulas, f) {
            let mark = self.fresh_mark();
            self.tests.push((state, recurs, mark));
            return Ok(Acceptance::Mark { mark, recurs });
        }
        let all = matches!(formulas[f], Node::And(_));
        if depth == MOST_CONDITION_DEPTH
            || formulas.is_state(f)
            || !(all || matches!(formulas[f], Node::Or(_)))
        {
            return Ok(self.add(amc_ltl::deterministic(formulas, f, budget)?, true));
        }
        let parts = if all { formulas.conjuncts([f]) } else { formulas.disjuncts(f) };
        let parts = parts.into_iter().map(|g| self.translate(formulas, g, depth + 1, budget));
        let parts = parts.collect::<Result<_, _>>()?;
        Ok(if all { Acceptance::All(parts) } else { Acceptance::Any(parts) })
    }

    /// Adds an automaton, and returns its parity condition in terms of marks.
    fn add(&mut self, automaton: Automaton, complete: bool) -> Acceptance {
        let verdict = |(state, edges): (u32, &Vec<amc_ltl::Edge>)| {
            let stays =
                |parity| move |e: &amc_ltl::Edge| e.target == state && e.colour % 2 == parity;
            if edges.iter().all(stays(1)) {
                return Some(false);
            }
            let free = edges.iter().any(|edge| edge.condition == FormulaId::TRUE && stays(0)(edge));
            (free || complete && edges.iter().all(stays(0))).then_some(true)
        };
        let verdicts: Vec<_> = (0..).zip(&automaton.states).map(verdict).collect();
        let open =
            automaton.states.iter().flatten().filter(|e| verdicts[e.target as usize].is_none());
        let mut colours: Vec<u32> = open.map(|edge| edge.colour).collect();
        colours.sort_unstable();
        colours.dedup();
        // The lowest colour decides if no other recurs, so it needs no mark.
        let mut acceptance = Acceptance::constant(colours.first().is_some_and(|c| c % 2 == 0));
        let marks: Vec<_> =
            (0..colours.len()).map(|at| (at > 0).then(|| self.fresh_mark())).collect();
        let (lost, won) = (self.fresh_mark(), self.fresh_mark());
        let ranked = marks.iter().zip(&colours).filter_map(|(&mark, c)| Some((mark?, c % 2 == 0)));
        for (mark, recurs) in ranked.chain([(lost, false), (won, true)]) {
            let both = vec![Acceptance::Mark { mark, recurs }, acceptance];
            acceptance = if recurs { Acceptance::Any(both) } else { Acceptance::All(both) };
        }
        let edge = |edge: &amc_ltl::Edge| {
            let mark = match verdicts[edge.target as usize] {
                Some(verdict) => Some(if verdict { won } else { lost }),
                None => marks[colours.partition_point(|&colour| colour < edge.colour)],
            };
            (edge.condition, edge.target, mark)
        };
        let edges = automaton.states.iter().map(|edges| edges.iter().map(edge).collect()).collect();
        self.parts.push(Part { edges, verdicts });
        Acceptance::Automaton(self.parts.len() - 1, Box::new(acceptance))
    }

    fn fresh_mark(&mut self) -> Mark {
        self.marks += 1;
        self.marks - 1
    }
}

/// The conjuncts of a path formula, with `G (f & g)` counted as `G f & G g`.
fn conjuncts(formulas: &mut Formulas, path: FormulaId) -> Vec<FormulaId> {
    let mut found = Vec::new();
    for f in formulas.conjuncts([path]) {
        match formulas[f] {
            Node::Release(FormulaId::FALSE, body) if !formulas.is_state(body) => {
                found.extend(formulas.conjuncts([body]).into_iter().map(|g| formulas.always(g)));
            }
            _ => found.push(f),
        }
    }
    found
}

/// For `G F s`, the state formula and true; for `F G s`, the state formula and false.
fn limit(formulas: &Formulas, f: FormulaId) -> Option<(FormulaId, bool)> {
    let recurring = |f| match formulas[f] {
        Node::Release(FormulaId::FALSE, inner) => match formulas[inner] {
            Node::Until(FormulaId::TRUE, state) if formulas.is_state(state) => Some(state),
            _ => None,
        },
        _ => None,
    };
    recurring(f).map(|state| (state, true)).or_else(|| recurring(!f).map(|state| (!state, false)))
}

fn needs_no_automaton(formulas: &Formulas, f: FormulaId, depth: u32) -> bool {
    match &formulas[f] {
        Node::And(parts) | Node::Or(parts) => {
            depth < MOST_CONDITION_DEPTH
                && parts.iter().all(|&g| needs_no_automaton(formulas, g, depth + 1))
        }
        _ => limit(formulas, f).is_some(),
    }
}
