//! The bounded operators `X[n]`, `F[a:b]` and `G[a:b]`, as TLSF and Spot write them.

use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::hints;
use crate::lexer::Tokens;
use crate::precedence::{Pending, TIGHTEST};
use crate::read::MAX_BOUNDED_STEPS;
use crate::source::Source;
use crate::token::Token;
use crate::tree::{Prefix, Steps, Tree};

const FORM: &str = "bounds are whole numbers of steps from now, as in `X[2]`, `F[0:3]` and `G[1:]`";

/// `X`, `F` or `G` with its bounds.
pub(crate) struct Bounded {
    pub operator: Prefix,
    pub span: Span,
    pub first: u32,
    /// `None` if there is no upper bound.
    pub last: Option<u32>,
}

/// Takes the bounds of the operator at `start`, from their `[` on.
pub(crate) fn read(
    tokens: &mut Tokens,
    operator: Prefix,
    start: Span,
) -> Result<Bounded, Diagnostic> {
    tokens.advance();
    let first = number(tokens)?;
    let mut last = Some(first);
    if operator != Prefix::Next {
        if !separator(tokens) {
            return Err(expected(tokens, "`:` and an upper bound"));
        }
        if matches!(tokens.text(0), "inf" | "∞" | "$") {
            tokens.advance();
            last = None;
        } else if tokens.peek(0) == Token::CloseBracket {
            last = None;
        } else {
            last = Some(number(tokens)?);
        }
    }
    if !tokens.eat(Token::CloseBracket) {
        return Err(expected(tokens, "`]`"));
    }
    Ok(Bounded { operator, span: start.to(tokens.previous()), first, last })
}

/// A number that is too large to hold is too large for the limit as well.
fn number(tokens: &mut Tokens) -> Result<u32, Diagnostic> {
    let digits = tokens.text(0);
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(expected(tokens, "a whole number"));
    }
    tokens.advance();
    Ok(digits.parse().unwrap_or(u32::MAX))
}

/// Takes `:`, `,`, `..` or `to`.
pub(crate) fn separator(tokens: &mut Tokens) -> bool {
    let length = match [tokens.text(0), tokens.text(1)] {
        [":" | "," | "to", _] => 1,
        [".", "."] => 2,
        _ => 0,
    };
    (0..length).for_each(|_| _ = tokens.advance());
    length > 0
}

fn expected(tokens: &Tokens, what: &str) -> Diagnostic {
    if tokens.text(0) == "!" && tokens.peek(1) == Token::CloseBracket {
        return hints::finite_traces(tokens, tokens.span(0), "a strong next");
    }
    tokens.expected(what).help(FORM)
}

impl Bounded {
    /// Puts the lower bound first, as Spot does.
    pub fn in_order(self) -> Self {
        match self.last {
            Some(last) if last < self.first => Self { first: last, last: Some(self.first), ..self },
            _ => self,
        }
    }

    /// Adds it to the operators that wait for an operand.
    pub fn add(
        self,
        tokens: &Tokens,
        tree: &mut Tree,
        pending: &mut Pending,
    ) -> Result<(), Diagnostic> {
        for operator in self.operators(tokens.source, tree)? {
            pending.prefix(operator, TIGHTEST, self.span);
        }
        Ok(())
    }

    /// The operators that it stands for, outermost first.
    pub fn operators(&self, source: &Source, tree: &mut Tree) -> Result<Vec<Prefix>, Diagnostic> {
        let steps = Steps { first: self.first, last: self.last.unwrap_or(self.first) };
        if steps.last < steps.first {
            let error = Diagnostic::error(
                source,
                self.span.range(),
                "the lower bound is above the upper one",
            );
            return Err(error.help("put the lower bound first"));
        }
        tree.bounded_steps = tree.bounded_steps.saturating_add(steps.last);
        if tree.bounded_steps > MAX_BOUNDED_STEPS {
            let message = format!("the upper bounds add up to more than {MAX_BOUNDED_STEPS} steps");
            let cure = "each step becomes one `X`: count time in larger steps, or drop the bound";
            return Err(Diagnostic::error(source, self.span.range(), message).help(cure));
        }
        let bounded = match self.operator {
            _ if steps == (Steps { first: 1, last: 1 }) => Prefix::Next,
            Prefix::Always => Prefix::AlwaysIn(steps),
            _ => Prefix::EventuallyIn(steps),
        };
        // `F[2:] f` is `X[2] F f`.
        Ok(if self.last.is_none() { vec![bounded, self.operator] } else { vec![bounded] })
    }
}
