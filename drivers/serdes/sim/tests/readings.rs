// SPDX-License-Identifier: GPL-2.0

//! Each unkind reading beside the kind one.

use super::{
    camera::{link, BISTEN, LOCK, PASS},
    display::{lvds, BLACK, PICTURE},
    Bench,
};
use crate::bindings::serdes_sim_bus::*;
use kernel::prelude::*;

/// Runs `experiment` on a kind and on an unkind part. It must tell them apart, kind first.
fn tells(
    make: impl Fn() -> Result<Bench>,
    part: &str,
    reading: &str,
    experiment: impl Fn(&mut Bench) -> Result<bool>,
) -> Result<bool> {
    let run = |reading: &str| {
        let command = kernel::str::CString::try_from_fmt(fmt!("unkind {}", reading))?;
        let mut bench = make()?;
        bench.set(part, command.to_str()?)?;
        experiment(&mut bench)
    };
    Ok(!run("none")? && run(reading)?)
}

/// The same for a DS90UR910Q that has had time to lock.
fn des(reading: &str, experiment: impl Fn(&mut Bench) -> Result<bool>) -> Result<bool> {
    tells(
        || link("", ""),
        "des",
        reading,
        |bench| {
            bench.wait(10_000);
            experiment(bench)
        },
    )
}

/// The same for a DS90C387R with a clock.
fn tx(pins: &str, reading: &str, experiment: impl Fn(&mut Bench) -> Result<bool>) -> Result<bool> {
    tells(
        || lvds(pins, "lvds-format=jeida-24"),
        "tx",
        reading,
        |bench| {
            bench.scan_out(SERDES_SIM_DDR, 65_000, false);
            experiment(bench)
        },
    )
}

fn receiver(rx: &str) -> Result<Bench> {
    Bench::new(fmt!(
        "tx part=ds90c387r fed-by=&display\nrx part=ds90cr286a fed-by=&tx {}\n\
         panel part=panel fed-by=&rx",
        rx
    ))
}

/// Lines 0 to 4 are TPWDNB, TRFB, RPWDNB, RRFB and LOCK.
fn pair() -> Result<Bench> {
    Bench::new(fmt!(
        "ser part=ds99r101 fed-by=&display pin-tpwdnb=0 pin-trfb=1\n\
         deser part=ds99r102 fed-by=&ser pin-rpwdnb=2 pin-rrfb=3 pin-lock=4\n\
         panel part=panel fed-by=&deser"
    ))
}

impl Bench {
    fn raise(&mut self, lines: &[u32]) -> Result {
        lines.iter().try_for_each(|&line| self.drive(line, true))
    }

    fn fail_bist(&mut self) -> Result {
        self.drive(BISTEN, true)?;
        self.set("des", "bit-error")?;
        self.drive(BISTEN, false)
    }
}

#[kunit_tests(serdes_sim_readings)]
mod cases {
    use super::*;

    #[test]
    fn the_command_sets_exactly_what_it_names() -> Result {
        let mut bench = pair()?;
        assert!(bench.is("ser", "readings slow-lock clock-first static-straps"));
        assert!(bench.is("ser", "unkind none"));
        bench.set("ser", "unkind all")?;
        assert!(bench.is("ser", "unkind slow-lock clock-first static-straps"));
        bench.set("ser", "unkind static-straps slow-lock")?;
        for bad in [
            "unkind",
            "unkind all slow-lock",
            "unkind clock-first straps-win",
        ] {
            assert_eq!(bench.set("ser", bad), Err(EINVAL));
        }
        assert!(bench.is("ser", "unkind slow-lock static-straps"));
        Ok(())
    }

    #[test]
    fn a_slow_chip_is_silent_without_complaint() -> Result {
        let mut bench = link("", "")?;
        bench.set("des", "unkind slow-answer slow-lock lock-bounces")?;
        bench.wait(240_999);
        assert_eq!(bench.read::<1>(0x36, 0x30), Err(ENXIO));
        bench.wait(1);
        assert_eq!(bench.read(0x36, 0x30), Ok(*b"_"));
        bench.start(25_200_000)?;
        for (micros, lock) in [
            (599_999, false),
            (1, true),
            (1_000, false),
            (14_999, false),
            (1, true),
        ] {
            bench.wait(micros);
            assert_eq!(bench.is_high(LOCK), lock);
        }
        assert!(bench.is_idle() && bench.violated(&[]));
        Ok(())
    }

