//! `--target` as it is typed, and its search behind a progress bar.

use std::ops::ControlFlow;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};

use super::{InputFile, Result};
use crate::analysis::Design;
use crate::device::{self, Built, FpgaRequest, TargetDevice};

const BAR: &str = "searching {wide_bar} {human_pos}/{human_len} steps";

pub type OnProgress<'a> = &'a mut dyn FnMut(u64, u64) -> ControlFlow<()>;

pub fn target_parser() -> impl TypedValueParser<Value = TargetDevice> {
    let value = |target: TargetDevice| PossibleValue::new(target.name()).help(target.title());
    PossibleValuesParser::new(TargetDevice::all().map(value))
        .try_map(|name| TargetDevice::named(&name).ok_or("unknown target"))
}

pub fn build(input: &InputFile, design: &Design<'_>, request: FpgaRequest) -> Result<Built> {
    let built = with_bar(true, |progress| device::build(design, request, progress));
    built.map_err(|error| input.reject(*error))
}

/// Shows the progress of a search, if standard error is a terminal and the bar `is_wanted`.
pub fn with_bar<T>(is_wanted: bool, search: impl FnOnce(OnProgress<'_>) -> T) -> T {
    let style = ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = if is_wanted { ProgressBar::no_length() } else { ProgressBar::hidden() };
    bar.set_style(style);
    let result = search(&mut |done, total| {
        bar.set_length(total);
        bar.set_position(done);
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    result
}
