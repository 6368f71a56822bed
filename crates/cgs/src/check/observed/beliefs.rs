//! Safety and reachability games on beliefs, solved forwards and depth first, with antichains.
//!
//! One side must bring the play to an end: the coalition if it has to end all runs, and the others
//! if it has to stay safe. A belief is *proved* once that side is known to win it, and until then
//! *presumed* to be won by the other. Knowing more never hurts, so one antichain holds what is
//! proved and one what is presumed, and a belief that either covers is not explored. Whoever relied
//! on a presumption looks again when it falls. Those that are left at the end hold each other up.

use amc_base::{Budget, SliceTable, Stop};

use super::antichain::{Antichain, Keep};
use super::pairs::Pairs;
use super::{Knowledge, Outcome};

/// What the coalition has to do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// Reach the empty belief.
    EndAll,
    /// Keep doomed pairs out of the belief.
    StaySafe,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Unexplored,
    Presumed,
    /// The presumption is final.
    Settled,
    Proved,
}

#[derive(Default)]
struct Node {
    status: Status,
    attempts: Vec<Attempt>,
    /// The attempt with which the coalition wins, or hopes to stay safe.
    chosen: usize,
    /// The tasks that rely on the presumption.
    waiting: Vec<Task>,
}

/// A joint move in a belief.
#[derive(Default)]
struct Attempt {
    joint: u32,
    /// Once it is tried, each next belief and the one that last covered it.
    next: Option<Vec<(u32, u32)>>,
    /// The next belief that was looked at last. If the attempt has failed, that is the reason.
    last: usize,
}

/// To look at one of the next beliefs of an attempt.
#[derive(Clone, Copy)]
struct Task {
    belief: u32,
    attempt: usize,
    next: usize,
}

pub(super) struct Beliefs<'a> {
    pairs: &'a Pairs,
    aim: Aim,
    budget: &'a Budget,
    sets: SliceTable<u32>,
    nodes: Vec<Node>,
    proved: Antichain,
    presumed: Antichain,
    tasks: Vec<Task>,
    /// The beliefs that were explored for the start in hand.
    fresh: Vec<u32>,
    /// How many were explored in all.
    pub explored: u64,
}

impl<'a> Beliefs<'a> {
    pub fn new(pairs: &'a Pairs, aim: Aim, budget: &'a Budget) -> Self {
        let (won, lost) = (Keep::Maximal, Keep::Minimal);
        let kept = if aim == Aim::EndAll { [won, lost] } else { [lost, won] };
        let [proved, presumed] = kept.map(|keep| Antichain::new(keep, pairs.count()));
        let (sets, nodes, tasks, fresh) = Default::default();
        Self { pairs, aim, budget, sets, nodes, proved, presumed, tasks, fresh, explored: 0 }
    }

    /// Whether the coalition wins from a belief without doomed pairs, and the one that shows it.
    pub fn decide(&mut self, belief: &[u32]) -> Result<(bool, u32), Stop> {
        let start = self.intern(belief);
        let cover = self.cover(start)?;
        while self.status(cover) == Status::Presumed
            && let Some(task) = self.tasks.pop()
        {
            self.budget.check()?;
            if self.is_current(task) {
                self.perform(task)?;
            }
        }
        self.settle();
        Ok((self.wins(cover), cover))
    }

    fn status(&self, belief: u32) -> Status {
        self.nodes[belief as usize].status
    }

    fn wins(&self, belief: u32) -> bool {
        (self.status(belief) == Status::Proved) == (self.aim == Aim::EndAll)
    }

    fn intern(&mut self, belief: &[u32]) -> u32 {
        let (id, is_new) = self.sets.intern(belief);
        if is_new {
            self.nodes.push(Node::default());
        }
        id
    }

    fn is_current(&self, task: Task) -> bool {
        let node = &self.nodes[task.belief as usize];
        node.status == Status::Presumed && (self.aim == Aim::EndAll || node.chosen == task.attempt)
    }

    /// A belief that is proved or presumed, and stands for this one. Failing that, it is explored.
    fn cover(&mut self, belief: u32) -> Result<u32, Stop> {
        let (status, set) = (self.status(belief), self.sets.get(belief));
        if matches!(status, Status::Proved | Status::Settled) {
            return Ok(belief);
        }
        if let Some(proved) = self.proved.cover(&self.sets, set) {
            return Ok(proved);
        }
        if status == Status::Unexplored {
            if let Some(presumed) = self.presumed.cover(&self.sets, set) {
                return Ok(presumed);
            }
            self.explore(belief)?;
        }
        Ok(belief)
    }

