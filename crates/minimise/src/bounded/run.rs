//! An accepting run of the automaton on the unknown model.
//!
//! A variable per model state and automaton state says that the run visits the pair. For the parity
//! condition each component counts, in unary, how often a trace has seen a bad colour without leaving
//! it; a bound on that count rules out the bad cycles.

use amc_acg::{Atom, State, StateId, StrategyId};
use amc_base::{Budget, Stop};
use amc_boolean::sat::{Lit, Sat};
use amc_syntax::CoalitionId;
use rustc_hash::FxHashMap;

use super::arena::Arena;
use super::problem::RejectingComponent;
use super::{Problem, Shape};

/// The run at one state of the model.
struct Visit {
    /// Per automaton state, whether the run is in it.
    active: Vec<Lit>,
    /// Per atom and model state, whether the atom's target is demanded there.
    outcomes: FxHashMap<StateId, Vec<Lit>>,
}

pub(super) fn require_acceptance(
    sat: &mut Sat,
    problem: &Problem,
    arena: &Arena,
    shape: Shape,
    budget: &Budget,
) -> Result<(), Stop> {
    let acg = &problem.acg;
    let mut visits = Vec::new();
    for (at, place) in arena.places.iter().enumerate() {
        budget.check()?;
        let active = |q: StateId| match acg[q] {
            State::Literal(p, true) => place.labels[p.index()],
            State::Literal(p, false) => !place.labels[p.index()],
            _ if at > 0 && !problem.recurring[q.index()] => sat.constant(false),
            _ => sat.var(),
        };
        visits.push(Visit {
            active: acg.ids().map(active).collect(),
            outcomes: FxHashMap::default(),
        });
    }
    acg.roots.iter().for_each(|root| sat.add([visits[0].active[root.index()]]));
    for at in 0..visits.len() {
        let (inside, shared) = Default::default();
        let mut server = Server { problem, arena, at, inside, shared };
        for q in acg.ids() {
            budget.check()?;
            let here = |q: &StateId| visits[at].active[q.index()];
            let active = here(&q);
            match &acg[q] {
                _ if active == sat.constant(false) => {}
                State::Any(parts) => sat.add(parts.iter().map(here).chain([!active])),
                State::Atom(atom) => {
                    let outcomes = server.serve(sat, atom, active);
                    for (&taken, there) in outcomes.iter().zip(&visits) {
                        sat.add([!active, !taken, there.active[atom.target.index()]]);
                    }
                    visits[at].outcomes.insert(q, outcomes);
                }
                other => other.epsilon_moves().iter().for_each(|q| sat.add([!active, here(q)])),
            }
        }
    }
    problem
        .components
        .iter()
        .try_for_each(|component| bound_stay(sat, problem, component, &visits, shape, budget))
}

/// Serves the atoms of one model state.
struct Server<'a> {
    problem: &'a Problem,
    arena: &'a Arena,
    at: usize,
    inside: FxHashMap<CoalitionId, Vec<Lit>>,
    /// Per strategy, whether it is wanted and where it may lead.
    shared: FxHashMap<StrategyId, (Lit, Vec<Lit>)>,
}

impl Server<'_> {
    /// Per model state, whether the atom's target is demanded there when the atom is active.
    fn serve(&mut self, sat: &mut Sat, atom: &Atom, active: Lit) -> Vec<Lit> {
        let place = &self.arena.places[self.at];
        if atom.is_universal() {
            return place.successors.clone();
        }
        let members = self.problem.acg.members(atom.coalition);
        let inside =
            self.inside.entry(atom.coalition).or_insert_with(|| place.membership(sat, members));
        let Some(strategy) = atom.strategy else {
            return self.arena.outcomes(sat, place, atom.modality, inside, active);
        };
        let (wanted, outcomes) = self.shared.entry(strategy).or_insert_with(|| {
            let wanted = sat.var();
            (wanted, self.arena.outcomes(sat, place, atom.modality, inside, wanted))
        });
        sat.add([!active, *wanted]);
        outcomes.clone()
    }
}

/// No trace sees a bad colour more often than its patience allows without leaving the component.
fn bound_stay(
    sat: &mut Sat,
    problem: &Problem,
    component: &RejectingComponent,
    visits: &[Visit],
    shape: Shape,
    budget: &Budget,
) -> Result<(), Stop> {
    // Per model state, member and count: whether some trace arrives with that count.
    let mut counts: Vec<Vec<Vec<Lit>>> = Vec::new();
    for visit in visits {
        let row = |q: &StateId| {
            let mut row = vec![visit.active[q.index()]];
            row.extend((0..component.patience(shape)).map(|_| sat.var()));
            row.push(sat.constant(false));
            row
        };
        counts.push(component.members.iter().map(row).collect());
    }
    for (at, visit) in visits.iter().enumerate() {
        for (&q, from) in component.members.iter().zip(&counts[at]) {
            budget.check()?;
            let state = &problem.acg[q];
            let step = usize::from(state.colour() >= component.lowest_bad);
            // A branch that stays in a component has a state of its own, active only if it is chosen.
            let epsilon = |&next: &StateId| match state {
                State::Any(_) => (at, next, visit.active[next.index()]),
                _ => (at, next, sat.constant(true)),
            };
            let mut ways: Vec<_> = state.epsilon_moves().iter().map(epsilon).collect();
            let outcomes = visit.outcomes.get(&q).into_iter().flatten().enumerate();
            ways.extend(outcomes.map(|(to, &taken)| (to, problem.acg.atom(q).target, taken)));
            for (to, next, taken) in ways {
                let Ok(member) = component.members.binary_search(&next) else { continue };
                for (&before, &after) in from[1 - step..].iter().zip(&counts[to][member][1..]) {
                    sat.add([!taken, !before, after]);
                }
            }
        }
    }
    Ok(())
}
