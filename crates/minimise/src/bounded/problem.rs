//! What bounded synthesis needs to know of a specification, whatever the shape: its automaton,
//! the cycles in it that a run may not follow for ever, and how large an encoding would be.

use amc_acg::universal::RejectingComponents;
use amc_acg::{Acg, Colour, Shortcuts, State, StateId, translate};
use amc_base::{Budget, Stop};
use amc_syntax::Spec;

use super::{Play, Shape};
use crate::tuning::MAX_CLAUSES;

/// One of the automaton's [`RejectingComponents`]: a trace that stays in it may see a bad colour
/// only finitely often.
#[derive(Default)]
pub(super) struct RejectingComponent {
    pub lowest_bad: Colour,
    /// In ascending order.
    pub members: Vec<StateId>,
    /// How many members have a bad colour.
    marked: usize,
    epsilon_moves: usize,
    atoms: usize,
}

impl RejectingComponent {
    /// How often a trace may see a bad colour.
    pub fn patience(&self, shape: Shape) -> usize {
        let enough = shape.states * self.marked;
        if shape.exhaustive { enough } else { enough.min(shape.states + 2) }
    }
}

pub(crate) struct Problem {
    pub(super) acg: Acg,
    pub(super) agents: Vec<String>,
    pub(super) propositions: Vec<String>,
    pub(super) components: Vec<RejectingComponent>,
    /// Per automaton state, whether it can be demanded of a successor.
    pub(super) recurring: Vec<bool>,
    /// Whether models in which agents take turns are all that is needed.
    pub in_turns: bool,
    epsilon_moves: usize,
    atoms: usize,
    /// The atoms that do not speak of all successors.
    choosy_atoms: usize,
}

impl Problem {
    pub fn new(spec: &Spec, shortcuts: Shortcuts, budget: &Budget) -> Result<Self, Stop> {
        let mut formulas = spec.formulas.clone();
        let roots: Vec<_> = spec.requirements.iter().map(|r| r.formula).collect();
        let mut acg = translate(&mut formulas, &roots, shortcuts, budget)?;
        let components = RejectingComponents::find(&mut acg, false, budget)?;
        let atoms = || acg.ids().filter(|&q| matches!(acg[q], State::Atom(_)));
        let mut recurring = vec![false; acg.states.len()];
        let mut stack: Vec<StateId> = atoms().map(|q| acg.atom(q).target).collect();
        while let Some(q) = stack.pop() {
            if !std::mem::replace(&mut recurring[q.index()], true) {
                stack.extend(acg[q].epsilon_moves());
            }
        }
        Ok(Self {
            agents: spec.agents().map(str::to_owned).collect(),
            propositions: formulas.props().map(|p| formulas.prop_name(p).to_owned()).collect(),
            components: counted(&acg, &components, budget)?,
            recurring,
            in_turns: spec.turn_based || acg.agent_count == 1,
            epsilon_moves: acg.states.iter().map(|state| state.epsilon_moves().len()).sum(),
            atoms: atoms().count(),
            choosy_atoms: atoms().filter(|&q| !acg.atom(q).is_universal()).count(),
            acg,
        })
    }

    /// A problem whose exhaustive shapes miss no model. Atoms that share a strategy would: they
    /// leave it no memory beyond the model's states.
    pub fn exact(spec: &Spec, budget: &Budget) -> Result<Self, Stop> {
        let quick = Self::new(spec, Shortcuts::On, budget)?;
        let shares = |state: &State| matches!(state, State::Atom(atom) if atom.strategy.is_some());
        if quick.acg.states.iter().any(shares) {
            Self::new(spec, Shortcuts::Off, budget)
        } else {
            Ok(quick)
        }
    }

    pub fn agent_count(&self) -> usize {
        self.agents.len()
    }

    /// Whether it matters which successor comes about. If not, a model needs no moves.
    pub fn has_choices(&self) -> bool {
        self.choosy_atoms > 0
    }

    /// About how many clauses a shape takes.
    pub fn size(&self, shape: Shape) -> u64 {
        let real = |count: usize| count as f64;
        let n = real(shape.states);
        let (movers, per_choice) = match shape.play {
            Play::InTurns => (1.0, 2.0 * n),
            Play::AtOnce { movers, moves } => {
                (real(movers), real(moves).powi(movers as i32) * (n + real(movers)))
            }
        };
        let edges = |epsilon: usize, atoms: usize| real(epsilon) + real(atoms) * n;
        let counting = |component: &RejectingComponent| {
            real(component.patience(shape)) * edges(component.epsilon_moves, component.atoms)
        };
        let per_state = edges(self.epsilon_moves + self.propositions.len(), self.atoms + 4)
            + real(self.choosy_atoms + 1) * per_choice
            + movers * real(self.agents.len()) * real(self.acg.coalitions.len() + 1)
            + self.components.iter().map(counting).sum::<f64>();
        (n * per_state) as u64
    }

    /// Whether these shapes can be held at the same time.
    pub fn has_room_for(&self, shapes: impl IntoIterator<Item = Shape>) -> bool {
        shapes.into_iter().map(|shape| self.size(shape)).fold(0, u64::saturating_add) <= MAX_CLAUSES
    }

    /// About how much effort it takes to encode a shape.
    pub fn cost(&self, shape: Shape) -> u64 {
        self.size(shape) / 4 + 20
    }
}

fn counted(
    acg: &Acg,
    rejecting: &RejectingComponents,
    budget: &Budget,
) -> Result<Vec<RejectingComponent>, Stop> {
    let mut components: Vec<RejectingComponent> =
        (0..rejecting.count()).map(|_| RejectingComponent::default()).collect();
    for q in acg.ids() {
        budget.check()?;
        for id in rejecting.around(q) {
            let component = &mut components[id.0 as usize];
            component.lowest_bad = rejecting[id].lowest_bad;
            component.members.push(q);
            component.marked += usize::from(acg[q].colour() >= component.lowest_bad);
            let staying = acg[q].successors().iter().filter(|&&to| rejecting.contains(id, to));
            match acg[q] {
                State::Atom(_) => component.atoms += staying.count(),
                _ => component.epsilon_moves += staying.count(),
            }
        }
    }
    Ok(components)
}
