//! The parity game between the builder (even) and the refuter (odd).
//!
//! To list the ways of sharing k obligations among n successors would take n^k edges. So the builder
//! deals them to one successor after the other, and each time the refuter enters that or passes. It
//! learns nothing from a pass, so a strategy still shares them out in one way.

use amc_acg::{Acg, StateId};
use amc_base::{Budget, Stop};
use amc_parity::{Game, Player, Solution, Vertex};
use fixedbitset::FixedBitSet;

use crate::bounds::Bounds;
use crate::letters::{FlowId, Letters, MemoryId};
use crate::{Arena, Automaton, Interner};

/// A successor of a choice, by its place, and the diamonds that those before it have not been given.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Turn {
    flow: FlowId,
    choice: u32,
    place: u32,
    left: DiamondsId,
}

amc_base::id!(
    /// A set of `EX` atoms.
    DiamondsId
);

const NO_DIAMONDS: DiamondsId = DiamondsId(0);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    /// A state, a memory, and the priority of the step. The builder picks a letter and a choice.
    At(u32, MemoryId, u32),
    /// The builder gives the successor some of what is left.
    Deal(Turn),
    /// The successor is given these, which are no longer left. The refuter enters it or passes.
    Offer(Turn, DiamondsId),
}

struct Explorer<'a> {
    acg: &'a Acg,
    arena: &'a Arena,
    bounds: &'a Bounds,
    budget: &'a Budget,
    letters: Letters<'a>,
    diamonds: Interner<Vec<StateId>>,
}

/// A solved game. The vertex of each start has the start's place as its number.
pub struct Solved {
    positions: Interner<Position>,
    game: Game,
    solution: Solution,
}

impl Solved {
    /// `conditions` has the states in which each of [`Automaton::conditions`] holds. If it is
    /// `hopeful`, every obligation is met where the game is unexplored, and otherwise none. The
    /// starts are all different.
    pub fn new(
        automaton: &Automaton,
        (arena, hopeful): (&Arena, bool),
        conditions: &[FixedBitSet],
        starts: &[u32],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (acg, bounds) =
            (&automaton.acg, &Bounds::new(&automaton.acg, arena, conditions, hopeful, budget)?);
        let (letters, diamonds) =
            (Letters::new(automaton, bounds), Interner::from_iter([Vec::new()]));
        let mut explorer = Explorer { acg, arena, bounds, budget, letters, diamonds };
        let mut positions =
            Interner::from_iter(starts.iter().map(|&it| Position::At(it, Letters::START, 0)));
        let (mut game, mut next, mut edge_count) = (Game::default(), Vec::new(), 0);
        while let Some(&position) = positions.get_index(game.vertex_count()) {
            budget.check()?;
            let owner = explorer.successors(position, &mut next)?;
            edge_count += next.len();
            u32::try_from(edge_count).map_err(|_| Stop::Memory)?;
            let priority = if let Position::At(.., priority) = position { priority } else { 0 };
            game.push(
                owner,
                priority,
                next.drain(..).map(|it| Vertex(positions.insert_full(it).0 as u32)),
            );
        }
        budget.count("positions for game logic", positions.len() as u64);
        let solution = amc_parity::solve(&game, budget)?;
        Ok(Self { positions, game, solution })
    }

    /// Whether the coalition has a strategy from a start, given by its place.
    pub fn wins(&self, start: usize) -> bool {
        self.solution.winner(Vertex(start as u32)) == Player::Even
    }

    /// The successors that the strategy leaves open at a vertex that it wins, each with its vertex.
    /// There are none once nothing is demanded.
    pub fn children(&self, vertex: u32) -> Vec<(u32, u32)> {
        let (mut children, mut next) = (Vec::new(), self.solution.choice(Vertex(vertex)));
        while let Some(vertex) = next {
            let moves = self.solution.moves(&self.game, vertex);
            next = None;
            for &to in moves {
                match self.positions[to.index()] {
                    Position::At(state, ..) => children.push((state, to.0)),
                    _ => next = Some(to),
                }
            }
        }
        children
    }
}

