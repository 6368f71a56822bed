//! Random models with two agents `a0` and `a1` and an Environment, as trees and as text.

use fastrand::Rng;

pub const AGENTS: [&str; 3] = ["Environment", "a0", "a1"];
pub const GROUPS: [&[usize]; 3] = [&[1], &[1, 2], &[0, 2]];
/// Each with its agent and its highest value. `a0` observes `h`, and everybody `o`.
pub const VARIABLES: [(&str, usize, i32); 5] =
    [("o", 0, 1), ("h", 0, 1), ("x", 1, 2), ("y", 1, 1), ("z", 2, 2)];
pub const VIEWS: [&[usize]; 3] = [&[0, 1], &[0, 1, 2, 3], &[0, 4]];

pub enum Condition {
    Equal(usize, i32),
    Less(usize, usize),
    Action(usize, usize),
    Not(Box<Condition>),
    And(Box<[Condition; 2]>),
    Or(Box<[Condition; 2]>),
}

/// The variable, and the sum of a variable and a number, or the number alone.
pub type Assignment = (usize, Option<usize>, i32);

pub struct Agent {
    /// The last line may be `Other`.
    pub protocol: Vec<(Option<Condition>, Vec<usize>)>,
    pub evolution: Vec<(Vec<Assignment>, Condition)>,
}

