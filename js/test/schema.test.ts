import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Address, Decimal128, decode, encode, schema as s, toJson } from 'evm-bson'
import { nested, refuses } from './helpers.js'

const WALLET = `0x${'ab'.repeat(20)}`
const Item = s.document({ qty: s.int32().default(1), price: s.decimal() })
const Order = s.document({
  to: s.address(),
  wei: s.uint256(),
  note: s.string().nullable().optional(),
  items: s.array(Item),
})
const order = { items: [{ price: '1.50' }], wei: 5n, to: WALLET }
const decoded = { to: new Address(WALLET), wei: 5n, items: [{ qty: 1, price: new Decimal128('1.50') }] }

test('a schema writes its declared types in its declared order, with defaults', () => {
  const text = toJson(Order.encode(order), { mode: 'shell', readableEvm: true })
  assert.equal(
    text,
    `{"to":Address("${decoded.to}"),"wei":Uint256("5"),"items":[{"qty":1,"price":NumberDecimal("1.50")}]}`,
  )
  assert.deepEqual(
    [Order.decode(Order.encodeHex(order)), decode(encode(order, { as: Order }), { as: Order })],
    [decoded, decoded],
  )
})

test('a schema reads any type that holds the value exactly', () => {
  const stored = { to: decoded.to.toBytes(), wei: 5, note: null, items: [{ qty: 2n, price: 3 }] }
  assert.deepEqual(Order.decode(encode(stored)), {
    ...decoded,
    note: null,
    items: [{ qty: 2, price: new Decimal128('3') }],
  })
})

test('an integer field reads a whole decimal, and refuses any other', () => {
  const Counts = s.document({ small: s.int32(), large: s.uint256() })
  const read = (small, large) => Counts.decode(encode({ small: new Decimal128(small), large: new Decimal128(large) }))
  assert.deepEqual(read('-2.00', '1E+30'), { small: -2, large: 10n ** 30n })
  refuses(() => read('2.5', '1'), 'Inexact', { path: 'small' })
  refuses(() => read('2', '-1'), 'OutOfRange', { path: 'large' })
  refuses(() => read('NaN', '1'), 'NotFinite', { path: 'small' })
  refuses(() => Counts.encode({ small: new Decimal128('2'), large: 1n }), 'WrongType', { path: 'small' })
  refuses(() => Counts.encode({ small: 2, large: new Decimal128('1') }), 'WrongType', { path: 'large' })
})

test('a wrong or missing field is an error with its path, in both directions', () => {
  const cases = [
    [{ price: 1.5 }, 'WrongType', 'price'],
    [{}, 'MissingField', 'price'],
    [{ qty: 2 ** 31, price: 1 }, 'OutOfRange', 'qty'],
    [{ qty: null, price: 1 }, 'WrongType', 'qty'],
  ]
  for (const [item, code, field] of cases) {
    const value = { ...decoded, items: [...Array(3).fill(decoded.items[0]), item] }
    refuses(() => Order.encode(value), code, { path: `items.3.${field}` })
    refuses(() => Order.decode(encode(value)), code, { path: `items.3.${field}` })
  }
  refuses(() => Order.decode(encode({ ...decoded, wei: -1 })), 'OutOfRange', { path: 'wei' })
})

test('unknown fields are dropped, kept or refused', () => {
  const [dropping, keeping, refusing] = [undefined, 'keep', 'refuse'].map((unknown) =>
    s.document({ n: s.int32() }, { unknown }),
  )
  const newer = { n: 1, added: [2] }
  assert.deepEqual([dropping.decode(encode(newer)), keeping.decode(keeping.encode(newer))], [{ n: 1 }, newer])
  refuses(() => refusing.decode(encode(newer)), 'UnknownField', { path: 'added' })
  refuses(() => refusing.encode(newer), 'UnknownField', { path: 'added' })
})

test('fields can be renamed, ignored and bound to a class, and an unknown field cannot stand in for one', () => {
  class Account {
    describe() {
      return `${this.key}: ${this.ownerURLPath}`
    }
  }
  const fields = {
    ownerURLPath: s.string(),
    limit: s.int32().optional().storedAs('max'),
    cache: s.ignored(),
    key: s.string(),
  }
  const type = s.document(fields, { class: Account, id: 'key', naming: 'snake_case', unknown: 'keep' })
  const data = type.encode({ ownerURLPath: '/ada', limit: 5, cache: 'x', key: 'k' })
  assert.equal(toJson(data), '{"_id":"k","owner_url_path":"/ada","max":5}')
  assert.equal(type.decode(data).describe(), 'k: /ada')
  for (const name of ['limit', 'describe'])
    refuses(() => type.decode(encode({ ...decode(data), [name]: 'forged' })), 'UnknownField', { path: name })
})

test('a union picks its member by the discriminator', () => {
  const Payment = s.union('kind', [
    s.document({ kind: s.literal('card'), last4: s.string() }),
    s.document({ kind: s.literal('chain'), wei: s.uint256() }),
  ])
  assert.deepEqual(Payment.decode(Payment.encode({ kind: 'chain', wei: 1n })), { kind: 'chain', wei: 1n })
  refuses(() => Payment.decode(encode({ kind: 'cash' })), 'InvalidValue', { path: 'kind' })
  refuses(() => Payment.decode(encode({ kind: 'card', wei: 1n })), 'MissingField', { path: 'last4' })
  refuses(() => s.union('kind', [Item]), 'InvalidOption')
})

test('a schema may contain itself or a codec, and each result has its own default', () => {
  const Chain = s.document({ a: s.lazy(() => Chain).optional() })
  assert.deepEqual(Chain.decode(Chain.encode(nested(100))), nested(100))
  const cycle = {}
  refuses(() => Chain.encode(Object.assign(cycle, { a: cycle })), 'TooDeep')
  const Link = s.document({
    url: s.codec({
      encode: (writer, url) => writer.writeString(url.href),
      decode: (reader) => new URL(reader.readString()),
    }),
    tags: s.array(s.string()).default([]),
  })
  Link.decode(encode({ url: 'ipfs://a' })).tags.push('shared?')
  assert.deepEqual(Link.decode(Link.encode({ url: new URL('ipfs://a') })), { url: new URL('ipfs://a'), tags: [] })
  refuses(() => Link.decode(encode({ url: 5 })), 'WrongType', { path: 'url' })
})

test('a schema is a Standard Schema', () => {
  assert.deepEqual(Order['~standard'].validate(order), { value: decoded })
  assert.deepEqual(Order['~standard'].validate({ ...order, items: [{}] }), {
    issues: [{ message: 'a field is missing', path: ['items', 0, 'price'] }],
  })
})
