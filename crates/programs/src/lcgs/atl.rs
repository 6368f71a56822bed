//! Formulas in CGAAL's `.atl` syntax, where `X`, `F` and `G` reach as far right as they can.

use amc_base::deep;
use amc_syntax::{
    Diagnostic, FormulaId, Formulas, MAX_NESTING, Quantifier, Source, Spec, too_deep,
};
use rustc_hash::FxHashSet;

use crate::lcgs::names::{Names, whole_spec};
use crate::lcgs::scope::suggest;
use crate::lcgs::tokens::{self, Expect, Kind, Tokens};

const PATH: &str = "a coalition is followed by `X f`, `F f`, `G f` or `(f U g)`";

/// Reads the one formula of an `.atl` file.
pub fn read_atl(source: &Source, names: &Names<'_>) -> Result<Spec, Diagnostic> {
    let labels = names.labels.iter().map(String::as_str).collect();
    let mut parser = Parser {
        tokens: tokens::split(source, &amc_base::Budget::unlimited())?,
        formulas: names.store(),
        names,
        labels,
        depth: 0,
    };
    let formula = parser.formula()?;
    if parser.tokens.lexeme(0).kind != Kind::End {
        return Err(parser.after_formula("the end of the formula"));
    }
    Ok(whole_spec(parser.formulas, formula, source.text()))
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    formulas: Formulas,
    names: &'a Names<'a>,
    labels: FxHashSet<&'a str>,
    /// How many operators and parentheses are open.
    depth: usize,
}

impl Parser<'_> {
    fn formula(&mut self) -> Result<FormulaId, Diagnostic> {
        let (mut disjuncts, mut conjuncts) = (Vec::new(), Vec::new());
        loop {
            conjuncts.push(self.nested_operand()?);
            if !self.tokens.eat_text("&&") {
                disjuncts.push(self.formulas.and(conjuncts.drain(..)));
                if !self.tokens.eat_text("||") {
                    return Ok(self.formulas.or(disjuncts));
                }
            }
        }
    }

    fn formula_before(&mut self, closing: &str) -> Result<FormulaId, Diagnostic> {
        let formula = self.formula()?;
        if self.tokens.eat_text(closing) {
            Ok(formula)
        } else {
            Err(self.after_formula(&format!("`{closing}`")))
        }
    }

    fn after_formula(&self, wanted: &str) -> Diagnostic {
        let cure = match self.tokens.lexeme(0).text {
            "->" => "write `f -> g` as `!f || g`, or use an .amc specification",
            "^" | "?" => "spell it with `!`, `&&` and `||`",
            "==" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/" => {
                "a formula does no arithmetic: declare a `label` for it in the model"
            }
            ";" => "an .atl file holds one formula, with no `;`",
            "U" => "write until as `<<players>> (f U g)`, with its parentheses",
            _ if wanted == "`U`" => PATH,
            _ => "join formulas with `&&` or `||`, and balance the parentheses",
        };
        self.tokens.unexpected(wanted, cure)
    }

    /// Every recursion of the parser passes through here.
    fn nested_operand(&mut self) -> Result<FormulaId, Diagnostic> {
        if self.depth > MAX_NESTING {
            return Err(too_deep(self.tokens.source, self.tokens.lexeme(0).span()));
        }
        self.depth += 1;
        let operand = deep(|| self.operand());
        self.depth -= 1;
        operand
    }

    fn operand(&mut self) -> Result<FormulaId, Diagnostic> {
        if self.tokens.eat_text("!") {
            Ok(!self.nested_operand()?)
        } else if self.tokens.eat_text("(") {
            self.formula_before(")")
        } else if self.tokens.eat_text("true") {
            Ok(FormulaId::TRUE)
        } else if self.tokens.eat_text("false") {
            Ok(FormulaId::FALSE)
        } else if self.tokens.eat_text("<<") {
            self.quantified(Quantifier::Can, ">>")
        } else if self.tokens.eat_text("[[") {
            self.quantified(Quantifier::CannotAvoid, "]]")
        } else if self.tokens.lexeme(0).kind == Kind::Name {
            self.label()
        } else {
            let cure = "write a label, `true`, `false`, `!`, `(`, `<<players>>` or `[[players]]`";
            Err(self.tokens.unexpected("a formula", cure))
        }
    }

    fn label(&mut self) -> Result<FormulaId, Diagnostic> {
        let first = self.tokens.take();
        let mut name = first.text.to_owned();
        if self.tokens.eat_text(".") {
            name = format!("{name}.{}", self.tokens.name("write `player.label`")?.text);
        }
        if !self.names.is_open && !self.labels.contains(name.as_str()) {
            let cure = match name.as_str() {
                "X" | "F" | "G" => "put `<<players>>` or `[[players]]` before it".into(),
                _ => {
                    let known = self.names.labels.iter().map(String::as_str);
                    suggest(&name, known, "formulas read only labels: declare one with `label`")
                }
            };
            let (span, message) = (
                first.start..self.tokens.last().span().end,
                format!("the model has no label `{name}`"),
            );
            return Err(Diagnostic::error(self.tokens.source, span, message).help(cure));
        }
        let proposition = self.formulas.prop(&name);
        Ok(self.formulas.literal(proposition, true))
    }

    fn quantified(&mut self, kind: Quantifier, closing: &str) -> Result<FormulaId, Diagnostic> {
        let (form, mut members) = ("write the players with commas between them", Vec::new());
        while !self.tokens.eat_text(closing) {
            let name = self.tokens.lexeme(0);
            if !matches!(name.kind, Kind::Name | Kind::Number) {
                return Err(self.tokens.unexpected(&format!("a player or `{closing}`"), form));
            }
            members.push(self.formulas.find_agent(name.text).ok_or_else(|| {
                let players = &self.names.players;
                let all = format!("its players are {}", players.join(", "));
                let message = format!("the model has no player `{}`", name.text);
                Diagnostic::error(self.tokens.source, name.span(), message).help(suggest(
                    name.text,
                    players.iter().copied(),
                    &all,
                ))
            })?);
            self.tokens.take();
            if !self.tokens.eat_text(",") && self.tokens.lexeme(0).text != closing {
                return Err(self.tokens.unexpected(&format!("`,` or `{closing}`"), form));
            }
        }
        let (who, path) = (self.formulas.coalition(members), self.path()?);
        Ok(self.formulas.quantified(kind, who, path))
    }

    fn path(&mut self) -> Result<FormulaId, Diagnostic> {
        if self.tokens.eat_text("(") {
            let (f, g) = (self.formula_before("U")?, self.formula_before(")")?);
            return Ok(self.formulas.until(f, g));
        }
        let operator = match self.tokens.lexeme(0).text {
            "X" => Formulas::next,
            "F" => Formulas::eventually,
            "G" => Formulas::always,
            _ => return Err(self.tokens.unexpected("a path formula", PATH)),
        };
        self.tokens.take();
        let operand = self.formula()?;
        Ok(operator(&mut self.formulas, operand))
    }
}
