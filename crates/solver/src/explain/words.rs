//! States of the automaton as phrases, with formulas as the user wrote them.

use amc_acg::{Acg, Modality, Origin, State, StateId};
use amc_syntax::{AgentId, CoalitionId, Spec};

use amc_emptiness::lazy::tableau::Derived;

/// Longer formulas are cut short.
const WIDTH: usize = 120;
/// How far pieces of a transition are spelt out.
const DEPTH: usize = 4;

#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub spec: &'a Spec,
    pub acg: &'a Acg,
}

impl Words<'_> {
    pub fn state(self, q: StateId) -> String {
        self.spell(q, DEPTH)
    }

    pub fn quoted(self, q: StateId) -> String {
        format!("`{}`", self.state(q))
    }

    fn spell(self, q: StateId, depth: usize) -> String {
        let join = |parts: &[StateId], operator: &str| {
            let mut spelt: Vec<String> =
                parts.iter().take(DEPTH).map(|&r| self.operand(r, depth)).collect();
            spelt.extend((parts.len() > DEPTH).then(|| "…".to_owned()));
            spelt.join(operator)
        };
        match (self.acg.origins[q.index()], &self.acg[q]) {
            (Origin::Formula(f), _) => self.spec.show_within(f, WIDTH),
            (Origin::Automaton(f, 0), _) => self.spec.show_within(f, WIDTH),
            (Origin::Automaton(f, at), _) => {
                format!("{} [stage {at}]", self.spec.show_within(f, WIDTH))
            }
            _ if depth == 0 => "…".to_owned(),
            (_, State::Coloured(_, only)) => self.spell(*only, depth),
            (_, State::All(parts)) if parts.len() == 1 => self.spell(parts[0], depth),
            (_, State::All(parts)) => join(parts, " & "),
            (_, State::Any(parts)) => join(parts, " | "),
            (_, State::Literal(..)) => unreachable!("a literal is a formula"),
            (_, State::Atom(atom)) => {
                let who = self.agents(atom.coalition).collect::<Vec<_>>().join(", ");
                let step = match (atom.modality, who.is_empty()) {
                    (Modality::Box, true) => "AX".to_owned(),
                    (Modality::Diamond, true) => "EX".to_owned(),
                    (Modality::Box, false) => format!("<<{who}>> X"),
                    (Modality::Diamond, false) => format!("[[{who}]] X"),
                };
                format!("{step} {}", self.operand(atom.target, depth))
            }
        }
    }

    fn operand(self, q: StateId, depth: usize) -> String {
        let text = self.spell(q, depth - 1);
        if text.contains(' ') && !matches!(self.acg[q], State::Atom(_)) {
            format!("({text})")
        } else {
            text
        }
    }

    fn agents(&self, coalition: CoalitionId) -> impl Iterator<Item = String> + '_ {
        let formulas = &self.spec.formulas;
        formulas.members(coalition).iter().map(|&agent| formulas.agent_name(agent).to_owned())
    }

    /// Whether the state is a literal or a clause of them.
    pub fn is_about_labels(self, q: StateId) -> bool {
        let literal = |r: &StateId| matches!(self.acg[*r], State::Literal(..));
        literal(&q) || matches!(&self.acg[q], State::Any(branches) if branches.iter().all(literal))
    }

    pub fn clash(self, states: &[Derived]) -> String {
        let derived = |it: &Derived| match it.state == it.from {
            true => self.quoted(it.state),
            false => format!("{} (from {})", self.quoted(it.state), self.quoted(it.from)),
        };
        match states {
            [a, b] if a.from == b.from => {
                format!("{} clashes with {}.", self.quoted(a.state), self.quoted(b.state))
            }
            [a, b] => format!("{} clashes with {}.", derived(a), derived(b)),
            _ => format!("{} cannot hold.", list(states.iter().map(derived), "and")),
        }
    }

    /// Whether the branch of a temporal operator hands the operator on to the next step.
    fn defers(self, within: StateId, branch: StateId) -> bool {
        let mut open = vec![branch];
        while let Some(q) = open.pop() {
            match &self.acg[q] {
                State::Atom(atom) if atom.target == within => return true,
                State::Coloured(_, only) if self.acg.origins[q.index()] == Origin::Piece => {
                    open.push(*only)
                }
                State::All(parts) if self.acg.origins[q.index()] == Origin::Piece => {
                    open.extend(parts)
                }
                _ => {}
            }
        }
        false
    }

    fn deferral(self, within: StateId) -> &'static str {
        match self.acg[within] {
            State::Coloured(colour, _) if !colour.is_odd() => "goes on",
            _ => "is put off",
        }
    }

    /// That this branch is the only one left.
    pub fn forced(self, within: StateId, branch: StateId) -> String {
        match self.defers(within, branch) {
            true => format!("{} {}.", self.quoted(within), self.deferral(within)),
            false => format!("{} needs {}.", self.quoted(within), self.quoted(branch)),
        }
    }

    pub fn supposing(self, within: StateId, branch: StateId) -> String {
        match self.defers(within, branch) {
            true => format!("If it {}: ", self.deferral(within)),
            false => format!("If {} holds now: ", self.quoted(branch)),
        }
    }

    /// What an atom promises of the successors, given who moves if that is known.
    pub fn demand(self, state: StateId, mover: Option<AgentId>) -> String {
        let atom = self.acg.atom(state);
        let (target, who) = (self.quoted(atom.target), list(self.agents(atom.coalition), "and"));
        if let Some(agent) = mover.filter(|_| !atom.is_universal()) {
            let some = if self.acg.needs_only_some(atom, agent) { "some" } else { "every" };
            return format!(
                "{target} holds after {some} move of {}",
                self.spec.formulas.agent_name(agent)
            );
        }
        match (atom.modality, who.is_empty()) {
            (Modality::Box, true) => format!("{target} holds in every successor"),
            (Modality::Diamond, true) => format!("{target} holds in some successor"),
            (Modality::Box, false) => format!("{who} can force {target}"),
            (Modality::Diamond, false) => format!("{who} cannot prevent {target}"),
        }
    }

    /// The atoms that need a move of their own, one for each strategy.
    fn strategies(self, atoms: &[StateId]) -> Vec<amc_acg::Atom> {
        let mut found: Vec<amc_acg::Atom> = Vec::new();
        for atom in atoms.iter().map(|&q| *self.acg.atom(q)).filter(|atom| !atom.is_universal()) {
            if atom.strategy.is_none() || found.iter().all(|other| other.strategy != atom.strategy)
            {
                found.push(atom);
            }
        }
        found
    }

    /// Whether one successor serves the atoms for a reason that has nothing to do with turns.
    pub fn combine_anyway(self, atoms: &[StateId]) -> bool {
        self.strategies(atoms).len() < 2
    }

    /// How the strategies behind some atoms combine into one joint move, if there are several.
    pub fn combination(self, atoms: &[StateId]) -> Option<String> {
        let strategies = Some(self.strategies(atoms)).filter(|all| all.len() > 1)?;
        let boxes: Vec<_> =
            strategies.iter().filter(|atom| atom.modality == Modality::Box).collect();
        let team =
            |atom: &&amc_acg::Atom| self.agents(atom.coalition).collect::<Vec<_>>().join("+");
        let teams = list(boxes.iter().map(team), "and");
        Some(match (boxes.len() > 1, boxes.len() < strategies.len()) {
            (true, false) => format!("and {teams} can play their strategies together."),
            (true, true) => {
                format!("and the others can answer when {teams} play their strategies together.")
            }
            (false, _) => format!("and the others can answer that strategy of {teams}."),
        })
    }
}

/// `a`, `a and b`, `a, b and c`.
pub fn list(items: impl Iterator<Item = String>, conjunction: &str) -> String {
    let mut items: Vec<String> = items.collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}
