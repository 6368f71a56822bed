//! The truth of a draft's formulas in a game, straight from the definitions.
//!
//! This is the source of truth of the fuzzer. It uses no code of the product, not even its parser:
//! fixpoints are iterated, and path formulas are played out as in [`paths`].

mod paths;

use crate::draft::{Draft, Op, Set, Term};
use crate::game::{Game, States};

/// Whether the initial state meets the draft's requirements; `None` if a path formula is too hard.
pub fn satisfies(game: &Game, draft: &Draft) -> Option<bool> {
    let mut holds = !draft.turn_based || is_turn_based(game);
    for requirement in &draft.requirements {
        // A requirement in LTL speaks of all paths; above a state formula `A` changes nothing.
        let truth = Evaluation { game, values: Vec::new() }.can(0, requirement, true)?;
        holds &= truth & 1 == 1;
    }
    Some(holds)
}

fn is_turn_based(game: &Game) -> bool {
    game.states.iter().all(|state| {
        (0..game.agent_count()).filter(|agent| state.outcomes(1 << agent).len() > 1).count() <= 1
    })
}

fn is_state_formula(term: &Term) -> bool {
    match term.op {
        Op::Prefix("X" | "F" | "G") | Op::Infix("U" | "R" | "W") => false,
        Op::Prefix(_) | Op::Infix(_) => term.parts.iter().all(is_state_formula),
        _ => true,
    }
}

struct Evaluation<'a> {
    game: &'a Game,
    /// The values of the variables in scope, innermost last.
    values: Vec<(u32, States)>,
}

impl Evaluation<'_> {
    fn states(&mut self, term: &Term) -> Option<States> {
        let (all, parts) = (self.game.everywhere(), &term.parts);
        Some(match term.op {
            Op::Constant(value) => States::from(value) * all,
            Op::Prop(p) => self.game.select(|state| state.label >> p & 1 == 1),
            Op::Variable(x) => self.values.iter().rfind(|(y, _)| *y == x).expect("it is bound").1,
            Op::Prefix("!") => all & !self.states(&parts[0])?,
            Op::Infix("&") => self.states(&parts[0])? & self.states(&parts[1])?,
            Op::Infix("|") => self.states(&parts[0])? | self.states(&parts[1])?,
            Op::Infix("->") => all & !self.states(&parts[0])? | self.states(&parts[1])?,
            Op::Infix("<->") => all & !(self.states(&parts[0])? ^ self.states(&parts[1])?),
            Op::Prefix(_) | Op::Infix(_) => unreachable!("{term} is not a state formula"),
            Op::Can(who) => self.can(who, &parts[0], true)?,
            Op::CannotAvoid(who) => all & !self.can(who, &parts[0], false)?,
            Op::Binder(word, x) => {
                let mut value = if word == "mu" { 0 } else { all };
                loop {
                    self.values.push((x, value));
                    let next = self.states(&parts[0])?;
                    self.values.pop();
                    if next == value {
                        break value;
                    }
                    value = next;
                }
            }
            Op::Controls(agent, props) => {
                let mut free = all;
                for valuation in (0..=props).filter(|valuation| valuation & !props == 0) {
                    let having = self.game.select(|state| state.label & props == valuation);
                    free &= self.can_force(1 << agent, having);
                }
                fixpoint(all, |rest| free & self.can_force(0, rest))
            }
        })
    }

    fn can_force(&self, who: Set, next: States) -> States {
        self.game.select(|state| state.outcomes(who).iter().any(|outcome| outcome & !next == 0))
    }

    /// Where the coalition can give the path formula the truth value `wanted`.
    fn can(&mut self, who: Set, path: &Term, wanted: bool) -> Option<States> {
        let all = self.game.everywhere();
        let signed = |states: States| if wanted { states } else { all & !states };
        if is_state_formula(path) {
            return self.states(path).map(signed);
        }
        if !path.parts.iter().all(is_state_formula) {
            return paths::can(self.game, who, path, wanted, &mut |leaf| self.states(leaf));
        }
        let first = self.states(&path.parts[0])?;
        let last = if let [_, right] = &path.parts[..] { self.states(right)? } else { first };
        let (is_until, left, right) = match path.op {
            Op::Prefix("X") => return Some(self.can_force(who, signed(first))),
            Op::Prefix("F") => (true, all, last),
            Op::Prefix("G") => (false, 0, last),
            Op::Infix("U") => (true, first, last),
            Op::Infix("R") => (false, first, last),
            Op::Infix("W") => (false, last, first | last),
            _ => unreachable!("{path} is a temporal operator"),
        };
        let (left, right) = (signed(left), signed(right));
        Some(if is_until == wanted {
            fixpoint(0, |rest| right | left & self.can_force(who, rest))
        } else {
            fixpoint(all, |rest| right & (left | self.can_force(who, rest)))
        })
    }
}

fn fixpoint(mut value: States, step: impl Fn(States) -> States) -> States {
    while step(value) != value {
        value = step(value);
    }
    value
}
