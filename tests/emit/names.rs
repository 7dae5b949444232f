//! The names and comments of the HDL. That tools accept them is shown in tests/circuit.

use libtest_mimic::Trial;

use crate::support::gsac;
use crate::support::tools::trials;

pub fn tests() -> Vec<Trial> {
    trials![
        ports_are_renamed_as_the_manual_says,
        signals_choose_their_names_in_order_of_declaration,
        a_port_that_is_renamed_draws_one_warning,
        comments_reach_the_hdl,
        comments_cannot_become_pragmas,
        long_text_makes_no_long_line,
    ]
}

fn emit(kind: &str, source: &str) -> String {
    gsac(&["synth", "-", "--emit", kind], source).ok()
}

fn ports_are_renamed_as_the_manual_says() {
    let cases = [
        ("edge", "edge_1", "edge"),
        ("signal", "signal", "signal_1"),
        ("switch", "switch_1", "switch"),
        ("clk", "clk_1", "clk_1"),
        ("a", "a", "a"),
        ("A", "A", "A_2"),
        ("a_1", "a_1", "a_1"),
        ("x__y_", "x__y_", "x_y"),
        ("_7", "_7", "n7"),
        ("пуск", "pusk", "pusk"),
        ("β", "beta", "beta"),
        ("中", "u4e2d", "u4e2d"),
        ("word", "word", "word"),
        ("unit", "unit_1", "unit_1"),
    ];
    let names = cases.map(|case| case.0).join(", ");
    let source = format!("algorithm unit\nmicroops {names}\nv: {names} -> end\n");
    let (verilog, vhdl) = (emit("verilog", &source), emit("vhdl", &source));
    for (name, in_verilog, in_vhdl) in cases {
        let declarations = [
            (&verilog, in_verilog, format!("  output wire {in_verilog},")),
            (&vhdl, in_vhdl, format!("    {in_vhdl} : out std_logic;")),
        ];
        for (text, given, declaration) in declarations {
            let line = text.lines().find(|line| line.starts_with(&declaration));
            let line = line.unwrap_or_else(|| panic!("no {declaration} in\n{text}"));
            assert_eq!(line.contains("renamed from"), given != name, "{line}");
        }
    }
    let exact = emit("verilog", &format!("autostart\n{source}"));
    assert!(exact.contains("output wire switch,\n") && exact.contains("output wire edge_1,"));
    assert!(verilog.contains("module unit (") && vhdl.contains("entity unit is"));
}

fn signals_choose_their_names_in_order_of_declaration() {
    let vhdl = emit("vhdl", "microops go\nconditions Go\na: go\nc: if Go then a else end\n");
    assert!(vhdl.contains(" go : out ") && vhdl.contains(" Go_1 : in "), "{vhdl}");
}

fn a_port_that_is_renamed_draws_one_warning() {
    let warnings = |arguments: &[&str], source: &str| -> Vec<String> {
        let run = gsac(arguments, source);
        assert_eq!(run.code, Some(0), "{run:?}");
        let said = run.stdout + &run.stderr;
        let found = said.lines().filter_map(|line| line.strip_prefix("warning[port-clash]: "));
        found.map(String::from).collect()
    };
    let names = "busy, edge, Start, eval, rom_data, fine";
    let source = format!("microops {names}\na: {names} -> end\n");
    let fixed = "the unit has a port `busy` of its own";
    assert_eq!(warnings(&["check", "-"], &source), [fixed]);
    assert_eq!(warnings(&["synth", "-", "--emit", "json"], &source), [fixed]);
    assert_eq!(
        warnings(&["synth", "-", "--emit", "verilog", "--rom", "external"], &source),
        [
            fixed,
            "the Verilog port of `edge` is `edge_1`",
            "a port `eval` breaks `verilator --cc`",
            "the Verilog port of `rom_data` is `rom_data_1`",
        ]
    );
    let vhdl = ["synth", "-", "--emit", "vhdl"];
    assert_eq!(warnings(&vhdl, &source), [fixed, "the VHDL port of `Start` is `Start_1`"]);
    assert!(warnings(&vhdl, &format!("// gsac: allow(port-clash)\n{source}")).is_empty());

    let names = "clk, rst, start, busy, stall";
    let freed = format!("clock c\nreset r\nautostart\nmicroops {names}\na: {names} -> end\n");
    assert!(warnings(&vhdl, &freed).is_empty());
    let stalling = ["synth", "-", "--structure", "modified-chains"];
    assert_eq!(warnings(&stalling, &freed), ["the unit has a port `stall` of its own"]);
    let pin = "enable start\na: nop -> end\n";
    assert_eq!(warnings(&vhdl, pin), ["the unit has a port `start` of its own"]);
}

fn comments_reach_the_hdl() {
    let source = "/// The unit.\nalgorithm u\n/// A signal.\nmicroops y\nconditions x\n\
        /// Вершина.\na: y\n/// A test.\nc: if x then a else b\n// Private.\nb: nop -> end\n";
    for (kind, vertex) in [("verilog", "Вершина."), ("vhdl", "Vershina.")] {
        for option in ["--rom=logic", "--rom=block", "--rom=external", "--encoding=one-hot"] {
            let text = gsac(&["synth", "-", "--emit", kind, option], source).ok();
            for comment in ["The unit.", "A signal.", vertex, "A test."] {
                assert_eq!(text.matches(&format!("| {comment}\n")).count(), 1, "{comment}\n{text}");
            }
            assert!(!text.contains("Private"));
        }
    }
}

fn comments_cannot_become_pragmas() {
    let source = include_str!("../support/sources/awkward.gsa");
    let orders = ["verilator", "synopsys", "synthesis", "pragma", "psl"];
    for (kind, marker) in
        [("verilog", "//"), ("vhdl", "--"), ("verilog-testbench", "//"), ("vhdl-testbench", "--")]
    {
        let text = emit(kind, source);
        assert!(marker == "//" || text.is_ascii());
        for (_, comment) in text.lines().filter_map(|line| line.split_once(marker)) {
            assert!(!orders.iter().any(|word| comment.trim().starts_with(word)), "{comment}");
            assert!(
                !["translate_off", "`", "*/", "/*"].iter().any(|it| comment.contains(it)),
                "{comment}"
            );
            assert!(!comment.ends_with('\\'), "{comment}");
        }
    }
}

fn long_text_makes_no_long_line() {
    let (words, word) = ("synthesis ".repeat(2000), "я".repeat(9000));
    let source =
        format!("/// {words}\n/// {word}\nalgorithm u\nmicroops y1..y5000\na: y1..y5000 -> end\n");
    for kind in ["verilog", "vhdl", "verilog-testbench", "vhdl-testbench"] {
        let text = emit(kind, &source);
        assert!(text.lines().all(|line| line.len() < 1000), "{kind}");
        assert!(!text.contains("// synthesis") && !text.contains("-- synthesis"));
    }
}
