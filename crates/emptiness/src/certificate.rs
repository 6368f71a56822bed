//! Refutations as proofs in the format of `amc-proof`.
//!
//! A refutation speaks of an automaton, and the checker trusts no translation. For fixpoints and the
//! operators of ATL the automaton is just the checker's own unfolding. Wherever the translation put
//! something else in the place of a path formula, a *lemma* shows that every path which satisfies the
//! formula satisfies that too. A lemma is one more refutation, on a single path, by the same search.

mod definitions;

use std::fmt::Write;

use amc_acg::word::WordAutomaton;
use amc_acg::{Acg, Clash, Rewriting, StateId, translate_linear};
use amc_base::{Abort, Budget};
use amc_syntax::{FormulaId, Formulas, Node};
use rustc_hash::FxHashMap;

use crate::Switches;
use crate::refutation::{Clause, Refutation, Rule, Variable};
use definitions::{Definitions, Name, States};

/// The number of a step in the text, counting from 1.
pub type StepNumber = usize;

/// A proof, while it is being written.
pub struct Certificate<'a> {
    formulas: &'a mut Formulas,
    switches: Switches,
    budget: &'a Budget,
    definitions: Definitions,
    text: String,
    step_count: usize,
    node_count: usize,
    /// The lemmas so far by which one path formula implies another.
    implications: FxHashMap<(FormulaId, FormulaId), StepNumber>,
}

/// Refutes path formulas on a single path; `None` if some path satisfies them. If a word automaton
/// is given, the path must also be one that it rejects.
pub fn refute_on_a_path(
    formulas: &mut Formulas,
    paths: &[FormulaId],
    rejecting: Option<&WordAutomaton>,
    switches: Switches,
    budget: &Budget,
) -> Result<Option<Refutation>, Abort> {
    let acg = translate_linear(formulas, paths, rejecting, budget)?;
    let roots = acg.roots.clone();
    let mut search = crate::lazy(acg, false, switches, true, budget)?;
    let root = search.root(&roots);
    if search.advance(root, u64::MAX, budget)? != Some(false) {
        return Ok(None);
    }
    Ok(Some(search.refutation(&roots, budget)?))
}

impl<'a> Certificate<'a> {
    pub fn new(formulas: &'a mut Formulas, switches: Switches, budget: &'a Budget) -> Self {
        Self {
            formulas,
            switches,
            budget,
            definitions: Definitions::default(),
            text: String::new(),
            step_count: 0,
            node_count: 0,
            implications: FxHashMap::default(),
        }
    }

    /// The whole text, given the step that rules out conjuncts of the specification.
    pub fn finish(self, last: StepNumber) -> String {
        let definitions = self.definitions.into_text();
        format!("{}\n\n{definitions}\n{}contradiction {last}\n", amc_proof::HEADER, self.text)
    }

    /// Adds the steps of a refutation, and gives the last.
    pub fn add(&mut self, refutation: &Refutation) -> Result<StepNumber, Abort> {
        self.add_with(refutation, States::new(&refutation.automaton))
    }

    /// From a step that rules out the path formulas of these state formulas, one that rules out the
    /// state formulas. Their quantifiers must have a path in common.
    pub fn lift(&mut self, formulas: &[FormulaId], premise: StepNumber) -> StepNumber {
        let clause = self.negations(formulas);
        self.step(&clause, "paths", [premise])
    }

    /// From steps that each rule out `others` with one disjunct of a formula, one that rules them out
    /// with the formula.
    pub fn join(
        &mut self,
        others: &[FormulaId],
        disjunction: FormulaId,
        mut hints: Vec<StepNumber>,
    ) -> StepNumber {
        // The disjunctions that lead to the disjuncts, the innermost first.
        let mut nested = indexmap::IndexSet::from([disjunction]);
        let mut next = 0;
        while let Some(&f) = nested.get_index(next) {
            next += 1;
            if let Node::Or(parts) = &self.formulas[f] {
                nested.extend(parts);
            }
        }
        nested.sort_unstable();
        for f in nested {
            if let Node::Or(parts) = &self.formulas[f] {
                let conditions: Vec<FormulaId> =
                    [f].into_iter().chain(parts.iter().map(|&g| !g)).collect();
                let clause = self.negations(&conditions);
                hints.push(self.step(&clause, "unfolding", []));
            }
        }
        let clause = self.negations(&[others, &[disjunction]].concat());
        self.step(&clause, "propagation", hints)
    }

