//! The outputs, one format a file, each a function of the design.

mod equations;
mod functions;
mod hdl;
mod image;
mod jedec;
mod json;
mod kiss2;
mod pla;
mod pld;
mod size;
mod targeted;

use crate::analysis::{Analysis, Design};
use crate::circuit::Form;
use crate::device::gal::Board;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::Graph;
use crate::logic::minimize::Goal;
use crate::prove;
use crate::report::{chart, unit};
use crate::synth::Choice;
pub use hdl::{about_ports, verilog};
pub use image::lane_count;
use image::{Memory, formats};
use size::Content;
pub use targeted::{TargetCircuit, TargetRequest, built_verilog};

/// The bytes of an output, or why it cannot be made.
pub type Output = Result<Vec<u8>, Box<Diagnostic>>;

/// Choices that change an output but not the unit's tables.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub form: Form,
    /// An image holds only this byte of each word, 0 being the lowest.
    pub lane: Option<u32>,
    /// The addresses in Intel HEX count words, not bytes.
    pub word_addressed: bool,
    /// What `equations` and `pla` minimise.
    pub goal: Goal,
    /// The name of the HDL module, in place of the algorithm's.
    pub module: Option<String>,
}

/// One `--emit` kind. The command line and the editor both take them from [`KINDS`].
#[derive(Debug)]
pub struct Kind {
    pub name: &'static str,
    /// For "Emit …" in the editor.
    pub title: &'static str,
    /// How its files end; the first is the usual one.
    pub extensions: &'static [&'static str],
    pub is_binary: bool,
    content: Content,
    make: Make,
}

/// What a kind is made from.
#[derive(Clone, Copy, Debug)]
enum Make {
    Design(fn(&Design<'_>, &Options) -> Output),
    Image(fn(&Memory<'_>, &Options) -> Output),
    Gal(fn(&Graph, &Board) -> String),
}

const fn kind(
    name: &'static str,
    title: &'static str,
    extensions: &'static [&'static str],
    make: Make,
) -> Kind {
    Kind { name, title, extensions, is_binary: false, content: Content::Own, make }
}

#[rustfmt::skip]
pub const KINDS: &[Kind] = &[
    // Documents
    kind("report", "report", &[".txt"], Make::Design(|design, _| Ok(unit::text(design).into()))).with(Content::Tables),
    kind("markdown", "Markdown report", &[".md"], Make::Design(|design, _| Ok(unit::markdown(design).into()))).with(Content::Tables),
    kind("html", "HTML report", &[".html", ".htm"], Make::Design(|design, _| Ok(unit::html(design).into()))).with(Content::Tables),
    kind("listing", "listing", &[".lst"], Make::Design(|design, _| unit::listing(design))).with(Content::Words),

    // Tables
    kind("json", "JSON", &[".json"], Make::Design(json::write)).with(Content::Tables),

    // Logic
    kind("equations", "equations", &[".eqs"], Make::Design(equations::write)),
    kind("pla", "PLA", &[".pla"], Make::Design(pla::write)),
    kind("kiss2", "KISS2 state table", &[".kiss2", ".kiss"], Make::Design(kiss2::write)),

    // Hardware
    kind("verilog", "Verilog", &[".v", ".sv"], Make::Design(hdl::verilog)).with(Content::Circuit),
    kind("vhdl", "VHDL", &[".vhd", ".vhdl"], Make::Design(hdl::vhdl)).with(Content::Circuit),
    kind("verilog-testbench", "Verilog test bench", &["_tb.v", "_tb.sv"], Make::Design(hdl::testbench::verilog::write)),
    kind("vhdl-testbench", "VHDL test bench", &["_tb.vhd", "_tb.vhdl"], Make::Design(hdl::testbench::vhdl::write)),

    // Pictures
    kind("svg", "flow chart (SVG)", &[".svg"], Make::Design(|design, _| chart::write_svg(design))),
    kind("dot", "flow chart (Graphviz)", &[".dot", ".gv"], Make::Design(|design, _| chart::write_dot(design))),

    // Memory images
    kind("memb", "$readmemb image", &[".memb"], Make::Image(formats::readmemb)),
    kind("memh", "$readmemh image", &[".memh", ".mem"], Make::Image(formats::readmemh)),
    kind("ihex", "Intel HEX image", &[".hex", ".ihex"], Make::Image(image::ihex::write)),
    kind("mif", "MIF image", &[".mif"], Make::Image(formats::mif)),
    kind("coe", "COE image", &[".coe"], Make::Image(formats::coe)),
    Kind { is_binary: true, ..kind("bin", "binary image", &[".bin"], Make::Image(formats::bin)) },
    kind("logisim", "Logisim image", &[".logisim"], Make::Image(formats::logisim)),
];

/// Only `--target gal22v10` has these, so that none is paired with a structure's images.
const GAL_KINDS: &[Kind] = &[
    kind("pld", "PLD source", &[".pld"], Make::Gal(pld::write)),
    kind("jed", "JEDEC fuse map", &[".jed"], Make::Gal(|_, board| jedec::write(board))),
];

impl Kind {
    pub fn all() -> impl Iterator<Item = &'static Kind> {
        KINDS.iter().chain(GAL_KINDS)
    }

    /// A memory image, which can be cut into lanes.
    pub fn is_image(&self) -> bool {
        matches!(self.make, Make::Image(_))
    }

    /// Whether it sums its own bytes, so that other line ends would spoil it.
    pub fn has_checksum(&self) -> bool {
        self.name == "jed"
    }

    pub fn needs_gal(&self) -> bool {
        matches!(self.make, Make::Gal(_))
    }

    const fn with(self, content: Content) -> Self {
        Self { content, ..self }
    }

    pub fn write(&self, design: &Design<'_>, options: &Options) -> Output {
        let subject = format!("the {}", self.title);
        size::check(&subject, self.content.size(design, options.form))?;
        let bytes = match self.make {
            Make::Design(make) => make(design, options)?,
            Make::Image(make) => make(&Memory::of_unit(design), options)?,
            Make::Gal(_) => {
                return Err(unsupported(format!("{subject} needs the target gal22v10")));
            }
        };
        size::check(&subject, bytes.len() as u64)?;
        Ok(bytes)
    }

    /// All steps from a source to this output with the default options. `choice` overrides the
    /// source's `structure` line.
    pub fn write_source(
        &self,
        analysis: &Analysis,
        choice: Option<Choice>,
    ) -> Result<Vec<u8>, Vec<Diagnostic>> {
        let design = Design::new(analysis, choice)?;
        // A report lists every verdict, but only a false `assert` can stop an output.
        if matches!(self.name, "report" | "markdown" | "html") {
            prove::check_all_assertions(&design)?;
        } else {
            prove::check_asserts(&design)?;
        }
        self.write(&design, &Options::default()).map_err(|error| vec![*error])
    }

    pub fn named(name: &str) -> Option<&'static Kind> {
        Self::all().find(|kind| kind.name == name)
    }

    /// The kind with the longest extension that ends `file_name`, in any letter case.
    pub fn for_file(file_name: &str) -> Option<&'static Kind> {
        let name = file_name.to_ascii_lowercase();
        let endings = Self::all().flat_map(|kind| kind.extensions.iter().map(move |e| (e, kind)));
        let fitting = endings.filter(|(ending, _)| name.ends_with(**ending));
        fitting.max_by_key(|(ending, _)| ending.len()).map(|(_, kind)| kind)
    }
}

fn unsupported(message: String) -> Box<Diagnostic> {
    Diagnostic::new(Code::UnsupportedForm, Span::default(), message).into()
}
