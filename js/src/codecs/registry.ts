import { BsonError, choose } from '../base/error.js'
import { CALLBACK, checkArgument } from '../base/options.js'
import { isPlainObject } from '../base/types.js'
import {
  type BsonType,
  type Codec,
  codecFor,
  isCodec,
  type Registry,
  type Type,
  type TypeMap,
} from '../document/codec.js'
import { REGISTRY } from '../document/options.js'
import { BSON_TYPES } from '../document/tokens.js'
import { builtInCodec } from './built-in.js'

/** Makes the codec for a type, if it knows the type. It may take other codecs from the registry, even its own. */
export type CodecProvider = (type: object, registry: CodecRegistry) => Codec | undefined

/** Finds the codec for a type. Among its sources, the first match wins. */
export class CodecRegistry implements Registry {
  // Internal as well as private, so that the `registry` of any options is a `CodecRegistry` to the type checker.
  /** @internal */
  private readonly found = new Map<object, Codec | undefined>()
  /** @internal */
  private readonly providers: readonly CodecProvider[]
  /** @internal */
  private readonly typeMap: TypeMap

  private constructor(providers: readonly CodecProvider[], typeMap: TypeMap) {
    this.providers = providers
    this.typeMap = typeMap
  }

  /** The codecs of JavaScript's own types and of the value classes. */
  static get default(): CodecRegistry {
    return CodecRegistry.fromProviders(builtInCodec)
  }

  /** A registry of codecs that each name their `type`. */
  static fromCodecs(...codecs: (Codec | readonly Codec[])[]): CodecRegistry {
    const list = codecs.flat()
    if (!list.every((codec) => codec && isCodec(codec) && codec.type)) {
      throw new BsonError('InvalidOption', 'a codec in a registry needs type, encode and decode')
    }
    return new CodecRegistry([(type) => list.find((codec) => codec.type === type)], {})
  }

  /** A registry that asks each provider in turn. */
  static fromProviders(...providers: (CodecProvider | readonly CodecProvider[])[]): CodecRegistry {
    return new CodecRegistry(
      providers.flat().map((provider) => checkArgument('a provider', provider, CALLBACK)),
      {},
    )
  }

  /** The registries as one. A provider in any of them can use the codecs of all. */
  static fromRegistries(...registries: (CodecRegistry | readonly CodecRegistry[])[]): CodecRegistry {
    const list = registries.flat().map((registry) => checkArgument('a registry', registry, REGISTRY))
    const typeMap = Object.assign({}, ...list.map((registry) => registry.typeMap).reverse())
    return new CodecRegistry(
      list.flatMap((registry) => registry.providers),
      typeMap,
    )
  }

  /** A copy in which these BSON types decode through other codecs, as in `{ datetime: Instant }`. */
  withTypeMap(typeMap: TypeMap): CodecRegistry {
    checkArgument('a type map', typeMap, { expected: 'an object', accepts: isPlainObject })
    for (const type of Object.keys(typeMap))
      choose('a key of a type map', type, [...new Set(Object.values(BSON_TYPES))])
    return new CodecRegistry(this.providers, { ...this.typeMap, ...typeMap })
  }

  /** The codec for a type. Throws `MissingCodec` if there is none. */
  get<T>(type: Type<T> | object): Codec<T> {
    return codecFor<T>(type, this)
  }

  /** The codec for a type, or `undefined`. */
  find(type: object): Codec | undefined {
    if (this.found.has(type)) return this.found.get(type)
    // A recursive type asks for its own codec while that is being made, and gets this stand-in.
    this.found.set(type, {
      type,
      encode: (writer, value) => this.get(type).encode(writer, value),
      decode: (reader) => this.get(type).decode(reader),
    })
    let codec: Codec | undefined
    try {
      for (const provider of this.providers) codec ??= provider(type, this)
    } finally {
      this.found.delete(type)
    }
    this.found.set(type, codec)
    return codec
  }

  /** @internal A subclass does not get its parent's codec, which would drop its fields without a word. */
  codecOfInstance(value: object): Codec | undefined {
    const type = Object.getPrototypeOf(value)?.constructor
    return typeof type === 'function' && type !== Object && type !== Array ? this.find(type) : undefined
  }

  /** @internal */
  get hasTypeMap(): boolean {
    return Object.keys(this.typeMap).length > 0
  }

  /** @internal */
  codecOfBsonType(type: BsonType): Codec | undefined {
    const target = this.typeMap[type]
    return target && codecFor(target, this)
  }
}
