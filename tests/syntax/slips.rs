//! One mistake gives one error: seeded single slips in the examples.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::findings::{Finding, check_all};
use crate::support::repository;

/// Shared evenly among the examples.
const SLIPS: usize = 4000;

/// Slips that still give more than one error, each with the text that marks it.
const KNOWN_FAULTS: &[(&str, &[&str])] = &[
    ("an arrow's stand-in that parses", &["done «=» idle", "start «:» fetch"]),
    ("a `;` before words that read like a comment", &["«:;» call", "«nop;» for"]),
    ("a call read as a list of outputs", &["«call,»"]),
    ("a field's name run into its width", &["mode«»HALF"]),
    ("a constant cut short by a line break", &["«)\n» + clog2"]),
];

/// Declares what the examples leave out: classes, default names, and added and nameless members.
const DECLARED: &str = "\
algorithm reader
structure code-sharing
microops rd, wr, load, y1..y4
microops alu[2] { pass = 0, add = 1, sub = 2 }
conditions ready, parity, zero
conditions op[3] { nothing = 0, sum = 0b001 }
exclusive rd, wr
rd affects zero
start -> fetch
fetch: rd, y1
poll: if ready then latch else poll
latch: load
_: alu = add, y2
decode: branch {
  parity -> fetch
  !parity & op == sum -> store
  !parity & (op == 0b1** | op[1]) & !zero -> done
  else -> end
}
store: wr, y3, y4
done: nop -> end
chain first @000 = fetch
chain loading @010 = latch, latch+1
chain last = <end>
class polling @1 = first, α2
";

/// Every form for controllers.
const CONTROLLER: &str = "\
clock sys_clk falling
reset rst_n async
enable running
autostart
const CLOCK_HZ = 12_000
const HALF = CLOCK_HZ / (2 * 1_000) + clog2(4 << 1)
microops cs_n, sclk, load, done, tx
microops mode[HALF - 7] { rest = 0, burst = (1 + 1) }
conditions send, abort, data
active-low rst_n, cs_n
held cs_n, done
registered cs_n, sclk
default tx = 1, mode = *
group begin { load, cs_n, mode = burst }
whenever abort / cs_n = 0 -> idle
power_up: nop for CLOCK_HZ / 100
idle: nop
choose: priority {
  send & data / begin, done = 0 -> bits
  send / tx = !data -> last
  else -> idle
}
bits: repeat 8 {
  _: call pulse(HALF, tx)
  inner: repeat 9 {
    _: if data then continue else shift
    shift: call settle
  } -> test
  test: sclk
}
last: cs_n = 0, done until !send -> idle
macro pulse(half, wire) {
  _: wire for half - 1
  _: if send then return else tail
  tail: sclk
}
routine settle { _: load for 3 }
assume !abort | !send
assume send then !abort within 2
assume send then data until abort
chain booting = power_up to idle
";

/// Every form of the data path.
const DATAPATH: &str = "\
const BITS = 8
inputs go, data[BITS], address[2]
outputs ready, sum[BITS], low[4]
registers left[BITS], right[BITS], flag, mode[2] { idle = 0, busy = 1 }
wire near = left - right < 2, chosen[BITS] = go ? left : right
memory store[4][BITS]
signed left, right
no-reset flag
default left = 5
always low = chosen[3:0] ^ data[7:4]
always go & !flag / flag := !flag
load: ready, {left, right} := {data, store[address]} until go then mode := busy
_: chosen = data, right := -right >> 1 for address + 1 then store[address] := left
pick: priority {
  {left[0], right[0]} == 0b11 -> last
  left >= right / sum := left + 1 -> load
  else / left[address] := flag -> last
}
last: right := {left[3:0], 0x0}
_: if near | mode == idle then load else last
";

fn examples() -> Vec<String> {
    let names = ["booth", "counters", "cpu", "hd44780", "modified_chains", "sdram"];
    let released = names.into_iter().map(crate::support::plain_example);
    let entries = std::fs::read_dir(repository().join("examples")).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "gsa"));
    let current = paths.iter().map(|path| std::fs::read_to_string(path).unwrap());
    let texts = released.chain(current).chain([DECLARED, CONTROLLER, DATAPATH].map(String::from));
    texts.collect::<BTreeSet<_>>().into_iter().collect()
}

