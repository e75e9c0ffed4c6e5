//! Where the assembler gives up on runaway input. `docs/limits.md` states the same figures.

use tercet_mars::Settings;

/// EQU uses and FOR loops inside one another.
pub(crate) const MAX_NESTING: usize = 200;

/// Parentheses and assignments inside one another.
pub(crate) const MAX_EXPRESSION_DEPTH: usize = 200;

/// Tokens in the source, and lines and tokens gone through while it is expanded.
pub(crate) const MAX_STEPS: usize = 2_000_000;

/// Instructions after which a warrior, too long already, is not expanded further. Up to there they
/// are counted, so that the help can name a length limit that would do.
pub(crate) fn most_instructions(settings: &Settings) -> usize {
    (2 * settings.longest_warrior()).max(10_000) as usize
}

/// The levels of nesting that count for one step, as each instruction keeps a list of its own.
pub(crate) const LEVELS_PER_STEP: usize = 8;

/// The steps that each token of an assertion counts for, if values are sought that make it true.
pub(crate) const STEPS_PER_SOLVED_TOKEN: usize = 64;

/// The steps that a message counts for, so that a loop of warnings ends as soon as any other.
pub(crate) const STEPS_PER_MESSAGE: usize = 20;

/// The steps that comparing a word with all the opcodes counts for.
pub(crate) const STEPS_PER_GUESS: usize = 100;

/// Tokens gone through to find the values of EQUs for the symbol table. The rest have none.
pub(crate) const MAX_SYMBOL_STEPS: usize = 200_000;

/// Names that are compared with an unknown one in search of a suggestion.
pub(crate) const MAX_CANDIDATES: usize = 1000;

/// The steps of an assembly above which no other settings are tried for it.
pub(crate) const MAX_REMEDY_STEPS: usize = 100_000;

/// The bytes of source that count for one of those steps, as each trial reads them all again.
pub(crate) const BYTES_PER_STEP: usize = 4;

/// Assemblies in search of the settings that a warrior needs, besides one for each preset.
pub(crate) const MAX_REMEDY_ATTEMPTS: usize = 8;

/// Tokens of an assertion for which settings are sought.
pub(crate) const MAX_REMEDY_TOKENS: usize = 200;

/// How far from its present value a setting is tried, for `CORESIZE % 7 == 0` and its like.
pub(crate) const MAX_REMEDY_DISTANCE: i64 = 128;

/// Expansions that one message points at.
pub(crate) const MAX_RELATED: usize = 4;
