//! The definitions at the head of a proof. A formula or a state gets its line when it is first named.

use std::borrow::Cow;
use std::fmt::Write;

use amc_acg::word::Target;
use amc_acg::{Modality, Origin, State, StateId, StrategyId};
use amc_base::deep;
use amc_proof::spell_name;
use amc_syntax::{AgentId, CoalitionId, Fixpoint, FormulaId, Formulas, Node, Quantifier};
use rustc_hash::FxHashMap;

use crate::lazy::Automaton;

/// Bytes of a formula that the comment on its line shows.
const COMMENT_WIDTH: usize = 100;

/// How the proof refers to a formula.
#[derive(Clone, Copy)]
pub enum Name {
    /// A constant or a literal, which is spelt out.
    Plain(FormulaId),
    /// `$N`, or with `false` its negation.
    Numbered(usize, bool),
}

impl std::ops::Not for Name {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Plain(f) => Self::Plain(!f),
            Self::Numbered(number, sign) => Self::Numbered(number, !sign),
        }
    }
}

#[derive(Default)]
pub struct Definitions {
    text: String,
    count: usize,
    /// Each formula that has a line. Its negation has none.
    numbers: FxHashMap<FormulaId, usize>,
    /// For a binder, the variable that stands for it, if that has a line.
    variables: FxHashMap<FormulaId, usize>,
    /// The binders of those variables, which need a line before the end.
    unbound: Vec<FormulaId>,
}

impl Definitions {
    pub fn into_text(self) -> String {
        self.text
    }

    pub fn spell(&self, formulas: &Formulas, name: Name, text: &mut String) {
        match name {
            Name::Numbered(number, sign) => {
                _ = write!(text, "{}${number}", if sign { "" } else { "!" })
            }
            Name::Plain(f) => match formulas[f] {
                Node::Literal(p, sign) => {
                    text.extend([if sign { "" } else { "!" }, &spell_name(formulas.prop_name(p))])
                }
                _ => text.push_str(if f == FormulaId::TRUE { "true" } else { "false" }),
            },
        }
    }

    pub fn list(&self, formulas: &Formulas, names: &[Name], separator: &str) -> String {
        let mut text = String::new();
        for (at, &name) in names.iter().enumerate() {
            text.push_str(if at > 0 { separator } else { "" });
            self.spell(formulas, name, &mut text);
        }
        text
    }

    fn define(&mut self, definition: &str) -> usize {
        self.count += 1;
        _ = writeln!(self.text, "${} = {definition}", self.count);
        self.count
    }

    /// An operator before, or between, its operands.
    fn apply(&mut self, formulas: &Formulas, operator: &str, operands: &[Name]) -> Name {
        let definition = match operands {
            [_] => format!("{operator} {}", self.list(formulas, operands, "")),
            _ => self.list(formulas, operands, &format!(" {operator} ")),
        };
        Name::Numbered(self.define(&definition), true)
    }

    pub fn formula(&mut self, formulas: &Formulas, f: FormulaId) -> Name {
        let name = self.name(formulas, f);
        // An open formula needs the binders around it, which no step may mention.
        while let Some(binder) = self.unbound.pop() {
            self.name(formulas, binder);
        }
        name
    }

