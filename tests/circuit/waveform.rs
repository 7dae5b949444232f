//! Plays levels on all pins, the clock among them, and checks the outputs after each change.
//! So a reset can come and go between edges.

use crate::support::gsac_in;
use crate::support::hdl::suite::{Suite, Unit, Variant};

/// Units with the same one-bit ports, and what they must all do.
pub struct Waveform {
    suite: Suite,
    /// The inputs and then the outputs, each in the order of the ports. An input may be `x`.
    steps: Vec<(String, String)>,
}

impl Waveform {
    pub fn new(
        folder: &str,
        source: &str,
        variants: &[Variant],
        steps: Vec<(String, String)>,
    ) -> Self {
        let mut suite = Suite::new(folder, 0);
        let line = source.lines().find(|line| line.starts_with("algorithm ")).unwrap();
        for options in variants {
            let name = format!("{}_{}", options[1], options[3]).replace('-', "_");
            let file = format!("{name}.gsa");
            suite.write(&file, &source.replacen(line, &format!("algorithm {name}"), 1));
            let is_external = options.contains(&"external");
            let kinds = if is_external { "verilog,vhdl,memb" } else { "verilog,vhdl" };
            let call = [&["synth", &file, "--emit", kinds, "-o", "."], &options[..]];
            gsac_in(&suite.folder, &call.concat()).ok();
            let image = || suite.read(&format!("{name}.memb"));
            let rom = is_external.then(|| image().lines().skip(1).map(String::from).collect());
            suite.units.push(Unit { name, script: None, rom });
        }
        let lines: String =
            steps.iter().map(|(inputs, outputs)| format!("{inputs}{outputs}\n")).collect();
        suite.write("steps.txt", &lines);
        Self { suite, steps }
    }

    /// Each unknown input becomes 0 or 1 in turn.
    pub fn with_known_inputs(self) -> Self {
        let line = |(at, (inputs, outputs)): (usize, &(String, String))| {
            format!("{}{outputs}\n", inputs.replace('x', ["0", "1"][at / 4 % 2]))
        };
        let lines: String = self.steps.iter().enumerate().map(line).collect();
        self.suite.write("steps.txt", &lines);
        self
    }

    fn widths(&self) -> (usize, usize) {
        (self.steps[0].0.len(), self.steps[0].1.len())
    }

    /// `bit` spells one bit of a vector.
    fn ports(&self, unit: &Unit, bit: fn(&str, usize) -> String) -> String {
        let ((inputs, outputs), name) = (self.widths(), &unit.name);
        let mut ports: Vec<String> = (0..inputs).map(|at| bit("i", at)).collect();
        ports.extend((0..outputs).map(|at| bit(&format!("o_{name}"), at)));
        ports.extend(unit.rom.iter().map(|_| format!("a_{name}, d_{name}")));
        ports.join(", ")
    }

    pub fn lint(&self) {
        crate::support::hdl::verilator_finds_nothing(&self.suite);
    }

    pub fn play_in_icarus(&self) {
        self.icarus("-g2001 -Wall", &self.suite.files(".v"));
    }

    /// The same on the cells that Yosys makes for an iCE40, whose flip-flops all power up as 0.
    pub fn play_on_ice40(&self) {
        let files = self.suite.files(".v").join(" ");
        let mut script = format!("read_verilog {files}; design -save all");
        for Unit { name, .. } in &self.suite.units {
            script += &format!(
                "; design -load all; synth_ice40 -top {name}; write_verilog -noattr {name}.ice"
            );
        }
        self.suite.silent("yosys -q -p", &[script]);
        let path = std::env::var_os("PATH").unwrap();
        let yosys = std::env::split_paths(&path).map(|it| it.join("yosys")).find(|it| it.is_file());
        let yosys = yosys.unwrap().canonicalize().unwrap();
        let cells = yosys.ancestors().nth(2).unwrap().join("share/yosys/ice40/cells_sim.v");
        let files = [self.suite.files(".ice"), vec![cells.display().to_string()]].concat();
        self.icarus("-g2012 -DNO_ICE40_DEFAULT_ASSIGNMENTS", &files);
    }

