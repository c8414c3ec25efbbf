// SPDX-License-Identifier: GPL-2.0

//! Takes a camera's bus through every part and cable on its way to a parallel receiver.

use crate::{
    bindings::serdes_sim_input,
    board::Board,
    models::{camera::Bus, Kind},
    picture::Scene,
    signal::Size,
    stage::Stage,
    wires::{self, DATA_VALID, FRAME_VALID, LINE_VALID},
};
use kernel::prelude::*;
use wire::Rgb;

/// Clocks of blanking on each side of a row. There is one such row above the picture.
const BLANK: usize = 4;

/// A snapshot of the way from a camera to a receiver.
pub(crate) struct Sampling {
    bus: Bus,
    size: Size,
    scene: Scene,
    stages: KVec<Stage>,
    input: serdes_sim_input,
}

impl Sampling {
    /// Starts the next frame to the receiver `end`, if any is getting through.
    pub(crate) fn new(board: &mut Board, end: usize) -> Result<Option<Self>> {
        let reached = board.parts.get(end).is_some_and(|part| part.output.is_ok());
        let camera = board.camera(end).filter(|_| reached);
        let Some((bus, size, scene)) =
            camera.and_then(|camera| Some((camera.bus()?, camera.size(), camera.scene.clone())))
        else {
            return Ok(None);
        };
        let stages = board.stages(end)?;
        let Kind::ParallelReceiver(receiver) = board.kind_mut(end)? else {
            return Ok(None);
        };
        receiver.frames += 1;
        Ok(receiver.input.map(|input| Self {
            bus,
            size,
            scene,
            stages,
            input,
        }))
    }

    /// Returns the clocks of row `y`, or of the blank row, as they leave the camera.
    fn send(&self, y: Option<usize>, row: &mut [Rgb], clocks: &mut KVVec<u32>) {
        let frame = y.map_or(0, |_| FRAME_VALID);
        let mut put = |data, enables| {
            // There is room for the longest row.
            let _ = clocks.push_within_capacity(self.bus.word(data, frame | enables));
        };
        (0..BLANK).for_each(|_| put(0, 0));
        if let Some(y) = y {
            self.scene.draw(y, row);
            let format = self.bus.format;
            format.send(y, row, &mut |data| put(data, LINE_VALID | DATA_VALID));
        }
        (0..BLANK).for_each(|_| put(0, 0));
    }

    /// Hands `store` the bytes that the receiver makes of each row, and returns their number.
    pub(crate) fn capture(&self, mut store: impl FnMut(usize, &[u8])) -> Result<usize> {
        let input = self.input;
        let when = |condition, enable| if condition { enable } else { 0 };
        let heeded = LINE_VALID | FRAME_VALID | when(input.heeds_de, DATA_VALID);
        let awaited = when(input.line_high, LINE_VALID)
            | when(input.frame_high, FRAME_VALID)
            | when(input.heeds_de && input.de_high, DATA_VALID);
        let (shift, lines) = (input.shift.min(24), input.lines.clamp(1, 24));
        let sample_bytes = lines.div_ceil(8);

        let room = 2 * (self.size.width + BLANK);
        let mut row = KVec::from_elem(Rgb::BLACK, self.size.width, GFP_KERNEL)?;
        let mut clocks = KVVec::with_capacity(room, GFP_KERNEL)?;
        let mut bytes = KVVec::with_capacity(3 * room, GFP_KERNEL)?;
        let mut total = 0;
        for y in 0..=self.size.height {
            clocks.clear();
            bytes.clear();
            self.send(y.checked_sub(1), &mut row, &mut clocks);
            for &stage in &self.stages {
                wires::apply(stage, &mut clocks);
            }
            for word in clocks.iter().filter(|&word| word & heeded == awaited) {
                let sample = (word & wires::DATA) >> shift & ((1 << lines) - 1);
                for byte in 0..sample_bytes {
                    let place = match input.high_byte_first {
                        true => sample_bytes - 1 - byte,
                        false => byte,
                    };
                    let _ = bytes.push_within_capacity((sample >> (8 * place)) as u8);
                }
            }
            store(total, &bytes);
            total += bytes.len();
        }
        Ok(total)
    }
}
