// Valid, edge-case and damaged calldata for every function of the engine.

import { engineAbi } from 'evm-bson'
import fc from 'fast-check'
import { type AbiFunction, type AbiParameter, encodeAbiParameters, type Hex, toFunctionSelector, toHex } from 'viem'
import * as bson from '../raw-bson.js'

export const FUNCTIONS = engineAbi.filter((item) => item.type === 'function') as readonly AbiFunction[]

const often = <T>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<T>, weight = 4): fc.Arbitrary<T> =>
  fc.oneof({ weight, arbitrary: usual }, { weight: 1, arbitrary: rare })

const sometimesDamaged = (source: fc.Arbitrary<Buffer>): fc.Arbitrary<Buffer> => often(source, bson.damaged(source), 3)
const upTo = (max: number): fc.Arbitrary<number> => fc.oneof(fc.nat(max), fc.integer({ min: max - 4, max }))
const digits = (max: number, width: number): fc.Arbitrary<string> =>
  upTo(max).map((number) => `${number}`.padStart(width, '0'))

const year = fc.oneof(fc.constantFrom(0, 1900, 2000, 2024, 2100, 65_535), fc.nat(9999))
const CALENDAR: Record<string, fc.Arbitrary<number>> = {
  year,
  month: upTo(13),
  day: upTo(32),
  hour: upTo(25),
  minute: upTo(61),
  second: upTo(61),
  ms: upTo(1000),
}

const dateText = fc
  .tuple(
    digits(9999, 4),
    digits(13, 2),
    digits(32, 2),
    fc.constantFrom('-', '/', ''),
    fc.constantFrom('T', ' '),
    fc.tuple(digits(25, 2), digits(61, 2), digits(61, 2)),
    digits(999, 3),
    fc.nat(2),
    fc.constantFrom('', '', 'Z'),
  )
  .map(([y, m, d, dash, gap, time, ms, parts, zone]) =>
    Buffer.from([[y, m, d].join(dash), gap + time.join(':'), `.${ms}`].slice(0, parts + 1).join('') + zone),
  )

const anyValue = often(
  often(bson.value, fc.constant(Buffer.of()), 10),
  bson.deep.map((bytes) => Buffer.concat([Buffer.of(3), bytes])),
  60,
)
const anyName = often(
  bson.name,
  bson.name.chain((start) => bson.name.map((end) => Buffer.concat([start, Buffer.of(0), end]))),
  25,
)

/** Mostly what the function can read, so that its arithmetic is reached. */
function valueFor(functionName: string): fc.Arbitrary<Buffer> {
  if (/Decimal/.test(functionName)) return often(bson.decimal, anyValue, 8)
  if (/Double/.test(functionName)) return often(bson.double, anyValue, 8)
  if (/Int|Uint|Datetime/.test(functionName)) return often(bson.whole, anyValue)
  return /Address|Binary/.test(functionName) ? often(bson.binary, anyValue) : anyValue
}

function bytesFor(functionName: string, name: string | undefined): fc.Arbitrary<Buffer> {
  if (name === 'doc') return sometimesDamaged(often(bson.document, bson.deep, 40))
  if (name === 'array') return sometimesDamaged(often(bson.array, anyValue))
  if (name === 'name') return anyName
  if (functionName === 'createBsonDatetime') return sometimesDamaged(dateText)
  if (name === 'text' || name === 'data') return fc.oneof(bson.raw(0, 70), bson.raw(8, 8))
  return often(valueFor(functionName), bson.damaged(valueFor(functionName)), 8)
}

function argument(functionName: string, { type, name = '' }: AbiParameter): fc.Arbitrary<unknown> {
  const [, unsigned, bits] = /^(u?)int(\d+)$/.exec(type) ?? []
  const hex = (bytes: fc.Arbitrary<Buffer>): fc.Arbitrary<Hex> => bytes.map((value) => toHex(value))
  if (name === 'millis') return bson.millis
  if (bits)
    return often<unknown>(
      CALENDAR[name] ?? bson.integer(!unsigned, Number(bits)),
      bson.integer(!unsigned, Number(bits)),
      20,
    )
  if (type === 'bool') return fc.boolean()
  if (type === 'address') return hex(bson.raw(20, 20))
  if (type === 'bytes32') return hex(bson.raw(32, 32))
  if (type === 'bytes') return hex(bytesFor(functionName, name))
  return fc.array(hex(name === 'names' ? anyName : often(anyValue, bson.damaged(anyValue), 30)), { maxLength: 12 })
}

function wellFormed(item: AbiFunction): fc.Arbitrary<Buffer> {
  const selector = toFunctionSelector(item)
  return fc
    .tuple(fc.tuple(...item.inputs.map((input) => argument(item.name, input))), fc.noBias(fc.nat(9)))
    .map(([args, roll]) => {
      // Names and values are mostly of one length.
      const shortest = Math.min(...args.filter(Array.isArray).map((list) => list.length))
      const values = args.map((value) => (Array.isArray(value) && roll < 9 ? value.slice(0, shortest) : value))
      return Buffer.from(selector.slice(2) + encodeAbiParameters(item.inputs, values).slice(2), 'hex')
    })
}

/** One ABI word replaced by a plausible or an extreme offset. */
function withOddWord(source: fc.Arbitrary<Buffer>): fc.Arbitrary<Buffer> {
  const word = fc.oneof(
    fc.bigInt(-8n, 12n).map((count) => 32n * count),
    fc.bigInt(-300n, 300n),
    bson.integer(true, 256),
  )
  return fc.tuple(source, fc.noBias(fc.nat(11)), word).map(([calldata, position, value]) => {
    const copy = Buffer.from(calldata)
    bson
      .littleEndian(value, 32)
      .reverse()
      .copy(copy, 4 + 32 * (position % Math.max(1, calldata.length >> 5)))
    return copy
  })
}

/** Functions on documents and lists have the most ways to go wrong, so they come up more often. */
const call = fc.oneof(
  ...FUNCTIONS.map((item) => ({
    weight: /^(doc|names|values|array)$/.test(item.inputs[0]?.name ?? '') ? 4 : 1,
    arbitrary: wellFormed(item),
  })),
)

export const calldata: fc.Arbitrary<Hex> = often(
  call,
  fc.oneof(bson.damaged(call), withOddWord(call), withOddWord(call)),
  6,
).map((bytes) => toHex(bytes))
