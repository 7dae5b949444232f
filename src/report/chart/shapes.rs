//! The size of each shape, in pixels from the middle of its top edge.

use super::model::{Caption, ChainBox, ChainFrame, Shape};
use crate::report::picture::{ADDRESS, FAINT, LABEL, LINE_HEIGHT, SMALL};

/// Between a shape and the words beside it.
pub const PADDING: i32 = 6;
/// A chain's frame has a strip for its name above the boxes, and one for its class below.
pub const STRIP: i32 = 22;
/// The side of the square with which an editor opens or closes a call.
pub const HANDLE: i32 = 16;
/// Between two boxes of a chain, with room for an arc to join from the side.
const STEP_GAP: i32 = 24;
const JOIN_ABOVE_BOX: i32 = 16;

#[derive(Debug)]
pub struct Outline {
    /// How far anything reaches to each side.
    pub left: i32,
    pub right: i32,
    pub height: i32,
    /// Half the width of the oval, the diamond or the boxes.
    pub half_width: i32,
    /// The top and the bottom of each box of a chain.
    pub boxes: Vec<(i32, i32)>,
}

impl Outline {
    /// Where an arc from the side meets the line into a box.
    pub fn join(&self, step: usize) -> i32 {
        self.boxes[step].0 - JOIN_ABOVE_BOX
    }
}

pub fn outline(shape: &Shape) -> Outline {
    match shape {
        Shape::Terminal(_, caption) | Shape::Outputs(caption) => {
            symmetric((LABEL.widest(&caption.lines) / 2 + 14).max(34), height(caption) + 11)
        }
        Shape::Call(caption) | Shape::OpenCall(caption) => {
            let mut outline =
                symmetric(LABEL.widest(&caption.lines) / 2 + 14, height(caption) + 11);
            outline.right += PADDING + SMALL.width(&caption.name);
            if caption.is_macro_call {
                outline.left += PADDING + HANDLE;
            }
            outline
        }
        Shape::Chain(chain) => frame(chain),
        Shape::Test(caption) | Shape::Branch(caption) => diamond(caption),
        Shape::Guard(caption) => symmetric(LABEL.widest(&caption.lines) / 2, height(caption) + 4),
    }
}

fn symmetric(half_width: i32, height: i32) -> Outline {
    Outline { left: half_width, right: half_width, height, half_width, boxes: Vec::new() }
}

fn height(caption: &Caption) -> i32 {
    caption.lines.len() as i32 * LINE_HEIGHT
}

/// The name stands inside, above the guard: beside it, it would read as the label of an arc. The
/// corners of every line lie inside the slopes.
fn diamond(caption: &Caption) -> Outline {
    let name = Some(FAINT.width(&caption.name)).filter(|&width| width > 0);
    let widths: Vec<i32> =
        name.into_iter().chain(caption.lines.iter().map(|line| LABEL.width(line))).collect();
    let half_text = widths.len() as i32 * LINE_HEIGHT / 2;
    let half_height = half_text * 3 / 2 + 11;
    let needed = widths.iter().zip(0..).map(|(width, line)| {
        let from_waist = (line * LINE_HEIGHT + LINE_HEIGHT / 2 - half_text).abs() + 6;
        width / 2 * half_height / (half_height - from_waist) + 6
    });
    symmetric(needed.fold(34, i32::max), 2 * half_height)
}

fn frame(chain: &ChainFrame) -> Outline {
    let widest = |width: fn(&ChainBox) -> i32| chain.steps.iter().map(width).max();
    let half_width = widest(|step| LABEL.widest(&step.caption.lines) / 2 + 8).unwrap_or(0).max(26);
    let addresses = widest(|step| ADDRESS.width(&step.address)).unwrap_or(0);
    let names = widest(|step| SMALL.width(&step.caption.name)).unwrap_or(0);
    let class = chain.class.as_ref().map_or("", |(_, name)| name);
    let strips = SMALL.widest(&[&chain.title, class]) + PADDING;
    let (mut boxes, mut top) = (Vec::new(), STRIP);
    for step in &chain.steps {
        let bottom = top + height(&step.caption) + 9;
        boxes.push((top, bottom));
        top = bottom + STEP_GAP;
    }
    Outline {
        left: (half_width + addresses).max(strips) + 2 * PADDING,
        right: half_width + names + 2 * PADDING,
        height: top - STEP_GAP + if class.is_empty() { 2 * PADDING } else { STRIP },
        half_width,
        boxes,
    }
}
