//! Shows on standard error what an operation has to say: its notices, and a progress bar.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::{PoisonError, RwLock};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tercet_corewar::operations::{Listener, Notice, Reason};

use crate::terminal::{self, counted};

/// Work that is over sooner than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(300);

/// The listener of every command.
pub static STANDARD_ERROR: StandardError = StandardError { bar: RwLock::new(None) };

pub struct StandardError {
    /// There is one while rounds are played, if standard error is a terminal.
    bar: RwLock<Option<ProgressBar>>,
}

impl StandardError {
    fn replace_bar(&self, bar: Option<ProgressBar>) -> Option<ProgressBar> {
        std::mem::replace(&mut self.bar.write().unwrap_or_else(PoisonError::into_inner), bar)
    }
}

impl Listener for StandardError {
    fn notice(&self, notice: Notice) {
        let words = || notice.in_words(|switch| format!("`--{switch}`"));
        match &notice {
            Notice::Warnings(messages) => terminal::messages(messages),
            &Notice::WarriorsWithWarnings(count) => {
                let warriors = counted(count as u64, "warrior");
                terminal::note(&format!("note: `tercet check` has warnings for {warriors}"));
            }
            Notice::LeftOut(rejection) => {
                if let Reason::NotAssembled(messages) = &rejection.reason {
                    terminal::messages(messages);
                }
                terminal::error(&words());
            }
            Notice::FrozenSeed => terminal::note(&format!("warning: {}", words())),
            _ => terminal::note(&format!("note: {}", words())),
        }
    }

    fn begin(&self, rounds: u64) {
        if !io::stderr().is_terminal() {
            return;
        }
        let style =
            ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} rounds, {eta} left ");
        let bar = ProgressBar::with_draw_target(Some(rounds), ProgressDrawTarget::hidden())
            .with_style(style.expect("the template is valid"));
        self.replace_bar(Some(bar));
    }

    fn played(&self, rounds: u64) -> ControlFlow<()> {
        if let Some(bar) = &*self.bar.read().unwrap_or_else(PoisonError::into_inner) {
            if bar.is_hidden() && bar.elapsed() > BAR_DELAY {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.inc(rounds);
        }
        ControlFlow::Continue(())
    }

    fn end(&self) {
        if let Some(bar) = self.replace_bar(None) {
            bar.finish_and_clear();
        }
    }
}