/// An operator, the group or agent of one that has any, and its operands.
pub struct Formula(pub &'static str, pub usize, pub Vec<Formula>);

pub struct Case {
    pub is_single: bool,
    pub agents: Vec<Agent>,
    /// `p`, `q` and `r`.
    pub labels: Vec<Condition>,
    pub start: Vec<(usize, i32)>,
    pub fairness: Vec<Formula>,
    pub formulas: Vec<Formula>,
}

fn condition(rng: &mut Rng, view: &[usize], has_actions: bool, depth: u32) -> Condition {
    let [x, y] = [(); 2].map(|()| view[rng.usize(..view.len())]);
    let inner = |rng: &mut Rng| condition(rng, view, has_actions, depth - 1);
    match rng.u32(..if depth == 0 { 6 } else { 13 }) {
        0..3 if has_actions => Condition::Action(rng.usize(..3), rng.usize(..3)),
        5 if x != y => Condition::Less(x, y),
        0..6 => Condition::Equal(x, rng.i32(0..=VARIABLES[x].2)),
        6 | 7 => Condition::Not(inner(rng).into()),
        8..11 => Condition::And([inner(rng), inner(rng)].into()),
        _ => Condition::Or([inner(rng), inner(rng)].into()),
    }
}

fn agent(rng: &mut Rng, at: usize, is_single: bool, may_end: [bool; 2]) -> Agent {
    let actions = |rng: &mut Rng| {
        let set = rng.usize(1..8);
        (0..3).filter(|action| set >> action & 1 == 1).collect()
    };
    let line = |_| (Some(condition(rng, VIEWS[at], false, 1)), actions(rng));
    let mut protocol: Vec<_> = (0..3).map(line).collect();
    protocol.extend((!may_end[0] || at != 1).then(|| (None, actions(rng))));
    let own: Vec<usize> = (0..5).filter(|&it| VARIABLES[it].1 == at).collect();
    let line = |_| {
        let mut targets = own.clone();
        rng.shuffle(&mut targets);
        targets.truncate(if is_single { 1 } else { rng.usize(1..3) });
        let value = |x: usize| match rng.u32(..5) {
            0 if may_end[1] => (x, Some(x), 1),
            1 => (x, Some(0), 0),
            _ => (x, None, rng.i32(0..=VARIABLES[x].2)),
        };
        (targets.into_iter().map(value).collect(), condition(rng, VIEWS[at], true, 2))
    };
    Agent { protocol, evolution: (0..4).map(line).collect() }
}

fn formula(rng: &mut Rng, operators: &[&'static str], depth: u32) -> Formula {
    let operator = if depth == 0 { "atom" } else { operators[rng.usize(..operators.len())] };
    let count = match operator {
        "atom" => 0,
        _ => 1 + usize::from(operator.ends_with('U') || matches!(operator, "and" | "or")),
    };
    let operand = |_| {
        let depth = rng.u32(depth / 2..depth);
        formula(rng, operators, depth)
    };
    let operands = (0..count).map(operand).collect();
    Formula(operator, rng.usize(..3), operands)
}

pub fn case(rng: &mut Rng) -> Case {
    const STATE: [&str; 22] = [
        "!", "!", "and", "or", "or", "AX", "EX", "AF", "EF", "AG", "EG", "AU", "EU", "<X", "<F",
        "<G", "<U", "K", "GK", "GCK", "DK", "O",
    ];
    let (is_single, may_end) = (rng.bool(), [rng.u32(..3) == 0, rng.u32(..3) == 0]);
    let agents = (0..3).map(|at| agent(rng, at, is_single, may_end)).collect();
    let labels = (0..3).map(|_| condition(rng, &[0, 1, 2, 3, 4], false, 1)).collect();
    let mut start = Vec::from_iter((0..5).map(|x| (x, rng.i32(0..=VARIABLES[x].2))));
    rng.shuffle(&mut start);
    start.truncate(rng.usize(3..7));
    let fairness = (0..rng.usize(..5).saturating_sub(2))
        .map(|_| formula(rng, &["!", "or", "atom"], 1))
        .collect();
    let mut formulas = Vec::from_iter((0..12).map(|at| formula(rng, &STATE, 1 + at % 3)));
    for _ in 0..3 {
        formulas.push(Formula(
            "LTL",
            0,
            vec![formula(rng, &["!", "and", "or", "X", "F", "G", "U"], 2)],
        ));
    }
    Case { is_single, agents, labels, start, fairness, formulas }
}

fn variable(x: usize, reader: Option<usize>) -> String {
    let (name, owner, _) = VARIABLES[x];
    if reader == Some(owner) { name.to_owned() } else { format!("{}.{name}", AGENTS[owner]) }
}

impl Condition {
    fn text(&self, reader: Option<usize>) -> String {
        match self {
            Self::Equal(x, value) => format!("{} = {value}", variable(*x, reader)),
            Self::Less(x, y) => format!("{} < {}", variable(*x, reader), variable(*y, reader)),
            Self::Action(agent, at) if reader == Some(*agent) => format!("Action = m{at}"),
            Self::Action(agent, at) => format!("{}.Action = m{at}", AGENTS[*agent]),
            Self::Not(inner) => format!("!({})", inner.text(reader)),
            Self::And(parts) => {
                format!("({} and {})", parts[0].text(reader), parts[1].text(reader))
            }
            Self::Or(parts) => format!("({} or {})", parts[0].text(reader), parts[1].text(reader)),
        }
    }
}

impl Formula {
    fn text(&self) -> String {
        let Self(operator, who, operands) = self;
        let (f, g) = (operands.first().map(Self::text), operands.last().map(Self::text));
        let (f, g) = (f.unwrap_or_default(), g.unwrap_or_default());
        let spelt = operator.replace('<', &format!("<g{who}>"));
        match *operator {
            "atom" => ["p", "q", "r"][*who].to_owned(),
            "LTL" => format!("LTL {f}"),
            "and" | "or" | "U" => format!("({f} {operator} {g})"),
            "K" | "O" => format!("{operator}({}, {f})", AGENTS[*who]),
            "GK" | "GCK" | "DK" => format!("{operator}(g{who}, {f})"),
            _ if let Some(front) = spelt.strip_suffix('U') => format!("({front}({f} U {g}))"),
            _ => format!("({spelt} {f})"),
        }
    }
}

impl Case {
    pub fn text(&self) -> String {
        let mut text = format!("Semantics = {};\n", if self.is_single { "SA" } else { "MA" });
        let heads = [
            "Obsvars: o : 0..1; end Obsvars Vars: h : 0..1; end Vars",
            "Lobsvars = {h}; Vars: x : 0..2; y : 0..1; end Vars RedStates: x = 1; end RedStates",
            "Vars: z : 0..2; end Vars",
        ];
        for (at, agent) in self.agents.iter().enumerate() {
            text += &format!(
                "Agent {}\n{}\nActions = {{m0, m1, m2}};\nProtocol:\n",
                AGENTS[at], heads[at]
            );
            for (condition, actions) in &agent.protocol {
                let condition =
                    condition.as_ref().map_or("Other".to_owned(), |it| it.text(Some(at)));
                let actions = Vec::from_iter(actions.iter().map(|it| format!("m{it}")));
                text += &format!("  {condition} : {{{}}};\n", actions.join(", "));
            }
            text += "end Protocol\nEvolution:\n";
            for (assignments, condition) in &agent.evolution {
                let assignment = |&(x, from, add): &Assignment| match from {
                    Some(y) => format!("{} = {} + {add}", VARIABLES[x].0, variable(y, Some(at))),
                    None => format!("{} = {add}", VARIABLES[x].0),
                };
                let all = Vec::from_iter(assignments.iter().map(assignment)).join(" and ");
                text += &format!("  {all} if {};\n", condition.text(Some(at)));
            }
            text += "end Evolution\nend Agent\n";
        }
        let [p, q, r] = [0, 1, 2].map(|at| self.labels[at].text(None));
        let start =
            Vec::from_iter(self.start.iter().map(|&(x, it)| Condition::Equal(x, it).text(None)));
        let lines =
            |all: &[Formula]| all.iter().map(|f| format!("  {};\n", f.text())).collect::<String>();
        text + &format!(
            "Evaluation p if {p}; q if {q}; r if {r}; end Evaluation\nInitStates {}; end InitStates\n\
             Groups g0 = {{a0}}; g1 = {{a0, a1}}; g2 = {{Environment, a1}}; end Groups\n\
             Fairness\n{}end Fairness\nFormulae\n{}end Formulae\n",
            start.join(" and "),
            lines(&self.fairness),
            lines(&self.formulas)
        )
    }
}
