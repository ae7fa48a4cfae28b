// A document's fields, between their names and types in a program and in BSON.

import { cloned, MARK } from '../base/clones.js'
import { BsonError, quote, within, wrongType } from '../base/error.js'
import { type Document, isInherited, isMap, isPlainObject, type Loose, setField } from '../base/types.js'
import { decode, encode } from '../document/operations.js'
import { StoredFields } from '../document/stored.js'
import type { AnyField, Convert, DocumentShape, Member } from './field.js'

/** A member, with what its every use needs at hand. */
interface Mapped extends Member {
  toStored: Convert
  fromStored: Convert
  isInherited: boolean
}

export class DocumentMapper {
  /** In the written order, where `_id` comes first. */
  private readonly members: Mapped[]
  private readonly writtenNames: string[]
  private readonly properties: Set<string>
  /** Every name that a member is read from. */
  private readonly storedNames = new Set<string>()
  /** Whether a decoded object can serve as the result. */
  private readonly isInPlace: boolean

  constructor(
    private readonly shape: DocumentShape,
    private readonly prototype: object | undefined,
  ) {
    this.members = shape.members
      .map((member) => ({
        ...member,
        toStored: member.field.toStored,
        fromStored: member.field.fromStored,
        isInherited: isInherited(member.property),
      }))
      .sort((left, right) => Number(right.storedName === '_id') - Number(left.storedName === '_id'))
    this.writtenNames = this.members.map(({ storedName }) => storedName)
    this.properties = new Set([...shape.members.map(({ property }) => property), ...shape.ignored])
    for (const name of shape.members.flatMap(namesOf)) {
      if (this.storedNames.has(name)) throw new BsonError('DuplicateName', `two fields are stored as ${quote(name)}`)
      this.storedNames.add(name)
    }
    this.isInPlace = prototype === undefined && shape.members.every((member) => member.property === member.storedName)
  }

  toStored(input: Loose): StoredFields {
    const value = fieldsOf(input)
    const { members } = this
    const values = new Array(members.length)
    for (let index = 0; index < members.length; index++) {
      const { property, field, toStored, isInherited } = members[index] as Mapped
      try {
        // A class may have a getter for a field, but what every object inherits is no field.
        const given = isInherited && !Object.hasOwn(value, property) ? undefined : value[property]
        values[index] = given === undefined ? storedDefault(field) : toStored(given)
      } catch (error) {
        throw within(error, property)
      }
    }
    if (this.shape.unknown === 'drop') return new StoredFields(this.writtenNames, values)
    const kept = Object.keys(value).filter(
      (name) => !this.properties.has(name) && value[name] !== undefined && this.keeps(name, this.storedNames.has(name)),
    )
    return new StoredFields([...this.writtenNames, ...kept], [...values, ...kept.map((name) => value[name])])
  }

  fromStored(stored: unknown): Document {
    if (!isPlainObject(stored)) throw wrongType('a document', stored)
    return (this.isInPlace && this.checkInPlace(stored)) || this.rebuild(stored)
  }

  /** The usual case: the stored names are exactly the declared ones, in order. Otherwise it changes nothing. */
  private checkInPlace(stored: Document): Document | undefined {
    const { members } = this
    let index = 0
    for (const name in stored) if (members[index++]?.storedName !== name) return undefined
    if (index !== members.length) return undefined
    index = 0
    for (const name in stored) {
      try {
        const value = stored[name]
        const checked = (members[index++] as Mapped).fromStored(value)
        if (checked !== value) stored[name] = checked
      } catch (error) {
        throw within(error, name)
      }
    }
    return stored
  }

  private rebuild(stored: Document): Document {
    const result: Document = this.prototype ? Object.create(this.prototype) : {}
    for (const member of this.members) {
      const { property, field } = member
      const name = field.traits.formerNames ? nameIn(stored, member) : member.storedName
      try {
        const value = Object.hasOwn(stored, name) ? stored[name] : decodedDefault(field)
        if (value !== undefined) setField(result, property, field.fromStored(value))
      } catch (error) {
        throw within(error, name)
      }
    }
    const { unknown, ignored, reserved } = this.shape
    if (unknown === 'drop') return result
    for (const name in stored) {
      if (this.storedNames.has(name) || ignored.includes(name)) continue
      // A sender must not fill a renamed property, or hide a method, by way of an unknown field.
      const isTaken = this.properties.has(name) || reserved.includes(name) || name in (this.prototype ?? NOTHING)
      if (this.keeps(name, isTaken)) setField(result, name, stored[name])
    }
    return result
  }

  private keeps(name: string, isTaken: boolean): boolean {
    if (this.shape.unknown === 'drop') return false
    if (this.shape.unknown === 'keep' && !isTaken) return true
    throw new BsonError(
      'UnknownField',
      isTaken ? 'an unknown field has the name of a known one' : 'a field is not expected',
      { path: name },
    )
  }
}

const NOTHING: object = /* @__PURE__ */ Object.create(null)

/** JavaScript's own objects that keep what they hold out of sight, so that every field would seem to be missing. */
const OPAQUE =
  /^\[object (\w*(Array|ArrayBuffer|Set|Generator|Iterator)|\w+ Iterator|Weak\w+|DataView|Date|RegExp|Error|String|Number|Boolean|BigInt|Blob|Response)\]$/

function fieldsOf(input: Loose): Document {
  if (typeof input !== 'object' || input === null) throw wrongType('an object', input)
  if (typeof input.then === 'function') throw new BsonError('WrongType', 'expected an object, got a promise: await it')
  if (isPlainObject(input)) {
    if (MARK in input) throw cloned()
    return input
  }
  if (isMap(input)) return Object.fromEntries(input)
  if (MARK in input || OPAQUE.test(Object.prototype.toString.call(input))) throw wrongType('an object', input)
  return input
}

function namesOf({ storedName, field }: Member): string[] {
  return [storedName, ...(field.traits.formerNames ?? [])]
}

/** Which of a member's names a document uses. */
function nameIn(stored: Document, member: Member): string {
  const [name = member.storedName, second] = namesOf(member).filter((name) => Object.hasOwn(stored, name))
  if (second === undefined) return name
  throw new BsonError('DuplicateName', `the field is also there as ${quote(name)}`, { path: second })
}

function storedDefault({ traits: { presence, fallback }, toStored }: AnyField): unknown {
  if (presence === undefined) throw new BsonError('MissingField', 'a field is missing')
  return presence === 'defaulted' ? toStored(typeof fallback === 'function' ? fallback() : fallback) : undefined
}

/** Passing the default through BSON gives each result its own copy, in the form that decoding gives. */
export function decodedDefault(field: AnyField): unknown {
  const value = storedDefault(field)
  return value === undefined ? undefined : decode(encode({ value })).value
}
