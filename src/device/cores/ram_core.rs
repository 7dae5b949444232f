//! The netlist of a state machine in block RAM: the memory, and the LUTs for its address and
//! outputs.

use super::lut_wires::add_network;
use super::shell_interface::{ShellInterface, UnitBuild};
use crate::circuit::Shell;
use crate::circuit::expr::{BitString, Expr, NetId};
use crate::circuit::module::{Item, Lookup, Module, NetKind, Noted, Registers};
use crate::device::fsm::Fabric;
use crate::device::fsm::block_ram::RamImage;
use crate::diagnostic::counted;
use crate::graph::Graph;

const EXPLANATION: [&str; 4] = [
    "",
    "The memory's word holds the state and the outputs. Each bit of the next address is a bit",
    "of the word, an input, or an input that the word selects, so a state has a word for each",
    "value of the inputs that it tests. Reset leads to a word of zeros.",
];

/// How the word becomes 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WordReset {
    /// The RAM's output register has a synchronous reset, which takes no LUT.
    Pin,
    /// The reset leads to the address of such a word. That takes fewer LUTs than gating the word,
    /// but the unit then powers up with whatever word the RAM does.
    Address,
    /// Each bit passes a gate, which also serves an asynchronous reset and power-up.
    Gates,
}

impl WordReset {
    pub fn new(graph: &Graph, fabric: &Fabric) -> Self {
        match graph.interface.has_reset && !graph.interface.async_reset {
            true if fabric.ram_has_reset => Self::Pin,
            true => Self::Address,
            false => Self::Gates,
        }
    }
}

pub fn ram_core(interface: &ShellInterface<'_>, image: &RamImage, reset: WordReset) -> UnitBuild {
    let build = format!(
        "a state machine in a memory of {} by {}",
        counted(1 << image.address_bits, "word"),
        counted(image.word_bits, "bit"),
    );
    let (mut module, shell) = interface.shell(&build);
    let needs_reset = reset == WordReset::Address;
    if needs_reset {
        for line in &mut module.header {
            *line = line.replace("leaves it as it powers up:", "leaves it");
        }
        module.header.push("It needs that reset: block RAM powers up with an unknown word.".into());
    }
    module.header.extend(EXPLANATION.map(String::from));
    let (key_width, width) = (image.address_bits as u32, image.word_bits as u32);
    let word = module.register("word", Some(width), []);
    let mut sources = interface.inputs(&mut module, &shell, &image.network);
    sources.push(shell.sync_reset.clone());
    sources.extend(match reset {
        WordReset::Gates => gated(&mut module, &shell, word),
        WordReset::Pin | WordReset::Address => module.bits(word),
    });
    let mut values: Vec<Expr> =
        add_network(&mut module, &image.network, sources).into_iter().flatten().collect();

    module.heading("Memory.");
    let address = module.net(NetKind::Wire, "address", Some(key_width));
    let address_bits = values.split_off(interface.machine.table.primary);
    for (bit, value) in module.bits(address).into_iter().zip(address_bits) {
        module.assign(bit, value);
    }
    let row = |(key, ones): &(usize, Vec<u32>)| {
        let word = Expr::Constant(BitString { width, ones: ones.iter().copied().collect() });
        (*key as u64, Noted::plain(word))
    };
    let rows = image.words.iter().map(row).collect();
    let table = Lookup { key_width, rows, otherwise: Expr::zeros(width) };
    let (clear, enable) = match reset {
        WordReset::Pin => (shell.sync_reset.clone(), shell.enable.clone()),
        _ => (Expr::Level(false), shell.read_enable(Expr::Level(true))),
    };
    module.add(Item::BlockRom { target: word, address, clear, enable, table });
    UnitBuild { build, needs_reset, netlist: shell.finish(module, interface.drive(values)) }
}

fn gated(module: &mut Module, shell: &Shell<'_>, word: NetId) -> Vec<Expr> {
    module.heading("Block RAM has no reset, so its word counts only once it has been read.");
    let has_read = module.register("has_read", None, []);
    shell.clocked(module, Registers::new(vec![(has_read, Expr::Level(true))]));
    module.bits(word).into_iter().map(|bit| Expr::all([has_read.into(), bit])).collect()
}
