//! Clauses, and the rules that give them. A clause that is accepted is true at the start of every
//! path of every model, whatever the strategies with a number are.
//!
//! The *conditions* of a clause are the negations of its terms: what the clause says cannot hold
//! together.

use std::rc::Rc;

use amc_base::Budget;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cycle::Cycles;
use crate::quantifiers::{combine, combine_in_turn};
use crate::table::Names;
use crate::terms::{Node, Quantifier, Term};
use crate::tokens::Tokens;
use crate::unfolding::Unfolding;
use crate::{Checked, conclusion, flaw, require};

/// Terms of which at least one is true. They are sorted and distinct, and none is `false`.
pub struct Clause(Box<[Term]>);

impl Clause {
    fn new(mut terms: Vec<Term>) -> Self {
        terms.retain(|&term| term != Term::FALSE);
        terms.sort_unstable();
        terms.dedup();
        Self(terms.into())
    }

    fn has(&self, term: Term) -> bool {
        self.0.binary_search(&term).is_ok()
    }

    pub fn conditions(&self) -> impl Iterator<Item = Term> + '_ {
        self.0.iter().map(|&term| !term)
    }
}

pub struct Checker<'a> {
    names: Names<'a>,
    turn_based: bool,
    budget: &'a Budget,
    /// The clause of step N is at N - 1.
    clauses: Vec<Clause>,
    cycles: Cycles,
    unfoldings: FxHashMap<Term, Rc<Unfolding>>,
    /// By term, for unit propagation. Between steps only `true` is set.
    is_true: Vec<bool>,
}

/// Statements.
impl<'a> Checker<'a> {
    pub fn new(names: Names<'a>, turn_based: bool, budget: &'a Budget) -> Self {
        Self {
            names,
            turn_based,
            budget,
            clauses: Vec::new(),
            cycles: Cycles::default(),
            unfoldings: FxHashMap::default(),
            is_true: vec![true, false],
        }
    }

    /// Checks a statement, and tells whether it ends the proof.
    pub fn read(&mut self, mut tokens: Tokens<'a>) -> Checked<bool> {
        let tokens = &mut tokens;
        let is_last = tokens.eat("contradiction");
        if is_last {
            let step = self.step_number(tokens)?;
            conclusion::check(&mut self.names, &self.clauses[step], self.budget)?;
        } else if tokens.eat("thread") {
            self.thread(tokens)?;
        } else if tokens.eat("edge") {
            self.edge(tokens)?;
        } else if tokens.eat("trace") {
            self.trace(tokens)?;
        } else if tokens.eat("close") {
            let nodes = tokens.all(Tokens::number)?;
            self.cycles.close(&nodes, &self.names.terms, self.budget)?;
        } else {
            self.step(tokens)?;
        }
        tokens.finish()?;
        Ok(is_last)
    }

    /// `N: CLAUSE by RULE`.
    fn step(&mut self, tokens: &mut Tokens<'a>) -> Checked<()> {
        let due = self.clauses.len() + 1;
        if tokens.number()? as usize != due {
            return flaw(format!("the next step must be {due}"));
        }
        tokens.expect(":")?;
        let terms = tokens.list("|", |tokens| self.literal(tokens))?;
        let (first, clause) = (terms[0], Clause::new(terms));
        tokens.expect("by")?;
        if tokens.eat("unfolding") {
            self.check_unfolding(!first, &clause)?;
        } else if tokens.eat("propagation") {
            let hints = tokens.all(|tokens| self.step_number(tokens))?;
            self.propagate(clause.conditions().collect(), &hints)?;
        } else if tokens.eat("successor") {
            let hints = tokens.all(|tokens| self.step_number(tokens))?;
            self.propagate(self.successor(&clause)?, &hints)?;
        } else if tokens.eat("turns") {
            for mover in 0..self.names.terms.agent_count as u32 {
                self.budget.check()?;
                require(self.excuses(&clause, mover), "the clause is false for some agent's turn")?;
            }
        } else if tokens.eat("loop") {
            let path = tokens.all(|tokens| self.names.formula(tokens))?;
            self.check_loop(&path, &clause)?;
        } else if tokens.eat("paths") {
            let premise = self.step_number(tokens)?;
            self.check_paths(&self.clauses[premise], &clause)?;
        } else if tokens.eat("case") {
            self.check_case(first, &clause)?;
        } else if tokens.eat("cycle") {
            let node = self.node_of(!first)?;
            require(self.cycles.is_closed(node), "the node is not closed")?;
        } else {
            return tokens.expected("a rule");
        }
        self.clauses.push(clause);
        Ok(())
    }

