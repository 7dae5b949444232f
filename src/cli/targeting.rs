//! `--target` as it is typed, and its search behind a progress bar.

use std::ops::ControlFlow;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};

use super::{Input, Result};
use crate::analysis::Design;
use crate::device::{self, Built, FpgaRequest, TargetDevice};
use crate::diagnostic::Diagnostic;

const BAR: &str = "searching {wide_bar} {human_pos}/{human_len} steps";

type Progress<'a> = &'a mut dyn FnMut(u64, u64) -> ControlFlow<()>;

pub fn target_parser() -> impl TypedValueParser<Value = TargetDevice> {
    let value = |target: TargetDevice| PossibleValue::new(target.name()).help(target.title());
    PossibleValuesParser::new(TargetDevice::all().map(value))
        .try_map(|name| TargetDevice::named(&name).ok_or("unknown target"))
}

/// It draws itself only on a terminal.
pub fn search_bar() -> ProgressBar {
    let style = ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::no_length().with_style(style)
}

pub fn build(input: &Input, design: &Design<'_>, request: FpgaRequest) -> Result<Built> {
    searching(input, |progress| device::build(design, request, progress))
}

pub fn searching<T>(
    input: &Input,
    search: impl FnOnce(Progress<'_>) -> std::result::Result<T, Box<Diagnostic>>,
) -> Result<T> {
    let bar = search_bar();
    let built = search(&mut |done, total| {
        bar.set_length(total);
        bar.set_position(done);
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    built.map_err(|error| input.reject(*error))
}
