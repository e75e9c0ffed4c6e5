//! The options of a battle as a user gives them, and the checked plan that they come to.

use tercet_arena::{Battle, ChosenStarts, Points, Schedule, with_hill_of};
use tercet_mars::{Overrides, Placer, Seed, Settings};

use super::input::reduce;
use super::{Context, Error, Notice, WarriorInput};

/// Everything that a user can say about a battle, but for its warriors. Each has a default.
#[derive(Clone, Debug, Default)]
pub struct BattleOptions {
    /// A preset, and changes to it.
    pub rules: Overrides,
    /// The default is every start if `exhaustive`, or else one round for each of several chosen
    /// `positions` or `first_movers`, or else 100.
    pub rounds: Option<u64>,
    /// Where the series of positions starts.
    pub seed: SeedChoice,
    /// Whether no start recurs until all have been played, as with pMARS's `-P`.
    pub exhaustive: bool,
    /// Each warrior's address, for each round. The list starts again when it runs out.
    pub positions: Vec<Vec<i64>>,
    /// The warrior that moves first, for each round. The list starts again when it runs out.
    pub first_movers: Vec<usize>,
    /// What a round is worth to its survivors.
    pub formula: Formula,
}

/// Where a series of positions starts.
#[derive(Clone, Debug, Default)]
pub enum SeedChoice {
    /// The same on every run: 4000, or the distance + 1 if that is more.
    #[default]
    Fixed,
    /// A seed that is made from these random bits.
    Random(u64),
    /// The second warrior's first position, as a number of the user's that is yet to be checked.
    Number(i64),
    /// A seed that the user gave.
    Given(Seed),
}

/// What a round is worth to each of its S survivors, when W warriors play.
#[derive(Clone, Debug, Default)]
pub enum Formula {
    /// The preset's own formula if it has one, as `94m` does, and otherwise the standard one.
    #[default]
    OfPreset,
    /// `(W*W-1)/S`. For two warriors, that is 3 a win and 1 a tie.
    Standard,
    /// A Redcode expression of `W` and `S`, as pMARS's `-=` takes it.
    Given(String),
}

/// The settings that a user's choices come to.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// They are valid for one warrior. Whether the core has room for more is left to the plan.
    pub settings: Settings,
    /// The preset's own score formula, if it has one.
    pub formula: Option<&'static str>,
}

impl Rules {
    /// Applies the user's choices.
    ///
    /// Two choices depend on the `warriors`. The preset `auto` is the hill that the first of them
    /// names. Without a preset, warriors that were taken from a hill bring that hill's settings.
    pub fn resolve<'w>(
        choices: &Overrides,
        warriors: impl IntoIterator<Item = &'w WarriorInput>,
        context: Context,
    ) -> Result<Self, Error> {
        let mut warriors = warriors.into_iter().peekable();
        let first_text = warriors.peek().map_or("", |first| first.text());
        let hill_settings = warriors.find_map(|warrior| warrior.hill_settings);

        let overrides = with_hill_of(first_text, choices.clone());
        if choices.preset.is_some() && overrides.preset.is_none() && !first_text.is_empty() {
            context.notify(Notice::NoHillNamed);
        }
        let settings = match hill_settings {
            Some(of_hill) if choices.preset.is_none() => overrides.apply(of_hill),
            _ => overrides.resolve()?,
        };
        settings.validate(1)?;
        let formula = overrides.hill()?.and_then(|preset| preset.formula);
        Ok(Self { settings, formula })
    }
}

/// The choices that give exactly these settings.
pub fn overrides_for(settings: &Settings) -> Overrides {
    Overrides {
        preset: None,
        core_size: Some(settings.core_size),
        cycles: Some(settings.cycles),
        processes: Some(settings.processes),
        length: Some(settings.length),
        distance: Some(settings.distance),
        pspace_size: Some(settings.pspace_size),
        read_limit: Some(settings.read_limit),
        write_limit: Some(settings.write_limit),
        icws88: Some(settings.icws88),
        dialect: Some(settings.dialect),
        allows_pspace: Some(settings.allows_pspace),
        play_on: Some(settings.play_on),
    }
}

