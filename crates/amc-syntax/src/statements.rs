//! Reading the statements of an `.amc` file.
//!
//! `agents`, `turn_based`, `controls` and `let` are keywords only where a statement of that kind
//! can be meant, so formulas written for other tools may use them as propositions.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::document::{AssumedLets, Body, Declaration, Definition, Document, Statement};
use crate::expression::{self, Setting, is_reserved};
use crate::hints;
use crate::lexer::Tokens;
use crate::read::MAX_CONTROLLED;
use crate::source::Source;
use crate::token::Token;
use crate::tree::{NameId, TermId};

pub(crate) fn read<'a>(
    source: &'a Source,
    assumed: Option<&AssumedLets<'_, 'a>>,
) -> Result<Document<'a>, Diagnostic> {
    let mut reader = Reader {
        setting: Setting { linear: false, assumed },
        tokens: Tokens::new(source)?,
        document: Document::default(),
        named: FxHashMap::default(),
        controlling: FxHashMap::default(),
    };
    while reader.tokens.eat(Token::Semicolon) {}
    if reader.tokens.peek(0) == Token::End {
        let error = Diagnostic::about(source.name(), "the specification is empty");
        return Err(error.help("write a requirement such as `AG (request -> AF grant);`"));
    }
    while reader.tokens.peek(0) != Token::End {
        reader.statement()?;
        while reader.tokens.eat(Token::Semicolon) {}
    }
    Ok(reader.document)
}

struct Reader<'s, 'a> {
    setting: Setting<'s, 'a>,
    tokens: Tokens<'a>,
    document: Document<'a>,
    /// Where each requirement's name was given.
    named: FxHashMap<Cow<'a, str>, Span>,
    /// The place among the requirements of each agent's `controls`.
    controlling: FxHashMap<NameId, usize>,
}

