// SPDX-License-Identifier: GPL-2.0

//! The property that every reader has: no damage to a file makes it panic.

use std::io::Cursor;
use std::path::Path;
use std::{env, fs, panic};

use fastrand::Rng;
use image::ImageFormat;

use crate::{gradient, pixels};

/// What tends to upset a parser.
const SPLINTERS: &str = "\0 \n \r \" , ; - . # $ [ ] { } < > / \\ x 0 1e999 4294967295 \
    18446744073709551616 \u{e9} \u{202e}";

fn damage(file: &mut Vec<u8>, random: &mut Rng) {
    let at = random.usize(..=file.len());
    let end = (at + random.usize(1..40)).min(file.len());
    let splinters: Vec<_> = SPLINTERS.split(' ').collect();
    let (range, new) = match random.u8(..8) {
        0 => (at..file.len(), Vec::new()),
        1 => (at..end, Vec::new()),
        2 => (at..at, file[at..end].to_vec()),
        3 | 4 => (at..at, splinters[random.usize(..splinters.len())].into()),
        5 => (at..end, vec![0xff; end - at]),
        _ => (at..end.min(at + 1), vec![random.u8(..)]),
    };
    file.splice(range, new);
}

/// Checks that the reader called `name` takes each of `seeds`, and survives `rounds` damaged
/// copies of each, the same in every run.
///
/// The seeds are also the fuzzer's: `fuzz/run.sh` has them written below `SERDES_CORPUS`.
pub(crate) fn survives(name: &str, seeds: &[Vec<u8>], rounds: u64) {
    let read = serdes::fuzz::reader(name).expect("no such reader");
    for (index, seed) in seeds.iter().enumerate() {
        assert!(read(seed), "{name} refuses seed {index}");
        if let Some(corpus) = env::var_os("SERDES_CORPUS") {
            let folder = Path::new(&corpus).join(name);
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join(format!("seed-{index}-{}", seed.len())), seed).unwrap();
        }
        for round in 0..rounds {
            let (mut copy, mut random) = (seed.clone(), Rng::with_seed(round));
            (0..=round % 3).for_each(|_| damage(&mut copy, &mut random));
            let outcome = panic::catch_unwind(|| read(&copy));
            assert!(outcome.is_ok(), "{name} panics on {}", copy.escape_ascii());
        }
    }
}

#[test]
fn picture_survives_damage() {
    let picture = pixels(&gradient());
    let formats = [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Bmp];
    let mut seeds = Vec::from(formats.map(|format| {
        let mut file = Cursor::new(Vec::new());
        picture.write_to(&mut file, format).unwrap();
        file.into_inner()
    }));
    seeds.push(gradient());
    survives("picture", &seeds, 50);
}
