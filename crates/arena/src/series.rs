//! The rounds of one battle, in order, for whoever wants to look inside them.

use tercet_mars::{Engine, Outcome, PSpace, Placement, SettingsError, Stepper, Warrior};

use crate::battle::rounds_are_linked;
use crate::{Battle, Dealer, Error, Tally, Workers};

/// What differs from one round to the next.
#[derive(Clone, Debug)]
pub struct Start {
    /// Counted from 1.
    pub round: u64,
    /// Where the warriors stand, and who moves first.
    pub placement: Placement,
    /// As the earlier rounds left it.
    pub pspace: PSpace,
}

/// A battle that stands at the start of a round. It does not end by itself.
///
/// ```
/// use tercet_arena::{Battle, Series};
/// use tercet_mars::{Instruction, Seed, Settings, Warrior};
///
/// let dies = Warrior::new(vec![Instruction::EMPTY]);
/// let battle = Battle::new(Settings::default(), 2, Seed::Position(4000));
/// let mut series = Series::new(&battle, &[&dies, &dies])?;
///
/// let mut round = series.stepper();
/// round.finish(&mut |warrior, event| drop((warrior, event)));
/// series.advance(&round);
/// assert_eq!(series.start().placement.positions(), [0, 3398]);
/// # Ok::<(), tercet_arena::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Series {
    battle: Battle,
    warriors: Vec<Warrior>,
    dealer: Dealer,
    start: Start,
}

impl Series {
    /// At the first round.
    pub fn new(battle: &Battle, warriors: &[&Warrior]) -> Result<Self, SettingsError> {
        let mut dealer = battle.dealer(warriors)?;
        let placement = dealer.deal();
        let pspace = PSpace::new(&battle.settings, warriors);
        Ok(Self {
            battle: battle.clone(),
            warriors: warriors.iter().copied().cloned().collect(),
            dealer,
            start: Start { round: 1, placement, pspace },
        })
    }

    /// The battle.
    pub fn battle(&self) -> &Battle {
        &self.battle
    }

    /// The warriors.
    pub fn warriors(&self) -> &[Warrior] {
        &self.warriors
    }

    /// The round that it stands at.
    pub fn start(&self) -> &Start {
        &self.start
    }

    /// That round, loaded.
    pub fn stepper(&self) -> Stepper {
        self.stepper_at(&self.start)
    }

    /// A round that this series has stood at, loaded.
    pub fn stepper_at(&self, start: &Start) -> Stepper {
        let warriors = Vec::from_iter(&self.warriors);
        Stepper::new(&self.battle.settings, &warriors, &start.placement, start.pspace.clone())
            .expect("the start is one of this series")
    }

    /// How a round that this series has stood at ends.
    pub fn outcome_at(&self, start: &Start) -> Outcome {
        let mut engine = self.engine_at(start).expect("the start is one of this series");
        engine.play(&start.placement)
    }

    fn engine_at(&self, start: &Start) -> Result<Engine, SettingsError> {
        let mut engine = Engine::new(&self.battle.settings, &Vec::from_iter(&self.warriors))?;
        engine.set_pspace(start.pspace.clone())?;
        Ok(engine)
    }

    /// Goes to the next round, with the P-space that `finished` has left.
    pub fn advance(&mut self, finished: &Stepper) {
        self.start.pspace.clone_from(finished.pspace());
        self.deal();
    }

    /// Plays this round and the following ones at full speed, `rounds` in all. `reached` sees the
    /// start of each round that comes after one of them.
    pub fn play(
        &mut self,
        rounds: u64,
        workers: Workers,
        mut reached: impl FnMut(&Start),
    ) -> Result<Tally, Error> {
        let mut tally = Tally::new(self.warriors.len());
        let mut engine = self.engine_at(&self.start)?;
        for _ in 0..rounds {
            tally.record(&engine.play(&self.start.placement));
            self.start.pspace.clone_from(engine.pspace());
            self.deal();
            reached(&self.start);
            workers.report(1)?;
        }
        Ok(tally)
    }

    /// Passes over some rounds. They are played only if a warrior can read what they leave in
    /// P-space.
    pub fn skip(&mut self, rounds: u64, workers: Workers) -> Result<(), Error> {
        if rounds_are_linked(&Vec::from_iter(&self.warriors)) {
            return self.play(rounds, workers, |_| {}).map(drop);
        }
        let mut left = rounds;
        while left > 0 {
            let batch = left.min(1 << 16);
            for _ in 0..batch {
                self.deal();
            }
            left -= batch;
            workers.report(batch)?;
        }
        Ok(())
    }

    fn deal(&mut self) {
        self.start.placement = self.dealer.deal();
        self.start.round += 1;
    }
}
