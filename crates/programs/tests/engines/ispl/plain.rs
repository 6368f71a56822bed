//! The meaning of a random model, straight from the definitions. It has 72 valuations, so a set of
//! them is one number.

use super::random::{Assignment, Case, Condition, Formula, GROUPS, VARIABLES, VIEWS};

type Set = u128;
const COUNT: usize = 72;

fn values(mut state: usize) -> [i32; 5] {
    VARIABLES.map(|(.., high)| {
        let value = state % (high as usize + 1);
        state /= high as usize + 1;
        value as i32
    })
}

fn number(values: [i32; 5]) -> usize {
    (0..5).rev().fold(0, |sum, x| sum * (VARIABLES[x].2 + 1) + values[x]) as usize
}

fn set(has: impl Fn(usize) -> bool) -> Set {
    (0..COUNT).map(|state| Set::from(has(state)) << state).sum()
}

fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..COUNT).filter(move |state| set >> state & 1 == 1)
}

fn fixpoint<T: PartialEq>(mut value: T, step: impl Fn(&T) -> T) -> T {
    loop {
        match step(&value) {
            next if next == value => return value,
            next => value = next,
        }
    }
}

fn holds(condition: &Condition, values: [i32; 5], actions: [usize; 3]) -> bool {
    let of = |it| holds(it, values, actions);
    match condition {
        Condition::Equal(x, value) => values[*x] == *value,
        Condition::Less(x, y) => values[*x] < values[*y],
        Condition::Action(agent, action) => actions[*agent] == *action,
        Condition::Not(inner) => !of(inner),
        Condition::And(parts) => parts.iter().all(of),
        Condition::Or(parts) => parts.iter().any(of),
    }
}

/// For each allowed joint action its successors, and whether a value leaves its range.
fn steps(case: &Case, now: [i32; 5]) -> (Vec<([usize; 3], Set)>, bool) {
    let allows = |agent: usize, action| {
        let lines = &case.agents[agent].protocol;
        let is_true = |it: &Option<Condition>| it.as_ref().is_some_and(|it| holds(it, now, [0; 3]));
        let is_other = !lines.iter().any(|line| is_true(&line.0));
        lines
            .iter()
            .any(|(it, set)| set.contains(&action) && (is_true(it) || it.is_none() && is_other))
    };
    let (mut steps, mut overflows) = (Vec::new(), false);
    let joint = (0..27).map(|at| [at % 3, at / 3 % 3, at / 9]);
    for actions in joint.filter(|actions| (0..3).all(|agent| allows(agent, actions[agent]))) {
        let mut outcomes = vec![now];
        for group in 0..5 {
            let of_group = |x: usize| group == if case.is_single { x } else { VARIABLES[x].1 };
            let lines = case.agents.iter().flat_map(|agent| &agent.evolution);
            let enabled = Vec::from_iter(
                lines.filter(|it| of_group(it.0[0].0) && holds(&it.1, now, actions)),
            );
            let fire = |mut next: [i32; 5], line: &[Assignment]| {
                line.iter().for_each(|&(x, from, add)| next[x] = from.map_or(0, |y| now[y]) + add);
                next
            };
            if !enabled.is_empty() {
                outcomes = outcomes
                    .iter()
                    .flat_map(|&it| enabled.iter().map(move |line| fire(it, &line.0)))
                    .collect();
            }
        }
        let fits = |next: &[i32; 5]| (0..5).all(|x| next[x] <= VARIABLES[x].2);
        overflows |= !outcomes.iter().all(fits);
        steps.push((
            actions,
            outcomes.into_iter().filter(fits).fold(0, |all, it| all | 1 << number(it)),
        ));
    }
    (steps, overflows)
}

pub struct Structure {
    steps: Vec<Vec<([usize; 3], Set)>>,
    successors: Vec<Set>,
    labels: Vec<Set>,
    start: Set,
    /// The reachable states, and under fairness only the fair ones.
    all: Set,
    fairness: Vec<Set>,
    pub deadlocks: bool,
    pub overflows: bool,
}

