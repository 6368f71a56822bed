//! The formulas of the specification and those that the proof defines, as terms.
//!
//! Both are lists of *entries*, each one operator over earlier entries. Equal formulas get the same
//! term, and so do fixpoints that differ only in the names of their variables: `binders` sees to
//! that. A proof cannot make a fixpoint of its own, but only find one of the specification's.

mod binders;
mod read;

use std::borrow::Cow;

use amc_base::Budget;
use amc_syntax::{Fixpoint, FormulaId, Formulas, Node as Formula, Spec};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::terms::{Node, Priorities, Quantifier, Term, Terms, WordState};
use crate::tokens::Tokens;
use crate::{Checked, flaw, require};
use binders::Binders;

/// An operand: a constant or a proposition, or an entry by its place; and whether it is negated.
#[derive(Clone, Copy)]
enum Operand {
    Term(Term),
    Entry(usize, bool),
}

impl std::ops::Not for Operand {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Term(term) => Self::Term(!term),
            Self::Entry(place, negated) => Self::Entry(place, !negated),
        }
    }
}

impl Operand {
    fn negated_if(self, condition: bool) -> Self {
        if condition { !self } else { self }
    }

    fn value(self, entries: &[Term]) -> Term {
        match self {
            Self::Term(term) => term,
            Self::Entry(place, negated) => entries[place].negated_if(negated),
        }
    }
}

#[derive(Clone)]
enum Operator {
    And,
    Next,
    Until,
    /// Whether it is a box, its agents, and its strategy.
    Quantified(bool, Vec<u32>, Option<u32>),
    Least,
    /// It stands for this entry, which comes later, or for its negation.
    Variable(Option<(usize, bool)>),
    Coloured(u32),
    /// By its place among the states of the specification.
    Equation(u32),
    /// By its place among all states of automata.
    State(u32),
}

/// An operator over operands, or the negation of that.
#[derive(Clone)]
struct Entry {
    operator: Operator,
    operands: Vec<Operand>,
    negated: bool,
    line: usize,
}

impl Entry {
    /// The term, given those of the earlier entries. Fixpoints and variables are up to the caller.
    fn build(
        &self,
        terms: &mut Terms,
        earlier: &[Term],
        priorities: Priorities,
        fixed: impl FnOnce() -> Term,
    ) -> Term {
        let parts: Vec<Term> = self.operands.iter().map(|it| it.value(earlier)).collect();
        let term = match self.operator {
            Operator::And => terms.and(parts),
            Operator::Next => terms.next(parts[0]),
            Operator::Until => terms.intern(Node::Until(parts[0], parts[1], priorities)),
            Operator::Quantified(is_box, ref agents, strategy) => {
                let coalition = terms.coalition(agents.clone());
                terms.quantified(Quantifier { is_box, coalition, strategy }, parts[0])
            }
            Operator::Coloured(colour) => terms.coloured(colour, parts[0]),
            Operator::Equation(place) => terms.intern(Node::Equation(place)),
            Operator::State(place) => terms.intern(Node::State(place)),
            Operator::Least | Operator::Variable(_) => fixed(),
        };
        term.negated_if(self.negated)
    }
}

/// The names that steps may use, with their terms.
pub struct Names<'a> {
    pub terms: Terms,
    /// The terms of the specification's requirements.
    pub requirements: Vec<Term>,
    formulas: &'a Formulas,
    /// All of them are terms before any entry is, so that operands can hold them.
    propositions: IndexSet<Cow<'a, str>, FxBuildHasher>,
    /// The place of each `$N` among the entries, and the entries' terms.
    numbered: Vec<usize>,
    values: Vec<Term>,
}

/// The definitions of a proof, while they are being read.
pub struct Table<'a> {
    names: Names<'a>,
    binders: Binders,
    entries: Vec<Entry>,
    /// For each state of an automaton: its line, whether it is universal, and its edges.
    states: Vec<(usize, bool, Vec<read::Edge>)>,
}

impl<'a> Table<'a> {
    pub fn new(spec: &'a Spec, budget: &Budget) -> Checked<Self> {
        let formulas = &spec.formulas;
        let mut names = Names {
            terms: Terms::new(formulas.agent_count()),
            requirements: Vec::new(),
            formulas,
            propositions: formulas.props().map(|p| formulas.prop_name(p).into()).collect(),
            numbered: Vec::new(),
            values: Vec::new(),
        };
        let equations: Vec<_> = formulas.equations().map(|q| formulas.equation(q)).collect();
        let requirements = spec.requirements.iter().map(|requirement| requirement.formula);
        let roots: Vec<_> = equations.iter().map(|it| it.1).chain(requirements).collect();
        let (entries, roots) = entries_of(formulas, &roots, &mut names.terms);
        let mut binders = Binders::new(formulas.agent_count());
        let values = binders.terms_of_specification(&entries, &mut names.terms, budget)?;
        let mut roots = roots.into_iter().map(|it| it.value(&values));
        names.terms.equations =
            equations.iter().zip(&mut roots).map(|(&(colour, _), next)| (next, colour)).collect();
        names.requirements = roots.collect();
        Ok(Self { names, binders, entries: Vec::new(), states: Vec::new() })
    }

