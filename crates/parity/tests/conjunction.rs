//! The solver for conjunctions, on random games: against the solver for one condition, and with
//! both players' strategies checked by the verifier.

use amc_base::{Budget, Rows};
use amc_parity::conjunction::{self, Arena, Layer, Memory, Priority, Solution, Vertex};
use amc_parity::{Game, Player};
use fastrand::Rng;

const VALUES: u32 = 6;

/// Positions, then moves, then edges, equally many of each.
struct Layered {
    size: u32,
    conditions: u32,
    forward: Rows,
    backward: Rows,
    priorities: Vec<Vec<Priority>>,
}

impl Arena for Layered {
    type Position = Vertex;
    type Move = Vertex;

    fn vertex_count(&self) -> usize {
        self.forward.len()
    }

    fn layer(&self, vertex: Vertex) -> Layer {
        [Layer::Position, Layer::Move, Layer::Edge][(vertex / self.size) as usize]
    }

    fn successors(&self, vertex: Vertex) -> &[Vertex] {
        self.forward.row(vertex)
    }

    fn predecessors(&self, vertex: Vertex) -> &[Vertex] {
        self.backward.row(vertex)
    }

    fn priorities(&self, edge: Vertex) -> &[Priority] {
        &self.priorities[(edge - 2 * self.size) as usize]
    }

    fn position_name(&self, position: Vertex) -> Vertex {
        position
    }

    fn move_name(&self, choice: Vertex) -> Vertex {
        choice
    }
}

impl Layered {
    fn random(rng: &mut Rng, conditions: u32) -> Self {
        let (size, mut forward) = (rng.u32(1..=10), Rows::default());
        for vertex in 0..3 * size {
            let dead_end = rng.u8(..20) == 0;
            let count = [rng.usize(1..=2), if dead_end { 0 } else { rng.usize(1..=2) }, 1];
            let layer = vertex / size;
            let next = (layer + 1) % 3 * size;
            forward.items.extend(rng.choose_multiple(next..next + size, count[layer as usize]));
            forward.close();
        }
        let listed = |_| {
            let all =
                (0..conditions).map(|condition| Priority { condition, value: rng.u32(..VALUES) });
            all.filter(|priority| priority.value > 0).collect()
        };
        let priorities = (0..size).map(listed).collect();
        Self { size, conditions, backward: forward.transposed(forward.len()), forward, priorities }
    }

    fn value(&self, vertex: Vertex, condition: u32) -> u32 {
        if self.layer(vertex) != Layer::Edge {
            return VALUES;
        }
        let listed = self.priorities(vertex).iter().find(|p| p.condition == condition);
        listed.map_or(0, |priority| priority.value)
    }

    /// The ordinary game for one condition, on vertices that each stand for one of these.
    fn game(&self, condition: u32, vertices: impl IntoIterator<Item = (Vertex, Vec<u32>)>) -> Game {
        let mut game = Game::default();
        for (vertex, next) in vertices {
            let owner =
                if self.layer(vertex) == Layer::Position { Player::Even } else { Player::Odd };
            let priority = VALUES - self.value(vertex, condition);
            game.push(owner, priority, next.into_iter().map(amc_parity::Vertex));
        }
        game
    }

    /// The plays of the even player's strategy meet every condition.
    fn verify_even(&self, solution: &Solution<Vertex, Vertex>) {
        let strategy =
            |position| &solution.strategies.iter().find(|(p, _)| *p == position).unwrap().1;
        // A vertex, the memory, and for a position the move that is due.
        let enter = |position, priorities: &[Priority], memory: &Memory| {
            let (choice, memory) = strategy(position).play(position, priorities, memory);
            assert!(self.successors(position).contains(&choice));
            (position, memory, choice)
        };
        let starts = solution.strategies.iter().map(|(p, _)| enter(*p, &[], &Memory::new()));
        let (mut nodes, mut product) = (Vec::from_iter(starts), Vec::new());
        while let Some((vertex, memory, choice)) = nodes.get(product.len()).cloned() {
            let next = match self.layer(vertex) {
                Layer::Position => vec![(choice, memory, 0)],
                Layer::Move => {
                    self.successors(vertex).iter().map(|&e| (e, memory.clone(), 0)).collect()
                }
                Layer::Edge => {
                    vec![enter(self.successors(vertex)[0], self.priorities(vertex), &memory)]
                }
            };
            let number = |node| {
                if !nodes.contains(&node) {
                    nodes.push(node.clone());
                }
                nodes.iter().position(|known| *known == node).unwrap() as u32
            };
            product.push((vertex, next.into_iter().map(number).collect::<Vec<_>>()));
        }
        let claim = amc_parity::Solution::claim(product.iter().map(|(vertex, next)| {
            let owned = self.layer(*vertex) == Layer::Position;
            (Player::Even, owned.then(|| amc_parity::Vertex(next[0])))
        }));
        for condition in 0..self.conditions {
            let game = self.game(condition, product.clone());
            assert_eq!(amc_parity::verify(&game, &claim, &Budget::unlimited()), Ok(Ok(())));
        }
    }

