//! What a coalition can enforce of a path formula, with no determinisation.
//!
//! A side enforces a formula if it can keep every run of a tableau for the negation from accepting
//! more than some number of times. That is a safety game, and one of the two sides wins it for a
//! bound that is large enough (Kupferman and Vardi's Safraless method).

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::is_state_formula;
use crate::draft::{Op, Set, Term};
use crate::game::{Game, States};

const BOUNDS: [u8; 6] = [1, 2, 4, 8, 16, 32];
/// A safety game with more positions is given up.
const MOST_POSITIONS: usize = 3000;

/// A set of nodes, one bit for each.
type Nodes = u128;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Node {
    In(States),
    And(usize, usize),
    Or(usize, usize),
    Next(usize),
    Until(usize, usize),
    Release(usize, usize),
}

type Leaves<'a> = dyn FnMut(&Term) -> Option<States> + 'a;

/// Where the coalition can give the path formula the truth value `wanted`. `leaves` evaluates its
/// state formulas.
pub(super) fn can(
    game: &Game,
    who: Set,
    path: &Term,
    wanted: bool,
    leaves: &mut Leaves,
) -> Option<States> {
    let mut against_coalition = Tableau::new(path, !wanted, leaves)?;
    let mut against_others = Tableau::new(path, wanted, leaves)?;
    let outcomes: Vec<_> = game.states.iter().map(|state| state.outcomes(who)).collect();
    let (mut won, mut lost) = (0, 0);
    for bound in BOUNDS {
        won |= against_coalition.kept_within(bound, &outcomes, true);
        lost |= against_others.kept_within(bound, &outcomes, false);
        assert_eq!(won & lost, 0, "both sides win {path}");
        if won | lost == game.everywhere() {
            return Some(won);
        }
    }
    None
}

/// What a run has to show from now on, and the node from which on it awaits each `U` in turn.
type Run = (Nodes, usize);

/// For each run, the most times that it has accepted.
type Counts = BTreeMap<Run, u8>;

/// A path formula in negation normal form. Operands come first.
#[derive(Default)]
struct Tableau {
    nodes: Vec<Node>,
    root: usize,
    ways: HashMap<(Nodes, usize), BTreeSet<(Nodes, Nodes)>>,
}

impl Tableau {
    fn new(path: &Term, positive: bool, leaves: &mut Leaves) -> Option<Self> {
        let mut tableau = Self::default();
        tableau.root = tableau.add(path, positive, leaves)?;
        Some(tableau)
    }

    fn add(&mut self, term: &Term, positive: bool, leaves: &mut Leaves) -> Option<usize> {
        let signed = |states: States| Node::In(if positive { states } else { !states });
        if is_state_formula(term) {
            return self.node(signed(leaves(term)?));
        }
        let (left, right) = (term.parts[0].clone(), term.parts[term.parts.len() - 1].clone());
        let constant = |value| Op::Constant(value).of([]);
        let same = match term.op {
            Op::Prefix("!") => return self.add(&left, !positive, leaves),
            Op::Prefix("F") => Op::Infix("U").of([constant(true), left]),
            Op::Prefix("G") => Op::Infix("R").of([constant(false), left]),
            Op::Infix("W") => Op::Infix("R").of([right.clone(), Op::Infix("|").of([left, right])]),
            Op::Infix("->") => Op::Infix("|").of([!left, right]),
            Op::Infix("<->") => {
                let neither = Op::Infix("&").of([!left.clone(), !right.clone()]);
                Op::Infix("|").of([Op::Infix("&").of([left, right]), neither])
            }
            op => {
                let left = self.add(&left, positive, leaves)?;
                if op == Op::Prefix("X") {
                    return self.node(Node::Next(left));
                }
                let right = self.add(&right, positive, leaves)?;
                return self.node(match (op, positive) {
                    (Op::Infix("&"), true) | (Op::Infix("|"), false) => Node::And(left, right),
                    (Op::Infix("|"), true) | (Op::Infix("&"), false) => Node::Or(left, right),
                    (Op::Infix("U"), true) | (Op::Infix("R"), false) => Node::Until(left, right),
                    _ => Node::Release(left, right),
                });
            }
        };
        self.add(&same, positive, leaves)
    }

    fn node(&mut self, node: Node) -> Option<usize> {
        if !self.nodes.contains(&node) {
            self.nodes.push(node);
        }
        self.nodes.iter().take(Nodes::BITS as usize).position(|&known| known == node)
    }

