//! Reading one formula of the `.amc` language.
//!
//! Only `U`, `R`, `W` and the runs of capitals are reserved operators. `and`, `or`, `xor`, `not`,
//! `V` and `M` are operators where a name could not stand, and names everywhere else.

mod forms;

use std::borrow::Cow;

pub(crate) use self::forms::{binds_variable, is_index, new_word};
use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::document::{Definition, Document};
use crate::formula::{Fixpoint, Quantifier};
use crate::lexer::Tokens;
use crate::precedence::{LOOSEST, Pending, Power, TIGHTEST};
use crate::token::Token;
use crate::tree::{Infix, Kind, Members, Prefix, TermId};
use crate::{bounds, hints};

/// Whether a word is `A`, `E`, or a run of operators such as `AG` or `GF`.
pub(crate) fn is_operator_run(word: &str) -> bool {
    let is_quantifier = |letter: &u8| matches!(letter, b'A' | b'E');
    let letters = word.as_bytes();
    letters.iter().all(|&letter| Prefix::of_letter(letter).is_some())
        && !letters.windows(2).any(|pair| pair.iter().all(is_quantifier))
        && (letters.len() == 1 || letters.last().is_some_and(|last| !is_quantifier(last)))
}

pub(crate) fn constant(word: &str) -> Option<bool> {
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
        Infix::Or => (5, 5),
        Infix::Xor => (7, 6),
        Infix::And => (8, 8),
        Infix::Until | Infix::Release | Infix::WeakUntil | Infix::StrongRelease => (10, 9),
    }
}

/// What is known about a formula before it is read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Setting {
    /// Only LTL can be meant, so `[]` and `<>` are `G` and `F`.
    pub linear: bool,
    /// It may hold forms, and its names are left for the expansion to look up.
    pub forms: bool,
    /// How many forms are open around it.
    pub depth: usize,
}

impl Setting {
    pub const FORMS: Self = Self { linear: false, forms: true, depth: 0 };
}

/// Reads a formula into `document`, up to the first token that cannot continue it.
pub(crate) fn read<'a>(
    tokens: &mut Tokens<'a>,
    document: &mut Document<'a>,
    setting: Setting,
) -> Result<TermId, Diagnostic> {
    Reader::new(tokens, document, setting).formula()
}

/// Reads a name with its indices.
pub(crate) fn read_name<'a>(
    tokens: &mut Tokens<'a>,
    written: &mut Document<'a>,
) -> Result<TermId, Diagnostic> {
    Reader::new(tokens, written, Setting::FORMS).name()
}

/// Reads a term or a range.
pub(crate) fn read_range<'a>(
    tokens: &mut Tokens<'a>,
    written: &mut Document<'a>,
) -> Result<TermId, Diagnostic> {
    Reader::new(tokens, written, Setting::FORMS).range()
}

/// Reads terms and ranges, separated by commas.
pub(crate) fn read_items<'a>(
    tokens: &mut Tokens<'a>,
    written: &mut Document<'a>,
) -> Result<Vec<TermId>, Diagnostic> {
    Reader::new(tokens, written, Setting::FORMS).items()
}

struct Reader<'r, 'a> {
    tokens: &'r mut Tokens<'a>,
    document: &'r mut Document<'a>,
    setting: Setting,
    pending: Pending,
}

impl<'r, 'a> Reader<'r, 'a> {
    fn new(tokens: &'r mut Tokens<'a>, document: &'r mut Document<'a>, setting: Setting) -> Self {
        Self { tokens, document, setting, pending: Pending::default() }
    }

    fn formula(&mut self) -> Result<TermId, Diagnostic> {
        loop {
            self.pending.check_depth(self.tokens)?;
            let Some(atom) = self.atom_or_prefix()? else { continue };
            let mut operand = self.pending.close(self.tokens, &mut self.document.tree, atom)?;
            while self.setting.forms
                && let Some(longer) = self.comparison_from(operand)?
            {
                operand = self.pending.close(self.tokens, &mut self.document.tree, longer)?;
            }
            let Some(operator) = self.infix_at(0) else {
                if !self.pending.may_return() {
                    hints::check_end(self.tokens, self.pending.has_open_bracket())?;
                }
                return std::mem::take(&mut self.pending).finish(
                    self.tokens,
                    &mut self.document.tree,
                    operand,
                );
            };
            let tree = &mut self.document.tree;
            let (left_power, right_power) = powers(operator);
            let left = if operator.is_temporal() {
                self.pending.reduce_for_until(tree, operand, left_power, |term, _| term.state)
            } else {
                self.pending.reduce(tree, operand, left_power)
            };
            self.pending.infix(operator, right_power, left, self.tokens.advance());
        }
    }

