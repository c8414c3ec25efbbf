// SPDX-License-Identifier: GPL-2.0

//! The readers, for the property tests and the fuzzer. This is no stable interface.

use crate::codec::{self, decode};
use crate::{check, mode};

/// Takes any bytes, and must neither panic nor hang. Returns whether it could read them.
pub type Reader = fn(&[u8]) -> bool;

const READERS: &[(&str, Reader)] = &[
    // What `check` and `plan` take.
    ("trees", check::exercise),
    ("mode", |file| mode::from_file(file).is_ok()),
    // The captures, and the pictures that `encode` takes.
    ("picture", codec::exercise_picture),
    ("lanes", |file| {
        decode::exercise("--format jeida-24 --timing --raster -", file)
    }),
    ("dual", |file| {
        decode::exercise("--format openldi-balanced --dual --timing --raster -", file)
    }),
    ("camera", |file| {
        decode::exercise(
            "--format camera-link --mono 12 --timing --raster - --json",
            file,
        )
    }),
    ("rows", codec::exercise_short_cut),
    ("ds99r", |file| {
        decode::exercise("--format ds99r --timing", file)
    }),
    ("csi2", |file| decode::exercise("--format csi2", file)),
];

/// Finds a reader by its name.
pub fn reader(name: &str) -> Option<Reader> {
    let found = READERS.iter().find(|(known, _)| *known == name);
    found.map(|&(_, reader)| reader)
}
