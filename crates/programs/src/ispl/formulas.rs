//! The sections `Fairness` and `Formulae`, grouped as MCMAS's grammar groups them.

use amc_syntax::{Diagnostic, Span};

use super::Ispl;
use super::lower::{Names, find};
use super::parse::{FILE, Parser};
use crate::lcgs::resolve::MOST_WARNINGS;
use crate::lcgs::tokens::{Expect, Kind, Token};

/// A place in [`Ispl::nodes`].
pub(super) type FormulaAt = usize;

#[derive(Clone, Debug)]
pub(super) enum Formula {
    /// A label or a fact of the model.
    Atom(String),
    Not(FormulaAt),
    And(FormulaAt, FormulaAt),
    Or(FormulaAt, FormulaAt),
    /// An operator of CTL or ATL.
    Simple(Who, Temporal<FormulaAt>),
    /// An operator of LTL.
    Path(Temporal<FormulaAt>),
    /// The `E` of CTL*.
    SomePath(FormulaAt),
    /// Each view lists variables, in ascending order.
    Known {
        views: Vec<Vec<u32>>,
        is_common: bool,
        fact: FormulaAt,
    },
}

#[derive(Clone, Debug)]
pub(super) enum Who {
    AllPaths,
    SomePath,
    Group(Vec<usize>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Temporal<F> {
    Next(F),
    Eventually(F),
    Always(F),
    Until(F, F),
}

impl<F> Temporal<F> {
    pub fn map<G>(self, of: impl Fn(F) -> G) -> Temporal<G> {
        match self {
            Self::Next(f) => Temporal::Next(of(f)),
            Self::Eventually(f) => Temporal::Eventually(of(f)),
            Self::Always(f) => Temporal::Always(of(f)),
            Self::Until(f, g) => Temporal::Until(of(f), of(g)),
        }
    }
}

/// Which operators may come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Logic {
    Fairness,
    /// CTL and ATL.
    Branching,
    Ltl,
    /// CTL*, outside a quantifier.
    State,
    /// CTL*, within one.
    Path,
}

/// How tightly operators bind.
const NOT: u8 = 4;
const UNTIL: u8 = 5;
const PREFIX: u8 = 6;

const FORM: &str =
    "write formulas such as `AG (p -> <g>F q);`, `K(a, p);`, `LTL G F p;` or `CTL* E (G F p);`";

pub(super) fn read(parser: &mut Parser, names: &Names, model: &mut Ispl) -> Result<(), Diagnostic> {
    let nodes = &mut model.nodes;
    if parser.tokens.eat_text("Fairness") {
        model.fairness = parser.lines("Fairness", FORM, |parser, _| {
            Ok(Reader { parser, names, nodes }.formula(Logic::Fairness, 0)?.at)
        })?;
    }
    model.fairness_nodes = nodes.len();
    parser.tokens.expect("Formulae", FILE)?;
    model.formulas = parser.lines("Formulae", FORM, |parser, _| {
        let (first, mut reader) = (parser.tokens.span(0), Reader { parser, names, nodes });
        let formula = if reader.parser.tokens.eat_text("LTL") {
            let path = reader.formula(Logic::Ltl, 0)?.at;
            reader.all_paths(path)
        } else if reader.parser.tokens.eat_text("CTL*") {
            reader.formula(Logic::State, 0)?.at
        } else {
            reader.formula(Logic::Branching, 0)?.at
        };
        Ok((formula, first.to(parser.tokens.previous())))
    })?;
    model.program.warnings.append(&mut parser.warnings);
    match parser.tokens.peek(0) {
        Kind::End => Ok(()),
        _ => Err(parser.tokens.unexpected("the end of the file", FILE)),
    }
}

#[derive(Clone, Copy)]
struct Read {
    at: FormulaAt,
    /// Whether it is a proposition, or has knowledge or a quantifier on top. Within a path of CTL*
    /// such an operand takes the next connective with it: `X p and q` is `X (p and q)`.
    is_greedy: bool,
}

struct Reader<'r, 'a> {
    parser: &'r mut Parser<'a>,
    names: &'r Names<'r>,
    nodes: &'r mut Vec<(Formula, Span)>,
}

impl Reader<'_, '_> {
    fn add(&mut self, formula: Formula) -> FormulaAt {
        self.nodes.push((formula, Span::default()));
        self.nodes.len() - 1
    }

    fn all_paths(&mut self, path: FormulaAt) -> FormulaAt {
        let broken = self.add(Formula::Not(path));
        let witness = self.add(Formula::SomePath(broken));
        self.add(Formula::Not(witness))
    }

