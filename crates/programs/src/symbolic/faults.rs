//! The faulty states of a program as a set, and a shortest way to one of them.

use crate::Program;
use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Var};
use amc_cgs::{Fault, Halt};

use crate::symbolic::arena::{Arena, Time};
use crate::symbolic::starts::values;
use crate::symbolic::steps::Backwards;

pub(crate) struct Faults<'a> {
    program: &'a Program,
    arena: &'a Arena,
    /// Over states and moves, one for each of the program's hazards.
    hazards: Vec<Bdd>,
    /// The states that meet a hazard, or have enabled actions that do.
    pub states: Bdd,
}

impl<'a> Faults<'a> {
    pub fn new(program: &'a Program, arena: &'a Arena, hazards: Vec<Bdd>) -> Result<Self, Stop> {
        let (bdds, mut states) = (&arena.bdds, arena.bdds.constant(false));
        for hazard in &hazards {
            let (read, mut met) = (hazard.support(), hazard.clone());
            for mover in arena.movers.iter().filter(|m| m.bits.iter().any(|bit| read.contains(bit)))
            {
                met = bdds.and_exists(
                    &met,
                    &mover.legal,
                    &bdds.try_set(mover.bits.iter().copied())?,
                )?;
            }
            states = bdds.or(&states, &bdds.and(&met, &arena.domain)?)?;
        }
        Ok(Self { program, arena, hazards, states })
    }

    /// Searches backwards from the faulty states, and fails if the initial one leads to them.
    pub fn rule_out(&self, progress: &dyn Fn()) -> Result<(), Halt> {
        let (bdds, mut steps) = (&self.arena.bdds, Backwards::new(self.arena, None));
        let everyone = vec![true; self.arena.movers.len()];
        let (mut seen, mut ring, mut rings) =
            (self.states.clone(), self.states.clone(), Vec::new());
        while !self.arena.starts_in(&ring)? {
            if ring.is_false() {
                return Ok(());
            }
            let before = bdds.and(&steps.force(&everyone, &ring)?, &self.arena.domain)?;
            rings.push(std::mem::replace(&mut ring, bdds.minus(&before, &seen)?));
            seen = bdds.or(&seen, &ring)?;
            progress();
        }
        Err(Halt::Fault(Box::new(self.follow(&ring, rings.iter().rev())?)))
    }

    /// Fails if the last layer of a search from the initial state holds a faulty state.
    pub fn check_last(&self, layers: &[Bdd]) -> Result<(), Halt> {
        let bdds = &self.arena.bdds;
        let Some((last, earlier)) = layers.split_last() else { return Ok(()) };
        let Some(bits) = bdds.and(last, &self.states)?.pick() else { return Ok(()) };
        let (mut steps, everyone) =
            (Backwards::new(self.arena, None), vec![true; self.arena.movers.len()]);
        let mut way = vec![self.state(&bits, Time::Now)?];
        for layer in earlier.iter().rev() {
            let before = bdds.and(&steps.force(&everyone, &way[way.len() - 1])?, layer)?;
            let bits =
                before.pick().ok_or_else(|| Halt::bug("a reached state has no predecessor"))?;
            way.push(self.state(&bits, Time::Now)?);
        }
        Err(Halt::Fault(Box::new(self.follow(&way[way.len() - 1], way.iter().rev().skip(1))?)))
    }

    /// One copy of the state, in an assignment given by its true bits.
    fn state(&self, bits: &[Var], time: Time) -> Result<Bdd, Stop> {
        let literal = |bit| (bit, bits.binary_search(&time.of(bit)).is_ok());
        self.arena.bdds.try_cube(self.arena.state_bits().map(literal))
    }

    /// Steps from an initial state in `first` into each set in turn. Only the last holds faulty states.
    fn follow<'b>(&self, first: &Bdd, sets: impl Iterator<Item = &'b Bdd>) -> Result<Fault, Halt> {
        let (arena, bdds, mut steps) = (self.arena, &self.arena.bdds, Vec::new());
        let legal_in =
            |state: Bdd| arena.movers.iter().try_fold(state, |f, m| bdds.and(&f, &m.legal));
        let start = bdds.and(&arena.initial, first)?.pick();
        let start = start.ok_or_else(|| Halt::bug("the way to a fault has no start"))?;
        let mut state = self.state(&start, Time::Now)?;
        for set in sets {
            let moves = bdds.and(&legal_in(state)?, &bdds.compose(set, &arena.to_next)?)?;
            let moves =
                arena.parts.iter().try_fold(moves, |f, part| bdds.and(&f, &part.relation))?;
            let bits = moves.pick().ok_or_else(|| Halt::bug("the way to a fault breaks off"))?;
            steps.push(self.actions(&bits)?);
            state = self.state(&bits, Time::Next)?;
        }
        let moves = legal_in(state)?;
        for hazard in &self.hazards {
            if let Some(bits) = bdds.and(&moves, hazard)?.pick() {
                steps.push(self.actions(&bits)?);
                break;
            }
        }
        let values =
            values(self.program, &arena.variables, |bit| start.binary_search(&bit).is_ok());
        let fault = self.program.fault_from(values, &steps);
        fault.ok_or_else(|| Halt::bug("the plain evaluation does not meet a fault that was found"))
    }

    fn actions(&self, bits: &[Var]) -> Result<Vec<u32>, Halt> {
        let is_taken = |code: &Bdd| code.eval(|bit| bits.binary_search(&bit).is_ok());
        let action = |codes: &[Bdd]| match codes.iter().position(is_taken) {
            Some(at) => Ok(at as u32),
            None => Err(Halt::bug("a step on the way to a fault has no action")),
        };
        self.arena.movers.iter().map(|mover| action(&mover.codes)).collect()
    }
}
