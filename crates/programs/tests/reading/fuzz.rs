//! Mangled input is either read, and then usable, or refused at a place.

use amc_base::Budget;
use amc_cgs::{Choices, Game};
use amc_programs::{
    Engine, Explorer, Ispl, Names, Program, is_json_game, read_atl, read_json_formula,
    read_json_game,
};
use amc_syntax::{Diagnostic, MAX_NESTING, Source};
use fastrand::Rng;

use crate::formats::{GAME, MODEL};
use crate::{program, source};

const SPLINTERS: [&str; 20] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\"",
    ",",
    ";",
    ".",
    "-",
    "/",
    "/*",
    "0",
    "1",
    "2147483647",
    "é",
    "\0",
    "\n",
    "?",
];

fn mangle(rng: &mut Rng, text: &str) -> String {
    let mut words: Vec<&str> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
        match rng.u32(..5) {
            0 => words[at] = "",
            1 => words.swap(at, other),
            2 => words[at] = words[other],
            3 => words.insert(at, SPLINTERS[rng.usize(..SPLINTERS.len())]),
            _ => words[at] = SPLINTERS[rng.usize(..SPLINTERS.len())],
        }
    }
    words.concat()
}

fn fuzz(text: &str, read: impl Fn(&Source) -> Result<(), Diagnostic>) {
    let (mut rng, mut accepted) = (Rng::with_seed(text.len() as u64), 0);
    for _ in 0..4000 {
        match read(&source(&mangle(&mut rng, text))) {
            Ok(()) => accepted += 1,
            Err(error) => assert!(error.position().is_some() && error.to_string().contains("help")),
        }
    }
    assert!((1..4000).contains(&accepted));
}

#[test]
fn mangled_models_never_panic() {
    let text =
        "const n = 3; x : [-1 .. n] init 0; x' = max(x + p.go - q.go, 6 / (x - 2)) ? 1 : x * 2;
        player p = t [k = n - 1, o = q]; player q = t [k = 0, o = p]; label l = x >= 1 -> !x;
        template t y : [0 .. k] init k; y' = y - o.go; [go] y < x ^ true; [stay] 1; endtemplate";
    fuzz(text, |source| {
        let (model, budget) = (Program::read(source)?, Budget::unlimited());
        let (mut game, coalition) = (Explorer::new(&model), vec![true; model.players.len()]);
        for state in 0..5 {
            if (state as usize) < game.state_count() {
                let _ = game.choices(state, &coalition, &mut Choices::default(), &budget);
            }
        }
        Ok(())
    });
}

#[test]
fn mangled_ispl_never_panics() {
    let terse = "Semantics=SA;Agent Environment Obsvars:n:-1..2;b:boolean;end Obsvars Actions={};Protocol:end
        Protocol Evolution:n=(n*2-1)/n if P.Action=go;b=~b^b&b if n<=1;end Evolution end Agent Agent P
        Lobsvars={b};Vars:e:{u,v};end Vars RedStates:e=u;end RedStates Actions={go};Protocol:e<>v:{go};end
        Protocol Evolution:e=v if !(e=u);e=u if Environment.n>0;end Evolution end Agent Evaluation p if P.e=u;
        end Evaluation InitStates P.e=u;end InitStates Groups g={P};end Groups Formulae <g>(p U O(P,p));
        CTL* E(G F p->DK(g,A X p));A(p U P.RedStates);end Formulae";
    for text in [terse, include_str!("../../../../examples/channel.ispl")] {
        fuzz(text, |source| {
            let budget = Budget::unlimited();
            let model = Ispl::read(source, &budget).unwrap()?;
            model.check(None, (Engine::Explicit, false), &mut Vec::new(), &budget).unwrap();
            Ok(())
        });
    }
}

#[test]
fn ispl_has_the_nesting_limit() {
    let text = include_str!("../../../../examples/channel.ispl");
    for (old, inner) in [("AF done", "done"), ("Sender.bit = one", "Sender.bit = one")] {
        let read = |depth: usize| {
            let nested = text.replace(old, &format!("{}{inner}", "!".repeat(depth)));
            Ispl::read(&source(&nested), &Budget::unlimited()).unwrap()
        };
        assert!(read(MAX_NESTING / 2).is_ok());
        assert!(read(MAX_NESTING + 1).is_err_and(|error| error.position().is_some()));
    }
}

#[test]
fn mangled_games_and_formulas_never_panic() {
    let model = program(MODEL);
    let names = Names::from(&model);
    fuzz("<<p, q>> F !a && [[]] (p.b U (a || true))", |source| read_atl(source, &names).map(drop));
    let json = r#"{"despite until": {"players": [0, 1], "pre": {"true": null},
        "until": {"or": [{"not": "false"}, {"proposition": 1}]}}}"#;
    fuzz(json, |source| read_json_formula(source, &names).map(drop));
    fuzz(GAME, |source| {
        is_json_game(source);
        let game = read_json_game(source, &amc_base::Budget::unlimited()).unwrap()?;
        assert!(game.states.iter().all(|state| state.successor(&[0; 2]).is_some()));
        Ok(())
    });
}
