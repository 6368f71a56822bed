//! A state's rules as a decision diagram, for when many coalitions ask about a long list.
//!
//! The search starts afresh for each coalition. A diagram is the whole search done once, and a
//! question then costs a walk over it. It can be exponentially larger than what the search visits,
//! so building it gets work in proportion to the rules, then to what the searches have taken.

use amc_base::{Budget, Stop};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{ANY, Search};
use crate::game::Choices;
use crate::model::State;
use crate::tuning::{LONG_RULE_LIST, WORTH_A_DIAGRAM};

/// Answers for the states of one model, by search or by diagram, whichever has proved cheaper.
#[derive(Default)]
pub(crate) struct Chooser {
    costly: FxHashMap<u32, Record>,
}

#[derive(Default)]
struct Record {
    searched: u64,
    /// The most work that has not been enough for a diagram.
    tried: u64,
    diagram: Option<(Diagram, u32)>,
}

impl Chooser {
    pub fn choices(
        &mut self,
        (number, state): (u32, &State),
        coalition: &[bool],
        out: &mut Choices,
        budget: &Budget,
    ) -> Result<(), Stop> {
        if let [only] = &state.rules[..] {
            out.add([only.to]);
            return Ok(());
        }
        if let count @ LONG_RULE_LIST.. = state.rules.len() as u64 {
            let searched = count * LONG_RULE_LIST / 2;
            self.costly.entry(number).or_insert(Record { searched, tried: 0, diagram: None });
        }
        if let Some(record) = self.costly.get_mut(&number) {
            if record.diagram.is_none() && record.searched > record.tried {
                record.tried = 2 * record.searched;
                record.diagram = Diagram::build(state, record.tried, budget)?;
            }
            if let Some((diagram, root)) = &mut record.diagram {
                let size = diagram.nodes.len();
                diagram.choose(*root, coalition, &mut FxHashSet::default(), out, budget)?;
                diagram.nodes.truncate(size);
                return Ok(());
            }
        }
        let work = Search::new(state, budget).choices(coalition, out)?;
        if work >= WORTH_A_DIAGRAM {
            self.costly.entry(number).or_default().searched += work;
        }
        Ok(())
    }
}

/// Each node is an agent with a node for each of its moves, or `ANY` with a successor. No path asks
/// about an agent twice, so every path stands for some joint move.
#[derive(Default)]
struct Diagram {
    nodes: IndexSet<(u32, Vec<u32>), FxBuildHasher>,
}

impl Diagram {
    /// The diagram and its root, unless they take more than this much work.
    fn build(state: &State, work: u64, budget: &Budget) -> Result<Option<(Self, u32)>, Stop> {
        let (mut diagram, mut search) = (Self::default(), Search::new(state, budget));
        let rules = search.up_to_certain(state.rules.len());
        let root = diagram.unfold(&mut search, &rules, work, &mut FxHashMap::default())?;
        Ok((search.work <= work).then_some((diagram, root)))
    }

    /// The node for a list of rules; meaningless once the search has done more than `work`.
    fn unfold(
        &mut self,
        search: &mut Search,
        rules: &[u32],
        work: u64,
        known: &mut FxHashMap<Vec<u32>, u32>,
    ) -> Result<u32, Stop> {
        if search.work > work {
            return Ok(0);
        }
        search.survey(rules)?;
        let Some(agent) = search.pick(rules, |_| true).filter(|_| !search.is_uniform(rules)) else {
            return Ok(self.nodes.insert_full((ANY, vec![search.target(rules[0])])).0 as u32);
        };
        let situation = search.situation(rules);
        if let Some(&node) = known.get(&situation) {
            return Ok(node);
        }
        let mut children = vec![0; search.state.move_count(agent as usize)];
        search.branch(rules, agent, |search, moves, rules| {
            let child = self.unfold(search, rules, work, known)?;
            moves.iter().for_each(|&at| children[at as usize] = child);
            Ok(())
        })?;
        let node = self.node(agent, children);
        known.insert(situation, node);
        Ok(node)
    }

    fn node(&mut self, agent: u32, children: Vec<u32>) -> u32 {
        match children.iter().all(|&child| child == children[0]) {
            true => children[0],
            false => self.nodes.insert_full((agent, children)).0 as u32,
        }
    }

    /// Fixes the members' moves one agent at a time, until only the others' are left.
    fn choose(
        &mut self,
        root: u32,
        coalition: &[bool],
        seen: &mut FxHashSet<u32>,
        out: &mut Choices,
        budget: &Budget,
    ) -> Result<(), Stop> {
        budget.check()?;
        if !seen.insert(root) {
            return Ok(());
        }
        let mut below: IndexSet<u32, FxBuildHasher> = [root].into_iter().collect();
        let (mut targets, mut member, mut opposed, mut next) = (Vec::new(), None, false, 0);
        while let Some(&node) = below.get_index(next).filter(|_| member.is_none() || !opposed) {
            next += 1;
            match &self.nodes[node as usize] {
                (ANY, target) => targets.push(target[0]),
                &(agent, ref children) => {
                    member =
                        member.or(coalition[agent as usize].then_some((agent, children.len())));
                    opposed |= !coalition[agent as usize];
                    below.extend(children);
                }
            }
        }
        match member {
            None => out.add(targets),
            Some(_) if !opposed => targets.into_iter().for_each(|target| out.add([target])),
            Some((agent, moves)) => {
                for played in 0..moves {
                    let rest = self.restrict(root, agent, played, &mut FxHashMap::default());
                    amc_base::deep(|| self.choose(rest, coalition, seen, out, budget))?;
                }
            }
        }
        Ok(())
    }

    fn restrict(
        &mut self,
        node: u32,
        agent: u32,
        played: usize,
        known: &mut FxHashMap<u32, u32>,
    ) -> u32 {
        let (asked, mut children) = match (&self.nodes[node as usize], known.get(&node)) {
            (_, Some(&result)) => return result,
            ((ANY, _), _) => return node,
            ((asked, children), _) if *asked == agent => return children[played],
            (other, _) => other.clone(),
        };
        for child in &mut children {
            *child = amc_base::deep(|| self.restrict(*child, agent, played, known));
        }
        let result = self.node(asked, children);
        known.insert(node, result);
        result
    }
}
