//! Lemmas 1 and 2: a letter fixes the label and one choice at each disjunction that is reached.
//! The ε-moves that it leaves lead from each active state to atoms, unless they close a cycle
//! whose highest colour is odd.

use std::collections::{BTreeMap, BTreeSet};

use amc_acg::{Acg, Colour, State, StateId};
use amc_syntax::PropId;
use indexmap::IndexMap;

use super::{Effort, GaveUp};

/// A way from an active state to an atom, with the highest colour on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Trace {
    pub from: StateId,
    pub atom: StateId,
    pub colour: Colour,
}

pub type Flow = BTreeSet<Trace>;

#[derive(Clone, Debug, Default)]
pub struct Letter {
    /// The propositions that are read; the others make no difference.
    pub label: BTreeMap<PropId, bool>,
    pub choices: BTreeMap<StateId, StateId>,
}

/// The flow of every legal letter at the active states, each with the first letter that has it.
pub fn flows(
    acg: &Acg,
    active: &[StateId],
    effort: &mut Effort,
) -> Result<IndexMap<Flow, Letter>, GaveUp> {
    let mut found = IndexMap::new();
    let mut partial = vec![(Letter::default(), BTreeSet::new(), active.to_vec())];
    'letters: while let Some((mut letter, mut reached, mut open)) = partial.pop() {
        while let Some(state) = open.pop() {
            if !reached.insert(state) {
                continue;
            }
            match &acg[state] {
                &State::Literal(p, value) if *letter.label.entry(p).or_insert(value) != value => {
                    continue 'letters;
                }
                State::Any(options) => {
                    for &option in options.iter().rev() {
                        effort.spend(reached.len() + open.len())?;
                        letter.choices.insert(state, option);
                        partial.push((
                            letter.clone(),
                            reached.clone(),
                            [&open[..], &[option]].concat(),
                        ));
                    }
                    continue 'letters;
                }
                other => open.extend(other.epsilon_moves()),
            }
        }
        if letter.is_legal(acg, &reached, effort)? {
            found.entry(letter.flow(acg, active, effort)?).or_insert(letter);
        }
    }
    Ok(found)
}

impl Letter {
    fn is_legal(
        &self,
        acg: &Acg,
        reached: &BTreeSet<StateId>,
        effort: &mut Effort,
    ) -> Result<bool, GaveUp> {
        for &state in reached {
            if let State::Coloured(colour, next) = acg[state]
                && colour.is_odd()
                && self.follow(acg, next, effort)?.contains(&(state, colour))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn flow(&self, acg: &Acg, active: &[StateId], effort: &mut Effort) -> Result<Flow, GaveUp> {
        let mut flow = Flow::new();
        for &from in active {
            let ends = self.follow(acg, from, effort)?.into_iter();
            let atoms = ends.filter(|&(state, _)| matches!(acg[state], State::Atom(_)));
            flow.extend(atoms.map(|(atom, colour)| Trace { from, atom, colour }));
        }
        Ok(flow)
    }

    /// The ends of the ε-paths from a state, each with the highest colour of the path.
    fn follow(
        &self,
        acg: &Acg,
        from: StateId,
        effort: &mut Effort,
    ) -> Result<BTreeSet<(StateId, Colour)>, GaveUp> {
        let (mut ends, mut open) = (BTreeSet::new(), vec![(from, Colour(0))]);
        while let Some((state, before)) = open.pop() {
            let colour = before.max(acg[state].colour());
            if ends.insert((state, colour)) {
                let moves = self
                    .choices
                    .get(&state)
                    .map_or(acg[state].epsilon_moves(), std::slice::from_ref);
                open.extend(moves.iter().map(|&next| (next, colour)));
            }
        }
        effort.spend(ends.len())?;
        Ok(ends)
    }
}
