//! Emerson-Lei conditions, which say which sets of marks may recur, and their Zielonka trees.
//!
//! The tree turns such a condition into parity for an automaton, and into nested fixpoints for a
//! game. It can be factorially large, so nodes are made on demand and equal subtrees are shared.

use std::rc::Rc;

use amc_base::{Stop, is_subset};
use amc_boolean::bdd::{Bdd, Manager, Var};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A condition on runs, as a function of variables that each mean "this mark recurs".
#[derive(Clone, Debug)]
pub struct Acceptance {
    /// The transitions that carry each mark.
    pub marks: IndexMap<Var, Bdd, FxBuildHasher>,
    pub condition: Bdd,
}

impl Acceptance {
    /// The condition for runs on which a conjunction of literals holds from some point on.
    pub fn given(&self, literals: &Bdd) -> Self {
        let (mut marks, mut settled) = (self.marks.clone(), Vec::new());
        for (&var, mark) in &mut marks {
            *mark = mark.cofactor(literals);
            if mark.is_true() || mark.is_false() {
                settled.push((var, mark.is_true()));
            }
        }
        let condition = self.condition.cofactor(&literals.manager().cube(settled));
        let used = condition.support();
        marks.retain(|var, _| used.binary_search(var).is_ok());
        Self { marks, condition }
    }
}

/// A child in the tree: a largest set of marks whose verdict differs from its parent's.
#[derive(Clone, Debug)]
pub struct Child {
    /// The transitions with a mark that the parent has and the child lacks.
    pub exits: Bdd,
    /// What is left of the condition if no such transition recurs.
    pub condition: Bdd,
}

/// The Zielonka tree of an [`Acceptance`]. A node is named by what is left of the condition.
#[derive(Debug)]
pub struct Zielonka<'a> {
    acceptance: &'a Acceptance,
    children: FxHashMap<Bdd, Rc<[Child]>>,
    omissions: FxHashMap<Bdd, Rc<[Vec<Var>]>>,
}

impl<'a> Zielonka<'a> {
    pub fn new(acceptance: &'a Acceptance) -> Self {
        Self { acceptance, children: FxHashMap::default(), omissions: FxHashMap::default() }
    }

    /// Whether a run on which all the node's marks recur is accepted.
    pub fn accepts(node: &Bdd) -> bool {
        node.eval(|_| true)
    }

    pub fn children(&mut self, node: &Bdd) -> Result<Rc<[Child]>, Stop> {
        if let Some(known) = self.children.get(node) {
            return Ok(known.clone());
        }
        let manager: &Manager = node.manager();
        let omissions = self.omissions(&node.signed(!Self::accepts(node)))?;
        let child = |omitted: &Vec<Var>| Child {
            exits: manager.any(omitted.iter().map(|mark| self.acceptance.marks[mark].clone())),
            condition: node.cofactor(&manager.cube(omitted.iter().map(|&mark| (mark, false)))),
        };
        let children: Rc<[Child]> = omissions.iter().map(child).collect();
        manager.check()?;
        self.children.insert(node.clone(), children.clone());
        Ok(children)
    }

    /// The least sets of marks such that `f` holds if all others recur.
    fn omissions(&mut self, f: &Bdd) -> Result<Rc<[Vec<Var>]>, Stop> {
        let Some((mark, without, with)) = f.branch() else {
            return Ok(f.is_true().then(Vec::new).into_iter().collect());
        };
        if let Some(known) = self.omissions.get(f) {
            return Ok(known.clone());
        }
        let with = amc_base::deep(|| self.omissions(&with))?;
        let mut sets = with.to_vec();
        for set in amc_base::deep(|| self.omissions(&without))?.iter() {
            f.manager().check()?;
            if !with.iter().any(|smaller| is_subset(smaller, set)) {
                let mut set = set.clone();
                set.insert(set.partition_point(|&other| other < mark), mark);
                sets.push(set);
            }
        }
        sets.sort();
        let sets: Rc<[_]> = sets.into();
        self.omissions.insert(f.clone(), sets.clone());
        Ok(sets)
    }
}
