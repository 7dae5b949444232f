//! Whole modules beside models that are written here, and what Yosys makes of their memories.

use libtest_mimic::Trial;

use crate::support::gsac_in;
use crate::support::hdl::VERILATOR_LINT;
use crate::support::hdl::suite::Suite;
use crate::support::tools::trials;

pub fn tests() -> Vec<Trial> {
    trials![
        "iverilog" "ghdl" "verilator" expressions_are_exact_in_both_languages,
        "iverilog" "ghdl" "verilator" a_register_shares_its_memory_with_other_transfers,
        "iverilog" "ghdl" "verilator" comparisons_are_exact_on_the_carry_chain,
        "yosys" comparisons_with_one_limit_share_its_inverters,
        "yosys" reads_into_a_register_take_block_ram,
        "iverilog" "verilator" a_module_without_reset_has_no_such_port,
        "iverilog" a_long_chain_of_wires_is_no_deep_expression,
    ]
}

type Ports = [(&'static str, u32)];

/// Runs `source` on random inputs in both languages. `model` gives the outputs of a cycle.
fn follows_model(
    name: &str,
    (source, options): (&str, &[&str]),
    (inputs, outputs): (&Ports, &Ports),
    mut model: impl FnMut(&[i128]) -> Vec<i128>,
) {
    let suite = Suite::new(name, 0);
    suite.write("unit.gsa", source);
    let call = ["synth", "unit.gsa", "-o", "unit.v", "-o", "unit.vhd"];
    gsac_in(&suite.folder, &[&call, options].concat()).ok();
    let bits =
        |value: i128, width: u32| format!("{:01$b}", value & ((1 << width) - 1), width as usize);
    let in_vhdl = |value, width| match width {
        1 => format!("'{}'", bits(value, 1)),
        _ => format!("\"{}\"", bits(value, width)),
    };
    let (mut verilog, mut vhdl) = (String::from("module tb;\nreg clk = 0;\n"), String::new());
    let mut ties = Vec::new();
    for (index, &(port, width)) in inputs.iter().chain(outputs).enumerate() {
        let kind = if index < inputs.len() { "reg" } else { "wire" };
        verilog += &format!("{kind} [{}:0] {port};\n", width - 1);
        let vector = if width > 1 { format!("_vector({} downto 0)", width - 1) } else { "".into() };
        vhdl += &format!("signal {port} : std_logic{vector};\n");
        ties.push(port);
    }
    let ties = ties.join(", ");
    verilog += &format!("unit dut(clk, {ties});\ninitial begin\n");
    vhdl = format!(
        "library ieee; use ieee.std_logic_1164.all;\nentity tb is end;\narchitecture a of tb is\n\
         signal clk : std_logic := '0';\n{vhdl}begin\n\
         dut: entity work.unit port map (clk, {ties});\nprocess begin\n"
    );
    let rng = &mut fastrand::Rng::with_seed(1);
    for cycle in 0..400 {
        let mut given = Vec::new();
        for &(port, width) in inputs {
            let value = match rng.u8(..8) {
                _ if port == "rst" => (rng.u8(..40) == 0).into(),
                0 => -1,
                1..4 => rng.i128(0..6),
                _ => rng.i128(..),
            } & ((1 << width) - 1);
            verilog += &format!("{port} = {width}'b{};\n", bits(value, width));
            vhdl += &format!("{port} <= {};\n", in_vhdl(value, width));
            given.push(value);
        }
        verilog += "#1;\n";
        vhdl += "wait for 1 ns;\n";
        for (&(port, width), value) in outputs.iter().zip(model(&given)) {
            let (wanted, place) = (bits(value, width), format!("\"{port} in cycle {cycle}\""));
            verilog += &format!("if ({port} !== {width}'b{wanted}) $display({place});\n");
            vhdl += &format!("assert {port} = {} report {place};\n", in_vhdl(value, width));
        }
        verilog += "clk = 1; #1 clk = 0;\n";
        vhdl += "clk <= '1'; wait for 1 ns; clk <= '0';\n";
    }
    suite.write("tb.v", &(verilog + "end\nendmodule\n"));
    suite.write("tb.vhd", &(vhdl + "wait;\nend process;\nend;\n"));
    suite.silent(&format!("{VERILATOR_LINT} unit.v"), &[]);
    suite.silent("iverilog -o tb.vvp unit.v tb.v", &[]);
    suite.silent("vvp tb.vvp", &[]);
    for standard in ["93", "08"] {
        suite.silent(&format!("ghdl -c --std={standard} unit.vhd tb.vhd -r tb"), &[]);
    }
}

fn signed(value: i128, width: u32) -> i128 {
    value << (128 - width) >> (128 - width)
}

/// Some ports have the names of what VHDL takes from its libraries.
const EXPRESSIONS: &str = "algorithm unit
autostart
inputs a[8], b[8], s[8], t[6], n[3], big[70], f
signed s, t
outputs mean[8], product[14], mixed[16], shifted[8], far[8], resize[8], order[5], picked[3]
outputs wide[70], choice[8], low_n[4]
active-low low_n
wire least = 0
always mean = (a + b) >> 1, product = s * t, mixed = a * s, shifted = (s >> n) + a
always far = a >> big, resize = -t << n, wide = big - a + 1
always order = {s < t, a > s, s >= -3, a + b > 300, big != a}
always picked = {t[n], a[big], (a + b)[n]}, choice = f & a >= least ? a ^ b : (s < 0 ? !a : 7)
always low_n = {f + n[0], f & a == b, a[1:0]}
run: nop -> run
";

fn expressions_are_exact_in_both_languages() {
    let inputs =
        [("rst", 1), ("a", 8), ("b", 8), ("s", 8), ("t", 6), ("n", 3), ("big", 70), ("f", 1)];
    let outputs = [
        ("mean", 8),
        ("product", 14),
        ("mixed", 16),
        ("shifted", 8),
        ("far", 8),
        ("resize", 8),
        ("order", 5),
        ("picked", 3),
        ("wide", 70),
        ("choice", 8),
        ("low_n", 4),
    ];
    let join = |bits: &[bool]| bits.iter().fold(0, |all, &bit| all << 1 | i128::from(bit));
    follows_model("expressions", (EXPRESSIONS, &[]), (&inputs, &outputs), |given| {
        let &[_, a, b, s, raw_t, n, big, f] = given else { unreachable!() };
        let (s, t, far) = (signed(s, 8), signed(raw_t, 6), a >> big.min(100));
        let other = if s < 0 { !a } else { 7 };
        vec![
            (a + b) >> 1,
            s * t,
            a * s,
            (s >> n) + a,
            far,
            -t << n,
            join(&[s < t, a > s, s >= -3, a + b > 300, big != a]),
            join(&[raw_t >> n & 1 == 1, far & 1 == 1, (a + b) >> n & 1 == 1]),
            big - a + 1,
            if f == 1 { a ^ b } else { other },
            !(join(&[(f + n) & 1 == 1, f == 1 && a == b]) << 2 | a & 3),
        ]
    });
}

/// `r` is also written in part and `q` only whole. Neither index is always in range.
const SHARED: &str = "algorithm unit
autostart
enable en
inputs go[7], i[5], j[4], d[8]
outputs r[8], q[10]
memory m[20][8]
default r = 9, q = 700
always go[0] / m[i] := d
always go[1] / r := r + 1, q := d
always go[2] / r := m[i]
always go[3] / r[5:2] := d[3:0], q := m[i]
always go[4] & go[5] / r := m[j]
always go[6] / r[j] := d[7]
run: nop -> run
";

fn a_register_shares_its_memory_with_other_transfers() {
    let inputs = [("rst", 1), ("en", 1), ("go", 7), ("i", 5), ("j", 4), ("d", 8)];
    let (mut r, mut q, mut m) = (9, 700, [0; 32]);
    follows_model("shared", (SHARED, &[]), (&inputs, &[("r", 8), ("q", 10)]), |given| {
        let &[rst, en, go, i, j, d] = given else { unreachable!() };
        let (shown, on) = (vec![r, q], |bit: u32| en == 1 && go >> bit & 1 == 1);
        if on(1) {
            (r, q) = (r + 1, d);
        }
        if on(2) {
            r = m[i as usize];
        }
        if on(3) {
            (r, q) = (r & !0x3c | (d & 15) << 2, m[i as usize]);
        }
        if on(4) && on(5) {
            r = m[j as usize];
        }
        if on(6) && j < 8 {
            r = r & !(1 << j) | d >> 7 << j;
        }
        if on(0) && i < 20 {
            m[i as usize] = d;
        }
        if rst == 1 {
            (r, q) = (9, 700);
        }
        shown
    });
}

fn reads_into_a_register_take_block_ram() {
    let suite = Suite::new("data_ram", 0);
    let bodies = [
        "a: m[i] := d\n_: r := m[j] -> a",
        "a: m[i] := d\n_: m[j] := r\n_: r := m[j]\n_: r := r + 1\n_: r := m[i] -> a",
        "always d[0] / m[i] := d\nalways !d[0] & d[1] / m[j] := r\na: r := m[j] -> a",
        "always m[i] := d\na: r[3:0] := m[j + 1][7:4]\n_: r := d -> a",
    ];
    for body in bodies {
        let head = "inputs i[8], j[8], d[8]\noutputs r[8]\nmemory m[256][8]\ndefault r = 5";
        suite.write("unit.gsa", &format!("{head}\n{body}\n"));
        gsac_in(&suite.folder, &["synth", "unit.gsa", "-o", "unit.v"]).ok();
        let script = "read_verilog unit.v; synth_ice40 -run :map_ffram; \
                      select -assert-count 1 t:SB_RAM40_4K; select -assert-none t:$mem_v2";
        suite.tool("yosys -q -p", &[script.into()]).ok();
    }
}

fn a_module_without_reset_has_no_such_port() {
    let suite = Suite::new("no_reset", 0);
    let source = "autostart\nno-reset\noutputs n[4]\ndefault n = 3\n\
                  a: nop for 2\n_: n := n + 1 -> a\n";
    suite.write("unit.gsa", source);
    let bench = "module tb; reg clk = 0; wire [3:0] n; unit dut(clk, n);\n\
                 initial begin repeat (18) #1 clk = !clk; $display(\"%0d\", n); end endmodule\n";
    suite.write("tb.v", bench);
    for form in ["--rom logic", "--rom block", "--encoding one-hot", "--target ice40"] {
        let call = format!("synth unit.gsa -o unit.v {form}");
        gsac_in(&suite.folder, &call.split(' ').collect::<Vec<_>>()).ok();
        suite.silent(&format!("{VERILATOR_LINT} unit.v"), &[]);
        suite.silent("iverilog -o tb.vvp unit.v tb.v", &[]);
        // Nine edges are three rounds.
        assert_eq!(suite.tool("vvp tb.vvp", &[]).ok(), "6\n", "{form}");
    }
}

fn a_long_chain_of_wires_is_no_deep_expression() {
    let suite = Suite::new("long_chain", 0);
    let wires: String =
        (1..=3000).map(|it| format!("wire w{it} = (w{} + a)[7:0]\n", it - 1)).collect();
    let head = "autostart\ninputs a[8]\noutputs y[8]\nwire w0[8] = a";
    suite.write("unit.gsa", &format!("{head}\n{wires}run: y = w3000 -> run\n"));
    let bench = "module tb; wire [7:0] y; unit dut(1'b0, 1'b0, 8'd1, y);\n\
                 initial #1 $display(\"%0d\", y); endmodule\n";
    suite.write("tb.v", bench);
    gsac_in(&suite.folder, &["synth", "unit.gsa", "-o", "unit.v"]).ok();
    suite.silent("iverilog -o tb.vvp unit.v tb.v", &[]);
    assert_eq!(suite.tool("vvp tb.vvp", &[]).ok(), format!("{}\n", 3001 % 256));
}

/// Each relation between signals, and with a constant on either side. `b` is subtracted, so it is
/// the operand that is inverted, whichever side it is on.
fn comparisons_are_exact_on_the_carry_chain() {
    let pairs = ["a b", "b c", "s a", "s t", "big a", "a 3", "5 b", "s -1", "-31 s", "a 30", "c 4"];
    let mut source = String::from(
        "algorithm unit\nautostart\ninputs a[5], b[5], c[6], s[6], t[5], big[70]\nsigned s, t\n\
         outputs order[44], less[5], below[6]\nrun: nop -> run\n\
         always less = a - b, below = s - t\n",
    );
    let relations =
        |pair: &str| ["<", "<=", ">", ">="].map(|it| pair.replace(' ', &format!(" {it} ")));
    source += &format!("always order = {{{}}}\n", pairs.map(relations).concat().join(", "));
    let inputs = [("rst", 1), ("a", 5), ("b", 5), ("c", 6), ("s", 6), ("t", 5), ("big", 70)];
    let outputs = [("order", 44), ("less", 5), ("below", 6)];
    follows_model("carry", (&source, &["--target", "ice40"]), (&inputs, &outputs), |given| {
        let &[_, a, b, c, s, t, big] = given else { unreachable!() };
        let (s, t) = (signed(s, 6), signed(t, 5));
        let named = [("a", a), ("b", b), ("c", c), ("s", s), ("t", t), ("big", big)];
        let value = |word: &str| match named.iter().find(|it| it.0 == word) {
            Some(signal) => signal.1,
            None => word.parse().unwrap(),
        };
        let mut order = 0;
        for (left, right) in pairs.iter().filter_map(|pair| pair.split_once(' ')) {
            let (x, y) = (value(left), value(right));
            for holds in [x < y, x <= y, x > y, x >= y] {
                order = order << 1 | i128::from(holds);
            }
        }
        vec![order, a - b, s - t]
    });
}

/// Sixteen inverters, and at most one LUT at the end of each of the four chains.
fn comparisons_with_one_limit_share_its_inverters() {
    let suite = Suite::new("inverters", 0);
    let source = "algorithm unit\nautostart\ninputs a[16], b[16], c[16], limit[16]\noutputs y[4]\n\
        always y = {a > limit, limit > b, c >= limit, a <= 12345}\nrun: nop -> run\n";
    suite.write("unit.gsa", source);
    gsac_in(&suite.folder, &["synth", "unit.gsa", "--target", "ice40", "-o", "unit.v"]).ok();
    let script = "read_verilog unit.v; synth_ice40 -top unit; select -assert-max 20 t:SB_LUT4";
    suite.silent("yosys -q -p", &[script.into()]);
}
