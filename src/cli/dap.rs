//! `gsac dap`: starts the debug adapter.

use super::error::{Error, Result};
use crate::dap;

/// Run the debug adapter
#[derive(clap::Args)]
#[command(
    after_help = "An editor starts this command and talks to it over standard input and output."
)]
pub struct Args {}

pub fn run(_: Args) -> Result {
    dap::serve().map_err(|error| Error::io("serve on", "standard output", &error))
}
