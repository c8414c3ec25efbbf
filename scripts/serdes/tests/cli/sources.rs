// SPDX-License-Identifier: GPL-2.0

//! `serdes check` on devicetree source. It needs `cpp` and `dtc`.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use crate::check::BOARD;
use crate::Bench;

const OVERLAY: &str = "// base: arch/arm/boot/dts/board.dts\n/dts-v1/;\n/plugin/;\n\
    #include <dt-bindings/address.h>\n&tx { reg = <WRONG>; };\n";

/// Has a board in a kernel tree, and an overlay outside it.
fn with_kernel() -> Bench {
    let bench = Bench::new();
    for folder in [
        "arch/arm/boot/dts",
        "scripts/dtc/include-prefixes/dt-bindings",
    ] {
        fs::create_dir_all(bench.path(&format!("linux/{folder}"))).unwrap();
    }
    bench.write(
        "linux/scripts/dtc/include-prefixes/dt-bindings/address.h",
        "#define WRONG 0x70\n",
    );
    bench.write("linux/arch/arm/boot/dts/soc.dtsi", BOARD);
    bench.write(
        "linux/arch/arm/boot/dts/board.dts",
        "#include \"soc.dtsi\"\n",
    );
    bench.write("overlay.dtso", OVERLAY);
    bench
}

#[test]
fn source_is_compiled() {
    let bench = with_kernel();
    bench.compile("board.dtb", BOARD);
    let compiled = bench.run("check board.dtb").expect(0, &["2 chains"]).text;
    assert_eq!(
        bench.run("check linux/arch/arm/boot/dts/board.dts").text,
        compiled
    );
    let windows = BOARD.replace('\n', "\r\n");
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes);
    bench.write(
        "board",
        [0xff, 0xfe].into_iter().chain(utf16).collect::<Vec<_>>(),
    );
    assert_eq!(bench.run("check board").text, compiled);

    bench
        .run("check board.dtb overlay.dtso -I linux")
        .expect(1, &["7-bit form"]);
    let wanted = ["overlay.dtso:4:", "dt-bindings/address.h", "with -I"];
    bench.run("check board.dtb overlay.dtso").expect(2, &wanted);
}

#[test]
fn an_overlay_alone_gets_a_command_that_works() {
    let bench = with_kernel();
    let advice = bench
        .run("check overlay.dtso")
        .expect(2, &["this is an overlay"])
        .text;
    let command = advice.lines().last().unwrap().trim();
    let command = command.replace('"', "").replace("$KERNEL_SRC", "linux");
    bench
        .run(command.strip_prefix("serdes ").unwrap())
        .expect(1, &["7-bit form"]);
}

#[test]
fn bad_source_is_explained() {
    let bench = Bench::new();
    bench.write("x.dts", "/dts-v1/;\n/ {\n\ta = <1>\n};\n");
    bench
        .run("check x.dts")
        .expect(2, &["`dtc` refuses it", "x.dts:4."]);
    bench
        .run("check x.dts -I nowhere")
        .expect(2, &["no such folder"]);
    bench.write("x.dtsi", "/dts-v1/;\n/plugin/;\n&a { b; };\n");
    bench.write("x.dts", "#include \"x.dtsi\"\n");
    bench.run("check x.dts").expect(2, &["this is an overlay"]);
    bench.write("x.dtsi", "/ { };\n");
    bench.run("check x.dtsi").expect(2, &["name the .dts file"]);

    bench.write("blank", vec![0; 8 << 20]);
    bench.write("x.dts", r#"/dts-v1/; / { a = /incbin/("blank"); };"#);
    bench.run("check x.dts").expect(2, &["limit of 8 MiB"]);

    symlink("/bin/sh", bench.path("sh")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_serdes"));
    command
        .env("PATH", bench.path(""))
        .env_remove("DTC")
        .arg("check");
    let output = command.arg(bench.path("x.dts")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("`dtc` is not installed"));
}
