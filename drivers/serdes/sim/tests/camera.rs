// SPDX-License-Identifier: GPL-2.0

//! The DS90UR910Q, between a camera and a receiver.

use super::Bench;
use crate::{
    bindings::{
        serdes_sim_lane::{self, *},
        serdes_sim_step::*,
    },
    models::Kind,
    packets::{ByteOrder, Sender},
    signal::Size,
};
use kernel::prelude::*;
use wire::{Hertz, Micros};

fn lanes_of(bench: &Bench) -> Option<[serdes_sim_lane; 2]> {
    let lanes = bench.board.deserializer(bench.part("csi"))?.lanes.state();
    Some([lanes.data, lanes.clock])
}

pub(super) const LOCK: u32 = 0;
pub(super) const PASS: u32 = 1;
pub(super) const BISTEN: u32 = 2;

/// A locked link that carries 8x2 pixels of one colour, at 25.2 MHz and 60 Hz.
pub(super) fn link(camera: &str, des: &str) -> Result<Bench> {
    let mut bench = Bench::new(fmt!(
        "camera part=camera {} sends-mode=25200000,8,800,2,525 pin-bisten=2\n\
         des part=ds90ur910q fed-by=&camera feeds=&csi on-bus=&i2c-0 i2c-address=0x36 \
         pin-lock=0 pin-pass=1 pin-bisten=2 {}",
        camera,
        des
    ))?;
    if let Kind::Camera(camera) = bench.board.kind_mut(bench.part("camera"))? {
        camera.upload(b"P6 1 1 255 \xc7\x43\x02", true)?;
    }
    bench.wait(10_000);
    Ok(bench)
}

impl Bench {
    /// Starts the receiver for a pixel clock and a non-continuous clock lane, taking no time.
    pub(super) fn start(&mut self, pixel_clock: u64) -> Result {
        if let Kind::CsiReceiver(receiver) = self.board.kind_mut(self.part("csi"))? {
            receiver.link = Hertz(6 * pixel_clock);
        }
        self.report("csi", SERDES_SIM_START_BEGIN);
        self.report("csi", SERDES_SIM_START_END);
        Ok(())
    }

    /// Returns the bytes of one pixel in a frame's last row, as on the wire.
    pub(super) fn capture(&mut self, width: u32, height: u32, x: usize) -> Result<[u8; 3]> {
        let part = self.part("csi");
        let sender = self.act(|board| Sender::new(board, part)).ok_or(EAGAIN)?;
        let (size, mut pixel) = (Size::new(width, height).ok_or(EINVAL)?, None);
        sender.capture(size, ByteOrder::Bgr, |_, row| {
            pixel = row
                .get(3 * x..)
                .and_then(|rest| rest.first_chunk().copied());
        })?;
        pixel.ok_or(EINVAL)
    }
}

#[kunit_tests(serdes_sim_camera)]
mod cases {
    use super::*;

    #[test]
    fn registers_are_as_in_table_6() -> Result {
        let mut bench = link("", "")?;
        assert_eq!(bench.read(0x36, 0x30), Ok(*b"_UR910\x01"));
        assert_eq!(bench.read(0x36, 0xf0), Ok(*b"_UR910"));
        assert_eq!(
            bench.read(0x36, 0x1b),
            Ok([0x30, 0x0f, 0xdf, 0x25, 0xff, 0xff, 9, 9, 9])
        );
        bench.write(0x36, &[0x01, 0xad, 0x34, 0xf0, 0xbf])?;
        assert!(bench.violated(&[]));
        for write in [
            [0x01, 0x10],
            [0x02, 0x00],
            [0x04, 0x02],
            [0x05, 1],
            [0x19, 4],
            [0x30, 0x5f],
        ] {
            bench.write(0x36, &write)?;
            assert!(bench.violated(&["des reserved"]));
        }
        bench.write(0x36, &[0x00, 0x41])?;
        assert_eq!(bench.read::<1>(0x36, 0x00), Err(ENXIO));
        assert_eq!(bench.read(0x20, 0x00), Ok([0x41]));
        Ok(())
    }

    #[test]
    fn pdb_before_the_supplies_is_a_violation() -> Result {
        for (order, violations) in [([4, 5, 6], &[][..]), ([4, 6, 5], &["des power-sequence"])] {
            let mut bench = link("", "pin-vdd=4 pin-vddio=5 pin-pdb=6")?;
            order
                .into_iter()
                .try_for_each(|line| bench.drive(line, true))?;
            assert!(bench.violated(violations) && bench.is("des", "power on"));
        }
        Ok(())
    }

