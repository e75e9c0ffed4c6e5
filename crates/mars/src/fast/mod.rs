//! The fast engine: machine code where that is possible, and portable Rust everywhere else.
//!
//! An [`Engine`] hands each round to a [`Referee`](referee::Referee), which cuts it into runs of
//! whole cycles. A [`Round`](round::Round) holds the state between runs, and a
//! [`Runner`](runner::Runner) plays them. Only the runner differs between `native` and `portable`.
//! A round stops early when `ties` sees that nobody can die.

mod addresses;
mod layout;
mod marks;
#[cfg(target_arch = "x86_64")]
mod native;
mod portable;
mod referee;
mod round;
mod runner;
mod ties;
mod wraps;

use crate::{
    Instruction, Measurement, Outcome, PSpace, Placement, Settings, SettingsError, Stepper, Warrior,
};

/// A round, as far as a backend played it.
#[derive(Clone, Copy)]
struct Played {
    /// One bit for each warrior.
    alive: u64,
    steps: u64,
    /// The steps that were left when a tie became certain.
    skipped: u64,
}

/// A way of playing rounds.
trait Backend: Send {
    /// Takes warriors that the settings admit. Returns false if this backend cannot play them.
    fn load(&mut self, warriors: &[&Warrior]) -> bool;
    /// Returns `None`, having played nothing, if this backend can go on no longer.
    fn play(&mut self, placement: &Placement, pspace: &mut PSpace) -> Option<Played>;
    fn core(&self) -> Vec<Instruction>;
    fn measurements(&self) -> &[Measurement];
}

/// Plays whole rounds, with the results of the [`Stepper`].
///
/// An engine keeps its memory and its generated code, so one should serve many battles.
pub struct Engine {
    settings: Settings,
    /// The fastest first. The last takes any battle.
    backends: Vec<Box<dyn Backend>>,
    chosen: usize,
    /// Only their code and their starts are kept.
    warriors: Vec<Warrior>,
    /// The start of the last round, if that was not played to its end.
    unfinished: Option<Placement>,
    steps_played: u64,
    pspace: PSpace,
}

impl Engine {
    /// The fastest engine for this processor, with these warriors loaded.
    pub fn new(settings: &Settings, warriors: &[&Warrior]) -> Result<Self, SettingsError> {
        Self::with_backends(settings, warriors, || {
            [native(settings, false), Some(portable::new(settings, false))]
        })
    }

    /// An engine that generates no machine code.
    pub fn portable(settings: &Settings, warriors: &[&Warrior]) -> Result<Self, SettingsError> {
        Self::with_backends(settings, warriors, || [None, Some(portable::new(settings, false))])
    }

    /// An engine that also gives [`Engine::measurements`].
    pub fn measuring(settings: &Settings, warriors: &[&Warrior]) -> Result<Self, SettingsError> {
        Self::with_backends(settings, warriors, || {
            [native(settings, true), Some(portable::new(settings, true))]
        })
    }

    /// An engine that measures, and generates no machine code.
    pub fn portable_measuring(
        settings: &Settings,
        warriors: &[&Warrior],
    ) -> Result<Self, SettingsError> {
        Self::with_backends(settings, warriors, || [None, Some(portable::new(settings, true))])
    }

    fn with_backends(
        settings: &Settings,
        warriors: &[&Warrior],
        backends: impl FnOnce() -> [Option<Box<dyn Backend>>; 2],
    ) -> Result<Self, SettingsError> {
        settings.admit(warriors)?;
        let backends = backends().into_iter().flatten().collect();
        let pspace = PSpace::new(settings, &[]);
        let mut engine = Self {
            settings: *settings,
            backends,
            chosen: 0,
            warriors: Vec::new(),
            unfinished: None,
            steps_played: 0,
            pspace,
        };
        engine.load(warriors)?;
        Ok(engine)
    }