impl<'a> Reader<'_, 'a> {
    fn statement(&mut self) -> Result<(), Diagnostic> {
        let alone = matches!(self.tokens.peek(1), Token::Semicolon | Token::End);
        let before_name = self.tokens.is_name(1);
        match self.tokens.text(0) {
            "agents" if before_name || alone => self.agents(),
            "controls" if before_name => self.controls(),
            "let" if before_name => self.definition(),
            "turn_based" if before_name || alone => {
                self.tokens.advance();
                self.document.turn_based = true;
                self.end("`;`")
            }
            _ => self.requirement(),
        }
    }

    fn agents(&mut self) -> Result<(), Diagnostic> {
        let keyword = self.tokens.advance();
        let mut names = IndexMap::default();
        for (name, span) in self.list("an agent")? {
            if names.insert(name.clone(), Some(span)).is_some() {
                let error =
                    self.tokens.error(span, format!("the agent `{name}` is declared twice"));
                return Err(error.help("remove or rename one of them"));
            }
        }
        let declared = self.document.agents.get_or_insert(Declaration { names: names.clone() });
        if !declared.has_exactly(names.keys().map(|name| &**name)) {
            let error =
                self.tokens.error(keyword, "this `agents` statement differs from the first");
            return Err(error.help("list all agents in one statement"));
        }
        Ok(())
    }

    fn controls(&mut self) -> Result<(), Diagnostic> {
        let start = self.tokens.advance();
        let (name, span) = self.tokens.name("an agent")?;
        if !self.tokens.eat(Token::Colon) {
            return Err(self.tokens.expected("`:`").help("write `controls agent: p, q;`"));
        }
        let listed = self.list("a proposition")?;
        let Document { tree, lets, requirements, .. } = &mut self.document;
        let agent = tree.agents.mention(name.clone(), span);
        let at = *self.controlling.entry(agent).or_insert_with(|| {
            let (span, body) =
                (start.to(self.tokens.previous()), Body::Controls(agent, Vec::new()));
            requirements.push(Statement {
                name: Some(format!("controls {name}").into()),
                span,
                body,
            });
            requirements.len() - 1
        });
        let Body::Controls(_, props) = &mut requirements[at].body else { return Ok(()) };
        for (prop, span) in listed {
            // Only an unquoted name is borrowed.
            if matches!(prop, Cow::Borrowed(word) if is_reserved(word) || lets.contains_key(word)) {
                let error = self.tokens.error(span, format!("`{prop}` is not a proposition"));
                return Err(
                    error.help(format!("for a proposition of that name write `\"{prop}\"`"))
                );
            }
            let prop = tree.props.mention(prop, span);
            if !props.contains(&prop) {
                props.push(prop);
            }
            if props.len() > MAX_CONTROLLED {
                return Err(self.tokens.error(span, too_wide(&name)).help(WIDE_CURE));
            }
        }
        Ok(())
    }

    /// One or more names, and the end of the statement.
    fn list(&mut self, what: &str) -> Result<Vec<(Cow<'a, str>, Span)>, Diagnostic> {
        let names = self.tokens.names()?;
        if names.is_empty() {
            return Err(self.tokens.expected(what));
        }
        self.end("`,` or `;`")?;
        Ok(names)
    }

    fn definition(&mut self) -> Result<(), Diagnostic> {
        const CURE: &str = "write `let name = formula;`";
        self.tokens.advance();
        let (word, name) = (self.tokens.text(0), self.tokens.span(0));
        if is_reserved(word) {
            let error = self.tokens.error(name, format!("`{word}` is a reserved word"));
            return Err(error.help("give the abbreviation another name"));
        }
        if let Some(earlier) = self.document.lets.get(word) {
            return Err(self.defined_twice(word, name, earlier.name));
        }
        if !self.tokens.eat(Token::Word) {
            return Err(self.tokens.expected("a name without quotes").help(CURE));
        }
        if !self.tokens.eat(Token::Equals) {
            return Err(self.tokens.expected("`=`").help(CURE));
        }
        let body = self.formula()?;
        self.document.lets.insert(word, Definition { name, body, used: false });
        self.end("an operator or `;`")
    }

    fn requirement(&mut self) -> Result<(), Diagnostic> {
        let start = self.tokens.span(0);
        let mut name = None;
        if self.tokens.is_name(0) && self.tokens.peek(1) == Token::Colon {
            let (given, span) = self.tokens.name("a name")?;
            if let Some(earlier) = self.named.insert(given.clone(), span) {
                return Err(self.defined_twice(&given, span, earlier));
            }
            self.tokens.advance();
            name = Some(given);
        }
        let body = Body::Formula(self.formula()?);
        self.end("an operator or `;`")?;
        let span = start.to(self.tokens.previous());
        self.document.requirements.push(Statement { name, span, body });
        Ok(())
    }

    fn formula(&mut self) -> Result<TermId, Diagnostic> {
        expression::read(&mut self.tokens, &mut self.document, self.setting)
    }

    fn defined_twice(&self, name: &str, span: Span, earlier: Span) -> Diagnostic {
        let (line, _) = self.tokens.source.line_of(earlier.range().start);
        let error = self.tokens.error(span, format!("`{name}` is defined twice"));
        error.help(format!("rename it here or on line {line}"))
    }

    /// Takes the `;`, which the last statement may lack.
    fn end(&mut self, expected: &str) -> Result<(), Diagnostic> {
        let tokens = &mut self.tokens;
        if tokens.eat(Token::Semicolon) || tokens.peek(0) == Token::End {
            return Ok(());
        }
        if hints::starts_statement(tokens) {
            let end = tokens.previous().end;
            let error = tokens.error(Span { start: end, end }, "a `;` is missing here");
            return Err(error.help("end each statement with `;`"));
        }
        let error = tokens.expected(expected);
        Err(match hints::after_name(tokens) {
            Some(cure) => error.help(cure),
            None => error,
        })
    }
}

pub(crate) const WIDE_CURE: &str =
    "`controls` lists every valuation; `amc realize` handles many inputs symbolically";

pub(crate) fn too_wide(agent: &str) -> String {
    format!("`{agent}` controls more than {MAX_CONTROLLED} propositions")
}
