//! Prints a module as VHDL-93 that is also VHDL-2008.

mod clocked;
mod expr;
mod simulation;

use std::cell::Cell;
use std::collections::BTreeMap;

use super::language::Language;
use super::names::{AddressNames, Names};
use super::text::{BOUNDARY, Text};
use crate::circuit::expr::{BitString, Expr, NetId, Operation};
use crate::circuit::module::{Item, Lookup, Module, Mux, Net, NetKind};
use expr::Library;

struct Printer<'a> {
    module: &'a Module,
    text: Text,
    /// For all that is not a net.
    names: Names,
    addresses: AddressNames,
    /// By the net that it is read into: the name of each block memory.
    roms: BTreeMap<NetId, String>,
    /// VHDL-93 cannot read an output port. Each that is read, or is a register, has a signal.
    behind_ports: BTreeMap<NetId, String>,
    library: Library,
    /// The function from a Boolean to a bit, and whether it has been used.
    to_logic: (String, Cell<bool>),
}

pub fn print(module: &Module) -> Vec<u8> {
    let mut printer = Printer::new(module);
    printer.text.header(module);
    if module.has_boundaries() {
        printer.boundary_entity();
    }
    printer.entity();
    printer.text.blank();
    printer.text.line(0, &format!("architecture rtl of {} is", module.name));
    let [(nets, items), _] = module.sections();
    printer.address_constants();
    let ports: Vec<NetId> = printer.behind_ports.keys().copied().collect();
    printer.declare(&ports);
    printer.declare(&nets);
    printer.memories();
    let vertex_signal = printer.declare_for_simulation();

    // Only the statements tell whether the function must be declared before them.
    let mut head = std::mem::replace(&mut printer.text, Text::new(Language::Vhdl));
    for item in items {
        printer.item(item);
    }
    printer.drive_ports();
    if let Some(signal) = vertex_signal {
        printer.simulation_only(&signal);
    }
    if printer.to_logic.1.get() {
        printer.declare_to_logic(&mut head);
    }
    head.line(0, "begin");
    printer.text.line(0, "end architecture;");
    [head.into_bytes(), printer.text.into_bytes()].concat()
}

pub fn constant(word: &BitString) -> String {
    word.pieces().iter().map(|digits| format!("\"{digits}\"")).collect::<Vec<_>>().join(" & ")
}

pub fn vector(width: u32) -> String {
    format!("std_logic_vector({} downto 0)", width - 1)
}

fn type_of(net: &Net) -> String {
    net.width.map_or("std_logic".into(), vector)
}

fn needs_numbers(item: &Item) -> bool {
    let mut needs = matches!(item, Item::BlockRom { .. } | Item::Process(_));
    item.for_each_operand(&mut |operand| {
        needs |= matches!(operand, Expr::Increment(_)) || operand.has_operation(&|_| true);
    });
    needs
}

impl<'a> Printer<'a> {
    fn new(module: &'a Module) -> Self {
        let mut names = Names::beside(module, Language::Vhdl);
        let library = Library::new(&mut names);
        let mut is_read: Vec<bool> = module.nets.iter().map(|net| net.initial.is_some()).collect();
        for item in module.items() {
            item.for_each_operand(&mut |it| it.reads(&mut |net, _| is_read[net.index()] = true));
        }
        let mut behind_ports = BTreeMap::new();
        for (index, port) in module.ports().iter().enumerate() {
            if port.kind == NetKind::Output && is_read[index] {
                behind_ports.insert(NetId::new(index), names.fresh(&format!("{}_i", port.name)));
            }
        }
        let addresses = AddressNames::new(module, &mut names);
        let to_logic = (names.fresh("to_logic"), Cell::new(false));
        let (text, roms) = (Text::new(Language::Vhdl), BTreeMap::new());
        Self { module, text, names, addresses, roms, behind_ports, library, to_logic }
    }

    /// What the architecture calls a net.
    fn name(&self, net: NetId) -> &str {
        self.behind_ports.get(&net).unwrap_or(&self.module[net].name)
    }

    fn address_constants(&mut self) {
        let width = self.addresses.width;
        for (&address, name) in &self.addresses.by_address {
            let value = constant(&BitString::new(address, width));
            self.text.line(1, &format!("constant {name} : {} := {value};", vector(width)));
        }
    }

