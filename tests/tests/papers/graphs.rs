//! What is left of a game under a strategy with memory, and CTL on that by iteration.

use std::collections::HashMap;
use std::hash::Hash;

use crate::games::Game;

/// A truth value for each node.
pub type Nodes = Vec<bool>;

/// Node 0 is the initial one.
pub struct Graph {
    labels: Vec<[bool; 2]>,
    next: Vec<Vec<usize>>,
}

pub fn not(set: &Nodes) -> Nodes {
    set.iter().map(|it| !it).collect()
}

pub fn and(set: &Nodes, other: &Nodes) -> Nodes {
    set.iter().zip(other).map(|(a, b)| a & b).collect()
}

pub fn or(set: &Nodes, other: &Nodes) -> Nodes {
    not(&and(&not(set), &not(other)))
}

fn iterate(mut set: Nodes, step: impl Fn(&Nodes) -> Nodes) -> Nodes {
    loop {
        let next = step(&set);
        if next == set {
            return set;
        }
        set = next;
    }
}

impl Graph {
    /// The pairs of a state and a memory that are reachable from state 0.
    pub fn new<M: Copy + Eq + Hash>(
        game: &Game,
        first: M,
        step: impl Fn(usize, M) -> Vec<(usize, M)>,
    ) -> Self {
        let (mut nodes, mut numbers) = (vec![(0, first)], HashMap::from([((0, first), 0)]));
        let mut next = Vec::new();
        while let Some(&(state, memory)) = nodes.get(next.len()) {
            let number = |node| {
                *numbers.entry(node).or_insert_with(|| {
                    nodes.push(node);
                    nodes.len() - 1
                })
            };
            next.push(step(state, memory).into_iter().map(number).collect());
        }
        Self { labels: nodes.iter().map(|&(state, _)| game.labels[state]).collect(), next }
    }

    /// Where `p` holds, and where `q` does.
    pub fn labels(&self) -> [Nodes; 2] {
        [0, 1].map(|at| self.labels.iter().map(|label| label[at]).collect())
    }

    pub fn all(&self) -> Nodes {
        vec![true; self.next.len()]
    }

    pub fn ex(&self, set: &Nodes) -> Nodes {
        self.next.iter().map(|next| next.iter().any(|&node| set[node])).collect()
    }

    pub fn ax(&self, set: &Nodes) -> Nodes {
        not(&self.ex(&not(set)))
    }

    pub fn eu(&self, way: &Nodes, goal: &Nodes) -> Nodes {
        iterate(goal.clone(), |set| or(goal, &and(way, &self.ex(set))))
    }

    pub fn au(&self, way: &Nodes, goal: &Nodes) -> Nodes {
        iterate(goal.clone(), |set| or(goal, &and(way, &self.ax(set))))
    }

    pub fn ef(&self, set: &Nodes) -> Nodes {
        self.eu(&self.all(), set)
    }

    pub fn af(&self, set: &Nodes) -> Nodes {
        self.au(&self.all(), set)
    }

    pub fn eg(&self, set: &Nodes) -> Nodes {
        not(&self.af(&not(set)))
    }

    pub fn ag(&self, set: &Nodes) -> Nodes {
        not(&self.ef(&not(set)))
    }

    /// `E (F G within & G F recurring)`.
    pub fn lasso(&self, within: &Nodes, recurring: &Nodes) -> Nodes {
        let step = |set: &Nodes| and(within, &self.ex(&self.eu(within, &and(set, recurring))));
        self.ef(&iterate(self.all(), step))
    }
}

/// A formula, and its meaning in a graph, given where `p` and `q` hold.
pub type Meaning = (&'static str, fn(&Graph, &Nodes, &Nodes) -> Nodes);

pub fn is_met((_, meaning): &Meaning, graph: &Graph) -> bool {
    let [p, q] = graph.labels();
    meaning(graph, &p, &q)[0]
}

/// Path formulas, each with the nodes from which all paths satisfy it.
pub const PATHS: [Meaning; 12] = [
    ("G p", |g, p, _| g.ag(p)),
    ("F p", |g, p, _| g.af(p)),
    ("(p U q)", |g, p, q| g.au(p, q)),
    ("(p W q)", |g, p, q| not(&g.eu(&not(q), &not(&or(p, q))))),
    ("X X p", |g, p, _| g.ax(&g.ax(p))),
    ("X (p U q)", |g, p, q| g.ax(&g.au(p, q))),
    ("(F p & F q)", |g, p, q| and(&g.af(p), &g.af(q))),
    ("(F p & G !(p & q))", |g, p, q| and(&g.af(p), &g.ag(&not(&and(p, q))))),
    ("G F p", |g, p, _| g.ag(&g.af(p))),
    ("F G p", |g, p, _| not(&g.lasso(&g.all(), &not(p)))),
    ("G (p -> F q)", |g, p, q| g.ag(&or(&not(p), &g.af(q)))),
    ("(G F p -> G F q)", |g, p, q| not(&g.lasso(&not(q), p))),
];
