import { checkInteger, unsigned } from '../base/checks.js'
import { MARK } from '../base/clones.js'
import { BsonError, choose, wrongType } from '../base/error.js'
import { checkNoMore } from '../base/options.js'
import { isBytes } from '../base/types.js'
import { Flag, Operation, Reply, Rounding, Tag } from '../generated/protocol.js'
import { runtime } from '../wasm/instance.js'
import type { Runtime } from '../wasm/runtime.js'
import { INSPECT, TAG, tagOf } from './brand.js'
import { forDriver } from './driver.js'

const EXPONENT_BIAS = 6176
const MOST_EXPONENT = 6111
/** Where the exponent starts in the highest 32 bits. */
const EXPONENT_SHIFT = 17
const SIGN = 1 << 31

/** The two bits after the sign. With both set, a decimal is NaN, infinite, or a zero in an unusual form. */
const SPECIAL = 3 << 29
const COEFFICIENT_LIMIT = 10n ** 34n
/** No decimal is as large as two to this power. */
const MOST_BITS = 20_480

const MODES: Readonly<Record<RoundingMode, Rounding>> = {
  ceil: Rounding.Ceil,
  floor: Rounding.Floor,
  expand: Rounding.Expand,
  trunc: Rounding.Trunc,
  halfExpand: Rounding.HalfExpand,
  halfEven: Rounding.HalfEven,
}

/** The names that `Intl.NumberFormat` uses. */
export type RoundingMode = 'ceil' | 'floor' | 'expand' | 'trunc' | 'halfExpand' | 'halfEven'

/** A decimal, its text, or a whole number. A `number` must be a safe integer. */
export type DecimalInput = Decimal128 | string | bigint | number

/** An exact decimal of up to 34 digits. Nothing is rounded, and trailing zeros are kept: 1.0 is not 1.00. */
export class Decimal128 {
  // The 128 bits, lowest first. Four small integers are far cheaper to make than a typed array.
  /** @internal */ declare readonly bits0: number
  /** @internal */ declare readonly bits1: number
  /** @internal */ declare readonly bits2: number
  /** @internal */ declare readonly bits3: number
  /** @internal */ declare readonly [MARK]: true

  /** Whether it came from a schema or from units, or from arithmetic on such an amount. */
  readonly #isAmount: boolean

  /** From text such as `'107.78'`, or from the 16 bytes that BSON stores. */
  constructor(value: string | Uint8Array)
  /** @internal */
  constructor(bits0: number, bits1: number, bits2: number, bits3: number, isAmount?: boolean)
  constructor(value: string | Uint8Array | number, bits1?: number, bits2 = 0, bits3?: number, isAmount = false) {
    this.#isAmount = isAmount
    this[MARK] = true
    if (bits3 !== undefined) {
      this.bits0 = value as number
      this.bits1 = bits1 as number
      this.bits2 = bits2
      this.bits3 = bits3
      return
    }
    checkNoMore([bits1])
    const [view, start] = locateBits(value)
    this.bits0 = view.getInt32(start, true)
    this.bits1 = view.getInt32(start + 4, true)
    this.bits2 = view.getInt32(start + 8, true)
    this.bits3 = view.getInt32(start + 12, true)
  }

  /** The same as the constructor, under the name that npm `bson` uses. */
  static fromString(text: string): Decimal128 {
    return new Decimal128(text)
  }

  /** From a count of small units: `(10778n, 2)` is 107.78. */
  static fromUnits(units: bigint, decimals: number): Decimal128 {
    const [count, scale] = [checkInteger(units, true, 256), checkDecimals(decimals)]
    const size = count < 0n ? -count : count
    if (size >= COEFFICIENT_LIMIT) {
      const { bits0, bits1, bits2, bits3 } = new Decimal128(`${count}E-${scale}`)
      return new Decimal128(bits0, bits1, bits2, bits3, true)
    }
    const word = (shift: bigint): number => Number(BigInt.asIntN(32, size >> shift))
    const top = (count < 0n ? SIGN : 0) | ((EXPONENT_BIAS - scale) << EXPONENT_SHIFT)
    return new Decimal128(word(0n), word(32n), word(64n), word(96n) | top, true)
  }

  /** As a count of small units, exactly: 107.78 with 2 decimals is `10778n`, and with 1 is an error. */
  toUnits(decimals: number): bigint {
    const shift = exponentOf(this) + checkDecimals(decimals)
    const coefficient = coefficientOf(this)
    if (shift === 0) return coefficient
    const power = 10n ** BigInt(Math.abs(shift))
    if (shift > 0) return coefficient * power
    if (coefficient % power === 0n) return coefficient / power
    throw new BsonError('Inexact', `${this} has more than ${decimals} decimals`)
  }

