//! Formulas back to text that reads as the same formula.
//!
//! The store keeps negation normal form, so `->`, `<->`, `F`, `G`, `W` and `let` names are
//! recognised again here. A shared formula can be exponentially longer as text than in the store:
//! past a bound the text ends in `…`.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::control::Factor;
use crate::expression::is_reserved;
use crate::formula::{CoalitionId, Fixpoint, FormulaId, Formulas, Node, PropId, Quantifier, VarId};
use crate::spec::Spec;
use crate::token::name_length;

impl Formulas {
    /// The formula as text.
    pub fn show(&self, f: FormulaId) -> String {
        Printer::new(self, &[]).whole(f)
    }

    /// The formula as text, cut after about `width` bytes. It takes time for that much only.
    pub fn show_within(&self, f: FormulaId, width: usize) -> String {
        Printer::new(self, &[]).within(f, width)
    }

    /// A quantifier as text.
    pub fn show_quantifier(&self, kind: Quantifier, who: CoalitionId) -> String {
        self.quantifier_text(kind, who, agent_text)
    }

    fn member_list(&self, who: CoalitionId, spell: fn(&str) -> Cow<str>) -> String {
        Vec::from_iter(self.members(who).iter().map(|&agent| spell(self.agent_name(agent))))
            .join(", ")
    }

    fn quantifier_text(
        &self,
        kind: Quantifier,
        who: CoalitionId,
        spell: fn(&str) -> Cow<str>,
    ) -> String {
        let names = self.member_list(who, spell);
        match (kind, who == CoalitionId::NOBODY) {
            (Quantifier::Can, true) => "A".to_owned(),
            (Quantifier::CannotAvoid, true) => "E".to_owned(),
            (Quantifier::Can, false) => format!("<<{names}>>"),
            (Quantifier::CannotAvoid, false) => format!("[[{names}]]"),
        }
    }
}

impl Spec {
    /// The formula as text, with the names of the `let`s.
    #[doc(hidden)]
    pub fn show(&self, f: FormulaId) -> String {
        self.printer().whole(f)
    }

    /// Like [`Spec::show`], cut after about `width` bytes.
    #[doc(hidden)]
    pub fn show_within(&self, f: FormulaId, width: usize) -> String {
        self.printer().within(f, width)
    }

    fn printer(&self) -> Printer<'_> {
        let mut printer = Printer::new(&self.formulas, &self.abbreviations);
        printer.taken.extend(self.variables.iter().map(|it| it.name.as_str().into()));
        Printer { spec: Some(self), ..printer }
    }

    /// A name like `wish` that no proposition and no `let` has.
    pub(crate) fn unused_name(&self, wish: &str) -> String {
        let mut printer = self.printer();
        printer.taken.extend(self.formulas.props().map(|p| self.formulas.prop_name(p).into()));
        printer.unused_name(if wish == "X" { "x" } else { wish }).into_owned()
    }
}

/// What may stand at a place without parentheses, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Any,
    Implies,
    Or,
    And,
    /// A quantifier directly before `U` might cover it, so it is not at the unary level.
    Quantified,
    Unary,
}

/// The top operator of a formula as it is written.
enum Shape<'a> {
    Atom(&'static str, Cow<'a, str>),
    Unary(&'static str, FormulaId),
    Binary(FormulaId, &'static str, FormulaId),
    Chain(&'static str, &'a [FormulaId]),
    NotIff(FormulaId, FormulaId),
    Quantified(Quantifier, CoalitionId, FormulaId),
    Strategic(Quantifier, CoalitionId, FormulaId),
    Fix(Fixpoint, VarId, FormulaId),
}

pub(crate) struct Printer<'a> {
    store: &'a Formulas,
    /// For its variables and comparisons.
    spec: Option<&'a Spec>,
    /// Whether a name with an index gets quotes.
    is_plain: bool,
    names: FxHashMap<FormulaId, &'a str>,
    /// The names of the `let`s and of the variables in scope.
    taken: FxHashSet<Cow<'a, str>>,
    variables: FxHashMap<VarId, Cow<'a, str>>,
    text: String,
    width: usize,
    steps_left: usize,
}

/// The text has reached its bound.
struct Full;