impl Structure {
    pub fn new(case: &Case) -> Self {
        let (steps, overflows): (Vec<_>, Vec<_>) =
            (0..COUNT).map(|it| steps(case, values(it))).unzip();
        let successors =
            Vec::from_iter(steps.iter().map(|it| it.iter().fold(0, |all, step| all | step.1)));
        let start = set(|state| case.start.iter().all(|&(x, value)| values(state)[x] == value));
        let all = fixpoint(start, |&seen| members(seen).fold(seen, |all, it| all | successors[it]));
        let labels =
            case.labels.iter().map(|it| set(|state| holds(it, values(state), [0; 3]))).collect();
        let deadlocks = members(all).any(|state| steps[state].is_empty());
        let overflows = members(all).any(|state| overflows[state]);
        let mut this = Self {
            steps,
            successors,
            labels,
            start,
            all,
            fairness: Vec::new(),
            deadlocks,
            overflows,
        };
        this.fairness = case.fairness.iter().map(|f| this.states(f)).collect();
        if !this.fairness.is_empty() {
            this.all = this.for_ever(all, &|it| this.some(it));
        }
        this
    }

    pub fn results(&self, formulas: &[Formula]) -> String {
        formulas
            .iter()
            .map(|f| if self.start & self.all & !self.states(f) == 0 { 'T' } else { 'F' })
            .collect()
    }

    fn some(&self, target: Set) -> Set {
        self.all & set(|state| self.successors[state] & target & self.all != 0)
    }

    fn force(&self, group: usize, target: Set) -> Set {
        let agree = |a: [usize; 3], b: [usize; 3]| GROUPS[group].iter().all(|&it| a[it] == b[it]);
        let wins = |steps: &Vec<([usize; 3], Set)>| {
            steps.iter().any(|own| {
                steps.iter().all(|it| !agree(own.0, it.0) || it.1 & self.all & !target == 0)
            })
        };
        members(self.all).map(|state| Set::from(wins(&self.steps[state])) << state).sum()
    }

    fn until(&self, way: Set, target: Set, step: &dyn Fn(Set) -> Set) -> Set {
        fixpoint(target & self.all, |&won| won | way & step(won))
    }

    fn for_ever(&self, way: Set, step: &dyn Fn(Set) -> Set) -> Set {
        fixpoint(way & self.all, |&kept| {
            let again = |all, &it: &Set| all & step(self.until(way, kept & it, step));
            self.fairness.iter().fold(kept & step(kept), again)
        })
    }

    fn knows(&self, view: &[usize], fact: Set) -> Set {
        let seen = |state| Vec::from_iter(view.iter().map(|&x| values(state)[x]));
        let doubts = Vec::from_iter(members(self.all & !fact).map(seen));
        set(|state| !doubts.contains(&seen(state)))
    }

    fn states(&self, formula @ Formula(operator, who, operands): &Formula) -> Set {
        if *operator == "LTL" {
            return self.all & !self.breaks(&formula.2[0]);
        }
        let sets = Vec::from_iter(operands.iter().map(|it| self.states(it)));
        let (f, g) = (sets.first().copied().unwrap_or(0), sets.last().copied().unwrap_or(0));
        let (some, force) = (&|it| self.some(it), &|it| self.force(*who, it));
        let despite = &|it: Set| self.some(it) & !force(!it);
        let everybody =
            |fact| GROUPS[*who].iter().fold(!0, |all, &it| all & self.knows(VIEWS[it], fact));
        let (is_fair, can) = (!self.fairness.is_empty(), || self.for_ever(!0, despite));
        self.all
            & match *operator {
                "atom" => self.labels[*who],
                "!" => !f,
                "and" => f & g,
                "or" => f | g,
                "EX" => some(f),
                "AX" => !some(!f),
                "EF" => self.until(!0, f, some),
                "AG" => !self.until(!0, !f, some),
                "EG" => self.for_ever(f, some),
                "AF" => !self.for_ever(!f, some),
                "EU" => self.until(f, g, some),
                "AU" => !(self.until(!g, !f & !g, some) | self.for_ever(!g, some)),
                "<X" if is_fair => !despite(can() & !f),
                "<F" if is_fair => !self.for_ever(can() & !f, despite),
                "<G" if is_fair => !self.until(!0, !f, despite),
                "<U" if is_fair => {
                    !(self.until(!g, can() & !f & !g, despite) | self.for_ever(!g, despite))
                }
                "<X" => force(f),
                "<F" | "<U" if g == 0 => 0,
                "<F" => self.until(!0, f, force),
                "<U" => self.until(f, g, force),
                "<G" if f == set(|_| true) => f,
                "<G" => self.for_ever(f, force),
                "K" => self.knows(VIEWS[*who], f),
                "GK" => everybody(f),
                "GCK" => fixpoint(!0, |&known| everybody(f & known)),
                "DK" => self.knows(
                    &Vec::from_iter(GROUPS[*who].iter().flat_map(|&it| VIEWS[it]).copied()),
                    f,
                ),
                _ => self.knows(&[], f | set(|state| *who == 1 && values(state)[2] == 1)),
            }
    }

