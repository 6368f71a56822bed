//! The format `amc-acg`: an automaton over concurrent game structures, as a specification.
//!
//! Each state becomes an [equation](Formulas::equation) of the store, so nothing is substituted and
//! the size stays linear. The one requirement is that the initial state accepts.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::expression::{self, Setting};
use crate::formula::{FormulaId, Formulas};
use crate::json::{Names, Record, Value, normalised};
use crate::lexer::Tokens;
use crate::read::{MAX_AGENTS, ReadOptions};
use crate::source::Source;
use crate::spec::{Mention, Spec};
use crate::spelling::nearest;
use crate::token::Token;
use crate::tree::{Infix, Kind, Prefix, TermId, Tree};

/// The value of the key `format`.
pub const AUTOMATON_FORMAT: &str = "amc-acg";

const TRANSITIONS: &str =
    "`next` is made of literals, states, `&`, `|`, `<<C>> X state` and `[[C]] X state`";

/// Whether a text is JSON that names this format, be it well formed or not.
pub fn is_automaton(source: &Source) -> bool {
    let text = source.text().trim_start();
    let is_format = |(at, _): (usize, &str)| {
        let before = text[..at].trim_end().strip_suffix(':');
        before.is_some_and(|before| before.trim_end().ends_with("\"format\""))
    };
    let is_json = text.starts_with('{') || source.has_extension("json");
    is_json && text.match_indices(&format!("\"{AUTOMATON_FORMAT}\"")).any(is_format)
}

pub(crate) fn read(source: &Source, options: &ReadOptions) -> Result<Spec, Diagnostic> {
    options.check_parameters(source.name(), &[])?;
    let keys = ["format", "version", "agents", "propositions", "turn_based", "initial", "states"];
    let top = Value::parse(source)?.record(keys)?;
    top.need("format")?.word(&[AUTOMATON_FORMAT])?;
    let version = top.need("version")?;
    if version.number() != Some(1.0) {
        let error = version.error("unknown version of the format");
        return Err(error.help("this program reads version 1"));
    }

    let (store, states, accepting) = Default::default();
    let declared = top.get("propositions").is_some();
    let mut reader = Reader { source, store, states, accepting, declared };
    let agents = reader.agents(top.need("agents")?, options)?;
    let props = top.get("propositions").map_or(Ok(Vec::new()), |list| reader.propositions(list))?;
    let states = top.need("states")?.list()?.into_iter();
    let states: Vec<_> =
        states.map(|state| state.record(["name", "colour", "next"])).collect::<Result<_, _>>()?;
    reader.declare(&states)?;
    let initial = top.need("initial")?.among(&reader.states, "state", "`states`")?;
    for (state, q) in states.iter().zip(reader.store.equations()) {
        let transition = reader.transition(state.need("next")?)?;
        reader.store.define(q, transition);
    }

    let mut spec = Spec::from_formulas(reader.store, &[reader.accepting[initial as usize]]);
    spec.requirements[0].name = reader.states.name(initial).to_owned();
    spec.turn_based = top.get("turn_based").map_or(Ok(false), Value::truth)? || options.turn_based;
    (spec.origin.source, spec.origin.agents, spec.origin.props) =
        (Some(source.clone()), agents, props);
    Ok(spec)
}

struct Reader<'a> {
    source: &'a Source,
    store: Formulas,
    states: Names<'a>,
    /// The formula of each state.
    accepting: Vec<FormulaId>,
    /// Whether the propositions are listed. If not, any name that is no state is one.
    declared: bool,
}

/// What is wrong in a transition: its bytes there, the message and the cure.
type Flaw = (Range<usize>, String, String);

fn mention(name: Value) -> Mention {
    Mention { bytes: name.span(), values: None }
}

