//! The operator stack that turns a sequence of operators, operands and brackets into a tree.
//!
//! Each syntax feeds it with its own binding powers. The stack is on the heap, so deep nesting
//! costs a few bytes a level and cannot overflow.

use std::ops::Range;

use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::lexer::Tokens;
use crate::read::MAX_NESTING;
use crate::source::Source;
use crate::token::Token;
use crate::tree::{Brackets, Infix, Kind, Prefix, Term, TermId, Tree};

/// How tightly an operator holds an operand: the higher, the tighter.
pub(crate) type Power = u8;

/// The power of a unary operator.
pub(crate) const TIGHTEST: Power = Power::MAX;
/// The power of an operator that reaches as far right as it can.
pub(crate) const LOOSEST: Power = 0;

enum Waiting {
    Prefix(Prefix, Power),
    Infix(Infix, Power, TermId),
    /// An open bracket, with the token that closes it.
    Bracket(Token),
}

/// The operators and brackets that still lack their right side.
#[derive(Default)]
pub(crate) struct Pending {
    stack: Vec<(Waiting, Span)>,
    quantifiers: usize,
    brackets: usize,
    /// Whether the formula is part of another, whose bracket may close after it.
    is_inner: bool,
}

impl Pending {
    pub fn inner() -> Self {
        Self { is_inner: true, ..Self::default() }
    }

    /// Whether a `)`, a `]` or a `,` would belong to the formula around this one.
    pub fn may_return(&self) -> bool {
        self.is_inner && self.brackets == 0
    }

    pub fn prefix(&mut self, operator: Prefix, power: Power, span: Span) {
        self.quantifiers += usize::from(matches!(operator, Prefix::Quantifier(..)));
        self.stack.push((Waiting::Prefix(operator, power), span));
    }

    /// Adds an operator whose left operand is complete, after [`Pending::reduce`].
    pub fn infix(&mut self, operator: Infix, right_power: Power, left: TermId, span: Span) {
        self.stack.push((Waiting::Infix(operator, right_power, left), span));
    }

    pub fn open(&mut self, closer: Token, span: Span) {
        self.brackets += 1;
        self.stack.push((Waiting::Bracket(closer), span));
    }

    /// The unary operator that was added last, unless something else came after it.
    pub fn last_prefix(&self) -> Option<Prefix> {
        match self.stack.last() {
            Some(&(Waiting::Prefix(operator, _), _)) => Some(operator),
            _ => None,
        }
    }

    pub fn has_open_bracket(&self) -> bool {
        self.brackets > 0
    }

    pub fn check_depth(&self, tokens: &Tokens) -> Result<(), Diagnostic> {
        if self.stack.len() <= MAX_NESTING {
            return Ok(());
        }
        Err(too_deep(tokens.source, tokens.previous().range()))
    }

    /// Applies to `operand` the operators that hold it at least as tightly as `power`.
    pub fn reduce(&mut self, tree: &mut Tree, mut operand: TermId, power: Power) -> TermId {
        while let Some(term) = self.reduce_one(tree, operand, power) {
            operand = term;
        }
        operand
    }

    /// Like [`Pending::reduce`] for a `U`, `R` or `W`, which a quantifier goes on to cover if
    /// `covers` says so, given its operand so far and whether no quantifier stands above it.
    pub fn reduce_for_until(
        &mut self,
        tree: &mut Tree,
        mut operand: TermId,
        power: Power,
        covers: impl Fn(&Term, bool) -> bool,
    ) -> TermId {
        loop {
            if let Some((Waiting::Prefix(Prefix::Quantifier(..), held), _)) = self.stack.last_mut()
                && covers(&tree[operand], self.quantifiers == 1)
            {
                *held = power - 1;
            }
            match self.reduce_one(tree, operand, power) {
                Some(term) => operand = term,
                None => return operand,
            }
        }
    }

    fn reduce_one(&mut self, tree: &mut Tree, operand: TermId, power: Power) -> Option<TermId> {
        let kind = match self.stack.last()?.0 {
            Waiting::Prefix(op, held) if held >= power => Kind::Prefix(op, operand),
            Waiting::Infix(op, held, left) if held >= power => Kind::Infix(op, left, operand),
            _ => return None,
        };
        self.quantifiers -= usize::from(matches!(kind, Kind::Prefix(Prefix::Quantifier(..), _)));
        Some(tree.push(kind, self.stack.pop()?.1))
    }

    /// Takes the closing brackets that follow an operand, and gives what they enclose.
    pub fn close(
        &mut self,
        tokens: &mut Tokens,
        tree: &mut Tree,
        mut operand: TermId,
    ) -> Result<TermId, Diagnostic> {
        while let found @ (Token::CloseParen | Token::CloseBracket) = tokens.peek(0)
            && !self.may_return()
        {
            operand = self.reduce(tree, operand, LOOSEST);
            match self.stack.pop() {
                Some((Waiting::Bracket(closer), _)) if closer == found => {
                    let round = found == Token::CloseParen;
                    tree.terms[operand.index()].brackets =
                        if round { Brackets::Round } else { Brackets::Square };
                    self.brackets -= 1;
                    tokens.advance();
                }
                Some((_, opening)) => return Err(unclosed(tokens, opening)),
                None => {
                    let message = format!("this `{}` closes nothing", tokens.text(0));
                    let cure = "remove it, or add the bracket that it should close";
                    return Err(tokens.error(tokens.span(0), message).help(cure));
                }
            }
        }
        Ok(operand)
    }

    /// The whole formula, given its last operand.
    pub fn finish(
        mut self,
        tokens: &Tokens,
        tree: &mut Tree,
        operand: TermId,
    ) -> Result<TermId, Diagnostic> {
        let root = self.reduce(tree, operand, LOOSEST);
        self.stack.pop().map_or(Ok(root), |(_, opening)| Err(unclosed(tokens, opening)))
    }
}

/// The error for a formula that passes [`MAX_NESTING`] at these bytes.
pub fn too_deep(source: &Source, bytes: Range<usize>) -> Diagnostic {
    let message = format!("operators and parentheses are nested more than {MAX_NESTING} deep");
    Diagnostic::error(source, bytes, message).help("split the formula into requirements")
}

fn unclosed(tokens: &Tokens, opening: Span) -> Diagnostic {
    let bracket = &tokens.source.text()[opening.range()];
    let closer = if bracket == "(" { ')' } else { ']' };
    if matches!(tokens.peek(0), Token::End | Token::Semicolon) {
        let error = tokens.error(opening, format!("this `{bracket}` is never closed"));
        return error.help(format!("add a `{closer}` before the end of the formula"));
    }
    let error = tokens.expected(&format!("an operator or `{closer}`"));
    // Unless another bracket or a named requirement comes next, the fault lies in the token itself.
    let closes =
        matches!(tokens.peek(0), Token::CloseParen | Token::CloseBracket | Token::CloseBrace);
    if !closes && tokens.peek(1) != Token::Colon {
        return error;
    }
    let place = tokens.source.place(opening.range().start);
    error.help(format!("the `{bracket}` on {place} is still open"))
}
