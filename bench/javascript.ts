// The package beside its peers. Each contest first checks that all give the same answer.

import { deepStrictEqual, strictEqual } from 'node:assert'
import * as BSON from 'bson'
import { getBytes, Interface } from 'ethers'
import { type Data, decode, decodeLog, encode, encodeCalldata, fromJson, type Hex, schema, toJson } from 'evm-bson'
import * as viem from 'viem'
import { eth, utils } from 'web3'
import type { Workload } from '../tests/harness/workloads.js'
import { type Runner, race } from './race.js'
import { asBuilt, variantsOf } from './workloads.js'

export interface Result {
  task: string
  workload: string
  peer: string
  /** Nanoseconds. */
  ours: number
  theirs: number
  /** The least that `theirs / ours` should be. */
  target?: number | undefined
}

const abi = viem.parseAbi([
  'function submit(bytes document)',
  'event Submitted(address indexed sender, bytes document)',
])
const topics = viem.encodeEventTopics({
  abi,
  eventName: 'Submitted',
  args: { sender: '0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266' },
}) as [Hex, Hex]
const ethers = new Interface(abi)
const AS_OURS = { useBigInt64: true }

export type Peer = [name: string, run: Runner, target?: number | undefined]

export function contest(task: string, workload: string, count: number, ours: Runner, peers: Peer[]): Result[] {
  const [time = 0, ...times] = race([ours, ...peers.map(([, runner]) => runner)], count)
  return peers.map(([peer, , target], index) => ({
    task,
    workload,
    peer,
    ours: time,
    theirs: times[index] ?? 0,
    target,
  }))
}

export function* documents(workload: Workload): Generator<Result[]> {
  const bytes = variantsOf(workload)
  const at = <T>(list: T[], index: number): T => list[index] as T
  const objects = bytes.map(asBuilt)
  const theirs = bytes.map((variant) => BSON.deserialize(variant, AS_OURS))
  const texts = bytes.map((variant) => toJson(variant))
  // As they come from a node: flat strings, parsed from JSON.
  const logs: Hex[] = JSON.parse(
    JSON.stringify(bytes.map((variant) => viem.encodeAbiParameters([{ type: 'bytes' }], [viem.toHex(variant)]))),
  )

  const fromLog: Runner = (n) => decodeLog({ abi, topics, data: at(logs, n) }).args.document
  const logPeers: [string, Runner, number?][] = [
    [
      'viem + bson',
      (n) =>
        BSON.deserialize(
          viem.hexToBytes(viem.decodeEventLog({ abi, topics, data: at(logs, n) }).args.document),
          AS_OURS,
        ),
      10,
    ],
    [
      'ethers + bson',
      (n) => BSON.deserialize(getBytes(ethers.parseLog({ topics, data: at(logs, n) })?.args.document), AS_OURS),
    ],
    [
      'web3.js + bson',
      (n) =>
        BSON.deserialize(
          utils.hexToBytes(eth.abi.decodeLog([...abi[1].inputs], at(logs, n), topics.slice(1)).document as string),
          AS_OURS,
        ),
    ],
  ]
  for (const runner of [fromLog, ...logPeers.map(([, peer]) => peer)])
    deepStrictEqual(encode(runner(1) as object), bytes[1])
  yield contest('Log to object', workload, bytes.length, fromLog, logPeers)

  const toCalldata: Runner = (n) => encodeCalldata({ abi, functionName: 'submit', args: [objects[n]] })
  const callPeers: [string, Runner, number?][] = [
    [
      'viem + bson',
      (n) =>
        viem.encodeFunctionData({
          abi,
          functionName: 'submit',
          args: [viem.bytesToHex(BSON.serialize(at(theirs, n)))],
        }),
      6,
    ],
    ['ethers + bson', (n) => ethers.encodeFunctionData('submit', [BSON.serialize(at(theirs, n))])],
    ['web3.js + bson', (n) => eth.abi.encodeFunctionCall(abi[0], [utils.bytesToHex(BSON.serialize(at(theirs, n)))])],
  ]
  for (const [, peer] of callPeers) strictEqual(peer(1), toCalldata(1))
  yield contest('Object to calldata', workload, bytes.length, toCalldata, callPeers)

  yield contest('decode', workload, bytes.length, (n) => decode(at(bytes, n)), [
    ['bson', (n) => BSON.deserialize(at(bytes, n)), workload === 'record' ? 1.5 : 3],
    ['JSON.parse', (n) => JSON.parse(at(texts, n))],
  ])
  yield contest('encode', workload, bytes.length, (n) => encode(at(objects, n)), [
    ['bson', (n) => BSON.serialize(at(theirs, n)), workload === 'record' ? undefined : 2],
  ])
}

export function* schemas(workload: Workload): Generator<Result[]> {
  const { document, string, int32, int64, date, decimal, array } = schema
  const party = document({ name: string(), city: string(), wallet: schema.bytes() })
  const items = array(document({ sku: string(), description: string(), qty: int32(), price: decimal() }))
  const type =
    workload === 'record'
      ? document({ name: string(), age: int32(), hireDate: date(), balance: decimal() })
      : document({
          id: string(),
          issued: date(),
          due: date(),
          seller: party,
          buyer: party,
          items,
          total: decimal(),
          nonce: int64(),
        })
  const bytes = variantsOf(workload, true)
  deepStrictEqual(type.decode(bytes[1] as Data), decode(bytes[1] as Data))
  yield contest("A schema's decode", workload, bytes.length, (n) => type.decode(bytes[n] as Data), [
    ['plain decode', (n) => decode(bytes[n] as Data), 1],
  ])
}

export function* text(workload: string, json: string): Generator<Result[]> {
  const bytes = fromJson(json)
  const exact = { relaxed: false }
  const parse: Runner = () => BSON.serialize(BSON.EJSON.parse(json, exact))
  deepStrictEqual(new Uint8Array(parse(0) as Uint8Array), bytes)
  yield contest('Text to BSON', workload, 1, () => fromJson(json), [['bson', parse, 3]])
  yield contest('BSON to text', workload, 1, () => toJson(bytes), [
    ['bson', () => BSON.EJSON.stringify(BSON.deserialize(bytes, { bsonRegExp: true })), 3],
  ])
}
