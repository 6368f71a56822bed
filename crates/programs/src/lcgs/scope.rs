//! What a name means in a player's copy of a template, and terms turned into expressions there.

use std::ops::Range;

use amc_base::Budget;
use amc_syntax::{Diagnostic, Source, nearest};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::expr::{Bounds, Expr, ExprId, Exprs, Op};
use crate::lcgs::parse::{Declaration, Item, Operator, Term};
use crate::lcgs::tokens::{Token, poll};

/// The most operators and operands that a model may have once its templates are copied.
const MAX_ITEMS: usize = 20_000_000;

#[derive(Clone, Copy)]
pub(crate) enum Symbol<'a> {
    /// None until its definition is reached.
    Constant(Option<i32>),
    Variable(u32),
    Action {
        player: u32,
        action: u32,
    },
    Label,
    /// With the place of its scope.
    Player(usize),
    Template(&'a [Declaration<'a>]),
}

/// The global declarations, or those of one player.
#[derive(Default)]
pub(crate) struct Scope<'a> {
    /// The player's name; empty for the global scope.
    pub owner: &'a str,
    pub members: &'a [Declaration<'a>],
    pub relabelling: FxHashMap<&'a str, &'a Term<'a>>,
    pub symbols: IndexMap<&'a str, Symbol<'a>, FxBuildHasher>,
}

pub(crate) const GLOBAL: usize = 0;

/// What an expression may mention; each allows those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reads {
    Constants,
    Variables,
    Actions,
}

/// An expression, and the condition under which it divides by zero.
#[derive(Clone, Copy)]
pub(crate) struct Value {
    pub expr: ExprId,
    pub fails: ExprId,
}

pub(crate) struct Scopes<'a> {
    pub source: &'a Source,
    pub budget: &'a Budget,
    pub all: Vec<Scope<'a>>,
    pub exprs: Exprs,
    /// The range of each variable declared so far.
    pub ranges: Vec<Bounds>,
    pub items: usize,
}

impl<'a> Scopes<'a> {
    pub fn error(&self, scope: usize, span: Range<usize>, message: String) -> Diagnostic {
        let message = match self.all[scope].owner {
            "" => message,
            player => format!("{message} (for player `{player}`)"),
        };
        Diagnostic::error(self.source, span, message)
    }

    /// Counts towards the limit on the size of a model.
    pub fn charge(&mut self, items: usize, span: Range<usize>) -> Result<(), Diagnostic> {
        poll(self.budget)?;
        self.items += items;
        if self.items <= MAX_ITEMS {
            return Ok(());
        }
        let message = format!("the model has more than {MAX_ITEMS} operators and operands");
        Err(Diagnostic::error(self.source, span, message).help("use fewer or smaller players"))
    }

    /// A name after relabelling, in a place where only a name can stand.
    pub fn renamed(&self, scope: usize, name: Token<'a>) -> Result<Token<'a>, Diagnostic> {
        match self.all[scope].relabelling.get(name.text) {
            None => Ok(name),
            Some(Term { postfix, .. }) if let [Item::Name(new)] = postfix[..] => Ok(new),
            Some(term) => Err(self
                .error(scope, term.span.clone(), format!("`{}` needs a plain name", name.text))
                .help("the template declares it or uses it beside a `.`, so give a single name")),
        }
    }

    pub fn constant(&mut self, scope: usize, term: &Term<'a>) -> Result<i32, Diagnostic> {
        let value = self.lower(scope, term, Reads::Constants)?;
        if value.fails != ExprId::ZERO {
            let error = self.error(scope, term.span.clone(), "division by zero".into());
            return Err(error.help("change the divisor"));
        }
        Ok(self.exprs.bounds(value.expr).low)
    }

    pub fn lower(&mut self, at: usize, term: &Term<'a>, reads: Reads) -> Result<Value, Diagnostic> {
        self.lower_with(at, term, reads, at)
    }

    /// Relabels as the scope `rewrite` says. A replacement is not rewritten again, so it is
    /// lowered with the global scope's relabelling, which is empty.
    fn lower_with(
        &mut self,
        scope: usize,
        term: &Term<'a>,
        reads: Reads,
        rewrite: usize,
    ) -> Result<Value, Diagnostic> {
        self.charge(term.postfix.len(), term.span.clone())?;
        let mut stack: Vec<Value> = Vec::new();
        let pop = |stack: &mut Vec<Value>| stack.pop().expect("the parser counts operands");
        let safe = |expr| Value { expr, fails: ExprId::ZERO };
        for &item in &term.postfix {
            poll(self.budget)?;
            let value = match item {
                Item::Number(value) => safe(self.exprs.constant(value)),
                Item::Name(name) => match self.all[rewrite].relabelling.get(name.text) {
                    Some(replacement) => self.lower_with(scope, replacement, reads, GLOBAL)?,
                    None => safe(self.read(scope, &[scope, GLOBAL], name, reads)?),
                },
                Item::Member(player, name) => {
                    let owner = self.player(scope, self.renamed(rewrite, player)?)?;
                    safe(self.read(scope, &[owner], self.renamed(rewrite, name)?, reads)?)
                }
                Item::Not => {
                    let operand = pop(&mut stack);
                    Value { expr: self.exprs.not(operand.expr), ..operand }
                }
                Item::Negate => {
                    self.binary(Operator::Subtract, safe(ExprId::ZERO), pop(&mut stack))
                }
                Item::Binary(operator) => {
                    let (b, a) = (pop(&mut stack), pop(&mut stack));
                    self.binary(operator, a, b)
                }
                Item::Conditional => {
                    let (b, a, test) = (pop(&mut stack), pop(&mut stack), pop(&mut stack));
                    let branch_fails = self.exprs.choice(test.expr, a.fails, b.fails);
                    Value {
                        expr: self.exprs.choice(test.expr, a.expr, b.expr),
                        fails: self.exprs.logic(Op::Max, test.fails, branch_fails),
                    }
                }
            };
            stack.push(value);
        }
        Ok(pop(&mut stack))
    }

    fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        let (exprs, a, b) = (&mut self.exprs, left.expr, right.expr);
        let mut fails = exprs.logic(Op::Max, left.fails, right.fails);
        let expr = match operator {
            Operator::Implies => exprs.logic(Op::Less, b, a),
            Operator::Xor => exprs.logic(Op::Equal, a, b),
            Operator::Or => exprs.logic(Op::Max, a, b),
            Operator::And => exprs.logic(Op::Min, a, b),
            Operator::Equal | Operator::Unequal => exprs.binary(Op::Equal, a, b),
            Operator::Less | Operator::AtLeast => exprs.binary(Op::Less, a, b),
            Operator::Greater | Operator::AtMost => exprs.binary(Op::Less, b, a),
            Operator::Add => exprs.binary(Op::Add, a, b),
            Operator::Subtract => exprs.binary(Op::Subtract, a, b),
            Operator::Multiply => exprs.binary(Op::Multiply, a, b),
            Operator::Min => exprs.binary(Op::Min, a, b),
            Operator::Max => exprs.binary(Op::Max, a, b),
            Operator::Divide => {
                let by_zero = exprs.not(b);
                fails = exprs.logic(Op::Max, fails, by_zero);
                exprs.binary(Op::Divide, a, b)
            }
        };
        use Operator::{AtLeast, AtMost, Implies, Unequal, Xor};
        let is_negated = matches!(operator, Implies | Xor | Unequal | AtLeast | AtMost);
        Value { expr: if is_negated { exprs.not(expr) } else { expr }, fails }
    }

