//! `gsac equiv`: proves two sources equivalent, or shows a run that tells them apart.

use std::path::PathBuf;

use super::defines::{Defines, constants_of};
use super::paths::is_dash;
use super::synth::structure_parser;
use super::{Error, InputFile, Result, output, walk};
use crate::analysis::{Analysis, Design};
use crate::diagnostic::{Span, limits};
use crate::prove::{self, Comparison, SymbolicModel};
use crate::synth::Choice;
use crate::text::printable;

const EXAMPLES: &str = "\
Examples:
  gsac equiv old.gsa new.gsa                          Exit 0 if new.gsa can replace old.gsa
  git show main:uart.gsa | gsac equiv - uart.gsa      Compare with a committed version
  gsac equiv a.gsa b.gsa --counterexample run.csv     Save the run that tells them apart

`*` and `never` in A leave B free. Exit status 1 also means that the proof was too large.";

/// Prove that B's ports do in every cycle what A's do, for all inputs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The .gsa file that says what is wanted, or `-`
    a: PathBuf,
    /// The .gsa file that is to do the same, or `-`
    b: PathBuf,
    /// Override the `structure` line of both files
    #[arg(long, value_name = "S", value_parser = structure_parser())]
    structure: Option<Choice>,
    /// Save the run that tells them apart, as a stimulus file for `gsac sim A`
    #[arg(long, value_name = "CSV")]
    counterexample: Option<PathBuf>,
    #[command(flatten)]
    defines: Defines,
}

pub fn run(args: Args) -> Result {
    if is_dash(&args.a) && is_dash(&args.b) {
        return Err(Error::fatal("A and B cannot both be standard input"));
    }
    if let Some(path) = &args.counterexample {
        output::protect_sources(path, [args.a.as_path(), &args.b])?;
    }
    let inputs = [InputFile::read(&args.a)?, InputFile::read(&args.b)?];
    let analyses = analyse(&inputs, &args.defines)?;
    let [a, b] = [0, 1].map(|index| {
        let design = Design::new(&analyses[index], args.structure);
        design.map_err(|errors| inputs[index].reject_all(&errors))
    });
    let designs = [a?, b?];
    let models =
        designs.each_ref().map(|design| SymbolicModel::of_unit(design.graph, &design.unit));
    let [a, b] = inputs.each_ref().map(|input| printable(&input.name()));
    let (report, saved) = match prove::compare(models.each_ref()) {
        Comparison::Equal => {
            return output::print(format!(
                "{b} does what {a} does, in every cycle and for all inputs.\n"
            ));
        }
        Comparison::Undecided => {
            let error = limits::PROOF_WORK.exceeded("the comparison", Span::default());
            let help = "the two are neither proven equal nor told apart; try smaller counts or widths (`-D`)";
            output::error(&format!("{}\n{help}", error.message));
            return Err(Error::Rejected);
        }
        Comparison::Ports(differences) => {
            let lines = differences
                .iter()
                .map(|[ours, theirs]| format!("  {a} has {ours}, and {b} has {theirs}\n"));
            (format!("The ports differ:\n{}", lines.collect::<String>()), Ok(()))
        }
        Comparison::Behaviour(difference) => {
            let saved = match &args.counterexample {
                None => Ok(()),
                Some(_) if difference.from_reset => {
                    let pin = if difference.run.begins_idle() { "`start`" } else { "reset" };
                    output::warning(&format!(
                        "the run was not saved: a stimulus file cannot drive {pin}"
                    ));
                    Ok(())
                }
                Some(path) => prove::stimulus(designs[0].graph, &difference.run)
                    .map_err(|error| inputs[0].reject(*error))
                    .and_then(|text| output::deliver(Some(path), text)),
            };
            let sides = [(&*a, designs[0].graph), (&b, designs[1].graph)];
            (prove::difference(sides, &difference), saved)
        }
    };
    // A closed pipe must not turn the verdict into a success.
    let failures = [output::print(report), saved].into_iter().filter_map(Result::err);
    Err(failures.into_iter().find(|it| matches!(it, Error::Fatal(_))).unwrap_or(Error::Rejected))
}

/// Standard input takes the settings of the other file, of which it is usually an older version.
fn analyse(inputs: &[InputFile; 2], defines: &Defines) -> Result<[Analysis; 2]> {
    let [a, b] = [0, 1].map(|index| -> Result<Analysis> {
        let (input, other) = (&inputs[index], &inputs[1 - index]);
        let config =
            walk::config_for(if is_dash(&input.path) { &other.path } else { &input.path })?;
        Ok(Analysis::for_batch(input.text.as_str(), &input.stem(), defines.overrides(&config)))
    });
    let analyses = [a?, b?];
    let constants: Option<Vec<_>> = analyses.iter().map(constants_of).collect();
    defines.check_known(constants.map(|lists| lists.concat()).as_deref(), "either file")?;
    Ok(analyses)
}
