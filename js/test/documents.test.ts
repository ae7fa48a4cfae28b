import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runInNewContext } from 'node:vm'
import * as BSON from 'bson'
import {
  Address,
  BSONRegExp,
  DateTime,
  Decimal128,
  Double,
  decode,
  encode,
  encodeHex,
  get,
  hash,
  Int256,
  SON,
  Uint256,
  unwrap,
  validate,
  wrap,
} from 'evm-bson'
import fc from 'fast-check'
import { keccak256 } from 'viem'
import { document } from './arbitraries.js'
import { bytes, hex, nested, refuses } from './helpers.js'

const typeOf = (value) => hex(encode({ v: value }).subarray(4, 5))

test('any document comes back as itself, from bytes and from hex', () => {
  fc.assert(
    fc.property(document, (value) => {
      assert.deepEqual(decode(encode(value)), value)
      assert.deepEqual(decode(encodeHex(value)), value)
    }),
  )
})

test('npm bson reads our bytes and writes them back the same, and its values encode as themselves', () => {
  fc.assert(
    fc.property(document, (value) => {
      // The peer cannot keep these two names.
      fc.pre(!/__proto__|_bsontype/.test(Buffer.from(encode(value)).toString('latin1')))
      const theirs = BSON.deserialize(encode(value), { promoteValues: false })
      assert.equal(hex(BSON.serialize(theirs)), encodeHex(value))
      assert.equal(encodeHex(theirs), encodeHex(value))
    }),
  )
})

test("npm bson's rarer classes encode as it encodes them", () => {
  const id = new BSON.ObjectId('64a1b2c3d4e5f60718293a4b')
  const value = {
    a: new BSON.Code('f()', { n: 1 }),
    b: new BSON.BSONSymbol('s'),
    c: new BSON.DBRef('users', id, 'db', { n: 1 }),
    d: new BSON.MinKey(),
    e: new BSON.MaxKey(),
    f: new BSON.BSONRegExp('a+', 'ix'),
    g: /b/im,
  }
  assert.equal(encodeHex(value), hex(BSON.serialize(value)))
  assert.equal(decode(encode({ n: BSON.Long.MAX_UNSIGNED_VALUE })).n, 2n ** 64n - 1n)
})

test('a number takes the narrowest type that holds it exactly', () => {
  assert.deepEqual([2 ** 31 - 1, -(2 ** 31), 2 ** 31, -0, 0.5, 1n, 2n ** 63n].map(typeOf), [
    '0x10',
    '0x10',
    '0x01',
    '0x01',
    '0x01',
    '0x12',
    '0x05',
  ])
  assert.equal(encode({ v: 2n ** 256n - 1n })[11], 0xe0)
  assert.equal(encode({ v: -(2n ** 255n) })[11], 0xe1)
  refuses(() => encode({ pay: [{ wei: 2n ** 256n }] }), 'OutOfRange', { path: 'pay.0.wei' })
  refuses(() => encode({ wei: -(2n ** 255n) - 1n }), 'OutOfRange', { path: 'wei' })
})

test('a lossless decode keeps the types and the order that plain values would lose', () => {
  const value = new SON([
    ['9', new Double(1)],
    ['1', new Uint256(5n)],
    ['x', new Int256(5n)],
    ['far', new DateTime(2n ** 62n)],
    ['re', new BSONRegExp('(?i)a++', 'xs')],
  ])
  const read = decode(encode(value), { lossless: true })
  assert.deepEqual([...read], [...value])
  assert.deepEqual(decode(encode(value)), { 9: 1, 1: 5n, x: 5n, far: value.get('far'), re: value.get('re') })
})

test('undefined leaves a field out, and is null in an array', () => {
  assert.deepEqual(decode(encode({ a: undefined, b: [undefined, 1] })), { b: [null, 1] })
})

