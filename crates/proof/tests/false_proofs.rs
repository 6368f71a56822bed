//! Proofs by hand against specifications that have a model. Each must fail at the marked step.

use amc_base::Budget;

/// The statements are separated by `;;` or by lines, and the false one is marked `# false`.
#[track_caller]
fn assert_rejected(spec: &str, statements: &str, reason: &str) {
    let proof = format!("{}\n{}", amc_proof::HEADER, statements.replace(";;", "\n"));
    let verdict = amc_proof::verify(&spec.parse().unwrap(), &proof, &Budget::unlimited());
    let rejection = verdict.unwrap().expect_err("a false proof is accepted");
    let line = proof.lines().nth(rejection.line - 1).unwrap();
    assert!(line.contains("# false") && rejection.reason.contains(reason), "{rejection}\n{line}");
}

#[test]
fn an_until_within_a_binder_does_not_get_the_priority_of_one_around_it() {
    let spec = "nu x. EF (nu y. x & EF y)";
    // `$4` is the inner `EF`, and `$8` the outer.
    let start = "$1 = variable;; $2 = variable;; $3 = F $2;; $4 = E $3;; $5 = $1 & $4
        $6 = nu $2. $5;; $7 = F $6;; $8 = E $7;; $9 = nu $1. $8
        $10 = E X $4;; $11 = $6 | $10;; $12 = E X $8;; $13 = $6 | $12";
    let inner = "1: !$4 | !take($11, $6) by loop $4 $11 $6 $5 $4 # false";
    assert_rejected(spec, &format!("{start}\n{inner}"), "is even");
    let outer = "1: !$8 | !take($13, $6) by loop $8 $13 $6 $5 $8 # false";
    assert_rejected(spec, &format!("{start}\n{outer}"), "does not unfold into");
}

#[test]
fn a_variable_belongs_to_its_own_binder() {
    // The two inner binders look alike, but one lies in a `mu` and the other in a `nu`.
    let proof = "$1 = variable;; $2 = variable;; $3 = $1 & $2;; $4 = nu $2. $3;; $5 = mu $1. $4
        $6 = variable;; $7 = variable;; $8 = $6 & $7;; $9 = nu $7. $8;; $10 = nu $6. $9
        1: !$5 by loop $5 $4 $3 $5
        2: !$10 | $4 by unfolding # false";
    assert_rejected("(mu x. nu y. x & y) | (nu x. nu y. x & y)", proof, "no part");
}

#[test]
fn a_proof_brings_no_fixpoint_of_its_own() {
    assert_rejected("p", "$1 = variable;; $2 = nu $1. !$1 # false", "does not have this fixpoint");
}

#[test]
fn a_colour_cannot_be_slipped_into_a_cycle() {
    let proof = "$1 = variable;; $2 = p & $1;; $3 = nu $1. $2;; $4 = colour 1 $3
        1: !$4 by loop $4 $3 $2 $4 # false";
    assert_rejected("nu x. p & x", proof, "does not unfold into");
}

#[test]
fn a_coalition_does_not_choose_a_path_formula_in_advance() {
    let split = "$1 = X p;; $2 = F q;; $3 = $1 | $2;; $4 = <<a>> $3;; $5 = <<a>> $1;; $6 = <<a>> $2
        1: !$4 | $5 | $6 by unfolding # false";
    assert_rejected("agents a, b; p", split, "does not unfold");
    // The negation of a universal state is a nondeterministic one.
    let guess = "automaton universal $1: p 0 $1, true 1 $1;; $2 = A !$1
        1: !$2 | p by unfolding # false";
    assert_rejected("agents a, b; p", guess, "does not unfold");
}

#[test]
fn one_number_under_two_coalitions_is_two_strategies() {
    let proof = "$1 = <<a>> with 1 X p;; $2 = <<a, b>> with 1 X !p
        1: !$1 | !$2 by successor # false";
    assert_rejected("agents a, b, c; p", proof, "no successor");
}

#[test]
fn a_strategy_may_fail_on_two_different_paths() {
    let proof = "$1 = F p;; $2 = <<a>> with 1 $1;; $3 = <<a>> with 1 !$1
        1: $1 | !$1 by propagation
        2: $2 | $3 by paths 1 # false";
    assert_rejected("agents a, b; p", proof, "a path in common");
}

#[test]
fn one_strategy_does_not_serve_two_depths() {
    let proof = "$1 = X p;; $2 = X $1;; $3 = !$1 & $2;; $4 = <<a>> with 1 $3;; $5 = A X $4
        $6 = <<a>> with 1 $2;; $7 = <<a>> with 1 $1;; $8 = <<a>> with 1 X $7;; $9 = <<a>> with 1 !$1
        1: !$4 | $6 by unfolding;; 2: !$6 | $8 by unfolding;; 3: !$4 | $9 by unfolding
        4: !$7 | !$9 by successor;; 5: !$8 | !$5 by successor 3 4
        6: !$4 | !$5 by propagation 1 2 5
        contradiction 6 # false";
    assert_rejected("agents a, b; let f = <<a>> (X !p & X X p); f; AX f", proof, "two depths");
}

