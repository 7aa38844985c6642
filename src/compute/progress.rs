//! How far an analysis has come: the operations spent, against those that it still expects.

use std::cell::{Cell, RefCell};

/// Is told the stage and the share that is done. That is an estimate, and falls if the search grows.
pub type Show<'a> = &'a dyn Fn(&str, f64);

pub struct Progress<'a> {
    show: Show<'a>,
    stage: RefCell<String>,
    is_last: Cell<bool>,
    spent: Cell<f64>,
    expected: Cell<f64>,
}

impl<'a> Progress<'a> {
    pub fn new(show: Show<'a>) -> Self {
        let (stage, is_last, spent, expected) = Default::default();
        Self { show, stage, is_last, spent, expected }
    }

    /// Names what happens next, and says how many operations are thought to remain in all.
    pub fn announce(&self, stage: impl Into<String>, remaining: f64) {
        if !self.is_last.get() {
            self.stage.replace(stage.into());
            self.expected.set(self.spent.get() + remaining);
            self.spend(0.0);
        }
    }

    /// Announces the last stage. What its own steps announce is ignored.
    pub fn announce_last(&self, stage: &str, remaining: f64) {
        self.announce(stage, remaining);
        self.is_last.set(true);
    }

    /// Announces work that comes on top of what was expected. Returns the stage that it interrupts.
    pub fn interrupt(&self, stage: String, work: f64) -> String {
        let interrupted = self.stage.borrow().clone();
        self.announce(stage, work + self.expected.get() - self.spent.get());
        interrupted
    }

    pub fn spend(&self, work: f64) {
        let spent = self.spent.get() + work;
        self.spent.set(spent);
        self.expected.set(self.expected.get().max(1.02 * spent).max(1.0));
        (self.show)(&self.stage.borrow(), spent / self.expected.get());
    }
}
