//! What decides which statements are read, and how often: files, `include` and `for`.

use rustc_hash::FxHashMap;

use super::{Read, Reader};
use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::document::{Body, Document};
use crate::expression::{self, new_word};
use crate::include::Files;
use crate::read::{MAX_FORM_NESTING, ReadOptions};
use crate::source::Source;
use crate::token::Token;

const LOOP: &str = "write `for i in 1..n { statements }`";

/// The files to read, joined into one source. The specification is the first of them.
#[derive(Clone, Copy)]
pub(crate) struct Roots<'a> {
    pub source: &'a Source,
    pub files: &'a Files,
    /// The number of the file whose names it can use. Its includes come after it.
    pub assumed: Option<usize>,
}

/// Reads a text that may hold any form. An error comes with whether one was met before it; if not,
/// the text may as well be a plain one with a mistake.
pub(crate) fn with_forms<'a>(
    roots: Roots<'a>,
    options: &'a ReadOptions,
) -> Result<Document<'a>, (Diagnostic, bool)> {
    let read = |hidden: Vec<String>| {
        let mut reader =
            Reader::new(roots.source, options, Some(roots.files)).map_err(|it| (it, false))?;
        reader.expander.scope.hidden = hidden;
        let outcome = reader.roots(roots);
        let has_forms = reader.expander.document.has_forms || reader.expander.written.has_forms;
        outcome.map(|()| reader).map_err(|error| (error, has_forms))
    };
    // The claim's own names come first, wherever in the file it gives them.
    let mut reader = read(Vec::new())?;
    let hidden = reader.own_names().filter(|name| reader.expander.scope.is_assumed_let(name));
    let hidden: Vec<String> = hidden.map(str::to_owned).collect();
    if !hidden.is_empty() {
        reader = read(hidden)?;
    }
    reader.note_uses();
    Ok(reader.expander.document)
}

impl Reader<'_> {
    fn roots(&mut self, roots: Roots) -> Read {
        self.options.agents.iter().for_each(|name| self.expander.add_symbol(name));
        if let Some(assumed) = roots.assumed {
            self.is_assumed = true;
            self.expander.document.assumed_from = Some(roots.source.start_of_part(assumed));
            self.file(assumed)?;
            self.is_assumed = false;
            self.named.clear();
            self.expander.scope.start_claim();
            for name in &self.expander.scope.hidden {
                self.expander.written.lets.shift_remove(name.as_str());
            }
            self.tokens.seek(0);
        }
        self.whole_file()
    }

    fn file(&mut self, number: usize) -> Read {
        self.tokens.seek_byte(self.tokens.source.start_of_part(number));
        amc_base::deep(|| self.statements())
    }

    /// The names that the specification defines, or declares to be propositions.
    fn own_names(&self) -> impl Iterator<Item = &str> {
        let document = &self.expander.document;
        let declared = document.requirements.iter().flat_map(|statement| match &statement.body {
            Body::Power(_, _, factors) => factors.iter().map(|it| it.props[0]).collect(),
            Body::Event(prop) => vec![*prop],
            _ => Vec::new(),
        });
        let declared = declared.map(|prop| document.tree.props.name(prop));
        document.lets.keys().map(|name| &**name).chain(declared)
    }

    /// A `let` counts as used if its name is written again, even in a loop that has no values.
    fn note_uses(&mut self) {
        let (document, scope) = (&mut self.expander.document, &self.expander.scope);
        let own_end = document.assumed_from.unwrap_or(usize::MAX);
        let words = self.tokens.all().take_while(|word| word.start < own_end);
        let mut counts = FxHashMap::<&str, usize>::default();
        for word in words.filter(|word| word.kind == Token::Word) {
            if document.lets.contains_key(word.text) || scope.is_assumed_let(word.text) {
                *counts.entry(word.text).or_default() += 1;
            }
        }
        for (word, count) in counts {
            match document.lets.get_mut(word) {
                Some(definition) => definition.used |= count > 1,
                None => document.borrowed.push(word),
            }
        }
    }

    pub(super) fn include(&mut self) -> Read {
        let keyword = self.tokens.advance();
        if self.loops > 0 {
            return Err(self
                .tokens
                .error(keyword, "a file cannot be included in a loop")
                .help("include it once, and let it define a macro that the loop calls"));
        }
        let path = self.tokens.span(0).range().start;
        self.expect(
            Token::Quoted,
            "a file's name in double quotes",
            "write `include \"file.amc\";`",
        )?;
        self.end("`;`")?;
        let place = self.tokens.source.part_at(path);
        if let Some(&number) = self.files.and_then(|files| files.included.get(&place)) {
            let position = self.tokens.position();
            self.file(number)?;
            self.tokens.seek(position);
        }
        Ok(())
    }

    pub(super) fn repeat(&mut self) -> Read {
        let keyword = self.tokens.advance();
        if self.loops == MAX_FORM_NESTING {
            let message = format!("loops are nested more than {MAX_FORM_NESTING} deep");
            return Err(self.tokens.error(keyword, message));
        }
        let (variable, _) = new_word(&mut self.tokens, "a variable")?;
        if !self.tokens.eat_text("in") {
            return Err(self.tokens.expected("`in`").help(LOOP));
        }
        let range = expression::read_range(&mut self.tokens, &mut self.expander.written)?;
        let opening = self.tokens.span(0);
        self.expect(Token::OpenBrace, "`{`", LOOP)?;
        let start = self.tokens.position();
        self.skip_block(opening)?;
        let (end, depth) = (self.tokens.position(), self.expander.scope.depth());

        let values = self.expander.range(range)?;
        let steps = values.len().max(1).saturating_mul(end - start);
        self.expander.charge(steps, self.expander.span(range))?;
        self.loops += 1;
        for value in values {
            self.tokens.seek(start);
            self.expander.scope.bind(variable, value);
            amc_base::deep(|| self.statements())?;
            // The loop's own `let`s end with it.
            while self.expander.scope.depth() > depth {
                self.expander.scope.unbind();
            }
        }
        self.loops -= 1;
        self.tokens.seek(end);
        Ok(())
    }

    /// Moves past the `}` of a loop. A claim in it makes the file one with claims, whether or not
    /// the loop has values.
    fn skip_block(&mut self, opening: Span) -> Read {
        let mut open = 1_usize;
        while open > 0 {
            match self.tokens.peek(0) {
                Token::OpenBrace => open += 1,
                Token::CloseBrace => open -= 1,
                Token::End => {
                    let error = self.tokens.error(opening, "this `{` is never closed");
                    return Err(error.help("add a `}` after the loop's last statement"));
                }
                _ => {}
            }
            self.expander.document.has_claims |= self.tokens.text(0) == "claim"
                && !self.is_assumed
                && matches!(self.tokens.previous_text(), ";" | "{" | "}")
                && self.tokens.is_name(1)
                && !self.starts_formula();
            self.tokens.advance();
        }
        Ok(())
    }
}
