// Runs generated Rust, as a `no_std` library that may have no warning.

import { execFileSync } from 'node:child_process'
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Hex } from 'evm-bson'
import { generate } from '../generate.js'
import { ROOT } from '../solidity.js'
import type { Outcome, Subject } from './cases.js'

const MANIFEST = `[package]\nname = "probe"\nversion = "0.0.0"\nedition = "2024"\n[workspace]
[dependencies]\nevm-bson = { path = "../../crates/evm-bson", default-features = false }\nconst-hex = "1"`

const SERDE = `\nserde = { version = "1", default-features = false, features = ["alloc", "derive"], optional = true }
[features]\ndefault = ["serde"]\nserde = ["dep:serde", "evm-bson/serde"]`

function mainOf(subjects: Subject[]): string {
  const arms = subjects.map(({ name, isSigned }) => {
    const hash = isSigned ? 'value.hash_struct()?.to_vec()' : 'Vec::new()'
    return `"${name}" => { let value = probe::generated::${name}::from_bytes(bytes)?; (value.to_bytes()?, ${hash}) }`
  })
  return `fn run(name: &str, bytes: &[u8]) -> evm_bson::Result<(Vec<u8>, Vec<u8>)> {
      Ok(match name { ${arms.join('\n')} _ => unreachable!() })
    }
    fn main() {
      for line in std::io::stdin().lines().map(Result::unwrap) {
        let (name, payload) = line.split_once(' ').unwrap();
        match run(name, &const_hex::decode(payload).unwrap()) {
          Ok((bytes, hash)) => println!("{} {}", const_hex::encode_prefixed(bytes), const_hex::encode_prefixed(hash)),
          Err(error) => println!("{}", error.kind().name()),
        }
      }
    }`
}

/** What `from_bytes` makes of each case of each subject. `tamper` changes the generated files, to plant a fault. */
export function runInRust(
  subjects: Subject[],
  tamper = (text: string): string => text,
  flags: string[] = [],
): Outcome[][] {
  const cwd = mkdtempSync(join(ROOT, 'build/probe-'))
  try {
    const files = {
      ...generate(
        'rust',
        subjects.map(({ description }) => description),
        'src/generated',
        flags,
      ),
      'Cargo.toml': MANIFEST + (flags.includes('--serde') ? SERDE : ''),
      'src/lib.rs': '#![no_std]\n#![deny(warnings)]\npub mod generated;',
      'src/main.rs': mainOf(subjects),
    }
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true })
      writeFileSync(join(cwd, path), tamper(text))
    }
    copyFileSync(join(ROOT, 'Cargo.lock'), join(cwd, 'Cargo.lock'))
    const input = subjects.flatMap(({ name, cases }) => cases.map(({ payload }) => `${name} ${payload}\n`)).join('')
    const options = ['run', '--quiet', '--target-dir', join(ROOT, 'build/probe-target')]
    const lines = execFileSync('cargo', options, { cwd, input, encoding: 'utf8', maxBuffer: 1 << 29 }).split('\n')
    const outcomeOf = (line = ''): Outcome => {
      const [encoded, hash] = line.split(' ') as Hex[]
      return encoded && hash ? { encoded, hash: hash === '0x' ? undefined : hash } : { error: line }
    }
    return subjects.map(({ cases }) => lines.splice(0, cases.length).map(outcomeOf))
  } finally {
    rmSync(cwd, { recursive: true })
  }
}
