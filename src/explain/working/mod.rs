//! Results worked as a course works them. The engine has quicker ways, and tests check that both agree.

pub(crate) mod machine;
mod orbits;
pub(crate) mod positions;
pub(crate) mod procedure;
pub(crate) mod rounds;

use crate::diagnostic::{Result, limits};

/// The size of one working, towards its limit.
#[derive(Default)]
pub(crate) struct Budget(usize);

impl Budget {
    pub fn spend(&mut self, entries: usize) -> Result<()> {
        self.0 = self.0.saturating_add(entries);
        limits::WORKING.check(self.0)
    }
}
