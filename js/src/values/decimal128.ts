import { checkInteger } from '../base/checks.js'
import { BsonError, wrongType } from '../base/error.js'
import { isBytes } from '../base/types.js'
import { Flag, Reply, Tag } from '../generated/protocol.js'
import { runtime } from '../wasm/instance.js'
import { INSPECT, TAG } from './brand.js'

const EXPONENT_BIAS = 6176
/** Where the exponent starts in the highest 32 bits. */
const EXPONENT_SHIFT = 17

/** An exact decimal of up to 34 digits. Nothing is rounded, and trailing zeros are kept: 1.0 is not 1.00. */
export class Decimal128 {
  // The 128 bits, lowest first. Four small integers are far cheaper to make than a typed array.
  /** @internal */ declare readonly bits0: number
  /** @internal */ declare readonly bits1: number
  /** @internal */ declare readonly bits2: number
  /** @internal */ declare readonly bits3: number

  /** From text such as `'107.78'`, or from the 16 bytes that BSON stores. */
  constructor(value: string | Uint8Array)
  /** @internal */
  constructor(bits0: number, bits1: number, bits2: number, bits3: number)
  constructor(value: string | Uint8Array | number, bits1 = 0, bits2 = 0, bits3?: number) {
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
    const [, whole, fraction = '', exponent = 0] = /^(-?\d+)(?:\.(\d+))?(?:E(.+))?$/.exec(this.toString()) ?? []
    if (whole === undefined) throw new BsonError('NotFinite', `${this} has no units`)
    const coefficient = BigInt(whole + fraction)
    const shift = BigInt(exponent) - BigInt(fraction.length) + checkInteger(decimals, false, 8)
    if (shift >= 0n) return coefficient * 10n ** shift
    if (coefficient % 10n ** -shift === 0n) return coefficient / 10n ** -shift
    throw new BsonError('Inexact', `${this} has more than ${decimals} decimals`)
  }

  /** The 16 bytes that BSON stores. */
  toBytes(): Uint8Array {
    return new Uint8Array(Int32Array.of(this.bits0, this.bits1, this.bits2, this.bits3).buffer)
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

function locateBits(value: unknown): [DataView, number] {
  if (isBytes(value) && value.length === 16) return [new DataView(value.buffer), value.byteOffset]
  // A `number` may have been rounded before it came here.
  if (typeof value !== 'string') throw wrongType("text such as '107.78', or 16 bytes", value)
  const wasm = runtime()
  wasm.loadText(value)
  wasm.finish(wasm.start().parse_decimal(wasm.length, Flag.None))
  return [wasm.memory.view, wasm.reply(Reply.Output)]
}