    fn name(&mut self, formulas: &Formulas, f: FormulaId) -> Name {
        for (known, sign) in [(f, true), (!f, false)] {
            if let Some(&number) = self.numbers.get(&known) {
                return Name::Numbered(number, sign);
            }
        }
        let operands: Vec<FormulaId> = match formulas[f] {
            Node::True | Node::False | Node::Literal(..) => return Name::Plain(f),
            // The variable has fixed the sign in which its binder is written.
            Node::Fix(..) if self.variables.contains_key(&!f) => return !self.name(formulas, !f),
            Node::Equation(q) if q.0 % 2 == 1 => return !self.name(formulas, !f),
            Node::Equation(q) => {
                let number =
                    self.define(&format!("variable {}", spell_name(formulas.equation_name(q))));
                self.numbers.insert(f, number);
                return Name::Numbered(number, true);
            }
            Node::Var(x) => {
                let binder = formulas.binder(x).expect("a variable is bound");
                return self.variable(binder);
            }
            Node::Fix(_, _, body) => {
                self.variable(f);
                vec![body]
            }
            Node::Until(FormulaId::TRUE, g) | Node::Release(FormulaId::FALSE, g) => vec![g],
            ref node => node.children().collect(),
        };
        let names: Vec<Name> = deep(|| operands.iter().map(|&g| self.name(formulas, g)).collect());
        let operator: Cow<str> = match formulas[f] {
            Node::And(_) => "&".into(),
            Node::Or(_) => "|".into(),
            Node::Next(_) => "X".into(),
            Node::Until(FormulaId::TRUE, _) => "F".into(),
            Node::Until(..) => "U".into(),
            Node::Release(FormulaId::FALSE, _) => "G".into(),
            Node::Release(..) => "R".into(),
            Node::Fix(Fixpoint::Least, ..) => format!("mu ${}.", self.variables[&f]).into(),
            Node::Fix(Fixpoint::Greatest, ..) => format!("nu ${}.", self.variables[&f]).into(),
            Node::Quantified(kind, who, _) => quantifier(formulas, kind, who, None).into(),
            Node::True | Node::False | Node::Literal(..) | Node::Var(_) | Node::Equation(_) => {
                unreachable!("it has no line")
            }
            Node::Strategic(..) => unreachable!("game logic is refused"),
        };
        let name = self.apply(formulas, &operator, &names);
        self.numbers.insert(f, self.count);
        if let Node::Quantified(..) | Node::Fix(..) = formulas[f] {
            self.text.pop();
            _ = writeln!(self.text, "  # {}", formulas.show_within(f, COMMENT_WIDTH));
        }
        name
    }

    fn variable(&mut self, binder: FormulaId) -> Name {
        for (known, sign) in [(binder, true), (!binder, false)] {
            if let Some(&number) = self.variables.get(&known) {
                return Name::Numbered(number, sign);
            }
        }
        let number = self.define("variable");
        self.variables.insert(binder, number);
        self.unbound.push(binder);
        Name::Numbered(number, true)
    }
}

pub fn agents(formulas: &Formulas, agents: impl Iterator<Item = u32>) -> String {
    Vec::from_iter(agents.map(|agent| spell_name(formulas.agent_name(AgentId(agent))))).join(", ")
}

fn quantifier(
    formulas: &Formulas,
    kind: Quantifier,
    who: CoalitionId,
    strategy: Option<StrategyId>,
) -> String {
    let members = agents(formulas, formulas.members(who).iter().map(|agent| agent.0));
    let plain = match (kind, members.is_empty()) {
        (Quantifier::Can, true) => "A".to_owned(),
        (Quantifier::CannotAvoid, true) => "E".to_owned(),
        (Quantifier::Can, false) => format!("<<{members}>>"),
        (Quantifier::CannotAvoid, false) => format!("[[{members}]]"),
    };
    match strategy {
        Some(strategy) => format!("{plain} with {}", strategy.0 + 1),
        None => plain,
    }
}

/// The names of one automaton's states.
pub struct States<'a> {
    automaton: &'a Automaton,
    names: FxHashMap<StateId, Name>,
    /// For each word automaton that has a line, the number of its state 0.
    words: FxHashMap<u32, usize>,
    /// The disjunction that each decision is a branch of.
    disjunctions: FxHashMap<StateId, StateId>,
}

