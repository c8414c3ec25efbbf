// SPDX-License-Identifier: GPL-2.0

//! Takes a camera's pixels through CSI-2 packets to the receiver's buffer.

use crate::{
    board::Board,
    models::Kind,
    picture::Scene,
    signal::{Content, Form, Size, Stream},
};
use kernel::prelude::*;
use wire::{
    csi2::{self, Event, Header, Verifier},
    Rgb,
};

/// How the receiver stores a pixel. On the wire, blue is first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ByteOrder {
    Bgr,
    Rgb,
}

/// Gathers a frame's rows from what the verifier finds.
struct Receiver {
    size: Size,
    order: ByteOrder,
    row: KVec<u8>,
    /// How many bytes this row has had, and how many rows came before it.
    filled: usize,
    rows: usize,
    intact: bool,
}

impl Receiver {
    fn take(&mut self, event: Event<'_>, store: &mut impl FnMut(usize, &[u8])) {
        match event {
            Event::LineStart(_) => self.filled = 0,
            Event::Payload(bytes) => {
                let room = self.row.get_mut(self.filled..self.filled + bytes.len());
                room.into_iter()
                    .for_each(|room| room.copy_from_slice(bytes));
                self.filled += bytes.len();
            }
            Event::LineEnd { .. } => {
                if self.order == ByteOrder::Rgb {
                    self.row.chunks_exact_mut(3).for_each(<[u8]>::reverse);
                }
                self.intact &= self.filled == self.row.len();
                store(self.rows, &self.row);
                self.rows += 1;
            }
            Event::FrameEnd => self.intact &= self.rows == self.size.height,
            Event::Violation(_) => self.intact = false,
            _ => {}
        }
    }
}

/// Returns what is getting through to the receiver `end`.
pub(crate) fn stream_to(board: &Board, end: usize) -> Option<Stream> {
    match board.parts.get(end)?.output.ok()?.form {
        Form::Csi(stream) => Some(stream),
        _ => None,
    }
}

/// A snapshot of what a receiver is being sent.
pub(crate) struct Sender {
    stream: Stream,
    scene: Scene,
}

impl Sender {
    /// Starts the next frame to the receiver `end`, if any is getting through.
    pub(crate) fn new(board: &mut Board, end: usize) -> Option<Self> {
        let stream = stream_to(board, end)?;
        let scene = match stream.content {
            Content::Pattern => Scene::Bars,
            Content::Camera { .. } => board.camera(end)?.scene.clone(),
        };
        if let Ok(Kind::CsiReceiver(receiver)) = board.kind_mut(end) {
            receiver.frames += 1;
        }
        Some(Self { stream, scene })
    }

    fn draw(&self, y: usize, line: &mut [Rgb]) {
        self.scene.draw(y, line);
        let Content::Camera { widen, bit_errors } = self.stream.content else {
            return;
        };
        // These happen on the cable, so the packet's checksum does not show them.
        if let Some(rgb) = line
            .get_mut(y % self.stream.size.width)
            .filter(|_| bit_errors)
        {
            *rgb = Rgb::from_xrgb(rgb.xrgb() ^ 0x80 << (y % 3 * 8));
        }
        if let Some(omap) = widen {
            line.iter_mut().for_each(|rgb| *rgb = omap.expand(*rgb));
        }
    }

    /// Sends a frame to a receiver that expects `size`, and hands each row received to `store`.
    pub(crate) fn capture(
        &self,
        size: Size,
        order: ByteOrder,
        mut store: impl FnMut(usize, &[u8]),
    ) -> Result {
        let sent = self.stream.size;
        let mut line = KVec::from_elem(Rgb::BLACK, sent.width, GFP_KERNEL)?;
        let mut packet = KVec::from_elem(0, csi2::line_size(sent.width), GFP_KERNEL)?;
        let mut verifier = Verifier::new();
        let mut receiver = Receiver {
            size,
            order,
            row: KVec::from_elem(0, size.width * 3, GFP_KERNEL)?,
            filled: 0,
            rows: 0,
            intact: true,
        };
        let mut sink = |event: Event<'_>| receiver.take(event, &mut store);

        verifier.feed(&Header::frame_start(0).to_bytes(), &mut sink);
        for y in 0..sent.height {
            self.draw(y, &mut line);
            csi2::pack_line(&line, &mut packet).map_err(|_| EINVAL)?;
            verifier.feed(&packet, &mut sink);
        }
        verifier.feed(&Header::frame_end(0).to_bytes(), &mut sink);
        verifier.finish(&mut sink);
        receiver.intact.then_some(()).ok_or(EIO)
    }
}
