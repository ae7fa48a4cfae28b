import { Decimal128, type Document, decode, encode } from 'evm-bson'
import { WORKLOADS, type Workload } from '../tests/harness/workloads.js'

/** How many different names the last field takes among the variants. */
const NAME_COUNT = 16

/** Documents of one workload's shape, each with values of its own and, unless `keepNames`, one of several names. */
export function variantsOf(workload: Workload, keepNames = false): Uint8Array[] {
  const bytes = encode(WORKLOADS[workload]())
  return Array.from({ length: bytes.length > 10_000 ? NAME_COUNT : 256 }, (_, seed) => {
    const change = (text: string): string => text.slice(0, -1) + String.fromCharCode(97 + (seed % 26))
    const entries = Object.entries(vary(decode(bytes), seed, change) as Document)
    const last = entries.at(-1) as [string, unknown]
    if (!keepNames) last[0] = last[0].slice(0, -1) + String.fromCharCode(97 + (seed % NAME_COUNT))
    return encode(Object.fromEntries(entries))
  })
}

/** A document as a program would build it. `decode` gives slices of one string, and the peer whole ones. */
export function asBuilt(bytes: Uint8Array): Document {
  return vary(decode(bytes), 0, (text) => Buffer.from(text).toString()) as Document
}

function vary(value: unknown, seed: number, change: (text: string) => string): unknown {
  if (typeof value === 'string') return change(value)
  if (typeof value === 'number') return value + seed
  if (typeof value === 'bigint') return value + BigInt(seed)
  if (value instanceof Date) return new Date(+value + 1000 * seed)
  if (value instanceof Decimal128) return Decimal128.fromUnits(value.toUnits(2) + BigInt(seed), 2)
  if (value instanceof Uint8Array) return value.map((byte) => byte + seed)
  if (Array.isArray(value)) return value.map((item) => vary(item, seed, change))
  return Object.fromEntries(Object.entries(value as Document).map(([name, item]) => [name, vary(item, seed, change)]))
}
