//! The report's tables of ports and of assertions.

use crate::reading::{emit, rows, text_table};
use crate::support::example;

/// The name, direction and width of each port in the header of a Verilog module.
fn declared(verilog: &str) -> Vec<Vec<String>> {
    let header = verilog.lines().take_while(|line| line.trim() != ");");
    let port = |line: &str| {
        let words: Vec<&str> =
            line.split("//").next()?.split('=').next()?.split_whitespace().collect();
        let direction =
            ["in", "out"].into_iter().find(|it| words.first() == Some(&&*format!("{it}put")))?;
        let high = words
            .iter()
            .find_map(|it| it.strip_prefix('[')?.split(':').next()?.parse::<u32>().ok());
        let name = words.last()?.trim_end_matches(',');
        Some(vec![name.into(), direction.into(), (high.unwrap_or(0) + 1).to_string()])
    };
    header.filter_map(port).collect()
}

#[test]
fn the_ports_are_those_of_the_verilog_module() {
    let stalling = "autostart\nenable en\nmicroops y[3]\na: y = 5 -> a\n".to_owned();
    let examples = ["modified_chains", "uart_tx", "hd44780", "sdram", "cpu"]
        .map(|name| (example(name), "counter"));
    for (source, structure) in examples.into_iter().chain([(stalling, "class-vertex")]) {
        let table = text_table(&emit(&source, structure, "report"), "Ports");
        let listed: Vec<_> = table[1..].iter().map(|row| row[..3].to_vec()).collect();
        assert_eq!(listed, declared(&emit(&source, structure, "verilog")), "{source}");
    }
}

#[test]
fn each_assertion_has_its_verdict() {
    let source = "microops y, z\nconditions x\na: y until x\nb: z -> a\n\
                  assume y then x within 3\nassert y then z within 9\nassert y & z then y for 1\n";
    let expected = "Line | Statement | Verdict
        5 | assume y then x within 3 | assumed
        6 | assert y then z within 9 | proven
        7 | assert y & z then y for 1 | tests nothing";
    assert_eq!(text_table(&emit(source, "auto", "report"), "Assertions"), rows(expected));
}
