//! A checked proof in the words of the specification.
//!
//! Each core of the proof is a numbered *situation*: formulas that no state satisfies together with
//! the invariants. Its propositional steps are folded into the list of the requirements that they
//! use. What is left are its cases, each of which leads to a contradiction or to a situation.

mod words;

use std::collections::BTreeSet;

use amc_acg::{State, StateId};
use amc_base::{Budget, Stop};
use amc_syntax::Spec;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use crate::refutation::{Refutation, Rule, Variable};
use words::{Words, list, sentence, wrapped};

/// Nobody reads more situations than this, or more cases of one; the proof has them all.
const MOST_SITUATIONS: usize = 24;
const MOST_CASES: usize = 16;

/// Tells the refutation of some requirements. The store of `spec` must know its formulas.
pub fn explain(
    spec: Spec,
    core: &[usize],
    refutation: &Refutation,
    budget: &Budget,
) -> Result<String, Stop> {
    let _phase = budget.phase("explain");
    let words = Words::new(spec, core, refutation, budget);
    Story { refutation, words, situations: IndexSet::new(), lines: Vec::new() }.tell()
}

struct Story<'a> {
    refutation: &'a Refutation,
    words: Words<'a>,
    /// For each situation, the step by which its formulas fall under one of its cases.
    situations: IndexSet<usize>,
    lines: Vec<String>,
}

/// What a step rests on, apart from propositional reasoning.
#[derive(Default)]
struct Grounds {
    /// The steps to a successor and round an ε-cycle.
    cases: BTreeSet<usize>,
    /// The names of the invariants that are looked into.
    invariants: Vec<String>,
}