    /// The operator that a token is if an operand stands before it.
    fn infix_at(&self, ahead: usize) -> Option<Infix> {
        match self.tokens.peek(ahead) {
            Token::Infix(operator) => Some(operator),
            // After a missing `;`, `M: f` names the next requirement.
            Token::Word => Infix::between_operands(self.tokens.text(ahead))
                .filter(|_| self.tokens.peek(ahead + 1) != Token::Colon),
            _ => None,
        }
    }

    /// Whether an operand starts at a token that may also be the operator after one.
    ///
    /// In a row of words such as `W and M`, names and operators take turns, and the last word is an
    /// operator exactly if an operand follows it. That decides the first.
    fn is_operand(&self, ahead: usize) -> bool {
        let word = self.tokens.text(ahead);
        if Infix::of_word(word).is_some() && self.document.tree.bound(word).is_none() {
            return false;
        }
        let is_either = |&at: &usize| Infix::between_operands(self.tokens.text(at)).is_some();
        let words = (ahead..).take_while(is_either).count();
        let next = ahead + words;
        let operand_follows = match self.tokens.peek(next) {
            Token::OpenBracket
                if self.setting.forms && words > 0 && is_index(self.tokens, next) =>
            {
                false
            }
            token => token.starts_formula(),
        };
        operand_follows == words.is_multiple_of(2)
    }

    /// Takes an atom, or else something that waits for an operand.
    fn atom_or_prefix(&mut self) -> Result<Option<TermId>, Diagnostic> {
        match self.tokens.peek(0) {
            Token::Word => return self.word(),
            Token::Quoted if self.setting.forms => return self.form_atom().map(Some),
            Token::Stray | Token::OpenBrace if self.setting.forms && self.starts_term() => {
                return self.form_atom().map(Some);
            }
            Token::Quoted => {
                let (name, span) = self.tokens.name("a proposition")?;
                let tree = &mut self.document.tree;
                let prop = tree.props.mention(name, span);
                return Ok(Some(tree.push(Kind::Prop(prop), span)));
            }
            Token::Constant(value) => {
                let span = self.tokens.advance();
                return Ok(Some(self.document.tree.push(Kind::Constant(value), span)));
            }
            Token::OpenParen => self.pending.open(Token::CloseParen, self.tokens.advance()),
            Token::OpenBracket => self.bracket()?,
            Token::Not => self.unary(Prefix::Not)?,
            Token::AllGlyph => self.unary(Prefix::ALL_PATHS)?,
            Token::SomeGlyph => self.unary(Prefix::SOME_PATH)?,
            Token::CircleGlyph => self.unary(Prefix::Next)?,
            // `wellformed` refuses these two outside a path.
            Token::BoxGlyph => self.unary(Prefix::Always)?,
            Token::DiamondGlyph => self.unary(Prefix::Eventually)?,
            Token::Diamond => {
                let span = self.tokens.advance();
                self.modality(Prefix::SOME_PATH, Prefix::Eventually, span);
            }
            Token::OpenCan => self.quantifier(Quantifier::Can, &[Token::CloseCan], ">>")?,
            Token::OpenCannotAvoid => {
                self.quantifier(Quantifier::CannotAvoid, &[Token::CloseCannotAvoid], "⟧")?;
            }
            Token::Binder(kind) => self.binder(kind)?,
            _ => return Err(hints::no_formula(self.tokens)),
        }
        Ok(None)
    }

    /// Whether a `-` or a set comes next.
    fn starts_term(&self) -> bool {
        matches!(self.tokens.text(0), "-" | "−" | "{") && !self.tokens.rest().starts_with("--")
    }

