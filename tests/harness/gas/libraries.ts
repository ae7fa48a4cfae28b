// Gas figures from a dev node, for `make gas` and for the tests. The EVM is deterministic, so they never vary.

import { deepStrictEqual, strictEqual } from 'node:assert'
import { type Document, decode, encode, encodeCalldata } from 'evm-bson'
import { type Address, getAddress, toHex } from 'viem'
import type { Chain } from './chain.js'
import { readData } from './data.js'
import { compile } from './solidity.js'

export interface Figure {
  name: string
  gas: number
  ceiling: number
  original?: number
}

type Probe = (functionName: string, ...args: unknown[]) => Promise<[number, ...unknown[]]>

export async function deployProbe(chain: Chain): Promise<Probe> {
  const artifact = compile('contracts/test/probes/GasProbe.sol', 'GasProbe')
  const address = await chain.deploy(artifact)
  return async (functionName, ...args) => {
    const [gas, ...results] = (await chain.client.readContract({
      address,
      abi: artifact.abi,
      functionName,
      args,
    })) as unknown[]
    return [Number(gas), ...results]
  }
}

const workload = (name: string): Address => toHex(readData(`workloads/${name}.bson`))

export async function utilsFigures(probe: Probe): Promise<Figure[]> {
  const figures: Figure[] = []
  for (const { operation, workload: name, original, ceiling } of JSON.parse(`${readData('original/gas.json')}`)) {
    const args = name ? [workload(name)] : operation === 'append100' ? [] : [2024, 2, 29]
    const [gas, result] = await probe(operation, ...args)
    if (operation === 'toBytes') strictEqual(result, args[0])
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
    { name: "Read the invoice's last field", gas: last, ceiling: 3600 },
    { name: 'Read five fields', gas: five, ceiling: 13_000 },
    { name: 'Validate the invoice', gas: validation, ceiling: 60_000 },
    { name: 'Write the record', gas: writing, ceiling: 3000 },
  ]
}

/** The gas of a whole transaction that reads five fields and emits the invoice, as BSON and as a struct. */
export async function twinFigures(chain: Chain): Promise<{ bson: number; struct: number }> {
  const invoice = decode(workload('invoice'))
  const party = (fields: Document): Document => ({ ...fields, wallet: toHex(fields.wallet) })
  const struct = {
    ...invoice,
    issued: +invoice.issued,
    due: +invoice.due,
    seller: party(invoice.seller),
    buyer: party(invoice.buyer),
    items: invoice.items.map((item: Document) => ({ ...item, price: item.price.toUnits(2) })),
    total: invoice.total.toUnits(2),
  }
  const submit = async (name: string, value: unknown) => {
    const artifact = compile('contracts/test/probes/InvoiceTwins.sol', name)
    return chain.send(
      await chain.deploy(artifact),
      encodeCalldata({ abi: artifact.abi, functionName: 'submit', args: [value] }),
    )
  }
  const [asBson, asStruct] = [await submit('BsonTwin', invoice), await submit('StructTwin', struct)]
  // The topic is a hash of the five fields, so both read the same values.
  strictEqual(asBson.logs[0]?.topics[1], asStruct.logs[0]?.topics[1])
  return { bson: Number(asBson.gasUsed), struct: Number(asStruct.gasUsed) }
}

/** How many times the gas grows when the count of fields, or of levels, grows ten times. */
export async function growthFigures(probe: Probe): Promise<{ name: string; small: number; large: number }[]> {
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
