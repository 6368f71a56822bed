//! Reading the formulas of MLSolver: its modal mu-calculus, CTL and CTL*.
//!
//! Its mu-calculus allows states without a successor, and game structures do not. So `<>` and `[]`
//! disregard the successors labelled `no_entry`: `<> f` is `EX (!no_entry & f)`. Deleting the edges
//! into such states turns a model of ours into one of MLSolver's, and an edge from each dead end to
//! one such state does the reverse.

use std::borrow::Cow;

use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::formula::Fixpoint;
use crate::lexer::{Scan, Tokens, block_comment, line_comment};
use crate::precedence::{LOOSEST, Pending, Power};
use crate::source::Source;
use crate::token::{Token, symbol};
use crate::tree::{Infix, Kind, Prefix, TermId};

/// No name of MLSolver's can equal it, as only digits may follow their `_`.
const NO_ENTRY: &str = "no_entry";
/// `U` and `R` bind tighter than this.
const UNARY: Power = 7;

pub(crate) fn read(source: &Source) -> Result<Document<'_>, Diagnostic> {
    let mut reader = Reader {
        tokens: Tokens::scanned(source, scan)?,
        document: Document::default(),
        pending: Pending::default(),
        temporal: None,
    };
    let start = reader.tokens.span(0);
    let last = reader.operands()?;
    let Reader { mut tokens, mut document, pending, temporal } = reader;
    if tokens.peek(0) != Token::End {
        refuse_unsupported(&tokens)?;
    }
    let root = pending.finish(&tokens, &mut document.tree, last)?;
    document.require(root, start.to(tokens.previous()));
    tokens.eat(Token::Semicolon);
    if tokens.peek(0) != Token::End {
        return Err(tokens.expected("an operator").help("MLSolver reads one formula"));
    }
    if let (Some(span), Some(_)) = (temporal, document.auxiliary) {
        let error = tokens.error(span, "CTL* operators are mixed with `<>` or `[]`");
        return Err(
            error.help("MLSolver allows dead ends for one and not the other: use `E X` and `A X`")
        );
    }
    Ok(document)
}

fn scan(rest: &str) -> Scan {
    let word = rest.len() - rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric()).len();
    let (token, length) = match rest.as_bytes() {
        [b'/', b'/', ..] => return line_comment(rest),
        [b'/', b'*', ..] => return block_comment(rest),
        [first, ..] if first.is_ascii_alphabetic() => {
            let index = rest[word..].strip_prefix('_').unwrap_or_default();
            let digits = index.bytes().take_while(u8::is_ascii_digit).count();
            (Token::Word, if digits > 0 { word + 1 + digits } else { word })
        }
        [b'<', b'=', b'=', b'>', ..] => (Token::Infix(Infix::Iff), 4),
        [b'<', b'=', b'=', ..] => (Token::Infix(Infix::ImpliedBy), 3),
        [b'<', b'~', b'~', b'>', ..] => (Token::Infix(Infix::Xor), 4),
        [b'(', b')', ..] | [b'^', b'*', ..] => (Token::Stray, 2),
        _ => symbol(rest),
    };
    Scan::Token(token, length)
}

fn powers(operator: Infix) -> (Power, Power) {
    match operator {
        Infix::Iff => (2, 1),
        Infix::Implies | Infix::ImpliedBy => (3, 2),
        Infix::Or | Infix::Xor => (4, 3),
        Infix::And => (5, 5),
        Infix::Until | Infix::Release | Infix::WeakUntil | Infix::StrongRelease => {
            (UNARY + 2, UNARY + 1)
        }
    }
}

/// Fails if the next token starts something of MLSolver's that has no counterpart here.
fn refuse_unsupported(tokens: &Tokens) -> Result<(), Diagnostic> {
    let (feature, cure) = match tokens.text(0) {
        "<" | "[" => ("labelled modalities", "use `<>` and `[]`, with a proposition for the label"),
        "#" | "$" | "\\" => ("macros", "write the formula out, or use `let` in the amc syntax"),
        "_" => ("computed indices", "only a number may follow `_`, as in `p_1`"),
        "?" | "^*" | "." => ("PDL programs", "write the modality as a fixpoint"),
        "()" => ("linear-time fixpoint formulas with `()`", "write LTL with `X`, `F`, `G` and `U`"),
        _ => return Ok(()),
    };
    Err(tokens.error(tokens.span(0), format!("MLSolver's {feature} are not supported")).help(cure))
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    document: Document<'a>,
    pending: Pending,
    /// The first operator of CTL*.
    temporal: Option<Span>,
}

