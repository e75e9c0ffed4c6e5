//! Keeps engines from one call to the next.
//!
//! A new engine must allocate its memory, and generate machine code for every form of instruction
//! that it meets. An evolver that scores a few short battles at a time would spend much of its time
//! on that. So when a thread has finished with an engine, the next thread that plays under the same
//! settings takes it over. Loading warriors makes an engine as good as new, so no result depends on this.

use std::sync::Mutex;

use tercet_mars::{Engine, Settings, SettingsError, Warrior};

/// No more engines than this are kept. The one that has waited longest makes room.
const MOST_ENGINES: usize = 16;
/// An engine for more cells or processes than this holds too much memory to keep.
const LARGEST: u32 = 1 << 16;

/// The engines that no thread is using. Nobody waits for this lock: a process that was forked while
/// another thread held it would wait for ever.
static SPARE: Mutex<Vec<(Settings, Engine)>> = Mutex::new(Vec::new());

/// One thread's engine, which is made or taken over when it is first needed.
pub(crate) struct ThreadEngine {
    settings: Settings,
    measures: bool,
    engine: Option<Engine>,
}

impl ThreadEngine {
    /// If it `measures`, the engine also gives a measurement of each warrior in each round.
    pub fn new(settings: &Settings, measures: bool) -> Self {
        Self { settings: *settings, measures, engine: None }
    }

    /// The engine, at the start of a battle of these warriors.
    pub fn load(&mut self, warriors: &[&Warrior]) -> Result<&mut Engine, SettingsError> {
        if self.engine.is_none() && self.is_worth_keeping() {
            self.engine = take_spare(&self.settings);
        }
        match &mut self.engine {
            Some(engine) => engine.load(warriors).map(|()| engine),
            none if self.measures => Ok(none.insert(Engine::measuring(&self.settings, warriors)?)),
            none => Ok(none.insert(Engine::new(&self.settings, warriors)?)),
        }
    }

    fn is_worth_keeping(&self) -> bool {
        !self.measures && self.settings.core_size.max(self.settings.processes) <= LARGEST
    }
}

fn take_spare(settings: &Settings) -> Option<Engine> {
    let mut spare = SPARE.try_lock().ok()?;
    let index = spare.iter().rposition(|(its_settings, _)| its_settings == settings)?;
    Some(spare.remove(index).1)
}

impl Drop for ThreadEngine {
    fn drop(&mut self) {
        if self.is_worth_keeping()
            && !std::thread::panicking()
            && let Some(engine) = self.engine.take()
            && let Ok(mut spare) = SPARE.try_lock()
        {
            if spare.len() == MOST_ENGINES {
                spare.remove(0);
            }
            spare.push((self.settings, engine));
        }
    }
}
