//! Incomplete information against listing strategies, against the plain game on beliefs, and
//! against its laws. Each strategy that is shown is played out.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::games::{COALITIONS, Game, PROPOSITIONS, strategies, verdicts};
use crate::graphs::{Graph, Meaning, PATHS, is_met};

/// A game in which a coalition sees only `q`, or nothing.
#[derive(Debug)]
struct Hidden {
    game: Game,
    coalition: usize,
    sees_q: bool,
}

impl Hidden {
    /// A game in which one of the paths can be enforced with sight, but not by reacting to the view
    /// alone. Few random games are like that.
    fn random(rng: &mut Rng, most_states: usize, paths: &[Meaning]) -> Self {
        loop {
            let (game, coalition) =
                (Game::random(rng, most_states), if rng.u8(..5) == 0 { 3 } else { 1 });
            let (hidden, path) =
                (Self { game, coalition, sees_q: rng.bool() }, rng.choice(paths).unwrap());
            let sighted = |table: usize| {
                Graph::new(&hidden.game, (), |state, ()| {
                    let posts = hidden.game.posts(state, coalition);
                    posts[(table >> (2 * state)) % posts.len()].iter().map(|&to| (to, ())).collect()
                })
            };
            if !hidden.outcomes(1).any(|it| is_met(path, &it))
                && (0..8).any(|_| is_met(path, &sighted(rng.usize(..))))
            {
                return hidden;
            }
        }
    }

    fn view(&self, state: usize) -> usize {
        usize::from(self.sees_q && self.game.labels[state][1])
    }

    fn json(&self) -> Value {
        let (mut model, seen) = (self.game.json(), &PROPOSITIONS[1..=usize::from(self.sees_q)]);
        for agent in COALITIONS[self.coalition].split(", ") {
            model["observes"][agent] = json!(seen);
        }
        model
    }

    fn spec(&self, paths: &[&str]) -> String {
        paths.iter().map(|path| format!("<<{}>> {path};", COALITIONS[self.coalition])).collect()
    }

    /// What each strategy leaves of the game. It has a move and a next cell for each cell and view.
    fn outcomes(&self, cells: usize) -> impl Iterator<Item = Graph> {
        let posts =
            Vec::from_iter(self.game.states().map(|it| self.game.posts(it, self.coalition)));
        let (moves, views) = (posts[0].len(), 1 + usize::from(self.sees_q));
        (0..(moves * cells).pow((cells * views) as u32)).map(move |table| {
            Graph::new(&self.game, 0, |state, cell| {
                let entry = table / (moves * cells).pow((cell * views + self.view(state)) as u32);
                posts[state][entry % moves].iter().map(|&to| (to, entry / moves % cells)).collect()
            })
        })
    }

    /// The joint moves, numbered as in [`Game::posts`], that fit a `play` or an `against`.
    fn joint_moves(&self, moves: &Value) -> Vec<usize> {
        let allows = |agent: &str, own: usize| {
            moves.get(agent).is_none_or(|it| it.to_string().contains(&format!("m{own}")))
        };
        let count = if self.coalition == 3 { 4 } else { 2 };
        (0..count).filter(|joint| allows("a", joint & 1) && allows("b", joint >> 1)).collect()
    }

    /// What a strategy that was shown leaves of the game. Where it has no row, anything is played.
    fn outcome_of(&self, strategy: &Value) -> Graph {
        let has_row = |at: &usize| strategy["positions"][at]["steps"] != json!([]);
        let number = |at: &Value| at.as_u64().unwrap() as usize;
        let first = Some(number(&strategy["starts"][0])).filter(has_row);
        Graph::new(&self.game, first, |state, position| {
            let Some(position) = position.map(|at| &strategy["positions"][at]) else {
                return self.game.posts(state, 0)[0].iter().map(|&to| (to, None)).collect();
            };
            let step = &position["steps"][0];
            let [joint] = self.joint_moves(&step["play"])[..] else { panic!("{step}") };
            let follow = |&to: &usize| {
                let seen = json!(PROPOSITIONS[1..=self.view(to)]);
                let mut next = step["next"].as_array().unwrap().iter().map(number);
                (to, next.find(|&at| strategy["positions"][at]["observes"] == seen).filter(has_row))
            };
            self.game.posts(state, self.coalition)[joint].iter().map(follow).collect()
        })
    }