    fn player(&self, scope: usize, name: Token<'a>) -> Result<usize, Diagnostic> {
        if let Some(&Symbol::Player(at)) = self.all[GLOBAL].symbols.get(name.text) {
            return Ok(at);
        }
        let players = self.all[1..].iter().map(|player| player.owner);
        let error = self.error(scope, name.span(), format!("`{}` is not a player", name.text));
        Err(error.help(suggest(name.text, players, "declare it with `player`, or relabel it")))
    }

    /// The value of a name, as the first of the scopes `searched` that has it declares it.
    fn read(
        &mut self,
        scope: usize,
        searched: &[usize],
        name: Token<'a>,
        reads: Reads,
    ) -> Result<ExprId, Diagnostic> {
        let tables = searched.iter().map(|&at| &self.all[at].symbols);
        let (problem, cure): (String, String) = match tables.clone().find_map(|t| t.get(name.text))
        {
            Some(&Symbol::Constant(Some(value))) => return Ok(self.exprs.constant(value)),
            Some(&Symbol::Variable(at)) if reads >= Reads::Variables => {
                return Ok(self.exprs.intern(Expr::Variable(at), self.ranges[at as usize]));
            }
            Some(&Symbol::Action { player, action }) if reads == Reads::Actions => {
                return Ok(self.exprs.intern(Expr::Action { player, action }, Bounds::BOOLEAN));
            }
            Some(symbol) => {
                let (problem, cure) = misuse(symbol);
                (problem.into(), cure.into())
            }
            None => {
                let known = tables.flat_map(|table| table.keys().copied());
                let problem = match *searched {
                    [owner] => format!("is not declared in player `{}`", self.all[owner].owner),
                    _ => "is not declared".into(),
                };
                (problem, suggest(name.text, known, "declare it, or replace it by relabelling"))
            }
        };
        Err(self.error(scope, name.span(), format!("`{}` {problem}", name.text)).help(cure))
    }
}

/// Why a symbol cannot be read where it is, and the cure.
fn misuse(symbol: &Symbol<'_>) -> (&'static str, &'static str) {
    match symbol {
        Symbol::Constant(_) => ("is used before it is defined", "move its `const` further up"),
        Symbol::Variable(_) => {
            ("is a variable", "use only constants in constants, ranges and initial values")
        }
        Symbol::Action { .. } => {
            ("is an action, which only updates can read", "record it in a variable, and read that")
        }
        Symbol::Label => ("is a label, which only formulas can read", "repeat its expression here"),
        Symbol::Player(_) => ("is a player", "name one of its members, as in `player.name`"),
        Symbol::Template(_) => ("is a template", "name a member of a player, as in `player.name`"),
    }
}

/// A cure for an unknown name: the nearest known one, if any is near.
pub(crate) fn suggest<'a>(name: &str, known: impl Iterator<Item = &'a str>, or: &str) -> String {
    nearest(name, known).map_or_else(|| or.into(), |near| format!("did you mean `{near}`?"))
}
