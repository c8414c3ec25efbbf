// SPDX-License-Identifier: GPL-2.0

//! What the display controllers of Linux 7.3, and the bridges inside their SoCs, can send to a
//! part. The manual's `controllers.rst` shows this table, and a test keeps the two equal.

pub(crate) struct Controller {
    pub(crate) driver: &'static str,
    pub(crate) found_in: &'static str,
    /// A `*` stands for any text.
    pub(crate) compatibles: &'static [&'static str],
    pub(crate) outlet: Outlet,
    /// Whether the driver was run on the virtual board, and not only read.
    pub(crate) was_run: bool,
    pub(crate) sends: Sends,
    pub(crate) clocking: Clocking,
    pub(crate) enable: Enable,
}

/// Which of a device's outputs a row is about. The first row that fits counts.
#[derive(Clone, Copy)]
pub(crate) enum Outlet {
    Any,
    Port(u32),
    /// One of the nodes with this name that are below it.
    Below(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sends {
    Parallel,
    /// On one port of 12 lines.
    Ddr,
    Lvds,
    /// LVDS, but never `vesa-24`.
    Jeida,
}

/// How it chooses the edge on which parallel data is valid.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Clocking {
    /// It sends no parallel data.
    None,
    /// The device in front of it does.
    PassedOn,
    /// From the `timings` of the first bridge, or else like the next.
    ByTimings,
    /// From the atomic state, where an `lvds-encoder` does not put its own.
    ByState,
    /// As the connector states it.
    ByConnector,
    /// Rising for a bridge with a setup time of 3 ns or more, and otherwise falling.
    BySetupTime,
    /// Always the one that its driver calls falling.
    Falling,
    /// Always the same one, and its source does not tell which.
    Fixed,
}

/// How it chooses the polarity of DE.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Enable {
    /// The device in front of it does.
    PassedOn,
    /// The same, but it has `timings` that say nothing of DE.
    NotInTimings,
    AsAsked,
    /// From the `timings` of the first bridge, if that has any.
    ByTimings,
    High,
    /// Its input has to be active high, which the driver does not see to.
    HighOnly,
}

const fn read(
    driver: &'static str,
    found_in: &'static str,
    compatibles: &'static [&'static str],
    (sends, clocking, enable): (Sends, Clocking, Enable),
) -> Controller {
    Controller {
        driver,
        found_in,
        compatibles,
        outlet: Outlet::Any,
        was_run: false,
        sends,
        clocking,
        enable,
    }
}

const fn run(
    driver: &'static str,
    found_in: &'static str,
    compatibles: &'static [&'static str],
    habits: (Sends, Clocking, Enable),
) -> Controller {
    Controller {
        was_run: true,
        ..read(driver, found_in, compatibles, habits)
    }
}

impl Controller {
    const fn at(mut self, outlet: Outlet) -> Self {
        self.outlet = outlet;
        self
    }
}

const fn parallel(clocking: Clocking, enable: Enable) -> (Sends, Clocking, Enable) {
    (Sends::Parallel, clocking, enable)
}

const fn lvds(enable: Enable) -> (Sends, Clocking, Enable) {
    (Sends::Lvds, Clocking::None, enable)
}

const STATE: (Sends, Clocking, Enable) = parallel(Clocking::ByState, Enable::AsAsked);
const TIMINGS: (Sends, Clocking, Enable) = parallel(Clocking::ByTimings, Enable::ByTimings);
const FIXED: (Sends, Clocking, Enable) = parallel(Clocking::Fixed, Enable::High);
const MTK_DDR: (Sends, Clocking, Enable) = (Sends::Ddr, Clocking::Falling, Enable::High);
const MTK_PARALLEL: (Sends, Clocking, Enable) = parallel(Clocking::Falling, Enable::High);

