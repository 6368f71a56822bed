//! Theorem 2, second half: finitely many moves are enough to realise the directions.
//!
//! An agent's move names a box that it belongs to, or none and a number. A box is served when all
//! its members name it. The sum of the numbers, modulo the count of diamonds, favours one diamond,
//! which is served if the served boxes lie within its coalition; only one agent outside each
//! diamond's coalition needs numbers. The game goes on in a direction that holds all that is
//! served. The result is a list of rules of which the first that applies decides, built as a
//! decision tree that stops as soon as the successor is settled.

use amc_base::{Budget, Stop};
use amc_syntax::AgentId;

use crate::directions::Demands;
use crate::{Acg, Modality};

/// Where each listed agent plays one of its listed moves, the game goes to `to`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub when: Vec<(AgentId, Vec<u32>)>,
    pub to: u32,
}

/// The moves and transitions of one state.
#[derive(Clone, Debug)]
pub struct Transitions {
    /// How many moves each agent has.
    pub moves: Vec<u32>,
    pub rules: Vec<Rule>,
}

/// Realises `demands`, given every direction with the successor that serves it.
pub fn realise(
    acg: &Acg,
    demands: &Demands,
    directions: &[(Vec<usize>, u32)],
    budget: &Budget,
) -> Result<Transitions, Stop> {
    let mut moves = vec![1; acg.agent_count];
    if directions.iter().all(|(_, to)| *to == directions[0].1) {
        return Ok(Transitions { moves, rules: vec![Rule { when: vec![], to: directions[0].1 }] });
    }
    if let Some(mover) = demands.mover {
        let mut successors: Vec<u32> = directions.iter().map(|&(_, to)| to).collect();
        successors.sort_unstable();
        successors.dedup();
        moves[mover.index()] = successors.len() as u32;
        let rule = |(at, to)| Rule { when: vec![(mover, vec![at])], to };
        return Ok(Transitions { moves, rules: (0..).zip(successors).map(rule).collect() });
    }
    let (mut boxes, diamonds): (Vec<usize>, Vec<usize>) =
        (0..demands.demands.len()).partition(|&d| demands.demands[d].modality == Modality::Box);
    boxes.sort_by_key(|&d| demands.members(acg, d).minimum());
    let mut named = vec![Vec::new(); acg.agent_count];
    for &demand in &boxes {
        demands.members(acg, demand).ones().for_each(|agent| named[agent].push(demand));
    }
    let outside = |agent: usize, diamond: &usize| !demands.members(acg, *diamond).contains(agent);
    let (mut numbered, mut unanswered) = (Vec::new(), diamonds.clone());
    while diamonds.len() > 1 && !unanswered.is_empty() {
        let answers = |&agent: &usize| unanswered.iter().filter(|d| outside(agent, d)).count();
        let best = (0..acg.agent_count).max_by_key(answers).expect("there is an agent");
        unanswered.retain(|diamond| !outside(best, diamond));
        numbered.push(best);
    }
    for (agent, count) in moves.iter_mut().enumerate() {
        let answers = diamonds.iter().any(|diamond| outside(agent, diamond));
        let blank = if numbered.contains(&agent) { diamonds.len() } else { usize::from(answers) };
        *count = (named[agent].len() + blank).max(1) as u32;
    }
    let (untested, when, rules) = (moves.clone(), Vec::new(), Vec::new());
    let mut tree = Tree { acg, demands, budget, named, diamonds, numbered, untested, when, rules };
    tree.branch(&boxes, &directions.iter().collect::<Vec<_>>())?;
    Ok(Transitions { moves, rules: tree.rules })
}

type Candidates<'a> = [&'a (Vec<usize>, u32)];

