#!/usr/bin/env bash
# Installs each named tool if it is missing, and links it into one folder that the Makefile puts on PATH.
# The folder lies outside the checkout, so that every clone shares it.
set -euo pipefail

RUST=1.96.0
WASM_BINDGEN=0.2.130 # The same version as in crates/evm-bson-wasm/Cargo.toml.
CARGO_FUZZ=0.13.1
SEMVER_CHECKS=0.51.0
HALMOS=0.3.3
SLITHER=0.11.6
TOOLS=${EVM_BSON_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/evm-bson}
export PATH=$TOOLS/bin:$PATH
mkdir -p "$TOOLS/bin"

has() { command -v "$1" >/dev/null; }
fail() { echo "tools: $*" >&2; exit 1; }
link() { ln -sf "$@" "$TOOLS/bin/"; }

# conda FOLDER PACKAGE...
conda() {
  local prefix=$TOOLS/$1
  shift
  echo "tools: installing $*" >&2
  rm -rf "$prefix"
  micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "$@" >&2
}

install_rust() {
  has rustc && [ -d "$(rustc --print target-libdir --target wasm32-unknown-unknown)" ] && return
  if has micromamba; then
    conda "rust-$RUST" "rust=$RUST" "rust-std-wasm32-unknown-unknown=$RUST"
    link "$TOOLS/rust-$RUST"/bin/{cargo,cargo-clippy,cargo-fmt,clippy-driver,rustc,rustdoc,rustfmt}
  elif has rustup; then
    rustup target add wasm32-unknown-unknown >&2
  else
    fail "Rust for Wasm is missing. Install rustup or micromamba, then run this again."
  fi
}

# crate NAME VERSION PROGRAM. An unoptimized build is ready sooner, and these programs do little work.
crate() {
  has "$3" && "$3" --version | grep -qF " $2" && return
  echo "tools: building $1 $2 (once; a few minutes)" >&2
  local install=(cargo install "$1" --version "$2" --debug --quiet --root "$TOOLS/$1-$2"
    --config 'profile.dev.package."*".opt-level=0')
  # The newest dependencies may need a newer Rust, but a mirror may lack one that the crate's own lock names.
  "${install[@]}" --locked >&2 || {
    echo "tools: trying $1 with the newest dependencies" >&2
    "${install[@]}" >&2
  }
  link "$TOOLS/$1-$2"/bin/*
}

# python_tool PACKAGE VERSION PROGRAM
python_tool() {
  local prefix=$TOOLS/$1-$2
  if [ ! -x "$prefix/bin/$3" ]; then
    echo "tools: installing $1 $2" >&2
    python3 -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && python3 -m venv "$prefix" ||
      conda "$1-$2" python=3.12 pip
    "$prefix/bin/python" -m pip install --quiet --disable-pip-version-check "$1==$2" >&2
  fi
  link "$prefix/bin/$3"
}

install_mongod() {
  has mongod && return
  has micromamba || fail "mongod is missing. Install MongoDB or micromamba, then run this again."
  conda mongodb mongodb
  link "$TOOLS/mongodb/bin/mongod"
}

install_chromium() {
  has chromium && return
  for name in chromium-browser google-chrome; do
    has $name && ln -sf "$(command -v $name)" "$TOOLS/bin/chromium" && return
  done
  has apt-get || fail "Chromium is missing. Put it on PATH as 'chromium', then run this again."
  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  echo "tools: installing chromium" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" apt-get install -qq --yes --no-install-recommends chromium fonts-dejavu-core >/dev/null
}

for tool in "$@"; do
  case $tool in
    rust) install_rust ;;
    wasm-bindgen) crate wasm-bindgen-cli $WASM_BINDGEN wasm-bindgen ;;
    cargo-fuzz) crate cargo-fuzz $CARGO_FUZZ cargo-fuzz ;;
    cargo-semver-checks) crate cargo-semver-checks $SEMVER_CHECKS cargo-semver-checks ;;
    halmos) python_tool halmos $HALMOS halmos ;;
    slither) python_tool slither-analyzer $SLITHER slither ;;
    mongod) install_mongod ;;
    chromium) install_chromium ;;
    *) fail "no recipe for '$tool'" ;;
  esac
done
