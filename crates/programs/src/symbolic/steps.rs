//! One step forwards or backwards over a set of states, without the whole transition relation.
//!
//! The parts of the transition function are applied in turn, and each bit is quantified as soon as
//! nothing that is left reads it. Backwards, only the parts that the set depends on are applied;
//! since they are functions they commute with negation, so "for all replies" is "not some reply
//! outside".
//!
//! Where many steps are taken through few states, one relation for the whole step is quicker after
//! all. That is tried now and then, with as much work as the steps have taken.

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::symbolic::arena::{Arena, Part, Time};
use crate::tuning::{FIRST_WHOLE_STEPS, WHOLE_NODES_PER_STEP};

/// Relations to conjoin in turn, each with the bits to quantify then.
struct Schedule(Vec<(Bdd, Bdd)>);

/// A schedule before it is clustered.
type Pieces = Vec<(Bdd, Vec<Var>)>;

impl Schedule {
    /// `unread` holds the bits of moves that no earlier relation reads.
    fn new(
        arena: &Arena,
        pieces: Pieces,
        care: Option<&Bdd>,
        unread: &mut FxHashSet<Var>,
    ) -> Result<Self, Stop> {
        let (bdds, limit) = (&arena.bdds, arena.cluster_nodes);
        let mut clusters: Vec<(Bdd, Vec<Var>, usize)> = Vec::new();
        for (relation, bits) in pieces {
            let size = relation.size();
            if let Some((cluster, earlier, nodes)) = clusters.last_mut()
                && (size == 0 || size.max(*nodes) <= limit)
                && let Some(joined) =
                    bdds.attempt(8 * limit as u64, || bdds.and(cluster, &relation))?
                && let joined_size = joined.size()
                && (size == 0 || joined_size <= limit)
            {
                (*cluster, *nodes) = (joined, joined_size);
                earlier.extend(bits);
            } else {
                clusters.push((relation, bits, size));
            }
        }
        let mut stages = Vec::new();
        for (relation, bits, nodes) in clusters {
            // A move that only this cluster reads is quantified here, once for every step.
            let local = bdds.try_set(bits.iter().copied().filter(|bit| unread.contains(bit)))?;
            let hidden = bdds.attempt(16 * nodes as u64, || bdds.exists(&relation, &local))?;
            relation.support().iter().for_each(|bit| _ = unread.remove(bit));
            let relation = hidden.filter(|hidden| hidden.size() <= 3 * nodes).unwrap_or(relation);
            stages.push((smaller(bdds, relation, care)?, bdds.try_set(bits)?));
        }
        Ok(Self(stages))
    }

    fn apply(&self, bdds: &Manager, start: Bdd) -> Result<Bdd, Stop> {
        self.0.iter().try_fold(start, |f, (relation, cube)| bdds.and_exists(&f, relation, cube))
    }
}

/// `f`, or something smaller that equals it where `care` holds.
fn smaller(bdds: &Manager, f: Bdd, care: Option<&Bdd>) -> Result<Bdd, Stop> {
    let Some(care) = care else { return Ok(f) };
    let size = f.size();
    let simple = bdds.attempt(32 * size as u64, || bdds.restrict(&f, care))?;
    Ok(simple.filter(|simple| simple.size() < size).unwrap_or(f))
}

fn reads_any(part: &Part, bits: &[Var]) -> bool {
    bits.iter().any(|bit| part.reads.binary_search(bit).is_ok())
}

/// The movers, those lowest in the diagrams first.
fn bottom_up(arena: &Arena) -> Vec<usize> {
    let mut movers: Vec<usize> = (0..arena.movers.len()).collect();
    movers.sort_by_key(|&at| {
        std::cmp::Reverse(arena.movers[at].bits.first().map(|&bit| arena.bdds.level(bit)))
    });
    movers
}

