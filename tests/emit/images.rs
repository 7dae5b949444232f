//! Every image format, read back by an outside tool or by the rules of its manual.

use std::fs;
use std::process::Command;

use fastrand::Rng;
use libtest_mimic::Trial;

use crate::support::project::Project;
use crate::support::tools::trials;
use crate::support::{example, gsac, run};

const MICROOP_COUNTS: [usize; 7] = [0, 6, 7, 14, 62, 63, 131];

pub fn tests() -> Vec<Trial> {
    trials![
        the_papers_memory_is_as_published,
        every_format_holds_the_words,
        "iverilog" icarus_reads_memb_and_memh,
        "srec_cat" srecord_reads_intel_hex,
        "srec_cat" srecord_reads_every_lane,
        "srec_cat" intel_hex_goes_past_64_kib,
        what_is_too_large_is_refused,
        logisim_is_warned_of_what_it_would_cut,
        a_lane_left_from_a_wider_word_is_stale,
    ]
}

/// A source, and its words in binary as the manual lays them out.
struct Memory {
    project: Project,
    words: Vec<String>,
}

impl Memory {
    /// One chain of 21 vertices, whose addresses are their positions.
    fn random(microops: usize) -> Self {
        let mut rng = Rng::with_seed(microops as u64);
        let declared: String = (0..microops).map(|bit| format!("microops m{bit}\n")).collect();
        let (mut source, mut words) = (format!("structure counter\n{declared}"), Vec::new());
        for position in 0..21 {
            let raised: Vec<usize> = (0..microops).filter(|_| rng.bool()).collect();
            let names: Vec<String> = raised.iter().map(|bit| format!("m{bit}")).collect();
            let body = if names.is_empty() { "nop".into() } else { names.join(", ") };
            let (arrow, flags) = if position == 20 { (" -> end", "10") } else { ("", "01") };
            source += &format!("v{position}: {body}{arrow}\n");
            let bits = (0..microops).rev().map(|bit| if raised.contains(&bit) { '1' } else { '0' });
            words.push(flags.chars().chain(bits).collect());
        }
        words.resize(32, "0".repeat(microops + 2));
        Self { project: Project::with(&[("a.gsa", source)]), words }
    }

    /// Two words at each end of a memory with addresses of `width` bits.
    fn sparse(width: usize, microops: usize) -> Self {
        let mut words = vec!["0".repeat(microops + 2); 1 << width];
        let top = words.len() - 2;
        for (address, flags, bits) in [(0, 1, 1), (1, 0, 2), (top, 1, 3), (top + 1, 2, 4)] {
            words[address] = format!("{flags:02b}{bits:0microops$b}");
        }
        Self { project: Project::with(&[("a.gsa", sparse_source(width, microops))]), words }
    }

    fn emit(&self, options: &str) -> String {
        self.project.run(&format!("synth a.gsa {options}")).ok()
    }

    fn word_bytes(&self) -> Vec<Vec<u8>> {
        let bytes = |word: &String| {
            let byte = |digits| u8::from_str_radix(str::from_utf8(digits).unwrap(), 2).unwrap();
            word.as_bytes().rchunks(8).rev().map(byte).collect()
        };
        self.words.iter().map(bytes).collect()
    }

    fn tool(&self, command: &str) -> String {
        let mut words = command.split(' ');
        let mut command = Command::new(words.next().unwrap());
        let finished = run(command.args(words).current_dir(self.project.path("")), "");
        assert_eq!(finished.stderr, "");
        finished.ok()
    }

    fn read_by_srecord(&self, file: &str, format: &str) -> Vec<u8> {
        self.tool(&format!("srec_cat {file} {format} -o back.bin -binary"));
        fs::read(self.project.path("back.bin")).unwrap()
    }
}

fn sparse_source(width: usize, microops: usize) -> String {
    let (zeros, ones) = ("0".repeat(width - 1), "1".repeat(width - 1));
    format!(
        "structure code-sharing\nmicroops m1..m{microops}\na: m1\nb: m2\nc: m1, m2\nd: m3 -> end\n\
         chain p @{zeros} = a, b\nchain q @{ones} = c, d\n"
    )
}

