// SPDX-License-Identifier: GPL-2.0

//! Numbers as analysers, simulators and spreadsheets write them.

use super::source::{ones, Levels, MAX_WIDTH};

/// How the cells of a table are written.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Radix {
    Bin = 2,
    Oct = 8,
    Dec = 10,
    Hex = 16,
}

impl Radix {
    /// Reads the name that Vivado or Quartus gives it.
    pub(super) fn from_name(name: &str) -> Option<Self> {
        match name.trim().to_lowercase().get(..3)? {
            "bin" => Some(Self::Bin),
            "oct" => Some(Self::Oct),
            "dec" | "uns" | "sig" => Some(Self::Dec),
            "hex" => Some(Self::Hex),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Bin => "binary",
            Self::Oct => "octal",
            Self::Dec => "decimal",
            Self::Hex => "hexadecimal",
        }
    }

    /// The digits that `width` bits are padded to, unless this is decimal.
    pub(super) fn digits(self, width: u32) -> usize {
        width.div_ceil((self as u32).ilog2()) as usize
    }
}

/// Reads a value of at most `width` bits. A prefix such as `0x` or `7'b` overrules `radix`.
#[inline]
pub(super) fn parse(cell: &[u8], radix: Radix, width: u32) -> Option<Levels> {
    // A lane's word is by far the commonest cell, so its digits are taken all at once.
    if let (Radix::Bin, 7.., &[a, b, c, d, e, f, g]) = (radix, width, cell) {
        let digits = u64::from_be_bytes([b'0', a, b, c, d, e, f, g]) ^ 0x3030_3030_3030_3030;
        if digits & !0x0101_0101_0101_0101 == 0 {
            // The product has the low bit of each byte in its top byte.
            let bits = digits.wrapping_mul(0x0102_0408_1020_4080) >> 56;
            return Some(Levels::known(bits.into()));
        }
    }
    if radix == Radix::Bin && (1..=width.min(8) as usize).contains(&cell.len()) {
        let (mut bits, mut others) = (0, 0);
        for digit in cell {
            bits = bits << 1 | digit & 1;
            others |= digit & !1 ^ b'0';
        }
        if others == 0 {
            return Some(Levels::known(bits.into()));
        }
    }
    parse_any(cell, radix, width)
}

fn parse_any(cell: &[u8], radix: Radix, width: u32) -> Option<Levels> {
    // In `0x10000`, the x may be one unknown digit of seven.
    let has_prefix = cell.starts_with(b"0x") && cell.len() != radix.digits(width);
    if let Some(value) = digits(cell, radix, width).filter(|_| !has_prefix) {
        return Some(value);
    }
    let cell = std::str::from_utf8(cell).ok()?.to_ascii_lowercase();
    // What people add to keep a spreadsheet from taking it for a number.
    let cell = cell.trim_start_matches(['=', '"']);
    if let Some((radix, rest)) = split_radix(cell) {
        return digits(rest.as_bytes(), radix, width);
    }
    let cell = cell.trim_start_matches('\'');
    digits(cell.as_bytes(), radix, width)
        .or_else(|| digits(undress(cell)?.as_bytes(), radix, width))
}

fn split_radix(cell: &str) -> Option<(Radix, &str)> {
    let unsized_literal = cell.trim_start_matches(|c: char| c.is_ascii_digit());
    let marks = [
        (cell.strip_prefix("0x"), Radix::Hex),
        (cell.strip_prefix("0b"), Radix::Bin),
        (cell.strip_suffix('h'), Radix::Hex),
        (unsized_literal.strip_prefix("'h"), Radix::Hex),
        (unsized_literal.strip_prefix("'b"), Radix::Bin),
        (unsized_literal.strip_prefix("'o"), Radix::Oct),
        (unsized_literal.strip_prefix("'d"), Radix::Dec),
    ];
    marks
        .into_iter()
        .find_map(|(rest, radix)| Some((radix, rest?)))
}

