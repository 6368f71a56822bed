//! Programs that one of the methods could never finish, and answers known by construction.

use std::time::Duration;

use amc_base::{Budget, Limits, Stop};
use amc_cgs::Halt;
use amc_programs::{Engine, Method, check_by, check_program};

use crate::program;
use crate::random::spec;

fn verdicts(model: &str, formulas: &str, engine: Engine) -> Result<Vec<bool>, Halt> {
    let report = check_program(&program(model), &spec(formulas), engine, &Budget::unlimited())?;
    assert!(report.faults_ruled_out);
    Ok(report.verdicts)
}

/// Each of the players can set its lamp while that of its left neighbour is off.
fn ring(players: usize) -> String {
    let player = |at| format!("player p{at} = t [left = p{}];", (at + 1) % players);
    (0..players).map(player).collect::<String>()
        + "template t lit : [0 .. 1] init 0; lit' = on || lit && !off; label bright = lit;
           [wait] 1; [on] !left.lit; [off] 1; endtemplate"
}

#[test]
fn sixty_players_need_no_list_of_joint_moves() {
    let all: Vec<String> = (0..60).map(|at| format!("p{at}.bright")).collect();
    let formulas = format!(
        "EF ({}); <<p0>> F p0.bright; AG <<p0>> F p0.bright; AG <<p0, p1>> F p0.bright",
        all.join(" & ")
    );
    assert_eq!(verdicts(&ring(60), &formulas, Engine::Auto), Ok(vec![true, true, false, true]));
}

#[test]
fn wide_variables_are_compared_bit_by_bit() {
    let model = "player a = t; player b = t; label level = a.x == b.x; label ahead = a.x > b.x + 2;
        template t x : [-1000000000 .. 1000000000] init 0; x' = x + up - down;
        [up] x < 1000000000; [down] x > -1000000000; [wait] 1; endtemplate";
    let formulas = "[[a]] G level; <<a>> G level; EF ahead";
    assert_eq!(verdicts(model, formulas, Engine::Symbolic), Ok(vec![true, false, true]));
}

#[test]
fn a_distant_counterexample_is_found_by_heading_for_it() {
    let model =
        "player a = t; player b = t; label met = a.x * a.y == 90000 && b.x == 300 && b.y > 299;
        template t x : [0 .. 300] init 0; x' = min(x + right, 300); y : [0 .. 300] init 0;
        y' = min(y + up, 300); [right] 1; [up] 1; [wait] 1; endtemplate";
    let report =
        check_by(&program(model), &spec("AG !met"), &[Method::Guided], &Budget::unlimited());
    assert_eq!(report.map(|report| report.verdicts), Ok(vec![false]));
}

#[test]
fn a_fault_is_reported_even_if_the_formula_never_looks_at_it() {
    let model = "x : [0 .. 40] init 0; x' = x + p.up; player p = t;
        template t [wait] 1; [up] 1; endtemplate";
    for engine in [Engine::Auto, Engine::Explicit, Engine::Symbolic] {
        let Err(Halt::Fault(fault)) = verdicts(model, "true", engine) else { panic!("{engine:?}") };
        assert!(fault.message.contains("`x` would become 41"), "{fault}");
        assert_eq!(fault.way.len(), 41);
        assert_eq!(fault.way[39], ("(x=39)".into(), "p: up".into()));
    }
}

#[test]
fn a_limit_ends_every_method() {
    let model =
        "x : [0 .. 2000000000] init 0; x' = min(x + 1, 2000000000); label end = x == 2000000000;
        player p = t; template t [wait] 1; endtemplate";
    let budget = Budget::new(Limits::default().with_time(Duration::from_millis(100)));
    let outcome = check_program(&program(model), &spec("AF end"), Engine::Auto, &budget);
    assert_eq!(outcome, Err(Halt::Stop(Stop::Timeout)));
}

#[test]
fn deep_formulas_do_not_overflow_the_stack() {
    let formula = "<<p0>> X ".repeat(10_000) + "!p0.bright";
    assert_eq!(verdicts(&ring(2), &formula, Engine::Symbolic), Ok(vec![true]));
}
