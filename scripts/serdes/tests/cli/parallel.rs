// SPDX-License-Identifier: GPL-2.0

//! `serdes check` and `plan` on cameras behind the pin-only parts. The limits are the datasheets'.

use serde_json::{json, Value};

use crate::check::finds_in;
use crate::plan::plan;
use crate::readers::survives;
use crate::{Bench, Run};

const BOARD: &str = include_str!("cameras.dts");
const RX_END: &str = "/receiver/ports/port@1/endpoint";
const DES_END: &str = "/deserializer/ports/port@1/endpoint";

#[track_caller]
fn finds(change: &str, wanted: &[&str]) -> Run {
    finds_in(BOARD, change, wanted)
}

/// Checks that `change` gives just one finding, with `text` in it.
#[track_caller]
fn only(change: &str, kind: &str, node: &str, text: &str) {
    let status = kind.starts_with("fault").into();
    finds(change, &[&format!("{kind}: {node}")]).expect(status, &[text]);
}

#[test]
fn draws_each_chain_up_to_its_receiver() {
    let link = "DS90CR286A  /receiver  (Y12_1X12, 1024x768 at 40 Hz, 40 MHz)\n  \
        | parallel, 12 bits, rising edge\ngrabber     /grabber\n";
    let pair = "sensor    /sensor\n  | parallel, 10 bits, falling edge\nDS99R101  /serializer\n  \
        | 24:1 serial\nDS99R102  /deserializer\n  | parallel, 10 bits, rising edge\n\
        capture   /capture\n\n";
    finds("", &[]).expect(0, &[link, pair, "2 chains, 0 faults, 0 warnings"]);
    finds(r#"&rx { ti,bus-format = "UYVY8_2X8"; };"#, &[]).expect(0, &["at 20 Hz, 40 MHz"]);
}

#[test]
fn clock_limits() {
    let clock = |hertz| format!("&timing {{ clock-frequency = <{hertz}>; }};");
    finds(&clock(20_000_000), &[]);
    finds(&clock(66_000_000), &[]);
    only(&clock(19_999_999), "fault[clock]", "/receiver", "20-66 MHz");
    only(&clock(66_000_001), "fault[clock]", "/receiver", "20-66 MHz");

    let list = |at, list| format!("&{at} {{ link-frequencies = /bits/ 64 <{list}>; }};");
    finds(&list("sensor_out", "48000000 40000000"), &[]);
    let both = ["fault[clock]: /serializer", "fault[clock]: /deserializer"];
    finds(&list("sensor_out", "48000000"), &both).expect(1, &["48 MHz, is outside 3-40 MHz"]);
    let (warning, fault) = ("warning[link-frequency]", "fault[link-frequency]");
    only(&list("des_out", "24000000"), warning, DES_END, "/sensor");
    finds(&list("rx_out", "40000000"), &[]);
    only(&list("rx_out", "41000000"), fault, RX_END, "video-timing");
    only(&list("des_out", "27000000 1"), fault, DES_END, "one 64-bit");
    only(
        "/delete-node/ &timing;",
        "note[clock]",
        "/receiver",
        "--camera",
    );
}

#[test]
fn data_lines() {
    let rgb = r#"&rx { ti,bus-format = "RGB888_1X24"; };"#;
    only(
        rgb,
        "fault[bus]",
        "/receiver",
        "24 data lines; bus-width is 12",
    );
    let open = format!("{rgb} &rx_out {{ /delete-property/ bus-width; }};");
    finds(&open, &[]);
    let narrow = open + r#"&rx { compatible = "ti,ds90cr216a"; };"#;
    only(&narrow, "fault[bus]", "/receiver", "carries at most 16");

    finds("&rx_out { data-shift = <12>; };", &[]);
    only(
        "&rx_out { data-shift = <13>; };",
        "fault[bus]",
        RX_END,
        "25 lines",
    );
    only(
        "&rx_out { bus-width = <9>; };",
        "fault[bus]",
        RX_END,
        "16 or 24",
    );
    let end = "/capture/ports/port@0/endpoint";
    only(
        "&capture_in { bus-width = <8>; };",
        "warning[bus]",
        end,
        "of the 10",
    );
}

#[test]
fn edges_and_polarities() {
    const EDGE: &str = "fault[clock-edge]";
    only("&rx_out { pclk-sample = <0>; };", EDGE, RX_END, "rising");
    only(
        "&grabber_in { pclk-sample = <0>; };",
        EDGE,
        "/receiver",
        "fixed",
    );
    only(
        "&ser_in { pclk-sample = <1>; };",
        EDGE,
        "/serializer",
        "/sensor",
    );
    finds(
        "&des_out { pclk-sample = <0>; }; &capture_in { pclk-sample = <0>; };",
        &[],
    );

    let (warning, fault) = ("warning[polarity]", "fault[polarity]");
    only(
        "&capture_in { vsync-active = <1>; };",
        warning,
        "/deserializer",
        "vsync",
    );
    only(
        "&grabber_in { hsync-active = <0>; };",
        warning,
        "/receiver",
        "hsync",
    );
    let inverted = "&des_out { vsync-active = <1>; }; &capture_in { vsync-active = <1>; };";
    only(inverted, warning, DES_END, "inverts none");
    let stated = format!("{inverted} &ser_in {{ vsync-active = <0>; }};");
    only(&stated, fault, DES_END, "inverts none");
    only(
        "&rx_out { hsync-active = <2>; };",
        "fault[property]",
        RX_END,
        "0 or 1",
    );
    only(
        "&rx_out { bus-type = <6>; hsync-active = <1>; };",
        fault,
        RX_END,
        "BT.656",
    );
}

#[test]
fn both_ends_of_a_link_have_one_kind_of_bus() {
    const BUS: &str = "fault[bus]";
    only("&des_out { bus-type = <6>; };", BUS, DES_END, "part before");
    only(
        "&grabber_in { bus-type = <6>; };",
        BUS,
        "/receiver",
        "no bit",
    );
    only(
        "&grabber_in { data-lanes = <1 2>; };",
        BUS,
        "/receiver",
        "converter",
    );
    only(
        "&sensor_out { bus-type = <4>; };",
        BUS,
        "/serializer",
        "converter",
    );
    only(
        r#"&grabber { compatible = "panel-dpi"; };"#,
        BUS,
        "/receiver",
        "display",
    );
    let forget = |end| format!("&{end} {{ /delete-property/ bus-type; }};");
    only(
        &forget("des_out"),
        BUS,
        "/deserializer",
        "<5>` in the endpoint of port@1",
    );
    only(
        &forget("ser_in"),
        BUS,
        "/serializer",
        "<5>` in the endpoint of port@0",
    );

    let wanted = [
        "fault[endpoint]: /receiver",
        "warning[bus]: /receiver",
        "note[clock]: /grabber",
    ];
    finds(&forget("rx_out"), &wanted).expect(1, &["so it is a display bridge"]);
    let direct = r#"&des { status = "disabled"; }; &ser_out { remote-endpoint = <&capture_in>; };
        &capture_in { bus-type = <5>; remote-endpoint = <&ser_out>; };"#;
    only(direct, BUS, "/serializer", "put a DS99R102");
}

#[test]
fn only_a_camera_without_a_node_is_described() {
    const PROPERTY: &str = "fault[property]";
    let format = r#"&ser { ti,bus-format = "Y12_1X12"; }; &ser_in { bus-width = <10>; };"#;
    only(format, PROPERTY, "/serializer", "port@0 leads to one");
    let wanted = [
        "fault[bus]: /serializer",
        "fault[bus]: /deserializer",
        "warning[bus]: /capture/ports/port@0/endpoint",
        "note[clock]: /serializer",
    ];
    for outside in [
        r#"&sensor { status = "disabled"; };"#,
        "&ser_in { /delete-property/ remote-endpoint; };",
    ] {
        finds(
            &format!("{format}{outside} &ser_in {{ vsync-active = <0>; }};"),
            &wanted,
        );
    }

    let slip = r#"&rx { ti,bus-format = "y12_1x12"; };"#;
    only(slip, PROPERTY, "/receiver", "\"Y12_1X12\", if that");
    let node = "/receiver/video-timing";
    only(
        "&timing { /delete-property/ vactive; };",
        PROPERTY,
        node,
        "vactive",
    );
    only(
        "&timing { hactive = <16385>; };",
        PROPERTY,
        node,
        "1 to 16384",
    );
}

#[test]
fn near_misses() {
    const SLIP: &str = "warning[spelling]";
    only(
        "&rx_out { data_shift = <2>; };",
        SLIP,
        RX_END,
        "`data-shift`",
    );
    only(
        "&des { hsync-active = <1>; };",
        SLIP,
        "/deserializer",
        "port@1",
    );
    only(
        r#"&des { bus-format = "Y8_1X8"; };"#,
        SLIP,
        "/deserializer",
        "`ti,bus-format`",
    );
    only(
        "&timing { hbackporch = <1>; };",
        SLIP,
        "/receiver/video-timing",
        "`hback-porch`",
    );
}

#[test]
fn a_camera_board_survives_damage() {
    let bench = Bench::new();
    bench.compile("board.dtb", BOARD);
    survives("trees", &[bench.read("board.dtb")], 200);
}

/// 640x480 with a total of 800x500, at so many megapixels a second.
fn vga(rate: &str) -> String {
    format!("{rate} 640 660 700 800 480 485 490 500")
}

#[test]
fn plans_for_the_bus_clock_and_the_data_lines() {
    const PAIR: &str = "ds99r101,ds99r102";
    let camera = |chain, rate, format| plan(chain, &vga(rate), &["--camera", format]);
    let first = "carries 640x480 at 50 Hz, 20 MHz, as UYVY8_2X8 on a 40 MHz bus\n";
    camera(PAIR, "20", "UYVY8_2X8").expect(0, &[first, "1120 Mbit/s", "&sensor_out"]);
    camera(PAIR, "20.1", "UYVY8_2X8").expect(1, &["40.2 MHz is outside 3-40 MHz"]);
    camera(PAIR, "40", "UYVY8_1X16").expect(0, &[]);
    camera(PAIR, "20", "rgb888").expect(1, &["the DS99R101 carries 16 bits"]);
    camera("ds90cr216a", "20", "rgb888").expect(1, &["carries at most 16"]);
    camera("ds90cr286a", "20", "rgb888")
        .expect(0, &["4 lanes"])
        .without("jeida");
    camera("ds90cr286a", "19", "Y8").expect(1, &["20-66 MHz"]);

    for name in [
        "Y12",
        "mono12",
        "y12-1x12",
        "MEDIA_BUS_FMT_Y12_1X12",
        "0x2013",
    ] {
        camera(PAIR, "20", name).expect(0, &["as Y12_1X12\n"]);
    }
    camera(PAIR, "20", "UYVY8").expect(2, &["UYVY8_2X8 or UYVY8_1X16"]);
    camera(PAIR, "20", "Y1").expect(2, &["the parts carry Y8_1X8"]);
    camera("ds90ur910q", "20", "Y8").expect(2, &["not for the DS90UR910Q"]);
    plan(PAIR, "640x480@60", &["--camera", "Y8"]).expect(0, &["(an estimate)"]);

    let run = plan(
        "ds90cr286a",
        &vga("12"),
        &["--camera", "YUYV8_2X8", "--json"],
    );
    let report: Value = serde_json::from_str(&run.expect(0, &[]).text).unwrap();
    let keys = [
        "bus_format",
        "bus_clock_hz",
        "bits",
        "max_bits",
        "line_rate_bps",
    ];
    assert_eq!(
        Value::from_iter(keys.map(|key| report["parts"][0][key].clone())),
        json!(["YUYV8_2X8", 24_000_000, 8, 24, 168_000_000])
    );
}

#[test]
fn a_cameras_video_timing_has_the_bus_clock() {
    let options = ["--camera", "UYVY8_2X8"];
    let wanted = ["1024x768 at 20 Hz, 20 MHz", "clock-frequency = <40000000>"];
    plan("ds90cr286a", BOARD, &options).expect(0, &wanted);
    plan("ds90ur910q", BOARD, &[]).expect(2, &["`hfront-porch` is missing"]);
    let slip = BOARD.replace("hsync-len", "hsync_len");
    plan("ds90cr286a", &slip, &options).expect(2, &["is `hsync_len` meant"]);
}

#[test]
fn a_plans_overlay_passes_check() {
    let bench = Bench::new();
    let base = "/dts-v1/; / { sensor { port { sensor_out: endpoint {}; }; };
        capture { port { capture_in: endpoint {}; }; }; };";
    bench.compile("base.dtb", base);
    for (chain, format, wanted) in [
        (
            "ds90cr286a",
            "rgb888",
            "(RGB888_1X24, 640x480 at 50 Hz, 20 MHz)",
        ),
        (
            "ds99r102",
            "YUYV8_2X8",
            "(YUYV8_2X8, 640x480 at 50 Hz, 40 MHz)",
        ),
        ("ds99r101,ds99r102", "SGRBG10", "parallel, 10 bits"),
        ("ds90cr216a,ds99r101,ds99r102", "Y16", "parallel, 16 bits"),
    ] {
        let overlay = plan(chain, &vga("20"), &["--camera", format, "--dts"]);
        bench.compile("plan.dtbo", &overlay.expect(0, &[]).text);
        let run = bench.run("check base.dtb plan.dtbo");
        run.expect(0, &[wanted, "1 chain, 0 faults, 0 warnings"]);
    }
}
