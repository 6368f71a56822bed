//! The table, the lasso and DOT.

use amc_cgs::Fairness;
use amc_draw::{dot, table};

use crate::models::{awkward, model, pennies, rule, state};

#[test]
fn the_table_names_every_move_and_successor() {
    let expected = "\
3 states; agents a, b; starts in toss
state  labels      moves               next
toss   -           a: heads, b: heads  -> match
                   a: tails, b: tails  -> match
                   a: tails, b: heads  -> toss
                   a: heads, b: tails  -> toss
match  same        a: again            -> toss
                   a: stop             -> end
end    same, over  any                 -> end
";
    assert_eq!(table(&pennies()), expected);
}

#[test]
fn moves_that_hide_behind_otherwise_are_listed() {
    let rules = [rule(&[(0, 0), (1, 0), (2, 0)], 1), rule(&[], 0)];
    let states = ["s0", "s1"].map(|name| state(name, &[], &[&["x", "y"][..]; 3], &rules));
    let table = table(&model(&["a", "b", "c"], &[], states.into()));
    assert!(table.contains("otherwise"), "{table}");
    assert!(table.contains("(of a: x | y, b: x | y, c: x | y)"), "{table}");
}

#[test]
fn a_single_path_is_a_lasso_in_the_order_of_play() {
    let step = |name, labels, to| state(name, labels, &[], &[rule(&[], to)]);
    let states = vec![step("s0", &[0], 2), step("s1", &[], 2), step("s2", &[0, 1], 1)];
    let expected = "\
3 states on a single path, whose loop repeats for ever
       state  labels
first  s0     p
loop   s2     p, q
       s1     -
";
    assert_eq!(table(&model(&["1"], &["p", "q"], states)), expected);
}

#[test]
fn rules_that_depend_on_their_order_are_numbered_and_say_so() {
    let rules: Vec<_> =
        (0..64).step_by(2).map(|a| rule(&[(a, 0), (a + 1, 0)], a / 2 % 2)).collect();
    let rules = [rules, vec![rule(&[], 0)]].concat();
    let states = ["s0", "s1"].map(|name| state(name, &[], &[&["x", "y"][..]; 64], &rules));
    let agents: Vec<String> = (0..64).map(|agent| format!("a{agent}")).collect();
    let model = model(&agents.iter().map(String::as_str).collect::<Vec<_>>(), &[], states.into());
    for text in [table(&model), dot(&model)] {
        for part in ["2. a2: x, a3: x", "33. otherwise", "the first that applies decides"] {
            assert!(text.contains(part), "{part} is missing from {text}");
        }
    }
}

#[test]
fn the_table_lists_fairness() {
    let mut model = pennies();
    model.fairness.push(Fairness { agent: 0, strong: true, moves: vec![(1, vec![1])] });
    assert!(table(&model).ends_with("Strongly fair: a: stop in match\n"));
}

#[test]
fn names_stay_text_in_dot_and_on_a_terminal() {
    let dot = dot(&awkward());
    let name = r#"</script><!--\"\\N&amp;lt;{game}]]>"#;
    assert!(dot.contains(&format!("  n0 [label=\"{name}\\n{name}\"];\n")), "{dot}");
    assert!(dot.contains(r#"  n1 [label="line\\nbreak"];"#), "{dot}");
    for text in [dot, table(&awkward())] {
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text}");
    }
}