impl<'a> Reader<'a> {
    fn agents(&mut self, list: Value, options: &ReadOptions) -> Result<Vec<Mention>, Diagnostic> {
        let items = list.list()?;
        if items.is_empty() || items.len() > MAX_AGENTS {
            let error = list.error(format!("the automaton has {} agents", items.len()));
            return Err(error.help(format!("name between 1 and {MAX_AGENTS}")));
        }
        for (at, item) in items.iter().enumerate() {
            let name = normalised(item.string()?);
            if self.store.agent(&name).index() < at {
                return Err(item.defined_twice("agent", &name));
            }
        }
        let given = &options.agents;
        let mut found: Vec<_> = given.iter().map(|name| self.store.find_agent(name)).collect();
        found.sort_unstable();
        if !given.is_empty() && !found.into_iter().eq(self.store.agents().map(Some)) {
            let error =
                list.error(format!("these agents differ from `--agents {}`", given.join(",")));
            return Err(error.help("make them agree, or drop the option"));
        }
        Ok(items.into_iter().map(mention).collect())
    }

    fn propositions(&mut self, list: Value) -> Result<Vec<Mention>, Diagnostic> {
        let items = list.list()?;
        for (at, item) in items.iter().enumerate() {
            let name = normalised(item.string()?);
            if self.store.prop(&name).index() < at {
                return Err(item.defined_twice("proposition", &name));
            }
        }
        Ok(items.into_iter().map(mention).collect())
    }

