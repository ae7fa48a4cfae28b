// Walks the public API, so that a new function cannot be left without a check of its options.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as p from 'evm-bson'
import * as indexer from 'evm-bson/indexer'
import * as forViem from 'evm-bson/viem'
import { createPublicClient, custom, parseAbi } from 'viem'
import { refuses } from './helpers.js'

const s = p.schema
const X = { unknwon: true }
const abi = parseAbi(['function file(bytes bill) returns (bytes)', 'event Filed(bytes bill)', 'error No()'])
const data = p.encodeHex({})
const address = `0x${'11'.repeat(20)}`
const provider = { request: () => assert.fail('it went on to the node') }
const query = { provider, address, fromBlock: 0, ...X }
const Bill = s.document({}, { name: 'Bill' })
const Card = s.document({ kind: s.literal('card') })
const amount = new p.Decimal128('1')
const codec = { encode() {}, decode() {} }

/** Sound arguments for each function that takes options, but for one unknown option in the place of those. */
const CALLS = {
  callEngine: [data, X],
  decode: [data, X],
  decodeCalldata: [{ abi, data, ...X }],
  decodeError: [{ abi, data, ...X }],
  decodeLog: [{ abi, log: { topics: [], data }, ...X }],
  decodeLogs: [{ abi, logs: [], ...X }],
  decodeResult: [{ abi, functionName: 'file', data, ...X }],
  defineContract: [{ abi, ...X }],
  encode: [{}, X],
  encodeCalldata: [{ abi, functionName: 'file', args: [{}], ...X }],
  encodeDeployData: [{ abi, bytecode: '0x00', ...X }],
  encodeHex: [{}, X],
  engineProvider: [X],
  fromJson: ['{}', X],
  get: [data, 'a', X],
  getLogs: [{ abi, ...query }],
  hash: [{}, X],
  init: [{}, X],
  jsonDocumentCodec: [X],
  toJson: [data, X],
  toTypedData: [{ schema: Bill, domain: { name: 'a' }, value: {}, ...X }],
  unwrap: [data, X],
  validate: [data, X],
  watchLogs: [{ abi, ...query }],
  wrap: [{}, { number: 1n, timestamp: 1n, ...X }],
  'EJSON.parse': ['{}', X],
  'EJSON.stringify': [{}, X],
  'EJSON.serialize': [{}, X],
  'EJSON.deserialize': [{}, X],
  'schema.array': [s.string(), X],
  'schema.codec': [codec, X],
  'schema.describe': [Bill, X],
  'schema.document': [{}, X],
  'schema.fromDescription': [s.describe(Bill), X],
  'schema.int': [8, X],
  'schema.lazy': [() => Bill, X],
  'schema.literal': ['a', X],
  'schema.oneOf': [['a'], X],
  'schema.uint': [8, X],
  'schema.union': ['kind', [Card], X],
  'schema.versions': [{ v1: Bill }, X],
  'Bill.decode': [data, X],
  'Bill.encode': [{}, X],
  'Bill.encodeHex': [{}, X],
  'Bill.fromPlain': [{}, X],
  'Bill.toPlain': [{}, X],
  'contract.decodeCalldata': [{ data, ...X }],
  'contract.decodeError': [{ data, ...X }],
  'contract.decodeLog': [{ log: { topics: [], data }, ...X }],
  'contract.decodeLogs': [{ logs: [], ...X }],
  'contract.decodeResult': [{ functionName: 'file', data, ...X }],
  'contract.encodeCalldata': [{ functionName: 'file', args: [{}], ...X }],
  'contract.encodeDeployData': [{ bytecode: '0x00', ...X }],
  'contract.getLogs': [query],
  'contract.watchLogs': [query],
  'viem.getContract': [{ abi, address, client: createPublicClient({ transport: custom(provider) }), ...X }],
}

const isClass = (value) => /^class\b/.test(Function.prototype.toString.call(value))
const HOLDERS = {
  '': p,
  'EJSON.': p.EJSON,
  'schema.': s,
  'Bill.': Bill,
  'contract.': p.defineContract({ abi }),
  'viem.': forViem,
  'indexer.': indexer,
}

for (const [prefix, holder] of Object.entries(HOLDERS)) {
  for (const [name, run] of Object.entries(holder).filter(
    ([, value]) => typeof value === 'function' && !isClass(value),
  )) {
    test(`${prefix}${name} refuses an option that it does not know`, async () => {
      const call = async () => (await run.apply(holder, CALLS[prefix + name] ?? [X]))?.[Symbol.asyncIterator]?.().next()
      await assert.rejects(call, { code: 'InvalidOption' })
    })
  }
}

test('so do the methods of a field, of a decimal and of a registry', () => {
  for (const call of [
    ...['optional', 'nullable', 'retired'].map((name) => () => s.string()[name](X)),
    ...['default', 'storedAs', 'formerly'].map((name) => () => s.string()[name]('a', X)),
    () => amount.add(1, X),
    () => amount.subtract(1, X),
    () => new p.Decimal128('1', X),
    () => p.CodecRegistry.fromCodecs(X),
  ])
    refuses(call, 'InvalidOption')
})

test('an argument of the wrong kind is refused', () => {
  for (const call of [
    () => s.date({ unit: 'seconds' }),
    () => s.oneOf('unpaid', 'void'),
    () => s.document({ label: s.string }),
    () => s.array(s.string),
    () => s.document(Promise.resolve({})),
    () => p.defineContract({ abi, schema: Bill }),
    () => p.defineContract({ abi, as: { bill: undefined } }),
    () => p.decode(data, Bill),
    () => p.decode(data, Promise.resolve({ as: Bill })),
    () => p.decode(data, { lossless: 'yes' }),
  ])
    refuses(call, 'InvalidOption')
})
