import { checkInteger } from '../base/checks.js'
import { adopt, BsonError, moved, within } from '../base/error.js'
import { isBytes, type Loose } from '../base/types.js'
import { Subtype, Tag } from '../generated/protocol.js'
import { tagOf } from '../values/brand.js'
import type { Decimal128 } from '../values/decimal128.js'
import { Address, type UUID } from '../values/identifiers.js'
import { Binary } from '../values/mongo.js'
import { documentOf } from '../values/son.js'
import type { Runtime } from '../wasm/runtime.js'
import {
  type BsonReader,
  type BsonType,
  type Codec,
  codecFor,
  type DocumentType,
  isMapping,
  nameOf,
  type Walker,
} from './codec.js'
import type { DecodeOptions } from './options.js'
import { readTokens, type Token, tokensOf } from './tokens.js'

const INTEGERS: readonly BsonType[] = ['int32', 'int64', 'uint256', 'int256']
const BOXED: readonly BsonType[] = ['double', 'uint256', 'int256']

/** The reply's one value, through codecs. */
export function decodeWith(wasm: Runtime, options: DecodeOptions): unknown {
  const reader = new CodecReader(readTokens(wasm, options), options)
  return options.as === undefined ? reader.readUnmapped() : reader.read(options.as)
}

/** A value as a lossless `decode` gave it, through a codec. */
export function readWith<T>(codec: Codec<T>, value: unknown, options: DecodeOptions): T {
  return new CodecReader(tokensOf(value), options).read(codec)
}

class CodecReader implements BsonReader {
  private position = 0
  /** The open documents and arrays, outermost first. */
  private readonly open: Token[] = []
  /** The value that an error is about. */
  private latest: Token | undefined
  /** The value that the running codec was asked for, and where it ends. It can read no further. */
  private claimed: Token | undefined
  private limit: number

  constructor(
    private readonly tokens: Token[],
    private readonly options: DecodeOptions,
  ) {
    this.limit = tokens.length
  }

  hasNext(): boolean {
    return this.position < Math.min(this.limit, this.open.at(-1)?.end ?? this.limit)
  }

  peekType(): BsonType {
    return this.peek().type
  }

  readName(expected?: string): string {
    if (expected === undefined || (this.hasNext() && this.peek().name === expected)) return this.peek().name
    throw this.missing(expected)
  }

  *fields(): Generator<string, void> {
    this.beginDocument()
    yield* this.names()
  }

  *items(): Generator<number, void> {
    this.beginArray()
    for (const name of this.names()) yield Number(name)
  }

  beginDocument(): void {
    this.enter('document')
  }

  beginArray(): void {
    this.enter('array')
  }

  end(): void {
    const container = this.open.pop()
    if (container === undefined || container.end > this.limit) throw new BsonError('Unbalanced', 'nothing can end here')
    this.position = container.end
    this.latest = container
  }

  skip(): void {
    this.position = this.peek().end
  }

  readString(): string {
    return this.take('string')
  }

  readBoolean(): boolean {
    return this.take('boolean')
  }

  readNull(): null {
    return this.take('null')
  }

  readInt32(): number {
    return Number(checkInteger(this.readBigInt(), true, 32))
  }

  readBigInt(): bigint {
    return BigInt(this.take(...INTEGERS).valueOf())
  }

  readDouble(): number {
    return this.take('double', 'int32').valueOf()
  }

  readDecimal128(): Decimal128 {
    return this.take('decimal128')
  }

  readDate(): Date {
    const date = this.take('datetime')
    if (date instanceof Date) return date
    throw new BsonError('OutOfRange', 'the datetime is beyond the range of a Date')
  }

  readMillis(): bigint {
    return BigInt(this.take('datetime').valueOf())
  }

  readAddress(): Address {
    const { value } = this.peek()
    return isBytes(value) && value.length === 20 ? new Address(this.take('binary')) : this.take('address')
  }

