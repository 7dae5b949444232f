//! Prints a module as VHDL-93 that is also VHDL-2008.

use std::collections::BTreeMap;

use super::language::Language;
use super::names::Names;
use super::text::{BOUNDARY, Text};
use crate::circuit::expr::{BitString, Expr, Gate, NetId};
use crate::circuit::module::{Item, Lookup, Module, Mux, Net, NetKind, Registers};

/// Statements, and the bit under which they run.
type Branch<'a> = (&'a Expr, Vec<String>);

struct Printer<'a> {
    module: &'a Module,
    text: Text,
    /// For instances.
    labels: Option<Names>,
    /// By the net that it is read into: the name of each block memory.
    roms: BTreeMap<NetId, String>,
}

pub fn print(module: &Module) -> Vec<u8> {
    let mut printer =
        Printer { module, text: Text::new(Language::Vhdl), labels: None, roms: BTreeMap::new() };
    printer.text.header(module);
    if module.has_boundaries() {
        printer.boundary_entity();
    }
    printer.entity();
    printer.text.blank();
    printer.text.line(0, &format!("architecture rtl of {} is", module.name));
    for net in module.inner_nets() {
        let initial = net.initial_value().map(|value| format!(" := {}", printer.expr(&value)));
        let code =
            format!("signal {} : {}{};", net.name, type_of(net), initial.unwrap_or_default());
        printer.text.remarked(1, &code, &net.remark);
    }
    printer.memories();
    printer.text.line(0, "begin");
    module.items().iter().for_each(|item| printer.item(item));
    printer.text.line(0, "end architecture;");
    printer.text.into_bytes()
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
    let mut needs = matches!(item, Item::BlockRom { .. });
    item.for_each_operand(&mut |operand| needs |= matches!(operand, Expr::Increment(_)));
    needs
}

