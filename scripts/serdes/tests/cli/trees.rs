// SPDX-License-Identifier: GPL-2.0

//! The ways into `serdes check`, and input that is not a sound devicetree.

use std::fs;

use crate::check::BOARD;
use crate::{gradient, mutations, Bench};

const PLUGIN: &str = "/dts-v1/; /plugin/;";
/// Has a label of its own, a reference to that, and one to the base.
const SECOND_PANEL: &str = r#"
    &rx_out { remote-endpoint = <&other_in>; };
    &{/} { other: other { port { other_in: endpoint { remote-endpoint = <&rx_out>; }; }; }; };"#;

fn with_board() -> Bench {
    let bench = Bench::new();
    bench.compile("board.dtb", BOARD);
    bench
}

#[test]
fn overlays_apply_in_order() {
    let bench = with_board();
    bench.compile("a.dtbo", &format!("{PLUGIN}{SECOND_PANEL}"));
    bench.compile(
        "b.dtbo",
        &format!(r#"{PLUGIN} &other {{ compatible = "panel-lvds"; }};"#),
    );
    bench
        .run("check board.dtb a.dtbo")
        .expect(0, &["other       /other", "0 faults"]);
    bench
        .run("check board.dtb a.dtbo b.dtbo")
        .expect(1, &["/other takes LVDS"]);
    bench
        .run("check board.dtb b.dtbo a.dtbo")
        .expect(2, &["b.dtbo: it uses &other"]);
    bench.run("check a.dtbo").expect(2, &["this is an overlay"]);
    bench
        .run("check board.dtb board.dtb")
        .expect(2, &["not an overlay"]);

    bench.compile("bare.dtb", "/dts-v1/; / { };");
    bench.run("check bare.dtb a.dtbo").expect(2, &["dtc -@"]);
}

#[test]
fn an_overlay_may_label_a_node_that_the_base_refers_to() {
    let bench = with_board();
    let relabel = "&panel_port { again: endpoint { }; }; &rx_out { remote-endpoint = <&again>; };";
    bench.compile("a.dtbo", &format!("{PLUGIN}{relabel}"));
    bench.run("check board.dtb a.dtbo").expect(0, &["0 faults"]);
}

#[test]
fn reads_a_running_systems_tree() {
    let bench = Bench::new();
    fs::create_dir_all(bench.path("tree/i2c/bridge@40")).unwrap();
    bench.run("check tree").expect(2, &["not a devicetree"]);
    bench.write("tree/compatible", "linux,dummy-virt\0");
    bench.write("tree/i2c/bridge@40/compatible", "ti,ds90c387r\0");
    bench.write("tree/i2c/bridge@40/reg", [0, 0, 0, 0x40]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", bench.path("tree/i2c/up")).unwrap();
    bench
        .run("check tree")
        .expect(1, &["fault[address]: /i2c/bridge@40", "1 chain"]);
}

#[test]
fn names_what_a_foreign_file_is() {
    let bench = with_board();
    let board = bench.read("board.dtb");
    bench.write("blank", vec![0; 8 << 20]);
    bench.compile("bloated.dtb", r#"/dts-v1/; / { a = /incbin/("blank"); };"#);
    let bloated = bench.read("bloated.dtb");
    let files: [(&[u8], _); 6] = [
        (b"", "it is empty"),
        (b"hello", "it starts with \"hello\""),
        (&gradient(), "it is a PPM image"),
        (&board[..20], "truncated"),
        (&board[..board.len() - 1], "truncated"),
        (&bloated, "limit of 8 MiB"),
    ];
    for (content, cause) in files {
        bench.write("x", content);
        bench.run("check x").expect(2, &["error: x: ", cause]);
    }
    bench
        .run("check absent")
        .expect(2, &["absent: No such file"]);

    let nest = format!(
        "/dts-v1/; / {{ {} {} }};",
        "a {".repeat(65),
        "};".repeat(65)
    );
    bench.compile("deep.dtb", &nest);
    bench.run("check deep.dtb").expect(2, &["limit of 64"]);
}

#[test]
fn a_damaged_node_does_not_pass_for_the_end_of_the_tree() {
    let bench = with_board();
    let mut board = bench.read("board.dtb");
    // A property is its token, its length, its name and its value.
    let value = board.windows(13).position(|text| text == b"ti,ds90cr286a");
    board[value.unwrap() - 8] = 0x7f;
    bench.write("x", board);
    bench.run("check x").expect(2, &["damaged"]);
}

#[test]
fn damage_never_crashes_it() {
    let bench = with_board();
    bench.compile("a.dtbo", &format!("{PLUGIN}{SECOND_PANEL}"));
    for (file, command) in [("board.dtb", "check x"), ("a.dtbo", "check board.dtb x")] {
        let mut seen = [false; 3];
        for copy in mutations(&bench.read(file), 300) {
            bench.write("x", copy);
            let run = bench.run(command);
            assert!(matches!(run.status, Some(0..=2)), "{}", run.text);
            seen[run.status.unwrap() as usize] = true;
        }
        assert_eq!(seen, [true; 3]);
    }
}
