import { checkInteger, checkString } from '../base/checks.js'
import { adopt, BsonError, within, wrongType } from '../base/error.js'
import { isBytes, isDate } from '../base/types.js'
import { Flag, Tag } from '../generated/protocol.js'
import { tagOf } from '../values/brand.js'
import { Decimal128 } from '../values/decimal128.js'
import { Address } from '../values/identifiers.js'
import { DateTime, Double } from '../values/numbers.js'
import type { TapeWriter } from '../wasm/tape-writer.js'
import type { DocumentType } from './codec.js'
import { type BsonWriter, type Codec, codecFor, nameOf, type Registry } from './codec.js'

/** What a codec's writer needs of the encoder that runs it. */
interface Encoder {
  flags: Flag
  readonly tape: TapeWriter
  readonly registry: Registry | undefined
  value(value: unknown): Tag
  valueAs(value: unknown, type: DocumentType): Tag
  builtIn(value: object): Tag
  enter(): void
  leave(): void
}

/** Runs a codec for one value, and returns that value's tag. */
export function encodeWith(encoder: Encoder, type: Codec | object, value: unknown): Tag {
  encoder.flags |= Flag.Strict
  return new CodecWriter(encoder).run(codecFor(type, encoder.registry), value)
}

interface Level {
  isArray: boolean
  /** The name or index of the value being written, if one is. */
  key: string | number | undefined
  count: number
}

class CodecWriter implements BsonWriter {
  private readonly open: Level[] = []
  private tag: Tag | undefined
  /** Set during a write, and left set if that fails or the codec has returned. */
  private isClosed = false

  constructor(private readonly encoder: Encoder) {}

  writeName(name: string): this {
    const level = this.open.at(-1)
    if (this.isClosed || !level || level.isArray || level.key !== undefined) throw unbalanced('a name cannot come here')
    level.key = checkString(name)
    return this
  }

  beginDocument(): this {
    return this.begin(Tag.Document)
  }

  beginArray(): this {
    return this.begin(Tag.Array)
  }

  end(): this {
    if (this.isClosed || this.open.length === 0 || this.open.at(-1)?.key !== undefined)
      throw unbalanced('nothing can end here')
    this.open.pop()
    this.encoder.leave()
    return this.completeValue()
  }

  write<T>(value: T, type?: DocumentType<T>): this {
    return this.put(() =>
      type === undefined ? this.encoder.value(value) : this.encoder.valueAs(value, type),
    ).completeValue()
  }

  writeString(value: string): this {
    return this.write(checkString(value))
  }

  writeBoolean(value: boolean): this {
    if (typeof value !== 'boolean') throw wrongType('a boolean', value)
    return this.write(value)
  }

  writeNull(): this {
    return this.write(null)
  }

  writeInt32(value: number): this {
    return this.write(Number(checkInteger(value, true, 32)))
  }

  writeBigInt(value: bigint): this {
    return this.write(checkInteger(value, value < 0, 256))
  }

  writeDouble(value: number): this {
    return this.writeBuiltIn(new Double(value))
  }

  writeDecimal128(value: Decimal128 | string): this {
    return this.writeBuiltIn(tagOf(value) === Tag.Decimal128 ? value : new Decimal128(value as string))
  }

  writeDate(value: Date | number | bigint): this {
    return this.writeBuiltIn(isDate(value) ? value : new DateTime(value))
  }

  writeAddress(value: Address | string): this {
    return this.writeBuiltIn(tagOf(value) === Tag.Address ? value : new Address(value as string))
  }

  writeBytes(value: Uint8Array): this {
    if (!isBytes(value)) throw wrongType('a Uint8Array', value)
    return this.writeBuiltIn(value)
  }

  writeBuiltIn(value: unknown): this {
    if (typeof value !== 'object' || value === null) return this.write(value)
    return this.put(() => this.encoder.builtIn(value)).completeValue()
  }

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
