//! A listed model as an [`Arena`]: the state's number on top, the moves below it.
//!
//! Rules become nested choices, so joint moves are never listed.

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager, Var};
use amc_cgs::{Model, State};
use amc_syntax::Formulas;

use crate::symbolic::arena::{Arena, Mover, Part, Time, renamings};
use crate::symbolic::layout::bits_for;
use crate::tuning::CLUSTER_NODES;

pub(crate) fn encode_model(
    model: &Model,
    formulas: &Formulas,
    bdds: Manager,
) -> Result<Arena, Stop> {
    let mut state_bits = Vec::new();
    for _ in 0..bits_for(model.states.len()) {
        state_bits.insert(0, bdds.new_pair());
    }
    let most = |agent| model.states.iter().map(|state| state.move_count(agent)).max().unwrap_or(1);
    let counts: Vec<usize> = (0..model.agents.len()).map(most).collect();
    let encoder = Encoder { bdds: &bdds, states: &model.states, state_bits: &state_bits };
    let mut movers = Vec::new();
    for (agent, &count) in counts.iter().enumerate() {
        let guard = |at| encoder.set(|state| at < state.move_count(agent));
        let guards: Vec<Bdd> = (0..count).map(guard).collect::<Result<_, _>>()?;
        let bits = (0..bits_for(count)).map(|_| bdds.new_var()).collect();
        movers.push(Mover::new(&bdds, bits, &guards)?);
    }
    let relation = encoder.by_state(&mut |state| encoder.successors(state, &movers))?;
    let parts =
        vec![Part::new(relation, state_bits.iter().map(|&bit| Time::Next.of(bit)).collect())];
    let proposition = |p| {
        let label = model.propositions.iter().position(|name| name == formulas.prop_name(p));
        encoder
            .set(|state| label.is_some_and(|at| state.labels.binary_search(&(at as u32)).is_ok()))
    };
    let propositions = formulas.props().map(proposition).collect::<Result<_, _>>()?;
    let agent = |agent| model.agents().position(|name| name == formulas.agent_name(agent));
    let agents = formulas.agents().map(agent).collect();
    let (initial, domain) = (encoder.number(model.initial, Time::Now)?, encoder.set(|_| true)?);
    let [to_next, to_now] = renamings(&bdds, &parts)?;
    let (has_one_start, (variables, tableau_bits)) = (true, Default::default());
    Ok(Arena {
        bdds,
        movers,
        parts,
        initial,
        has_one_start,
        cluster_nodes: CLUSTER_NODES,
        variables,
        tableau_bits,
        domain,
        propositions,
        agents,
        to_next,
        to_now,
    })
}

struct Encoder<'a> {
    bdds: &'a Manager,
    states: &'a [State],
    /// The lowest bit comes first, and lies at the bottom.
    state_bits: &'a [Var],
}

impl Encoder<'_> {
    /// One state.
    fn number(&self, state: u32, time: Time) -> Result<Bdd, Stop> {
        let literal = |(at, &bit): (usize, &Var)| (time.of(bit), state >> at & 1 == 1);
        self.bdds.try_cube(self.state_bits.iter().enumerate().map(literal))
    }

    fn set(&self, contains: impl Fn(&State) -> bool) -> Result<Bdd, Stop> {
        self.by_state(&mut |state| Ok(self.bdds.constant(contains(state))))
    }

    /// The function that is `of(state)` in each state, and false at the numbers left over.
    fn by_state(&self, of: &mut dyn FnMut(&State) -> Result<Bdd, Stop>) -> Result<Bdd, Stop> {
        let mut layer: Vec<Bdd> = self.states.iter().map(of).collect::<Result<_, _>>()?;
        layer.resize(1 << self.state_bits.len(), self.bdds.constant(false));
        for &bit in self.state_bits {
            let test = self.bdds.var(bit)?;
            let pairs = layer.chunks(2).map(|pair| self.bdds.ite(&test, &pair[1], &pair[0]));
            layer = pairs.collect::<Result<_, _>>()?;
        }
        Ok(layer.swap_remove(0))
    }

    /// Every legal joint move meets a rule, so the last one may as well take all that is left.
    fn successors(&self, state: &State, movers: &[Mover]) -> Result<Bdd, Stop> {
        let (bdds, mut rules) = (self.bdds, state.rules.iter().rev());
        let last = self.number(rules.next().expect("a state has a rule").to, Time::Next)?;
        rules.try_fold(last, |otherwise, rule| {
            let mut applies = bdds.constant(true);
            for (agent, moves) in rule.when.iter().rev() {
                let mut codes = moves.iter().map(|&at| &movers[*agent as usize].codes[at as usize]);
                let any = codes.try_fold(bdds.constant(false), |any, code| bdds.or(&any, code))?;
                applies = bdds.and(&any, &applies)?;
            }
            bdds.ite(&applies, &self.number(rule.to, Time::Next)?, &otherwise)
        })
    }
}
