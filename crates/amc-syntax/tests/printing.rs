//! Printed formulas read back as themselves, in the words they were written in.

mod common;

use common::{read, trees};
use fastrand::Rng;

/// Random well-formed formulas in which no proposition occurs twice, so that nothing folds away
/// when a nested `&` is read back flat.
struct Generator {
    random: Rng,
    props: usize,
}

impl Generator {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(..choices.len())]
    }

    fn state(&mut self, depth: u32, variables: &[&str]) -> String {
        let Some(below) = depth.checked_sub(1) else {
            self.props += 1;
            return self
                .pick(&["p#", "!p#", "a.b#", r#""\"\\ #""#])
                .replace('#', &self.props.to_string());
        };
        let quantifier = self.pick(&["A", "E", "<<a>>", "[[a, \"b c\"]]", "<<X>>"]);
        match self.random.u8(..9) {
            0 => format!("!{}", self.state(below, &[])),
            1 => format!("({} <-> {})", self.state(below, &[]), self.state(below, &[])),
            2 => format!("({} -> {})", self.state(below, &[]), self.state(below, variables)),
            3 => {
                let operator = self.pick(&["&", "|"]);
                format!(
                    "({} {operator} {})",
                    self.state(below, variables),
                    self.state(below, variables)
                )
            }
            4 => {
                let (binder, name) = (self.pick(&["mu", "nu"]), self.pick(&["x", "X", "W", "G"]));
                let body = self.state(below, &[variables, &[name]].concat());
                format!("({binder} {name}. {body} | [] ({name}))")
            }
            5 => format!("{quantifier} ({})", self.path(below)),
            6 if !variables.is_empty() => {
                format!("({} & <> ({}))", self.state(below, variables), self.pick(variables))
            }
            _ => {
                let operator = self.pick(&["U", "R", "W"]);
                let sides = [(); 2].map(|()| self.state(below, variables));
                format!("{quantifier} (({}) {operator} ({}))", sides[0], sides[1])
            }
        }
    }

    fn path(&mut self, depth: u32) -> String {
        match self.random.u8(..5) {
            0 => self.state(depth, &[]),
            _ if depth == 0 => self.state(0, &[]),
            1 | 2 => format!("{} ({})", self.pick(&["X", "F", "G", "!"]), self.path(depth - 1)),
            _ => {
                let operator = self.pick(&["U", "R", "W", "&", "|", "->", "<->"]);
                format!("({}) {operator} ({})", self.path(depth - 1), self.path(depth - 1))
            }
        }
    }
}

#[test]
fn printing_a_formula_and_reading_it_back_changes_nothing() {
    let mut generator = Generator { random: Rng::with_seed(2), props: 0 };
    for round in 0..4000 {
        let text = generator.state(1 + round % 4, &[]);
        let spec = read(&text);
        let printed = spec.show(spec.requirements[0].formula);
        assert_eq!(trees(&read(&printed)), trees(&spec), "{text}\n{printed}");
    }
}

#[test]
fn formulas_are_printed_as_people_write_them() {
    for text in [
        "AG (request -> AF grant)",
        "AG (out & !grant -> <<ctr>> G out)",
        "AG EF (p & q)",
        "<<a, b>> (p W q)",
        "!(p <-> q)",
        "nu x. mu y. p & [[a]] X x | EX y",
        "\"X\" & \"a b\" & a.b & \"let\"",
    ] {
        let spec = read(text);
        assert_eq!(spec.show(spec.requirements[0].formula), text);
    }
    let spec = read("let a_can = <<a>> F p; let b_can = <<b>> F q; AG (a_can <-> b_can); !a_can");
    let shown: Vec<_> = spec.requirements.iter().map(|it| spec.show(it.formula)).collect();
    assert_eq!(shown, ["AG (a_can <-> b_can)", "!a_can"]);
    assert_eq!(spec.formulas.show_within(spec.requirements[0].formula, 5), "AG (<<a>> …");
}