test('__proto__, _bsontype and toBSON are ordinary field names, every time', () => {
  const value = JSON.parse('{"__proto__": {"admin": true}, "_bsontype": "Long", "toBSON": 1}')
  for (const options of [undefined, undefined, { lossless: true }]) {
    const read = decode(encode(value), options)
    assert.deepEqual(Object.entries(read), Object.entries(value))
    assert.equal(read.admin, undefined)
  }
})

test('values from another realm encode as themselves', () => {
  const source =
    '({ at: new Date(5), raw: new Uint8Array([1, 2, 3]).subarray(1), map: new Map([["2", 1], ["1", 2]]), list: [{}] })'
  assert.deepEqual(decode(encode(runInNewContext(source))), {
    at: new Date(5),
    raw: Uint8Array.of(2, 3),
    map: { 1: 2, 2: 1 },
    list: [{}],
  })
})

test('text is exact on both sides of every length at which its path changes', () => {
  for (const length of [0, 1, 7, 8, 9, 15, 16, 17, 32, 33, 40, 41, 95, 96, 97, 2047, 2048, 2049, 9000]) {
    for (const mark of ['z', 'é', '\u0085', '€', '🚀', '\ufeff', '\ufffd', '\x7f']) {
      const value = { [mark + 'k'.repeat(length)]: 'v'.repeat(length) + mark, next: mark.repeat(length) }
      assert.deepEqual(BSON.deserialize(encode(value)), value)
      assert.deepEqual(decode(encode(value)), value)
    }
    refuses(() => encode({ s: `${'v'.repeat(length)}\ud83d` }), 'InvalidUtf8', { path: 's' })
    refuses(() => encode({ [`${'k'.repeat(length)}\udc00`]: 1 }), 'InvalidUtf8')
    refuses(() => encode({ [`${'k'.repeat(length)}\0`]: 1 }), 'InvalidName')
  }
})

test('bad bytes name their cause and place, and the next call works', () => {
  const good = encodeHex({ items: [{ ok: true, s: 'é' }] })
  const cases = [
    [good.slice(0, -2), 'Truncated', { offset: 0 }],
    [`${good}00`, 'InvalidLength', { offset: 0 }],
    [good.replace('c3a9', 'c328'), 'InvalidUtf8', { offset: 34, path: 'items.0.s' }],
    [good.replace('6b0001', '6b0002'), 'InvalidBoolean', { offset: 22, path: 'items.0.ok' }],
    [good.replace('c3a9', 'c3g9'), 'InvalidHex', { offset: 35 }],
    [good.replace('c3a9', 'c3a\u0139'), 'InvalidHex', { offset: 35 }],
    [good.slice(0, -1), 'InvalidHex', {}],
    [good.slice(2), 'InvalidHex', {}],
    [bytes('13000000 106100 01000000 106100 02000000 00'), 'DuplicateName', { offset: 11, path: 'a' }],
    [new Uint8Array(17 << 20), 'TooLarge', {}],
    [[5, 0, 0, 0, 0], 'WrongType', {}],
  ]
  for (const [data, code, place] of cases) {
    for (const read of [decode, validate]) refuses(() => read(data), code, place)
    assert.deepEqual(decode(good), { items: [{ ok: true, s: 'é' }] })
  }
})

test('bad values name their cause and place, and the next call works', () => {
  const cycle = { list: [] }
  cycle.list.push(cycle)
  const cases = [
    [cycle, 'Cycle', { path: 'list.0' }],
    [nested(101), 'TooDeep', {}],
    [Array.from({ length: 40 }).reduce((a) => ({ a }), cycle), 'Cycle', {}],
    [{ s: 'x'.repeat(17 << 20) }, 'TooLarge', {}],
    [{ list: new Array(2 ** 30) }, 'TooLarge', { path: 'list' }],
    [{ at: new Date(Number.NaN) }, 'InvalidDate', { path: 'at' }],
    [{ run() {} }, 'WrongType', { path: 'run' }],
    [{ tags: new Set() }, 'MissingCodec', { path: 'tags', message: /Set/ }],
    [new Map([[1, 2]]), 'WrongType', {}],
    [[1], 'WrongType', {}],
    [null, 'WrongType', {}],
  ]
  for (const [value, code, place] of cases) {
    refuses(() => encode(value), code, place)
    assert.deepEqual(decode(encode(nested(100))), nested(100))
  }
})