fn digits(cell: &[u8], radix: Radix, width: u32) -> Option<Levels> {
    let is_unknown = |digit: &u8| b"xzuw".contains(&digit.to_ascii_lowercase());
    let (negative, cell) = match cell {
        [b'-', rest @ ..] if radix == Radix::Dec => (true, rest),
        _ => (false, cell),
    };
    cell.first().filter(|&&first| first != b'_')?;
    if cell.iter().all(is_unknown) {
        return Some(Levels::unknown(ones(width)));
    }
    let (base, mut value) = (radix as u128, Levels::default());
    for digit in cell.iter().filter(|&&digit| digit != b'_') {
        value.high = value.high.checked_mul(base)?;
        value.unknown = value.unknown.wrapping_mul(base);
        match char::from(*digit).to_digit(radix as u32) {
            Some(digit) => value.high = value.high.checked_add(digit.into())?,
            None if is_unknown(digit) && radix != Radix::Dec => value.unknown |= base - 1,
            None => return None,
        }
    }
    if value.high
        > if negative {
            1 << (width - 1)
        } else {
            ones(width)
        }
    {
        return None;
    }
    if negative {
        value.high = value.high.wrapping_neg();
    }
    Some(value.map(|bits| bits & ones(width)))
}

/// Takes off what a spreadsheet adds to a number.
fn undress(cell: &str) -> Option<String> {
    if let Some((mantissa, power)) = cell.split_once("e+") {
        // 1.100011E+06 has every digit, but 1.10E+06 has been rounded.
        let digits = mantissa.replace(['.', ','], "");
        let (whole, rest) = digits.split_at_checked(usize::from(power.parse::<u8>().ok()?) + 1)?;
        return rest
            .bytes()
            .all(|digit| digit == b'0')
            .then(|| whole.into());
    }
    let decimals = [".0", ",0", ".00", ",00"];
    let whole = decimals.iter().find_map(|zeros| cell.strip_suffix(zeros));
    let mut groups = whole
        .unwrap_or(cell)
        .split([',', '.', ' ', '\'', '\u{a0}', '\u{202f}']);
    let first = groups.next()?.to_owned();
    groups.try_fold(first, |digits, group| {
        (group.len() == 3).then(|| digits + group)
    })
}

/// Whether a cell is a number or a time, rather than a name or prose.
pub(super) fn is_value(cell: &[u8]) -> bool {
    let fits = |radix| parse(cell, radix, MAX_WIDTH).is_some();
    fits(Radix::Bin) || fits(Radix::Hex) || time(cell).is_some()
}

/// Returns the seconds in a unit of time.
pub(super) fn unit(name: &str) -> Option<f64> {
    Some(match name {
        "s" | "sec" | "seconds" => 1.0,
        "ms" | "milliseconds" => 1e-3,
        "us" | "\u{b5}s" | "\u{3bc}s" | "microseconds" => 1e-6,
        "ns" | "nanoseconds" => 1e-9,
        "ps" | "picoseconds" => 1e-12,
        "fs" | "femtoseconds" => 1e-15,
        _ => return None,
    })
}

fn number(text: &str) -> Option<f64> {
    let text = Some(text.trim()).filter(|text| !text.ends_with(','))?;
    let number = text.parse().or_else(|_| text.replace(',', ".").parse());
    number.ok().filter(|number: &f64| number.is_finite())
}

/// Reads a time, and the seconds in its unit if it has one.
pub(super) fn time(cell: &[u8]) -> Option<(f64, Option<f64>)> {
    let cell = std::str::from_utf8(cell).ok()?;
    let cell = cell.trim_matches(['[', ']', '@', ':']);
    let figure = cell.trim_end_matches(char::is_alphabetic);
    if let Some(time) = number(figure) {
        return match &cell[figure.len()..] {
            "" => Some((time, None)),
            name => Some((time, Some(unit(name)?))),
        };
    }
    // ISO 8601. No capture is long enough for its date to matter.
    let of_day = cell.split_once('T')?.1.split(['Z', '+', '-']).next()?;
    let mut parts = of_day.contains(':').then(|| of_day.split(':'))?;
    let seconds = parts.try_fold(0.0, |sum, part| Some(sum * 60.0 + number(part)?))?;
    Some((seconds, Some(1.0)))
}

/// Reads a rate such as `175 MHz`, in hertz.
pub(crate) fn frequency(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let figure = text.trim_end_matches(char::is_alphabetic);
    let scale = match text[figure.len()..].trim_end_matches("hz") {
        "" => 1.0,
        "k" => 1e3,
        "m" => 1e6,
        "g" => 1e9,
        _ => return None,
    };
    Some(number(figure)? * scale).filter(|rate| (1.0..1e15).contains(rate))
}
