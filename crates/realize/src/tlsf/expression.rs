//! Expressions, by precedence climbing. Levels count from 1, the tightest.

use amc_base::Budget;
use amc_syntax::{Diagnostic, MAX_NESTING, too_deep};

use crate::tlsf::lexer::{Expect, Kind, Token, Tokens};
use crate::tlsf::term::{Connective, Prefix};
use crate::tlsf::tree::{Binary, Domain, Expr, ExprId, File, Unary};

const ARITHMETIC_PREFIX: u8 = 1;
const SET_PREFIX: u8 = 5;
const LOGICAL_PREFIX: u8 = 11;
const LOOSEST: u8 = 18;

/// An infix operator and its level.
fn infix(text: &str) -> Option<(Binary, u8)> {
    Some(match text {
        "*" | "MUL" => (Binary::Times, 2),
        "/" | "DIV" => (Binary::Divide, 3),
        "%" | "MOD" => (Binary::Remainder, 3),
        "+" | "PLUS" => (Binary::Plus, 4),
        "-" | "MINUS" => (Binary::Minus, 4),
        "(\\)" | "(-)" | "SETMINUS" => (Binary::Difference, 6),
        "(*)" | "CAP" => (Binary::Intersection, 7),
        "(+)" | "CUP" => (Binary::Union, 8),
        "==" | "EQ" => (Binary::Equal, 9),
        "!=" | "/=" | "NEQ" | "≠" => (Binary::Unequal, 9),
        "<" | "LE" => (Binary::Less, 9),
        "<=" | "LEQ" | "≤" => (Binary::AtMost, 9),
        ">" | "GE" => (Binary::Greater, 9),
        ">=" | "GEQ" | "≥" => (Binary::AtLeast, 9),
        "IN" | "ELEM" | "<-" | "∈" => (Binary::In, 10),
        "&&" | "&" | "/\\" | "AND" | "∧" => (Binary::Formula(Connective::And), 12),
        "||" | "|" | "\\/" | "OR" | "∨" => (Binary::Formula(Connective::Or), 13),
        "->" | "=>" | "IMPLIES" | "→" | "⇒" => (Binary::Formula(Connective::Implies), 14),
        "<->" | "<=>" | "EQUIV" | "↔" | "⇔" => (Binary::Formula(Connective::Iff), 14),
        "W" => (Binary::Formula(Connective::WeakUntil), 15),
        "U" => (Binary::Formula(Connective::Until), 16),
        "R" => (Binary::Formula(Connective::Release), 17),
        "~" => (Binary::Matches, LOOSEST),
        _ => return None,
    })
}

fn groups_right(level: u8) -> bool {
    matches!(level, 3 | 6 | 14..=16)
}

fn prefix(text: &str) -> Option<(Unary, u8)> {
    let logical = |prefix| (Unary::Formula(prefix), LOGICAL_PREFIX);
    Some(match text {
        "SIZEOF" => (Unary::SizeOf, ARITHMETIC_PREFIX),
        "SIZE" => (Unary::Size, ARITHMETIC_PREFIX),
        "MIN" => (Unary::Min, ARITHMETIC_PREFIX),
        "MAX" => (Unary::Max, ARITHMETIC_PREFIX),
        "!" | "~" | "NOT" | "¬" => logical(Prefix::Not),
        "X" | "○" => logical(Prefix::Next),
        "F" | "◇" => logical(Prefix::Eventually),
        "G" | "□" => logical(Prefix::Always),
        _ => return None,
    })
}

/// An operator that folds over binders when `[` follows it.
fn big(text: &str) -> Option<(Binary, u8)> {
    Some(match text {
        "+" | "SUM" => (Binary::Plus, ARITHMETIC_PREFIX),
        "*" | "PROD" => (Binary::Times, ARITHMETIC_PREFIX),
        "(+)" | "CUP" => (Binary::Union, SET_PREFIX),
        "(*)" | "CAP" => (Binary::Intersection, SET_PREFIX),
        "&&" | "&" | "/\\" | "AND" | "FORALL" | "∧" => {
            (Binary::Formula(Connective::And), LOGICAL_PREFIX)
        }
        "||" | "|" | "\\/" | "OR" | "EXISTS" | "∨" => {
            (Binary::Formula(Connective::Or), LOGICAL_PREFIX)
        }
        _ => return None,
    })
}

