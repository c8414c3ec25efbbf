// SPDX-License-Identifier: GPL-2.0

//! `serdes plan`. That its nodes validate is tested with the bindings.

use serde_json::{json, Value};

use crate::{Bench, Run};

pub(crate) fn plan(chain: &str, mode: &str, options: &[&str]) -> Run {
    Bench::new().run_with(&[&["plan", "--chain", chain, "--mode", mode], options].concat())
}

#[test]
fn each_form_of_a_mode_gives_the_same_plan() {
    for mode in [
        "1024x768@60",
        "1024X768",
        "65 1024 1048 1184 1344 768 771 777 806",
        r#"Modeline "1024x768 60" 65.00 1024 1048 1184 1344 768 771 777 806 -HSync -VSync"#,
        "1024x768_60.00 65.00 1024 1048 1184 1344 768 771 777 806",
        "clock-frequency=65000000 hactive=1024 hfront-porch=24 hsync-len=136 hback-porch=160 \
         vactive=768 vfront-porch=3 vsync-len=6 vback-porch=29",
        "panel-timing { clock-frequency = <0x3dfd240>; hactive = <1024>; hfront-porch = <24>; \
         hsync-len = <136>; hback-porch = <160>; vactive = <768>; vfront-porch = <3>; \
         vsync-len = <6>; vback-porch = <29>; de-active = <1>; };",
    ] {
        let wanted = [
            "carries 1024x768 at 60.004 Hz, 65 MHz",
            "1344x806",
            "455 Mbit/s",
        ];
        plan("ds90c387r,DS90CR286A", mode, &[]).expect(0, &wanted);
    }
}

#[test]
fn a_bad_mode_or_chain_is_explained() {
    for (mode, cause) in [
        ("large", "expected a name"),
        ("0x0@60", "active part"),
        ("4294967295x4294967295", "at most 65535"),
        ("800x480@0", "1 to 1000 Hz"),
        ("65 1024 1048 1184 1344 768 771 777", "nine numbers"),
        ("65 1024 1000 1184 1344 768 771 777 806", "must rise"),
        (
            "65 1024 1048 1184 1344 768 771 777 806 interlace",
            "not supported",
        ),
        ("hactive=1024", "`clock-frequency` is missing"),
    ] {
        plan("ds90c387r", mode, &[]).expect(2, &[cause]);
    }
    plan("ds90c387", "800x600", &[]).expect(2, &["mean ds90c387r?", "the parts are"]);
    plan("ds99r101", "800x600", &["--dual"]).expect(2, &["--dual is for"]);
}

#[test]
fn says_why_a_chain_does_not_carry_a_mode() {
    let refuses = |chain, mode, options, cause| {
        plan(chain, mode, options)
            .expect(1, &["does not carry", cause])
            .without("compatible");
    };
    refuses(
        "ds90c387r,ds90cr286a",
        "1280x800",
        &[],
        "71 MHz is outside 20-66 MHz",
    );
    refuses(
        "ds99r101,ds99r102",
        "1024x768",
        &["--dts"],
        "outside 3-40 MHz",
    );
    refuses("ds90c387r,ds99r102", "800x600", &[], "sends LVDS");
    refuses(
        "ds90c387r,ds90cr286a",
        "1024x768",
        &["--dual"],
        "takes a single link",
    );
    refuses(
        "ds90c387r,ds90cr216a",
        "800x600",
        &["--mapping", "vesa-24"],
        "takes jeida-18",
    );
    refuses("ds90ur910q", "1920x1080", &[], "outside 10-75 MHz");
}

#[test]
fn uxga_takes_two_links_and_a_differential_clock() {
    let wanted = [
        "2 at 81 MHz",
        "567 Mbit/s on each of 8 lanes",
        "ti,differential-clock;",
        "port@2",
    ];
    plan("ds90c387r", "1600x1200@60", &[]).expect(0, &wanted);
}

