// SPDX-License-Identifier: GPL-2.0

//! The forms of `--mode`. The figures are VESA DMT's and CTA-861's. It needs `edid-decode`.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::check::BOARD;
use crate::readers::survives;
use crate::{Bench, Run};

/// The clock in kHz, a line and a frame.
type Figures = [u64; 9];

const XGA: Figures = [65_000, 1024, 24, 136, 160, 768, 3, 6, 29];

const NODE: &str = "clock-frequency = <65000000>; hactive = <1024>; hfront-porch = <24>; \
    hsync-len = <136>; hback-porch = <160>; vactive = <768>; vfront-porch = <3>; \
    vsync-len = <6>; vback-porch = <29>;";

/// Each is XGA, or a list that prefers it.
const TEXTS: &[&str] = &[
    "panel: lcd {\n\tcompatible = \"acme,lcd\", \"panel-dpi\";\n\t#size-cells = <0>;\n\
     \tpanel-timing {\n\t\t/* was hactive = <800>; */\n\
     \t\tclock-frequency = <50000000 65000000 80000000>; // typical\n\
     \t\thactive = <0x400>;\n\t\thfront-porch = <1>, <24>, <99>;\n\t\thsync-len = <(160 - 24)>;\n\
     \t\thback-porch = <160>;\n\t\tvactive = <768>;\n\t\tvfront-porch = <3>;\n\
     \t\tvsync-len = <6>;\n\t\tvback-porch = <035>;\n\t};\n\
     \tport { endpoint { remote-endpoint = <&out>; }; };\n};",
    "static const struct drm_display_mode modes[] = {\n\
     { .clock = 40000, .hdisplay = 800, .hsync_start = 840, .hsync_end = 968, .htotal = 1056,\n\
       .vdisplay = 600, .vsync_start = 601, .vsync_end = 605, .vtotal = 628, },\n\
     { .clock = 65000000 / 1000, /* kHz */ .hdisplay = 1024, .hsync_start = 1024 + 24,\n\
       .hsync_end = 1024 + 24 + 136, .htotal = (600 + 72) * 2, .vdisplay = 768,\n\
       .vsync_start = 771, .vsync_end = 777, .vtotal = 806U,\n\
       .type = DRM_MODE_TYPE_DRIVER | DRM_MODE_TYPE_PREFERRED } };",
    "{ DRM_MODE(\"1024x768\", DRM_MODE_TYPE_DRIVER, 65000, 1024, 1048,\n\
     1184, 1344, 0, 768, 771, 777, 806, 0, DRM_MODE_FLAG_NHSYNC) },",
    "struct display_timing t = { .pixelclock = { 1, 65000000, 70000000 }, .hactive = 1024,\n\
     .hfront_porch = { 24, 24, 24 }, .hsync_len = 136, .hback_porch = 160, .vactive = 768,\n\
     .vfront_porch = 3, .vsync_len = 6, .vback_porch = { 9, 29, 49, } };",
    "[    2.104001] [drm:drm_mode_debug_printmodeline] Modeline \"1024x768\": \
     60 65000 1024 1048 1184 1344 768 771 777 806 0x48 0xa\n\
     [    2.104020] [drm:drm_mode_debug_printmodeline] Modeline \"1024x768i\": \
     87 44900 1024 1032 1208 1264 768 768 776 817 0x40 0x15",
    "Modeline 31:\"1024x768\" 60 65000 1024 1048 1184 1344 768 771 777 806 0x40 0xa",
    "\tindex name refresh (Hz) hdisp hss hse htot vdisp vss vse vtot\n  \
     #0 800x600 60.32 800 840 968 1056 600 601 605 628 40000 flags: phsync; type: driver\n  \
     #1 1024x768 60.00 1024 1048 1184 1344 768 771 777 806 65000 flags: nhsync, nvsync; \
     type: preferred, driver\n",
    "  800x600 (0x45) 40.000MHz +HSync +VSync *current\n\
     \x20       h: width   800 start  840 end  968 total 1056 skew    0 clock  37.88KHz\n\
     \x20       v: height  600 start  601 end  605 total  628           clock  60.32Hz\n  \
     1024x768 (0x46) 65.000MHz -HSync -VSync +preferred\n\
     \x20       h: width  1024 start 1048 end 1184 total 1344 skew    0 clock  48.36KHz\n\
     \x20       v: height  768 start  771 end  777 total  806           clock  60.00Hz\n",
    "Screen 0: minimum 320 x 200, current 800 x 600, maximum 4096 x 4096\n\
     LVDS-1 connected 800x600+0+0 (normal left) 304mm x 228mm\n   \
     1024x768      75.03    60.00 +\n   800x600       60.32*   56.25\n",
    "(II) modeset(0): Modeline \"800x600\"x60.3   40.00  800 840 968 1056  600 601 605 628 \
     +hsync +vsync (37.9 kHz e)\n\
     (II) modeset(0): Modeline \"1024x768\"x60.0   65.00  1024 1048 1184 1344  768 771 777 806 \
     -hsync -vsync (48.4 kHz eP)\n",
    // The name alone would stand for VESA's 75 Hz mode.
    "DTD 1: 1024x768 75.000000 Hz 4:3 48.363 kHz 65.000000 MHz (304 mm x 228 mm) <- ours\n\
     Hfront 24 Hsync 136 Hback 160 Hpol N\nVfront 3 Vsync 6 Vback 29 Vpol N\n",
    "Modeline “XGA” 65,00 1024 1048 1184 1344\u{a0}768 771 777 806 −hsync −vsync\r\n",
    "Detailed mode: Clock 65.000 MHz, 304 mm x 228 mm\n  1024 1048 1184 1344 hborder 0\n   \
     768  771  777  806 vborder 0\n  -hsync -vsync\n",
    "\x1b[32m[ 1.5] \x1b[0mModeline \"XGA\": 60 \x1b[01;31m\x1b[K65000\x1b[m\x1b[K 1024 1048 \
     1184 1344 768 771 777 806 0x40 0xa",
    "[ 0.0] pcpu-alloc: [0] 0 1 2 3 4 5 6 7\n[ 0.1] probe of compatible=acme,x failed\n\
     [ 0.2] Kernel command line: video=1024x768@60\n",
    "[ 0.0] pcpu-alloc: [0] 0 1 2 3 4 5 6 7\n[ 0.2] Kernel command line: video=1024x768@60\n",
    "console=ttyS0,115200 video=HDMI-A-1:d video=LVDS-1:1024x768-24@60e,rotate=90 quiet",
];

