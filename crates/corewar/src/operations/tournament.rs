//! A round robin, and its ranking.

use tercet_arena::{Battle, Duel, Entrant, Journal, Ranking, Standings, Tournament};

use super::{BattleOptions, Context, Error, Field, Role, WarriorInput};

/// Play a duel between each two warriors, and rank them.
#[derive(Clone, Debug)]
pub struct TournamentRequest {
    /// They are a [`Field`]. Of each two, the earlier comes first in their duel.
    pub warriors: Vec<WarriorInput>,
    /// The settings, the rounds of each duel and the positions.
    pub options: BattleOptions,
    /// How the duels become ranks.
    pub ranking: Ranking,
}

/// Where a tournament keeps each result as it comes, so that a later one need not play it again.
pub trait JournalStore: Send {
    /// Returns the results that it has so far. It is called once, if the request is sound.
    fn open(&mut self) -> Result<Journal, Error>;

    /// Keeps one more line.
    fn append(&mut self, line: &str) -> Result<(), Error>;
}

/// How a tournament went.
#[derive(Clone, Debug)]
pub struct TournamentResult {
    /// What each duel was played under.
    pub battle: Battle,
    /// Those that played, in the order of the request.
    pub entrants: Vec<Entrant>,
    /// Every duel.
    pub standings: Standings,
    /// The entrants, best first.
    pub rows: Vec<TournamentRow>,
    /// The files of the warriors that were left out.
    pub left_out: Vec<String>,
    /// How many duels were played now.
    pub played: usize,
    /// How many were taken from the journal.
    pub from_journal: usize,
}

/// One warrior's place in a tournament.
#[derive(Clone, Copy, Debug)]
pub struct TournamentRow {
    /// Counted from 1.
    pub rank: usize,
    /// Its place among the entrants, counted from 0.
    pub index: usize,
    /// Its duels with the others, added up.
    pub total: Duel,
    /// Its score by the ranking.
    pub score: f64,
}

impl TournamentRequest {
    /// Plays the duels that the journal lacks, or all of them if there is no journal.
    pub fn run(
        &self,
        mut journal: Option<&mut dyn JournalStore>,
        context: Context,
    ) -> Result<TournamentResult, Error> {
        let plan = self.options.plan(2, &self.warriors, context)?;
        let battle = &plan.battle;
        let field = Field::for_duels(&self.warriors, Role::Warrior, battle, context)?;
        let mut tournament = Tournament::new(battle, &field.members)?.for_ranking(self.ranking);
        let duels = tournament.missing();
        if let Some(journal) = &mut journal {
            tournament.resume(&journal.open()?);
        }
        plan.advise(context);

        let played = tournament.missing();
        let keep = journal.map(|journal| |line: &str| journal.append(line));
        let rounds = battle.rounds.saturating_mul(played as u64);
        let standings = context.playing(rounds, |workers| tournament.play(workers, keep))?;
        Ok(TournamentResult {
            battle: plan.battle,
            entrants: field.members.into_iter().map(|member| member.entrant).collect(),
            rows: rank_round_robin(&standings, self.ranking),
            standings,
            left_out: field.left_out,
            played,
            from_journal: duels - played,
        })
    }
}

/// The warriors of a round robin, best first.
fn rank_round_robin(standings: &Standings, ranking: Ranking) -> Vec<TournamentRow> {
    let mut rows = Vec::new();
    for (rank, place) in (1..).zip(ranking.rank(&standings.scores()).places) {
        let total = standings.total(place.warrior);
        // From the counts, the mean is right to its last digit.
        let score = if ranking == Ranking::Mean { total.score() } else { place.score };
        rows.push(TournamentRow { rank, index: place.warrior, total, score });
    }
    rows
}
