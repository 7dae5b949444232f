//! Reads what `--target gal22v10` writes, with no code of gsac.

use std::collections::HashMap;

/// The fuses of a JEDEC file, whose checksums must be right.
pub fn fuses(jedec: &str) -> Vec<bool> {
    let (sent, checksum) = jedec.split_at(jedec.find('\x03').unwrap() + 1);
    let sum = sent.bytes().map(u32::from).sum::<u32>() % 0x1_0000;
    assert_eq!(checksum.trim(), format!("{sum:04X}"));
    let fields = sent.strip_prefix('\x02').unwrap().split('*').skip(1).map(str::trim);
    let (mut fuses, mut stated) = (Vec::new(), None);
    for field in fields {
        if let Some(count) = field.strip_prefix("QF") {
            fuses = vec![false; count.parse().unwrap()];
        } else if let Some((first, digits)) =
            field.strip_prefix('L').and_then(|it| it.split_once(' '))
        {
            let first: usize = first.parse().unwrap();
            digits.chars().enumerate().for_each(|(at, digit)| fuses[first + at] = digit == '1');
        } else if let Some(checksum) = field.strip_prefix('C') {
            stated = u32::from_str_radix(checksum, 16).ok();
        } else {
            assert!(["QP24", "G0", "F0", "\x03"].contains(&field), "{field}");
        }
    }
    let byte = |bits: &[bool]| bits.iter().rev().fold(0, |high, &bit| 2 * high + u32::from(bit));
    assert_eq!(stated, Some(fuses.chunks(8).map(byte).sum::<u32>() % 0x1_0000));
    assert_eq!(fuses.len(), 5892);
    fuses
}

/// The names of the 24 pins in a PLD source.
pub fn labels(pld: &str) -> Vec<&str> {
    statements(pld).take(2).flat_map(str::split_whitespace).collect()
}

fn statements(pld: &str) -> impl Iterator<Item = &str> {
    let lines = pld.lines().skip(2).take_while(|&line| line != "DESCRIPTION");
    lines.filter(|line| !line.is_empty() && !line.starts_with(';'))
}

/// The fuses of the array that a PLD source asks for.
pub fn assembled(pld: &str) -> Vec<bool> {
    const COLUMNS: [usize; 22] =
        [1, 23, 2, 22, 3, 21, 4, 20, 5, 19, 6, 18, 7, 17, 8, 16, 9, 15, 10, 14, 11, 13];
    const STARTS: [usize; 10] = [44, 440, 924, 1496, 2156, 2904, 3652, 4312, 4884, 5368];
    let pins: HashMap<&str, usize> = labels(pld).into_iter().zip(1..).collect();
    let equations: Vec<_> =
        statements(pld).skip(2).map(|it| it.split_once(" = ").unwrap()).collect();
    let mut fuses = vec![false; 5808];
    for &(left, sum) in &equations {
        let mut first = 0;
        if left != "AR" {
            first = STARTS[23 - pins[left.trim_start_matches('/').trim_end_matches(".R")]] + 44;
            fuses[first - 44..first].fill(true);
        }
        for (at, term) in sum.split('+').map(str::trim).filter(|&it| it != "GND").enumerate() {
            let row = &mut fuses[first + 44 * at..][..44];
            row.fill(true);
            for factor in term.split(" * ").filter(|&it| it != "VCC") {
                let name = factor.trim_start_matches('/');
                let is_flipped = equations.iter().any(|it| it.0 == format!("{name}.R"));
                let column = COLUMNS.iter().position(|&pin| pin == pins[name]).unwrap();
                row[2 * column + usize::from((name != factor) != is_flipped)] = false;
            }
        }
    }
    fuses
}

/// The rows of the table under a heading of a Markdown report.
pub fn table(report: &str, heading: &str) -> Vec<Vec<String>> {
    let section = report.split("\n## ").find(|it| it.starts_with(heading)).unwrap_or_default();
    let cells =
        |line: &str| line.split('|').skip(1).map(|it| it.trim().replace(['\\', '`'], "")).collect();
    section.lines().filter(|line| line.starts_with('|')).skip(2).map(cells).collect()
}
