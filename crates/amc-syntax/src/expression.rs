//! Reading one formula of the `.amc` language.

use std::borrow::Cow;

use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::formula::{Fixpoint, Quantifier};
use crate::lexer::{Span, Tokens};
use crate::precedence::{LOOSEST, Pending, Power, TIGHTEST};
use crate::token::Token;
use crate::tree::{Infix, Kind, Prefix, TermId};

/// Whether a word is `A`, `E`, or a run of operators such as `AG` or `GF`.
pub(crate) fn is_operator_run(word: &str) -> bool {
    let is_quantifier = |letter: &u8| matches!(letter, b'A' | b'E');
    let letters = word.as_bytes();
    letters.iter().all(|&letter| Prefix::of_letter(letter).is_some())
        && !letters.windows(2).any(|pair| pair.iter().all(is_quantifier))
        && (letters.len() == 1 || letters.last().is_some_and(|last| !is_quantifier(last)))
}

fn constant(word: &str) -> Option<bool> {
    match word {
        "true" | "True" | "TRUE" | "1" => Some(true),
        "false" | "False" | "FALSE" | "0" => Some(false),
        _ => None,
    }
}

/// Whether a word means something other than a proposition in a formula.
pub(crate) fn is_reserved(word: &str) -> bool {
    matches!(word, "mu" | "nu")
        || constant(word).is_some()
        || Infix::of_word(word).is_some()
        || is_operator_run(word)
}

/// How tightly an operator holds its left and its right operand.
fn powers(operator: Infix) -> (Power, Power) {
    match operator {
        Infix::Iff => (2, 1),
        Infix::Implies | Infix::ImpliedBy => (4, 3),
        Infix::Or | Infix::Xor => (5, 5),
        Infix::And => (6, 6),
        Infix::Until | Infix::Release | Infix::WeakUntil => (8, 7),
    }
}

/// Reads a formula into `document`, up to the first token that cannot continue it. If `linear`,
/// only LTL can be meant, so boxes and diamonds are `G` and `F`.
pub(crate) fn read<'a>(
    tokens: &mut Tokens<'a>,
    document: &mut Document<'a>,
    linear: bool,
) -> Result<TermId, Diagnostic> {
    Reader { tokens, document, linear, pending: Pending::default() }.formula()
}

struct Reader<'r, 'a> {
    tokens: &'r mut Tokens<'a>,
    document: &'r mut Document<'a>,
    linear: bool,
    pending: Pending,
}

