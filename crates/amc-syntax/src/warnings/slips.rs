//! Names that are one keystroke from another.
//!
//! Numbered and lettered families of names (`r0`, `r1`, `has_a`, `has_b`) are never taken for
//! slips.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Warnings;
use crate::cursor::Span;
use crate::document::Document;
use crate::spelling::is_slip;
use crate::tree::NameId;

/// Keeps the search for slips linear on generated files with very many unrelated names.
const MOST_COMPARISONS: usize = 250_000;

/// A name, with its place if it is used so little that it may be a slip.
type Candidate<'n> = (&'n str, Option<Span>);

impl Warnings<'_, '_> {
    pub(super) fn misspelt_propositions(&mut self) {
        let Document { tree, lets, declared, .. } = self.document;
        let props = tree.props.iter().zip(0..).map(|((name, uses), at)| {
            let is_suspect =
                uses.count == 1 && !declared.contains(&NameId(at)) && !self.surroundings.has(name);
            (name, is_suspect.then_some(uses.first))
        });
        let assumed = self.surroundings.assumed.iter().flat_map(|assumed| {
            assumed
                .tree
                .props
                .iter()
                .map(|(name, _)| name)
                .chain(assumed.lets.keys().map(|it| &**it))
        });
        let own = lets.keys().map(|it| &**it).chain(["turn_based", "true", "false"]);
        let others = own.chain(assumed).map(|name| (name, None));
        for (name, span, meant) in slips(props.chain(others)) {
            let message = format!("the proposition `{name}` is used only once");
            self.add(span, message, format!("did you mean `{meant}`?"));
        }
    }

    pub(super) fn misspelt_agents(&mut self) {
        let mentioned = &self.document.tree.agents;
        let (candidates, fault): (Vec<Candidate>, _) = match &self.document.agents {
            Some(declared) => {
                let unused = |name: &str| !mentioned.0.contains_key(name);
                let names = declared.names.iter();
                let names = names.map(|(name, span)| (&**name, span.filter(|_| unused(name))));
                (names.collect(), "is declared but never used")
            }
            None => {
                let names = mentioned.iter();
                let names =
                    names.map(|(name, uses)| (name, (uses.count == 1).then_some(uses.first)));
                // An agent that the assumptions have too comes up twice, and so is no suspect.
                let assumed = self.surroundings.assumed.iter().flat_map(|assumed| {
                    let declared = assumed.agents.iter().flat_map(|it| it.names.keys());
                    declared.chain(assumed.tree.agents.0.keys()).map(|name| (&**name, None))
                });
                (names.chain(assumed).collect(), "is mentioned only once")
            }
        };
        for (name, span, meant) in slips(candidates) {
            let cure = format!("did you mean `{meant}`? One more agent can change the answer");
            self.add(span, format!("the agent `{name}` {fault}"), cure);
        }
    }
}

/// Each suspect that is one slip away from another name, with its place and that name.
fn slips<'n>(names: impl IntoIterator<Item = Candidate<'n>>) -> Vec<(&'n str, Span, &'n str)> {
    // Names that differ only in digits and indices are one family, and a family of several is no slip.
    let mut families = IndexMap::<Vec<char>, Candidate, FxBuildHasher>::default();
    for candidate in names.into_iter().filter(|(name, _)| name.len() >= 3) {
        let outside = candidate.0.split('[').map(|part| part.rsplit(']').next().unwrap_or(part));
        let letters = outside.flat_map(str::chars).filter(|c| !c.is_ascii_digit()).collect();
        families.entry(letters).and_modify(|known| known.1 = None).or_insert(candidate);
    }
    let suspects = families
        .iter()
        .enumerate()
        .filter_map(|(at, (letters, &(name, span)))| span.map(|span| (at, letters, name, span)));
    let affordable = suspects.take(MOST_COMPARISONS / families.len().max(1));
    let with_meant = affordable.filter_map(|(at, letters, name, span)| {
        // Of two suspects, the later one is reported.
        let mut others = families
            .iter()
            .enumerate()
            .filter(|(other, (_, known))| *other < at || known.1.is_none());
        let (_, (_, meant)) = others.find(|(_, (other, _))| is_slip(letters, other))?;
        Some((name, span, meant.0))
    });
    with_meant.collect()
}
