//! The result of `gsac optimize`, its errors, and the line that sums it up for the user.

use super::search::{Cancelled, Device, Figures, GATE, UNIT};
use crate::diagnostic::{Diagnostic, Edit, counted};

#[derive(Debug)]
pub struct Optimized {
    /// Empty when nothing better was found.
    pub edits: Vec<Edit>,
    /// The source after the edits.
    pub text: String,
    /// What held the search back.
    pub notes: Vec<String>,
    pub(super) target: Device,
    pub(super) before: Figures,
    pub(super) after: Figures,
}

#[derive(Debug)]
pub enum OptimizeError {
    Cancelled,
    Rejected(Vec<Diagnostic>),
}

impl From<Cancelled> for OptimizeError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<Box<Diagnostic>> for OptimizeError {
    fn from(error: Box<Diagnostic>) -> Self {
        Self::Rejected(vec![*error])
    }
}

impl Optimized {
    /// One line for the user.
    pub fn summary(&self) -> String {
        let describe = |figures: &Figures| {
            let (structure, width) = (figures.structure.name(), figures.address_width);
            format!("{} ({structure}, {width}-bit address)", size_in_words(figures, self.target))
        };
        if self.after == self.before {
            format!("found nothing smaller than {}", describe(&self.before))
        } else {
            format!("from {} to {}", describe(&self.before), describe(&self.after))
        }
    }
}

fn size_in_words(figures: &Figures, target: Device) -> String {
    match target {
        Device::Cpld => counted((figures.size / UNIT) as usize, "PAL term"),
        Device::Fpga => counted(figures.size.div_ceil(GATE) as usize, "addressing gate"),
    }
}
