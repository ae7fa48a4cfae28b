import assert from 'node:assert/strict'
import { test } from 'node:test'
import {
  Address,
  Binary,
  BSONRegExp,
  Code,
  Decimal128,
  Double,
  decode,
  EJSON,
  encode,
  fromJson,
  MinKey,
  ObjectId,
  Timestamp,
  toJson,
  UUID,
} from 'evm-bson'
import fc from 'fast-check'
import { document } from './arbitraries.js'
import { bytes, refuses } from './helpers.js'

const ID = '64a1b2c3d4e5f60718293a4b'
const GUID = '0f1e2d3c-4b5a-4968-8776-a5b4c3d2e1f0'
const read = (text) => decode(fromJson(`{"v": ${text}}`)).v
const print = (value, options) => toJson(encode({ v: value }), options).slice(5, -1)

test('any document survives canonical text and back', () => {
  fc.assert(
    fc.property(document, (value) => {
      assert.deepEqual(decode(fromJson(toJson(encode(value), { mode: 'canonical' }), { strict: true })), value)
      assert.deepEqual(EJSON.parse(EJSON.stringify(value, { mode: 'shell', indent: 2, readableEvm: true })), value)
    }),
  )
})

test('legacy and shell forms are read, but not under strict', () => {
  const forms = {
    [`ObjectId('${ID}')`]: new ObjectId(ID),
    'ISODate("0042-03-04T05:06:07Z")': new Date('0042-03-04T05:06:07Z'),
    'new Date(-5)': new Date(-5),
    '{"$date": 1.7e12}': new Date(1.7e12),
    'NumberLong(9007199254740993)': 9007199254740993n,
    "Long('-5')": -5n,
    "Decimal128('19.900')": new Decimal128('19.900'),
    [`UUID("${GUID}")`]: new UUID(GUID),
    "Binary.createFromBase64('/wB/', 128)": new Binary(bytes('ff007f'), 128),
    '{"$type": "80", "$binary": "/wB/"}': new Binary(bytes('ff007f'), 128),
    'Timestamp({ t: 1, i: 2 })': new Timestamp({ t: 1, i: 2 }),
    '/[/,}]\\/x/mi': new BSONRegExp('[/,}]\\/x', 'im'),
    "Code('f()', { n: 1 })": new Code('f()', { n: 1 }),
    'MinKey()': new MinKey(),
    "[{ größe: 'it\\'s' }, /* c */ 2,]": [{ größe: "it's" }, 2],
  }
  for (const [text, value] of Object.entries(forms)) {
    assert.deepEqual(read(text), value, text)
    assert.throws(() => fromJson(`{"v": ${text}}`, { strict: true }), { name: 'BsonError' }, text)
  }
})

test('no digit is lost, and nothing is evaluated', () => {
  assert.deepEqual(['2147483647', '2147483648', `${2n ** 256n - 1n}`, `${-(2n ** 255n)}`, '-0', '4e2'].map(read), [
    2147483647,
    2147483648n,
    2n ** 256n - 1n,
    -(2n ** 255n),
    -0,
    400,
  ])
  for (const text of [`${2n ** 256n}`, '1e999', '1e-999', 'NumberInt(2147483648)'])
    refuses(() => read(text), 'OutOfRange', { path: 'v' })
  for (const text of ['new Date()', 'ObjectId()', '1 + 1', 'process.exit(1)', '010'])
    refuses(() => read(text), 'InvalidJson')
})

test('query operators stay documents, and a field that mimics a wrapper stays a field', () => {
  assert.deepEqual(['{"$regex": "^a"}', '{"$type": "string"}', '{"$gt": 1, "$options": "i"}'].map(read), [
    { $regex: '^a' },
    { $type: 'string' },
    { $gt: 1, $options: 'i' },
  ])
  for (const value of [{ $numberLong: '5' }, { n: 1, $date: 0 }, { $regex: 'a', $options: 'i' }])
    assert.deepEqual(read(print(value)), value)
  refuses(() => read(`{"$oid": "${ID}", "n": 1}`), 'InvalidJson')
})

