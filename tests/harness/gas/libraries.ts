// The gas of BsonUtils, BsonReader and BsonWriter.

import { deepStrictEqual, strictEqual } from 'node:assert'
import { type Document, decode, encode, encodeHex, type Hex } from 'evm-bson'
import { getAddress, toHex } from 'viem'
import type { Chain } from '../chain.js'
import { hasData, readData } from '../data.js'
import { compile } from '../solidity.js'
import { WORKLOADS, type Workload } from '../workloads.js'
import { deployProbe, type Figure, type Growth, type Probe } from './probe.js'

export function deployLibraryProbe(chain: Chain): Promise<Probe> {
  return deployProbe(chain, compile('tests/harness/gas/GasProbe.sol', 'GasProbe'))
}

const workload = (name: Workload): Hex => encodeHex(WORKLOADS[name]())

/** The ceiling of each call, and its input. */
const UTILS_CEILINGS: [operation: string, ceiling: number, workload?: Workload][] = [
  ['fromBytes', 4725, 'record'],
  ['fromBytes', 50_400, 'invoice'],
  ['fromBytes', 15_750, 'nested'],
  ['fromBytes', 4200, 'blob'],
  ['toBytes', 2730, 'record'],
  ['toBytes', 31_500, 'invoice'],
  ['toBytes', 10_500, 'nested'],
  ['toBytes', 3150, 'blob'],
  ['append100', 157_500],
  ['mdyhmsToMillis', 1050],
]

export async function utilsFigures(probe: Probe): Promise<Figure[]> {
  const recorded: Document[] = hasData ? JSON.parse(`${readData('original/gas.json')}`) : []
  const figures: Figure[] = []
  for (const [operation, ceiling, name] of UTILS_CEILINGS) {
    const args = name ? [workload(name)] : operation === 'append100' ? [] : [2024, 2, 29]
    const [gas, result] = await probe(operation, ...args)
    if (operation === 'toBytes') strictEqual(result, args[0])
    const original = recorded.find((entry) => entry.operation === operation && entry.workload === name)?.original
    figures.push({ name: name ? `${operation}, ${name}` : operation, gas, original, ceiling })
  }
  return figures
}

export async function readerFigures(probe: Probe): Promise<Figure[]> {
  const bytes = workload('invoice')
  const { id, due, seller, total, nonce } = decode(bytes)
  const [last, lastValue] = await probe('lastField', bytes)
  const [five, ...values] = await probe('fiveFields', bytes)
  const [validation] = await probe('validate', bytes)
  const { name, age, hireDate, balance } = decode(workload('record'))
  const [writing, written] = await probe('writeRecord', name, age, BigInt(+hireDate), balance.toUnits(2))
  deepStrictEqual(
    [lastValue, ...values],
    [nonce, id, BigInt(+due), getAddress(toHex(seller.wallet)), total.toUnits(2), nonce],
  )
  strictEqual(written, workload('record'))
  return [
    { name: "Read the invoice's last field", gas: last, ceiling: 3780 },
    { name: 'Read five fields', gas: five, ceiling: 13_650 },
    { name: 'Validate the invoice', gas: validation, ceiling: 63_000 },
    { name: 'Write the record', gas: writing, ceiling: 3150 },
  ]
}

/** How many times the gas grows when the count of fields, or of levels, grows ten times. */
export async function growthFigures(probe: Probe): Promise<Growth[]> {
  const wide = (count: number): Document =>
    Object.fromEntries(Array.from({ length: count }, (_, n) => [`f${1000 + n}`, n]))
  const deep = (count: number): Document => (count === 1 ? { n: 1 } : { n: 1, next: deep(count - 1) })
  const figures = []
  for (const operation of ['fromBytes', 'toBytes', 'validate']) {
    for (const [shape, make, count] of [
      ['fields', wide, 30],
      ['levels', deep, 10],
    ] as const) {
      const [small] = await probe(operation, toHex(encode(make(count))))
      const [large] = await probe(operation, toHex(encode(make(10 * count))))
      figures.push({ name: `${operation}, ${count} to ${10 * count} ${shape}`, small, large })
    }
  }
  return figures
}
