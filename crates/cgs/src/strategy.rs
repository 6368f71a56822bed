//! The reason why a formula holds, in the model's own names.

use amc_base::Budget;
use amc_syntax::{Diagnostic, Spec};

use crate::{Checker, Game, Halt};

/// Some moves of some agents. An agent that is left out may play anything.
pub type Moves = Vec<(String, Vec<String>)>;

/// The result of one requirement.
#[derive(Clone, Debug)]
pub struct Finding {
    pub name: String,
    pub holds: bool,
    /// The requirement as it was written.
    pub text: Option<String>,
    /// `None` if they were not asked for, or not found within the limits.
    pub strategies: Option<Vec<Strategy>>,
}

impl Finding {
    /// From the verdict on each requirement, then on `turn_based` if that is stated.
    pub fn list(spec: &Spec, verdicts: Vec<bool>) -> Vec<Self> {
        let names = spec.requirements.iter().map(|it| &*it.name).chain(["turn_based"]);
        let finding = |(name, holds): (&str, bool)| Self {
            name: name.to_owned(),
            holds,
            text: None,
            strategies: None,
        };
        names.zip(verdicts).map(finding).collect()
    }

    pub fn heading(&self) -> String {
        format!("{} {}", self.name, if self.holds { "holds" } else { "fails" })
    }
}

/// Adds their strategies to the findings. If a limit cuts that short, the result is a warning.
pub fn explain(
    findings: &mut [Finding],
    spec: &Spec,
    game: &mut dyn Game,
    budget: &Budget,
) -> Result<Option<Diagnostic>, Halt> {
    let _phase = budget.phase("strategies");
    let mut checker = Checker::new(spec);
    let mut run = checker.run(game, budget);
    // A limit should cost the strategies of those that hold, rather than of those that fail.
    let mut goals: Vec<_> = findings.iter_mut().enumerate().collect();
    goals.sort_by_key(|(_, finding)| finding.holds);
    for (goal, finding) in goals {
        finding.text = spec.requirements.get(goal).map(|it| spec.requirement_as_written(it));
        match run.explain(goal, finding.holds) {
            Ok(strategies) => finding.strategies = Some(strategies),
            Err(Halt::Stop(why)) => {
                let message = format!("no strategy is shown from `{}` on: {why}", finding.name);
                return Ok(Some(Diagnostic::about("", message).into_warning()));
            }
            Err(fault) => return Err(fault),
        }
    }
    Ok(None)
}

/// How one quantified subformula or fixpoint is made true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    /// The formula that it shows to hold in the start positions.
    pub claim: String,
    /// The formula that it is about, as written where that is known; `None` for the requirement.
    pub subject: Option<String>,
    /// Whether the claim is the negation of that.
    pub breaks_subject: bool,
    pub kind: Kind,
    /// The positions in which it starts.
    pub starts: Vec<usize>,
    /// In the order in which a breadth-first walk from the starts meets them.
    pub positions: Vec<Position>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One path, after which nothing matters.
    Trace,
    /// One path, whose last position leads back to an earlier one.
    Lasso,
    /// What these agents play, whatever the others do.
    Winning(Vec<String>),
    /// How the others answer each joint move of these agents.
    Answer(Vec<String>),
    /// Steps of either kind, each for the subformula that its position names.
    Fixpoint,
    /// What these agents play, by what they have observed.
    Observing(Vec<String>),
    /// For each joint move of these agents, what they may observe next without getting anywhere.
    Misleading(Vec<String>),
    /// The claim is about every strategy of these agents, and has no positions to show.
    Every(Vec<String>),
}

/// A state, together with what the strategy remembers. A state may have several positions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    pub state: String,
    /// Whether the state's name is a [valuation](crate::Game::valuation).
    pub is_valuation: bool,
    /// That valuation, or all labels of a listed state.
    pub facts: Vec<String>,
    /// The propositions of the specification that hold; with a `belief`, those that are observed.
    pub labels: Vec<String>,
    /// In a strategy over observations, the states that are possible. Then `state` names the
    /// position, and what is observed next tells in which one the game goes on.
    pub belief: Option<Vec<String>>,
    /// Within a fixpoint, the subformula that the steps serve.
    pub goal: Option<String>,
    /// Empty where the aim is reached.
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The moves of the other side for which this step is meant.
    pub against: Moves,
    /// One move for each agent whose move matters.
    pub play: Moves,
    /// The game goes on in those of these positions that have the next state.
    pub next: Vec<usize>,
}
