// SPDX-License-Identifier: GPL-2.0

//! Notes on how a camera uses the lines, where that may not be what the user expects.

use wire::camera_link::{Beat, Layout};

use crate::count;

#[derive(Default)]
pub(super) struct Usage {
    /// The port bits that have been high in a pixel, and those that have been low. A0 is lowest.
    high: u32,
    low: u32,
    spare: u64,
    /// The pulses of LVAL that started outside a frame, and inside one.
    pulses: [u64; 2],
    lval: bool,
}

impl Usage {
    #[inline]
    pub(super) fn push(&mut self, beat: Beat) {
        if beat.is_pixel() {
            let [a, b, c] = beat.ports;
            let bits = u32::from_le_bytes([a, b, c, 0]);
            (self.high, self.low) = (self.high | bits, self.low | !bits);
        }
        self.spare += u64::from(beat.spare);
        if !std::mem::replace(&mut self.lval, beat.lval) && beat.lval {
            self.pulses[usize::from(beat.fval)] += 1;
        }
    }

    pub(super) fn notes(&self, layout: Layout) -> Vec<String> {
        let mut notes = Vec::from_iter(self.ports(layout));
        match self.pulses {
            [0, 0] => notes.push("LVAL is never high".into()),
            [_, 0] if self.low == 0 => notes.push(
                "LVAL pulses only while FVAL is low; for a line-scan camera, give --ignore fval"
                    .into(),
            ),
            _ if self.low == 0 => notes.push(
                "DVAL is never high with LVAL and FVAL; --ignore dval reads without it".into(),
            ),
            [outside, inside] if outside > 2 * inside => notes.push(format!(
                "{outside} of LVAL's {} are outside a frame",
                count(outside + inside, "pulse")
            )),
            _ => {}
        }
        if self.spare > 0 {
            let clocks = count(self.spare, "clock");
            notes.push(format!("the spare bit, RxOUT23, is high in {clocks}"));
        }
        notes
    }

    /// Compares the lines that change with those that `layout` reads.
    fn ports(&self, layout: Layout) -> Option<String> {
        let top = (self.high & self.low).checked_ilog2()?;
        let name = format!("{}{}", ["A", "B", "C"][top as usize / 8], top % 8);
        let least = Layout::with_bits((top + 1).max(8).next_multiple_of(2));
        let least = least.filter(|&least| least != Layout::Rgb888);
        let option = least.map(|least| format!("--mono {}", least.bits()));
        match layout {
            Layout::Rgb888 => Some(format!(
                "no line above {name} changes; for a monochrome camera, give {} or more",
                option?
            )),
            _ => (top >= layout.bits()).then(|| {
                format!(
                    "{name} changes, but --mono {} does not read it; {} does",
                    layout.bits(),
                    option.as_deref().unwrap_or("only RGB888")
                )
            }),
        }
    }
}
