//! Random specifications in every logic that `amc` reads.
//!
//! Independent random formulas are nearly always satisfiable, and for dull reasons. So most
//! specifications here set a formula against the negation of a slightly changed copy.

use fastrand::Rng;

use crate::draft::{Draft, Op, Set, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    Atl,
    /// Fixpoints of any alternation, unguarded variables, and ATL's operators over variables.
    Amc,
    AtlStar,
    /// ATL* beside, inside and around fixpoints.
    Mixed,
    Ltl,
}

impl Logic {
    pub const ALL: [Self; 5] = [Self::Atl, Self::Amc, Self::AtlStar, Self::Mixed, Self::Ltl];
}

pub struct Generator<'a> {
    rng: &'a mut Rng,
    logic: Logic,
    agents: usize,
    props: usize,
    turn_based: bool,
    variables: u32,
}

impl<'a> Generator<'a> {
    pub fn new(rng: &'a mut Rng, logic: Logic) -> Self {
        let agents = [1, 2, 2, 2, 3, 3, 4][rng.usize(..7)];
        let (props, turn_based) = (rng.usize(1..=4), agents > 1 && rng.u8(..4) == 0);
        Self { rng, logic, agents, props, turn_based, variables: 0 }
    }

    /// A specification whose formulas have up to about `size` operators each.
    pub fn draft(&mut self, size: usize) -> Draft {
        let mut requirements = Vec::new();
        for _ in 0..self.rng.usize(0..=3) {
            let formula = self.requirement(size / 2);
            requirements.push(if self.rng.bool() { self.everywhere(formula) } else { formula });
        }
        if requirements.len() < 2 || self.rng.bool() {
            let formula = self.requirement(size);
            let rival = !self.mutant(&formula);
            requirements.extend(match self.rng.u8(..6) {
                0 => [self.everywhere(formula), !self.everywhere(!rival)],
                1 => [self.everywhere(formula), self.everywhere(rival)],
                _ => [formula, rival],
            });
        }
        let controlling =
            if self.rng.u8(..6) == 0 { self.rng.usize(1..=self.agents.min(2)) } else { 0 };
        for agent in 0..controlling {
            let props = 1 << self.rng.usize(..self.props) | 1 << self.rng.usize(..self.props);
            requirements.push(Op::Controls(agent, props).of([]));
        }
        self.rng.shuffle(&mut requirements);
        Draft { agents: self.agents, turn_based: self.turn_based, requirements }
    }

    /// One formula to hold against a game, with more operators than a random specification could
    /// have and stay unsatisfiable half of the time.
    pub fn claim(&mut self, size: usize) -> Draft {
        let path = matches!(self.logic, Logic::AtlStar | Logic::Mixed | Logic::Ltl);
        let claim = if path && self.rng.u8(..4) > 0 || self.logic == Logic::Ltl {
            let size = self.rng.usize(size / 2..=size);
            // Under a coalition of some agents but not all, the automaton must be deterministic.
            let quantifier = match self.rng.u8(..3) {
                0 => Op::Can(1),
                1 => Op::CannotAvoid(1),
                _ => self.quantifier(),
            };
            quantifier.of([self.path(size)])
        } else {
            let size = self.rng.usize(size..=2 * size);
            self.state(size, &[])
        };
        Draft { agents: self.agents, turn_based: self.turn_based, requirements: vec![claim] }
    }

    /// A closed state formula, whose negation is therefore its opposite.
    pub fn state_formula(&mut self, size: usize) -> Term {
        let formula = self.requirement(size);
        if self.logic == Logic::Ltl { Op::Can(0).of([formula]) } else { formula }
    }

    fn requirement(&mut self, size: usize) -> Term {
        let size = self.rng.usize(1..=size.max(1));
        if self.logic == Logic::Ltl { self.path(size) } else { self.state(size, &[]) }
    }

    fn everywhere(&self, formula: Term) -> Term {
        let always = Op::Prefix("G").of([formula]);
        if self.logic == Logic::Ltl { always } else { Op::Can(0).of([always]) }
    }

    /// `scope` holds the variables that may occur; it is empty below a negation.
    fn state(&mut self, size: usize, scope: &[u32]) -> Term {
        if size == 0 {
            let variable = self.rng.choice(scope).filter(|_| self.rng.u8(..3) > 0);
            return match variable.map(|&x| Op::Variable(x).of([])) {
                Some(unguarded) if self.rng.bool() => unguarded,
                Some(variable) => self.step(variable),
                None => self.literal(),
            };
        }
        let (size, left) = (size - 1, self.rng.usize(..size));
        let fixpoints = matches!(self.logic, Logic::Amc | Logic::Mixed);
        let paths = self.logic == Logic::AtlStar || self.logic == Logic::Mixed && self.rng.bool();
        match self.rng.u8(..16) {
            0..=4 => Op::Infix(self.pick(&["&", "|"]))
                .of([self.state(left, scope), self.state(size - left, scope)]),
            5 if self.rng.bool() => {
                Op::Infix("->").of([self.state(left, &[]), self.state(size - left, scope)])
            }
            5 if scope.is_empty() => {
                Op::Infix("<->").of([self.state(left, &[]), self.state(size - left, &[])])
            }
            6 if scope.is_empty() => !self.state(size, &[]),
            6..=9 if fixpoints => self.fixpoint(size + 1, scope),
            7..=12 if paths => self.quantifier().of([self.path(size + 1)]),
            choice => {
                let path = match self.pick(&["X", "X", "F", "G", "G", "U", "R", "W"]) {
                    _ if fixpoints && choice < 15 => Op::Prefix("X").of([self.state(size, scope)]),
                    word @ ("X" | "F" | "G") => Op::Prefix(word).of([self.state(size, scope)]),
                    word => Op::Infix(word)
                        .of([self.state(left, scope), self.state(size - left, scope)]),
                };
                self.quantifier().of([path])
            }
        }
    }