fn constant(text: &str) -> Option<Expr<'static>> {
    Some(match text {
        "true" | "⊤" => Expr::Truth(true),
        "false" | "⊥" => Expr::Truth(false),
        "otherwise" => Expr::Otherwise,
        "_" => Expr::Wildcard,
        _ => return None,
    })
}

pub struct Parser<'a> {
    pub tokens: Tokens<'a>,
    pub file: File<'a>,
    budget: &'a Budget,
    depth: usize,
    /// Whether a single `|` outside brackets ends the expression, rather than meaning "or".
    bar_ends: bool,
}

impl<'a> Parser<'a> {
    /// Once the budget is spent, its methods fail with an error that means nothing.
    pub fn new(tokens: Tokens<'a>, budget: &'a Budget) -> Self {
        Self { tokens, file: File::default(), budget, depth: 0, bar_ends: false }
    }

    pub fn name(&mut self) -> Result<Token<'a>, Diagnostic> {
        let Token { kind, text, .. } = self.tokens.lexeme(0);
        if kind != Kind::Word {
            Err(self.tokens.expected("a name"))
        } else if infix(text).or(big(text)).is_some()
            || prefix(text).is_some()
            || constant(text).is_some()
        {
            Err(self.tokens.expected("a name").help("this word is reserved: choose another"))
        } else {
            Ok(self.tokens.take())
        }
    }

    /// Items separated by commas, up to and including `close`.
    pub fn list<T>(
        &mut self,
        close: &str,
        item: impl Fn(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        let mut items = Vec::new();
        while !self.tokens.eat_text(close) {
            if !items.is_empty() && !self.tokens.eat_text(",") {
                return Err(self.tokens.expected(&format!("`,` or `{close}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn expression(&mut self) -> Result<ExprId, Diagnostic> {
        self.whole(false)
    }

    /// An expression that may be followed by a bar of `|set|`: the closing one, or one that starts
    /// the next guard.
    pub fn expression_before_bar(&mut self) -> Result<ExprId, Diagnostic> {
        self.whole(true)
    }

    fn whole(&mut self, bar_ends: bool) -> Result<ExprId, Diagnostic> {
        let outer = std::mem::replace(&mut self.bar_ends, bar_ends);
        let expression = self.up_to(LOOSEST);
        self.bar_ends = outer;
        expression
    }

    pub fn closed_by(&mut self, close: &str) -> Result<ExprId, Diagnostic> {
        let inner = self.expression()?;
        self.tokens.expect(close)?;
        Ok(inner)
    }

    /// Adds an expression that starts at this byte and ends with the last token.
    pub fn add(&mut self, expr: Expr<'a>, start: usize) -> ExprId {
        self.file.expressions.add(expr, start..self.tokens.last().span().end)
    }

    /// An expression whose operators outside brackets are at this level or tighter.
    fn up_to(&mut self, loosest: u8) -> Result<ExprId, Diagnostic> {
        let first = self.tokens.lexeme(0);
        self.budget.check().map_err(|why| Diagnostic::about("", why.to_string()))?;
        if self.depth > MAX_NESTING {
            return Err(
                too_deep(self.tokens.source, first.span()).help("split it into definitions")
            );
        }
        self.depth += 1;
        let mut left = amc_base::deep(|| self.operand())?;
        // An operator before `[` is a big one, and starts the next case of a definition.
        while let Some((op, level)) = infix(self.tokens.lexeme(0).text)
            && level <= loosest
            && self.tokens.lexeme(1).text != "["
            && !(self.bar_ends && self.tokens.lexeme(0).text == "|")
        {
            self.tokens.take();
            let right = amc_base::deep(|| self.up_to(level - u8::from(!groups_right(level))))?;
            left = self.add(Expr::Binary(op, left, right), first.start);
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Result<ExprId, Diagnostic> {
        let (first, bracket) = (self.tokens.lexeme(0), self.tokens.lexeme(1).text == "[");
        let expr = if let Some((op, level)) = big(first.text).filter(|_| bracket) {
            self.tokens.take();
            self.tokens.take();
            Expr::Big(op, self.list("]", Self::binder)?, self.up_to(level)?)
        } else if let Some((op, level)) = prefix(first.text) {
            self.tokens.take();
            match op {
                Unary::Formula(op) if op != Prefix::Not && bracket => self.window(op)?,
                _ => Expr::Unary(op, self.up_to(level)?),
            }
        } else if let Some(constant) = constant(first.text) {
            self.tokens.take();
            constant
        } else if self.tokens.eat_text("(") {
            return self.closed_by(")");
        } else if self.tokens.eat_text("|") {
            let set = self.expression_before_bar()?;
            self.tokens.expect("|")?;
            Expr::Unary(Unary::Size, set)
        } else if self.tokens.eat_text("{") {
            self.set()?
        } else if first.kind == Kind::Number {
            let too_large = |_| self.tokens.error(first.span(), "this number does not fit 64 bits");
            let number = first.text.parse().map_err(too_large)?;
            self.tokens.take();
            Expr::Number(number)
        } else {
            let name = self.name().map_err(|_| self.tokens.expected("an expression"))?;
            self.after_name(name)?
        };
        Ok(self.add(expr, first.start))
    }

    fn after_name(&mut self, name: Token<'a>) -> Result<Expr<'a>, Diagnostic> {
        Ok(if self.tokens.eat_text("(") {
            Expr::Call(name, self.list(")", Self::expression)?)
        } else if self.tokens.eat_text("[") {
            let bus = self.file.expressions.add(Expr::Name(name.text), name.span());
            Expr::Index(bus, self.closed_by("]")?)
        } else {
            Expr::Name(name.text)
        })
    }

    /// `X[n] f`, `F[a:b] f` or `G[a:b] f`, from the `[` on.
    fn window(&mut self, op: Prefix) -> Result<Expr<'a>, Diagnostic> {
        self.tokens.take();
        if self.tokens.lexeme(0).text == "!" {
            let error =
                self.tokens.error(self.tokens.lexeme(0).span(), "strong next is not supported");
            return Err(error.help("it belongs to finite traces; on infinite ones, write `X`"));
        }
        let range = match op {
            Prefix::Next => [self.closed_by("]")?; 2],
            _ => {
                let first = self.expression()?;
                if !self.eat_range_mark() {
                    return Err(self.tokens.expected("`:`").help("give both ends, as in `F[0:3]`"));
                }
                [first, self.closed_by("]")?]
            }
        };
        let joined = if op == Prefix::Eventually { Connective::Or } else { Connective::And };
        Ok(Expr::Window(joined, range, self.up_to(LOGICAL_PREFIX)?))
    }

    /// Takes what stands between the ends of a range.
    pub fn eat_range_mark(&mut self) -> bool {
        self.tokens.eat_text(":") || self.tokens.eat_text("..")
    }

    fn set(&mut self) -> Result<Expr<'a>, Diagnostic> {
        let mut members = Vec::new();
        while !self.tokens.eat_text("}") {
            if let [first, second] = members[..]
                && self.tokens.eat_text("..")
            {
                return Ok(Expr::Progression([first, second, self.closed_by("}")?]));
            }
            if !members.is_empty() && !self.tokens.eat_text(",") {
                let error = self.tokens.expected("`,` or `}`");
                return Err(error.help("a set is written `{a, b, c}`, and a range `{0, 1 .. n}`"));
            }
            members.push(self.expression()?);
        }
        Ok(Expr::Set(members))
    }

    fn binder(&mut self) -> Result<(&'a str, Domain), Diagnostic> {
        let whole = self.expression()?;
        let tree = &self.file.expressions;
        let bound = |id| match *tree.get(id) {
            Expr::Binary(op @ (Binary::Less | Binary::AtMost), left, right) => {
                Some((left, op == Binary::Less, right))
            }
            _ => None,
        };
        let found = match *tree.get(whole) {
            Expr::Binary(Binary::In, variable, set) => Some((variable, Domain::Set(set))),
            _ => bound(whole).and_then(|(rest, below, high)| {
                let (low, above, variable) = bound(rest)?;
                Some((variable, Domain::Between([(low, above), (high, below)])))
            }),
        };
        match found.map(|(variable, domain)| (tree.get(variable), domain)) {
            Some((&Expr::Name(variable), domain)) => Ok((variable, domain)),
            _ => Err((self.tokens.error(tree.span(whole), "this does not bind a variable"))
                .help("write `i IN set` or `0 <= i < n`")),
        }
    }
}
