//! A game as decision diagrams, whether it came from a program or from a list of states.
//!
//! A state bit `v` has `v + 1` as its copy in the next state. What the diagrams say about
//! unreachable states is arbitrary, and never matters since the reachable ones are closed.

use std::cell::RefCell;

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager, Substitution, Var};
use rustc_hash::FxHashMap;

/// One of the two copies of the state.
#[derive(Clone, Copy)]
pub(crate) enum Time {
    Now,
    Next,
}

impl Time {
    /// This copy of a bit of the present state.
    pub fn of(self, bit: Var) -> Var {
        Var(bit.0 + self as u32)
    }
}

pub(crate) struct Arena {
    pub bdds: Manager,
    pub movers: Vec<Mover>,
    /// A part may read the next-state bits of those before it.
    pub parts: Vec<Part>,
    pub initial: Bdd,
    /// Whether that is known to be one state.
    pub has_one_start: bool,
    /// Neighbouring relations are joined while the result has at most this many nodes.
    pub cluster_nodes: usize,
    /// The bits of each variable of a program, the lowest first.
    pub variables: Vec<Vec<Var>>,
    /// The bits that have been made for the automata of path formulas.
    pub tableau_bits: RefCell<Vec<Var>>,
    /// A simple superset of the reachable states.
    pub domain: Bdd,
    /// The states of each proposition of the specification.
    pub propositions: Vec<Bdd>,
    /// The mover of each agent of the specification.
    pub agents: Vec<Option<usize>>,
    /// Moves a set of states to the bits of the next state.
    pub to_next: Substitution,
    /// Moves it back.
    pub to_now: Substitution,
}

/// The renamings from the present state to the next, and back.
pub(crate) fn renamings(bdds: &Manager, parts: &[Part]) -> Result<[Substitution; 2], Stop> {
    let (mut to_next, mut to_now) = (Vec::new(), Vec::new());
    for now in state_bits(parts) {
        let next = Time::Next.of(now);
        to_next.push((now, bdds.var(next)?));
        to_now.push((next, bdds.var(now)?));
    }
    Ok([bdds.substitution(to_next), bdds.substitution(to_now)])
}

fn state_bits(parts: &[Part]) -> impl Iterator<Item = Var> {
    parts.iter().flat_map(|part| &part.defines).map(|next| Var(next.0 - 1))
}

/// A player. Each value of its bits stands for one of its moves.
pub(crate) struct Mover {
    pub bits: Vec<Var>,
    /// For each move, the values of the bits that stand for it.
    pub codes: Vec<Bdd>,
    /// Over the state and the bits.
    pub legal: Bdd,
    /// The states in which it has two moves or more.
    pub chooses: Bdd,
}

/// A piece of the transition function.
pub(crate) struct Part {
    /// It has exactly one solution for `defines`, whatever the other bits are.
    pub relation: Bdd,
    /// Next-state bits.
    pub defines: Vec<Var>,
    /// The support of the relation.
    pub reads: Vec<Var>,
}

impl Part {
    pub fn new(relation: Bdd, defines: Vec<Var>) -> Self {
        Self { reads: relation.support(), relation, defines }
    }

    /// Puts neighbours in the diagrams side by side, where they are applied together, but each part
    /// still after those that it reads.
    pub fn sorted(parts: Vec<Self>) -> Vec<Self> {
        let (mut depths, mut keyed) = (FxHashMap::<Var, u32>::default(), Vec::new());
        for part in parts {
            let depth =
                part.reads.iter().filter_map(|bit| depths.get(bit)).max().map_or(0, |d| d + 1);
            depths.extend(part.defines.iter().map(|&bit| (bit, depth)));
            keyed.push(((depth, part.defines.last().copied()), part));
        }
        keyed.sort_by_key(|&(key, _)| key);
        keyed.into_iter().map(|(_, part)| part).collect()
    }
}

impl Mover {
    /// `guards` holds the states in which each move is enabled.
    pub fn new(bdds: &Manager, bits: Vec<Var>, guards: &[Bdd]) -> Result<Self, Stop> {
        let never = bdds.constant(false);
        let codes = vec![never.clone(); guards.len()];
        let mut mover = Self { bits, codes, legal: never.clone(), chooses: never.clone() };
        let possible: Vec<usize> = (0..guards.len()).filter(|&at| !guards[at].is_false()).collect();
        mover.share_codes(bdds, &possible, mover.bits.len(), bdds.constant(true))?;
        let mut some = never;
        for (code, guard) in mover.codes.iter().zip(guards) {
            mover.legal = bdds.ite(code, guard, &mover.legal)?;
            mover.chooses = bdds.or(&mover.chooses, &bdds.and(&some, guard)?)?;
            some = bdds.or(&some, guard)?;
        }
        Ok(mover)
    }

    /// Halves the moves at each bit. A value without a move would be noise in every diagram.
    fn share_codes(
        &mut self,
        bdds: &Manager,
        moves: &[usize],
        bits: usize,
        prefix: Bdd,
    ) -> Result<(), Stop> {
        match *moves {
            [] => {}
            [only] => self.codes[only] = prefix,
            _ => {
                let (bit, (low, high)) =
                    (bdds.var(self.bits[bits - 1])?, moves.split_at(moves.len() / 2));
                self.share_codes(bdds, low, bits - 1, bdds.minus(&prefix, &bit)?)?;
                self.share_codes(bdds, high, bits - 1, bdds.and(&prefix, &bit)?)?;
            }
        }
        Ok(())
    }
}

impl Arena {
    /// The states in which two movers have a choice.
    pub fn simultaneous(&self) -> Result<Bdd, Stop> {
        let bdds = &self.bdds;
        let (mut one, mut two) = (bdds.constant(false), bdds.constant(false));
        for mover in &self.movers {
            two = bdds.or(&two, &bdds.and(&one, &mover.chooses)?)?;
            one = bdds.or(&one, &mover.chooses)?;
        }
        Ok(two)
    }

    /// The bits of the present state.
    pub fn state_bits(&self) -> impl Iterator<Item = Var> {
        state_bits(&self.parts)
    }

    pub fn move_bits(&self) -> impl Iterator<Item = Var> {
        self.movers.iter().flat_map(|mover| mover.bits.iter().copied())
    }

    pub fn starts_in(&self, states: &Bdd) -> Result<bool, Stop> {
        self.bdds.meets(&self.initial, states)
    }
}