impl<'a> Reader<'_, 'a> {
    fn formula(mut self) -> Result<TermId, Diagnostic> {
        loop {
            self.pending.check_depth(self.tokens)?;
            let Some((kind, span)) = self.atom_or_prefix()? else { continue };
            let tree = &mut self.document.tree;
            let atom = tree.push(kind, span);
            let operand = self.pending.close(self.tokens, tree, atom)?;
            let Some(operator) = self.tokens.infix() else {
                return self.pending.finish(self.tokens, tree, operand);
            };
            let (left_power, right_power) = powers(operator);
            let left = if operator.is_temporal() {
                self.pending.reduce_for_until(tree, operand, left_power, |term, _| term.state)
            } else {
                self.pending.reduce(tree, operand, left_power)
            };
            self.pending.infix(operator, right_power, left, self.tokens.advance());
        }
    }

    /// Takes an atom, or else something that waits for an operand.
    fn atom_or_prefix(&mut self) -> Result<Option<(Kind, Span)>, Diagnostic> {
        match self.tokens.peek(0) {
            Token::Word => return self.word(),
            Token::Quoted => {
                let (name, span) = self.tokens.name("a proposition")?;
                return Ok(Some((Kind::Prop(self.document.tree.props.mention(name, span)), span)));
            }
            Token::Constant(value) => {
                return Ok(Some((Kind::Constant(value), self.tokens.advance())));
            }
            Token::OpenParen => self.pending.open(Token::CloseParen, self.tokens.advance()),
            Token::OpenBracket => self.bracket()?,
            Token::Not => self.unary(Prefix::Not),
            Token::CircleGlyph => self.unary(Prefix::Next),
            Token::BoxGlyph => self.glyph(Prefix::Always, "`G` for always, or `[]`")?,
            Token::DiamondGlyph => self.glyph(Prefix::Eventually, "`F` for eventually, or `<>`")?,
            Token::Diamond => {
                let span = self.tokens.advance();
                self.modality(Prefix::SOME_PATH, Prefix::Eventually, span);
            }
            Token::OpenCan => self.quantifier(Quantifier::Can, &[Token::CloseCan], ">>")?,
            Token::OpenCannotAvoid => {
                self.quantifier(Quantifier::CannotAvoid, &[Token::CloseCannotAvoid], "⟧")?;
            }
            Token::Binder(kind) => self.binder(kind)?,
            _ => return Err(self.no_formula()),
        }
        Ok(None)
    }

    fn unary(&mut self, operator: Prefix) {
        self.pending.prefix(operator, TIGHTEST, self.tokens.advance());
    }

    /// Papers on ATL write `□` for always, and papers on the mu-calculus for all successors.
    fn glyph(&mut self, temporal: Prefix, choices: &str) -> Result<(), Diagnostic> {
        use Prefix::{Always, Eventually, Next, Quantifier};
        let in_path =
            matches!(self.pending.last_prefix(), Some(Quantifier(..) | Next | Eventually | Always));
        if !in_path && !self.linear {
            let message = format!("`{}` has two meanings here", self.tokens.text(0));
            let error = self.tokens.error(self.tokens.span(0), message);
            return Err(error.help(format!("write {choices} for the next step")));
        }
        self.unary(temporal);
        Ok(())
    }

    fn modality(&mut self, quantifier: Prefix, in_ltl: Prefix, span: Span) {
        if self.linear {
            self.pending.prefix(in_ltl, TIGHTEST, span);
        } else {
            self.pending.prefix(quantifier, TIGHTEST, span);
            self.pending.prefix(Prefix::Next, TIGHTEST, span);
        }
    }

    /// `[` starts `[]`, `[[C]]`, or the operand of an operator as in `A[p U q]`.
    fn bracket(&mut self) -> Result<(), Diagnostic> {
        use Token::{CloseBracket as Close, Comma, OpenBracket as Open, Quoted, Word};
        let after_operator = self.pending.last_prefix().is_some_and(|op| op != Prefix::Not);
        let is_coalition = match [1, 2, 3].map(|ahead| self.tokens.peek(ahead)) {
            [Close, ..] => {
                let span = self.tokens.advance().to(self.tokens.advance());
                self.modality(Prefix::ALL_PATHS, Prefix::Always, span);
                return Ok(());
            }
            [Open, Close, Close] | [Open, Word | Quoted, Comma | Close] => true,
            [Open, ..] => !after_operator,
            _ => false,
        };
        if is_coalition {
            return self.quantifier(Quantifier::CannotAvoid, &[Close, Close], "]]");
        }
        if !after_operator {
            let cure = "group with `(` and `)`; a coalition is written `<<a>>` or `[[a]]`";
            return Err(self.tokens.expected("a formula").help(cure));
        }
        self.pending.open(Close, self.tokens.advance());
        Ok(())
    }

    /// A coalition between as many opening tokens as there are `closers`.
    fn quantifier(
        &mut self,
        kind: Quantifier,
        closers: &[Token],
        closing: &str,
    ) -> Result<(), Diagnostic> {
        let start = self.tokens.span(0);
        closers.iter().for_each(|_| _ = self.tokens.advance());
        let agents = self.tokens.names()?;
        if !closers.iter().all(|&closer| self.tokens.eat(closer)) {
            let what = if agents.is_empty() { "an agent" } else { "`,`" };
            let error = self.tokens.expected(&format!("{what} or `{closing}`"));
            return Err(error.help("a coalition is written `<<a, b>>` or `[[a, b]]`"));
        }
        let operator = Prefix::Quantifier(kind, self.document.tree.coalition(agents));
        self.pending.prefix(operator, TIGHTEST, start.to(self.tokens.previous()));
        Ok(())
    }

    fn binder(&mut self, kind: Fixpoint) -> Result<(), Diagnostic> {
        const CURE: &str = "a fixpoint is written `mu x. f` or `nu x. f`";
        let start = self.tokens.advance();
        let variable = self.tokens.text(0);
        let taken = matches!(variable, "mu" | "nu") || constant(variable).is_some();
        if taken || !self.tokens.eat(Token::Word) {
            return Err(self.tokens.expected("a variable").help(CURE));
        }
        let span = start.to(self.tokens.previous());
        if !self.tokens.eat(Token::Dot) {
            return Err(self.tokens.expected("`.`").help(CURE));
        }
        self.pending.prefix(Prefix::Binder(kind, self.document.tree.bind(variable)), LOOSEST, span);
        Ok(())
    }

    fn word(&mut self) -> Result<Option<(Kind, Span)>, Diagnostic> {
        let (word, span) = (self.tokens.text(0), self.tokens.span(0));
        let variable = self.document.tree.bound(word);
        let kind = if is_operator_run(word) && (variable.is_none() || self.starts_formula(1)) {
            return self.operator_run(word, span);
        } else if let Some(binder) = variable {
            Kind::Var(binder)
        } else if let Some(value) = constant(word) {
            Kind::Constant(value)
        } else if matches!(word, "mu" | "nu") {
            let kind = if word == "mu" { Fixpoint::Least } else { Fixpoint::Greatest };
            return self.binder(kind).map(|()| None);
        } else if Infix::of_word(word).is_some() {
            return Err(self.tokens.expected("a formula").help(quote_it(word)));
        } else if let Some(definition) = self.document.lets.get_mut(word) {
            definition.used = true;
            Kind::Let(definition.body)
        } else {
            Kind::Prop(self.document.tree.props.mention(Cow::Borrowed(word), span))
        };
        Ok(Some((kind, self.tokens.advance())))
    }

    fn operator_run(&mut self, word: &str, span: Span) -> Result<Option<(Kind, Span)>, Diagnostic> {
        let has_operand = self.starts_formula(1);
        self.tokens.advance();
        let (leading, last) = word.split_at(word.len() - 1);
        // In `mu X. p | EXX` the last letter is the variable.
        let variable = self.document.tree.bound(last).filter(|_| !has_operand);
        if !has_operand && variable.is_none() && self.tokens.peek(0) != Token::Stray {
            let error = self.tokens.expected(&format!("a formula after `{last}`"));
            return Err(error.help(quote_it(word)));
        }
        let operators = if variable.is_some() { leading } else { word };
        for (at, operator) in (span.start..).zip(operators.bytes().filter_map(Prefix::of_letter)) {
            self.pending.prefix(operator, TIGHTEST, Span { start: at, end: at + 1 });
            self.pending.check_depth(self.tokens)?;
        }
        Ok(variable.map(|binder| (Kind::Var(binder), Span { start: span.end - 1, ..span })))
    }

    fn starts_formula(&self, ahead: usize) -> bool {
        let word = self.tokens.text(ahead);
        if Infix::of_word(word).is_none() {
            return self.tokens.peek(ahead).starts_formula();
        }
        // A variable named `W` is an operand unless another operand follows it.
        let operand_follows = self.tokens.peek(ahead + 1).starts_formula()
            && Infix::of_word(self.tokens.text(ahead + 1)).is_none();
        self.document.tree.bound(word).is_some() && !operand_follows
    }

    fn no_formula(&self) -> Diagnostic {
        let cure = match self.tokens.text(0) {
            "<" | "⟨" => "a coalition is written `<<a, b>>`",
            "-" => "negation is written `!`",
            "{" => "a specification holds formulas such as `AG (p -> AF q)`; is this a model?",
            "/" => "a comment starts with `#` or `//`",
            _ => "a formula starts with a name, `(`, `!`, a quantifier or a temporal operator",
        };
        self.tokens.expected("a formula").help(cure)
    }
}

fn quote_it(word: &str) -> String {
    format!("`{word}` is an operator; for a proposition of that name write `\"{word}\"`")
}
