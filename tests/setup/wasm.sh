#!/usr/bin/env bash
# Installs Rust for WebAssembly, which the playground is built with, as the command cargo-wasm.
#
# Debian's rustc-web is tried before rustup, since a machine that is closed to all but its package
# mirrors can have only that. It is unpacked, so that the machine's own Rust stays as it is.
set -euo pipefail
cd "$(dirname "$0")/../.."
mkdir -p .tools/bin
wrapper=.tools/bin/cargo-wasm
[ -x $wrapper ] && exit 0

has_target() { [ -d "$(rustc --print target-libdir --target wasm32-unknown-unknown)" ]; }
debian_has_rust() { apt-cache show rust-web-src >/dev/null 2>&1; }

if ! has_target && ! debian_has_rust && [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
  apt-get update -qq
fi
if has_target || ! debian_has_rust; then
  has_target || rustup target add wasm32-unknown-unknown
  printf '#!/bin/sh\nexec cargo "$@"\n' >$wrapper
  chmod +x $wrapper
  exit 0
fi

mkdir -p .tools/wasm/packages
(
  cd .tools/wasm/packages
  # The names of the libraries hold their versions, so they are looked up.
  needs() { apt-cache depends --no-recommends --no-suggests "$@" | sed -n 's/^ *Depends: //p'; }
  mapfile -t standard < <(needs libstd-rust-web-dev | grep '^libstd-rust')
  mapfile -t llvm < <(needs "${standard[@]}" | grep '^libllvm')
  mapfile -t others < <(needs "${llvm[@]}" | grep -E '^lib(z3|edit|xml2)')
  apt-get download -qq rustc-web cargo-web rust-web-src libstd-rust-web-dev \
    "${standard[@]}" "${llvm[@]}" "${others[@]}" \
    libgit2-1.5 libhttp-parser2.9 libmbedtls14 libmbedx509-1 libmbedcrypto7 2>/dev/null
  for package in *.deb; do dpkg -x "$package" ..; done
)
rm -r .tools/wasm/packages

# Debian has no standard library for the target, so Cargo builds one from its source.
cat >$wrapper <<'WRAPPER'
#!/usr/bin/env bash
set -euo pipefail
root=$(cd "$(dirname "$0")/../wasm/usr" && pwd -P)
linker=$(dirname "$(rustc --print target-libdir)")/bin/rust-lld
export LD_LIBRARY_PATH=$root/lib/$(uname -m)-linux-gnu RUSTC=$root/bin/rustc RUSTC_BOOTSTRAP=1
export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$linker
exec "$root/bin/cargo" "$@" -Zbuild-std=std,panic_abort
WRAPPER
chmod +x $wrapper
