//! The sections of a model, up to its groups.

use amc_base::Budget;
use amc_syntax::{Diagnostic, MAX_AGENTS, MAX_NESTING, Source, too_deep};

use super::tokens::{is_keyword, split};
use super::tree::{Agent, Declaration, ENVIRONMENT, File, TermAt, Terms, Type};
use crate::Bounds;
use crate::lcgs::tokens::{Expect, Kind, Token, Tokens, poll};

pub(super) const FILE: &str = "a file has its agents, then `Evaluation`, `InitStates`, perhaps `Groups` and `Fairness`, and `Formulae`";
const AGENT: &str = "an agent has `Vars`, perhaps `RedStates`, then `Actions`, `Protocol` and `Evolution`, and ends with `end Agent`";
const VARIABLE: &str = "declare a variable as `x : boolean;`, `x : 0..3;` or `x : {a, b};`";
const PROTOCOL: &str =
    "a line of a protocol is `x = 1 : {a, b};`, and the last may be `Other : {a};`";
const EVOLUTION: &str = "a line of an evolution is `x = 1 and y = true if Action = a;`";

pub(super) struct Parser<'a> {
    pub tokens: Tokens<'a>,
    pub terms: Terms<'a>,
    pub warnings: Vec<Diagnostic>,
    budget: &'a Budget,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source, budget: &'a Budget) -> Result<Self, Diagnostic> {
        Ok(Self {
            tokens: split(source, budget)?,
            terms: Vec::new(),
            warnings: Vec::new(),
            budget,
            depth: 0,
        })
    }

    pub fn model(&mut self) -> Result<File<'a>, Diagnostic> {
        let is_single_assignment = self.tokens.eat_text("Semantics") && self.semantics()?;
        let mut agents = Vec::new();
        while agents.is_empty() || self.tokens.text(0) == "Agent" {
            self.tokens.expect("Agent", FILE)?;
            if agents.len() == MAX_AGENTS {
                let message = format!("there are more than {MAX_AGENTS} agents");
                return Err(self.tokens.error(self.tokens.previous(), message).help("use fewer"));
            }
            agents.push(self.agent()?);
        }
        self.tokens.expect("Evaluation", FILE)?;
        let labels =
            self.lines("Evaluation", "define a proposition as `p if a.x = 1;`", |it, form| {
                let name = it.name(form)?;
                it.tokens.expect("if", form)?;
                Ok((name, it.term()?))
            })?;
        self.tokens.expect("InitStates", FILE)?;
        let (start, form) = (self.term()?, "`InitStates` has one condition; join parts with `and`");
        [";", "end", "InitStates"]
            .into_iter()
            .try_for_each(|word| self.tokens.expect(word, form))?;
        let mut groups = Vec::new();
        if self.tokens.eat_text("Groups") {
            groups = self.lines("Groups", "define a group as `g = {a, b};`", |it, form| {
                let name = it.name(form)?;
                it.tokens.expect("=", form)?;
                Ok((name, it.set(form, Self::agent_name)?))
            })?;
        }
        Ok(File { is_single_assignment, agents, labels, start, groups })
    }

    /// Whether it is single assignment.
    fn semantics(&mut self) -> Result<bool, Diagnostic> {
        let form = "write `Semantics = SingleAssignment;` or `Semantics = MultiAssignment;`";
        self.tokens.expect("=", form)?;
        let is_single = match self.tokens.text(0) {
            "SingleAssignment" | "SA" => true,
            "MultiAssignment" | "MA" => false,
            _ => return Err(self.tokens.unexpected("a kind of assignment", form)),
        };
        self.tokens.advance();
        self.tokens.expect(";", form)?;
        Ok(is_single)
    }

    fn agent(&mut self) -> Result<Agent<'a>, Diagnostic> {
        let (name, mut observes, mut variables) = (self.agent_name(AGENT)?, Vec::new(), Vec::new());
        if name.text == ENVIRONMENT {
            variables = self.declarations("Obsvars")?;
        } else if self.tokens.eat_text("Lobsvars") {
            observes = self.named_set("write `Lobsvars = {x, y};`")?;
        }
        variables.extend(self.declarations("Vars")?);
        let red = self.red_states()?;
        self.tokens.expect("Actions", AGENT)?;
        let actions = self.named_set("write `Actions = {a, b};`")?;

        let protocol_span = self.tokens.span(0);
        self.open("Protocol")?;
        let mut has_other = false;
        let protocol = self.lines("Protocol", PROTOCOL, |it, form| {
            if has_other {
                return Err(it.tokens.unexpected("`end Protocol`", form));
            }
            has_other = it.tokens.eat_text("Other");
            let condition = if has_other { None } else { Some(it.term()?) };
            it.tokens.expect(":", form)?;
            Ok((condition, it.set(form, Self::name)?))
        })?;
        self.open("Evolution")?;
        let evolution = self.lines("Evolution", EVOLUTION, |it, form| {
            let assignments = it.term()?;
            it.tokens.expect("if", form)?;
            Ok((assignments, it.term()?))
        })?;
        ["end", "Agent"].into_iter().try_for_each(|word| self.tokens.expect(word, AGENT))?;
        Ok(Agent { name, observes, variables, red, actions, protocol_span, protocol, evolution })
    }

    fn red_states(&mut self) -> Result<Option<TermAt>, Diagnostic> {
        if self.tokens.text(0) != "RedStates" {
            return Ok(None);
        }
        self.open("RedStates")?;
        let form = "`RedStates` has one condition; join parts with `or`";
        match self.lines("RedStates", form, |it, _| it.term())?[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            [_, second, ..] => Err(self
                .tokens
                .error(self.terms[second].1, "this is a second condition")
                .help(form)),
        }
    }

    fn declarations(&mut self, section: &str) -> Result<Vec<Declaration<'a>>, Diagnostic> {
        if self.tokens.text(0) != section {
            return Ok(Vec::new());
        }
        self.open(section)?;
        self.lines(section, VARIABLE, |it, form| {
            let name = it.name(form)?;
            it.tokens.expect(":", form)?;
            Ok(Declaration { name, kind: it.kind()?, is_public: section == "Obsvars" })
        })
    }

    fn kind(&mut self) -> Result<Type<'a>, Diagnostic> {
        let first = self.tokens.span(0);
        let (kind, is_empty) = if self.tokens.eat_text("boolean") {
            (Type::Boolean, false)
        } else if self.tokens.text(0) == "{" {
            let mut values =
                Vec::from_iter(self.set(VARIABLE, Self::name)?.iter().map(|it| it.text));
            values.sort_unstable();
            values.dedup();
            let is_empty = values.is_empty();
            (Type::Enumeration(values), is_empty)
        } else {
            let low = self.integer(VARIABLE)?;
            self.tokens.expect("..", VARIABLE)?;
            let high = self.integer(VARIABLE)?;
            (Type::Integer(Bounds { low, high }), low > high)
        };
        if is_empty {
            let span = first.to(self.tokens.previous());
            return Err(self.tokens.error(span, "this type has no value").help(VARIABLE));
        }
        Ok(kind)
    }

    pub fn integer(&mut self, form: &str) -> Result<i32, Diagnostic> {
        let sign = if self.tokens.eat_text("-") { -1 } else { 1 };
        if self.tokens.peek(0) != Kind::Number {
            return Err(self.tokens.unexpected("a number", form));
        }
        let digits = self.tokens.take();
        let too_large = |_| {
            let error = self.tokens.error(digits.span(), "this number is too large");
            error.help(format!("the largest is {}", i32::MAX))
        };
        Ok(sign * digits.text.parse::<i32>().map_err(too_large)?)
    }

    fn open(&mut self, section: &str) -> Result<(), Diagnostic> {
        self.tokens.expect(section, AGENT)?;
        self.tokens.expect(":", &format!("write `{section}:`"))
    }

    /// Lines that end in `;`, up to the end of a section.
    pub fn lines<T>(
        &mut self,
        section: &str,
        form: &str,
        mut line: impl FnMut(&mut Self, &str) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        let mut lines = Vec::new();
        while !self.tokens.eat_text("end") {
            lines.push(line(self, form)?);
            self.tokens.expect(";", form)?;
        }
        self.tokens.expect(section, &format!("close the section with `end {section}`"))?;
        Ok(lines)
    }

    /// `= {a, b};`
    fn named_set(&mut self, form: &str) -> Result<Vec<Token<'a>>, Diagnostic> {
        self.tokens.expect("=", form)?;
        let names = self.set(form, Self::name)?;
        self.tokens.expect(";", form)?;
        Ok(names)
    }

    fn set(
        &mut self,
        form: &str,
        member: fn(&mut Self, &str) -> Result<Token<'a>, Diagnostic>,
    ) -> Result<Vec<Token<'a>>, Diagnostic> {
        self.tokens.expect("{", form)?;
        let mut names = Vec::new();
        while !self.tokens.eat_text("}") {
            if !names.is_empty() && !self.tokens.eat_text(",") {
                return Err(self.tokens.unexpected("`,` or `}`", form));
            }
            names.push(member(self, form)?);
        }
        Ok(names)
    }

    pub fn name(&mut self, form: &str) -> Result<Token<'a>, Diagnostic> {
        match self.tokens.text(0) {
            word if self.tokens.peek(0) == Kind::Symbol && is_keyword(word) => {
                Err(self.tokens.unexpected("a name", &format!("`{word}` is a keyword; {form}")))
            }
            _ => self.tokens.name(form),
        }
    }

    pub fn agent_name(&mut self, form: &str) -> Result<Token<'a>, Diagnostic> {
        if self.tokens.text(0) == ENVIRONMENT { Ok(self.tokens.take()) } else { self.name(form) }
    }

    /// Enters a level of nesting, which [`Parser::leave`] ends. Call it within `amc_base::deep`.
    pub fn enter(&mut self) -> Result<(), Diagnostic> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(too_deep(self.tokens.source, self.tokens.span(0).range()));
        }
        poll(self.budget)
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }
}
