import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Address, Decimal128, Double, decode, encode, SON, schema as s, toJson, Uint256 } from 'evm-bson'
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

test('unknown fields are refused, unless they are to be dropped or kept', () => {
  const [refusing, dropping, keeping] = [undefined, 'drop', 'keep'].map((unknown) =>
    s.document({ n: s.int32() }, { unknown }),
  )
  const newer = { n: 1, added: [2] }
  assert.deepEqual([dropping.decode(encode(newer)), keeping.decode(keeping.encode(newer))], [{ n: 1 }, newer])
  refuses(() => refusing.decode(encode(newer)), 'UnknownField', { path: 'added', offset: 11 })
  for (const type of [refusing, dropping]) refuses(() => type.encode(newer), 'UnknownField', { path: 'added' })
})

test('kept fields and any keep their types and their order', () => {
  const odd = new SON([
    ['9', new Double(2)],
    ['1', new Uint256(5n)],
  ])
  const data = encode(
    new SON([
      ['any', odd],
      ['z', odd],
      ['7', new Double(1)],
      ['3', 4n],
    ]),
  )
  const type = s.document({ any: s.any() }, { unknown: 'keep' })
  assert.deepEqual(type.encode(type.decode(data)), data)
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
  refuses(() => Payment.decode(encode({ kind: 'card' })), 'MissingField', { path: 'last4' })
  refuses(() => Payment.decode(encode({ kind: 'card', wei: 1n })), 'UnknownField', { path: 'wei' })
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

const stored = (field, value) =>
  toJson(s.document({ v: field }).encode({ v: value }), { mode: 'shell', readableEvm: true }).slice(5, -1)
const read = (field, value) => s.document({ v: field }).decode(encode({ v: value })).v

test('an amount has just its scale of decimals, however it was written', () => {
  const money = s.decimal({ scale: 2 })
  for (const [given, text] of [
    ['1.5', '1.50'],
    ['-0', '0.00'],
    ['1.2E+3', '1200.00'],
    ['1.500000', '1.50'],
    ['1E+33', `1${'0'.repeat(33)}`],
  ]) {
    assert.deepEqual(
      [stored(money, given), `${read(money, new Decimal128(given))}`],
      [`NumberDecimal("${text}")`, text],
    )
  }
  assert.equal(`${read(money, 7n)}`, '7.00')
  for (const [given, code] of [
    ['1.505', 'Inexact'],
    ['NaN', 'NotFinite'],
    ['5.79E+74', 'OutOfRange'],
  ]) {
    refuses(() => stored(money, given), code, { path: 'v' })
    refuses(() => read(money, new Decimal128(given)), code, { path: 'v' })
  }
  refuses(() => read(money, 10n ** 34n + 1n), 'Inexact')
})

test('uint and int are written in the narrowest type, and keep to their range', () => {
  const values = [2n ** 31n - 1n, 2n ** 31n, 2n ** 63n, -(2n ** 31n), -(2n ** 63n) - 1n]
  assert.deepEqual(
    values.map((value) => stored(s.int(72), value).replace(/\(.*/, '')),
    ['2147483647', 'NumberLong', 'Uint256', '-2147483648', 'Int256'],
  )
  assert.equal(read(s.uint(8), 255), 255n)
  for (const value of [256n, -1n]) for (const use of [stored, read]) refuses(() => use(s.uint(8), value), 'OutOfRange')
})

test('max counts bytes or items, and length is exact', () => {
  for (const [field, fits, tooLong] of [
    [s.string({ max: 4 }), '🍵', 'éé.'],
    [s.bytes({ max: 1 }), new Uint8Array(1), new Uint8Array(2)],
    [s.bytes({ length: 2 }), new Uint8Array(2), new Uint8Array(1)],
    [s.array(s.int32(), { max: 1 }), [1], [1, 2]],
  ]) {
    assert.deepEqual(read(field, fits), fits)
    for (const use of [stored, read]) refuses(() => use(field, tooLong), 'OutOfRange', { path: 'v' })
  }
})

test('a wrong or misspelt option is refused, since it would limit nothing', () => {
  for (const build of [
    () => s.string({ maxLength: 3 }),
    () => s.string(3),
    () => s.decimal({ scale: 1.5 }),
    () => s.uint(7),
    () => s.bytes({ length: 1, max: 1 }),
  ])
    refuses(build, 'InvalidOption')
})

test('a field is also read under a former name, but not under two', () => {
  const Note = s.document({ text: s.string().formerly('memo') }, { unknown: 'refuse' })
  assert.equal(toJson(Note.encode(Note.decode(encode({ memo: 'a' })))), '{"text":"a"}')
  refuses(() => Note.decode(encode({ text: 'a', memo: 'b' })), 'DuplicateName', { path: 'memo' })
  refuses(() => s.document({ a: s.string().formerly('b'), b: s.string() }), 'DuplicateName')
})

test('a number, a text, bytes and an array keep to min and max, in both directions', () => {
  for (const [field, fit, misfits] of [
    [s.int32({ min: -1, max: 1 }), [-1, 1], [-2, 2]],
    [s.uint(64, { min: 1n }), [1n], [0n]],
    [s.int256({ max: -(2n ** 200n) }), [-(2n ** 200n)], [1n - 2n ** 200n]],
    [s.double({ min: 0.5 }), [0.5], [0.25, Number.NaN]],
    [
      s.decimal({ scale: 2, min: '0', max: '9.99' }),
      [new Decimal128('9.99')],
      [new Decimal128('-0.01'), new Decimal128('10')],
    ],
    [s.string({ min: 2 }), ['é'], ['e']],
    [s.bytes({ min: 1 }), [new Uint8Array(1)], [new Uint8Array(0)]],
    [s.array(s.int32(), { min: 1 }), [[1]], [[]]],
  ]) {
    for (const value of fit) assert.deepEqual(read(field, value), value)
    for (const value of misfits)
      for (const use of [stored, read]) refuses(() => use(field, value), 'OutOfRange', { path: 'v' })
  }
  refuses(() => stored(s.int32({ min: 2, max: 1 }), 1), 'InvalidSchema')
})

test('a retired field is checked, not given, and never written', () => {
  const Ticket = s.document({ seat: s.string(), meal: s.boolean().retired().optional() })
  for (const old of [{ seat: 'C4', meal: true }, { seat: 'C4' }])
    assert.deepEqual(Ticket.decode(encode(old)), { seat: 'C4' })
  refuses(() => Ticket.decode(encode({ seat: 'C4', meal: 'fish' })), 'WrongType', { path: 'meal' })
  refuses(() => Ticket.encode({ seat: 'C4', meal: true }), 'UnknownField', { path: 'meal', message: /retired/ })
})

test('versions read the first that fits, add nothing to the payload, and say why none fits', () => {
  const [v1, v2] = [s.document({ seat: s.string() }), s.document({ seat: s.string(), deck: s.int32() })]
  const Ticket = s.versions({ v2, v1 })
  for (const [version, value] of [
    ['v1', { seat: 'C4' }],
    ['v2', { seat: 'C4', deck: 2 }],
  ]) {
    assert.deepEqual(
      [Ticket.encode({ version, value }), Ticket.decode(encode(value))],
      [encode(value), { version, value }],
    )
    assert.deepEqual(Ticket.fromPlain(Ticket.toPlain({ version, value })), { version, value })
  }
  assert.throws(() => Ticket.decode(encode({ seat: 'C4', deck: 'top' })), /v2.*deck.*v1.*deck/)
  refuses(() => Ticket.encode({ version: 'v3', value: {} }), 'InvalidValue', { path: 'version' })
})
