//! All reachable states of a program, as a model.

use amc_base::Budget;
use amc_cgs::{Game, Halt, Model};
use amc_syntax::Diagnostic;
use indexmap::IndexSet;

use crate::explicit::explorer::Explorer;
use crate::program::Program;
use crate::tuning::{MOST_LISTED_JOINT_MOVES, MOST_LISTED_STATES};

/// The model has a rule for each joint move. Its states are numbered breadth first, and labelled
/// with the program's labels and their [valuation](Game::valuation).
///
/// # Errors
/// The inner one if the program is too large; the outer one at a limit or a faulty state.
pub fn list_states(program: &Program, budget: &Budget) -> Result<Result<Model, Diagnostic>, Halt> {
    let too_large = |what: String| {
        let message = format!("the game is too large to list: it has over {what}");
        let cure =
            "show an instance with smaller ranges or fewer players; `amc check` has no such limit";
        Ok(Err(Diagnostic::about(program.source.name(), message).help(cure)))
    };
    if crate::symbolic::starts::has_more_starts(program, MOST_LISTED_STATES, budget)? {
        return too_large(format!("{MOST_LISTED_STATES} initial states"));
    }
    let flags = program.variables.iter().filter(|it| it.is_flag()).map(|it| &it.name);
    let mut propositions: IndexSet<String> =
        program.label_names.iter().chain(flags).cloned().collect();
    let (mut explorer, mut states, mut joint_moves) = (Explorer::new(program), Vec::new(), 0_u64);
    while states.len() < explorer.state_count() {
        budget.check()?;
        let number = states.len() as u32;
        let count = explorer.joint_move_count(number);
        joint_moves = joint_moves.saturating_add(explorer.with_way(count, number, budget)?);
        if joint_moves > MOST_LISTED_JOINT_MOVES {
            return too_large(format!(
                "{MOST_LISTED_JOINT_MOVES} joint moves in its reachable states"
            ));
        }
        if explorer.state_count() > MOST_LISTED_STATES {
            return too_large(format!("{MOST_LISTED_STATES} reachable states"));
        }
        let described = explorer.describe(number, budget);
        let mut state = explorer.with_way(described, number, budget)?;
        state.name = format!("s{number}");
        let values = explorer.valuation(number).into_iter().flatten();
        state.labels.extend(values.map(|label| propositions.insert_full(label).0 as u32));
        state.labels.sort_unstable();
        state.labels.dedup();
        states.push(state);
    }
    Ok(Ok(Model::new(explorer.agents().to_vec(), propositions.into_iter().collect(), states)))
}