    #[test]
    fn sleep_keeps_the_registers_but_not_the_lock() -> Result {
        let mut bench = link("", "")?;
        bench.write(0x36, &[0x19, 0x03])?;
        assert!(bench.is_high(LOCK) && bench.is("des", "lanes ulps"));
        bench.write(0x36, &[0x01, 0x02])?;
        assert!(!bench.is_high(LOCK) && bench.is("des", "reg-19 0x03"));
        bench.write(0x36, &[0x01, 0x00])?;
        bench.wait(9_999);
        bench.start(25_200_000)?;
        assert!(!bench.is_high(LOCK) && bench.violated(&["des not-locked"]));
        bench.wait(1);
        assert!(bench.is_high(LOCK) && bench.is_idle());
        Ok(())
    }

    #[test]
    fn leaving_ulps_takes_a_millisecond() -> Result {
        let mut bench = link("", "")?;
        bench.write(0x36, &[0x19, 0x03])?;
        bench.write(0x36, &[0x19, 0x00])?;
        bench.wait(999);
        bench.start(25_200_000)?;
        assert!(bench.violated(&["des not-locked"]));
        bench.wait(1);
        bench.start(25_200_000)?;
        assert!(bench.violated(&[]) && bench.is("csi", "lanes-at-start active"));
        Ok(())
    }

    #[test]
    fn the_lanes_follow_the_registers_and_the_link() -> Result {
        const OFF: serdes_sim_lane = SERDES_SIM_LANE_OFF;
        const ULPS: serdes_sim_lane = SERDES_SIM_LANE_ULPS;
        const LP11: serdes_sim_lane = SERDES_SIM_LANE_LP11;
        const BURSTS: serdes_sim_lane = SERDES_SIM_LANE_BURSTS;
        const HS: serdes_sim_lane = SERDES_SIM_LANE_HS;

        let mut bench = link("", "")?;
        assert!(bench.is("des", "data-lanes bursts") && bench.is("des", "clock-lane bursts"));
        for (write, micros, lanes) in [
            ([0x11, 0x40], 0, [BURSTS, HS]),
            ([0x19, 0x01], 0, [ULPS, HS]),
            ([0x19, 0x03], 0, [ULPS, ULPS]),
            ([0x19, 0x00], 999, [ULPS, ULPS]),
            ([0x19, 0x00], 1, [BURSTS, HS]),
            ([0x01, 0x02], 0, [OFF, OFF]),
            ([0x01, 0x00], 9_999, [LP11, LP11]),
            ([0x11, 0x00], 1, [BURSTS, BURSTS]),
        ] {
            bench.write(0x36, &write)?;
            bench.wait(micros);
            assert!(lanes_of(&bench) == Some(lanes));
        }
        bench.set("des", "supply off")?;
        assert!(lanes_of(&bench) == Some([OFF, OFF]));
        Ok(())
    }

    #[test]
    fn video_outside_the_table_needs_manual_timing() -> Result {
        for (mode, automatic, manual) in [
            ("mode 12600000 8 800 2 525", &[][..], &[][..]),
            ("mode 21000000 8 800 2 525", &["des csi-timing"], &[]),
            ("mode 75000000 8 1250 2 1000", &["des csi-timing"], &[]),
            (
                "mode 75000001 8 1250 2 1000",
                &["des clock-range"],
                &["des clock-range"],
            ),
            (
                "mode 9999999 8 680 2 245",
                &["des clock-range"],
                &["des clock-range"],
            ),
        ] {
            let mut bench = link("", "")?;
            bench.set("camera", mode)?;
            bench.wait(10_000);
            bench.start(0)?;
            assert!(bench.violated(automatic));
            bench.write(0x36, &[0x11, 0x02])?;
            bench.start(0)?;
            assert!(bench.violated(manual));
        }
        Ok(())
    }

    #[test]
    fn frames_need_everything_to_agree() -> Result {
        let mut bench = link("", "")?;
        bench.start(26_000_000)?;
        assert!(bench.is("csi", "status wrong-link-frequency"));
        bench.start(25_200_000)?;
        assert_eq!(bench.capture(8, 2, 7), Ok([0x02, 0x43, 0xc7]));
        assert_eq!(bench.capture(9, 2, 0), Err(EIO));
        assert_eq!(bench.capture(8, 3, 0), Err(EIO));
        for config in [0x80, 0x40, 0x01] {
            bench.write(0x36, &[0x11, config])?;
            assert_eq!(bench.capture(8, 2, 0), Err(EAGAIN));
        }
        bench.set("camera", "de low")?;
        assert!(bench.capture(8, 2, 0).is_ok());
        Ok(())
    }