/// All relations of a step, each with those of the `hidden` bits that no later one reads.
fn forward_pieces(arena: &Arena, hidden: impl Iterator<Item = Var>) -> Result<Pieces, Stop> {
    let (mut relations, mut left) = (Vec::new(), Vec::from_iter(arena.parts.iter().rev()));
    let mut is_placed = vec![false; arena.movers.len()];
    for mover in bottom_up(arena) {
        arena.bdds.check()?;
        for part in left.extract_if(.., |part| reads_any(part, &arena.movers[mover].bits)) {
            for (is_placed, mover) in is_placed.iter_mut().zip(&arena.movers) {
                if reads_any(part, &mover.bits) && !std::mem::replace(is_placed, true) {
                    relations.push(mover.legal.clone());
                }
            }
            relations.push(part.relation.clone());
        }
    }
    relations.extend(left.iter().map(|part| part.relation.clone()));
    let mut last: FxHashMap<Var, usize> = hidden.map(|bit| (bit, 0)).collect();
    for (at, relation) in relations.iter().enumerate() {
        arena.bdds.check()?;
        for bit in relation.support() {
            last.entry(bit).and_modify(|last| *last = at);
        }
    }
    let mut pieces: Pieces = relations.into_iter().map(|relation| (relation, Vec::new())).collect();
    pieces.push((arena.bdds.constant(true), Vec::new()));
    last.into_iter().for_each(|(bit, at)| pieces[at].1.push(bit));
    Ok(pieces)
}

/// The whole step as one relation over a state, the legal moves of a coalition, and a next state.
#[derive(Default)]
struct Whole {
    relation: Option<Bdd>,
    /// The steps taken without it, and their work.
    steps: u64,
    spent: u64,
    /// What they had taken at the last try.
    tried_at: u64,
}

impl Whole {
    /// Tries to make it, for the states in `care`, if that is due.
    fn get(&mut self, arena: &Arena, coalition: &[bool], care: &Bdd) -> Result<Option<&Bdd>, Stop> {
        let bdds = &arena.bdds;
        if self.relation.is_none()
            && self.spent >= FIRST_WHOLE_STEPS.max(3 * self.tried_at)
            && !bdds.reorders()
        {
            self.tried_at = self.spent;
            let others = arena.movers.iter().zip(coalition).filter(|(_, is_member)| !**is_member);
            let pieces = forward_pieces(arena, others.flat_map(|(it, _)| it.bits.iter().copied()))?;
            let join = |all, (relation, bits): &(Bdd, Vec<Var>)| {
                bdds.and_exists(&all, relation, &bdds.try_set(bits.iter().copied())?)
            };
            let whole = bdds.attempt(self.spent, || pieces.iter().try_fold(care.clone(), join))?;
            let most = WHOLE_NODES_PER_STEP * self.spent / self.steps;
            self.relation = whole.filter(|whole| whole.size() as u64 <= most);
        }
        Ok(self.relation.as_ref())
    }

    fn count(&mut self, work: u64) {
        (self.steps, self.spent) = (self.steps + 1, self.spent + work);
    }
}

pub(crate) struct Forwards<'a> {
    arena: &'a Arena,
    schedule: Schedule,
    whole: Whole,
}

impl<'a> Forwards<'a> {
    pub fn new(arena: &'a Arena) -> Result<Self, Stop> {
        let pieces = forward_pieces(arena, arena.state_bits().chain(arena.move_bits()))?;
        let schedule = Schedule::new(arena, pieces, None, &mut arena.move_bits().collect())?;
        Ok(Self { arena, schedule, whole: Whole::default() })
    }

    /// The successors of states that have no fault.
    pub fn image(&mut self, states: &Bdd) -> Result<Bdd, Stop> {
        let (arena, bdds) = (self.arena, &self.arena.bdds);
        let nobody = vec![false; arena.movers.len()];
        let next = match self.whole.get(arena, &nobody, &bdds.constant(true))? {
            Some(whole) => bdds.and_exists(states, whole, &bdds.try_set(arena.state_bits())?)?,
            None => {
                let start = bdds.work();
                let next = self.schedule.apply(bdds, states.clone())?;
                self.whole.count(bdds.work() - start);
                next
            }
        };
        bdds.compose(&next, &arena.to_now)
    }
}

pub(crate) struct Backwards<'a> {
    arena: &'a Arena,
    /// The only states that matter, where they are few enough to simplify by.
    care: Option<Bdd>,
    /// By coalition and parts needed: the opponents' schedule, then the coalition's.
    schedules: FxHashMap<(Vec<bool>, Vec<bool>), [Schedule; 2]>,
    /// By coalition, with the legal moves in it. That of nobody serves everybody too.
    wholes: FxHashMap<Vec<bool>, (Whole, Option<Bdd>)>,
}

