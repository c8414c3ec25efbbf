// SPDX-License-Identifier: GPL-2.0

//! A file or a pipe that may be long, and that an archive's reader may want to seek in.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{ensure, Result};

use crate::progress::Progress;

trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

enum Kind {
    Seekable(Box<dyn Seekable>),
    Stream(Box<dyn Read>),
}

pub(crate) struct Input {
    kind: Kind,
    size: Option<u64>,
    progress: Option<Progress>,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::stream(io::stdin()));
        }
        ensure!(!path.is_dir(), "this is a folder, not a file");
        let file = File::open(path)?;
        let about = file.metadata()?;
        Ok(Self::seekable(file, about.is_file().then_some(about.len())))
    }

    pub(crate) fn seekable(file: impl Read + Seek + 'static, size: Option<u64>) -> Self {
        Self {
            kind: Kind::Seekable(Box::new(file)),
            size,
            progress: None,
        }
    }

    pub(crate) fn stream(stream: impl Read + 'static) -> Self {
        Self {
            kind: Kind::Stream(Box::new(stream)),
            size: None,
            progress: None,
        }
    }

    pub(crate) fn size(&self) -> Option<u64> {
        self.size
    }

    /// Has each read advance `progress`.
    pub(crate) fn watched(self, progress: &Progress) -> Self {
        Self {
            progress: Some(progress.clone()),
            ..self
        }
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = match &mut self.kind {
            Kind::Seekable(file) => file.read(buffer),
            Kind::Stream(stream) => stream.read(buffer),
        }?;
        if let Some(progress) = &self.progress {
            progress.advance(length as u64);
        }
        Ok(length)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match &mut self.kind {
            Kind::Seekable(file) => file.seek(to),
            Kind::Stream(_) => Err(io::ErrorKind::NotSeekable.into()),
        }
    }
}