    /// Gives every definition its term. `line` is left at one that has none.
    pub fn finish(self, line: &mut usize, budget: &Budget) -> Checked<Names<'a>> {
        let Self { mut names, mut binders, entries, states } = self;
        names.values = binders.terms_of_proof(&entries, &mut names.terms, line, budget)?;
        for (number, is_universal, edges) in states {
            *line = number;
            let mut state = WordState { is_universal, edges: Vec::new() };
            for (condition, colour, target) in edges {
                let condition = condition.value(&names.values);
                let terms = &names.terms;
                let is_plain = terms.is_state(condition) && !terms.has_strategy(condition);
                require(is_plain, "a condition must be a state formula without a strategy")?;
                state.edges.push((condition, colour, target.value(&names.values)));
            }
            names.terms.states.push(state);
        }
        Ok(names)
    }
}

impl<'a> Names<'a> {
    /// A formula that a step mentions.
    pub fn formula(&mut self, tokens: &mut Tokens<'a>) -> Checked<Term> {
        Ok(self.operand(tokens)?.value(&self.values))
    }

    /// `true`, `false`, a proposition or `$N`, any of them after a `!`.
    fn operand(&mut self, tokens: &mut Tokens<'a>) -> Checked<Operand> {
        let negated = tokens.eat("!");
        let operand = if tokens.eat("true") {
            Operand::Term(Term::TRUE)
        } else if tokens.eat("false") {
            Operand::Term(Term::FALSE)
        } else if tokens.peek().starts_with('$') {
            let number = tokens.formula_number()?;
            match self.numbered.get((number as usize).wrapping_sub(1)) {
                Some(&place) => Operand::Entry(place, false),
                None => return flaw(format!("`${number}` is not defined above")),
            }
        } else {
            let place = self.propositions.insert_full(tokens.name("a formula")?).0;
            Operand::Term(self.terms.intern(Node::Proposition(place as u32)))
        };
        Ok(operand.negated_if(negated))
    }

    /// Agents of the specification, with commas, up to the closing token.
    pub fn agents(&self, tokens: &mut Tokens<'a>, close: &str) -> Checked<Vec<u32>> {
        if tokens.eat(close) {
            return Ok(Vec::new());
        }
        let agents = tokens.list(",", |tokens| {
            let name = tokens.name("an agent")?;
            match self.formulas.find_agent(&name) {
                Some(agent) => Ok(agent.0),
                None => flaw(format!("the specification has no agent `{name:.40}`")),
            }
        })?;
        tokens.expect(close)?;
        Ok(agents)
    }
}

/// The subformulas of the roots, and the roots. The parser stores a formula and its
/// negation at the ids 2n and 2n + 1, and operands before the formulas over them.
fn entries_of(
    formulas: &Formulas,
    roots: &[FormulaId],
    terms: &mut Terms,
) -> (Vec<Entry>, Vec<Operand>) {
    let roots = || roots.iter().copied();
    let mut pairs: Vec<u32> = formulas.subformulas(roots()).iter().map(|f| f.0 / 2).collect();
    pairs.dedup();
    pairs.retain(|&pair| {
        !matches!(formulas[FormulaId(2 * pair)], Formula::True | Formula::Literal(..))
    });
    let places: FxHashMap<u32, usize> = pairs.iter().copied().zip(0..).collect();
    let place_of = |f: FormulaId| (places[&(f.0 / 2)], f.0 % 2 == 1);
    let mut operand = |f: FormulaId| match formulas[f] {
        Formula::True => Operand::Term(Term::TRUE),
        Formula::False => Operand::Term(Term::FALSE),
        Formula::Literal(p, sign) => {
            Operand::Term(terms.intern(Node::Proposition(p.0)).negated_if(!sign))
        }
        _ => Operand::Entry(place_of(f).0, place_of(f).1),
    };
    let mut entry = |&pair: &u32| {
        let node = &formulas[FormulaId(2 * pair)];
        let (operator, is_dual) = match *node {
            Formula::And(_) => (Operator::And, false),
            Formula::Or(_) => (Operator::And, true),
            Formula::Next(_) => (Operator::Next, false),
            Formula::Until(..) => (Operator::Until, false),
            Formula::Release(..) => (Operator::Until, true),
            Formula::Fix(kind, ..) => (Operator::Least, kind == Fixpoint::Greatest),
            Formula::Var(x) => (Operator::Variable(formulas.binder(x).map(place_of)), false),
            Formula::Strategic(..) => unreachable!("game logic is refused"),
            Formula::Equation(q) => (Operator::Equation(q.0 / 2), q.0 % 2 == 1),
            Formula::Quantified(kind, who, _) => {
                let agents = formulas.members(who).iter().map(|agent| agent.0).collect();
                (Operator::Quantified(true, agents, None), kind != amc_syntax::Quantifier::Can)
            }
            Formula::True | Formula::False | Formula::Literal(..) => unreachable!("it is no entry"),
        };
        let operands = node.children().map(|g| operand(g).negated_if(is_dual)).collect();
        Entry { operator, operands, negated: is_dual, line: 0 }
    };
    let entries = pairs.iter().map(&mut entry).collect();
    (entries, roots().map(operand).collect())
}
