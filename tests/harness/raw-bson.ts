// BSON made byte by byte, with none of the product's code, so that it can hold what our writers would refuse.

import fc from 'fast-check'

type Bytes = fc.Arbitrary<Buffer>

/** The low `size` bytes of a number, little-endian. */
export function littleEndian(value: bigint | number, size: number): Buffer {
  return Buffer.from(
    BigInt.asUintN(8 * size, BigInt(value))
      .toString(16)
      .padStart(2 * size, '0'),
    'hex',
  ).reverse()
}

const join = (...parts: (Buffer | number)[]): Buffer =>
  Buffer.concat(parts.map((part) => (typeof part === 'number' ? Buffer.of(part) : part)))
const int32 = (value: number): Buffer => littleEndian(value, 4)
const string = (text: Buffer): Buffer => join(int32(text.length + 1), text, 0)
const sized = (body: Buffer): Buffer => join(int32(body.length + 4), body)

export const raw = (minLength: number, maxLength: number): Bytes =>
  fc.uint8Array({ minLength, maxLength, size: 'max' }).map((bytes) => Buffer.from(bytes))

/** Integers of a width, dense around zero, the powers of two and ten, and the ends. */
export function integer(isSigned: boolean, bits: number): fc.Arbitrary<bigint> {
  const power = fc.oneof(
    fc.nat(bits).map((exponent) => 2n ** BigInt(exponent)),
    fc.nat(Math.floor(0.302 * bits)).map((exponent) => 10n ** BigInt(exponent)),
  )
  const nearPower = fc
    .tuple(power, fc.bigInt(-1n, 1n), fc.boolean())
    .map(([base, step, flip]) => (flip ? -base : base) + step)
  const ofAnyWidth = fc
    .tuple(fc.bigInt(0n, 2n ** BigInt(bits)), fc.nat(bits))
    .map(([value, shift]) => value >> BigInt(shift))
  return fc
    .oneof(fc.bigInt(-3n, 70n), nearPower, ofAnyWidth)
    .map((value) => (isSigned ? BigInt.asIntN : BigInt.asUintN)(bits, value))
}

/** Milliseconds: everyday ones, the ends of years 0 to 65535, and any. */
export const millis = fc.oneof(
  fc.bigInt(-63_000_000_000_000n, 70_000_000_000_000n),
  fc
    .tuple(fc.constantFrom(-62_167_219_200_000n, 2_005_949_145_600_000n, 951_782_400_000n), fc.bigInt(-1n, 1n))
    .map(([edge, step]) => edge + step),
  integer(true, 64),
)

const SEQUENCE_EDGES = [
  'c280',
  'c1bf',
  'dfbf',
  'e0a080',
  'e09fbf',
  'ed9fbf',
  'eda080',
  'efbfbf',
  'f0908080',
  'f08fbfbf',
  'f48fbfbf',
  'f4908080',
  'e282',
  '80',
  '01',
]

const text: Bytes = fc.oneof(
  { weight: 8, arbitrary: fc.string({ maxLength: 8 }).map((value) => Buffer.from(value)) },
  { weight: 3, arbitrary: fc.string({ unit: 'grapheme', maxLength: 14 }).map((value) => Buffer.from(value)) },
  {
    weight: 3,
    arbitrary: fc
      .oneof(fc.integer({ min: 13, max: 34 }), fc.constantFrom(63, 64, 65, 254, 255, 256, 300))
      .map((length) => Buffer.alloc(length, 'x')),
  },
  {
    weight: 1,
    arbitrary: fc
      .tuple(fc.nat(34), fc.constantFrom(...SEQUENCE_EDGES))
      .map(([length, hex]) => join(Buffer.alloc(length, 'y'), Buffer.from(hex, 'hex'))),
  },
)

export const name: Bytes = fc.oneof(
  text,
  fc.constantFrom('a', 'ab', 'abc', '', '0').map((value) => Buffer.from(value)),
)

export const decimal: Bytes = fc
  .oneof(
    {
      weight: 8,
      arbitrary: fc
        .tuple(
          integer(false, 113),
          fc.oneof(
            fc.integer({ min: -6, max: 6 }),
            fc.integer({ min: -130, max: 130 }),
            fc.integer({ min: -6176, max: 6111 }),
          ),
          fc.boolean(),
        )
        .map(([coefficient, exponent, isNegative]) =>
          littleEndian(coefficient | (BigInt(exponent + 6176) << 113n) | (BigInt(isNegative) << 127n), 16),
        ),
    },
    {
      weight: 1,
      arbitrary: fc
        .tuple(raw(15, 15), fc.constantFrom(0x78, 0xf8, 0x7c, 0x7e, 0x6c, 0xec))
        .map(([low, top]) => join(low, top)),
    },
  )
  .map((payload) => join(0x13, payload))