    fn unary(&mut self, operator: Prefix) -> Result<(), Diagnostic> {
        let span = self.tokens.advance();
        self.with_bounds(operator, span)
    }

    /// Adds an operator that was just taken, and takes its bounds if it has any.
    fn with_bounds(&mut self, operator: Prefix, span: Span) -> Result<(), Diagnostic> {
        if operator.is_temporal() && self.setting.forms && self.computed_bounds_follow(operator) {
            return self.computed_bounds(operator, span);
        }
        if operator.is_temporal() && self.bounds_follow() {
            let bounds = bounds::read(self.tokens, operator, span)?;
            return bounds.add(self.tokens, &mut self.document.tree, &mut self.pending);
        }
        self.pending.prefix(operator, TIGHTEST, span);
        Ok(())
    }

    /// Square brackets may also hold the operand: `X[1]` alone is `X true`.
    fn bounds_follow(&self) -> bool {
        use Token::{CloseBracket, Colon, Comma, Dot, Not, OpenBracket, Word};
        if self.tokens.peek(0) != OpenBracket {
            return false;
        }
        let is_number = self.tokens.text(1).starts_with(|c: char| c.is_ascii_digit());
        match [1, 2].map(|ahead| self.tokens.peek(ahead)) {
            [Word, CloseBracket] => is_number && self.is_operand(3),
            [Word, Comma | Dot | Not] => is_number,
            [Word, Colon] | [Not, CloseBracket] | [Colon, _] => true,
            _ => false,
        }
    }

