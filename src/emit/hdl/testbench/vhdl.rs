//! The test bench in VHDL.

use super::bench::{Actual, Bench, BenchSignal, Notation, joined};
use crate::analysis::Design;
use crate::emit::hdl::Language;
use crate::emit::hdl::text::Text;
use crate::emit::hdl::vhdl::{constant, print, vector};
use crate::emit::{Options, Output};

const IMAGE_FUNCTION: &str = r#"
  function image(bits : std_logic_vector) return string is
    alias ascending : std_logic_vector(1 to bits'length) is bits;
    type letters is array (std_ulogic) of character;
    constant letter : letters := "UX01ZWLH-";
    variable result : string(ascending'range);
  begin
    for i in ascending'range loop
      result(i) := letter(ascending(i));
    end loop;
    return result;
  end function;
"#;

const NOTATION: Notation = Notation {
    bit: |level| format!("'{}'", u8::from(level)),
    word: constant,
    repeat: |passes, depth| format!("for pass{} in 1 to {passes} loop", depth - 1),
    end_repeat: "end loop;",
};

pub fn write(design: &Design<'_>, options: &Options) -> Output {
    let bench = Bench::new(design, options, Language::Vhdl)?;
    let mut text = bench.opening(print);
    text.verbatim("library ieee;\nuse ieee.std_logic_1164.all;\n\n");
    text.verbatim(&format!("entity {} is\nend entity;\n\n", bench.name));
    text.line(0, &format!("architecture bench of {} is", bench.name));
    signals(&bench, &mut text);
    text.verbatim(IMAGE_FUNCTION);
    text.line(0, "begin");
    instances(&bench, &mut text);
    text.line(1, "process");
    procedures(&bench, &mut text);
    text.line(1, "begin");
    for (input, level) in bench.resetting(&NOTATION) {
        text.line(2, &format!("{input} <= {level};"));
    }
    if design.graph.interface.has_reset {
        text.line(2, "tick;");
    }
    bench.write_tour(&NOTATION, &mut text);
    text.verbatim(&format!("    report \"{}\";\n", bench.verdict));
    text.line(2, "wait;");
    text.line(1, "end process;");
    text.line(0, "end architecture;");
    Ok(text.into_bytes())
}

fn type_of(bench: &Bench<'_>, column: BenchSignal) -> String {
    bench.width(column).map_or_else(|| "std_logic".into(), vector)
}

fn signals(bench: &Bench<'_>, text: &mut Text) {
    let layout = &bench.design.unit.layout;
    text.line(1, &format!("signal clk : std_logic := '{}';", bench.clock_levels()[0]));
    for &column in bench.inputs.iter().chain(&bench.outputs) {
        let is_unused = column == BenchSignal::Microops && bench.is_unused(column);
        let tied_off = if is_unused { " := \"0\"" } else { "" };
        text.line(1, &format!("signal {} : {}{tied_off};", column.name(), type_of(bench, column)));
    }
    if bench.rom.is_some() {
        text.line(1, &format!("signal rom_address : {};", vector(layout.address_width.max(1))));
        text.line(1, &format!("signal rom_data : {};", vector(layout.word_width)));
    }
}

fn instances(bench: &Bench<'_>, text: &mut Text) {
    if let Some(rom) = &bench.rom {
        let ties = "address => rom_address, data => rom_data";
        text.line(1, &format!("rom : entity work.{} port map ({ties});", rom.name));
        text.blank();
    }
    text.line(1, &format!("dut : entity work.{} port map (", bench.unit.name));
    let mut connections = bench.connections().peekable();
    while let Some((port, tie)) = connections.next() {
        let signal = match tie {
            Actual::Whole(name) => name.into(),
            Actual::Bit(vector, bit) => format!("{vector}({bit})"),
            Actual::Slice(vector, bits) => {
                format!("{vector}({} downto {})", bits.end - 1, bits.start)
            }
        };
        let comma = if connections.peek().is_some() { "," } else { "" };
        text.line(2, &format!("{port} => {signal}{comma}"));
    }
    text.line(1, ");");
    text.blank();
}

fn procedures(bench: &Bench<'_>, text: &mut Text) {
    let Bench { inputs, outputs, .. } = bench;
    let declared = |columns: &[BenchSignal], prefix: &str| {
        let one = |&column: &BenchSignal| {
            format!("{prefix}{} : {}", column.name(), type_of(bench, column))
        };
        columns.iter().map(one).collect::<Vec<_>>().join("; ")
    };
    let (given, mut rest) = (declared(inputs, "new_"), declared(outputs, "want_"));
    let [mut found, mut wanted] = ["", "want_"].map(|prefix| joined(outputs, prefix, " & "));
    let [shown, not_shown] = [&found, &wanted].map(|bits| format!("image({bits})"));
    if bench.ignores {
        rest += &format!("; ignored : {}", type_of(bench, BenchSignal::Microops));
        found = found.replacen("microops", "(microops or ignored)", 1);
        wanted = wanted.replacen("want_microops", "(want_microops or ignored)", 1);
    }
    if bench.lasts {
        rest += "; cycles : positive";
    }
    let cycles = if bench.lasts { "cycles" } else { "1" };
    let ([before, after], names) = (bench.clock_levels(), joined(outputs, "", ", "));
    let assign = |input: &BenchSignal| format!("      {0} <= new_{0};\n", input.name());
    let assignments: String = inputs.iter().map(assign).collect();
    text.verbatim(&format!(
        r#"    variable cycle : natural := 0;

    procedure tick is
    begin
      wait for 1 ns;
      clk <= '{after}';
      wait for 5 ns;
      clk <= '{before}';
    end procedure;

    procedure step(
      {given};
      {rest}
    ) is
    begin
{assignments}      for i in 1 to {cycles} loop
        wait for 4 ns;
        cycle := cycle + 1;
        assert std_logic_vector'({found}) = std_logic_vector'({wanted})
          report "FAIL: cycle " & integer'image(cycle) & ": {names}: "
            & {shown} & ", not "
            & {not_shown}
          severity failure;
        tick;
      end loop;
    end procedure;
"#
    ));
}
