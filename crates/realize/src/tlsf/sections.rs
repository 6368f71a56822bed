//! The three sections of a file, `INFO`, `GLOBAL` and `MAIN`, and the declarations in them.

use amc_base::Budget;
use amc_syntax::{Diagnostic, Source};

use crate::tlsf::Error;
use crate::tlsf::expression::Parser;
use crate::tlsf::lexer::{Expect, Kind, Token};
use crate::tlsf::tree::{Definition, Expr, ExprId, File, Role, Semantics, Width};

/// Finding overlaps compares all pairs of an enum's patterns.
const MAX_PATTERNS: usize = 4096;

type Parsed<T = ()> = Result<T, Diagnostic>;

pub fn parse<'a>(source: &'a Source, budget: &'a Budget) -> Result<File<'a>, Error> {
    let mut parser = Parser::new(crate::tlsf::lexer::split(source, budget)?, budget);
    let parsed = parser.sections();
    budget.check()?;
    parsed?;
    Ok(parser.file)
}

impl<'a> Parser<'a> {
    fn sections(&mut self) -> Parsed {
        let cure =
            "a TLSF file starts with its `INFO` section; an LTL formula needs `--ins` or `--outs`";
        self.tokens.expect("INFO").map_err(|error| error.help(cure))?;
        self.info()?;
        if self.tokens.eat_text("GLOBAL") {
            self.global()?;
        }
        self.tokens.expect("MAIN")?;
        self.main()?;
        if self.tokens.lexeme(0).kind != Kind::End {
            return Err(self.tokens.expected("the end of the file").help("`MAIN` comes last"));
        }
        Ok(())
    }

    /// Takes the `}` that ends a section, if it comes next, and any `;` around it.
    fn eat_end(&mut self) -> bool {
        while self.tokens.eat_text(";") {}
        let is_end = self.tokens.eat_text("}");
        while self.tokens.eat_text(";") {}
        is_end
    }

    fn info(&mut self) -> Parsed {
        self.tokens.expect("{")?;
        let mut seen = Vec::new();
        while !self.eat_end() {
            let field = self.one_of(&["TITLE", "DESCRIPTION", "SEMANTICS", "TARGET", "TAGS"])?;
            if seen.contains(&field) {
                let message = format!("`{field}` is given twice");
                return Err(self
                    .tokens
                    .error(self.tokens.last().span(), message)
                    .help("remove one"));
            }
            seen.push(field);
            self.tokens.expect(":")?;
            match field {
                "SEMANTICS" => self.file.semantics = self.semantics()?,
                "TARGET" => {
                    self.file.moore_target = self.one_of(&["Mealy", "Moore"])? == "Moore";
                    self.file.target_span = self.tokens.last().span();
                }
                "TAGS" => self.tags(),
                _ if self.tokens.lexeme(0).kind == Kind::String => _ = self.tokens.take(),
                _ => return Err(self.tokens.expected("a text in double quotes")),
            }
            self.tokens.eat_text(",");
        }
        if !seen.contains(&"SEMANTICS") {
            let error = self.tokens.error(self.tokens.last().span(), "`INFO` has no `SEMANTICS`");
            return Err(error.help("add `SEMANTICS: Mealy` or `SEMANTICS: Moore`"));
        }
        self.file.moore_target |= !seen.contains(&"TARGET") && self.file.semantics.moore;
        Ok(())
    }

