//! What the operators do to values, and the type errors that they can meet.

use std::rc::Rc;

use crate::tlsf::evaluate::{Bus, Evaluated, Evaluator, MAX_MEMBERS, Value};
use crate::tlsf::term::{Connective, Prefix, TermId};
use crate::tlsf::tree::{Binary, ExprId, Unary};

/// A value, and the expression that it came from.
type Operand = (Value, ExprId);

fn type_name(value: &Value) -> &'static str {
    match value {
        Value::Number(_) => "a number",
        Value::Formula(_) => "a formula",
        Value::Bus(_) => "a bus",
        Value::Patterns(_) => "a value of an enum",
        Value::Set(_) => "a set",
    }
}

/// Defines `$check`, which takes one type out of an operand, and `$evaluate`, which evaluates first.
macro_rules! typed {
    ($evaluate:ident, $check:ident, $variant:ident, $inner:ty, $name:literal) => {
        fn $check(&self, (value, at): Operand) -> Evaluated<$inner> {
            match value {
                Value::$variant(inner) => Ok(inner),
                other => Err(self.wrong_type($name, &other, at)),
            }
        }

        pub fn $evaluate(&mut self, at: ExprId) -> Evaluated<$inner> {
            let value = self.value(at)?;
            self.$check((value, at))
        }
    };
}