struct Tree<'a> {
    acg: &'a Acg,
    demands: &'a Demands,
    budget: &'a Budget,
    /// The boxes that each agent can name. Its further moves are the numbers.
    named: Vec<Vec<usize>>,
    diamonds: Vec<usize>,
    numbered: Vec<usize>,
    /// How many of each agent's moves can still get past the rules so far.
    untested: Vec<u32>,
    /// No moves are listed for an agent whose other moves the rules so far have all caught.
    when: Vec<(AgentId, Vec<u32>)>,
    rules: Vec<Rule>,
}

impl Tree<'_> {
    fn add_rule(&mut self, to: u32) {
        let when = self.when.iter().filter(|(_, moves)| !moves.is_empty()).cloned().collect();
        self.rules.push(Rule { when, to });
    }

    /// Covers the joint moves that meet `when` and serve no further box but some of `boxes`.
    /// The candidates are the directions that hold what is known to be served.
    fn branch(&mut self, boxes: &[usize], candidates: &Candidates) -> Result<(), Stop> {
        self.budget.check()?;
        if candidates.iter().all(|(_, to)| *to == candidates[0].1) {
            self.add_rule(candidates[0].1);
            return Ok(());
        }
        let (mut tested, mut covered) = (Vec::new(), false);
        for (at, &demand) in boxes.iter().enumerate() {
            let serving: Vec<_> =
                candidates.iter().copied().filter(|(held, _)| held.contains(&demand)).collect();
            if serving.len() == candidates.len() {
                continue;
            }
            let (members, depth) = (self.demands.members(self.acg, demand), self.when.len());
            for agent in members.ones() {
                let name = self.named[agent].iter().position(|&other| other == demand);
                self.when
                    .push((AgentId(agent as u32), name.map(|m| m as u32).into_iter().collect()));
            }
            if let [(agent, _)] = self.when[depth..] {
                tested.push(agent);
                self.untested[agent.index()] -= 1;
                covered = self.untested[agent.index()] == 0;
                if covered {
                    self.when[depth].1.clear();
                }
            }
            let fits = |other: &usize| self.demands.compatible(self.acg, demand, *other);
            let rest: Vec<usize> = boxes[at + 1..].iter().copied().filter(fits).collect();
            amc_base::deep(|| self.branch(&rest, &serving))?;
            self.when.truncate(depth);
            if covered {
                break;
            }
        }
        tested.into_iter().for_each(|agent| self.untested[agent.index()] += 1);
        if covered { Ok(()) } else { self.favour(candidates) }
    }

    /// No further box is served: the numbers pick the diamond.
    fn favour(&mut self, candidates: &Candidates) -> Result<(), Stop> {
        let serving = |d: &usize| candidates.iter().find(|(held, _)| held.contains(d));
        let successors: Vec<Option<u32>> =
            self.diamonds.iter().map(|d| serving(d).map(|(_, to)| *to)).collect();
        let otherwise = successors.iter().flatten().next().copied().unwrap_or(candidates[0].1);
        if successors.iter().flatten().any(|&to| to != otherwise) {
            let free = |agent: &usize| self.when.iter().all(|(bound, _)| bound.index() != *agent);
            let agents: Vec<usize> = self.numbered.iter().copied().filter(free).collect();
            let special: Vec<_> =
                successors.iter().map(|to| to.filter(|&to| to != otherwise)).collect();
            self.sum(&agents, 0, &special)?;
        }
        self.add_rule(otherwise);
        Ok(())
    }

    fn sum(
        &mut self,
        agents: &[usize],
        sum: usize,
        successors: &[Option<u32>],
    ) -> Result<(), Stop> {
        let Some((&agent, others)) = agents.split_first() else {
            if let Some(to) = successors[sum % successors.len()] {
                self.add_rule(to);
            }
            return self.budget.check();
        };
        let names = self.named[agent].len() as u32;
        for number in 0..successors.len() {
            // Naming a box counts as the number 0.
            let own = names + number as u32;
            let moves = if number == 0 { (0..=own).collect() } else { vec![own] };
            self.when.push((AgentId(agent as u32), moves));
            amc_base::deep(|| self.sum(others, sum + number, successors))?;
            self.when.pop();
        }
        Ok(())
    }
}
