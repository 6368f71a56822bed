//! The optimisations, each of which tests can turn off. None may change a verdict.

macro_rules! switches {
    ($($(#[$doc:meta])* $switch:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug)]
        pub enum Switch {
            $($(#[$doc])* $switch,)*
        }

        impl Switches {
            /// The names of all switches.
            pub const NAMES: &[&str] = &[$($name,)*];
        }
    };
}

switches! {
    /// Determinise ATL* paths only where a coalition formula recurs.
    PathShortcuts = "path-shortcuts",
    /// Track a component without Safra trees where something cheaper does.
    CheapTrackers = "cheap-trackers",
    /// Leave out of a position the states that others imply.
    ImpliedStates = "implied-states",
    /// Follow a sample of a letter's directions before all of them.
    LazyDirections = "lazy-directions",
    /// Shrink lost sets to what their proof needs.
    Cores = "cores",
    /// Rule out the states that no labelling satisfies.
    EmptyStates = "empty-states",
    /// Establish wins early, and reuse them for subsets.
    WonSets = "won-sets",
    /// Let a position play a letter that another has found.
    Reuse = "reuse",
    /// Beside exploring breadth first, follow single paths to their end.
    Dives = "dives",
    /// Try a single path before large word automata are built.
    LassoFirst = "lasso-first",
    /// Solve apart the requirements that share no proposition.
    Parts = "parts",
    /// Decide linear-time specifications by the search for a lasso.
    Lasso = "lasso",
    /// Race the search against subsets of the requirements.
    Probes = "probes",
    /// Race the search against one for small models.
    SmallModels = "small-models",
    /// Race the search against the same game on decision diagrams.
    Diagrams = "diagrams",
    /// Let no letter reach both a formula and one that plainly contradicts it.
    Complements = "complements",
    /// Give the search a head start, so that easy questions never pay for a race.
    HeadStart = "head-start",
}

/// Which optimisations are on; all, by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Switches {
    off: u32,
}

impl Switches {
    /// Turns off the switch of this name.
    ///
    /// # Panics
    /// If the name is not among [`Self::NAMES`].
    #[must_use]
    pub fn without(mut self, name: &str) -> Self {
        self.off |= 1 << Self::NAMES.iter().position(|known| *known == name).expect("a switch");
        self
    }

    pub fn is_on(self, switch: Switch) -> bool {
        self.off >> switch as u32 & 1 == 0
    }
}
