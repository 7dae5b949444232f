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

use crate::analysis::Design;
use crate::circuit::Form;
use crate::device::gal::Board;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::Graph;
use crate::logic::minimize::Goal;
use crate::report::{chart, unit};
pub use hdl::{about_ports, verilog};
use image::Memory;
pub use image::lane_count;
use size::Content;
pub use targeted::built_verilog;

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

const fn text(
    name: &'static str,
    title: &'static str,
    extensions: &'static [&'static str],
    make: fn(&Design<'_>, &Options) -> Output,
) -> Kind {
    kind(name, title, extensions, Make::Design(make))
}

const fn image(
    name: &'static str,
    title: &'static str,
    extensions: &'static [&'static str],
    make: fn(&Memory<'_>, &Options) -> Output,
) -> Kind {
    kind(name, title, extensions, Make::Image(make))
}

#[rustfmt::skip]
pub const KINDS: &[Kind] = &[
    // Documents
    text("report", "report", &[".txt"], |design, _| Ok(unit::text(design).into())).with(Content::Tables),
    text("markdown", "Markdown report", &[".md"], |design, _| Ok(unit::markdown(design).into())).with(Content::Tables),
    text("html", "HTML report", &[".html", ".htm"], |design, _| Ok(unit::html(design).into())).with(Content::Tables),
    text("listing", "listing", &[".lst"], |design, _| unit::listing(design)).with(Content::Words),

    // Tables
    text("json", "JSON", &[".json"], json::write).with(Content::Tables),

    // Logic
    text("equations", "equations", &[".eqs"], equations::write),
    text("pla", "PLA", &[".pla"], pla::write),
    text("kiss2", "KISS2 state table", &[".kiss2", ".kiss"], kiss2::write),

    // Hardware
    text("verilog", "Verilog", &[".v", ".sv"], hdl::verilog).with(Content::Circuit),
    text("vhdl", "VHDL", &[".vhd", ".vhdl"], hdl::vhdl).with(Content::Circuit),
    text("verilog-testbench", "Verilog test bench", &["_tb.v", "_tb.sv"], hdl::testbench::verilog::write),
    text("vhdl-testbench", "VHDL test bench", &["_tb.vhd", "_tb.vhdl"], hdl::testbench::vhdl::write),

    // Pictures
    text("svg", "flow chart (SVG)", &[".svg"], |design, _| chart::write_svg(design)),
    text("dot", "flow chart (Graphviz)", &[".dot", ".gv"], |design, _| chart::write_dot(design)),

    // Memory images
    image("memb", "$readmemb image", &[".memb"], image::readmem::binary),
    image("memh", "$readmemh image", &[".memh", ".mem"], image::readmem::hexadecimal),
    image("ihex", "Intel HEX image", &[".hex", ".ihex"], image::ihex::write),
    image("mif", "MIF image", &[".mif"], image::mif::write),
    image("coe", "COE image", &[".coe"], image::coe::write),
    Kind { is_binary: true, ..image("bin", "binary image", &[".bin"], image::bin::write) },
    image("logisim", "Logisim image", &[".logisim"], image::logisim::write),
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