    /// A guard for a variable. `F` and `G` are fixpoints too, and alternate with its binder.
    fn step(&mut self, variable: Term) -> Term {
        let next = self.quantifier().of([Op::Prefix("X").of([variable])]);
        match self.pick(&["", "", "F", "G"]) {
            "" => next,
            word => self.quantifier().of([Op::Prefix(word).of([next])]),
        }
    }

    fn fixpoint(&mut self, size: usize, scope: &[u32]) -> Term {
        self.variables += 1;
        let (x, word) = (self.variables, self.pick(&["mu", "nu"]));
        let scope = [scope, &[x]].concat();
        if size == 0 {
            // The least formula that alternates: the binder against an operator of ATL.
            let next = self.quantifier().of([Op::Prefix("X").of([Op::Variable(x).of([])])]);
            let body = Op::Infix(self.pick(&["&", "|"])).of([self.literal(), next]);
            let dual = Op::Prefix(if word == "mu" { "G" } else { "F" }).of([body]);
            return Op::Binder(word, x).of([self.quantifier().of([dual])]);
        }
        if size < 3 || self.rng.u8(..3) == 0 {
            return Op::Binder(word, x).of([self.state(size, &scope)]);
        }
        // True alternation, which takes Safra's construction, seldom comes about by chance.
        self.variables += 1;
        let (y, dual) = (self.variables, if word == "mu" { "nu" } else { "mu" });
        let scope = [&scope[..], &[y]].concat();
        let (inner, outer) = if self.rng.bool() { ("&", "|") } else { ("|", "&") };
        let ways = [x, y].map(|variable| {
            let step = self.step(Op::Variable(variable).of([]));
            Op::Infix(inner).of([self.state((size - 3) / 2, &scope), step])
        });
        Op::Binder(word, x).of([Op::Binder(dual, y).of([Op::Infix(outer).of(ways)])])
    }

    fn path(&mut self, size: usize) -> Term {
        if self.logic == Logic::Mixed && size == 0 && self.rng.bool() {
            let size = [0, 0, 2, 3][self.rng.usize(..4)];
            return self.fixpoint(size, &[]);
        }
        if size == 0 {
            return self.literal();
        }
        let (size, left) = (size - 1, self.rng.usize(..size));
        match self.rng.u8(..12) {
            0 if self.logic != Logic::Ltl => self.state(size, &[]),
            0..=3 => {
                Op::Prefix(self.pick(&["X", "X", "F", "F", "G", "G", "!"])).of([self.path(size)])
            }
            4 | 5 => {
                let [outer, inner] = if self.rng.bool() { ["G", "F"] } else { ["F", "G"] };
                Op::Prefix(outer).of([Op::Prefix(inner).of([self.path(size / 2)])])
            }
            _ => {
                let word = self.pick(&["&", "&", "&", "|", "|", "->", "<->", "U", "U", "R", "W"]);
                Op::Infix(word).of([self.path(left), self.path(size - left)])
            }
        }
    }

    fn literal(&mut self) -> Term {
        match (self.rng.u8(..32), Op::Prop(self.rng.usize(..self.props)).of([])) {
            (0, _) => Op::Constant(self.rng.bool()).of([]),
            (1..16, prop) => !prop,
            (_, prop) => prop,
        }
    }

    fn quantifier(&mut self) -> Op {
        let who = self.coalition();
        if self.rng.u8(..3) == 0 { Op::CannotAvoid(who) } else { Op::Can(who) }
    }

    fn coalition(&mut self) -> Set {
        match self.rng.u8(..6) {
            0 => 0,
            1 | 2 => 1 << self.rng.usize(..self.agents),
            _ => self.rng.u8(..1 << self.agents),
        }
    }

    /// A copy with one or two operators changed.
    fn mutant(&mut self, formula: &Term) -> Term {
        let mut mutant = formula.clone();
        for _ in 0..8 {
            let term = mutant.at(self.rng.usize(..formula.size()));
            let everybody = (1 << self.agents) - 1;
            term.op = match term.op {
                Op::Prop(_) => Op::Prop(self.rng.usize(..self.props)),
                Op::Prefix("X" | "F" | "G") => Op::Prefix(self.pick(&["X", "F", "G"])),
                Op::Infix("&" | "|") => Op::Infix(self.pick(&["&", "|"])),
                Op::Infix("U" | "R" | "W") => Op::Infix(self.pick(&["U", "R", "W"])),
                Op::Binder(_, x) => Op::Binder(self.pick(&["mu", "nu"]), x),
                Op::Can(who) if self.rng.bool() => Op::CannotAvoid(everybody & !who),
                Op::CannotAvoid(who) if self.rng.bool() => Op::Can(everybody & !who),
                Op::Can(who) => Op::Can(who ^ 1 << self.rng.usize(..self.agents)),
                Op::CannotAvoid(who) => Op::CannotAvoid(who ^ 1 << self.rng.usize(..self.agents)),
                other => other,
            };
            if mutant != *formula && self.rng.u8(..3) > 0 {
                break;
            }
        }
        mutant
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.rng.usize(..words.len())]
    }
}
