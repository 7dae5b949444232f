//! `gsac explain`: the explanation of a diagnostic code.

use std::ffi::OsStr;
use std::fmt::Write;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};

use super::{Error, Result, output};
use crate::diagnostic::{Code, quoted, spelling};

const EXAMPLES: &str = "\
Examples:
  gsac explain            List the codes
  gsac explain dead-arm   What it means, why it matters, and how to mend it";

/// Explain a diagnostic, or list them all
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The name in brackets after `error`, `warning` or `info`
    #[arg(value_parser = AnyWord, hide_possible_values = true)]
    code: Option<String>,
    /// Print every explanation, as Markdown
    #[arg(long, conflicts_with = "code")]
    all: bool,
}

/// Gives shells the codes to complete, yet leaves a wrong one for `run` to answer briefly.
#[derive(Clone)]
struct AnyWord;

impl TypedValueParser for AnyWord {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> std::result::Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Code::ALL.iter().map(|code| PossibleValue::new(code.name()))))
    }
}

pub fn run(args: Args) -> Result {
    match args.code {
        Some(name) => output::print_styled(&page(find(&name)?)),
        None if args.all => output::print(crate::diagnostic::reference()),
        None => output::print_styled(&list()),
    }
}

/// Also takes `warning[dead-arm]` as it was copied, and `DEAD_ARM`.
fn find(written: &str) -> Result<Code> {
    let name = written.rsplit('[').next().unwrap_or(written).trim_end_matches([']', ':']);
    let name = name.to_lowercase().replace('_', "-");
    Code::from_name(&name).ok_or_else(|| {
        let mut names = Code::ALL.iter().map(|code| code.name());
        let meant = spelling::closest(&name, names.clone())
            .or_else(|| names.find(|known| known.split('-').any(|word| word == name)));
        Error::fatal(match meant {
            Some(meant) => format!("there is no code {}; did you mean `{meant}`?", quoted(written)),
            None => format!("there is no code {}; `gsac explain` lists them", quoted(written)),
        })
    })
}

fn list() -> String {
    let width = Code::ALL.iter().map(|code| code.name().len()).max().unwrap_or(0);
    let mut list = String::new();
    for &code in Code::ALL {
        let (style, level) = (output::style_of(code.severity()), code.severity().name());
        let summary = crate::diagnostic::explanation(code).summary;
        writeln!(list, "{style}{level:7}{style:#}  {:width$}  {summary}", code.name()).ok();
    }
    list
}

/// Examples are indented in place of their fences.
fn page(code: Code) -> String {
    let (explanation, style) =
        (crate::diagnostic::explanation(code), output::style_of(code.severity()));
    let (level, name) = (code.severity().name(), code.name());
    let mut page = format!("{style}{level}[{name}]:{style:#} {}\n\n", explanation.summary);
    let mut in_example = false;
    for line in explanation.markdown.lines() {
        if line.starts_with("```") {
            in_example = !in_example;
        } else {
            page.extend([if in_example && !line.is_empty() { "    " } else { "" }, line, "\n"]);
        }
    }
    page
}