    /// A formula whose operators all bind tighter than `least`.
    fn formula(&mut self, logic: Logic, least: u8) -> Result<Read, Diagnostic> {
        self.parser.enter()?;
        let (first, is_bracketed) = (self.parser.tokens.span(0), self.parser.tokens.text(0) == "(");
        let mut left = amc_base::deep(|| self.operand(logic))?;
        if !is_bracketed {
            self.nodes[left.at].1 = first.to(self.parser.tokens.previous());
        }
        loop {
            let operator = self.parser.tokens.text(0);
            let power = match operator {
                "->" => 1,
                "or" => 2,
                "and" => 3,
                "U" if matches!(logic, Logic::Ltl | Logic::Path) => UNTIL,
                _ => break,
            };
            let is_taken = logic == Logic::Path && left.is_greedy && least >= UNTIL && power < NOT;
            if power <= least && !is_taken {
                break;
            }
            let place = self.parser.tokens.advance();
            if (power <= least || power == UNTIL && least == NOT)
                && self.parser.warnings.len() < MOST_WARNINGS
            {
                let (message, cure) = match power {
                    UNTIL => ("MCMAS reads `!p U q` as `!(p U q)`", "write that, or `(!p) U q`"),
                    _ => (
                        "in CTL*, MCMAS reads `F p and q` as `F (p and q)`, and so with the other operators",
                        "write that, or `(F p) and q`",
                    ),
                };
                let warning = self.parser.tokens.error(place, message).help(cure);
                self.parser.warnings.push(warning.into_warning());
            }
            let above = if operator == "->" { 0 } else { power };
            let right = amc_base::deep(|| self.formula(logic, above))?.at;
            let formula = match operator {
                "->" => Formula::Or(self.add(Formula::Not(left.at)), right),
                "or" => Formula::Or(left.at, right),
                "and" => Formula::And(left.at, right),
                _ => Formula::Path(Temporal::Until(left.at, right)),
            };
            left = Read { at: self.add(formula), is_greedy: false };
        }
        self.parser.leave();
        Ok(left)
    }

    fn operand(&mut self, logic: Logic) -> Result<Read, Diagnostic> {
        let is_ctl = matches!(logic, Logic::Fairness | Logic::Branching);
        let word = self.parser.tokens.lexeme(0);
        if word.kind == Kind::Name || word.text == "Environment" {
            return Ok(Read { at: self.atom()?, is_greedy: true });
        }
        let unexpected = |cure| Err(self.parser.tokens.unexpected("a formula", cure));
        match word.text {
            "AF" | "EG" | "A" | "<" if logic == Logic::Fairness => {
                return unexpected("a fairness constraint has no `AF`, `EG`, `A` or `<group>`");
            }
            "(" | "!" | "K" | "GK" | "GCK" | "DK" => {}
            "AX" | "EX" | "AF" | "EF" | "AG" | "EG" | "<" | "O" if is_ctl => {}
            "A" | "E" if logic != Logic::Ltl => {}
            "X" | "F" | "G" if matches!(logic, Logic::Ltl | Logic::Path) => {}
            "true" | "false" => return unexpected("formulas have no constants; write `p or !p`"),
            "X" | "F" | "G" if is_ctl => {
                return unexpected("start the formula with `LTL` or `CTL*`");
            }
            "X" | "F" | "G" => {
                return unexpected("put `A` or `E` before it, and the path in parentheses");
            }
            "AX" | "EX" | "AF" | "EF" | "AG" | "EG" if logic != Logic::Ltl => {
                return unexpected("in CTL*, write the two letters apart");
            }
            _ => return unexpected(FORM),
        }
        self.parser.tokens.advance();
        let side = if word.text.starts_with('A') { Who::AllPaths } else { Who::SomePath };
        let formula = match word.text {
            "(" => {
                let inner = self.formula(logic, 0)?;
                self.parser.tokens.expect(")", FORM)?;
                return Ok(inner);
            }
            "!" => Formula::Not(self.formula(logic, NOT)?.at),
            "X" | "F" | "G" => Formula::Path(self.unary(word.text, logic)?),
            "A" | "E" if is_ctl => Formula::Simple(side, self.until(logic)?),
            "A" | "E" => {
                let path = self.formula(Logic::Path, UNTIL)?.at;
                let is_all = word.text == "A";
                let at =
                    if is_all { self.all_paths(path) } else { self.add(Formula::SomePath(path)) };
                return Ok(Read { at, is_greedy: true });
            }
            "<" => self.strategic()?,
            "K" | "GK" | "GCK" | "DK" | "O" => {
                return Ok(Read { at: self.knowledge(word.text, logic)?, is_greedy: true });
            }
            _ => Formula::Simple(side, self.unary(&word.text[1..], logic)?),
        };
        Ok(Read { at: self.add(formula), is_greedy: false })
    }

