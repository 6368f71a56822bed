//! States that differ only in their names and labels, so that work on long rules is done once.

use rustc_hash::FxHashMap;

use crate::model::State;
use crate::tuning::LONG_RULE_LIST;

/// For each state, an earlier one with the same moves and the same long list of rules.
pub fn twins<'a>(states: &'a [State]) -> Vec<Option<u32>> {
    let mut firsts = FxHashMap::default();
    let twin = |(at, state): (u32, &'a State)| {
        let State { moves, rules, .. } = state;
        let is_long = rules.len() as u64 >= LONG_RULE_LIST;
        is_long.then(|| *firsts.entry((moves, rules)).or_insert(at)).filter(|&first| first != at)
    };
    (0..).zip(states).map(twin).collect()
}
