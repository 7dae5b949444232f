//! `gsac lsp`: starts the language server.

use super::{Error, Result};
use crate::lsp;

const EXAMPLES: &str = "\
An editor starts this command and talks to it over standard input and output.
Exit status: 0 after the `shutdown` request; 1 if the editor left without it.";

/// Run the language server
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Use standard input and output, as without this flag; some editors add it
    #[arg(long)]
    stdio: bool,
    /// Some editors add this too. The server ends when its input does.
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<String>,
}

pub fn run(_: Args) -> Result {
    match lsp::serve() {
        Ok(true) => Ok(()),
        Ok(false) => Err(Error::Rejected),
        Err(error) => Err(Error::io("serve on", "standard output", &error)),
    }
}
