//! LCGS models.

use amc_programs::Program;

use crate::{IDLE, assert_refused, program};

/// The value of an expression over `x` = 7 and `y` = -2, which no folding can see through.
fn value(expression: &str) -> i32 {
    let model = program(&format!(
        "x : [-9 .. 9] init 7; x' = {expression}; y : [-9 .. 9] init -2; y' = y; {IDLE}"
    ));
    let constants = program(&format!(
        "const x = 7; const y = -2; v : [-2147483647 - 1 .. 2147483647] init {expression}; v' = v; {IDLE}"
    ));
    let value = model.successor(&model.initial_values(), &[0])[0];
    assert_eq!(constants.variables[0].initial, value, "{expression}");
    value
}

#[test]
fn operators_bind_and_round_as_documented() {
    for (expression, expected) in [
        ("x + y * 3", 1),
        ("x - y - 1", 8),
        ("x / y", -3),
        ("-x / 2", -3),
        ("x / 2 * 2", 6),
        ("!x == 1", 0),
        ("!!x", 1),
        ("1 - (1 - x)", 7),
        ("x > y == 1", 1),
        ("x >= 7 && y <= -2 && x != y", 1),
        ("x || 0 && 0", 1),
        ("x || y ^ x", 0),
        ("0 ^ y", 1),
        ("0 -> x ^ x", 1),
        ("x - 7 -> 0 -> 0", 0),
        ("y ? x : 1", 7),
        ("x -> 0 ? 4 : 5", 5),
        ("!x ? 1 : !y ? 2 : 3", 3),
        ("min(x) + max(min(x, y, 0), y - 1)", 5),
        ("true + true - false", 2),
        ("x * 2147483647", 2147483641),
        ("x /* a /* nested */ comment */ + 1 // the rest\n", 8),
    ] {
        assert_eq!(value(expression), expected, "{expression}");
    }
}

#[test]
fn relabelling_is_one_pass_of_whole_subtrees_and_the_first_entry_wins() {
    let model = program(
        "const a = 1; const b = 5; x : [0 .. 9] init 9; x' = x;
         player p = t [a = b + 1, b = a, a = 0, own = x, peer = q, go = run, unused = 1 / 0,];
         player q = t [peer = p, go = run];
         template t
             own : [0 .. 99] init a * 2; own' = b + x + 20 * peer.go;
             label high = x > 10;
             [go] 1;
         endtemplate",
    );
    assert_eq!(model.show_state(&model.initial_values()), "(x=9 p.x=12 q.own=2)");
    assert_eq!(model.successor(&model.initial_values(), &[0, 0]), [9, 33, 34]);
    assert_eq!(model.label_names, ["p.high", "q.high"]);
    assert_eq!(model.evaluate(model.labels.iter().copied(), &model.initial_values(), &[]), [1, 0]);
}

#[test]
fn only_the_conditional_shields_a_division() {
    let is_faulty = |update: &str| {
        let model = program(&format!("x : [0 .. 1] init 0; x' = {update}; {IDLE}"));
        model.fault_along(&[vec![0]]).is_some_and(|fault| fault.message.contains("divides by zero"))
    };
    assert!(is_faulty("x && 1 / x") && is_faulty("0 * (1 / x)") && is_faulty("1 / x ? 0 : 0"));
    assert!(!is_faulty("x ? 1 / x : 0"));
}

#[test]
fn a_mistake_is_shown_at_its_place_with_a_cure() {
    for (text, words) in [
        ("const a = 1§ const b = 2;", "`;` is missing"),
        ("const a = §b; const b = 2;", "before it is defined"),
        ("const a = §1 / 0;", "division by zero"),
        ("const a = §2147483648;", "too large"),
        ("const a = 3 §% 2;", "remainder"),
        ("const a = (1 + §);", "expected an expression"),
        ("const §min = 1;", "keyword"),
        ("const a = 1; label §a = 1;", "declared twice"),
        ("label a = 1 §= 1;", "`==`"),
        ("label a = 1; label b = §a;", "is a label"),
        ("label a = idle.§wait;", "is an action"),
        ("label a = §idel.wait;", "did you mean `idle`"),
        ("label a = idle.§nothing;", "not declared in player `idle`"),
        ("const limit = 1; label a = §limt;", "did you mean `limit`"),
        ("x : [0 .. 1] init §2; x' = x;", "outside [0 .. 1]"),
        ("x : [§1 .. 0] init 0; x' = x;", "is empty"),
        ("x : [0 .. §x] init 0; x' = x;", "is a variable"),
        ("x : [0 .. 1] init 0; §y' = x;", "must follow its variable"),
        ("player p = §rst;", "did you mean `rest`"),
        ("player p = rest [wait = §1];", "needs a plain name"),
        ("§[go] 1;", "in a template"),
        ("template t [go] 1; §const a = 1; endtemplate", "`endtemplate`"),
        ("§/* /* */", "never closed"),
    ] {
        assert_refused(&format!("{text} {IDLE}"), words, Program::read);
    }
    assert_refused("§const a = 1;", "no player", Program::read);
}

#[test]
fn deep_and_long_expressions_do_not_overflow_the_stack() {
    let nested = |open: &str, close: &str| open.repeat(20_000) + "x" + &close.repeat(20_000);
    assert_eq!(value(&nested("(", ")")), 7);
    assert_eq!(value(&nested("- ", "")), 7);
    assert_eq!(value(&nested("!y ? 0 : ", "")), 7);
    assert_eq!(value(&nested("", " + y")), -39_993);
}
