//! Specifications as plain trees, which can be mutated, shrunk and printed.
//!
//! They reach the solver as text, so the parser is tested too, and a failure can be pasted into
//! `amc sat -e`.

use std::fmt;

use amc_solver::input::Spec;
use fastrand::Rng;

pub const AGENTS: [&str; 4] = ["a", "b", "c", "d"];
pub const PROPS: [&str; 4] = ["p", "q", "r", "s"];

/// A set of agents or of propositions, one bit for each.
pub type Set = u8;

/// The members of a set, with commas.
pub fn names(all: [&str; 4], set: Set) -> String {
    Vec::from_iter((0..4).filter(|at| set >> at & 1 == 1).map(|at| all[at])).join(",")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Constant(bool),
    Prop(usize),
    Variable(u32),
    /// `!`, `X`, `F` or `G`.
    Prefix(&'static str),
    /// `&`, `|`, `->`, `<->`, `U`, `R` or `W`.
    Infix(&'static str),
    Can(Set),
    CannotAvoid(Set),
    /// `mu` or `nu`, and the variable.
    Binder(&'static str, u32),
    /// The statement, for an agent and its propositions.
    Controls(usize, Set),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub op: Op,
    pub parts: Vec<Term>,
}

impl Op {
    pub fn of<const N: usize>(self, parts: [Term; N]) -> Term {
        Term { op: self, parts: parts.into() }
    }
}

impl std::ops::Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        Op::Prefix("!").of([self])
    }
}

impl Term {
    pub fn size(&self) -> usize {
        1 + self.parts.iter().map(Self::size).sum::<usize>()
    }

    /// The subterm at a place below [`Self::size`], in prefix order.
    pub fn at(&mut self, place: usize) -> &mut Self {
        let Some(mut place) = place.checked_sub(1) else { return self };
        for part in &mut self.parts {
            match place.checked_sub(part.size()) {
                Some(later) => place = later,
                None => return part.at(place),
            }
        }
        unreachable!("the place is below the size")
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = &self.parts;
        match self.op {
            Op::Constant(value) => write!(f, "{value}"),
            Op::Prop(p) => write!(f, "{}", PROPS[p]),
            Op::Variable(x) => write!(f, "x{x}"),
            Op::Prefix("!") => write!(f, "!{}", parts[0]),
            Op::Prefix(word) => write!(f, "{word} {}", parts[0]),
            Op::Infix(word) => write!(f, "({} {word} {})", parts[0], parts[1]),
            Op::Can(who) => write!(f, "(<<{}>> {})", names(AGENTS, who), parts[0]),
            Op::CannotAvoid(who) => write!(f, "([[{}]] {})", names(AGENTS, who), parts[0]),
            Op::Binder(word, x) => write!(f, "({word} x{x}. {})", parts[0]),
            Op::Controls(agent, props) => {
                write!(f, "controls {}: {}", AGENTS[agent], names(PROPS, props))
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Draft {
    pub agents: usize,
    pub turn_based: bool,
    pub requirements: Vec<Term>,
}

impl fmt::Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "agents {};", AGENTS[..self.agents].join(", "))?;
        f.write_str(if self.turn_based { " turn_based;" } else { "" })?;
        f.write_str(if self.requirements.is_empty() { " true;" } else { "" })?;
        self.requirements.iter().try_for_each(|requirement| write!(f, " {requirement};"))
    }
}

impl Draft {
    /// # Panics
    /// If the parser refuses it.
    pub fn spec(&self) -> Spec {
        self.to_string().parse().unwrap_or_else(|error| panic!("{error}"))
    }

    pub fn with(&self, requirements: impl IntoIterator<Item = Term>) -> Self {
        Self { requirements: requirements.into_iter().collect(), ..*self }
    }

    /// The same question, with names permuted and operands and requirements in another order.
    pub fn scrambled(&self, rng: &mut Rng) -> Self {
        let (mut agents, mut props) = ([0, 1, 2, 3], [0, 1, 2, 3]);
        rng.shuffle(&mut agents[..self.agents]);
        rng.shuffle(&mut props);
        let image = |map: [usize; 4], set: Set| (0..4).map(|at| (set >> at & 1) << map[at]).sum();
        let mut draft = self.clone();
        rng.shuffle(&mut draft.requirements);
        let mut open: Vec<&mut Term> = draft.requirements.iter_mut().collect();
        while let Some(term) = open.pop() {
            match &mut term.op {
                Op::Prop(p) => *p = props[*p],
                Op::Can(who) | Op::CannotAvoid(who) => *who = image(agents, *who),
                Op::Controls(agent, set) => (*agent, *set) = (agents[*agent], image(props, *set)),
                Op::Infix("&" | "|" | "<->") => rng.shuffle(&mut term.parts),
                _ => {}
            }
            open.extend(&mut term.parts);
        }
        draft
    }

    /// The well-formed drafts that are one step simpler, the largest steps first.
    pub fn simpler(&self) -> impl Iterator<Item = Self> {
        let mut found = vec![
            Self { agents: self.agents.max(2) - 1, ..self.clone() },
            Self { turn_based: false, ..self.clone() },
        ];
        for (index, requirement) in self.requirements.iter().enumerate() {
            let mut without = self.clone();
            without.requirements.remove(index);
            found.insert(0, without);
            for place in 0..requirement.size() {
                let parts = requirement.clone().at(place).parts.clone();
                let leaves = [Op::Constant(true), Op::Constant(false), Op::Prop(0)];
                let leaves = Vec::from_iter(
                    leaves.map(|op| op.of([])).into_iter().filter(|_| !parts.is_empty()),
                );
                for replacement in parts.into_iter().chain(leaves) {
                    let mut changed = self.clone();
                    *changed.requirements[index].at(place) = replacement;
                    found.push(changed);
                }
            }
        }
        found.retain(|draft| draft != self);
        found.into_iter().filter(|draft| draft.to_string().parse::<Spec>().is_ok())
    }
}
