//! The listener of one call: it tells JavaScript of the progress, and keeps the notices.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Mutex;

use tercet_corewar::operations::{Context, Listener, Notice};

use crate::exports::progress;

#[derive(Default)]
pub(crate) struct Host {
    notices: Mutex<Vec<Notice>>,
}

impl Host {
    /// The module has one thread.
    pub fn context(&self) -> Context<'_> {
        Context { threads: Some(NonZeroUsize::MIN), listener: self }
    }

    /// What the operations have said since the last time.
    pub fn take_notices(&self) -> Vec<Notice> {
        std::mem::take(&mut self.notices.lock().expect("there is no other thread"))
    }

    /// The notices that bear on a result, one to a line, if there were any.
    pub fn warning(&self) -> Option<String> {
        let mut notices = self.take_notices();
        notices.retain(|notice| matches!(notice, Notice::FrozenSeed | Notice::LeftOut(_)));
        let lines: Vec<_> = notices.iter().map(|notice| notice.in_words(str::to_owned)).collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}

impl Listener for Host {
    fn notice(&self, notice: Notice) {
        // Each holds a whole text, and no answer tells of them: `check` is for that.
        if !matches!(notice, Notice::Warnings(_)) {
            self.notices.lock().expect("there is no other thread").push(notice);
        }
    }

    fn played(&self, rounds: u64) -> ControlFlow<()> {
        match progress(rounds as f64) {
            0 => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    }
}
