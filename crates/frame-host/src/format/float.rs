//! Doubles as msvcrt prints them: 17 digits and then zeros, halves rounded up, and three digits of
//! exponent. The names of infinity and NaN are treated as digits, which is how `1.#J` comes about.

/// The value is `0.DIGITS` times ten to the `point`.
struct Decimal {
    digits: Vec<u8>,
    point: i32,
}

impl Decimal {
    fn new(value: f64) -> Self {
        const QUIET: u64 = 1 << 51;
        let name = match value.to_bits() {
            _ if value.is_finite() => {
                let text = format!("{:.16e}", value.abs());
                let (digits, exponent) = text.split_once('e').expect("the format has an exponent");
                let exponent: i32 = exponent.parse().expect("an exponent is a number");
                return Self { digits: digits.replace('.', "").into(), point: exponent + 1 };
            }
            _ if value.is_infinite() => "1#INF",
            0xFFF8_0000_0000_0000 => "1#IND",
            bits if bits & QUIET != 0 => "1#QNAN",
            _ => "1#SNAN",
        };
        Self { digits: name.into(), point: 1 }
    }

    /// Keeps so many digits.
    fn round(&mut self, count: i32) {
        let Ok(count) = usize::try_from(count) else { return self.digits.clear() };
        let up = self.digits.get(count).is_some_and(|&digit| digit >= b'5');
        self.digits.truncate(count);
        if up {
            while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
            match self.digits.last_mut() {
                Some(digit) => *digit += 1,
                None => (self.digits, self.point) = (vec![b'1'], self.point + 1),
            }
        }
    }

    /// The digits, with a point after `point` of them and `decimals` more.
    fn spell(&self, point: i32, decimals: i32, alternate: bool) -> Vec<u8> {
        let digit = |index| {
            *usize::try_from(index).ok().and_then(|index| self.digits.get(index)).unwrap_or(&b'0')
        };
        let mut text: Vec<u8> =
            if point > 0 { (0..point).map(digit).collect() } else { vec![b'0'] };
        if decimals > 0 || alternate {
            text.push(b'.');
        }
        text.extend((point..point + decimals).map(digit));
        text
    }
}

fn hexadecimal(value: f64, precision: usize, alternate: bool) -> String {
    let (exponent, fraction) = ((value.to_bits() >> 52) & 0x7FF, value.to_bits() & ((1 << 52) - 1));
    let kept = precision.min(13);
    let dropped = 4 * (13 - kept);
    let mantissa = (u64::from(exponent != 0) << 52) | fraction;
    let rounded = (mantissa + ((1 << dropped) >> 1)) >> dropped;
    let digits = format!("{rounded:0width$x}", width = kept + 1);
    let point = if precision > 0 || alternate { "." } else { "" };
    let exponent = if value == 0.0 { 0 } else { exponent.max(1) as i64 - 1023 };
    format!("0x{}{point}{:0<precision$}p{exponent:+}", &digits[..1], &digits[1..])
}

/// A double without its sign, for one of the letters `aAeEfgG`.
pub(super) fn magnitude(value: f64, letter: u8, precision: usize, alternate: bool) -> Vec<u8> {
    if matches!(letter, b'a' | b'A') && value.is_finite() {
        let text = hexadecimal(value, precision, alternate);
        return if letter == b'A' { text.to_ascii_uppercase() } else { text }.into();
    }
    let (mut decimal, precision) = (Decimal::new(value), precision as i32);
    let general = matches!(letter, b'g' | b'G');
    let (scientific, decimals) = if general {
        let count = precision.max(1);
        decimal.round(count);
        let scientific = !(-3..=count).contains(&decimal.point);
        (scientific, count - if scientific { 1 } else { decimal.point })
    } else {
        let scientific = matches!(letter, b'e' | b'E');
        decimal.round(precision + if scientific { 1 } else { decimal.point });
        (scientific, precision)
    };
    let mut text = decimal.spell(if scientific { 1 } else { decimal.point }, decimals, alternate);
    if general && !alternate && decimals > 0 {
        while text.pop_if(|digit| *digit == b'0').is_some() {}
        text.pop_if(|point| *point == b'.');
    }
    if scientific {
        text.push(if letter.is_ascii_uppercase() { b'E' } else { b'e' });
        text.extend(format!("{:+04}", decimal.point - 1).bytes());
    }
    text
}
