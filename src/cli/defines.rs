//! `-D NAME=VALUE`, and the constants of `gsac.toml`.

use super::error::{Error, Result};
use super::input::InputFile;
use super::walk;
use crate::analysis::Analysis;
use crate::diagnostic::spelling;
use crate::logic::Pattern;
use crate::lower::Overrides;
use crate::text::{Name, normalized};
use crate::workspace::Config;

#[derive(clap::Args)]
pub struct Defines {
    /// Give a `const` of the source another value
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE", value_parser = define)]
    defines: Vec<(Name, u64)>,
}

impl Defines {
    /// The command line wins over the settings.
    pub fn overrides(&self, config: &Config) -> Overrides {
        config.constants.clone().into_iter().chain(self.defines.iter().cloned()).collect()
    }

    /// For a command that works on one file. The settings matter only if that has constants.
    pub fn analyse(&self, input: &InputFile) -> Result<Analysis> {
        let analyse =
            |overrides| Analysis::for_batch(input.text.as_str(), &input.stem(), overrides);
        let mut analysis = analyse(self.overrides(&Config::default()));
        if analysis.source_map.constants().next().is_some() {
            let overrides = self.overrides(&*walk::config_for(&input.path)?);
            if overrides != analysis.overrides {
                analysis = analyse(overrides);
            }
        }
        self.check_known(constants_of(&analysis).as_deref(), &input.name())?;
        Ok(analysis)
    }

    /// Fails on a name that is none of `known`, the constants of `sources`.
    pub fn check_known(&self, known: Option<&[Name]>, sources: &str) -> Result {
        let Some(known) = known else { return Ok(()) };
        let Some((name, _)) = self.defines.iter().find(|(name, _)| !known.contains(name)) else {
            return Ok(());
        };
        let meant = spelling::closest(name, known.iter().map(Name::as_str));
        let hint = meant.map_or(String::new(), |meant| format!("; did you mean `{meant}`?"));
        Err(Error::fatal(format!("-D {name}: there is no such constant in {sources}{hint}")))
    }
}

/// `None` if a line that does not parse may have been meant for one.
pub fn constants_of(analysis: &Analysis) -> Option<Vec<Name>> {
    let names = analysis.source_map.constants().map(|constant| constant.name.clone());
    analysis.tree.declarations().all(|statement| !statement.damaged).then(|| names.collect())
}

fn define(argument: &str) -> std::result::Result<(Name, u64), String> {
    let (name, value) = argument.split_once('=').ok_or("expected NAME=VALUE")?;
    match Pattern::parse(value.trim()) {
        Ok(Pattern { value, any: 0 }) => Ok((normalized(name.trim()).into(), value)),
        _ => Err("the value must be a whole number from 0 to 2^64 - 1".into()),
    }
}
