//! Determinisation against the definition of Büchi acceptance, on ultimately periodic words.

use std::collections::HashMap;

use amc_safra::{Event, Forest, Stepper};

/// One letter of a lasso: each state's edges, and the states in which runs start after it.
struct Letter {
    edges: Vec<Vec<(u32, bool)>>,
    fresh: Vec<u32>,
}

struct Lasso {
    letters: Vec<Letter>,
    loop_start: usize,
}

impl Lasso {
    fn random(rng: &mut fastrand::Rng) -> Self {
        let (states, length) = (rng.u32(1..8), rng.usize(1..7));
        let (rarity, restarts) = (rng.u32(2..12), rng.bool());
        let letter = |at: usize| Letter {
            edges: (0..states)
                .map(|_| {
                    (0..rng.u32(..4)).map(|_| (rng.u32(..states), rng.u32(..rarity) == 0)).collect()
                })
                .collect(),
            fresh: (0..states).filter(|_| (at == 0 || restarts) && rng.u32(..3) == 0).collect(),
        };
        Self { letters: (0..length).map(letter).collect(), loop_start: rng.usize(..length) }
    }

    fn after(&self, at: usize) -> usize {
        if at + 1 == self.letters.len() { self.loop_start } else { at + 1 }
    }

    fn reachable(&self, mut found: Vec<(usize, u32)>) -> Vec<(usize, u32)> {
        let mut next = 0;
        while let Some(&(at, state)) = found.get(next) {
            for &(target, _) in &self.letters[at].edges[state as usize] {
                if !found.contains(&(self.after(at), target)) {
                    found.push((self.after(at), target));
                }
            }
            next += 1;
        }
        found
    }

    fn has_accepting_run(&self) -> bool {
        let starts = self.letters.iter().enumerate().flat_map(|(at, letter)| {
            letter.fresh.iter().map(move |&state| (self.after(at), state))
        });
        self.reachable(starts.collect()).into_iter().any(|(at, state)| {
            self.letters[at].edges[state as usize].iter().any(|&(target, accepting)| {
                accepting && self.reachable(vec![(self.after(at), target)]).contains(&(at, state))
            })
        })
    }

    fn forests_accept(&self, stepper: &mut Stepper) -> bool {
        let (mut seen, mut priorities) = (HashMap::new(), Vec::new());
        let (mut at, mut forest) = (0, Forest::default());
        loop {
            if let Some(first) = seen.insert((at, forest.clone()), priorities.len()) {
                return priorities[first..].iter().min().is_some_and(|least| least % 2 == 0);
            }
            let letter = &self.letters[at];
            let edges = |state: u32, out: &mut Vec<_>| out.extend(&letter.edges[state as usize]);
            let (next, event) = stepper.step(&forest, edges, &letter.fresh);
            assert!(next.node_count() <= next.states().len());
            priorities.push(event.min_priority());
            (at, forest) = (self.after(at), next);
        }
    }
}

#[test]
fn forests_accept_exactly_the_lassos_that_have_an_accepting_run() {
    let (mut rng, mut stepper) = (fastrand::Rng::with_seed(1), Stepper::default());
    let mut accepted = 0;
    for case in 0..40_000 {
        let lasso = Lasso::random(&mut rng);
        let expected = lasso.has_accepting_run();
        assert_eq!(lasso.forests_accept(&mut stepper), expected, "case {case}");
        accepted += usize::from(expected);
    }
    assert!((8_000..32_000).contains(&accepted), "lopsided sample: {accepted}");
}

#[test]
fn forests_do_not_depend_on_the_order_of_edges_or_fresh_states() {
    let mut stepper = Stepper::default();
    let (start, event) = stepper.step(&Forest::default(), |_, _| {}, &[3, 1, 3]);
    assert_eq!((start.states(), event), (&[1, 3][..], Event::Quiet));
    let forwards = stepper.step(&start, |q, out| out.extend([(q, false), (7, true)]), &[5, 4]);
    let backwards = stepper.step(&start, |q, out| out.extend([(7, true), (q, false)]), &[4, 5]);
    assert_eq!(forwards, backwards);
    assert_eq!(stepper.step(&start, |_, _| {}, &[]), (Forest::default(), Event::Dies(0)));
}
