//! The states in which a formula is proved, by iterating its fixpoints over sets of states.
//!
//! Only a region of the game may be known. Then no step from its border proves anything, so a
//! formula and its negation may both be unproved; whatever is proved holds in the whole game.

mod globals;
mod paths;

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager};
use amc_syntax::{CoalitionId, Fixpoint, FormulaId, Formulas, Node, Quantifier, VarId};
use rustc_hash::FxHashMap;

pub(crate) use self::globals::{Global, Globals};
pub(crate) use self::paths::covers_path;
use crate::symbolic::arena::Arena;
use crate::symbolic::steps::Backwards;

/// What is asked about every initial state.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    Formula(FormulaId),
    TurnBased,
}

/// A question about a set of states, which may be settled before the set is known in full.
#[derive(Clone)]
struct Focus {
    starts: Bdd,
    /// Whether the set must have all of them, rather than one. None if there is only one.
    needs_all: Option<bool>,
}

impl Focus {
    fn is_met(&self, states: &Bdd) -> Result<bool, Stop> {
        let (bdds, all) = (states.manager(), self.needs_all == Some(true));
        Ok(bdds.meets(&self.starts, &states.signed(!all))? != all)
    }

    /// The question that a set meets exactly if its complement does not meet this one.
    fn dual(&self) -> Self {
        Self { starts: self.starts.clone(), needs_all: self.needs_all.map(|all| !all) }
    }
}

/// Who picks the next state: the movers `coalition` first, and with which intent.
#[derive(Clone)]
struct Control {
    kind: Quantifier,
    coalition: Vec<bool>,
}

impl Control {
    /// Whether one good successor is enough, so that a step distributes over unions.
    fn is_existential(&self) -> bool {
        self.coalition.iter().all(|&is_member| is_member == (self.kind == Quantifier::Can))
    }
}

pub(crate) struct Evaluator<'a> {
    arena: &'a Arena,
    bdds: &'a Manager,
    formulas: &'a Formulas,
    globals: Option<&'a Globals>,
    steps: Backwards<'a>,
    /// Called after each step.
    progress: &'a dyn Fn(),
    /// The known states. Every set lies within them.
    region: Bdd,
    /// Those of them whose successors may lie outside.
    border: Bdd,
    /// Whether each of them is reached by a way that does not touch the border before it ends.
    is_reached: bool,
    values: FxHashMap<VarId, Bdd>,
    free: FxHashMap<FormulaId, Vec<VarId>>,
    /// The last result for each formula, with the values that its free variables had.
    known: FxHashMap<FormulaId, (Vec<Bdd>, Bdd)>,
}

impl<'a> Evaluator<'a> {
    /// Over every state, reachable or not. No reachable one may have a fault.
    pub fn everywhere(arena: &'a Arena, formulas: &'a Formulas, progress: &'a dyn Fn()) -> Self {
        Self {
            arena,
            bdds: &arena.bdds,
            formulas,
            globals: None,
            steps: Backwards::new(arena, None),
            progress,
            region: arena.domain.clone(),
            border: arena.bdds.constant(false),
            is_reached: false,
            values: FxHashMap::default(),
            free: FxHashMap::default(),
            known: FxHashMap::default(),
        }
    }

    /// Over the states within some number of steps from the start, which have no fault.
    pub fn within(
        arena: &'a Arena,
        (formulas, globals): (&'a Formulas, &'a Globals),
        region: Bdd,
        border: Bdd,
    ) -> Self {
        let steps = Backwards::new(arena, Some(region.clone()));
        Self {
            steps,
            region,
            border,
            is_reached: true,
            globals: Some(globals),
            ..Self::everywhere(arena, formulas, &|| {})
        }
    }

    pub fn is_whole(&self) -> bool {
        self.border.is_false()
    }

    /// The verdict, which is sure to exist if there is no border.
    pub fn decide(&mut self, goal: Goal) -> Result<Option<bool>, Stop> {
        let is_whole = self.is_whole();
        let needs_all = (!self.arena.has_one_start).then_some(true);
        let all = Focus { starts: self.arena.initial.clone(), needs_all };
        match goal {
            Goal::Formula(f) if self.proves(f, &all)? => Ok(Some(true)),
            Goal::Formula(f) => Ok((is_whole || self.proves(!f, &all.dual())?).then_some(false)),
            Goal::TurnBased => {
                let anyone = self.control(Quantifier::CannotAvoid, CoalitionId::NOBODY);
                let clash = self.bdds.and(&self.arena.simultaneous()?, &self.region)?;
                let doomed = self.until(
                    &anyone,
                    &self.bdds.minus(&self.region, &self.border)?,
                    clash,
                    Some(&all.dual()),
                )?;
                Ok(if self.arena.starts_in(&doomed)? {
                    Some(false)
                } else {
                    is_whole.then_some(true)
                })
            }
        }
    }

