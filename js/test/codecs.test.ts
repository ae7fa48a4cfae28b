import assert from 'node:assert/strict'
import { test } from 'node:test'
import {
  Address,
  CodecRegistry,
  Decimal128,
  decode,
  encode,
  fromJson,
  get,
  JsonDocument,
  jsonDocumentCodec,
  SON,
  toJson,
} from 'evm-bson'
import { refuses } from './helpers.js'

class Money {
  constructor(cents) {
    this.cents = cents
  }
}

class Tree {
  constructor(value, children = []) {
    Object.assign(this, { value, children })
  }
}

const money = {
  type: Money,
  encode: (writer, { cents }) => writer.writeDecimal128(Decimal128.fromUnits(cents, 2)),
  decode: (reader) => new Money(reader.readDecimal128().toUnits(2)),
}

/** Asks the registry for its own codec while that is still being made. */
function treeProvider(type, registry) {
  if (type !== Tree) return undefined
  const [self, amounts] = [registry.get(Tree), registry.get(Money)]
  return {
    type,
    encode(writer, tree) {
      writer.beginDocument().writeName('value').write(tree.value, amounts).writeName('children').beginArray()
      for (const child of tree.children) writer.write(child, self)
      writer.end().end()
    },
    decode(reader) {
      const tree = new Tree()
      for (const name of reader.fields()) {
        if (name === 'value') tree.value = reader.read(amounts)
        if (name === 'children') tree.children = Array.from(reader.items(), () => reader.read(self))
      }
      return tree
    },
  }
}

const registry = CodecRegistry.fromRegistries(
  CodecRegistry.fromProviders(treeProvider),
  CodecRegistry.fromCodecs(money),
  CodecRegistry.default,
)
const encodeBy = (write) => () =>
  encode({ v: new Money() }, { registry: CodecRegistry.fromCodecs({ ...money, encode: write }) })

test('a recursive type goes through codecs from several registries, and skips fields that it does not know', () => {
  const tree = new Tree(new Money(100n), [new Tree(new Money(250n))])
  const data = encode(tree, { registry })
  assert.equal(
    toJson(data, { mode: 'shell' }),
    '{"value":NumberDecimal("1.00"),"children":[{"value":NumberDecimal("2.50"),"children":[]}]}',
  )
  assert.deepEqual(decode(encode({ added: { x: [1] }, ...decode(data) }), { registry, as: Tree }), tree)
})

test('the first match wins, over the built-in types too', () => {
  const as = (text) => ({ type: Date, encode: (writer) => writer.writeString(text), decode() {} })
  const written = (...codecs) =>
    decode(encode({ at: new Date(0) }, { registry: CodecRegistry.fromRegistries(codecs) })).at
  assert.equal(written(CodecRegistry.fromCodecs(as('first'), as('second')), CodecRegistry.default), 'first')
  assert.deepEqual(written(CodecRegistry.default, CodecRegistry.fromCodecs(as('late'))), new Date(0))
})

test('a missing codec names the class and the field', () => {
  class Coupon extends Money {}
  refuses(() => encode({ items: [{ off: new Coupon() }] }, { registry }), 'MissingCodec', {
    path: 'items.0.off',
    message: /Coupon/,
  })
  refuses(() => decode(encode({}), { as: Coupon, registry }), 'MissingCodec', { message: /Coupon/ })
})

test('a wrong value names its path in both directions', () => {
  refuses(() => decode(encode({ children: [{ value: 'free' }] }), { registry, as: Tree }), 'WrongType', {
    path: 'children.0.value',
  })
  refuses(() => encode(new Tree(new Money(1n), [new Tree(new Money(0.5))]), { registry }), 'Inexact', {
    path: 'children.0.value',
  })
  const cycle = new Tree(new Money(1n))
  cycle.children.push(cycle)
  refuses(() => encode(cycle, { registry }), 'TooDeep')
})

test('a type map changes what a BSON type decodes to, at any depth', () => {
  const mapped = registry.withTypeMap({
    decimal128: Money,
    document: SON,
    address: { encode() {}, decode: (reader) => `${reader.readValue()}` },
  })
  const data = encode({ items: [{ price: new Decimal128('1.50'), to: new Address(new Uint8Array(20)) }] })
  assert.deepEqual(decode(data, { registry: mapped }), {
    items: [new SON({ price: new Money(150n), to: `0x${'00'.repeat(20)}` })],
  })
  assert.deepEqual(get(data, 'items.0.price', { registry: mapped }), new Money(150n))
  refuses(() => registry.withTypeMap({ date: Money }), 'InvalidOption')
})

test('a document can be held as JSON text', () => {
  const text = '{"2":1.0,"1":{"$numberDecimal":"1.50"}}'
  const holding = CodecRegistry.fromCodecs(jsonDocumentCodec)
  const data = encode({ raw: new JsonDocument(text) }, { registry: holding })
  assert.deepEqual(data, fromJson(`{"raw":${text}}`))
  assert.deepEqual(decode(data, { registry: holding.withTypeMap({ document: JsonDocument }) }), {
    raw: new JsonDocument(text),
  })
})

test('a codec that throws or is unbalanced leaves the library working', () => {
  const boom = new Error('boom')
  const swallow = (writer) => {
    assert.throws(() => writer.beginArray().write([Symbol()]))
    writer.end()
  }
  const writes = [
    [
      () => {
        throw boom
      },
      'CodecFailed',
      { cause: boom, path: 'v' },
    ],
    [() => {}, 'Unbalanced'],
    [(writer) => writer.beginDocument(), 'Unbalanced'],
    [(writer) => writer.writeNull().writeNull(), 'Unbalanced'],
    [(writer) => writer.writeNull().end(), 'Unbalanced'],
    [(writer) => writer.beginDocument().writeNull(), 'Unbalanced'],
    [(writer) => writer.beginDocument().writeName('a').end(), 'Unbalanced'],
    [swallow, 'Unbalanced'],
    [
      (writer) => writer.beginDocument().writeName('a').writeNull().writeName('a').writeNull().end(),
      'DuplicateName',
      { path: 'v.a' },
    ],
  ]
  const reads = [
    () => {},
    (reader) => reader.beginDocument(),
    (reader) => [reader.skip(), reader.skip()],
    (reader) => reader.end(),
  ]
  for (const [write, code, place] of writes) refuses(encodeBy(write), code, place)
  for (const read of reads) {
    refuses(
      () =>
        decode(encode({ a: {}, b: {} }), { registry: registry.withTypeMap({ document: { ...money, decode: read } }) }),
      'Unbalanced',
    )
  }
  assert.deepEqual(decode(encode({ n: 1 })), { n: 1 })
})

test('a codec may call the library again', () => {
  const packed = {
    type: Money,
    encode: (writer, value) => writer.writeBytes(encode({ ...value, pad: 'x'.repeat(2e6) })),
    decode: (reader) => new Money(decode(reader.readBytes()).cents),
  }
  const options = { registry: CodecRegistry.fromCodecs(packed).withTypeMap({ binary: Money }) }
  const value = { before: 'a', prices: [new Money(1n), new Money(2n)], after: 'b' }
  assert.deepEqual(decode(encode(value, options), options), value)
})
