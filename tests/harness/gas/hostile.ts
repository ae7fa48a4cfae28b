// The gas of each byte, for inputs that are made to cost the most.

import { type AnyField, Code, encodeHex, type Hex, schema as s } from 'evm-bson'
import { toHex } from 'viem'
import { Invoice } from '../../../js/examples/schemas/invoice.js'
import type { Chain } from '../chain.js'
import { generate } from '../generate.js'
import { compileAll } from '../solidity.js'
import { invoice } from '../workloads.js'
import { generatedSources, OpenInvoice } from './inputs.js'
import { deployProbe, type Figure } from './probe.js'

const COUNT = 2000

/** The shortest distinct names: one character, then two. */
function nameOf(index: number): string {
  const letter = (digit: number): string => String.fromCharCode(0x3a + digit)
  return (index < 64 ? '' : letter(index >> 6)) + letter(index % 64)
}

const many = (value: unknown, prefix = ''): object =>
  Object.fromEntries(Array.from({ length: COUNT }, (_, index) => [prefix + nameOf(index), value]))

function framed(body: Buffer): Buffer {
  const document = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(1)])
  document.writeInt32LE(document.length)
  return document
}

const elementsOf = (document: object): Buffer => Buffer.from(encodeHex(document).slice(10, -2), 'hex')
/** With empty keys, which an array allows, and a lookup does not check. */
const unnamed = (element: string): Buffer => Buffer.from(element.repeat(COUNT), 'hex')
const asArray = (items: Buffer): Buffer => Buffer.concat([Buffer.from('047e00', 'hex'), framed(items)])

/** Elements that are valid in a document. */
const VALID: Record<string, Buffer> = {
  'nulls with short names': elementsOf(many(null)),
  'MinKeys with names that are not ASCII': Buffer.from(
    elementsOf(many(null, 'é')).toString('hex').replaceAll('0ac3a9', 'ffc3a9'),
    'hex',
  ),
  'empty documents': elementsOf(many({})),
  'code with scope': elementsOf(many(new Code('', {}))),
  'an array of MinKeys': asArray(unnamed('ff00')),
  'an array of empty regular expressions': asArray(unnamed('0b000000')),
}

/** For each call, the dearest of these shapes. */
export async function hostileRows(chain: Chain): Promise<(string | number)[][]> {
  const artifact = compileAll(['tests/harness/gas/HostileProbe.sol'], {
    sources: generatedSources({ viaIR: false }, OpenInvoice),
  })
  const probe = await deployProbe(chain, artifact('HostileProbe'))
  const usual = Buffer.from(Invoice.encode(invoice(1) as never)).subarray(4, -1)
  const calls: [string, string, Record<string, Buffer>, Buffer][] = [
    ['`validate`', 'validate', VALID, Buffer.alloc(0)],
    ['A lookup that misses', 'miss', { ...VALID, 'MinKeys with no names': unnamed('ff00') }, Buffer.alloc(0)],
    ['Generated `decode` that drops unknown fields', 'decode', VALID, usual],
  ]
  const rows = []
  for (const [title, name, shapes, suffix] of calls) {
    const prices: [number, string][] = []
    for (const [shape, elements] of Object.entries(shapes)) {
      const payload: Hex = toHex(framed(Buffer.concat([elements, suffix])))
      const [gas] = await probe(name, payload)
      prices.push([Math.ceil(gas / elements.length), shape])
    }
    rows.push([title, ...prices.reduce((worst, price) => (price[0] > worst[0] ? price : worst))])
  }
  return rows
}

const MOST_BYTES = 16_384
const CEILING = 1200

const optionals = (count: number, field: AnyField): Record<string, AnyField> =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`note${index}`, field.optional()]))
const members = [1, 2, 3, 4, 5, 6].map((kind) =>
  s.document({ kind: s.literal(kind).storedAs(''), ...optionals(8, s.string()) }),
)
const smallest = encodeHex({ '': 6 }).slice(2)

/** Each item's schema, and the shortest element that stands for one. */
const ITEMS: [name: string, item: AnyField, element: string][] = [
  ['Null for a union of six members with eight optional strings', s.union('kind', members).nullable(), '0a00'],
  ['The smallest member of that union', s.union('kind', members), `0300${smallest}`],
  ['Null for a string', s.string().nullable(), '0a00'],
  ['Null for `any`', s.any(), '0a00'],
  ['Empty documents of eight optional strings', s.document(optionals(8, s.string())), '03000500000000'],
  ['Empty documents of forty optional strings', s.document(optionals(40, s.string())), '03000500000000'],
]

/** The gas of each byte of 16 KB of the items that cost a generated `decode` the most. */
export async function hostileItemFigures(chain: Chain): Promise<Figure[]> {
  const descriptions = ITEMS.map(([, item], index) =>
    s.describe(s.document({ list: s.array(item).storedAs('~') }, { name: `List${index}x` })),
  )
  const probes = ITEMS.map(
    (_, index) => `function decode${index}(bytes calldata data) external view returns (uint256 used) {
      used = gasleft(); List${index}xBson.decode(data); used -= gasleft(); }`,
  )
  const sources = {
    ...generate('solidity', descriptions, 'build/hostile'),
    'build/hostile/Probe.sol': `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.24;
      ${ITEMS.map((_, index) => `import "./List${index}x.sol";`).join('\n')}\ncontract Probe { ${probes.join('\n')} }`,
  }
  const probe = await deployProbe(chain, compileAll(['build/hostile/Probe.sol'], { sources })('Probe'))
  const figures = []
  for (const [index, [name, , element]] of ITEMS.entries()) {
    const payload = framed(asArray(Buffer.from(element.repeat((MOST_BYTES - 16) / (element.length / 2)), 'hex')))
    const [gas] = await probe(`decode${index}`, toHex(payload))
    figures.push({ name, gas: Math.ceil(gas / payload.length), ceiling: CEILING })
  }
  return figures
}
