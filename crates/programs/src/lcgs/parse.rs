//! The text of an LCGS model to its declarations, with names still unresolved.
//!
//! An expression is kept in postfix order, so that nothing after the parser recurses.

use std::ops::Range;

use amc_base::Budget;
use amc_base::deep;
use amc_syntax::{Diagnostic, MAX_NESTING, Source, too_deep};

use crate::lcgs::tokens::{self, Expect, Kind, Token, Tokens, poll};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Implies,
    Xor,
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
}

/// A binary operator and how tightly it binds. All of them group to the left.
fn infix(text: &str) -> Option<(Operator, u8)> {
    Some(match text {
        "->" => (Operator::Implies, 0),
        "^" => (Operator::Xor, 1),
        "||" => (Operator::Or, 2),
        "&&" => (Operator::And, 3),
        "==" => (Operator::Equal, 4),
        "!=" => (Operator::Unequal, 4),
        "<" => (Operator::Less, 5),
        "<=" => (Operator::AtMost, 5),
        ">" => (Operator::Greater, 5),
        ">=" => (Operator::AtLeast, 5),
        "+" => (Operator::Add, 6),
        "-" => (Operator::Subtract, 6),
        "*" => (Operator::Multiply, 7),
        "/" => (Operator::Divide, 7),
        _ => return None,
    })
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Item<'a> {
    Number(i32),
    Name(Token<'a>),
    Member(Token<'a>, Token<'a>),
    Not,
    Negate,
    Binary(Operator),
    Conditional,
}

#[derive(Debug)]
pub(crate) struct Term<'a> {
    pub postfix: Vec<Item<'a>>,
    pub span: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct Declaration<'a> {
    pub name: Token<'a>,
    pub body: Body<'a>,
}

