// Numbers that keep a BSON type which a plain `number`, `bigint` or `Date` would not get.

import { checkInteger } from '../base/checks.js'
import { wrongType } from '../base/error.js'
import { Tag } from '../generated/protocol.js'
import { TAG } from './brand.js'

abstract class Boxed<T extends number | bigint> {
  constructor(readonly value: T) {}

  /** The plain number. */
  valueOf(): T {
    return this.value
  }

  /** Its decimal digits. */
  toString(): string {
    return String(this.value)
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
  get [TAG](): Tag {
    return Tag.FarDateTime
  }
}