#[rustfmt::skip]
pub(crate) const CONTROLLERS: &[Controller] = &[
    run("mtk_dpi", "MT8183", &["mediatek,mt8183-dpi"], MTK_DDR),
    run("mtk_dpi", "MT8173", &["mediatek,mt8173-dpi"], MTK_PARALLEL),
    run("tidss", "AM625, OLDI", &["ti,am625-dss"], lvds(Enable::HighOnly))
        .at(Outlet::Below("oldi")),
    run("tidss", "AM625, DPI", &["ti,am625-dss"], STATE),
    run("mxsfb", "i.MX23 to i.MX8M Nano",
        &["fsl,imx28-lcdif", "fsl,imx23-lcdif", "fsl,imx6sx-lcdif"], TIMINGS),
    run("imx-lcdif", "i.MX8M Plus, i.MX93", &["fsl,imx8mp-lcdif", "fsl,imx93-lcdif"], TIMINGS),
    run("imx93-pdfc", "i.MX91, i.MX93", &["nxp,imx93-pdfc", "nxp,imx91-pdfc"],
        parallel(Clocking::PassedOn, Enable::PassedOn)),
    run("fsl-ldb", "i.MX8M Plus, i.MX93", &["fsl,imx8mp-ldb", "fsl,imx93-ldb"],
        lvds(Enable::PassedOn)),
    run("stm-drm", "STM32F, STM32MP1", &["st,stm32-ltdc"], TIMINGS),
    run("pl111_drm", "Arm PL111", &["arm,pl111"], parallel(Clocking::BySetupTime, Enable::High)),
    run("lvds-codec", "An lvds-encoder", &["lvds-encoder", "thine,thc63lvdm83d"],
        lvds(Enable::NotInTimings)),
    read("atmel-hlcdc", "SAM9, SAMA5", &["atmel,hlcdc-display-controller"],
         parallel(Clocking::ByConnector, Enable::High)),
    read("fsl-dcu-drm", "LS1021A, Vybrid", &["fsl,ls1021a-dcu", "fsl,vf610-dcu"],
         parallel(Clocking::ByConnector, Enable::High)),
    read("fsl-ldb", "i.MX6SX", &["fsl,imx6sx-ldb"], lvds(Enable::PassedOn)),
    read("imx-ldb", "i.MX53, i.MX6", &["fsl,imx53-ldb", "fsl,imx6q-ldb"], lvds(Enable::AsAsked)),
    read("ingenic-drm", "JZ47xx", &["ingenic,jz47*-lcd"], STATE),
    read("mtk_dpi", "MT8186, MT8192", &["mediatek,mt8186-dpi", "mediatek,mt8192-dpi"], MTK_DDR),
    read("mtk_dpi", "MT2701, MT7623", &["mediatek,mt2701-dpi"], MTK_PARALLEL),
    read("omapdrm", "OMAP, DRA7", &["ti,omap*-dss", "ti,dra7-dss"],
         parallel(Clocking::ByTimings, Enable::AsAsked)),
    read("parallel-display", "i.MX5, i.MX6", &["fsl,imx-parallel-display"], STATE),
    read("rcar-du", "R-Car, RZ/G1, RZ/G2", &["renesas,du-r8a*"], FIXED),
    read("rcar_lvds", "R-Car, RZ/G1, RZ/G2", &["renesas,r8a*-lvds"],
         (Sends::Jeida, Clocking::None, Enable::High)),
    read("rockchipdrm", "Rockchip VOP", &["rockchip,*-vop", "rockchip,px30-vop-*"], FIXED),
    read("rzg2l-du", "RZ/G2L, RZ/V2H", &["renesas,r9a*-du"], FIXED),
    read("stm-drm", "STM32MP25", &["st,stm32mp25*-ltdc"], TIMINGS),
    read("sun4i-tcon", "Allwinner",
         &["allwinner,*-tcon", "allwinner,*-tcon0", "allwinner,*-tcon-lcd"],
         parallel(Clocking::ByConnector, Enable::AsAsked)),
    read("tegra-drm", "Tegra20, Tegra30", &["nvidia,tegra20-dc", "nvidia,tegra30-dc"], FIXED),
    read("tidss", "AM65, OLDI", &["ti,am65x-dss"], lvds(Enable::High)).at(Outlet::Port(0)),
    read("tidss", "Other K3, K2G",
         &["ti,am62a7-dss", "ti,am62l-dss", "ti,am65x-dss", "ti,j721e-dss", "ti,k2g-dss"], STATE),
    read("tilcdc", "AM335x, DA850", &["ti,am33xx-tilcdc", "ti,da850-tilcdc"], FIXED),
    read("vc4", "Raspberry Pi up to 4", &["brcm,bcm2835-dpi"],
         parallel(Clocking::ByConnector, Enable::AsAsked)),
];