  /** The nearest `number`, which may be rounded: for a chart, and never for money. */
  toNumber(): number {
    return Number(this.toString())
  }

  /** -1, 0 or 1, as this is less than, equal to or greater than `other`. */
  compare(other: DecimalInput): -1 | 0 | 1 {
    const wasm = calculate(Operation.Compare, this, operand(other))
    return wasm.memory.view.getInt8(wasm.reply(Reply.Output)) as -1 | 0 | 1
  }

  /** By value, so 1.0 equals 1.00. */
  equals(other: DecimalInput): boolean {
    return this.compare(other) === 0
  }

  /** The exact sum, or `Inexact` past 34 significant digits. */
  add(other: DecimalInput, unexpected?: never): Decimal128 {
    return Decimal128.#apply(Operation.Add, this, other, unexpected)
  }

  /** The exact difference, or `Inexact` past 34 significant digits. */
  subtract(other: DecimalInput, unexpected?: never): Decimal128 {
    return Decimal128.#apply(Operation.Subtract, this, other, unexpected)
  }

  /** The exact product, or `Inexact` past 34 significant digits. */
  multiply(other: DecimalInput): Decimal128
  /** The product, rounded once to `scale` decimals. */
  multiply(other: DecimalInput, scale: number, mode: RoundingMode): Decimal128
  multiply(other: DecimalInput, scale?: number, mode?: RoundingMode): Decimal128 {
    const isExact = scale === undefined && mode === undefined
    return Decimal128.#apply(isExact ? Operation.Multiply : Operation.MultiplyRounded, this, other, scale, mode)
  }

  /** The quotient, rounded once to `scale` decimals. */
  divide(other: DecimalInput, scale: number, mode: RoundingMode): Decimal128 {
    return Decimal128.#apply(Operation.Divide, this, other, scale, mode)
  }

  /** The value with `scale` decimals. */
  round(scale: number, mode: RoundingMode): Decimal128 {
    return this.divide(1, scale, mode)
  }