/// A valid source that breaks several assertions is rightly told of each.
fn is_cascade(findings: &[Finding]) -> bool {
    let errors = || findings.iter().filter(|it| it.is_error());
    errors().count() > 1 && errors().any(|it| it.code != "assertion-failed")
}

/// Where the words and marks outside comments lie.
fn tokens(source: &str) -> Vec<std::ops::Range<usize>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        let is_word = |c: char| c.is_alphanumeric() || "_*".contains(c);
        let length = match rest.get(..2) {
            Some("//") => rest.find('\n').unwrap(),
            Some("->" | ".." | "==" | "!=" | ":=" | "<=" | ">=" | "<<" | ">>") => 2,
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap(),
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() && !rest.starts_with("//") {
            tokens.push(at..at + length);
        }
        at += length;
    }
    tokens
}

fn slip(token: &str, rng: &mut Rng) -> String {
    let pick =
        |rng: &mut Rng, from: &[&str]| from[rng.u32(..from.len() as u32) as usize].to_string();
    let mut letters: Vec<char> = token.chars().collect();
    let at = rng.u32(..letters.len() as u32) as usize;
    match (rng.u8(..6), token) {
        (0, _) => return String::new(),
        (1, _) => return format!("{token} {token}"),
        (2, _) => {
            return format!("{token}{}", pick(rng, &["$", "?", ";", ".", ",", ")", "(", "\n"]));
        }
        (_, "->") => return pick(rng, &["=>", "goto", "-", ">", "- >", "–>", ":", "="]),
        (_, ":") => return pick(rng, &[";", "=", "：", ".", "::"]),
        (_, ",") => return pick(rng, &[".", ";", "，", "&"]),
        (_, "&") => return pick(rng, &["and", "*", ",", "+"]),
        (_, "|") => return pick(rng, &["or", "+"]),
        (_, "!") => return pick(rng, &["not ", "-"]),
        (_, "==") => return pick(rng, &["=", "===", "is"]),
        (_, "=") => return pick(rng, &["==", ":=", ":"]),
        (_, ":=") => return pick(rng, &["=", "<=", ":", ": ="]),
        (_, "..") => return pick(rng, &["...", ".", "-", " to "]),
        (_, "{" | "[" | "(") => return pick(rng, &["{", "[", "("]),
        (_, "}" | "]" | ")") => return pick(rng, &["}", "]", ")"]),
        (3, _) => letters.insert(at, 'q'),
        (4, _) if at > 0 => letters.swap(at - 1, at),
        (4, _) => letters[0] = letters[0].to_uppercase().next().unwrap(),
        _ => match "acexyop".find(letters[at]) {
            Some(double) => letters[at] = "асехуор".chars().nth(double).unwrap(),
            None => letters[at] = 'z',
        },
    }
    letters.into_iter().collect()
}

#[test]
fn one_slip_gives_at_most_one_error() {
    let mut rng = Rng::with_seed(3);
    let (mut sources, mut lines) = (Vec::new(), Vec::new());
    let examples = examples();
    for example in &examples {
        let tokens = tokens(example);
        for _ in 0..SLIPS / examples.len() {
            let token = tokens[rng.u32(..tokens.len() as u32) as usize].clone();
            let (before, after) = (&example[..token.start], &example[token.end..]);
            let wrong = slip(&example[token], &mut rng);
            let line = (before.rsplit('\n').next().unwrap(), after.lines().next().unwrap());
            lines.push(format!("{}«{wrong}»{}", line.0, line.1));
            sources.push(format!("{before}{wrong}{after}"));
        }
    }
    let (mut caught, mut cascades) = (0, Vec::new());
    for (line, findings) in lines.iter().zip(check_all(&sources)) {
        let errors: Vec<_> =
            findings.iter().filter(|it| it.is_error()).map(|it| &it.message).collect();
        caught += usize::from(!errors.is_empty());
        let is_known = KNOWN_FAULTS.iter().flat_map(|it| it.1).any(|mark| line.contains(mark));
        if is_cascade(&findings) && !is_known {
            cascades.push(format!("{line:?} gives {errors:?}"));
        }
    }
    assert!(cascades.is_empty(), "{} cascades:\n{}", cascades.len(), cascades.join("\n"));
    // Some slips leave a valid source, such as a doubled `!` or another name for the algorithm.
    assert!(10 * caught > 8 * sources.len(), "{caught} of {}", sources.len());
}