fn run(bench: &Bench, mode: &str) -> Run {
    bench.run_with(&["plan", "--json", "--chain", "ds90c387r", "--mode", mode])
}

/// The figures that a mode reads as, and whether they are an estimate.
#[track_caller]
fn read(bench: &Bench, mode: &str) -> (Figures, bool) {
    let text = run(bench, mode).text;
    let plan: Value = serde_json::from_str(&text).unwrap_or_else(|_| panic!("{mode}: {text}"));
    let names = "clock-frequency hactive hfront-porch hsync-len hback-porch vactive vfront-porch \
        vsync-len vback-porch";
    let figure = |name| plan["mode"]["timing"][name].as_u64().unwrap();
    let mut figures: Vec<_> = names.split(' ').map(figure).collect();
    figures[0] /= 1000;
    (
        figures.try_into().unwrap(),
        plan["mode"]["estimate"] == true,
    )
}

fn edid_decode(bench: &Bench, arguments: &str) -> String {
    let mut command = Command::new("edid-decode");
    let output = command
        .current_dir(bench.path(""))
        .args(arguments.split(' '))
        .output();
    String::from_utf8(output.expect("edid-decode is missing").stdout).unwrap()
}

/// An EDID that lists VGA, and has a detailed timing for XGA and then one for SVGA.
fn edid() -> Vec<u8> {
    let mut edid = vec![0; 128];
    edid[1..7].fill(0xff);
    edid[0x12..0x15].copy_from_slice(&[1, 4, 0x80]);
    edid[0x23] = 0x20;
    edid[0x26..0x36].fill(1);
    edid[0x36..0x48].copy_from_slice(&[
        0x64, 0x19, 0x00, 0x40, 0x41, 0x00, 0x26, 0x30, 24, 136, 0x36, 0, 0, 0, 0, 0, 0, 0x18,
    ]);
    edid[0x48..0x5a].copy_from_slice(&[
        0xa0, 0x0f, 0x20, 0x00, 0x31, 0x58, 0x1c, 0x20, 40, 128, 0x14, 0, 0, 0, 0, 0, 0, 0x1e,
    ]);
    edid[127] = edid.iter().fold(0, |sum: u8, &byte| sum.wrapping_sub(byte));
    edid
}

fn timings(native: &str) -> String {
    let fast = NODE.replace("65000000", "99000000");
    let nodes = format!("a: t0 {{ {fast} }}; b: t1 {{ {NODE} }}; c: t2 {{ {fast} }};");
    format!("display-timings {{ {native} {nodes} }};")
}

#[test]
fn text_from_trees_drivers_and_programs() {
    let bench = Bench::new();
    for text in TEXTS {
        assert_eq!(read(&bench, text), (XGA, false), "{text}");
    }
}

