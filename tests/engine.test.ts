// The Wasm engine and the contract give the same bytes.

import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { callEngine, Decimal128, Double, encodeHex, engineAbi, engineProvider, init, wrap } from 'evm-bson'
import {
  decodeErrorResult,
  decodeFunctionResult,
  encodeFunctionData,
  toFunctionSelector,
  toFunctionSignature,
  toHex,
} from 'viem'
import { corpus } from '../js/test/helpers.js'
import { BLOCK, callAll } from './harness/calls.js'
import { needsData, readData } from './harness/data.js'
import { devNode } from './harness/dev-node.js'
import { FUNCTIONS } from './harness/engine/calls.js'
import { diff } from './harness/engine/run.js'
import { ENV, run } from './harness/processes.js'
import { nested } from './harness/raw-bson.js'
import { compile, projectSources } from './harness/solidity.js'

const chain = await devNode()
const engine = (settings) => compile('contracts/src/BsonEngine.sol', 'BsonEngine', settings)
const deployed = async (settings) => ({ url: chain.url, address: await chain.deploy(engine(settings)) })
const target = await deployed()
const call = (functionName, ...args) => encodeFunctionData({ abi: engineAbi, functionName, args })

/** The answers, which must be the same from both engines. */
async function answers(calls) {
  const fromContract = await callAll(target.url, target.address, calls)
  assert.deepEqual(
    calls.map((data) => callEngine(data, BLOCK)),
    fromContract,
  )
  return fromContract
}

async function results(functionName, ...argumentLists) {
  const replies = await answers(argumentLists.map((args) => call(functionName, ...args)))
  return replies.map(({ success, data }, index) =>
    success
      ? decodeFunctionResult({ abi: engineAbi, functionName, args: argumentLists[index], data })
      : decodeErrorResult({ abi: engineAbi, data }).errorName,
  )
}

test('all 670 recorded calls give the expected answer on both engines', needsData, async () => {
  const recorded = `${readData('original/calls.jsonl')}`
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  assert.equal(recorded.length, 670)
  for (const [index, { success, data }] of (await answers(recorded.map(({ calldata }) => calldata))).entries()) {
    assert.equal(
      success ? data : null,
      recorded[index].expected,
      `${recorded[index].signature}: ${recorded[index].note}`,
    )
  }
})

test('5,000 generated calls agree, and every function returns in some', async () => {
  const { agreed, outcomes, mismatch } = await diff(target, 1, 5000)
  assert.deepEqual([mismatch, agreed], [undefined, 5000])
  assert.deepEqual(
    FUNCTIONS.filter((item) => !outcomes.get(toFunctionSelector(item))?.returned).map(toFunctionSignature),
    [],
  )
})

test('the engine fits the size limit, needs no linking, and agrees when built through the IR', async () => {
  for (const viaIR of [false, true]) {
    const { runtimeCode, needsLinking } = engine({ viaIR })
    assert.ok(runtimeCode.length / 2 - 1 <= 24_576 && !needsLinking, `${runtimeCode.length / 2 - 1} bytes`)
  }
  assert.equal((await diff(await deployed({ viaIR: true }), 2, 2000)).mismatch, undefined)
})

test('a fault planted in the contract is found, shrunk, and printed with its replay', async () => {
  const path = 'contracts/src/internal/BsonCalendar.sol'
  const { address } = await deployed({ sources: { [path]: projectSources()[path].replace('hour > 24', 'hour > 23') } })
  const env = { ...ENV, RPC_URL: chain.url, ENGINE_ADDRESS: address }
  const failed = await run('tsx', ['tests/harness/engine/main.ts'], { env }).catch((error) => error)
  const [, replay] = /make diff-engine CALLDATA=(\w+)/.exec(failed.stderr)
  assert.match(failed.stderr, /wasm returns.*\n.*contract reverts/)
  assert.ok(replay.length < 500)
  await assert.rejects(run('tsx', ['tests/harness/engine/main.ts'], { env: { ...env, CALLDATA: replay } }), { code: 1 })
})

test('a fault planted in the Wasm module is found', async (t) => {
  const sound = readFileSync('dist/evm-bson.wasm')
  t.after(() => init(new WebAssembly.Module(sound)))
  init(
    new WebAssembly.Module(
      Buffer.from(sound.toString('latin1').replaceAll('DivisionByZero', 'DivisionByZer0'), 'latin1'),
    ),
  )
  assert.equal((await diff(target, 1, 5000)).mismatch?.calldata.slice(-64), '0'.repeat(64))
})

