//! Parameters, definitions and signals. They may be used in any order, so each is evaluated when
//! it is first needed.

use std::ops::Range;

use amc_syntax::{Diagnostic, nearest};

use crate::evaluate::{Evaluated, Evaluator, MAX_MEMBERS, Value};
use crate::term::{Term, TermId};
use crate::tree::{Definition, Width};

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
            None => _ = self.globals.insert(name, None),
        }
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

    /// The patterns to which a bus of this width is confined, if it has an enum's type.
    pub fn patterns(&self, width: &Width) -> Option<&'a [String]> {
        let Width::OfEnum(name) = width else { return None };
        match self.file.globals.get(name.text)? {
            (Definition::Enum(patterns), _) => Some(patterns),
            _ => None,
        }
    }

    fn signals(&mut self, name: &str, width: &Width, at: Range<usize>) -> Evaluated {
        let (count, at) = match *width {
            Width::Single => return Ok(Value::Formula(self.signal(name))),
            Width::Bus(size) => match self.enter(Vec::new(), size)? {
                Value::Number(count) => (count, self.span(size)),
                _ => {
                    return Err(self.error(
                        self.span(size),
                        "this is not a number",
                        "give the bus's width",
                    ));
                }
            },
            Width::OfEnum(_) => (self.patterns(width).map_or(0, |all| all[0].len() as i64), at),
        };
        if !(0..=MAX_MEMBERS - self.formulas.prop_count() as i64).contains(&count) {
            let cure = format!("a file may have from 0 to {MAX_MEMBERS} signals");
            return Err(self.error(at, format!("`{name}` would have {count} signals"), &cure));
        }
        Ok(Value::Bus((0..count).map(|bit| self.signal(&format!("{name}[{bit}]"))).collect()))
    }

    fn signal(&mut self, name: &str) -> TermId {
        self.terms.add(Term::Signal(self.formulas.prop(name)))
    }
}
