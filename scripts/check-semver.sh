#!/usr/bin/env bash
# Fails if a crate breaks a program that was written against the last release.
set -euo pipefail

RELEASED=f3c3b6e

if ! git cat-file -e "$RELEASED^{commit}" 2>/dev/null; then
  echo "semver: not checked, since this clone lacks the released commit $RELEASED" >&2
  exit 0
fi
scripts/tools.sh cargo-semver-checks
cargo semver-checks --baseline-rev $RELEASED --release-type minor --all-features -p evm-bson -p evm-bson-abi -p evm-bson-schema
