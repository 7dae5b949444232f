//! Pairs the kinds and the paths of a call.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{self, Path, PathBuf};

use super::args::Args;
use crate::circuit::Rom;
use crate::cli::paths::{is_dash, stem_of};
use crate::cli::{Error, Result};
use crate::device::TargetDevice;
use crate::emit::Kind;

const DEFAULT_KIND: &str = "report";

pub struct OutputRequest {
    pub kind: &'static Kind,
    /// `None` for standard output.
    pub path: Option<PathBuf>,
}

pub fn requests(args: &Args) -> Result<Vec<OutputRequest>> {
    let requests = pair(args)?;
    if let Some(target) = args.target {
        check_target(args, target, &requests)?;
    } else if let Some(it) = requests.iter().find(|it| it.kind.needs_gal()) {
        return Err(Error::fatal(format!("`{}` needs `--target gal22v10`", it.kind.name)));
    }
    for OutputRequest { kind, .. } in requests.iter().filter(|request| request.path.is_none()) {
        if args.check {
            return Err(Error::fatal("`--check` compares files, so `-o -` cannot be used with it"));
        }
        if args.lanes && kind.is_image() {
            return Err(Error::fatal("`--lanes` writes several files, so it needs `-o PATH`"));
        }
        if kind.is_binary && io::stdout().is_terminal() {
            let name = kind.name;
            return Err(Error::fatal(format!("`{name}` is not text; write it with `-o PATH`")));
        }
    }
    if args.lanes && !requests.iter().any(|request| request.kind.is_image()) {
        return Err(Error::fatal("`--lanes` cuts a memory image, and no output is one"));
    }
    Ok(requests)
}

fn check_target(args: &Args, target: TargetDevice, requests: &[OutputRequest]) -> Result {
    let (name, kinds) = (target.name(), Kind::names_for(target));
    let missing = requests.iter().find(|request| !request.kind.suits(target));
    let reason = if target == TargetDevice::Gal22v10 && args.rom != Rom::Logic {
        "places the memory itself; drop `--rom`".into()
    } else if args.rom == Rom::External {
        "takes `--rom logic` or `--rom block`".into()
    } else if let Some(request) = missing {
        format!("has no `{}`; it writes {}", request.kind.name, kinds.join(", "))
    } else {
        return Ok(());
    };
    Err(Error::fatal(format!("`--target {name}` {reason}")))
}

fn pair(args: &Args) -> Result<Vec<OutputRequest>> {
    let request = |kind: &'static Kind, path: &Path| {
        let path = match is_folder(path) {
            true => Some(path.join(stem_of(&args.file) + kind.extensions[0])),
            false => (!is_dash(path)).then(|| path.into()),
        };
        OutputRequest { kind, path }
    };
    let usual = args.target.map_or(DEFAULT_KIND, |target| Kind::names_for(target)[0]);
    let dash = [PathBuf::from("-")];
    let paths = if args.output.is_empty() { &dash[..] } else { &args.output };
    match (args.emit.as_slice(), paths) {
        ([], _) => paths.iter().map(|path| Ok(request(kind_of(path, usual)?, path))).collect(),
        (kinds, [path]) if is_folder(path) => {
            Ok(kinds.iter().map(|kind| request(kind, path)).collect())
        }
        (kinds, _) if kinds.len() == paths.len() => {
            Ok(kinds.iter().zip(paths).map(|(kind, path)| request(kind, path)).collect())
        }
        _ => Err(Error::fatal(
            "give one `-o PATH` for each kind, or one `-o FOLDER/` for all, \
             or leave out `--emit` and let the extensions decide",
        )),
    }
}

pub fn is_folder(path: &Path) -> bool {
    !is_dash(path) && (path.is_dir() || path.to_string_lossy().ends_with(path::is_separator))
}

fn kind_of(path: &Path, usual: &str) -> Result<&'static Kind> {
    let kind = match is_dash(path) {
        true => Kind::named(usual),
        false => Kind::for_file(&path.to_string_lossy()).filter(|_| !is_folder(path)),
    };
    kind.ok_or_else(|| {
        let path = path.display();
        Error::fatal(format!(
            "cannot tell from its name what to write to {path}; add `--emit KIND`"
        ))
    })
}

/// `rom.lane0.hex` for `rom.hex`.
pub fn lane_path(path: &Path, lane: Option<u32>) -> PathBuf {
    let Some(lane) = lane else { return path.into() };
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!(".lane{lane}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

/// The lanes of `path` that exist, from number `first` on.
pub fn lanes_from(path: &Path, first: u32) -> Vec<PathBuf> {
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let number = |entry: fs::DirEntry| {
        let name = entry.file_name();
        let digits = name.to_string_lossy().rsplit(".lane").next()?.split('.').next()?.parse();
        let lane: u32 = digits.ok().filter(|&lane| lane >= first)?;
        (lane_path(path, Some(lane)).file_name() == Some(&name)).then_some(lane)
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let lanes: BTreeSet<u32> = entries.filter_map(number).collect();
    lanes.into_iter().map(|lane| lane_path(path, Some(lane))).collect()
}
