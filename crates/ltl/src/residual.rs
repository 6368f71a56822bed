//! What is left of a path formula after some steps, as a formula.

use amc_base::{Budget, Stop, deep};
use amc_boolean::bdd::{Bdd, Manager};
use amc_syntax::{FormulaId, Formulas, Node};
use rustc_hash::FxHashMap;

use crate::Alphabet;

/// What a word must satisfy from the next step on, if it satisfies `path` and starts with some letter
/// that meets the condition. `None` if no letter does.
pub fn residual(
    formulas: &mut Formulas,
    path: FormulaId,
    condition: FormulaId,
    budget: &Budget,
) -> Result<Option<FormulaId>, Stop> {
    let mut alphabet = Alphabet::exact(&Manager::new(budget));
    let letters = alphabet.diagram(formulas, condition);
    let mut progression = Progression { formulas, alphabet, letters, done: FxHashMap::default() };
    let rest = (!progression.letters.is_false()).then(|| progression.after(path));
    progression.alphabet.manager().check()?;
    Ok(rest)
}

struct Progression<'a> {
    formulas: &'a mut Formulas,
    alphabet: Alphabet,
    /// The letters that agree with all that has been read so far. There is one.
    letters: Bdd,
    done: FxHashMap<FormulaId, FormulaId>,
}

impl Progression<'_> {
    fn after(&mut self, f: FormulaId) -> FormulaId {
        if let Some(&known) = self.done.get(&f) {
            return known;
        }
        let rest = deep(|| match self.formulas[f] {
            _ if self.formulas.is_state(f) => self.read(f),
            Node::Next(g) => g,
            Node::And(_) => {
                let parts: Vec<_> =
                    self.formulas.conjuncts([f]).into_iter().map(|g| self.after(g)).collect();
                self.formulas.and(self.formulas.conjuncts(parts))
            }
            Node::Until(left, right) => {
                let later = [self.after(left), f];
                let ways = [self.after(right), self.formulas.and(later)];
                self.formulas.or(ways)
            }
            _ => !self.after(!f),
        });
        self.done.insert(f, rest);
        rest
    }

    fn read(&mut self, f: FormulaId) -> FormulaId {
        let with = &self.letters & &self.alphabet.diagram(self.formulas, f);
        if with.is_false() {
            return FormulaId::FALSE;
        }
        self.letters = with;
        FormulaId::TRUE
    }
}
