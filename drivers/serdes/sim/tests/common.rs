// SPDX-License-Identifier: GPL-2.0

//! Descriptions, pins, faults and picture files, whatever the part.

use super::Bench;
use crate::picture::Upload;
use kernel::prelude::*;
use wire::Rgb;

fn transmitter() -> Result<Bench> {
    Bench::new(fmt!(
        "tx part=ds90c387r on-bus=&i2c-0 i2c-address=0x38 pin-vcc=0 pin-pd=1 pin-msen=2"
    ))
}

fn powered_transmitter() -> Result<Bench> {
    let mut bench = transmitter()?;
    bench.drive(0, true)?;
    bench.drive(1, true)?;
    Ok(bench)
}

#[kunit_tests(serdes_sim_board)]
mod cases {
    use super::*;

    #[test]
    fn refuses_impossible_boards() {
        for board in [
            "a part=ds90c388",
            "a part=panel pin-vcc=64",
            "a part=panel fed-by=&a",
            "a part=panel fed-by=&i2c-0",
            "a part=panel\na part=panel",
            "a part=lvds-receiver",
            "a part=ds90cr216a lvds-format=jeida-24",
            "a part=ds90c387r on-bus=&i2c-0 i2c-address=0x36",
            "a part=ds90c387r on-bus=&csi i2c-address=0x38",
            "a part=ds90ur910q eq-window=5,4",
            "a part=camera sends-mode=1,640,640,480,525",
            "a part=camera sends-mode=1,640",
            "a part=ds90c387r on-bus=&i2c-0 i2c-address=0x3c\n\
             b part=ds90ur910q on-bus=&i2c-0 i2c-address=0x3c",
        ] {
            assert!(Bench::new(fmt!("{}", board)).err() == Some(EINVAL));
        }
        assert!(Bench::new(fmt!("b part=panel fed-by=&a\na part=ds90cr216a")).is_ok());
    }

    #[test]
    fn a_bad_command_has_no_effect() -> Result {
        let mut bench = powered_transmitter()?;
        for command in [
            "",
            "supply",
            "supply off now",
            "cable out",
            "stick bal high",
            "i2c-fail -1",
            "i2c-fail 1 2 3",
            "eq-window 1 2",
        ] {
            assert_eq!(bench.set("tx", command), Err(EINVAL));
        }
        assert_eq!(bench.read(0x38, 0x00), Ok([0x05]));
        Ok(())
    }

    #[test]
    fn access_while_powered_down_is_a_violation() -> Result {
        let mut bench = transmitter()?;
        assert_eq!(bench.write(0x39, &[0]), Err(ENXIO));
        assert!(bench.violated(&[]));
        assert_eq!(bench.write(0x38, &[0]), Err(ENXIO));
        bench.drive(0, true)?;
        assert_eq!(bench.write(0x38, &[0]), Err(ENXIO));
        assert!(bench.violated(&["tx powered-down", "tx powered-down"]));
        assert!(bench.is("tx", "violations 2"));

        bench.set("tx", "stick pd low")?;
        bench.drive(1, true)?;
        assert_eq!(bench.write(0x38, &[0]), Err(ENXIO));
        assert!(bench.violated(&[]));
        Ok(())
    }

    #[test]
    fn driving_an_output_is_a_violation() -> Result {
        let mut bench = Bench::new(fmt!(
            "a part=ds99r102 pin-lock=0\nb part=ds90c387r pin-msen=1"
        ))?;
        bench.drive(1, false)?;
        assert!(bench.violated(&[]));
        bench.drive(0, false)?;
        bench.drive(1, true)?;
        assert!(bench.violated(&["a contention", "b contention"]));
        Ok(())
    }