    /// Whether the states in which a closed formula is proved meet the focus, with no more work than
    /// that takes.
    fn proves(&mut self, f: FormulaId, focus: &Focus) -> Result<bool, Stop> {
        let (parts, needed) = match self.formulas[f] {
            Node::And(_) => (self.formulas.conjuncts([f]), true),
            Node::Or(_) => (self.formulas.disjuncts(f), false),
            Node::Quantified(..) | Node::Fix(..) if !self.known.contains_key(&f) => {
                return focus.is_met(&self.compute(f, Some(focus))?);
            }
            _ => return focus.is_met(&self.states(f)?),
        };
        let mut focus = focus.clone();
        for (at, &part) in parts.iter().enumerate() {
            if focus.needs_all == Some(!needed) && at + 1 < parts.len() {
                // Each start may rest on another part, so the rest are asked about those left open.
                focus.starts = self.bdds.and(&focus.starts, &self.states(part)?.signed(needed))?;
                if focus.starts.is_false() {
                    return Ok(!needed);
                }
            } else if amc_base::deep(|| self.proves(part, &focus))? != needed {
                return Ok(!needed);
            }
        }
        Ok(needed)
    }

    pub fn states(&mut self, f: FormulaId) -> Result<Bdd, Stop> {
        let inputs = self.inputs(f);
        if let Some((_, states)) = self.known.get(&f).filter(|(before, _)| *before == inputs) {
            return Ok(states.clone());
        }
        let states = amc_base::deep(|| self.compute(f, None))?;
        self.known.insert(f, (inputs, states.clone()));
        Ok(states)
    }

    /// With a focus, the result is right only as to whether it meets that.
    fn compute(&mut self, f: FormulaId, focus: Option<&Focus>) -> Result<Bdd, Stop> {
        let (bdds, formulas, region) = (self.bdds, self.formulas, self.region.clone());
        match formulas[f] {
            Node::True => Ok(region),
            Node::False => Ok(bdds.constant(false)),
            Node::Literal(p, sign)
                if let Some(global) = self.globals.and_then(|all| all.get(&p)) =>
            {
                match sign {
                    _ if !self.border.is_false() => Ok(bdds.constant(false)),
                    true => self.global(global),
                    false => bdds.minus(&region, &self.states(!f)?),
                }
            }
            Node::Literal(p, true) => bdds.and(&region, &self.arena.propositions[p.index()]),
            Node::Literal(p, false) => bdds.minus(&region, &self.arena.propositions[p.index()]),
            Node::Equation(_) | Node::Strategic(..) => unreachable!("the formula is covered"),
            Node::Var(x) => Ok(self.values[&x].clone()),
            Node::And(ref parts) => {
                parts.iter().try_fold(region, |all, &g| bdds.and(&all, &self.states(g)?))
            }
            Node::Or(ref parts) => parts
                .iter()
                .try_fold(bdds.constant(false), |any, &g| bdds.or(&any, &self.states(g)?)),
            Node::Fix(kind, x, body) => self.fixpoint(f, kind, x, body, focus),
            Node::Quantified(kind, who, path) if !formulas.is_simple_path(path) => {
                self.nested(f, (kind, who, path))
            }
            Node::Quantified(kind, who, path) => match formulas[path] {
                Node::Next(g) => {
                    let target = self.states(g)?;
                    let step = self.step(&self.control(kind, who), &target)?;
                    bdds.and(&step, &bdds.minus(&region, &self.border)?)
                }
                Node::Until(g, h) => {
                    let way = bdds.minus(&self.states(g)?, &self.border)?;
                    let target = self.states(h)?;
                    self.until(&self.control(kind, who), &way, target, focus)
                }
                Node::Release(g, h) => {
                    // Unproved where the other side can reach a doubt, the border being one.
                    let way = bdds.minus(&region, &self.states(g)?)?;
                    let doubt = bdds.minus(&region, &self.states(h)?)?;
                    let doubt = bdds.or(&doubt, &bdds.and(&way, &self.border)?)?;
                    let dual = if kind == Quantifier::Can {
                        Quantifier::CannotAvoid
                    } else {
                        Quantifier::Can
                    };
                    bdds.minus(
                        &region,
                        &self.until(
                            &self.control(dual, who),
                            &way,
                            doubt,
                            focus.map(Focus::dual).as_ref(),
                        )?,
                    )
                }
                _ => unreachable!("the path is simple"),
            },
            Node::Next(_) | Node::Until(..) | Node::Release(..) => {
                unreachable!("a path has a quantifier")
            }
        }
    }