#[test]
fn a_node_is_no_state_formula() {
    // Some path is in the node and some is not.
    let proof = "$1 = X p;; $2 = E $1
        1: node(1) | !$1 by case
        2: node(1) | !$2 by paths 1 # false";
    assert_rejected("EX p; EX !p", proof, "do not demand");
}

#[test]
fn a_node_is_not_defined_by_itself_or_after_it_is_closed() {
    assert_rejected("p", "1: node(1) | !node(1) by case # false", "no other node");
    let late = "close 1;; 1: !node(1) by cycle;; 2: node(1) | !p by case # false";
    assert_rejected("p", late, "closed already");
}

#[test]
fn a_cycle_is_not_closed_in_halves() {
    let proof = "1: node(1) by case;; 2: node(2) by case
        edge 1 to 2 by 2;; edge 2 to 1 by 1
        close 1 # false";
    assert_rejected("p", proof, "no edge to one of these nodes");
}

#[test]
fn an_eventuality_that_is_met_again_and_again_makes_no_progress() {
    // The group is weak, but its one trace does not start in the thread.
    let proof = "$1 = F p;; $2 = A $1;; $3 = A X $2;; $4 = p | $3;; $5 = G $3;; $6 = A $5
        $7 = A X $6;; $8 = $3 & $7
        1: !$6 | $8 by unfolding;; 2: !$8 | $3 by unfolding;; 3: !$8 | $7 by unfolding
        4: node(1) | !$3 | !$7 by case
        thread 1 0 0: $2
        edge 4 to 1 by 1 2 3 4
        trace 4 0: $3
        close 1 # false";
    assert_rejected("AG AX AF p", proof, "no thread makes progress");
}

#[test]
fn in_turns_one_agent_may_hold_both_choices() {
    let proof = "$1 = <<a>> X p;; $2 = [[b]] X !p
        1: !$1 | !$2 | turn(a) by successor
        2: !$1 | !$2 | turn(b) by successor # false";
    assert_rejected("agents a, b; turn_based; <<a>> X p; [[b]] X !p", proof, "some agent's turn");
    assert_rejected("turn_based; p", "1: false by turns # false", "some agent's turn");
}

#[test]
fn every_quantifier_over_a_path_counts_in_whatever_order_they_are_met() {
    let proof = "$1 = X p;; $2 = <<a>> $1;; $3 = <<b>> $1;; $4 = <<a>> !$1
        1: $1 | !$1 by propagation
        2: !$2 | !$3 | !$4 by paths 1 # false";
    for spec in ["agents a, b; <<a>> X p; <<b>> X p", "agents a, b; <<b>> X p; <<a>> X p"] {
        assert_rejected(spec, proof, "a path in common");
    }
}

#[test]
fn a_literal_is_negated_once() {
    assert_rejected("p", "1: !!true by propagation # false", "at most one");
}

/// An automaton with two states, each given by its colour and its transition.
fn automaton(x: (u32, &str), y: (u32, &str)) -> String {
    format!(
        r#"{{"format": "amc-acg", "version": 1, "agents": ["a"], "initial": "x", "states": [
            {{"name": "x", "colour": {}, "next": "{}"}}, {{"name": "y", "colour": {}, "next": "{}"}}]}}"#,
        x.0, x.1, y.0, y.1
    )
}

#[test]
fn a_state_has_the_colour_and_the_transition_that_the_automaton_gives_it() {
    let start = "$1 = variable x;; $2 = variable y";
    let (even, odd) = (automaton((1, "y"), (2, "x")), automaton((3, "y"), (2, "x")));
    assert_rejected(&even, &format!("{start};; 1: !$1 by loop $1 $2 $1 # false"), "is even");
    let dual = format!("{start};; 1: !$1 by loop $1 $2 $1;; 2: $1 by loop !$1 !$2 !$1 # false");
    assert_rejected(&odd, &dual, "is even");
    let shortcut = format!("{start};; 1: !$1 by loop $1 $1 # false");
    assert_rejected(&even, &shortcut, "does not unfold into");
    assert_rejected(&even, "$1 = variable z # false", "has no state");
    assert_rejected(&even, "$1 = variable x;; $2 = mu $1. $1 # false", "needs a variable");
}

#[test]
fn only_the_initial_state_is_required() {
    let proof = "$1 = variable y;; 1: !$1 by loop $1 $1;; contradiction 1 # false";
    assert_rejected(&automaton((0, "p | y"), (1, "y")), proof, "does not require");
}
