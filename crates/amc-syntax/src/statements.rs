//! Reading the statements of an `.amc` file.
//!
//! A word is a keyword only where a statement of that kind can be meant, so formulas written for
//! other tools may use `agents` or `let` as propositions.
//!
//! A file is first read as [`plain`]: straight into its tree, and without the forms that need
//! expanding. Only if that fails is it read again [`with_forms`]. So those forms can neither slow
//! down a file that has none, nor change its meaning.

mod blocks;
mod declarations;
mod definitions;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

pub(crate) use self::blocks::{Roots, with_forms};
use crate::control::Power;
use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::document::{Body, Document, Statement};
use crate::expand::{Expander, Label};
use crate::expression::{self, Setting, binds_variable, is_index};
use crate::hints;
use crate::include::Files;
use crate::lexer::Tokens;
use crate::read::ReadOptions;
use crate::source::Source;
use crate::token::Token;
use crate::tree::{Infix, NameId, TermId};

type Read<T = ()> = Result<T, Diagnostic>;

pub(crate) fn plain<'a>(source: &'a Source, options: &'a ReadOptions) -> Read<Document<'a>> {
    let mut reader = Reader::new(source, options, None)?;
    reader.whole_file()?;
    Ok(reader.expander.document)
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    expander: Expander<'a>,
    options: &'a ReadOptions,
    /// `None` if the text is read as plain.
    files: Option<&'a Files>,
    /// Whether this is the assumed file, of which a claim takes only the names.
    is_assumed: bool,
    /// How many loops are open.
    loops: usize,
    /// By the position of its first token, a formula in a loop and the position after it.
    parsed: FxHashMap<usize, (TermId, usize)>,
    /// Where each requirement's name was given.
    named: FxHashMap<Cow<'a, str>, Span>,
    /// The place among the requirements of each agent's `controls` and `owns`.
    powers: FxHashMap<(Power, NameId), usize>,
}

impl<'a> Reader<'a> {
    fn new(source: &'a Source, options: &'a ReadOptions, files: Option<&'a Files>) -> Read<Self> {
        Ok(Self {
            tokens: Tokens::new(source)?,
            expander: Expander::new(source, &options.vocabulary),
            options,
            files,
            is_assumed: false,
            loops: 0,
            parsed: FxHashMap::default(),
            named: FxHashMap::default(),
            powers: FxHashMap::default(),
        })
    }

    fn reads_forms(&self) -> bool {
        self.files.is_some()
    }

    fn whole_file(&mut self) -> Read {
        while self.tokens.eat(Token::Semicolon) {}
        if self.tokens.peek(0) == Token::End {
            let error = Diagnostic::about(self.tokens.source.name(), "the specification is empty");
            return Err(error.help("write a requirement such as `AG (request -> AF grant);`"));
        }
        self.statements()
    }

    /// Reads up to the end of the file or of the loop.
    fn statements(&mut self) -> Read {
        loop {
            while self.tokens.eat(Token::Semicolon) {}
            if self.is_at_end() {
                return Ok(());
            }
            self.statement()?;
        }
    }

    fn is_at_end(&self) -> bool {
        let next = self.tokens.peek(0);
        next == Token::End || self.loops > 0 && next == Token::CloseBrace
    }

    fn statement(&mut self) -> Read {
        let alone = matches!(self.tokens.peek(1), Token::Semicolon | Token::End);
        let before_name = self.tokens.is_name(1);
        match self.tokens.text(0) {
            "agents" if before_name || alone => self.agents(),
            "controls" if before_name => self.power(Power::Controls),
            "let" if before_name => self.definition(),
            "turn_based" if before_name || alone => {
                self.tokens.advance();
                self.expander.document.turn_based |= !self.is_assumed;
                self.end("`;`")
            }
            keyword if before_name && self.reads_forms() && !self.starts_formula() => {
                let read = match keyword {
                    "param" => Self::parameters,
                    "group" => Self::group,
                    "var" => Self::variables,
                    "events" => Self::events,
                    "owns" => |reader: &mut Self| reader.power(Power::Owns),
                    "claim" => Self::claim,
                    "for" => Self::repeat,
                    "include" => Self::include,
                    _ => return self.requirement(Body::Formula),
                };
                self.expander.document.has_forms = true;
                read(self)
            }
            _ => self.requirement(Body::Formula),
        }
    }

    /// Whether the next word is a proposition with an operator after it, as in `var U p`.
    fn starts_formula(&self) -> bool {
        let tokens = &self.tokens;
        Infix::between_operands(tokens.text(1)).is_some()
            && tokens.peek(2).starts_formula()
            && !is_index(tokens, 2)
            && !binds_variable(tokens)
    }

    fn claim(&mut self) -> Read {
        let keyword = self.tokens.advance();
        if !self.label_follows() {
            return Err(self
                .tokens
                .error(keyword, "a claim needs a name")
                .help("write `claim name: formula;`"));
        }
        self.requirement(Body::Claim)?;
        if !self.is_assumed {
            let document = &mut self.expander.document;
            document.has_claims = true;
            document
                .requirements
                .last_mut()
                .into_iter()
                .for_each(|it| it.span.start = keyword.start);
        }
        Ok(())
    }

