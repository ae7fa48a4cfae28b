#!/usr/bin/env bash
# Runs each fuzz target for SECONDS_EACH (600), under a memory cap. TARGETS picks some.
set -euo pipefail

# The crates hold one line of unsafe code, so a sanitizer would add little; without one, stable Rust will do.
cargo fuzz build --sanitizer none --debug-assertions
# Chance would take long to spell a first description.
mkdir -p fuzz/corpus/description
tsx fuzz/seed-descriptions.ts fuzz/corpus/description
for target in ${TARGETS:-$(cargo fuzz list) pasted}; do
  if [ "$target" = pasted ]; then
    tsx fuzz/pasted.ts
    continue
  fi
  log=fuzz/target/$target.log
  if ! cargo fuzz run --sanitizer none --debug-assertions "$target" -- -max_total_time="${SECONDS_EACH:-600}" \
    -dict=fuzz/words.dict -max_len=2048 -timeout=5 -rss_limit_mb=1024 -malloc_limit_mb=64 >"$log" 2>&1; then
    tail -n 40 "$log" >&2
    exit 1
  fi
  echo "$target: $(grep '^Done' "$log"), $(grep -o 'cov: [0-9]*' "$log" | tail -n 1)"
done
