//! Reading the [`Form`]s in a formula: indexed names, calls, terms, comparisons and quantifiers
//! over ranges.
//!
//! A comparison is an atom, so all of this binds tighter than any operator of the logic and needs
//! no place on their stack.

use super::{Reader, Setting, is_reserved};
use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::form::{Arithmetic, Fold, Form, Name, Relation, Suffix};
use crate::lexer::Tokens;
use crate::precedence::{Pending, TIGHTEST};
use crate::read::MAX_FORM_NESTING;
use crate::token::Token;
use crate::tree::{Infix, Prefix, TermId};

type Read = Result<TermId, Diagnostic>;

/// Whether an index starts here, and not `[]` or `[[`.
pub(crate) fn is_index(tokens: &Tokens, ahead: usize) -> bool {
    tokens.peek(ahead) == Token::OpenBracket
        && !matches!(tokens.peek(ahead + 1), Token::OpenBracket | Token::CloseBracket)
}

/// Whether `i in` comes after the next word. In `forall and in`, all three may be names or not.
pub(crate) fn binds_variable(tokens: &Tokens) -> bool {
    let is_formula = Infix::between_operands(tokens.text(1)).is_some()
        && !(tokens.is_name(3) && Infix::between_operands(tokens.text(3)).is_none());
    tokens.peek(1) == Token::Word && tokens.text(2) == "in" && !is_formula
}

/// Takes the name of a loop's variable, a parameter or a definition.
pub(crate) fn new_word<'a>(
    tokens: &mut Tokens<'a>,
    what: &str,
) -> Result<(&'a str, Span), Diagnostic> {
    let word = tokens.text(0);
    if tokens.peek(0) != Token::Word {
        return Err(tokens.expected(what));
    }
    if is_reserved(word) || word.bytes().all(|digit| digit.is_ascii_digit()) {
        let error = tokens.error(tokens.span(0), format!("`{word}` is a reserved word"));
        return Err(error.help("choose another name"));
    }
    Ok((word, tokens.advance()))
}

