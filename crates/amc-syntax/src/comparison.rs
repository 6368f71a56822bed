//! Comparisons of a model's variables. Each is one proposition, which the model has to evaluate.

use crate::form::{Arithmetic, Relation};

/// One step of a term in postfix order. Every value along the way fits in 32 bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Constant(i32),
    Variable(String),
    Apply(Arithmetic),
}

/// It is false in a state where either side divides by 0.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub left: Vec<Step>,
    pub relation: Relation,
    pub right: Vec<Step>,
}

/// A term over a model's variables, with bounds on its value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ModelTerm {
    pub text: String,
    /// That of its top operator.
    power: u8,
    pub low: i128,
    pub high: i128,
    /// Whether it may divide by 0.
    pub is_partial: bool,
    pub steps: Vec<Step>,
}

impl ModelTerm {
    fn leaf(text: String, low: i32, high: i32, step: Step) -> Self {
        let (low, high) = (low.into(), high.into());
        Self { text, power: u8::MAX, low, high, is_partial: false, steps: vec![step] }
    }

    pub fn variable(name: &str, low: i32, high: i32) -> Self {
        Self::leaf(name.to_owned(), low, high, Step::Variable(name.to_owned()))
    }

    /// `None` if it does not fit in 32 bits.
    pub fn constant(value: i128) -> Option<Self> {
        let value = i32::try_from(value).ok()?;
        Some(Self::leaf(value.to_string(), value, value, Step::Constant(value)))
    }

    /// `None` if the result may not fit in 32 bits.
    pub fn apply(&self, operator: Arithmetic, other: &Self) -> Option<Self> {
        let may_be_zero = other.low <= 0 && 0 <= other.high;
        let (low, high) = match operator {
            Arithmetic::Remainder => ((other.low + 1).min(0), (other.high - 1).max(0)),
            _ => {
                // A quotient is extreme at the ends of the divisor's range, or next to 0.
                let rights = [other.low, other.high, -1, 1].into_iter();
                let rights = rights.filter(|b| (other.low..=other.high).contains(b));
                let results =
                    rights.flat_map(|b| [self.low, self.high].map(|a| operator.apply(a, b)));
                let results: Vec<i128> = results.flatten().collect();
                (*results.iter().min().unwrap_or(&0), *results.iter().max().unwrap_or(&0))
            }
        };
        i32::try_from(low).and(i32::try_from(high)).ok()?;
        let side = |term: &Self, least: u8| match term.power < least {
            true => format!("({})", term.text),
            false => term.text.clone(),
        };
        let power = operator.power();
        Some(Self {
            text: format!("{} {} {}", side(self, power), operator.symbol(), side(other, power + 1)),
            power,
            low,
            high,
            is_partial: self.is_partial || other.is_partial || operator.divides() && may_be_zero,
            steps: [&self.steps[..], &other.steps, &[Step::Apply(operator)]].concat(),
        })
    }
}
