// SPDX-License-Identifier: GPL-2.0

//! The rules of `serdes check`. The limits are the datasheets'.

use serde_json::Value;

use crate::{Bench, Run};

pub(crate) const BOARD: &str = include_str!("board.dts");

/// Takes the receiver out, and leads both links to the panel.
pub(crate) const DUAL: &str = r#"
    &rx { status = "disabled"; };
    &tx_out { remote-endpoint = <&panel_in>; };
    &panel_in { remote-endpoint = <&tx_out>; };
    &tx_ports { port@2 { reg = <2>; tx_2: endpoint { remote-endpoint = <&panel_2>; }; }; };
    &panel {
        compatible = "panel-lvds";
        data-mapping = "jeida-24";
        second: port@1 { reg = <1>; panel_2: endpoint { remote-endpoint = <&tx_2>; }; };
    };
    &timing { clock-frequency = <108000000>; };"#;
pub(crate) const ODD_FIRST: &str =
    "&panel_port { dual-lvds-odd-pixels; }; &second { dual-lvds-even-pixels; };";

pub(crate) fn check(change: &str, options: &str) -> Run {
    check_source(&format!("{BOARD}{change}"), options)
}

fn check_source(source: &str, options: &str) -> Run {
    let bench = Bench::new();
    bench.compile("board.dtb", source);
    bench.run(format!("check board.dtb {options}").trim())
}

/// Checks that `change` gives these findings, as `severity[rule]: node`, and no others.
#[track_caller]
pub(crate) fn finds(change: &str, wanted: &[&str]) -> Run {
    finds_in(BOARD, change, wanted)
}

#[track_caller]
pub(crate) fn finds_in(board: &str, change: &str, wanted: &[&str]) -> Run {
    let run = check_source(&format!("{board}{change}"), "");
    let found: Vec<_> = run
        .text
        .lines()
        .filter(|line| line.contains("]: /"))
        .collect();
    assert_eq!(found, wanted, "{}", run.text);
    run.expect(
        wanted.iter().any(|line| line.starts_with("fault")).into(),
        &[],
    )
}

fn clock(label: &str, hertz: u32) -> String {
    format!("&{label} {{ clock-frequency = <{hertz}>; }};")
}

/// Table 6 gives the registers' reset values.
#[test]
fn a_camera_with_no_bus_stays_as_it_resets() {
    let strapped = |own: &str, endpoint: &str| {
        format!(
            r#"&des {{ status = "disabled"; }};
            &csi_in {{ remote-endpoint = <&out>; }};
            / {{ des {{ compatible = "ti,ds90ur910q"; {own} port@1 {{ reg = <1>; out: endpoint {{
                data-lanes = <1 2>; remote-endpoint = <&csi_in>; {endpoint} }}; }}; }}; }};"#
        )
    };
    let with = |own: &str| strapped(own, "clock-noncontinuous;");
    let as_reset = r#"vsync-active = <0>; data-enable-active = <1>; slew-rate = <0>;
        ti,frame-gap = <0>; ti,color-expansion = "replicate";"#;
    finds(&with(as_reset), &[]);
    for own in [
        "vsync-active = <1>;",
        "data-enable-active = <0>;",
        "slew-rate = <1>;",
        "ti,frame-gap = <1>;",
        "ti,cmlout-swing = <0>;",
        "ti,csi-timing = <1 1 1 1 1 1 1 1 1>;",
        r#"ti,color-expansion = "zero";"#,
    ] {
        finds(&with(own), &["fault[property]: /des"]).expect(1, &["needs a register"]);
    }
    let straps = r#"ti,eq-level = <0>; ti,serializer-mode = "24-bit";"#;
    finds(&with(straps), &["fault[property]: /des"; 2]);
    finds(&with("reg = <0x37>;"), &["fault[address]: /des"]);
    finds(&strapped("", ""), &["warning[lanes]: /des/port@1/endpoint"]);
    finds(
        "&des { /delete-property/ reg; }; &des_out { clock-noncontinuous; };",
        &["fault[address]: /i2c/deserializer@36"],
    );
}