test('Rust and JavaScript have exactly the functions of IBsonEngine.sol', () => {
  assert.deepEqual(engineAbi, compile('contracts/src/IBsonEngine.sol', 'IBsonEngine').abi)
  const inRust = readFileSync('crates/evm-bson-abi/src/engine/functions.rs', 'utf8').match(/(?<=\(")\w+\(.*?\)(?=",)/g)
  assert.deepEqual(inRust.sort(), FUNCTIONS.map(toFunctionSignature).sort())
})

test(
  'every valid corpus document survives roundTrip, and every decode error reverts there or in validate',
  needsData,
  async () => {
    const valid = corpus('valid').map(({ canonical_bson }) => `0x${canonical_bson.toLowerCase()}`)
    assert.deepEqual(await results('roundTrip', ...valid.map((doc) => [doc])), valid)

    const reader = await chain.probe('ReaderProbe')
    const broken = corpus('decodeErrors').map(({ bson }) => `0x${bson}`)
    const verdicts = await callAll(
      chain.url,
      reader.address,
      broken.map((doc) => encodeFunctionData({ abi: reader.abi, functionName: 'validate', args: [doc] })),
    )
    for (const [index, result] of (await results('roundTrip', ...broken.map((doc) => [doc]))).entries()) {
      const { errorName } = decodeErrorResult({ abi: engineAbi, data: verdicts[index].data })
      // BsonUtils leaves UTF-8 to `validate`.
      assert.equal(result, errorName === 'InvalidUtf8' ? broken[index].toLowerCase() : errorName)
    }
  },
)

test('100 levels pass and 101 are refused by name', async () => {
  for (const type of [0x03, 0x04, 0x0f]) {
    const [deepest, deeper] = [100, 101].map((levels) => toHex(nested(levels, type)))
    assert.deepEqual(await results('roundTrip', [deepest], [deeper]), [deepest, 'TooDeep'])
  }
})

test('the additions give the right answers', async () => {
  const value = (source) =>
    `0x${encodeHex({ '': source })
      .slice(10, -2)
      .replace(/(?<=^..)00/, '')}`
  const decimals = (...texts) => texts.map((text) => value(new Decimal128(text)))
  assert.deepEqual(
    await results('getDecimal128', ...decimals('107.78', '-5.025', '12E+2', '-0.5', 'NaN').map((one) => [one])),
    [[107n, 78n, 2], [-5n, 25n, 3], [1200n, 0n, 0], 'SignLost', 'NotFinite'],
  )
  const pairs = [
    ['1.0', '1.00'],
    ['-0', '0E+9'],
    ['9E+6000', '1E-6000'],
    ['-Infinity', '-9E+6111'],
    ['1', 'NaN'],
  ]
  assert.deepEqual(await results('compareDecimal128', ...pairs.map((pair) => decimals(...pair))), [
    0n,
    0n,
    1n,
    -1n,
    'NotFinite',
  ])
  assert.deepEqual(await results('getDoubleParts', ...[1.5, -8, 5e-324].map((number) => [value(new Double(number))])), [
    [3n, -1],
    [-1n, 3],
    [1n, -1074],
  ])
  assert.deepEqual(await results('getDoubleFixed', ...[-1.5, 0.1, 1e300].map((number) => [value(number), 2])), [
    -150n,
    'Inexact',
    'OutOfRange',
  ])
})

test('the envelope keeps its stored form', async () => {
  const stored = `0x${[
    '7f000000',
    '05 7061796c6f616400 05000000 00 0500000000',
    '05 6b656363616b32353600 20000000 00 79eaab107ea13e56d5ca72a8c34770d1e178c518e770dd480c4f9236f011d0fe',
    '12 626c6f636b4e756d00 c0ea210100000000',
    '12 626c6f636b54696d657374616d7000 00f1536500000000',
    '10 76657273696f6e00 02000000',
    '00',
  ]
    .join('')
    .replaceAll(' ', '')}`
  assert.deepEqual(
    [toHex(wrap({}, { ...BLOCK, version: 2 })), ...(await results('wrapForTransmit', ['0x0500000000', 2]))],
    [stored, stored],
  )
})

test('malformed calldata and unknown selectors revert with no data, through the provider too', async () => {
  const calls = [
    '0x',
    '0x01',
    '0xdeadbeef',
    call('isLeap', 1).slice(0, -2),
    call('isLeap', 1).replace(/0{8}1$/, '100000001'),
  ]
  assert.deepEqual(await answers(calls), Array(5).fill({ success: false, data: '0x' }))
  await assert.rejects(engineProvider().request({ method: 'eth_call', params: [{ data: '0x' }] }), {
    code: 3,
    data: '0x',
  })
  await assert.rejects(engineProvider().request({ method: 'eth_sendTransaction' }), { code: 4200 })
})
