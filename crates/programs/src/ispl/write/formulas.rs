//! Our formulas in ISPL: as CTL and ATL where they can be, and otherwise as CTL*.

use amc_cgs::Model;
use amc_syntax::{CoalitionId, FormulaId, Formulas, Node, Quantifier};
use indexmap::IndexSet;

use crate::tuning::LONGEST_FORMULA;

pub(super) struct Stater<'a> {
    model: &'a Model,
    formulas: Formulas,
    agents: &'a [String],
    propositions: &'a [String],
    /// The members of the groups `group1`, `group2` and so on.
    groups: IndexSet<Vec<&'a str>>,
    /// Whether a group stands before `U`.
    has_until: bool,
    /// The formula that is being written.
    text: String,
}

impl<'a> Stater<'a> {
    pub fn new(
        model: &'a Model,
        formulas: &Formulas,
        agents: &'a [String],
        propositions: &'a [String],
    ) -> Self {
        let (formulas, groups, text) = (formulas.clone(), IndexSet::new(), String::new());
        Self { model, formulas, agents, propositions, groups, has_until: false, text }
    }

    /// Formulas that together say the same.
    pub fn requirement(&mut self, f: FormulaId) -> Option<Vec<String>> {
        if let Some(whole) = self.line(f) {
            return Some(vec![whole]);
        }
        // `A` and `AG` go into a conjunction, whose parts may then each have their own logic.
        let parts = match self.formulas[f].clone() {
            Node::And(parts) => parts.to_vec(),
            Node::Quantified(Quantifier::Can, CoalitionId::NOBODY, path) => {
                let (is_invariant, body) = match self.formulas[path] {
                    Node::Release(FormulaId::FALSE, body) => (true, body),
                    _ => (false, path),
                };
                let Node::And(parts) = self.formulas[body].clone() else { return None };
                let part = |&part: &FormulaId| {
                    let path = if is_invariant { self.formulas.always(part) } else { part };
                    self.formulas.quantified(Quantifier::Can, CoalitionId::NOBODY, path)
                };
                parts.iter().map(part).collect()
            }
            _ => return None,
        };
        let lines = parts.into_iter().map(|part| amc_base::deep(|| self.requirement(part)));
        lines.collect::<Option<Vec<_>>>().map(|lines| lines.concat())
    }

    /// The sections `Groups` and `Fairness`.
    pub fn sections(&self) -> String {
        let group = |(at, members): (usize, &Vec<&str>)| {
            format!("  group{} = {{{}}};\n", at + 1, members.join(", "))
        };
        let groups: String = self.groups.iter().enumerate().map(group).collect();
        let mut text =
            if groups.is_empty() { groups } else { format!("Groups\n{groups}end Groups\n") };
        if self.has_until {
            text += "Fairness\n  -- Every path meets this. Without a constraint, MCMAS 1.3.0 fails on <g>(p U q).\n  \
                     always;\nend Fairness\n";
        }
        text
    }

    fn line(&mut self, f: FormulaId) -> Option<String> {
        let (groups, has_until) = (self.groups.len(), self.has_until);
        for is_star in [false, true] {
            self.text = if is_star { "CTL* " } else { "" }.to_owned();
            if self.write(f, is_star).is_some() {
                return Some(std::mem::take(&mut self.text));
            }
            self.groups.truncate(groups);
            self.has_until = has_until;
        }
        None
    }

    /// Writes a text with an operand in the place of each `#`.
    fn put(&mut self, pattern: &str, operands: &[FormulaId], is_star: bool) -> Option<()> {
        for (at, piece) in pattern.split('#').enumerate() {
            self.text += piece;
            if let Some(&f) = operands.get(at) {
                amc_base::deep(|| self.write(f, is_star))?;
            }
        }
        (self.text.len() <= LONGEST_FORMULA).then_some(())
    }

    /// Everything but a proposition gets parentheses, since MCMAS groups in ways of its own.
    fn write(&mut self, f: FormulaId, is_star: bool) -> Option<()> {
        let (pattern, operands) = match self.formulas[f].clone() {
            Node::True => ("always".to_owned(), vec![]),
            Node::Literal(p, true) => {
                let name = self.formulas.prop_name(p);
                let at = self.model.propositions.iter().position(|it| it == name);
                (at.map_or("(!always)", |at| &self.propositions[at]).to_owned(), vec![])
            }
            Node::False | Node::Literal(_, false) => ("(!#)".to_owned(), vec![!f]),
            Node::And(parts) => {
                (format!("({})", vec!["#"; parts.len()].join(" and ")), parts.to_vec())
            }
            Node::Or(parts) => {
                (format!("({})", vec!["#"; parts.len()].join(" or ")), parts.to_vec())
            }
            Node::Var(_) | Node::Fix(..) | Node::Equation(_) | Node::Strategic(..) => return None,
            Node::Quantified(kind, who, path) => self.quantified(f, (kind, who, path), is_star)?,
            _ => match temporal(&self.formulas, f) {
                Some((operator, operands)) => (format!("({operator})"), operands),
                None => ("(!#)".to_owned(), vec![!f]),
            },
        };
        self.put(&pattern, &operands, is_star)
    }

    fn quantified(
        &mut self,
        f: FormulaId,
        (kind, who, path): (Quantifier, CoalitionId, FormulaId),
        is_star: bool,
    ) -> Option<(String, Vec<FormulaId>)> {
        let is_member = |name: &&String| {
            self.formulas
                .find_agent(name)
                .is_some_and(|it| self.formulas.members(who).contains(&it))
        };
        let agents = self.model.agents.iter().zip(self.agents).filter(|(name, _)| is_member(name));
        let members: Vec<&str> = agents.map(|(_, name)| name.as_str()).collect();
        let operator =
            temporal(&self.formulas, path).filter(|_| self.formulas.is_simple_path(path));
        let negation = ("(!#)".to_owned(), vec![!f]);
        let is_all = members.len() == self.agents.len();
        let is_group = !members.is_empty()
            && (!is_all || !is_star && kind == Quantifier::Can && operator.is_some());
        let letter = if (kind == Quantifier::Can) == members.is_empty() { "A" } else { "E" };
        Some(match operator {
            _ if is_star && is_group => return None,
            _ if is_star => (format!("({letter} (#))"), vec![path]),
            _ if !self.formulas.is_simple_path(path) => return None,
            _ if is_group && kind == Quantifier::CannotAvoid => negation,
            None if is_group => return None,
            None => negation,
            Some((operator, operands)) => {
                let is_until = operands.len() == 2;
                self.has_until |= is_until && is_group;
                let front = match is_group {
                    true => format!("<group{}>", self.groups.insert_full(members).0 + 1),
                    false => letter.to_owned(),
                };
                (
                    if is_until {
                        format!("({front}({operator}))")
                    } else {
                        format!("({front}{operator})")
                    },
                    operands,
                )
            }
        })
    }
}

/// The temporal operator on top, unless that is a release, which ISPL lacks.
fn temporal(formulas: &Formulas, path: FormulaId) -> Option<(&'static str, Vec<FormulaId>)> {
    Some(match formulas[path] {
        Node::Next(f) => ("X #", vec![f]),
        Node::Until(FormulaId::TRUE, f) => ("F #", vec![f]),
        Node::Release(FormulaId::FALSE, f) => ("G #", vec![f]),
        Node::Until(f, g) => ("# U #", vec![f, g]),
        _ => return None,
    })
}