    fn explore(&mut self, belief: u32) -> Result<(), Stop> {
        let is_hopeless = |pair| match self.aim {
            Aim::EndAll => self.pairs.is_endless(pair),
            Aim::StaySafe => self.pairs.is_doomed(pair),
        };
        let moves = self.pairs.promising_moves(self.sets.get(belief), is_hopeless, self.budget)?;
        let attempts = moves.iter().map(|&joint| Attempt { joint, ..Attempt::default() }).collect();
        self.nodes[belief as usize] =
            Node { status: Status::Presumed, attempts, ..Node::default() };
        self.presumed.insert(&self.sets, belief);
        self.fresh.push(belief);
        self.explored += 1;
        match self.aim {
            Aim::EndAll => self.tasks.extend((0..moves.len()).rev().map(|attempt| Task {
                belief,
                attempt,
                next: 0,
            })),
            Aim::StaySafe => self.choose(belief, 0),
        }
        Ok(())
    }

    /// Lets the coalition try to stay safe by an attempt, if it has one left.
    fn choose(&mut self, belief: u32, attempt: usize) {
        self.nodes[belief as usize].chosen = attempt;
        if attempt == self.nodes[belief as usize].attempts.len() {
            return self.prove(belief);
        }
        let count = self.next(belief, attempt).len();
        self.tasks.extend((0..count).rev().map(|next| Task { belief, attempt, next }));
    }

    fn next(&mut self, belief: u32, attempt: usize) -> &mut Vec<(u32, u32)> {
        let known = &mut self.nodes[belief as usize].attempts[attempt];
        let (joint, known) = (known.joint, known.next.take());
        let next = known.unwrap_or_else(|| {
            let sets = self.pairs.next_beliefs(self.sets.get(belief), joint);
            sets.iter().map(|set| self.intern(set)).map(|id| (id, id)).collect()
        });
        self.nodes[belief as usize].attempts[attempt].next.insert(next)
    }

    fn perform(&mut self, task @ Task { belief, attempt, next }: Task) -> Result<(), Stop> {
        let Some(&(successor, _)) = self.next(belief, attempt).get(next) else {
            // The coalition wins every next belief.
            self.nodes[belief as usize].chosen = attempt;
            self.prove(belief);
            return Ok(());
        };
        let cover = self.cover(successor)?;
        self.next(belief, attempt)[next].1 = cover;
        self.nodes[belief as usize].attempts[attempt].last = next;
        match (self.status(cover), self.aim) {
            (Status::Proved, Aim::EndAll) => self.tasks.push(Task { next: next + 1, ..task }),
            (Status::Proved, Aim::StaySafe) => self.choose(belief, attempt + 1),
            (Status::Presumed, _) => self.nodes[cover as usize].waiting.push(task),
            _ => {}
        }
        Ok(())
    }

    fn prove(&mut self, belief: u32) {
        let node = &mut self.nodes[belief as usize];
        node.status = Status::Proved;
        // The one that has waited longest is the one that led here, and comes first.
        self.tasks.extend(std::mem::take(&mut node.waiting).into_iter().rev());
        self.presumed.remove(&self.sets, belief);
        if self.proved.cover(&self.sets, self.sets.get(belief)).is_none() {
            self.proved.insert(&self.sets, belief);
        }
    }

    /// Forgets the presumptions that rest on a task that is not done, and makes the others final.
    fn settle(&mut self) {
        while let Some(task) = self.tasks.pop() {
            if self.is_current(task) {
                let node = std::mem::take(&mut self.nodes[task.belief as usize]);
                self.tasks.extend(node.waiting);
                self.presumed.remove(&self.sets, task.belief);
            }
        }
        for belief in self.fresh.drain(..) {
            let node = &mut self.nodes[belief as usize];
            if node.status == Status::Presumed {
                (node.status, node.waiting) = (Status::Settled, Vec::new());
            }
        }
    }

    pub fn pairs_of(&self, belief: u32) -> &[u32] {
        self.sets.get(belief)
    }

    /// The move that wins with all that may follow, or each move with what refutes it. The game must
    /// be all that the coalition has to win.
    pub fn steps(&self, belief: u32) -> Vec<Outcome> {
        let (node, set) = (&self.nodes[belief as usize], self.sets.get(belief));
        let covers = |attempt: &Attempt| {
            Vec::from_iter(
                attempt.next.iter().flatten().map(|&(_, cover)| Knowledge::Belief(cover)),
            )
        };
        if self.wins(belief) {
            return vec![(node.attempts[node.chosen].joint, covers(&node.attempts[node.chosen]))];
        }
        let mut steps =
            Vec::from_iter(node.attempts.iter().map(|it| (it.joint, vec![covers(it)[it.last]])));
        steps.extend(self.pairs.doomed_steps(set));
        steps
    }
}
