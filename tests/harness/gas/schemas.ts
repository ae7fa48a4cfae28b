// The gas of generated code, beside its twins with ABI structs.

import { deepStrictEqual, strictEqual } from 'node:assert'
import { deflateRawSync } from 'node:zlib'
import { type Document, decode, encodeHex, type Hex } from 'evm-bson'
import { encodeAbiParameters, encodeFunctionData, hexToBytes, parseAbiParameters } from 'viem'
import { Invoice } from '../../../js/examples/schemas/invoice.js'
import type { Chain } from '../chain.js'
import { type Artifact, compileAll } from '../solidity.js'
import { invoice, WORKLOADS } from '../workloads.js'
import { asStruct, generatedSources, Record } from './inputs.js'
import { deployProbe, type Figure, type Growth, type Probe } from './probe.js'

/** A whole transaction beside its twin. */
export interface Twins {
  name: string
  bson: number
  struct: number
  /** The most that `bson / struct` may be. */
  ceiling?: number | undefined
}

export interface SchemaFigures {
  calls: Figure[]
  codeSize: Figure
  transactions: Twins[]
  growth: Growth[]
  /** Bytes of calldata, as they are and compressed. */
  sizes: Twins[]
  storage: Figure[]
}

const RECORD_STRUCT = parseAbiParameters('(string name, int32 age, int64 hireDate, int256 balance)')

const written = (lines: number): Document => decode(Invoice.encode(invoice(lines) as never))

/** Strings, integers, amounts and dates, in turn. */
function unknownFields(count: number): Document {
  const values = ['a later note', 7, WORKLOADS.record().balance, new Date('2026-05-01')]
  return Object.fromEntries(Array.from({ length: count }, (_, n) => [`extra${100 + n}`, values[n % values.length]]))
}

function reversed(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(reversed)
  if (Object.getPrototypeOf(value) !== Object.prototype) return value
  return Object.fromEntries(
    Object.entries(value as Document)
      .map(([name, item]) => [name, reversed(item)])
      .reverse(),
  )
}

export async function schemaFigures(chain: Chain, viaIR: boolean): Promise<SchemaFigures> {
  const files = ['SchemaProbe', 'InvoiceTwins'].map((name) => `tests/harness/gas/${name}.sol`)
  const artifact = compileAll(files, { viaIR, sources: generatedSources() })
  const { runtimeCode } = artifact('SchemaTwin')
  return {
    ...(await callFigures(chain, artifact)),
    ...(await transactionFigures(chain, artifact)),
    codeSize: {
      name: 'A contract that decodes and emits the invoice',
      gas: runtimeCode.length / 2 - 1,
      ceiling: 12_000,
    },
  }
}

