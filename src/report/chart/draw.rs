//! Draws the shapes and wires of a finished layout.

use super::layout::{ChartLayout, WirePart};
use super::model::{Caption, ChainFrame, ChartNode, Shape, Terminal};
use super::shapes::{Outline, PADDING, STRIP};
use crate::report::picture::{
    ADDRESS, Anchor, CODE, COLOURS, FAINT, FAINT_INK, INK, LABEL, LINE_HEIGHT, PAPER, Picture,
    Position, SMALL, escape, path,
};

const DASHED: &str = r#" stroke-dasharray="4 3""#;

pub fn chart(nodes: &[ChartNode], outlines: &[Outline], layout: &ChartLayout) -> Picture {
    let mut picture = Picture::default();
    for ((node, outline), &top) in nodes.iter().zip(outlines).zip(&layout.tops) {
        if let Shape::Chain(chain) = &node.shape {
            frame(&mut picture, outline, top, chain);
            continue;
        }
        let caption = node.shape.caption();
        clickable(&mut picture, caption, |picture| match node.shape {
            Shape::Terminal(terminal, _) => {
                let dashes = if terminal == Terminal::Stub { DASHED } else { "" };
                oval(picture, outline, top, caption, &(solid("gsa-terminal") + dashes));
            }
            Shape::Outputs(_) => {
                oval(picture, outline, top, caption, &solid("gsa-operator gsa-outputs"))
            }
            Shape::Call(_) => call(picture, outline, top, caption),
            Shape::OpenCall(_) => {
                oval(picture, outline, top, caption, &solid("gsa-terminal"));
                name_beside(picture, outline, top, caption);
            }
            Shape::Test(_) | Shape::Branch(_) => diamond(picture, outline, top, caption),
            _ => picture.centred(LABEL, (top.0, top.1 + outline.height / 2), &caption.lines),
        });
    }
    for wire in &layout.wires {
        match wire {
            WirePart::Line(points) => picture.line(points),
            WirePart::Arrow(points) => picture.arrow(points),
            WirePart::Junction(at) => picture.dot(*at),
            WirePart::Outcome(at, value) => {
                picture.text(SMALL, Anchor::Middle, *at, if *value { "1" } else { "0" });
            }
        }
    }
    picture
}

fn clickable(picture: &mut Picture, caption: &Caption, draw: impl FnOnce(&mut Picture)) {
    let offset = caption.offset.map(|offset| format!(r#" data-offset="{offset}""#));
    let tip = caption.docs.as_ref().map(|docs| format!("<title>{}</title>", escape(docs)));
    let ids: Vec<String> = caption.vertices.iter().map(|id| id.index().to_string()).collect();
    let (ids, name) = (ids.join(" "), escape(&caption.whole_name));
    let vertex = (!ids.is_empty()).then(|| format!(r#" data-vertex="{ids}" data-name="{name}""#));
    let [offset, vertex, tip] = [offset, vertex, tip].map(Option::unwrap_or_default);
    picture.element(&format!("<g{offset}{vertex}>{tip}"));
    draw(picture);
    picture.element("</g>");
}

fn solid(class: &str) -> String {
    format!(r#"class="{class}" fill="{PAPER}" stroke="{INK}" stroke-width="1.2""#)
}

fn oval(picture: &mut Picture, outline: &Outline, top: Position, caption: &Caption, paint: &str) {
    let (&Outline { half_width, height, .. }, (x, y)) = (outline, top);
    let attributes = format!(r#"{paint} rx="{}""#, height.min(32) / 2);
    picture.rectangle((x - half_width, y), (2 * half_width, height), &attributes);
    picture.centred(LABEL, (x, y + height / 2), &caption.lines);
}

/// A box with double sides, which is the flow chart's symbol for a predefined process.
fn call(picture: &mut Picture, outline: &Outline, (x, y): Position, caption: &Caption) {
    let Outline { half_width, height, .. } = *outline;
    picture.rectangle((x - half_width, y), (2 * half_width, height), &solid("gsa-operator"));
    let inner = half_width - 5;
    picture.rectangle((x - inner, y), (2 * inner, height), &solid("gsa-call gsa-operator"));
    picture.centred(LABEL, (x, y + height / 2), &caption.lines);
    name_beside(picture, outline, (x, y), caption);
}

fn name_beside(picture: &mut Picture, outline: &Outline, (x, y): Position, caption: &Caption) {
    let at = (x + outline.half_width + PADDING, y + outline.height / 2);
    picture.text(SMALL, Anchor::Start, at, &caption.name);
}

fn diamond(picture: &mut Picture, outline: &Outline, (x, y): Position, caption: &Caption) {
    let Outline { half_width, height, .. } = *outline;
    let waist = y + height / 2;
    let corners =
        path(&[(x, y), (x + half_width, waist), (x, y + height), (x - half_width, waist)]);
    picture.element(&format!(r#"<path {} d="{corners}Z"/>"#, solid("gsa-conditional")));
    let shift = if caption.name.is_empty() { 0 } else { LINE_HEIGHT / 2 };
    picture.centred(LABEL, (x, waist + shift), &caption.lines);
    let above = waist + shift - (caption.lines.len() as i32 + 1) * LINE_HEIGHT / 2;
    picture.text(FAINT, Anchor::Middle, (x, above + 1), &caption.name);
}

fn frame(picture: &mut Picture, outline: &Outline, (x, y): Position, chain: &ChainFrame) {
    let Outline { left, right, height, half_width, .. } = *outline;
    let (class, colour) = match chain.class.as_ref().map(|(index, _)| index % COLOURS.len()) {
        Some(index) => (format!(" gsa-class-{index}"), COLOURS[index]),
        None => (String::new(), FAINT_INK),
    };
    let attributes = format!(
        r#"class="gsa-chain{class}" fill="{colour}" fill-opacity="0.13" stroke="{colour}" stroke-opacity="0.6" rx="6""#
    );
    picture.rectangle((x - left, y), (left + right, height), &attributes);
    picture.text(CODE, Anchor::Start, (x - left + PADDING, y + STRIP / 2), &chain.title);
    if let Some((_, name)) = &chain.class {
        picture.text(CODE, Anchor::Start, (x - left + PADDING, y + height - STRIP / 2), name);
    }
    let mut above = y;
    for (step, &(top, bottom)) in chain.steps.iter().zip(&outline.boxes) {
        let middle = y + (top + bottom) / 2;
        // The arc into the head, if there is one, is a wire of the layout.
        if above != y {
            picture.arrow(&[(x, above), (x, y + top)]);
        }
        clickable(picture, &step.caption, |picture| {
            let attributes = solid("gsa-operator") + if step.is_added { DASHED } else { "" };
            let size = (2 * half_width, bottom - top);
            picture.rectangle((x - half_width, y + top), size, &attributes);
            picture.centred(LABEL, (x, middle), &step.caption.lines);
            let aside = half_width + PADDING;
            picture.text(ADDRESS, Anchor::End, (x - aside, middle), &step.address);
            picture.text(SMALL, Anchor::Start, (x + aside, middle), &step.caption.name);
        });
        above = y + bottom;
    }
}
