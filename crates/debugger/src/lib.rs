//! Steps through Core War battles. Knows nothing of keys, screens or files.
//!
//! A [`Timeline`] moves through a battle both ways, and a [`Debugger`] adds sources, breakpoints and
//! goals to it. A [`Game`] is the battle under pMARS's line debugger, which only goes forwards but
//! can change the core. [`explain`] steps through a whole duel, and says how it was decided.
//!
//! ```
//! use tercet_arena::{Battle, Workers};
//! use tercet_debugger::Timeline;
//! use tercet_mars::{Instruction, Opcode, Seed, Settings, Warrior};
//!
//! let slides = Warrior::new(vec![Instruction { opcode: Opcode::Nop, ..Instruction::EMPTY }; 5]);
//! let battle = Battle::new(Settings::default(), 1, Seed::Position(4000));
//! let mut timeline = Timeline::new(&battle, &[&slides], 1, Workers::default())?;
//! timeline.seek(4);
//! timeline.seek(2);
//! assert_eq!(timeline.now().next_address(), Some(2));
//! # Ok::<(), tercet_arena::Error>(())
//! ```

mod addresses;
mod debugger;
mod explain;
mod game;
mod narration;
mod program;
mod stops;
mod timeline;

pub use addresses::NotAnAddress;
pub use debugger::{Debugger, Direction, Goal, Halt, Motion};
pub use explain::{
    Cause, Cost, Explanation, FieldExplanation, Kind, Line, ShowRound, explain, explain_field,
};
pub use game::{Game, Marks, Pause};
pub use program::Program;
pub use stops::{Point, Stop, Stops};
pub use timeline::{Act, Ancestor, History, Moment, Timeline};