async function callFigures(
  chain: Chain,
  artifact: (name: string) => Artifact,
): Promise<Pick<SchemaFigures, 'calls' | 'growth'>> {
  const contracts: globalThis.Record<string, string> = { decode: 'DecodeProbe', check: 'CheckProbe' }
  const probe: Probe = async (name, ...args) =>
    (await deployProbe(chain, artifact(contracts[name] ?? 'OtherProbe')))(name, ...args)
  const usual = written(8)
  const [struct, record] = [asStruct(usual), WORKLOADS.record()]
  /** The gas of a call that must give `expected`. */
  const gasOf = async (expected: unknown, name: string, argument: unknown): Promise<number> => {
    const [gas, result] = await probe(name, argument)
    deepStrictEqual(result, expected)
    return gas
  }
  const decoding = (payload: unknown, expected = struct): Promise<number> =>
    gasOf(expected, 'decode', encodeHex(payload as object))
  const [abiEncoding, abiData] = await probe('abiEncode', struct)
  const recordData = encodeAbiParameters(RECORD_STRUCT, [asStruct(record) as never])
  const [plain, ten] = [await decoding(usual), await decoding({ ...usual, ...unknownFields(10) })]
  const calls = [
    { name: '`decode` the invoice', gas: plain, ceiling: 19_000 },
    { name: '`abi.decode` its struct', gas: await gasOf(struct, 'abiDecode', abiData) },
    { name: '`check` it', gas: await gasOf(undefined, 'check', encodeHex(usual)), ceiling: 13_000 },
    { name: '`decode`, ten unknown fields last', gas: ten, ceiling: 35_000 },
    { name: '`decode`, ten unknown fields first', gas: await decoding({ ...unknownFields(10), ...usual }) },
    { name: '`decode`, every document reversed', gas: await decoding(reversed(usual)), ceiling: 45_000 },
    { name: '`encode` the invoice', gas: await gasOf(encodeHex(usual), 'encode', struct) },
    { name: '`abi.encode` its struct', gas: abiEncoding },
    { name: '`decode` the record', gas: await gasOf(asStruct(record), 'decodeRecord', Record.encodeHex(record)) },
    { name: '`abi.decode` its struct', gas: await gasOf(asStruct(record), 'abiDecodeRecord', recordData) },
  ]
  const hundred = await decoding({ ...usual, ...unknownFields(100) })
  const growth = [
    { name: 'decode, 8 to 80 items', small: plain, large: await decoding(written(80), asStruct(written(80))) },
    { name: 'decode, what 10 to 100 unknown fields add', small: ten - plain, large: hundred - plain },
  ]
  return { calls, growth }
}

async function transactionFigures(
  chain: Chain,
  artifact: (name: string) => Artifact,
): Promise<Pick<SchemaFigures, 'transactions' | 'sizes' | 'storage'>> {
  const submit = async (name: string, argument: unknown) => {
    const data = encodeFunctionData({ abi: artifact(name).abi, functionName: 'submit', args: [argument] })
    const { gasUsed, logs } = await chain.send(await chain.deploy(artifact(name)), data)
    return { gas: Number(gasUsed), digest: logs[0]?.topics[1], calldata: hexToBytes(data) }
  }
  const twins = async (names: [string, string], payload: Hex, value: Document) => {
    const [bson, struct] = [await submit(names[0], payload), await submit(names[1], asStruct(value))]
    strictEqual(bson.digest, struct.digest)
    return { bson, struct }
  }
  const [usual, record] = [written(8), WORKLOADS.record()]
  const decoded = await twins(['SchemaTwin', 'StructTwin'], encodeHex(usual), usual)
  const got = await twins(['GetterTwin', 'StructTwin'], encodeHex(usual), usual)
  const small = await twins(['RecordTwin', 'RecordStructTwin'], Record.encodeHex(record), record)
  const row = (name: string, { bson, struct }: typeof decoded, measure: (sent: typeof bson) => number): Twins => ({
    name,
    bson: measure(bson),
    struct: measure(struct),
  })
  const stored = async (name: string, contract: string): Promise<Figure> => ({
    name,
    gas: (await submit(contract, encodeHex(usual))).gas,
  })
  return {
    transactions: [
      { ...row('The invoice, all decoded and checked', decoded, ({ gas }) => gas), ceiling: 0.84 },
      { ...row('The invoice, five fields by getters, unchecked', got, ({ gas }) => gas), ceiling: 0.77 },
      row('The record, all decoded and checked', small, ({ gas }) => gas),
      row("The invoice's floor under EIP-7623", decoded, ({ calldata }) => floorOf(calldata)),
    ],
    sizes: [
      row("The invoice's calldata", decoded, ({ calldata }) => calldata.length),
      row('The same, deflated', decoded, ({ calldata }) => deflateRawSync(calldata, { level: 9 }).length),
    ],
    storage: [
      await stored('In storage', 'StoringTwin'),
      await stored('As code, as SSTORE2 does', 'CodeStoringTwin'),
      await stored('Its hash, with the invoice in an event', 'HashStoringTwin'),
    ],
  }
}

/** The least that a transaction with this calldata costs. */
function floorOf(calldata: Uint8Array): number {
  return calldata.reduce((gas, byte) => gas + (byte === 0 ? 10 : 40), 21_000)
}