    fn negations(&mut self, formulas: &[FormulaId]) -> String {
        let names: Vec<Name> =
            formulas.iter().map(|&f| self.definitions.formula(self.formulas, !f)).collect();
        self.definitions.list(self.formulas, &names, " | ")
    }

    fn step(
        &mut self,
        clause: &str,
        rule: &str,
        hints: impl IntoIterator<Item = StepNumber>,
    ) -> StepNumber {
        self.step_count += 1;
        let clause = if clause.is_empty() { "false" } else { clause };
        _ = write!(self.text, "{}: {clause} by {rule}", self.step_count);
        self.end_line(hints);
        self.step_count
    }

    fn end_line(&mut self, numbers: impl IntoIterator<Item = usize>) {
        numbers.into_iter().for_each(|number| _ = write!(self.text, " {number}"));
        self.text.push('\n');
    }

    fn add_with(
        &mut self,
        refutation: &Refutation,
        mut states: States,
    ) -> Result<StepNumber, Abort> {
        let acg = &refutation.automaton.acg;
        let first_node = self.node_count + 1;
        self.node_count += refutation.nodes.len();
        let mut numbers: Vec<StepNumber> = Vec::with_capacity(refutation.steps.len());
        for step in &refutation.steps {
            self.budget.check()?;
            let clause = self.clause(&step.clause, &mut states, first_node);
            let first = || step.conditions().next().expect("the clause negates a state");
            let earlier = |hints: &[usize]| Vec::from_iter(hints.iter().map(|&hint| numbers[hint]));
            let (rule, hints) = match &step.rule {
                Rule::Unfolding if first() == StateId::FALSE => ("propagation".into(), Vec::new()),
                Rule::Unfolding => match acg.rewritings.get(&first()) {
                    Some(&rewriting) => {
                        ("paths".into(), vec![self.lemma(acg, first(), rewriting, &mut states)?])
                    }
                    None => ("unfolding".into(), Vec::new()),
                },
                Rule::Clash(Clash::Negation) => ("propagation".into(), Vec::new()),
                Rule::Clash(Clash::Paths) => {
                    let path = path_of(self.formulas, acg, first());
                    let tautology = self.negations(&[path, !path]);
                    ("paths".into(), vec![self.step(&tautology, "propagation", [])])
                }
                Rule::Turns => ("turns".into(), Vec::new()),
                Rule::Loop(path) => {
                    (format!("loop {}", self.states(path, &mut states)), Vec::new())
                }
                Rule::Propagation(hints) => ("propagation".into(), earlier(hints)),
                Rule::Successor(hints) => ("successor".into(), earlier(hints)),
                Rule::Case => ("case".into(), Vec::new()),
                &Rule::Cycle(node) => {
                    if node == refutation.nodes[node].cycle.start {
                        self.close(refutation, node, &numbers, &mut states, first_node)?;
                    }
                    ("cycle".to_owned(), Vec::new())
                }
            };
            numbers.push(self.step(&clause, &rule, hints));
        }
        Ok(self.step_count)
    }

