//! Parameters, definitions and signals. They may be used in any order, so each is evaluated when
//! it is first needed.

use std::ops::Range;

use amc_syntax::{Diagnostic, nearest};

use crate::tlsf::evaluate::{Bus, Evaluated, Evaluator, MAX_MEMBERS, Value};
use crate::tlsf::term::{Term, TermId};
use crate::tlsf::tree::{Definition, ExprId, Width};

impl<'a> Evaluator<'a> {
    pub fn set_parameter(&mut self, name: &str, value: i64) -> Evaluated<()> {
        let is_parameter =
            |name: &&str| matches!(self.file.globals[name].0, Definition::Parameter(_));
        let known: Vec<&'a str> = self.file.globals.keys().copied().filter(is_parameter).collect();
        let Some(&name) = known.iter().find(|&&known| known == name) else {
            let error =
                Diagnostic::about(self.source.name(), format!("there is no parameter `{name}`"));
            let cure = match known[..] {
                [] => "this file has no parameters".to_owned(),
                _ => format!("this file has `{}`", known.join("`, `")),
            };
            return Err(error.help(cure).into());
        };
        self.globals.insert(name, Some(Value::Number(value)));
        Ok(())
    }

    pub fn definition(&self, name: &str, at: Range<usize>) -> Evaluated<&'a Definition<'a>> {
        let file = self.file;
        file.globals.get(name).map(|(definition, _)| definition).ok_or_else(|| {
            let cure = match nearest(name, file.globals.keys().copied()) {
                _ if matches!(name, "Y" | "H" | "O") => {
                    "past operators are not supported".to_owned()
                }
                _ if name.chars().all(|c| "XFG".contains(c)) => {
                    "put spaces between operators".to_owned()
                }
                Some(near) => format!("did you mean `{near}`?"),
                None => "declare it under `INPUTS`, `OUTPUTS` or `GLOBAL`".to_owned(),
            };
            self.error(at, format!("`{name}` is not declared"), &cure)
        })
    }

    pub fn global(&mut self, name: &'a str, at: Range<usize>) -> Evaluated {
        match self.globals.get(name) {
            Some(Some(value)) => return Ok(value.clone()),
            Some(None) => {
                let message = format!("`{name}` is defined in terms of itself");
                return Err(self.error(at, message, "only definitions with arguments may recurse"));
            }
            None => {}
        }
        if !self.file.globals.contains_key(name) {
            for (word, value) in [("true", true), ("false", false)] {
                if name.eq_ignore_ascii_case(word) {
                    return Ok(Value::Formula(TermId::truth(value)));
                }
            }
        }
        self.globals.insert(name, None);
        let value = match self.definition(name, at.clone())? {
            Definition::Parameter(body) | Definition::Constant(body) => {
                self.enter(Vec::new(), *body)?
            }
            Definition::Function(arguments, _) => {
                let cure = format!("call it as `{name}({})`", arguments.join(", "));
                return Err(self.error(at, format!("`{name}` is a function"), &cure));
            }
            Definition::Enum(_) => {
                return Err(self.error(at, format!("`{name}` is a type"), "use one of its values"));
            }
            Definition::EnumValue(patterns) => Value::Patterns(patterns[..].into()),
            Definition::Signal { width, .. } => self.signals(name, width, at)?,
        };
        self.globals.insert(name, Some(value.clone()));
        Ok(value)
    }

    fn signals(&mut self, name: &str, width: &Width, at: Range<usize>) -> Evaluated {
        let (first, count, at) = match *width {
            Width::Single => return Ok(Value::Formula(self.signal(name))),
            Width::Bus(size) => (0, self.bound(size)?, self.span(size)),
            Width::Range([low, high]) => {
                let (first, last) = (self.bound(low)?, self.bound(high)?);
                let at = self.span(low).start..self.span(high).end;
                if first < 0 || last < first {
                    let message = format!("`{name}` would have the indices {first} to {last}");
                    return Err(self.error(at, message, "give the lower index first, from 0 up"));
                }
                (first, (last - first).saturating_add(1), at)
            }
            Width::OfEnum(ref patterns) => (0, patterns[0].len() as i64, at),
        };
        if !(0..=MAX_MEMBERS - self.formulas.prop_count() as i64).contains(&count) {
            let cure = format!("a file may have from 0 to {MAX_MEMBERS} signals");
            return Err(self.error(at, format!("`{name}` would have {count} signals"), &cure));
        }
        let signal = |bit| self.signal(&format!("{name}[{}]", first + bit));
        Ok(Value::Bus(Bus { first, signals: (0..count).map(signal).collect() }))
    }

    /// A number in the declaration of a bus.
    fn bound(&mut self, at: ExprId) -> Evaluated<i64> {
        match self.enter(Vec::new(), at)? {
            Value::Number(number) => Ok(number),
            _ => Err(self.error(self.span(at), "this is not a number", "give the bus's width")),
        }
    }

    fn signal(&mut self, name: &str) -> TermId {
        self.terms.add(Term::Signal(self.formulas.prop(name)))
    }
}
