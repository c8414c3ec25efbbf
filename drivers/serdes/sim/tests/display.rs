// SPDX-License-Identifier: GPL-2.0

//! The display parts.

use super::Bench;
use crate::{
    bindings::{serdes_sim_bus::*, serdes_sim_step::*},
    scan::Scan,
};
use kernel::prelude::*;

pub(super) const PICTURE: [u32; 4] = [0x123456, 0xfedcba, 0x80_0001, 0x0ff0c3];
pub(super) const BLACK: [u32; 4] = [0; 4];

/// A DS90C387R with `tx`, then a panel with `panel`.
pub(super) fn lvds(tx: &str, panel: &str) -> Result<Bench> {
    Bench::new(fmt!(
        "tx part=ds90c387r fed-by=&display on-bus=&i2c-0 i2c-address=0x38 pin-msen=2 {}\n\
         panel part=panel fed-by=&tx {}",
        tx,
        panel
    ))
}

/// A strapped DS90C387R, a DS90CR286A and a panel with its backlight on line 0.
fn chain() -> Result<Bench> {
    Bench::new(fmt!(
        "tx part=ds90c387r fed-by=&display differential-clock pin-dsel=low\n\
         rx part=ds90cr286a fed-by=&tx\n\
         panel part=panel fed-by=&rx pin-backlight=0"
    ))
}

impl Bench {
    /// Returns what the panel shows of [`PICTURE`] once everything has had time to lock.
    pub(super) fn shown(&mut self) -> Result<[u32; 4]> {
        self.wait(100_000);
        let scan = Scan::new(&self.board, self.part("panel"))?.ok_or(EINVAL)?;
        let file = scan.ppm(|_, _, row| row.copy_from_slice(&PICTURE))?;
        let mut bytes = file.0.strip_prefix(b"P6\n4 1\n255\n").ok_or(EINVAL)?.iter();
        Ok(BLACK.map(|_| {
            bytes
                .by_ref()
                .take(3)
                .fold(0, |rgb, &b| rgb << 8 | u32::from(b))
        }))
    }

    /// Runs a modeset that lights the backlight at one time and ends at another.
    fn modeset(&mut self, clock_khz: u32, light_at: u64, end_at: u64) -> Result {
        self.report("display", SERDES_SIM_ENABLE_BEGIN);
        self.scan_out(SERDES_SIM_DDR, clock_khz, false);
        self.wait(light_at);
        self.drive(0, true)?;
        self.wait(end_at - light_at);
        self.report("display", SERDES_SIM_ENABLE_END);
        Ok(())
    }
}

#[kunit_tests(serdes_sim_display)]
mod cases {
    use super::*;

    #[test]
    fn ds90c387r_resets_as_in_table_5() -> Result {
        let mut bench = Bench::new(fmt!(
            "tx part=ds90c387r on-bus=&i2c-0 i2c-address=0x3f differential-clock"
        ))?;
        let table = [0x05, 0x13, 0x24, 0x67, 0x00, 0x00, 0x19, 0x55, 0x3b, 0x91];
        for (index, value) in (0..).zip(table) {
            assert_eq!(bench.read(0x3f, index), Ok([value]));
        }
        assert!(bench.violated(&[]));
        Ok(())
    }

    #[test]
    fn ds90c387r_takes_only_single_bytes_and_defined_bits() -> Result {
        let mut bench = lvds("", "")?;
        bench.read::<2>(0x38, 0x00)?;
        bench.write(0x38, &[0x08, 0x3b, 0x10])?;
        assert!(bench.violated(&["tx burst", "tx burst"]));
        for write in [
            [0x08, 0x7b],
            [0x09, 0x40],
            [0x0a, 0x01],
            [0x0e, 0x01],
            [0, 5],
            [0x10, 0],
        ] {
            bench.write(0x38, &write)?;
            assert!(bench.violated(&["tx reserved"]));
        }
        bench.read::<1>(0x38, 0x10)?;
        assert!(bench.violated(&["tx reserved"]));
        for write in [[0x08, 0x3f], [0x09, 0xbf], [0x0a, 0x0e]] {
            bench.write(0x38, &write)?;
        }
        assert!(bench.violated(&[]));
        Ok(())
    }

    #[test]
    fn ds90c387r_latches_each_change_of_rsen() -> Result {
        let mut bench = lvds("", "")?;
        bench.write(0x38, &[0x09, 0x11])?;
        assert!(bench.is("tx", "reg-09 0x15") && bench.is_high(2));
        bench.set("panel", "cable out")?;
        assert!(bench.is("tx", "reg-09 0x10") && !bench.is_high(2));
        bench.set("panel", "cable in")?;
        bench.write(0x38, &[0x09, 0x10])?;
        assert!(bench.is("tx", "reg-09 0x14") && !bench.is_high(2));
        bench.write(0x38, &[0x09, 0x20])?;
        assert!(bench.is_high(2));
        assert!(lvds("ac-coupled", "")?.is("tx", "reg-09 0x11"));
        Ok(())
    }

