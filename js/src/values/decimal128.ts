import { checkInteger, unsigned } from '../base/checks.js'
import { MARK } from '../base/clones.js'
import { BsonError, choose, wrongType } from '../base/error.js'
import { isBytes } from '../base/types.js'
import { Flag, Operation, Reply, Rounding, Tag } from '../generated/protocol.js'
import { runtime } from '../wasm/instance.js'
import type { Runtime } from '../wasm/runtime.js'
import { INSPECT, TAG, tagOf } from './brand.js'
import { forDriver } from './driver.js'
import { comparable, partsOf } from './ordering.js'

const EXPONENT_BIAS = 6176
/** Where the exponent starts in the highest 32 bits. */
const EXPONENT_SHIFT = 17
const SIGN = 1 << 31

/** In the order of the protocol's `Rounding`. */
const MODES = ['ceil', 'floor', 'expand', 'trunc', 'halfExpand', 'halfEven']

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

  /** From text such as `'107.78'`, or from the 16 bytes that BSON stores. */
  constructor(value: string | Uint8Array)
  /** @internal */
  constructor(bits0: number, bits1: number, bits2: number, bits3: number)
  constructor(value: string | Uint8Array | number, bits1 = 0, bits2 = 0, bits3?: number) {
    this[MARK] = true
    if (bits3 !== undefined) {
      this.bits0 = value as number
      this.bits1 = bits1
      this.bits2 = bits2
      this.bits3 = bits3
      return
    }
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
    return new Decimal128(`${checkInteger(units, true, 256)}E-${checkInteger(decimals, false, 8)}`)
  }

  /** As a count of small units, exactly: 107.78 with 2 decimals is `10778n`, and with 1 is an error. */
  toUnits(decimals: number): bigint {
    const parts = partsOf(this.toString())
    if (parts === undefined) throw new BsonError('NotFinite', `${this} has no units`)
    const coefficient = parts.isNegative ? -BigInt(parts.digits) : BigInt(parts.digits)
    const shift = BigInt(parts.exponent) + checkInteger(decimals, false, 8)
    if (shift >= 0n) return coefficient * 10n ** shift
    if (coefficient % 10n ** -shift === 0n) return coefficient / 10n ** -shift
    throw new BsonError('Inexact', `${this} has more than ${decimals} decimals`)
  }

  /** -1, 0 or 1, as this is less than, equal to or greater than `other`. */
  compare(other: DecimalInput): -1 | 0 | 1 {
    const wasm = calculate(Operation.Compare, this, other)
    return wasm.memory.view.getInt8(wasm.reply(Reply.Output)) as -1 | 0 | 1
  }

  /** By value, so 1.0 equals 1.00. */
  equals(other: DecimalInput): boolean {
    return this.compare(other) === 0
  }

  /** The exact sum, or `Inexact` past 34 significant digits. */
  add(other: DecimalInput): Decimal128 {
    return resultOf(calculate(Operation.Add, this, other))
  }

  /** The exact difference, or `Inexact` past 34 significant digits. */
  subtract(other: DecimalInput): Decimal128 {
    return resultOf(calculate(Operation.Subtract, this, other))
  }

  /** The exact product, or `Inexact` past 34 significant digits. */
  multiply(other: DecimalInput): Decimal128 {
    return resultOf(calculate(Operation.Multiply, this, other))
  }

  /** The quotient, rounded once to `scale` decimals. */
  divide(other: DecimalInput, scale: number, mode: RoundingMode): Decimal128 {
    const decimals = Number(unsigned('scale', scale, 16))
    return resultOf(calculate(Operation.Divide, this, other, decimals, choose('mode', mode ?? null, MODES)))
  }

  /** The value with `scale` decimals. */
  round(scale: number, mode: RoundingMode): Decimal128 {
    return this.divide(1, scale, mode)
  }

  /** The 16 bytes that BSON stores. */
  toBytes(): Uint8Array {
    // Asking a typed array for its buffer would cost more than this loop.
    const words = [this.bits0, this.bits1, this.bits2, this.bits3]
    const bytes = new Uint8Array(16)
    for (let index = 0; index < 16; index++) bytes[index] = (words[index >> 2] as number) >> (8 * (index & 3))
    return bytes
  }

  /** Every digit, in scientific notation only for very large and very small values. */
  toString(): string {
    const wasm = runtime()
    wasm.load(this.toBytes())
    return wasm.finish(wasm.start().print_decimal(wasm.length, Flag.None)).outputAscii()
  }

  /** Its text, since a JSON number would be rounded. */
  toJSON(): string {
    return this.toString()
  }

  /** @internal */
  [Symbol.toPrimitive](hint: string): string | number {
    return hint === 'number' ? comparable(this.toString()) : this.toString()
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

/** Whether an amount plainly has just this many decimals: it has that exponent, no sign, and at most 96 bits. */
export function hasScale(amount: Decimal128, scale: number): boolean {
  return amount.bits3 === (EXPONENT_BIAS - scale) << EXPONENT_SHIFT
}

function operand(value: DecimalInput): Decimal128 {
  if (typeof value === 'number') {
    const size = Math.abs(value)
    if (!Number.isSafeInteger(value)) throw new BsonError('Inexact', `${value} may have been rounded: give it as text`)
    return new Decimal128(size | 0, (size / 2 ** 32) | 0, 0, (value < 0 ? SIGN : 0) | (EXPONENT_BIAS << EXPONENT_SHIFT))
  }
  if (tagOf(value) === Tag.Decimal128) return value as Decimal128
  if (typeof value === 'string' || typeof value === 'bigint') return new Decimal128(`${value}`)
  throw wrongType('a Decimal128, its text or a whole number', value)
}

function calculate(
  operation: Operation,
  left: Decimal128,
  other: DecimalInput,
  scale = 0,
  mode = Rounding.Trunc,
): Runtime {
  const right = operand(other)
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

function resultOf(wasm: Runtime): Decimal128 {
  const { view } = wasm.memory
  const start = wasm.reply(Reply.Output)
  const at = (offset: number): number => view.getInt32(start + offset, true)
  return new Decimal128(at(0), at(4), at(8), at(12))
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
