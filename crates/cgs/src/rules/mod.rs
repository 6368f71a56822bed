//! Questions about a state's rules, answered without listing joint moves.
//!
//! The search fixes one agent's move at a time and keeps the rules that can still decide. Moves
//! that leave the same rules are tried once, a list of rules met before is not searched again, and
//! the search turns back as soon as no rule that is left has anything new to offer. The questions
//! are NP-hard, so it polls the budget.

mod diagram;
mod shadows;

use amc_base::{Budget, Stop};
use rustc_hash::FxHashSet;

pub(crate) use self::diagram::Chooser;
use self::shadows::Shadows;
use crate::game::Choices;
use crate::model::State;
use crate::tuning::WORTH_REMEMBERING;
use amc_base::Rows;

/// In a partial joint move: the agent may play anything.
pub(crate) const ANY: u32 = u32::MAX;

/// Some moves for each of some agents, standing for all their combinations.
pub(crate) type Cube = Vec<(u32, Vec<u32>)>;

/// A successor, with a partial joint move that leads to it.
pub(crate) type Outcome = (u32, Vec<u32>);

type Seen = FxHashSet<Vec<u32>>;

/// A search over the rules of one state. The number past the last rule stands for "none applies".
pub(crate) struct Search<'a> {
    state: &'a State,
    budget: &'a Budget,
    /// The agents that each rule asks about. The search reads little else, so they lie together.
    asked: Rows,
    shadows: Shadows,
    joint: Vec<u32>,
    /// For each agent whose move is not fixed, how many of the rules in hand ask about it: without
    /// a break from the first, and in all.
    mentions: Vec<(u32, u32)>,
    /// The agents with such mentions.
    open: Vec<u32>,
    /// Rules of one class are interchangeable: to find one is to find all.
    class: Vec<u32>,
    wanted: Vec<bool>,
    /// How many rules have been looked at.
    work: u64,
    /// Past this much work, [`Search::find`] gives up.
    most_work: u64,
}

impl<'a> Search<'a> {
    /// A search in which rules with the same target are interchangeable.
    pub fn new(state: &'a State, budget: &'a Budget) -> Self {
        let mut asked = Rows::default();
        for rule in &state.rules {
            asked.items.extend(rule.when.iter().map(|&(agent, _)| agent));
            asked.close();
        }
        asked.close();
        let agents = asked.items.iter().max().map_or(0, |&agent| agent as usize + 1);
        let mut by_target: Vec<u32> = (0..state.rules.len() as u32).collect();
        by_target.sort_by_key(|&rule| state.rules[rule as usize].to);
        let mut class = vec![state.rules.len() as u32; state.rules.len() + 1];
        let target = |&rule: &u32| state.rules[rule as usize].to;
        for group in by_target.chunk_by(|a, b| target(a) == target(b)) {
            group.iter().for_each(|&rule| class[rule as usize] = group[0]);
        }
        let (joint, mentions, wanted) =
            (vec![ANY; agents], vec![(0, 0); agents], vec![false; class.len()]);
        let shadows = Shadows::new(state, agents);
        Self {
            state,
            budget,
            asked,
            shadows,
            joint,
            mentions,
            open: Vec::new(),
            class,
            wanted,
            work: 0,
            most_work: u64::MAX,
        }
    }

    /// A partial joint move to which no rule applies, if there is one.
    pub fn gap(mut self) -> Result<Option<Vec<u32>>, Stop> {
        let none = self.state.rules.len();
        let (rules, mut gap) = (self.up_to_certain(none + 1), None);
        self.wanted[none] = true;
        self.find(&rules, &mut Seen::default(), &mut |_, joint| gap = Some(joint.to_vec()))?;
        Ok(gap)
    }

    /// The rules that decide no joint move, and the work that it took to tell. If that passes
    /// `most_work`, they are only those below a rule without a condition.
    pub fn dead_rules(mut self, most_work: u64) -> Result<(Vec<usize>, u64), Stop> {
        let count = self.state.rules.len();
        let rules = self.up_to_certain(count);
        self.class = (0..=count as u32).collect();
        self.most_work = most_work;
        let mut decides = vec![false; count];
        self.each_class(&rules, &mut |rule, _| decides[rule as usize] = true)?;
        let first_known = if self.work > most_work { rules.len() } else { 0 };
        Ok(((first_known..count).filter(|&at| !decides[at]).collect(), self.work))
    }