impl Evaluator<'_> {
    typed!(number, as_number, Number, i64, "a number");
    typed!(formula, as_formula, Formula, TermId, "a formula");
    typed!(bus, as_bus, Bus, Bus, "a bus");
    typed!(set, as_set, Set, Rc<[Value]>, "a set");

    fn wrong_type(&self, wanted: &str, found: &Value, at: ExprId) -> crate::tlsf::Error {
        let cure = match found {
            Value::Bus(_) => "`b[i]` is a signal of the bus `b`, and `SIZEOF b` its width",
            Value::Number(_) => "the truth values are `true` and `false`; mind the precedence too",
            _ => "check the operands and the precedence of the operators around it",
        };
        self.error(
            self.span(at),
            format!("expected {wanted}, but this is {}", type_name(found)),
            cure,
        )
    }

    pub fn index(&mut self, bus: ExprId, index: ExprId) -> Evaluated {
        let Bus { first, signals } = self.bus(bus)?;
        let place = self.number(index)?;
        let signal =
            usize::try_from(place.saturating_sub(first)).ok().and_then(|at| signals.get(at));
        signal.map(|&signal| Value::Formula(signal)).ok_or_else(|| {
            let message = format!("index {place} is outside a bus of width {}", signals.len());
            self.error(self.span(index), message, &format!("its indices count from {first}"))
        })
    }

    /// Sets of sets are refused one level down, so that comparing and dropping stay cheap.
    pub fn set_of(&mut self, mut members: Vec<Value>, at: ExprId) -> Evaluated {
        let is_set = |value: &Value| matches!(value, Value::Set(_));
        let mut weight = members.len();
        for member in &members {
            if type_name(member) != type_name(&members[0]) {
                return Err(self.error(
                    self.span(at),
                    "this set mixes types",
                    "give its members one type",
                ));
            }
            if let Value::Set(inner) = member {
                weight += inner.len();
                if inner.first().is_some_and(is_set) {
                    return Err(self.error(self.span(at), "sets nest only two deep", "flatten it"));
                }
            }
        }
        self.spend(weight, at)?;
        members.sort();
        members.dedup();
        Ok(Value::Set(members.into()))
    }

    pub fn numbers(
        &mut self,
        first: i128,
        step: i128,
        last: i128,
        at: ExprId,
    ) -> Evaluated<Rc<[Value]>> {
        let count = ((last - first) * step.signum()).div_euclid(step.abs()).max(-1) + 1;
        if count > MAX_MEMBERS.into() {
            let message = format!("this range has more than {MAX_MEMBERS} members");
            return Err(self.error(self.span(at), message, "lower its bound"));
        }
        self.spend(count as usize, at)?;
        Ok((0..count).map(|place| Value::Number((first + place * step) as i64)).collect())
    }

    pub fn progression(&mut self, [first, second, last]: [ExprId; 3], at: ExprId) -> Evaluated {
        let [first, second, last] =
            [self.number(first)?, self.number(second)?, self.number(last)?].map(i128::from);
        if first == second {
            let cure = "its first two members give the step, so they must differ";
            return Err(self.error(self.span(at), "this range does not advance", cure));
        }
        let members = self.numbers(first, second - first, last, at)?;
        self.set_of(members.to_vec(), at)
    }

    pub fn unary(&mut self, op: Unary, operand: ExprId) -> Evaluated {
        Ok(match op {
            Unary::Formula(op) => {
                let formula = self.formula(operand)?;
                Value::Formula(self.terms.unary(op, formula))
            }
            Unary::SizeOf => Value::Number(self.bus(operand)?.signals.len() as i64),
            Unary::Size => Value::Number(self.set(operand)?.len() as i64),
            Unary::Min | Unary::Max => {
                let set = self.set(operand)?;
                let end = if op == Unary::Min { set.first() } else { set.last() };
                let empty = || {
                    self.error(
                        self.span(operand),
                        "this set is empty",
                        "`MIN` and `MAX` need a member",
                    )
                };
                Value::Number(self.as_number((end.ok_or_else(empty)?.clone(), operand))?)
            }
        })
    }

    pub fn binary(&mut self, op: Binary, [left, right]: [Operand; 2], at: ExprId) -> Evaluated {
        Ok(match op {
            Binary::Formula(op) => {
                let (left, right) = (self.as_formula(left)?, self.as_formula(right)?);
                Value::Formula(self.terms.binary(op, left, right))
            }
            Binary::Equal => Value::Formula(self.equal(left, right, at)?),
            Binary::Unequal => {
                let equal = self.equal(left, right, at)?;
                Value::Formula(self.terms.unary(Prefix::Not, equal))
            }
            Binary::In => {
                Value::Formula(TermId::truth(self.as_set(right)?.binary_search(&left.0).is_ok()))
            }
            Binary::Union | Binary::Intersection | Binary::Difference => {
                let (left, right) = (self.as_set(left)?, self.as_set(right)?);
                self.spend(left.len(), at)?;
                let kept = |member: &&Value| {
                    right.binary_search(member).is_ok() == (op == Binary::Intersection)
                };
                let mut members: Vec<Value> = left.iter().filter(kept).cloned().collect();
                if op == Binary::Union {
                    members.extend_from_slice(&right);
                }
                self.set_of(members, at)?
            }
            _ => self.arithmetic(op, self.as_number(left)?, self.as_number(right)?, at)?,
        })
    }

    fn arithmetic(&self, op: Binary, a: i64, b: i64, at: ExprId) -> Evaluated {
        let truth = |value| Ok(Value::Formula(TermId::truth(value)));
        let (a, b) = (i128::from(a), i128::from(b));
        let quotient = || (a * b.signum()).div_euclid(b.abs());
        let result = match op {
            Binary::Less => return truth(a < b),
            Binary::AtMost => return truth(a <= b),
            Binary::Greater => return truth(a > b),
            Binary::AtLeast => return truth(a >= b),
            Binary::Plus => a + b,
            Binary::Minus => a - b,
            Binary::Times => a * b,
            _ if b == 0 => {
                return Err(self.error(self.span(at), "division by zero", "guard this case"));
            }
            Binary::Divide => quotient(),
            _ => a - b * quotient(),
        };
        let too_large =
            |_| self.error(self.span(at), "the result does not fit 64 bits", "use smaller numbers");
        result.try_into().map(Value::Number).map_err(too_large)
    }

    fn equal(
        &mut self,
        (left, _): Operand,
        (right, right_at): Operand,
        at: ExprId,
    ) -> Evaluated<TermId> {
        let widths = match (&left, &right) {
            (Value::Bus(Bus { signals: bus, .. }), Value::Patterns(patterns))
            | (Value::Patterns(patterns), Value::Bus(Bus { signals: bus, .. })) => {
                if bus.len() == patterns[0].len() {
                    self.spend(bus.len() * patterns.len(), at)?;
                    return Ok(self.fits(bus, patterns));
                }
                (bus.len(), patterns[0].len())
            }
            (Value::Bus(a), Value::Bus(b)) if a.signals.len() != b.signals.len() => {
                (a.signals.len(), b.signals.len())
            }
            (Value::Bus(Bus { signals: a, .. }), Value::Bus(Bus { signals: b, .. })) => {
                self.spend(a.len(), at)?;
                let same = |(&a, &b): (&TermId, &TermId)| self.terms.binary(Connective::Iff, a, b);
                let bits: Vec<_> = a.iter().zip(b.iter()).map(same).collect();
                return Ok(self.terms.join(Connective::And, &bits));
            }
            (&Value::Formula(a), &Value::Formula(b)) => {
                return Ok(self.terms.binary(Connective::Iff, a, b));
            }
            _ if type_name(&left) == type_name(&right) => return Ok(TermId::truth(left == right)),
            _ => return Err(self.wrong_type(type_name(&left), &right, right_at)),
        };
        let message = format!("this compares {} bits with {}", widths.0, widths.1);
        Err(self.error(self.span(at), message, "both sides must be equally wide"))
    }

    /// The bus matches one of the patterns, whose first character is bit 0.
    pub fn fits(&mut self, bus: &[TermId], patterns: &[String]) -> TermId {
        let terms = &mut self.terms;
        let case = |pattern: &String| {
            let fixed = bus.iter().zip(pattern.chars()).filter(|&(_, bit)| bit != '*');
            let literal =
                |(&signal, bit)| if bit == '1' { signal } else { terms.unary(Prefix::Not, signal) };
            let literals: Vec<_> = fixed.map(literal).collect();
            terms.join(Connective::And, &literals)
        };
        let cases: Vec<_> = patterns.iter().map(case).collect();
        terms.join(Connective::Or, &cases)
    }

    /// A big operator over the values of its body.
    pub fn fold(&mut self, op: Binary, values: Vec<Value>, body: ExprId, at: ExprId) -> Evaluated {
        let neutral = match op {
            Binary::Formula(op) => {
                let parts = values.into_iter().map(|value| self.as_formula((value, body)));
                let parts = parts.collect::<Evaluated<Vec<_>>>()?;
                return Ok(Value::Formula(self.terms.join(op, &parts)));
            }
            Binary::Plus => Value::Number(0),
            Binary::Times => Value::Number(1),
            Binary::Union => Value::Set(Rc::new([])),
            _ => values.first().cloned().ok_or_else(|| {
                self.error(self.span(at), "this intersects no sets", "give the range a member")
            })?,
        };
        values
            .into_iter()
            .try_fold(neutral, |sum, value| self.binary(op, [(sum, body), (value, body)], at))
    }
}
