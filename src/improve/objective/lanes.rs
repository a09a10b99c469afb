//! Eight f32 numbers at a time, written so that the compiler turns each operation into vector instructions.
//!
//! The operations are plain loops, and get their width from the function that they are inlined into: see
//! [`with_widest_vectors`]. There is no fused multiply-add and no approximate instruction, and sums have a fixed order,
//! so every processor gives the same bits.
//!
//! The crate `wide` fixes its width at compile time, so in a portable build it takes 1.8 times the instructions on a
//! processor with AVX2 (`docs/dependencies.md`).

use std::ops::{Add, Div, Mul, Sub};

pub(super) const WIDTH: usize = 8;

/// One number in each lane, aligned as an AVX register is.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Lanes(pub [f32; WIDTH]);

/// All ones in the lanes where something holds.
#[derive(Clone, Copy)]
pub(super) struct Mask(pub [u32; WIDTH]);

/// An array with the value of an expression for each lane. A closure, as in `array::from_fn`, is not sure to be
/// inlined.
macro_rules! each_lane {
    ($lane:ident => $value:expr) => {{
        let mut result = [Default::default(); WIDTH];
        let mut $lane = 0;
        while $lane < WIDTH {
            result[$lane] = $value;
            $lane += 1;
        }
        result
    }};
}
pub(super) use each_lane;

macro_rules! operator {
    ($name:ident, $method:ident, $symbol:tt) => {
        impl $name for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(each_lane!(i => self.0[i] $symbol other.0[i]))
            }
        }
    };
}
operator!(Add, add, +);
operator!(Sub, sub, -);
operator!(Mul, mul, *);
operator!(Div, div, /);

/// The same number in all lanes.
#[inline(always)]
pub(super) fn splat(value: f32) -> Lanes {
    Lanes([value; WIDTH])
}

impl Lanes {
    /// `other` where either is NaN, as the processor's own instruction has it. So does [`Self::max`].
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(each_lane!(i => if self.0[i] < other.0[i] { self.0[i] } else { other.0[i] }))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(each_lane!(i => if self.0[i] > other.0[i] { self.0[i] } else { other.0[i] }))
    }

    #[inline(always)]
    pub fn exceeds(self, other: Self) -> Mask {
        Mask(each_lane!(i => if self.0[i] > other.0[i] { u32::MAX } else { 0 }))
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> Mask {
        Mask(each_lane!(i => if self.0[i] == other.0[i] { u32::MAX } else { 0 }))
    }

    /// Zero where the mask does not hold, even if the lane was NaN.
    #[inline(always)]
    pub fn only(self, mask: Mask) -> Self {
        Self(each_lane!(i => f32::from_bits(self.0[i].to_bits() & mask.0[i])))
    }

    /// The sum of the lanes, in the order in which halving a register adds them.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        f64::from(((a + e) + (c + g)) + ((b + f) + (d + h)))
    }
}

impl Mask {
    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Self(each_lane!(i => self.0[i] & other.0[i]))
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        Self(each_lane!(i => self.0[i] | other.0[i]))
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        Self(each_lane!(i => self.0[i] & !other.0[i]))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.iter().fold(0, |any, lane| any | lane) != 0
    }
}

/// Eight vectors: their x, their y and their z.
#[derive(Clone, Copy, Default)]
pub(super) struct Vectors(pub [Lanes; 3]);

impl Vectors {
    #[inline(always)]
    pub fn plus(self, Self([x, y, z]): Self) -> Self {
        Self([self.0[0] + x, self.0[1] + y, self.0[2] + z])
    }

    #[inline(always)]
    pub fn minus(self, Self([x, y, z]): Self) -> Self {
        Self([self.0[0] - x, self.0[1] - y, self.0[2] - z])
    }

    #[inline(always)]
    pub fn times(self, factor: Lanes) -> Self {
        Self([self.0[0] * factor, self.0[1] * factor, self.0[2] * factor])
    }

    #[inline(always)]
    pub fn dot(self, Self([x, y, z]): Self) -> Lanes {
        self.0[0] * x + self.0[1] * y + self.0[2] * z
    }

    #[inline(always)]
    pub fn cross(self, Self([x, y, z]): Self) -> Self {
        let [a, b, c] = self.0;
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }

    /// Zero where the mask does not hold.
    #[inline(always)]
    pub fn only(self, mask: Mask) -> Self {
        Self([self.0[0].only(mask), self.0[1].only(mask), self.0[2].only(mask)])
    }

    #[inline(always)]
    pub fn length_squared(self) -> Lanes {
        self.dot(self)
    }
}

/// Runs `task` compiled for AVX2 if the processor has it. `task` must be inlined into it to gain anything.
#[inline(always)]
pub(super) fn with_widest_vectors<T>(task: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(task: impl FnOnce() -> T) -> T {
            task()
        }
        if std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the only demand of `with_avx2` is the feature that was just detected.
            return unsafe { with_avx2(task) };
        }
    }
    task()
}