impl<'a> Backwards<'a> {
    pub fn new(arena: &'a Arena, care: Option<Bdd>) -> Self {
        Self { arena, care, schedules: FxHashMap::default(), wholes: FxHashMap::default() }
    }

    /// The states in which the coalition has a joint move that ends in `target` whatever the
    /// others reply. It is right for states without a fault whose successors matter too.
    pub fn force(&mut self, coalition: &[bool], target: &Bdd) -> Result<Bdd, Stop> {
        let (arena, bdds) = (self.arena, &self.arena.bdds);
        let Some(care) = &self.care else { return self.force_in_parts(coalition, target) };
        let is_everybody = !coalition.contains(&false);
        let key = Vec::from_iter(coalition.iter().map(|&is_member| is_member && !is_everybody));
        let (whole, legal) = self.wholes.entry(key.clone()).or_default();
        let Some(whole) = whole.get(arena, &key, care)? else {
            let start = bdds.work();
            let states = self.force_in_parts(coalition, target);
            self.wholes.entry(key).or_default().0.count(bdds.work() - start);
            return states;
        };
        let next_bits = bdds.try_set(arena.state_bits().map(|bit| Time::Next.of(bit)))?;
        let target = bdds.compose(target, &arena.to_next)?;
        if is_everybody {
            return bdds.and_exists(whole, &target, &next_bits);
        }
        let legal = match legal {
            Some(legal) => legal,
            None => legal.insert(bdds.exists(whole, &next_bits)?),
        };
        let escapes = bdds.and_exists(whole, &!target, &next_bits)?;
        bdds.and_exists(legal, &!escapes, &bdds.try_set(arena.move_bits())?)
    }

    fn force_in_parts(&mut self, coalition: &[bool], target: &Bdd) -> Result<Bdd, Stop> {
        let bdds = &self.arena.bdds;
        let target = smaller(bdds, target.clone(), self.care.as_ref())?;
        let target = bdds.compose(&target, &self.arena.to_next)?;
        let key = (coalition.to_vec(), self.needed(&target));
        if !self.schedules.contains_key(&key) {
            self.schedules.insert(key.clone(), self.plan(coalition, key.1.clone())?);
        }
        let [opponents, members] = &self.schedules[&key];
        members.apply(bdds, !opponents.apply(bdds, !target)?)
    }

    fn needed(&self, target: &Bdd) -> Vec<bool> {
        let parts = &self.arena.parts;
        let mut read: FxHashSet<Var> = target.support().into_iter().collect();
        let mut needed = vec![false; parts.len()];
        for (at, part) in parts.iter().enumerate().rev() {
            needed[at] = part.defines.iter().any(|bit| read.contains(bit));
            read.extend(part.reads.iter().filter(|_| needed[at]));
        }
        needed
    }

    fn plan(&self, coalition: &[bool], needed: Vec<bool>) -> Result<[Schedule; 2], Stop> {
        let arena = self.arena;
        let mut left: Vec<&Part> =
            arena.parts.iter().zip(needed).filter_map(|(part, is)| is.then_some(part)).collect();
        let mut movers = bottom_up(arena);
        movers.retain(|&at| left.iter().any(|part| reads_any(part, &arena.movers[at].bits)));
        movers.sort_by_key(|&at| coalition[at]);
        let piece = |part: &Part| (part.relation.clone(), part.defines.clone());
        let mut pieces = [Pieces::new(), Pieces::new()];
        for at in movers {
            arena.bdds.check()?;
            // A part goes before those whose next-state bits it reads.
            let (mover, pieces) = (&arena.movers[at], &mut pieces[usize::from(coalition[at])]);
            let mut going = mover.bits.clone();
            let due = left.extract_if(.., |part| {
                let is_due = reads_any(part, &going);
                going.extend(part.defines.iter().filter(|_| is_due));
                is_due
            });
            pieces.extend(due.collect::<Vec<_>>().into_iter().rev().map(piece));
            pieces.push((mover.legal.clone(), mover.bits.clone()));
        }
        let mut unread = arena.move_bits().collect();
        pieces[1].extend(left.into_iter().rev().map(piece));
        let [opponents, members] =
            pieces.map(|p| Schedule::new(arena, p, self.care.as_ref(), &mut unread));
        Ok([opponents?, members?])
    }
}
