//! The formats of a memory image, apart from Intel HEX.

use super::{Image, ImageWord, Memory};
use crate::emit::{Options, Output};

/// The bytes alone, as programmers take them.
pub fn bin(memory: &Memory<'_>, options: &Options) -> Output {
    Ok(Image::new(memory, options, |bits| bits.div_ceil(8))?.bytes)
}

/// The coefficient file of Vivado's and ISE's memory generators.
pub fn coe(memory: &Memory<'_>, options: &Options) -> Output {
    let image = Image::new(memory, options, |bits| bits + 2)?;
    let mut text = format!("; {}\n", image.title);
    text += "memory_initialization_radix=2;\nmemory_initialization_vector=";
    for (address, word) in image.words().enumerate() {
        text += if address == 0 { "\n" } else { ",\n" };
        text += &word.binary();
    }
    Ok((text + ";\n").into_bytes())
}

/// The memory initialization file of Quartus.
pub fn mif(memory: &Memory<'_>, options: &Options) -> Output {
    let image = Image::new(memory, options, |bits| bits + 13)?;
    let mut text = format!("-- {}\n", image.title);
    text += &format!("DEPTH = {};\nWIDTH = {};\n", image.words().len(), image.word_width);
    text += "ADDRESS_RADIX = HEX;\nDATA_RADIX = BIN;\nCONTENT\nBEGIN\n";
    let digits = image.address_width.div_ceil(4) as usize;
    for (address, word) in image.words().enumerate() {
        text += &format!("{address:0digits$X} : {};\n", word.binary());
    }
    Ok((text + "END;\n").into_bytes())
}

/// The `v2.0 raw` image of Logisim and Logisim-evolution.
pub fn logisim(memory: &Memory<'_>, options: &Options) -> Output {
    let image = Image::new(memory, options, |bits| bits.div_ceil(4) + 1)?;
    // The format's manual has no comments, and readers other than Logisim want the empty line.
    let mut text = String::from("v2.0 raw\n\n");
    text.extend(image.words().map(|word| word.hexadecimal() + "\n"));
    Ok(text.into_bytes())
}

/// A word a line, for Verilog's `$readmemb`.
pub fn readmemb(memory: &Memory<'_>, options: &Options) -> Output {
    Ok(lines(&Image::new(memory, options, |bits| bits + 1)?, |word| word.binary()))
}

/// A word a line, for Verilog's `$readmemh`.
pub fn readmemh(memory: &Memory<'_>, options: &Options) -> Output {
    Ok(lines(&Image::new(memory, options, |bits| bits.div_ceil(4) + 1)?, |word| word.hexadecimal()))
}

fn lines(image: &Image, digits: fn(ImageWord<'_>) -> String) -> Vec<u8> {
    let mut text = format!("// {}\n", image.title);
    text.extend(image.words().map(|word| digits(word) + "\n"));
    text.into_bytes()
}
