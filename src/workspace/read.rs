//! Reads a file or a stream as text, within the limit on file size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::diagnostic::Span;
use crate::diagnostic::limits::FILE_SIZE;
use crate::text::{self, Decoded, Unreadable};

#[derive(Debug)]
pub enum ReadError {
    Io(io::Error),
    /// The content is at fault: too large, or not text.
    Content(Unreadable),
}

/// Reads and decodes a file within the limit on file size.
pub fn read_file(path: &Path) -> Result<Decoded, ReadError> {
    let file = File::open(path).map_err(ReadError::Io)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_text(file, size)
}

/// Reads and decodes a stream, which may be endless. `size_hint` is 0 when unknown.
pub fn read_text(source: impl Read, size_hint: u64) -> Result<Decoded, ReadError> {
    let too_large = || ReadError::Content(FILE_SIZE.exceeded("this file", Span::default()).into());
    if size_hint > FILE_SIZE.max as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size_hint as usize);
    source.take(FILE_SIZE.max as u64 + 1).read_to_end(&mut bytes).map_err(ReadError::Io)?;
    if bytes.len() > FILE_SIZE.max {
        return Err(too_large());
    }
    text::decode(bytes).map_err(ReadError::Content)
}

/// A broken link counts, so that it is reported; a pipe does not, since reading it could block.
pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gsa"))
        && path.metadata().map_or(true, |metadata| metadata.is_file())
}