    /// The threads, edges and traces of the cycle that starts with this node.
    fn close(
        &mut self,
        refutation: &Refutation,
        start: usize,
        numbers: &[StepNumber],
        states: &mut States,
        first_node: usize,
    ) -> Result<(), Abort> {
        let cycle = refutation.nodes[start].cycle.clone();
        for (place, node) in cycle.clone().zip(&refutation.nodes[cycle.clone()]) {
            self.budget.check()?;
            for thread in &node.threads {
                let waiting = self.states(&thread.waiting, states);
                let advanced = self.states(&thread.advanced, states);
                let slash = if advanced.is_empty() { "" } else { " / " };
                let (node, group, rank) = (first_node + place, thread.component.0, thread.rank);
                _ = writeln!(self.text, "thread {node} {group} {rank}: {waiting}{slash}{advanced}");
            }
            for case in &node.cases {
                let step = numbers[case.step];
                _ = write!(self.text, "edge {step} to {} by", first_node + case.next);
                self.end_line(case.hints.iter().map(|&hint| numbers[hint]));
                for (component, path) in &case.traces {
                    let path = self.states(path, states);
                    _ = writeln!(self.text, "trace {step} {}: {path}", component.0);
                }
            }
        }
        self.text.push_str("close");
        self.end_line(cycle.map(|place| first_node + place));
        Ok(())
    }

    /// The step by which the path formula of a state implies what it was rewritten to.
    fn lemma(
        &mut self,
        acg: &Acg,
        q: StateId,
        rewriting: Rewriting,
        states: &mut States,
    ) -> Result<StepNumber, Abort> {
        let path = path_of(self.formulas, acg, q);
        let (paths, word) = match rewriting {
            Rewriting::Path(other) => match self.implications.get(&(path, other)) {
                Some(&known) => return Ok(known),
                None => (vec![path, !other], None),
            },
            Rewriting::Word(place) => (vec![path], Some(place)),
        };
        let automaton = word.map(|place| &acg.words[place as usize].automaton);
        let Some(refutation) =
            refute_on_a_path(self.formulas, &paths, automaton, self.switches, self.budget)?
        else {
            return Err(Abort::fault(
                "a path formula was replaced by something that it does not imply",
            ));
        };
        let mut linear = States::new(&refutation.automaton);
        if let Some(place) = word {
            linear.share_word(states.word(&mut self.definitions, self.formulas, place));
        }
        let step = self.add_with(&refutation, linear)?;
        if let Rewriting::Path(other) = rewriting {
            self.implications.insert((path, other), step);
        }
        Ok(step)
    }

    fn clause(&mut self, clause: &Clause, states: &mut States, first_node: usize) -> String {
        let mut text = String::new();
        for (variable, sign) in clause {
            text.push_str(if text.is_empty() { "" } else { " | " });
            let not = if *sign { "" } else { "!" };
            match variable {
                &Variable::State(q) => match states.decision(q) {
                    Some(pair) => {
                        _ = write!(text, "{not}take({})", self.names(&pair, states, ", "))
                    }
                    None => {
                        let name = states.name(&mut self.definitions, self.formulas, q);
                        self.definitions.spell(
                            self.formulas,
                            if *sign { name } else { !name },
                            &mut text,
                        );
                    }
                },
                Variable::Turn(agents) => {
                    _ = write!(
                        text,
                        "{not}turn({})",
                        definitions::agents(self.formulas, agents.clone())
                    );
                }
                Variable::Node(place) => _ = write!(text, "{not}node({})", first_node + place),
            }
        }
        text
    }

    fn states(&mut self, list: &[StateId], states: &mut States) -> String {
        self.names(list, states, " ")
    }

    fn names(&mut self, list: &[StateId], states: &mut States, separator: &str) -> String {
        let name = |&q: &StateId| states.name(&mut self.definitions, self.formulas, q);
        let names: Vec<Name> = list.iter().map(name).collect();
        self.definitions.list(self.formulas, &names, separator)
    }
}

/// The path formula of a state that stands for a quantified one.
fn path_of(formulas: &Formulas, acg: &Acg, q: StateId) -> FormulaId {
    match acg.origins[q.index()].formula().map(|f| &formulas[f]) {
        Some(&Node::Quantified(_, _, path)) => path,
        other => unreachable!("{other:?} is not quantified"),
    }
}