    /// The sets of successors among which the coalition chooses. Returns the work that it took.
    fn choices(mut self, coalition: &[bool], out: &mut Choices) -> Result<u64, Stop> {
        let rules = self.up_to_certain(self.state.rules.len());
        self.choose(&rules, coalition, &mut Seen::default(), out)?;
        Ok(self.work)
    }

    /// Partitions the coalition's joint moves into cubes, and shows each to `visit` with its
    /// outcomes until that returns true.
    pub fn cubes(
        mut self,
        coalition: &[bool],
        visit: &mut dyn FnMut(&Cube, &[Outcome]) -> bool,
    ) -> Result<bool, Stop> {
        let rules = self.up_to_certain(self.state.rules.len());
        self.partition(&rules, coalition, &mut Cube::new(), visit)
    }

    fn choose(
        &mut self,
        rules: &[u32],
        coalition: &[bool],
        seen: &mut Seen,
        out: &mut Choices,
    ) -> Result<(), Stop> {
        if self.is_uniform(rules) {
            out.add(rules.first().map(|&rule| self.target(rule)));
            return Ok(());
        }
        self.survey(rules)?;
        if !self.is_new(rules, seen) {
            return Ok(());
        }
        let unopposed = self.open.iter().all(|&agent| coalition[agent as usize]);
        if let Some(agent) = self.pick(rules, |agent| !unopposed && coalition[agent as usize]) {
            return self.branch(rules, agent, |search, _, rules| {
                search.choose(rules, coalition, seen, out)
            });
        }
        let (state, mut targets) = (self.state, Vec::new());
        self.each_class(rules, &mut |rule, _| targets.push(state.rules[rule as usize].to))?;
        if unopposed {
            targets.into_iter().for_each(|target| out.add([target]));
        } else {
            out.add(targets);
        }
        Ok(())
    }

    fn partition(
        &mut self,
        rules: &[u32],
        coalition: &[bool],
        cube: &mut Cube,
        visit: &mut dyn FnMut(&Cube, &[Outcome]) -> bool,
    ) -> Result<bool, Stop> {
        self.survey(rules)?;
        let uniform = self.is_uniform(rules);
        let Some(agent) = self.pick(rules, |agent| !uniform && coalition[agent as usize]) else {
            let (state, mut outcomes) = (self.state, Vec::new());
            self.each_class(rules, &mut |rule, joint| {
                let needed = if uniform { &[] } else { joint };
                outcomes.push((state.rules[rule as usize].to, needed.to_vec()));
            })?;
            return Ok(visit(cube, &outcomes));
        };
        let mut done = false;
        self.branch(rules, agent, |search, moves, rules| {
            cube.push((agent, moves.to_vec()));
            done = done || search.partition(rules, coalition, cube, visit)?;
            cube.pop();
            Ok(())
        })?;
        Ok(done)
    }

    /// Visits one rule of each class that decides some completion of the joint move.
    fn each_class(
        &mut self,
        rules: &[u32],
        visit: &mut dyn FnMut(u32, &[u32]),
    ) -> Result<(), Stop> {
        rules.iter().for_each(|&rule| self.wanted[self.class[rule as usize] as usize] = true);
        self.find(rules, &mut Seen::default(), visit)?;
        rules.iter().for_each(|&rule| self.wanted[self.class[rule as usize] as usize] = false);
        Ok(())
    }

    fn find(
        &mut self,
        rules: &[u32],
        seen: &mut Seen,
        visit: &mut dyn FnMut(u32, &[u32]),
    ) -> Result<(), Stop> {
        if self.work > self.most_work {
            return Ok(());
        }
        let wanted = |&rule: &u32| self.wanted[self.class[rule as usize] as usize];
        let Some(last) = rules.iter().rposition(wanted) else { return Ok(()) };
        let rules = &rules[..=last];
        if self.undecided(rules[0]).next().is_none() {
            self.wanted[self.class[rules[0] as usize] as usize] = false;
            visit(rules[0], &self.joint);
            return Ok(());
        }
        self.survey(rules)?;
        match self.is_new(rules, seen).then(|| self.pick(rules, |_| true)).flatten() {
            Some(agent) => {
                self.branch(rules, agent, |search, _, rules| search.find(rules, seen, visit))
            }
            None => Ok(()),
        }
    }

