//! Prints guards and outputs in the syntax of the language.

use super::names::{self, NameRequest};
use super::scheme::SchemeOutputs;
use super::signals::Signals;
use crate::logic::{Cube, Guard};

/// The signals of one kind, with legal names for them and for their values.
pub struct Notation<'a> {
    pub signals: &'a Signals,
    pub names: Vec<String>,
    pub values: Vec<Vec<String>>,
}

impl<'a> Notation<'a> {
    /// Signals of all kinds share one name space; each kind has a letter for mending names.
    pub fn of<const N: usize>(kinds: [(&'a Signals, char); N]) -> [Self; N] {
        let requests = kinds.iter().flat_map(|&(signals, prefix)| {
            signals.list.iter().map(move |it| NameRequest {
                name: &it.name,
                prefix,
                invented: false,
            })
        });
        let mut names = names::distinct(&requests.collect::<Vec<_>>()).into_iter();
        kinds.map(|(signals, _)| {
            let values = signals.list.iter().map(|signal| {
                let values = signal.field.iter().flat_map(|field| &field.values);
                let requests =
                    values.map(|name| NameRequest { name, prefix: 'v', invented: false });
                names::distinct(&requests.collect::<Vec<_>>())
            });
            let names = names.by_ref().take(signals.list.len()).collect();
            Self { signals, names, values: values.collect() }
        })
    }

    /// Importers cap the depth of a guard.
    pub fn guard(&self, guard: &Guard) -> String {
        let bracketed = |inner: &Guard, needed: bool| {
            if needed { format!("({})", self.guard(inner)) } else { self.guard(inner) }
        };
        match guard {
            Guard::Cube(cube) => self.product(cube),
            Guard::Not(inner) => format!("!{}", bracketed(inner, inner.size() > 1)),
            Guard::All(parts) => {
                let parts = parts.iter().map(|part| bracketed(part, matches!(part, Guard::Any(_))));
                parts.collect::<Vec<_>>().join(" & ")
            }
            Guard::Any(parts) => {
                parts.iter().map(|part| self.guard(part)).collect::<Vec<_>>().join(" | ")
            }
        }
    }

    pub fn product(&self, cube: &Cube) -> String {
        let factors = self.signals.split(cube).map(|(index, literals)| {
            let (signal, name) = (&self.signals.list[index], &self.names[index]);
            let not = if literals[0].value() { "" } else { "!" };
            match literals {
                _ if signal.field.is_none() => format!("{not}{name}"),
                [only] if self.values[index].is_empty() => {
                    format!("{not}{name}[{}]", signal.bit(only.variable()))
                }
                _ => format!("{name} == {}", self.value(index, |variable| cube.get(variable))),
            }
        });
        factors.collect::<Vec<_>>().join(" & ")
    }

    /// The list of what is not simply 0.
    pub fn outputs(&self, outputs: &SchemeOutputs) -> String {
        let SchemeOutputs { raised, free } = outputs;
        let mut set: Vec<_> = raised.iter().chain(free).map(|&it| self.signals.owner(it)).collect();
        set.sort_unstable();
        set.dedup();
        let level = |variable| outputs.level(variable);
        let settings = set.into_iter().map(|index| {
            let (signal, name) = (&self.signals.list[index], &self.names[index]);
            if signal.variables().all(|variable| level(variable).is_none()) {
                format!("{name} = *")
            } else if signal.field.is_none() {
                name.clone()
            } else {
                format!("{name} = {}", self.value(index, level))
            }
        });
        settings.collect::<Vec<_>>().join(", ")
    }

    /// The name of a field's value, or else its bits.
    fn value(&self, index: usize, level: impl Fn(u32) -> Option<bool>) -> String {
        let digit = |variable| level(variable).map_or('*', |one| if one { '1' } else { '0' });
        let digits: String = self.signals.list[index].variables().map(digit).collect();
        let name = usize::from_str_radix(&digits, 2).ok().and_then(|it| self.values[index].get(it));
        name.cloned().unwrap_or_else(|| format!("0b{digits}"))
    }
}
