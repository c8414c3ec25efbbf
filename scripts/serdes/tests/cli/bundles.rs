// SPDX-License-Identifier: GPL-2.0

//! Files with several trees, or with more than a tree. It needs U-Boot's `mkimage`.

use std::fs::File;
use std::io::Write;
use std::process::Command;

use flate2::write::GzEncoder;
use serde_json::Value;

use crate::check::BOARD;
use crate::readers::survives;
use crate::Bench;

const MISTAKE: &str = "&tx { ti,dc-balance; };";
const FAULT: &str = "fault[dc-balance]: /i2c/bridge@38";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn with_trees() -> Bench {
    let bench = Bench::new();
    bench.compile("good", BOARD);
    bench.compile(
        "bad",
        &format!(r#"{BOARD}{MISTAKE} / {{ model = "Rev B"; }};"#),
    );
    bench.compile("overlay", &format!("/dts-v1/; /plugin/; {MISTAKE}"));
    bench.write("bad.gz", gzip(&bench.read("bad")));
    // A kernel has the magic number in its code.
    bench.write(
        "kernel",
        b"\x01\x02 \xd0\x0d\xfe\xed is what a DTB starts with, said the kernel.",
    );
    bench
}

/// Makes `fit` from images, each a file and its compression, and the trees of each configuration.
fn mkimage(bench: &Bench, images: &[(&str, &str)], configurations: &[&str], options: &[&str]) {
    let mut source = String::from(
        r#"/dts-v1/; / { description = "test"; images { kernel { data = /incbin/("kernel");
        type = "kernel"; arch = "arm64"; os = "linux"; compression = "none"; load = <0>;
        entry = <0>; };"#,
    );
    for (file, compression) in images {
        source += &format!(
            r#"{file} {{ data = /incbin/("{file}"); type = "flat_dt"; arch = "arm64";
            compression = "{compression}"; hash {{ algo = "crc32"; }}; }};"#
        );
    }
    source += r#"}; configurations { default = "conf-0";"#;
    for (number, trees) in configurations.iter().enumerate() {
        let trees = trees.replace(' ', "\", \"");
        source += &format!(r#"conf-{number} {{ kernel = "kernel"; fdt = "{trees}"; }};"#);
    }
    bench.write("fit.its", source + "}; };");
    let mut command = Command::new("mkimage");
    command.current_dir(bench.path("")).args(options);
    let output = command.args(["-f", "fit.its", "fit"]).output();
    let output = output.expect("mkimage is missing");
    assert!(output.status.success(), "{output:?}");
}

#[test]
fn each_tree_of_a_fit_is_examined() {
    let bench = with_trees();
    // The data inside the FIT, after it, and at a fixed place.
    for options in [&[][..], &["-E"], &["-E", "-p", "0x4000"]] {
        let images = [("good", "none"), ("bad.gz", "gzip")];
        mkimage(&bench, &images, &["good", "bad.gz"], options);
        let wanted = [
            "tree conf-1 (bad.gz): Rev B",
            FAULT,
            "2 trees examined: 4 chains, 1 fault",
        ];
        bench.run("check fit").expect(1, &wanted).without("note:");
    }
    bench
        .run("check fit --tree conf-0")
        .expect(0, &["1 tree examined"]);
    bench
        .run("check fit --tree x")
        .expect(2, &["must be conf-0 or conf-1"]);
    bench
        .run("check fit overlay")
        .expect(1, &["4 chains, 2 faults"]);

    let report: Value = serde_json::from_str(&bench.run("check fit --json").text).unwrap();
    assert_eq!(report["findings"][0]["tree"], "conf-1");
    assert_eq!(report["trees"][1]["model"], "Rev B");
    assert_eq!(report["faults"], 1);
}

