//! Memory images, KISS2, the text of the HDL, and how `gsac synth` handles files.

#[path = "../support/mod.rs"]
mod support;

mod command;
mod empty;
mod forms;
mod images;
mod kiss2;
mod mutants;
mod names;
mod readers;
mod tour;

fn main() {
    let groups = [
        command::tests(),
        empty::tests(),
        forms::tests(),
        images::tests(),
        kiss2::tests(),
        mutants::tests(),
        names::tests(),
        readers::tests(),
        tour::tests(),
    ];
    support::tools::main(groups.into_iter().flatten().collect())
}
