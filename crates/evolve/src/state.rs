//! Decides which work is done next, and keeps what was found.
//!
//! Equal runs of an evolver end far apart, so the search makes many starts, and spends more only on
//! the best. Each start is a *lineage*, and climbs *rungs*. A rung takes three times the rounds of
//! the one below, on larger panels, and only the best third of those who finish one go on:
//!
//! ```text
//! rung            0      1      2      3
//! lineages       27      9      3      1
//! rounds each   60k   180k   540k   1.6M       so every rung gets the same share
//! ```
//!
//! This is asynchronous successive halving. It needs no budget in advance, so a search that is
//! resumed does just what an unbroken one would have done.
//!
//! A lineage goes round three phases: its members are rated on a new panel, they breed for a
//! season, and the best sits an exam that is the same for the whole rung.

use serde::{Deserialize, Serialize};

use crate::breed::{Member, POPULATION, admit};
use crate::panel::mixed;
use crate::task::{PanelName, Work};
use crate::{Done, Error, Genome, Space, Task};

const VERSION: u32 = 1;
/// The rounds of the lowest rung.
const FIRST_RUNG: u64 = 60_000;
/// The rounds of a panel on each rung. Higher rungs keep the last.
const PANELS: [u64; 7] = [96, 256, 640, 1600, 4000, 10_000, 25_000];
/// A season lasts this many times the rounds that it takes to rate a population.
const SEASON: u64 = 12;
/// How many lineages are worked on at a time.
const ACTIVE: usize = 4;
/// How many of the best lineages lend their code to the others.
const DONORS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Phase {
    Rating,
    Breeding,
    Examining,
    /// It has finished its rung, and waits to be among the best third there.
    Resting,
}

/// A genome's result in an exam.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Grade {
    pub genome: Genome,
    points: u64,
    rounds: u64,
}

impl Grade {
    fn score(&self) -> f64 {
        100.0 * self.points as f64 / self.rounds.max(1) as f64
    }

    /// The score less about two standard errors, so that a short exam needs more than luck.
    fn assured(&self) -> f64 {
        self.score() - 260.0 / (self.rounds.max(1) as f64).sqrt()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Lineage {
    number: u64,
    phase: Phase,
    members: Vec<Member>,
    /// Its exam score at the end of each rung that it has finished.
    finishes: Vec<u64>,
    /// The rounds spent on this rung, and in this season.
    rung_rounds: u64,
    season_rounds: u64,
    seasons: u64,
    /// Whether it began from random genomes.
    is_wild: bool,
    best: Option<Grade>,
}

/// A new best of the whole search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Milestone {
    /// How many rounds had been played.
    pub rounds: u64,
    /// Its score in its exam, in hundredths. It was chosen for that score, which so flatters it.
    pub exam: u64,
    /// Its score on held-out rounds, in hundredths, once it has played them.
    pub held_out: Option<u64>,
}

/// All that a search has done. It is a stored format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    version: u32,
    /// Stands for the settings, opponents, space and seed.
    search: String,
    seed: u64,
    rounds: u64,
    epochs: u64,
    founded: u64,
    lineages: Vec<Lineage>,
    /// For each rung, the scores of all that have finished it, in hundredths, best first.
    rungs: Vec<Vec<u64>>,
    champion: Option<Grade>,
    history: Vec<Milestone>,
}

/// The tasks of one epoch, and whose each is. The champion's belongs to no lineage.
pub(crate) type Plan = Vec<(Option<usize>, Task)>;

fn hundredths(points: u64, rounds: u64) -> u64 {
    points.saturating_mul(10_000) / rounds.max(1)
}

fn panel_rounds(rung: usize) -> u64 {
    PANELS[rung.min(PANELS.len() - 1)]
}

impl State {
    pub(crate) fn new(search: String, seed: u64, space: &impl Space) -> Self {
        let mut state = Self {
            version: VERSION,
            search,
            seed,
            rounds: 0,
            epochs: 0,
            founded: 0,
            lineages: Vec::new(),
            rungs: Vec::new(),
            champion: None,
            history: Vec::new(),
        };
        state.fill_places(space);
        state
    }

    /// Reads what [`State::to_json`] wrote, if that was for this search.
    pub(crate) fn from_json(json: &[u8], search: &str, space: &impl Space) -> Result<Self, Error> {
        let value: serde_json::Value =
            serde_json::from_slice(json).map_err(|_| Error::NotAState)?;
        if value["version"].as_u64().is_some_and(|version| version > VERSION.into()) {
            return Err(Error::UnknownVersion);
        }
        let state: Self = serde_json::from_value(value).map_err(|_| Error::NotAState)?;
        if state.search != search {
            return Err(Error::OtherSearch);
        }
        if state.is_sound(space) { Ok(state) } else { Err(Error::NotAState) }
    }