#[test]
fn a_fits_overlays_and_unused_trees_count() {
    let bench = with_trees();
    let images = [("good", "none"), ("overlay", "none")];
    mkimage(&bench, &images, &["good overlay"], &[]);
    bench
        .run("check fit")
        .expect(1, &["conf-0 (good + overlay)", FAULT]);
    mkimage(&bench, &images, &["good", "overlay"], &[]);
    bench
        .run("check fit")
        .expect(1, &["conf-1 (overlay, on conf-0)", FAULT]);
    mkimage(&bench, &[("good", "none"), ("bad", "none")], &["good"], &[]);
    bench
        .run("check fit")
        .expect(1, &["bad (in no configuration)", FAULT]);
}

#[test]
fn a_tree_that_cannot_be_examined_never_passes() {
    let bench = with_trees();
    bench.write("bomb", gzip(&vec![0; (8 << 20) + 1]));
    bench.compile("stray", "/dts-v1/; /plugin/; &elsewhere { };");
    for (image, cause) in [
        (("bad", "lzma"), "compressed with lzma"),
        (("bad", "gzip"), "gzip stream is damaged"),
        (("bomb", "gzip"), "limit of 8 MiB"),
        (("stray", "none"), "it uses &elsewhere"),
    ] {
        mkimage(
            &bench,
            &[("good", "none"), image],
            &["good", image.0],
            &["-E"],
        );
        bench
            .run("check fit")
            .expect(2, &[cause, "2 chains", "1 of 2 trees could not"]);
    }
    let fit = bench.read("fit");
    bench.write("fit", &fit[..fit.len() - 20]);
    bench.run("check fit").expect(2, &["the FIT is truncated"]);

    let (good, bad) = (bench.read("good"), bench.read("bad"));
    bench.write("x", [&good, &bad[..100]].concat());
    bench
        .run("check x")
        .expect(2, &["not examined: the DTB is truncated"]);
    bench.write("x", [good, gzip(&bad)].concat());
    bench
        .run("check x")
        .expect(0, &["a compressed or damaged tree would not be found"]);
}

#[test]
fn trees_in_a_row_or_after_a_kernel() {
    let bench = with_trees();
    let [good, bad, kernel] = ["good", "bad", "kernel"].map(|name| bench.read(name));
    bench.write("x", [&good[..], &[0; 7], &bad].concat());
    let place = format!("tree 2 (at byte {})", good.len() + 7);
    bench
        .run("check x")
        .expect(1, &[&place, FAULT])
        .without("note:");
    bench.run("check x --tree 1").expect(0, &[]);
    bench
        .run("check good x")
        .expect(2, &["x: it holds several trees"]);

    // The file is read in pieces of 64 KiB, and this header lies across two.
    bench.write(
        "x",
        [&kernel[..], &vec![1; 65_534 - kernel.len()], &bad].concat(),
    );
    bench
        .run("check x")
        .expect(1, &["(at byte 65534)", FAULT, "1 tree examined"]);
}

#[test]
fn limits() {
    let bench = with_trees();
    // A FIT's other images are not read, and do not count towards a tree's size.
    File::create(bench.path("kernel"))
        .unwrap()
        .set_len(9 << 20)
        .unwrap();
    mkimage(&bench, &[("bad", "none")], &["bad"], &[]);
    bench.run("check fit").expect(1, &[FAULT]);

    File::create(bench.path("x"))
        .unwrap()
        .set_len((512 << 20) + 1)
        .unwrap();
    bench.run("check x").expect(2, &["limit of 512 MiB"]);
    bench.compile("x", "/dts-v1/; / { };");
    bench.write("x", bench.read("x").repeat(4097));
    bench.run("check x").expect(2, &["limit of 4096"]);
}

#[test]
fn trees_survives_damage() {
    let bench = with_trees();
    let mut seeds = vec![[bench.read("good"), bench.read("overlay")].concat()];
    for options in [&[][..], &["-E"]] {
        let images = [("bad.gz", "gzip"), ("overlay", "none")];
        mkimage(&bench, &images, &["bad.gz overlay"], options);
        seeds.push(bench.read("fit"));
    }
    survives("trees", &seeds, 100);
}
