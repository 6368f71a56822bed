//! Guesses a whole short lasso in one SAT call. The walk serves eventualities one after another,
//! which is slow where thousands of them hardly interact; a guess serves them all at once. It can
//! refute nothing, so it runs on a fixed share of the walk's effort, with a length that doubles.

use amc_base::{Budget, Stop};
use amc_boolean::sat::{Lit, Sat};
use amc_syntax::{FormulaId, Formulas, Node};
use rustc_hash::FxHashMap;

use super::word::Lasso;
use crate::tuning::{FIRST_GUESS_EFFORT, MOST_GUESS_CELLS, WALK_SHARE};

pub(super) struct Guesser<'a> {
    formulas: &'a Formulas,
    conjuncts: &'a [FormulaId],
    /// Listed on first use.
    subformulas: Vec<FormulaId>,
    length: usize,
    spent: u64,
}

impl<'a> Guesser<'a> {
    pub fn new(formulas: &'a Formulas, conjuncts: &'a [FormulaId]) -> Self {
        Self { formulas, conjuncts, subformulas: Vec::new(), length: 1, spent: 0 }
    }

    /// Makes the guesses that are due once the walk has spent `effort` in all.
    pub fn catch_up(&mut self, effort: u64, budget: &Budget) -> Result<Option<Lasso>, Stop> {
        if effort < FIRST_GUESS_EFFORT {
            return Ok(None);
        }
        if self.subformulas.is_empty() {
            self.subformulas = self.formulas.subformulas(self.conjuncts.iter().copied());
        }
        loop {
            let cells = self.length * self.subformulas.len();
            if cells > MOST_GUESS_CELLS || self.spent + cells as u64 > effort / WALK_SHARE {
                return Ok(None);
            }
            let mut guess = Guess::new(self.length, budget);
            for &f in &self.subformulas {
                budget.check()?;
                guess.encode(f, &self.formulas[f]);
            }
            self.conjuncts.iter().for_each(|f| guess.sat.add([guess.rows[f][0]]));
            if guess.sat.solve_for(FIRST_GUESS_EFFORT + 4 * cells as u64)? == Some(true) {
                return Ok(Some(guess.read(self.formulas, &self.subformulas)));
            }
            self.spent += guess.sat.effort();
            self.length *= 2;
        }
    }
}

struct Guess {
    sat: Sat,
    /// Per position, whether it lies on the loop.
    looping: Vec<Lit>,
    /// Per formula and position, a literal that implies it.
    rows: FxHashMap<FormulaId, Vec<Lit>>,
}

impl Guess {
    fn new(length: usize, budget: &Budget) -> Self {
        let mut sat = Sat::new(budget);
        let mut looping = sat.vars(length - 1);
        looping.push(sat.constant(true));
        looping.windows(2).for_each(|pair| sat.add([!pair[0], pair[1]]));
        Self { sat, looping, rows: FxHashMap::default() }
    }

    /// The row for "at the next position".
    fn shifted(&mut self, row: &[Lit]) -> Vec<Lit> {
        let (wrapped, mut before) = (self.sat.var(), self.sat.constant(false));
        for (&looping, &holds) in self.looping.iter().zip(row) {
            self.sat.add([!wrapped, before, !looping, holds]);
            before = looping;
        }
        row[1..].iter().copied().chain([wrapped]).collect()
    }

    /// The operands must have been encoded.
    fn encode(&mut self, f: FormulaId, node: &Node) {
        let length = self.looping.len();
        let row = match *node {
            Node::True | Node::False => vec![self.sat.constant(f == FormulaId::TRUE); length],
            Node::Literal(..) if self.rows.contains_key(&!f) => {
                self.rows[&!f].iter().map(|&lit| !lit).collect()
            }
            Node::Next(g) => self.shifted(&self.rows[&g].clone()),
            _ => self.sat.vars(length),
        };
        match *node {
            Node::And(ref parts) => {
                for (&whole, &part) in parts.iter().flat_map(|g| row.iter().zip(&self.rows[g])) {
                    self.sat.add([!whole, part]);
                }
            }
            Node::Or(ref parts) => {
                for (at, &whole) in row.iter().enumerate() {
                    self.sat.add(parts.iter().map(|g| self.rows[g][at]).chain([!whole]));
                }
            }
            Node::Release(end, hold) => {
                for (at, later) in self.shifted(&row).into_iter().enumerate() {
                    self.sat.add([!row[at], self.rows[&hold][at]]);
                    self.sat.add([!row[at], self.rows[&end][at], later]);
                }
            }
            Node::Until(hold, goal) => {
                let (later, met) = (self.shifted(&row), self.sat.vars(length));
                for at in 0..length {
                    let goal = self.rows[&goal][at];
                    self.sat.add([!row[at], goal, self.rows[&hold][at]]);
                    self.sat.add([!row[at], goal, later[at]]);
                    self.sat.add([!met[at], goal]);
                    self.sat.add([!met[at], self.looping[at]]);
                }
                // What is carried round the loop must be met on it.
                self.sat.add(met.into_iter().chain([!later[length - 1]]));
            }
            _ => {}
        }
        self.rows.insert(f, row);
    }

    fn read(&self, formulas: &Formulas, subformulas: &[FormulaId]) -> Lasso {
        let mut labels = vec![Vec::new(); self.looping.len()];
        for f in subformulas {
            if let Node::Literal(p, true) = formulas[*f] {
                let holding = labels.iter_mut().zip(&self.rows[f]);
                holding
                    .filter(|(_, lit)| self.sat.holds(**lit))
                    .for_each(|(label, _)| label.push(p));
            }
        }
        labels.iter_mut().for_each(|label| label.sort_unstable());
        Lasso { labels, loop_start: self.looping.partition_point(|&lit| !self.sat.holds(lit)) }
    }
}

#[cfg(test)]
mod tests {
    use amc_syntax::{Source, parse_ltl};

    use super::*;

    #[test]
    fn a_guess_is_a_model_and_puts_nothing_off_for_ever() {
        let cases = [
            ("G F p & G F !p & X X X G q & !q", true),
            ("!q & (p U q) & G (q -> X (r R !q)) & G F q", true),
            ("p & G (p <-> X !p) & X X X !p", true),
            ("G F p & F G !p", false),
            ("p & X G !p & G F p", false),
            ("(p U q) & G !q", false),
        ];
        for (text, satisfiable) in cases {
            let (mut formulas, budget) = (Formulas::default(), Budget::unlimited());
            let path = [parse_ltl(&Source::new("test", text), &mut formulas).unwrap().formula];
            let word = Guesser::new(&formulas, &path).catch_up(5000, &budget).unwrap();
            let holds = word.map(|word| word.satisfies(&formulas, path[0], &budget));
            assert_eq!(holds, satisfiable.then_some(Ok(true)), "{text}");
        }
    }
}