    /// Adds the states. Only the order and the parity of colours matter, so gaps are closed.
    fn declare(&mut self, states: &[Record<'a, 3>]) -> Result<(), Diagnostic> {
        let colours = states.iter().map(|state| colour(state.need("colour")?));
        let colours: Vec<u32> = colours.collect::<Result<_, _>>()?;
        let mut used = colours.clone();
        used.sort_unstable();
        used.dedup();
        let lowest = |last: &mut u32, colour: &u32| {
            *last += (*last ^ colour) % 2;
            Some(*last)
        };
        let lowered: Vec<u32> = used.iter().scan(0, lowest).collect();
        for (state, colour) in states.iter().zip(colours) {
            let place = state.need("name")?;
            let name = normalised(place.string()?);
            if self.store.find_prop(&name).is_some() {
                let error = place.error(format!("`{name}` is both a state and a proposition"));
                return Err(error.help("rename the state"));
            }
            if !self.states.insert(name.clone()).1 {
                return Err(place.defined_twice("state", &name));
            }
            let colour = lowered[used.partition_point(|&other| other < colour)];
            let q = self.store.fresh_equation(&name, colour);
            self.accepting.push(self.store.accepts(q));
        }
        Ok(())
    }

    fn transition(&mut self, next: Value) -> Result<FormulaId, Diagnostic> {
        let text = Source::new("", next.string()?);
        let file = self.source;
        // Without escapes, the text stands in the file as it is.
        let locate = |bytes: Range<usize>| {
            let Range { start, end } = next.span();
            let is_verbatim = file.text()[start + 1..end - 1] == *text.text();
            if is_verbatim { start + 1 + bytes.start..start + 1 + bytes.end } else { start..end }
        };
        let misread = |error: Diagnostic| {
            let column = error.position().map_or(0, |(_, column)| column - 1);
            let at = text.text().char_indices().nth(column).map_or(text.text().len(), |it| it.0);
            Diagnostic::error(file, locate(at..at), error.message()).help(TRANSITIONS)
        };
        let (mut tokens, mut document) =
            (Tokens::new(&text).map_err(misread)?, Document::default());
        let root =
            expression::read(&mut tokens, &mut document, Setting::default()).map_err(misread)?;
        if tokens.peek(0) != Token::End {
            return Err(misread(tokens.expected("`&`, `|` or the end of the transition")));
        }
        self.lower(&document.tree, root).map_err(|(bytes, message, cure)| {
            Diagnostic::error(file, locate(bytes), message).help(cure)
        })
    }

    fn lower(&mut self, tree: &Tree, root: TermId) -> Result<FormulaId, Flaw> {
        // For each term its formula, and whether it mentions a state.
        let mut lowered: Vec<(FormulaId, bool)> = Vec::new();
        for (at, term) in tree.terms.iter().enumerate() {
            let flaw =
                |message: &str| (term.span.range(), message.to_owned(), TRANSITIONS.to_owned());
            let of = |operand: TermId| lowered[operand.index()].0;
            let negated = |operand: TermId| match lowered[operand.index()] {
                (_, true) => Err(flaw("a state is never negated")),
                (f, false) => Ok(!f),
            };
            // An operator's term comes right after that of its last operand.
            let above = tree.terms.get(at + 1).map(|above| above.kind);
            let is_quantified = matches!(above, Some(Kind::Prefix(Prefix::Quantifier(..), _)));
            let mut has_state = term.kind.operands().any(|operand| lowered[operand.index()].1);
            let formula = match term.kind {
                Kind::Constant(value) => {
                    if value {
                        FormulaId::TRUE
                    } else {
                        FormulaId::FALSE
                    }
                }
                Kind::Prop(name) => {
                    has_state = self.states.find(tree.props.name(name)).is_some();
                    self.name(tree.props.name(name), term.span.range())?
                }
                Kind::Prefix(Prefix::Not, f) => negated(f)?,
                Kind::Infix(Infix::And, f, g) => self.store.and([of(f), of(g)]),
                Kind::Infix(Infix::Or, f, g) => self.store.or([of(f), of(g)]),
                Kind::Infix(Infix::Implies, f, g) => self.store.or([negated(f)?, of(g)]),
                Kind::Prefix(Prefix::Next, f) if is_quantified => self.store.next(of(f)),
                Kind::Prefix(Prefix::Next, _) => {
                    return Err(flaw("`X` needs a quantifier before it"));
                }
                Kind::Prefix(Prefix::Quantifier(kind, who), f) if !tree[f].state => {
                    let mut members = Vec::new();
                    for name in tree.members(who).iter().map(|&agent| tree.agents.name(agent)) {
                        let known = self.store.agents().map(|it| self.store.agent_name(it));
                        let missing =
                            || unknown(term.span.range(), "agent", name, known, "`agents`");
                        members.push(self.store.find_agent(name).ok_or_else(missing)?);
                    }
                    let who = self.store.coalition(members);
                    self.store.quantified(kind, who, of(f))
                }
                Kind::Prefix(Prefix::Quantifier(..), _) => {
                    return Err(flaw("a quantifier needs `X` after it"));
                }
                _ => return Err(flaw("this has no place in a transition")),
            };
            lowered.push((formula, has_state));
        }
        Ok(lowered[root.index()].0)
    }

    fn name(&mut self, name: &str, bytes: Range<usize>) -> Result<FormulaId, Flaw> {
        if let Some(state) = self.states.find(name) {
            return Ok(self.accepting[state as usize]);
        }
        if self.declared && self.store.find_prop(name).is_none() {
            let known =
                self.store.props().map(|p| self.store.prop_name(p)).chain(self.states.iter());
            return Err(unknown(bytes, "name", name, known, "`propositions` or `states`"));
        }
        let p = self.store.prop(name);
        Ok(self.store.literal(p, true))
    }
}

fn unknown<'n>(
    bytes: Range<usize>,
    kind: &str,
    name: &str,
    known: impl Iterator<Item = &'n str>,
    home: &str,
) -> Flaw {
    let cure = nearest(name, known)
        .map_or_else(|| format!("add it to {home}"), |near| format!("did you mean `{near}`?"));
    (bytes, format!("unknown {kind} `{name}`"), cure)
}

fn colour(value: Value) -> Result<u32, Diagnostic> {
    let number = value.number().filter(|&number| f64::from(number as u32) == number);
    number.map(|number| number as u32).ok_or_else(|| {
        value.error("this is not a colour").help(format!("write an integer from 0 to {}", u32::MAX))
    })
}