/// The DS90C387R's Tables 11 and 12, and its advice for cables over 2 m.
#[test]
fn pre_emphasis() {
    let advice =
        |mode, length, wanted| plan("ds90c387r", mode, &["--cable", length]).expect(0, &[wanted]);
    advice("1024x768", "6ft", "leave PRE open");
    advice("1024x768", "10m", "1.5 V on PRE, from 9 kohm");
    advice("1024x768@75", "10m", "covers no cable this long");
}

/// At 66 MHz bit 6 is strobed by 14.6 ns, and the next starts 0.3 ns before 15.152 ns.
#[test]
fn skew_margin() {
    let mode = "66 1024 1048 1184 1344 768 771 777 806";
    plan("ds90c387r,ds90cr286a", mode, &["--cable", "10ft"])
        .expect(0, &["0.252 ns", "0.1 ns to 0.4 ns; only a low-skew"]);
}

#[test]
fn camera() {
    // Table 7: 1344 x 806 x 60.
    plan("ds90ur910q", "1024x768@60", &[]).expect(0, &["<389975040>", "automatic"]);
    // At 75 MHz a bit is 1.111 ns, and THS-PREPARE is 40 ns + 4 bits to 85 ns + 6 bits.
    let wanted = [
        "450 MHz",
        "900 Mbit/s",
        "2100 Mbit/s",
        "44.444 ns to 91.667 ns",
        "given ti,csi-timing",
    ];
    plan("ds90ur910q", "1024x768@70", &[]).expect(0, &wanted);
}

/// Automatic timing ends at 65 MHz, and the clock is non-continuous after a reset (Table 6).
#[test]
fn camera_with_no_bus() {
    let wanted = ["&{/} {\n\tdeserializer {", "clock-noncontinuous;"];
    let run = plan("ds90ur910q", "1024x768@60", &["--no-bus"]);
    run.expect(0, &wanted).without("i2c0");
    plan("ds90ur910q", "1024x768@70", &["--no-bus"]).expect(1, &["a chip on I2C"]);
    plan("ds90c387r", "XGA", &["--no-bus"]).expect(2, &["--no-bus is for"]);
}

#[track_caller]
fn first_line(chain: &str, mode: &str, options: &[&str], status: i32) -> String {
    let run = plan(chain, mode, options).expect(status, &[]);
    run.text.lines().next().unwrap().into()
}

#[test]
fn the_first_line_is_the_whole_verdict() {
    const BOTH: &str = "ds90c387r,ds90cr286a";
    let cable = |length| ["--cable", length];
    for (chain, mode, options, status, end) in [
        (BOTH, "800x600", &cable("2,5m")[..], 0, "60.317 Hz, 40 MHz"),
        (BOTH, "xga", &cable("3 m"), 0, "given a low-skew cable"),
        (
            BOTH,
            "xga",
            &cable("20m"),
            1,
            ": the skew margin is exceeded",
        ),
        (BOTH, "720p50", &[], 1, ": the DS90CR286A takes 20-66 MHz"),
        (BOTH, "800x480", &[], 0, "MHz (an estimate)"),
        (
            "ds90c387r",
            "xga@75",
            &cable("10m"),
            0,
            "no cable this long at this clock",
        ),
        (
            "ds90c387r",
            "uxga",
            &[],
            0,
            "given both links and a differential input clock",
        ),
    ] {
        let line = first_line(chain, mode, options, status);
        assert!(line.ends_with(end), "{line}");
        assert_eq!(line.contains("does not carry"), status == 1, "{line}");
    }
    plan(BOTH, "xga", &cable("1,500mm")).expect(2, &["thousands or decimals"]);
}

/// The names are those of the datasheets' titles and lists of orderable parts.
#[test]
fn parts_are_named_as_they_are_ordered() {
    for (chain, wanted) in [
        ("DS90C387RVJD", "DS90C387R carries"),
        (
            "ti,ds90c387r,ti,ds90cr216a",
            "DS90C387R -> DS90CR216A carries",
        ),
        (
            "DS90C387RVJDX/NOPB -> DS90CR286AQMTX/NOPB",
            "DS90C387R -> DS90CR286A c",
        ),
        ("DS90CR286A-Q1", "DS90CR286A carries"),
        (
            "DS99R101VSX/NOPB, DS99R102VS/NOPB",
            "DS99R101 -> DS99R102 carries",
        ),
        ("DS90UR910-Q1", "DS90UR910Q "),
        ("DS90UR910SQE/NOPB", "DS90UR910Q "),
    ] {
        let text = plan(chain, "800x600", &[]).text;
        assert!(text.starts_with(wanted), "{text}");
    }
    // These are other chips.
    for chain in ["DS90C387AVJD", "DS90CR286MTD", "DS99R103"] {
        plan(chain, "800x600", &[]).expect(2, &["the parts are"]);
    }
}

