//! Tests that need an outside tool, for test binaries with `harness = false`.
//!
//! Such a test is skipped when its tool is missing, and fails instead when
//! `GSAC_REQUIRE_TOOLS` is set, as `tests/run` does.

use std::env;
use std::path::PathBuf;

use libtest_mimic::{Arguments, Trial};

pub fn on_path(tool: &str) -> bool {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|dir| dir.join(tool).is_file())
}

/// A test that runs the programs named in `tools`.
pub fn needing(tools: &[&str], name: &str, test: impl FnOnce() + Send + 'static) -> Trial {
    let missing = tools.iter().find(|tool| !on_path(tool)).map(|tool| format!("{tool} is missing"));
    let skipped = missing.is_some() && env::var_os("GSAC_REQUIRE_TOOLS").is_none();
    let body = move || match missing {
        Some(reason) => Err(reason.into()),
        None => {
            test();
            Ok(())
        }
    };
    Trial::test(name, body).with_ignored_flag(skipped)
}

/// A test for each function, named after it, that needs the tools written before it.
#[allow(unused_macros)]
macro_rules! trials {
    ($($($tool:literal)* $test:ident,)*) => {
        vec![$(crate::support::tools::needing(&[$($tool),*], stringify!($test), $test),)*]
    };
}
#[allow(unused_imports)]
pub(crate) use trials;

/// A test over other people's files, which is skipped unless `GSAC_CORPUS` names their folder.
pub fn over_corpus(name: &str, test: impl FnOnce(PathBuf) + Send + 'static) -> Trial {
    let folder = env::var_os("GSAC_CORPUS").map(PathBuf::from);
    let skipped = folder.is_none();
    let body = move || {
        test(folder.ok_or("GSAC_CORPUS is not set")?);
        Ok(())
    };
    Trial::test(name, body).with_ignored_flag(skipped)
}

pub fn main(tests: Vec<Trial>) -> ! {
    libtest_mimic::run(&Arguments::from_args(), tests).exit()
}
