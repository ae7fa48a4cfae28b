import assert from 'node:assert/strict'
import { test } from 'node:test'
import Decimal from 'decimal.js'
import { Decimal128 } from 'evm-bson'
import fc from 'fast-check'
import { refuses } from './helpers.js'

const d = (text) => new Decimal128(text)
// Far more digits than any generated quotient needs, so that the peer's own rounding cannot show.
const Peer = Decimal.clone({ precision: 400 })
const MODES = {
  ceil: Decimal.ROUND_CEIL,
  floor: Decimal.ROUND_FLOOR,
  expand: Decimal.ROUND_UP,
  trunc: Decimal.ROUND_DOWN,
  halfExpand: Decimal.ROUND_HALF_UP,
  halfEven: Decimal.ROUND_HALF_EVEN,
}

/** Runs of zeros, nines and fives, and powers of 2 and 5, are where digits vanish or carry. */
const coefficient = fc.oneof(
  fc.bigInt(0n, 2000n),
  // Around where doubles stop being exact, for a sum and for a product.
  fc.tuple(fc.constantFrom(2n ** 53n, 2n ** 52n, 94_906_266n), fc.bigInt(-2n, 2n)).map(([edge, step]) => edge + step),
  fc.bigInt(0n, 10n ** 34n - 1n),
  fc.tuple(fc.bigInt(1n, 33n), fc.bigInt(-2n, 5n)).map(([power, step]) => 10n ** power + step),
  fc.bigInt(0n, 112n).map((power) => 2n ** power),
  fc.bigInt(0n, 48n).map((power) => 5n ** power),
)
const amount = fc
  .tuple(
    fc.constantFrom('', '-'),
    coefficient,
    fc.oneof(fc.integer({ min: -4, max: 0 }), fc.integer({ min: -45, max: 45 })),
  )
  .map(([sign, digits, exponent]) => `${sign}${digits}E${exponent}`)
const MANY = { numRuns: 5000 }

function agrees(ours, expected) {
  if (expected.precision() > 34) refuses(ours, 'Inexact')
  else assert.ok(expected.equals(`${ours()}`), `${ours()} is not ${expected}`)
}

test('sums, differences and products agree with decimal.js', () => {
  fc.assert(
    fc.property(amount, amount, (left, right) => {
      agrees(() => d(left).add(right), Peer.add(left, right))
      agrees(() => d(left).subtract(right), Peer.sub(left, right))
      agrees(() => d(left).multiply(right), Peer.mul(left, right))
    }),
    MANY,
  )
})

for (const [mode, theirs] of Object.entries(MODES)) {
  test(`round, multiply and divide agree with decimal.js in the mode ${mode}`, () => {
    const scales = fc.oneof(fc.nat(3), fc.nat(70))
    fc.assert(
      fc.property(amount, amount, scales, (left, right, scale) => {
        agrees(() => d(left).round(scale, mode), new Peer(left).toDecimalPlaces(scale, theirs))
        agrees(() => d(left).multiply(right, scale, mode), Peer.mul(left, right).toDecimalPlaces(scale, theirs))
        if (Number(right) === 0) refuses(() => d(left).divide(right, scale, mode), 'DivisionByZero')
        else agrees(() => d(left).divide(right, scale, mode), Peer.div(left, right).toDecimalPlaces(scale, theirs))
      }),
      { numRuns: 2000 },
    )
  })
}

test('compare agrees with decimal.js, and toNumber gives the nearest number', () => {
  fc.assert(
    fc.property(amount, amount, (left, right) => {
      const [a, b, order] = [d(left), d(right), new Peer(left).comparedTo(right)]
      assert.deepEqual([a.compare(b), a.equals(b)], [order, order === 0])
      assert.ok(a.toNumber() === Number(left))
    }),
    MANY,
  )
})

test('a decimal throws where JavaScript asks it for a number, and still gives its text', () => {
  const [a, b] = [d('100.50'), d('7')]
  for (const use of [
    () => a > 100n,
    () => a < b,
    () => a - b,
    () => a * 2,
    () => +a,
    () => Number(a),
    () => Math.max(a),
  ])
    refuses(use, 'WrongType', { message: /compare\(\).*toNumber\(\)/ })
  // biome-ignore lint/style/useTemplate: joining with + is what is tested.
  assert.deepEqual(['x' + a, `${a}`, String(a), JSON.stringify(a)], ['x100.50', '100.50', '100.50', '"100.50"'])
})

test('units agree with decimal.js in both directions', () => {
  fc.assert(
    fc.property(amount, fc.nat(50), (text, decimals) => {
      const units = Peer.mul(text, Peer.pow(10, decimals))
      if (!units.isInteger()) return refuses(() => d(text).toUnits(decimals), 'Inexact')
      assert.equal(d(text).toUnits(decimals), BigInt(units.toFixed()))
      if (units.abs().lt(1e76)) assert.ok(Decimal128.fromUnits(BigInt(units.toFixed()), decimals).equals(text))
    }),
    MANY,
  )
})

test('a result has the decimals that it would have on paper', () => {
  const results = [
    d('1.50').add('2.5'),
    d('1.50').subtract('1.5'),
    d('1.50').multiply(-3),
    d('0.1').multiply(2n ** 64n),
    d('1').add(-Number.MAX_SAFE_INTEGER),
    d('7').round(2, 'trunc'),
    d('-0.001').round(2, 'halfEven'),
    d('10').divide(4, 3, 'floor'),
    d('1E+6000').add('0E-6000'),
  ]
  assert.deepEqual(results.map(String), [
    '4.00',
    '0.00',
    '-4.50',
    '1844674407370955161.6',
    '-9007199254740990',
    '7.00',
    '0.00',
    '2.500',
    `1.${'0'.repeat(33)}E+6000`,
  ])
})

test('what is not exact, finite or said is refused', () => {
  refuses(() => d('1').add(0.1), 'Inexact')
  refuses(() => d('1').add(2 ** 53), 'Inexact')
  refuses(() => d('1').add(null), 'WrongType')
  refuses(() => d('1').round(2), 'InvalidOption')
  refuses(() => d('1').round(-1, 'ceil'), 'OutOfRange')
  refuses(() => d('1E+6000').multiply('1E+6000'), 'OutOfRange')
  refuses(() => d('1E-6000').multiply('1E-6000'), 'OutOfRange')
  for (const method of ['compare', 'equals', 'add', 'subtract', 'multiply']) {
    refuses(() => d('NaN')[method](1), 'NotFinite')
    refuses(() => d('1')[method]('-Infinity'), 'NotFinite')
  }
})
