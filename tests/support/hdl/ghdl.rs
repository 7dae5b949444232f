//! Simulates the VHDL of a suite.

use crate::support::Finished;
use crate::support::hdl::suite::Suite;

const OPENING: &str = "library ieee;\nuse ieee.std_logic_1164.all;\nuse ieee.numeric_std.all;
entity top is\nend entity;\narchitecture all_units of top is\nbegin\n";

pub fn follows_the_graph(suite: &Suite) {
    let mut top = format!("{}{OPENING}", include_str!("driver.vhd"));
    for (unit, script) in suite.scripted() {
        let name = &unit.name;
        let mut ports = script.ports(|vector, high, low| match low {
            Some(low) => format!("{vector}({high} downto {low})"),
            None => format!("{vector}({high})"),
        });
        let vector = |width: usize| format!("std_logic_vector({} downto 0)", width - 1);
        top += &format!("run_{name} : block\nsignal clk : std_logic;\n");
        top += &format!("signal i : {};\n", vector(script.inputs[0].len()));
        top += &format!("signal o : {};\n", vector(script.outputs[0].len()));
        if let Some(((address, word), words)) = unit.rom_widths().zip(unit.rom.as_ref()) {
            let (address, word) = (vector(address as usize), vector(word));
            let content = words.iter().enumerate().map(|(at, word)| format!("{at} => \"{word}\""));
            let content = content.collect::<Vec<_>>().join(",\n");
            top += &format!("type words is array (natural range <>) of {word};\n");
            top += &format!("constant rom : words := ({content});\n");
            top += &format!("signal a : {address};\nsignal d : {word};\nbegin\n");
            top += "d <= (others => 'X') when is_x(a) else rom(to_integer(unsigned(a)));\n";
            ports.extend(["a".into(), "d".into()]);
        } else {
            top += "begin\n";
        }
        top += &format!(
            "driver : entity work.driver generic map (\"{name}\") port map (clk, i, o);\n"
        );
        top += &format!("unit : entity work.{name} port map ({});\nend block;\n", ports.join(", "));
    }
    suite.write("top.vhd", &(top + "end architecture;\n"));
    let files = [suite.files(".vhd"), vec!["top.vhd".into()]].concat();
    suite.compare_traces(&simulate(suite, "93", &files, "top").ok());
}

pub fn benches_pass(suite: &Suite) {
    let instance = |name: String| format!("run_{name} : entity work.{name};\n");
    let instances: String = suite.files("_tb").into_iter().map(instance).collect();
    suite.write("benches.vhd", &format!("{OPENING}{instances}end architecture;\n"));
    let files = [suite.files(".vhd"), suite.files("_tb.vhd"), vec!["benches.vhd".into()]].concat();
    let log = simulate(suite, "08", &files, "top").ok();
    assert!(log.lines().all(|line| line.contains("PASS: ")), "{log}");
    assert_eq!(log.lines().count(), suite.units.len());
}

pub fn run_bench(suite: &Suite, name: &str) -> Finished {
    simulate(suite, "93", &[format!("{name}.vhd"), format!("{name}_tb.vhd")], &format!("{name}_tb"))
}

/// Each standard has a library file of its own, so two tests can share the folder.
fn simulate(suite: &Suite, standard: &str, files: &[String], top: &str) -> Finished {
    suite.silent(&format!("ghdl -a --std={standard}"), files);
    suite.tool(&format!("ghdl --elab-run --std={standard} {top}"), &[])
}
