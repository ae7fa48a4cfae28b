// Generated Rust as a Wasm contract holds it, built with the profile that Arbitrum's manual advises.
// Arbitrum Stylus takes no float instruction, and limits the compressed size.

import assert from 'node:assert/strict'
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { brotliCompressSync } from 'node:zlib'
import { Invoice } from '../js/examples/schemas/invoice.js'
import { folderWith, run } from './harness/processes.js'
import { ROOT } from './harness/solidity.js'
import { invoice } from './harness/workloads.js'

test('the generated invoice has no float instruction, and is under 20 KB after Brotli', async (t) => {
  const cwd = folderWith({
    'Cargo.toml': `[package]\nname = "book"\nversion = "0.0.0"\nedition = "2024"\n[lib]\ncrate-type = ["cdylib"]
      [dependencies]\nevm-bson = { path = "${join(ROOT, 'crates/evm-bson')}", default-features = false }
      [profile.release]\nopt-level = "z"\nlto = true\ncodegen-units = 1\npanic = "abort"\nstrip = true`,
    'src/lib.rs': `mod generated;
      #[unsafe(no_mangle)]
      pub extern "C" fn reserve(length: usize) -> *mut u8 { vec![0; length].leak().as_mut_ptr() }
      #[unsafe(no_mangle)]
      pub unsafe extern "C" fn count_items(data: *const u8, length: usize) -> i32 {
        let invoice = generated::Invoice::from_bytes(unsafe { core::slice::from_raw_parts(data, length) });
        core::hint::black_box(invoice).map_or(-1, |invoice| invoice.items.len() as i32)
      }`,
  })
  cpSync(join(ROOT, 'crates/evm-bson-schema/tests/generated'), join(cwd, 'src/generated'), { recursive: true })
  cpSync(join(ROOT, 'Cargo.lock'), join(cwd, 'Cargo.lock'))
  const target = join(ROOT, 'build/stylus-target')
  await run('cargo', ['build', '--quiet', '--release', '--target', 'wasm32-unknown-unknown', '--target-dir', target], {
    cwd,
  })
  const file = join(target, 'wasm32-unknown-unknown/release/book.wasm')

  const { exports } = (await WebAssembly.instantiate(readFileSync(file))).instance
  const payload = Invoice.encode(invoice())
  const address = exports.reserve(payload.length)
  new Uint8Array(exports.memory.buffer).set(payload, address)
  assert.deepEqual(
    [payload.length, 9].map((length) => exports.count_items(address, length)),
    [8, -1],
  )

  const text = await run('wasm-dis', ['--all-features', file])
  assert.deepEqual([/\bi32\./.test(text), text.match(/\bf(32|64)\b.*/g)], [true, null])
  const size = brotliCompressSync(readFileSync(file)).length
  t.diagnostic(`${size} bytes after Brotli`)
  assert.ok(size < 20_000)
})
