//! `gsac sim`: runs an algorithm and writes its trace.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::defines::Defines;
use super::paths::is_dash;
use super::synth::structure_parser;
use super::{Error, InputFile, Result, output};
use crate::analysis::Design;
use crate::diagnostic::limits::TRACE_SIZE;
use crate::diagnostic::{Diagnostics, Severity, Span, spelling};
use crate::edit::record;
use crate::graph::flow::Flow;
use crate::report::run::Diagram;
use crate::sim::trace::{Csv, TextTable, Trace, Vcd};
use crate::sim::{
    self, InputSource, Limit, RandomInputs, SimModel, SimSignal, Simulation, Stimulus, Stop,
};
use crate::synth::Choice;

const EXAMPLES: &str = "\
Examples:
  gsac sim booth.gsa --seed 7                         Random inputs
  gsac sim gcd.gsa --set x=1071 --set y=462           Inputs that stay as they are
  gsac sim booth.gsa --stimulus booth.csv             A test: exits 1 at the first difference
  gsac sim booth.gsa --structure counter --vcd b.vcd  The hardware, with a waveform
  gsac sim booth.gsa -o run.csv                       Record a run as a stimulus file

A stimulus is a CSV file with a row for each cycle. Columns named after inputs are applied;
columns named after other signals, and `microops`, `vertex`, `busy` and `stall`, are expected.";

const RANDOM_STEPS: u64 = 100;
/// With every input set, a run is a computation, and what is wanted is its result.
const COMPUTING_STEPS: u64 = 100_000;
/// How many missed vertices, and transitions, are named under a trace.
const NAMED_UNDER_A_TRACE: usize = 12;

/// Run the graph or a control unit on a stimulus file or on seeded random inputs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The .gsa file, or `-`
    file: PathBuf,
    #[command(flatten)]
    defines: Defines,
    /// A table of inputs, and of values to expect, with a row for each cycle
    #[arg(long, value_name = "CSV")]
    stimulus: Option<PathBuf>,
    /// The seed of the random inputs that are used without a stimulus
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with = "stimulus")]
    seed: u64,
    /// Hold an input at a value, and leave only the others random
    #[arg(long, value_name = "INPUT=VALUE", conflicts_with = "stimulus")]
    set: Vec<String>,
    /// Give `start` again whenever the run has ended
    #[arg(long, conflicts_with = "stimulus")]
    restart: bool,
    /// Stop at the first assertion that fails, and exit with 1
    #[arg(long)]
    assert: bool,
    /// Stop after this many cycles [default: the whole stimulus, or 100 with a count as one;
    /// 100000 if --set gives every input and the algorithm can end]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    cycles: Option<u64>,
    /// Run the control unit of this structure instead of the graph
    #[arg(long, value_name = "S", value_parser = structure_parser())]
    structure: Option<Choice>,
    /// How to write the run [default: table, or by the extension of --output]
    #[arg(long, value_enum)]
    format: Option<TraceFormat>,
    /// Write the run to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Also write a waveform to this file
    #[arg(long, value_name = "PATH")]
    vcd: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum TraceFormat {
    /// A line for each cycle, then the summary
    Table,
    /// The summary alone, naming everything that was missed
    Summary,
    /// A column for each signal; it can be replayed with --stimulus
    Csv,
    /// A waveform
    Vcd,
    /// A timing diagram
    Svg,
}

impl Args {
    fn format(&self) -> TraceFormat {
        let by_extension = || output::format_of(self.output.as_deref()?);
        self.format.or_else(by_extension).unwrap_or(TraceFormat::Table)
    }

    fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !is_dash(path))
    }

    /// Applies `--set` and `--restart`, and gives the steps that a random run then takes.
    fn set_inputs(&self, simulation: &mut Simulation<'_>) -> Result<u64> {
        let (graph, feed) = (simulation.runner.graph, &mut simulation.runner.feed);
        if self.restart && graph.interface.autostart {
            return Err(Error::fatal(
                "--restart needs the `start` input, which `autostart` removes",
            ));
        }
        feed.restarts = self.restart;
        let inputs = SimSignal::inputs(graph);
        let mut free: Vec<_> = inputs.iter().map(|input| input.id()).collect();
        for argument in &self.set {
            let fault = |why: String| Error::fatal(format!("--set {argument}: {why}"));
            let (name, text) =
                argument.split_once('=').ok_or_else(|| fault("expected INPUT=VALUE".into()))?;
            let Some(input) = SimSignal::named(graph, name).filter(|it| graph.is_input(it.id()))
            else {
                let meant = spelling::closest(name, inputs.iter().map(|input| input.name()));
                let hint =
                    meant.map_or(String::new(), |meant| format!("; did you mean `{meant}`?"));
                return Err(fault(format!("`{name}` is not an input of `{}`{hint}", graph.name)));
            };
            let bits = input.parse(text.trim()).map_err(fault)?.filter(|bits| bits.any.is_zero());
            let bits = bits.ok_or_else(|| fault("give it one value".into()))?;
            feed.force(1, input.id(), Some(bits.value));
            free.retain(|&id| id != input.id());
        }
        let can_end = || graph.start.is_some_and(|start| Flow::new(graph).can_end(start));
        let computes = !self.set.is_empty() && free.is_empty() && !self.restart && can_end();
        Ok(if computes { COMPUTING_STEPS } else { RANDOM_STEPS })
    }

    fn check_paths(&self) -> Result {
        if is_dash(&self.file) && self.stimulus.as_deref().is_some_and(is_dash) {
            return Err(Error::fatal("the source and the stimulus cannot both be standard input"));
        }
        if self.vcd.as_deref().is_some_and(is_dash) {
            return Err(Error::fatal("--vcd takes a file; use --format vcd for standard output"));
        }
        if self.vcd.is_some() && self.vcd == self.output {
            return Err(Error::fatal("--vcd and --output name the same file"));
        }
        let sources = || self.stimulus.iter().chain([&self.file]).map(PathBuf::as_path);
        self.output
            .iter()
            .chain(&self.vcd)
            .try_for_each(|it| output::protect_sources(it, sources()))
    }
}

pub fn run(args: Args) -> Result {
    args.check_paths()?;
    let input = InputFile::read(&args.file)?;
    let analysis = args.defines.analyse(&input)?;
    // The graph runs the same whatever its chains and classes are.
    let analysis = match args.structure {
        None => record::without_faulty_lines(&analysis).unwrap_or(analysis),
        Some(_) => analysis,
    };
    input.report(&analysis.errors)?;
    let design = args.structure.map(|choice| Design::new(&analysis, Some(choice))).transpose();
    let design = design.map_err(|errors| input.reject_all(&errors))?;
    let unit = design.as_ref().map(|design| &design.unit);
    let model = SimModel { graph: &analysis.graph, partition: &analysis.partition, unit };

    let table = args.stimulus.as_deref().map(InputFile::read).transpose()?;
    let inputs = match &table {
        None => InputSource::Random(RandomInputs::new(model.graph, args.seed)),
        Some(table) => {
            let mut diagnostics = Diagnostics::default();
            let stimulus = Stimulus::read(&table.text, model.graph, &mut diagnostics);
            table.report(&diagnostics.into_sorted())?;
            InputSource::Table(Box::new(stimulus.ok_or(Error::Rejected)?))
        }
    };
    let limit = args.cycles.or(table.as_ref().map(|_| u64::MAX)).map(Limit::Cycles);
    let mut simulation = Simulation::new(model, inputs);
    let default_steps = args.set_inputs(&mut simulation)?;
    let limit = limit.unwrap_or(Limit::Steps(default_steps));
    simulation.stops_at_failure = args.assert;
    let mut run = TracedRun {
        simulation,
        model,
        limit,
        format: args.format(),
        source: &input.text,
        waveform: args.vcd.is_some().then(TraceBuffer::default),
    };

    let mut buffer = TraceBuffer::default();
    let finished = match args.output_file() {
        Some(_) => run.write(&mut buffer).ok(),
        None => output::stream(|out| match run.write(out) {
            Err(error) if error.kind() == BUFFER_FULL => Ok(None),
            result => result.map(Some),
        })?,
    };
    let Some((stop, aside)) = finished else {
        let error = TRACE_SIZE.exceeded("this run", Span::default());
        return Err(input.reject(error.help("lower --cycles, or write to standard output")));
    };
    // The trace of a run that failed is the one most wanted, so it is saved all the same.
    if let Some(path) = args.output_file() {
        output::deliver(Some(path), buffer.0)?;
    }
    if let Some(waveform) = run.waveform {
        output::deliver(args.vcd.as_deref(), waveform.0)?;
    }
    if let Some(summary) = aside {
        output::message(&summary);
    }
    if let Some(failure) = run.simulation.failure() {
        let mut finding = failure.failure(model.graph);
        if !args.assert {
            finding.severity = Severity::Warning;
        }
        if unit.is_none() && analysis.choice.has_extra_cycle() {
            finding = finding.help(
                "assertions are about the unit with its stalls; add `--structure` to run that",
            );
        }
        // A difference or a fault in the same run is reported too.
        if input.report(&[finding]).is_err() && matches!(stop, Stop::AssertionFailed) {
            return Err(Error::Rejected);
        }
    }
    match (stop, &table) {
        (Stop::Difference(error), Some(table)) => Err(table.reject(error)),
        (Stop::Fault(error), _) => Err(input.reject(error)),
        _ => Ok(()),
    }
}

