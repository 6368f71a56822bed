//! The acceptance condition while parts are combined.
//!
//! Every mark can add a level of fixpoints to the game, so as few as possible are made. Safety and
//! reachability parts need none of their own: a predicate that settles is folded into the marks
//! beside it.

use amc_boolean::bdd::{Bdd, Manager, Var};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::Acceptance;

#[derive(Clone, Debug)]
pub(super) enum Goal {
    /// On every run the predicate is constant from some point on; it must be true.
    Settles(Bdd),
    /// The predicate holds infinitely often.
    Recurs(Bdd),
    /// The predicate holds finitely often.
    Ceases(Bdd),
    All(Vec<Goal>),
    Any(Vec<Goal>),
}

impl std::ops::Not for Goal {
    type Output = Self;

    fn not(mut self) -> Self {
        let negated =
            |parts: &mut Vec<Self>| amc_base::deep(|| parts.drain(..).map(|g| !g).collect());
        match &mut self {
            Self::Settles(f) => Self::Settles(!&*f),
            Self::Recurs(f) => Self::Ceases(f.clone()),
            Self::Ceases(f) => Self::Recurs(f.clone()),
            Self::All(parts) => Self::Any(negated(parts)),
            Self::Any(parts) => Self::All(negated(parts)),
        }
    }
}

impl Drop for Goal {
    fn drop(&mut self) {
        if let Self::All(parts) | Self::Any(parts) = self {
            amc_base::deep(|| parts.clear());
        }
    }
}

impl Goal {
    pub fn all(mut parts: Vec<Self>, manager: &Manager) -> Self {
        let (mut settling, mut ceasing, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(mut part) = parts.pop() {
            match &mut part {
                Self::Settles(f) => settling.push(f.clone()),
                Self::Ceases(f) => ceasing.push(f.clone()),
                Self::All(inner) => parts.append(inner),
                _ => rest.push(part),
            }
        }
        rest.reverse();
        if !ceasing.is_empty() {
            rest.push(Self::Ceases(manager.any(ceasing)));
        }
        let settled = manager.all(settling);
        if rest.is_empty() || settled.is_false() {
            return Self::Settles(settled);
        }
        let mut goal = if rest.len() == 1 { rest.remove(0) } else { Self::All(rest) };
        if !settled.is_true() {
            goal.require(&settled);
        }
        goal
    }

    pub fn any(parts: Vec<Self>, manager: &Manager) -> Self {
        !Self::all(parts.into_iter().map(|part| !part).collect(), manager)
    }

    /// Conjoins a predicate that settles.
    fn require(&mut self, settled: &Bdd) {
        match self {
            Self::Settles(f) | Self::Recurs(f) => *f &= settled,
            Self::Ceases(f) => *f |= !settled,
            Self::All(parts) | Self::Any(parts) => {
                amc_base::deep(|| parts.iter_mut().for_each(|part| part.require(settled)));
            }
        }
    }

    pub fn acceptance(&self, manager: &Manager) -> Acceptance {
        let mut marks = IndexMap::default();
        let condition = self.condition(&mut marks, manager);
        let used = condition.support();
        marks.retain(|_, var| used.binary_search(var).is_ok());
        Acceptance { marks: marks.into_iter().map(|(f, var)| (var, f)).collect(), condition }
    }

    fn condition(&self, marks: &mut IndexMap<Bdd, Var, FxBuildHasher>, manager: &Manager) -> Bdd {
        match self {
            Self::Settles(f) | Self::Recurs(f) | Self::Ceases(f) => {
                let recurs = match f.branch() {
                    None => f.clone(),
                    _ => manager.literal(
                        *marks.entry(f.clone()).or_insert_with(|| manager.new_var()),
                        true,
                    ),
                };
                recurs.signed(!matches!(self, Self::Ceases(_)))
            }
            Self::All(parts) | Self::Any(parts) => {
                let parts =
                    parts.iter().map(|part| amc_base::deep(|| part.condition(marks, manager)));
                if matches!(self, Self::All(_)) { manager.all(parts) } else { manager.any(parts) }
            }
        }
    }
}
