import { BsonError, tooLarge, typeName, within, wrongType } from '../base/error.js'
import { isBytes, isDate, isMap, isPlainObject } from '../base/types.js'
import { Flag, Limit, Tag } from '../generated/protocol.js'
import { tagOf } from '../values/brand.js'
import { Decimal128 } from '../values/decimal128.js'
import { legacyOrder } from '../values/identifiers.js'
import type { TapeWriter } from '../wasm/tape-writer.js'
import type { Codec, Registry } from './codec.js'
import { type DocumentType, isMapping } from './codec.js'
import { encodeWith } from './codec-writer.js'
import { fromForeign } from './foreign.js'
import { checkRegistry, type EncodeOptions } from './options.js'
import { writeBigInt, writeBytes, writeDate, writeDecimal, writeValueClass } from './scalars.js'
import { StoredFields, WithCodec } from './stored.js'

/** Lays JavaScript values on a tape. Each method writes a payload and returns the tag that belongs before it. */
export class Encoder {
  /** `Strict` once a codec has written names, which unlike an object's can repeat. */
  flags = Flag.None
  registry: Registry | undefined
  readonly uuidOrder: string | undefined
  /** The open containers, outermost first. Growing an empty array would cost more than a small document. */
  private readonly ancestors: unknown[] = [undefined, undefined, undefined, undefined]
  private depth = 0
  /** No more than the document's size. Shared arrays can stand for far more than the tape shows. */
  private leastSize = 0

  constructor(
    readonly tape: TapeWriter,
    options: Omit<EncodeOptions, 'as'>,
  ) {
    this.registry = checkRegistry(options.registry)
    this.uuidOrder = legacyOrder(options.uuid)
  }

  /** Writes a top document, tag and all. */
  document(value: unknown, type: DocumentType | undefined): void {
    this.leastSize = 0
    const head = this.tape.head()
    const tag = type === undefined ? this.value(value) : this.valueAs(value, type)
    if (tag !== Tag.Document) throw wrongType('an object or a Map', value)
    this.tape.setTag(head, tag)
  }

  valueAs(value: unknown, type: DocumentType): Tag {
    return isMapping(type) ? this.value(type.toStored(value)) : encodeWith(this, type, value)
  }

  value(value: unknown): Tag {
    const { tape } = this
    if (typeof value === 'string') {
      tape.text(value)
      return Tag.String
    }
    if (typeof value === 'number') {
      if ((value | 0) === value && (value !== 0 || 1 / value > 0)) {
        tape.int32(value)
        return Tag.Int32
      }
      tape.double(value)
      return Tag.Double
    }
    if (typeof value === 'object') {
      if (value === null) return Tag.Null
      const codec = this.registry && this.registeredCodec(value)
      return codec === undefined ? this.builtIn(value) : encodeWith(this, codec, value)
    }
    if (typeof value === 'bigint') return writeBigInt(tape, value)
    if (typeof value === 'boolean') {
      tape.byte(value ? 1 : 0)
      return Tag.Boolean
    }
    // Only an array gets here with `undefined`, and it must keep its positions.
    if (value === undefined) return Tag.Null
    throw wrongType('a value that BSON can hold', value)
  }

  /** An object as this package writes it, whatever the registry says. */
  builtIn(value: object): Tag {
    if (value instanceof Decimal128) return writeDecimal(this.tape, value)
    if (value instanceof Date) return writeDate(this.tape, value)
    if (Array.isArray(value)) return this.array(value)
    if (value instanceof StoredFields) return this.storedFields(value)
    if (isBytes(value)) return writeBytes(this.tape, value)
    return isPlainObject(value) ? this.object(value) : this.instance(value)
  }

  private instance(value: object): Tag {
    const tag = tagOf(value)
    if (tag !== undefined) return writeValueClass(this, tag, value)
    if (value instanceof WithCodec) return this.withCodec(value)
    if (isMap(value)) return this.map(value)
    if (isDate(value)) return writeDate(this.tape, value)
    const converted = fromForeign(value)
    if (converted !== undefined && converted !== value) return this.value(converted)
    throw new BsonError('MissingCodec', `there is no codec for the class ${typeName(value)}`)
  }

  private registeredCodec(value: object): Codec | undefined {
    return value instanceof StoredFields || value instanceof WithCodec
      ? undefined
      : this.registry?.codecOfInstance(value)
  }

  private withCodec({ value, codec, registry }: WithCodec): Tag {
    const outer = this.registry
    this.registry = registry
    const tag = encodeWith(this, codec, value)
    this.registry = outer
    return tag
  }

  /** Opens a level, which `leave` closes. A codec's levels have no container. */
  enter(container?: object): void {
    const { ancestors } = this
    this.leastSize += 5
    if (this.leastSize > Limit.Document) throw tooLarge()
    // A cycle that is not found near the top is found at the limit.
    if (container !== undefined && (this.depth < 16 || this.depth === Limit.Depth)) {
      for (let index = 0; index < this.depth; index++) {
        if (ancestors[index] === container) throw new BsonError('Cycle', 'the value contains itself: a cycle')
      }
    }
    ancestors[this.depth] = container
    if (++this.depth > Limit.Depth) {
      throw new BsonError('TooDeep', `the nesting is deeper than the limit of ${Limit.Depth} levels`)
    }
  }

  leave(): void {
    this.depth--
    this.tape.byte(Tag.End)
  }

  private object(object: Record<string, unknown>): Tag {
    this.enter(object)
    for (const name in object) {
      try {
        // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 drops this form of the check inside `for…in`.
        if (Object.prototype.hasOwnProperty.call(object, name)) this.field(name, object[name])
      } catch (error) {
        throw within(error, name)
      }
    }
    this.leave()
    return Tag.Document
  }

  private map(map: Map<unknown, unknown>): Tag {
    this.enter(map)
    for (const [name, value] of map) {
      if (typeof name !== 'string') throw wrongType('a Map with string keys', name)
      try {
        this.field(name, value)
      } catch (error) {
        throw within(error, name)
      }
    }
    this.leave()
    return Tag.Document
  }

  private storedFields({ names, values }: StoredFields): Tag {
    this.enter()
    let index = 0
    try {
      for (; index < names.length; index++) this.field(names[index] as string, values[index])
    } catch (error) {
      throw within(error, names[index] as string)
    }
    this.leave()
    return Tag.Document
  }

  private field(name: string, value: unknown): void {
    if (value === undefined) return
    const { tape } = this
    tape.setTag(tape.namedHead(name), this.value(value))
  }

  private array(items: unknown[]): Tag {
    // An item takes at least three bytes.
    this.leastSize += 3 * items.length
    this.enter(items)
    const { tape } = this
    let index = 0
    try {
      for (; index < items.length; index++) tape.setTag(tape.head(), this.value(items[index]))
    } catch (error) {
      throw within(error, index)
    }
    this.leave()
    return Tag.Array
  }
}
