//! State formulas as decision diagrams, and back.
//!
//! Conditions on edges are diagrams while an automaton is built, so that unsatisfiable and equal
//! ones are seen at once.

use amc_boolean::bdd::{Bdd, Manager, Var};
use amc_syntax::{FormulaId, Formulas, Node};
use rustc_hash::FxHashMap;

use crate::tuning::TRANSPARENT_NODES;

/// The letters of a word automaton, as variables of one manager.
#[derive(Debug)]
pub struct Alphabet {
    manager: Manager,
    abstracts: bool,
    diagrams: FxHashMap<FormulaId, Bdd>,
    letters: FxHashMap<Var, FormulaId>,
    spellings: FxHashMap<Bdd, FormulaId>,
}

impl Alphabet {
    /// An alphabet that looks into every conjunction and disjunction.
    pub fn exact(manager: &Manager) -> Self {
        Self { abstracts: false, ..Self::abstracting(manager) }
    }

    /// An alphabet that takes large state formulas as letters, so that none can blow it up.
    pub(crate) fn abstracting(manager: &Manager) -> Self {
        let (diagrams, letters, spellings) = Default::default();
        Self { manager: manager.clone(), abstracts: true, diagrams, letters, spellings }
    }

    pub fn manager(&self) -> &Manager {
        &self.manager
    }

    /// Makes a variable stand for a state formula.
    pub fn declare(&mut self, letter: FormulaId, var: Var) -> Bdd {
        let literal = self.manager.literal(var, true);
        self.letters.insert(var, letter);
        self.diagrams.extend([(letter, literal.clone()), (!letter, !&literal)]);
        self.spellings.extend([(literal.clone(), letter), (!&literal, !letter)]);
        literal
    }

    /// A new proposition that stands for a diagram. No name that users can write starts as its does.
    pub(crate) fn letter_for(&mut self, formulas: &mut Formulas, diagram: Bdd) -> FormulaId {
        let p = formulas.prop(&format!("\0{}", formulas.prop_count()));
        let letter = formulas.literal(p, true);
        self.diagrams.extend([(!letter, !&diagram), (letter, diagram)]);
        letter
    }

    /// The diagram of a state formula. New letters go to the bottom of the order.
    pub fn diagram(&mut self, formulas: &Formulas, f: FormulaId) -> Bdd {
        if let Some(known) = self.diagrams.get(&f) {
            return known.clone();
        }
        let diagram = match &formulas[f] {
            Node::True | Node::False => return self.manager.constant(f == FormulaId::TRUE),
            node @ (Node::And(parts) | Node::Or(parts)) => {
                let parts: Vec<Bdd> =
                    amc_base::deep(|| parts.iter().map(|&g| self.diagram(formulas, g)).collect());
                if self.abstracts && parts.iter().map(Bdd::size).sum::<usize>() > TRANSPARENT_NODES
                {
                    return self.declare(f, self.manager.new_var());
                }
                match node {
                    Node::And(_) => self.manager.all(parts),
                    _ => self.manager.any(parts),
                }
            }
            _ => return self.declare(f, self.manager.new_var()),
        };
        self.diagrams.insert(f, diagram.clone());
        self.spellings.entry(diagram.clone()).or_insert(f);
        diagram
    }

    /// A formula as small as the diagram. A letter in which it is monotone keeps one polarity.
    pub fn formula(&mut self, formulas: &mut Formulas, diagram: &Bdd) -> FormulaId {
        let Some((var, low, high)) = diagram.branch() else {
            return if diagram.is_true() { FormulaId::TRUE } else { FormulaId::FALSE };
        };
        if let Some(&known) = self.spellings.get(diagram) {
            return known;
        }
        let letter = self.letters[&var];
        let [without, with] = amc_base::deep(|| [&low, &high].map(|f| self.formula(formulas, f)));
        let cases = [
            if low.implies(&high) { without } else { formulas.and([!letter, without]) },
            if high.implies(&low) { with } else { formulas.and([letter, with]) },
        ];
        let f = formulas.or(cases);
        self.spellings.insert(diagram.clone(), f);
        f
    }
}
