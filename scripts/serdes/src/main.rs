// SPDX-License-Identifier: GPL-2.0

//! `serdes`: checks devicetrees, plans links, and converts pictures to wire formats and back.

mod bus;
mod check;
mod codec;
mod dt;
mod files;
mod mode;
mod plan;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

/// Checks, plans and decodes links built with TI's DS90UR910Q, DS90C387R, DS90CR286A, DS90CR216A,
/// DS99R101 and DS99R102
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 if all is well, 1 for faults in the input, 2 if it is unreadable."
)]
enum Command {
    Check(check::Args),
    Plan(plan::Args),
    Encode(codec::encode::Args),
    Decode(codec::decode::Args),
}

/// What a command made of input that it could read.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Clean = 0,
    Faulty = 1,
}

impl Verdict {
    fn of(faults: u64) -> Self {
        match faults {
            0 => Self::Clean,
            _ => Self::Faulty,
        }
    }
}

const UNREADABLE: u8 = 2;

/// Where a report goes. A reader such as `head` may leave early without changing the exit status.
struct Console(Box<dyn Write>);

impl Write for Console {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        match self.0.write(text) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(text.len()),
            written => written,
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn main() -> ExitCode {
    let out = &mut Console(Box::new(io::stdout()));
    let errors = &mut Console(Box::new(io::stderr()));
    let result = match Command::parse() {
        Command::Check(args) => check::run(&args, out),
        Command::Plan(args) => plan::run(&args, out, errors),
        Command::Encode(args) => codec::encode::run(&args),
        Command::Decode(args) if args.takes_stdout() => codec::decode::run(&args, errors),
        Command::Decode(args) => codec::decode::run(&args, out),
    };
    match result {
        Ok(verdict) => ExitCode::from(verdict as u8),
        Err(error) => {
            // There is nowhere to report a failure to report.
            let _ = writeln!(errors, "error: {error:#}");
            ExitCode::from(UNREADABLE)
        }
    }
}

/// Gives `1 fault` or `2 faults`.
fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Gives `a, b or c`.
fn either(choices: impl Iterator<Item = impl ToString>) -> String {
    let choices: Vec<_> = choices.map(|choice| choice.to_string()).collect();
    match choices.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} or {last}", rest.join(", ")),
        _ => choices.concat(),
    }
}