#[test]
fn draws_each_chain() {
    let camera = "DS90UR910Q  /i2c/deserializer@36  (1024x768 at 60.004 Hz, 65 MHz)\n  \
        | CSI-2, 2 lanes, 390 MHz\ncsi         /csi\n";
    let display = "dpi         /dpi\n  | 12-bit DDR\nDS90C387R   /i2c/bridge@38\n  \
        | LVDS, jeida-24\nDS90CR286A  /receiver\n  | parallel RGB, 24 bits, rising edge\n\
        panel-dpi   /panel  (800x600 at 60.317 Hz, 40 MHz)\n";
    finds("", &[]).expect(0, &[camera, display, "2 chains, 0 faults, 0 warnings"]);
}

#[test]
fn clock_limits() {
    const TX: &str = "fault[clock]: /i2c/bridge@38";
    let differential = |hertz| clock("timing", hertz) + "&tx { ti,differential-clock; };";
    finds(&clock("timing", 25_000_000), &[]);
    finds(&clock("timing", 24_999_000), &[TX]).expect(1, &["24.999 MHz is outside 25-65 MHz"]);
    finds(&clock("timing", 65_001_000), &[TX]).expect(1, &["add `ti,differential-clock`"]);
    // DRM drops the hertz.
    finds(&differential(66_000_999), &[]);
    finds(&differential(66_001_000), &["fault[clock]: /receiver"]).expect(1, &["20-66 MHz"]);
    finds("&timing { clock-frequency = <1 40000000 99000000>; };", &[]);
}

#[test]
fn says_when_the_timing_is_unknown() {
    finds("/delete-node/ &timing;", &["note[clock]: /panel"]);
}

#[test]
fn follows_a_chain_through_another_vendors_bridge() {
    let decoder = r#"&rx { compatible = "lvds-decoder"; };"#.to_owned();
    finds(
        &(decoder + &clock("timing", 20_000_000)),
        &["fault[clock]: /i2c/bridge@38"],
    );
}

