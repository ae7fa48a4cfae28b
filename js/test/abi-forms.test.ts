// ABIs, signatures, arguments and logs as people have them.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Interface } from 'ethers'
import {
  decodeError,
  decodeLog,
  decodeLogs,
  decodeResult,
  defineContract,
  encodeCalldata,
  encodeHex,
  schema as s,
} from 'evm-bson'
import * as viem from 'viem'
import { refuses } from './helpers.js'

const SIGNATURES = [
  'constructor(bytes first, uint8 fee)',
  'function pay((int128 amount, bytes note)[] rows, address to) returns (uint256)',
  'function sign(bytes bill, bytes signature)',
  'event Filed(address indexed by, bytes note)',
  'error Locked(uint64 until)',
]
const abi = viem.parseAbi(SIGNATURES)
const TO = `0x${'11'.repeat(20)}`
const note = encodeHex({ memo: 'rent' })
const call = { functionName: 'pay', args: [[{ amount: -5n, note: { memo: 'rent' } }], TO] }
const EXPECTED = viem.encodeFunctionData({ abi, functionName: 'pay', args: [[{ amount: -5n, note }], TO] })
const topics = viem.encodeEventTopics({ abi, eventName: 'Filed', args: { by: TO } })
const logOf = (bytes) => ({ topics, data: viem.encodeAbiParameters([{ type: 'bytes' }], [bytes]) })

test('every form of an ABI gives the same calldata', () => {
  const ethers = new Interface(abi)
  const forms = [
    ...[SIGNATURES, ethers, ethers.fragments, ethers.format(), `\uFEFF${JSON.stringify(abi)}\r\n`, { abi }],
    ...[{ status: '1', result: JSON.stringify(abi) }, { contracts: { 'A.sol:A': { abi: JSON.stringify(abi) } } }],
    ...[{ contracts: { 'A.sol': { A: { abi } } } }, { output: { abi } }],
    [
      'struct Row { int128 amount; bytes note; }',
      'function pay (\n\tRow[] calldata rows,\n\taddress payable to\n) external override onlyOwner {',
    ],
    ['function pay(tuple(int128 amount, bytes note)[] rows, address to) public view returns (uint);'],
  ]
  for (const form of forms) assert.equal(encodeCalldata({ ...call, abi: form }), EXPECTED)
  for (const form of [undefined, 5, {}, 'nonsense', [null], ['function ('], { contracts: { A: { abi }, B: { abi } } }])
    refuses(() => encodeCalldata({ ...call, abi: form }), 'InvalidAbi')
})

test('a signature may be typed or pasted', () => {
  for (const functionName of [
    ' pay ',
    'pay((int128, bytes)[], address)',
    'function pay(tuple(int128 a, bytes b)[] memory rows, address payable to) external returns (uint)',
  ])
    assert.equal(encodeCalldata({ ...call, abi, functionName }), EXPECTED)
  refuses(() => encodeCalldata({ ...call, abi, functionName: 'pay((int,bytes)[],address)' }), 'NotInAbi')
  assert.equal(
    decodeLog({ abi, ...logOf(note), eventName: 'event Filed(address indexed by, bytes note);' }).eventName,
    'Filed',
  )
})

test('an integer may be text, if it is exact', () => {
  const encode = (amount) => encodeCalldata({ ...call, abi, args: [[{ amount, note }], TO] })
  assert.equal(encode('-5'), EXPECTED)
  assert.equal(encode('0xff'), encode(255))
  for (const text of ['', ' ', '1.5', '1e3', '1,000', '0x'])
    refuses(() => encode(text), 'WrongType', { path: 'rows.0.amount' })
  refuses(() => encode(`${2n ** 127n}`), 'OutOfRange')
})

test('revert data is no result, and decodeError reads it', () => {
  const known = viem.parseAbi([
    'error Error(string)',
    'error Panic(uint256)',
    'error Locked(uint64)',
    'error MissingField(string)',
  ])
  for (const [errorName, value] of [
    ['Error', 'shut'],
    ['Panic', 18n],
    ['Locked', 5n],
    ['MissingField', 'id'],
  ]) {
    const data = viem.encodeErrorResult({ abi: known, errorName, args: [value] })
    for (const form of [data, viem.toBytes(data)])
      refuses(() => decodeResult({ abi, functionName: 'pay', data: form }), 'InvalidAbiData')
    assert.deepEqual(decodeError({ abi, data }), { errorName, args: [value] })
  }
  refuses(() => decodeError({ data: '0x12345678' }), 'NotInAbi')
  refuses(() => decodeError({ data: '0x' }), 'Truncated')
})

test('a log keeps nothing of an earlier decoding', () => {
  const stale = { eventName: 'Old', args: { old: 1 }, error: new Error('old') }
  const [good, bad] = decodeLogs({
    abi,
    logs: [
      { ...logOf(note), ...stale },
      { topics, data: '0x01', ...stale },
    ],
  })
  assert.deepEqual([good.args.note, 'error' in good], [{ memo: 'rent' }, false])
  assert.deepEqual([bad.error.code, 'args' in bad, 'eventName' in bad], ['Truncated', false, false])
})

test('null pads topics, but stands for none', () => {
  assert.equal(decodeLog({ abi, ...logOf(note), topics: [...topics, null, undefined] }).args.by, TO)
  refuses(() => decodeLog({ abi, ...logOf(note), topics: [topics[0], null, topics[1]] }), 'WrongType')
})

test('bytes that only look framed stay hex, unless they are named', () => {
  for (const bytes of ['0x0800000000000000', '0x090000000861000700', '0x0b0000000a61000a610000']) {
    for (const options of [{}, { lossless: true }])
      assert.equal(decodeLog({ abi, ...logOf(bytes), ...options }).args.note, bytes)
    assert.throws(() => decodeLog({ abi, ...logOf(bytes), bson: ['note'] }), { name: 'BsonError' })
  }
})

test('an argument that is already bytes is checked against its type', () => {
  const Bill = s.document({ total: s.decimal({ scale: 2 }) })
  for (const as of [Bill, { bill: Bill }]) {
    const sign = (bill) => encodeCalldata({ abi, as, functionName: 'sign', args: [bill, '0x1234'] })
    assert.equal(sign(Bill.encode({ total: '1' })), sign({ total: '1' }))
    refuses(() => sign(note), 'UnknownField', { path: 'bill.memo' })
  }
})

test('creation code takes its arguments', () => {
  const expected = viem.encodeDeployData({ abi, bytecode: '0x6001', args: [note, 3] })
  for (const bytecode of ['0x6001', '6001\n', Uint8Array.of(0x60, 1)])
    assert.equal(defineContract({ abi }).encodeDeployData({ bytecode, args: [{ memo: 'rent' }, 3] }), expected)
  refuses(() => defineContract({ abi }).encodeDeployData({ bytecode: '0x6001' }), 'InvalidLength')
})
