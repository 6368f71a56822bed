//! Solves a view for the conjunction of the threats' parity conditions, by the generalisation of
//! Zielonka's algorithm due to Chatterjee, Henzinger and Piterman.
//!
//! There can be thousands of threats, each listed by few arrivals. So the subgame in which the
//! builder cannot set a threat back is grown from those arrivals, not cut out of the whole game.

use amc_acg::Marks;
use amc_acg::universal::ThreatId;
use amc_limits::{Budget, Stop};

use super::arena::{Arena, PositionId, Priority};
use super::strategy::{Plan, Turn};
use super::view::{Item, Vertex, View};

/// Who wins where in a subgame.
#[derive(Default)]
pub struct Regions {
    pub won: Vec<Vertex>,
    pub lost: Vec<Vertex>,
    /// For the won positions.
    pub plans: Vec<(PositionId, Plan)>,
}

pub struct Solution {
    pub regions: Regions,
    /// For each lost letter, the arrival that the refuter picks. He needs no memory.
    pub answer: Vec<Vertex>,
    /// Every cycle that his answers allow has an arrival that names a threat which rejects it.
    pub blame: Vec<Option<ThreatId>>,
    pub ticks: u64,
}

pub fn solve(arena: &Arena, view: &View, budget: &Budget) -> Result<Solution, Stop> {
    let count = view.items.len();
    let mut solver = Solver {
        arena,
        view,
        budget,
        depth: vec![1; count],
        level: 1,
        answer: vec![0; count],
        blame: vec![None; count],
        taken: Marks::default(),
        counted: Marks::default(),
        counts: vec![0; count],
        ticks: 0,
    };
    let mut vertices: Vec<Vertex> = (0..count as u32).collect();
    let mut easy = Regions::default();
    let stuck = vertices.iter().copied().filter(|&v| view.forward.of(v).is_empty()).collect();
    solver.concede(stuck, &mut easy);
    vertices.retain(|&v| solver.has(v));
    let mut regions = solver.subgame(vertices)?;
    regions.won.append(&mut easy.won);
    regions.plans.append(&mut easy.plans);
    Ok(Solution { regions, answer: solver.answer, blame: solver.blame, ticks: solver.ticks })
}

struct Solver<'a> {
    arena: &'a Arena,
    view: &'a View,
    budget: &'a Budget,
    /// The current subgame is the vertices whose depth is `level`.
    depth: Vec<u32>,
    level: u32,
    answer: Vec<Vertex>,
    blame: Vec<Option<ThreatId>>,
    taken: Marks,
    counted: Marks,
    counts: Vec<u32>,
    ticks: u64,
}

type Listing = (Priority, Vertex);

