// SPDX-License-Identifier: GPL-2.0

//! `serdes` as a command among others: pipes, signals, a terminal, completions and `man`.

use std::fs;
use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::captures::text;
use crate::{ppm, Bench};

const TOOL: &str = env!("CARGO_BIN_EXE_serdes");

/// A mode whose lane file would take minutes to write.
const ENDLESS: &str = "100 200 201 202 60000 200 201 202 60000";

fn with_picture() -> Bench {
    let bench = Bench::new();
    bench.write("in.ppm", ppm(200, 200, |x, y| [x, y, 0]));
    bench
}

#[test]
fn a_closed_pipe_is_no_error() {
    let bench = with_picture();
    bench
        .run("encode --format csi2 in.ppm -o wire")
        .expect(0, &[]);
    for (arguments, report) in [
        ("encode --format jeida-24 in.ppm -o -", ""),
        ("encode --format csi2 in.ppm -o /dev/stdout", ""),
        (
            "decode --format csi2 wire -o -",
            "200x200, 1 frame, 0 violations\n",
        ),
    ] {
        let mut child = Command::new(TOOL)
            .args(arguments.split(' '))
            .current_dir(bench.path(""))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // Each output is more than a pipe holds.
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 10])
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &output.stderr[..]),
            (Some(0), report.as_bytes())
        );
    }
}

/// Starts an endless `encode`, with signals set as `env` takes them, and waits for its draft.
fn start_writing(bench: &Bench, signals: &[&str]) -> Child {
    let mut child = Command::new("env")
        .args(signals)
        .args([
            TOOL, "encode", "--format", "ds99r", "--mode", ENDLESS, "in.ppm", "-o", "out",
        ])
        .current_dir(bench.path(""))
        .spawn()
        .unwrap();
    while fs::read_dir(bench.path("")).unwrap().count() < 3 {
        assert_eq!(child.try_wait().unwrap(), None);
        sleep(Duration::from_millis(5));
    }
    child
}

#[test]
fn a_signal_leaves_nothing_behind() {
    let bench = with_picture();
    bench.write("out", "old");
    for (setup, names, number) in [
        (&["--default-signal"][..], "INT", 2),
        (&["--default-signal"], "HUP", 1),
        // As under `nohup`.
        (&["--default-signal", "--ignore-signal=HUP"], "HUP TERM", 15),
    ] {
        let mut child = start_writing(&bench, setup);
        bench.shell(&format!(
            "for name in {names}; do kill -s $name {}; done",
            child.id()
        ));
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(fs::read_dir(bench.path("")).unwrap().count(), 2);
        assert_eq!(bench.text("out"), "old");
    }
}

#[test]
fn shows_progress_only_on_a_terminal() {
    let bench = Bench::new();
    bench.write("wire", text("jeida-24"));
    // The first `cat` is more than a pipe holds, so the pause starts once the tool is reading.
    bench.write(
        "more",
        text("jeida-24").split_once('\n').unwrap().1.repeat(10),
    );
    let slow = format!("(cat wire more; sleep 1; cat more) | '{TOOL}' decode --format jeida-24 -");
    bench.write("slow.sh", slow);
    let shown = bench.shell("TERM=xterm script -qec 'sh slow.sh' /dev/null </dev/null");
    let shown = String::from_utf8_lossy(&shown);
    assert!(
        shown.contains("KiB read") && shown.contains("21 frames"),
        "{shown:?}"
    );
    assert_eq!(
        bench.shell("sh slow.sh 2>&1"),
        b"32x12, 21 frames, 0 violations\n"
    );
}

#[test]
fn bash_completes_options_and_formats() {
    let bench = Bench::new();
    bench.write(
        "serdes.bash",
        bench.run("completions bash").expect(0, &[]).text,
    );
    let complete = |words: &str| {
        bench.write(
            "try.sh",
            format!(
                "source serdes.bash; COMP_WORDS=(serdes {words}); \
                 COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); \
                 _serdes serdes ${{COMP_WORDS[-1]}} ${{COMP_WORDS[-2]}}; echo ${{COMPREPLY[*]}}"
            ),
        );
        String::from_utf8(bench.shell("bash try.sh")).unwrap()
    };
    assert_eq!(complete("de"), "decode\n");
    assert_eq!(complete("decode --ras"), "--raster\n");
    assert_eq!(complete("decode --format jei"), "jeida-18 jeida-24\n");
    bench.run("completions zsh").expect(0, &["#compdef serdes"]);
    bench
        .run("completions fish")
        .expect(0, &["complete -c serdes"]);
}

#[test]
fn the_manual_page_has_every_command() {
    let sections = [
        ".TH serdes 1",
        ".SH CHECK",
        ".SH PLAN",
        ".SH ENCODE",
        ".SH DECODE",
    ];
    Bench::new().run("man").expect(0, &sections).expect(
        0,
        &["\\-\\-lsb\\-first", "\\-\\-chain", ".SH \"EXIT STATUS\""],
    );
}
