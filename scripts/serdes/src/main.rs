// SPDX-License-Identifier: GPL-2.0

//! The `serdes` command.

fn main() -> std::process::ExitCode {
    serdes::main()
}
