//! Plays a duel, and says how its rounds were decided, in terms of the two sources.
//!
//! `blame` follows each round, and `replays` checks who is to blame for a death. `ledger` adds the
//! rounds up, and `text` puts the result in words. `field` does the same for many opponents.

mod blame;
mod field;
mod ledger;
mod replays;
mod text;

use serde::Serialize;
use serde_json::{Value, json};
use tercet_arena::{Battle, Duel, Error, Series, Tally, Workers};
use tercet_mars::{Placement, Stepper, Warrior};
use tercet_source::excerpt;

use crate::Program;
use blame::{Blame, Fate};
use field::Setback;
pub use field::{Cost, FieldExplanation, ShowRound, explain_field};
use ledger::Ledger;
use replays::Replays;

/// A hundred bytes are kept for each cell.
const MOST_CELLS: u32 = 1 << 20;
/// The steps between two chances to stop the work.
const STEPS_AT_A_TIME: u64 = 1 << 20;

/// What can happen to a warrior in a round. The first five are the ways to die.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// It ran a cell that the other's line `by` had written.
    Bombed,
    /// Damage from the other's line `by` sent it to its death elsewhere.
    Misled,
    /// It ran a cell that its own line `by` had overwritten.
    SelfBombed,
    /// It ran its own line `by`: a `DAT`, or a division by zero.
    OwnInstruction,
    /// It left its code after its own line `by`.
    RanOff,
    /// Of the hits on its code that it ran or read, the first was on its line `target`.
    FirstHit,
    /// It ran `SPL`s that the other's line `by` had dropped.
    Stunned,
    /// It ran the other's code, from line `by` on.
    Captured,
    /// Both lived to the end.
    Tie,
}

impl Kind {
    /// Whether it is a way to die.
    pub fn is_death(self) -> bool {
        self <= Self::RanOff
    }
}

/// A line of one of the two sources.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Line {
    /// 0 or 1.
    pub warrior: usize,
    /// Counted from 1.
    pub line: usize,
    /// Its instruction, cut short if it is long.
    pub text: String,
}

/// Something that happened to one warrior, in some of the rounds.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Cause {
    /// To whom it happened: 0 or 1.
    pub warrior: usize,
    /// What happened.
    pub kind: Kind,
    /// The line that did it most often.
    pub by: Option<Line>,
    /// The warrior's own line that was hit most often.
    pub target: Option<Line>,
    /// In how many rounds.
    pub rounds: u64,
    /// Their share of all the rounds, from 0 to 1.
    pub share: f64,
    /// The cycle in which it happened or began, on average.
    pub cycle: f64,
    /// How many turns a stun or a capture took, on average.
    pub turns: Option<f64>,
    /// The first round in which those very lines did it, counted from 1.
    pub example_round: u64,
    /// And the cycle.
    pub example_cycle: u32,
}

/// How the rounds of a duel were decided.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// The warriors' names.
    pub names: [String; 2],
    /// As the first warrior sees it.
    pub duel: Duel,
    /// By warrior, and then the commonest first. Each round has exactly one death or tie.
    pub causes: Vec<Cause>,
    /// The first warrior's deaths and ties again, told apart by its own lines.
    setbacks: Vec<Setback>,
}

impl Explanation {
    /// Adds the result and the causes to an object. `show` gives the command that shows a round.
    pub fn json(&self, mut object: Value, show: &dyn Fn(u64) -> String) -> Value {
        let mut causes = Vec::new();
        for cause in &self.causes {
            let mut fields = json!(cause);
            fields["description"] = self.describe(cause).into();
            fields["command"] = show(cause.example_round).into();
            causes.push(fields);
        }
        object["wins"] = self.duel.wins.into();
        object["losses"] = self.duel.losses.into();
        object["ties"] = self.duel.ties.into();
        object["score"] = self.duel.score().into();
        object["causes"] = causes.into();
        object
    }
}

/// Plays every round of a battle of two.
pub fn explain(
    battle: &Battle,
    programs: [&Program; 2],
    workers: Workers,
) -> Result<Explanation, Error> {
    let size = battle.settings.core_size;
    if size > MOST_CELLS {
        return Err(Error::CoreTooLarge { what: "an explanation", size, most: MOST_CELLS });
    }
    let warriors = programs.map(|program| &program.entrant.warrior);
    let mut series = Series::new(battle, &warriors)?;
    let mut tally = Tally::new(2);
    let mut ledger = Ledger::new(programs);
    let mut replays = Replays::new(&battle.settings, warriors, workers);
    for round in 1..=battle.rounds {
        let mut stepper = series.stepper();
        let mut fates = follow(&mut stepper, &warriors, &series.start().placement, workers)?;
        for (side, fate) in fates.iter_mut().enumerate() {
            replays.reconsider(fate, side, series.start())?;
        }
        let outcome = stepper.finish(&mut |_, _| {});
        if outcome.survivors() == 2 {
            ledger.enter_tie(round, stepper.cycle());
        }
        for (side, fate) in fates.iter().enumerate() {
            ledger.enter_fate(round, side, fate);
        }
        tally.record(&outcome);
        series.advance(&stepper);
        workers.report(1)?;
    }
    let mut names = programs.map(|program| excerpt(program.entrant.title().trim()));
    if names[0] == names[1] {
        names = [format!("{} (A)", names[0]), format!("{} (B)", names[1])];
    }
    let setbacks = ledger.setbacks();
    let causes = ledger.causes(battle.rounds);
    Ok(Explanation { names, duel: Duel::from(&tally), causes, setbacks })
}

/// Plays a round to its end.
fn follow(
    stepper: &mut Stepper,
    warriors: &[&Warrior],
    placement: &Placement,
    workers: Workers,
) -> Result<[Fate; 2], Error> {
    let mut blame = Blame::new(stepper, warriors, placement);
    while stepper.steps_left() > 0 {
        blame.step(stepper);
        if stepper.steps().is_multiple_of(STEPS_AT_A_TIME) {
            workers.report(0)?;
        }
    }
    Ok(blame.fates)
}
