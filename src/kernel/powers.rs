//! Squares and cubes as plain products, which round alike on every system. Rust does not promise that of `powi`.

pub(crate) trait Powers {
    fn squared(self) -> Self;
    fn cubed(self) -> Self;
}

impl Powers for f64 {
    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }

    #[inline(always)]
    fn cubed(self) -> Self {
        self * self * self
    }
}