impl Story<'_> {
    fn tell(mut self) -> Result<String, Stop> {
        let Some(Rule::Propagation(hints)) = self.refutation.steps.last().map(|step| &step.rule)
        else {
            unreachable!("the last step leads from the requirements to a core")
        };
        let start = self.reasoning(*hints.last().expect("the last hint is the core"));
        if self.refutation.steps[start].conditions().eq([StateId::FALSE]) {
            // Formulas are folded as they are read, so there is no more to show.
            return Ok(
                "It simplifies to `false`, as a formula beside its own negation does.\n".into()
            );
        }
        self.situations.insert(start);
        let mut told = 0;
        while told < self.situations.len().min(MOST_SITUATIONS) {
            self.situation(told)?;
            told += 1;
        }
        if told < self.situations.len() {
            self.lines.push(format!(
                "The situations from {} on are left out; `--proof` has them.",
                told + 1
            ));
        }
        self.lines.pop_if(|line| line.is_empty());
        self.cycles(told)?;
        self.lines.push("So situation 1 is impossible, and there is no model.\n".into());
        let mut lines = self.words.preamble()?;
        if !lines.is_empty() {
            lines.push(String::new());
        }
        lines.append(&mut self.lines);
        Ok(lines.join("\n"))
    }

    /// The step that has the reasoning for a core: for the node of a cycle, that its cases suffice.
    fn reasoning(&self, core: usize) -> usize {
        let steps = &self.refutation.steps;
        match &steps[core].rule {
            Rule::Propagation(hints)
                if hints.len() == 2 && matches!(steps[hints[0]].rule, Rule::Cycle(_)) =>
            {
                hints[1]
            }
            _ => core,
        }
    }

    fn grounds(&self, step: usize) -> Grounds {
        let mut grounds = Grounds::default();
        let mut looked_into = FxHashSet::default();
        let mut seen = FxHashSet::from_iter([step]);
        let mut open = vec![step];
        while let Some(place) = open.pop() {
            let step = &self.refutation.steps[place];
            match (&step.rule, &step.clause[..]) {
                (Rule::Propagation(hints), _) => {
                    open.extend(hints.iter().filter(|&&it| seen.insert(it)))
                }
                (Rule::Successor(_) | Rule::Case | Rule::Loop(_), _) => {
                    _ = grounds.cases.insert(place)
                }
                (Rule::Unfolding, &[(Variable::State(from), _), (Variable::State(to), _)]) => {
                    looked_into.insert((from, to));
                }
                (Rule::Clash(_), _) => looked_into.extend(step.conditions().map(|q| (q, q))),
                _ => {}
            }
        }
        grounds.invariants = self.words.invariants_among(&looked_into);
        grounds
    }

    fn situation(&mut self, place: usize) -> Result<(), Stop> {
        let step = self.situations[place];
        let states: Vec<StateId> = self.refutation.steps[step].conditions().collect();
        let statements = self.words.statements(&states)?;
        let heading = match (place, statements.is_empty()) {
            (0, true) => {
                "Situation 1 is the start, where the invariants alone are to blame.".to_owned()
            }
            (0, false) => format!(
                "Situation 1 is the start, by {}:",
                list(self.words.sources(&states), "and")
            ),
            (_, true) => format!("Situation {} is any state.", place + 1),
            (_, false) => format!("Situation {}:", place + 1),
        };
        self.lines.push(heading);
        self.lines.extend(wrapped("    ", "    ", statements));

        let Grounds { cases, invariants } = self.grounds(step);
        let mut told: IndexSet<(Vec<String>, String)> = IndexSet::new();
        for &case in &cases {
            if told.len() < MOST_CASES {
                told.insert(self.case(case)?);
            }
        }
        let subject = match invariants.is_empty() {
            true => "That".to_owned(),
            false => format!("With {}, that", list(invariants, "and")),
        };
        let lead = match told.len() {
            0 => format!("{subject} is contradictory."),
            1 => format!("{subject} leaves one case:"),
            count if count < MOST_CASES => format!("{subject} leaves {count} cases:"),
            _ => format!("{subject} leaves many cases, such as:"),
        };
        self.lines.extend(sentence("  ", &lead));
        for (mut phrases, outcome) in told {
            let last = phrases.len().saturating_sub(1);
            for (at, phrase) in phrases.iter_mut().enumerate() {
                phrase.push(if at == last { ':' } else { ';' });
            }
            phrases.push(outcome);
            self.lines.extend(wrapped("  - ", "    ", phrases));
        }
        self.lines.push(String::new());
        Ok(())
    }

    /// What a case demands, and what comes of that.
    fn case(&mut self, place: usize) -> Result<(Vec<String>, String), Stop> {
        let refutation = self.refutation;
        let step = &refutation.steps[place];
        let (next, pending) = match &step.rule {
            Rule::Loop(path) => {
                let fixpoint = self.words.quoted(path[0])?;
                return Ok((Vec::new(), format!("{fixpoint} unfolds for ever without a step.")));
            }
            Rule::Successor(hints) => (self.reasoning(hints[hints.len() - 1]), Vec::new()),
            _ => {
                let cases = refutation.nodes.iter().flat_map(|node| &node.cases);
                let case =
                    cases.into_iter().find(|case| case.step == place).expect("a case has a node");
                let atoms = case.traces.iter().map(|(_, path)| path[path.len() - 1]).collect();
                (refutation.nodes[case.next].exhaustive, atoms)
            }
        };
        let phrases = self.words.demands(step, &pending)?;
        let grounds = self.grounds(next);
        let outcome = match (grounds.cases.is_empty(), grounds.invariants.is_empty()) {
            (false, _) => format!("situation {}.", self.situations.insert_full(next).0 + 1),
            (true, true) => "a contradiction.".to_owned(),
            (true, false) => format!("a contradiction with {}.", list(grounds.invariants, "and")),
        };
        Ok((phrases, outcome))
    }

    /// Says, for each cycle among the situations that are told, what is put off for ever.
    fn cycles(&mut self, told: usize) -> Result<(), Stop> {
        let refutation = self.refutation;
        let acg = &refutation.automaton.acg;
        let mut cycles: IndexMap<String, BTreeSet<usize>> = IndexMap::new();
        for nodes in refutation.nodes.chunk_by(|a, b| a.cycle == b.cycle) {
            let places =
                nodes.iter().filter_map(|node| self.situations.get_index_of(&node.exhaustive));
            let places: Vec<usize> = places.filter(|&place| place < told).collect();
            let mut pending = IndexSet::new();
            for (_, path) in nodes.iter().flat_map(|node| &node.cases).flat_map(|case| &case.traces)
            {
                if let (State::Atom(atom), false) = (&acg[path[path.len() - 1]], places.is_empty())
                {
                    pending.insert(self.words.eventuality(atom.target)?);
                }
            }
            if !pending.is_empty() {
                // A path goes from one cycle to another only finitely often.
                cycles.entry(list(pending, "or")).or_default().extend(places);
            }
        }
        for (pending, places) in cycles {
            let noun = if places.len() == 1 { "situation" } else { "situations" };
            let places = list(places.iter().map(|place| (place + 1).to_string()), "and");
            self.lines.extend(sentence(
                "",
                &format!("A path that stays in {noun} {places} puts off {pending} for ever."),
            ));
        }
        Ok(())
    }
}
