//! The number types that a formula can be evaluated in, from the cheapest to the dearest.
//!
//! | Type | What it is | Its sign is right |
//! |---|---|---|
//! | `f64` | A rounded value | If a static filter says so |
//! | [`Bounded`] | A rounded value and a bound on its error | If it gives one |
//! | [`Wrapping`] | An integer modulo 2¹²⁸, 2²⁵⁶ or 2⁵¹² | If the result fits |
//! | [`Dyadic`] | An integer of any size, times a power of two | Always |

mod bounded;
mod dyadic;
mod float;
mod ring;
mod wrapping;

pub(super) use bounded::{Bounded, UNDERFLOW};
pub(super) use dyadic::Dyadic;
pub(super) use float::{ROUNDOFF, binary_exponent, decompose, power_of_two, times_power_of_two};
pub(super) use ring::Ring;
pub(super) use wrapping::Wrapping;
