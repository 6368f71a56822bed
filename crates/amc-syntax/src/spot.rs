//! Reading LTL as Spot and Spin write it, with Spot's precedence.
//!
//! Spot keeps one formula on each line, so a line break ends a formula unless an operator or an
//! open bracket carries it on. Each formula is a requirement.

mod scanner;

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use self::scanner::{OVERLINES, constant, infix_word, prefix_word, word_of};
use crate::cursor::Span;
use crate::diagnostic::{Diagnostic, clip};
use crate::document::{Body, Document, Statement};
use crate::expression::is_operator_run;
use crate::lexer::{Tokens, unquote};
use crate::precedence::{Pending, Power, TIGHTEST};
use crate::source::Source;
use crate::token::Token;
use crate::tree::{Infix, Kind, Prefix, TermId};
use crate::warnings::{MOST_WARNINGS, is_common_word};
use crate::{bounds, hints};

const COMPARISONS: [&str; 6] = ["==", "!=", "<=", ">=", "<", ">"];

pub(crate) fn read(source: &Source) -> Result<Document<'_>, Diagnostic> {
    let tokens = scanner::tokens(source)?;
    let mut reader = Reader { tokens, document: Document::default(), names: FxHashSet::default() };
    loop {
        reader.requirement()?;
        let tokens = &mut reader.tokens;
        let is_ended = tokens.previous_text() == "}" || tokens.eat(Token::Semicolon);
        if tokens.peek(0) == Token::End {
            return Ok(reader.document);
        }
        if !is_ended && !tokens.starts_line(0) {
            return Err(tokens.expected("an operator"));
        }
    }
}

fn powers(operator: Infix) -> (Power, Power) {
    match operator {
        Infix::Iff | Infix::Implies | Infix::ImpliedBy => (2, 1),
        Infix::Or => (3, 3),
        Infix::Xor => (5, 4),
        Infix::And => (6, 6),
        Infix::Until | Infix::Release | Infix::WeakUntil | Infix::StrongRelease => (8, 7),
    }
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    document: Document<'a>,
    /// The names of the `ltl` blocks so far.
    names: FxHashSet<&'a str>,
}

impl<'a> Reader<'a> {
    /// A formula, or Spin's `ltl name { formula }`.
    fn requirement(&mut self) -> Result<(), Diagnostic> {
        let start = self.tokens.span(0);
        let (is_block, name) = self.block_head()?;
        let root = self.formula(is_block)?;
        if is_block {
            self.tokens.eat(Token::Semicolon);
            if !self.tokens.eat(Token::CloseBrace) {
                return Err(self.tokens.expected("an operator or `}`"));
            }
        }
        let span = start.to(self.tokens.previous());
        self.document.requirements.push(Statement {
            name,
            span,
            values: None,
            body: Body::Formula(root),
        });
        Ok(())
    }

    /// Takes `ltl name {` if it comes next, and gives the name if there is one.
    fn block_head(&mut self) -> Result<(bool, Option<Cow<'a, str>>), Diagnostic> {
        let Some(after) = self.tokens.rest().strip_prefix("ltl") else { return Ok((false, None)) };
        // The name is taken from the text, since `Fair` is two tokens.
        let name = word_of(after.trim_start());
        let is_block = self.tokens.text(0) == "ltl"
            && after.trim_start()[name.len()..].trim_start().starts_with('{');
        if !is_block {
            return Ok((false, None));
        }
        let keyword = self.tokens.span(0);
        while !self.tokens.eat(Token::OpenBrace) {
            self.tokens.advance();
        }
        if !self.names.insert(name) && !name.is_empty() {
            let error = self.tokens.error(keyword, format!("`{name}` is defined twice"));
            return Err(error.help("rename one of them"));
        }
        Ok((true, (!name.is_empty()).then_some(name.into())))
    }

    fn formula(&mut self, in_block: bool) -> Result<TermId, Diagnostic> {
        let mut pending = Pending::default();
        loop {
            pending.check_depth(&self.tokens)?;
            let Some(atom) = self.atom_or_prefix(&mut pending, in_block)? else { continue };
            let (tokens, tree) = (&mut self.tokens, &mut self.document.tree);
            let operand = pending.close(tokens, tree, atom)?;
            let Token::Infix(operator) = tokens.peek(0) else {
                let nested = in_block || pending.has_open_bracket();
                if nested || !tokens.starts_line(0) {
                    refuse_quantifier(tokens)?;
                    hints::check_end(tokens, nested)?;
                }
                return pending.finish(tokens, tree, operand);
            };
            let (left_power, right_power) = powers(operator);
            let left = pending.reduce(tree, operand, left_power);
            pending.infix(operator, right_power, left, tokens.advance());
        }
    }

