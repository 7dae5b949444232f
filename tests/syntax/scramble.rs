//! Writes a tidy source again as a careless person might, without changing what it says.

use fastrand::Rng;

/// How far a scrambled source may stray.
#[derive(Clone, Copy, PartialEq)]
pub enum Liberty {
    /// Only what the formatter must undo.
    Spelling,
    /// Also comments, `allow` comments, blank lines and continued lines.
    Anything,
}

pub fn scramble(source: &str, seed: u64, liberty: Liberty) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), out: String::new(), liberty };
    let mut in_branch = false;
    for line in source.lines() {
        in_branch = (in_branch || line.ends_with('{')) && line != "}";
        for word in line.split_whitespace() {
            writer.word(word, in_branch && !line.ends_with('{'));
        }
        if in_branch && !line.ends_with('{') && writer.random.bool() {
            writer.out.push(',');
        }
        if !in_branch || writer.random.bool() {
            writer.end_line();
        }
    }
    writer.out
}

struct Writer {
    random: Rng,
    out: String,
    liberty: Liberty,
}

impl Writer {
    fn word(&mut self, word: &str, in_branch: bool) {
        self.write_one_of(&[" ", " ", "   ", "\t", "\u{a0}"]);
        match word {
            "->" => self.write_one_of(&["->", "→"]),
            "&" => self.write_one_of(&["&", "&&", "∧"]),
            "|" => self.write_one_of(&["|", "||", "∨"]),
            "if" | "else" | "branch" | "nop" | "end" | "microops" | "start" => {
                self.write_one_of(&[word, &word.to_uppercase()]);
            }
            _ => word.chars().for_each(|character| match character {
                '!' if word != "!=" => self.write_one_of(&["!", "~ ", "¬"]),
                ':' | ',' | '(' | ')' | '[' | ']' => {
                    self.write_one_of(&[&character.to_string(), &format!(" {character} ")]);
                }
                _ => self.out.push(character),
            }),
        }
        let may_break = in_branch || word.ends_with([',', '&', '|', '>']);
        if may_break && self.dares(8) {
            self.end_line();
        }
    }

    fn end_line(&mut self) {
        loop {
            if self.dares(4) {
                let note = format!("// note {} ", self.random.u32(..));
                let allow = "// gsac: allow(dead-arm, unreachable-vertex, useless-condition)";
                self.write_one_of(&[&note, &note, allow]);
            }
            self.write_one_of(&["\n", " \n"]);
            if !self.dares(4) {
                return;
            }
        }
    }

    fn dares(&mut self, one_in: u8) -> bool {
        self.liberty == Liberty::Anything && self.random.u8(..one_in) == 0
    }

    fn write_one_of(&mut self, choices: &[&str]) {
        self.out.push_str(choices[self.random.u8(..choices.len() as u8) as usize]);
    }
}
