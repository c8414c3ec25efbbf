// SPDX-License-Identifier: GPL-2.0

//! The enables that a camera does not drive.

use wire::camera_link::{Beat, Layout};
use wire::lvds::Word;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Enable {
    Dval,
    Fval,
}

/// The enables that count as high throughout.
#[derive(Clone, Copy)]
pub(super) struct Ties {
    dval: bool,
    pub(super) fval: bool,
}

impl Ties {
    pub(super) fn of(ignored: &[Enable]) -> Self {
        Self {
            dval: ignored.contains(&Enable::Dval),
            fval: ignored.contains(&Enable::Fval),
        }
    }

    #[inline]
    pub(super) fn apply(self, beat: Beat) -> Beat {
        Beat {
            dval: beat.dval || self.dval,
            fval: beat.fval || self.fval,
            ..beat
        }
    }

    pub(super) fn is_in_line(self, word: Word) -> bool {
        let beat = self.apply(Beat::from_word(word));
        beat.lval && beat.fval
    }

    /// The bits that a capture has to have. A test bench may leave the others open.
    pub(super) fn needed(self, layout: Layout) -> Word {
        let beat = Beat {
            dval: !self.dval,
            fval: !self.fval,
            ..Beat::pixel(layout.pack(u32::MAX))
        };
        beat.to_word()
    }

    /// Ties DVAL if `words` show that the camera holds it low, and returns whether they do.
    ///
    /// Fewer clocks of DVAL than there are lines are no picture, but may be damage.
    pub(super) fn learn(&mut self, words: impl Iterator<Item = Word>) -> bool {
        let (mut lines, mut highs, mut was_in_line) = (0, 0, false);
        for word in words {
            let is_in_line = self.is_in_line(word);
            lines += usize::from(is_in_line && !was_in_line);
            highs += usize::from(Beat::from_word(word).dval);
            was_in_line = is_in_line;
        }
        let is_low = !self.dval && highs < lines;
        self.dval |= is_low;
        is_low
    }
}