    fn atom_or_prefix(
        &mut self,
        pending: &mut Pending,
        in_block: bool,
    ) -> Result<Option<TermId>, Diagnostic> {
        let (text, span) = (self.tokens.text(0), self.tokens.span(0));
        let operand_follows = self.tokens.peek(1).starts_formula();
        let ends_formula = self.tokens.starts_line(1) && !in_block && !pending.has_open_bracket();
        let operator = match self.tokens.peek(0) {
            Token::Not => Prefix::Not,
            Token::CircleGlyph => Prefix::Next,
            Token::DiamondGlyph => Prefix::Eventually,
            Token::BoxGlyph => Prefix::Always,
            Token::Word | Token::Quoted => match prefix_word(text) {
                Some(operator) if operand_follows && !ends_formula => operator,
                _ => {
                    if operand_follows && ends_formula {
                        self.warn_of_cut_word();
                    }
                    return self.atom().map(Some);
                }
            },
            Token::Constant(value) => {
                return Ok(Some(
                    self.document.tree.push(Kind::Constant(value), self.tokens.advance()),
                ));
            }
            Token::OpenParen => {
                let atom = self.promela_expression();
                if atom.is_none() {
                    pending.open(Token::CloseParen, self.tokens.advance());
                }
                return Ok(atom);
            }
            _ => return Err(self.no_formula()),
        };
        self.warn_of_split_word();
        self.tokens.advance();
        if operator.is_temporal() && self.tokens.peek(0) == Token::OpenBracket {
            let bounded = bounds::read(&mut self.tokens, operator, span)?.in_order();
            bounded.add(&self.tokens, &mut self.document.tree, pending)?;
        } else {
            pending.prefix(operator, TIGHTEST, span);
        }
        Ok(None)
    }

    /// A constant, or a proposition with the overline, `=0` or `=1` that may follow it.
    fn atom(&mut self) -> Result<TermId, Diagnostic> {
        let (text, span) = (self.tokens.text(0), self.tokens.span(0));
        if let Some(value) = constant(text) {
            return Ok(self.document.tree.push(Kind::Constant(value), self.tokens.advance()));
        }
        let mut negated = false;
        let name = if self.tokens.peek(0) == Token::Quoted {
            Cow::Owned(unquote(text, |_| true))
        } else if text.starts_with(|c: char| c.is_ascii_digit()) {
            let cure = "a name that starts with a digit needs double quotes";
            return Err(self.tokens.expected("a formula").help(cure));
        } else if let Some(name) = without_macron(text) {
            negated = true;
            Cow::Owned(name)
        } else {
            Cow::Borrowed(text)
        };
        if name.is_empty() {
            return Err(self.tokens.error(span, "a name cannot be empty"));
        }
        self.tokens.advance();
        if self.tokens.text(0).starts_with(OVERLINES) {
            negated ^= true;
            self.tokens.advance();
        } else if self.is_value(0) {
            negated ^= self.tokens.text(1) == "0";
            self.tokens.advance();
            self.tokens.advance();
        }
        let tree = &mut self.document.tree;
        let prop = tree.props.mention(name, span);
        let atom = tree.push(Kind::Prop(prop), span);
        Ok(if negated { tree.push(Kind::Prefix(Prefix::Not, atom), span) } else { atom })
    }

    /// Whether Wring's `=0` or `=1` starts at a token.
    fn is_value(&self, ahead: usize) -> bool {
        self.tokens.peek(ahead) == Token::Equals
            && matches!(self.tokens.text(ahead + 1), "0" | "1")
            && self.tokens.gap_before(ahead + 1).is_empty()
    }

