//! The refuter's strategy on a core, as a proof in the words of the specification.
//!
//! Each core that the strategy passes through is a numbered *situation*: formulas that no state
//! satisfies together. Its cases end in a clash or lead to a situation.

mod words;

use std::fmt::Write;

use amc_acg::StateId;
use amc_base::{Budget, Components, Stop};
use amc_syntax::Spec;
use indexmap::IndexSet;

use crate::decide::Translation;
use crate::{Fault, Solver};
use amc_emptiness::lazy::tableau::{Proof, Step};
use amc_emptiness::lazy::{CoreId, Search};
use words::{Words, list};

/// The search for a proof to tell may take about ten seconds' worth of the engine's ticks. The
/// verdict may have come from a method that has none to tell, and much sooner.
const MOST_EFFORT: u64 = 1 << 30;
const MOST_SITUATIONS: usize = 24;
const MOST_LINES_PER_SITUATION: usize = 80;

pub fn explain(solver: &Solver, spec: &Spec, core: &[usize]) -> Result<String, Fault> {
    let _phase = solver.budget.phase("explain");
    let conjuncts = crate::solver::conjuncts(spec, core.iter().copied());
    let attempt = || {
        let mut spec = spec.clone();
        let mut translation =
            Translation::new(solver, &mut spec.formulas, &conjuncts, spec.turn_based)?;
        let states = translation.states(&conjuncts);
        let engine = &mut translation.search;
        engine.keep_proofs();
        let root = engine.root(&states);
        Ok::<_, Stop>(match engine.advance(root, MOST_EFFORT, &solver.budget)? {
            Some(false) => Ok(tell(engine, &spec, &states, &solver.budget)?),
            Some(true) => Err(Fault("the core that was found has a model".into())),
            None => Ok("The proof has too many cases to be told.\n".to_owned()),
        })
    };
    attempt().unwrap_or_else(|stop| Ok(format!("There is no explanation: {stop}.\n")))
}

fn tell(
    engine: &mut Search,
    spec: &Spec,
    states: &[StateId],
    budget: &Budget,
) -> Result<String, Stop> {
    let automaton = std::sync::Arc::clone(engine.automaton());
    let words = Words { spec, acg: &automaton.acg };
    let situations = IndexSet::from([engine.core_of(states)]);
    if engine.core_states(situations[0]) == [StateId::FALSE] {
        // Formulas are folded as they are read, so there is no more to show.
        return Ok(
            "It simplifies to `false`, as a formula beside its own negation does.\n".to_owned()
        );
    }
    let mut story = Story { engine, words, situations, lines: Vec::new(), steps: Vec::new() };
    let mut text = String::new();
    while let Some(&core) = story.situations.get_index(story.steps.len()) {
        let number = story.steps.len() + 1;
        if number > MOST_SITUATIONS {
            _ = writeln!(
                text,
                "The situations from {number} on are left out; they end likewise.\n"
            );
            break;
        }
        let place = if number == 1 { "the start must satisfy" } else { "a state must satisfy" };
        _ = writeln!(text, "Situation {number}: {place}");
        story
            .engine
            .core_states(core)
            .iter()
            .for_each(|&q| _ = writeln!(text, "    {}", words.state(q)));
        story.steps.push(Vec::new());
        let proof = story.engine.proof(core, budget)?;
        story.proof(&proof, "  ", "  ".to_owned());
        let more = story.lines.len() > MOST_LINES_PER_SITUATION;
        story
            .lines
            .drain(..)
            .take(MOST_LINES_PER_SITUATION)
            .for_each(|line| _ = writeln!(text, "{line}"));
        text.push_str(if more { "  (The other cases are left out.)\n\n" } else { "\n" });
    }
    story.cycles(&mut text);
    text.push_str("So no state is in situation 1, and there is no model.\n");
    Ok(text)
}

struct Story<'a> {
    engine: &'a mut Search,
    words: Words<'a>,
    situations: IndexSet<CoreId>,
    lines: Vec<String>,
    /// For each situation told: the situations that it leads to, and what is pending on the way.
    steps: Vec<Vec<(u32, Vec<StateId>)>>,
}

