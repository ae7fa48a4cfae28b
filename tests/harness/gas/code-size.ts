// Bytes of deployed code: the desk beside its twin, and contracts that only call generated functions.

import { type AnyField, schema as s } from 'evm-bson'
import * as desk from '../../../js/examples/schemas/desk.js'
import { Invoice } from '../../../js/examples/schemas/invoice.js'
import { generate } from '../generate.js'
import { type Artifact, compile } from '../solidity.js'
import type { Figure } from './probe.js'

type Verb = 'encode' | 'hash'

const FOLDER = 'contracts/examples/desk'

const KINDS: AnyField[] = [
  s.string({ max: 64 }),
  s.decimal({ scale: 6, min: '0' }),
  s.address(),
  s.date(),
  s.uint(32),
  s.string().optional(),
  s.boolean(),
  s.oneOf(['open', 'held', 'closed']),
  s.bytes({ length: 32 }),
  s.int64(),
  s.decimal({ scale: 2 }).optional(),
  s.array(s.string({ max: 16 }), { max: 8 }),
  s.uuid(),
]

/** A type whose fields take the kinds in turn, from the one at `first`. */
function variedType(name: string, width: number, first: number): object {
  const fields = Array.from({ length: width }, (_, n) => [
    `${name.toLowerCase()}${n}`,
    KINDS[(first + n) % KINDS.length],
  ])
  return s.describe(s.document(Object.fromEntries(fields), { name }))
}

/** 94 fields in all. */
const SIX_TYPES = Object.entries({ Loan: 24, Claim: 20, Policy: 16, Quote: 14, Bond: 12, Vote: 8 }).map(
  ([name, width], index) => variedType(name, width, 2 * index),
)

const sizeOf = ({ runtimeCode }: Artifact): number => runtimeCode.length / 2 - 1

/** A contract with one function for each type, which decodes it and passes its value through each verb. */
function callerOf(descriptions: object[], verbs: Verb[], viaIR: boolean, flags: string[] = []): number {
  const names = descriptions.map((description) => (description as { name: string }).name)
  const functions = names.map((name) => {
    return `function take${name}(bytes calldata data) external { ${name} memory value = ${name}Bson.decode(data);
      emit Taken(${verbs.includes('hash') ? `${name}Bson.hashStruct(value)` : '0'}, ${verbs.includes('encode') ? `${name}Bson.encode(value)` : 'data'}); }`
  })
  const sources = {
    ...generate('solidity', descriptions, 'build/sized', flags),
    'build/sized/Caller.sol': `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.24;
      ${names.map((name) => `import "./${name}.sol";`).join('\n')}
      contract Caller { event Taken(bytes32 indexed hash, bytes data); ${functions.join('\n')} }`,
  }
  return sizeOf(compile('build/sized/Caller.sol', 'Caller', { viaIR, sources }))
}

export function codeSizes(viaIR: boolean): Figure[] {
  const deskWith = (flags: string[]): number => {
    const sources = generate(
      'solidity',
      Object.values(desk).map((type) => s.describe(type)),
      `${FOLDER}/generated`,
      flags,
    )
    return sizeOf(compile(`${FOLDER}/Desk.sol`, 'Desk', { viaIR, sources }))
  }
  const invoice = [s.describe(Invoice)]
  const one = [s.describe(s.document({ id: s.string() }, { name: 'One' }))]
  const rows: [string, number, number?][] = [
    ['The desk', deskWith([]), viaIR ? 21_000 : 19_000],
    ['The desk with `--link`', deskWith(['--link']), 11_000],
    ["The desk's twin with structs", sizeOf(compile(`${FOLDER}/DeskTwin.sol`, 'DeskTwin', { viaIR }))],
    [
      'Six types of 94 fields, each decoded, encoded and hashed',
      callerOf(SIX_TYPES, ['encode', 'hash'], viaIR),
      24_576,
    ],
    ['One document of 200 fields, decoded', callerOf([variedType('Wide', 200, 0)], [], viaIR), 20_000],
    ['The invoice, decoded', callerOf(invoice, [], viaIR)],
    ['The invoice, decoded with `--fast`', callerOf(invoice, [], viaIR, ['--fast', 'Invoice'])],
    ['One field, decoded: the reader', callerOf(one, [], viaIR)],
    ['One field, decoded and encoded: the reader and the writer', callerOf(one, ['encode'], viaIR)],
    [
      '`BsonRuntime`, which `--link` calls',
      sizeOf(compile('contracts/src/BsonRuntime.sol', 'BsonRuntime', { viaIR })),
      24_576,
    ],
  ]
  return rows.map(([name, gas, ceiling]) => ({ name, gas, ceiling }))
}