    /// Counts the mentions of each agent.
    fn survey(&mut self, rules: &[u32]) -> Result<(), Stop> {
        self.work += rules.len() as u64;
        self.budget.check()?;
        self.open.drain(..).for_each(|agent| self.mentions[agent as usize] = (0, 0));
        for (before, &rule) in (0..).zip(rules) {
            for &agent in self.asked.row(rule) {
                if self.joint[agent as usize] == ANY {
                    let (unbroken, all) = &mut self.mentions[agent as usize];
                    if *all == 0 {
                        self.open.push(agent);
                    }
                    *unbroken += u32::from(*unbroken == before);
                    *all += 1;
                }
            }
        }
        Ok(())
    }

    /// After a survey: all that the rest of the search depends on.
    fn situation(&self, rules: &[u32]) -> Vec<u32> {
        [rules, &[ANY], &self.open].concat()
    }

    fn is_new(&self, rules: &[u32], seen: &mut Seen) -> bool {
        rules.len() < WORTH_REMEMBERING || seen.insert(self.situation(rules))
    }

    /// The most mentioned eligible agent of the first rule that has one. If the rules list the
    /// branches of a tree, that is its root.
    fn pick(&self, rules: &[u32], eligible: impl Fn(u32) -> bool) -> Option<u32> {
        let rank = |&agent: &u32| std::cmp::Reverse(self.mentions[agent as usize]);
        let best = |&rule: &u32| self.undecided(rule).filter(|&a| eligible(a)).min_by_key(rank);
        self.open.iter().any(|&a| eligible(a)).then(|| rules.iter().find_map(best)).flatten()
    }

    /// Fixes the agent's move in each way that makes a difference, and passes on the rules left.
    fn branch(
        &mut self,
        rules: &[u32],
        agent: u32,
        mut then: impl FnMut(&mut Self, &[u32], &[u32]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let count = self.state.move_count(agent as usize);
        let mut left: Vec<(Vec<u32>, bool)> = vec![(Vec::new(), false); count];
        self.joint[agent as usize] = 0;
        for &rule in rules {
            let certain = self.undecided(rule).next().is_none();
            let keep = |(rules, closed): &mut (Vec<u32>, bool)| {
                if !*closed && rules.last() != Some(&rule) {
                    rules.push(rule);
                    *closed = certain;
                }
            };
            match self.asked.row(rule).iter().position(|&other| other == agent) {
                Some(place) => {
                    let (_, moves) = &self.state.rules[rule as usize].when[place];
                    moves.iter().for_each(|&at| keep(&mut left[at as usize]));
                }
                None => left.iter_mut().for_each(keep),
            }
        }
        left.iter_mut().for_each(|(rules, _)| self.shadows.remove(rules, &self.asked, &self.joint));
        let mut moves: Vec<u32> = (0..count as u32).collect();
        moves.sort_by_key(|&at| &left[at as usize].0);
        let mut groups: Vec<&[u32]> =
            moves.chunk_by(|&a, &b| left[a as usize].0 == left[b as usize].0).collect();
        groups.sort_unstable_by_key(|group| group[0]);
        for group in groups {
            self.joint[agent as usize] = group[0];
            amc_base::deep(|| then(self, group, &left[group[0] as usize].0))?;
        }
        self.joint[agent as usize] = ANY;
        Ok(())
    }

    /// The first `count` rules, as far as the first that always applies.
    fn up_to_certain(&self, count: usize) -> Vec<u32> {
        let certain = self.state.rules.iter().position(|rule| rule.when.is_empty());
        (0..certain.map_or(count, |at| at + 1) as u32).collect()
    }

    /// The agents that the rule asks about and whose move is not fixed.
    fn undecided(&self, rule: u32) -> impl Iterator<Item = u32> {
        self.asked.row(rule).iter().copied().filter(|&agent| self.joint[agent as usize] == ANY)
    }

    fn is_uniform(&self, rules: &[u32]) -> bool {
        rules.iter().all(|&rule| self.target(rule) == self.target(rules[0]))
    }

    fn target(&self, rule: u32) -> u32 {
        self.state.rules[rule as usize].to
    }
}

impl State {
    /// Reports the sets of successors among which a coalition chooses, as a game must.
    pub fn choices(
        &self,
        coalition: &[bool],
        out: &mut Choices,
        budget: &Budget,
    ) -> Result<(), Stop> {
        Chooser::default().choices((0, self), coalition, out, budget)
    }
}