impl<'a> Printer<'a> {
    fn new(store: &'a Formulas, lets: &'a [(String, FormulaId)]) -> Self {
        let compound = lets.iter().rev().filter(|(_, f)| store[*f].children().next().is_some());
        Self {
            store,
            spec: None,
            is_plain: false,
            names: compound.map(|(name, f)| (*f, name.as_str())).collect(),
            taken: lets.iter().map(|(name, _)| name.into()).collect(),
            variables: FxHashMap::default(),
            text: String::new(),
            width: usize::MAX,
            steps_left: usize::MAX,
        }
    }

    /// A printer that writes no form, and uses a `let` only once it is told to [abbreviate](Self::abbreviate).
    pub fn plain(store: &'a Formulas, lets: &'a [(String, FormulaId)]) -> Self {
        Self { is_plain: true, names: FxHashMap::default(), ..Self::new(store, lets) }
    }

    pub fn abbreviate(&mut self, name: &'a str, f: FormulaId) {
        self.names.insert(f, name);
    }

    /// The whole formula, unless it needs more than about `width` bytes.
    pub fn in_full(&mut self, f: FormulaId, width: usize) -> Option<String> {
        self.width = width;
        self.formula(f, Level::Any).ok().map(|()| std::mem::take(&mut self.text))
    }

