//! Two acceptance games, linear in the model, that enclose the real one.
//!
//! If the builder may pick a move for each obligation apart and still loses, no strategy meets the
//! obligation. If it wins although the refuter picks the moves, every strategy does. The real game
//! is played only on what lies between.

use amc_acg::{Acg, Modality, State, StateId};
use amc_base::{Budget, Stop};
use amc_parity::{Game, Player, Solution, Vertex};
use fixedbitset::FixedBitSet;

use crate::Arena;

/// The builder is even. A vertex is an automaton state and a state of the game.
pub(crate) struct Bounds {
    state_count: usize,
    upper: Solution,
    lower: Solution,
}

impl Bounds {
    /// `conditions` has the states in which each literal holds. If it is `hopeful`, the builder wins
    /// where the game is unexplored.
    pub fn new(
        acg: &Acg,
        arena: &Arena,
        conditions: &[FixedBitSet],
        hopeful: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let solve = |mover| {
            amc_parity::solve(&game(acg, arena, conditions, (mover, hopeful), budget)?, budget)
        };
        Ok(Self {
            state_count: arena.choices.len(),
            upper: solve(Player::Even)?,
            lower: solve(Player::Odd)?,
        })
    }

    fn vertex(&self, q: StateId, state: u32) -> Vertex {
        Vertex(q.0 * self.state_count as u32 + state)
    }

    pub fn is_possible(&self, q: StateId, state: u32) -> bool {
        self.upper.winner(self.vertex(q, state)) == Player::Even
    }

    pub fn is_certain(&self, q: StateId, state: u32) -> bool {
        self.lower.winner(self.vertex(q, state)) == Player::Even
    }

    /// The branch by which a disjunction is certain, if it is.
    pub fn certain_branch(&self, q: StateId, state: u32) -> Option<StateId> {
        self.lower.choice(self.vertex(q, state)).map(|it| StateId(it.0 / self.state_count as u32))
    }
}

/// After the vertices of the automaton's states come those of each atom with each choice.
fn game(
    acg: &Acg,
    arena: &Arena,
    conditions: &[FixedBitSet],
    (mover, hopeful): (Player, bool),
    budget: &Budget,
) -> Result<Game, Stop> {
    let (count, choice_count) = (arena.choices.len(), arena.successors.len());
    let size = |state: &State| match state {
        State::Atom(_) => count + choice_count + arena.successors.items.len(),
        other => count * (1 + other.epsilon_moves().len()),
    };
    u32::try_from(acg.states.iter().map(size).sum::<usize>()).map_err(|_| Stop::Memory)?;
    let vertex = |q: StateId, state: u32| Vertex(q.0 * count as u32 + state);
    // Whoever must move and cannot loses.
    let loser = |holds: bool| if holds { Player::Odd } else { Player::Even };
    let (mut game, mut atoms, mut conditions) = (Game::default(), Vec::new(), conditions.iter());
    for own in &acg.states {
        let first_choice = (acg.states.len() * count + atoms.len() * choice_count) as u32;
        let condition = if let State::Literal(..) = own { conditions.next() } else { None };
        for state in 0..count as u32 {
            budget.check()?;
            let moves = own.epsilon_moves().iter().map(|&q| vertex(q, state));
            match own {
                State::Literal(..) => {
                    game.push(loser(condition.is_some_and(|it| it[state as usize])), 0, [])
                }
                State::Atom(_) if !arena.is_explored(state) => game.push(loser(hopeful), 0, []),
                State::Atom(_) => {
                    game.push(mover, 0, arena.choices(state).map(|it| Vertex(first_choice + it)))
                }
                State::Any(_) => game.push(Player::Even, 0, moves),
                State::All(_) | State::Coloured(..) => {
                    game.push(Player::Odd, own.colour().0, moves)
                }
            };
        }
        if let State::Atom(atom) = own {
            atoms.push(atom);
        }
    }
    for atom in atoms {
        let owner = if atom.modality == Modality::Box { Player::Odd } else { Player::Even };
        for choice in 0..choice_count as u32 {
            budget.check()?;
            game.push(
                owner,
                0,
                arena.successors.row(choice).iter().map(|&it| vertex(atom.target, it)),
            );
        }
    }
    Ok(game)
}
