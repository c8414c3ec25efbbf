// SPDX-License-Identifier: GPL-2.0

//! `serdes check` on other vendors' devices. A panel's figures are those of the kernel's driver.

use crate::check::{finds, DUAL, ODD_FIRST};

const TX: &str = "/i2c/bridge@38";

/// Takes the receiver out.
const LVDS: &str = r#"
    &rx { status = "disabled"; };
    &tx_out { remote-endpoint = <&panel_in>; };
    &panel_in { remote-endpoint = <&tx_out>; };"#;
/// Takes the transmitter out.
const FROM_SOC: &str = r#"
    &tx { status = "disabled"; };
    &dpi_out { remote-endpoint = <&rx_in>; };
    &rx_in { remote-endpoint = <&dpi_out>; };"#;

fn panel(compatible: &str) -> String {
    format!(r#"&panel {{ compatible = "{compatible}"; /delete-node/ panel-timing; }};"#)
}

fn fault(rule: &str, node: &str) -> String {
    format!("fault[{rule}]: {node}")
}

#[test]
fn a_parallel_panel_in_a_driver() {
    finds(&panel("edt,etm0700g0dh6"), &[]).expect(0, &["800x480", "33.26 MHz"]);
    let faults = [
        fault("clock", "/receiver"),
        fault("clock-edge", "/receiver"),
    ];
    let small = panel("innolux,at043tn24") + FROM_SOC;
    finds(&small, &[&faults[0], &faults[1]]).expect(1, &["9 MHz is outside", "fixes its clock"]);
    let shallow = r#"&rx_in { data-mapping = "jeida-18"; };"#;
    finds(
        &(panel("edt,etmv570g2dhu") + shallow),
        &["note[mapping]: /receiver"],
    );
    finds(&panel("innolux,g070y2-l01"), &[&fault("bus", "/receiver")]);
}

#[test]
fn one_of_a_panels_modes_is_enough() {
    // It has 27 MHz first, and then 24 MHz. The other has 24 MHz and 18 MHz.
    finds(&panel("focaltech,gpt3"), &[]).expect(0, &["27 MHz"]);
    finds(&(panel("leadtek,ltk035c5444t") + FROM_SOC), &[]).expect(0, &["24 MHz"]);
    finds(&panel("leadtek,ltk035c5444t"), &[&fault("clock", TX)]);
}

#[test]
fn an_lvds_panel_in_a_driver() {
    let board = panel("innolux,g070y2-l01") + LVDS;
    let mapping = |name| format!(r#"{board} &panel {{ data-mapping = "{name}"; }};"#);
    finds(&board, &[&fault("mapping", TX)]).expect(1, &["takes vesa-24", "29.5 MHz"]);
    finds(&mapping("jeida-24"), &[]);
    finds(
        &mapping("jeida24"),
        &["warning[mapping]: /panel", &fault("mapping", TX)],
    );
}

#[test]
fn a_timing_replaces_a_drivers_only_within_its_bounds() {
    let board = |front| {
        format!(
            r#"{LVDS} &panel {{ compatible = "innolux,g070y2-l01"; data-mapping = "jeida-24"; }};
            &timing {{ clock-frequency = <24000000>; hfront-porch = <{front}>; hsync-len = <12>;
                vactive = <480>; vfront-porch = <9>; vsync-len = <2>; de-active = <1>; }};"#
        )
    };
    finds(&board(61), &[&fault("clock", TX)]).expect(1, &["24 MHz is outside"]);
    let ignored = ["warning[property]: /panel/panel-timing"];
    finds(&board(60), &ignored).expect(0, &["takes 61 to 141", "29.5 MHz"]);
    finds(r#"&panel { compatible = "edt,etm0700g0dh6"; };"#, &ignored).expect(0, &["33.26 MHz"]);
}

#[test]
fn the_native_mode_of_display_timings() {
    let timing = |clock| {
        format!(
            "clock-frequency = <{clock}>; hactive = <800>; hfront-porch = <8>; hsync-len = <8>; \
             hback-porch = <8>; vactive = <480>; vfront-porch = <1>; vsync-len = <1>; \
             vback-porch = <1>;"
        )
    };
    let (slow, fast) = (timing(21_000_000), timing(30_000_000));
    let list = |native| {
        format!("&panel {{ display-timings {{ {native} a {{ {slow} }}; b: b {{ {fast} }}; }}; }};")
    };
    finds(&(panel("simple-panel") + &list("native-mode = <&b>;")), &[]);
    finds(&(panel("simple-panel") + &list("")), &[&fault("clock", TX)]);
    let unread = ["warning[property]: /panel/display-timings"];
    finds(
        &(panel("panel-dpi") + &list("native-mode = <&b>;")),
        &unread,
    );
}

#[test]
fn connectors_and_bridges() {
    const NOTE: &str = "note[clock]: /panel";
    for name in [
        "dvi-connector",
        "hdmi-connector",
        "dp-connector",
        "ti,tfp410",
    ] {
        finds(&(panel(name) + LVDS), &[NOTE, &fault("bus", TX)]);
    }
    finds(&panel("vga-connector"), &[NOTE, "warning[bus]: /receiver"]);
    finds(&panel("ti,tfp410"), &[NOTE]);
    finds(
        r#"&dpi { compatible = "ti,sn65dsi83"; };"#,
        &[&fault("bus", TX)],
    );
}

#[test]
fn a_serializer_does_not_feed_a_plain_panel() {
    let board = format!(r#"{FROM_SOC} &rx {{ compatible = "ti,ds99r101"; }};"#);
    finds(&board, &[]);
    finds(
        &(board + &panel("edt,etm0700g0dh6")),
        &[&fault("bus", "/receiver")],
    )
    .expect(1, &["put a DS99R102 between"]);
}

#[test]
fn a_sinks_mapping_must_be_one() {
    let lvds = |lines| format!(r#"{LVDS} &panel {{ compatible = "panel-lvds"; {lines} }};"#);
    let at_panel = fault("mapping", "/panel");
    for (lines, text) in [
        (r#"data-mapping = "vesa24";"#, r#"set it to "vesa-24","#),
        (r#"data-mapping = "SPWG-24";"#, r#"set it to "vesa-24","#),
        (r#"data-mapping = "jeida-30";"#, "fifth lane"),
        ("", "is missing"),
    ] {
        finds(&lvds(lines), &[&at_panel]).expect(1, &[text]);
    }
    let vendor = |lines| format!(r#"{LVDS} &panel {{ compatible = "simple-panel"; {lines} }};"#);
    finds(&vendor("bus-format = <0x1011>;"), &[&fault("mapping", TX)]);
    finds(&vendor("bus-format = <0x1012>;"), &[]);
    finds(
        &vendor(r#"rockchip,data-mapping = "vesa";"#),
        &[&fault("mapping", TX)],
    );
}

#[test]
fn a_sources_mapping_in_its_vendors_words() {
    let source = |vendor, name, width| {
        format!(
            r#"{FROM_SOC} &dpi {{ {vendor},data-mapping = "{name}";
            {vendor},data-width = <{width}>; }};"#
        )
    };
    let wrong = fault("mapping", "/receiver");
    finds(&source("fsl", "jeida", 24), &[]);
    finds(&source("fsl", "spwg", 24), &[&wrong]).expect(1, &["sends vesa-24"]);
    finds(&source("fsl", "spwg", 18), &[&wrong]).expect(1, &["sends jeida-18"]);
    finds(&source("rockchip", "vesa", 24), &[&wrong]);
    finds(&source("fsl", "jieda", 24), &[&fault("mapping", "/dpi")]);
    let dual = format!("{FROM_SOC} &dpi {{ fsl,dual-channel; }};");
    finds(&dual, &["warning[link-count]: /receiver"]);
}

#[test]
fn a_sources_bus_width() {
    let width = |lines| format!("&dpi_out {{ bus-width = <{lines}>; }};");
    finds(&width(12), &[]);
    finds(&width(24), &[&fault("bus", TX)]).expect(1, &["takes 12 data lines"]);
    finds(&format!("{DUAL}{ODD_FIRST}{}", width(24)), &[]);
    finds(
        &format!("{DUAL}{ODD_FIRST}{}", width(12)),
        &[&fault("bus", TX)],
    );
}

#[test]
fn a_clock_moves_within_the_panels_range() {
    let range = |least| format!("&timing {{ clock-frequency = <{least} 71000000 75000000>; }};");
    finds(&range(65_000_000), &[]).expect(0, &["Hz, 65 MHz)"]);
    let both = [fault("clock", TX), fault("clock", "/receiver")];
    finds(&range(65_001_000), &[&both[0], &both[1]]);
    // The drivers cannot reach a panel behind another vendor's bridge.
    let decoder = r#"&rx { compatible = "lvds-decoder"; };"#;
    finds(&(range(60_000_000) + decoder), &[&both[0]]);
}

#[test]
fn a_converter_takes_plain_rgb() {
    let board = r#"&tx { ti,ddr-converter; }; &dpi { compatible = "thine,thc63lvd1024"; };"#;
    let source =
        |edge| format!("{board} &dpi_out {{ bus-width = <24>; pclk-sample = <{edge}>; }};");
    finds(&source(0), &[]).expect(0, &["| parallel RGB\nDS90C387R"]);
    finds(&source(2), &[&fault("property", "/dpi/port/endpoint")]);
}

#[test]
fn some_sources_take_only_a_panel() {
    let board = format!(r#"{FROM_SOC} &dpi {{ compatible = "fsl,imx8mp-ldb"; }};"#);
    finds(&board, &[]);
    let wanted = ["note[clock]: /panel", &fault("bus", "/receiver")];
    finds(&(board + &panel("ti,tfp410")), &wanted).expect(1, &["takes only a panel"]);
}