    pub fn prop(&self, p: PropId) -> Cow<'a, str> {
        let name = self.store.prop_name(p);
        let is_bare = is_plain(name) || !self.is_plain && is_indexed(name);
        quoted_unless(is_bare && !self.taken.contains(name), name)
    }

    fn literal(&self, p: PropId, positive: bool) -> Shape<'a> {
        let name = self.store.prop_name(p);
        let sign = if positive { "" } else { "!" };
        let Some(spec) = self.spec.filter(|_| name.contains(['=', '<', '>'])) else {
            return Shape::Atom(sign, self.prop(p));
        };
        let is_its = |it: &&Factor| name.starts_with(&it.name) && it.props.contains(&p);
        if let Some(variable) = spec.variables.iter().find(is_its) {
            let value = &name[variable.name.len() + 1..];
            let value =
                if value.parse::<i128>().is_ok() { value.into() } else { agent_text(value) };
            let relation = if positive { "=" } else { "!=" };
            return Shape::Atom(
                "",
                format!("{} {relation} {value}", label_text(&variable.name)).into(),
            );
        }
        match (spec.comparisons.contains_key(&p), positive) {
            (true, true) => Shape::Atom("", name.into()),
            (true, false) => Shape::Atom("!", format!("({name})").into()),
            (false, _) => Shape::Atom(sign, self.prop(p)),
        }
    }

    fn whole(mut self, f: FormulaId) -> String {
        let shared = self.store.subformulas([f]).into_iter();
        self.steps_left =
            2000 + 16 * shared.map(|g| self.store[g].children().count()).sum::<usize>();
        self.within(f, usize::MAX)
    }

    fn within(mut self, f: FormulaId, width: usize) -> String {
        self.width = width;
        if self.formula(f, Level::Any).is_err() {
            self.text.push('…');
        }
        self.text
    }

    fn formula(&mut self, f: FormulaId, place: Level) -> Result<(), Full> {
        if self.steps_left == 0 || self.text.len() >= self.width {
            return Err(Full);
        }
        self.steps_left -= 1;
        let shape = self.shape(f);
        let level = match shape {
            Shape::Atom(..) | Shape::NotIff(..) => Level::Unary,
            Shape::Unary(..) | Shape::Quantified(..) | Shape::Strategic(..) => Level::Quantified,
            Shape::Chain(" & ", _) => Level::And,
            Shape::Chain(..) => Level::Or,
            Shape::Binary(_, " -> ", _) => Level::Implies,
            Shape::Binary(..) | Shape::Fix(..) => Level::Any,
        };
        let (open, close) = if level < place { ("(", ")") } else { ("", "") };
        self.text.push_str(open);
        amc_base::deep(|| self.write(shape))?;
        self.text.push_str(close);
        Ok(())
    }

    fn write(&mut self, shape: Shape<'a>) -> Result<(), Full> {
        match shape {
            Shape::Atom(sign, name) => self.text.extend([sign, &name]),
            Shape::Unary(operator, f) => {
                self.text.push_str(operator);
                self.formula(f, Level::Quantified)?;
            }
            Shape::Binary(f, operator, g) => {
                let (left, right) = match operator {
                    " -> " | " <-> " => (Level::Or, Level::Or),
                    _ => (Level::Unary, Level::Quantified),
                };
                self.formula(f, left)?;
                self.text.push_str(operator);
                self.formula(g, right)?;
            }
            Shape::Chain(operator, parts) => {
                let place = if operator == " & " { Level::And } else { Level::Or };
                for (at, &part) in parts.iter().enumerate() {
                    self.text.push_str(if at > 0 { operator } else { "" });
                    self.formula(part, place)?;
                }
            }
            Shape::NotIff(f, g) => {
                self.text.push_str("!(");
                self.write(Shape::Binary(f, " <-> ", g))?;
                self.text.push(')');
            }
            Shape::Quantified(kind, who, path) => {
                self.quantifier(kind, who, path);
                self.formula(path, Level::Quantified)?;
            }
            Shape::Strategic(kind, who, tree) => {
                let spell = if self.is_plain { quoted_agent } else { agent_text };
                let word = if kind == Quantifier::Can { "exists" } else { "forall" };
                self.text.extend([word, "<<", &self.store.member_list(who, spell), ">> "]);
                self.formula(tree, Level::Quantified)?;
            }
            Shape::Fix(kind, x, body) => {
                let name = self.unused_name(self.store.var_name(x));
                self.text.extend([
                    if kind == Fixpoint::Least { "mu " } else { "nu " },
                    &name,
                    ". ",
                ]);
                self.taken.insert(name.clone());
                self.variables.insert(x, name.clone());
                self.formula(body, Level::Any)?;
                self.taken.remove(&name);
                self.variables.remove(&x);
            }
        }
        Ok(())
    }

    fn quantifier(&mut self, kind: Quantifier, who: CoalitionId, path: FormulaId) {
        let glued = who == CoalitionId::NOBODY && matches!(self.shape(path), Shape::Unary(..));
        let spell = if self.is_plain { quoted_agent } else { agent_text };
        self.text.extend([
            self.store.quantifier_text(kind, who, spell).as_str(),
            if glued { "" } else { " " },
        ]);
    }

    fn unused_name(&self, wish: &'a str) -> Cow<'a, str> {
        let usable = name_length(wish, false) == wish.len() && !wish.is_empty();
        let base = if usable && (wish == "X" || !is_reserved(wish)) { wish } else { "x" };
        let (mut name, mut suffix) = (Cow::Borrowed(base), self.taken.len());
        while self.taken.contains(&name) {
            name = format!("{base}_{suffix}").into();
            suffix += 1;
        }
        name
    }

    fn name(&self, f: FormulaId) -> Option<Shape<'a>> {
        let named = |(sign, g)| Some(Shape::Atom(sign, (*self.names.get(&g)?).into()));
        [("", f), ("!", !f)].into_iter().find_map(named)
    }

    fn shape(&self, f: FormulaId) -> Shape<'a> {
        // The name of an open formula gives its variables their fixpoints, which a binder here may not.
        if let Some(name) = self.name(f).filter(|_| self.variables.is_empty() || self.is_closed(f))
        {
            return name;
        }
        let store = self.store;
        match store[f] {
            Node::True => Shape::Atom("", "true".into()),
            Node::False => Shape::Atom("", "false".into()),
            Node::Literal(p, positive) => self.literal(p, positive),
            Node::Var(x) => match self.variables.get(&x) {
                Some(name) => Shape::Atom("", name.clone()),
                // A free variable goes by the name of its fixpoint, if that has one.
                None => (store.binder(x).and_then(|binder| self.name(binder)))
                    .unwrap_or(Shape::Atom("", store.var_name(x).into())),
            },
            Node::Equation(q) => {
                Shape::Atom(if q.0 % 2 == 0 { "" } else { "!" }, label_text(store.equation_name(q)))
            }
            Node::And(ref parts) => match self.sides_of_iff(f) {
                Some((g, h)) => Shape::Binary(g, " <-> ", h),
                None => Shape::Chain(" & ", parts),
            },
            Node::Or(ref parts) => match (self.sides_of_iff(!f), &parts[..]) {
                (Some((g, h)), _) => Shape::NotIff(g, h),
                (_, &[g, h]) if self.is_premise(g) && !self.is_premise(h) => {
                    Shape::Binary(!g, " -> ", h)
                }
                (_, &[h, g]) if self.is_premise(g) && !self.is_premise(h) => {
                    Shape::Binary(!g, " -> ", h)
                }
                _ => Shape::Chain(" | ", parts),
            },
            Node::Fix(kind, x, body) => Shape::Fix(kind, x, body),
            Node::Quantified(kind, who, path) => Shape::Quantified(kind, who, path),
            Node::Strategic(kind, who, tree) => Shape::Strategic(kind, who, tree),
            Node::Next(g) => Shape::Unary("X ", g),
            Node::Until(FormulaId::TRUE, g) => Shape::Unary("F ", g),
            Node::Until(g, h) => Shape::Binary(g, " U ", h),
            Node::Release(FormulaId::FALSE, g) => Shape::Unary("G ", g),
            Node::Release(g, h) => match self.pair(h) {
                Some([kept, last] | [last, kept]) if last == g => Shape::Binary(kept, " W ", g),
                _ => Shape::Binary(g, " R ", h),
            },
        }
    }

    /// The operands of a disjunction of two.
    fn pair(&self, f: FormulaId) -> Option<[FormulaId; 2]> {
        let Node::Or(parts) = &self.store[f] else { return None };
        parts[..].try_into().ok()
    }

    fn sides_of_iff(&self, f: FormulaId) -> Option<(FormulaId, FormulaId)> {
        let [not_forth, not_back] = self.pair(!f)?;
        let ([g, h], back) = (self.pair(!not_forth)?, self.pair(!not_back)?);
        let sides = if self.is_negative(!g) { (g, !h) } else { (!g, h) };
        (back == [!g, !h] && self.is_closed(f)).then_some(sides)
    }

    fn is_closed(&self, f: FormulaId) -> bool {
        self.store.is_closed(f)
    }

    /// Whether it would be written with a `!` in front.
    fn is_negative(&self, f: FormulaId) -> bool {
        matches!(self.store[f], Node::Literal(_, false))
            || (self.names.contains_key(&!f) && !self.names.contains_key(&f))
    }

    /// Whether a disjunct reads better negated, to the left of `->`.
    fn is_premise(&self, f: FormulaId) -> bool {
        let nested = matches!(self.store[f], Node::Or(_)) && !self.names.contains_key(&f);
        self.is_closed(f) && (nested || self.is_negative(f))
    }
}

