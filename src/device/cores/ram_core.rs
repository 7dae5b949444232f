//! The netlist of a state machine in block RAM: the memory, and the LUTs for its address and
//! outputs.

use super::lut_wires::add_network;
use super::shell_interface::{ShellInterface, UnitBuild};
use crate::circuit::Shell;
use crate::circuit::expr::{BitString, Expr, NetId};
use crate::circuit::module::{Item, Lookup, Module, NetKind, Noted, Registers};
use crate::device::fsm::block_ram::RamImage;
use crate::diagnostic::counted;
use crate::graph::Graph;

const EXPLANATION: [&str; 4] = [
    "",
    "The memory's word holds the state and the outputs. Each bit of the next address is a bit",
    "of the word, an input, or an input that the word selects, so a state has a word for each",
    "value of the inputs that it tests. Reset leads to a word of zeros.",
];

/// Whether the reset acts through the address. That takes fewer LUTs than gating the word, but the
/// unit then powers up with whatever word the RAM does.
pub fn resets_by_address(graph: &Graph) -> bool {
    graph.interface.has_reset && !graph.interface.async_reset
}

pub fn ram_core(interface: &ShellInterface<'_>, image: &RamImage) -> UnitBuild {
    let build = format!(
        "a state machine in a memory of {} by {}",
        counted(1 << image.address_bits, "word"),
        counted(image.word_bits, "bit"),
    );
    let (mut module, shell) = interface.shell(&build);
    let needs_reset = resets_by_address(interface.graph);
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
    sources.extend(word_bits(&mut module, &shell, word));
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
    let enable = shell.read_enable(Expr::Level(true));
    module.add(Item::BlockRom { target: word, address, enable, table });
    UnitBuild { build, needs_reset, netlist: shell.finish(module, interface.drive(values)) }
}

fn word_bits(module: &mut Module, shell: &Shell<'_>, word: NetId) -> Vec<Expr> {
    if resets_by_address(shell.graph) {
        return module.bits(word);
    }
    module.heading("Block RAM has no reset, so its word counts only once it has been read.");
    let has_read = module.register("has_read", None, []);
    shell.clocked(module, Registers::new(vec![(has_read, Expr::Level(true))]));
    module.bits(word).into_iter().map(|bit| Expr::all([has_read.into(), bit])).collect()
}
