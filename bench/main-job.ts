// The main job as an app runs it, through a schema, beside viem with the same invoice as a struct.

import { deepStrictEqual, strictEqual } from 'node:assert'
import { type Codec, Decimal128, type Document, decode, defineContract, encode, type Hex, schema } from 'evm-bson'
import * as viem from 'viem'
import { Invoice } from '../js/examples/schemas/invoice.js'
import { invoice } from '../tests/harness/workloads.js'
import { FORMATS } from './formats.js'
import { contest, type Peer, type Result } from './javascript.js'

const COUNT = 256
const abi = viem.parseAbi(['function submit(bytes invoice)', 'event Submitted(bytes invoice)'])
const structAbi = viem.parseAbi([
  'struct Party { string name; string city; address wallet; }',
  'struct Item { string sku; string description; int32 qty; int256 price; }',
  'struct Invoice { string id; int64 issued; int64 due; Party seller; Party buyer; Item[] items; int256 total; int64 nonce; }',
  'function submit(Invoice invoice)',
  'event Submitted(Invoice invoice)',
])
const book = defineContract({ abi, as: { invoice: Invoice } })
const SELECTOR = viem.toFunctionSelector(abi[0])
const ZERO = new Decimal128('0')

/** An invoice as a form holds it: amounts and addresses are text. */
function fromForm(seed: number): Document {
  const { seller, buyer, items, total, ...rest } = invoice(8, seed)
  const party = ({ wallet, ...fields }: Document): Document => ({
    ...fields,
    wallet: viem.getAddress(viem.toHex(wallet)),
  })
  const lines = items.map((item: Document) => ({ ...item, price: `${item.price}` }))
  return { ...rest, seller: party(seller), buyer: party(buyer), items: lines, total: `${total}` }
}

function toStruct(form: Document): never {
  const items = form.items.map((item: Document) => ({ ...item, price: viem.parseUnits(item.price, 2) }))
  return {
    ...form,
    issued: BigInt(+form.issued),
    due: BigInt(+form.due),
    items,
    total: viem.parseUnits(form.total, 2),
  } as never
}

/** One `bytes` argument, framed with no ABI library. */
function framed(packed: Buffer): Hex {
  const word = (value: number): string => value.toString(16).padStart(64, '0')
  return `${SELECTOR}${word(32)}${word(packed.length)}${packed.toString('hex').padEnd(64 * Math.ceil(packed.length / 32), '0')}`
}

function unframed(data: Hex): Buffer {
  return Buffer.from(data.slice(130, 130 + 2 * Number.parseInt(data.slice(66, 130), 16)), 'hex')
}

export function mainJob(): Result[] {
  const forms = Array.from({ length: COUNT }, (_, seed) => fromForm(seed))
  const form = (n: number): Document => forms[n] as Document
  const ourCall = (n: number): Hex => book.encodeCalldata({ functionName: 'submit', args: [form(n) as never] })
  const structCall = (n: number): Hex =>
    viem.encodeFunctionData({ abi: structAbi, functionName: 'submit', args: [toStruct(form(n))] })

  // A call's arguments are also the data of its log. They pass through JSON, as a node's answer does.
  const logsOf = (call: (n: number) => Hex) => JSON.parse(JSON.stringify(forms.map((_, n) => `0x${call(n).slice(10)}`)))
  const [ourLogs, structLogs] = [ourCall, structCall].map(logsOf)
  const topics = viem.encodeEventTopics({ abi, eventName: 'Submitted' }) as [Hex]
  const structTopics = viem.encodeEventTopics({ abi: structAbi, eventName: 'Submitted' }) as [Hex]
  const ourRead = (n: number): [Decimal128, string] => {
    const { items, seller } = book.decodeLog({ topics, data: ourLogs[n] }).args.invoice
    return [items.reduce((sum, { price, qty }) => sum.add(price.multiply(qty)), ZERO), seller.wallet.toString()]
  }
  const ourUnits = (n: number): [bigint, string] => {
    const { items, seller } = book.decodeLog({ topics, data: ourLogs[n] }).args.invoice
    return [items.reduce((sum, { price, qty }) => sum + price.toUnits(2) * BigInt(qty), 0n), seller.wallet.toString()]
  }
  const structRead = (n: number): [bigint, string] => {
    const { args } = viem.decodeEventLog({
      abi: structAbi,
      eventName: 'Submitted',
      topics: structTopics,
      data: structLogs[n] as Hex,
    })
    const { items, seller } = (args as Document).invoice
    return [items.reduce((sum: bigint, { price, qty }: Document) => sum + price * BigInt(qty), 0n), seller.wallet]
  }
  const unchecked = Object.entries(FORMATS).map(([name, { pack, unpack }]) => {
    const write = (n: number): Hex => framed(pack(form(n)))
    const logs = logsOf(write)
    const read = (n: number): [bigint, string] => {
      const { items, seller } = unpack(unframed(logs[n] as Hex))
      const add = (sum: bigint, { price, qty }: Document): bigint => sum + BigInt(price.replace('.', '')) * BigInt(qty)
      return [items.reduce(add, 0n), seller.wallet]
    }
    return { name, read, write, targets: name.startsWith('msgpackr') ? [1.4, 1.1] : [] }
  })
  const [sum, seller] = ourRead(7)
  strictEqual(`${sum}`, form(7).total)
  for (const peer of [ourUnits, structRead, ...unchecked.map(({ read }) => read)])
    deepStrictEqual(peer(7), [sum.toUnits(2), seller])

  return [
    ...contest('Log to checked object, summed with toUnits', 'invoice', COUNT, ourUnits, [
      ['viem, struct', structRead, 6],
      ...unchecked.map(({ name, read, targets }): Peer => [name, read, targets[0]]),
    ]),
    ...contest('Log to checked object, summed with add and multiply', 'invoice', COUNT, ourRead, [
      ['viem, struct', structRead, 6],
    ]),
    ...contest("An app's values to calldata", 'invoice', COUNT, ourCall, [
      ['viem, struct', structCall, 5],
      ...unchecked.map(({ name, write, targets }): Peer => [name, write, targets[1]]),
    ]),
  ]
}

/** A codec as a schema's field, beside the same codec as the whole document. */
export function codecField(): Result[] {
  const point: Codec<number[]> = {
    encode: (writer, values) => void writer.beginDocument().writeName('at').write(values).end(),
    decode: (reader) => Array.from(reader.fields(), () => reader.readValue())[0],
  }
  const holder: Codec<number[]> = {
    encode: (writer, values) => void writer.beginDocument().writeName('point').write(values, point).end(),
    decode: (reader) => Array.from(reader.fields(), () => reader.read(point))[0] as number[],
  }
  const Holder = schema.document({ point: schema.codec(point) })
  const ours = (n: number): number[] => Holder.decode(Holder.encode({ point: [n, 2] })).point
  const alone = (n: number): number[] => decode(encode([n, 2], { as: holder }), { as: holder })
  deepStrictEqual(ours(1), alone(1))
  return contest('schema.codec, there and back', 'a point', COUNT, ours, [['the codec alone', alone]])
}
