// SPDX-License-Identifier: GPL-2.0

//! `serdes`: checks devicetrees, plans links, and converts pictures to wire formats and back.

mod bus;
mod check;
mod codec;
mod dt;
mod files;
pub mod fuzz;
mod manual;
mod mode;
mod plan;
mod progress;
mod spelling;
mod syntax;
mod text;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use text::Console;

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
    /// Print the script that completes this command in a shell
    Completions {
        /// The shell to print it for
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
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

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let out = &mut Console(io::stdout());
    let errors = &mut Console(io::stderr());
    let printed = |result: io::Result<()>| Ok(result.map(|()| Verdict::Clean)?);
    let result = match Command::try_parse() {
        Ok(Command::Check(args)) => check::run(&args, out),
        Ok(Command::Plan(args)) => plan::run(&args, out, errors),
        Ok(Command::Encode(args)) => codec::encode::run(&args, errors),
        Ok(Command::Decode(args)) if args.takes_stdout() => codec::decode::run(&args, errors),
        Ok(Command::Decode(args)) => codec::decode::run(&args, out),
        Ok(Command::Completions { shell }) => {
            printed(manual::completions(Command::command(), shell, out))
        }
        Ok(Command::Man) => printed(manual::man(Command::command(), out)),
        // It quotes the arguments, which may have been pasted from a file.
        Err(usage) if usage.use_stderr() => {
            let _ = write!(errors, "{usage}");
            return ExitCode::from(UNREADABLE);
        }
        Err(help) => printed(write!(out, "{help}")),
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
