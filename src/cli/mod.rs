//! The `gsac` command: one file a subcommand, each with its `Args` and `run`.

mod batch;
mod check;
mod compare;
mod completions;
mod dap;
mod defines;
mod diff;
mod equiv;
mod error;
mod estimate;
mod explain;
mod fmt;
mod import;
mod input;
mod lsp;
mod optimize;
mod output;
mod paths;
mod render;
mod sim;
mod synth;
mod targeting;
mod walk;
mod yosys;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use error::{Error, Result};
use input::InputFile;

const EXAMPLES: &str = "\
Examples:
  gsac check                              Lint every .gsa file under this folder
  gsac fmt reader.gsa                     Format a file in place
  gsac synth reader.gsa                   Print the control unit's tables
  gsac synth reader.gsa -o reader.v       Write it as Verilog
  gsac explain dead-arm                   Explain a diagnostic

A path of `-` is standard input.
Exit status: 0 fine; 1 errors in the input or a failed --check; 2 wrong call or I/O failure.";

/// Checks, simulates and synthesizes graph-schemes of algorithms into control units
#[derive(Parser)]
#[command(name = "gsac", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Declares each subcommand once; its help is the doc comment of its `Args`.
macro_rules! commands {
    ($($variant:ident => $module:ident $(with $extra:expr)?,)*) => {
        #[derive(Subcommand)]
        enum Command { $($variant($module::Args),)* }

        impl Command {
            fn run(self) -> Result {
                match self { $(Self::$variant(args) => $module::run(args $(, $extra)?),)* }
            }
        }
    };
}

// In the order of `--help`.
commands! {
    Check => check,
    Fmt => fmt,
    Synth => synth,
    Sim => sim,
    Equiv => equiv,
    Compare => compare,
    Estimate => estimate,
    Optimize => optimize,
    Import => import,
    Explain => explain,
    Lsp => lsp,
    Dap => dap,
    Completions => completions with Cli::command(),
}

/// Runs the `gsac` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    let result = match Cli::try_parse() {
        Ok(cli) => cli.command.run(),
        Err(error) if error.use_stderr() => {
            output::message(&error.render().ansi().to_string());
            return ExitCode::from(2);
        }
        Err(help) => output::print_styled(&help.render().ansi().to_string()),
    };
    result.map_or_else(output::conclude, |()| ExitCode::SUCCESS)
}