pub(crate) fn agent_text(name: &str) -> Cow<'_, str> {
    quoted_unless(is_word(name) || is_indexed(name), name)
}

/// The name of a proposition or a requirement.
pub(crate) fn label_text(name: &str) -> Cow<'_, str> {
    quoted_unless(is_plain(name) || is_indexed(name), name)
}

/// The name of an agent, with quotes around a name that has an index.
pub fn quoted_agent(name: &str) -> Cow<'_, str> {
    quoted_unless(is_word(name), name)
}

/// The name of a proposition, with quotes around a name that has an index.
pub fn quoted_label(name: &str) -> Cow<'_, str> {
    quoted_unless(is_plain(name), name)
}

/// Whether it is a name such as `x[1].y[-2]`, which reads as itself whatever is declared.
fn is_indexed(name: &str) -> bool {
    let Some((head, indices)) = name.split_once('[') else { return false };
    let is_index = |part: &str| {
        part.split_once(']').is_some_and(|(index, after)| {
            index.parse::<i128>().is_ok_and(|number| number.to_string() == index)
                && (after.is_empty() || after.strip_prefix('.').is_some_and(is_word))
        })
    };
    is_plain(head) && head != "not" && indices.split('[').all(is_index)
}

fn is_plain(name: &str) -> bool {
    is_word(name)
        && !is_reserved(name)
        && !matches!(name, "agents" | "turn_based" | "controls" | "let")
}

fn is_word(name: &str) -> bool {
    !name.is_empty() && name_length(name, true) == name.len()
}

fn quoted_unless(plain: bool, name: &str) -> Cow<'_, str> {
    if plain {
        return name.into();
    }
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")).into()
}
