//! `--target` as it is typed, and its search behind a progress bar.

use std::ops::ControlFlow;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};

use crate::device::{Observer, TargetDevice};
use crate::optimize::Device;

const BAR: &str = "searching {wide_bar} {human_pos}/{human_len} steps";

pub fn target_parser() -> impl TypedValueParser<Value = TargetDevice> {
    let value = |target: TargetDevice| PossibleValue::new(target.name()).help(target.title());
    let kinds = Device::ALL.map(|kind| PossibleValue::new(kind.name()).hide(true));
    PossibleValuesParser::new(TargetDevice::all().map(value).chain(kinds)).try_map(|name| {
        TargetDevice::named(&name).ok_or_else(|| {
            let suits = |device: &TargetDevice| kind_of(*device).name() == name;
            let devices: Vec<&str> =
                TargetDevice::all().filter(suits).map(TargetDevice::name).collect();
            format!(
                "`{name}` is a kind of device, for `gsac optimize --target {name}`; `synth` builds \
                 for one device, such as {}",
                devices.join(", ")
            )
        })
    })
}

/// For `optimize`: a kind of device, or a device that stands for its kind.
pub fn kind_parser() -> impl TypedValueParser<Value = Device> {
    let kinds = [
        PossibleValue::new("cpld").help("PAL terms"),
        PossibleValue::new("fpga")
            .help("Gates, with the memory in block RAM (`synth --rom block`)"),
    ];
    let device = |it: TargetDevice| {
        PossibleValue::new(it.name()).help(format!("The same as {}", kind_of(it).name()))
    };
    PossibleValuesParser::new(kinds.into_iter().chain(TargetDevice::all().map(device))).try_map(
        |name| {
            let kind = Device::ALL.into_iter().find(|kind| kind.name() == name);
            kind.or(TargetDevice::named(&name).map(kind_of)).ok_or("unknown target")
        },
    )
}

fn kind_of(device: TargetDevice) -> Device {
    match device {
        TargetDevice::Fpga(_) => Device::Fpga,
        TargetDevice::Gal22v10 => Device::Cpld,
    }
}

/// Shows the progress of a search, if standard error is a terminal and the bar `is_wanted`.
pub fn with_bar<T>(is_wanted: bool, search: impl FnOnce(&mut Observer<'_>) -> T) -> T {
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
