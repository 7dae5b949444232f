//! The whole unit as JSON, one chain, cell or row a line so that it diffs well.

mod datapath;
mod forms;

use serde::Serialize;

use super::{Options, Output, size};
use crate::analysis::Design;
use crate::graph::SignalKind;
use crate::logic::bit_string;
use crate::report::GENERATED;
use crate::synth::{Cell, ChainId, ClassId, Jump, Source};
use forms::Assignments;

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct ChainRecord<'a> {
    name: &'a str,
    code: String,
    vertices: Vec<&'a str>,
    class: Option<&'a str>,
    class_code: Option<String>,
}

#[derive(Serialize)]
struct ClassRecord<'a> {
    name: &'a str,
    code: String,
    chains: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    intervals: Vec<String>,
}

#[derive(Serialize)]
struct CellRecord<'a> {
    address: String,
    vertex: Option<&'a str>,
    microops: Vec<String>,
    y0: bool,
    #[serde(rename = "yE")]
    ye: bool,
    class_code: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cycles: Option<u64>,
    #[serde(skip_serializing_if = "Assignments::is_empty")]
    sets: Assignments,
    #[serde(skip_serializing_if = "Option::is_none")]
    word: Option<String>,
}

#[derive(Serialize)]
struct RowRecord {
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<String>,
    to: String,
    address: Option<String>,
    when: Vec<String>,
    #[serde(skip_serializing_if = "Assignments::is_empty")]
    sets: Assignments,
    #[serde(skip_serializing_if = "Assignments::is_empty")]
    updates: Assignments,
}

pub fn write(design: &Design<'_>, _: &Options) -> Output {
    let Design { graph, partition, unit, .. } = design;
    let is_plain = forms::is_plain(unit);
    if !is_plain {
        size::check("the JSON", unit.cells.len() as u64 * u64::from(unit.layout.word_width))?;
    }
    let mut object = Object(Vec::new());
    object.field("format", &FORMAT);
    object.field("comment", &GENERATED);
    object.field("algorithm", &graph.name);
    object.field("structure", &unit.layout.structure.name());
    object.field("parameters", &unit.parameters);
    object.field("area", &unit.layout.area.total());
    object.list("chains", partition.chain_ids().map(|id| chain(design, id)));
    object.list("classes", partition.class_ids().map(|id| class(design, id)));
    object.list("memory", unit.cells.iter().map(|used| cell(design, used, is_plain)));
    object.list("transitions", unit.rows().map(|(from, jump)| row(design, Some(from), jump)));
    object.list_if_any("whenever", unit.whenever.jumps.iter().map(|it| row(design, None, it)));
    object.list_if_any("word", forms::fields(design).filter(|_| !is_plain));
    object.list_if_any("registers", forms::registers(graph));
    object.list_if_any("statuses", forms::statuses(graph));
    object.list_if_any("ports", forms::ports(graph));
    object.list_if_any("data_signals", datapath::signals(graph));
    object.list_if_any("data_memories", datapath::memories(graph));
    object.list_if_any("transfers", datapath::meanings(graph, SignalKind::Microop));
    object.list_if_any("comparisons", datapath::meanings(graph, SignalKind::Condition));
    object.list_if_any("always", graph.always.iter().map(|(_, text)| &**text));
    if let Some(interface) = forms::interface(graph) {
        object.field("interface", &interface);
    }
    object.0.extend(b"\n}\n");
    Ok(object.0)
}

fn chain<'a>(design: &Design<'a>, id: ChainId) -> ChainRecord<'a> {
    let Design { graph, partition, .. } = *design;
    let (chain, layout) = (&partition[id], &design.unit.layout);
    let class = chain.class.map(|class| &partition[class]);
    ChainRecord {
        name: &chain.name,
        code: bit_string(layout.chain_code(id), layout.chain_width),
        vertices: chain.vertices.iter().map(|&vertex| graph[vertex].name.as_str()).collect(),
        class: class.map(|class| class.name.as_str()),
        class_code: class.map(|class| bit_string(class.code, partition.class_width)),
    }
}

fn class<'a>(design: &Design<'a>, id: ClassId) -> ClassRecord<'a> {
    let (partition, layout) = (design.partition, &design.unit.layout);
    let intervals = layout.intervals[id.index()].iter();
    ClassRecord {
        name: &partition[id].name,
        code: bit_string(partition[id].code, partition.class_width),
        chains: partition[id].chains.iter().map(|&chain| partition[chain].name.as_str()).collect(),
        intervals: intervals.map(|code| code.pattern(layout.chain_width)).collect(),
    }
}

fn cell<'a>(design: &Design<'a>, cell: &Cell, is_plain: bool) -> CellRecord<'a> {
    let (graph, unit) = (design.graph, &design.unit);
    let word = &unit.layout.word;
    let is_kept = |bit: u32| word.sets_bit(bit).is_some_and(|sets| !cell.bit(sets));
    let asserted = unit.outputs(cell);
    let microops = asserted.iter().filter(|&&bit| !is_kept(bit));
    let digit = |bit| if cell.bit(bit) { '1' } else { '0' };
    CellRecord {
        cycles: Some(unit.cycles(cell)).filter(|&cycles| cycles > 1),
        sets: if is_plain {
            Assignments::new()
        } else {
            forms::outputs(graph, &unit.settings(cell))
        },
        word: (!is_plain).then(|| (0..word.width()).rev().map(digit).collect()),
        address: bit_string(cell.address, unit.layout.address_width),
        vertex: cell.role.vertex().map(|id| graph[id].name.as_str()),
        microops: microops.map(|&bit| graph.microop_name(bit)).collect(),
        y0: cell.bit(unit.y0_bit()),
        ye: cell.bit(unit.ye_bit()),
        class_code: unit.class_code_in(cell).map(|code| bit_string(code, unit.parameters.r3)),
    }
}

fn row(design: &Design<'_>, source: Option<&Source>, jump: &Jump) -> RowRecord {
    let Design { graph, partition, unit, .. } = design;
    RowRecord {
        from: source.map(|source| source.subject.name(graph, partition)),
        code: source.map(|source| source.code.pattern(unit.layout.feedback_width)),
        to: jump.to.name(graph, partition),
        address: jump.to.role().map(|_| bit_string(jump.address, unit.layout.address_width)),
        when: graph.literal_names(&jump.when),
        sets: forms::outputs(graph, &jump.effects.outputs),
        updates: forms::updates(graph, &jump.effects.updates),
    }
}

/// The top-level object, written a record at a time.
struct Object(Vec<u8>);

impl Object {
    fn key(&mut self, key: &str) {
        let opener = if self.0.is_empty() { '{' } else { ',' };
        self.0.extend(format!("{opener}\n  \"{key}\": ").bytes());
    }

    /// Only a map with keys other than strings could fail to serialize, and no record has one.
    fn value(&mut self, value: &impl Serialize) {
        serde_json::to_writer(&mut self.0, value).ok();
    }

    fn field(&mut self, key: &str, value: &impl Serialize) {
        self.key(key);
        self.value(value);
    }

    fn list_if_any(&mut self, key: &str, records: impl Iterator<Item = impl Serialize>) {
        let mut records = records.peekable();
        if records.peek().is_some() {
            self.list(key, records);
        }
    }

    fn list(&mut self, key: &str, records: impl Iterator<Item = impl Serialize>) {
        self.key(key);
        let mut is_empty = true;
        for record in records {
            self.0.extend(if is_empty { b"[\n    " } else { b",\n    " });
            is_empty = false;
            self.value(&record);
        }
        self.0.extend(if is_empty { "[]" } else { "\n  ]" }.bytes());
    }
}
