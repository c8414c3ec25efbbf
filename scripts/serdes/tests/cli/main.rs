// SPDX-License-Identifier: GPL-2.0

//! Runs the tool as its users do. The programs that make its inputs are `TOOL_TEST_NEEDS` in
//! `scripts/setup/toolchain.sh`.

mod bundles;
mod camera_link;
mod captures;
mod check;
mod codec;
mod command;
mod controllers;
mod exports;
mod hints;
mod modes;
mod neighbours;
mod packets;
mod parallel;
mod plan;
mod programs;
mod raster;
mod readers;
mod receivers;
mod slips;
mod sources;
mod trees;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// A folder to run the tool in.
struct Bench(TempDir);

/// What a run printed, on both outputs, and its exit status.
struct Run {
    status: Option<i32>,
    text: String,
}

impl Bench {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Runs the tool on arguments that have no spaces of their own.
    fn run(&self, arguments: &str) -> Run {
        self.run_with(&arguments.split(' ').collect::<Vec<_>>())
    }

    fn run_with(&self, arguments: &[&str]) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_serdes"));
        let output = command
            .current_dir(&self.0)
            .args(arguments)
            .output()
            .unwrap();
        Run {
            status: output.status.code(),
            text: String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into(),
        }
    }

    /// Runs another program, and returns what it printed.
    fn shell(&self, script: &str) -> Vec<u8> {
        let mut shell = Command::new("sh");
        let output = shell
            .current_dir(&self.0)
            .args(["-ec", script])
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{script}: {}",
            output.stderr.escape_ascii()
        );
        output.stdout
    }

    fn compile(&self, name: &str, source: &str) {
        self.write("source.dts", source);
        let status = Command::new("dtc")
            .current_dir(&self.0)
            .args(["-q", "-@", "-O", "dtb", "-o", name, "source.dts"])
            .status();
        assert!(status.expect("dtc is missing").success(), "{source}");
    }
}

impl Run {
    #[track_caller]
    fn expect(self, status: i32, texts: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.text);
        for text in texts {
            assert!(self.text.contains(text), "no {text:?} in:\n{}", self.text);
        }
        self
    }

    #[track_caller]
    fn without(self, text: &str) -> Self {
        assert!(!self.text.contains(text), "{text:?} is in:\n{}", self.text);
        self
    }
}

/// A picture as a PPM file.
fn ppm(width: u8, height: u8, pixel: impl Fn(u8, u8) -> [u8; 3]) -> Vec<u8> {
    let places = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
    let header = format!("P6\n{width} {height}\n255\n");
    header
        .bytes()
        .chain(places.flat_map(|(x, y)| pixel(x, y)))
        .collect()
}

/// A 32x12 picture whose colours change gently, as a photograph's do, and differently.
fn gradient() -> Vec<u8> {
    ppm(32, 12, |x, y| {
        [90 + x * 3 + y, 250 - x * 2 - y * 9, x + y * 17]
    })
}

/// The size and the pixels of an image file.
fn pixels(file: &[u8]) -> image::RgbImage {
    image::load_from_memory(file).unwrap().into_rgb8()
}

/// Damaged copies of `file`, the same in every run.
fn mutations(file: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> + '_ {
    let mut state = 0x2545_f491_4f6c_dd1d_u64;
    let mut random = move || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 32) as usize
    };
    (0..count).map(move |_| {
        let mut copy = file.to_vec();
        for _ in 0..=random() % 3 {
            let at = random() % copy.len();
            copy[at] = [0, 1, 3, 0xff, copy[at] ^ 1, random() as u8][random() % 6];
        }
        copy
    })
}