    /// Takes one of the words, in any case.
    fn one_of(&mut self, words: &[&'static str]) -> Parsed<&'static str> {
        let found = self.tokens.lexeme(0).text;
        if let Some(word) = words.iter().find(|word| word.eq_ignore_ascii_case(found)) {
            self.tokens.take();
            return Ok(word);
        }
        let error = self.tokens.expected(&format!("one of `{}`", words.join("`, `")));
        Err(match amc_syntax::nearest(found, words.iter().copied()) {
            _ if found.eq_ignore_ascii_case("Finite") => {
                error.help("finite traces are not supported")
            }
            Some(word) => error.help(format!("did you mean `{word}`?")),
            None => error,
        })
    }

    fn semantics(&mut self) -> Parsed<Semantics> {
        let first = self.one_of(&["Mealy", "Moore", "Strict"])?;
        let second = if first == "Strict" {
            self.tokens.expect(",")?;
            self.one_of(&["Mealy", "Moore"])?
        } else if self.tokens.lexeme(2).text != ":"
            && self.tokens.lexeme(1).text != "}"
            && self.tokens.eat_text(",")
        {
            self.one_of(&["Strict"])?
        } else {
            first
        };
        let has = |word| first == word || second == word;
        Ok(Semantics { moore: has("Moore"), strict: has("Strict") })
    }

    fn tags(&mut self) {
        while matches!(self.tokens.lexeme(0).kind, Kind::Word | Kind::String | Kind::Number)
            && self.tokens.lexeme(1).text != ":"
        {
            self.tokens.take();
            self.tokens.eat_text(",");
        }
    }

    /// `{ item; item; ... }`
    fn block(&mut self, item: impl Fn(&mut Self) -> Parsed) -> Parsed {
        self.tokens.expect("{")?;
        while !self.eat_end() {
            item(self)?;
            if !matches!(self.tokens.lexeme(0).text, ";" | "}") {
                return Err(self.tokens.expected("`;` or `}`"));
            }
        }
        Ok(())
    }

    fn define(&mut self, name: Token<'a>, definition: Definition<'a>) -> Parsed {
        if self.file.globals.insert(name.text, (definition, name.span())).is_some() {
            let message = format!("`{}` is declared twice", name.text);
            return Err(self.tokens.error(name.span(), message).help("rename or remove one"));
        }
        Ok(())
    }

    fn global(&mut self) -> Parsed {
        self.tokens.expect("{")?;
        while !self.eat_end() {
            match self.one_of(&["PARAMETERS", "DEFINITIONS"])? {
                "PARAMETERS" => self.block(Self::parameter)?,
                _ => self.block(Self::definition)?,
            }
        }
        Ok(())
    }

    fn parameter(&mut self) -> Parsed {
        let name = self.name()?;
        self.tokens.expect("=")?;
        let value = self.expression()?;
        self.define(name, Definition::Parameter(value))
    }

    fn definition(&mut self) -> Parsed {
        if self.tokens.lexeme(1).kind == Kind::Word && self.tokens.eat_text("enum") {
            return self.enumeration();
        }
        let name = self.name()?;
        let argument = |parser: &mut Self| Ok(parser.name()?.text);
        let arguments =
            if self.tokens.eat_text("(") { Some(self.list(")", argument)?) } else { None };
        self.tokens.expect("=")?;
        let body = self.body()?;
        match arguments {
            Some(arguments) => self.define(name, Definition::Function(arguments, body)),
            None => self.define(name, Definition::Constant(body)),
        }
    }

    fn body(&mut self) -> Parsed<ExprId> {
        let start = self.tokens.lexeme(0).start;
        let first = self.expression()?;
        if !self.tokens.eat_text(":") {
            return Ok(first);
        }
        let mut cases = vec![(first, self.expression_before_bar()?)];
        while !matches!(self.tokens.lexeme(0).text, ";" | "}") {
            cases.push((self.closed_by(":")?, self.expression_before_bar()?));
        }
        Ok(self.add(Expr::Cases(cases), start))
    }

    fn enumeration(&mut self) -> Parsed {
        let name = self.name()?;
        self.tokens.expect("=")?;
        let mut all: Vec<String> = Vec::new();
        while all.is_empty() || !matches!(self.tokens.lexeme(0).text, ";" | "}") {
            let (value, mut own) = (self.name()?, Vec::new());
            self.tokens.expect(":")?;
            while own.is_empty() || self.tokens.eat_text(",") {
                own.push(self.pattern(&all, &own)?);
            }
            all.extend_from_slice(&own);
            self.define(value, Definition::EnumValue(own))?;
        }
        self.define(name, Definition::Enum(all.into()))
    }

    /// A run of `0`, `1` and `*` that fits the patterns of the other values and of its own.
    fn pattern(&mut self, others: &[String], own: &[String]) -> Parsed<String> {
        let (start, mut pattern) = (self.tokens.lexeme(0).start, String::new());
        while let token = self.tokens.lexeme(0)
            && token.kind != Kind::End
            && token.start == start + pattern.len()
            && token.text.chars().all(|c| "01*".contains(c))
        {
            pattern += self.tokens.take().text;
        }
        let overlaps = |other: &String| {
            pattern.chars().zip(other.chars()).all(|(a, b)| a == b || a == '*' || b == '*')
        };
        let (message, cure) = if pattern.is_empty() {
            return Err(self.tokens.expected("a pattern of `0`, `1` and `*`"));
        } else if others.first().or(own.first()).is_some_and(|first| first.len() != pattern.len()) {
            ("the patterns of an enum differ in length", "give each as many bits as the first")
        } else if others.len() + own.len() == MAX_PATTERNS {
            ("this enum has more than 4096 patterns", "use a bus and a definition")
        } else if others.iter().any(overlaps) {
            ("this pattern overlaps one of another value", "make them differ in some bit")
        } else {
            return Ok(pattern);
        };
        Err(self.tokens.error(start..start + pattern.len(), message).help(cure))
    }

    fn main(&mut self) -> Parsed {
        const SIGNALS: [&str; 2] = ["INPUTS", "OUTPUTS"];
        const ROLES: [(&str, Role); 10] = [
            ("INITIALLY", Role::Initially),
            ("PRESET", Role::Preset),
            ("REQUIRE", Role::Require),
            ("REQUIREMENTS", Role::Require),
            ("ASSERT", Role::Assert),
            ("INVARIANTS", Role::Assert),
            ("ASSUME", Role::Assume),
            ("ASSUMPTIONS", Role::Assume),
            ("GUARANTEE", Role::Guarantee),
            ("GUARANTEES", Role::Guarantee),
        ];
        let words = [&SIGNALS[..], &ROLES.map(|(word, _)| word), &["}"]].concat();
        self.tokens.expect("{")?;
        while !self.eat_end() {
            let heading = self.one_of(&words)?;
            match ROLES.iter().find(|&&(word, _)| word == heading) {
                Some(&(_, role)) => self.block(|parser| {
                    let item = parser.expression()?;
                    parser.file.items.push((role, item));
                    Ok(())
                })?,
                None => self.block(|parser| parser.signals(heading == "OUTPUTS"))?,
            }
        }
        Ok(())
    }

    /// Signals with commas between them.
    fn signals(&mut self, output: bool) -> Parsed {
        self.signal(output)?;
        while self.tokens.eat_text(",") && !matches!(self.tokens.lexeme(0).text, ";" | "}") {
            self.signal(output)?;
        }
        Ok(())
    }

    fn signal(&mut self, output: bool) -> Parsed {
        let first = self.name()?;
        let (name, width) = if self.tokens.eat_text("[") {
            let number = self.expression()?;
            let width = match self.eat_range_mark() {
                true => Width::Range([number, self.expression()?]),
                false => Width::Bus(number),
            };
            self.tokens.expect("]")?;
            (first, width)
        } else if self.tokens.lexeme(0).kind == Kind::Word {
            let Some((Definition::Enum(patterns), _)) = self.file.globals.get(first.text) else {
                let cure = format!("`{}` is not an enum, so a `;` is missing after it", first.text);
                return Err(self.tokens.expected("`;` or `}`").help(cure));
            };
            let width = Width::OfEnum(patterns.clone());
            (self.name()?, width)
        } else {
            (first, Width::Single)
        };
        self.define(name, Definition::Signal { output, width })
    }
}