impl Explorer<'_> {
    /// Lists the positions after this one and returns its owner, who loses if there are none.
    fn successors(&mut self, position: Position, next: &mut Vec<Position>) -> Result<Player, Stop> {
        match position {
            Position::At(state, memory, _) => return self.moves(state, memory, next),
            Position::Deal(turn) => self.deal(turn, next)?,
            Position::Offer(turn, given) => {
                let successors = self.arena.successors.row(turn.choice);
                let (state, given) =
                    (successors[turn.place as usize], &self.diamonds[given.index()]);
                let (memory, priority) = self.letters.advance(turn.flow, given, state);
                next.push(Position::At(state, memory, priority));
                if turn.place as usize + 1 < successors.len() {
                    next.push(begin(Turn { place: turn.place + 1, ..turn }));
                }
                return Ok(Player::Odd);
            }
        }
        Ok(Player::Even)
    }

    fn moves(
        &mut self,
        state: u32,
        memory: MemoryId,
        next: &mut Vec<Position>,
    ) -> Result<Player, Stop> {
        let (obligations, bounds) = (self.letters.obligations(memory), self.bounds);
        if !obligations.iter().all(|&q| bounds.is_possible(q, state)) {
            return Ok(Player::Even);
        }
        if obligations.iter().all(|&q| bounds.is_certain(q, state)) {
            return Ok(Player::Odd);
        }
        for flow in self.letters.flows(memory, state, self.budget)? {
            let demands = self.letters.flow(flow);
            if demands.boxes.is_empty() && demands.diamonds.is_empty() {
                next.clear();
                return Ok(Player::Odd);
            }
            let left = DiamondsId(self.diamonds.insert_full(demands.diamonds.clone()).0 as u32);
            for choice in self.arena.choices(state) {
                self.budget.check()?;
                let successors = || self.arena.successors.row(choice).iter();
                if demands
                    .boxes
                    .iter()
                    .all(|&atom| successors().all(|&it| self.may_serve(atom, it)))
                    && demands
                        .diamonds
                        .iter()
                        .all(|&atom| successors().any(|&it| self.may_serve(atom, it)))
                {
                    next.push(begin(Turn { flow, choice, place: 0, left }));
                }
            }
        }
        Ok(Player::Even)
    }

    fn may_serve(&self, atom: StateId, successor: u32) -> bool {
        self.bounds.is_possible(self.acg.atom(atom).target, successor)
    }

    /// A successor takes what costs it nothing or is left to it alone, and may take what it can serve.
    fn deal(&mut self, turn: Turn, next: &mut Vec<Position>) -> Result<(), Stop> {
        let rest = &self.arena.successors.row(turn.choice)[turn.place as usize..];
        let diamonds = self.diamonds[turn.left.index()].clone();
        // For each diamond, whether it is given, and whether that is up to the builder.
        let option = |&atom: &StateId| {
            let is_free = self.bounds.is_certain(self.acg.atom(atom).target, rest[0]);
            let is_given = self.may_serve(atom, rest[0]);
            (is_given, is_given && !is_free && rest[1..].iter().any(|&it| self.may_serve(atom, it)))
        };
        let mut options = Vec::from_iter(diamonds.iter().map(option));
        loop {
            self.budget.check()?;
            let [given, left] = [true, false].map(|wanted| {
                let atoms = diamonds.iter().zip(&options).filter(|(_, it)| it.0 == wanted);
                DiamondsId(
                    self.diamonds.insert_full(atoms.map(|(&atom, _)| atom).collect()).0 as u32,
                )
            });
            next.push(Position::Offer(Turn { left, ..turn }, given));
            // Counts down in binary, on the diamonds that are up to the builder.
            let Some(last) = options.iter().rposition(|&it| it == (true, true)) else {
                return Ok(());
            };
            options[last].0 = false;
            options[last + 1..].iter_mut().for_each(|(is_given, is_open)| *is_given |= *is_open);
        }
    }
}

/// With nothing left to deal, the builder is not asked.
fn begin(turn: Turn) -> Position {
    if turn.left == NO_DIAMONDS { Position::Offer(turn, NO_DIAMONDS) } else { Position::Deal(turn) }
}
