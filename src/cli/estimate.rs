//! `gsac estimate`: sweeps the papers' probabilistic model of cost.

use std::path::PathBuf;

use super::{Error, Result, output};
use crate::diagnostic::limits;
use crate::report::estimate;
use crate::report::estimate::MOST_CURVES;
use crate::synth::{Estimate, Profile};

const EXAMPLES: &str = "\
Each VALUES is a number, a range FROM..TO:STEP, or a list of those with commas.

Examples:
  gsac estimate --vertices 500                    One point
  gsac estimate --k1 0.1,0.2 --format csv         A sweep over 100 to 1000 vertices
  gsac estimate --p1 0.75..0.9:0.05 -o gain.svg   A plot with a curve for each p1";

const LARGEST_COUNT: f64 = 1e9;
/// Decimal fractions in a range are rounded to this many parts, so that 0.1 + 0.2 is 0.3.
const PARTS: f64 = 1e9;

/// Estimate what modified chains save over code sharing, from the papers' probabilistic model
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// K: operator and conditional vertices together
    #[arg(short = 'K', long, value_name = "VALUES", default_value = "100..1000:100",
          value_parser = counts)]
    vertices: Values,
    /// The share of operator vertices
    #[arg(long, value_name = "VALUES", default_value = "0.75", value_parser = shares)]
    p1: Values,
    /// Chains for each operator vertex: 1 over the mean length of a chain
    #[arg(long, value_name = "VALUES", default_value = "0.1", value_parser = shares)]
    k1: Values,
    /// N: microoperations
    #[arg(short = 'N', long, value_name = "VALUES", default_value = "15", value_parser = counts)]
    microops: Values,
    /// What to write [default: `csv` or `svg` for a PATH that ends so, else `table`]
    #[arg(long, value_enum)]
    format: Option<EstimateFormat>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EstimateFormat {
    Table,
    Csv,
    Svg,
}

/// Never empty.
#[derive(Clone)]
struct Values(Vec<f64>);

pub fn run(args: Args) -> Result {
    let lists = [&args.vertices, &args.p1, &args.k1, &args.microops];
    if lists.iter().map(|list| list.0.len() as f64).product::<f64>() > limits::SWEEP.max as f64 {
        return Err(Error::fatal(too_many()));
    }
    let mut estimates = Vec::new();
    for &microops in &args.microops.0 {
        for &chains_per_operator in &args.k1.0 {
            for &operator_share in &args.p1.0 {
                for &vertices in &args.vertices.0 {
                    let profile =
                        Profile { vertices, operator_share, chains_per_operator, microops };
                    estimates.push(Estimate::new(profile));
                }
            }
        }
    }
    let text = match args.format.or_else(|| output::format_of(args.output.as_deref()?)) {
        Some(EstimateFormat::Table) | None => estimate::table(&estimates),
        Some(EstimateFormat::Csv) => estimate::csv(&estimates),
        Some(EstimateFormat::Svg) => estimate::plot(&estimates).ok_or_else(|| {
            Error::fatal(format!(
                "a plot holds at most {MOST_CURVES} curves: give fewer values, or use --format csv"
            ))
        })?,
    };
    output::deliver(args.output.as_deref(), text)
}

fn too_many() -> String {
    format!("a sweep has at most {} points: take a larger step", limits::SWEEP.max)
}

fn counts(text: &str) -> std::result::Result<Values, String> {
    let is_count = |value: f64| (1.0..=LARGEST_COUNT).contains(&value) && value.fract() == 0.0;
    values(text, is_count, &format!("a whole number from 1 to {LARGEST_COUNT}"))
}

fn shares(text: &str) -> std::result::Result<Values, String> {
    let wanted = "a fraction above 0 and at most 1, written with a point as in 0.75";
    values(text, |value| 0.0 < value && value <= 1.0, wanted)
}

fn values(text: &str, fits: fn(f64) -> bool, wanted: &str) -> std::result::Result<Values, String> {
    let number = |text: &str| {
        let value = text.trim().parse().ok().filter(|&value| fits(value));
        value.ok_or_else(|| format!("`{text}` is not {wanted}"))
    };
    let mut values = Vec::new();
    for item in text.split(',') {
        let Some((from, rest)) = item.split_once("..") else {
            values.push(number(item)?);
            continue;
        };
        let (to, step) = rest.split_once(':').ok_or("a range needs a step: write FROM..TO:STEP")?;
        let (from, to, step) = (number(from)?, number(to)?, number(step)?);
        if from > to {
            return Err(format!("the range runs backwards: write {to}..{from}:{step}"));
        }
        let steps = ((to - from) / step + 1.0 / PARTS).floor();
        if values.len() as f64 + steps >= limits::SWEEP.max as f64 {
            return Err(too_many());
        }
        let tidy = |value: f64| value.trunc() + (value.fract() * PARTS).round() / PARTS;
        values.extend((0..=steps as u32).map(|i| tidy(from + f64::from(i) * step).clamp(from, to)));
    }
    Ok(Values(values))
}
