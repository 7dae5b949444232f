//! `--target`: the circuits for FPGAs and for the GAL22V10.

#[path = "../support/mod.rs"]
mod support;

mod fpga;
mod gal;
mod size;

fn main() {
    support::tools::main(
        [fpga::tests(), size::tests(), gal::tests()].into_iter().flatten().collect(),
    )
}
