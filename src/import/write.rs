//! Writes a [`Scheme`] as source text.

use super::names::{self, NameRequest};
use super::notation::Notation;
use super::scheme::{Body, OutputTiming, Scheme, SchemeArm, SchemeVertex, Successor};
use crate::text::fold_into_ranges;

/// Declarations are split to stay within this many characters.
const WIDTH: usize = 90;

pub fn source(scheme: &Scheme, algorithm: Option<&str>, timing: OutputTiming) -> String {
    let [microops, conditions] =
        &Notation::of([(&scheme.microops, 'y'), (&scheme.conditions, 'x')]);
    let named = scheme.vertices.iter().filter(|vertex| !vertex.name.is_empty());
    let requests =
        named.map(|it| NameRequest { name: &it.name, prefix: 's', invented: it.invented });
    let mut labels = names::distinct(&requests.collect::<Vec<_>>()).into_iter();
    let labels = scheme.vertices.iter().map(|vertex| {
        let label = if vertex.name.is_empty() { None } else { labels.next() };
        label.unwrap_or_else(|| "_".into())
    });
    let vertices: &[String] = &labels.collect::<Vec<_>>();

    let mut writer = SchemeWriter { text: String::new(), microops, conditions, vertices };
    for note in &scheme.notes {
        writer.comment("//", note);
    }
    if let Some(name) = algorithm {
        writer.line(&format!("algorithm {}", names::legal(name, 'a')));
    }
    writer.blank_line();
    if timing != OutputTiming::Moore {
        writer.line("autostart\n");
    }
    writer.declare("microops", microops);
    writer.declare("conditions", conditions);
    if timing == OutputTiming::Registered {
        writer.list("registered", &microops.names.iter().map(String::as_str).collect::<Vec<_>>());
    }
    writer.blank_line();
    if scheme.start != 0 {
        writer.line(&format!("start -> {}\n", vertices[scheme.start]));
    }
    for index in 0..scheme.vertices.len() {
        writer.vertex(&scheme.vertices, index);
    }
    writer.text.truncate(writer.text.trim_end().len());
    writer.text + "\n"
}

struct SchemeWriter<'a> {
    text: String,
    microops: &'a Notation<'a>,
    conditions: &'a Notation<'a>,
    vertices: &'a [String],
}

impl SchemeWriter<'_> {
    fn line(&mut self, line: &str) {
        self.text.push_str(line);
        self.text.push('\n');
    }

    fn blank_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    /// Foreign text may hold line breaks, which must not end the comment.
    fn comment(&mut self, marker: &str, text: &str) {
        let words = text.split(|c: char| c.is_whitespace() || c.is_control());
        let words: Vec<_> = [marker].into_iter().chain(words.filter(|it| !it.is_empty())).collect();
        self.line(&words.join(" "));
    }

    /// A field, or a signal with something to say, gets a line of its own; the others share lines.
    fn declare(&mut self, keyword: &str, notation: &Notation) {
        let mut plain = Vec::new();
        for (index, signal) in notation.signals.list.iter().enumerate() {
            let name = &notation.names[index];
            let meaning =
                signal.meaning.as_ref().or((signal.name != *name).then_some(&signal.name));
            if meaning.is_none() && signal.field.is_none() {
                plain.push(name.as_str());
                continue;
            }
            self.list(keyword, &std::mem::take(&mut plain));
            if let Some(meaning) = meaning {
                self.comment("///", meaning);
            }
            let mut line = format!("{keyword} {name}");
            if let Some(field) = &signal.field {
                line += &format!("[{}]", field.width);
            }
            if !notation.values[index].is_empty() {
                let values = notation.values[index].iter().enumerate();
                let values: Vec<_> =
                    values.map(|(value, name)| format!("{name} = {value}")).collect();
                line += &format!(" {{ {} }}", values.join(", "));
            }
            self.line(&line);
        }
        self.list(keyword, &plain);
    }

    fn list(&mut self, keyword: &str, names: &[&str]) {
        let mut line = String::new();
        for item in fold_into_ranges(names.iter().map(|&name| (name, true))) {
            if !line.is_empty() && line.len() + item.len() > WIDTH {
                self.line(&std::mem::take(&mut line));
            }
            line +=
                &if line.is_empty() { format!("{keyword} {item}") } else { format!(", {item}") };
        }
        if !line.is_empty() {
            self.line(&line);
        }
    }

    fn vertex(&mut self, vertices: &[SchemeVertex], index: usize) {
        for remark in &vertices[index].remarks {
            self.comment("///", remark);
        }
        let name = &self.vertices[index];
        match &vertices[index].body {
            Body::Operator { outputs, next } => {
                let raised = self.microops.outputs(outputs);
                let line = format!("{name}: {}", if raised.is_empty() { "nop" } else { &raised });
                // Vertices that share a successor read best as one paragraph, each with its arrow.
                let goes_there_too = |other: Option<&SchemeVertex>| {
                    let body = other.map(|other| &other.body);
                    matches!(body, Some(Body::Operator { next: its, .. }) if its == next)
                };
                let falls_through = *next == Successor::Vertex(index + 1);
                if falls_through && !goes_there_too(vertices[..index].last()) {
                    return self.line(&line);
                }
                self.line(&format!("{line} -> {}", self.target(*next)));
                if falls_through || goes_there_too(vertices.get(index + 1)) {
                    return;
                }
            }
            Body::Conditional { arms, otherwise } => match (arms.as_slice(), *otherwise) {
                ([SchemeArm { guard, outputs, to: then }], Some(otherwise))
                    if otherwise != Successor::Never && outputs.is_empty() =>
                {
                    let tests_on = [*then, otherwise].contains(&Successor::Vertex(index + 1))
                        && vertices[index + 1].is_conditional();
                    let (then, otherwise) = (self.target(*then), self.target(otherwise));
                    let guard = self.conditions.guard(guard);
                    self.line(&format!("{name}: if {guard} then {then} else {otherwise}"));
                    if tests_on {
                        return;
                    }
                }
                _ => {
                    self.line(&format!("{name}: branch {{"));
                    for SchemeArm { guard, outputs, to } in arms {
                        let mut line = format!("  {}", self.conditions.guard(guard));
                        if !outputs.is_empty() {
                            line += &format!(" / {}", self.microops.outputs(outputs));
                        }
                        self.line(&format!("{line} -> {}", self.target(*to)));
                    }
                    if let Some(target) = *otherwise {
                        self.line(&format!("  else -> {}", self.target(target)));
                    }
                    self.line("}");
                }
            },
        }
        self.blank_line();
    }

    fn target(&self, target: Successor) -> &str {
        match target {
            Successor::Vertex(index) => &self.vertices[index],
            Successor::End => "end",
            Successor::Never => "never",
        }
    }
}