    /// Every move must be answered, by states that it may lead to and that look the same.
    fn check_answer(&self, answer: &Value) {
        let belief = |position: &Value| -> Vec<usize> {
            let names = position["belief"].as_array().unwrap().iter();
            names.map(|name| name.as_str().unwrap()[1..].parse().unwrap()).collect()
        };
        for position in answer["positions"].as_array().unwrap() {
            let mut answered = Vec::new();
            for step in position["steps"].as_array().unwrap() {
                let next = belief(&answer["positions"][step["next"][0].as_u64().unwrap() as usize]);
                for joint in self.joint_moves(&step["against"]) {
                    let post = self.post(belief(position), joint, self.view(next[0]));
                    assert!(next.iter().all(|it| post.contains(it)), "{answer}\n{self:?}");
                    answered.push(joint);
                }
            }
            answered.sort_unstable();
            assert!(answered.is_empty() || answered == self.joint_moves(&json!({})), "{answer}");
        }
    }

    fn post(
        &self,
        belief: impl IntoIterator<Item = usize>,
        joint: usize,
        view: usize,
    ) -> BTreeSet<usize> {
        let all =
            belief.into_iter().flat_map(|it| self.game.posts(it, self.coalition).remove(joint));
        all.filter(|&to| self.view(to) == view).collect()
    }

    /// Where `p U q` can be enforced, or `p W q` if it is weak, by iteration over all sets.
    fn region(&self, is_weak: bool) -> Vec<bool> {
        let goal: usize =
            self.game.states().map(|it| usize::from(self.game.labels[it][1]) << it).sum();
        let members = |set: usize| self.game.states().filter(move |it| set >> it & 1 == 1);
        let bits = |set: BTreeSet<usize>| set.into_iter().map(|it| 1 << it).sum::<usize>();
        let sets = 0..1 << self.game.next.len();
        let successors = |set: usize| -> Vec<[usize; 2]> {
            let classes =
                |joint| [0, 1].map(|view| bits(self.post(members(set & !goal), joint, view)));
            self.joint_moves(&json!({})).into_iter().map(classes).collect()
        };
        let successors = Vec::from_iter(sets.clone().map(successors));
        let mut wins = vec![is_weak; sets.len()];
        loop {
            let is_won = |set: usize| {
                members(set & !goal).all(|it| self.game.labels[it][0])
                    && (set & !goal == 0
                        || successors[set].iter().any(|it| it.iter().all(|&to| wins[to])))
            };
            let next = Vec::from_iter(sets.clone().map(is_won));
            if next == wins {
                return self.game.states().map(|state| wins[1 << state]).collect();
            }
            wins = next;
        }
    }
}

/// Adds an initial state that leads to every other, so that all are decided in one search.
fn with_root(mut model: Value, count: usize) -> Value {
    let names = Vec::from_iter((0..count).map(|it| format!("s{it}")));
    let rules = names.iter().map(|to| json!({"when": {"c": [to]}, "to": to}));
    let moves = json!({"a": ["m0", "m1"], "b": ["m0", "m1"], "c": names});
    let root = json!({"name": "root", "moves": moves, "transitions": Vec::from_iter(rules)});
    model["states"].as_array_mut().unwrap().push(root);
    (model["initial"], model["agents"]) = (json!("root"), json!(["a", "b", "c"]));
    model
}

fn paths() -> [&'static str; PATHS.len()] {
    PATHS.map(|(text, _)| text)
}