  static #apply(
    operation: Operation,
    left: Decimal128,
    other: DecimalInput,
    scale?: number,
    mode?: RoundingMode,
  ): Decimal128 {
    const right = operand(other)
    const rounds = operation === Operation.Divide || operation === Operation.MultiplyRounded
    if (!rounds && scale !== undefined) checkNoMore([scale])
    const isAmount = (#isAmount in left && left.#isAmount) || (#isAmount in right && right.#isAmount)
    const quick = rounds ? undefined : inDoubles(operation, left, right, isAmount)
    if (quick) return quick
    const wasm = rounds
      ? calculate(operation, left, right, Number(unsigned('scale', scale, 16)), roundingOf(mode))
      : calculate(operation, left, right)
    const { words } = wasm.memory
    const start = wasm.reply(Reply.Output) >>> 2
    const at = (index: number): number => words[start + index] as number
    return new Decimal128(at(0), at(1), at(2), at(3), isAmount)
  }

  /** The 16 bytes that BSON stores. */
  toBytes(): Uint8Array {
    // Asking a typed array for its buffer would cost more than this loop.
    const words = [this.bits0, this.bits1, this.bits2, this.bits3]
    const bytes = new Uint8Array(16)
    for (let index = 0; index < 16; index++) bytes[index] = (words[index >> 2] as number) >> (8 * (index & 3))
    return bytes
  }

  /** Every digit. A schema's amount never has an exponent; any other decimal has one if it is very large or small. */
  toString(): string {
    const wasm = runtime()
    wasm.load(this.toBytes())
    return wasm
      .finish(wasm.start().print_decimal(wasm.length, Flag.None, Number(#isAmount in this && this.#isAmount)))
      .outputAscii()
  }

  /** Its text, since a JSON number would be rounded. */
  toJSON(): string {
    return this.toString()
  }

  /** @internal */
  [Symbol.toPrimitive](hint: string): string {
    if (hint !== 'number') return this.toString()
    const cure = 'use compare() to compare it, its methods to calculate, or toNumber() to round it'
    throw new BsonError('WrongType', `a Decimal128 is no number: ${cure}`)
  }

  /** @internal */
  toBSON(): object {
    return forDriver('Decimal128', { bytes: this.toBytes() })
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Decimal128
  }

  /** @internal */
  [INSPECT](): string {
    return `Decimal128('${this}')`
  }
}

function checkDecimals(decimals: number): number {
  return typeof decimals === 'number' && (decimals & 0xff) === decimals
    ? decimals
    : Number(checkInteger(decimals, false, 8))
}

function roundingOf(mode: RoundingMode | undefined): Rounding {
  choose('mode', mode ?? null, Object.keys(MODES))
  return MODES[mode as RoundingMode]
}

function exponentOf({ bits3 }: Decimal128): number {
  return ((bits3 & ~SIGN) >> EXPONENT_SHIFT) - EXPONENT_BIAS
}

/** With its sign, if it is a safe integer. Otherwise NaN. */
function smallCoefficientOf({ bits0, bits1, bits2, bits3 }: Decimal128): number {
  if ((bits3 & SPECIAL) === SPECIAL || ((bits3 << (32 - EXPONENT_SHIFT)) | bits2 | (bits1 >>> 21)) !== 0)
    return Number.NaN
  return (bits3 < 0 ? -1 : 1) * (bits1 * 2 ** 32 + (bits0 >>> 0))
}

function fromSmall(coefficient: number, exponent: number, isAmount: boolean): Decimal128 {
  const size = Math.abs(coefficient)
  const top = (coefficient < 0 ? SIGN : 0) | ((exponent + EXPONENT_BIAS) << EXPONENT_SHIFT)
  return new Decimal128(size | 0, (size / 2 ** 32) | 0, 0, top, isAmount)
}

/** Everyday amounts add and multiply exactly in doubles, at a fraction of the cost of a call to Wasm. */
function inDoubles(
  operation: Operation,
  left: Decimal128,
  right: Decimal128,
  isAmount: boolean,
): Decimal128 | undefined {
  const first = smallCoefficientOf(left)
  const second = smallCoefficientOf(right)
  const isProduct = operation === Operation.Multiply
  if (!isProduct && exponentOf(left) !== exponentOf(right)) return undefined
  const result = isProduct ? first * second : operation === Operation.Add ? first + second : first - second
  const exponent = exponentOf(left) + (isProduct ? exponentOf(right) : 0)
  const isExact = Number.isSafeInteger(result) && Math.abs(exponent) <= MOST_EXPONENT
  return isExact ? fromSmall(result, exponent, isAmount) : undefined
}

/** With its sign. The standard reads one beyond 34 digits as zero. */
function coefficientOf(decimal: Decimal128): bigint {
  const small = smallCoefficientOf(decimal)
  // V8 makes a `bigint` from an int32 far faster than from a double.
  if (!Number.isNaN(small)) return (small | 0) === small ? BigInt(small | 0) : BigInt(small)
  const { bits0, bits1, bits2, bits3 } = decimal
  if ((bits3 & SPECIAL) === SPECIAL) {
    if (((bits3 >> 27) & 3) === 3) throw new BsonError('NotFinite', `${decimal} has no units`)
    return 0n
  }
  const top = bits3 & ((1 << EXPONENT_SHIFT) - 1)
  const sign = bits3 < 0 ? -1 : 1
  const size = [top, bits2, bits1, bits0].reduce((sum, word) => (sum << 32n) | BigInt(word >>> 0), 0n)
  return size < COEFFICIENT_LIMIT ? BigInt(sign) * size : 0n
}

function operand(value: DecimalInput): Decimal128 {
  if (typeof value === 'number') {
    if (!Number.isSafeInteger(value)) throw new BsonError('Inexact', `${value} may have been rounded: give it as text`)
    return fromSmall(value, 0, false)
  }
  if (tagOf(value) === Tag.Decimal128) return value as Decimal128
  if (typeof value === 'bigint') checkInteger(value, true, MOST_BITS)
  if (typeof value === 'string' || typeof value === 'bigint') return new Decimal128(`${value}`)
  throw wrongType('a Decimal128, its text or a whole number', value)
}

function calculate(
  operation: Operation,
  left: Decimal128,
  right: Decimal128,
  scale = 0,
  mode = Rounding.Trunc,
): Runtime {
  const wasm = runtime()
  const start = wasm.reserve(32)
  putBits(left, wasm.memory.view, start)
  putBits(right, wasm.memory.view, start + 16)
  return wasm.finish(wasm.start().calculate(32, Flag.None, operation, scale, mode))
}

function putBits({ bits0, bits1, bits2, bits3 }: Decimal128, view: DataView, start: number): void {
  view.setInt32(start, bits0, true)
  view.setInt32(start + 4, bits1, true)
  view.setInt32(start + 8, bits2, true)
  view.setInt32(start + 12, bits3, true)
}

function locateBits(value: unknown): [DataView, number] {
  if (isBytes(value) && value.length === 16) return [new DataView(value.buffer), value.byteOffset]
  // A `number` may have been rounded before it came here.
  if (typeof value !== 'string') throw wrongType("text such as '107.78', or 16 bytes", value)
  const wasm = runtime()
  wasm.loadShortText(value)
  wasm.finish(wasm.start().parse_decimal(wasm.length, Flag.None))
  return [wasm.memory.view, wasm.reply(Reply.Output)]
}
