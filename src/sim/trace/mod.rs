//! The ways to write a run down. Each is written as the run goes, so a long one needs no memory.

mod csv;
mod table;
mod vcd;

use std::io::{self, Write};

pub use self::csv::Csv;
pub use self::table::TextTable;
pub use self::vcd::Vcd;
use super::{AssertionEvent, Cycle};

pub trait Trace {
    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()>;

    fn cycle(&mut self, cycle: &Cycle, out: &mut dyn Write) -> io::Result<()>;

    /// Points out the failure of the assertion that is written as `text`, if the format can.
    fn mark_failure(&mut self, _text: &str, _failure: AssertionEvent) {}

    fn end(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}
