//! CGAAL's JSON formulas, built in the formula store as they are read, so that no deep tree exists.

use std::fmt;

use amc_base::deep;
use amc_syntax::{Diagnostic, FormulaId, Formulas, MAX_NESTING, Quantifier, Source, Spec};
use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::de::{IoRead, Read, StrRead};

use crate::lcgs::json::diagnose;
use crate::lcgs::names::{Names, proposition_name, whole_spec};

const FORM: &str = "a formula is \"true\", \"false\", or an object with one key: \"proposition\", \
    \"not\", \"and\", \"or\", or \"enforce\" or \"despite\" followed by \"next\", \"eventually\", \
    \"invariant\" or \"until\"; players and labels are numbered from 0";

/// Bytes up to which a text is read as a `str`. That places errors more exactly, but serde then
/// counts the lines afresh at each level that an error passes, which is quadratic.
const SHORT: usize = 1 << 16;

/// Reads the one formula of a JSON file.
pub fn read_json_formula(source: &Source, names: &Names<'_>) -> Result<Spec, Diagnostic> {
    let mut formulas = names.store();
    let whole = Part { formulas: &mut formulas, names, shape: Shape::Formula, depth: 0 };
    let formula = match source.text() {
        text if text.len() <= SHORT => read_all(whole, StrRead::new(text)),
        text => read_all(whole, IoRead::new(text.as_bytes())),
    };
    let formula = formula.map_err(|error| diagnose(source, source.text(), &error).help(FORM))?;
    Ok(whole_spec(formulas, formula, source.text()))
}

fn read_all<'de>(whole: Part<'_>, text: impl Read<'de>) -> serde_json::Result<FormulaId> {
    let mut json = serde_json::Deserializer::new(text);
    json.disable_recursion_limit();
    let formula = whole.deserialize(&mut json)?;
    json.end().map(|()| formula)
}

#[derive(Clone, Copy, PartialEq)]
enum Temporal {
    Next,
    Eventually,
    Invariant,
    Until,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Formula,
    /// The two operands of `and` (true) or `or` (false).
    Pair(bool),
    Quantified(Quantifier, Temporal),
}

/// A value to be read, which yields a formula.
struct Part<'a> {
    formulas: &'a mut Formulas,
    names: &'a Names<'a>,
    shape: Shape,
    /// How many operators are open.
    depth: usize,
}

impl Part<'_> {
    fn inner(&mut self, shape: Shape) -> Part<'_> {
        let depth = self.depth + usize::from(shape == Shape::Formula);
        Part { formulas: self.formulas, names: self.names, shape, depth }
    }

    fn operator<'de, M: MapAccess<'de>>(mut self, mut map: M) -> Result<FormulaId, M::Error> {
        let key: String = map.next_key()?.ok_or_else(|| Error::custom("the object is empty"))?;
        let formula = match key.as_str() {
            "true" | "false" => map.next_value().and_then(|()| constant(&key))?,
            "proposition" => self.proposition(map.next_value()?).map_err(Error::custom)?,
            "not" => !map.next_value_seed(self.inner(Shape::Formula))?,
            "and" | "or" => map.next_value_seed(self.inner(Shape::Pair(key == "and")))?,
            _ => {
                let unknown = || Error::custom(format!("unknown operator {key:?}"));
                map.next_value_seed(self.inner(quantified_shape(&key).ok_or_else(unknown)?))?
            }
        };
        match map.next_key::<String>()? {
            Some(second) => Err(Error::custom(format!("{second:?} follows {key:?} in one object"))),
            None => Ok(formula),
        }
    }

    fn proposition(&mut self, number: u32) -> Result<FormulaId, String> {
        let labels = self.names.labels;
        let proposition = match labels.get(number as usize) {
            _ if self.names.is_open => self.formulas.prop(&proposition_name(number)),
            Some(name) => self.formulas.prop(name),
            None => {
                return Err(format!("there is no label {number}: the model has {}", labels.len()));
            }
        };
        Ok(self.formulas.literal(proposition, true))
    }

    fn quantified<'de, M: MapAccess<'de>>(
        mut self,
        mut map: M,
        kind: Quantifier,
        temporal: Temporal,
    ) -> Result<FormulaId, M::Error> {
        let last = if temporal == Temporal::Until { "until" } else { "formula" };
        let (mut players, mut before, mut operand) = (None::<Vec<usize>>, None, None);
        while let Some(key) = map.next_key::<String>()? {
            let is_repeated = match key.as_str() {
                "players" => players.replace(map.next_value()?).is_some(),
                "pre" if temporal == Temporal::Until => {
                    before.replace(map.next_value_seed(self.inner(Shape::Formula))?).is_some()
                }
                key if key == last => {
                    operand.replace(map.next_value_seed(self.inner(Shape::Formula))?).is_some()
                }
                _ => map.next_value().map(|IgnoredAny| false)?,
            };
            if is_repeated {
                return Err(Error::custom(format!("{key:?} is given twice")));
            }
        }
        let (formulas, count) = (self.formulas, self.names.players.len());
        let mut members = Vec::new();
        for player in players.ok_or_else(|| Error::missing_field("players"))? {
            let unknown =
                || Error::custom(format!("there is no player {player}: the model has {count}"));
            members.push(formulas.agent(self.names.players.get(player).ok_or_else(unknown)?));
        }
        let operand = operand.ok_or_else(|| Error::missing_field(last))?;
        let path = match temporal {
            Temporal::Next => formulas.next(operand),
            Temporal::Eventually => formulas.eventually(operand),
            Temporal::Invariant => formulas.always(operand),
            Temporal::Until => {
                formulas.until(before.ok_or_else(|| Error::missing_field("pre"))?, operand)
            }
        };
        let who = formulas.coalition(members);
        Ok(formulas.quantified(kind, who, path))
    }
}

