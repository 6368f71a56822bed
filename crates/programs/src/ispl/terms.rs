//! Conditions, values and assignments. They share one grammar, and `conditions` tells them apart.

use amc_syntax::{Diagnostic, Span};

use super::parse::Parser;
use super::tree::{Term, TermAt};
use crate::lcgs::tokens::{Expect, Kind};

const FORM: &str = "a condition compares values, as in `x + 1 < y and !(Action = a)`";

/// How tightly `!` and `~` hold their operands.
const NOT: u8 = 3;
const BIT_NOT: u8 = 7;

fn power(operator: &str) -> Option<u8> {
    Some(match operator {
        "or" => 1,
        "and" => 2,
        "=" | "<>" | "<" | "<=" | ">" | ">=" => 4,
        "|" | "^" => 5,
        "&" => 6,
        "+" | "-" => 8,
        "*" | "/" => 9,
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    pub fn term(&mut self) -> Result<TermAt, Diagnostic> {
        self.term_above(0)
    }

    /// A term whose operators all bind tighter than `least`.
    fn term_above(&mut self, least: u8) -> Result<TermAt, Diagnostic> {
        self.enter()?;
        let first = self.tokens.span(0);
        let mut left = amc_base::deep(|| self.operand())?;
        while let operator = self.tokens.text(0)
            && let Some(power) = power(operator).filter(|&power| power > least)
        {
            let term = if power < NOT {
                let mut parts = vec![left];
                while self.tokens.eat_text(operator) {
                    parts.push(self.term_above(power)?);
                }
                if operator == "and" { Term::All(parts) } else { Term::Any(parts) }
            } else {
                self.tokens.advance();
                Term::Infix(operator, left, self.term_above(power)?)
            };
            left = self.add(term, first);
        }
        self.leave();
        Ok(left)
    }

    fn operand(&mut self) -> Result<TermAt, Diagnostic> {
        let (first, text) = (self.tokens.span(0), self.tokens.text(0));
        let term = match (self.tokens.peek(0), text) {
            (Kind::Number, _) | (_, "-") => Term::Number(self.integer("write `0 - x` for `-x`")?),
            (Kind::Name, _) | (_, "Environment" | "Action") => {
                self.tokens.advance();
                if !self.tokens.eat_text(".") {
                    Term::Name(None, text)
                } else if self.tokens.eat_text("Action") {
                    Term::Name(Some(text), "Action")
                } else {
                    Term::Name(Some(text), self.name(FORM)?.text)
                }
            }
            (_, "true" | "false") => Term::Truth(self.tokens.take().text == "true"),
            (_, "!" | "~") => {
                self.tokens.advance();
                Term::Prefix(self.term_above(if text == "!" { NOT } else { BIT_NOT })?)
            }
            (_, "(") => {
                self.tokens.advance();
                let inner = self.term()?;
                self.tokens.expect(")", FORM)?;
                return Ok(inner);
            }
            _ => return Err(self.tokens.unexpected("a value or a condition", FORM)),
        };
        Ok(self.add(term, first))
    }

    fn add(&mut self, term: Term<'a>, first: Span) -> TermAt {
        self.terms.push((term, first.to(self.tokens.previous())));
        self.terms.len() - 1
    }
}
