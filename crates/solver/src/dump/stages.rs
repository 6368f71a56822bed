//! Each stage in words and names that a reader of the paper can follow.

use amc_acg::{Acg, Atom, Modality, Origin, State, StateId};
use amc_parity::Player;
use amc_safra::Forest;
use amc_syntax::Spec;
use indexmap::IndexSet;

use super::Error;
use super::listing::{Entry, Listing};
use amc_emptiness::plain::{
    Branch, Deterministic, Effort, EmptinessGame, Letter, Pick, Universal, flows,
};

/// Formulas are cut to this many characters.
const WIDTH: usize = 100;
/// Writing an entry or an arrow costs about as much as this many steps of the construction.
const STEPS_A_LINE: usize = 20;

const ATOMS: &str =
    "`<<C>> X` is the paper's box for C, and `[[C]] X` its diamond for the agents outside C.";
const COLOURS: &str = "A trace is accepted if the highest colour that it sees for ever is even.";
const LETTERS: &str = "A letter gives the propositions that are read and, as `q1=q2`, the choice at each disjunction.";

pub(super) struct Printer<'a> {
    pub spec: &'a Spec,
    pub acg: &'a Acg,
}

impl Printer<'_> {
    pub fn acg(&self, effort: &mut Effort) -> Result<Listing, Error> {
        let mut listing =
            new("Automaton over concurrent game structures (Theorem 1)", &[ATOMS, COLOURS]);
        listing.initial = self.acg.roots.iter().map(|root| root.index()).collect();
        for id in self.acg.ids() {
            let state = &self.acg[id];
            effort.spend(STEPS_A_LINE * (1 + state.successors().len()))?;
            let (kind, label) = match state {
                State::Literal(..) => (Some("reads the label".into()), String::new()),
                State::All(parts) => (parts.first().map(|_| "all of".into()), "ε".into()),
                State::Any(parts) => (parts.first().map(|_| "one of".into()), "ε".into()),
                State::Coloured(colour, _) => (Some(format!("colour {}", colour.0)), "ε".into()),
                State::Atom(atom) => (None, self.modality(atom)),
            };
            let mut entry = Entry::new(name(id), self.meaning(id).into_iter().chain(kind));
            entry.square = matches!(state, State::All(_));
            state.successors().iter().for_each(|next| entry.arrow("", &label, next.index()));
            listing.entries.push(entry);
        }
        Ok(listing)
    }

    pub fn epsilon_free(&self, effort: &mut Effort) -> Result<Listing, Error> {
        let rule = "A state needs one of its letters, and all the atoms under it. Each atom shows the \
                    highest colour of the ε-moves that it skips.";
        let mut listing =
            new("The automaton without ε-moves (Lemma 1)", &[rule, LETTERS, ATOMS, COLOURS]);
        let mut states: IndexSet<StateId> = self.acg.roots.iter().copied().collect();
        listing.initial = (0..states.len()).collect();
        while let Some(&state) = states.get_index(listing.entries.len()) {
            let mut entry = Entry::new(name(state), self.meaning(state));
            let flows = flows(self.acg, &[state], effort)?;
            entry.details.extend(flows.is_empty().then(|| "no legal letter".into()));
            for (at, (flow, letter)) in flows.iter().enumerate().filter(|_| state != StateId::TRUE)
            {
                effort.spend(STEPS_A_LINE * (1 + flow.len()))?;
                let group = self.letter(at, letter);
                for trace in flow {
                    let atom = self.acg.atom(trace.atom);
                    let label = format!("{}, colour {}", self.modality(atom), trace.colour.0);
                    entry.arrow(&group, label, states.insert_full(atom.target).0);
                }
                if flow.is_empty() {
                    entry.arrow(&group, "", states.insert_full(StateId::TRUE).0);
                }
            }
            listing.entries.push(entry);
        }
        Ok(listing)
    }

    pub fn universal(&self, universal: &Universal, effort: &mut Effort) -> Result<Listing, Error> {
        let rule = "Each entry is a set of active states. Under a letter stand its directions: the atoms \
                    that one successor serves, then the moves `from -colour-> to` that are all taken.";
        let mut listing =
            new("The universal automaton (Theorem 2 and Lemma 2)", &[rule, LETTERS, COLOURS]);
        listing.legend.extend(self.key(universal));
        for (at, (set, picks)) in universal.sets.iter().zip(&universal.picks).enumerate() {
            let mut entry = Entry::new(format!("s{at}"), [braces(set.iter().map(|&q| name(q)))]);
            entry.details.extend(picks.is_empty().then(|| "no legal letter".into()));
            for (number, pick) in picks.iter().enumerate() {
                effort.spend(STEPS_A_LINE * pick.branches.len())?;
                let group = self.pick(number, pick);
                for branch in &pick.branches {
                    let show = |&(from, colour, to): &(_, amc_acg::Colour, _)| {
                        format!("  {} -{}-> {}", name(from), colour.0, name(to))
                    };
                    let moves: String = branch.moves.iter().map(show).collect();
                    entry.arrow(&group, self.direction(branch) + &moves, branch.next);
                }
            }
            listing.entries.push(entry);
        }
        Ok(listing)
    }

    pub fn deterministic(
        &self,
        universal: &Universal,
        automaton: &Deterministic,
        effort: &mut Effort,
    ) -> Result<Listing, Error> {
        let trees = "Each entry is a Safra-Piterman tree, written `age{states}(children)` with 0 the oldest \
                     node and each state in its deepest node. `q1/3` guesses that 3 is the highest colour from now on.";
        let rule = "No trace is rejected if the highest priority seen for ever is even.";
        let mut listing =
            new("The deterministic parity automaton (Lemma 3)", &[trees, LETTERS, rule]);
        listing.legend.extend(self.key(universal));
        for (at, ((tree, set), row)) in automaton.trees.iter().zip(&automaton.steps).enumerate() {
            let mut entry =
                Entry::new(format!("t{at}"), [format!("s{set}"), show_tree(automaton, tree)]);
            for (number, (pick, outcomes)) in universal.picks[*set].iter().zip(row).enumerate() {
                effort.spend(STEPS_A_LINE * outcomes.len())?;
                let group = self.pick(number, pick);
                for (branch, &(event, next)) in pick.branches.iter().zip(outcomes) {
                    let label = format!(
                        "{}  priority {}",
                        self.direction(branch),
                        automaton.priority(event)
                    );
                    entry.arrow(&group, label, next);
                }
            }
            listing.entries.push(entry);
        }
        Ok(listing)
    }

    pub fn game(&self, game: &EmptinessGame, effort: &mut Effort) -> Result<Listing, Error> {
        let rule = "The builder picks a letter and the refuter a direction; trees and letters are those of the \
                    deterministic stage. The builder wins if the highest priority seen for ever is even.";
        let verdict = match game.builder_wins() {
            true => "The builder wins from the start: satisfiable.",
            false => "The refuter wins from the start: unsatisfiable.",
        };
        let mut listing = new("The emptiness game (Lemma 4)", &[rule, verdict]);
        let role = |player| if player == Player::Even { "builder" } else { "refuter" };
        for vertex in game.arena.vertices() {
            let (owner, successors) = (game.arena.owner(vertex), game.arena.successors(vertex));
            effort.spend(STEPS_A_LINE * successors.len())?;
            let details = [
                game.describe(vertex),
                format!("{} moves", role(owner)),
                format!("priority {}", game.arena.priority(vertex)),
                format!("{} wins", role(game.solution.winner(vertex))),
            ];
            let mut entry = Entry::new(format!("v{}", vertex.0), details);
            entry.square = owner == Player::Odd;
            for &next in successors {
                let chosen = game.solution.choice(vertex) == Some(next);
                entry.arrow("", if chosen { "strategy" } else { "" }, next.index());
            }
            listing.entries.push(entry);
        }
        Ok(listing)
    }

    fn meaning(&self, state: StateId) -> Option<String> {
        let show = |formula| self.spec.show_within(formula, WIDTH);
        match (self.acg.origins[state.index()], &self.acg[state]) {
            (Origin::Formula(f) | Origin::Strategy(f, _) | Origin::Instance(f), _) => Some(show(f)),
            (Origin::Word(word, at), _) => {
                let formula = show(self.acg.words[word as usize].formula?);
                Some(format!("state {at} of the word automaton for {formula}"))
            }
            (Origin::Piece, State::Atom(atom)) => Some(self.atom(atom)),
            (Origin::Piece, _) => None,
        }
    }

    /// What the states that are ever active stand for.
    fn key(&self, universal: &Universal) -> Vec<String> {
        let states: std::collections::BTreeSet<StateId> =
            universal.sets.iter().flatten().copied().collect();
        states
            .into_iter()
            .filter_map(|q| Some(format!("  {} is {}", name(q), self.meaning(q)?)))
            .collect()
    }

    fn modality(&self, atom: &Atom) -> String {
        let formulas = &self.spec.formulas;
        let members: Vec<&str> =
            formulas.members(atom.coalition).iter().map(|&a| formulas.agent_name(a)).collect();
        match atom.modality {
            Modality::Box => format!("<<{}>> X", members.join(",")),
            Modality::Diamond => format!("[[{}]] X", members.join(",")),
        }
    }

    fn atom(&self, atom: &Atom) -> String {
        format!("{} {}", self.modality(atom), name(atom.target))
    }

    fn letter(&self, number: usize, letter: &Letter) -> String {
        let literal = |(&p, &value)| {
            format!("{}{}", if value { "" } else { "!" }, self.spec.formulas.prop_name(p))
        };
        let choices =
            letter.choices.iter().map(|(&at, &option)| format!(" {}={}", name(at), name(option)));
        format!(
            "letter {}: {}{}",
            number + 1,
            braces(letter.label.iter().map(literal)),
            choices.collect::<String>()
        )
    }

    fn pick(&self, number: usize, pick: &Pick) -> String {
        let turn =
            pick.mover.map(|agent| format!(", {} moves", self.spec.formulas.agent_name(agent)));
        self.letter(number, &pick.letter) + &turn.unwrap_or_default()
    }

    fn direction(&self, branch: &Branch) -> String {
        braces(branch.atoms.iter().map(|&atom| self.atom(self.acg.atom(atom))))
    }
}

