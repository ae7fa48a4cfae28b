import { Address, Binary, Decimal128, ObjectId, Timestamp, UUID } from 'evm-bson'
import fc from 'fast-check'

export const rawBytes = (length) => fc.uint8Array({ minLength: length, maxLength: length })
export const text = fc.oneof(
  fc.string(),
  fc.string({ unit: 'binary', maxLength: 20 }),
  fc.string({ unit: 'grapheme', maxLength: 150, size: 'max' }),
)
export const name = fc
  .oneof(fc.string({ maxLength: 20 }), text, fc.constantFrom('a', 'ab', '7', '$oid', '$date'))
  .filter((key) => !key.includes('\0'))

export const decimal = fc
  .tuple(fc.bigInt(1n - 10n ** 34n, 10n ** 34n - 1n), fc.integer({ min: -40, max: 5 }))
  .map(([coefficient, exponent]) => new Decimal128(`${coefficient}E${exponent}`))

/** Values that decode as themselves, and that contracts can read and write too. */
export const evmScalar = fc.oneof(
  text,
  fc.integer(),
  fc.boolean(),
  fc.constant(null),
  fc.bigInt(-(2n ** 63n), 2n ** 63n),
  fc.bigInt(-(2n ** 255n), 2n ** 256n - 1n),
  fc.date({ noInvalidDate: true }),
  fc.uint8Array({ maxLength: 70, size: 'max' }),
  rawBytes(20).map((raw) => new Address(raw)),
  fc
    .tuple(fc.oneof(fc.bigInt(-999n, 2n ** 64n), fc.bigInt(1n - 10n ** 34n, 10n ** 34n - 1n)), fc.nat(20))
    .map((parts) => Decimal128.fromUnits(...parts)),
)

export const scalar = fc.oneof(
  { weight: 3, arbitrary: evmScalar },
  fc.double(),
  fc.oneof(
    decimal,
    rawBytes(12).map((raw) => new ObjectId(raw)),
    rawBytes(16).map((raw) => new UUID(raw)),
    fc.tuple(fc.uint8Array(), fc.constantFrom(1, 2, 3, 0x80)).map((parts) => new Binary(...parts)),
    fc.record({ t: fc.nat(), i: fc.nat() }).map((parts) => new Timestamp(parts)),
  ),
)

export function documentsOf(leaf, names = name) {
  return fc.letrec((tie) => ({
    document: fc.array(fc.tuple(names, tie('value')), { maxLength: 10 }).map(Object.fromEntries),
    value: fc.oneof(
      { maxDepth: 3 },
      { weight: 5, arbitrary: leaf },
      fc.array(tie('value'), { maxLength: 12 }),
      tie('document'),
    ),
  })).document
}

export const document = documentsOf(scalar)
