export { type CallOptions, decodeCalldata, decodeResult, encodeCalldata } from './abi/calls.js'
export {
  type DecodedEvent,
  type DecodedLog,
  decodeLog,
  decodeLogs,
  type EventOptions,
  type RawLog,
} from './abi/logs.js'
export type { Abi, AbiOptions } from './abi/types.js'
export { decode, encode, encodeHex, get, hash, validate } from './bson/documents.js'
export type { DecodeOptions, DocumentType, EncodeOptions } from './bson/options.js'
export type { ChainLog } from './chain/follower.js'
export { getLogs, type LogQuery, watchLogs } from './chain/logs.js'
export type { BsonType, Codec, CodecProvider, TypeMap } from './codecs/codec.js'
export { JsonDocument, jsonDocumentCodec } from './codecs/json-document.js'
export type { BsonReader } from './codecs/reader.js'
export { CodecRegistry } from './codecs/registry.js'
export type { BsonWriter } from './codecs/writer.js'
export { callEngine, type EngineOptions, type EngineResult, engineProvider, type Provider } from './engine.js'
export { type Envelope, unwrap, wrap } from './envelope.js'
export { BsonError, type ErrorCode } from './error.js'
export { engineAbi } from './generated/engine-abi.js'
export { EJSON, type EjsonOptions } from './json/ejson.js'
export { type FormatOptions, fromJson, type ParseOptions, toJson } from './json/text.js'
export type { Description } from './schema/description.js'
export type { Field, Infer, InferInput } from './schema/field.js'
export * as schema from './schema/index.js'
export type { Schema } from './schema/schema.js'
export { type TypedData, toTypedData } from './schema/typed-data.js'
export type { Data, Document, Hex } from './types.js'
export { Decimal128 } from './values/decimal128.js'
export { Address, ObjectId, UUID, type UuidRepresentation } from './values/identifiers.js'
export {
  Binary,
  BSONRegExp,
  BSONSymbol,
  BSONUndefined,
  Code,
  DBPointer,
  MaxKey,
  MinKey,
  Timestamp,
} from './values/mongo.js'
export { DateTime, Double, Int256, Uint256 } from './values/numbers.js'
export { SON } from './values/son.js'
export { init } from './wasm/instance.js'