    fn control(&self, kind: Quantifier, who: CoalitionId) -> Control {
        let mut coalition = vec![false; self.arena.movers.len()];
        let members = self.formulas.members(who).iter();
        members
            .filter_map(|agent| self.arena.agents[agent.index()])
            .for_each(|at| coalition[at] = true);
        Control { kind, coalition }
    }

    fn step(&mut self, control: &Control, target: &Bdd) -> Result<Bdd, Stop> {
        let states = match control.kind {
            Quantifier::Can => self.steps.force(&control.coalition, target)?,
            Quantifier::CannotAvoid => !self.steps.force(&control.coalition, &!target)?,
        };
        (self.progress)();
        Ok(states)
    }

    /// The states from which play is brought to `target` through `way`.
    fn until(
        &mut self,
        control: &Control,
        way: &Bdd,
        target: Bdd,
        focus: Option<&Focus>,
    ) -> Result<Bdd, Stop> {
        let bdds = self.bdds;
        let is_any_start =
            |it: &Focus| it.needs_all != Some(true) && it.starts == self.arena.initial;
        if focus.is_some_and(is_any_start) && self.is_reached && control.is_existential() {
            let blocked =
                bdds.minus(&bdds.minus(&self.region, way)?, &bdds.or(&self.border, &target)?)?;
            if blocked.is_false() {
                return Ok(bdds.constant(!target.is_false()));
            }
        }
        let (mut won, mut fresh) = (target.clone(), target);
        if let Some(focus) = focus
            && !focus.is_met(&bdds.or(way, &won)?)?
        {
            return Ok(won);
        }
        while !(fresh.is_false() || focus.map_or(Ok(false), |it| it.is_met(&won))?) {
            let open = bdds.minus(way, &won)?;
            if open.is_false() {
                break;
            }
            let is_enough = control.is_existential() && fresh.size() < won.size();
            fresh = bdds.and(&self.step(control, if is_enough { &fresh } else { &won })?, &open)?;
            won = bdds.or(&won, &fresh)?;
        }
        Ok(won)
    }

    /// Goes on from the last result if the free variables have since moved the same way as the
    /// iteration does (Emerson and Lei).
    fn fixpoint(
        &mut self,
        f: FormulaId,
        kind: Fixpoint,
        x: VarId,
        body: FormulaId,
        focus: Option<&Focus>,
    ) -> Result<Bdd, Stop> {
        let (grows, inputs) = (kind == Fixpoint::Least, self.inputs(f));
        let mut value = if grows { self.bdds.constant(false) } else { self.region.clone() };
        if let Some((before, result)) = self.known.get(&f) {
            let mut can_resume = true;
            for (old, new) in before.iter().zip(&inputs) {
                let (small, large) = if grows { (old, new) } else { (new, old) };
                can_resume = can_resume && self.bdds.minus(small, large)?.is_false();
            }
            value = if can_resume { result.clone() } else { value };
        }
        loop {
            self.values.insert(x, value.clone());
            let next = self.states(body)?;
            if next == value || focus.map(|it| it.is_met(&next)).transpose()? == Some(grows) {
                return Ok(next);
            }
            value = next;
        }
    }

    /// The values of a formula's free variables.
    fn inputs(&mut self, f: FormulaId) -> Vec<Bdd> {
        self.free_variables(f).iter().map(|x| self.values[x].clone()).collect()
    }

    fn free_variables(&mut self, f: FormulaId) -> Vec<VarId> {
        if self.formulas.is_closed(f) {
            return Vec::new();
        }
        if let Some(known) = self.free.get(&f) {
            return known.clone();
        }
        let node = &self.formulas[f];
        let mut free: Vec<VarId> =
            node.children().flat_map(|g| amc_base::deep(|| self.free_variables(g))).collect();
        match *node {
            Node::Var(x) => free.push(x),
            Node::Fix(_, bound, _) => free.retain(|&x| x != bound),
            _ => {}
        }
        free.sort_unstable();
        free.dedup();
        self.free.insert(f, free.clone());
        free
    }
}