    /// At 302.4 Mbit/s, 355 ns and 46 bits come to 12.8 pixel clocks.
    #[test]
    fn a_packet_needs_blanking() -> Result {
        let mut bench = link("", "")?;
        bench.set("camera", "mode 25200000 788 800 2 525")?;
        assert!(bench.is("des", "status short-blanking"));
        bench.set("camera", "mode 25200000 787 800 2 525")?;
        assert!(bench.is("des", "status ok"));
        Ok(())
    }

    #[test]
    fn ulps_mode_0_leaves_the_clock_lane_on() -> Result {
        let mut bench = link("", "")?;
        bench.set("des", "off-at-shutdown yes")?;
        bench.write(0x36, &[0x19, 0x01])?;
        bench.board.shut_down();
        assert!(bench.is("des", "lanes data-ulps") && bench.violated(&["des left-on"]));
        bench.write(0x36, &[0x19, 0x03])?;
        bench.board.shut_down();
        assert!(bench.violated(&[]));
        Ok(())
    }

    #[test]
    fn outputs_float_in_power_down() -> Result {
        let bench = link("", "\nspare part=ds90ur910q pin-pdb=low pin-lock=0")?;
        assert!(bench.is_high(LOCK));
        Ok(())
    }

    #[test]
    fn a_board_that_oscillates_skips_ahead() -> Result {
        let mut bench = link("", "pin-config1=0")?;
        bench.set("des", "lock-time 1")?;
        bench.clock.edges.set(0);
        bench.clock.now.set(bench.clock.now.get() + Micros(30_000));
        bench.act(|_| ());
        assert!((1..2000).contains(&bench.clock.edges.get()));
        Ok(())
    }

    #[test]
    fn usereg_overrides_both_straps_and_omap_widens() -> Result {
        let straps = "pin-config1=high pin-eq3=high";
        let mut bench = link("serializer-type=18-bit-gen2", straps)?;
        bench.start(25_200_000)?;
        assert_eq!(bench.capture(8, 2, 0), Ok([0x00, 0x41, 0xc7]));
        bench.write(0x36, &[0x02, 0x24, 0x70])?;
        assert_eq!(bench.capture(8, 2, 0), Ok([0x00, 0x40, 0xc4]));
        assert!(bench.is("des", "eq 4"));
        bench.write(0x36, &[0x01, 0x0d])?;
        assert!(bench.is("des", "eq 3") && bench.is("des", "status wrong-serializer"));
        Ok(())
    }

    #[test]
    fn a_lossy_cable_has_a_window() -> Result {
        let mut bench = link("", "eq-window=3,4")?;
        bench.write(0x36, &[0x01, 0x01])?;
        for level in 0..8 {
            bench.write(0x36, &[0x03, level << 5 | 0x10])?;
            bench.wait(10_000);
            assert_eq!(bench.is_high(LOCK), (2..=5).contains(&level));
            assert_eq!(bench.is_high(PASS), level != 2 && level != 5);
        }
        Ok(())
    }

    #[test]
    fn bist_pulses_pass_and_holds_its_verdict() -> Result {
        let mut bench = link("", "")?;
        bench.drive(BISTEN, true)?;
        assert!(bench.is_high(PASS) && bench.is_idle());
        bench.set("des", "bit-error")?;
        assert!(!bench.is_high(PASS));
        bench.wait(500);
        assert!(bench.is_high(PASS));
        bench.drive(BISTEN, false)?;
        assert!(!bench.is_high(PASS));
        bench.wait(20_000);
        assert!(bench.is_high(PASS));

        let mut one_ended = link("pin-bisten=low", "")?;
        one_ended.drive(BISTEN, true)?;
        one_ended.clock.edges.set(0);
        one_ended.wait(40_000);
        assert_eq!(one_ended.clock.edges.get(), 20);
        Ok(())
    }

    #[test]
    fn the_pattern_generator_resets_to_1280x480() -> Result {
        let mut bench = link("", "")?;
        bench.set("des", "cable out")?;
        bench.write(0x36, &[0x1b, 0x31])?;
        bench.start(48_660_480)?;
        assert_eq!(bench.capture(1280, 480, 0), Err(EAGAIN));
        bench.set("des", "pattern-needs-link no")?;
        assert_eq!(bench.capture(1280, 480, 160), Ok([0x00, 0xff, 0xff]));
        Ok(())
    }
}
