//! The control memory as one image of all 2^R words, of which each format is a function.

pub mod formats;
pub mod ihex;
mod memory;

use std::ops::Range;

use super::Options;
use crate::diagnostic::{Diagnostic, Span, limits};
use crate::report::GENERATED;
use memory::LANE_WIDTH;
pub use memory::{Memory, lane_count};

struct Image {
    address_width: u32,
    word_width: u32,
    /// Each word in whole bytes, most significant first.
    bytes: Vec<u8>,
    /// One line of ASCII, free of any format's comment marks.
    title: String,
}

#[derive(Clone, Copy)]
struct ImageWord<'a> {
    bytes: &'a [u8],
    width: u32,
}

impl Image {
    /// `written` gives the most bytes that the format takes for a word of so many bits.
    fn new(
        memory: &Memory<'_>,
        options: &Options,
        written: fn(u64) -> u64,
    ) -> Result<Self, Box<Diagnostic>> {
        let (depth, whole) = (1u64 << memory.address_width, 0..memory.word_width);
        let bits = options.lane.map_or(whole, |lane| lane * LANE_WIDTH..(lane + 1) * LANE_WIDTH);
        let files = options.lane.map_or(1, |_| lane_count(memory.word_width));
        let sizes = [
            (depth * u64::from(memory.word_width), limits::MEMORY_SIZE),
            (depth * written(bits.len() as u64) * u64::from(files), limits::OUTPUT_SIZE),
        ];
        if let Some((_, limit)) = sizes.iter().find(|(size, limit)| *size > limit.max as u64) {
            let error = limit.exceeded("the memory image", Span::default());
            return Err(error.help("`--structure counter` has the narrowest address").into());
        }
        let word_size = bits.len().div_ceil(8);
        let fill = |word: &mut [u8], ones: &[u32]| {
            word.fill(0);
            let from_start = &ones[ones.partition_point(|&bit| bit < bits.start)..];
            for bit in from_start.iter().take_while(|&&bit| bit < bits.end) {
                let place = (bit - bits.start) as usize;
                word[word_size - 1 - place / 8] |= 1 << (place % 8);
            }
        };
        let mut blank = vec![0; word_size];
        fill(&mut blank, memory.blank);
        let mut bytes = blank.repeat(depth as usize);
        for &(address, ones) in &memory.words {
            fill(&mut bytes[address as usize * word_size..][..word_size], ones);
        }
        let (address_width, word_width) = (memory.address_width, bits.len() as u32);
        Ok(Self { address_width, word_width, bytes, title: title(memory, options, bits) })
    }

    fn word_size(&self) -> usize {
        self.word_width.div_ceil(8) as usize
    }

    fn words(&self) -> impl ExactSizeIterator<Item = ImageWord<'_>> {
        self.bytes.chunks(self.word_size()).map(|bytes| ImageWord { bytes, width: self.word_width })
    }
}

fn title(memory: &Memory<'_>, options: &Options, bits: Range<u32>) -> String {
    let name = crate::text::ascii::spell(memory.algorithm);
    let name = name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
    let (sequencer, depth) = (&memory.sequencer, 1u64 << memory.address_width);
    let size = match options.lane {
        Some(_) => format!("bits {} to {} of {depth} words", bits.end - 1, bits.start),
        None => format!("{depth} x {} bits", memory.word_width),
    };
    format!("{GENERATED}: the memory of {name}, {sequencer}, {size}.")
}

impl ImageWord<'_> {
    fn binary(self) -> String {
        self.digits(1)
    }

    fn hexadecimal(self) -> String {
        self.digits(4)
    }

    fn digits(self, bits_each: u32) -> String {
        let digit = |place: u32| {
            let bit = (place * bits_each) as usize;
            let byte = self.bytes[self.bytes.len() - 1 - bit / 8];
            char::from(b"0123456789abcdef"[usize::from(byte >> (bit % 8)) % (1 << bits_each)])
        };
        (0..self.width.div_ceil(bits_each)).rev().map(digit).collect()
    }
}