    fn modality(&mut self, quantifier: Prefix, in_ltl: Prefix, span: Span) {
        if self.setting.linear {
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
            [Open, Word | Quoted, _] if self.setting.forms => true,
            [Open, Token::OpenBrace | Token::EmptySet, _] => true,
            [Open, ..] => !after_operator,
            _ => false,
        };
        if is_coalition {
            return self.quantifier(Quantifier::CannotAvoid, &[Close, Close], "]]");
        }
        if !after_operator {
            return Err(hints::no_formula(self.tokens));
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
        let members = self.members(start, closers, closing)?;
        self.pending.prefix(
            Prefix::Quantifier(kind, members),
            TIGHTEST,
            start.to(self.tokens.previous()),
        );
        Ok(())
    }

    /// `exists<<C>>` or `forall<<C>>`.
    fn strategic(&mut self, kind: Quantifier) -> Result<(), Diagnostic> {
        let start = self.tokens.advance();
        let members = self.members(start, &[Token::CloseCan], ">>")?;
        self.pending.prefix(
            Prefix::Strategic(kind, members),
            TIGHTEST,
            start.to(self.tokens.previous()),
        );
        Ok(())
    }

    /// The coalition, with its brackets, of the operator at `start`.
    fn members(
        &mut self,
        start: Span,
        closers: &[Token],
        closing: &str,
    ) -> Result<Members, Diagnostic> {
        closers.iter().for_each(|_| _ = self.tokens.advance());
        let (members, is_empty) = if self.setting.forms {
            let items = self.items()?;
            let is_empty = items.is_empty();
            self.document.tree.bracketed.insert(start.start, items);
            (Members::default(), is_empty)
        } else {
            let agents = self.coalition()?;
            let is_empty = agents.is_empty();
            (self.document.tree.coalition(agents), is_empty)
        };
        if !closers.iter().all(|&closer| self.tokens.eat(closer)) {
            let what = if is_empty { "an agent" } else { "`,`" };
            let error = self.tokens.expected(&format!("{what} or `{closing}`"));
            return Err(error.help("a coalition is written `<<a, b>>` or `[[a, b]]`"));
        }
        Ok(members)
    }

    /// `a, b`, `{a, b}` or `∅`.
    fn coalition(&mut self) -> Result<Vec<(Cow<'a, str>, Span)>, Diagnostic> {
        if self.tokens.eat(Token::EmptySet) {
            return Ok(Vec::new());
        }
        let braced = self.tokens.eat(Token::OpenBrace);
        let agents = self.tokens.names()?;
        if braced && !self.tokens.eat(Token::CloseBrace) {
            let error = self.tokens.expected("`,` or `}`");
            return Err(error.help("a coalition is written `<<a, b>>` or `<<{a, b}>>`"));
        }
        Ok(agents)
    }

    fn binder(&mut self, kind: Fixpoint) -> Result<(), Diagnostic> {
        const CURE: &str = "a fixpoint is written `mu x. f` or `nu x. f`";
        let binder = self.tokens.text(0);
        let start = self.tokens.advance();
        let variable = self.tokens.text(0);
        let taken = matches!(variable, "mu" | "nu") || constant(variable).is_some();
        if taken || !self.tokens.eat(Token::Word) {
            let cure = format!("{CURE}, and a proposition of that name `\"{binder}\"`");
            return Err(self.tokens.expected("a variable").help(cure));
        }
        let span = start.to(self.tokens.previous());
        if !self.tokens.eat(Token::Dot) {
            return Err(self.tokens.expected("`.`").help(CURE));
        }
        self.pending.prefix(Prefix::Binder(kind, self.document.tree.bind(variable)), LOOSEST, span);
        Ok(())
    }

    fn word(&mut self) -> Result<Option<TermId>, Diagnostic> {
        let (word, span) = (self.tokens.text(0), self.tokens.span(0));
        let variable = self.document.tree.bound(word);
        let kind = if is_operator_run(word) && (variable.is_none() || self.is_operand(1)) {
            return self.operator_run(word, span);
        } else if matches!(word, "exists" | "forall") && self.tokens.peek(1) == Token::OpenCan {
            let kind = if word == "exists" { Quantifier::Can } else { Quantifier::CannotAvoid };
            return self.strategic(kind).map(|()| None);
        } else if word == "not" && self.is_operand(1) {
            return self.unary(Prefix::Not).map(|()| None);
        } else if self.setting.forms
            && (variable.is_some()
                || !matches!(word, "mu" | "nu") && Infix::of_word(word).is_none())
        {
            return self.form_atom().map(Some);
        } else if let Some(binder) = variable {
            Kind::Var(binder)
        } else if let Some(value) = constant(word) {
            Kind::Constant(value)
        } else if matches!(word, "mu" | "nu") {
            let kind = if word == "mu" { Fixpoint::Least } else { Fixpoint::Greatest };
            return self.binder(kind).map(|()| None);
        } else if Infix::of_word(word).is_some() {
            return Err(hints::no_formula(self.tokens));
        } else if let Some(Definition { body: Some(body), used, .. }) =
            self.document.lets.get_mut(word)
        {
            *used = true;
            Kind::Let(*body)
        } else {
            Kind::Prop(self.document.tree.props.mention(Cow::Borrowed(word), span))
        };
        Ok(Some(self.document.tree.push(kind, self.tokens.advance())))
    }

    fn operator_run(&mut self, word: &str, span: Span) -> Result<Option<TermId>, Diagnostic> {
        let has_operand = self.is_operand(1);
        self.tokens.advance();
        let (leading, last) = word.split_at(word.len() - 1);
        // In `mu X. p | EXX` the last letter is the variable.
        let variable = self.document.tree.bound(last).filter(|_| !has_operand);
        let is_odd = matches!(self.tokens.peek(0), Token::Stray | Token::OpenBrace);
        if !has_operand && variable.is_none() && !is_odd {
            let error = self.tokens.expected(&format!("a formula after `{last}`"));
            return Err(error.help(hints::quote_it(word)));
        }
        let operators = leading.bytes().filter_map(Prefix::of_letter);
        for (at, operator) in (span.start..).zip(operators) {
            self.pending.prefix(operator, TIGHTEST, Span { start: at, end: at + 1 });
            self.pending.check_depth(self.tokens)?;
        }
        let span = Span { start: span.end - 1, ..span };
        if let Some(binder) = variable {
            return Ok(Some(self.document.tree.push(Kind::Var(binder), span)));
        }
        let operator = Prefix::of_letter(last.as_bytes()[0]).expect("a run holds only operators");
        self.with_bounds(operator, span).map(|()| None)
    }
}
