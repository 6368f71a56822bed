//! Each technique against the plain method, and against the checker of circuits. A checked circuit
//! proves its verdict, and the checker knows of none of them.

use amc_base::Budget;
use amc_syntax::{Formulas, Source, parse_ltl};
use fastrand::Rng;

use crate::tuning::Techniques;
use crate::{Problem, Side, solve_with};

const PLAIN: Techniques = Techniques {
    simplifying_rounds: 0,
    splits: false,
    heavy_flag_nodes: usize::MAX,
    first_effort: u64::MAX,
    shallow_tree: 64,
};

/// Random specifications in the shapes that the techniques are for.
struct Writer<'a> {
    rng: &'a mut Rng,
    signals: &'a [&'a str],
}

impl Writer<'_> {
    fn literal(&mut self) -> String {
        let sign = if self.rng.bool() { "!" } else { "" };
        format!("{sign}{}", self.signals[self.rng.usize(..self.signals.len())])
    }

    /// Fills each `#` with a literal, or now and then with two.
    fn fill(&mut self, shape: &str) -> String {
        let mut letter = || match self.rng.u32(..8) {
            0 => format!("({} & {})", self.literal(), self.literal()),
            1 => format!("({} | {})", self.literal(), self.literal()),
            _ => self.literal(),
        };
        shape.chars().map(|c| if c == '#' { letter() } else { c.to_string() }).collect()
    }

    fn some(&mut self, shapes: &[&str], most: usize) -> String {
        let mut parts = vec!["true".to_owned()];
        for _ in 0..self.rng.usize(..=most) {
            let shape = shapes[self.rng.usize(..shapes.len())];
            parts.push(format!("({})", self.fill(shape)));
        }
        format!("({})", parts.join(" & "))
    }

    fn contract(&mut self) -> String {
        const STEPS: &[&str] = &["# -> X #", "# & # -> (# <-> X #)", "# | # | X #", "# | #"];
        const FAIR: &[&str] = &["G F #", "G F # -> G F #", "G F # -> G F #", "G F # | F G #"];
        const OTHERS: &[&str] = &[
            "G (# -> F #)",
            "G (# -> X (# W #))",
            "G (# R (# | #))",
            "# U #",
            "G (F # | G # | G #)",
            "G (# -> F (# R #))",
            "# | X (# & X (# | X X (# & X #)))",
            "F (# & X F (# & X (# U (# & X X F (# & X X F #)))))",
        ];
        let (require, assert) = (self.some(STEPS, 2), self.some(STEPS, 2));
        let assume = format!("G {require} & {} & {}", self.some(FAIR, 4), self.some(OTHERS, 1));
        let guarantee = format!("{} & {}", self.some(FAIR, 3), self.some(OTHERS, 2));
        match self.rng.u32(..4) {
            0 => format!("G {assert} & {guarantee}"),
            1 => format!("({assert} W !{require}) & ({assume} -> {guarantee})"),
            _ => format!("{assume} -> G {assert} & {guarantee}"),
        }
    }
}

fn random_problem(rng: &mut Rng) -> (String, Problem) {
    let mut contract = |signals| Writer { rng, signals }.contract();
    let (first, second) = (contract(&["i", "j", "o", "p"]), contract(&["j", "q", "q"]));
    let premise = Writer { rng, signals: &["i", "j"] }.fill("G F # & G (# -> X #)");
    let text = match rng.u32(..5) {
        0 => format!("({first}) & ({second})"),
        1 => format!("{premise} -> ({first}) & ({second})"),
        2 => format!("!({first})"),
        _ => first,
    };
    let mut formulas = Formulas::default();
    let inputs = ["i", "j"].map(|name| formulas.prop(name)).to_vec();
    let outputs = ["o", "p", "q"].map(|name| formulas.prop(name)).to_vec();
    let formula = parse_ltl(&Source::new("test", &*text), &mut formulas).unwrap().formula;
    (text, Problem { formulas, formula, inputs, outputs, moore: rng.bool() })
}

#[test]
fn no_choice_of_techniques_changes_the_winner_and_each_gives_a_circuit_that_passes() {
    let scale = std::env::var("AMC_TEST_SCALE").map_or(1, |text| text.parse().unwrap());
    let (cases, mut realizable, mut split, mut layered) = (300 * scale, 0, 0, 0);
    for seed in 0..cases {
        let (mut rng, budget) = (Rng::with_seed(seed), Budget::unlimited());
        let (text, problem) = random_problem(&mut rng);
        let techniques = Techniques {
            simplifying_rounds: rng.usize(..3),
            splits: rng.bool(),
            heavy_flag_nodes: if rng.u32(..3) > 0 { 0 } else { usize::MAX },
            first_effort: [0, rng.u64(..2000), u64::MAX][rng.usize(..3)],
            shallow_tree: rng.usize(..4),
        };
        let solved = solve_with(&problem, &techniques, &budget).unwrap();
        let plain = solve_with(&problem, &PLAIN, &budget).unwrap();
        assert_eq!(solved.winner, plain.winner, "{seed}: {text}");
        realizable += u64::from(solved.winner == Side::System);
        split += u64::from(solved.arenas.len() > 1);
        layered += u64::from(solved.arenas.iter().any(|arena| arena.layers.len() > 2));
        assert_eq!(solved.circuit(u64::MAX).err(), None, "{seed}: {text}");
    }
    assert!((cases / 5..cases * 4 / 5).contains(&realizable), "lopsided sample: {realizable}");
    assert!(split > cases / 100 && layered > cases / 5, "{split} split, {layered} layered");
}
