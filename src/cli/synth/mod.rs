//! `gsac synth`: builds the unit, and writes or checks each output that is asked for.

mod args;
mod deliver;
mod plan;

use std::collections::BTreeSet;

use super::{Error, InputFile, Result, output, targeting, walk};
use crate::analysis::{Analysis, Design};
use crate::circuit::{Form, Rom};
use crate::diagnostic::Severity;
use crate::emit::{self, Options, TargetCircuit, TargetRequest};
use crate::logic::minimize::Goal;
use crate::synth::Choice;
use crate::text::printable;
use crate::{lint, prove};
pub use args::{Args, structure_parser};
use deliver::Artifact;
use plan::OutputRequest;

/// The widest words of Logisim and Logisim-evolution, which drop higher bits in silence.
const LOGISIM_WIDTHS: [(u32, &str); 2] = [(64, "Logisim's"), (32, "classic Logisim's")];

pub fn run(args: Args) -> Result {
    let requests = plan::requests(&args)?;
    let config = walk::config_for(&args.file)?;
    let input = InputFile::read_unwarned(&args.file)?;
    let analysis = args.defines.analyse(&input)?;
    let choice = args.choice(&analysis)?;
    let encoding_warning = input.encoding.warning(&input.text);
    let (mut findings, decisions) =
        lint::check_and_prove(&analysis, choice, &config.levels, encoding_warning);
    findings.retain(|finding| finding.severity != Severity::Info);
    input.report(&findings)?;
    let design =
        Design::new(&analysis, Some(choice)).map_err(|errors| input.reject_all(&errors))?;

    prove::keep_verdicts(&design, &decisions);
    let kinds: BTreeSet<&str> = requests.iter().map(|request| request.kind.name).collect();
    let warnings = kinds.iter().flat_map(|kind| emit::about_ports(&design, &args.options(), kind));
    input.report(&lint::about_output(&analysis, &config.levels, warnings.collect()))?;

    let circuit = args.build_for_target(&input, &design)?;
    let word_width = match &circuit {
        Some(TargetCircuit::Gal(board)) => {
            board.eeprom.as_ref().map(|eeprom| eeprom.data.len() as u32)
        }
        _ => Some(design.unit.layout.word_width),
    };
    let lanes = word_width.filter(|_| args.lanes).map(emit::lane_count);
    let (mut artifacts, mut leftovers) = (Vec::new(), Vec::new());
    for OutputRequest { kind, path } in requests {
        let lanes = lanes.filter(|_| kind.is_image());
        for lane in lanes.map_or(vec![None], |count| (0..count).map(Some).collect()) {
            let options = Options { lane, ..args.options() };
            let bytes = match &circuit {
                None => kind.write(&design, &options),
                Some(circuit) => circuit.write(kind, &design, &options),
            };
            let bytes = bytes.map_err(|error| input.reject(*error))?;
            let path = path.as_deref().map(|path| plan::lane_path(path, lane));
            artifacts.push(Artifact { kind, path, bytes });
        }
        let too_wide = LOGISIM_WIDTHS.iter().find(|it| word_width > Some(it.0));
        if let Some((most, whose)) = too_wide.filter(|_| kind.name == "logisim" && !args.lanes) {
            output::warning(&format!(
                "the word is wider than {whose} {most} bits; `--lanes` cuts it into bytes"
            ));
        }
        if let Some((path, count)) = path.zip(lanes) {
            leftovers.extend(plan::lanes_from(&path, count));
        }
    }
    deliver::refuse_clashes(&artifacts, &args.file)?;
    let tell = if args.check { output::error } else { output::warning };
    for path in &leftovers {
        tell(&format!("{} is left from a wider word; delete it", path.display()));
    }
    if args.check {
        deliver::check(&artifacts)?;
        return if leftovers.is_empty() { Ok(()) } else { Err(Error::Rejected) };
    }
    for folder in args.output.iter().filter(|path| plan::is_folder(path)) {
        std::fs::create_dir_all(folder).map_err(|error| Error::io("create", folder, &error))?;
    }
    deliver::write(&artifacts)
}

impl Args {
    fn choice(&self, analysis: &Analysis) -> Result<Choice> {
        let asked = self.structure.unwrap_or(analysis.choice);
        let asked = if self.target.is_some() { Choice::Auto } else { asked };
        self.form().structure(asked).map_err(Error::fatal)
    }

    fn build_for_target(
        &self,
        input: &InputFile,
        design: &Design<'_>,
    ) -> Result<Option<TargetCircuit>> {
        let Some(target) = self.target else { return Ok(None) };
        let request =
            TargetRequest { target, block_ram: self.rom == Rom::Block, effort: self.effort };
        let circuit = targeting::with_bar(true, |show| request.build(design, show));
        let circuit = circuit.map_err(|error| input.reject(*error))?;
        output::message(&printable(&format!("{}: {}", input.name(), circuit.summary())));
        Ok(Some(circuit))
    }

    fn form(&self) -> Form {
        Form { rom: self.rom, encoding: self.encoding }
    }

    fn options(&self) -> Options {
        Options {
            form: self.form(),
            lane: None,
            module: self.module.clone(),
            word_addressed: self.word_addressed,
            goal: if self.share_terms { Goal::Products } else { Goal::PalTerms },
        }
    }
}