struct TracedRun<'a> {
    simulation: Simulation<'a>,
    model: SimModel<'a>,
    limit: Limit,
    format: TraceFormat,
    source: &'a str,
    waveform: Option<TraceBuffer>,
}

impl TracedRun<'_> {
    /// Also returns the summary, if the format has no place for it.
    fn write(&mut self, out: &mut dyn Write) -> io::Result<(Stop, Option<String>)> {
        let mut traces: Vec<(Box<dyn Trace>, &mut dyn Write)> = Vec::new();
        match self.format {
            TraceFormat::Table => traces.push((Box::new(TextTable::new(self.model)), out)),
            TraceFormat::Csv => traces.push((
                Box::new(Csv::new(self.model, self.simulation.runner.feed.may_start())),
                out,
            )),
            TraceFormat::Vcd => traces.push((Box::new(Vcd::new(self.model)), out)),
            TraceFormat::Svg => traces.push((Box::new(Diagram::new(self.model)), out)),
            TraceFormat::Summary => {}
        }
        if let Some(waveform) = &mut self.waveform {
            traces.push((Box::new(Vcd::new(self.model)), waveform));
        }
        traces.iter_mut().try_for_each(|(trace, out)| trace.begin(out))?;
        self.simulation.runner.shows_values = !traces.is_empty();
        let stop = self.simulation.run(self.limit, |cycle| {
            traces.iter_mut().try_for_each(|(trace, out)| trace.cycle(cycle, out))
        })?;
        for (mut trace, out) in traces {
            if let Some(failure) = self.simulation.failure() {
                let written = self.model.graph.assertions[failure.assertion].span.of(self.source);
                trace.mark_failure(written, failure);
            }
            trace.end(out)?;
        }

        let most =
            if self.format == TraceFormat::Summary { usize::MAX } else { NAMED_UNDER_A_TRACE };
        let summary = sim::summary(&self.simulation, &stop, self.source, most);
        match self.format {
            TraceFormat::Table => write!(out, "\n{summary}")?,
            TraceFormat::Summary => write!(out, "{summary}")?,
            TraceFormat::Csv | TraceFormat::Vcd | TraceFormat::Svg => {
                return Ok((stop, Some(summary)));
            }
        }
        Ok((stop, None))
    }
}

const BUFFER_FULL: io::ErrorKind = io::ErrorKind::OutOfMemory;

/// A file is gathered in memory, to be saved all at once.
#[derive(Default)]
struct TraceBuffer(Vec<u8>);

impl Write for TraceBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > TRACE_SIZE.max {
            return Err(BUFFER_FULL.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
