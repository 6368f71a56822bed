//! A Boolean function as a value. Handles are the roots for garbage collection, and two handles
//! of one manager are equal exactly if their functions are.

use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

use rustc_hash::FxHashSet;

use crate::bdd::table::{Edge, FALSE, TRUE};
use crate::bdd::{Manager, Substitution, Var};

/// A Boolean function over the variables of one [`Manager`].
pub struct Bdd {
    manager: Manager,
    pub(crate) edge: Edge,
}

impl Bdd {
    pub(crate) fn new(manager: &Manager, edge: Edge) -> Self {
        manager.table().nodes[edge as usize / 2].references += 1;
        Self { manager: manager.clone(), edge }
    }

    pub fn manager(&self) -> &Manager {
        &self.manager
    }

    pub fn is_true(&self) -> bool {
        self.edge == TRUE
    }

    pub fn is_false(&self) -> bool {
        self.edge == FALSE
    }

    /// The function if `keep`, and its negation otherwise.
    pub fn signed(&self, keep: bool) -> Self {
        Self::new(&self.manager, self.edge ^ u32::from(!keep))
    }

    pub fn ite(&self, then: &Self, otherwise: &Self) -> Self {
        self.manager.unchecked(self.manager.ite(self, then, otherwise))
    }

    pub fn iff(&self, other: &Self) -> Self {
        self.manager.unchecked(self.manager.iff(self, other))
    }

    /// Whether some valuation satisfies both.
    pub fn meets(&self, other: &Self) -> bool {
        self.manager.meets(self, other) == Ok(true)
    }

    pub fn implies(&self, other: &Self) -> bool {
        !self.meets(&!other)
    }

    /// `vars` comes from [`Manager::set`].
    pub fn exists(&self, vars: &Self) -> Self {
        self.manager.unchecked(self.manager.exists(self, vars))
    }

    pub fn forall(&self, vars: &Self) -> Self {
        !(!self).exists(vars)
    }

    /// `(self & other).exists(vars)`, without building the conjunction.
    pub fn and_exists(&self, other: &Self, vars: &Self) -> Self {
        self.manager.unchecked(self.manager.and_exists(self, other, vars))
    }

    /// Fixes the variables of a conjunction of literals.
    pub fn cofactor(&self, cube: &Self) -> Self {
        self.manager.unchecked(self.manager.cofactor(self, cube))
    }

    /// A function that agrees with this one wherever `care` holds, and is usually smaller.
    pub fn restrict(&self, care: &Self) -> Self {
        self.manager.unchecked(self.manager.restrict(self, care))
    }

    pub fn compose(&self, with: &Substitution) -> Self {
        self.manager.unchecked(self.manager.compose(self, with))
    }

    /// The top variable and the cofactors for false and true, unless the function is constant.
    pub fn branch(&self) -> Option<(Var, Self, Self)> {
        if self.edge <= FALSE {
            return None;
        }
        let var = self.manager.table().var(self.edge);
        let (low, high) = self.manager.table().split(self.edge, var);
        Some((Var(var), Self::new(&self.manager, low), Self::new(&self.manager, high)))
    }

    pub fn eval(&self, value: impl Fn(Var) -> bool) -> bool {
        let mut edge = self.edge;
        while edge > FALSE {
            let var = self.manager.table().var(edge);
            let (low, high) = self.manager.table().split(edge, var);
            edge = if value(Var(var)) { high } else { low };
        }
        edge == TRUE
    }

    /// The true variables, oldest first, of the first satisfying valuation in the present order.
    pub fn pick(&self) -> Option<Vec<Var>> {
        let table = self.manager.table();
        let mut edge = self.edge;
        let mut chosen = Vec::new();
        while edge > FALSE {
            let var = table.var(edge);
            let (low, high) = table.split(edge, var);
            if low == FALSE {
                chosen.push(Var(var));
            }
            edge = if low == FALSE { high } else { low };
        }
        chosen.sort_unstable();
        (edge == TRUE).then_some(chosen)
    }

    /// The number of inner nodes.
    pub fn size(&self) -> usize {
        self.manager.table().nodes_of(self.edge).len()
    }

    /// The variables on which it depends, oldest first.
    pub fn support(&self) -> Vec<Var> {
        let mut table = self.manager.table();
        let nodes = table.nodes_of(self.edge);
        let vars: FxHashSet<Var> = nodes.into_iter().map(|f| Var(table.var(f))).collect();
        let mut vars = Vec::from_iter(vars);
        vars.sort_unstable();
        vars
    }
}

impl Clone for Bdd {
    fn clone(&self) -> Self {
        Self::new(&self.manager, self.edge)
    }
}

impl Drop for Bdd {
    fn drop(&mut self) {
        self.manager.table().nodes[self.edge as usize / 2].references -= 1;
    }
}

impl PartialEq for Bdd {
    fn eq(&self, other: &Self) -> bool {
        self.edge == other.edge
    }
}

impl Eq for Bdd {}

impl Hash for Bdd {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.edge.hash(state);
    }
}

impl std::fmt::Debug for Bdd {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Bdd({})", self.edge)
    }
}

impl Not for Bdd {
    type Output = Self;

    fn not(mut self) -> Self {
        self.edge ^= 1;
        self
    }
}

impl Not for &Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        self.signed(false)
    }
}

macro_rules! connective {
    ($op:ident $method:ident, $assign:ident $assign_method:ident, $operation:ident) => {
        impl<T: std::borrow::Borrow<Bdd>> $op<T> for &Bdd {
            type Output = Bdd;

            fn $method(self, other: T) -> Bdd {
                self.manager.unchecked(self.manager.$operation(self, other.borrow()))
            }
        }

        impl<T: std::borrow::Borrow<Bdd>> $op<T> for Bdd {
            type Output = Bdd;

            fn $method(self, other: T) -> Bdd {
                (&self).$method(other)
            }
        }

        impl<T: std::borrow::Borrow<Bdd>> $assign<T> for Bdd {
            fn $assign_method(&mut self, other: T) {
                *self = (&*self).$method(other);
            }
        }
    };
}

connective!(BitAnd bitand, BitAndAssign bitand_assign, and);
connective!(BitOr bitor, BitOrAssign bitor_assign, or);