    #[test]
    fn the_picture_follows_register_8() -> Result {
        let mut bench = lvds("", "lvds-format=jeida-24")?;
        bench.scan_out(SERDES_SIM_DDR, 65_000, false);
        assert_eq!(bench.shown()?, PICTURE);
        assert!(bench.is("panel", "syncs both"));
        bench.write(0x38, &[0x08, 0x2b])?;
        assert!(bench.is("panel", "syncs vsync"));

        // The second half of the blanking's black, then the first pixel's 0x456.
        bench.write(0x38, &[0x08, 0x39])?;
        assert_eq!(bench.shown()?[..2], [0x456000, 0xcba123]);
        for (dark, status) in [(0x3a, "status outputs-off"), (0x33, "status no-clock")] {
            bench.write(0x38, &[0x08, dark])?;
            assert!(bench.shown()? == BLACK && bench.is("tx", status));
        }
        Ok(())
    }

    #[test]
    fn both_ends_must_agree_on_the_format() -> Result {
        for (tx, panel, dual, right) in [
            ("", "lvds-format=vesa-24", false, false),
            ("input-wiring=vesa-24", "lvds-format=vesa-24", false, true),
            ("pin-bal=high", "lvds-format=jeida-24", false, false),
            ("pin-bal=high", "lvds-format=openldi-balanced", false, true),
            ("pin-r-fde=low", "lvds-format=jeida-24", false, false),
            ("", "lvds-format=jeida-24", true, false),
            ("", "lvds-format=jeida-24 dual-link", false, false),
            ("", "lvds-format=jeida-24 dual-link", true, true),
            (
                "pin-bal=high",
                "lvds-format=openldi-balanced dual-link",
                true,
                true,
            ),
        ] {
            let mut bench = lvds(tx, panel)?;
            bench.write(0x38, &[0x08, if dual { 0x3f } else { 0x3b }])?;
            bench.scan_out(
                if dual {
                    SERDES_SIM_DUAL_DDR
                } else {
                    SERDES_SIM_DDR
                },
                60_000,
                false,
            );
            assert!((bench.shown()? == PICTURE) == right);
            assert!(bench.is("panel", "status ok"));
        }
        Ok(())
    }

    #[test]
    fn ready_before_both_plls_is_a_violation() -> Result {
        for (light_at, end_at, violations) in [
            (20_000, 20_000, &[][..]),
            (9_999, 9_999, &["tx not-locked", "panel early-backlight"]),
            (19_999, 19_999, &["rx not-locked", "panel early-backlight"]),
            (19_999, 30_000, &["panel early-backlight"]),
        ] {
            let mut bench = chain()?;
            bench.modeset(65_000, light_at, end_at)?;
            assert!(bench.violated(violations));
            assert!(bench.shown()? == PICTURE && bench.is_idle());
        }
        Ok(())
    }

    #[test]
    fn a_clock_out_of_range_is_a_violation() -> Result {
        for (clock_khz, violations) in [
            (24_999, &["tx clock-range"][..]),
            (25_000, &[]),
            (66_000, &[]),
            (66_001, &["rx clock-range"]),
            (85_000, &["rx clock-range"]),
            (85_001, &["tx clock-range"]),
        ] {
            let mut bench = chain()?;
            bench.modeset(clock_khz, 20_000, 20_000)?;
            assert!(bench.violated(violations));
        }
        let mut single_ended = lvds("", "lvds-format=jeida-24")?;
        single_ended.modeset(65_001, 10_000, 10_000)?;
        assert!(single_ended.violated(&["tx clock-range"]));
        Ok(())
    }

    #[test]
    fn a_fault_excuses_only_its_own_modeset() -> Result {
        let mut bench = chain()?;
        bench.report("display", SERDES_SIM_ENABLE_BEGIN);
        bench.scan_out(SERDES_SIM_DDR, 65_000, false);
        bench.set("rx", "brown-out")?;
        bench.report("display", SERDES_SIM_ENABLE_END);
        assert!(bench.violated(&[]));
        bench.report("display", SERDES_SIM_ENABLE_BEGIN);
        bench.report("display", SERDES_SIM_ENABLE_END);
        assert!(bench.violated(&["tx not-locked"]));
        Ok(())
    }

    #[test]
    fn ds99r_follows_its_truth_tables() -> Result {
        let mut bench = Bench::new(fmt!(
            "ser part=ds99r101 fed-by=&display pin-den=0\n\
             des part=ds99r102 fed-by=&ser pin-ren=1 pin-lock=2\n\
             panel part=panel fed-by=&des"
        ))?;
        bench.scan_out(SERDES_SIM_RGB666, 40_000, true);
        bench.wait(10_000);
        bench.drive(0, true)?;
        bench.wait(49_999);
        assert!(!bench.is_high(2));
        bench.wait(1);
        assert!(bench.is_high(2) && bench.is("des", "status outputs-off"));

        bench.drive(1, true)?;
        assert_eq!(bench.shown()?, [0x103454, 0xfcdcb8, 0x800000, 0x0cf0c0]);
        bench.scan_out(SERDES_SIM_RGB666, 40_000, false);
        assert!(bench.shown()? != [0x103454, 0xfcdcb8, 0x800000, 0x0cf0c0]);
        bench.set("des", "cable out")?;
        assert!(!bench.is_high(2) && bench.shown()? == BLACK);
        Ok(())
    }
}
