import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as BSON from 'bson'
import { Address, Binary, Decimal128, decode, encode, SON, UUID } from 'evm-bson'
import fc from 'fast-check'
import { getAddress } from 'viem'
import { decimal, rawBytes } from './arbitraries.js'
import { hex, refuses } from './helpers.js'

test('decimals agree with npm bson in text and in bits', () => {
  fc.assert(
    fc.property(decimal, (value) => {
      assert.equal(`${new BSON.Decimal128(value.toBytes())}`, `${value}`)
      assert.equal(hex(BSON.Decimal128.fromString(`${value}`).bytes), hex(value.toBytes()))
    }),
  )
})

test('a decimal converts to and from units exactly, or not at all', () => {
  assert.deepEqual(
    ['107.78', '-0.5', '1E+3', '1.2300E-7'].map((text) => new Decimal128(text).toUnits(9)),
    [107_780_000_000n, -500_000_000n, 10n ** 12n, 123n],
  )
  assert.equal(`${Decimal128.fromUnits(-10778n, 2)}`, '-107.78')
  refuses(() => new Decimal128('107.78').toUnits(1), 'Inexact')
  refuses(() => new Decimal128('NaN').toUnits(0), 'NotFinite')
  refuses(() => new Decimal128(`1.${'1'.repeat(34)}`), 'Inexact')
  refuses(() => new Decimal128(0.1), 'WrongType')
})

test("an address has viem's checksum, and a wrong one is refused", () => {
  fc.assert(
    fc.property(rawBytes(20), (raw) =>
      assert.equal(`${decode(encode({ a: new Address(raw) })).a}`, getAddress(hex(raw))),
    ),
    { numRuns: 1500 },
  )
  refuses(() => new Address('0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAeD'), 'InvalidValue')
  refuses(() => new Address('0x1234'), 'InvalidHex')
})

test('each UUID representation stores its own byte order', () => {
  const id = new UUID('00112233-4455-6677-8899-AABBCCDDEEFF')
  const stored = {
    standard: '0400112233445566778899aabbccddeeff',
    javaLegacy: '037766554433221100ffeeddccbbaa9988',
    csharpLegacy: '0333221100554477668899aabbccddeeff',
    pythonLegacy: '0300112233445566778899aabbccddeeff',
  }
  for (const [uuid, expected] of Object.entries(stored)) {
    assert.equal(hex(encode({ id }, { uuid }).subarray(12, -1)), `0x${expected}`)
    assert.deepEqual(decode(encode({ id }, { uuid }), { uuid }), { id })
  }
  assert.ok(decode(encode({ id }, { uuid: 'javaLegacy' })).id instanceof Binary)
  refuses(() => encode({ id }, { uuid: 'java' }), 'InvalidOption')
  refuses(() => new UUID('00112233-4455-6677-8899'), 'InvalidHex')
})

test('a SON keeps order through each of its operations', () => {
  const son = new SON([
    ['9', 'a'],
    ['1', 'b'],
  ]).update({ z: 'c', 9: 'd' })
  assert.deepEqual([son.setDefault('1', 'x'), son.setDefault('0', 'e')], ['b', 'e'])
  assert.deepEqual(
    [...decode(encode(son), { ordered: true })],
    [
      ['9', 'd'],
      ['1', 'b'],
      ['z', 'c'],
      ['0', 'e'],
    ],
  )
  assert.deepEqual([son.popItem(), son.pop('1'), son.pop('1', 'none')], [['0', 'e'], 'b', 'none'])
  refuses(() => son.pop('1'), 'MissingField')
  refuses(() => new SON().popItem(), 'MissingField')
})

test('popItem takes the last entry after any mix of changes', () => {
  const changes = fc.array(fc.tuple(fc.constantFrom('set', 'set', 'delete', 'popItem'), fc.constantFrom(...'abcd')), {
    maxLength: 200,
    size: 'max',
  })
  fc.assert(
    fc.property(changes, (list) => {
      const son = new SON()
      for (const [change, key] of list) {
        const last = [...son].at(-1)
        if (change !== 'popItem') son[change](key, key)
        else if (last) assert.deepEqual(son.popItem(), last)
      }
    }),
  )
})

test('equality of SONs respects order at every level, except against plain objects', () => {
  const make = (...keys) => new SON({ inner: [new SON(keys.map((key) => [key, new Date(1)]))] })
  assert.deepEqual(
    [make('a', 'b'), make('b', 'a'), make('a'), make('b', 'a').toObject()].map((other) => make('a', 'b').equals(other)),
    [true, false, false, true],
  )
  assert.equal(new SON({ n: new Decimal128('1') }).equals({ n: new Decimal128('2') }), false)
})

test('a copy shares its values, and a deep copy shares none, cycles included', () => {
  const son = new SON({ list: [new SON({ raw: Uint8Array.of(1) })] })
  assert.deepEqual(son.toObject(), { list: [{ raw: Uint8Array.of(1) }] })
  son.set('self', son)
  const copy = son.deepCopy()
  assert.ok(son.copy().get('list') === son.get('list') && copy.get('self') === copy && copy.equals(son))
  copy.get('list')[0].get('raw')[0] = 2
  assert.equal(copy.equals(son), false)
})
