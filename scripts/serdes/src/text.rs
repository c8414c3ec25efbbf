// SPDX-License-Identifier: GPL-2.0

//! Text on its way in from a file, and on its way out to a terminal.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Cursor, Read, Write};

use encoding_rs_io::DecodeReaderBytesBuilder;

/// Turns UTF-16, or UTF-8 with a byte-order mark, into plain UTF-8. Anything else passes as it is.
pub(crate) fn decode(mut input: impl Read) -> io::Result<impl Read> {
    let mut start = Vec::new();
    input.by_ref().take(4).read_to_end(&mut start)?;
    // UTF-16 without a byte-order mark shows in the zero half of each ASCII character.
    let mark: &[u8] = match start[..] {
        [1..0x80, 0, 1..0x80, 0] => b"\xff\xfe",
        [0, 1..0x80, 0, 1..0x80] => b"\xfe\xff",
        _ => b"",
    };
    Ok(DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(Cursor::new([mark, &start].concat()).chain(input)))
}

/// Does what [`decode`] does to a whole file.
pub(crate) fn decode_all(file: &[u8]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    decode(file)?.read_to_end(&mut text)?;
    Ok(text)
}

/// Drops a terminal's colours, and makes plain spaces of a web page's no-break ones.
#[inline]
pub(crate) fn unstyle(text: &mut Vec<u8>) {
    if memchr::memchr2(0x1b, 0xc2, text).is_none() {
        return;
    }
    let styled = std::mem::take(text);
    let mut rest = &styled[..];
    while let [first, after @ ..] = rest {
        let (kept, after) = match (after_colour(rest), rest) {
            (Some(after), _) => (None, after),
            (None, [0xc2, 0xa0, after @ ..]) => (Some(b' '), after),
            _ => (Some(*first), after),
        };
        text.extend(kept);
        rest = after;
    }
}

fn after_colour(text: &[u8]) -> Option<&[u8]> {
    let code = text.strip_prefix(b"\x1b[")?;
    let end = code
        .iter()
        .position(|c| !c.is_ascii_digit() && *c != b';')?;
    b"mK".contains(&code[end]).then(|| &code[end + 1..])
}

/// Whether the start of a decoded file is text. A title may be in any code page.
pub(crate) fn is_text(start: &[u8]) -> bool {
    let mut start = start.to_vec();
    unstyle(&mut start);
    let is_control = |c: &&u8| c.is_ascii_control() && !c.is_ascii_whitespace();
    let controls = start.iter().filter(is_control).count();
    let others = start.iter().filter(|c| !c.is_ascii()).count();
    // An old editor ends a file with one control character.
    controls <= 1 + start.len() / 100 && others * 3 <= start.len()
}

/// Whether a terminal would act on `c`, or show nothing for it.
fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}'
            | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}'
            | '\u{fff9}'..='\u{fffb}' | '\u{e0000}'..='\u{e007f}')
}

/// Text in which hidden characters are spelt as in JSON, so that JSON keeps its meaning.
struct Escaped<'a> {
    text: &'a [u8],
    spared: &'static [char],
}

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for chunk in self.text.utf8_chunks() {
            for c in chunk.valid().chars() {
                if is_hidden(c) && !self.spared.contains(&c) {
                    for unit in c.encode_utf16(&mut [0; 2]) {
                        write!(f, "\\u{unit:04x}")?;
                    }
                } else {
                    f.write_char(c)?;
                }
            }
            write!(f, "{}", chunk.invalid().escape_ascii())?;
        }
        Ok(())
    }
}

/// Escapes text from a file that belongs on one line: line ends and tabs too.
pub(crate) fn escape(text: impl AsRef<[u8]>) -> String {
    let (text, spared) = (text.as_ref(), &[]);
    Escaped { text, spared }.to_string()
}

/// Where reports and errors go. It escapes everything hidden but line ends and tabs.
///
/// A reader such as `head` may leave early without changing the exit status.
pub(crate) struct Console<W>(pub(crate) W);

fn unless_closed(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

impl<W: Write> Write for Console<W> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let spared = &['\n', '\t'];
        let escaped = Escaped { text, spared }.to_string();
        unless_closed(self.0.write_all(escaped.as_bytes()))?;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0.flush())
    }
}