    fn declare(&mut self, nets: &[NetId]) {
        for &id in nets {
            let (net, name) = (&self.module[id], self.name(id).to_owned());
            let mut kind = type_of(net);
            if let Some(words) = net.words() {
                let array = self.names.fresh(&format!("{name}_type"));
                self.text
                    .line(1, &format!("type {array} is array (0 to {}) of {kind};", words - 1));
                let zero = if net.width.is_some() { "(others => '0')" } else { "'0'" };
                kind = format!("{array} := (others => {zero})");
            } else if let Some(value) = net.initial_value() {
                kind += &format!(" := {}", self.value(net.holds_address, &value));
            }
            // The comments of a port stand in the entity.
            let remark =
                if net.kind == NetKind::Output { &Default::default() } else { &net.remark };
            self.text.remarked(1, &format!("signal {name} : {kind};"), remark);
        }
    }

    fn declare_to_logic(&mut self, text: &mut Text) {
        let (name, argument) = (&self.to_logic.0, self.names.fresh("holds"));
        let boolean = self.library.name("boolean");
        text.blank();
        text.line(1, &format!("function {name}({argument} : {boolean}) return std_logic is"));
        text.line(1, "begin");
        text.line(2, &format!("if {argument} then return '1'; else return '0'; end if;"));
        text.line(1, "end function;");
    }

    fn drive_ports(&mut self) {
        if !self.behind_ports.is_empty() {
            self.text.heading("The outputs that are read or stored inside.");
        }
        for (&port, signal) in &self.behind_ports {
            self.text.line(1, &format!("{} <= {signal};", self.module[port].name));
        }
    }

    fn boundary_entity(&mut self) {
        let (name, text) = (&self.module.name, &mut self.text);
        text.line(0, "library ieee;");
        text.line(0, "use ieee.std_logic_1164.all;");
        text.blank();
        text.comment(0, BOUNDARY);
        text.line(0, &format!("entity {name}_boundary is"));
        text.line(1, "port (a : in std_logic; y : out std_logic);");
        text.line(0, "end entity;");
        text.blank();
        text.line(0, &format!("architecture rtl of {name}_boundary is"));
        text.line(1, "attribute keep_hierarchy : string;");
        text.line(1, "attribute keep_hierarchy of rtl : architecture is \"yes\";");
        text.line(0, "begin");
        text.line(1, "y <= a;");
        text.line(0, "end architecture;");
        text.blank();
    }

    fn boundary(&mut self, target: NetId, source: NetId) {
        let module = self.module;
        let (target, source) = (&module[target].name, &module[source].name);
        let (label, name) = (self.names.fresh(&format!("to_{target}")), &module.name);
        let code = format!("{label} : entity work.{name}_boundary port map ({source}, {target});");
        self.text.line(1, &code);
    }

    fn entity(&mut self) {
        let (module, text) = (self.module, &mut self.text);
        text.line(0, "library ieee;");
        text.line(0, "use ieee.std_logic_1164.all;");
        if module.items().iter().any(needs_numbers) {
            text.line(0, "use ieee.numeric_std.all;");
        }
        text.blank();
        text.docs(0, &module.docs);
        text.line(0, &format!("entity {} is", module.name));
        text.line(1, "port (");
        for (index, port) in module.ports().iter().enumerate() {
            let mode = if port.kind == NetKind::Input { "in " } else { "out" };
            let end = if index + 1 < module.ports().len() { ";" } else { "" };
            let code = format!("{} : {mode} {}{end}", port.name, type_of(port));
            text.remarked(2, &code, &port.remark);
        }
        text.line(1, ");");
        text.line(0, "end entity;");
    }