    fn is_sound(&self, space: &impl Space) -> bool {
        let mut counts = vec![self.rounds, self.epochs, self.founded];
        let mut genomes = Vec::from_iter(self.champion.iter().map(|grade| &grade.genome));
        for lineage in &self.lineages {
            counts.extend([lineage.rung_rounds, lineage.season_rounds, lineage.seasons]);
            genomes.extend(lineage.members.iter().map(|member| &member.genome));
            genomes.extend(lineage.best.iter().map(|grade| &grade.genome));
        }
        self.lineages.iter().any(|lineage| lineage.phase != Phase::Resting)
            && self.lineages.iter().all(|lineage| lineage.finishes.len() <= self.rungs.len())
            && counts.into_iter().all(|count| count < 1 << 60)
            && genomes.into_iter().all(|genome| space.warrior(genome).is_some())
    }

    /// The state as it is stored.
    pub fn to_json(&self) -> String {
        serde_json::json!(self).to_string() + "\n"
    }

    /// The rounds played. A candidate that was dropped unplayed counts as one.
    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// How many starts have been made.
    pub fn lineages(&self) -> u64 {
        self.founded
    }

    /// Each new best, in order.
    pub fn history(&self) -> &[Milestone] {
        &self.history
    }

    /// The best of each lineage that has sat an exam, best first.
    pub(crate) fn leaders(&self) -> Vec<&Genome> {
        let mut grades: Vec<_> =
            self.lineages.iter().filter_map(|lineage| lineage.best.as_ref()).collect();
        grades.sort_by(|a, b| b.assured().total_cmp(&a.assured()));
        grades.into_iter().map(|grade| &grade.genome).collect()
    }

    /// The present best of each lineage that is being worked on, which may have sat no exam.
    pub(crate) fn hopefuls(&self) -> Vec<&Genome> {
        let active = self.lineages.iter().filter(|lineage| lineage.phase != Phase::Resting);
        active.filter_map(|lineage| lineage.members.first()).map(|member| &member.genome).collect()
    }

    /// The next epoch, in which about `islands` tasks breed.
    pub(crate) fn plan(&self, islands: usize) -> Plan {
        let breeders =
            self.lineages.iter().filter(|lineage| lineage.phase == Phase::Breeding).count();
        let islands_each = islands.div_ceil(breeders.max(1)).max(1);
        let donors: Vec<_> = self.leaders().into_iter().take(DONORS).cloned().collect();
        let mut plan = Plan::new();
        for (index, lineage) in self.lineages.iter().enumerate() {
            for task in self.tasks_of(lineage, islands_each, &donors) {
                plan.push((Some(index), task));
            }
        }
        if let Some(champion) = &self.champion
            && self.history.last().is_some_and(|latest| latest.held_out.is_none())
        {
            let panel =
                PanelName { is_held_out: true, rounds: champion.rounds / 2, seed: self.seed };
            plan.push((None, Task { panel, work: Work::Rate(champion.genome.clone()) }));
        }
        // The longest first, so that threads finish together.
        plan.sort_by_key(|(_, task)| std::cmp::Reverse(task.panel.rounds));
        plan
    }

    fn tasks_of(&self, lineage: &Lineage, islands: usize, donors: &[Genome]) -> Vec<Task> {
        let rung = lineage.finishes.len();
        let seed = mixed(&[self.seed, lineage.number, lineage.seasons]);
        let panel = PanelName { is_held_out: false, rounds: panel_rounds(rung), seed };
        let rating =
            |panel, member: &Member| Task { panel, work: Work::Rate(member.genome.clone()) };
        match lineage.phase {
            Phase::Resting => Vec::new(),
            Phase::Rating => lineage.members.iter().map(|member| rating(panel, member)).collect(),
            Phase::Examining => {
                let exam =
                    PanelName { rounds: 2 * panel_rounds(rung + 1), seed: self.seed, ..panel };
                Vec::from_iter(lineage.members.first().map(|member| rating(exam, member)))
            }
            Phase::Breeding => {
                let breeding = |island: usize| Work::Breed {
                    lineage: lineage.number,
                    members: lineage.members.clone(),
                    // A young lineage would only become a copy of its donors.
                    donors: if rung > 1 { donors.to_vec() } else { Vec::new() },
                    is_exploring: lineage.is_wild
                        && rung == 0
                        && lineage.rung_rounds < FIRST_RUNG / 5,
                    // Early epochs are short, so that a small budget is not overshot by much.
                    quota: (2 * panel.rounds).max(1500).min(100 + self.rounds / 128),
                    seed: mixed(&[seed, self.epochs, island as u64]),
                };
                (0..islands).map(|island| Task { panel, work: breeding(island) }).collect()
            }
        }
    }

    /// Takes the results of a plan, in its order.
    pub(crate) fn absorb(&mut self, plan: &Plan, results: Vec<Done>, space: &impl Space) {
        let mut by_lineage = vec![Vec::new(); self.lineages.len()];
        for ((owner, _), done) in plan.iter().zip(results) {
            self.rounds += done.rounds;
            match (owner, self.history.last_mut(), done.members.first()) {
                (Some(index), ..) => by_lineage[*index].push(done),
                (None, Some(latest), Some(member)) => {
                    latest.held_out = Some(hundredths(member.points, done.panel_rounds));
                }
                _ => {}
            }
        }
        for (index, results) in by_lineage.into_iter().enumerate() {
            let is_whole = results.iter().all(|done| !done.is_cut_short);
            match self.lineages[index].phase {
                Phase::Rating if is_whole => self.lineages[index].take_ratings(results),
                Phase::Breeding => self.lineages[index].take_children(results),
                Phase::Examining if is_whole => self.take_exam(index, results),
                _ => {}
            }
        }
        self.epochs += 1;
        self.fill_places(space);
    }