/// The first two chains of Table 2 in Barkalov, Krasichkov and Miroshkin, and the last word.
fn the_papers_memory_is_as_published() {
    let image = gsac(&["synth", "-", "--emit", "memb"], example("modified_chains")).ok();
    let words: Vec<&str> = image.lines().skip(1).collect();
    let published = "01000011 01000100 01001001 00000000 01000110 01000011 00000001 00000000";
    assert_eq!(
        (words.len(), words[..8].join(" ").as_str(), words[27]),
        (32, published, "10100000")
    );
}

fn every_format_holds_the_words() {
    for microops in MICROOP_COUNTS {
        let (memory, width) = (Memory::random(microops), microops + 2);
        memory.emit("-o a.bin");
        assert_eq!(fs::read(memory.project.path("a.bin")).unwrap(), memory.word_bytes().concat());
        assert_eq!(read_mif(&memory.emit("--emit mif"), width), memory.words);
        assert_eq!(read_coe(&memory.emit("--emit coe")), memory.words);
        assert_eq!(read_logisim(&memory.emit("--emit logisim"), width), memory.words);
        assert_eq!(
            read_word_hex(&memory.emit("--emit ihex --word-addressed")),
            memory.word_bytes()
        );
    }
}

fn read_mif(text: &str, width: usize) -> Vec<String> {
    let code: String =
        text.lines().flat_map(|line| line.split("--").next().unwrap().split(' ')).collect();
    let head = format!("DEPTH=32;WIDTH={width};ADDRESS_RADIX=HEX;DATA_RADIX=BIN;CONTENTBEGIN");
    let pairs = code.strip_prefix(&head).unwrap().strip_suffix(";END;").unwrap().split(';');
    let word = |(pair, position): (&str, u32)| {
        let (address, word) = pair.split_once(':').unwrap();
        assert_eq!(u32::from_str_radix(address, 16), Ok(position));
        word.into()
    };
    pairs.zip(0..).map(word).collect()
}

fn read_coe(text: &str) -> Vec<String> {
    let code: String = text.lines().filter(|line| !line.starts_with(';')).collect();
    let vector = code.strip_prefix("memory_initialization_radix=2;memory_initialization_vector=");
    vector.unwrap().strip_suffix(';').unwrap().split(',').map(String::from).collect()
}

fn read_logisim(text: &str, width: usize) -> Vec<String> {
    let binary = |word: &str| {
        let bits: String =
            word.chars().map(|d| format!("{:04b}", d.to_digit(16).unwrap())).collect();
        format!("{:0>width$}", bits.trim_start_matches('0'))
    };
    text.strip_prefix("v2.0 raw\n").unwrap().split_whitespace().map(binary).collect()
}

/// Takes the three kinds of record that Quartus documents, with a word in each data record.
fn read_word_hex(text: &str) -> Vec<Vec<u8>> {
    let (mut words, mut base) = (Vec::new(), 0);
    for line in text.strip_suffix(":00000001FF\n").unwrap().lines() {
        let digits = line.strip_prefix(':').unwrap();
        let byte = |at: usize| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
        let bytes: Vec<u8> = (0..digits.len()).step_by(2).map(byte).collect();
        assert_eq!(bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>() % 256, 0, "{line}");
        assert_eq!(usize::from(bytes[0]) + 5, bytes.len(), "{line}");
        let number = |at: usize| usize::from(bytes[at]) * 256 + usize::from(bytes[at + 1]);
        if bytes[3] == 2 {
            base = number(4) * 16;
        } else {
            assert_eq!((bytes[3], base + number(1)), (0, words.len()), "{line}");
            words.push(bytes[4..bytes.len() - 1].to_vec());
        }
    }
    words
}

