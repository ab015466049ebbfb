//! A bit for each sample of a block.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use glam::UVec3;

/// The samples along a block's side.
pub(super) const SIDE: u32 = 8;

/// A word for each Z, with a byte for each Y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Bits(pub [u64; 8]);

const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;

impl Bits {
    pub const NONE: Self = Self([0; 8]);
    pub const ALL: Self = Self([u64::MAX; 8]);

    fn by(word: impl FnMut(usize) -> u64) -> Self {
        Self(std::array::from_fn(word))
    }

    /// Each sample takes the bit of the next one along `axis`. The last take theirs from `next`.
    pub fn pulled(self, axis: usize, next: Self) -> Self {
        Self::by(|z| match axis {
            0 => ((self.0[z] & !FIRST_COLUMN) >> 1) | ((next.0[z] & FIRST_COLUMN) << 7),
            1 => (self.0[z] >> 8) | (next.0[z] << 56),
            _ => self.0.get(z + 1).copied().unwrap_or(next.0[0]),
        })
    }

    /// Each takes the bit of the one before. The first take theirs from `before`.
    pub fn pushed(self, axis: usize, before: Self) -> Self {
        Self::by(|z| match axis {
            0 => ((self.0[z] << 1) & !FIRST_COLUMN) | ((before.0[z] >> 7) & FIRST_COLUMN),
            1 => (self.0[z] << 8) | (before.0[z] >> 56),
            _ => z.checked_sub(1).map_or(before.0[7], |below| self.0[below]),
        })
    }

    /// The samples that touch these in the next block along `axis`, or else in the one before.
    pub fn across(self, axis: usize, is_next: bool) -> Self {
        if is_next { Self::NONE.pushed(axis, self) } else { Self::NONE.pulled(axis, self) }
    }

    /// All of `room` that these are joined to through it.
    pub fn flooded(self, room: Self) -> Self {
        let mut wet = self & room;
        loop {
            let along =
                |wet: Self, axis: usize| room & (wet | wet.pulled(axis, Self::NONE) | wet.pushed(axis, Self::NONE));
            let next = along(along(along(wet, 0), 1), 2);
            if std::mem::replace(&mut wet, next) == next {
                return wet;
            }
        }
    }

    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn has(&self, at: UVec3) -> bool {
        (self.0[at.z as usize] >> (at.x + SIDE * at.y)) & 1 == 1
    }

    /// The places of the bits that are set, with X changing fastest.
    pub fn places(self) -> impl Iterator<Item = UVec3> {
        (0..SIDE).flat_map(move |z| {
            let rest = std::iter::successors(Some(self.0[z as usize]), |word| Some(word & word.wrapping_sub(1)));
            let bits = rest.take_while(|word| *word != 0).map(u64::trailing_zeros);
            bits.map(move |bit| UVec3::new(bit % SIDE, bit / SIDE, z))
        })
    }
}

macro_rules! operators {
    ($($operator:ident $name:ident),*) => {$(
        impl $operator for Bits {
            type Output = Self;

            fn $name(self, other: Self) -> Self {
                Self::by(|z| self.0[z].$name(other.0[z]))
            }
        }
    )*};
}

operators!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Bits {
    type Output = Self;

    fn not(self) -> Self {
        Self::by(|z| !self.0[z])
    }
}
