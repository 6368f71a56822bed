//! Subgames of a layer, and attractors within them.
//!
//! All is said for one player, the *hero*. It wins a subgame by taking a `won` transition, or by
//! keeping to the `allowed` ones for ever and meeting the condition. Which transitions stay in the
//! layer is the largest diagram by far, so only the one operation that looks a step ahead sees it.

use amc_base::Stop;
use amc_boolean::bdd::Bdd;

use crate::Side;
use crate::arena::Arena;
use crate::layers::Layer;

#[derive(Clone)]
pub struct Subgame {
    pub won: Bdd,
    pub allowed: Bdd,
    /// The hero wins from the states in `low`, and loses from those outside `high`.
    pub low: Bdd,
    pub high: Bdd,
}

/// A layer whose exits are judged.
pub struct Board<'a> {
    pub layer: &'a Layer,
    /// The exits that the hero wins by.
    pub escapes: Bdd,
    hero_is_second: bool,
    /// The signals of the player who moves first, and of the other.
    first: Bdd,
    second: Bdd,
    /// The states and first moves after which the second player can leave the layer and win.
    second_escapes: Bdd,
}

/// A subgame as the player who moves second sees it.
struct Answers {
    /// The states and first moves that it can answer by a transition that wins at once.
    sure: Bdd,
    /// Transitions that are as good for it as their targets are.
    open: Bdd,
}

impl<'a> Board<'a> {
    /// `regions` are those that the hero wins in the layers below.
    pub fn new(arena: &Arena, layer: &'a Layer, hero: Side, regions: &[Bdd]) -> Self {
        let manager = &arena.manager;
        let exit = |(guard, target): &(Bdd, usize)| guard & layer.leading_to(&regions[*target]);
        let escapes = manager.any(layer.exits.iter().map(exit));
        let [first, second] = [arena.first, !arena.first].map(|side| manager.set(arena.vars(side)));
        let hero_is_second = hero != arena.first;
        let second_escapes = match hero_is_second {
            true => escapes.exists(&second),
            false => (!&escapes).and_exists(&!&layer.stay, &second),
        };
        Self { layer, escapes, hero_is_second, first, second, second_escapes }
    }

    pub fn whole(&self) -> Subgame {
        let manager = self.escapes.manager();
        let (none, all) = (manager.constant(false), manager.constant(true));
        Subgame { won: none.clone(), allowed: all, low: none, high: self.layer.states.clone() }
    }

    /// Where the second player has a transition that stays in the layer and is in both sets.
    fn can_answer(&self, these: &Bdd, those: &Bdd) -> Bdd {
        match self.layer.stay.is_true() {
            true => these.and_exists(those, &self.second),
            false => self.layer.stay.and_exists(&(these & those), &self.second),
        }
    }

    fn answers(&self, game: &Subgame) -> Answers {
        let (sure, open) = match self.hero_is_second {
            true => (self.can_answer(&game.won, &game.won), game.allowed.clone()),
            false => (self.can_answer(&!&game.won, &!&game.allowed), !&game.won),
        };
        Answers { sure: sure | &self.second_escapes, open }
    }

    /// The states in which the hero can make the next transition won, or allowed and in `good`.
    fn force(&self, answers: &Answers, good: &Bdd) -> Bdd {
        let answered = self.can_answer(&answers.open, &good.signed(self.hero_is_second));
        (!answered).and_exists(&!&answers.sure, &self.first).signed(!self.hero_is_second)
    }

    /// Adds the hero's attractor to `low`, and the way through it to the `moves`.
    pub fn grow(&self, game: &mut Subgame, mut moves: Option<&mut Bdd>) -> Result<(), Stop> {
        let answers = self.answers(game);
        loop {
            let arriving = self.layer.leading_to(&game.low);
            let progress = || &game.allowed & &arriving | &game.won;
            let low = self.force(&answers, &arriving) & &game.high | &game.low;
            low.manager().check()?;
            if low == game.low {
                game.won = progress();
                return Ok(());
            }
            if let Some(moves) = &mut moves {
                **moves |= &low & !&game.low & &self.layer.stay & progress();
            }
            game.low = low;
        }
    }

    /// Takes the opponent's attractor out of `high`.
    pub fn shrink(&self, game: &mut Subgame) -> Result<(), Stop> {
        let answers = self.answers(game);
        loop {
            let staying = self.layer.leading_to(&game.high);
            let high = self.force(&answers, &staying) & &game.high;
            high.manager().check()?;
            if high == game.high {
                game.allowed &= staying;
                return Ok(());
            }
            game.high = high;
        }
    }

    /// The transitions that a play can take before it is decided. They alone say who wins the open
    /// states. It forbids the others with which the second player would pass over a win.
    pub fn live(&self, game: &mut Subgame) -> Bdd {
        game.allowed &= !self.answers(game).sure;
        &game.high & !&game.low & &game.allowed & !&game.won & &self.layer.stay
    }
}
