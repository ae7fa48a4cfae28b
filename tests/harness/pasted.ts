// What people paste, and what the page and the command must both make of it.

import { readFileSync } from 'node:fs'
import { encodeCalldata, encodeHex } from 'evm-bson'
import { parseAbi } from 'viem'

const abi = parseAbi(['function one(bytes)', 'function two(bytes, bytes)', 'function transfer(address, uint256)'])
const call = (functionName: string, ...args: unknown[]) => encodeCalldata({ abi, functionName, args })
const [rent, gas] = [encodeHex({ memo: 'rent', qty: 3 }), encodeHex({ memo: 'gas', qty: 1 })]
const saved = (name: string) => readFileSync(`tests/pasted/${name}.txt`, 'utf8')
const ONE = ['memo', 'qty']
const TWO = [...ONE, ...ONE]
const payment = call('transfer', `0x${'ab'.repeat(20)}`, 5n)

/** `names` are the fields shown, `kind` is what the input is taken for, and `error` is the fault. */
export const PASTED = {
  json: { text: "{ memo: 'rent', qty: 3 }", kind: 'JSON', names: ONE },
  hex: { text: rent.slice(2).toUpperCase().replace(/.{8}/g, '$&\r\n'), kind: 'hex', names: ONE },
  'a list of bytes': { text: rent.slice(2).replace(/../g, '0x$&, '), kind: 'hex', names: ONE },
  calldata: { text: call('one', rent), kind: 'ABI data', names: ONE },
  listing: { text: saved('listing'), kind: "an explorer's listing", names: ONE },
  receipt: { text: saved('receipt'), kind: 'a receipt', names: ONE },
  reply: { text: saved('reply'), kind: 'a JSON-RPC message', names: ONE },
  transaction: { text: saved('transaction'), kind: 'a transaction', names: ONE },
  logs: { text: saved('logs'), kind: 'logs', names: TWO },
  "viem's log": { text: saved('viem-log'), kind: 'logs', names: ONE },
  "ethers' log": { text: saved('ethers-log'), kind: 'logs', names: ONE },
  multicall: { text: saved('multicall'), kind: 'ABI data', names: TWO },
  'a packed batch': { text: saved('packed-batch'), kind: 'ABI data', names: TWO },
  'documents with no length words': {
    text: `0xa1b2c3d4${rent.slice(2)}ff${gas.slice(2)}`,
    kind: 'ABI data',
    names: TWO,
  },
  deployment: { text: saved('deployment'), kind: 'ABI data', names: ONE },
  'a post': {
    text: "{ title: 'Post', topics: ['eth'], data: '0x1234' }",
    kind: 'JSON',
    names: ['title', 'topics', '0', 'data'],
  },
  'a log, overruled': {
    text: `{ topics: [], data: '${rent}' }`,
    from: 'json',
    kind: 'JSON',
    names: ['topics', 'data'],
  },
  'calldata, overruled': {
    text: `0x10000000${call('one', rent).slice(10)}`,
    from: 'calldata',
    kind: 'ABI data',
    names: ONE,
  },
  'cut calldata': {
    text: call('one', rent).slice(0, -20),
    names: ['memo'],
    error: /cut short: it ends after 90 bytes.*lacks 7 .*at byte 22/,
  },
  'a transfer': { text: payment, names: [], error: /no document in these 68 bytes/ },
  "a transfer's transaction": {
    text: JSON.stringify({ nonce: 1, gas: 1, input: payment }),
    names: [],
    error: /a transaction, with no document/,
  },
  'a wrong second length': {
    text: call('two', rent, gas).replace('1c00000002', '1d00000002'),
    names: TWO,
    error: /declares 29 bytes and has 28/,
  },
  'a wrong length word': {
    text: call('two', rent, gas).replace('1d1d', '5d1d'),
    names: TWO,
    error: /declares 29 bytes and has 93/,
  },
  'a cut document': {
    text: encodeHex({ a: { b: 1, c: 'long enough' } }).slice(0, -20),
    names: ['a', 'b'],
    error: /cut short/,
  },
  'a wrong value': { text: '0x0d000000086100010862000200', names: ['a'], error: /boolean.*"b", at byte 8/ },
  'a listing with a line missing': {
    text: saved('listing').replace(/\[1\].*\n/, ''),
    names: [],
    error: /no line \[1\]/,
  },
  'wrong JSON': { text: '{\n a: oops }', names: [], error: /line 2, column 5/ },
}
