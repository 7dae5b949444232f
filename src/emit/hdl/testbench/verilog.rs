//! The test bench in Verilog.

use super::bench::{Actual, Bench, BenchSignal, Notation, joined};
use crate::analysis::Design;
use crate::emit::hdl::Language;
use crate::emit::hdl::text::Text;
use crate::emit::hdl::verilog::{constant, print};
use crate::emit::{Options, Output};

const NOTATION: Notation = Notation {
    bit: |level| u8::from(level).to_string(),
    word: constant,
    repeat: |passes, _| format!("repeat ({passes}) begin"),
    end_repeat: "end",
};

pub fn write(design: &Design<'_>, options: &Options) -> Output {
    let bench = Bench::new(design, options, Language::Verilog)?;
    let mut text = bench.opening(print);
    text.line(0, "/* verilator lint_off DECLFILENAME */");
    text.line(0, &format!("module {};", bench.name));
    text.line(1, "/* verilator lint_on DECLFILENAME */");
    signals(&bench, &mut text);
    instance(&bench, &mut text);
    tasks(&bench, &mut text);
    text.line(1, "initial begin");
    for (input, level) in bench.resetting(&NOTATION) {
        text.line(2, &format!("{input} = {level};"));
    }
    if design.graph.interface.has_reset {
        text.line(2, "tick;");
    }
    bench.write_tour(&NOTATION, &mut text);
    text.verbatim(&format!("    $display(\"{}\");\n", bench.verdict));
    text.line(2, "$finish;");
    text.line(1, "end");
    text.line(0, "endmodule");
    Ok(text.into_bytes())
}

fn range(bench: &Bench<'_>, column: BenchSignal) -> String {
    bench.width(column).map_or_else(String::new, |width| format!("[{}:0] ", width - 1))
}

fn signals(bench: &Bench<'_>, text: &mut Text) {
    let layout = &bench.design.unit.layout;
    text.line(1, &format!("reg  clk = 1'b{};", bench.clock_levels()[0]));
    for &input in &bench.inputs {
        text.line(1, &format!("reg  {}{};", range(bench, input), input.name()));
    }
    for &output in &bench.outputs {
        let tied_off = if bench.is_unused(output) { " = 1'b0" } else { "" };
        text.line(1, &format!("wire {}{}{tied_off};", range(bench, output), output.name()));
    }
    if bench.is_unused(BenchSignal::Conditions) {
        text.line(1, "wire unused = conditions;");
    }
    text.line(1, "integer cycle = 0;");
    if let Some(rom) = &bench.rom {
        text.line(1, &format!("wire [{}:0] rom_address;", layout.address_width.max(1) - 1));
        text.line(1, &format!("wire [{}:0] rom_data;", layout.word_width - 1));
        text.blank();
        text.line(1, &format!("{} rom (.address(rom_address), .data(rom_data));", rom.name));
    }
    text.blank();
}

fn instance(bench: &Bench<'_>, text: &mut Text) {
    text.line(1, &format!("{} dut (", bench.unit.name));
    let mut connections = bench.connections().peekable();
    while let Some((port, tie)) = connections.next() {
        let signal = match tie {
            Actual::Whole(name) => name.into(),
            Actual::Bit(vector, bit) => format!("{vector}[{bit}]"),
            Actual::Slice(vector, bits) => format!("{vector}[{}:{}]", bits.end - 1, bits.start),
        };
        let comma = if connections.peek().is_some() { "," } else { "" };
        text.line(2, &format!(".{port}({signal}){comma}"));
    }
    text.line(1, ");");
    text.blank();
}

fn tasks(bench: &Bench<'_>, text: &mut Text) {
    let Bench { inputs, outputs, .. } = bench;
    let declared = |columns: &[BenchSignal], prefix: &str| {
        let one = |&column| format!("input {}{prefix}{}", range(bench, column), column.name());
        columns.iter().map(one).collect::<Vec<_>>().join(", ")
    };
    let mut rest = declared(outputs, "want_");
    let [mut found, mut wanted] = ["", "want_"].map(|prefix| joined(outputs, prefix, ", "));
    let shown = format!("{found}, {wanted}");
    if bench.ignores {
        rest += &format!(", input {}ignored", range(bench, BenchSignal::Microops));
        for list in [&mut found, &mut wanted] {
            list.insert_str(0, "ignored | ");
        }
    }
    if bench.lasts {
        rest += ", input integer cycles";
    }
    let repeat = if bench.lasts { "repeat (cycles) " } else { "" };
    let [before, after] = bench.clock_levels();
    let (given, names) = (declared(inputs, "new_"), joined(outputs, "", ", "));
    let [pins, levels] = ["", "new_"].map(|prefix| joined(inputs, prefix, ", "));
    let digits = vec!["%b"; outputs.len()].join(" ");
    text.verbatim(&format!(
        r#"  task tick;
    begin
      #1 clk = 1'b{after};
      #5 clk = 1'b{before};
    end
  endtask

  task step(
    {given},
    {rest}
  );
    {repeat}begin
      {{{pins}}} = {{{levels}}};
      #4 cycle = cycle + 1;
      if ({{{found}}} !== {{{wanted}}}) begin
        $display("FAIL: cycle %0d: {names}: {digits}, not {digits}",
          cycle, {shown});
        $fatal(1);
      end
      tick;
    end
  endtask

"#
    ));
}