fn icarus_reads_memb_and_memh() {
    for microops in MICROOP_COUNTS {
        let memory = Memory::random(microops);
        memory.emit("-o a.memb -o a.memh");
        let top = format!(
            "module top; reg [{}:0] b [0:31], h [0:31]; integer i; initial begin\n\
             $readmemb(\"a.memb\", b); $readmemh(\"a.memh\", h);\n\
             for (i = 0; i < 32; i = i + 1) $display(\"%b %b\", b[i], h[i]); end endmodule",
            microops + 1
        );
        fs::write(memory.project.path("top.v"), top).unwrap();
        memory.tool("iverilog -o top.vvp top.v");
        let expected: String = memory.words.iter().map(|word| format!("{word} {word}\n")).collect();
        assert_eq!(memory.tool("vvp top.vvp"), expected);
    }
}

fn srecord_reads_intel_hex() {
    for memory in MICROOP_COUNTS.map(Memory::random) {
        memory.emit("-o a.hex");
        assert_eq!(memory.read_by_srecord("a.hex", "-intel"), memory.word_bytes().concat());
    }
}

fn srecord_reads_every_lane() {
    let memory = Memory::random(19);
    memory.emit("--lanes -o a.hex -o a.mif -o a.logisim -o a.memh -o a.bin");
    let formats = [
        ("hex", "intel"),
        ("mif", "mif"),
        ("logisim", "logisim"),
        ("memh", "vmem"),
        ("bin", "binary"),
    ];
    for (extension, format) in formats {
        for lane in 0..3 {
            let expected: Vec<u8> = memory.word_bytes().iter().map(|word| word[2 - lane]).collect();
            let read =
                memory.read_by_srecord(&format!("a.lane{lane}.{extension}"), &format!("-{format}"));
            assert_eq!(read, expected, "lane {lane} of {format}");
        }
        assert!(!memory.project.path(&format!("a.lane3.{extension}")).exists());
    }
}

fn intel_hex_goes_past_64_kib() {
    let wide = Memory::sparse(17, 20);
    wide.emit("-o a.hex");
    assert!(wide.read_by_srecord("a.hex", "-intel") == wide.word_bytes().concat());
    assert!(read_word_hex(&wide.emit("--emit ihex --word-addressed")) == wide.word_bytes());

    // With a byte to a word, words and bytes have the same addresses.
    let narrow = Memory::sparse(17, 3);
    narrow.emit("--word-addressed -o a.hex");
    assert!(narrow.read_by_srecord("a.hex", "-intel") == narrow.word_bytes().concat());
}

fn what_is_too_large_is_refused() {
    for (source, options) in [
        (sparse_source(32, 3), ["bin", "--rom=logic"]),
        (sparse_source(32, 3), ["verilog", "--rom=block"]),
        (sparse_source(2, 2039), ["ihex", "--word-addressed"]),
    ] {
        let refused = gsac(&[&["synth", "-", "--emit"], &options[..]].concat(), source);
        assert_eq!((refused.code, refused.stdout.as_str()), (Some(1), ""));
        assert!(refused.stderr.contains("limit-exceeded"), "{}", refused.stderr);
    }
}

fn logisim_is_warned_of_what_it_would_cut() {
    let warning =
        |microops| Memory::random(microops).project.run("synth a.gsa --emit logisim").stderr;
    assert!(!warning(30).contains("Logisim"));
    assert!(warning(31).contains("wider than classic Logisim's 32 bits"));
    assert!(warning(63).contains("wider than Logisim's 64 bits"));
}

fn a_lane_left_from_a_wider_word_is_stale() {
    let others = [("out/a.lane2.bin", ""), ("out/b.lane2.hex", ""), ("out/a.lane02.hex", "")];
    let project =
        Project::with(&[&others[..], &[("a.gsa", "microops y[9]\na: y = 1 -> end\n")]].concat());
    let synth = |more: &str| project.run(&format!("synth a.gsa --lanes -o out/a.hex{more}"));
    synth("").ok();
    synth(" --check").ok();
    fs::write(project.path("a.gsa"), "microops y\na: y -> end\n").unwrap();
    for (more, code) in [("", 0), (" --check", 1)] {
        let run = synth(more);
        assert!(run.code == Some(code) && run.stderr.contains("a.lane1.hex is left"), "{run:?}");
    }
    fs::remove_file(project.path("out/a.lane1.hex")).unwrap();
    synth(" --check").ok();
}
