//! The `wavelane` command as a function, so that the Python package can offer it too.

mod args;
mod commands;
mod failure;
mod input;
mod layout;
mod output;
mod terminal;
mod watch;

use clap::Parser;
use std::ffi::OsString;

use args::Cli;
use terminal::Terminal;

/// Runs the command with these arguments, the first being its own name, and returns its exit code.
/// It is meant to be the last thing that a process does: it takes over Ctrl-C and leaves memory to
/// the system.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        // Help and the version come this way too.
        Err(error) => {
            _ = error.print();
            return if error.use_stderr() {
                failure::BAD_INPUT
            } else {
                failure::SUCCESS
            };
        }
    };
    let terminal = Terminal {
        json: cli.json,
        quiet: cli.quiet,
        progress: cli.progress,
    };
    match commands::run(cli.command, &terminal) {
        Ok(()) => failure::SUCCESS,
        Err(failure) => failure.report(&terminal),
    }
}