/// Checked options, with nothing left to a default.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The settings, the rounds and the positions.
    pub battle: Battle,
    /// How many warriors share the core.
    pub warriors: usize,
    /// The score formula, unless it is the standard one.
    pub formula: Option<String>,
    pub(super) points: Points,
}

impl BattleOptions {
    /// Checks the options for battles in which `count` warriors share the core.
    ///
    /// `warriors` are all those of the request, as [`Rules::resolve`] takes them.
    pub fn plan<'w>(
        &self,
        count: usize,
        warriors: impl IntoIterator<Item = &'w WarriorInput>,
        context: Context,
    ) -> Result<Plan, Error> {
        let rules = Rules::resolve(&self.rules, warriors, context)?;
        let battle = self.schedule(&rules.settings)?.battle(rules.settings);
        battle.dealer_for_any(count)?;

        let formula = match &self.formula {
            Formula::OfPreset => rules.formula,
            Formula::Standard => None,
            Formula::Given(formula) => Some(formula.as_str()),
        };
        let points = Points::chosen(formula, count, rules.settings.dialect)?;
        Ok(Plan { battle, warriors: count, formula: formula.map(str::to_owned), points })
    }

    fn schedule(&self, settings: &Settings) -> Result<Schedule, Error> {
        let most = Battle::MOST_ROUNDS;
        if self.rounds.is_some_and(|rounds| !(1..=most).contains(&rounds)) {
            return Err(Error::Invalid(format!("the rounds must be from 1 to {most}")));
        }
        let reduce_row = |row: &Vec<i64>| {
            row.iter().map(|&position| reduce(position, settings.core_size)).collect()
        };
        let chosen = ChosenStarts {
            positions: self.positions.iter().map(reduce_row).collect(),
            firsts: self.first_movers[..].into(),
        };
        if self.exhaustive {
            if !chosen.is_empty() {
                return Err(Error::invalid(
                    "an exhaustive battle plays every start, so it excludes positions and first \
                     movers",
                ));
            }
            // The starts are counted next, and without room for two warriors there are none.
            settings.validate(2)?;
        }
        let seed = self.seed.seed(settings)?;
        Ok(Schedule { rounds: self.rounds, seed, exhaustive: self.exhaustive, chosen })
    }
}

impl SeedChoice {
    /// The value of pMARS's `-F`: digits are a position, and any other text is a key.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self::Given(Seed::parse(text.as_bytes())?))
    }

    /// The seed under these settings. The fixed one is left to the [`Schedule`].
    pub fn seed(&self, settings: &Settings) -> Result<Option<Seed>, Error> {
        Ok(match self {
            Self::Fixed => None,
            // pMARS would accept this seed too. It is above the distance, since a series that
            // starts at the distance stays there.
            Self::Random(bits) => {
                Some(Seed::Position(settings.distance + 1 + (bits % 100_000_000) as u32))
            }
            &Self::Number(number) if (0..=i32::MAX.into()).contains(&number) => {
                Some(Seed::Position(number as u32))
            }
            Self::Number(_) => {
                let least = settings.distance;
                let most = i32::MAX;
                return Err(Error::Invalid(format!("the seed must be from {least} to {most}")));
            }
            Self::Given(seed) => Some(seed.clone()),
        })
    }
}

impl Plan {
    /// Tells the listener if the seed takes the chance out of the positions.
    pub fn warn_if_frozen(&self, context: Context) {
        if self.battle.is_frozen(self.warriors) {
            context.notify(Notice::FrozenSeed);
        }
    }

    /// Tells the listener how the scores of duels could be made more trustworthy.
    pub(crate) fn advise(&self, context: Context) {
        self.warn_if_frozen(context);
        if self.battle.is_exhaustive_cheap() {
            let starts = Placer::permutations(&self.battle.settings);
            context.notify(Notice::ExhaustiveIsCheap { starts, rounds: self.battle.rounds });
        }
    }
}
