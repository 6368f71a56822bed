//! The states met so far, packed into machine words and numbered without gaps.

use std::hash::BuildHasher;

use amc_base::Stop;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use crate::explicit::lanes::{Lanes, Slot};
use crate::program::Program;

/// Where a variable lies in a packed state. It never straddles two words.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub word: usize,
    shift: u32,
    mask: u64,
    low: i32,
}

impl Field {
    #[inline]
    pub fn read(self, state: &[u64]) -> i32 {
        self.low.wrapping_add((state[self.word] >> self.shift & self.mask) as i32)
    }

    /// The bits of a value within the variable's range.
    #[inline]
    pub fn pack(self, value: i32) -> u64 {
        u64::from(value.wrapping_sub(self.low) as u32) << self.shift
    }
}

pub(crate) struct States {
    pub fields: Vec<Field>,
    /// The words in one state.
    pub width: usize,
    words: Vec<u64>,
    numbers: HashTable<u32>,
    /// The state from which each was first reached.
    parents: Vec<u32>,
}

impl States {
    /// Only the initial state, as number 0. Where there are several, 0 is the state before them.
    pub fn new(program: &Program) -> Self {
        let (mut fields, mut words, mut used) = (Vec::new(), vec![0], 0);
        for variable in &program.variables {
            let bits = variable.range.bits();
            if used + bits.max(1) > u64::BITS {
                words.push(0);
                used = 0;
            }
            let (word, low) = (words.len() - 1, variable.range.low);
            let field = Field { word, shift: used, mask: (1 << bits) - 1, low };
            words[word] |= field.pack(variable.initial);
            fields.push(field);
            used += bits;
        }
        let mut numbers = HashTable::new();
        if program.start.is_none() {
            numbers.insert_unique(hash(&words), 0, |_| 0);
        }
        Self { fields, width: words.len(), words, numbers, parents: vec![0] }
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    #[inline]
    pub fn packed(&self, state: u32) -> &[u64] {
        &self.words[state as usize * self.width..][..self.width]
    }

    /// Packs the states that the first `count` lanes give the variables.
    pub fn pack(
        &self,
        values: impl Iterator<Item = Slot> + Clone,
        lanes: &Lanes,
        count: usize,
        packed: &mut Vec<u64>,
    ) {
        let (width, fields) = (self.width, self.fields.iter().zip(values));
        packed.clear();
        packed.resize(count * width, 0);
        for (field, slot) in fields.clone() {
            if let Slot::Fixed(value) = slot {
                packed[field.word] |= field.pack(value);
            }
        }
        for at in width..packed.len() {
            packed[at] = packed[at - width];
        }
        for (field, slot) in fields {
            if let Slot::Row(row) = slot {
                for (words, &value) in packed.chunks_exact_mut(width).zip(lanes.row(row)) {
                    words[field.word] |= field.pack(value);
                }
            }
        }
    }

    /// Adds one of several initial states.
    pub fn add_initial(&mut self, values: &[i32]) -> Result<u32, Stop> {
        let mut packed = vec![0; self.width];
        self.fields.iter().zip(values).for_each(|(it, &value)| packed[it.word] |= it.pack(value));
        self.number(&packed, 0)
    }

    pub fn values(&self, state: u32) -> Vec<i32> {
        self.fields.iter().map(|field| field.read(self.packed(state))).collect()
    }

    /// The states from the initial one to this one.
    pub fn way_to(&self, state: u32) -> Vec<u32> {
        let parent = |&state: &u32| (state != 0).then(|| self.parents[state as usize]);
        let mut way: Vec<u32> = std::iter::successors(Some(state), parent).collect();
        way.reverse();
        way
    }

    #[inline]
    pub fn number(&mut self, packed: &[u64], parent: u32) -> Result<u32, Stop> {
        let of = |&state: &u32| &self.words[state as usize * self.width..][..self.width];
        let same = |state: &u32| of(state).iter().eq(packed);
        match self.numbers.entry(hash(packed), same, |state| hash(of(state))) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(free) => {
                let state = i32::try_from(self.parents.len()).map_err(|_| Stop::Memory)? as u32;
                free.insert(state);
                self.words.extend_from_slice(packed);
                self.parents.push(parent);
                Ok(state)
            }
        }
    }
}

#[inline]
fn hash(packed: &[u64]) -> u64 {
    packed.iter().fold(0, |hash, &word| FxBuildHasher.hash_one(hash ^ word))
}