impl Printer<'_> {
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
        let labels = self.labels.get_or_insert_with(|| Names::beside(module, Language::Vhdl));
        let (label, name) = (labels.fresh(&format!("to_{target}")), &module.name);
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
        let (module, mut names) = (self.module, Names::beside(self.module, Language::Vhdl));
        for item in module.items() {
            if let Item::BlockRom { target, table, .. } = item {
                self.declare_rom(&mut names, *target, table);
            }
        }
        let in_logic = || module.constant_tables().map(|net| &module[net].name);
        let in_blocks = self.roms.values().map(|rom| (rom, "block"));
        let attributes: [(_, Vec<_>); 2] = [
            ("rom_style", in_blocks.chain(in_logic().map(|net| (net, "distributed"))).collect()),
            ("romstyle", in_logic().map(|net| (net, "logic")).collect()),
        ];
        for (attribute, values) in attributes.iter().filter(|(_, values)| !values.is_empty()) {
            let attribute = names.fresh(attribute);
            self.text.line(1, &format!("attribute {attribute} : string;"));
            for (signal, value) in values {
                let code = format!("attribute {attribute} of {signal} : signal is \"{value}\";");
                self.text.line(1, &code);
            }
        }
    }

    fn declare_rom(&mut self, names: &mut Names, target: NetId, table: &Lookup) {
        let [rom, array] = ["rom", "rom_type"].map(|name| names.fresh(name));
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
            Item::BlockRom { target, address, enable, .. } => {
                let (rom, address) = (&self.roms[target], &module[*address].name);
                let read =
                    format!("{} <= {rom}(to_integer(unsigned({address})));", module[*target].name);
                self.process(None, vec![(enable, vec![read])]);
            }
            Item::Registers(registers) => self.registers(registers),
        }
    }

    fn assign(&mut self, target: &Expr, choice: &Mux) {
        let head = format!("{} <=", self.expr(target));
        if choice.cases.is_empty() {
            let code = format!("{head} {};", self.expr(&choice.otherwise.expr));
            return self.text.remarked(1, &code, &choice.otherwise.remark);
        }
        self.text.line(1, &head);
        for (when, value) in choice.flattened() {
            let ending = match &when {
                Expr::Level(_) => ";".into(),
                _ => format!(" when {} else", self.holds(&when)),
            };
            self.text.remarked(2, &(self.expr(&value.expr) + &ending), &value.remark);
        }
    }

    fn table(&mut self, target: NetId, selector: &Expr, table: &Lookup) {
        let target = &self.module[target].name;
        self.text.line(1, &format!("with {} select {target} <=", self.expr(selector)));
        for (key, value) in &table.rows {
            let key = self.expr(&Expr::number(*key, table.key_width));
            let code = format!("{} when {key},", self.expr(&value.expr));
            self.text.remarked(2, &code, &value.remark);
        }
        self.text.line(2, &format!("{} when others;", self.expr(&table.otherwise)));
    }

    fn registers(&mut self, Registers { clear, enable, updates }: &Registers) {
        let module = self.module;
        let load =
            |net: NetId, value: &Expr| format!("{} <= {};", module[net].name, self.expr(value));
        let reset = |&(net, _): &(NetId, Expr)| Some(load(net, &module[net].initial_value()?));
        let resets: Vec<String> = updates.iter().filter_map(reset).collect();
        let loads = updates.iter().map(|(net, next)| load(*net, next)).collect();
        let async_reset = module.clocking.async_reset.as_ref().map(|reset| (reset, resets.clone()));
        let mut branches = vec![(enable, loads)];
        if *clear != Expr::Level(false) {
            branches.insert(0, (clear, resets));
        }
        self.process(async_reset, branches);
    }

    /// At the clock edge, the first of `branches` whose bit is 1 runs.
    fn process(&mut self, async_reset: Option<Branch<'_>>, branches: Vec<Branch<'_>>) {
        let (module, clocking) = (self.module, &self.module.clocking);
        let clock: String = clocking.clock.iter().map(|&net| module[net].name.as_str()).collect();
        let edge = if clocking.falling_edge { "falling_edge" } else { "rising_edge" };
        let mut sensitivity = clock.clone();
        if let Some((reset, _)) = &async_reset {
            reset.reads(&mut |net, _| sensitivity += &format!(", {}", module[net].name));
        }
        self.text.line(1, &format!("process ({sensitivity})"));
        self.text.line(1, "begin");
        if let Some((reset, statements)) = &async_reset {
            self.text.line(2, &format!("if {} then", self.holds(reset)));
            statements.iter().for_each(|statement| self.text.line(3, statement));
        }
        let word = if async_reset.is_some() { "elsif" } else { "if" };
        self.text.line(2, &format!("{word} {edge}({clock}) then"));
        let is_nested = branches.len() > 1 || *branches[0].0 != Expr::Level(true);
        for (index, (when, statements)) in branches.iter().enumerate() {
            if index > 0 && **when == Expr::Level(true) {
                self.text.line(3, "else");
            } else if is_nested {
                let word = if index > 0 { "elsif" } else { "if" };
                self.text.line(3, &format!("{word} {} then", self.holds(when)));
            }
            statements.iter().for_each(|it| self.text.line(3 + usize::from(is_nested), it));
        }
        if is_nested {
            self.text.line(3, "end if;");
        }
        self.text.line(2, "end if;");
        self.text.line(1, "end process;");
    }

    /// The Boolean that a bit is 1.
    fn holds(&self, bit: &Expr) -> String {
        match bit {
            Expr::Level(level) => format!("std_logic'('{}') = '1'", u8::from(*level)),
            Expr::Not(inner) => format!("{} = '0'", self.operand(inner)),
            _ => format!("{} = '1'", self.operand(bit)),
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        let name = |net: &NetId| &self.module[*net].name;
        match expr {
            Expr::Level(level) => format!("'{}'", u8::from(*level)),
            Expr::Constant(word) => constant(word),
            Expr::Any(_) => "(others => '-')".into(),
            Expr::Net(net) => name(net).clone(),
            Expr::Bit(net, bit) => format!("{}({bit})", name(net)),
            Expr::Slice(net, bits) => {
                format!("{}({} downto {})", name(net), bits.end - 1, bits.start)
            }
            Expr::Increment(net) => format!("std_logic_vector(unsigned({}) + 1)", name(net)),
            Expr::Not(inner) => format!("not {}", self.operand(inner)),
            Expr::Gate(gate, operands) => {
                let operands: Vec<String> = operands.iter().map(|e| self.operand(e)).collect();
                operands.join(match gate {
                    Gate::And => " and ",
                    Gate::Or => " or ",
                    Gate::Xor => " xor ",
                })
            }
        }
    }

    fn operand(&self, expr: &Expr) -> String {
        match expr {
            Expr::Gate(..) => format!("({})", self.expr(expr)),
            _ => self.expr(expr),
        }
    }
}