#[test]
fn a_strategy_that_is_shown_wins_and_no_listed_one_wins_otherwise() {
    let (mut rng, mut won, mut lost_by_sight) = (Rng::with_seed(146), 0, 0);
    for _ in 0..120 {
        let hidden = Hidden::random(&mut rng, 7, &PATHS);
        let (model, spec) = (hidden.json(), hidden.spec(&paths()));
        let cells = if hidden.coalition == 1 { 3 - usize::from(hidden.sees_q) } else { 1 };
        let outcomes = Vec::from_iter(hidden.outcomes(cells));
        let sighted = verdicts(&hidden.game.json(), &spec);
        for ((path, found), sighted) in PATHS.iter().zip(strategies(&model, &spec)).zip(sighted) {
            let shown = &found["strategies"][0];
            if found["holds"] == true {
                won += 1;
                assert!(is_met(path, &hidden.outcome_of(shown)), "{found}\n{hidden:?}");
            } else if sighted {
                lost_by_sight += 1;
                assert!(!outcomes.iter().any(|it| is_met(path, it)), "{found}\n{hidden:?}");
                hidden.check_answer(shown);
            }
        }
    }
    assert!(won > 400 && lost_by_sight > 40, "{won} won, {lost_by_sight} lost by sight");
}

#[test]
fn the_antichains_agree_with_the_game_on_all_beliefs_in_every_state() {
    let (mut rng, mut lost_by_sight) = (Rng::with_seed(147), 0);
    for _ in 0..80 {
        let hidden = Hidden::random(&mut rng, 8, &PATHS[2..4]);
        let count = hidden.game.next.len();
        for (operator, is_weak) in [("U", false), ("W", true)] {
            let formula = format!("<<{}>> (p {operator} q)", COALITIONS[hidden.coalition]);
            let spec: String = (0..count).map(|it| format!("EX (at{it} & {formula});")).collect();
            let expected = hidden.region(is_weak);
            assert_eq!(
                verdicts(&with_root(hidden.json(), count), &spec),
                expected,
                "{formula}\n{hidden:?}"
            );
            lost_by_sight +=
                usize::from(verdicts(&with_root(hidden.game.json(), count), &spec) != expected);
        }
    }
    assert!(lost_by_sight > 20, "{lost_by_sight}");
}

#[test]
fn seeing_everything_is_ordinary_power_and_seeing_less_never_helps() {
    let (mut rng, mut losses) = (Rng::with_seed(148), 0);
    let nested = ["G <<a>> F p", "(E X p U <<a>> G F q)", "F (q & <<a>> X X p)"];
    for _ in 0..50 {
        let hidden = Hidden { coalition: 1, ..Hidden::random(&mut rng, 6, &PATHS) };
        let (mut model, spec) =
            (hidden.game.json(), hidden.spec(&[&paths()[..], &nested].concat()));
        let mut before = verdicts(&model, &spec);
        let mut seen = model["propositions"].as_array().unwrap().clone();
        model["observes"] = json!({"a": seen});
        assert_eq!(verdicts(&model, &spec), before, "{model}");
        rng.shuffle(&mut seen);
        while !seen.is_empty() {
            seen.truncate(seen.len() / 2);
            model["observes"] = json!({"a": seen});
            let after = verdicts(&model, &spec);
            assert!(after.iter().zip(&before).all(|(after, before)| after <= before), "{model}");
            losses += usize::from(after != before);
            before = after;
        }
    }
    assert!(losses > 15, "{losses}");
}

#[test]
fn what_one_search_has_presumed_does_not_mislead_the_next() {
    let (mut rng, mut counts) = (Rng::with_seed(152), [0; 2]);
    for _ in 0..60 {
        let mut game = Game::random(&mut rng, 24);
        game.labels.iter_mut().for_each(|label| label[0] = rng.u8(..8) > 0);
        for next in game.next.iter_mut().filter(|_| rng.bool()) {
            *next = next.map(|[first, _]| [first; 2]);
        }
        let (count, hidden) = (game.next.len(), Hidden { game, coalition: 1, sees_q: true });
        let formulas = ["<<a>> G p", "<<a>> F !p"];
        let in_each = |state| formulas.map(|f| format!("EX (at{state} & {f});")).concat();
        let together =
            verdicts(&with_root(hidden.json(), count), &String::from_iter((0..count).map(in_each)));
        let mut model = hidden.json();
        for (state, together) in together.chunks(formulas.len()).enumerate() {
            model["initial"] = json!(format!("s{state}"));
            assert_eq!(verdicts(&model, &formulas.join(";")), together, "{model}");
            together.iter().for_each(|&holds| counts[usize::from(holds)] += 1);
        }
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}
