#!/usr/bin/env bash
# Installs each named tool if it is missing, and links it into one folder that the Makefile puts on PATH.
# The folder lies outside the checkout, so that every clone shares it.
set -euo pipefail

RUST=1.96.0
WASM_BINDGEN=0.2.130 # The same version as in crates/evm-bson-wasm/Cargo.toml.
CARGO_FUZZ=0.13.1
PYMONGO=4.15.3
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

# python_package PACKAGE VERSION
python_package() {
  local prefix=$TOOLS/$1-$2
  if [ ! -e "$prefix/installed" ]; then
    echo "tools: installing $1 $2" >&2
    python3 -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && python3 -m venv "$prefix" ||
      conda "$1-$2" python=3.12 pip
    "$prefix/bin/python" -m pip install --quiet --disable-pip-version-check "$1==$2" >&2
    touch "$prefix/installed"
  fi
}

install_pymongo() {
  python_package pymongo $PYMONGO
  # A link to its Python would not find its packages.
  printf '#!/bin/sh\nexec "%s" "$@"\n' "$TOOLS/pymongo-$PYMONGO/bin/python" >"$TOOLS/bin/python-with-pymongo"
  chmod +x "$TOOLS/bin/python-with-pymongo"
}

# Hardhat 3 needs it.
install_node_22() {
  has node-22 && return
  if node -e 'process.exit(parseInt(process.versions.node) < 22 ? 1 : 0)'; then
    ln -sf "$(command -v node)" "$TOOLS/bin/node-22"
  else
    has micromamba || fail "Hardhat needs Node 22. Install it or micromamba, then run this again."
    conda node-22 nodejs=22
    ln -sf "$TOOLS/node-22/bin/node" "$TOOLS/bin/node-22"
  fi
}

install_mongod() {
  has mongod && has mongos && return
  has micromamba || fail "mongod is missing. Install MongoDB or micromamba, then run this again."
  conda mongodb mongodb
  link "$TOOLS/mongodb/bin/mongod"
  link "$TOOLS/mongodb/bin/mongos"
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
    halmos) python_package halmos $HALMOS; link "$TOOLS/halmos-$HALMOS/bin/halmos" ;;
    slither) python_package slither-analyzer $SLITHER; link "$TOOLS/slither-analyzer-$SLITHER/bin/slither" ;;
    pymongo) install_pymongo ;;
    node-22) install_node_22 ;;
    mongod) install_mongod ;;
    chromium) install_chromium ;;
    *) fail "no recipe for '$tool'" ;;
  esac
done
