// The rest of BSON's types, so that any document passes through unchanged.

import { checkInteger, checkString } from '../base/checks.js'
import { wrongType } from '../base/error.js'
import { checkOptions, LATER } from '../base/options.js'
import { type Document, isBytes } from '../base/types.js'
import { Tag } from '../generated/protocol.js'
import { TAG } from './brand.js'
import { binaryForDriver, forDriver, notForDriver } from './driver.js'
import { ObjectId } from './identifiers.js'
import { Value } from './value.js'

/** Bytes with a subtype. A plain `Uint8Array` is subtype 0. */
export class Binary extends Value {
  readonly bytes: Uint8Array
  readonly subtype: number

  constructor(bytes: Uint8Array, subtype = 0) {
    super()
    if (!isBytes(bytes)) throw wrongType('a Uint8Array', bytes)
    this.bytes = bytes
    this.subtype = Number(checkInteger(subtype, false, 8))
  }

  /** @internal */
  toBSON(): object {
    return binaryForDriver(this.subtype, this.bytes)
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Binary
  }
}

/** MongoDB's replication timestamp: seconds `t`, and the order `i` within them. For a time, use `Date`. */
export class Timestamp extends Value {
  readonly t: number
  readonly i: number

  constructor(value: { t: number; i: number }) {
    super()
    checkOptions(value, { t: LATER, i: LATER })
    this.t = Number(checkInteger(value?.t, false, 32))
    this.i = Number(checkInteger(value?.i, false, 32))
  }

  /** @internal */
  toBSON(): object {
    return forDriver('Timestamp', { getLowBits: () => this.i | 0, getHighBits: () => this.t | 0 })
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Timestamp
  }
}

/** A regular expression as BSON stores it. It is never compiled, since its dialect may not be JavaScript's. */
export class BSONRegExp extends Value {
  readonly pattern: string
  readonly options: string

  constructor(pattern: string, options = '') {
    super()
    this.pattern = checkString(pattern)
    this.options = checkString(options)
  }

  /** @internal */
  toBSON(): object {
    return forDriver('BSONRegExp', { pattern: this.pattern, options: this.options })
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Regex
  }
}

/** JavaScript source, with or without a scope. It is never run. */
export class Code extends Value {
  readonly code: string
  readonly scope: Document | undefined

  constructor(code: string, scope?: Document) {
    super()
    this.code = checkString(code)
    this.scope = scope ?? undefined
  }

  /** @internal */
  toBSON(): object {
    return forDriver('Code', { code: this.code, scope: this.scope })
  }

  /** @internal */
  get [TAG](): Tag {
    return this.scope === undefined ? Tag.Code : Tag.CodeWithScope
  }
}

/** BSON's deprecated symbol. */
export class BSONSymbol extends Value {
  readonly value: string

  constructor(value: string) {
    super()
    this.value = checkString(value)
  }

  /** @internal */
  toBSON(): object {
    return forDriver('BSONSymbol', { value: this.value })
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Symbol
  }
}

/** BSON's deprecated pointer to a document in a collection. */
export class DBPointer extends Value {
  readonly namespace: string
  readonly id: ObjectId

  constructor(namespace: string, id: ObjectId) {
    super()
    this.namespace = checkString(namespace)
    this.id = new ObjectId(String(id))
  }

  /** @internal */
  toBSON(): object {
    throw notForDriver('a DBPointer')
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.DbPointer
  }
}

/** BSON's deprecated undefined. JavaScript's own leaves a field out. */
export class BSONUndefined extends Value {
  /** @internal */
  toBSON(): object {
    throw notForDriver('undefined')
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.Undefined
  }
}

/** Sorts before every other value in MongoDB. */
export class MinKey extends Value {
  /** @internal */
  toBSON(): object {
    return forDriver('MinKey')
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.MinKey
  }
}

/** Sorts after every other value in MongoDB. */
export class MaxKey extends Value {
  /** @internal */
  toBSON(): object {
    return forDriver('MaxKey')
  }

  /** @internal */
  get [TAG](): Tag {
    return Tag.MaxKey
  }
}