    /// The ways to meet the nodes in a state: what is left for the next, and the `U`s put off.
    fn expand(&self, due: Nodes, state: usize) -> BTreeSet<(Nodes, Nodes)> {
        let (mut ways, mut open) = (BTreeSet::new(), vec![(due, 0, 0)]);
        while let Some((due, next, postponed)) = open.pop() {
            let Some(top) = due.checked_ilog2() else {
                ways.insert((next, postponed));
                continue;
            };
            let (own, rest): (Nodes, Nodes) = (1 << top, due ^ 1 << top);
            match self.nodes[top as usize] {
                Node::In(states) if states >> state & 1 == 0 => {}
                Node::In(_) => open.push((rest, next, postponed)),
                Node::And(f, g) => open.push((rest | 1 << f | 1 << g, next, postponed)),
                Node::Or(f, g) => open.extend([f, g].map(|h| (rest | 1 << h, next, postponed))),
                Node::Next(f) => open.push((rest, next | 1 << f, postponed)),
                Node::Until(f, g) => {
                    open.push((rest | 1 << g, next, postponed));
                    open.push((rest | 1 << f, next | own, postponed | own));
                }
                Node::Release(f, g) => {
                    open.push((rest | 1 << f | 1 << g, next, postponed));
                    open.push((rest | 1 << g, next | own, postponed));
                }
            }
        }
        let easier =
            |a: &(Nodes, Nodes), b: &(Nodes, Nodes)| a != b && a.0 & !b.0 | a.1 & !b.1 == 0;
        ways.iter().filter(|way| !ways.iter().any(|other| easier(other, way))).copied().collect()
    }

    fn step(&mut self, counts: &Counts, state: usize) -> Counts {
        let mut after = Counts::new();
        for (&(due, awaited), &count) in counts {
            if !self.ways.contains_key(&(due, state)) {
                self.ways.insert((due, state), self.expand(due, state));
            }
            for &(next, postponed) in &self.ways[&(due, state)] {
                let (awaited, count) =
                    match (awaited..self.nodes.len()).find(|at| postponed >> at & 1 == 1) {
                        Some(waiting) => (waiting, count),
                        None => (0, count + 1),
                    };
                let most = after.entry((next, awaited)).or_insert(count);
                *most = count.max(*most);
            }
        }
        after
    }

    /// Where the coalition, or else the others, can keep all runs within the bound. The coalition
    /// picks one of a state's `outcomes`, and the others a member of it.
    fn kept_within(&mut self, bound: u8, outcomes: &[Vec<States>], by_coalition: bool) -> States {
        let start = Counts::from([((1 << self.root, 0), 0)]);
        let mut positions = Vec::from_iter((0..outcomes.len()).map(|state| (state, start.clone())));
        let mut numbers: HashMap<_, usize> = positions.iter().cloned().zip(0..).collect();
        // For each position its successors under each outcome, or nothing if the bound is passed.
        let mut moves: Vec<Option<Vec<Vec<usize>>>> = Vec::new();
        while let Some((state, counts)) = positions.get(moves.len()).cloned() {
            let counts = self.step(&counts, state);
            if positions.len() > MOST_POSITIONS || counts.values().any(|&count| count > bound) {
                moves.push(None);
                continue;
            }
            let mut number = |next: usize| {
                *numbers.entry((next, counts.clone())).or_insert_with(|| {
                    positions.push((next, counts.clone()));
                    positions.len() - 1
                })
            };
            let members = |&set: &States| {
                (0..outcomes.len()).filter(|at| set >> at & 1 == 1).map(&mut number).collect()
            };
            moves.push(Some(outcomes[state].iter().map(members).collect()));
        }
        let mut safe: Vec<bool> = moves.iter().map(Option::is_some).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (at, sets) in moves.iter().enumerate().rev() {
                let Some(sets) = sets.as_ref().filter(|_| safe[at]) else { continue };
                safe[at] = match by_coalition {
                    true => sets.iter().any(|set| set.iter().all(|&next| safe[next])),
                    false => sets.iter().all(|set| set.iter().any(|&next| safe[next])),
                };
                changed |= !safe[at];
            }
        }
        (0..outcomes.len()).map(|state| States::from(safe[state]) << state).sum()
    }
}
