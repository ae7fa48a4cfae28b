// The gas of each byte, for inputs that are made to cost the most.

import { Code, encodeHex, type Hex } from 'evm-bson'
import { toHex } from 'viem'
import { Invoice } from '../../../js/examples/schemas/invoice.js'
import type { Chain } from '../chain.js'
import { compileAll } from '../solidity.js'
import { invoice } from '../workloads.js'
import { deployProbe } from './probe.js'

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
  const artifact = compileAll(['tests/harness/gas/HostileProbe.sol'])
  const probe = await deployProbe(chain, artifact('HostileProbe'))
  const usual = Buffer.from(Invoice.encode(invoice(1) as never)).subarray(4, -1)
  const calls: [string, string, Record<string, Buffer>, Buffer][] = [
    ['`validate`', 'validate', VALID, Buffer.alloc(0)],
    ['A lookup that misses', 'miss', { ...VALID, 'MinKeys with no names': unnamed('ff00') }, Buffer.alloc(0)],
    ['Generated `decode`', 'decode', VALID, usual],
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