impl Solver<'_> {
    #[inline]
    fn has(&self, vertex: Vertex) -> bool {
        self.depth[vertex as usize] == self.level
    }

    fn remove(&mut self, vertices: &[Vertex]) {
        vertices.iter().for_each(|&v| self.depth[v as usize] = self.level - 1);
    }

    /// Solves a part of the current subgame in which every vertex has a successor.
    fn subgame(&mut self, mut vertices: Vec<Vertex>) -> Result<Regions, Stop> {
        let mut regions = Regions::default();
        self.level += 1;
        vertices.iter().for_each(|&v| self.depth[v as usize] = self.level);
        while !vertices.is_empty() {
            self.budget.check()?;
            stacker::maybe_grow(64 << 10, 1 << 20, || self.peel(&vertices, &mut regions))?;
            vertices.retain(|&v| self.has(v));
        }
        self.level -= 1;
        Ok(regions)
    }

    /// Decides some of the subgame and removes it.
    fn peel(&mut self, vertices: &[Vertex], regions: &mut Regions) -> Result<(), Stop> {
        let (mut listings, mut arrivals): (Vec<Listing>, usize) = (Vec::new(), 0);
        for &v in vertices {
            if let Item::Arrival(arrival) = self.view.item(v) {
                listings.extend(self.arena.priorities_of(arrival).iter().map(|&p| (p, v)));
                arrivals += 1;
            }
        }
        listings.sort_unstable();
        self.ticks += (vertices.len() + 2 * listings.len()) as u64;
        let threats = || listings.chunk_by(|a, b| a.0.threat == b.0.threat);
        match threats().find(|all| all.len() == arrivals && all[0].0.value % 2 == 1) {
            Some(listings) => self.against_odd(vertices, listings, regions),
            None => self.in_rotation(vertices, threats(), regions),
        }
    }

    /// The least priority of some threat is odd: the builder must stay away from it.
    fn against_odd(
        &mut self,
        vertices: &[Vertex],
        listings: &[Listing],
        regions: &mut Regions,
    ) -> Result<(), Stop> {
        let least = listings[0].0;
        let alarms = listings.iter().take_while(|(p, _)| *p == least).map(|&(_, v)| v);
        self.attract_for_refuter(alarms.clone().collect());
        let rest = vertices.iter().copied().filter(|&v| !self.taken.contains(v as usize));
        let mut inner = self.subgame(rest.collect())?;
        if inner.won.is_empty() {
            alarms.for_each(|v| self.blame[v as usize] = Some(least.threat));
            self.remove(vertices);
            regions.lost.extend(vertices);
        } else {
            regions.plans.append(&mut inner.plans);
            self.concede(inner.won, regions);
        }
        Ok(())
    }

    /// Every threat's least priority is even: the builder wins if she can deal with each alone.
    fn in_rotation<'l>(
        &mut self,
        vertices: &[Vertex],
        threats: impl Iterator<Item = &'l [Listing]>,
        regions: &mut Regions,
    ) -> Result<(), Stop> {
        let (mut turns, lost_before) = (Vec::new(), regions.lost.len());
        for listings in threats {
            let Some(odd) = listings.iter().position(|(p, _)| p.value % 2 == 1) else { continue };
            let setbacks = listings[odd..].iter().map(|&(_, v)| v).filter(|&v| self.has(v));
            let (mut plans, trap) = self.escape(setbacks.collect());
            let mut inner = self.subgame(trap)?;
            if inner.lost.is_empty() {
                plans.append(&mut inner.plans);
                plans.sort_unstable_by_key(|(position, _)| *position);
                let Priority { threat, value: threshold } = listings[odd].0;
                turns.push(Turn { threat, threshold, plans });
            } else {
                let lost = self.attract_for_refuter(inner.lost);
                self.remove(&lost);
                regions.lost.extend(lost);
            }
        }
        if regions.lost.len() > lost_before {
            return Ok(());
        }
        // Where no threat needs attention any letter will do; one that is played anyway is best.
        let mut played = rustc_hash::FxHashMap::default();
        played.extend(turns.iter().flat_map(|turn| &turn.plans).map(|(p, plan)| (*p, plan.letter)));
        let rotation: Option<std::sync::Arc<[Turn]>> = (!turns.is_empty()).then(|| turns.into());
        for &v in vertices {
            let Item::Position(position) = self.view.item(v) else { continue };
            let letter = played.get(&position).copied().unwrap_or_else(|| {
                let inside = self.view.forward.of(v).iter().find(|&&letter| self.has(letter));
                self.view.letter(*inside.expect("every vertex of a subgame has a successor"))
            });
            regions.plans.push((position, Plan { letter, rotation: rotation.clone() }));
        }
        self.remove(vertices);
        regions.won.extend(vertices);
        Ok(())
    }

    /// The plans with which the builder forces an arrival other than `setbacks`, from the
    /// positions that these lead to; and the subgame in which she cannot.
    fn escape(&mut self, setbacks: Vec<Vertex>) -> (Vec<(PositionId, Plan)>, Vec<Vertex>) {
        let view = self.view;
        // `taken` holds the setbacks and their positions; `counts` has each letter's setbacks.
        self.taken.clear();
        self.counted.clear();
        let mut positions = Vec::new();
        for &arrival in &setbacks {
            self.taken.insert(arrival as usize);
            positions.extend(
                view.forward.of(arrival).iter().filter(|&&p| self.taken.insert(p as usize)),
            );
            self.ticks += view.backward.of(arrival).len() as u64;
            for &letter in view.backward.of(arrival) {
                let before = if self.counted.insert(letter as usize) {
                    0
                } else {
                    self.counts[letter as usize]
                };
                self.counts[letter as usize] = before + 1;
            }
        }
        let mut escapes: Vec<(Vertex, Vertex)> = Vec::new();
        for &position in &positions {
            let safe =
                |&&letter: &&Vertex| self.has(letter) && !self.counted.contains(letter as usize);
            if let Some(&letter) = view.forward.of(position).iter().find(safe) {
                self.counted.insert(position as usize);
                escapes.push((position, letter));
            }
        }
        let mut next = 0;
        while let Some(&(position, _)) = escapes.get(next) {
            next += 1;
            let arrivals =
                view.backward.of(position).iter().filter(|&&a| self.taken.contains(a as usize));
            for &letter in arrivals.flat_map(|&arrival| view.backward.of(arrival)) {
                self.counts[letter as usize] -= 1;
                if self.counts[letter as usize] == 0 && self.has(letter) {
                    let owners = view.backward.of(letter).iter().map(|&owner| owner as usize);
                    let freed =
                        owners.filter(|&p| self.taken.contains(p) && self.counted.insert(p));
                    escapes.extend(freed.map(|owner| (owner as Vertex, letter)));
                }
            }
        }
        let trapped = |position: Vertex| !self.counted.contains(position as usize);
        positions.retain(|&position| trapped(position));
        let mut trap: Vec<Vertex> =
            setbacks.into_iter().filter(|&arrival| trapped(view.forward.of(arrival)[0])).collect();
        for &letter in positions.iter().flat_map(|&position| view.forward.of(position)) {
            trap.extend((self.has(letter) && self.taken.insert(letter as usize)).then_some(letter));
        }
        trap.append(&mut positions);
        (escapes.into_iter().map(|(position, letter)| plan(view, position, letter)).collect(), trap)
    }

    /// Removes the builder's attractor of a won region.
    fn concede(&mut self, won: Vec<Vertex>, regions: &mut Regions) {
        let view = self.view;
        let owned = |item| !matches!(item, Item::Letter(_));
        let won = self.attract(won, owned, |_, from, to| {
            if let Item::Position(_) = view.item(from) {
                regions.plans.push(plan(view, from, to));
            }
        });
        self.remove(&won);
        regions.won.extend(won);
    }

    fn attract_for_refuter(&mut self, targets: Vec<Vertex>) -> Vec<Vertex> {
        let owned = |item| !matches!(item, Item::Position(_));
        self.attract(targets, owned, |answer, from, to| answer[from as usize] = to)
    }

    /// The attractor, which is also left in `taken`. `choose` hears the owner's moves.
    fn attract(
        &mut self,
        mut region: Vec<Vertex>,
        owned: impl Fn(Item) -> bool,
        mut choose: impl FnMut(&mut [Vertex], Vertex, Vertex),
    ) -> Vec<Vertex> {
        let view = self.view;
        self.taken.clear();
        self.counted.clear();
        region.iter().for_each(|&v| _ = self.taken.insert(v as usize));
        let mut next = 0;
        while let Some(&to) = region.get(next) {
            next += 1;
            self.ticks += 1 + view.backward.of(to).len() as u64;
            for &from in view.backward.of(to) {
                let at = from as usize;
                if !self.has(from) || self.taken.contains(at) {
                    continue;
                }
                if owned(view.item(from)) {
                    choose(&mut self.answer, from, to);
                } else {
                    if self.counted.insert(at) {
                        let inside = view.forward.of(from).iter().filter(|&&v| self.has(v));
                        self.counts[at] = inside.count() as u32;
                    }
                    self.counts[at] -= 1;
                    if self.counts[at] > 0 {
                        continue;
                    }
                }
                self.taken.insert(at);
                region.push(from);
            }
        }
        region
    }
}

fn plan(view: &View, position: Vertex, letter: Vertex) -> (PositionId, Plan) {
    (view.position(position), Plan { letter: view.letter(letter), rotation: None })
}
