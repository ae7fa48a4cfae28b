// Values on their way through an app: JSON, clones, the MongoDB driver, and the app's own slips.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { serialize } from 'bson'
import * as b from 'evm-bson'
import { schema as s } from 'evm-bson'
import { refuses } from './helpers.js'

const WALLET = '0x5FbDB2315678afecb367f032d93F642f64180aa3'
const id = new b.ObjectId('65aa00112233445566778899')
const STORABLE = [
  ...[new b.Decimal128('-19.90'), new b.Address(WALLET), id, new b.UUID('00112233445566778899aabbccddeeff')],
  ...[
    new b.Double(6),
    new b.Uint256(10n ** 30n),
    new b.Int256(-450n),
    new b.DateTime(5),
    new b.Binary(Uint8Array.of(1), 0x80),
  ],
  ...[new b.Timestamp({ t: 2 ** 32 - 1, i: 2 }), new b.BSONRegExp('a', 'i'), new b.BSONSymbol('s'), new b.Code('f')],
  ...[new b.Code('f', { n: new b.Double(1) }), new b.MinKey(), new b.MaxKey()],
]
const UNSTORABLE = [new b.DBPointer('a.b', id), new b.BSONUndefined(), new b.DateTime(2n ** 62n)]

test("the driver's serializer writes each value as we do, or refuses it", () => {
  for (const value of STORABLE)
    assert.deepEqual(new Uint8Array(serialize({ value, list: [value] })), b.encode({ value, list: [value] }))
  for (const value of UNSTORABLE) refuses(() => serialize({ value }), 'WrongType')
})

test('a structured clone of a value is refused, with or without a schema', () => {
  const Loose = s.document({ value: s.document({ text: s.string().optional() }) })
  for (const value of [...STORABLE, ...UNSTORABLE, new b.JsonDocument('{}')]) {
    refuses(() => b.encode(structuredClone({ value })), 'WrongType')
    refuses(() => Loose.encode(structuredClone({ value })), 'WrongType', { path: 'value' })
  }
  assert.deepEqual(b.decode(b.encode({ value: { text: WALLET } })), { value: { text: WALLET } })
})

test('JSON.stringify keeps every digit, and shows no insides', () => {
  const numbers = [new b.Uint256(10n ** 21n + 3n), new b.Int256(-450n), new b.Double(6), new b.Double(Number.NaN)]
  assert.equal(
    JSON.stringify([...numbers, new b.Timestamp({ t: 1, i: 2 })]),
    '["1000000000000000000003","-450",6,"NaN",{"t":1,"i":2}]',
  )
  assert.doesNotMatch(JSON.stringify([STORABLE, UNSTORABLE]), /evm-bson|bits/)
})

test('toPlain and fromPlain carry a value through JSON', () => {
  const Bill = s.document({
    total: s.decimal({ scale: 2 }),
    wei: s.uint256(),
    due: s.date(),
    to: s.address(),
    raw: s.bytes(),
    extra: s.any(),
  })
  const bill = {
    total: '7.5',
    wei: 2n ** 200n,
    due: new Date(0),
    to: WALLET.toLowerCase(),
    raw: Uint8Array.of(7),
    extra: [id],
  }
  const plain = JSON.parse(JSON.stringify(Bill.toPlain(bill)))
  assert.deepEqual(
    { ...plain, extra: 0 },
    { total: '7.50', wei: `${2n ** 200n}`, due: '1970-01-01T00:00:00.000Z', to: WALLET, raw: '0x07', extra: 0 },
  )
  assert.deepEqual(Bill.fromPlain(plain), Bill.decode(Bill.encode(bill)))
  refuses(() => Bill.fromPlain({ ...plain, total: 7.5 }), 'WrongType', { path: 'total' })
  refuses(() => Bill.fromPlain({ ...plain, total: '7.505' }), 'Inexact', { path: 'total' })
})

test('safe JSON holds no integer that JSON.parse would round', () => {
  const bytes = b.encode({ wei: 2n ** 200n, debt: -(2n ** 70n), nonce: 2n ** 60n })
  assert.deepEqual(JSON.parse(b.toJson(bytes, { int64: 'safe', readableEvm: true })), {
    wei: `${2n ** 200n}`,
    debt: `${-(2n ** 70n)}`,
    nonce: { $numberLong: `${2n ** 60n}` },
  })
})

test('an object that hides its contents is no document of defaults', () => {
  const Order = s.document({ qty: s.int32().default(1) })
  const hiding = [
    Promise.resolve({ qty: 5 }),
    new Set(),
    new Date(),
    new Uint8Array(1),
    new ArrayBuffer(1),
    new Error(),
    /a/,
    id,
    [].values(),
  ]
  for (const value of hiding) refuses(() => Order.encode(value), 'WrongType')
  assert.deepEqual(
    Order.decode(
      Order.encode(
        new (class {
          get qty() {
            return 5
          }
        })(),
      ),
    ),
    { qty: 5 },
  )
})

test('detached bytes are not empty bytes', () => {
  const gone = Uint8Array.of(1, 2)
  structuredClone(gone, { transfer: [gone.buffer] })
  const abi = ['function f(bytes a)']
  for (const run of [
    () => b.encode({ gone }),
    () => b.encode({ gone: new b.Binary(gone, 5) }),
    () => b.hash(gone),
    () => b.encodeCalldata({ abi, functionName: 'f', args: [gone] }),
  ])
    refuses(run, 'InvalidValue')
})

test('a getter on any option may call the library', () => {
  const [outer, inner] = [b.encodeHex({ a: { name: 'outer' } }), b.encode({ a: { other: 'inner' } })]
  const abi = ['function f(bytes a)']
  const data = b.encodeCalldata({ abi, functionName: 'f', args: [outer] })
  const meddling = (options = {}) =>
    new Proxy(options, {
      get: (target, name) => b.toJson(inner) && b.decode(inner) && target[name],
    })
  const expected = { a: { name: 'outer' } }
  assert.deepEqual(b.decode(outer, meddling()), expected)
  assert.deepEqual(b.get(outer, 'a', meddling()), expected.a)
  assert.deepEqual(b.decode(b.encode(expected, meddling())), expected)
  assert.deepEqual(b.decode(b.fromJson(b.toJson(outer, meddling()), meddling())), expected)
  assert.deepEqual(b.EJSON.parse(JSON.stringify(expected), meddling({ strict: true })), expected)
  assert.deepEqual(b.unwrap(b.wrap(outer, { number: 1, timestamp: 1 }), meddling()).document, expected)
  assert.deepEqual(b.decodeCalldata(meddling({ abi, data })).args, [expected])
})

test('a subclass of BsonError knows only its own', () => {
  class Mine extends b.BsonError {}
  const [mine, other] = [new Mine('Cycle', ''), new b.BsonError('Cycle', '')]
  assert.deepEqual([mine instanceof Mine, mine instanceof b.BsonError, other instanceof Mine], [true, true, false])
})
