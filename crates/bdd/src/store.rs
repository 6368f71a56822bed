//! The choice of OxiDD's parts: complemented edges, 32-bit node indices, and our own cache.

use oxidd_manager_index::manager::{self as index, InnerNodeCons, TerminalManagerCons};
use oxidd_manager_index::node::fixed_arity::NodeWithLevelCons;
use oxidd_manager_index::terminal_manager::StaticTerminalManagerCons;
use oxidd_rules_bdd::complement_edge::{BCDDFunction, BCDDRules, BCDDTerminal, EdgeTag};

use crate::cache::Cache;

type Nodes = NodeWithLevelCons<2>;
type Terminals = StaticTerminalManagerCons<BCDDTerminal>;
type Node<'id> = <Nodes as InnerNodeCons<EdgeTag>>::T<'id>;
type Terminal<'id> = <Terminals as TerminalManagerCons<Nodes, EdgeTag, 1>>::T<'id>;

pub(crate) type Edge<'id> = index::Edge<'id, Node<'id>, EdgeTag>;
pub(crate) type Store<'id> =
    index::Manager<'id, Node<'id>, EdgeTag, Terminal<'id>, BCDDRules, Cache<'id>, 1>;
pub(crate) type Shared = index::ManagerRef<Nodes, EdgeTag, Terminals, Rules, Data, 1>;
pub(crate) type Function = BCDDFunction<index::Function<Nodes, EdgeTag, Terminals, Rules, Data, 1>>;

pub(crate) struct Rules;

impl index::DiagramRulesCons<Nodes, EdgeTag, Terminals, Data, 1> for Rules {
    type T<'id> = BCDDRules;
}

pub(crate) struct Data;

impl index::ManagerDataCons<Nodes, EdgeTag, Terminals, Rules, 1> for Data {
    type T<'id> = Cache<'id>;
}

/// A store with room for as many nodes as the system grants addresses for, up to 2^28. Only the
/// nodes in use take memory.
pub(crate) fn open(cache: Cache<'static>) -> Shared {
    let granted = |nodes: &u32| Vec::<[u32; 8]>::new().try_reserve_exact(*nodes as usize).is_ok();
    let nodes = (20..=28).rev().map(|bits| 1 << bits).find(granted).unwrap_or(1 << 19);
    index::new_manager(nodes, 1, 1, cache)
}