test('an error names its line, column and field', () => {
  refuses(() => fromJson('\ufeff{\r\n  "é": [1,\r\n   2, {"$date": "soon"}]}'), 'InvalidDate', {
    line: 3,
    column: 17,
    path: 'é.2',
  })
  refuses(() => fromJson('{"a": {"b": 1,\n "b": 2}}'), 'DuplicateName', { line: 2, column: 2, path: 'a.b' })
  refuses(() => fromJson('{"a": "\ud800"}'), 'InvalidUtf8', { line: 1, column: 8 })
  refuses(() => fromJson('{"a": "\\ud800"}'), 'InvalidUtf8', { line: 1, column: 8 })
  refuses(() => fromJson('{} {}'), 'InvalidJson', { line: 1, column: 4 })
  refuses(() => fromJson(''), 'InvalidJson', { line: 1, column: 1 })
  refuses(() => fromJson('{"a":'.repeat(1e5)), 'TooDeep')
})

test('each mode and each override has its form', () => {
  const value = [5n, new Date(0), new UUID(GUID)]
  const base64 = '"Dx4tPEtaSWiHdqW0w9Lh8A=="'
  const binary = `{"$binary":{"base64":${base64},"subType":"04"}}`
  assert.equal(print(value), `[5,{"$date":"1970-01-01T00:00:00Z"},${binary}]`)
  assert.equal(print(value, { mode: 'canonical' }), `[{"$numberLong":"5"},{"$date":{"$numberLong":"0"}},${binary}]`)
  assert.equal(print(value, { mode: 'shell' }), `[NumberLong("5"),ISODate("1970-01-01T00:00:00Z"),UUID("${GUID}")]`)
  assert.equal(print(value, { mode: 'legacy' }), `[{"$numberLong":"5"},{"$date":0},{"$binary":${base64},"$type":"04"}]`)
  assert.equal(
    print(value, { int64: 'wrapped', dates: 'millis', uuids: 'uuid' }),
    `[{"$numberLong":"5"},{"$date":0},{"$uuid":"${GUID}"}]`,
  )
  assert.equal(
    print([2n ** 64n, new Address(`0x${'00'.repeat(20)}`)], { readableEvm: true }),
    `[18446744073709551616,"0x${'00'.repeat(20)}"]`,
  )
  refuses(() => print(1, { mode: 'pretty' }), 'InvalidOption')
})

test('indentation is that of JSON.stringify, and duplicate names are kept', () => {
  const data = encode({ a: [], b: {}, c: [{ at: new Date(0) }] })
  assert.equal(toJson(data, { indent: 2 }), JSON.stringify(JSON.parse(toJson(data)), null, 2))
  assert.equal(toJson(encode({ n: 1 }), { indent: '\t', linePrefix: '# ' }), '# {\n# \t"n": 1\n# }')
  assert.equal(toJson(bytes('13000000 106100 01000000 106100 02000000 00')), '{"a":1,"a":2}')
})

test('indentation cannot turn a document into gigabytes', () => {
  const deep = Array.from({ length: 98 }).reduce((inner) => [inner], Array(400_000).fill(null))
  refuses(() => toJson(encode({ deep }), { indent: 10 }), 'TooLarge')
})

test('EJSON takes any value at the top, with a replacer and a reviver', () => {
  for (const value of [null, 'text', 2n ** 62n, new Date(5), [1, [new ObjectId(ID)]], { n: [0.5, -0, Number.NaN] }]) {
    assert.deepEqual(EJSON.parse(EJSON.stringify(value)), value)
    assert.deepEqual(EJSON.deserialize(EJSON.serialize(value)), value)
  }
  assert.deepEqual(EJSON.serialize([2n ** 53n + 1n, 5n]), [{ $numberLong: '9007199254740993' }, 5])
  assert.deepEqual(EJSON.parse('1.0', { relaxed: false }), new Double(1))
  assert.equal(
    EJSON.stringify({ at: new Date(5), secret: 1 }, (key, value) =>
      key === 'secret' ? undefined : value instanceof Date ? +value : value,
    ),
    '{"at":5}',
  )
  assert.equal(EJSON.stringify({ a: [1], b: 2 }, ['a'], 1), '{\n "a": [\n  1\n ]\n}')
  assert.deepEqual(
    EJSON.parse('{"at": {"$date": 5}, "n": [1]}', (_, value) =>
      value instanceof Date ? +value : value === 1 ? 2 : value,
    ),
    { at: 5, n: [2] },
  )
})
