//! Reading the formulas of TATL, a tableau for ATL*.
//!
//! Its capitals are operators even inside a word (`pUq`), `->` groups to the left, and `U` and `R`
//! bind loosest. Only the agents that are mentioned exist. With none, nobody can choose between
//! successors, so a model is one path and the quantifiers mean nothing.

use std::borrow::Cow;

use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::formula::Quantifier;
use crate::lexer::{Scan, Tokens};
use crate::precedence::{Pending, Power, TIGHTEST};
use crate::source::Source;
use crate::token::{Token, symbol};
use crate::tree::{Infix, Kind, Prefix, TermId, Tree};

/// `more_agents` says that agents may exist which the text does not mention.
pub(crate) fn read(source: &Source, more_agents: bool) -> Result<Document<'_>, Diagnostic> {
    let (mut tokens, mut document) = (Tokens::scanned(source, scan)?, Document::default());
    loop {
        let start = tokens.span(0);
        let root = formula(&mut tokens, &mut document.tree)?;
        document.require(root, start.to(tokens.previous()));
        if !tokens.eat(Token::Semicolon) && tokens.peek(0) != Token::End {
            return Err(tokens.expected("an operator or `;`"));
        }
        if tokens.peek(0) == Token::End {
            break;
        }
    }
    if !more_agents && document.tree.agents.0.is_empty() {
        drop_quantifiers(source, &mut document);
    }
    Ok(document)
}

fn scan(rest: &str) -> Scan {
    let run = |part: fn(char) -> bool| rest.len() - rest.trim_start_matches(part).len();
    let (token, length) = match rest.chars().next() {
        Some('A'..='Z') => (Token::Word, 1),
        Some('a'..='z') => (Token::Word, run(|c| matches!(c, 'a'..='z' | '0'..='9' | '_'))),
        Some('0'..='9') => (Token::Word, run(|c| c.is_ascii_digit())),
        _ => symbol(rest),
    };
    Scan::Token(token, length)
}

fn powers(operator: Infix) -> (Power, Power) {
    match operator {
        Infix::Until | Infix::Release | Infix::WeakUntil | Infix::StrongRelease => (1, 1),
        Infix::Iff | Infix::Xor => (3, 2),
        Infix::Implies | Infix::ImpliedBy => (4, 4),
        Infix::Or => (5, 5),
        Infix::And => (6, 6),
    }
}

fn formula<'a>(tokens: &mut Tokens<'a>, tree: &mut Tree<'a>) -> Result<TermId, Diagnostic> {
    let mut pending = Pending::default();
    loop {
        pending.check_depth(tokens)?;
        let Some(atom) = atom_or_prefix(tokens, tree, &mut pending)? else { continue };
        let operand = pending.close(tokens, tree, atom)?;
        let Some(operator) = tokens.infix() else { return pending.finish(tokens, tree, operand) };
        let (left_power, right_power) = powers(operator);
        let left = if operator.is_temporal() {
            // Outside every path a `U` could not stand, so the outermost quantifier takes it in.
            pending.reduce_for_until(tree, operand, left_power, |_, outermost| outermost)
        } else {
            pending.reduce(tree, operand, left_power)
        };
        pending.infix(operator, right_power, left, tokens.advance());
    }
}

fn atom_or_prefix<'a>(
    tokens: &mut Tokens<'a>,
    tree: &mut Tree<'a>,
    pending: &mut Pending,
) -> Result<Option<TermId>, Diagnostic> {
    let (text, start) = (tokens.text(0), tokens.span(0));
    let operator = match (tokens.peek(0), text.as_bytes()) {
        (Token::Word, [b'a'..=b'z', ..]) => {
            let prop = tree.props.mention(Cow::Borrowed(text), start);
            return Ok(Some(tree.push(Kind::Prop(prop), tokens.advance())));
        }
        (Token::OpenParen, _) => {
            pending.open(Token::CloseParen, tokens.advance());
            return Ok(None);
        }
        (Token::Not, _) => Prefix::Not,
        (_, b"X") => Prefix::Next,
        (_, b"F") => Prefix::Eventually,
        (_, b"G") => Prefix::Always,
        (Token::OpenCan, _) => {
            let agents = coalition(tokens, &[Token::CloseCan], "`>>`")?;
            Prefix::Quantifier(Quantifier::Can, tree.coalition(agents))
        }
        (Token::OpenBracket, _) if tokens.peek(1) == Token::OpenBracket => {
            let agents = coalition(tokens, &[Token::CloseBracket; 2], "`]]`")?;
            Prefix::Quantifier(Quantifier::CannotAvoid, tree.coalition(agents))
        }
        _ => {
            let cure =
                "TATL has lower-case propositions, `~`, `X`, `F`, `G`, `<<1,2>>` and `[[1,2]]`";
            return Err(tokens.expected("a formula").help(cure));
        }
    };
    pending.prefix(operator, TIGHTEST, start.to(tokens.advance()));
    Ok(None)
}

/// Takes a coalition up to, but not including, its last token.
fn coalition<'a>(
    tokens: &mut Tokens<'a>,
    closers: &[Token],
    closing: &str,
) -> Result<Vec<(Cow<'a, str>, Span)>, Diagnostic> {
    closers.iter().for_each(|_| _ = tokens.advance());
    let mut agents = Vec::new();
    while tokens.peek(0) == Token::Word {
        let Ok(number) = tokens.text(0).parse::<u64>() else {
            return Err(tokens.expected("a number").help("TATL's agents are numbers"));
        };
        agents.push((number.to_string().into(), tokens.advance()));
        if !tokens.eat(Token::Comma) {
            break;
        }
    }
    if closers.iter().enumerate().any(|(ahead, &closer)| tokens.peek(ahead) != closer) {
        return Err(tokens.expected(closing));
    }
    closers[1..].iter().for_each(|_| _ = tokens.advance());
    Ok(agents)
}

/// Rebuilds the tree with each quantifier replaced by its operand, which leaves plain LTL.
fn drop_quantifiers(source: &Source, document: &mut Document) {
    let mut first = None;
    for term in std::mem::take(&mut document.tree.terms) {
        let kind = match term.kind {
            Kind::Prefix(Prefix::Quantifier(..), path) => {
                first = first.or(Some(term.span));
                Kind::Let(path)
            }
            kind => kind,
        };
        document.tree.push(kind, term.span);
    }
    document.warnings.extend(first.map(|span| {
        let message = "no agent is mentioned, so as in TATL every state has just one successor";
        Diagnostic::warning(source, span.range(), message)
            .help("add `--agents 1` to allow branching")
    }));
}
