//! The verdict on each `claim` of a specification.

use amc_syntax::Spec;

use crate::{Answer, Fault, Solver, Verdict};

/// What is known of one `claim` statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// Its name.
    pub name: String,
    /// Whether it has a countermodel: it is valid exactly if this is `Unsatisfiable`.
    pub verdict: Verdict,
    /// Whether the model in the answer is one.
    pub fails_in_model: bool,
}

impl Solver {
    /// Given the answer to a [`Spec::countermodel_query`], decides each of its `claim`s.
    pub fn claims(&self, query: &Spec, answer: &Answer) -> Result<Vec<Claim>, Fault> {
        let queries = query.claim_queries();
        let is_settled = answer.verdict != Verdict::Satisfiable || queries.len() == 1;
        let decide = |(name, query): (&str, Spec)| {
            let fails_in_model = answer.model.as_ref().is_some_and(|model| {
                is_settled || amc_cgs::holds(model, &query, &self.budget) == Ok(true)
            });
            let verdict = match is_settled || fails_in_model {
                true => answer.verdict,
                false => self.clone().proofs(false).sat(&query)?.verdict,
            };
            Ok(Claim { name: name.to_owned(), verdict, fails_in_model })
        };
        queries.map(decide).collect()
    }
}
