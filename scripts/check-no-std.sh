#!/usr/bin/env bash
# Builds the no_std crates for a target that has no std: wasm32, from a sysroot with only core and alloc.
# A bare-metal target would do as well, but not every way of installing Rust offers one.
set -euo pipefail

TARGET=wasm32-unknown-unknown
SYSROOT=$PWD/build/no-std/sysroot
LIBRARIES=$SYSROOT/lib/rustlib/$TARGET/lib

rm -rf "$SYSROOT"
mkdir -p "$LIBRARIES"
ln -s "$(rustc --print target-libdir --target $TARGET)"/lib{core,alloc,compiler_builtins,rustc_std_workspace_core}-* "$LIBRARIES"

export RUSTFLAGS="--sysroot $SYSROOT"
cargo build --quiet --locked --target $TARGET --target-dir build/no-std/target -p evm-bson -p evm-bson-abi -p evm-bson-schema \
  --all-features
echo "evm-bson, evm-bson-abi and evm-bson-schema build without std"