    fn requirement(&mut self, body: fn(TermId) -> Body) -> Read {
        let start = self.tokens.span(0);
        let name = if self.label_follows() { Some(self.label()?) } else { None };
        let root = self.formula()?;
        self.end("an operator or `;`")?;
        if self.is_assumed {
            return Ok(());
        }
        let root = if self.reads_forms() { self.expander.formula(root)? } else { root };
        self.add(name, start, body(root));
        Ok(())
    }

    /// Adds the statement that has just ended.
    fn add(&mut self, name: Option<Cow<'a, str>>, start: Span, body: Body) {
        let (span, values) = (start.to(self.tokens.previous()), self.expander.scope.values());
        self.expander.document.requirements.push(Statement { name, span, values, body });
    }

    /// Whether `name:` or `name[i]:` comes next.
    fn label_follows(&self) -> bool {
        let (mut ahead, mut open) = (1, 0_usize);
        while self.reads_forms() && (open > 0 || is_index(&self.tokens, ahead)) {
            match self.tokens.peek(ahead) {
                Token::OpenBracket => open += 1,
                Token::CloseBracket if open == 1 && self.tokens.text(ahead + 1) == "." => {
                    (ahead, open) = (ahead + 2, 0);
                }
                Token::CloseBracket => open -= 1,
                Token::Semicolon | Token::End => return false,
                _ => {}
            }
            ahead += 1;
        }
        self.tokens.is_name(0) && self.tokens.peek(ahead) == Token::Colon
    }

    /// Takes the name of a requirement, and its `:`.
    fn label(&mut self) -> Read<Cow<'a, str>> {
        let (name, span) = match self.reads_forms() {
            true => self.new_name().map(|it| (Cow::Owned(it.text.to_string()), it.span))?,
            false => self.tokens.name("a name")?,
        };
        if let Some(earlier) = self.named.insert(name.clone(), span) {
            return Err(self.defined_twice(&name, span, earlier));
        }
        self.tokens.advance();
        Ok(name)
    }

    /// Takes one name that the statement introduces.
    fn new_name(&mut self) -> Read<Label> {
        let term = expression::read_name(&mut self.tokens, &mut self.expander.written)?;
        let names = self.expander.new_names(term)?;
        self.only(names, self.expander.span(term))
    }

    fn only(&self, mut names: Vec<Label>, span: Span) -> Read<Label> {
        let count = names.len();
        names.pop().filter(|_| count == 1).ok_or_else(|| {
            let error =
                self.expander.error(span, format!("expected one name, but these are {count}"));
            error.help("write the statement in a loop, as in `for i in 1..n { … }`")
        })
    }

    /// Takes a formula: into the document if the text is plain, and else as it is written.
    fn formula(&mut self) -> Read<TermId> {
        if !self.reads_forms() {
            return expression::read(
                &mut self.tokens,
                &mut self.expander.document,
                Setting::default(),
            );
        }
        let start = self.tokens.position();
        if let Some(&(root, end)) = self.parsed.get(&start) {
            self.tokens.seek(end);
            return Ok(root);
        }
        let root = expression::read(&mut self.tokens, &mut self.expander.written, Setting::FORMS)?;
        if self.loops > 0 {
            self.parsed.insert(start, (root, self.tokens.position()));
        }
        Ok(root)
    }

    /// Takes one or more items, as they are written.
    fn items(&mut self, what: &str) -> Read<Vec<TermId>> {
        let items = expression::read_items(&mut self.tokens, &mut self.expander.written)?;
        if items.is_empty() { Err(self.tokens.expected(what)) } else { Ok(items) }
    }

    /// Takes one or more names or lists of them, and the end of the statement.
    fn list(&mut self, what: &str) -> Read<Vec<Label>> {
        if self.reads_forms() {
            let items = self.items(what)?;
            self.end("`,` or `;`")?;
            return self.expander.labels(&items);
        }
        let names = self.tokens.names()?;
        if names.is_empty() {
            return Err(self.tokens.expected(what));
        }
        self.end("`,` or `;`")?;
        Ok(names.into_iter().map(plain_label).collect())
    }

    fn expect(&mut self, token: Token, what: &str, cure: &str) -> Read {
        if self.tokens.eat(token) { Ok(()) } else { Err(self.tokens.expected(what).help(cure)) }
    }

    fn defined_twice(&self, name: &str, span: Span, earlier: Span) -> Diagnostic {
        let error = self.expander.error(span, format!("`{name}` is defined twice"));
        if span == earlier {
            return error
                .help("give it an index for each loop around it, or move it out of the loop");
        }
        error.help(format!(
            "rename it here or on {}",
            self.tokens.source.place(earlier.range().start)
        ))
    }

    /// Takes the `;`, which the last statement of a file or a loop may lack.
    fn end(&mut self, expected: &str) -> Read {
        if self.tokens.eat(Token::Semicolon) || self.is_at_end() {
            return Ok(());
        }
        let tokens = &self.tokens;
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

fn plain_label((name, span): (Cow<str>, Span)) -> Label {
    // Only an unquoted name is borrowed.
    Label { quoted: matches!(name, Cow::Owned(_)), text: name.into(), span }
}
