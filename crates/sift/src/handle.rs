//! A Boolean function as a value. Handles are the roots for garbage collection, and two handles
//! of one manager are equal exactly if their functions are.

use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

use rustc_hash::FxHashSet;

use crate::table::{Edge, FALSE, TRUE};
use crate::{Manager, Substitution, Var};

/// A Boolean function over the variables of one [`Manager`].
pub struct Bdd {
    manager: Manager,
    pub(crate) edge: Edge,
}

impl Bdd {
    pub(crate) fn new(manager: &Manager, edge: Edge) -> Self {
        manager.0.table.borrow_mut().handles[edge as usize / 2] += 1;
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
        self.manager.run(|table| table.ite(self.edge, then.edge, otherwise.edge))
    }

    pub fn iff(&self, other: &Self) -> Self {
        self.ite(other, &!other)
    }

    /// Whether some valuation satisfies both.
    pub fn meets(&self, other: &Self) -> bool {
        self.manager.run(|table| table.meets(self.edge, other.edge)).is_true()
    }

    pub fn implies(&self, other: &Self) -> bool {
        !self.meets(&!other)
    }

    /// `vars` comes from [`Manager::set`].
    pub fn exists(&self, vars: &Self) -> Self {
        self.manager.run(|table| table.and_exists(TRUE, self.edge, vars.edge))
    }

    pub fn forall(&self, vars: &Self) -> Self {
        !(!self).exists(vars)
    }

    /// `(self & other).exists(vars)`, without building the conjunction.
    pub fn and_exists(&self, other: &Self, vars: &Self) -> Self {
        self.manager.run(|table| table.and_exists(self.edge, other.edge, vars.edge))
    }

    /// Fixes the variables of a conjunction of literals.
    pub fn cofactor(&self, cube: &Self) -> Self {
        self.manager.run(|table| table.cofactor(self.edge, cube.edge))
    }

    /// A function that agrees with this one wherever `care` holds, and is usually smaller.
    pub fn restrict(&self, care: &Self) -> Self {
        self.manager.run(|table| table.restrict(self.edge, care.edge))
    }

    pub fn compose(&self, with: &Substitution) -> Self {
        self.manager.run(|table| table.compose(self.edge, &with.images, with.id))
    }

    /// The top variable and the cofactors for false and true, unless the function is constant.
    pub fn branch(&self) -> Option<(Var, Self, Self)> {
        let table = self.manager.0.table.borrow();
        let var = Some(table.var(self.edge)).filter(|&var| var != 0)?;
        let (low, high) = table.split(self.edge, var);
        drop(table);
        Some((Var(var), Self::new(&self.manager, low), Self::new(&self.manager, high)))
    }

    pub fn eval(&self, value: impl Fn(Var) -> bool) -> bool {
        let table = self.manager.0.table.borrow();
        let mut edge = self.edge;
        while edge > FALSE {
            let var = table.var(edge);
            let (low, high) = table.split(edge, var);
            edge = if value(Var(var)) { high } else { low };
        }
        edge == TRUE
    }

    /// The variable of each node.
    fn nodes(&self) -> Vec<Var> {
        let table = self.manager.0.table.borrow();
        let (mut seen, mut stack, mut vars) = (FxHashSet::default(), vec![self.edge], Vec::new());
        while let Some(edge) = stack.pop() {
            if edge > FALSE && seen.insert(edge / 2) {
                let node = &table.nodes[edge as usize / 2];
                vars.push(Var(node.var));
                stack.extend([node.low, node.high]);
            }
        }
        vars
    }

    /// The number of inner nodes.
    pub fn size(&self) -> usize {
        self.nodes().len()
    }

    /// The variables on which it depends, oldest first.
    pub fn support(&self) -> Vec<Var> {
        let mut vars = self.nodes();
        vars.sort_unstable();
        vars.dedup();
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
        self.manager.0.table.borrow_mut().handles[self.edge as usize / 2] -= 1;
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

/// A disjunction is a conjunction with all three edges complemented.
macro_rules! connective {
    ($op:ident $method:ident, $assign:ident $assign_method:ident, $sign:literal) => {
        impl<T: std::borrow::Borrow<Bdd>> $op<T> for &Bdd {
            type Output = Bdd;

            fn $method(self, other: T) -> Bdd {
                let (f, g) = (self.edge ^ $sign, other.borrow().edge ^ $sign);
                self.manager.run(|table| Some(table.and(f, g)? ^ $sign))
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

connective!(BitAnd bitand, BitAndAssign bitand_assign, 0);
connective!(BitOr bitor, BitOrAssign bitor_assign, 1);