    /// Takes `(x > 2)` or `(a[1])` as one proposition: Spin's formulas hold expressions of Promela,
    /// and for Spin, Spot puts in parentheses the names that it would otherwise quote.
    fn promela_expression(&mut self) -> Option<TermId> {
        let tokens = &self.tokens;
        let is_word = |at| tokens.peek(at) == Token::Word;
        let is_part = |&at: &usize| {
            let text = tokens.text(at);
            let is_sign = text.len() == 1 && "+-*/%@?:=[].".contains(text);
            is_word(at) || is_sign || COMPARISONS.contains(&text)
        };
        // The common case is a formula, which the second token shows.
        if !is_word(1) || !is_part(&2) {
            return None;
        }
        let end = 1 + (1..).take_while(is_part).count();
        let texts = || (1..end).map(|at| tokens.text(at));
        // `(a + b)`, `(a=0)` and `(always a)` are formulas, and `(a S b)` is meant as one.
        let is_boolean = !texts().any(|text| COMPARISONS.contains(&text))
            && (texts().any(|text| matches!(text, "+" | "*")) || end == 4 && self.is_value(2));
        let is_operator =
            |at| is_word(at) && is_word(at + 1) && hints::is_operator_elsewhere(tokens.text(at));
        let is_formula = is_boolean || (1..end).any(is_operator);
        let inside = tokens.span(1).to(tokens.span(end - 1));
        let name = &tokens.source.text()[inside.range()];
        if tokens.peek(end) != Token::CloseParen || is_formula || name.contains('\n') {
            return None;
        }
        let shown = clip(name, 40);
        if !self.document.tree.props.0.contains_key(name) {
            let message = format!("`{shown}` is read as one proposition, unrelated to any other");
            let cure = format!("write `\"{shown}\"` for that, or else a formula in its place");
            self.warn(inside, message, cure);
        }
        (0..=end).for_each(|_| _ = self.tokens.advance());
        let tree = &mut self.document.tree;
        let prop = tree.props.mention(name.into(), inside);
        Some(tree.push(Kind::Prop(prop), inside))
    }

    /// Spot reads `Grant` as `G rant`, which is seldom meant.
    fn warn_of_split_word(&mut self) {
        let (letter, name) = (self.tokens.text(0), self.tokens.text(1));
        let span = self.tokens.span(0).to(self.tokens.span(1));
        let word = &self.tokens.source.text()[span.range()];
        if matches!(letter, "F" | "G" | "X")
            && self.tokens.peek(1) == Token::Word
            && is_common_word(word)
        {
            let message = format!("`{word}` is read as `{letter} {name}`, as Spot reads it");
            self.warn(
                span,
                message,
                format!("write `{letter} {name}` for that, or `\"{word}\"` for one proposition"),
            );
        }
    }

    /// At the end of a line, a word of Spin's has no operand.
    fn warn_of_cut_word(&mut self) {
        let word = self.tokens.text(0);
        if prefix_word(word).is_some() || infix_word(word).is_some() {
            let message = format!("`{word}` is read as a proposition, as its line ends here");
            let cure =
                format!("keep an operator on the line of its operands, or write `\"{word}\"`");
            self.warn(self.tokens.span(0), message, cure);
        }
    }

    fn warn(&mut self, span: Span, message: String, cure: String) {
        if self.document.warnings.len() < MOST_WARNINGS {
            let warning = Diagnostic::warning(self.tokens.source, span.range(), message);
            self.document.warnings.push(warning.help(cure));
        }
    }

    fn no_formula(&self) -> Diagnostic {
        let tokens = &self.tokens;
        match tokens.peek(0) {
            Token::OpenCan | Token::OpenCannotAvoid | Token::AllGlyph | Token::SomeGlyph => {
                no_quantifiers(tokens, tokens.span(0))
            }
            Token::Infix(_) if tokens.text(0).starts_with(char::is_alphabetic) => {
                tokens.expected("a formula").help(hints::quote_it(tokens.text(0)))
            }
            _ if tokens.text(0) == "Ⓧ" => {
                hints::finite_traces(tokens, tokens.span(0), "a strong next")
            }
            _ => hints::no_formula(tokens),
        }
    }
}

/// Fails if `AG` or the like was read as a proposition, and an operand follows it.
fn refuse_quantifier(tokens: &Tokens) -> Result<(), Diagnostic> {
    if tokens.peek(0).starts_formula() && is_operator_run(tokens.previous_text()) {
        return Err(no_quantifiers(tokens, tokens.previous()));
    }
    Ok(())
}

fn no_quantifiers(tokens: &Tokens, span: Span) -> Diagnostic {
    let error = tokens.error(span, "an LTL formula has no quantifier");
    error.help("for CTL and ATL leave out `--syntax spot`")
}

/// `a` for `ā`, which is what a macron after an `a` was composed to.
fn without_macron(word: &str) -> Option<String> {
    if word.is_ascii() {
        return None;
    }
    let mut name: String = word.nfd().collect();
    (name.pop() == Some('\u{304}') && name.is_ascii()).then_some(name)
}
