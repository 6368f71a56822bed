//! The guarantees that make a problem unrealisable.

use std::fmt;

use amc_base::{Budget, Stop};

use super::Problem;

/// Guarantees that no controller meets together, under all of the problem's assumptions. It is
/// displayed as a list for people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Core {
    /// In the order written.
    pub guarantees: Vec<Guarantee>,
    /// Whether it is proved that none can be left out; `false` if a limit was reached first.
    pub minimal: bool,
    /// The problem with just these guarantees. Its counter-strategy also beats the whole problem.
    pub problem: Problem,
}

/// A formula of `PRESET`, `ASSERT` or `GUARANTEE`, or a conjunct of a plain formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guarantee {
    /// Its place among all guarantees, from 1.
    pub number: usize,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// As it was written.
    pub text: String,
}

impl Problem {
    /// A minimal set of guarantees that clash, or `None` if the problem is realisable.
    pub fn core(&self, budget: &Budget) -> Result<Option<Core>, Stop> {
        Ok((!self.is_realizable(budget)?).then(|| self.core_of_unrealizable(budget)))
    }

    /// Like [`Problem::core`], for a caller that has the verdict.
    #[doc(hidden)]
    pub fn core_of_unrealizable(&self, budget: &Budget) -> Core {
        let clash = amc_realize::clash(&self.inner, &self.guarantees, budget);
        let (mut problem, mut guarantees) = (self.clone(), Vec::new());
        problem.inner = clash.problem;
        let mut number = 0;
        for (at, guarantee) in problem.guarantees.iter_mut().enumerate() {
            let Some(span) = guarantee.span.clone() else { continue };
            number += 1;
            if clash.members.binary_search(&at).is_ok() {
                let (line, text) = self.source.quote(span);
                guarantees.push(Guarantee { number, line, text: text.to_owned() });
            } else {
                guarantee.formula = amc_syntax::FormulaId::TRUE;
            }
        }
        Core { guarantees, minimal: clash.minimal, problem }
    }
}

impl fmt::Display for Core {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.guarantees.len(), self.minimal) {
            (1, _) => "This guarantee cannot be met:\n",
            (_, true) => "These guarantees clash, and none of them can be left out:\n",
            (_, false) => "These guarantees clash (a limit was reached, so fewer may do):\n",
        })?;
        self.guarantees.iter().try_for_each(|Guarantee { number, line, text }| {
            writeln!(f, "  line {line} (#{number}): {}", text.replace('\n', "\n    "))
        })
    }
}
