// Made-up documents for the benchmarks and the gas figures. They are the same on every run.

import { createHash } from 'node:crypto'
import { Decimal128, type Document } from 'evm-bson'

const GOODS = [
  'Steel cable, 4 mm',
  'Crème brûlée set',
  'Wood screws (pack)',
  '煎茶 250 g',
  'Delivery and packing',
  'Masking tape',
  'Work overalls, size M',
  'Printer ribbons',
]

/** Bytes that look random, and depend only on `seed`. */
export function noise(seed: string, length: number): Uint8Array {
  return new Uint8Array(createHash('shake256', { outputLength: length }).update(seed).digest())
}

/** An invoice with some lines. Its wallets are plain bytes, which any BSON library can hold. */
export function invoice(lines = 8, seed = 0): Document {
  const below = (limit: number, what: string): number => Buffer.from(noise(`${seed} ${what}`, 4)).readUInt32LE() % limit
  const items = Array.from({ length: lines }, (_, line) => ({
    sku: `SKU-${10_000 + below(90_000, `sku ${line}`)}`,
    description: GOODS[line % GOODS.length],
    qty: 1 + below(500, `qty ${line}`),
    price: Decimal128.fromUnits(BigInt(10_000 + below(80_000, `price ${line}`)), 2),
  }))
  const cents = items.reduce((sum, { qty, price }) => sum + BigInt(qty) * price.toUnits(2), 0n)
  return {
    id: `INV-2026-${`${417 + seed}`.padStart(6, '0')}`,
    issued: new Date('2026-03-02T09:30:00Z'),
    due: new Date('2026-04-01T00:00:00Z'),
    seller: { name: 'Example Trading SpA', city: 'Zürich', wallet: noise(`${seed} seller`, 20) },
    buyer: { name: 'Sample Tools Ltd', city: 'Derby', wallet: noise(`${seed} buyer`, 20) },
    items,
    total: Decimal128.fromUnits(cents, 2),
    nonce: 2n ** 53n + 1n,
  }
}

function nested(level: number): Document {
  return level === 8 ? { leaf: 1 } : { level, next: nested(level + 1) }
}

/** Of 71 bytes, 1 KB, 48 KB, eight levels, and one binary of 4 KB. */
export const WORKLOADS = {
  record: (): Document => ({
    name: 'Ada',
    age: 36,
    hireDate: new Date('2022-04-04'),
    balance: new Decimal128('107.78'),
  }),
  invoice: (): Document => invoice(),
  ledger: (): Document => invoice(500),
  nested: (): Document => nested(1),
  blob: (): Document => ({ name: 'scan.png', data: noise('blob', 4096) }),
}

export type Workload = keyof typeof WORKLOADS
