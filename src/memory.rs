//! How much memory the device can spare.

use crate::error::{Result, refuse};
use crate::text::grouped;

/// In bytes. The default is no limit.
#[derive(Clone, Copy)]
pub struct Memory(pub f64);

impl Default for Memory {
    fn default() -> Self {
        Self(f64::INFINITY)
    }
}

impl Memory {
    /// Refuses work that needs more. `what` gives a plural subject.
    pub fn check(self, bytes: f64, what: &dyn Fn() -> String, remedy: &str) -> Result<()> {
        if bytes > self.0 {
            let [needed, spare] =
                [bytes, self.0].map(|bytes| grouped((bytes / 1e7).ceil() as u64 * 10));
            refuse!(
                "{} need about {needed} MB of memory, and this device can spare about {spare} MB.",
                what();
                "{remedy}";
                "run the caplab command on a larger computer"
            );
        }
        Ok(())
    }
}