    fn unary(&mut self, letter: &str, logic: Logic) -> Result<Temporal<FormulaAt>, Diagnostic> {
        let operand = self.formula(logic, PREFIX)?.at;
        Ok(match letter {
            "X" => Temporal::Next(operand),
            "F" => Temporal::Eventually(operand),
            _ => Temporal::Always(operand),
        })
    }

    fn until(&mut self, logic: Logic) -> Result<Temporal<FormulaAt>, Diagnostic> {
        let form = "write `A(p U q)`, `E(p U q)` or `<g>(p U q)`; other paths need `CTL*` in front";
        self.parser.tokens.expect("(", form)?;
        let way = self.formula(logic, 0)?.at;
        self.parser.tokens.expect("U", form)?;
        let target = self.formula(logic, 0)?.at;
        self.parser.tokens.expect(")", form)?;
        Ok(Temporal::Until(way, target))
    }

    fn strategic(&mut self) -> Result<Formula, Diagnostic> {
        let form = "write `<g>X p`, `<g>F p`, `<g>G p` or `<g>(p U q)`, where `g` is in `Groups`";
        let name = self.parser.name(form)?;
        let group = self.group(name)?;
        self.parser.tokens.expect(">", form)?;
        let path = match self.parser.tokens.text(0) {
            "(" => self.until(Logic::Branching)?,
            letter @ ("X" | "F" | "G") => {
                self.parser.tokens.advance();
                self.unary(letter, Logic::Branching)?
            }
            _ => return Err(self.parser.tokens.unexpected("a temporal operator", form)),
        };
        Ok(Formula::Simple(Who::Group(group), path))
    }

    fn knowledge(&mut self, operator: &str, logic: Logic) -> Result<FormulaAt, Diagnostic> {
        let form = "`K` and `O` take an agent and a formula; `GK`, `GCK` and `DK` a group and one";
        self.parser.tokens.expect("(", form)?;
        let name = self.parser.agent_name(form)?;
        let agents = if operator.len() == 1 { vec![self.agent(name)?] } else { self.group(name)? };
        self.parser.tokens.expect(",", form)?;
        let mut fact = self.formula(if logic == Logic::Path { Logic::State } else { logic }, 0)?.at;
        self.parser.tokens.expect(")", form)?;
        let mut views = Vec::from_iter(agents.iter().map(|&at| self.names.views[at].clone()));
        if logic == Logic::Ltl {
            fact = self.all_paths(fact);
        }
        if operator == "DK" {
            views = vec![views.concat()];
            views[0].sort_unstable();
        } else if operator == "O" {
            let red = self.add(Formula::Atom(format!("{}.RedStates", name.text)));
            (views, fact) = (vec![Vec::new()], self.add(Formula::Or(red, fact)));
        }
        Ok(self.add(Formula::Known { views, is_common: operator == "GCK", fact }))
    }

    fn atom(&mut self) -> Result<FormulaAt, Diagnostic> {
        let tokens = &mut self.parser.tokens;
        let name = tokens.take();
        if !tokens.eat_text(".") {
            find(&self.names.labels, "proposition", name.text, (tokens.source, name.span()))?;
            return Ok(self.add(Formula::Atom(name.text.to_owned())));
        }
        if !matches!(tokens.text(0), "RedStates" | "GreenStates") {
            let cure = "a formula cannot read a variable; define a proposition in `Evaluation`";
            return Err(tokens.unexpected("`RedStates` or `GreenStates`", cure));
        }
        let colour = tokens.take().text;
        self.agent(name)?;
        Ok(self.add(Formula::Atom(format!("{}.{colour}", name.text))))
    }

    fn agent(&self, name: Token) -> Result<usize, Diagnostic> {
        let place = (self.parser.tokens.source, name.span());
        find(&self.names.agents, "agent", name.text, place).copied()
    }

    fn group(&self, name: Token) -> Result<Vec<usize>, Diagnostic> {
        let place = (self.parser.tokens.source, name.span());
        find(&self.names.groups, "group", name.text, place).cloned()
    }
}
