//! Finds the code for a cell, by its rank among the common forms.
//!
//! The commonest eight, which are about half of all steps, are found by halves, as processors
//! predict a few comparisons better than a jump through a table. The form with rank 5 takes four:
//!
//! ```text
//! below 8? yes    below 4? no    below 6? yes    below 5? no
//! ```
//!
//! The others would take too many, and do go through a table. Either way leads to a copy of
//! [`Step::execute`] in which the form is a constant, and of which the compiler keeps only what
//! that form does. Any other form goes to a copy that reads its flags.

use std::hint::black_box;

use super::code::{Code, Flag};
use super::common::COMMON;
use super::kinds::Kind;
use super::operands::{ANY, Step};
use super::step::Effect;

impl<K: Kind> Step<'_, K, ANY> {
    /// Executes the cell, unless it is one that is left to [`Step::execute_any`].
    #[inline(always)]
    pub(super) fn dispatch(&mut self) -> Option<Effect> {
        let rank = self.code.rank();

        // A search from `$first` on. The list has the sizes of the ever smaller halves.
        macro_rules! search {
            ($first:expr, []) => {
                Some(self.execute_known::<{ Code::new(&COMMON[$first]).0 }>())
            };
            ($first:expr, [$half:literal $($smaller:literal)*]) => {
                if rank < $first + $half {
                    search!($first, [$($smaller)*])
                } else {
                    search!($first + $half, [$($smaller)*])
                }
            };
        }

        macro_rules! look_up {
            ($($rank:literal)*) => {
                match rank {
                    $($rank if const { $rank < K::COMMON_FORMS } => return search!($rank, []),)*
                    _ => {}
                }
            };
        }

        if const { K::COMMON_FORMS > 0 } && rank < 8 {
            return search!(0, [4 2 1]);
        }
        look_up! {
            8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37
            38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64 65 66
            67 68 69 70 71 72 73 74 75 76 77 78 79 80 81 82 83 84 85 86 87 88 89 90 91 92 93 94 95
            96 97 98 99 100 101 102 103 104 105 106 107 108 109 110 111 112 113 114 115 116 117 118
            119 120 121 122 123 124 125 126 127 128 129 130 131 132 133 134 135 136 137 138 139 140
            141 142 143 144 145 146 147 148 149 150 151 152 153 154 155 156 157 158 159 160 161 162
            163 164 165 166 167 168 169 170 171 172 173 174 175 176 177 178 179 180 181 182 183 184
            185 186 187 188 189 190 191 192 193 194 195 196 197 198 199 200 201 202 203 204 205 206
            207 208 209 210 211 212 213 214 215 216 217 218 219 220 221 222 223 224 225 226 227 228
            229 230 231 232 233 234 235 236 237 238 239 240 241 242 243 244 245 246 247 248 249 250
            251 252 253 254 255
        }
        // With every common form there, too little is left to be worth the room in the loop.
        if const { K::COMMON_FORMS < COMMON.len() } && !self.code.has(Flag::Rare) {
            return Some(self.execute());
        }
        None
    }

    /// Inlining all of these is most of the crate's time to compile, so builds for testing do not.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn execute_known<const CODE: u32>(&mut self) -> Effect {
        let Self { rules, size, wraps, marker, pc, .. } = *self;
        let code = Code(CODE);
        let mut step = Step::<K, CODE> { rules, size, core: self.core, wraps, marker, pc, code };
        let effect = step.execute();
        // This keeps the compiler from sharing the ends of the copies, which it would join with
        // chains of jumps. It is no instruction itself.
        black_box(());
        effect
    }
}
