//! The order of a program's bits in the diagrams, on which their size depends above all else.
//!
//! No one order suits every model, so there are several, and the engine tries each. Each bit of a
//! variable is followed at once by the same bit in the next state.

mod need;

use crate::{Expr, ExprId, Program};
use amc_base::Stop;
use amc_boolean::bdd::{Manager, Var};
use rustc_hash::FxHashMap;

use crate::tuning::{CLUSTER_NODES, SMALL_CLUSTER_NODES};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Each player's action and variables together, and what interacts close by. It suits many
    /// loosely coupled players.
    ByPlayer,
    /// All actions first, then the players' variables of one name together. It suits players
    /// that compare and exchange their values.
    ByName,
    /// What most players read on top, and below it each player with what is near to it alone. It suits
    /// models that keep everything shared in one place.
    ByNeed,
    /// Without hubs, and with the variables together that one action changes. It suits agents that
    /// keep copies of each other's data.
    ByEffect,
    /// By need, and then whatever sifting makes of it.
    Sifted,
}

impl Order {
    pub(crate) fn cluster_nodes(self) -> usize {
        match self {
            Self::ByPlayer | Self::ByName => CLUSTER_NODES,
            Self::ByNeed | Self::ByEffect | Self::Sifted => SMALL_CLUSTER_NODES,
        }
    }

    /// Variables of this many bits have their bits interleaved if arithmetic relates them.
    fn wide(self) -> u32 {
        match self {
            Self::ByPlayer | Self::ByNeed | Self::ByEffect | Self::Sifted => 5,
            Self::ByName => 2,
        }
    }
}

/// The diagram variables of each action and each variable, the lowest bit first.
pub(crate) struct Layout {
    pub players: Vec<Vec<Var>>,
    pub variables: Vec<Vec<Var>>,
}

/// Players are the first items, and variables the rest.
type Item = usize;

impl Layout {
    /// Makes the variables in `bdds`, which must have none yet.
    pub fn new(program: &Program, order: Order, bdds: &Manager) -> Result<Self, Stop> {
        let players = program.players.len();
        let action_bits = program.players.iter().map(|player| bits_for(player.actions.len()));
        let bits: Vec<u32> =
            action_bits.chain(program.variables.iter().map(|v| v.range.bits())).collect();
        let items = match order {
            Order::ByPlayer => by_player(program, bdds)?,
            Order::ByName => by_name(program),
            Order::ByNeed | Order::Sifted => need::by_need(program, true, bdds)?,
            Order::ByEffect => need::by_need(program, false, bdds)?,
        };
        let (mut families, mut groups) =
            (wide_families(program, order.wide()), vec![Vec::new(); bits.len()]);
        let mut family =
            |item: Item| item.checked_sub(players).map_or(item, |v| players + families.find(v));
        items.iter().for_each(|&item| groups[family(item)].push(item));
        let mut levels = vec![Vec::new(); bits.len()];
        for &first in &items {
            let group = std::mem::take(&mut groups[family(first)]);
            for bit in (0..u32::BITS).rev() {
                for &item in group.iter().filter(|&&item| bit < bits[item]) {
                    levels[item]
                        .insert(0, if item < players { bdds.new_var() } else { bdds.new_pair() });
                }
            }
        }
        Ok(Self { variables: levels.split_off(players), players: levels })
    }
}

/// The bits that tell so many things apart.
pub(crate) fn bits_for(count: usize) -> u32 {
    count.next_power_of_two().ilog2()
}

fn by_name(program: &Program) -> Vec<Item> {
    let (players, mut first) = (program.players.len(), FxHashMap::default());
    let mut variables: Vec<(usize, Item)> = Vec::new();
    for (at, variable) in program.variables.iter().enumerate() {
        let name = variable.name.split_once('.').map(|(_, name)| name);
        variables.push((name.map_or(at, |name| *first.entry(name).or_insert(at)), players + at));
    }
    variables.sort_unstable();
    (0..players).chain(variables.into_iter().map(|(_, item)| item)).collect()
}

/// Starts from the order of declaration.
fn by_player(program: &Program, bdds: &Manager) -> Result<Vec<Item>, Stop> {
    let players = program.players.len();
    let mut items: Vec<Item> = (0..players + program.variables.len()).collect();
    items.sort_by_key(|&item| match item.checked_sub(players) {
        Some(variable) => program.variables[variable].owner,
        None => Some(item as u32),
    });
    shortened(
        items,
        players + program.variables.len(),
        &interactions(program, &readings(program, bdds)?),
        bdds,
    )
}