impl Story<'_> {
    /// `lead` starts the first line, and `indent` the others.
    fn proof(&mut self, proof: &Proof, indent: &str, lead: String) {
        let words = self.words;
        match proof {
            Proof::Clash(states) => self.lines.push(format!("{lead}{}", words.clash(states))),
            Proof::Circular(q) => {
                let fixpoint = words.quoted(*q);
                self.lines.push(format!("{lead}{fixpoint} unfolds for ever without a step."));
            }
            Proof::TooLong => self.lines.push(format!("{lead}There are too many cases to tell.")),
            Proof::Step(steps) => self.steps(steps, indent, &lead),
            Proof::Split { within, branches } => {
                let fails = |(_, proof): &&(StateId, Proof)| matches!(proof, Proof::Clash(_));
                let (failing, open): (Vec<_>, Vec<_>) = branches.iter().partition(fails);

                if let [(branch, rest)] = open[..] {
                    // No real case distinction: say what is forced, and stay at this depth.
                    self.lines.push(format!("{lead}{}", words.forced(*within, *branch)));
                    for (other, clash) in failing {
                        self.proof(
                            clash,
                            indent,
                            format!("{indent}    {}", words.supposing(*within, *other)),
                        );
                    }
                    return self.proof(rest, indent, indent.to_owned());
                }
                self.lines.push(format!(
                    "{lead}{} leaves {} cases.",
                    words.quoted(*within),
                    branches.len()
                ));
                for (branch, proof) in branches {
                    let lead = format!("{indent}- {}", words.supposing(*within, *branch));
                    self.case(proof, &format!("{indent}  "), lead);
                }
            }
        }
    }

    /// A case that takes several lines starts on a line of its own.
    fn case(&mut self, proof: &Proof, indent: &str, lead: String) {
        if let Proof::Split { .. } | Proof::Step(_) = proof {
            self.lines.push(lead.trim_end().to_owned());
            return self.proof(proof, indent, indent.to_owned());
        }
        self.proof(proof, indent, lead);
    }

    fn steps(&mut self, steps: &[Step], indent: &str, lead: &str) {
        let words = self.words;
        let alike = |a: &Step, b: &Step| (&a.atoms, a.next) == (&b.atoms, b.next);
        if steps.iter().all(|step| alike(step, &steps[0])) {
            let any_mover = steps.len() > 1 && !words.combine_anyway(&steps[0].atoms);
            let heading = if any_mover { "Whoever moves, one successor" } else { "One successor" };
            return self.step(&steps[0], indent, format!("{lead}{heading}"), any_mover);
        }
        for step in steps {
            let mover = step.mover.map_or("", |agent| words.spec.formulas.agent_name(agent));
            let heading = format!("{indent}- If it is the turn of {mover}, one successor");
            self.step(step, &format!("{indent}  "), heading, false);
        }
    }

    fn step(&mut self, step: &Step, indent: &str, heading: String, any_mover: bool) {
        let (words, states) = (self.words, self.engine.core_states(step.next));
        // A clash within the successor's labels is not worth a situation of its own.
        let clash = states.iter().all(|&q| words.is_about_labels(q));
        let next = (!clash).then(|| self.situations.insert_full(step.next).0);
        let mover = step.mover.filter(|_| !any_mover);
        self.lines.push(match next {
            Some(next) => format!("{heading} is in situation {}, since", next + 1),
            None => {
                let clashing = list(states.iter().map(|&q| words.quoted(q)), "and");
                format!("{heading} must satisfy {clashing}, which is impossible:")
            }
        });
        let mut atoms = step.atoms.clone();
        atoms.sort_by_key(|&q| words.acg.members(words.acg.atom(q).coalition).minimum());
        for &atom in &atoms {
            let pending = if step.pending.contains(&atom) { " (still pending)" } else { "" };
            self.lines.push(format!("{indent}    {}{pending}", words.demand(atom, mover)));
        }
        if step.mover.is_none() {
            self.lines.extend(words.combination(&atoms).map(|how| format!("{indent}  {how}")));
        }
        let pending = step.pending.iter().map(|&atom| words.acg.atom(atom).target).collect();
        if let Some((own, next)) = self.steps.last_mut().zip(next) {
            own.push((next as u32, pending));
        }
    }

    /// Says, for each set of situations that lead to each other, what is put off for ever.
    fn cycles(&self, text: &mut String) {
        let steps = |at: u32| self.steps.get(at as usize).into_iter().flatten();
        Components::default().search(
            [0],
            |at| steps(at).map(|(to, _)| *to),
            |component, cyclic| {
                let inside = component
                    .iter()
                    .flat_map(|&at| steps(at))
                    .filter(|(to, _)| component.contains(to));
                let pending: IndexSet<String> = inside
                    .flat_map(|(_, pending)| pending)
                    .map(|&q| self.words.quoted(q))
                    .collect();
                if cyclic && !pending.is_empty() {
                    let mut numbers = component.to_vec();
                    numbers.sort_unstable();
                    let noun = if numbers.len() == 1 { "situation" } else { "situations" };
                    let numbers = list(numbers.iter().map(|at| (at + 1).to_string()), "and");
                    let pending = list(pending.into_iter(), "or");
                    _ = writeln!(
                        text,
                        "On a path that stays in {noun} {numbers}, {pending} is put off for ever."
                    );
                }
            },
        );
    }
}