    fn literal(&mut self, tokens: &mut Tokens<'a>) -> Checked<Term> {
        let negated = tokens.eat("!");
        let node = if tokens.eat("take") {
            tokens.expect("(")?;
            let disjunction = self.names.formula(tokens)?;
            tokens.expect(",")?;
            let branch = self.names.formula(tokens)?;
            tokens.expect(")")?;
            Node::Take(disjunction, branch)
        } else if tokens.eat("turn") {
            require(self.turn_based, "the specification is not `turn_based`")?;
            tokens.expect("(")?;
            let agents = self.names.agents(tokens, ")")?;
            Node::Turn(self.names.terms.coalition(agents))
        } else if tokens.eat("node") {
            tokens.expect("(")?;
            let number = tokens.number()?;
            tokens.expect(")")?;
            Node::Cases(number)
        } else {
            require(tokens.peek() != "!", "a literal has at most one `!`")?;
            return Ok(self.names.formula(tokens)?.negated_if(negated));
        };
        Ok(self.names.terms.intern(node).negated_if(negated))
    }

    /// The place of an earlier step's clause.
    fn step_number(&self, tokens: &mut Tokens) -> Checked<usize> {
        match tokens.number()? as usize {
            number if (1..=self.clauses.len()).contains(&number) => Ok(number - 1),
            number => flaw(format!("there is no step {number} above")),
        }
    }

    /// `thread NODE GROUP INDEX: FORMULAS / FORMULAS`.
    fn thread(&mut self, tokens: &mut Tokens<'a>) -> Checked<()> {
        let (node, name) = (tokens.number()?, (tokens.number()?, tokens.number()?));
        tokens.expect(":")?;
        let mut waiting = Vec::new();
        while !tokens.is_at_end() && !tokens.eat("/") {
            waiting.push(self.names.formula(tokens)?);
        }
        let advanced = tokens.all(|tokens| self.names.formula(tokens))?;
        self.cycles.add_thread(node, name, waiting, advanced)
    }

    /// `edge STEP to NODE by HINTS`: where that case applies, a successor is in a case of the node.
    fn edge(&mut self, tokens: &mut Tokens<'a>) -> Checked<()> {
        let case = self.step_number(tokens)?;
        tokens.expect("to")?;
        let target = tokens.number()?;
        tokens.expect("by")?;
        let hints = tokens.all(|tokens| self.step_number(tokens))?;
        let mut assumed = self.successor(&self.clauses[case])?;
        assumed.push(!self.names.terms.intern(Node::Cases(target)));
        self.propagate(assumed, &hints)?;
        self.cycles.add_edge(case, target)
    }

    /// `trace STEP GROUP: FORMULAS`: where that case applies, the winning strategy allows this way
    /// to an atom that the successor serves.
    fn trace(&mut self, tokens: &mut Tokens<'a>) -> Checked<()> {
        let (case, group) = (self.step_number(tokens)?, tokens.number()?);
        tokens.expect(":")?;
        let path = tokens.all(|tokens| self.names.formula(tokens))?;
        let branches = self.branches_along(&path)?;
        let clause = &self.clauses[case];
        require(
            branches.iter().all(|&it| clause.has(!it)),
            "the case does not take these branches",
        )?;
        match path.last().and_then(|&last| Some((last, self.names.terms.as_atom(last)?))) {
            Some((last, (_, target))) if clause.has(!last) => {
                self.cycles.add_trace(case, group, path, target)
            }
            _ => flaw("a trace must end in an atom of its case"),
        }
    }
}

