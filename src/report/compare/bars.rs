//! The comparison of structures as a bar chart.

use super::tables::verdict;
use super::{Comparison, MEASURES};
use crate::report::picture::{Anchor, COLOURS, LABEL, Picture, SMALL, Svg};
use crate::synth::Structure;

const NAMES_WIDTH: i32 = 130;
const PANEL_WIDTH: i32 = 240;
const LONGEST_BAR: u64 = 160;
const ROW_HEIGHT: i32 = 24;
const BAR_HEIGHT: i32 = 14;

impl Comparison {
    /// A panel of bars for each measure, with `current` in a stronger colour.
    pub fn bars(&self, current: Structure) -> Svg {
        let mut picture = Picture::default();
        let middle = |row: i32| ROW_HEIGHT * row + ROW_HEIGHT / 2;
        for (entry, row) in self.entries.iter().zip(1..) {
            picture.text(LABEL, Anchor::Start, (0, middle(row)), entry.structure.name());
        }
        for (measure, panel) in MEASURES.iter().zip(0..) {
            let left = NAMES_WIDTH + panel * PANEL_WIDTH;
            picture.text(LABEL, Anchor::Start, (left, middle(0)), measure.title);
            let values =
                self.entries.iter().map(|entry| entry.figures.as_ref().ok().map(measure.of));
            let most = values.clone().flatten().fold(1, u64::max);
            for ((value, entry), row) in values.zip(&self.entries).zip(1..) {
                let length = (value.unwrap_or(0) * LONGEST_BAR).div_ceil(most) as i32;
                let opacity = if entry.structure == current { "1" } else { "0.35" };
                let colour = format!(r#"fill="{}" fill-opacity="{opacity}""#, COLOURS[0]);
                let top = middle(row) - BAR_HEIGHT / 2;
                picture.rectangle((left, top), (length, BAR_HEIGHT), &colour);
                let shown = entry.figures.as_ref().map(|figures| (measure.of)(figures).to_string());
                let text = shown.unwrap_or_else(|reason| verdict(reason).into());
                picture.text(SMALL, Anchor::Start, (left + length + 5, middle(row)), &text);
            }
        }
        let width = NAMES_WIDTH + PANEL_WIDTH * MEASURES.len() as i32;
        let height = ROW_HEIGHT * (self.entries.len() as i32 + 1);
        picture.finish("The structures compared", (width, height))
    }
}
