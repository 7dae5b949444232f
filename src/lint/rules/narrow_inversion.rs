//! `narrow-inversion`: `x & !MASK`, where the constant has fewer bits than `x`.

use crate::diagnostic::{Code, Edit, Fix, counted, quoted};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::lower::NarrowInversion;

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let inversions = &context.analysis.source_map.narrow_inversions;
    for same in inversions.chunk_by(|a, b| a.constant == b.constant) {
        let NarrowInversion { constant, width, other_width } = same[0];
        findings.report(Code::NarrowInversion, constant, |start| {
            let written = constant.of(context.text);
            let is_sliceable = written.starts_with(|it: char| it == '(' || it.is_alphabetic());
            let operand = if is_sliceable { written.into() } else { format!("({written})") };
            let sliced = format!("{operand}[{}:0]", other_width - 1);
            let (shown, bits) = (quoted(written), counted(width as usize, "bit"));
            start(format!(
                "`!` inverts only the {bits} of {shown}, so `&` also clears all bits above"
            ))
            .label(format!("the other operand has {other_width}"))
            .help(format!(
                "to keep them, give the constant that width: {}",
                quoted(&format!("!{sliced}"))
            ))
            .fix(Fix::suggested(
                format!("Invert {other_width} bits"),
                vec![Edit::replace(constant, sliced)],
            ))
        });
    }
}
