// The rest of BSON's types, so that any document passes through unchanged.

import { checkInteger, checkString } from '../base/checks.js'
import { wrongType } from '../base/error.js'
import { type Document, isBytes } from '../base/types.js'
import { Tag } from '../generated/protocol.js'
import { TAG } from './brand.js'
import { ObjectId } from './identifiers.js'

/** Bytes with a subtype. A plain `Uint8Array` is subtype 0. */
export class Binary {
  readonly bytes: Uint8Array
  readonly subtype: number

  constructor(bytes: Uint8Array, subtype = 0) {
    if (!isBytes(bytes)) throw wrongType('a Uint8Array', bytes)
    this.bytes = bytes
    this.subtype = Number(checkInteger(subtype, false, 8))
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Binary
  }
}

/** MongoDB's replication timestamp: seconds `t`, and the order `i` within them. For a time, use `Date`. */
export class Timestamp {
  readonly t: number
  readonly i: number

  constructor(value: { t: number; i: number }) {
    this.t = Number(checkInteger(value?.t, false, 32))
    this.i = Number(checkInteger(value?.i, false, 32))
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Timestamp
  }
}

/** A regular expression as BSON stores it. It is never compiled, since its dialect may not be JavaScript's. */
export class BSONRegExp {
  readonly pattern: string
  readonly options: string

  constructor(pattern: string, options = '') {
    this.pattern = checkString(pattern)
    this.options = checkString(options)
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Regex
  }
}

/** JavaScript source, with or without a scope. It is never run. */
export class Code {
  readonly code: string
  readonly scope: Document | undefined

  constructor(code: string, scope?: Document) {
    this.code = checkString(code)
    this.scope = scope ?? undefined
  }

  /** @internal */
  get [TAG](): Tag {
    return this.scope === undefined ? Tag.Code : Tag.CodeWithScope
  }
}

/** BSON's deprecated symbol. */
export class BSONSymbol {
  readonly value: string

  constructor(value: string) {
    this.value = checkString(value)
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Symbol
  }
}

/** BSON's deprecated pointer to a document in a collection. */
export class DBPointer {
  readonly namespace: string
  readonly id: ObjectId

  constructor(namespace: string, id: ObjectId) {
    this.namespace = checkString(namespace)
    this.id = new ObjectId(String(id))
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.DbPointer
  }
}

/** BSON's deprecated undefined. JavaScript's own leaves a field out. */
export class BSONUndefined {
  /** @internal */
  get [TAG](): Tag {
    return Tag.Undefined
  }
}

/** Sorts before every other value in MongoDB. */
export class MinKey {
  /** @internal */
  get [TAG](): Tag {
    return Tag.MinKey
  }
}

/** Sorts after every other value in MongoDB. */
export class MaxKey {
  /** @internal */
  get [TAG](): Tag {
    return Tag.MaxKey
  }
}
