//! Names: filling in indices, and finding what a name means where it stands.

use super::value::{Label, Truth, Value};
use super::{Expanded, Expander};
use crate::cursor::Span;
use crate::diagnostic::{Diagnostic, clip};
use crate::expression::{constant, is_reserved};
use crate::form::{Name, Suffix};
use crate::hints;
use crate::read::MAX_NAME_BYTES;
use crate::spelling::nearest;
use crate::tree::{Kind, NameId, TermId};

impl<'a> Expander<'a> {
    pub fn add_symbol(&mut self, name: &str) {
        if !self.symbols.contains(name) {
            self.symbols.insert(name.into());
        }
    }

    pub(super) fn is_symbol(&self, name: &str) -> bool {
        self.symbols.contains(name)
    }

    pub(super) fn word(&mut self, word: &str, span: Span) -> Expanded<Value<'a>> {
        self.named(&Name { head: word.into(), quoted: false, suffixes: Vec::new() }, span)
    }

    pub(super) fn named(&mut self, name: &Name, span: Span) -> Expanded<Value<'a>> {
        self.charge(self.scope.depth() / 8, span)?;
        let value = match name.word().and_then(|word| self.scope.local(word)) {
            Some(local) => local.clone(),
            None => match self.filled_in(name, span)? {
                Value::Name(label) if !label.quoted => match self.scope.defined(&label.text) {
                    None | Some(Value::Domain(_)) => Value::Name(label),
                    Some(defined) => defined.clone(),
                },
                other => other,
            },
        };
        match value {
            Value::Macro(callee) => self.apply(&name.head, &callee, Vec::new(), span),
            value => Ok(self.reused(value, span)),
        }
    }

    /// The name with the values of its indices; a list of names if one of them is a list.
    pub(super) fn filled_in(&mut self, name: &Name, span: Span) -> Expanded<Value<'a>> {
        // In `a.sig` and `a[1]`, `a` may be a parameter or a loop's variable that holds a name.
        let (first, rest) = name.head.split_at(name.head.find('.').unwrap_or(name.head.len()));
        let head = match self.scope.local(first).filter(|_| !name.quoted) {
            Some(value @ (Value::Name(_) | Value::Int(_))) => {
                format!("{}{rest}", self.label(value, span)?.text)
            }
            None | Some(Value::Fixpoint(_) | Value::Macro(_)) => name.head.to_string(),
            Some(other) => {
                let message = format!("`{first}` is {}, so it starts no name", other.description());
                return Err(self.error(span, message));
            }
        };
        let (mut texts, mut is_list) = (vec![head], false);
        for suffix in &name.suffixes {
            let endings = match *suffix {
                Suffix::Field(field) => vec![format!(".{field}")],
                Suffix::Index(index) => {
                    let value = self.value(index)?;
                    let values = match &value {
                        Value::List(members) => &members[..],
                        one => std::slice::from_ref(one),
                    };
                    is_list |= matches!(value, Value::List(_));
                    values
                        .iter()
                        .map(|it| self.index(it, self.span(index)))
                        .collect::<Expanded<_>>()?
                }
            };
            let longest = |all: &[String]| all.iter().map(String::len).max().unwrap_or(0);
            let bytes = longest(&texts) + longest(&endings);
            self.check_length(bytes, span)?;
            self.charge(
                texts.len().saturating_mul(endings.len()).saturating_mul(1 + bytes / 8),
                span,
            )?;
            let longer =
                |text: &String| Vec::from_iter(endings.iter().map(|it| format!("{text}{it}")));
            texts = texts.iter().flat_map(longer).collect();
        }
        if first.len() < name.head.len() && self.scope.local(first).is_some() {
            texts.iter().try_for_each(|text| self.check_length(text.len(), span))?;
        }
        let label =
            |text: String| Value::Name(Label { text: text.into(), quoted: name.quoted, span });
        Ok(if is_list {
            Value::List(texts.into_iter().map(label).collect())
        } else {
            label(texts.remove(0))
        })
    }

    pub(super) fn check_length(&self, bytes: usize, span: Span) -> Expanded<()> {
        if bytes <= MAX_NAME_BYTES {
            return Ok(());
        }
        Err(self.error(span, format!("this makes a name of more than {MAX_NAME_BYTES} bytes")))
    }

    /// Any word could be an index, but one that names nothing is a misspelt variable.
    fn index(&self, value: &Value, span: Span) -> Expanded<String> {
        match value {
            Value::Name(name) if !name.is_number() => match self.scope.defined(&name.text) {
                _ if name.quoted || self.is_symbol(&name.text) => Ok(format!("[{}]", name.text)),
                Some(Value::Domain(_)) => Err(self.not_constant(&Value::Domain([].into()), span)),
                _ => Err(self.unknown(name, "an integer or an agent")),
            },
            _ => Ok(format!("[{}]", self.as_integer(value, span)?)),
        }
    }

    pub(super) fn unknown(&self, name: &Label, wanted: &str) -> Diagnostic {
        let text = clip(&name.text, 60);
        let of_model = self.vocabulary.variables.iter().map(|(name, ..)| name.as_str());
        let mut symbols: Vec<&str> = self.symbols.iter().map(|name| &**name).collect();
        symbols.sort_unstable();
        let known = self.scope.names().chain(of_model).chain(symbols);
        let cure = match nearest(&name.text, known.filter(|known| *known != &*name.text)) {
            Some(meant) if name.text.len() > 1 => format!("did you mean `{meant}`?"),
            _ => "declare it above with `param`, `var` or `agents`. Formulas are compared with `<->`, \
                  and a name with other symbols stands in double quotes"
                .to_owned(),
        };
        self.error(name.span, format!("`{text}` is not known as {wanted}")).help(cure)
    }

    fn not_constant(&self, value: &Value, span: Span) -> Diagnostic {
        let error = self.misplaced(value, "a constant integer", span);
        match value {
            Value::Domain(_) | Value::Cases(_) | Value::Count(_) => {
                error.help("go through its values, as in `exists k in 1..n: x = k & p[k]`")
            }
            _ => error,
        }
    }

    pub(super) fn misplaced(&self, value: &Value, wanted: &str, span: Span) -> Diagnostic {
        self.error(span, format!("expected {wanted}, but this is {}", value.description()))
    }

    pub fn integer(&mut self, term: TermId) -> Expanded<i128> {
        let value = self.value(term)?;
        self.as_integer(&value, self.span(term))
    }

    pub(super) fn as_integer(&self, value: &Value, span: Span) -> Expanded<i128> {
        match value {
            Value::Int(number) => Ok(*number),
            Value::Name(name) if name.is_number() => {
                name.text.parse().map_err(|_| self.too_large(name.span))
            }
            Value::Name(name) => match self.scope.defined(&name.text) {
                Some(variable @ Value::Domain(_)) => Err(self.not_constant(variable, span)),
                _ => Err(self.unknown(name, "a constant integer")),
            },
            other => Err(self.not_constant(other, span)),
        }
    }

    pub(super) fn too_large(&self, span: Span) -> Diagnostic {
        self.error(span, "this integer does not fit in 128 bits")
    }

    pub(super) fn as_truth(&mut self, value: Value, span: Span) -> Expanded<Truth> {
        let kind = match value {
            Value::Formula(truth) => return Ok(truth),
            Value::Fixpoint(binder) => Kind::Var(binder),
            Value::Name(name) => match constant(&name.text).filter(|_| !name.quoted) {
                Some(value) => Kind::Constant(value),
                None => {
                    if !name.quoted && is_reserved(&name.text) {
                        let error = self.error(name.span, "expected a formula");
                        return Err(error.help(hints::quote_it(&name.text)));
                    }
                    if !name.quoted && self.is_variable(&name.text) {
                        let message = format!("`{}` is a variable, not a proposition", name.text);
                        let cure = format!("compare it with a value, as in `{} = …`", name.text);
                        return Err(self.error(name.span, message).help(cure));
                    }
                    let prop = self.prop(&name.text, name.span);
                    return Ok(self.push(Kind::Prop(prop), name.span));
                }
            },
            Value::List(_) => {
                let cure = "speak of each member with `forall i in …: f` or `exists i in …: f`";
                return Err(self.misplaced(&value, "a formula", span).help(cure));
            }
            other => {
                let cure = "compare it with `=`, `<` or their like";
                return Err(self.misplaced(&other, "a formula", span).help(cure));
            }
        };
        Ok(self.push(kind, span))
    }

    pub fn prop(&mut self, name: &str, span: Span) -> NameId {
        self.document.tree.props.mention_within(name, span, || self.scope.values())
    }

    pub fn agent(&mut self, name: &Label) -> NameId {
        self.add_symbol(&name.text);
        self.document.tree.agents.mention_within(&name.text, name.span, || self.scope.values())
    }
}
