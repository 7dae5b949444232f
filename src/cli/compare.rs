//! `gsac compare`: the cost of every structure, and with `--fit` what Yosys makes of each.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use indicatif::{ProgressBar, ProgressFinish};

use super::defines::Defines;
use super::yosys::Yosys;
use super::{Error, InputFile, Result, output, targeting};
use crate::analysis::{Analysis, Design};
use crate::circuit::{Form, Rom};
use crate::device::{self, Fpga, FpgaRequest};
use crate::emit::{self, Options};
use crate::report::compare::{Comparison, TargetFit, USUAL_TERMS_PER_CELL};
use crate::synth::Choice;

const EXAMPLES: &str = "\
Examples:
  gsac compare reader.gsa                      Widths, terms, macrocells and area
  gsac compare reader.gsa --terms-per-cell 8   The same for another PAL
  gsac compare reader.gsa --fit --rom block    Add what Yosys makes of each
  gsac compare reader.gsa --format json";

/// Show what every structure would cost
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The .gsa file, or `-`
    file: PathBuf,
    #[command(flatten)]
    defines: Defines,
    /// Product terms in one PAL macrocell
    #[arg(long, value_name = "Q", default_value_t = USUAL_TERMS_PER_CELL,
          value_parser = RangedU64ValueParser::<usize>::new().range(2..=1024))]
    terms_per_cell: usize,
    /// Also synthesize each unit for iCE40 and CoolRunner-II, and each --target; needs `yosys` on PATH
    #[arg(long)]
    fit: bool,
    /// Where --fit puts the memory; CoolRunner-II has no block RAM and takes `block` as `logic`
    #[arg(long, value_enum, default_value_t, requires = "fit")]
    rom: Rom,
    /// Steps that --fit searches for each target [default: as `synth --target`]
    #[arg(long, value_name = "STEPS", requires = "fit")]
    effort: Option<u64>,
    /// What to write [default: `json` for a PATH that ends so, else `text`]
    #[arg(long, value_enum)]
    format: Option<ComparisonFormat>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ComparisonFormat {
    Text,
    Json,
}

pub fn run(args: Args) -> Result {
    args.output.iter().try_for_each(|path| output::protect_sources(path, [args.file.as_path()]))?;
    let input = InputFile::read(&args.file)?;
    let analysis = args.defines.analyse(&input)?;
    let mut comparison = Comparison::new(&analysis, args.terms_per_cell)
        .map_err(|errors| input.reject_all(&errors))?;
    if args.fit {
        let yosys = Yosys::find()?;
        fit(&mut comparison, &yosys, &input, &analysis, args.rom)?;
        comparison.targets = fit_targets(&yosys, &input, &analysis, &args)?;
    }
    let text = match args.format.or_else(|| output::format_of(args.output.as_deref()?)) {
        Some(ComparisonFormat::Text) | None => comparison.text(),
        Some(ComparisonFormat::Json) => comparison.json(),
    };
    output::deliver(args.output.as_deref(), text)
}

fn fit(
    comparison: &mut Comparison,
    yosys: &Yosys,
    input: &InputFile,
    analysis: &Analysis,
    rom: Rom,
) -> Result {
    let bar =
        ProgressBar::new(comparison.entries.len() as u64).with_finish(ProgressFinish::AndClear);
    bar.tick();
    for entry in bar.wrap_iter(comparison.entries.iter_mut()) {
        let Ok(figures) = &mut entry.figures else { continue };
        let design = Design::new(analysis, Some(Choice::Fixed(entry.structure)))
            .map_err(|errors| input.reject_all(&errors))?;
        let verilog = |rom| {
            let form = Form { rom, ..Form::default() };
            emit::verilog(&design, &Options { form, ..Options::default() })
                .map_err(|error| input.reject(*error))
        };
        let without_ram = if rom == Rom::Block { Rom::Logic } else { rom };
        figures.fit = Some(yosys.fit(&verilog(rom)?, &verilog(without_ram)?)?);
    }
    Ok(())
}

/// None has an external memory.
fn fit_targets(
    yosys: &Yosys,
    input: &InputFile,
    analysis: &Analysis,
    args: &Args,
) -> Result<Vec<TargetFit>> {
    let design = Design::new(analysis, Some(Choice::Auto)).ok();
    let Some(design) = design.filter(|_| args.rom != Rom::External) else {
        return Ok(Vec::new());
    };
    let block_ram = args.rom == Rom::Block;
    let fit = |&fpga: &&'static Fpga| {
        let request = FpgaRequest { fpga, block_ram, effort: args.effort };
        let built = targeting::with_bar(true, |show| device::build(&design, request, show));
        let built = built.map_err(|error| input.reject(*error))?;
        let verilog =
            emit::built_verilog(&design, &built).map_err(|error| Error::fatal(error.message))?;
        let cells = yosys.fit_fpga(&verilog, fpga)?;
        Ok(TargetFit { target: fpga.name, build: built.build, cells })
    };
    Fpga::ALL.iter().map(fit).collect()
}
