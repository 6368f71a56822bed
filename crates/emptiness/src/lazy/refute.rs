//! What follows when the refuter wins the partial game: the builder gets new letters, or a cycle is
//! proved.

use std::collections::VecDeque;

use amc_acg::StateId;
use amc_acg::universal::ComponentId;
use amc_base::{Budget, Components, Stop, is_subset};
use amc_boolean::cdcl::Life;
use amc_parity::conjunction::Vertex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cycle::{Answer, Candidate};
use super::explore::Explorer;
use super::letters::Attempt;
use super::partial::{Item, PartialGame, ROOT, Solution};
use crate::tuning::UNFULFILLED_CORES;

/// For some components, the latest sets of states under which no letter ended their traces. It
/// saves hopeless queries, and decides nothing.
#[derive(Default)]
pub struct Unfulfilled(FxHashMap<Vec<ComponentId>, VecDeque<Vec<StateId>>>);

/// Tries each cycle that the refuter's answers lead to from the root, the lowest first. Then, for
/// `effort` ticks, it looks for letters elsewhere in the refuter's region, so that one solution of
/// the game serves many.
pub fn refute(
    explorer: &mut Explorer,
    game: &PartialGame,
    solution: &Solution,
    unfulfilled: &mut Unfulfilled,
    effort: u64,
    budget: &Budget,
) -> Result<(), Stop> {
    let next = |&letter: &Vertex| game.forward.row(solution.answer[letter as usize])[0];
    let successors = |position| game.forward.row(position).iter().map(next);
    let is_position = |&vertex: &Vertex| matches!(game.item(vertex), Item::Position(_));
    let mut lost: Vec<Vertex> = solution.lost.iter().copied().filter(is_position).collect();
    lost.sort_unstable();
    let (mut cycles, mut from_root) = (Vec::new(), 0);
    Components::default().search(lost.iter().copied(), successors, |members, cyclic| {
        if cyclic {
            cycles.push(Vec::from_iter(members.iter().rev().map(|&v| game.position(v))));
        }
        if members.contains(&ROOT) {
            from_root = cycles.len();
        }
    });
    let elsewhere = cycles.split_off(from_root);
    let attempt = |explorer: &mut Explorer, positions| -> Result<(), Stop> {
        if let Some(candidate) = Candidate::new(explorer, game, solution, positions) {
            if let Some(closed) = candidate.grow_cores(explorer, budget)? {
                candidate.establish(explorer, closed);
            }
            explorer.replace_dead_letters(budget)?;
        }
        Ok(())
    };
    cycles.into_iter().try_for_each(|positions| attempt(explorer, positions))?;
    let until = explorer.ticks() + effort;
    for positions in elsewhere {
        if explorer.ticks() < until {
            attempt(explorer, positions)?;
        }
    }
    for vertex in lost {
        if explorer.ticks() < until {
            fulfil(explorer, game, solution, vertex, unfulfilled, budget)?;
        }
    }
    Ok(())
}

/// If the refuter wins by a trace that every letter of the position carries on, looks for a letter
/// that does not.
fn fulfil(
    explorer: &mut Explorer,
    game: &PartialGame,
    solution: &Solution,
    vertex: Vertex,
    unfulfilled: &mut Unfulfilled,
    budget: &Budget,
) -> Result<(), Stop> {
    let (position, letters) = (game.position(vertex), game.forward.row(vertex));
    let choices = explorer.arena[position].choices.iter().map(|&(letter, _)| letter);
    if !choices.eq(letters.iter().map(|&letter| game.letter(letter))) {
        return Ok(());
    }
    let answer = |&letter: &Vertex| solution.answer[letter as usize];
    let blame = |letter| solution.blame[answer(letter) as usize].map(ComponentId);
    let Some(blamed) = letters.iter().map(blame).collect::<Option<FxHashSet<_>>>() else {
        return Ok(());
    };
    let mut components = Vec::from_iter(blamed.iter().copied());
    components.sort_unstable();
    let is_within = |core: &Vec<StateId>| is_subset(core, explorer.arena.active(position));
    if unfulfilled.0.get(&components).is_some_and(|cores| cores.iter().any(is_within))
        || explorer.reuse_letter(position, &blamed)
    {
        return Ok(());
    }
    let Explorer { automaton, arena, letters: solver, .. } = explorer;
    let active = arena.active(position);
    solver.begin(automaton.invariants_among(active).chain(active).copied(), Attempt::Later);
    for letter in letters {
        let step = (game.letter(*letter), game.edge(answer(letter)));
        let answer = Answer::new(explorer, step, 0, &blamed);
        explorer.letters.forbid(&answer.reached, &answer.atoms(&[]), Life::Session, None);
    }
    if let Some(core) = explorer.add_letter(position, budget)? {
        let cores = unfulfilled.0.entry(components).or_default();
        cores.truncate(UNFULFILLED_CORES - 1);
        cores.push_front(core);
    }
    Ok(())
}