fn new(title: &'static str, legend: &[&str]) -> Listing {
    let legend = legend
        .iter()
        .flat_map(|text| text.split_inclusive(". "))
        .map(|line| line.trim_end().into());
    Listing { title, legend: legend.collect(), entries: Vec::new(), initial: vec![0] }
}

fn name(state: StateId) -> String {
    format!("q{}", state.0)
}

fn braces(items: impl Iterator<Item = String>) -> String {
    format!("{{{}}}", items.collect::<Vec<_>>().join(", "))
}

fn show_tree(automaton: &Deterministic, tree: &Forest) -> String {
    // Children are younger than their parents, so the youngest nodes are written first.
    let (mut children, mut roots) = (vec![Vec::new(); tree.node_count()], Vec::new());
    for rank in (0..tree.node_count() as u32).rev() {
        let own = tree.states().iter().zip(tree.homes()).filter(|&(_, &home)| home == rank);
        let guesses = own.map(|(&number, _)| match automaton.guesses[number as usize] {
            (state, None) => name(state),
            (state, Some(colour)) => format!("{}/{}", name(state), colour.0),
        });
        let mut text = format!("{rank}{}", braces(guesses));
        if !children[rank as usize].is_empty() {
            text += &format!("({})", children[rank as usize].join(" "));
        }
        tree.parent(rank)
            .map_or(&mut roots, |parent| &mut children[parent as usize])
            .insert(0, text);
    }
    if roots.is_empty() { "empty".into() } else { roots.join(" ") }
}