/// Moves each item to the middle of those that it interacts with, for as long as that shortens the
/// interactions (Aloul, Markov and Sakallah's FORCE). The items are numbered below `count`.
fn shortened(
    mut items: Vec<Item>,
    count: usize,
    edges: &[Vec<Item>],
    bdds: &Manager,
) -> Result<Vec<Item>, Stop> {
    let mut best = (usize::MAX, items.clone());
    for _ in 0..20 {
        let mut place = vec![0; count];
        items.iter().enumerate().for_each(|(at, &item)| place[item] = at);
        let mut pull: Vec<(f64, f64)> =
            place.iter().map(|&at| (at as f64 / 8.0, 1.0 / 8.0)).collect();
        let mut length = 0;
        for edge in edges {
            bdds.check()?;
            let places = edge.iter().map(|&item| place[item]);
            length += places.clone().max().unwrap_or(0) - places.clone().min().unwrap_or(0);
            let (middle, weight) =
                (places.sum::<usize>() as f64 / edge.len() as f64, 1.0 / edge.len() as f64);
            for &item in edge {
                pull[item] = (pull[item].0 + weight * middle, pull[item].1 + weight);
            }
        }
        // The author's order is given up only for a clear gain.
        if length < best.0 - best.0 / 8 {
            best = (length, items.clone());
        }
        items.sort_by(|&a, &b| (pull[a].0 / pull[a].1).total_cmp(&(pull[b].0 / pull[b].1)));
    }
    Ok(best.1)
}

/// For each player's guards and then each update, the variables and actions that it reads.
fn readings(program: &Program, bdds: &Manager) -> Result<Vec<Vec<Expr>>, Stop> {
    let guards = program.players.iter().map(|p| p.actions.iter().map(|a| a.guard).collect());
    let roots = guards.chain(program.variables.iter().map(|variable| vec![variable.update]));
    let mut reader_of = vec![usize::MAX; program.exprs.id_bound()];
    let reading = |(item, mut left): (Item, Vec<ExprId>)| {
        bdds.check()?;
        let mut read = Vec::new();
        while let Some(e) = left.pop() {
            match program.exprs[e] {
                _ if std::mem::replace(&mut reader_of[e.index()], item) == item => {}
                leaf @ (Expr::Action { .. } | Expr::Variable(_)) => read.push(leaf),
                other => left.extend(other.operands()),
            }
        }
        Ok(read)
    };
    roots.enumerate().map(reading).collect()
}

/// For each of the readings, the items that meet there.
fn interactions(program: &Program, readings: &[Vec<Expr>]) -> Vec<Vec<Item>> {
    let edge = |(item, read): (Item, &Vec<Expr>)| {
        let read = read.iter().filter_map(|&leaf| item_of(program, leaf));
        let mut edge: Vec<Item> = read.chain([item]).collect();
        edge.sort_unstable();
        edge.dedup();
        edge
    };
    readings.iter().enumerate().map(edge).collect()
}

fn item_of(program: &Program, leaf: Expr) -> Option<Item> {
    match leaf {
        Expr::Action { player, .. } => Some(player as usize),
        Expr::Variable(at) => Some(program.players.len() + at as usize),
        _ => None,
    }
}

/// A partition of the variables.
struct Families(Vec<usize>);

impl Families {
    fn find(&mut self, mut variable: usize) -> usize {
        while self.0[variable] != variable {
            self.0[variable] = self.0[self.0[variable]];
            variable = self.0[variable];
        }
        variable
    }

    fn join(&mut self, a: Option<usize>, b: Option<usize>) -> Option<usize> {
        if let (Some(a), Some(b)) = (a, b) {
            let (a, b) = (self.find(a), self.find(b));
            self.0[a] = b;
        }
        a.or(b)
    }
}

/// Joins the wide variables that are added, compared or assigned to each other.
fn wide_families(program: &Program, wide: u32) -> Families {
    let mut families = Families((0..program.variables.len()).collect());
    let mut carried = vec![None; program.exprs.id_bound()];
    for e in program.exprs.ids() {
        let variable = match program.exprs[e] {
            Expr::Variable(at) => Some(at as usize),
            Expr::Binary(_, a, b) | Expr::Choice(_, a, b) => {
                families.join(carried[a.index()], carried[b.index()])
            }
            Expr::Constant(_) | Expr::Action { .. } => None,
        };
        carried[e.index()] = variable.filter(|_| program.exprs.bounds(e).bits() >= wide);
    }
    for (at, variable) in program.variables.iter().enumerate() {
        families
            .join((variable.range.bits() >= wide).then_some(at), carried[variable.update.index()]);
    }
    families
}