export const double: Bytes = fc
  .oneof(
    fc.double(),
    fc.tuple(fc.integer(), fc.integer({ min: -12, max: 230 })).map(([mantissa, exponent]) => mantissa * 2 ** exponent),
  )
  .map((value) => join(0x01, Buffer.from(Float64Array.of(value).buffer)))

export const whole: Bytes = fc.oneof(
  integer(true, 32).map((value) => join(0x10, littleEndian(value, 4))),
  fc.tuple(fc.constantFrom(0x12, 0x09), millis).map(([type, value]) => join(type, littleEndian(value, 8))),
  fc
    .tuple(fc.constantFrom(0xe0, 0xe1), integer(true, 256))
    .map(([subtype, value]) => join(0x05, int32(32), subtype, littleEndian(value, 32).reverse())),
)

export const binary: Bytes = fc
  .tuple(fc.constantFrom(0, 0, 2, 4, 0x80, 0xe0, 0xe1, 0xe2, 0xe2), fc.oneof(raw(0, 40), raw(20, 20), raw(32, 32)))
  .map(([subtype, bytes]) =>
    subtype === 2
      ? join(0x05, int32(bytes.length + 4), 2, int32(bytes.length), bytes)
      : join(0x05, int32(bytes.length), subtype, bytes),
  )

const others: Bytes = fc.oneof(
  fc.constantFrom('06', '0a', '7f', 'ff', '0800', '0801', '0800', '0801', '0802').map((hex) => Buffer.from(hex, 'hex')),
  fc.tuple(fc.constantFrom(0x0d, 0x0e), text).map(([type, value]) => join(type, string(value))),
  raw(12, 12).map((id) => join(0x07, id)),
  raw(8, 8).map((bits) => join(0x11, bits)),
  fc.tuple(text, name).map(([pattern, options]) => join(0x0b, pattern, 0, options, 0)),
  fc.tuple(text, raw(12, 12)).map(([namespace, id]) => join(0x0c, string(namespace), id)),
)

function documentOf(fields: [Buffer, Buffer][]): Buffer {
  return sized(join(...fields.map(([key, value]) => join(value.subarray(0, 1), key, 0, value.subarray(1))), 0))
}

/** A value is its type byte, then its payload. */
export const { value, array, document } = fc.letrec<{ value: Buffer; array: Buffer; document: Buffer }>((tie) => {
  const list = <T>(item: fc.Arbitrary<T>): fc.Arbitrary<T[]> =>
    fc.oneof(
      { weight: 5, arbitrary: fc.array(item, { maxLength: 5 }) },
      { weight: 1, arbitrary: fc.array(item, { maxLength: 20, size: 'max' }) },
    )
  return {
    document: list(fc.tuple(name, tie('value'))).map(documentOf),
    array: list(tie('value')).map((items) =>
      join(0x04, documentOf(items.map((item, index) => [Buffer.from(`${index}`), item]))),
    ),
    value: fc.oneof(
      { maxDepth: 2 },
      {
        weight: 12,
        arbitrary: fc.oneof(
          whole,
          text.map((bytes) => join(0x02, string(bytes))),
          decimal,
          double,
          binary,
          others,
        ),
      },
      {
        weight: 2,
        arbitrary: fc.tuple(fc.constantFrom(0x03, 0x03, 0x04), tie('document')).map((parts) => join(...parts)),
      },
      { weight: 1, arbitrary: tie('array') },
      {
        weight: 1,
        arbitrary: fc.tuple(text, tie('document')).map(([code, scope]) => join(0x0f, sized(join(string(code), scope)))),
      },
    ),
  }
})

/** A document of exactly this many levels. */
export function nested(levels: number, type = 0x03): Buffer {
  if (levels === 1) return documentOf([])
  const inner = nested(levels - 1, type)
  return documentOf([[Buffer.from('0'), join(type, type === 0x0f ? sized(join(string(Buffer.of()), inner)) : inner)]])
}

export const deep: Bytes = fc
  .tuple(fc.integer({ min: 98, max: 102 }), fc.constantFrom(0x03, 0x04, 0x0f))
  .map((shape) => nested(...shape))

/** One byte changed, or the end cut or lengthened. */
export function damaged(source: Bytes): Bytes {
  const change = fc.oneof(
    fc.constantFrom('cut', 'more', 'up', 'down'),
    fc.constantFrom(0, 1, 2, 4, 5, 0x7f, 0x80, 0xff),
    fc.nat(0x14),
  )
  return fc.tuple(source, fc.noBias(fc.nat(1 << 20)), change).map(([bytes, position, how]) => {
    const [copy, index] = [Buffer.from(bytes), position % Math.max(1, bytes.length)]
    if (how === 'cut') return copy.subarray(0, index)
    if (how === 'more') return join(copy, position % 2 ? Buffer.of(0) : Buffer.of(0x0a, 0))
    copy[index] = typeof how === 'number' ? how : (copy[index] ?? 0) + (how === 'up' ? 1 : -1)
    return copy
  })
}
