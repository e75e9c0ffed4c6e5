//! The two generators that pMARS places warriors with.

const MODULUS: i64 = (1 << 31) - 1;

/// A series of numbers below 2^31.
#[derive(Clone, Debug)]
pub(crate) struct Random {
    state: i64,
    cipher: Option<Cipher>,
}

impl Random {
    /// Park and Miller's generator. Zero is followed by zero.
    pub(crate) fn new(state: i64) -> Self {
        Self { state, cipher: None }
    }

    /// After `state`, the series is a counter enciphered under `key`.
    pub(crate) fn keyed(state: i64, key: &[u8]) -> Self {
        Self { state, cipher: Some(Cipher::new(key)) }
    }

    /// Whether every number will be zero.
    pub(crate) fn is_stuck(&self) -> bool {
        self.cipher.is_none() && self.state.rem_euclid(MODULUS) == 0
    }

    /// The current number, reduced to `0..bound`.
    pub(crate) fn below(&self, bound: u32) -> u32 {
        self.state.rem_euclid(bound.into()) as u32
    }

    pub(crate) fn advance(&mut self) -> &Self {
        self.state = match &mut self.cipher {
            Some(cipher) => i64::from(cipher.next()) & MODULUS,
            None => self.state.rem_euclid(MODULUS) * 16807 % MODULUS,
        };
        self
    }
}

/// RC5-32/12/8 in counter mode, but for [`mix`].
#[derive(Clone, Debug)]
struct Cipher {
    table: [u32; 26],
    counter: u32,
}

/// What pMARS 0.9.4 has in place of RC5's left rotation: both shifts are by the same count.
fn mix(word: u32, count: u32) -> u32 {
    word.wrapping_shl(count) | word.wrapping_shr(count)
}

impl Cipher {
    /// A key longer than eight bytes is folded onto itself.
    fn new(text: &[u8]) -> Self {
        let mut key = [0u32; 2];
        for (at, &byte) in text.iter().enumerate() {
            key[at / 4 % 2] ^= u32::from(byte) << (at % 4 * 8);
        }
        let mut table: [u32; 26] = std::array::from_fn(|i| {
            0x9e37_79b9_u32.wrapping_mul(i as u32).wrapping_add(0xb7e1_5163)
        });
        let (mut a, mut b) = (0u32, 0u32);
        for turn in 0..3 * table.len() {
            let (entry, word) = (&mut table[turn % 26], &mut key[turn % 2]);
            a = mix(entry.wrapping_add(a).wrapping_add(b), 3);
            b = mix(word.wrapping_add(a).wrapping_add(b), a.wrapping_add(b));
            (*entry, *word) = (a, b);
        }
        Self { table, counter: 0 }
    }

    fn next(&mut self) -> u32 {
        let (mut a, mut b) = (self.table[0], self.counter.wrapping_add(self.table[1]));
        for &entry in &self.table[2..] {
            (a, b) = (b, mix(a ^ b, b).wrapping_add(entry));
        }
        self.counter = self.counter.wrapping_add(1);
        b
    }
}
