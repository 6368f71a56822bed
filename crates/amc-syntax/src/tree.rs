//! Formulas as they were written, before anything is folded away.
//!
//! The terms of a whole file lie in one array, operands before their operator. A forward pass is
//! therefore bottom-up and a backward pass top-down, and no depth of nesting needs recursion.

use std::borrow::Cow;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::cursor::Span;
use crate::form::Form;
use crate::formula::{Fixpoint, Quantifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TermId(pub u32);

impl TermId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place in a table of [`Names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NameId(pub u32);

impl NameId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A binder, numbered in the order written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BinderId(pub u32);

impl BinderId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A run of [`Tree::members`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Members {
    start: u32,
    end: u32,
    /// False for `A` and `E`, which in game logic differ from `<<>>` and `[[]]`.
    pub is_written: bool,
}

impl Members {
    const UNWRITTEN: Self = Self { start: 0, end: 0, is_written: false };
}

/// The steps from now that a bounded operator speaks of, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Steps {
    pub first: u32,
    pub last: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Prefix {
    Not,
    Next,
    Eventually,
    Always,
    /// `F[a:b]`. `X[n]` is `F[n:n]`.
    EventuallyIn(Steps),
    /// `G[a:b]`.
    AlwaysIn(Steps),
    Quantifier(Quantifier, Members),
    /// `exists<<C>>`, or as the dual `forall<<C>>`.
    Strategic(Quantifier, Members),
    Binder(Fixpoint, BinderId),
}

impl Prefix {
    /// `A`.
    pub const ALL_PATHS: Self = Self::Quantifier(Quantifier::Can, Members::UNWRITTEN);
    /// `E`.
    pub const SOME_PATH: Self = Self::Quantifier(Quantifier::CannotAvoid, Members::UNWRITTEN);

    /// The operator that one letter of `AG`, `GF` and the like stands for.
    pub fn of_letter(letter: u8) -> Option<Self> {
        match letter {
            b'A' => Some(Self::ALL_PATHS),
            b'E' => Some(Self::SOME_PATH),
            b'X' => Some(Self::Next),
            b'F' => Some(Self::Eventually),
            b'G' => Some(Self::Always),
            _ => None,
        }
    }

    pub fn is_bounded(self) -> bool {
        matches!(self, Self::EventuallyIn(_) | Self::AlwaysIn(_))
    }

    pub fn is_temporal(self) -> bool {
        matches!(self, Self::Next | Self::Eventually | Self::Always) || self.is_bounded()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Infix {
    And,
    Or,
    Implies,
    ImpliedBy,
    Iff,
    Xor,
    Until,
    Release,
    WeakUntil,
    /// `f M g`, which is `g U (f & g)`.
    StrongRelease,
}

impl Infix {
    /// The operator of a reserved word.
    pub fn of_word(word: &str) -> Option<Self> {
        match word {
            "U" => Some(Self::Until),
            "R" => Some(Self::Release),
            "W" => Some(Self::WeakUntil),
            _ => None,
        }
    }

    /// The operator of a word that stands between two operands. Unless it is reserved, the word is
    /// a name anywhere else.
    pub fn between_operands(word: &str) -> Option<Self> {
        match word {
            "and" => Some(Self::And),
            "or" => Some(Self::Or),
            "xor" => Some(Self::Xor),
            "V" => Some(Self::Release),
            "M" => Some(Self::StrongRelease),
            _ => Self::of_word(word),
        }
    }

    pub fn is_temporal(self) -> bool {
        matches!(self, Self::Until | Self::Release | Self::WeakUntil | Self::StrongRelease)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Constant(bool),
    Prop(NameId),
    Var(BinderId),
    /// The use of a `let` or of another term that is shared, with the root of that.
    Let(TermId),
    /// A place in [`Tree::forms`]. A tree that is expanded has none.
    Form(u32),
    Prefix(Prefix, TermId),
    Infix(Infix, TermId, TermId),
}

impl Kind {
    /// The operands as written; the definition of a `let` is not one.
    pub fn operands(self) -> impl Iterator<Item = TermId> {
        let operands = match self {
            Self::Prefix(_, f) => [Some(f), None],
            Self::Infix(_, f, g) => [Some(f), Some(g)],
            _ => [None, None],
        };
        operands.into_iter().flatten()
    }

    pub fn is_temporal(self) -> bool {
        match self {
            Self::Prefix(op, _) => op.is_temporal(),
            Self::Infix(op, ..) => op.is_temporal(),
            _ => false,
        }
    }
}

/// What stands directly around a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Brackets {
    None,
    Round,
    Square,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub kind: Kind,
    /// The operator or the name itself, without operands.
    pub span: Span,
    /// Every temporal operator in it stands under a quantifier.
    pub state: bool,
    /// It has no quantifier, binder or variable.
    pub linear: bool,
    /// It has an `A` or an `E` that stands under no other kind of quantifier.
    pub over_tree: bool,
    pub brackets: Brackets,
}

#[derive(Clone, Debug)]
pub(crate) struct Mentions {
    pub first: Span,
    /// The values of the loops around the first one.
    pub values: Option<Box<str>>,
    pub count: u32,
}

/// Names in the order of their first mention.
#[derive(Default)]
pub(crate) struct Names<'a>(pub IndexMap<Cow<'a, str>, Mentions, FxBuildHasher>);

impl<'a> Names<'a> {
    pub fn mention(&mut self, name: Cow<'a, str>, span: Span) -> NameId {
        let entry = self.0.entry(name);
        let id = NameId(entry.index() as u32);
        entry.or_insert(Mentions { first: span, values: None, count: 0 }).count += 1;
        id
    }

    pub fn mention_within(
        &mut self,
        name: &str,
        span: Span,
        values: impl FnOnce() -> Option<String>,
    ) -> NameId {
        if let Some((at, _, mentions)) = self.0.get_full_mut(name) {
            mentions.count += 1;
            return NameId(at as u32);
        }
        let mentions = Mentions { first: span, values: values().map(Into::into), count: 1 };
        NameId(self.0.insert_full(Cow::Owned(name.to_owned()), mentions).0 as u32)
    }

    pub fn name(&self, id: NameId) -> &str {
        self.0.get_index(id.index()).map_or("", |(name, _)| name)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Mentions)> {
        self.0.iter().map(|(name, mentions)| (&**name, mentions))
    }
}

#[derive(Default)]
pub(crate) struct Tree<'a> {
    pub terms: Vec<Term>,
    pub props: Names<'a>,
    pub agents: Names<'a>,
    /// The variable of each binder.
    pub variables: Vec<&'a str>,
    /// The binders that are open while reading, by variable, innermost last.
    scope: FxHashMap<&'a str, Vec<BinderId>>,
    members: Vec<NameId>,
    /// The sum of the highest bound of each bounded operator.
    pub bounded_steps: u32,
    pub forms: Vec<Rc<Form<'a>>>,
    /// By the start of an operator, its coalition or its bounds where they are yet to be expanded.
    pub bracketed: FxHashMap<u32, Vec<TermId>>,
}

impl std::ops::Index<TermId> for Tree<'_> {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.index()]
    }
}

impl<'a> Tree<'a> {
    /// Adds a term. Adding a binder's term ends the scope of its variable.
    pub fn push(&mut self, kind: Kind, span: Span) -> TermId {
        let state = !kind.is_temporal();
        let mut term =
            Term { kind, span, state, linear: true, over_tree: false, brackets: Brackets::None };
        for operand in kind.operands() {
            term.state &= self[operand].state;
            term.linear &= self[operand].linear;
            term.over_tree |= self[operand].over_tree;
        }
        match kind {
            Kind::Let(body) => term = Term { kind, span, brackets: Brackets::None, ..self[body] },
            Kind::Var(_) | Kind::Prefix(Prefix::Strategic(..), _) => {
                (term.state, term.linear, term.over_tree) = (true, false, false);
            }
            Kind::Prefix(Prefix::Quantifier(_, who), _) => {
                (term.state, term.linear, term.over_tree) = (true, false, !who.is_written);
            }
            Kind::Prefix(Prefix::Binder(_, binder), _) => {
                (term.state, term.linear) = (true, false);
                self.unbind(self.variables[binder.index()]);
            }
            _ => {}
        }
        self.terms.push(term);
        TermId(self.terms.len() as u32 - 1)
    }

    /// Adds a form, which counts as a state formula unless it is `like` a path formula.
    pub fn push_form(&mut self, form: Form<'a>, span: Span, like: Option<TermId>) -> TermId {
        let (kind, state) =
            (Kind::Form(self.forms.len() as u32), like.is_none_or(|it| self[it].state));
        self.forms.push(Rc::new(form));
        self.terms.push(Term {
            kind,
            span,
            state,
            linear: true,
            over_tree: false,
            brackets: Brackets::None,
        });
        TermId(self.terms.len() as u32 - 1)
    }

    /// Whether a term is `[]` or `<>`: a quantifier that shares its symbol with the `X` below it.
    pub fn is_modality(&self, quantifier: &Term) -> bool {
        let Kind::Prefix(Prefix::Quantifier(..), next) = quantifier.kind else { return false };
        self[next].span == quantifier.span
    }

    /// Starts the scope of a variable.
    pub fn bind(&mut self, variable: &'a str) -> BinderId {
        let binder = BinderId(self.variables.len() as u32);
        self.variables.push(variable);
        self.scope.entry(variable).or_default().push(binder);
        binder
    }

    pub fn unbind(&mut self, variable: &'a str) {
        self.scope.entry(variable).or_default().pop();
    }

    /// The innermost open binder of a variable.
    pub fn bound(&self, variable: &str) -> Option<BinderId> {
        self.scope.get(variable)?.last().copied()
    }

    /// Whether any binder so far has this variable.
    pub fn was_bound(&self, variable: &str) -> bool {
        self.scope.contains_key(variable)
    }

    pub fn coalition(&mut self, agents: impl IntoIterator<Item = (Cow<'a, str>, Span)>) -> Members {
        let start = self.members.len() as u32;
        self.members.extend(agents.into_iter().map(|(name, span)| self.agents.mention(name, span)));
        Members { start, end: self.members.len() as u32, is_written: true }
    }

    pub fn coalition_of(&mut self, agents: Vec<NameId>) -> Members {
        let start = self.members.len() as u32;
        self.members.extend(agents);
        Members { start, end: self.members.len() as u32, is_written: true }
    }

    pub fn members(&self, members: Members) -> &[NameId] {
        &self.members[members.start as usize..members.end as usize]
    }
}
