// What the builders of single values were given.

export type Choice = string | number | boolean

export type UnknownFields = 'drop' | 'keep' | 'refuse'

/** A shape with no field inside it. It is its own description. */
export type ScalarShape =
  | { type: 'boolean' | 'int32' | 'int64' | 'uint256' | 'int256' | 'double' }
  | { type: 'date' | 'address' | 'objectId' | 'uuid' | 'any' }
  | { type: 'uint' | 'int'; bits: number }
  | { type: 'decimal'; scale?: number | undefined }
  | { type: 'string'; max?: number | undefined }
  | { type: 'bytes'; length?: number | undefined; max?: number | undefined }
  | { type: 'oneOf'; values: readonly Choice[] }
  | { type: 'literal'; value: Choice }
