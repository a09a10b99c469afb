//! Functions that the caller hands in.

use std::fmt;
use std::sync::Arc;

/// A function of the caller's, which options can hold and still be cloned and printed.
#[derive(Clone)]
pub(crate) struct Callback<In, Out>(Arc<dyn Fn(In) -> Out + Send + Sync>);

impl<In, Out> Callback<In, Out> {
    pub fn new(function: impl Fn(In) -> Out + Send + Sync + 'static) -> Self {
        Self(Arc::new(function))
    }

    #[inline]
    pub fn call(&self, argument: In) -> Out {
        self.0(argument)
    }
}

impl<In, Out> fmt::Debug for Callback<In, Out> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("..")
    }
}
