//! The statements that declare agents and propositions: `agents`, `var`, `events`, `controls` and
//! `owns`.

use std::borrow::Cow;

use indexmap::{IndexMap, IndexSet};

use super::{Read, Reader, plain_label};
use crate::control::{self, Factor, Power};
use crate::document::{Body, Declaration};
use crate::expand::{Label, Scalar, Value};
use crate::expression::{self, is_reserved};
use crate::token::Token;
use crate::tree::NameId;

const VAR: &str = "write `var x: {u, v};` or `var t: 0..3;`";

impl Reader<'_> {
    pub(super) fn agents(&mut self) -> Read {
        let keyword = self.tokens.advance();
        let mut names = IndexMap::default();
        for Label { text, span, .. } in self.list("an agent")? {
            self.expander.add_symbol(&text);
            if names.insert(Cow::Owned(text.to_string()), Some(span)).is_some() {
                let error =
                    self.expander.error(span, format!("the agent `{text}` is declared twice"));
                return Err(error.help("remove or rename one of them"));
            }
        }
        if names.is_empty() {
            let error = self.expander.error(keyword, "this declares no agent");
            return Err(error.help("a model has at least one"));
        }
        if self.is_assumed {
            return Ok(());
        }
        let declared = &mut self.expander.document.agents;
        let declared = declared.get_or_insert(Declaration { names: names.clone() });
        if !declared.has_exactly(names.keys().map(|name| &**name)) {
            let error =
                self.expander.error(keyword, "this `agents` statement differs from the first");
            return Err(error.help("list all agents in one statement"));
        }
        Ok(())
    }

    pub(super) fn power(&mut self, power: Power) -> Read {
        let start = self.tokens.advance();
        let name = if self.reads_forms() {
            let agent = expression::read_range(&mut self.tokens, &mut self.expander.written)?;
            let agents = self.expander.labels(&[agent])?;
            self.only(agents, self.expander.span(agent))?
        } else {
            plain_label(self.tokens.name("an agent")?)
        };
        self.expect(Token::Colon, "`:`", &format!("write `{} agent: p, q;`", power.keyword()))?;
        let listed = self.list("a proposition")?;
        if self.is_assumed {
            return Ok(());
        }
        let agent = self.expander.agent(&name);
        let count = self.expander.document.requirements.len();
        let at = *self.powers.entry((power, agent)).or_insert(count);
        if at == count {
            let name = format!("{} {}", power.keyword(), name.text);
            self.add(Some(name.into()), start, Body::Power(power, agent, Vec::new()));
        }
        for label in listed {
            let factor = self.factor(&label)?;
            let Body::Power(_, _, factors) = &mut self.expander.document.requirements[at].body
            else {
                unreachable!("it was added as one")
            };
            if let Err(message) = control::add_factor(factors, factor, power, &name.text) {
                return Err(self.expander.error(label.span, message).help(control::WIDE_CURE));
            }
        }
        Ok(())
    }

    fn factor(&mut self, label: &Label) -> Read<Factor<NameId>> {
        let name = label.text.to_string();
        let may_be_variable =
            self.reads_forms() && !self.options.vocabulary.propositions.contains(&name);
        let values = if may_be_variable { self.expander.domain(label)? } else { None };
        let Some(values) = values else {
            return Ok(Factor { name, props: vec![self.proposition(label)?], is_variable: false });
        };
        self.expander.charge(values.len(), label.span)?;
        let props =
            values.iter().map(|it| self.expander.value_prop(&name, it, label.span)).collect();
        Ok(Factor { name, props, is_variable: true })
    }

    fn proposition(&mut self, Label { text, quoted, span }: &Label) -> Read<NameId> {
        let document = &self.expander.document;
        let is_defined = document.lets.contains_key(&**text) || document.constants.contains(text);
        if !quoted && (is_reserved(text) || is_defined) {
            let error = self.expander.error(*span, format!("`{text}` is not a proposition"));
            return Err(error.help(format!("for a proposition of that name write `\"{text}\"`")));
        }
        Ok(self.expander.prop(text, *span))
    }

    pub(super) fn events(&mut self) -> Read {
        let start = self.tokens.advance();
        for label in self.list("a proposition")? {
            if self.is_assumed {
                continue;
            }
            let prop = self.proposition(&label)?;
            let name = Cow::<str>::Owned(format!("events {}", label.text));
            self.expander.document.declared.insert(prop);
            if self.named.insert(name.clone(), label.span).is_none() {
                self.add(Some(name), start, Body::Event(prop));
            }
        }
        Ok(())
    }

    pub(super) fn variables(&mut self) -> Read {
        let start = self.tokens.advance();
        let mut names = Vec::new();
        loop {
            let term = expression::read_name(&mut self.tokens, &mut self.expander.written)?;
            names.extend(self.expander.new_names(term)?);
            if !self.tokens.eat(Token::Comma) {
                break;
            }
        }
        self.expect(Token::Colon, "`,` or `:`", VAR)?;
        let values = self.domain()?;
        self.end("`;`")?;
        for name in names {
            if !name.quoted && (is_reserved(&name.text) || name.is_number()) {
                let error =
                    self.expander.error(name.span, format!("`{}` is a reserved word", name.text));
                return Err(error.help("give the variable another name"));
            }
            if self.expander.document.tree.props.0.contains_key(&*name.text) {
                let message = format!("`{}` is used as a proposition above", name.text);
                return Err(self.expander.error(name.span, message).help("rename one of the two"));
            }
            self.define(&name.text, name.span, Value::Domain(values.as_slice().into()))?;
            self.expander.charge(values.len().saturating_mul(8), name.span)?;
            if !self.is_assumed {
                let prop = |value| self.expander.value_prop(&name.text, value, name.span);
                let props = values.iter().map(prop).collect();
                let variable = Factor { name: name.text.to_string(), props, is_variable: true };
                self.add(
                    Some(format!("var {}", name.text).into()),
                    start,
                    Body::Variable(variable),
                );
            }
        }
        Ok(())
    }

    fn domain(&mut self) -> Read<Vec<Scalar>> {
        let term = expression::read_range(&mut self.tokens, &mut self.expander.written)?;
        let span = self.expander.span(term);
        let Value::List(members) = self.expander.value(term)? else {
            return Err(self.expander.error(span, "expected a range or a set of values").help(VAR));
        };
        let scalar = |member: &Value| match member {
            Value::Int(number) => Scalar::Int(*number),
            Value::Name(name) => match name.text.parse() {
                Ok(number) if name.is_number() => Scalar::Int(number),
                _ => Scalar::Symbol(name.text.clone()),
            },
            _ => unreachable!("a list holds integers and names"),
        };
        let values: IndexSet<Scalar> = members.iter().map(scalar).collect();
        if values.is_empty() {
            let error = self.expander.error(span, "the variable has no value");
            return Err(error.help("put the lower bound first, or list a value"));
        }
        for value in &values {
            if let Scalar::Symbol(name) = value {
                self.expander.add_symbol(name);
            }
        }
        Ok(values.into_iter().collect())
    }
}