    /// Under the odd player's answers the play stays among the lost positions, and every set of
    /// them that it can go round for ever violates a condition that one of its edges blames.
    fn verify_odd(&self, solution: &Solution<Vertex, Vertex>) {
        let is_lost = |&v: &Vertex| solution.strategies.iter().all(|(p, _)| *p != v);
        let mut steps = Vec::new();
        for from in (0..self.size).filter(is_lost) {
            for &choice in self.successors(from) {
                let edge = solution.answer[choice as usize];
                assert!(
                    self.successors(choice).contains(&edge) && is_lost(&self.successors(edge)[0])
                );
                steps.push((from, edge, self.successors(edge)[0]));
            }
        }
        let mut open = vec![steps];
        while let Some(steps) = open.pop() {
            let reaches = |from: Vertex, to: Vertex| {
                let grow =
                    |set: u32, _| steps.iter().fold(set, |set, s| set | (set >> s.0 & 1) << s.2);
                (0..self.size).fold(1 << from, grow) >> to & 1 == 1
            };
            let Some(&(pivot, ..)) = steps.iter().find(|step| reaches(step.2, step.0)) else {
                continue;
            };
            let inside = |v: Vertex| reaches(pivot, v) && reaches(v, pivot);
            let (mut component, rest): (Vec<(Vertex, Vertex, Vertex)>, Vec<_>) =
                steps.iter().partition(|step| inside(step.0) && inside(step.2));
            let least = |condition| {
                component.iter().map(|step| self.value(step.1, condition)).min().unwrap()
            };
            let mut blamed = component.iter().filter_map(|step| solution.blame[step.1 as usize]);
            let violated =
                blamed.find(|&condition| least(condition) % 2 == 1).expect("a cycle is won");
            let worst = least(violated);
            component.retain(|step| self.value(step.1, violated) != worst);
            open.extend([component, rest]);
        }
    }
}

#[test]
fn one_condition_has_the_winners_of_an_ordinary_parity_game() {
    for seed in 0..2000 {
        let arena = Layered::random(&mut Rng::with_seed(seed), 1);
        let solution = conjunction::solve(&arena, &Budget::unlimited()).unwrap();
        let game = arena.game(0, (0..3 * arena.size).map(|v| (v, arena.successors(v).to_vec())));
        let expected = amc_parity::solve(&game, &Budget::unlimited()).unwrap();
        for position in 0..arena.size {
            let won = solution.strategies.iter().any(|(p, _)| *p == position);
            assert_eq!(
                won,
                expected.winner(amc_parity::Vertex(position)) == Player::Even,
                "{seed}"
            );
        }
    }
}

#[test]
fn both_players_strategies_win_on_their_regions() {
    let (mut split, mut with_memory) = (0, 0);
    for seed in 0..4000 {
        let arena = Layered::random(&mut Rng::with_seed(seed), 1 + seed as u32 % 4);
        let solution = conjunction::solve(&arena, &Budget::unlimited()).unwrap();
        arena.verify_even(&solution);
        arena.verify_odd(&solution);
        split += u32::from((1..arena.size as usize).contains(&solution.strategies.len()));
        let rounds = solution.strategies.iter().filter_map(|(_, strategy)| strategy.round.as_ref());
        with_memory += u32::from(rounds.map(|phases| phases.len()).max() > Some(1));
    }
    assert!(split > 400 && with_memory > 100, "{split} split, {with_memory} with memory");
}
