//! `--target`: the circuits for FPGAs and for the GAL22V10.

#[path = "../support/mod.rs"]
mod support;

mod fpga;
mod gal;

fn main() {
    support::tools::main([fpga::tests(), gal::tests()].into_iter().flatten().collect())
}
