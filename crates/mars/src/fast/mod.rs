//! The fast engine: machine code where that is possible, and portable Rust everywhere else.

#[cfg(target_arch = "x86_64")]
mod native;
mod portable;

use crate::{Instruction, Outcome, PSpace, Placement, Settings, SettingsError, Warrior};

/// A way of playing rounds.
trait Backend: Send {
    /// Takes warriors that the settings admit. Returns false if this backend cannot play them.
    fn load(&mut self, warriors: &[&Warrior]) -> bool;
    fn play(&mut self, placement: &Placement, pspace: &mut PSpace) -> Outcome;
    fn core(&self) -> Vec<Instruction>;
}

/// Plays whole rounds, with the results of the [`Stepper`](crate::Stepper).
///
/// An engine keeps its memory and its generated code, so one should serve many battles.
pub struct Engine {
    settings: Settings,
    /// The fastest first. The last takes any battle.
    backends: Vec<Box<dyn Backend>>,
    chosen: usize,
    pspace: PSpace,
}

impl Engine {
    /// The fastest engine for this processor, with these warriors loaded.
    pub fn new(settings: &Settings, warriors: &[&Warrior]) -> Result<Self, SettingsError> {
        settings.admit(warriors)?;
        #[cfg(target_arch = "x86_64")]
        let native =
            native::Native::new(settings).map(|native| Box::new(native) as Box<dyn Backend>);
        #[cfg(not(target_arch = "x86_64"))]
        let native = None;
        Self::with_backend(native, settings, warriors)
    }

    /// An engine that generates no machine code.
    pub fn portable(settings: &Settings, warriors: &[&Warrior]) -> Result<Self, SettingsError> {
        Self::with_backend(None, settings, warriors)
    }

    fn with_backend(
        preferred: Option<Box<dyn Backend>>,
        settings: &Settings,
        warriors: &[&Warrior],
    ) -> Result<Self, SettingsError> {
        settings.admit(warriors)?;
        let mut backends = Vec::from_iter(preferred);
        backends.push(Box::new(portable::Portable::new(settings)));
        let mut engine =
            Self { settings: *settings, backends, chosen: 0, pspace: PSpace::new(settings, &[]) };
        engine.load(warriors)?;
        Ok(engine)
    }

    /// Begins another battle under the same settings, with fresh P-space.
    pub fn load(&mut self, warriors: &[&Warrior]) -> Result<(), SettingsError> {
        self.settings.admit(warriors)?;
        self.pspace = PSpace::new(&self.settings, warriors);
        self.chosen = self
            .backends
            .iter_mut()
            .map(|backend| backend.load(warriors))
            .take_while(|taken| !taken)
            .count();
        Ok(())
    }

    /// Plays one round. `placement` must be made for the same settings and warriors.
    pub fn play(&mut self, placement: &Placement) -> Outcome {
        let outcome = self.backends[self.chosen].play(placement, &mut self.pspace);
        self.pspace.record(&outcome, self.settings.core_size);
        outcome
    }

    /// The core as the last round left it.
    pub fn core(&self) -> Vec<Instruction> {
        self.backends[self.chosen].core()
    }

    /// P-space as the last round left it.
    pub fn pspace(&self) -> &PSpace {
        &self.pspace
    }
}
