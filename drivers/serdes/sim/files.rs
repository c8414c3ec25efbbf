// SPDX-License-Identifier: GPL-2.0

//! What the debugfs files hold, and what writing to them does.

use crate::{
    bindings::serdes_sim_file::{self, *},
    board::{Board, Host},
    decimal::Decimal,
    models::Kind,
    picture::{self, Contents},
    scan::Scan,
};
use core::fmt::Write;
use kernel::{bindings::ENODATA, new_mutex, prelude::*, sync::Mutex};

pub(crate) fn errno(code: u32) -> Error {
    Error::from_errno(-(code as c_int))
}

pub(crate) fn state(board: &mut Board, part: usize, out: &mut Contents) -> Result {
    board.show(part, out)?;
    if let Kind::Panel(_) = board.kind_mut(part)? {
        let syncs = match Scan::new(board, part)?
            .map(|scan| scan.syncs())
            .transpose()?
        {
            Some([true, true]) => "both",
            Some([true, false]) => "hsync",
            Some([false, true]) => "vsync",
            _ => "none",
        };
        writeln!(out, "syncs {syncs}")?;
    }
    Ok(())
}

/// A board that several threads use, and the host that it runs on.
#[pin_data]
pub(crate) struct Machine<H> {
    host: H,
    #[pin]
    pub(crate) board: Mutex<Board>,
}

impl<H: Host> Machine<H> {
    pub(crate) fn new(host: H, board: Board) -> impl PinInit<Self> {
        pin_init!(Self { host, board <- new_mutex!(board) })
    }

    pub(crate) fn act<R>(&self, action: impl FnOnce(&mut Board) -> R) -> R {
        self.board.lock().act(&self.host, action)
    }

    /// Pictures are drawn from a snapshot, so that the board runs on meanwhile.
    fn picture(&self, part: usize) -> Result<Contents> {
        let camera = self.act(|board| match board.kind_mut(part) {
            Ok(Kind::Camera(camera)) => Some((camera.size(), camera.scene.clone(), camera.bus())),
            _ => None,
        });
        if let Some((size, scene, bus)) = camera {
            return picture::ppm(size, |y, row| {
                scene.draw(y, row);
                bus.inspect(|bus| bus.format.see(row));
            });
        }
        let scan = self.act(|board| Scan::new(board, part))?;
        let scan = scan.ok_or(errno(ENODATA))?;
        scan.ppm(|controller, y, row| self.host.read_row(controller, y, row))
    }

    pub(crate) fn read(&self, part: usize, file: serdes_sim_file) -> Result<Contents> {
        let mut out = Contents::default();
        match file {
            SERDES_SIM_VIOLATIONS => {
                let total = self.act(|board| board.log.violations.iter().sum::<u64>());
                writeln!(out, "{}", Decimal(total))?;
            }
            SERDES_SIM_EVENTS => self.act(|board| board.show_events(&mut out))?,
            SERDES_SIM_STATE => self.act(|board| state(board, part, &mut out))?,
            SERDES_SIM_CONTROL => return Err(EINVAL),
            SERDES_SIM_PICTURE => return self.picture(part),
        }
        Ok(out)
    }

    pub(crate) fn write(
        &self,
        part: usize,
        file: serdes_sim_file,
        data: &[u8],
        first: bool,
    ) -> Result {
        self.act(|board| match (file, board.kind_mut(part)) {
            (SERDES_SIM_EVENTS, _) => {
                board.log.clear();
                Ok(())
            }
            (SERDES_SIM_CONTROL, _) => {
                let text = core::str::from_utf8(data)?.trim();
                board.command(part, text).inspect_err(|_| {
                    let start = text.get(..64).unwrap_or(text);
                    pr_info!("this part has no command \"{}\"\n", start);
                })
            }
            (SERDES_SIM_PICTURE, Ok(Kind::Camera(camera))) => {
                camera.upload(data, first).inspect_err(|_| {
                    pr_info!("a picture is one 8-bit binary PPM of up to 4096x4096\n");
                })
            }
            _ => Err(EINVAL),
        })
    }
}
