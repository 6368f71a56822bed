//! A listed model as an [`Arena`]: the state's number on top, the moves below it.
//!
//! Rules become nested choices, so joint moves are never listed.

use amc_bdd::{Bdd, Manager};
use amc_cgs::{Model, State};
use amc_limits::Stop;
use amc_syntax::Formulas;

use crate::arena::{Arena, Mover, Part};
use crate::layout::bits_for;

pub(crate) fn encode_model(
    model: &Model,
    formulas: &Formulas,
    bdds: Manager,
) -> Result<Arena, Stop> {
    let state_bits = bits_for(model.states.len());
    bdds.add_vars(2 * state_bits);
    let most = |agent| model.states.iter().map(|state| state.move_count(agent)).max().unwrap_or(1);
    let counts: Vec<usize> = (0..model.agents.len()).map(most).collect();
    let mut free = bdds.add_vars(counts.iter().map(|&count| bits_for(count)).sum())..;
    let encoder = Encoder { bdds: &bdds, states: &model.states, state_bits };
    let mut movers = Vec::new();
    for (agent, &count) in counts.iter().enumerate() {
        let guard = |at| encoder.set(|state| at < state.move_count(agent));
        let guards: Vec<Bdd> = (0..count).map(guard).collect::<Result<_, _>>()?;
        movers.push(Mover::new(
            &bdds,
            free.by_ref().take(bits_for(count) as usize).collect(),
            &guards,
        )?);
    }
    let relation = encoder.by_state(&mut |state| encoder.successors(state, &movers))?;
    let parts = vec![Part::new(relation, (0..state_bits).map(|bit| 2 * bit + 1).collect())];
    let proposition = |p| {
        let label = model.propositions.iter().position(|name| name == formulas.prop_name(p));
        encoder
            .set(|state| label.is_some_and(|at| state.labels.binary_search(&(at as u32)).is_ok()))
    };
    let propositions = formulas.props().map(proposition).collect::<Result<_, _>>()?;
    let agent = |agent| model.agents().position(|name| name == formulas.agent_name(agent));
    let agents = formulas.agents().map(agent).collect();
    let (initial, domain) = (encoder.number(model.initial, 0)?, encoder.set(|_| true)?);
    Ok(Arena { bdds, movers, parts, initial, domain, propositions, agents })
}

struct Encoder<'a> {
    bdds: &'a Manager,
    states: &'a [State],
    state_bits: u32,
}

impl Encoder<'_> {
    /// One state, now (0) or next (1). The highest bit is on top.
    fn number(&self, state: u32, when: u32) -> Result<Bdd, Stop> {
        let literal = |bit| (2 * (self.state_bits - 1 - bit) + when, state >> bit & 1 == 1);
        self.bdds.assignment((0..self.state_bits).map(literal))
    }

    fn set(&self, contains: impl Fn(&State) -> bool) -> Result<Bdd, Stop> {
        self.by_state(&mut |state| Ok(self.bdds.constant(contains(state))))
    }

    /// The function that is `of(state)` in each state, and false at the numbers left over.
    fn by_state(&self, of: &mut dyn FnMut(&State) -> Result<Bdd, Stop>) -> Result<Bdd, Stop> {
        let mut layer: Vec<Bdd> = self.states.iter().map(of).collect::<Result<_, _>>()?;
        layer.resize(1 << self.state_bits, self.bdds.constant(false));
        for bit in (0..self.state_bits).rev() {
            let test = self.bdds.var(2 * bit)?;
            let pairs = layer.chunks(2).map(|pair| self.bdds.ite(&test, &pair[1], &pair[0]));
            layer = pairs.collect::<Result<_, _>>()?;
        }
        Ok(layer.swap_remove(0))
    }

    /// Every legal joint move meets a rule, so the last one may as well take all that is left.
    fn successors(&self, state: &State, movers: &[Mover]) -> Result<Bdd, Stop> {
        let (bdds, mut rules) = (self.bdds, state.rules.iter().rev());
        let last = self.number(rules.next().map_or(0, |rule| rule.to), 1)?;
        rules.try_fold(last, |otherwise, rule| {
            let mut applies = bdds.constant(true);
            for (agent, moves) in rule.when.iter().rev() {
                let mut codes = moves.iter().map(|&at| &movers[*agent as usize].codes[at as usize]);
                let any = codes.try_fold(bdds.constant(false), |any, code| bdds.or(&any, code))?;
                applies = bdds.and(&any, &applies)?;
            }
            bdds.ite(&applies, &self.number(rule.to, 1)?, &otherwise)
        })
    }
}