test('a wrong option is a BsonError too', () => {
  for (const options of [{ as: 5 }, { registry: {} }, { uuid: 4 }]) {
    refuses(() => encode({}, options), 'InvalidOption')
    refuses(() => decode('0x0500000000', options), 'InvalidOption')
  }
})

test('a getter may call the library, even when that grows its memory', () => {
  const value = {
    a: 'before',
    get b() {
      return decode(encode({ big: 'x'.repeat(9e6) })).big.length
    },
    c: 'after',
  }
  assert.deepEqual(decode(encode(value)), { a: 'before', b: 9e6, c: 'after' })
})

test('a stack overflow at any point of a call leaves the library working', () => {
  const deep = encode(nested(100))
  const dive = () => {
    try {
      return dive()
    } catch {
      return decode(deep)
    }
  }
  assert.deepEqual(dive(), nested(100))
})

test('names stay right while the cache churns, with errors between', () => {
  for (let round = 0; round < 12_000; round++) {
    const value = { [`n${round}`]: 1, [`head${round % 7}-same-tail`]: 2, kept: 3 }
    if (round % 500 === 0)
      refuses(() => decode(encodeHex({ [`lost${round}`]: true }).replace(/0100$/, '0200')), 'InvalidBoolean')
    assert.deepEqual(decode(encode(value)), value)
  }
})

test('results share no memory with the input or with later calls', () => {
  const source = encode({ raw: new Uint8Array(100).fill(7) })
  const { raw } = decode(source)
  source.fill(0)
  encode({ raw: new Uint8Array(100) })
  assert.deepEqual(
    [raw, raw.buffer.byteLength, source.buffer.byteLength],
    [new Uint8Array(100).fill(7), 100, source.length],
  )
})

test('get reads one value by a dotted path or a list of names', () => {
  const data = encodeHex({ items: [{ price: new Decimal128('1.50') }], 'a.b': { '': 1 } })
  assert.equal(`${get(data, 'items.0.price')}`, '1.50')
  assert.equal(get(data, ['a.b', '']), 1)
  for (const path of ['items.1', 'items.00', 'items.0.price.x', 'nope', 'a.b']) assert.equal(get(data, path), undefined)
  assert.equal(get(bytes('13000000 106100 01000000 106100 02000000 00'), 'a'), 1)
})

test('hash is the keccak-256 of the bytes', () => {
  const value = { n: 1 }
  assert.deepEqual([hash(value), hash(encode(value)), hash(encodeHex(value))], Array(3).fill(keccak256(encode(value))))
})

test('an envelope opens as bytes or as a decoded object, unless its payload changed', () => {
  const value = { to: new Address(`0x${'ab'.repeat(20)}`) }
  const envelope = wrap(value, { number: 7n, timestamp: 9n, version: 2 })
  const expected = {
    document: value,
    payload: encode(value),
    hash: hash(value),
    blockNumber: 7n,
    blockTimestamp: 9n,
    version: 2,
  }
  assert.deepEqual([unwrap(envelope), unwrap(decode(envelope))], [expected, expected])
  envelope[40] ^= 1
  refuses(() => unwrap(envelope), 'HashMismatch')
  refuses(() => wrap(value, { blockNumber: 2n ** 63n, blockTimestamp: 0 }), 'OutOfRange')
})

test('each field keeps its own value, among more names than have a site or a slot', () => {
  const names = ['7', 'toString', '', 'é'.repeat(41), ...Array.from({ length: 5000 }, (_, index) => `key${index}`)]
  for (const round of [0, 1]) {
    const pairs = names.map((name, index) => ({ [name]: index + round, last: name }))
    assert.deepEqual(decode(encode({ pairs })), { pairs })
  }
})
