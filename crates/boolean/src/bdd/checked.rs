//! The operations in the form that returns a `Result`. The methods of [`Bdd`] are written in terms
//! of these.

use amc_base::Stop;

use crate::bdd::table::{FALSE, TRUE};
use crate::bdd::{Bdd, Manager, Substitution, Var};

impl Manager {
    /// The function that is true where the variable is.
    pub fn var(&self, var: Var) -> Result<Bdd, Stop> {
        self.run(|table| table.make(var.0, FALSE, TRUE))
    }

    /// The conjunction of these literals.
    pub fn try_cube(&self, literals: impl IntoIterator<Item = (Var, bool)>) -> Result<Bdd, Stop> {
        let mut literals: Vec<(Var, bool)> = literals.into_iter().collect();
        // From the bottom up, each literal costs one node.
        literals.sort_by_cached_key(|&(var, _)| std::cmp::Reverse(self.level(var)));
        self.run(|table| {
            literals.iter().try_fold(TRUE, |below, &(var, value)| {
                let literal = table.make(var.0, FALSE, TRUE)? ^ u32::from(!value);
                table.and(literal, below)
            })
        })
    }

    /// A set of variables, in the form that quantifiers take.
    pub fn try_set(&self, vars: impl IntoIterator<Item = Var>) -> Result<Bdd, Stop> {
        self.try_cube(vars.into_iter().map(|var| (var, true)))
    }

    pub fn and(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        self.run(|table| table.and(f.edge, g.edge))
    }

    pub fn or(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        self.run(|table| table.or(f.edge, g.edge))
    }

    /// `f & !g`.
    pub fn minus(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        self.run(|table| table.and(f.edge, g.edge ^ 1))
    }

    pub fn xor(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        self.run(|table| table.xor(f.edge, g.edge))
    }

    pub fn iff(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        Ok(!self.xor(f, g)?)
    }

    pub fn ite(&self, condition: &Bdd, then: &Bdd, otherwise: &Bdd) -> Result<Bdd, Stop> {
        self.run(|table| table.ite(condition.edge, then.edge, otherwise.edge))
    }

    /// Whether some valuation satisfies both. It builds nothing.
    pub fn meets(&self, f: &Bdd, g: &Bdd) -> Result<bool, Stop> {
        Ok(self.run(|table| table.meets(f.edge, g.edge))?.is_true())
    }

    /// `vars` comes from [`Manager::set`].
    pub fn exists(&self, f: &Bdd, vars: &Bdd) -> Result<Bdd, Stop> {
        self.run(|table| table.and_exists(TRUE, f.edge, vars.edge))
    }

    /// `exists vars. f & g`, without building the conjunction.
    pub fn and_exists(&self, f: &Bdd, g: &Bdd, vars: &Bdd) -> Result<Bdd, Stop> {
        self.run(|table| table.and_exists(f.edge, g.edge, vars.edge))
    }

    /// Fixes the variables of a conjunction of literals.
    pub fn cofactor(&self, f: &Bdd, cube: &Bdd) -> Result<Bdd, Stop> {
        self.run(|table| table.cofactor(f.edge, cube.edge))
    }

    /// A function that agrees with `f` wherever `care` holds, and is usually smaller.
    pub fn restrict(&self, f: &Bdd, care: &Bdd) -> Result<Bdd, Stop> {
        self.run(|table| table.restrict(f.edge, care.edge))
    }

    pub fn compose(&self, f: &Bdd, with: &Substitution) -> Result<Bdd, Stop> {
        self.run(|table| table.compose(f.edge, &with.images(table)))
    }
}