fn quantified_shape(key: &str) -> Option<Shape> {
    let (kind, temporal) = match key.split_once(' ')? {
        ("enforce", temporal) => (Quantifier::Can, temporal),
        ("despite", temporal) => (Quantifier::CannotAvoid, temporal),
        _ => return None,
    };
    let temporal = match temporal {
        "next" => Temporal::Next,
        "eventually" => Temporal::Eventually,
        "invariant" => Temporal::Invariant,
        "until" => Temporal::Until,
        _ => return None,
    };
    Some(Shape::Quantified(kind, temporal))
}

impl<'de> DeserializeSeed<'de> for Part<'_> {
    type Value = FormulaId;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<FormulaId, D::Error> {
        if self.depth > MAX_NESTING {
            return Err(Error::custom(format!(
                "operators are nested more than {MAX_NESTING} deep"
            )));
        }
        deep(|| match self.shape {
            Shape::Formula => json.deserialize_any(self),
            Shape::Pair(_) => json.deserialize_seq(self),
            Shape::Quantified(..) => json.deserialize_map(self),
        })
    }
}

impl<'de> Visitor<'de> for Part<'_> {
    type Value = FormulaId;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.shape {
            Shape::Formula => "a formula",
            Shape::Pair(_) => "a list of two formulas",
            Shape::Quantified(..) => "an object with \"players\"",
        })
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<FormulaId, E> {
        constant(text)
    }

    fn visit_seq<S: SeqAccess<'de>>(mut self, mut list: S) -> Result<FormulaId, S::Error> {
        let Shape::Pair(is_and) = self.shape else {
            return Err(Error::custom("expected a formula, found a list"));
        };
        let mut parts = Vec::new();
        while let Some(part) = list.next_element_seed(self.inner(Shape::Formula))? {
            parts.push(part);
        }
        if parts.len() != 2 {
            return Err(Error::invalid_length(parts.len(), &self));
        }
        Ok(if is_and { self.formulas.and(parts) } else { self.formulas.or(parts) })
    }

    fn visit_map<M: MapAccess<'de>>(self, map: M) -> Result<FormulaId, M::Error> {
        match self.shape {
            Shape::Quantified(kind, temporal) => self.quantified(map, kind, temporal),
            _ => self.operator(map),
        }
    }
}

fn constant<E: Error>(text: &str) -> Result<FormulaId, E> {
    match text {
        "true" => Ok(FormulaId::TRUE),
        "false" => Ok(FormulaId::FALSE),
        _ => Err(Error::custom(format!("expected a formula, found {text:?}"))),
    }
}