#[test]
fn mapping_and_depth() {
    let mapping = |label, name| format!(r#"&{label} {{ data-mapping = "{name}"; }};"#);
    let fault = ["fault[mapping]: /i2c/bridge@38"];
    finds(&mapping("rx_in", "jeida-18"), &[]);
    finds(&mapping("rx_in", "vesa-24"), &fault).expect(1, &["sends jeida-24", "takes vesa-24"]);
    finds(&mapping("tx_out", "jeida-18"), &fault);

    let deep = "&panel_in { bus-width = <24>; };".to_owned();
    finds(&deep, &[]);
    finds(
        &(deep + &mapping("rx_in", "jeida-18")),
        &["note[mapping]: /receiver"],
    );
    finds(
        r#"&panel { compatible = "panel-lvds"; };"#,
        &["fault[bus]: /receiver"],
    );
}

#[test]
fn dual_links() {
    finds(&format!("{DUAL}{ODD_FIRST}"), &[]).expect(0, &["dual link"]);
    finds(DUAL, &["fault[link-count]: /i2c/bridge@38"]);
    let swapped = "&panel_port { dual-lvds-even-pixels; }; &second { dual-lvds-odd-pixels; };";
    finds(
        &format!("{DUAL}{swapped}"),
        &["fault[link-order]: /i2c/bridge@38"],
    );
}

#[test]
fn dc_balance_needs_a_receiver_for_it() {
    let balance = "&tx { ti,dc-balance; };";
    finds(balance, &["fault[dc-balance]: /i2c/bridge@38"]);
    finds(
        &format!(r#"{balance} &rx {{ compatible = "ti,ds90cf388"; }};"#),
        &[],
    );
}

#[test]
fn addresses() {
    let (des, tx) = (
        "fault[address]: /i2c/deserializer@36",
        "fault[address]: /i2c/bridge@38",
    );
    finds("&des { reg = <0x38>; }; &tx { reg = <0x3f>; };", &[des]).expect(1, &["0x37, 0x3c or"]);
    finds("&tx { reg = <0x70>; };", &[tx]).expect(1, &["7-bit form, 0x38"]);
    finds("&tx { /delete-property/ reg; };", &[tx]);
    finds("&des { reg = <0x3c>; }; &tx { reg = <0x3c>; };", &[tx]);

    let rival = "touch@38 { reg = <0x38>; };";
    finds(&format!("&i2c {{ {rival} }};"), &[tx]).expect(1, &["/i2c/touch@38 also answers"]);
    finds(
        r#"&i2c { touch@38 { reg = <0x38>; status = "disabled"; }; };"#,
        &[],
    );
    finds(
        &format!(r#"/ {{ i2c-1 {{ compatible = "bus"; {rival} }}; }};"#),
        &[],
    );
    let mux = format!(r#"compatible = "mux"; i2c@0 {{ {rival} }};"#);
    finds(&format!("&i2c {{ mux@70 {{ {mux} }}; }};"), &[tx]);
    finds(
        &format!("/ {{ mux {{ i2c-parent = <&i2c>; {mux} }}; }};"),
        &[tx],
    );
}

#[test]
fn csi_lanes_and_frequency() {
    const OUTPUT: &str = "/i2c/deserializer@36/port@1/endpoint";
    finds(
        "&des_out { data-lanes = <1 2 3 4>; };",
        &[&format!("fault[lanes]: {OUTPUT}")],
    );
    finds(
        "&csi_in { data-lanes = <1>; };",
        &["fault[lanes]: /csi/port/endpoint"],
    );

    let listed = |value| format!("&des_out {{ link-frequencies = {value}; }};");
    finds(&listed("/bits/ 64 <390000000>"), &[]);
    finds(
        &listed("/bits/ 64 <195000000>"),
        &["fault[link-frequency]: /i2c/deserializer@36"],
    )
    .expect(1, &["<390000000>"]);
    let fault = format!("fault[link-frequency]: {OUTPUT}");
    finds(&listed("/bits/ 64 <780000000>"), &[&fault]).expect(1, &["half of a lane's bit rate"]);
    finds(&listed("<390000000>"), &[&fault]).expect(1, &["/bits/ 64"]);
}

#[test]
fn csi_timing() {
    let fields = "&des { ti,csi-timing = <1 1 1 1 1 1 1 1 1>; };";
    let fault = ["fault[csi-timing]: /i2c/deserializer@36"];
    finds(&clock("video", 65_100_000), &fault);
    // 50 Hz.
    finds(&clock("video", 54_163_200), &fault);
    finds(&(clock("video", 75_000_000) + fields), &[]);
    finds(
        &(clock("video", 75_000_001) + fields),
        &["fault[clock]: /i2c/deserializer@36"],
    );
}

#[test]
fn one_way_endpoints() {
    let cut = |label| format!("&{label} {{ /delete-property/ remote-endpoint; }};");
    finds(
        &cut("panel_in"),
        &["fault[endpoint]: /panel/port@0/endpoint"],
    )
    .expect(1, &["one-way"]);
    finds(&cut("dpi_out"), &["fault[endpoint]: /dpi/port/endpoint"]);
    finds(
        "&csi_in { remote-endpoint = <&tx_in>; };",
        &["fault[endpoint]: /csi/port/endpoint"],
    );
    finds(
        "&rx_out { remote-endpoint = <&panel>; };",
        &["fault[endpoint]: /receiver/ports/port@1/endpoint"],
    )
    .expect(1, &["not an endpoint"]);
}

#[test]
fn a_cycle_is_named() {
    let ring = "&rx_out { remote-endpoint = <&tx_in>; }; &tx_in { remote-endpoint = <&rx_out>; };";
    check(ring, "").expect(1, &["fault[loop]: ", "cyclic"]);
    check("&rx_out { remote-endpoint = <&rx_out>; };", "").expect(1, &["fault[loop]: "]);
}

#[test]
fn an_active_high_power_down_is_a_warning() {
    finds(
        "&tx { powerdown-gpios = <&gpio 3 0>; };",
        &["warning[polarity]: /i2c/bridge@38"],
    );
}

#[test]
fn skips_what_is_disabled() {
    let off = r#"&tx { reg = <1>; }; &i2c { status = "disabled"; }; &rx { status = "disabled"; };"#;
    assert_eq!(finds(off, &[]).text, "");
    finds(
        r#"&panel { status = "disabled"; };"#,
        &["fault[endpoint]: /receiver/ports/port@1/endpoint"],
    );
}

#[test]
fn json() {
    let run = check("&tx { ti,dc-balance; };", "--json").expect(1, &[]);
    let report: Value = serde_json::from_str(&run.text).unwrap();
    assert_eq!(
        (&report["faults"], &report["warnings"]),
        (&1.into(), &0.into())
    );
    assert_eq!(report["chains"][1][2]["name"], "DS90CR286A");
    let finding = &report["findings"][0];
    assert_eq!(finding["severity"], "fault");
    assert_eq!(finding["rule"], "dc-balance");
    assert_eq!(finding["node"], "/i2c/bridge@38");
    assert!(finding["cause"].is_string() && finding["fix"].is_string());
}