#[derive(Debug)]
pub(crate) enum Body<'a> {
    Constant(Term<'a>),
    Label(Term<'a>),
    Variable { low: Term<'a>, high: Term<'a>, initial: Term<'a>, update: Term<'a> },
    Action(Term<'a>),
    Player { template: Token<'a>, relabelling: Vec<(Token<'a>, Term<'a>)> },
    Template(Vec<Declaration<'a>>),
}

const CONSTANT: &str = "a constant is written `const n = 3;`";
const LABEL: &str = "a label is written `label done = x == 3;`";
const VARIABLE: &str = "a variable is written `x : [0 .. 3] init 0; x' = min(x + 1, 3);`";
const ACTION: &str = "an action is written `[name] guard;`";
const PLAYER: &str = "a player is written `player p = name;` or `player p = name [a = 1, b = q];`";
const TEMPLATE: &str = "a template holds labels, variables and actions, and ends at `endtemplate`";
const FILE: &str = "a model holds constants, labels, variables, players and templates";

pub(crate) fn parse<'a>(
    source: &'a Source,
    budget: &'a Budget,
) -> Result<Vec<Declaration<'a>>, Diagnostic> {
    let mut parser = Parser { tokens: tokens::split(source, budget)?, budget, depth: 0 };
    let mut declarations = Vec::new();
    while parser.tokens.lexeme(0).kind != Kind::End {
        declarations.push(parser.declaration(false)?);
    }
    Ok(declarations)
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    budget: &'a Budget,
    /// How many operators and parentheses are open.
    depth: usize,
}

impl<'a> Parser<'a> {
    fn declaration(&mut self, in_template: bool) -> Result<Declaration<'a>, Diagnostic> {
        let first = self.tokens.lexeme(0);
        match (first.text, in_template) {
            ("const", false) => self.definition(CONSTANT, "=", Body::Constant),
            ("label", _) => self.definition(LABEL, "=", Body::Label),
            ("[", true) => self.definition(ACTION, "]", Body::Action),
            ("player", false) => self.player(),
            ("template", false) => self.template(),
            _ if first.kind == Kind::Name => self.variable(),
            ("[", false) => {
                Err(self.tokens.unexpected("a declaration", "put actions in a template"))
            }
            (_, false) => Err(self.tokens.unexpected("a declaration", FILE)),
            (_, true) => Err(self.tokens.unexpected("a declaration or `endtemplate`", TEMPLATE)),
        }
    }

    fn definition(
        &mut self,
        form: &str,
        separator: &str,
        body: fn(Term<'a>) -> Body<'a>,
    ) -> Result<Declaration<'a>, Diagnostic> {
        self.tokens.take();
        let name = self.tokens.name(form)?;
        self.tokens.expect(separator, form)?;
        Ok(Declaration { name, body: body(self.term_before(";", form)?) })
    }

    fn variable(&mut self) -> Result<Declaration<'a>, Diagnostic> {
        let name = self.tokens.take();
        self.tokens.expect(":", VARIABLE)?;
        self.tokens.expect("[", VARIABLE)?;
        let (low, high) = (self.term_before("..", VARIABLE)?, self.term_before("]", VARIABLE)?);
        self.tokens.expect("init", VARIABLE)?;
        let initial = self.term_before(";", VARIABLE)?;
        let form = format!("the update `{}' = ...;` must follow its variable at once", name.text);
        for text in [name.text, "'", "="] {
            self.tokens.expect(text, &form)?;
        }
        let update = self.term_before(";", VARIABLE)?;
        Ok(Declaration { name, body: Body::Variable { low, high, initial, update } })
    }

    fn player(&mut self) -> Result<Declaration<'a>, Diagnostic> {
        self.tokens.take();
        let name = self.tokens.name(PLAYER)?;
        self.tokens.expect("=", PLAYER)?;
        let (template, mut relabelling) = (self.tokens.name(PLAYER)?, Vec::new());
        if self.tokens.eat_text("[") {
            while !self.tokens.eat_text("]") {
                let replaced = self.tokens.name(PLAYER)?;
                self.tokens.expect("=", PLAYER)?;
                relabelling.push((replaced, self.term()?));
                if !self.tokens.eat_text(",") && self.tokens.lexeme(0).text != "]" {
                    return Err(self.tokens.unexpected("`,` or `]`", PLAYER));
                }
            }
        }
        self.tokens.expect(";", PLAYER)?;
        Ok(Declaration { name, body: Body::Player { template, relabelling } })
    }

    fn template(&mut self) -> Result<Declaration<'a>, Diagnostic> {
        self.tokens.take();
        let (name, mut members) = (self.tokens.name(TEMPLATE)?, Vec::new());
        while !self.tokens.eat_text("endtemplate") {
            members.push(self.declaration(true)?);
        }
        Ok(Declaration { name, body: Body::Template(members) })
    }

    fn term_before(&mut self, closing: &str, form: &str) -> Result<Term<'a>, Diagnostic> {
        let term = self.term()?;
        if self.tokens.lexeme(0).text == "=" {
            return Err(self.tokens.unexpected(&format!("`{closing}`"), "compare with `==`"));
        }
        self.tokens.expect(closing, form)?;
        Ok(term)
    }

    fn term(&mut self) -> Result<Term<'a>, Diagnostic> {
        let (start, mut postfix) = (self.tokens.lexeme(0).start, Vec::new());
        self.conditional(&mut postfix)?;
        Ok(Term { postfix, span: start..self.tokens.last().span().end })
    }

    /// Every recursion of the parser that is as deep as the input passes through here.
    fn nested(
        &mut self,
        read: fn(&mut Self, &mut Vec<Item<'a>>) -> Result<(), Diagnostic>,
        out: &mut Vec<Item<'a>>,
    ) -> Result<(), Diagnostic> {
        poll(self.budget)?;
        if self.depth > MAX_NESTING {
            let error = too_deep(self.tokens.source, self.tokens.lexeme(0).span());
            return Err(error.help("write a flatter expression"));
        }
        self.depth += 1;
        deep(|| read(self, out))?;
        self.depth -= 1;
        Ok(())
    }

    fn conditional(&mut self, out: &mut Vec<Item<'a>>) -> Result<(), Diagnostic> {
        self.binary(0, out)?;
        if self.tokens.eat_text("?") {
            self.nested(Self::conditional, out)?;
            self.tokens.expect(":", "a conditional is written `condition ? a : b`")?;
            self.nested(Self::conditional, out)?;
            out.push(Item::Conditional);
        }
        Ok(())
    }

    fn binary(&mut self, loosest: u8, out: &mut Vec<Item<'a>>) -> Result<(), Diagnostic> {
        self.nested(Self::operand, out)?;
        while let Some((operator, tightness)) = infix(self.tokens.lexeme(0).text)
            && tightness >= loosest
        {
            self.tokens.take();
            self.binary(tightness + 1, out)?;
            out.push(Item::Binary(operator));
        }
        Ok(())
    }

    fn operand(&mut self, out: &mut Vec<Item<'a>>) -> Result<(), Diagnostic> {
        const EXTREME: &str = "write `min(a, b, ...)` or `max(a, b, ...)`";
        let token = self.tokens.lexeme(0);
        if !matches!(token.kind, Kind::Name | Kind::Number)
            && !["!", "-", "(", "true", "false", "min", "max"].contains(&token.text)
        {
            let cure = "write a number, a name, `min(...)`, `max(...)` or `(...)`";
            return Err(self.tokens.unexpected("an expression", cure));
        }
        match self.tokens.take().text {
            "!" | "-" => {
                self.nested(Self::operand, out)?;
                out.push(if token.text == "!" { Item::Not } else { Item::Negate });
            }
            "(" => {
                self.conditional(out)?;
                self.tokens.expect(")", "close each `(`")?;
            }
            "true" | "false" => out.push(Item::Number((token.text == "true").into())),
            "min" | "max" => {
                let operator = if token.text == "min" { Operator::Min } else { Operator::Max };
                self.tokens.expect("(", EXTREME)?;
                self.conditional(out)?;
                while self.tokens.eat_text(",") {
                    self.conditional(out)?;
                    out.push(Item::Binary(operator));
                }
                self.tokens.expect(")", EXTREME)?;
            }
            digits if token.kind == Kind::Number => {
                out.push(Item::Number(digits.parse().map_err(|_| {
                    Diagnostic::error(self.tokens.source, token.span(), "this number is too large")
                        .help("values have 32 bits, so use at most 2147483647")
                })?));
            }
            _ if self.tokens.eat_text(".") => {
                out.push(Item::Member(token, self.tokens.name("write `player.name`")?));
            }
            _ => out.push(Item::Name(token)),
        }
        Ok(())
    }
}
