// SPDX-License-Identifier: GPL-2.0

//! What `serdes check` says of each SoC's display controller, and the manual's table of them.
//! `scripts/tests/host/serdes-controllers.sh` holds the rows that were run to what the rig does.

#[path = "../../src/check/controllers/table.rs"]
mod table;

use crate::check::{finds, DUAL, ODD_FIRST};
use table::{Clocking, Controller, Enable, Outlet, Sends, CONTROLLERS};

const MANUAL: &str = include_str!("../../../../Documentation/serdes/controllers.rst");
const RIG: &str = include_str!("../../../rig/drivers.txt");

const CONVERTER: &str = "&tx { ti,ddr-converter; };";
const DE_LOW: &str = "&timing { de-active = <0>; };";
/// Takes the transmitter out.
const LVDS: &str = r#"
    &tx { status = "disabled"; };
    &dpi_out { remote-endpoint = <&rx_in>; };
    &rx_in { remote-endpoint = <&dpi_out>; };"#;
const SERIALIZER: &str = r#"&rx { compatible = "ti,ds99r101"; };"#;

fn soc(compatibles: &str, changes: &[&str]) -> String {
    let compatibles = compatibles.replace(' ', "\", \"");
    format!(
        "&dpi {{ compatible = \"{compatibles}\"; }};{}",
        changes.concat()
    )
}

/// Puts a bridge with these properties between the controller and the receiver.
fn through(properties: &str) -> String {
    format!(
        r#"&tx {{ status = "disabled"; }};
        / {{ bridge {{
            {properties}
            port@0 {{ reg = <0>; bridge_in: endpoint {{ remote-endpoint = <&dpi_out>; }}; }};
            port@1 {{ reg = <1>; bridge_out: endpoint {{ remote-endpoint = <&rx_in>; }}; }};
        }}; }};
        &dpi_out {{ remote-endpoint = <&bridge_in>; }};
        &rx_in {{ remote-endpoint = <&bridge_out>; }};"#
    )
}

#[test]
fn a_wrong_bus_is_a_fault_only_if_the_driver_was_run() {
    let board = soc("fsl,imx6ul-lcdif fsl,imx6sx-lcdif", &[]);
    finds(&board, &["fault[bus]: /i2c/bridge@38"]).expect(1, &["mxsfb", "add `ti,ddr-converter`"]);
    finds(&(board + CONVERTER), &[]);

    let board = soc("BRCM,BCM2835-DPI", &[]);
    finds(&board, &["warning[bus]: /i2c/bridge@38"]).expect(0, &["source only"]);
    finds(&(board + CONVERTER), &[]);
    finds(&soc("acme,lcd", &[]), &[]);
}

#[test]
fn mediateks_ddr_output_has_one_port_and_takes_no_converter() {
    const MT8186: &str = "mediatek,mt8186-dpi";
    finds(&soc(MT8186, &[]), &[]);
    finds(
        &soc(MT8186, &[CONVERTER]),
        &["warning[bus]: /i2c/bridge@38"],
    )
    .expect(0, &["remove `ti,ddr-converter`"]);
    let dual = soc(MT8186, &[DUAL, ODD_FIRST]);
    finds(&dual, &["warning[link-count]: /i2c/bridge@38"]);
    let low = soc(MT8186, &["&tx_in { data-enable-active = <0>; };"]);
    finds(&low, &["warning[polarity]: /i2c/bridge@38"]).expect(0, &["strap R_FDE high"]);
}

#[test]
fn each_fix_for_an_edge_clears_it() {
    let board = soc("mediatek,mt8173-dpi", &[LVDS, SERIALIZER]);
    finds(&board, &["warning[clock-edge]: /receiver"]).expect(0, &["<0>` in port@0, and TRFB"]);
    finds(&(board + "&rx_in { pclk-sample = <0>; };"), &[]);

    let board = soc("arm,pl111 arm,primecell", &[CONVERTER]);
    finds(&board, &["fault[clock-edge]: /i2c/bridge@38"])
        .expect(1, &["<0>` in /dpi/port/endpoint"]);
    finds(&(board + "&dpi_out { pclk-sample = <0>; };"), &[]);
}

#[test]
fn an_edge_that_cannot_be_known_is_named() {
    let board = soc("ti,am33xx-tilcdc", &[CONVERTER]);
    finds(&board, &["note[clock-edge]: /i2c/bridge@38"]);
    let monitor = r#"&panel { compatible = "ti,tfp410"; };"#;
    let board = soc("brcm,bcm2835-dpi", &[CONVERTER, monitor]);
    finds(&board, &["warning[clock-edge]: /i2c/bridge@38"]).expect(0, &["from the connector"]);
}

#[test]
fn a_receiver_needs_lvds_in_a_mapping_that_the_source_has() {
    let board = soc("st,stm32-ltdc", &[LVDS]);
    finds(&board, &["fault[bus]: /receiver"]).expect(1, &["`lvds-encoder`"]);
    finds(&soc("fsl,imx8mp-ldb", &[]), &["fault[bus]: /i2c/bridge@38"]);

    let board = soc("renesas,r8a77965-lvds", &[LVDS]);
    finds(&board, &[]);
    let vesa = r#"&rx_in { data-mapping = "vesa-24"; };"#;
    finds(&(board + vesa), &["warning[mapping]: /receiver"]);
}