    #[test]
    fn a_part_left_on_is_a_violation_if_asked() -> Result {
        let mut bench = powered_transmitter()?;
        bench.board.shut_down();
        assert!(bench.violated(&[]));
        bench.set("tx", "off-at-shutdown yes")?;
        bench.board.shut_down();
        assert!(bench.violated(&["tx left-on"]));
        bench.drive(1, false)?;
        bench.board.shut_down();
        assert!(bench.violated(&[]));
        Ok(())
    }

    #[test]
    fn failures_strike_where_asked() -> Result {
        let mut bench = powered_transmitter()?;
        bench.set("tx", "i2c-fail 2 2")?;
        let reads = [0; 4].map(|index| bench.read(0x38, index));
        assert_eq!(reads, [Ok([0x05]), Err(EIO), Err(EIO), Ok([0x05])]);
        assert!(bench.is("tx", "i2c-transfers 4"));

        bench.set("tx", "pin-fail vcc 1")?;
        assert_eq!(bench.drive(0, false), Err(EIO));
        assert!(bench.is("tx", "power on") && bench.is("tx", "faults 3"));
        assert_eq!(bench.drive(0, false), Ok(()));
        assert!(bench.is("tx", "power off"));
        Ok(())
    }

    #[test]
    fn a_chip_can_be_absent_wrong_or_dead() -> Result {
        let mut bench = powered_transmitter()?;
        for (command, answer) in [
            ("answer absent", Err(ENXIO)),
            ("answer wrong-id", Ok([0x26])),
            ("answer zeros", Ok([0x00])),
            ("answer ones", Ok([0xff])),
            ("answer normal", Ok([0x24])),
        ] {
            bench.set("tx", command)?;
            assert_eq!(bench.read(0x38, 0x02), answer);
        }
        assert!(bench.violated(&[]));
        Ok(())
    }

    #[test]
    fn losing_the_supply_resets_the_registers() -> Result {
        let mut bench = powered_transmitter()?;
        let suspend = |bench: &mut Bench| [true, false].map(|on| bench.act(|b| b.suspend(on)));
        bench.write(0x38, &[0x08, 0x00])?;
        suspend(&mut bench);
        assert_eq!(bench.read(0x38, 0x08), Ok([0x00]));
        bench.set("tx", "suspend-cuts-supply yes")?;
        suspend(&mut bench);
        assert_eq!(bench.read(0x38, 0x08), Ok([0x3b]));

        bench.write(0x38, &[0x08, 0x00])?;
        bench.set("tx", "brown-out")?;
        assert!(bench.is("tx", "reg-08 0x3b") && bench.is("tx", "power-ups 3"));
        Ok(())
    }

    #[test]
    fn a_flapping_line_settles() -> Result {
        let mut bench = powered_transmitter()?;
        bench.clock.edges.set(0);
        bench.set("tx", "flap msen 6 1000")?;
        assert!(!bench.is_high(2) && !bench.is_idle());
        bench.wait(10_000);
        assert_eq!(bench.clock.edges.get(), 6);
        assert!(bench.is_high(2) && bench.is_idle());
        Ok(())
    }

    #[test]
    fn a_picture_may_come_in_pieces_and_is_tiled() -> Result {
        let mut upload = Upload::default();
        assert!(upload.push(b"P6 # comment\n2", true)?.is_none());
        assert!(upload.push(b" 1\n255\n\n#3", false)?.is_none());
        let mut row = [Rgb::BLACK; 3];
        upload.push(b"456", false)?.ok_or(EINVAL)?.draw(7, &mut row);
        assert_eq!(row.map(Rgb::xrgb), [0x0a2333, 0x343536, 0x0a2333]);

        for bad in [
            "P3 1 1 255 ",
            "P6 0 1 255 ",
            "P6 4097 1 255 ",
            "P6 1 1 65535 ",
            "P6 x",
        ] {
            assert!(upload.push(bad.as_bytes(), true).err() == Some(EINVAL));
        }
        assert!(upload.push(b"P6 1 1 255 abcd", true).err() == Some(EFBIG));
        Ok(())
    }
}
