//! The definitions, followed to the letter: every joint move is listed and fixpoints are iterated.

use std::collections::{BTreeMap, BTreeSet};

use amc_cgs::{Model, State};
use amc_syntax::{Fixpoint, FormulaId, Formulas, Node, Quantifier, Spec, VarId};

pub fn joint_moves(state: &State, agents: usize) -> Vec<Vec<u32>> {
    (0..agents).fold(vec![Vec::new()], |joints, agent| {
        let longer = |joint: Vec<u32>| {
            (0..state.move_count(agent) as u32).map(move |m| [&joint[..], &[m]].concat())
        };
        joints.into_iter().flat_map(longer).collect()
    })
}

/// For each joint move of the coalition, the successors that it leaves open.
pub fn outcomes(state: &State, coalition: &[bool]) -> BTreeSet<BTreeSet<u32>> {
    let mut sets = BTreeMap::<Vec<u32>, BTreeSet<u32>>::new();
    for joint in joint_moves(state, coalition.len()) {
        let own = joint.iter().zip(coalition).filter(|(_, member)| **member).map(|(&m, _)| m);
        sets.entry(own.collect()).or_default().insert(state.successor(&joint).unwrap());
    }
    sets.into_values().collect()
}

/// Where the first requirement holds. A nested path formula needs a model without any choice.
pub fn truth(model: &Model, spec: &Spec) -> Vec<bool> {
    let mut direct = Direct { model, formulas: &spec.formulas, values: BTreeMap::new() };
    direct.value(spec.requirements[0].formula, (Quantifier::Can, &vec![false; model.agents.len()]))
}

struct Direct<'a> {
    model: &'a Model,
    formulas: &'a Formulas,
    values: BTreeMap<VarId, Vec<bool>>,
}

type Side<'a> = (Quantifier, &'a [bool]);

impl Direct<'_> {
    fn value(&mut self, f: FormulaId, side: Side) -> Vec<bool> {
        let (model, formulas) = (self.model, self.formulas);
        let all = |value| vec![value; model.states.len()];
        match formulas[f] {
            Node::Equation(_) | Node::Strategic(..) => unreachable!("it is never generated"),
            Node::True => all(true),
            Node::False => all(false),
            Node::Literal(p, sign) => (0..model.states.len())
                .map(|state| {
                    model.labels(state).any(|label| label == formulas.prop_name(p)) == sign
                })
                .collect(),
            Node::Var(x) => self.values[&x].clone(),
            Node::And(ref parts) => {
                parts.iter().fold(all(true), |z, &g| both(&z, &self.value(g, side)))
            }
            Node::Or(ref parts) => {
                parts.iter().fold(all(false), |z, &g| either(&z, &self.value(g, side)))
            }
            Node::Fix(kind, x, body) => iterate(all(kind == Fixpoint::Greatest), |z| {
                self.values.insert(x, z.to_vec());
                self.value(body, side)
            }),
            Node::Quantified(kind, who, path) => {
                let member =
                    |name| formulas.members(who).iter().any(|&a| formulas.agent_name(a) == name);
                self.value(path, (kind, &model.agents().map(member).collect::<Vec<_>>()))
            }
            Node::Next(g) => pre(model, side, &self.value(g, side)),
            Node::Until(g, h) => {
                let (g, h) = (self.value(g, side), self.value(h, side));
                iterate(all(false), |z| either(&h, &both(&g, &pre(model, side, z))))
            }
            Node::Release(g, h) => {
                let (g, h) = (self.value(g, side), self.value(h, side));
                iterate(all(true), |z| both(&h, &either(&g, &pre(model, side, z))))
            }
        }
    }
}

fn pre(model: &Model, (kind, coalition): Side, goal: &[bool]) -> Vec<bool> {
    let good = |&state: &u32| goal[state as usize];
    let wins = |state| match kind {
        Quantifier::Can => outcomes(state, coalition).iter().any(|set| set.iter().all(good)),
        Quantifier::CannotAvoid => {
            outcomes(state, coalition).iter().all(|set| set.iter().any(good))
        }
    };
    model.states.iter().map(wins).collect()
}

fn iterate(mut current: Vec<bool>, mut step: impl FnMut(&[bool]) -> Vec<bool>) -> Vec<bool> {
    loop {
        let next = step(&current);
        if next == current {
            return next;
        }
        current = next;
    }
}

fn both(left: &[bool], right: &[bool]) -> Vec<bool> {
    left.iter().zip(right).map(|(a, b)| a & b).collect()
}

fn either(left: &[bool], right: &[bool]) -> Vec<bool> {
    left.iter().zip(right).map(|(a, b)| a | b).collect()
}
