//! Identifiers that a language accepts, each given out once.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::language::Language;
use super::reserved;
use crate::circuit::expr::Expr;
use crate::circuit::module::Module;
use crate::circuit::vertex_names::stem;
use crate::text::ascii;

/// Both standards promise 1024 characters; a number may still be added.
const LONGEST: usize = 1000;

/// Renames whatever the language cannot take as it is, and says so beside each such port.
///
/// The unit's own ports choose first, then the unit, the ports of its signals, the inner nets that
/// the source names, and all others.
pub fn legalize(module: &mut Module, language: Language) {
    let mut names = Names::new(module, language);
    let port_count = module.ports().len();
    let signals: Vec<usize> = module.signal_ports.iter().map(|port| port.index()).collect();
    let of_signals: FxHashSet<usize> = signals.iter().copied().collect();
    let own = (0..port_count).filter(|port| !of_signals.contains(port)).map(Some);
    let mut order: Vec<_> = own.chain([None]).chain(signals.into_iter().map(Some)).collect();
    // Names that can stand go first, so that a renamed one never displaces them.
    order.retain(|port| !names.claim(port.map_or(&module.name, |port| &module.nets[port].name)));
    for port in order {
        if let Some(port) = port.map(|port| &mut module.nets[port]) {
            let comma = if port.remark.note.is_empty() { "" } else { ", " };
            port.remark.note += &format!("{comma}renamed from {}", port.name);
            port.name = names.fresh(&port.name);
        } else {
            let name = names.fresh(&module.name);
            module.header.insert(1, format!("The unit is renamed from {} to {name}.", module.name));
            module.name = name;
        }
    }
    // Verilator minds a word of C++ only at a port.
    if language == Language::Verilog && !module.has_exact_ports {
        for word in reserved::cpp_words() {
            names.taken.remove(word);
        }
    }
    let of_source = module.source_nets.iter().map(|net| net.index());
    let kept: FxHashSet<usize> =
        of_source.filter(|&it| names.claim(&module.nets[it].name)).collect();
    for index in (port_count..module.nets.len()).filter(|index| !kept.contains(index)) {
        module.nets[index].name = names.fresh(&module.nets[index].name);
    }
}

/// The constants that name the addresses of a unit: `AT_IDLE` for that of `idle`.
#[derive(Default)]
pub struct AddressNames {
    pub width: u32,
    pub by_address: BTreeMap<u64, String>,
}

impl AddressNames {
    pub fn new(module: &Module, names: &mut Names) -> Self {
        let addresses = module.vertex_names.as_ref().and_then(|it| it.addresses.as_ref());
        let Some((register, rows)) = addresses else { return Self::default() };
        let mut constant = |name: &str| {
            names.fresh(&format!("AT_{}", ascii::spell(&stem(name)).to_ascii_uppercase()))
        };
        let by_address = rows.iter().map(|(address, name)| (*address, constant(name))).collect();
        Self { width: module[*register].width.unwrap_or(1), by_address }
    }

    /// The name of a constant, if it is taken for an address.
    pub fn of(&self, expr: &Expr) -> Option<&str> {
        let Expr::Constant(address) = expr else { return None };
        self.by_address.get(&address.low_word()).map(String::as_str)
    }
}

pub struct Names {
    language: Language,
    taken: FxHashSet<String>,
    /// The last number added to each stem, so that many equal stems take linear time.
    numbers: FxHashMap<String, usize>,
}

impl Names {
    fn new(module: &Module, language: Language) -> Self {
        let taken = reserved::words(module, language).map(String::from).collect();
        Self { language, taken, numbers: FxHashMap::default() }
    }

    /// With all names of a legalized module taken.
    pub fn beside(module: &Module, language: Language) -> Self {
        let mut names = Self::new(module, language);
        for name in module.nets.iter().map(|net| &net.name).chain([&module.name]) {
            names.taken.insert(names.key(name));
        }
        names
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(&self.key(name))
    }

    /// Takes `name` if it can stand exactly as it is.
    fn claim(&mut self, name: &str) -> bool {
        self.legal_form(name) == name && self.taken.insert(self.key(name))
    }

    /// Takes the legal form of `name`, with `_1`, `_2`, … added if that is reserved or taken.
    pub fn fresh(&mut self, name: &str) -> String {
        let stem = self.legal_form(name);
        let stem_key = self.key(&stem);
        if self.taken.insert(stem_key.clone()) {
            return stem;
        }
        let number = self.numbers.entry(stem_key.clone()).or_default();
        loop {
            *number += 1;
            if self.taken.insert(format!("{stem_key}_{number}")) {
                return format!("{stem}_{number}");
            }
        }
    }

    fn legal_form(&self, name: &str) -> String {
        let mut form = ascii::spell(name).replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        form.truncate(LONGEST);
        if self.language == Language::Vhdl {
            form = form.split('_').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_");
        }
        if !form.starts_with(|first: char| !first.is_ascii_digit()) {
            form.insert(0, 'n');
        }
        form
    }

    fn key(&self, name: &str) -> String {
        match self.language {
            Language::Verilog => name.into(),
            Language::Vhdl => name.to_ascii_lowercase(),
        }
    }
}
