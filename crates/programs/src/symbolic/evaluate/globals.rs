//! Propositions whose truth in a state depends on all reachable states.

use amc_base::Stop;
use amc_boolean::bdd::Bdd;

use amc_syntax::{FormulaId, PropId};
use rustc_hash::FxHashMap;

use super::Evaluator;

pub(crate) type Globals = FxHashMap<PropId, Global>;

/// The meaning of such a proposition. Its formulas are closed.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Global {
    /// `fact` holds in each state of `among` that looks the same through one of the views, which are
    /// lists of variables in ascending order. If it is common, so does the proposition itself.
    Known {
        views: Vec<Vec<u32>>,
        is_common: bool,
        among: FormulaId,
        fact: FormulaId,
    },
    /// Every valuation without the label `except` is reachable, and meets `fact`.
    OfAllValues {
        fact: FormulaId,
        except: PropId,
    },
    Holds(FormulaId),
}

impl Evaluator<'_> {
    /// The region must be exactly the reachable states.
    pub(super) fn global(&mut self, global: &Global) -> Result<Bdd, Stop> {
        let bdds = self.bdds;
        match *global {
            Global::Holds(f) => self.states(f),
            Global::Known { ref views, is_common, among, fact } => {
                let hidden: Vec<Bdd> =
                    views.iter().map(|view| self.hidden(view)).collect::<Result<_, _>>()?;
                let among = self.states(among)?;
                let mut wrong = bdds.minus(&among, &self.states(fact)?)?;
                loop {
                    let mut doubt = bdds.constant(false);
                    for bits in &hidden {
                        doubt = bdds.or(&doubt, &bdds.exists(&wrong, bits)?)?;
                    }
                    let more = if is_common { bdds.and(&doubt, &among)? } else { wrong.clone() };
                    if more == wrong {
                        return bdds.minus(&self.region, &doubt);
                    }
                    wrong = more;
                }
            }
            Global::OfAllValues { fact, except } => {
                let values =
                    bdds.minus(&self.arena.domain, &self.arena.propositions[except.index()])?;
                let is_so = !bdds.meets(&values, &!self.states(fact)?)?;
                bdds.and(&self.region, &bdds.constant(is_so))
            }
        }
    }

    /// The bits of the variables that are not in a view.
    fn hidden(&self, view: &[u32]) -> Result<Bdd, Stop> {
        let variables = (0..).zip(&self.arena.variables);
        let hidden = variables.filter(|(at, _)| view.binary_search(at).is_err());
        self.bdds.try_set(hidden.flat_map(|(_, bits)| bits.iter().copied()))
    }
}
