//! What a search may choose from.

use tercet_mars::Warrior;

use crate::Random;

/// One choice, as numbers whose meaning only its [`Space`] knows.
pub type Genome = Vec<i64>;

/// A set of warriors, with ways to move about in it.
pub trait Space: Sync {
    /// Text that differs whenever genomes would mean something else.
    fn identity(&self) -> String;
    /// Where lineage number `lineage` starts, unless that is left to chance.
    fn founder(&self, lineage: u64) -> Option<Genome>;
    /// Any choice. A space may give each lineage choices of one kind, so that the kind which does
    /// best by chance does not take over them all.
    fn random(&self, lineage: u64, random: &mut Random) -> Genome;
    /// A choice near `parent`, which may take parts of `donor`. Both give warriors.
    fn child(&self, parent: &Genome, donor: &Genome, random: &mut Random) -> Genome;
    /// The warrior, if the numbers give one that the settings admit.
    fn warrior(&self, genome: &Genome) -> Option<Warrior>;
}