#[test]
fn names() {
    let bench = Bench::new();
    for name in [
        "XGA",
        "xga@60Hz",
        "\"1024x768\"",
        "1024 × 768 @ 60 Hz",
        "1024x768p60",
        "1024x768_60.00",
        "1024x768-60",
        "1024x768@60,004",
        "video=LVDS-1:1024x768@60",
        "LVDS-1:1024x768-32",
        "video=mxcfb0:dev=ldb,1024x768@60,if=RGB24",
        "DMT 0x10",
    ] {
        assert_eq!(read(&bench, name), (XGA, false), "{name}");
    }
    for (name, khz, is_estimate) in [
        ("640x480@59.94", 25_175, false),
        ("640x480@72", 31_500, false),
        ("1280x720@50", 74_250, false),
        ("720p59.94", 74_176, false),
        ("1080p", 148_500, false),
        ("VIC 31", 148_500, false),
        ("576p", 27_000, false),
        // With reduced blanking.
        ("WXGA", 71_000, false),
        ("WXGA+", 88_750, false),
        // 1344 x 806 x 59.94.
        ("1024x768@59,94", 64_930, true),
        // As `cvt 1024 768` has it.
        ("video=1024x768M@60", 63_500, true),
        (
            "mode 1280x800 refused: pixel clock 72 MHz is outside 20-66 MHz",
            72_000,
            true,
        ),
        // As the kernel's driver has them.
        ("innolux,at043tn24", 9_000, false),
        ("G070Y2-L01", 29_500, false),
        (
            r#"panel { compatible = "acme,x", "innolux,at043tn24"; };"#,
            9_000,
            false,
        ),
    ] {
        let (figures, marked) = read(&bench, name);
        assert_eq!((figures[0], marked), (khz, is_estimate), "{name}");
    }
}

#[test]
fn the_native_mode_counts() {
    let bench = Bench::new();
    assert_eq!(read(&bench, &timings("native-mode = <&b>;")), (XGA, false));
    let first = format!("display-timings {{ t0 {{ {NODE} }}; t1 {{ hactive = <1>; }}; }};");
    assert_eq!(read(&bench, &first), (XGA, false));

    bench.compile(
        "x.dtb",
        &format!("/dts-v1/; / {{ {} }};", timings("native-mode = <&b>;")),
    );
    assert_eq!(read(&bench, "x.dtb"), (XGA, false));
    bench
        .run("plan --chain ds90c387r --mode x.dtb")
        .expect(0, &["not the input's 2 others"]);
}

#[test]
fn a_clock_that_is_left_to_the_driver_is_an_estimate() {
    let (figures, marked) = read(&Bench::new(), &NODE.replace("65000000", "0"));
    assert_eq!((figures[0], marked), (1344 * 806 * 60 / 1000, true));
}

#[test]
fn an_edid_in_each_form() {
    let bench = Bench::new();
    bench.write("edid.bin", edid());
    let dump = |(row, bytes): (usize, &[u8])| {
        let pairs = bytes
            .chunks(2)
            .map(|pair| format!(" {:02x}{:02x}", pair[0], pair[1]));
        format!("{:07x}0:{}  ..ab.cd.", row, pairs.collect::<String>())
    };
    let dump: Vec<_> = edid().chunks(16).enumerate().map(dump).collect();
    assert_eq!(read(&bench, "edid.bin"), (XGA, false));
    for text in [
        edid_decode(&bench, "edid.bin"),
        edid_decode(&bench, "--long-timings --skip-hex-dump edid.bin"),
        edid_decode(&bench, "--output-format=hex edid.bin -"),
        edid_decode(&bench, "--output-format=carray edid.bin -"),
        edid_decode(&bench, "--dmt 0x10"),
        edid_decode(&bench, "--short-timings --dmt 0x10"),
        dump.join("\n"),
    ] {
        bench.write("edid.txt", &text);
        assert_eq!(read(&bench, "edid.txt"), (XGA, false), "{text}");
    }

    let mut damaged = edid();
    damaged[0x37] ^= 1;
    bench.write("edid.bin", damaged);
    run(&bench, "edid.bin").expect(2, &["edid.bin: ", "wrong checksum"]);
    bench.write("edid.bin", &edid()[..100]);
    run(&bench, "edid.bin").expect(2, &["truncated"]);
}

