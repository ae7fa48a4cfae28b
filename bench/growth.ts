// Time at ten times the size, and time to refuse what is past a limit.

import { throws } from 'node:assert'
import { Decimal128, decode, decodeResult, encode, fromJson, schema as s, toJson, validate } from 'evm-bson'
import { race } from './race.js'
import { printTable, verdict } from './report.js'

const named = (count: number, name: (n: number) => string): Map<string, number> =>
  new Map(Array.from({ length: count }, (_, n) => [name(n), n]))

const SHAPES: Record<string, (size: number) => object> = {
  'many fields': (size) => named(size, (n) => `f${n}`),
  'long names': (size) => named(10, (n) => `${'x'.repeat(2 * size)}${n}`),
  // Our name cache and duplicate filter hash only a name's ends, its middle byte and its length.
  'colliding names': (size) => named(size, (n) => `head${`${n}`.padStart(6, '0')}-------tail`),
  'a long array': (size) => ({ items: Array.from({ length: size }, (_, n) => n) }),
}

export function growth(): void {
  const rows = Object.entries(SHAPES).map(([shape, make]) => {
    // Both sizes are past the caches of names, whose hits would flatter the smaller.
    const runners = [10_000, 100_000].flatMap((size) => {
      const value = make(size)
      const bytes = encode(value)
      const json = toJson(bytes)
      return [
        () => encode(value),
        () => decode(bytes),
        () => validate(bytes),
        () => fromJson(json),
        () => toJson(bytes),
      ]
    })
    const times = race(runners, 1)
    return [shape, ...times.slice(5).map((time, index) => (time / (times[index] ?? 0)).toFixed(1))]
  })
  printTable('Time at ten times the size', [['Shape', 'encode', 'decode', 'validate', 'fromJson', 'toJson'], ...rows])
}

export function refusals(): void {
  const word = (number: number): string => number.toString(16).padStart(64, '0')
  const level = word(1000) + word(32_000).repeat(1000)
  const abi = [{ type: 'function', name: 'f', outputs: [{ type: 'uint256[][][][]' }] }]
  const [long, digits, nested] = ['x'.repeat(17e6), '7'.repeat(1e6), '{"a":'.repeat(1e6)]
  const doubled = Array.from({ length: 60 }).reduce<unknown[]>((inner) => [inner, inner], [])
  const crowded = encode({ list: Array(1e6).fill({}) })
  const Few = s.document({ list: s.array(s.document({}), { max: 3 }) })
  const [Any, Pay] = [s.document({ list: s.array(s.any()) }), s.document({ total: s.decimal({ scale: 2 }) })]
  const huge = 1n << 100_000_000n
  const cases: [string, string, () => unknown][] = [
    ['13 MB of items where a schema allows three', 'OutOfRange', () => Few.decode(crowded)],
    ['An array of 200 million holes', 'TooLarge', () => Any.encode({ list: new Array(2e8) })],
    ['A `bigint` of 100 million bits for a decimal', 'OutOfRange', () => Pay.encode({ total: huge as never })],
    ['A document of 17 MB', 'TooLarge', () => encode({ long })],
    ['An array that doubles 60 times', 'TooLarge', () => encode({ doubled })],
    ['JSON a million levels deep', 'TooDeep', () => fromJson(nested)],
    [
      'ABI offsets that stand for 10^12 values',
      'TooLarge',
      () => decodeResult({ abi, functionName: 'f', data: `0x${word(32)}${level.repeat(4)}` }),
    ],
    ['An integer of a million digits', 'OutOfRange', () => fromJson(`{"n":${digits}}`)],
    ['A decimal of a million digits', 'Inexact', () => new Decimal128(digits)],
  ]
  const rows = cases.map(([name, code, run]) => {
    const start = performance.now()
    throws(run, { code })
    const millis = performance.now() - start
    return [name, code, `${millis.toFixed(0)} ms`, verdict('500 ms', millis <= 500)]
  })
  printTable('Refusals', [['Input', 'Error', 'Time', 'Ceiling'], ...rows])
}
