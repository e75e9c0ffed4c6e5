//! `tercet_battle` and its kin.

use tercet_corewar::{Battle, Error, Settings, Warrior};

use crate::pointers::{Input, Output, required};
use crate::status::{Status, guard};

/// `tercet_schedule`
#[repr(C)]
struct Schedule {
    rounds: u64,
    seed: u32,
    exhaustive: u32,
    threads: u32,
}

/// `tercet_score`
#[repr(C)]
struct Score {
    wins: u64,
    ties: u64,
    losses: u64,
    points: u64,
}

impl From<tercet_corewar::Score> for Score {
    fn from(
        tercet_corewar::Score { wins, ties, losses, points, .. }: tercet_corewar::Score,
    ) -> Self {
        Self { wins, ties, losses, points }
    }
}

/// `tercet_warrior *const *`
type Warriors<'w> = Input<Option<&'w Warrior>>;

fn present<'w>(given: &Warriors<'w>, count: usize, name: &str) -> Result<Vec<&'w Warrior>, Error> {
    let mut warriors = Vec::new();
    for (index, &warrior) in given.items(count, name)?.iter().enumerate() {
        warriors.push(required(warrior, &format!("{name}[{index}]"))?);
    }
    Ok(warriors)
}

fn battle(settings: Option<&Settings>, schedule: Option<&Schedule>) -> Result<Battle, Error> {
    let mut battle = Battle::new(required(settings, "settings")?);
    let Some(schedule) = schedule else { return Ok(battle) };
    if schedule.rounds != 0 {
        battle = battle.rounds(schedule.rounds);
    }
    if schedule.seed != 0 {
        battle = battle.seed(schedule.seed);
    }
    if schedule.exhaustive != 0 {
        battle = battle.exhaustive();
    }
    Ok(battle.threads(schedule.threads as usize))
}

#[unsafe(no_mangle)]
extern "C" fn tercet_battle(
    settings: Option<&Settings>,
    schedule: Option<&Schedule>,
    warriors: Warriors,
    count: usize,
    scores: Output<Score>,
) -> Status {
    guard(|| {
        let warriors = present(&warriors, count, "warriors")?;
        scores.require(count, "scores")?;
        let played = battle(settings, schedule)?.play(&warriors)?;
        scores.fill(count, played.into_iter().map(Score::from));
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tercet_battle_at(
    settings: Option<&Settings>,
    schedule: Option<&Schedule>,
    warriors: Warriors,
    positions: Input<u32>,
    count: usize,
    scores: Output<Score>,
) -> Status {
    guard(|| {
        let warriors = present(&warriors, count, "warriors")?;
        let positions = positions.items(count, "positions")?;
        scores.require(count, "scores")?;
        let placed: Vec<_> = warriors.into_iter().zip(positions.iter().copied()).collect();
        let played = battle(settings, schedule)?.play_at(&placed)?;
        scores.fill(count, played.into_iter().map(Score::from));
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tercet_score_batch(
    settings: Option<&Settings>,
    schedule: Option<&Schedule>,
    candidates: Warriors,
    candidate_count: usize,
    opponents: Warriors,
    opponent_count: usize,
    scores: Output<Score>,
) -> Status {
    guard(|| {
        let candidates = present(&candidates, candidate_count, "candidates")?;
        let opponents = present(&opponents, opponent_count, "opponents")?;
        let count = candidate_count.saturating_mul(opponent_count);
        scores.require(count, "scores")?;
        let rows = battle(settings, schedule)?.score(&candidates, &opponents)?;
        scores.fill(count, rows.into_iter().flatten().map(Score::from));
        Ok(())
    })
}