#[test]
fn the_outputs_of_one_device_differ() {
    let board = soc("ti,am65x-dss", &[LVDS]);
    finds(&board, &[]);
    let second = board + "&dpi { port { reg = <1>; }; };";
    finds(&second, &["warning[bus]: /receiver"]);
}

#[test]
fn de_is_followed_back_to_the_controller() {
    let encoder = through(r#"compatible = "lvds-encoder";"#);
    let behind = |controller| soc(controller, &[&encoder, DE_LOW]);
    finds(&behind("ti,am625-dss"), &[]);
    finds(&behind("acme,lcd"), &[]);
    finds(&behind("fsl,imx28-lcdif"), &["fault[polarity]: /receiver"])
        .expect(1, &["asks only /bridge"]);
    finds(
        &behind("ti,da850-tilcdc"),
        &["warning[polarity]: /receiver"],
    );
    finds(&soc("fsl,imx28-lcdif", &[&encoder]), &[]);

    let ldb = through(r#"compatible = "fsl,imx6sx-ldb";"#);
    finds(&soc("fsl,imx6sx-lcdif", &[&ldb, DE_LOW]), &[]);
}

#[test]
fn only_some_controllers_see_an_encoders_edge() {
    let board = |controller, edge| {
        let encoder = format!(r#"compatible = "lvds-encoder"; pclk-sample = <{edge}>;"#);
        soc(controller, &[&through(&encoder)])
    };
    finds(&board("st,stm32-ltdc", 1), &[]);
    finds(&board("ti,omap4-dss", 1), &[]);
    finds(&board("arm,pl111", 0), &[]);
    for (controller, severity) in [
        ("arm,pl111", "fault"),
        ("mediatek,mt8173-dpi", "warning"),
        ("brcm,bcm2835-dpi", "note"),
    ] {
        let wanted = format!("{severity}[clock-edge]: /bridge");
        finds(&board(controller, 1), &[&wanted]);
    }
}

#[test]
fn a_bridge_that_feeds_itself_ends_the_search() {
    let encoder = through(r#"compatible = "lvds-encoder";"#);
    let circle = "&bridge_in { remote-endpoint = <&bridge_out>; };";
    finds(&soc("arm,pl111", &[&encoder, circle, DE_LOW]), &[]);
}

fn cells(row: &Controller) -> [&'static str; 6] {
    let sends = match row.sends {
        Sends::Parallel => "parallel",
        Sends::Ddr => "DDR",
        Sends::Lvds => "LVDS",
        Sends::Jeida => "JEIDA_",
    };
    let clocking = match row.clocking {
        Clocking::None => "",
        Clocking::PassedOn => "passed on",
        Clocking::ByTimings => "as asked",
        Clocking::ByState => "state_",
        Clocking::ByConnector => "connector_",
        Clocking::BySetupTime => "setup_",
        Clocking::Falling => "falling_",
        Clocking::Fixed => "fixed_",
    };
    let enable = match row.enable {
        Enable::PassedOn => "passed on",
        Enable::AsAsked => "as asked",
        Enable::NotInTimings | Enable::ByTimings => "timings_",
        Enable::High => "high",
        Enable::HighOnly => "OLDI_",
    };
    let known = if row.was_run { "run" } else { "read" };
    [row.driver, row.found_in, known, sends, clocking, enable]
}

#[test]
fn the_manual_shows_the_table() {
    let line = |[a, b, c, d, e, f]: [&str; 6]| format!("{a:16} {b:21} {c:5} {d:8} {e:10} {f}\n");
    let rules = [16, 21, 5, 8, 10, 9].map(|width| "=".repeat(width));
    let rule = line(rules.each_ref().map(String::as_str));
    let heading = line(["Driver", "In", "Known", "Sends", "Edge", "DE"]);
    let rows: String = CONTROLLERS.iter().map(cells).map(line).collect();
    let table = format!("{rule}{heading}{rule}{rows}{rule}");
    assert!(MANUAL.contains(&table), "controllers.rst lacks:\n{table}");
}

#[test]
fn the_rows_marked_as_run_are_those_of_the_rig() {
    for row in CONTROLLERS {
        let wanted = [row.compatibles[0], row.driver];
        let in_rig = |line: &str| line.split_whitespace().take(2).eq(wanted);
        // The board's kernel has this one itself.
        let is_there = row.driver == "lvds-codec" || RIG.lines().any(in_rig);
        assert_eq!(row.was_run, is_there, "{}", row.found_in);
    }
}

#[test]
fn no_row_is_hidden_by_an_earlier_one() {
    let covers = |earlier: Outlet, later: Outlet| match (earlier, later) {
        (Outlet::Any, _) => true,
        (Outlet::Port(one), Outlet::Port(other)) => one == other,
        (Outlet::Below(one), Outlet::Below(other)) => one == other,
        _ => false,
    };
    for (index, row) in CONTROLLERS.iter().enumerate() {
        let hides = |earlier: &Controller| {
            let mut names = row.compatibles.iter();
            covers(earlier.outlet, row.outlet) && names.any(|n| earlier.compatibles.contains(n))
        };
        assert!(!CONTROLLERS[..index].iter().any(hides), "{}", row.found_in);
    }
}