    fn take_exam(&mut self, index: usize, mut results: Vec<Done>) {
        let lineage = &mut self.lineages[index];
        let mut done = results.pop().unwrap_or_default();
        let mut score = 0;
        if let Some(Member { genome, points, .. }) = done.members.pop() {
            let grade = Grade { genome, points, rounds: done.panel_rounds };
            score = hundredths(points, grade.rounds);
            let beats = |other: &Option<Grade>| {
                other.as_ref().is_none_or(|other| grade.assured() > other.assured())
            };
            if beats(&self.champion) {
                self.champion = Some(grade.clone());
                self.history.push(Milestone { rounds: self.rounds, exam: score, held_out: None });
            }
            if beats(&lineage.best) {
                lineage.best = Some(grade);
            }
        }
        lineage.seasons += 1;
        lineage.season_rounds = 0;
        lineage.phase = Phase::Rating;
        if lineage.has_finished_rung() {
            let rung = lineage.finishes.len();
            self.rungs.resize(self.rungs.len().max(rung + 1), Vec::new());
            let place = self.rungs[rung].partition_point(|&other| other >= score);
            self.rungs[rung].insert(place, score);
            lineage.finishes.push(score);
            lineage.rung_rounds = 0;
            lineage.phase = Phase::Resting;
        }
    }

    /// Gives each free place to the highest lineage that has earned its next rung, or to a new one.
    fn fill_places(&mut self, space: &impl Space) {
        while self.lineages.iter().filter(|lineage| lineage.phase != Phase::Resting).count()
            < ACTIVE
        {
            let deserving =
                (0..self.lineages.len()).filter(|&index| self.deserves_more(&self.lineages[index]));
            let height = |&index: &usize| {
                let finishes = &self.lineages[index].finishes;
                (finishes.len(), finishes.last().copied())
            };
            match deserving.max_by_key(height) {
                Some(index) => self.lineages[index].phase = Phase::Rating,
                None => self.found(space),
            }
        }
        // One in the lower half of a crowded rung will hardly ever be in its best third.
        let rungs = &self.rungs;
        self.lineages.retain(|lineage| match lineage.last_finish(rungs) {
            Some((score, rivals)) if rivals.len() >= 12 => score >= rivals[rivals.len() / 2],
            _ => true,
        });
    }

    fn deserves_more(&self, lineage: &Lineage) -> bool {
        let Some((score, rivals)) = lineage.last_finish(&self.rungs) else { return false };
        let rung = lineage.finishes.len() - 1;
        let has_gone_on =
            |other: &&Lineage| other.finishes.len() == rung + 1 && other.phase != Phase::Resting;
        let promoted = self.rungs.get(rung + 1).map_or(0, Vec::len)
            + self.lineages.iter().filter(has_gone_on).count();
        // The count matters where many score the same.
        let places = rivals.len() / 3;
        places > 0 && score >= rivals[places - 1] && promoted < rivals.len().div_ceil(2)
    }

    fn found(&mut self, space: &impl Space) {
        let founder = space.founder(self.founded).filter(|genome| space.warrior(genome).is_some());
        self.lineages.push(Lineage {
            number: self.founded,
            phase: if founder.is_some() { Phase::Rating } else { Phase::Breeding },
            is_wild: founder.is_none(),
            members: Vec::from_iter(founder.map(|genome| Member {
                genome,
                points: 0,
                behaviour: 0,
            })),
            finishes: Vec::new(),
            rung_rounds: 0,
            season_rounds: 0,
            seasons: 0,
            best: None,
        });
        self.founded += 1;
    }
}

impl Lineage {
    fn has_finished_rung(&self) -> bool {
        self.rung_rounds
            >= FIRST_RUNG.saturating_mul(3u64.saturating_pow(self.finishes.len() as u32))
    }

    /// If it is resting: its score at the end of its rung, and everybody's there.
    fn last_finish<'a>(&self, rungs: &'a [Vec<u64>]) -> Option<(u64, &'a [u64])> {
        let score = *self.finishes.last().filter(|_| self.phase == Phase::Resting)?;
        Some((score, &rungs[self.finishes.len() - 1]))
    }

    fn take_ratings(&mut self, results: Vec<Done>) {
        self.members.clear();
        self.phase = Phase::Breeding;
        self.take_children(results);
    }

    fn take_children(&mut self, results: Vec<Done>) {
        for done in results {
            self.rung_rounds += done.rounds;
            self.season_rounds += done.rounds;
            for member in done.members {
                admit(&mut self.members, member);
            }
        }
        let season = SEASON * POPULATION as u64 * panel_rounds(self.finishes.len());
        if self.season_rounds >= season || self.has_finished_rung() {
            self.phase = Phase::Examining;
        }
    }
}
