//! The syntax of a file. Expressions lie in one array, so that dropping a deep one does not recurse.

use std::ops::Range;
use std::rc::Rc;

use crate::tlsf::lexer::Token;
use crate::tlsf::term::{Connective, Prefix};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExprId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Formula(Prefix),
    SizeOf,
    Size,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Formula(Connective),
    Times,
    Divide,
    Remainder,
    Plus,
    Minus,
    Difference,
    Intersection,
    Union,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Matches,
}

#[derive(Clone, Copy, Debug)]
pub enum Domain {
    Set(ExprId),
    /// Each end, and whether it is left out.
    Between([(ExprId, bool); 2]),
}

#[derive(Debug)]
pub enum Expr<'a> {
    Number(i64),
    Truth(bool),
    Otherwise,
    Wildcard,
    Name(&'a str),
    Call(Token<'a>, Vec<ExprId>),
    Index(ExprId, ExprId),
    Set(Vec<ExprId>),
    /// The first two members, and the bound.
    Progression([ExprId; 3]),
    Unary(Unary, ExprId),
    Binary(Binary, ExprId, ExprId),
    /// The operand at all (`And`) or some (`Or`) of the steps in a range.
    Window(Connective, [ExprId; 2], ExprId),
    Big(Binary, Vec<(&'a str, Domain)>, ExprId),
    /// Guards and their results.
    Cases(Vec<(ExprId, ExprId)>),
}

#[derive(Debug, Default)]
pub struct Expressions<'a>(Vec<(Expr<'a>, Range<usize>)>);

impl<'a> Expressions<'a> {
    pub fn add(&mut self, expr: Expr<'a>, span: Range<usize>) -> ExprId {
        self.0.push((expr, span));
        ExprId(self.0.len() as u32 - 1)
    }

    pub fn get(&self, id: ExprId) -> &Expr<'a> {
        &self.0[id.0 as usize].0
    }

    pub fn span(&self, id: ExprId) -> Range<usize> {
        self.0[id.0 as usize].1.clone()
    }
}

/// What a global name stands for.
#[derive(Debug)]
pub enum Definition<'a> {
    Parameter(ExprId),
    Constant(ExprId),
    Function(Vec<&'a str>, ExprId),
    /// The patterns of all its values.
    Enum(Rc<[String]>),
    EnumValue(Vec<String>),
    Signal {
        output: bool,
        width: Width,
    },
}

#[derive(Debug)]
pub enum Width {
    Single,
    Bus(ExprId),
    /// The first index and the last.
    Range([ExprId; 2]),
    /// The patterns of all the enum's values.
    OfEnum(Rc<[String]>),
}

/// The subsections that hold formulas.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    Initially,
    Preset,
    Require,
    Assert,
    Assume,
    Guarantee,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Semantics {
    pub moore: bool,
    pub strict: bool,
}

#[derive(Debug, Default)]
pub struct File<'a> {
    pub semantics: Semantics,
    pub moore_target: bool,
    /// The bytes of the value of `TARGET`.
    pub target_span: Range<usize>,
    pub expressions: Expressions<'a>,
    /// In the order of the file, each with the bytes of its name.
    pub globals:
        indexmap::IndexMap<&'a str, (Definition<'a>, Range<usize>), rustc_hash::FxBuildHasher>,
    pub items: Vec<(Role, ExprId)>,
}