    #[test]
    fn ds90ur910q_link() -> Result {
        assert!(des("no-lock-in-ulps", |b| b
            .write(0x36, &[0x19, 0x03])
            .map(|()| !b.is_high(LOCK)))?);
        assert!(des("lanes-need-lock", |b| b
            .set("des", "cable out")
            .map(|()| b.is("des", "data-lanes off")))?);
        assert!(des("eq-low-bits", |b| b
            .write(0x36, &[0x01, 0x01, 0x04, 0x10])
            .map(|()| b.is("des", "eq 1")))?);
        assert!(des("pass-misses-errors", |b| b
            .set("des", "eq-window 1 7")
            .map(|()| b.is_high(PASS)))?);
        assert!(des("sparse-timing", |b| {
            assert!(b.is("des", "status ok"));
            b.set("camera", "mode 25175000 8 800 2 525")?;
            b.wait(10_000);
            Ok(b.is("des", "status unlisted-mode"))
        })?);
        Ok(())
    }

    #[test]
    fn ds90ur910q_registers() -> Result {
        assert!(des("de-inverted", |b| {
            assert!(b.is("des", "status ok"));
            b.write(0x36, &[0x11, 0x00])?;
            Ok(b.is("des", "status wrong-polarity"))
        })?);
        assert!(des("reserved-bits", |b| b
            .write(0x36, &[0x19, 0x00])
            .map(|()| b.violated(&["des reserved"])))?);
        assert!(des("reset-values", |b| {
            b.write(0x36, &[0x15, 0x00])?;
            b.start(25_200_000)?;
            Ok(b.violated(&["des overwritten"]))
        })?);
        assert!(des("pattern-exact-sizes", |b| {
            b.write(0x36, &[0x1b, 0x31])?;
            b.write(0x36, &[0x11, 0x02])?;
            b.start(25_200_000)?;
            Ok(b.capture(1279, 479, 0).is_ok())
        })?);
        let narrow = || link("serializer-type=18-bit-gen2", "pin-config1=high");
        assert!(tells(narrow, "des", "black-by-pixel", |b| {
            b.wait(10_000);
            b.write(0x36, &[0x02, 0x14])?;
            b.start(25_200_000)?;
            Ok(b.capture(8, 2, 0)? == [0x03, 0x43, 0xc7])
        })?);
        Ok(())
    }

    #[test]
    fn ds90ur910q_bist() -> Result {
        assert!(des("bist-drops-verdict", |b| b
            .fail_bist()
            .map(|()| b.is_high(PASS)))?);
        assert!(des("bist-keeps-verdict", |b| {
            b.fail_bist()?;
            b.wait(1_000_000);
            Ok(!b.is_high(PASS))
        })?);
        assert!(des("bist-brief-errors", |b| {
            b.drive(BISTEN, true)?;
            b.set("des", "bit-error")?;
            assert!(!b.is_high(PASS));
            b.wait(1);
            Ok(b.is_high(PASS))
        })?);

        let mut bench = link("serializer-type=18-bit-gen2", "pin-config1=high")?;
        for (command, passes) in [("data-inputs video", false), ("data-inputs low", true)] {
            bench.set("camera", command)?;
            bench.drive(BISTEN, true)?;
            assert_eq!(bench.is_high(PASS), passes);
            bench.drive(BISTEN, false)?;
        }
        Ok(())
    }

    /// Two lines of 800 clocks are 600 units of 8/3.
    #[test]
    fn a_frame_gap_starts_at_vs() -> Result {
        let mut bench = link("", "")?;
        bench.set("camera", "front-porch 521")?;
        bench.write(0x36, &[0x12, 0x58, 0x02])?;
        assert!(bench.is("des", "status ok"));
        bench.write(0x36, &[0x12, 0x59])?;
        assert!(bench.is("des", "status long-frame-gap"));
        Ok(())
    }

    #[test]
    fn a_camera_can_be_slow_or_too_fast() -> Result {
        let mut bench = link("serializer-type=18-bit-gen1", "")?;
        bench.set("camera", "start-time 800000")?;
        bench.set("camera", "brown-out")?;
        bench.wait(799_999);
        assert!(bench.is("camera", "status starting"));
        bench.wait(1);
        assert!(bench.is("camera", "status ok"));
        bench.set("camera", "mode 35000001 8 800 2 525")?;
        assert!(bench.is("camera", "status clock-range"));
        Ok(())
    }