impl<'a> Reader<'_, 'a> {
    fn push(&mut self, form: Form<'a>, start: Span) -> TermId {
        self.document.tree.push_form(form, start.to(self.tokens.previous()), None)
    }

    fn deeper(&mut self, read: impl FnOnce(&mut Reader<'_, 'a>) -> Read) -> Read {
        if self.setting.depth == MAX_FORM_NESTING {
            let message =
                format!("terms, indices and ranges are nested more than {MAX_FORM_NESTING} deep");
            let error = self.tokens.error(self.tokens.span(0), message);
            return Err(error.help("name a part with `let`"));
        }
        let setting = Setting { depth: self.setting.depth + 1, ..self.setting };
        let (tokens, document) = (&mut *self.tokens, &mut *self.document);
        amc_base::deep(|| {
            read(&mut Reader { tokens, document, setting, pending: Pending::inner() })
        })
    }

    fn inner_formula(&mut self) -> Read {
        self.deeper(|reader| reader.formula())
    }

    fn expect(&mut self, token: Token, what: &str) -> Result<(), Diagnostic> {
        if self.tokens.eat(token) { Ok(()) } else { Err(self.tokens.expected(what)) }
    }

    /// An atom that starts with a name, `-` or `{`.
    pub(super) fn form_atom(&mut self) -> Read {
        let fold = match self.tokens.text(0) {
            "forall" => Fold::All,
            "exists" => Fold::Any,
            _ => return self.primary(),
        };
        if !binds_variable(self.tokens) {
            return self.primary();
        }
        let start = self.tokens.advance();
        self.each(fold, start)
    }

    /// `i in a..b: f`.
    fn each(&mut self, fold: Fold, start: Span) -> Read {
        self.document.has_forms = true;
        let (variable, _) = new_word(self.tokens, "a variable")?;
        self.tokens.advance();
        let range = self.deeper(|reader| reader.range())?;
        if !self.tokens.eat(Token::Colon) {
            return Err(self.tokens.expected("`:`").help("write `i in 1..n: formula`"));
        }
        let body = self.inner_formula()?;
        let like = (fold != Fold::Count).then_some(body);
        Ok(self.document.tree.push_form(Form::Each(fold, variable, range, body), start, like))
    }

    /// A term, or `a..b`.
    pub(super) fn range(&mut self) -> Read {
        let start = self.tokens.span(0);
        let low = self.term()?;
        if [0, 1].map(|ahead| self.tokens.peek(ahead)) != [Token::Dot; 2] {
            return Ok(low);
        }
        self.tokens.advance();
        self.tokens.advance();
        let high = self.term()?;
        Ok(self.push(Form::Range(low, high), start))
    }

    fn term(&mut self) -> Read {
        let left = self.primary()?;
        self.term_from(left, 0)
    }

    /// Goes on after `left` with the operators that are tighter than `power`.
    fn term_from(&mut self, mut left: TermId, power: u8) -> Read {
        while let Some(operator) = self.arithmetic().filter(|it| it.power() > power) {
            self.tokens.advance();
            let right = self.primary()?;
            let right = self.term_from(right, operator.power())?;
            let start = self.document.tree[left].span;
            left = self.push(Form::Arithmetic(operator, left, right), start);
        }
        Ok(left)
    }

    fn arithmetic(&self) -> Option<Arithmetic> {
        match self.tokens.text(0) {
            // These start comments in other languages.
            _ if self.tokens.rest().starts_with("--") || self.tokens.rest().starts_with("/*") => {
                None
            }
            "+" => Some(Arithmetic::Add),
            "-" | "−" => Some(Arithmetic::Subtract),
            "*" => Some(Arithmetic::Multiply),
            "/" => Some(Arithmetic::Divide),
            "%" => Some(Arithmetic::Remainder),
            _ => None,
        }
    }

    /// The relation that comes next, and how many tokens spell it.
    fn relation(&self) -> Option<(Relation, usize)> {
        let has_equals = self.tokens.text(1) == "=" && self.tokens.gap_before(1).is_empty();
        let relation = match (self.tokens.text(0), has_equals) {
            ("=", _) => Relation::Equal,
            ("!", true) | ("≠", false) => Relation::Unequal,
            ("<", true) | ("≤", false) => Relation::AtMost,
            (">", true) | ("≥", false) => Relation::AtLeast,
            ("<", false) => Relation::Less,
            (">", false) => Relation::Greater,
            _ => return None,
        };
        Some((relation, 1 + usize::from(has_equals)))
    }

    /// The term or comparison that `left` starts, if it does.
    pub(super) fn comparison_from(&mut self, left: TermId) -> Result<Option<TermId>, Diagnostic> {
        let term = self.term_from(left, 0)?;
        let Some((relation, length)) = self.relation() else {
            return Ok((term != left).then_some(term));
        };
        (0..length).for_each(|_| _ = self.tokens.advance());
        let right = self.term()?;
        if self.relation().is_some() {
            let error = self.tokens.error(self.tokens.span(0), "comparisons do not chain");
            return Err(error.help("write `a < b & b < c`"));
        }
        let start = self.document.tree[term].span;
        Ok(Some(self.push(Form::Comparison(relation, term, right), start)))
    }

    fn primary(&mut self) -> Read {
        let (word, start) = (self.tokens.text(0), self.tokens.span(0));
        match self.tokens.peek(0) {
            Token::Stray if matches!(word, "-" | "−") => {
                self.tokens.advance();
                let operand = self.deeper(|reader| reader.primary())?;
                Ok(self.push(Form::Negative(operand), start))
            }
            Token::OpenParen => {
                self.tokens.advance();
                let inside = self.inner_formula()?;
                self.expect(Token::CloseParen, "an operator or `)`")?;
                Ok(inside)
            }
            Token::EmptySet => {
                self.tokens.advance();
                Ok(self.push(Form::Set(Vec::new()), start))
            }
            Token::OpenBrace => {
                self.tokens.advance();
                let members = self.items()?;
                self.expect(Token::CloseBrace, "`,` or `}`")?;
                Ok(self.push(Form::Set(members), start))
            }
            Token::Word if self.is_call() => self.call(),
            Token::Word | Token::Quoted => self.name(),
            _ => Err(self.tokens.expected("a name or a number")),
        }
    }

    fn is_call(&self) -> bool {
        self.tokens.peek(1) == Token::OpenParen && !self.tokens.starts_line(1)
    }

    fn call(&mut self) -> Read {
        let (word, start) = (self.tokens.text(0), self.tokens.advance());
        if word == "count" && binds_variable(self.tokens) {
            self.tokens.advance();
            let count = self.each(Fold::Count, start)?;
            self.expect(Token::CloseParen, "an operator or `)`")?;
            return Ok(count);
        }
        self.tokens.advance();
        let mut arguments = Vec::new();
        while self.tokens.peek(0) != Token::CloseParen {
            arguments.push(self.argument()?);
            if !self.tokens.eat(Token::Comma) {
                break;
            }
        }
        self.expect(Token::CloseParen, "`,` or `)`")?;
        let (span, like) = (start.to(self.tokens.previous()), self.body_of(word));
        Ok(self.document.tree.push_form(Form::Call(word, arguments), span, like))
    }

    fn argument(&mut self) -> Read {
        // Any word can name an agent, also `A`.
        let is_alone = matches!(self.tokens.peek(1), Token::Comma | Token::CloseParen);
        if self.tokens.is_name(0) && is_alone { self.name() } else { self.inner_formula() }
    }

    /// The definition of a word, which tells whether it is a state formula.
    fn body_of(&self, word: &str) -> Option<TermId> {
        self.document.lets.get(word).filter(|_| self.document.tree.bound(word).is_none())?.body
    }

    pub(super) fn name(&mut self) -> Read {
        let quoted = self.tokens.peek(0) == Token::Quoted;
        let (head, start) = self.tokens.name("a name")?;
        let mut suffixes = Vec::new();
        while is_index(self.tokens, 0) {
            // Other tools write `P >= 0.9 [F p]` and `Pr[<= 5]`.
            let is_glued = self.tokens.gap_before(0).is_empty();
            self.tokens.advance();
            self.document.has_forms |= is_glued && self.tokens.is_name(0);
            suffixes.push(Suffix::Index(self.deeper(|reader| reader.range())?));
            self.document.has_forms |= is_glued;
            if !self.tokens.eat(Token::CloseBracket) {
                return Err(self.tokens.expected("`]`").help("a name is indexed as `x[i][j + 1]`"));
            }
            if self.tokens.text(0) == "." && self.tokens.peek(1) == Token::Word {
                self.tokens.advance();
                suffixes.push(Suffix::Field(self.tokens.take().text));
            }
        }
        let name = Name { head, quoted, suffixes };
        let (span, like) =
            (start.to(self.tokens.previous()), name.word().and_then(|word| self.body_of(word)));
        Ok(self.document.tree.push_form(Form::Name(name), span, like))
    }

    /// Terms and ranges, separated by commas; there may be none.
    pub(super) fn items(&mut self) -> Result<Vec<TermId>, Diagnostic> {
        let mut items = Vec::new();
        while self.tokens.is_name(0)
            || matches!(self.tokens.text(0), "(" | "{" | "-" | "−")
            || self.tokens.peek(0) == Token::EmptySet
        {
            items.push(self.deeper(|reader| reader.range())?);
            if !self.tokens.eat(Token::Comma) {
                break;
            }
        }
        Ok(items)
    }

    /// Whether the brackets that come next hold bounds, one of which is not just a number.
    pub(super) fn computed_bounds_follow(&self, operator: Prefix) -> bool {
        if !is_index(self.tokens, 0) {
            return false;
        }
        let (mut has_separator, mut is_computed, mut after_word) = (false, false, false);
        for ahead in 1.. {
            let (token, text) = (self.tokens.peek(ahead), self.tokens.text(ahead));
            match token {
                Token::Word if after_word => break,
                Token::Word => {
                    is_computed |= text != "inf" && !text.bytes().all(|c| c.is_ascii_digit());
                }
                Token::OpenParen | Token::CloseParen => {}
                Token::Stray if "+-*/%".contains(text) => is_computed = true,
                Token::Colon | Token::Comma | Token::Dot => has_separator = true,
                Token::CloseBracket => {
                    let is_complete = has_separator || operator == Prefix::Next;
                    return is_computed && is_complete && self.is_operand(ahead + 1);
                }
                _ => break,
            }
            after_word = token == Token::Word;
        }
        false
    }

    /// Takes `[a]`, `[a:b]` or `[a:]`.
    pub(super) fn computed_bounds(
        &mut self,
        operator: Prefix,
        span: Span,
    ) -> Result<(), Diagnostic> {
        self.tokens.advance();
        let first = self.term()?;
        let mut bounds = vec![first];
        if operator == Prefix::Next {
            bounds.push(first);
        } else if !crate::bounds::separator(self.tokens) {
            return Err(self.tokens.expected("`:` and an upper bound"));
        } else if !self.tokens.eat_text("inf") && self.tokens.peek(0) != Token::CloseBracket {
            bounds.push(self.term()?);
        }
        self.expect(Token::CloseBracket, "`]`")?;
        self.document.tree.bracketed.insert(span.start, bounds);
        self.pending.prefix(operator, TIGHTEST, span.to(self.tokens.previous()));
        Ok(())
    }
}
