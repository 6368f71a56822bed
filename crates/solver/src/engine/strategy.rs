//! The builder's strategies. Against several threats she needs memory: she attends to them in
//! rotation, moving on whenever the current one has been set back.

use std::sync::Arc;

use amc_acg::universal::ThreatId;

use super::arena::{LetterId, PositionId, Priority};

/// What to do at a position.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The letter to play unless a threat of the rotation needs attention.
    pub letter: LetterId,
    pub rotation: Option<Arc<[Turn]>>,
}

/// How to deal with one threat.
#[derive(Debug)]
pub struct Turn {
    pub threat: ThreatId,
    /// A priority below this is a success, and passes the turn on.
    pub threshold: u32,
    /// For each position that can be reached without a success, sorted.
    pub plans: Vec<(PositionId, Plan)>,
}

impl Turn {
    fn goes_on(&self, priorities: &[Priority]) -> bool {
        let own = priorities.binary_search_by_key(&self.threat, |priority| priority.threat);
        own.is_ok_and(|at| priorities[at].value >= self.threshold)
    }
}

/// For each rotation under way, outermost first: its identity and whose turn it is.
pub type Progress = Vec<(usize, usize)>;

impl Plan {
    /// The letter to play after a step with these priorities, and the progress then.
    pub fn play(
        &self,
        position: PositionId,
        priorities: &[Priority],
        before: &Progress,
    ) -> (LetterId, Progress) {
        let (mut plan, mut progress) = (self, Progress::new());
        while let Some(turns) = &plan.rotation {
            let identity = turns.as_ptr() as usize;
            let resumed = before.get(progress.len()).filter(|(rotation, _)| *rotation == identity);
            let first = resumed.map_or(0, |&(_, turn)| turn);
            let next = (first..turns.len()).chain(0..first).find_map(|at| {
                let plans = turns[at].goes_on(priorities).then_some(&turns[at].plans)?;
                Some((at, &plans[plans.binary_search_by_key(&position, |(p, _)| *p).ok()?].1))
            });
            let Some((at, inner)) = next else { break };
            progress.push((identity, at));
            plan = inner;
        }
        (plan.letter, progress)
    }
}

/// Calls `visit` with every letter that the plans may play, and its position.
pub fn for_each_choice(plans: &[(PositionId, Plan)], mut visit: impl FnMut(PositionId, LetterId)) {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut open = vec![plans];
    while let Some(plans) = open.pop() {
        for (position, plan) in plans {
            visit(*position, plan.letter);
            if let Some(turns) = plan.rotation.as_ref().filter(|turns| seen.insert(turns.as_ptr()))
            {
                open.extend(turns.iter().map(|turn| &turn.plans[..]));
            }
        }
    }
}