    fn icarus(&self, options: &str, files: &[String]) {
        let ((inputs, outputs), count) = (self.widths(), self.steps.len());
        let mut top = format!(
            "module top;\nreg [0:{inputs}+{outputs}-1] steps [1:{count}];\nreg [0:{inputs}-1] i;\n\
             reg [0:{outputs}-1] wanted;\ninteger step;\n"
        );
        let mut checks = String::new();
        for unit in &self.suite.units {
            let name = &unit.name;
            top += &format!("wire [0:{outputs}-1] o_{name};\n");
            if let Some((address, word)) = unit.rom_widths() {
                top += &format!(
                    "wire [{address}-1:0] a_{name};\nreg [{word}-1:0] rom_{name} [0:(1<<{address})-1];\n\
                     initial $readmemb(\"{name}.memb\", rom_{name});\n\
                     wire [{word}-1:0] d_{name} = rom_{name}[a_{name}];\n"
                );
            }
            top += &format!(
                "{name} u_{name} ({});\n",
                self.ports(unit, |it, at| format!("{it}[{at}]"))
            );
            checks += &format!(
                "if (o_{name} !== wanted) $display(\"{name} shows %b at step %0d\", o_{name}, step);\n"
            );
        }
        top += &format!(
            "initial begin\n$readmemb(\"steps.txt\", steps);\n\
             for (step = 1; step <= {count}; step = step + 1) begin\n{{i, wanted}} = steps[step];\n#1;\n\
             {checks}end\n$display(\"%0d steps\", step - 1);\nend\nendmodule\n"
        );
        self.suite.write("top.v", &top);
        self.suite.tool(&format!("iverilog {options} -s top -o top.vvp top.v"), files).ok();
        let log = self.suite.tool("vvp -n top.vvp", &[]).ok();
        assert!(log == format!("{count} steps\n"), "{log:.600}");
    }

    pub fn play_in_ghdl(&self) {
        let (inputs, outputs) = self.widths();
        let (mut signals, mut instances, mut checks) =
            (String::new(), String::new(), String::new());
        for unit in &self.suite.units {
            let name = &unit.name;
            signals += &format!("signal o_{name} : std_logic_vector(0 to {outputs}-1);\n");
            if let Some(((address, word), words)) = unit.rom_widths().zip(unit.rom.as_ref()) {
                let word = format!("std_logic_vector({word}-1 downto 0)");
                signals += &format!(
                    "signal a_{name} : std_logic_vector({address}-1 downto 0);\nsignal d_{name} : {word};\n\
                     type words_{name} is array (natural range <>) of {word};\n\
                     constant rom_{name} : words_{name} := (\"{}\");\n",
                    words.join("\", \"")
                );
                instances += &format!(
                    "d_{name} <= (others => 'X') when is_x(a_{name}) \
                     else rom_{name}(to_integer(unsigned(a_{name})));\n"
                );
            }
            let ports = self.ports(unit, |it, at| format!("{it}({at})"));
            instances += &format!("u_{name} : entity work.{name} port map ({ports});\n");
            checks += &format!(
                "assert o_{name} = levels({inputs} to levels'high) \
                 report \"{name} at step \" & integer'image(step) severity failure;\n"
            );
        }
        let top = format!(
            "library ieee;\nuse ieee.std_logic_1164.all;\nuse ieee.numeric_std.all;\nuse std.textio.all;\n\
             entity top is\nend entity;\narchitecture all_units of top is\n\
             signal i : std_logic_vector(0 to {inputs}-1);\n{signals}begin\n{instances}\
             process\nfile steps : text open read_mode is \"steps.txt\";\nvariable row : line;\n\
             variable levels : std_logic_vector(0 to {inputs}+{outputs}-1);\nvariable step : natural := 0;\n\
             begin\nwhile not endfile(steps) loop\nreadline(steps, row);\nstep := step + 1;\n\
             for at in levels'range loop\ncase row(at + 1) is\nwhen '0' => levels(at) := '0';\n\
             when '1' => levels(at) := '1';\nwhen others => levels(at) := 'X';\nend case;\nend loop;\n\
             i <= levels(0 to {inputs}-1);\nwait for 1 ns;\n{checks}end loop;\n\
             write(row, string'(\" \") & integer'image(step) & \" steps\");\nwriteline(output, row);\nwait;\n\
             end process;\nend architecture;\n"
        );
        self.suite.write("top.vhd", &top);
        self.suite.silent(
            "ghdl -a --std=93",
            &[self.suite.files(".vhd"), vec!["top.vhd".into()]].concat(),
        );
        let log = self.suite.tool("ghdl --elab-run --std=93 top", &[]).ok();
        assert!(
            log.lines().count() == 1 && log.ends_with(&format!(" {} steps\n", self.steps.len())),
            "{log:.600}"
        );
    }
}
