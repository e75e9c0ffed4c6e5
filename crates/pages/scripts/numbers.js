// Numbers as text.

const ENGLISH = new Intl.NumberFormat("en");

/** @param {number} count */
export const grouped = (count) => ENGLISH.format(count);

/**
 * @param {number} count
 * @param {string} one
 * @param {string} many
 */
export const counted = (count, one, many) => `${grouped(count)} ${count === 1 ? one : many}`;

/**
 * A score with so many decimals, as the command line prints it. Rust rounds an exact half to the
 * even digit, and `toFixed` rounds it up: 62.5 is 62 in Rust, and would be 63 here.
 * @param {number} value
 * @param {number} decimals
 */
export function rounded(value, decimals) {
  // The halves that a float holds exactly are the odd multiples of 1/2, for one decimal of 1/4, ...
  const isExactHalf = (value * 2 ** (decimals + 1)) % 2 === 1;
  if (!isExactHalf) return value.toFixed(decimals);
  const scale = 10 ** decimals;
  const even = 2 * Math.round((value * scale) / 2);
  return (even / scale).toFixed(decimals);
}

/**
 * Points per 100 rounds, with 3 for a win and 1 for a tie.
 * @param {number} wins
 * @param {number} ties
 * @param {number} rounds
 */
export const duelScore = (wins, ties, rounds) => (100 * (3 * wins + ties)) / rounds;
