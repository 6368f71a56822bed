//! An order for models whose shared variables are declared in one place, as in ISPL.
//!
//! The *hubs*, which meet many other items, come first. The rest is ordered as if there were none.

use amc_base::Stop;
use amc_boolean::bdd::Manager;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Item, interactions, item_of, readings, shortened};
use crate::ispl::ENVIRONMENT;
use crate::tuning::{HUB_DEGREE, JOINT_CHANGE_WEIGHT, LARGEST_CLIQUE, MOST_SIFTED_ITEMS};
use crate::{Expr, Op, Program};

pub(super) fn by_need(
    program: &Program,
    has_hubs: bool,
    bdds: &Manager,
) -> Result<Vec<Item>, Stop> {
    let (count, readings) =
        (program.players.len() + program.variables.len(), readings(program, bdds)?);
    let mut edges = interactions(program, &readings);
    let mut degrees = vec![0; count];
    edges.iter().flatten().for_each(|&item| degrees[item] += 1);
    let mut sorted = degrees.clone();
    sorted.sort_unstable();
    let is_hub = |item: Item| has_hubs && degrees[item] > HUB_DEGREE * sorted[count / 2].max(2);
    edges.extend(initial_ties(program));
    let changes = joint_changes(program, &readings);
    edges.extend(
        std::iter::repeat_n(changes, if has_hubs { 1 } else { JOINT_CHANGE_WEIGHT }).flatten(),
    );
    edges.iter_mut().for_each(|edge| edge.retain(|&item| !is_hub(item)));
    edges.retain(|edge| edge.len() > 1);

    let places = places(program, &edges, bdds)?;
    let (hubs, mut rest): (Vec<Item>, Vec<Item>) = (0..count).partition(|&item| is_hub(item));
    rest.sort_by_key(|&item| places[item].round() as i64);
    let mut rest = shortened(rest, count, &edges, bdds)?;
    if rest.len() <= MOST_SIFTED_ITEMS {
        sift(&mut rest, count, &edges, bdds)?;
    }
    Ok([hubs, rest].concat())
}

/// The variables that the initial condition compares with each other.
fn initial_ties(program: &Program) -> impl Iterator<Item = Vec<Item>> {
    let item = |e| item_of(program, program.exprs[e]);
    program.exprs.cone(program.start).into_iter().filter_map(move |e| match program.exprs[e] {
        Expr::Binary(Op::Equal, a, b) => Some(vec![item(a)?, item(b)?]),
        _ => None,
    })
}

/// The variables that one action changes together, which tend to agree in the reachable states.
fn joint_changes(program: &Program, readings: &[Vec<Expr>]) -> Vec<Vec<Item>> {
    let mut changed = IndexMap::<Expr, Vec<Item>, FxBuildHasher>::default();
    for (item, read) in readings.iter().enumerate().skip(program.players.len()) {
        let actions = read.iter().filter(|leaf| matches!(leaf, Expr::Action { .. }));
        actions.for_each(|&action| changed.entry(action).or_default().push(item));
    }
    let mut edges = Vec::from_iter(changed.into_values());
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// Each agent has its number as its place, and what belongs to none drifts to those that it meets.
fn places(program: &Program, edges: &[Vec<Item>], bdds: &Manager) -> Result<Vec<f64>, Stop> {
    let variables = program.variables.iter().map(|it| it.owner.map(|owner| owner as usize));
    let owners: Vec<Option<usize>> =
        (0..program.players.len()).map(Some).chain(variables).collect();
    let is_agent =
        |&at: &usize| !program.players[at].is_chooser && program.players[at].name != ENVIRONMENT;
    let mut places = Vec::from_iter(
        owners.iter().map(|owner| owner.filter(is_agent).map_or(0.0, |it| it as f64)),
    );
    for _ in 0..12 {
        let mut pulls = Vec::from_iter(places.iter().map(|&at| (at / 1024.0, 1.0 / 1024.0)));
        for edge in edges {
            bdds.check()?;
            let (sum, others) =
                (edge.iter().map(|&it| places[it]).sum::<f64>(), edge.len() as f64 - 1.0);
            for &item in edge {
                let (middle, weight) = ((sum - places[item]) / others, others.powi(-2));
                pulls[item] = (pulls[item].0 + weight * middle, pulls[item].1 + weight);
            }
        }
        for item in (0..owners.len()).filter(|&item| owners[item].filter(is_agent).is_none()) {
            places[item] = pulls[item].0 / pulls[item].1;
        }
    }
    Ok(places)
}

/// Moves each item in turn to where the distances between those that meet have the least sum.
fn sift(
    items: &mut Vec<Item>,
    count: usize,
    edges: &[Vec<Item>],
    bdds: &Manager,
) -> Result<(), Stop> {
    let mut ties = vec![Vec::new(); count];
    for edge in edges.iter().filter(|edge| edge.len() <= LARGEST_CLIQUE) {
        let weight = (1 << 12) / (edge.len() as i64 - 1).pow(2);
        for &item in edge {
            ties[item].extend(edge.iter().filter(|&&it| it != item).map(|&other| (other, weight)));
        }
    }
    let mut place = vec![0; count];
    items.iter().enumerate().for_each(|(at, &item)| place[item] = at);
    // For each item, the weight of its ties downwards less that of those upwards.
    let pull = |item: Item, place: &[usize]| -> i64 {
        ties[item]
            .iter()
            .map(|&(it, weight)| if place[it] > place[item] { weight } else { -weight })
            .sum()
    };
    let mut pulls = Vec::from_iter((0..count).map(|item| pull(item, &place)));
    let mut weights = vec![0; count];
    for _ in 0..8 {
        let before = items.clone();
        for &item in &before {
            bdds.check()?;
            ties[item].iter().for_each(|&(other, weight)| weights[other] += weight);
            let (start, mut best) = (place[item], (0, place[item]));
            for step in [1, -1] {
                let (mut own, mut change, mut at) = (step * pulls[item], 0, start);
                while let Some(&other) = items.get(at.wrapping_add_signed(step as isize)) {
                    at = place[other];
                    change += step * pulls[other] - own + 2 * weights[other];
                    own -= 2 * weights[other];
                    best = if change < best.0 { (change, at) } else { best };
                }
            }
            ties[item].iter().for_each(|&(other, _)| weights[other] = 0);
            if best.1 != start {
                items.remove(start);
                items.insert(best.1, item);
                items.iter().enumerate().for_each(|(at, &item)| place[item] = at);
                for moved in ties[item].iter().map(|it| it.0).chain([item]) {
                    pulls[moved] = pull(moved, &place);
                }
            }
        }
        if *items == before {
            break;
        }
    }
    Ok(())
}
