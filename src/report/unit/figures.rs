//! The parameters, the papers' conditions on them, and the area that follows.

use crate::analysis::Design;
use crate::logic::bits_for;
use crate::report::document::{Heading, Report, ReportTable};
use crate::synth::{Feedback, Parameters};

pub fn add_parameters(report: &mut Report, design: &Design<'_>) {
    let Parameters { m, n, l, g, q, i, r, r1, r2, r3, h } = design.unit.parameters;
    let added = design.graph.operators().filter(|&(id, _)| design.graph[id].is_added()).count();
    let operators = match added {
        0 => "operator vertices".into(),
        _ => format!("operator vertices, with {added} empty that gsac added"),
    };
    let bits = |meaning: &str, width: u32, letter: &str, count: usize| match bits_for(count) {
        least if least == width => format!("{meaning}, ⌈log2 {letter}⌉"),
        least => format!("{meaning}, more than ⌈log2 {letter}⌉ = {least}"),
    };
    let columns =
        [Heading::words("Parameter"), Heading::number("Value"), Heading::words("Meaning")];
    let mut table = ReportTable::new(columns);
    for (letter, value, meaning) in [
        ("M", m as u64, operators),
        ("N", n as u64, "microoperation bits".into()),
        ("L", l as u64, "condition bits".into()),
        ("G", g as u64, "chains".into()),
        ("Q", q as u64, "vertices in the longest chain".into()),
        ("I", i as u64, "classes of pseudoequivalent chains".into()),
        ("R", r.into(), bits("address bits", r, "M", m)),
        ("R1", r1.into(), bits("chain code bits", r1, "G", g)),
        ("R2", r2.into(), bits("component code bits", r2, "Q", q)),
        ("R3", r3.into(), bits("class code bits", r3, "I", i)),
        ("H", h, "rows of the transition table".into()),
    ] {
        table.push([letter, &value.to_string(), &meaning]);
    }
    report.section("Parameters", "", table);
}

pub fn add_conditions(report: &mut Report, design: &Design<'_>) {
    let Design { graph, partition, .. } = design;
    let Parameters { m, q, .. } = design.unit.parameters;
    let (r, r1, r2) = (bits_for(m), partition.chain_width, bits_for(q));
    let mut table =
        ReportTable::new(["Condition", "Holds", "Here", "If it holds"].map(Heading::words));
    let mut add = |condition: &str, holds: bool, here: String, gain: &str| {
        table.push([condition, if holds { "yes" } else { "no" }, &here, gain]);
    };
    let all = graph.vertices.len();
    let share = format!("{m} of {all} vertices");
    add("operators ≥ 75 %", 4 * m >= 3 * all, share, "the graph is linear and suits a counter");
    let widths = format!("{r1} {} {r}", sign(r1, r));
    add("R1 < R", r1 < r, widths, "a chain code is shorter than an address");
    let sum = format!("{r1} + {r2} {} {r}", sign(r1 + r2, r));
    add("R1 + R2 = R", r1 + r2 == r, sum, "code sharing takes no more memory");
    let leaving = partition.chains.iter().rev().filter(|chain| chain.class.is_some());
    let longest = leaving.max_by_key(|chain| chain.vertices.len());
    let (cells, length) = (1 << r2, longest.map_or(0, |chain| chain.vertices.len()));
    let room = longest.map_or("every chain leads to end".into(), |chain| {
        format!("{cells} {} {length} in {}", sign(cells, length), chain.name)
    });
    add("2^R2 > Fg", cells > length, room, "control microinstructions fit in free cells");
    report.section(
        "Conditions of the method",
        "Here R, R1 and R2 are taken before a structure adds anything, and Fg is the length of a \
         chain that does not lead to end. Where a condition fails the unit is still correct.",
        table,
    );
}

fn sign<T: Ord>(left: T, right: T) -> char {
    match left.cmp(&right) {
        std::cmp::Ordering::Less => '<',
        std::cmp::Ordering::Equal => '=',
        std::cmp::Ordering::Greater => '>',
    }
}

pub fn add_area(report: &mut Report, design: &Design<'_>) {
    let Parameters { l, r, r1, r3, h, .. } = design.unit.parameters;
    let layout = &design.unit.layout;
    let (area, read, word) = (layout.area, layout.feedback_width, layout.word_width);
    let titles = ["Matrix", "Formula", "Here"].map(Heading::words);
    let mut table = ReportTable::new(titles.into_iter().chain([Heading::number("Area")]));
    let mut add = |matrix: &str, formula: &str, here: String, area: u64| {
        table.push([matrix, formula, &here, &area.to_string()]);
    };
    add("M1, terms", "2(L + feedback bits)·H", format!("2({l} + {read})·{h}"), area.terms);
    add("M2, excitation functions", "H·R", format!("{h}·{r}"), area.functions);
    add("M3, address decoder", "2R·2^R", format!("2·{r}·{}", 1u64 << r), area.decoder);
    add("M4, control memory", "2^R·word bits", format!("{}·{word}", 1u64 << r), area.memory);
    if let Feedback::Transformer(pairs) = &design.unit.feedback {
        let here = format!("(2·{r1} + {r3})·{}", pairs.len());
        add("code transformer", "(2·R1 + R3)·chains", here, area.transformer);
    }
    add("total", "", String::new(), area.total());
    let has_datapath = !design.graph.datapath.is_empty();
    let scope = if has_datapath { "This area leaves out the data path." } else { "" };
    report.section("Matrix area", scope, table);
}