impl<'a> States<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        let acg = &automaton.acg;
        let moves = acg.ids().flat_map(|q| acg[q].epsilon_moves().iter().map(move |&r| (r, q)));
        let disjunctions = moves.filter(|&(r, _)| automaton.components.is_decision(r)).collect();
        Self { automaton, names: FxHashMap::default(), words: FxHashMap::default(), disjunctions }
    }

    /// The disjunction and the branch, if the state is a decision.
    pub fn decision(&self, q: StateId) -> Option<[StateId; 2]> {
        let is_decision = self.automaton.components.is_decision(q);
        is_decision.then(|| [self.disjunctions[&q], self.automaton.acg[q].epsilon_moves()[0]])
    }

    /// Lets the one word automaton of a lemma be one that has its line already.
    pub fn share_word(&mut self, first: usize) {
        self.words.insert(0, first);
    }

    /// The number of the state 0 of a word automaton.
    pub fn word(
        &mut self,
        definitions: &mut Definitions,
        formulas: &Formulas,
        place: u32,
    ) -> usize {
        if let Some(&first) = self.words.get(&place) {
            return first;
        }
        let word = &self.automaton.acg.words[place as usize].automaton;
        let edges = word.states.iter().flatten();
        let conditions: Vec<Name> =
            edges.map(|edge| definitions.formula(formulas, edge.condition)).collect();
        let mut conditions = conditions.into_iter();
        let first = definitions.count + 1;
        let mut line = format!(
            "automaton {}",
            if word.is_universal { "universal" } else { "nondeterministic" }
        );
        for (number, edges) in (first..).zip(&word.states) {
            _ = write!(line, "{} ${number}:", if number > first { ";" } else { "" });
            for (at, (edge, condition)) in edges.iter().zip(&mut conditions).enumerate() {
                line.push_str(if at > 0 { ", " } else { " " });
                definitions.spell(formulas, condition, &mut line);
                _ = match edge.target {
                    Target::State(target) => {
                        write!(line, " {} ${}", edge.colour, first + target as usize)
                    }
                    Target::Sink(accepts) => write!(line, " {} {accepts}", edge.colour),
                };
            }
        }
        if !word.states.is_empty() {
            definitions.count += word.states.len();
            _ = writeln!(definitions.text, "{line}");
        }
        self.words.insert(place, first);
        first
    }

    pub fn name(&mut self, definitions: &mut Definitions, formulas: &Formulas, q: StateId) -> Name {
        if let Some(&known) = self.names.get(&q) {
            return known;
        }
        let name = deep(|| self.define(definitions, formulas, q));
        self.names.insert(q, name);
        name
    }

    fn define(&mut self, definitions: &mut Definitions, formulas: &Formulas, q: StateId) -> Name {
        let acg = &self.automaton.acg;
        let parts_of = |f: FormulaId, strategy| match formulas[f] {
            Node::Quantified(kind, who, path) => (quantifier(formulas, kind, who, strategy), path),
            ref other => unreachable!("{other:?} is not quantified"),
        };
        let operator = match (acg.origins[q.index()], &acg[q]) {
            (Origin::Formula(f), _) => return definitions.formula(formulas, f),
            (Origin::Strategy(f, strategy), _) => {
                let (quantifier, path) = parts_of(f, Some(strategy));
                let path = definitions.formula(formulas, path);
                return definitions.apply(formulas, &quantifier, &[path]);
            }
            (Origin::Word(place, number), _) => {
                let word = &acg.words[place as usize];
                let first = self.word(definitions, formulas, place);
                let state = Name::Numbered(first + number as usize, !word.is_dual);
                let Some(f) = word.formula else { return state };
                return definitions.apply(formulas, &parts_of(f, word.strategy).0, &[state]);
            }
            // A decision is named only as the branch that it leads to.
            (_, State::All(only)) if only.len() == 1 => {
                return self.name(definitions, formulas, only[0]);
            }
            (_, State::All(_)) => "&".to_owned(),
            (_, State::Any(_)) => "|".to_owned(),
            (_, State::Coloured(colour, _)) => format!("colour {}", colour.0),
            (_, State::Atom(_)) if acg.is_linear => "X".to_owned(),
            (_, State::Atom(atom)) => {
                let kind = if atom.modality == Modality::Box {
                    Quantifier::Can
                } else {
                    Quantifier::CannotAvoid
                };
                format!("{} X", quantifier(formulas, kind, atom.coalition, atom.strategy))
            }
            (_, State::Literal(..)) => unreachable!("a literal is a formula"),
        };
        let operands: Vec<Name> =
            acg[q].successors().iter().map(|&r| self.name(definitions, formulas, r)).collect();
        definitions.apply(formulas, &operator, &operands)
    }
}
