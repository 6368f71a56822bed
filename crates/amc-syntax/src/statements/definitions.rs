//! The statements that give a name to something: `let`, `param` and `group`.

use std::rc::Rc;

use super::{Read, Reader};
use crate::cursor::Span;
use crate::document::Definition;
use crate::expand::{Label, Macro, Value};
use crate::expression::{self, is_reserved, new_word};
use crate::token::Token;

const LET: &str = "write `let name = formula;` or `let name(x, y) = formula;`";

impl<'a> Reader<'a> {
    pub(super) fn definition(&mut self) -> Read {
        self.tokens.advance();
        let (word, name) = (self.tokens.text(0), self.tokens.span(0));
        if is_reserved(word) {
            let error = self.tokens.error(name, format!("`{word}` is a reserved word"));
            return Err(error.help("give the abbreviation another name"));
        }
        if self.tokens.peek(0) != Token::Word {
            return Err(self.tokens.expected("a name without quotes").help(LET));
        }
        if self.reads_forms() {
            return self.macro_definition(word);
        }
        if let Some(earlier) = self.expander.document.lets.get(word) {
            return Err(self.defined_twice(word, name, earlier.name));
        }
        self.tokens.advance();
        self.expect(Token::Equals, "`=`", LET)?;
        let body = Some(self.formula()?);
        self.expander.document.lets.insert(word.into(), Definition { name, body, used: false });
        self.end("an operator or `;`")
    }

    fn macro_definition(&mut self, word: &'a str) -> Read {
        let Label { text, span: name, .. } = self.new_name()?;
        let parameters = self.macro_parameters()?;
        if *text != *word && !parameters.is_empty() {
            let error = self.tokens.error(name, "a macro with parameters has no index");
            return Err(error.help("make the index one more parameter"));
        }
        self.expect(Token::Equals, "`=`", LET)?;
        parameters.iter().for_each(|it| _ = self.expander.written.tree.bind(it));
        let body = self.formula()?;
        parameters.iter().for_each(|it| self.expander.written.tree.unbind(it));
        self.end("an operator or `;`")?;
        let written = Definition { name, body: Some(body), used: true };
        self.expander.written.lets.insert(text.to_string().into(), written);

        let has_parameters = !parameters.is_empty();
        let defined = Rc::new(Macro { parameters, body, view: self.expander.scope.here() });
        let is_local = self.loops > 0 && *text == *word;
        if is_local {
            self.expander.scope.bind(word, Value::Macro(Rc::clone(&defined)));
        } else {
            self.define(&text, name, Value::Macro(Rc::clone(&defined)))?;
        }
        if self.is_assumed {
            return Ok(());
        }
        let body = if has_parameters {
            None
        } else {
            self.expander.abbreviation(&text, &defined, name)?
        };
        if !is_local {
            // A file that is there to be included need not use all that it offers.
            let used = *text != *word || self.tokens.source.part_at(name.range().start).0 > 0;
            let lets = &mut self.expander.document.lets;
            lets.insert(text.to_string().into(), Definition { name, body, used });
        }
        Ok(())
    }

    fn macro_parameters(&mut self) -> Read<Vec<&'a str>> {
        let mut parameters = Vec::new();
        if !self.tokens.eat(Token::OpenParen) {
            return Ok(parameters);
        }
        self.expander.document.has_forms = true;
        while self.tokens.peek(0) != Token::CloseParen {
            let (parameter, span) = new_word(&mut self.tokens, "a parameter")?;
            self.expander.charge(parameters.len(), span)?;
            if parameters.contains(&parameter) {
                return Err(self
                    .tokens
                    .error(span, format!("two parameters are called `{parameter}`")));
            }
            parameters.push(parameter);
            if !self.tokens.eat(Token::Comma) {
                break;
            }
        }
        self.expect(Token::CloseParen, "`,` or `)`", LET)?;
        Ok(parameters)
    }

    pub(super) fn define(&mut self, name: &Rc<str>, span: Span, value: Value<'a>) -> Read {
        if !self.is_assumed && !matches!(value, Value::Macro(_)) {
            self.expander.document.constants.insert(Rc::clone(name));
        }
        let defined = self.expander.scope.define(Rc::clone(name), span, value);
        defined.map_err(|earlier| self.defined_twice(name, span, earlier))
    }

    pub(super) fn parameters(&mut self) -> Read {
        self.tokens.advance();
        loop {
            let (name, span) = new_word(&mut self.tokens, "a name without quotes")?;
            self.expect(Token::Equals, "`=`", "write `param n = 3;`")?;
            let default = expression::read_range(&mut self.tokens, &mut self.expander.written)?;
            let given = self.options.parameters.iter().rfind(|(given, _)| given == name);
            let value = match given {
                Some(&(_, value)) => value.into(),
                None => self.expander.integer(default)?,
            };
            self.define(&name.into(), span, Value::Int(value))?;
            self.expander.document.parameters.push(name);
            if !self.tokens.eat(Token::Comma) {
                return self.end("`;`");
            }
        }
    }

    pub(super) fn group(&mut self) -> Read {
        self.tokens.advance();
        let name = self.new_name()?;
        self.expect(Token::Equals, "`=`", "write `group name = a, b;`")?;
        let members = self.list("an agent")?;
        let document = &self.expander.document;
        if document.tree.agents.0.contains_key(&*name.text)
            || document.agents.as_ref().is_some_and(|it| it.names.contains_key(&*name.text))
        {
            let error =
                self.expander.error(name.span, format!("`{}` is an agent already", name.text));
            return Err(error.help("give the group another name, or put it before its first use"));
        }
        for member in members.iter().filter(|_| !self.is_assumed) {
            self.expander.agent(member);
        }
        let members = members.into_iter().map(Value::Name).collect();
        let members = self.expander.set(members, name.span)?;
        self.define(&name.text, name.span, Value::List(members.into()))
    }
}
