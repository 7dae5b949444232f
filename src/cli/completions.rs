//! `gsac completions`: a completion script for a shell.

use clap_complete::Shell;

use super::{Result, output};

const EXAMPLES: &str = "\
Examples:
  gsac completions bash > ~/.local/share/bash-completion/completions/gsac
  gsac completions zsh > ~/.zfunc/_gsac
  gsac completions fish > ~/.config/fish/completions/gsac.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell that will run the script
    shell: Shell,
}

pub fn run(args: Args, mut command: clap::Command) -> Result {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "gsac", &mut script);
    output::print(script)
}
