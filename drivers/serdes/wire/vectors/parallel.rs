// SPDX-License-Identifier: GPL-2.0

//! What the pin-only parts carry for a camera.

#[cfg_attr(CONFIG_RUST, kernel::macros::kunit_tests(serdes_wire_parallel))]
mod tests {
    use crate::prints;
    use wire::parallel::{is_camera, port, Bus, BusFormat, Fault};
    use wire::{Hertz, Part};

    const NARROW: [Part; 3] = [Part::Ds90cr216a, Part::Ds99r101, Part::Ds99r102];

    fn check(part: Part, width: Option<u32>, shift: u32, name: &str) -> Option<Result<(), Fault>> {
        let format = BusFormat::from_name(name)?;
        Some(Bus::new(part, width, shift).and_then(|bus| bus.check(format)))
    }

    fn refuses(result: Option<Result<(), Fault>>, text: &str) -> bool {
        matches!(result, Some(Err(fault)) if prints(fault, text))
    }

    /// `video-interfaces.yaml`: 4 is CSI-2, and 7 a display's DPI.
    #[test]
    fn a_parallel_bus_type_makes_a_camera() {
        assert!([0, 4, 5, 6, 7].map(is_camera) == [false, false, true, true, false]);
        assert!(port(Part::Ds99r101) == Some(0) && port(Part::Ds99r102) == Some(1));
        assert!(port(Part::Ds90cr286a) == Some(1) && port(Part::Ds90c387r).is_none());
    }

    /// The kernel's names hold the clocks a pixel and the width, as in `2X8`.
    #[test]
    fn each_format_is_as_its_name_says() {
        for &format in BusFormat::ALL {
            let shape = format.name().split('_').nth(1).unwrap_or_default();
            let (clocks, width) = shape.split_once('X').unwrap_or_default();
            assert!(clocks.parse() == Ok(format.clocks_per_pixel()));
            assert!(width.parse() == Ok(format.width()));
            assert!(BusFormat::from_code(format.code()) == Some(format));
        }
    }

    #[test]
    fn only_the_ds90cr286a_has_lines_for_rgb888() {
        assert!(check(Part::Ds90cr286a, None, 0, "RGB888_1X24") == Some(Ok(())));
        for part in NARROW {
            assert!(check(part, None, 0, "SRGGB16_1X16") == Some(Ok(())));
            assert!(matches!(check(part, None, 0, "RGB888_1X24"), Some(Err(_))));
        }
        let count = |part, width| Bus::new(part, width, 0).map(|bus| bus.formats().count());
        // Monochrome, four Bayer orders, four YUV orders and two of RGB565.
        assert!(count(Part::Ds99r102, Some(8)) == Ok(1 + 4 + 4 + 2));
        assert!(count(Part::Ds90cr286a, None) == Ok(BusFormat::ALL.len()));
    }

    #[test]
    fn a_refusal_names_the_limit() {
        assert!(refuses(
            check(Part::Ds99r102, Some(8), 2, "Y12_1X12"),
            "Y12_1X12 needs 12 data lines; bus-width is 8"
        ));
        assert!(refuses(
            check(Part::Ds99r101, Some(24), 0, "Y8_1X8"),
            "bus-width is 24; the DS99R101 takes 8, 10, 12, 14 or 16"
        ));
        assert!(refuses(
            check(Part::Ds90cr286a, Some(9), 0, "Y8_1X8"),
            "bus-width is 9; the DS90CR286A takes 8, 10, 12, 14, 16 or 24"
        ));
        for width in [Some(16), None] {
            assert!(check(Part::Ds90cr216a, width, 5, "Y16_1X16") == Some(Ok(())));
            assert!(refuses(
                check(Part::Ds90cr216a, width, 6, "Y16_1X16"),
                "bus-width 16 at data-shift 6 needs 22 lines; the DS90CR216A has 21"
            ));
        }
        assert!(Bus::new(Part::Ds99r101, None, u32::MAX).is_err());
        assert!(Bus::new(Part::Ds90ur910q, None, 0).is_err());
    }

    #[test]
    fn the_default_format_fills_the_bus() {
        let default = |part, width, shift| Bus::new(part, width, shift).map(|b| b.default_format());
        assert!(default(Part::Ds90cr286a, None, 0) == Ok(BusFormat::RGB888));
        assert!(default(Part::Ds90cr286a, None, 8).map(BusFormat::name) == Ok("Y8_1X8"));
        assert!(default(Part::Ds99r101, Some(12), 0).map(BusFormat::name) == Ok("Y12_1X12"));
    }

    /// BT.656 sends BT.601's 13.5 million pixels a second at 27 MHz.
    #[test]
    fn yuv_on_eight_lines_takes_two_clocks() {
        let yuv = BusFormat::from_name("UYVY8_2X8");
        assert!(yuv.map(|yuv| yuv.clock(13_500_000)) == Some(Hertz::from_mhz(27)));
        assert!(yuv.map(|yuv| yuv.pixel_rate(Hertz::from_mhz(27))) == Some(13_500_000));
    }
}
