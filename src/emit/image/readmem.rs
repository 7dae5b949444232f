//! A word a line, for Verilog's `$readmemb` and `$readmemh`.

use super::{Image, ImageWord, Memory};
use crate::emit::{Options, Output};

pub fn binary(memory: &Memory<'_>, options: &Options) -> Output {
    Ok(lines(&Image::new(memory, options, |bits| bits + 1)?, |word| word.binary()))
}

pub fn hexadecimal(memory: &Memory<'_>, options: &Options) -> Output {
    Ok(lines(&Image::new(memory, options, |bits| bits.div_ceil(4) + 1)?, |word| word.hexadecimal()))
}

fn lines(image: &Image, digits: fn(ImageWord<'_>) -> String) -> Vec<u8> {
    let mut text = format!("// {}\n", image.title);
    text.extend(image.words().map(|word| digits(word) + "\n"));
    text.into_bytes()
}
