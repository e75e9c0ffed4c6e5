//! The fast engine: machine code where that is possible, and portable Rust everywhere else.

#[cfg(target_arch = "x86_64")]
mod native;
mod portable;
mod watched;

use crate::{
    Instruction, Measurement, Outcome, PSpace, Placement, Settings, SettingsError, Warrior,
};

/// A way of playing rounds.
trait Backend: Send {
    /// Takes warriors that the settings admit. Returns false if this backend cannot play them.
    fn load(&mut self, warriors: &[&Warrior]) -> bool;
    fn play(&mut self, placement: &Placement, pspace: &mut PSpace) -> Outcome;
    fn core(&self) -> Vec<Instruction>;
    fn measurements(&self) -> &[Measurement] {
        &[]
    }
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
        Self::with_backends(settings, warriors, || {
            [native(settings, false), Some(Box::new(portable::Portable::new(settings)))]
        })
    }

    /// An engine that generates no machine code.
    pub fn portable(settings: &Settings, warriors: &[&Warrior]) -> Result<Self, SettingsError> {
        Self::with_backends(settings, warriors, || {
            [None, Some(Box::new(portable::Portable::new(settings)))]
        })
    }

    /// An engine that also gives [`Engine::measurements`].
    pub fn measuring(settings: &Settings, warriors: &[&Warrior]) -> Result<Self, SettingsError> {
        Self::with_backends(settings, warriors, || {
            [native(settings, true), Some(Box::new(watched::Watched::new(settings)))]
        })
    }

    fn with_backends(
        settings: &Settings,
        warriors: &[&Warrior],
        backends: impl FnOnce() -> [Option<Box<dyn Backend>>; 2],
    ) -> Result<Self, SettingsError> {
        settings.admit(warriors)?;
        let backends = backends().into_iter().flatten().collect();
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

    /// What each warrior did in the last round, if this engine measures.
    pub fn measurements(&self) -> &[Measurement] {
        self.backends[self.chosen].measurements()
    }

    /// P-space as the last round left it.
    pub fn pspace(&self) -> &PSpace {
        &self.pspace
    }
}

#[cfg(target_arch = "x86_64")]
fn native(settings: &Settings, measures: bool) -> Option<Box<dyn Backend>> {
    Some(Box::new(native::Native::new(settings, measures)?))
}

#[cfg(not(target_arch = "x86_64"))]
fn native(_: &Settings, _: bool) -> Option<Box<dyn Backend>> {
    None
}