  readBytes(): Uint8Array {
    return this.readBinary().bytes
  }

  readBinary(): Binary {
    const value = this.take('binary')
    if (tagOf(value) === Tag.Uuid) return new Binary((value as UUID).toBytes(), Subtype.Uuid)
    return isBytes(value) ? new Binary(value) : value
  }

  readValue(): Loose {
    const token = this.peek()
    // A codec for a BSON type may itself ask for that value.
    const codec = token === this.claimed ? undefined : this.options.registry?.codecOfBsonType(token.type)
    return codec ? this.read(codec) : this.readUnmapped()
  }

  readExact(): Loose {
    return this.build(() => this.readExact(), true)
  }

  read<T>(type: DocumentType<T>): T {
    const token = this.peek()
    const { claimed, limit } = this
    const depth = this.open.length
    const steps = this.steps()
    this.claimed = token
    this.limit = token.end
    try {
      if (isMapping(type)) return this.readMapped(type.walker, steps)
      return this.runCodec(codecFor(type, this.options.registry), token, depth)
    } catch (thrown) {
      const error = adopt(thrown, 'CodecFailed', `the codec of ${nameOf((type as Codec).type ?? type)}`)
      throw error.path === undefined ? moved(error, { steps: this.steps() }) : error
    } finally {
      this.claimed = claimed
      this.limit = limit
    }
  }

  readUnmapped(): unknown {
    return this.build(() => this.readValue(), this.options.lossless === true)
  }

  private runCodec<T>(codec: Codec<T>, token: Token, depth: number): T {
    const value = codec.decode(this)
    if (this.position === token.end && this.open.length === depth) return value
    throw new BsonError('Unbalanced', `the codec of ${nameOf(codec.type)} must read exactly one value`)
  }

  private readMapped<T>(walker: Walker, steps: (string | number)[]): T {
    const exact = this.readExact()
    try {
      return walker.fromExact(exact) as T
    } catch (error) {
      throw steps.reduceRight(within, error)
    }
  }

  private build(child: () => unknown, lossless: boolean): unknown {
    const { type } = this.peek()
    if (type === 'array') return Array.from(this.items(), child)
    if (type !== 'document') return !lossless && BOXED.includes(type) ? this.take(type).valueOf() : this.take(type)
    const entries = Array.from(this.fields(), (name): [string, unknown] => [name, child()])
    return documentOf(entries, lossless, this.options.ordered)
  }

  private *names(): Generator<string, void> {
    const depth = this.open.length
    while (this.hasNext()) {
      const token = this.peek()
      yield token.name
      if (this.open.length !== depth) throw new BsonError('Unbalanced', 'a document or an array was left open')
      this.position = Math.max(this.position, token.end)
    }
    this.end()
  }

  private peek(): Token {
    if (!this.hasNext()) throw new BsonError('Unbalanced', 'there is no more to read')
    this.latest = this.tokens[this.position] as Token
    return this.latest
  }

  private take(...types: BsonType[]): Loose {
    const { type, value } = this.peek()
    if (!types.includes(type)) throw new BsonError('WrongType', `expected ${types.join(' or ')}, got ${type}`)
    this.position++
    return value
  }

  private enter(type: BsonType): void {
    const container = this.peek()
    this.take(type)
    this.open.push(container)
  }

  private missing(name: string): BsonError {
    return new BsonError('MissingField', 'a field is missing or out of order', { steps: [...stepsOf(this.open), name] })
  }

  private steps(): (string | number)[] {
    return stepsOf(
      this.latest === undefined || this.latest === this.open.at(-1) ? this.open : [...this.open, this.latest],
    )
  }
}

/** The way from the first of some nested tokens to the last. */
function stepsOf(chain: Token[]): (string | number)[] {
  return chain.slice(1).map(({ name }, parent) => (chain[parent]?.type === 'array' ? Number(name) : name))
}
