//! Benches that play `inputs.txt` to several units at once, and print `=` and the outputs of each.

use crate::program::{Name, Program};

pub struct Built {
    pub name: String,
    pub options: Vec<&'static str>,
    /// Whether its structure may add cycles.
    pub stalls: bool,
    /// The words of an external memory, in binary.
    pub rom: Option<Vec<String>>,
}

fn width(ports: &[(Name, usize)]) -> usize {
    ports.iter().map(|it| it.1).sum()
}

/// Each port's part of one vector, the first port in the highest bits.
fn slices(ports: &[(Name, usize)], slice: impl Fn(usize, usize) -> String) -> Vec<String> {
    let low = |at: usize| width(&ports[at + 1..]);
    (0..ports.len()).map(|at| slice(low(at) + ports[at].1 - 1, low(at))).collect()
}

/// The highest bits of an address and of a word.
fn rom_bits(words: &[String]) -> (u32, usize) {
    (words.len().ilog2().max(1) - 1, words[0].len() - 1)
}

pub fn verilog(program: &Program, units: &[Built], moments: usize) -> String {
    let high = width(&program.inputs()) - 1;
    let mut text = format!("module bench;\nreg [{high}:0] i, script[1:{moments}];\ninteger at;\n");
    let mut printed = String::new();
    for Built { name, stalls, rom, .. } in units {
        let outputs = program.outputs(*stalls);
        let mut ports = slices(&program.inputs(), |high, low| format!("i[{high}:{low}]"));
        ports.extend(slices(&outputs, |high, low| format!("{name}_o[{high}:{low}]")));
        text += &format!("wire [{}:0] {name}_o;\n", width(&outputs) - 1);
        if let Some(words) = rom {
            let ((address, word), last) = (rom_bits(words), words.len() - 1);
            text += &format!(
                "wire [{address}:0] {name}_a;\nreg [{word}:0] {name}_rom[0:{last}];\n\
                 initial $readmemb(\"{name}.memb\", {name}_rom);\n"
            );
            ports.extend([format!("{name}_a"), format!("{name}_rom[{name}_a]")]);
        }
        text += &format!("{name} {name}_unit({});\n", ports.join(", "));
        printed += &format!(", \" \", {name}_o");
    }
    text + &format!(
        "initial begin\n$readmemb(\"inputs.txt\", script);\n\
         for (at = 1; at <= {moments}; at = at + 1) begin\ni = script[at];\n\
         #1 $displayb(\"=\"{printed});\nend\nend\nendmodule\n"
    )
}

pub fn vhdl(program: &Program, units: &[Built]) -> String {
    let slice = |vector: &str, high, low| {
        if high == low {
            format!("{vector}({high})")
        } else {
            format!("{vector}({high} downto {low})")
        }
    };
    let high = width(&program.inputs()) - 1;
    let (mut signals, mut instances, mut printed) = (String::new(), String::new(), String::new());
    for Built { name, stalls, rom, .. } in units {
        let (outputs, vector) = (program.outputs(*stalls), format!("{name}_o"));
        let mut ports = slices(&program.inputs(), |high, low| slice("i", high, low));
        ports.extend(slices(&outputs, |high, low| slice(&vector, high, low)));
        signals +=
            &format!("signal {vector} : std_logic_vector({} downto 0);\n", width(&outputs) - 1);
        if let Some(words) = rom {
            let (address, word) = rom_bits(words);
            signals += &format!(
                "signal {name}_a : std_logic_vector({address} downto 0);\n\
                 signal {name}_d : std_logic_vector({word} downto 0);\n"
            );
            instances += &format!("with {name}_a select {name}_d <=\n");
            for (at, word) in words.iter().enumerate() {
                instances += &format!("\"{word}\" when \"{at:00$b}\",\n", address as usize + 1);
            }
            instances += "(others => 'X') when others;\n";
            ports.extend([format!("{name}_a"), format!("{name}_d")]);
        }
        instances +=
            &format!("{name}_unit : entity work.{name} port map ({});\n", ports.join(", "));
        printed += &format!(" & \" \" & to_string({vector})");
    }
    format!(
        "library ieee;\nuse ieee.std_logic_1164.all;\nuse std.textio.all;\n\
         entity bench is\nend entity;\narchitecture play of bench is\n\
         signal i : std_logic_vector({high} downto 0);\n{signals}begin\n{instances}\
         process\nfile script : text open read_mode is \"inputs.txt\";\n\
         variable given, seen : line;\nvariable bits : std_logic_vector(i'range);\nbegin\n\
         while not endfile(script) loop\nreadline(script, given);\nread(given, bits);\ni <= bits;\n\
         wait for 1 ns;\nwrite(seen, \"=\"{printed});\nwriteline(output, seen);\nend loop;\n\
         wait;\nend process;\nend architecture;\n"
    )
}
