//! Shell completions and the man page, both made from the command line's own definition.

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::cli::Cli;
use crate::failure::Failure;
use crate::terminal;

pub fn completions(shell: Shell) -> Result<u8, Failure> {
    // The generator panics if it cannot write, so it is given memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "tercet", &mut script);
    terminal::print(script).map(|()| 0)
}

/// One page, with a section for each command.
pub fn man_page() -> Result<u8, Failure> {
    let mut tercet = Cli::command().disable_help_subcommand(true);
    tercet.build();
    let written = terminal::print_with(|out| {
        let page = Man::new(tercet.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_options_section(out)?;
        for command in tercet.get_subcommands() {
            let help = command.clone().term_width(72).render_help().to_string();
            writeln!(out, ".SH TERCET {}\n.nf", command.get_name().to_uppercase())?;
            help.lines().try_for_each(|line| {
                writeln!(out, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-"))
            })?;
            writeln!(out, ".fi")?;
        }
        writeln!(
            out,
            ".SH ENVIRONMENT\nTERCET_DIALECT and TERCET_THREADS stand for their options. TERCET_PMARS=server makes pmars act as its server build. NO_COLOR turns colours off."
        )
    });
    written.map(|()| 0)
}
