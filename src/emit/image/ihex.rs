//! Intel HEX, with addresses that count bytes or, for Quartus, words.

use super::{Image, Memory};
use crate::diagnostic::{Span, limits};
use crate::emit::{Options, Output};

const DATA: u8 = 0;
const END_OF_FILE: u8 = 1;
const SEGMENT_ADDRESS: u8 = 2;
const LINEAR_ADDRESS: u8 = 4;

/// It divides 64 KiB, so no record straddles two pages.
const BYTES_PER_RECORD: usize = 16;
/// The addresses that segments can reach.
const SEGMENTED_SPACE: usize = 1 << 20;

pub fn write(memory: &Memory<'_>, options: &Options) -> Output {
    let written: fn(u64) -> u64 = match options.word_addressed {
        true => |bits| 2 * bits.div_ceil(8) + 12,
        false => |bits| 3 * bits.div_ceil(8),
    };
    let image = Image::new(memory, options, written)?;
    let (size, stride) = match options.word_addressed {
        true => (image.word_size(), 1),
        false => (BYTES_PER_RECORD, BYTES_PER_RECORD),
    };
    if size > limits::HEX_RECORD.max {
        let error = limits::HEX_RECORD.exceeded("the word", Span::default());
        return Err(error.help("Quartus also reads `--emit mif`, which has no such limit").into());
    }
    // Quartus documents segment records alone.
    let in_segments = options.word_addressed && image.words().len() <= SEGMENTED_SPACE;
    let mut text = String::new();
    for (data, address) in image.bytes.chunks(size).zip((0u32..).step_by(stride)) {
        let (page, offset) = ((address >> 16) as u16, address as u16);
        if page > 0 && offset == 0 {
            let (kind, base) =
                if in_segments { (SEGMENT_ADDRESS, page << 12) } else { (LINEAR_ADDRESS, page) };
            record(&mut text, kind, 0, &base.to_be_bytes());
        }
        record(&mut text, DATA, offset, data);
    }
    record(&mut text, END_OF_FILE, 0, &[]);
    Ok(text.into_bytes())
}

fn record(text: &mut String, kind: u8, offset: u16, data: &[u8]) {
    let [high, low] = offset.to_be_bytes();
    let bytes = [data.len() as u8, high, low, kind].into_iter().chain(data.iter().copied());
    let checksum = bytes.clone().fold(0, u8::wrapping_sub);
    let digits = bytes.chain([checksum]).flat_map(|byte| [byte >> 4, byte & 15]);
    text.push(':');
    text.extend(digits.map(|digit| char::from(b"0123456789ABCDEF"[usize::from(digit)])));
    text.push('\n');
}
