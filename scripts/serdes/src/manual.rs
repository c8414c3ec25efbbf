// SPDX-License-Identifier: GPL-2.0

//! `serdes completions` and `serdes man`, both made from the command line's own description.

use std::io::{self, Write};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

pub(crate) fn completions(
    mut command: Command,
    shell: Shell,
    out: &mut dyn Write,
) -> io::Result<()> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "serdes", &mut script);
    out.write_all(&script)
}

/// Writes one page, with a section for each subcommand.
pub(crate) fn man(command: Command, out: &mut dyn Write) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let page = Man::new(command.clone());
    let mut text = Vec::new();
    page.render_title(&mut text)?;
    page.render_name_section(&mut text)?;
    page.render_synopsis_section(&mut text)?;
    page.render_description_section(&mut text)?;
    for subcommand in command.get_subcommands() {
        let (page, mut section) = (Man::new(subcommand.clone()), Vec::new());
        page.render_synopsis_section(&mut section)?;
        page.render_description_section(&mut section)?;
        page.render_options_section(&mut section)?;
        writeln!(text, ".SH {}", subcommand.get_name().to_uppercase())?;
        text.extend(
            String::from_utf8_lossy(&section)
                .replace(".SH ", ".SS ")
                .bytes(),
        );
    }
    let mut status = Vec::new();
    page.render_extra_section(&mut status)?;
    let status = String::from_utf8_lossy(&status).replace(".SH EXTRA", ".SH \"EXIT STATUS\"");
    out.write_all(&[&text, status.as_bytes()].concat())
}