/// Rules.
impl Checker<'_> {
    fn unfold(&mut self, term: Term) -> Checked<Rc<Unfolding>> {
        if let Some(known) = self.unfoldings.get(&term) {
            return Ok(Rc::clone(known));
        }
        let Some(unfolding) = self.names.terms.unfold(term) else {
            return flaw("the formula does not unfold");
        };
        Ok(Rc::clone(self.unfoldings.entry(term).or_insert(Rc::new(unfolding))))
    }

    /// A conjunction gives each part, a disjunction has a branch taken, and such a branch holds.
    fn check_unfolding(&mut self, term: Term, clause: &Clause) -> Checked<()> {
        let allows = |part: Term| part == Term::FALSE || clause.has(part);
        if let (false, &Node::Take(_, branch)) = (term.is_negated(), self.names.terms.node(term)) {
            return require(allows(branch), "the clause lacks the branch");
        }
        let unfolding = self.unfold(term)?;
        if unfolding.is_conjunction {
            let has_part =
                unfolding.has(Term::FALSE) || clause.0.iter().any(|&it| unfolding.has(it));
            return require(has_part, "the clause has no part of the conjunction");
        }
        let terms = &mut self.names.terms;
        let is_listed =
            |&part: &Term| allows(part) || clause.has(terms.intern(Node::Take(term, part)));
        require(
            unfolding.parts.iter().all(is_listed),
            "the clause lacks a branch of the disjunction",
        )
    }

    /// Unit propagation from the assumed terms, through the hints in their order, meets a conflict.
    fn propagate(&mut self, mut assumed: Vec<Term>, hints: &[usize]) -> Checked<()> {
        self.is_true.resize(self.names.terms.bound(), false);
        assumed.iter().for_each(|term| self.is_true[term.index()] = true);
        let mut conflict = assumed.iter().any(|&term| self.is_true[(!term).index()]);
        for &hint in hints {
            self.budget.check()?;
            let clause = self.clauses[hint].0.iter().copied();
            let mut possible = clause.filter(|&term| !self.is_true[(!term).index()]);
            match (possible.next(), possible.next()) {
                (None, _) => conflict = true,
                (Some(only), None) => {
                    self.is_true[only.index()] = true;
                    assumed.push(only);
                }
                _ => {}
            }
        }
        assumed.iter().for_each(|&term| self.is_true[term.index()] = term == Term::TRUE);
        require(conflict, "unit propagation through the hints meets no conflict")
    }

    /// The targets of all atoms among the conditions, if one successor has to serve them together.
    fn successor(&self, clause: &Clause) -> Checked<Vec<Term>> {
        let terms = &self.names.terms;
        let (quantifiers, targets): (Vec<Option<Quantifier>>, Vec<Term>) =
            clause.conditions().filter_map(|term| terms.as_atom(term)).unzip();
        if quantifiers.iter().all(Option::is_none) {
            return Ok(targets);
        }
        let Some(quantifiers) = quantifiers.into_iter().collect::<Option<Vec<_>>>() else {
            return flaw("the step mixes `X` on a path with quantified atoms");
        };
        if combine(terms, &quantifiers) {
            return Ok(targets);
        }
        require(
            self.turn_based,
            "with simultaneous moves, no successor need serve all these atoms",
        )?;
        for mover in 0..terms.agent_count as u32 {
            self.budget.check()?;
            let is_fine =
                self.excuses(clause, mover) || combine_in_turn(terms, &quantifiers, mover);
            require(is_fine, "in some agent's turn, no successor need serve all these atoms")?;
        }
        Ok(targets)
    }

    /// Whether the clause is true just because it is this agent's turn.
    fn excuses(&self, clause: &Clause, mover: u32) -> bool {
        let terms = &self.names.terms;
        clause.0.iter().any(|&term| match *terms.node(term) {
            Node::Turn(who) => {
                terms.members(who).binary_search(&mover).is_ok() != term.is_negated()
            }
            _ => false,
        })
    }

    /// Checks that each term unfolds into the next, and gives the branches that are taken for it.
    fn branches_along(&mut self, path: &[Term]) -> Checked<Vec<Term>> {
        let mut branches = Vec::new();
        for pair in path.windows(2) {
            self.budget.check()?;
            let unfolding = self.unfold(pair[0])?;
            require(unfolding.has(pair[1]), "a formula does not unfold into the one after it")?;
            if !unfolding.is_conjunction {
                branches.push(self.names.terms.intern(Node::Take(pair[0], pair[1])));
            }
        }
        Ok(branches)
    }

    /// A winning strategy allows no loop within one state whose highest priority is odd.
    fn check_loop(&mut self, path: &[Term], clause: &Clause) -> Checked<()> {
        require(path.len() > 1 && path.first() == path.last(), "the loop is not closed")?;
        let branches = self.branches_along(path)?;
        let is_forced = clause.has(!path[0]) && branches.iter().all(|&it| clause.has(!it));
        require(is_forced, "the conditions do not force the loop")?;
        let highest = path.iter().map(|&term| self.names.terms.priority(term)).fold(0, u32::max);
        require(highest % 2 == 1, "the highest priority on the loop is even")
    }

    /// Under the conditions some path would make every term of the premise false.
    fn check_paths(&self, premise: &Clause, clause: &Clause) -> Checked<()> {
        let terms = &self.names.terms;
        // The quantifiers over the premise's conditions. A negated strategy asks only for some path.
        let (mut all_paths, mut some_path) = (Vec::new(), Vec::new());
        let mut demanded = FxHashSet::default();
        for condition in clause.conditions() {
            let (quantifiers, who, path) = if let Some((who, path)) = terms.as_quantified(condition)
            {
                (&mut all_paths, who, path)
            } else if let Some((who, path)) = terms.as_quantified(!condition) {
                (&mut some_path, who, !path)
            } else {
                continue;
            };
            if premise.has(!path) {
                quantifiers.push(who);
                demanded.insert(path);
            }
        }
        let is_demanded = |f: Term| demanded.contains(&f) || terms.is_state(f) && clause.has(!f);
        require(
            premise.conditions().all(is_demanded),
            "the conditions do not demand all that the premise rules out",
        )?;
        let have_one = match some_path[..] {
            [] => combine(terms, &all_paths),
            [strategy] => all_paths.iter().all(|&who| who == strategy || who.is_universal()),
            _ => false,
        };
        require(have_one, "the quantifiers need not have a path in common")
    }

    /// A node means that the conditions of one of its cases hold, so this is true by definition.
    fn check_case(&mut self, first: Term, clause: &Clause) -> Checked<()> {
        let node = self.node_of(first)?;
        let is_node = |&&term: &&Term| matches!(self.names.terms.node(term), Node::Cases(_));
        require(clause.0.iter().filter(is_node).count() == 1, "a case may mention no other node")?;
        self.cycles.add_case(node, self.clauses.len())
    }

    fn node_of(&self, term: Term) -> Checked<u32> {
        match *self.names.terms.node(term) {
            Node::Cases(node) if !term.is_negated() => Ok(node),
            _ => flaw("the clause must start with a node, which only `cycle` negates"),
        }
    }
}
