import type { Encoder } from '../bson/encoder.js'
import type { DocumentType } from '../bson/options.js'
import { adopt, BsonError, within, wrongType } from '../error.js'
import { isBytes, isDate } from '../types.js'
import { checkInteger, checkString, tagOf } from '../values/base.js'
import { Decimal128 } from '../values/decimal128.js'
import { Address } from '../values/identifiers.js'
import { DateTime, Double } from '../values/numbers.js'
import { Flag, Tag } from '../wasm/tags.js'
import { type Codec, nameOf } from './codec.js'
import { codecFor } from './lookup.js'

/** Runs a codec for one value, and returns that value's tag. */
export function encodeWith(encoder: Encoder, type: Codec | object, value: unknown): Tag {
  encoder.flags = Flag.Strict
  return new BsonWriter(encoder).run(codecFor(type, encoder.registry), value)
}

interface Level {
  isArray: boolean
  /** The name or index of the value being written, if one is. */
  key: string | number | undefined
  count: number
}

/** What a codec writes to: exactly one value. In a document each value follows its name; in an array it comes alone. */
export class BsonWriter {
  private readonly open: Level[] = []
  private tag: Tag | undefined
  /** Set during a write, and left set if that fails or the codec has returned. */
  private isClosed = false

  /** @internal */
  constructor(private readonly encoder: Encoder) {}

  /** Names the next value. */
  writeName(name: string): this {
    const level = this.open.at(-1)
    if (this.isClosed || !level || level.isArray || level.key !== undefined) throw unbalanced('a name cannot come here')
    level.key = checkString(name)
    return this
  }

  /** Opens a document, which `end` closes. */
  beginDocument(): this {
    return this.begin(Tag.Document)
  }

  /** Opens an array, which `end` closes. */
  beginArray(): this {
    return this.begin(Tag.Array)
  }

  /** Closes the innermost document or array. */
  end(): this {
    if (this.isClosed || this.open.length === 0 || this.open.at(-1)?.key !== undefined)
      throw unbalanced('nothing can end here')
    this.open.pop()
    this.encoder.leave()
    return this.completeValue()
  }

  /** Any value, as `encode` writes it; or through a schema, a codec, or the registry's codec for a type. */
  write<T>(value: T, type?: DocumentType<T>): this {
    return this.put(() =>
      type === undefined ? this.encoder.value(value) : this.encoder.valueAs(value, type),
    ).completeValue()
  }

  /** A string. */
  writeString(value: string): this {
    return this.write(checkString(value))
  }

  /** A boolean. */
  writeBoolean(value: boolean): this {
    if (typeof value !== 'boolean') throw wrongType('a boolean', value)
    return this.write(value)
  }

  /** A null. */
  writeNull(): this {
    return this.write(null)
  }

  /** An int32. */
  writeInt32(value: number): this {
    return this.write(Number(checkInteger(value, true, 32)))
  }

  /** An int64 where it fits, else a 256-bit integer. */
  writeBigInt(value: bigint): this {
    return this.write(checkInteger(value, value < 0, 256))
  }

  /** A double, even if the value is whole. */
  writeDouble(value: number): this {
    return this.writeBuiltIn(new Double(value))
  }

  /** A decimal128, from the class or from its text. */
  writeDecimal128(value: Decimal128 | string): this {
    return this.writeBuiltIn(tagOf(value) === Tag.Decimal128 ? value : new Decimal128(value as string))
  }

  /** A datetime, from a `Date` or from milliseconds since 1970. */
  writeDate(value: Date | number | bigint): this {
    return this.writeBuiltIn(isDate(value) ? value : new DateTime(value))
  }

  /** An address, from the class or from its text. */
  writeAddress(value: Address | string): this {
    return this.writeBuiltIn(tagOf(value) === Tag.Address ? value : new Address(value as string))
  }

  /** A binary of subtype 0. */
  writeBytes(value: Uint8Array): this {
    if (!isBytes(value)) throw wrongType('a Uint8Array', value)
    return this.writeBuiltIn(value)
  }

  /** @internal Passes over the registry, so that a codec for a built-in class does not call itself. */
  writeBuiltIn(value: unknown): this {
    if (typeof value !== 'object' || value === null) return this.write(value)
    return this.put(() => this.encoder.builtIn(value)).completeValue()
  }

  /** @internal */
  run(codec: Codec, value: unknown): Tag {
    try {
      codec.encode(this, value)
      if (this.tag !== undefined && this.open.length === 0 && !this.isClosed) return this.tag
      throw unbalanced(`the codec of ${nameOf(codec.type)} must write exactly one whole value`)
    } catch (thrown) {
      const keys = this.open.flatMap((level) => level.key ?? [])
      throw keys.reduceRight<BsonError>(within, adopt(thrown, 'CodecFailed', `the codec of ${nameOf(codec.type)}`))
    } finally {
      this.isClosed = true
    }
  }

  private begin(tag: Tag.Document | Tag.Array): this {
    this.put(() => {
      this.encoder.enter()
      return tag
    })
    this.open.push({ isArray: tag === Tag.Array, key: undefined, count: 0 })
    return this
  }

  private put(writePayload: () => Tag): this {
    const { tape } = this.encoder
    const level = this.open.at(-1)
    if (level?.isArray) level.key = level.count++
    if (this.isClosed || (level ? level.key === undefined : this.tag !== undefined))
      throw unbalanced('a value cannot come here')
    this.isClosed = true
    if (level === undefined) this.tag = writePayload()
    else {
      const head = tape.head()
      if (typeof level.key === 'string') tape.text(level.key)
      tape.setTag(head, writePayload())
    }
    this.isClosed = false
    return this
  }

  private completeValue(): this {
    const level = this.open.at(-1)
    if (level) level.key = undefined
    return this
  }
}

function unbalanced(reason: string): BsonError {
  return new BsonError('Unbalanced', reason)
}
