// Numbers that keep a BSON type which a plain `number`, `bigint` or `Date` would not get.

import { checkInteger } from '../base/checks.js'
import { wrongType } from '../base/error.js'
import { Subtype, Tag } from '../generated/protocol.js'
import { toBytes } from '../wasm/hex.js'
import { TAG } from './brand.js'
import { binaryForDriver, forDriver, notForDriver } from './driver.js'
import { Value } from './value.js'

abstract class Boxed<T extends number | bigint> extends Value {
  constructor(readonly value: T) {
    super()
  }

  /** The plain number. */
  override valueOf(): T {
    return this.value
  }

  /** Its decimal digits. */
  override toString(): string {
    return String(this.value)
  }

  /** A number where JSON has it, and else its text. */
  override toJSON(): number | string {
    return typeof this.value === 'number' && Number.isFinite(this.value) ? this.value : this.toString()
  }
}

/** A double, even where its value is a small integer. */
export class Double extends Boxed<number> {
  /** @internal The exact bits of a NaN, which JavaScript may not keep. */
  declare nanBits?: bigint

  constructor(value: number) {
    if (typeof value !== 'number') throw wrongType('a number', value)
    super(value)
  }

  /** @internal */
  toBSON(): object {
    return forDriver('Double', { value: this.value })
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Double
  }
}

/** A uint256, even where its value would fit int64. */
export class Uint256 extends Boxed<bigint> {
  constructor(value: bigint | number) {
    super(checkInteger(value, false, 256))
  }

  /** @internal */
  toBSON(): object {
    return binaryForDriver(Subtype.Uint256, wordOf(this.value))
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Uint256
  }
}

/** An int256, even where its value is positive or would fit int64. */
export class Int256 extends Boxed<bigint> {
  constructor(value: bigint | number) {
    super(checkInteger(value, true, 256))
  }

  /** @internal */
  toBSON(): object {
    return binaryForDriver(Subtype.Int256, wordOf(this.value))
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Int256
  }
}

/** A datetime as milliseconds since 1970. Decoding gives one only beyond the range of `Date`. */
export class DateTime extends Boxed<bigint> {
  constructor(millis: bigint | number) {
    super(checkInteger(millis, true, 64))
  }

  /** @internal */
  toBSON(): object {
    const date = new Date(Number(this.value))
    if (Number.isNaN(date.getTime())) throw notForDriver('a datetime beyond the range of Date')
    return date
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.FarDateTime
  }
}

function wordOf(value: bigint): Uint8Array {
  return toBytes(`0x${BigInt.asUintN(256, value).toString(16).padStart(64, '0')}`)
}
