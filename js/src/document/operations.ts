import { checkData } from '../base/checks.js'
import { wrongType } from '../base/error.js'
import { type Data, type Document, type Hex, isData, type Loose } from '../base/types.js'
import { Flag } from '../generated/protocol.js'
import { runtime } from '../wasm/instance.js'
import type { Runtime } from '../wasm/runtime.js'
import { TapeWriter } from '../wasm/tape-writer.js'
import { isMapping } from './codec.js'
import { decodeWith } from './codec-reader.js'
import { Decoder } from './decoder.js'
import { Encoder } from './encoder.js'
import { checkRegistry, type DecodeOptions, type EncodeOptions, NO_OPTIONS, settled } from './options.js'

/**
 * An object, a `Map` or a `SON` as BSON.
 *
 * @example encode({ id: 'INV-417', total: new Decimal128('107.78') })
 */
export function encode(document: object, options: EncodeOptions = NO_OPTIONS): Uint8Array {
  return runEncode(document, options, Flag.None).outputBytes()
}

/** As `encode`, in `0x` hex. */
export function encodeHex(document: object, options: EncodeOptions = NO_OPTIONS): Hex {
  return runEncode(document, options, Flag.HexOut).outputAscii()
}

function runEncode(document: object, options: EncodeOptions, flags: Flag): Runtime {
  const encoder = new Encoder(TapeWriter.take(), options ?? NO_OPTIONS)
  encoder.document(document, options?.as)
  const wasm = runtime()
  const length = encoder.tape.send(wasm)
  return wasm.finish(wasm.start().encode(length, flags | encoder.flags))
}

/** BSON as an object, after every check of `validate`. The result shares nothing with `data`. */
export function decode<T = Document>(data: Data, options: DecodeOptions<T> = NO_OPTIONS): T {
  const reading = settled(options)
  const wasm = runtime()
  wasm.load(data)
  wasm.finish(wasm.startTape().decode(wasm.length, wasm.flags))
  return buildValue(wasm, reading) as T
}

/** The reply's one value, as the options say. */
export function buildValue(wasm: Runtime, options: DecodeOptions): unknown {
  const { as: type, registry, uuid } = options
  if (type !== undefined && isMapping(type)) return type.fromStored(Decoder.of(uuid ? { uuid } : NO_OPTIONS).read(wasm))
  return !checkRegistry(registry)?.hasTypeMap && type === undefined
    ? Decoder.of(options).read(wasm)
    : decodeWith(wasm, options)
}

/** Checks structure, depth, UTF-8 and unique names at every level, and throws the first fault. */
export function validate(data: Data): void {
  const wasm = runtime()
  wasm.load(data)
  wasm.finish(wasm.start().validate(wasm.length, wasm.flags))
}

export function isDocument(data: Data): boolean {
  try {
    validate(data)
    return true
  } catch {
    return false
  }
}

/** The dotted path of the field that holds a byte. */
export function pathAt(data: Data, offset: number): string | undefined {
  const wasm = runtime()
  wasm.load(data)
  return wasm.finish(wasm.start().locate(wasm.length, wasm.flags, offset)).outputTexts()[0] || undefined
}

/**
 * One value, without building the rest, or `undefined`. The path is dotted, such as `items.3.price`, or a list of
 * names, which may hold dots. Like a contract's getter, it takes the first of a name and checks only what it passes.
 */
export function get(
  data: Data,
  path: string | readonly (string | number)[],
  options: Omit<DecodeOptions, 'as'> = NO_OPTIONS,
): Loose {
  if (typeof path !== 'string' && !Array.isArray(path)) throw wrongType('a path', path)
  checkData(data)
  const reading = settled(options)
  const names = typeof path === 'string' ? path.split('.') : path.map(String)
  if (names.some((name) => name.includes('\0'))) return undefined
  const wasm = runtime()
  const pathLength = wasm.loadText(names.map((name) => `${name}\0`).join(''), data)
  wasm.finish(wasm.startTape().get(wasm.length, wasm.flags, pathLength))
  return (buildValue(wasm, reading) as unknown[])[0]
}

/** The keccak-256 of some bytes, or of a document's BSON. The order of fields counts. */
export function hash(input: Data | object, options: EncodeOptions = NO_OPTIONS): Hex {
  const data = asData(input, options)
  const wasm = runtime()
  wasm.load(data)
  return wasm.finish(wasm.start().hash(wasm.length, wasm.flags | Flag.HexOut)).outputAscii()
}

export function asData(input: Data | object, options?: EncodeOptions): Data {
  return isData(input) ? input : encode(input, options)
}