    #[test]
    fn a_chip_left_changed_is_a_violation_if_asked() -> Result {
        let mut bench = link("", "")?;
        bench.set("des", "strapped-at-shutdown yes")?;
        for (write, violations) in [
            ([0x15, 0x12], &[][..]),
            ([0x19, 0x03], &["des left-changed"]),
            ([0x19, 0x00], &[]),
        ] {
            bench.write(0x36, &write)?;
            bench.board.shut_down();
            assert!(bench.violated(violations));
        }
        Ok(())
    }

    #[test]
    fn ds90c387r() -> Result {
        assert!(tx("", "slow-answer", |b| {
            b.wait(9_999);
            let silent = b.read::<1>(0x38, 0).is_err();
            b.wait(1);
            b.read::<1>(0x38, 0).map(|_| silent)
        })?);
        assert!(tx("", "misses-transfer", |b| {
            let silent = b.read::<1>(0x38, 0).is_err();
            b.read::<1>(0x38, 0).map(|_| silent)
        })?);
        assert!(tx("pin-r-fb=low", "straps-win", |b| Ok(
            b.shown()? != PICTURE
        ))?);
        assert!(tx("", "reserved-bits", |b| b
            .write(0x38, &[0x08, 0x3b])
            .map(|()| b.violated(&["tx reserved"])))?);
        assert!(tx("", "mdi-writable", |b| {
            b.write(0x38, &[0x09, 0x11])?;
            b.write(0x38, &[0x09, 0x10])?;
            Ok(b.is("tx", "reg-09 0x14"))
        })?);
        assert!(tx("", "no-rsen-when-off", |b| b
            .write(0x38, &[0x08, 0x3a])
            .map(|()| b.is("tx", "reg-09 0x10")))?);
        assert!(tx("pin-r-fde=low", "de-not-inverted", |b| Ok(b
            .shown()?
            == PICTURE))?);
        assert!(tx("differential-clock", "clock-needs-low-swing", |b| {
            b.set("tx", "input-swing high")?;
            b.write(0x38, &[0x08, 0x33])?;
            Ok(b.shown()? == BLACK)
        })?);

        for pins in ["pin-pllsel=low", "pin-tst1=low"] {
            let mut bench = lvds(pins, "")?;
            bench.scan_out(SERDES_SIM_DDR, 65_000, false);
            assert!(bench.is("tx", "status wrong-strap"));
        }
        Ok(())
    }

    #[test]
    fn ds90cr286a() -> Result {
        // The steps that come before the clock, and those after it.
        for (before, after, works) in [
            (&[0][..], &[1][..], true),
            (&[0, 1], &[], false),
            (&[1], &[0], false),
        ] {
            let make = || receiver("pin-vcc=0 pin-pwrdwn=1");
            let fails = tells(make, "rx", "clock-first", |b| {
                b.raise(before)?;
                b.scan_out(SERDES_SIM_DDR, 65_000, false);
                b.wait(10_000);
                b.raise(after)?;
                Ok(b.shown()? == BLACK)
            })?;
            assert_eq!(fails, !works);
        }
        assert!(tells(
            || receiver("lvds-format=jeida-18"),
            "rx",
            "needs-fourth-lane",
            |b| {
                b.scan_out(SERDES_SIM_DDR, 65_000, false);
                Ok(b.shown()? == BLACK)
            }
        )?);
        Ok(())
    }

    #[test]
    fn ds99r() -> Result {
        let started = |order: &'static [u32], judge: fn(&mut Bench) -> Result<bool>| {
            move |bench: &mut Bench| {
                bench.scan_out(SERDES_SIM_RGB666, 40_000, true);
                bench.raise(order)?;
                judge(bench)
            }
        };
        let spoilt = |b: &mut Bench| Ok(b.shown()? != [0x103454, 0xfcdcb8, 0x800000, 0x0cf0c0]);
        assert!(tells(
            pair,
            "ser",
            "slow-lock",
            started(&[1, 3, 0, 2], spoilt)
        )?);
        assert!(tells(
            pair,
            "ser",
            "static-straps",
            started(&[0, 1, 3, 2], spoilt)
        )?);
        assert!(tells(
            pair,
            "deser",
            "static-straps",
            started(&[1, 0, 2, 3], spoilt)
        )?);
        assert!(tells(
            pair,
            "deser",
            "rpwdnb-only-mutes",
            started(&[1, 0], |b| { Ok(b.shown()? == BLACK && b.is_high(4)) })
        )?);
        assert!(tells(pair, "ser", "clock-first", |b| {
            b.raise(&[1, 3, 0, 2])?;
            started(&[], spoilt)(b)
        })?);
        Ok(())
    }
}
