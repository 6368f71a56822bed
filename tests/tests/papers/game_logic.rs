//! Game logic against listing strategies, against a reduction to satisfiability, and against its
//! laws. Each strategy that is shown is played out.

use amc_solver::check::{Options, System, check};
use amc_solver::dump::{self, Format, Stage};
use amc_solver::{Budget, Solver, Source, Spec, Verdict, proof};
use fastrand::Rng;
use serde_json::Value;

use crate::games::{COALITIONS, Game, PROPOSITIONS, strategies, verdicts};
use crate::graphs::{Graph, Meaning, PATHS, and, is_met, not, or};

const TREES: [Meaning; 12] = [
    ("(EG p & EG q)", |g, p, q| and(&g.eg(p), &g.eg(q))),
    ("(EF (p & q) & EG !q)", |g, p, q| and(&g.ef(&and(p, q)), &g.eg(&not(q)))),
    ("(EX AG p & EX AF !p)", |g, p, _| and(&g.ex(&g.ag(p)), &g.ex(&g.af(&not(p))))),
    ("AG (EF p & EF !p)", |g, p, _| g.ag(&and(&g.ef(p), &g.ef(&not(p))))),
    ("AG (EX p | AF q)", |g, p, q| g.ag(&or(&g.ex(p), &g.af(q)))),
    ("(AF p & EX EX !p & EX EX q)", |g, p, q| {
        and(&g.af(p), &and(&g.ex(&g.ex(&not(p))), &g.ex(&g.ex(q))))
    }),
    ("AF (AX p & EG q)", |g, p, q| g.af(&and(&g.ax(p), &g.eg(q)))),
    ("E (EF q U AG !q)", |g, _, q| g.eu(&g.ef(q), &g.ag(&not(q)))),
    ("(E (G F p & F G q) & EF !q)", |g, p, q| and(&g.lasso(q, p), &g.ef(&not(q)))),
    ("(A F G p & AG EF q)", |g, p, q| and(&not(&g.lasso(&g.all(), &not(p))), &g.ag(&g.ef(q)))),
    ("(A (G F p -> G F q) & E G F p)", |g, p, q| {
        and(&not(&g.lasso(&not(q), p)), &g.lasso(&g.all(), p))
    }),
    ("((nu x. mu y. y | EX (p & x | y)) & AF q)", |g, p, q| and(&g.lasso(&g.all(), p), &g.af(q))),
];

/// What the strategy that was shown leaves of the game. Where it has no row, the first move is played.
fn outcome_of(game: &Game, coalition: usize, strategy: &Value) -> Graph {
    let number = |at: &Value| at.as_u64().unwrap() as usize;
    Graph::new(game, Some(number(&strategy["starts"][0])), |state, position| {
        let step = position.map_or(&Value::Null, |at| &strategy["positions"][at]["steps"][0]);
        let digit = |agent: &str| usize::from(step["play"][agent] == "m1");
        let joint = if coalition == 2 { digit("b") } else { digit("a") + 2 * digit("b") };
        let follow = |&to: &usize| {
            let is_there = |&at: &usize| strategy["positions"][at]["state"] == format!("s{to}");
            (to, step["next"].as_array().map(|it| it.iter().map(number).find(is_there).unwrap()))
        };
        game.posts(state, coalition)[joint].iter().map(follow).collect()
    })
}

/// What each strategy of `a` with two cells leaves of the game. The next cell may depend on the state
/// that is left and on the cell; the move too.
fn outcomes(game: &Game) -> Vec<Graph> {
    let posts = Vec::from_iter(game.states().map(|it| game.posts(it, 1)));
    let outcome = |table: usize| {
        Graph::new(game, 0, |state, cell| {
            let entry = table >> (4 * state + 2 * cell);
            posts[state][entry & 1].iter().map(|&to| (to, entry >> 1 & 1)).collect()
        })
    };
    (0..1 << (4 * posts.len())).map(outcome).collect()
}