    /// Where a fair path breaks the formula. A path is labelled with the truth of each temporal part
    /// in the next state, so there is a set of states for each such guess.
    fn breaks(&self, formula: &Formula) -> Set {
        let mut parts = Vec::new();
        let truth = |guess: usize, parts: &mut Vec<[Set; 2]>| self.along(formula, guess, parts);
        let now = truth(0, &mut parts);
        if parts.is_empty() {
            return !now;
        }
        let guessed = Vec::from_iter((0..1 << parts.len()).map(|guess| {
            let mut parts = Vec::new();
            (truth(guess, &mut parts), parts)
        }));
        let before = |sets: &Vec<Set>| {
            let keeps = |guess: usize, next: usize| {
                let kept = |all, (at, it): (usize, &[Set; 2])| {
                    all & if guess >> at & 1 == 1 { it[0] } else { !it[0] }
                };
                guessed[next].1.iter().enumerate().fold(sets[next], kept)
            };
            let all = 0..sets.len();
            Vec::from_iter(
                all.clone()
                    .map(|guess| self.some(all.clone().fold(0, |any, it| any | keeps(guess, it)))),
            )
        };
        let mut goals = Vec::from_iter(
            (0..parts.len()).map(|at| Vec::from_iter(guessed.iter().map(|it| it.1[at][1]))),
        );
        goals.extend(self.fairness.iter().chain([&!0]).map(|&it| vec![it; guessed.len()]));
        let pairwise = |a: &[Set], b: &[Set], op: fn(Set, Set) -> Set| {
            Vec::from_iter(a.iter().zip(b).map(|(&a, &b)| op(a, b)))
        };
        let kept = fixpoint(vec![self.all; guessed.len()], |kept| {
            goals.iter().fold(kept.clone(), |kept, goal| {
                let leads = fixpoint(pairwise(&kept, goal, |a, b| a & b), |it| {
                    pairwise(it, &before(it), |a, b| a | b)
                });
                pairwise(&kept, &before(&leads), |a, b| a & b)
            })
        });
        kept.iter().zip(&guessed).fold(0, |any, (kept, (holds, _))| any | kept & !holds)
    }

    /// Adds for each temporal part what its guess is about, and where it owes nothing.
    fn along(
        &self,
        Formula(operator, who, operands): &Formula,
        guess: usize,
        parts: &mut Vec<[Set; 2]>,
    ) -> Set {
        let sets = Vec::from_iter(operands.iter().map(|it| self.along(it, guess, parts)));
        let (f, g) = (sets.first().copied().unwrap_or(0), sets.last().copied().unwrap_or(0));
        let next = if guess >> parts.len() & 1 == 1 { !0 } else { 0 };
        let (holds, part) = match *operator {
            "atom" => return self.labels[*who],
            "!" => return !f,
            "and" => return f & g,
            "or" => return f | g,
            "X" => (next, [f, !0]),
            "F" => (f | next, [f | next, f | !next]),
            "G" => (f & next, [f & next, !f | next]),
            _ => (g | f & next, [g | f & next, g | !(f & next)]),
        };
        parts.push(part);
        holds
    }
}