#[test]
fn an_estimate_is_marked_wherever_it_goes() {
    // CTA-861 has the first, but a camera need not follow it. No table has the second.
    for mode in ["1280x720@30", "1000x500@30"] {
        let overlay = plan("ds90ur910q", mode, &["--dts"]).expect(0, &["which is an estimate"]);
        assert_eq!(overlay.text.matches("/* An estimate").count(), 2);
        plan("ds90ur910q", mode, &["--json"]).expect(0, &[r#""estimate": true"#]);
        assert!(first_line("ds90ur910q", mode, &[], 0).contains("(an estimate)"));
    }
    plan("ds90c387r", "800x480", &["--dts"]).expect(0, &["which is an estimate"]);
    plan("ds90ur910q", "1024x768@60", &[]).without("stimate");
    plan("ds90c387r", "1280x720@30", &[]).without("stimate");
}

#[test]
fn a_named_panel_is_held_against_the_chain() {
    let wanted = ["carries 800x480", r#"data-mapping = "vesa-24""#];
    plan("ds90c387r", "innolux,g070y2-l01", &[])
        .expect(0, &wanted)
        .without("itself");
    let line = first_line("ds90c387r,ds90cr286a", "innolux,g070y2-l01", &[], 0);
    assert!(
        line.ends_with("itself takes LVDS, not parallel RGB"),
        "{line}"
    );
    let wanted = ["Beware: innolux,g070y2-l01 itself takes LVDS"];
    plan("ds90cr286a", "innolux,g070y2-l01", &["--dts"]).expect(0, &wanted);
    plan("ds99r101,ds99r102", "innolux,at043tn24", &[])
        .expect(0, &["pclk-sample = <0>"])
        .without("itself");
}

#[test]
fn a_clock_moves_within_the_panels_range() {
    let mode = |least| {
        format!(
            "clock-frequency=<{least} 70000000 80000000> hactive=1024 hfront-porch=24 \
             hsync-len=136 hback-porch=160 vactive=768 vfront-porch=3 vsync-len=6 vback-porch=29"
        )
    };
    let line = first_line("ds90c387r,ds90cr286a", &mode(66_000_000), &[], 0);
    assert!(
        line.contains("Hz, 66 MHz") && line.contains("typical 70 MHz"),
        "{line}"
    );
    plan("ds90c387r,ds90cr286a", &mode(66_000_001), &[]).expect(1, &["70 MHz is outside"]);
}

#[test]
fn as_json() {
    let parse = |run: Run| serde_json::from_str::<Value>(&run.text).unwrap();
    let good = parse(plan("ds90c387r,ds90cr286a", "xga", &["--json"]).expect(0, &[]));
    assert_eq!(
        (&good["carries"], &good["faults"]),
        (&json!(true), &json!([]))
    );
    assert_eq!(good["mode"]["origin"], "dmt");
    assert_eq!(good["mode"]["timing"]["hback-porch"], 160);
    assert_eq!(good["parts"][1]["name"], "DS90CR286A");
    assert_eq!(good["parts"][1]["line_rate_bps"], 455_000_000);
    assert!(good["overlay"].as_str().unwrap().contains("/plugin/;"));

    let options = ["--json", "--cable", "20m"];
    let bad = parse(plan("ds90c387r,ds90cr286a", "xga", &options).expect(1, &[]));
    assert_eq!(
        (&bad["carries"], &bad["overlay"]),
        (&json!(false), &Value::Null)
    );
    assert_eq!(bad["faults"][0]["rule"], "skew");
}