impl<'a> Reader<'a> {
    /// Reads up to the last operand, and gives it.
    fn operands(&mut self) -> Result<TermId, Diagnostic> {
        loop {
            self.pending.check_depth(&self.tokens)?;
            let Some(kind) = self.atom_or_prefix()? else { continue };
            let tree = &mut self.document.tree;
            let atom = tree.push(kind, self.tokens.advance());
            let operand = self.pending.close(&mut self.tokens, tree, atom)?;
            let Some(operator) = self.tokens.infix() else { return Ok(operand) };
            let span = self.tokens.advance();
            self.temporal = self.temporal.or(operator.is_temporal().then_some(span));
            let (left_power, right_power) = powers(operator);
            let left = self.pending.reduce(tree, operand, left_power);
            self.pending.infix(operator, right_power, left, span);
        }
    }

    /// Gives the atom that comes next without taking it, or takes what waits for an operand.
    fn atom_or_prefix(&mut self) -> Result<Option<Kind>, Diagnostic> {
        let (text, span) = (self.tokens.text(0), self.tokens.span(0));
        match (self.tokens.peek(0), text) {
            (_, "tt" | "ff") => return Ok(Some(Kind::Constant(text == "tt"))),
            (_, "mu") => self.binder(Fixpoint::Least)?,
            (_, "nu") => self.binder(Fixpoint::Greatest)?,
            (Token::Word, _) if text.starts_with(char::is_lowercase) => {
                return Ok(Some(Kind::Prop(self.document.tree.props.mention(text.into(), span))));
            }
            (Token::Word, _) => return self.capital(text, span),
            (Token::Not, _) => self.pending.prefix(Prefix::Not, UNARY, self.tokens.advance()),
            (Token::OpenParen, _) => self.pending.open(Token::CloseParen, self.tokens.advance()),
            (Token::Diamond, _) => self.modality(Prefix::SOME_PATH, Infix::And),
            (Token::OpenBracket, _) if self.tokens.peek(1) == Token::CloseBracket => {
                self.tokens.advance();
                self.modality(Prefix::ALL_PATHS, Infix::Implies);
            }
            _ => {
                refuse_unsupported(&self.tokens)?;
                return Err(self.tokens.expected("a formula"));
            }
        }
        Ok(None)
    }

    fn modality(&mut self, quantifier: Prefix, guard: Infix) {
        let (span, tree) = (self.tokens.advance(), &mut self.document.tree);
        let no_entry = tree.props.mention(Cow::Borrowed(NO_ENTRY), span);
        self.document.auxiliary = Some(no_entry);
        let barred = tree.push(Kind::Prop(no_entry), span);
        let entered = tree.push(Kind::Prefix(Prefix::Not, barred), span);
        self.pending.prefix(quantifier, UNARY, span);
        self.pending.prefix(Prefix::Next, UNARY, span);
        self.pending.infix(guard, UNARY, entered, span);
    }

    fn binder(&mut self, kind: Fixpoint) -> Result<(), Diagnostic> {
        let (span, variable) = (self.tokens.advance(), self.tokens.text(0));
        if !variable.starts_with(|c: char| c.is_ascii_uppercase()) {
            return Err(self
                .tokens
                .expected("a variable")
                .help("MLSolver's variables are upper case"));
        }
        self.tokens.advance();
        if !self.tokens.eat(Token::Dot) {
            refuse_unsupported(&self.tokens)?;
            return Err(self.tokens.expected("`.`"));
        }
        self.pending.prefix(Prefix::Binder(kind, self.document.tree.bind(variable)), LOOSEST, span);
        Ok(())
    }

    /// An operator of CTL* if an operand follows, and otherwise a variable.
    fn capital(&mut self, word: &str, span: Span) -> Result<Option<Kind>, Diagnostic> {
        let variable = self.document.tree.bound(word);
        let is_run = word.bytes().all(|letter| Prefix::of_letter(letter).is_some());
        match variable {
            _ if is_run && self.tokens.peek(1).starts_formula() => {
                self.temporal = self.temporal.or(Some(self.tokens.advance()));
                for operator in word.bytes().filter_map(Prefix::of_letter) {
                    self.pending.prefix(operator, UNARY, span);
                    self.pending.check_depth(&self.tokens)?;
                }
                Ok(None)
            }
            Some(binder) => Ok(Some(Kind::Var(binder))),
            None => {
                self.tokens.advance();
                refuse_unsupported(&self.tokens)?;
                let error = self.tokens.error(span, format!("the variable `{word}` is not bound"));
                Err(error.help("bind it with `mu` or `nu`; MLSolver's propositions are lower case"))
            }
        }
    }
}
