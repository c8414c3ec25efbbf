// SPDX-License-Identifier: GPL-2.0

//! What the CSI-2 receivers of Linux 7.3 make of a DS90UR910Q. The manual's `receivers.rst` shows
//! this table, and a test keeps the two equal.

pub(crate) struct Receiver {
    pub(crate) driver: &'static str,
    pub(crate) found_in: &'static str,
    /// A `*` stands for any text.
    pub(crate) compatibles: &'static [&'static str],
    pub(crate) evidence: Evidence,
    /// Its names for CSI-2's RGB888, without `_1X24`. None if it cannot take that.
    pub(crate) codes: &'static [&'static str],
    pub(crate) catch: Option<Catch>,
}

/// How a row is known.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Evidence {
    /// The driver was run on the virtual board.
    Run,
    /// Its source was read.
    Read,
}

/// What else a board has to allow for.
#[derive(Clone, Copy)]
pub(crate) enum Catch {
    /// It takes the clock mode from its own endpoint, and does not ask the chip.
    OwnClockMode,
    /// It wants the clock lane in LP-11 after the stream has started.
    NonContinuousClock,
    /// The block is built for one data type, which `xlnx,csi-pxl-format` gives.
    BuiltForOneType,
    /// It starts only the farthest subdevice. It also takes the pixel rate for half of a lane's
    /// bit rate, and so settles for too long.
    Tegra,
}

use Evidence::{Read, Run};

const fn takes(
    driver: &'static str,
    found_in: &'static str,
    compatibles: &'static [&'static str],
    evidence: Evidence,
    codes: &'static [&'static str],
) -> Receiver {
    Receiver {
        driver,
        found_in,
        compatibles,
        evidence,
        codes,
        catch: None,
    }
}

const fn lacks(
    driver: &'static str,
    found_in: &'static str,
    compatibles: &'static [&'static str],
) -> Receiver {
    takes(driver, found_in, compatibles, Read, &[])
}

impl Receiver {
    const fn but(mut self, catch: Catch) -> Self {
        self.catch = Some(catch);
        self
    }
}

const RGB: &[&str] = &["RGB888"];
const BOTH: &[&str] = &["RGB888", "BGR888"];

#[rustfmt::skip]
pub(crate) const RECEIVERS: &[Receiver] = &[
    takes("bcm2835-unicam", "Raspberry Pi up to 4", &["brcm,bcm2835-unicam"], Run, BOTH)
        .but(Catch::OwnClockMode),
    takes("rp1-cfe", "Raspberry Pi 5", &["raspberrypi,rp1-cfe"], Run, BOTH),
    takes("cdns-csi2rx", "TI K3", &["cdns,csi2rx"], Run, BOTH),
    takes("dw-mipi-csi2rx", "Rockchip RK3568", &["rockchip,rk3568-mipi-csi2"], Run, BOTH),
    takes("dw-mipi-csi2rx", "i.MX93", &["fsl,imx93-mipi-csi2"], Run, BOTH)
        .but(Catch::NonContinuousClock),
    takes("imx-mipi-csis", "i.MX8M Nano, Plus", &["fsl,imx8mm-mipi-csi2"], Run, &["BGR888"]),
    takes("imx6-mipi-csi2", "i.MX6", &["fsl,imx6-mipi-csi2"], Run, RGB),
    takes("rcar-csi2", "R-Car Gen3", &["renesas,r8a77*-csi2"], Run, RGB),
    takes("dw-mipi-csi2rx", "i.MX95", &["fsl,imx95-mipi-csi2"], Read, BOTH)
        .but(Catch::NonContinuousClock),
    takes("tegra-video", "Tegra210", &["nvidia,tegra210-csi"], Read, RGB)
        .but(Catch::Tegra),
    takes("xilinx-csi2rxss", "AMD FPGAs", &["xlnx,mipi-csi2-rx-subsystem-*"], Read, &["RBG888"])
        .but(Catch::BuiltForOneType),
    lacks("c3-mipi-csi2", "Amlogic C3", &["amlogic,c3-mipi-csi2"]),
    lacks("cal", "TI DRA7, AM65", &["ti,dra7*-cal", "ti,am654-cal"]),
    lacks("camss", "Qualcomm", &["qcom,*-camss"]),
    lacks("imx7-media-csi", "i.MX7, i.MX8M Mini", &["fsl,imx7-csi"]),
    lacks("imx8mq-mipi-csi2", "i.MX8MQ, 8QXP, 8ULP",
          &["fsl,imx8mq-mipi-csi2", "fsl,imx8qxp-mipi-csi2", "fsl,imx8ulp-mipi-csi2"]),
    lacks("microchip-csi2dc", "SAMA7G5", &["microchip,sama7g5-csi2dc"]),
    lacks("rkisp1", "PX30, RK3399", &["rockchip,px30-cif-isp", "rockchip,rk3399-cif-isp"]),
    lacks("rzg2l-csi2", "RZ/G2L, RZ/V2H", &["renesas,rzg2l-csi2", "renesas,r9a09g057-csi2"]),
    lacks("stm32-csi", "STM32MP25", &["st,stm32mp25-csi"]),
    lacks("sun6i-mipi-csi2", "Allwinner A31, V3s", &["allwinner,sun6i-a31-mipi-csi2"]),
    lacks("sun8i-a83t-mipi-csi2", "Allwinner A83T", &["allwinner,sun8i-a83t-mipi-csi2"]),
    lacks("tegra-video", "Tegra20, Tegra30", &["nvidia,tegra20-csi", "nvidia,tegra30-csi"]),
];