#[test]
fn a_line_lost_or_doubled_gives_at_most_one_error() {
    let (mut sources, mut changed) = (Vec::new(), Vec::new());
    for example in examples() {
        let lines: Vec<&str> = example.split_inclusive('\n').collect();
        for (at, line) in lines.iter().enumerate() {
            let names_several =
                ["microops", "conditions", "inputs", "outputs", "registers", "wire"]
                    .iter()
                    .any(|word| line.starts_with(word));
            let is_item = line.starts_with(' ') && !line.contains("->");
            // Without the last vertex, the one above it lacks an arrow as well.
            let is_outer = |line: &&str| line.split(' ').next().unwrap().ends_with(':');
            let is_last = is_outer(line) && !lines[at + 1..].iter().any(is_outer);
            if !(names_several || is_item || is_last) {
                for copies in [0, 2] {
                    sources.push(
                        [&lines[..at], &vec![*line; copies], &lines[at + 1..]].concat().concat(),
                    );
                    changed.push(format!("{copies} × {line:?}"));
                }
            }
        }
    }
    let cascades: Vec<String> = (changed.iter().zip(check_all(&sources)))
        .filter(|(_, findings)| is_cascade(findings))
        .map(|(change, findings)| {
            format!("{change}: {:?}", findings.iter().map(|it| &it.message).collect::<Vec<_>>())
        })
        .collect();
    assert!(cascades.is_empty(), "{}", cascades.join("\n"));
}

#[test]
fn slips_in_the_forms_for_controllers_are_named() {
    let cases = [
        ("sclk, load, done, tx", "load, done, tx", "the microoperation `sclk` is not declared"),
        ("repeat 8 {", "repeat 8 { {", "`{` is written twice"),
        ("(half, wire)", "(half half, wire)", "`half` is written twice"),
        ("(half, wire)", "(half,)", "`pulse` takes 1 argument"),
        ("macro pulse", "macro\npulse", "the line must not break before `pulse`"),
        ("macro pulse(half, wire) {", "", "this `}` closes nothing"),
        ("call pulse(", "call pulse\n(", "the line must not break before `(`"),
        ("for 3 }", "for 3", "this `{` is never closed"),
        ("until !send -> idle", "for 2 - idle", "`idle` is a vertex, not a constant"),
    ];
    let asserting = format!("{CONTROLLER}assume !sclk | cs_n\n");
    let sources = cases.map(|(right, wrong, _)| asserting.replace(right, wrong));
    for ((_, wrong, message), findings) in cases.iter().zip(check_all(&sources)) {
        let errors = findings.iter().filter(|it| it.is_error()).map(|it| it.message.as_str());
        assert_eq!(errors.collect::<Vec<_>>(), [*message], "{wrong}");
    }
}

#[test]
fn shuffled_tokens_never_crash_and_no_fix_overlaps_itself() {
    let marks = "goto not and or elif input stop : : ; ： –> # /* */ $ - > < = у1 0b1 _ \n \n \n";
    let mut words: Vec<&str> = tokens(DECLARED).into_iter().map(|at| &DECLARED[at]).collect();
    words.extend(tokens(CONTROLLER).into_iter().map(|at| &CONTROLLER[at]));
    words.extend(marks.split(' '));
    let mut rng = Rng::with_seed(4);
    let mut source = |_| {
        let opening = [
            "",
            "v: ",
            "v: if ",
            "v: branch { ",
            "chain k ",
            "microops ",
            "v: repeat 2 { ",
            "macro m",
        ][rng.u8(..8) as usize];
        let rest = (0..rng.u8(..9)).map(|_| words[rng.u32(..words.len() as u32) as usize]);
        let rest = rest.collect::<Vec<_>>().join(" ");
        format!("{opening}{rest}\n{}", if rng.bool() { DECLARED } else { "" })
    };
    let sources: Vec<String> = (0..2000).map(&mut source).collect();
    let mut fixes = 0;
    for (source, findings) in sources.iter().zip(check_all(&sources)) {
        for fix in findings.iter().flat_map(|finding| &finding.fixes) {
            assert_ne!(fix.apply(source), *source, "{}", fix.title);
            fixes += 1;
        }
    }
    assert!(fixes > 300, "{fixes}");
}

#[test]
fn every_example_passes_with_warnings_denied() {
    let run = crate::support::gsac_in(repository(), &["check", "--deny-warnings", "examples"]);
    assert_eq!(run.code, Some(0), "{}", run.stdout);
}