    /// Declares the block memories, and tells Vivado (`rom_style`) and Quartus (`romstyle`) where
    /// each table of constants belongs.
    fn memories(&mut self) {
        let module = self.module;
        for item in module.items() {
            if let Item::BlockRom { target, table, .. } = item {
                self.declare_rom(*target, table);
            }
        }
        let in_logic = || module.constant_tables().map(|net| &module[net].name);
        let in_blocks = self.roms.values().map(|rom| (rom, "block"));
        let attributes: [(_, Vec<_>); 2] = [
            ("rom_style", in_blocks.chain(in_logic().map(|net| (net, "distributed"))).collect()),
            ("romstyle", in_logic().map(|net| (net, "logic")).collect()),
        ];
        for (attribute, values) in attributes.iter().filter(|(_, values)| !values.is_empty()) {
            let attribute = self.names.fresh(attribute);
            self.text.line(1, &format!("attribute {attribute} : string;"));
            for (signal, value) in values {
                let code = format!("attribute {attribute} of {signal} : signal is \"{value}\";");
                self.text.line(1, &code);
            }
        }
    }

    fn declare_rom(&mut self, target: NetId, table: &Lookup) {
        let [rom, array] = ["rom", "rom_type"].map(|name| self.names.fresh(name));
        let (last, word) = ((1u64 << table.key_width) - 1, type_of(&self.module[target]));
        self.text.blank();
        self.text.line(1, &format!("type {array} is array (0 to {last}) of {word};"));
        self.text.line(1, &format!("signal {rom} : {array} := ("));
        let width = table.key_width as usize;
        for (key, value) in &table.rows {
            let code = format!("2#{key:0width$b}# => {},", self.expr(&value.expr));
            self.text.remarked(2, &code, &value.remark);
        }
        self.text.line(2, &format!("others => {}", self.expr(&table.otherwise)));
        self.text.line(1, ");");
        self.roms.insert(target, rom);
    }

    fn item(&mut self, item: &Item) {
        let module = self.module;
        match item {
            Item::Heading(words) => self.text.heading(words),
            Item::Aside(title, docs) => self.text.aside(title, docs),
            Item::Assign(target, choice) => self.assign(target, choice),
            Item::Known { target, source } => {
                let (target, is_one) = (&module[*target].name, self.holds(source));
                self.text.line(1, &format!("{target} <= '1' when {is_one} else '0';"));
            }
            Item::Boundary { target, source } => self.boundary(*target, *source),
            Item::Case { target, selector, table } => self.table(*target, selector, table),
            Item::BlockRom { target, address, clear, enable, .. } => {
                let (rom, address) = (&self.roms[target], &module[*address].name);
                let read =
                    format!("{} <= {rom}(to_integer(unsigned({address})));", module[*target].name);
                let mut branches = vec![(enable, vec![read])];
                if *clear != Expr::Level(false) {
                    let reset = format!("{} <= (others => '0');", module[*target].name);
                    branches.insert(0, (clear, vec![reset]));
                }
                self.clocked(None, branches);
            }
            Item::Registers(registers) => self.registers(registers),
            Item::Process(process) => self.process(process),
        }
    }

    fn assign(&mut self, target: &Expr, choice: &Mux) {
        let head = format!("{} <=", self.expr(target));
        let is_address = self.module.holds_address(target);
        if choice.cases.is_empty() {
            let value = &choice.otherwise.expr;
            let code = match value.operation() {
                Some(Operation::Compare { .. }) => {
                    format!("{head} '1' when {} else '0';", self.holds(value))
                }
                _ => format!("{head} {};", self.value(is_address, value)),
            };
            return self.text.remarked(1, &code, &choice.otherwise.remark);
        }
        self.text.line(1, &head);
        for (when, value) in choice.flattened() {
            let ending = match &when {
                Expr::Level(_) => ";".into(),
                _ => format!(" when {} else", self.holds(&when)),
            };
            self.text.remarked(2, &(self.value(is_address, &value.expr) + &ending), &value.remark);
        }
    }

    fn table(&mut self, target: NetId, selector: &Expr, table: &Lookup) {
        let Net { name: target, holds_address, .. } = &self.module[target];
        let by_address = self.module.holds_address(selector);
        self.text.line(1, &format!("with {} select {target} <=", self.expr(selector)));
        for (key, value) in &table.rows {
            let key = self.value(by_address, &Expr::number(*key, table.key_width));
            let code = format!("{} when {key},", self.value(*holds_address, &value.expr));
            self.text.remarked(2, &code, &value.remark);
        }
        self.text.line(2, &format!("{} when others;", self.expr(&table.otherwise)));
    }
}