#[test]
fn a_strategy_that_is_shown_has_the_tree_and_no_listed_one_has_it_otherwise() {
    let (mut rng, mut counts) = (Rng::with_seed(149), [0; 2]);
    for round in 0..160 {
        let is_listed = round % 8 == 0;
        let game = Game::random(&mut rng, if is_listed { 3 } else { 6 });
        let coalition = if is_listed { 1 } else { rng.usize(1..4) };
        let listed = if is_listed { outcomes(&game) } else { Vec::new() };
        let spec: String = TREES
            .iter()
            .map(|(tree, _)| format!("exists<<{}>> {tree};", COALITIONS[coalition]))
            .collect();
        for (tree, found) in TREES.iter().zip(strategies(&game.json(), &spec)) {
            let holds = found["holds"] == true;
            counts[usize::from(holds)] += 1;
            if holds {
                let outcome = outcome_of(&game, coalition, &found["strategies"][0]);
                assert!(is_met(tree, &outcome), "{found}\n{game:?}");
            } else {
                assert!(!listed.iter().any(|it| is_met(tree, it)), "{found}\n{game:?}");
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 400), "{counts:?}");
}

/// A formula of the μ-calculus, as it is and as the reduction has it. There, children for one state
/// are many, so an `EX` must hold of them all.
fn random_tree(rng: &mut Rng, game: &Game, depth: u32, variables: usize) -> [String; 2] {
    let kind = if depth == 0 { rng.u8(..2) } else { rng.u8(1..12) };
    let (coin, pick) = (rng.bool(), rng.usize(..));
    let mut operand = |more: usize| random_tree(rng, game, depth - 1, variables + more);
    match kind {
        0 | 1 if variables > 0 && coin => {
            let name = format!("x{}", pick % variables);
            [name.clone(), name]
        }
        0 | 1 => {
            let literal = format!("{}{}", ["", "!"][pick & 1], PROPOSITIONS[pick >> 1 & 1]);
            [literal.clone(), literal]
        }
        2..=5 => {
            let (left, right, operator) =
                (operand(0), operand(0), if kind == 5 { "|" } else { "&" });
            [0, 1].map(|at| format!("({} {operator} {})", left[at], right[at]))
        }
        6 => operand(0).map(|it| format!("AX {it}")),
        7 | 8 => {
            let [plain, reduced] = operand(0);
            let cases = game.states().map(|it| format!("EX at{it} & AX (at{it} -> {reduced})"));
            [format!("EX {plain}"), format!("({})", Vec::from_iter(cases).join(" | "))]
        }
        _ => {
            let (goal, [plain, reduced]) = (operand(1), operand(1));
            let (binder, operator) = if kind == 9 { ("nu", "&") } else { ("mu", "|") };
            let x = format!("x{variables}");
            let some = game.states().map(|it| format!("EX at{it} & AX (at{it} -> {x})"));
            let steps = match coin {
                true => [format!("AX {x}"), format!("AX {x}")],
                false => [format!("EX {x}"), format!("({})", Vec::from_iter(some).join(" | "))],
            };
            let ways = [plain, reduced];
            [0, 1].map(|at| {
                format!(
                    "({binder} {x}. {} {operator} ({} | p) & {})",
                    goal[at], ways[at], steps[at]
                )
            })
        }
    }
}

/// A specification whose models are the trees that the coalition's strategies leave.
fn trees_of(game: &Game, coalition: usize) -> String {
    let describe = |state: usize| {
        let sign = |holds: bool| if holds { "" } else { "!" };
        let labels = PROPOSITIONS
            .iter()
            .zip(game.labels[state])
            .map(|(p, holds)| format!("{}{p}", sign(holds)));
        let others = game.states().filter(|&it| it != state).map(|it| format!("!at{it}"));
        let exactly = |post: Vec<usize>| {
            let places = Vec::from_iter(post.iter().map(|it| format!("at{it}")));
            format!("AX ({}) & EX {}", places.join(" | "), places.join(" & EX "))
        };
        let moves =
            Vec::from_iter(game.posts(state, coalition).into_iter().map(exactly)).join(" | ");
        format!(
            "AG (at{state} -> {} & ({moves}));",
            Vec::from_iter(labels.chain(others)).join(" & ")
        )
    };
    format!("at0; {}", String::from_iter(game.states().map(describe)))
}

#[test]
fn it_agrees_with_the_reduction_to_satisfiability() {
    let (mut rng, mut counts) = (Rng::with_seed(150), [0; 2]);
    for _ in 0..200 {
        let (game, coalition) = (Game::random(&mut rng, 4), rng.usize(1..4));
        let [[f, reduced_f], [g, reduced_g]] = [(); 2].map(|()| random_tree(&mut rng, &game, 2, 0));
        let reduction = format!("{} {reduced_f}; {reduced_g}", trees_of(&game, coalition));
        let expected =
            Solver::new().sat(&reduction.parse().unwrap()).unwrap().verdict == Verdict::Satisfiable;
        let who = COALITIONS[coalition];
        let spec = format!("exists<<{who}>> ({f} & {g}); forall<<{who}>> !({f} & {g})");
        assert_eq!(verdicts(&game.json(), &spec), [expected, !expected], "{spec}\n{game:?}");
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}

#[test]
fn with_one_path_quantifier_it_is_atl_star_in_every_state() {
    let mut rng = Rng::with_seed(151);
    for _ in 0..60 {
        let (game, who) = (Game::random(&mut rng, 5), COALITIONS[rng.usize(..4)]);
        let laws = |(path, _): &Meaning| {
            format!(
                "AG (exists<<{who}>> A {path} <-> <<{who}>> {path}); AG (exists<<{who}>> E {path} <-> E {path});
                 AG (forall<<{who}>> E {path} <-> [[{who}]] {path});"
            )
        };
        let spec = String::from_iter(PATHS.iter().map(laws));
        assert_eq!(verdicts(&game.json(), &spec), [true; 3 * PATHS.len()], "{who}\n{game:?}");
    }
}

#[test]
fn a_program_has_the_results_of_its_listed_states() {
    let budget = Budget::unlimited();
    let read = |text: &str| System::read(&Source::new("game", text), &budget).unwrap();
    let program = read(
        "player a = walker; player b = walker;
         x : [0 .. 6] init 2; x' = max(min(x + a.up - b.up * (1 + a.up), 6), 0);
         label p = x > 2; label q = x == 0 || x == 4;
         template walker [up] 1; [rest] 1; endtemplate",
    );
    let listed = read(&program.to_model(&budget).unwrap().to_json());
    let mut counts = [0; 2];
    for (tree, _) in TREES {
        for start in
            ["exists<<a>>", "forall<<b>>", "EF exists<<a, b>>", "exists<<b>> EF forall<<a>>"]
        {
            let spec: Spec = format!("{start} {tree}").parse().unwrap();
            let options = Options::default().with_strategies(true);
            let [found, expected] =
                [&program, &listed].map(|it| check(it, &spec, &options, &budget).unwrap().holds());
            assert_eq!(found, expected, "{start} {tree}");
            counts[usize::from(found)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 8), "{counts:?}");
}

#[test]
fn the_library_refuses_it_outside_check() {
    let (spec, budget): (Spec, _) = ("exists<<a>> EF p".parse().unwrap(), Budget::unlimited());
    assert!(Solver::new().synth(&spec).unwrap_err().to_string().contains("game logic"));
    assert!(spec.countermodel_query(None).unwrap_err().to_string().contains("game logic"));
    assert!(matches!(
        dump::dump(&spec, Stage::Acg, Format::Text, &budget),
        Err(dump::Error::GameLogic)
    ));
    let rejection = proof::verify(&spec, &Source::new("", "amc-proof 1"), &budget).unwrap();
    assert!(rejection.unwrap_err().to_string().contains("game logic"));
}