    /// Begins another battle under the same settings, with fresh P-space.
    pub fn load(&mut self, warriors: &[&Warrior]) -> Result<(), SettingsError> {
        self.settings.admit(warriors)?;
        self.pspace.reset(warriors);
        self.warriors.resize_with(warriors.len(), || Warrior::new(Vec::new()));
        for (kept, warrior) in self.warriors.iter_mut().zip(warriors) {
            kept.code.clone_from(&warrior.code);
            kept.start = warrior.start;
        }
        self.unfinished = None;
        self.steps_played = 0;
        self.choose_from(0);
        Ok(())
    }

    fn choose_from(&mut self, first: usize) {
        let warriors = Vec::from_iter(&self.warriors);
        self.chosen = first;
        while !self.backends[self.chosen].load(&warriors) {
            self.chosen += 1;
        }
    }

    /// Goes on from the P-space that earlier rounds of this battle left.
    pub fn set_pspace(&mut self, pspace: PSpace) -> Result<(), SettingsError> {
        if !pspace.suits(&self.settings, self.warriors.len()) {
            return Err(SettingsError::OtherBattle);
        }
        self.pspace = pspace;
        Ok(())
    }

    /// Plays one round.
    ///
    /// # Panics
    ///
    /// If `placement` was made for another core size or number of warriors.
    pub fn play(&mut self, placement: &Placement) -> Outcome {
        let is_suitable = placement.suits(&self.settings, self.warriors.len());
        assert!(is_suitable, "{}", SettingsError::OtherBattle);
        let Played { alive, steps, skipped } = loop {
            match self.backends[self.chosen].play(placement, &mut self.pspace) {
                Some(played) => break played,
                None => self.choose_from(self.chosen + 1),
            }
        };
        let outcome = Outcome { alive, steps: steps + skipped };
        self.unfinished = if skipped > 0 { Some(*placement) } else { None };
        self.steps_played = steps;
        self.pspace.record(&outcome);
        outcome
    }

    /// The core as the last round left it. A round that was cut short, as a certain tie, is played
    /// again for this.
    pub fn core(&self) -> Vec<Instruction> {
        let Some(placement) = &self.unfinished else { return self.core_as_played() };
        let warriors = Vec::from_iter(&self.warriors);
        let mut round = Stepper::new(&self.settings, &warriors, placement, self.pspace.clone())
            .expect("the engine admitted these warriors");
        round.finish(&mut |_, _| {});
        round.core().to_vec()
    }

    /// The steps of the last round that were really played. They are fewer than its outcome counts
    /// if it was cut short, as a certain tie.
    pub fn steps_played(&self) -> u64 {
        self.steps_played
    }

    /// The core after [`Engine::steps_played`] steps of the last round.
    pub fn core_as_played(&self) -> Vec<Instruction> {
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
    Some(Box::new(native::new(settings, measures)?))
}

#[cfg(not(target_arch = "x86_64"))]
fn native(_: &Settings, _: bool) -> Option<Box<dyn Backend>> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Opcode, Placer, Seed};

    /// As when the system takes executable memory away in the middle of a battle.
    struct GivesUp;

    impl Backend for GivesUp {
        fn load(&mut self, _: &[&Warrior]) -> bool {
            true
        }

        fn play(&mut self, _: &Placement, _: &mut PSpace) -> Option<Played> {
            None
        }

        fn core(&self) -> Vec<Instruction> {
            Vec::new()
        }

        fn measurements(&self) -> &[Measurement] {
            &[]
        }
    }

    #[test]
    fn the_next_backend_takes_over_from_one_that_gives_up() {
        let settings = Settings::default();
        let [waits, dies] = [Opcode::Jmp, Opcode::Dat]
            .map(|opcode| Warrior::new(vec![Instruction { opcode, ..Instruction::EMPTY }]));
        let warriors = [&waits, &dies];
        let mut engine = Engine::with_backends(&settings, &warriors, || {
            [Some(Box::new(GivesUp)), Some(portable::new(&settings, false))]
        })
        .unwrap();
        let placement = Placer::new(&settings, &warriors, &Seed::Checksum, false).unwrap().deal();
        assert_eq!(engine.play(&placement), Outcome { alive: 0b01, steps: 2 });
        assert_eq!(engine.core()[0], waits.code[0]);
    }
}