/// `edid-decode` has the standards' figures from another source than the kernel.
#[test]
fn the_table_of_standards_agrees_with_edid_decode() {
    let bench = Bench::new();
    let listed = edid_decode(&bench, "--list-dmts") + &edid_decode(&bench, "--list-vics");
    let rows = include_str!("../../src/mode/standards.txt").lines();
    let mut compared = 0;
    for row in rows.filter(|row| !row.starts_with('#')) {
        let n: Vec<u64> = row
            .split(' ')
            .filter_map(|word| word.parse().ok())
            .collect();
        // The two differ by a line in a mode at 356 MHz, which is twice what any part takes.
        if n[1] > 300_000_000 {
            continue;
        }
        let name = match &row[..3] {
            "dmt" => format!("DMT {:#04x}:", n[0]),
            _ => format!("VIC {:3}:", n[0]),
        };
        let line = listed.lines().find_map(|line| line.strip_prefix(&name));
        let words: Vec<_> = line.expect(row).split_whitespace().collect();
        let rate = n[1] as f64 / (n[2..6].iter().sum::<u64>() * n[6..].iter().sum::<u64>()) as f64;
        assert_eq!(words[0], format!("{}x{}", n[2], n[6]), "{row}");
        assert!(
            (words[1].parse::<f64>().unwrap() - rate).abs() < 1e-3,
            "{row}: {words:?}"
        );
        compared += 1;
    }
    assert!(compared > 100);
}

#[test]
fn files_and_folders() {
    let bench = Bench::new();
    let utf16 = TEXTS[6].encode_utf16().flat_map(u16::to_le_bytes);
    bench.write(
        "800x600 40MHz.txt",
        [0xff, 0xfe].into_iter().chain(utf16).collect::<Vec<_>>(),
    );
    assert_eq!(read(&bench, "800x600 40MHz.txt"), (XGA, false));
    bench.write("XGA", "800x600");
    assert_eq!(read(&bench, "XGA"), (XGA, false));

    fs::create_dir(bench.path("panel-timing")).unwrap();
    for pair in NODE.split_terminator(">;") {
        let (name, value) = pair.trim().split_once(" = <").unwrap();
        let value: u32 = value.parse().unwrap();
        bench.write(&format!("panel-timing/{name}"), value.to_be_bytes());
    }
    assert_eq!(read(&bench, "panel-timing"), (XGA, false));

    bench.write("big", vec![b' '; (1 << 20) + 1]);
    run(&bench, "big").expect(2, &["big: larger than the limit of 1 MiB"]);
    bench.write("x.png", b"\x89PNG\r\n");
    run(&bench, "x.png").expect(2, &["it is a PNG image"]);
    run(&bench, "800x600-40MHz.txt").expect(2, &["No such file"]);
}

#[test]
fn what_is_unclear_is_refused_with_its_place() {
    let bench = Bench::new();
    let faster = NODE.replace("65", "66");
    let twins = format!("panel-timing {{ {NODE} }}; panel-timing {{ {faster} }};");
    for (mode, cause) in [
        (&*twins, "several modes"),
        (BOARD, "/panel/panel-timing has 800x600"),
        (
            &format!("t {{\n{NODE}\nhactive = <800>; }};"),
            "line 3: `hactive` has two values",
        ),
        (&timings("native-mode = <&d>;"), "`native-mode` names none"),
        (
            &NODE.replace("<1024>", "<WIDTH>"),
            "`hactive` needs a whole number",
        ),
        (
            &NODE.replace("<1024>", "<(1 << 10)>"),
            "`hactive` needs a whole number",
        ),
        (
            &NODE.replace("<65000000>", "65,000,000"),
            "`clock-frequency` needs a whole",
        ),
        (
            &NODE.replace("vsync-len", "vsync_len"),
            "is `vsync_len` meant",
        ),
        (&format!("{NODE} interlaced;"), "interlaced"),
        (
            &TEXTS[1].replace("PREFERRED", "USERDEF"),
            "line 2 has 800x600",
        ),
        (
            &TEXTS[1].replace("771", "VS"),
            "line 4: `.vsync_start` is not",
        ),
        (&TEXTS[4].replace("0x48", "0x40"), "several modes"),
        ("video=LVDS-1:800x600 video=DPI-1:640x480", "several modes"),
        ("1080i", "interlaced"),
        ("XGA\n\0", "line 2 has a zero byte"),
        (
            r#"a { compatible = "a,b"; c = <0 1 2 3 4 5 6 7 8 9>; };"#,
            "no panel whose timing",
        ),
        ("1024x768-24", "a colour depth or a rate"),
        ("innolux,at043tn25", "did you mean innolux,at043tn24?"),
    ] {
        bench.write("mode", mode);
        run(&bench, "mode").expect(2, &[cause]);
    }
}

#[test]
fn mode_survives_damage() {
    let bench = Bench::new();
    bench.write("edid.bin", edid());
    let more = [
        timings("native-mode = <&b>;"),
        edid_decode(&bench, "--output-format=hex edid.bin -"),
        edid_decode(&bench, "--dmt 0x10"),
        "video=1024x768M@60".into(),
        "1000x500 60 Hz 31 kHz 40 MHz".into(),
        "720p59,94".into(),
    ];
    let texts = TEXTS.iter().copied().chain(more.iter().map(String::as_str));
    let seeds: Vec<_> = texts.map(Vec::from).chain([edid()]).collect();
    survives("mode", &seeds, 15);
}
