// Lowers what the builders were given to the types that Wasm checks, and to a plan for laying values on its tape.

import { type Key, keyOf } from '../base/assign-field.js'
import { BsonError, within } from '../base/error.js'
import { type Document, isInherited, type Loose, setField } from '../base/types.js'
import { readWith } from '../document/codec-reader.js'
import { encode } from '../document/operations.js'
import { storedOrders } from '../document/pending.js'
import { Limit } from '../generated/protocol.js'
import { type Hook, Table } from '../wasm/table.js'
import { type CompositeShape, type DocumentShape, isComposite, type Member, type Shape, type Traits } from './shape.js'

/** A `lazy` that makes a new schema each time would otherwise never end. */
const MOST_TYPES = 20_000

/** How the values of one type are laid on the tape. All plans have every property, so that V8 sees one shape. */
export class Plan {
  /** An array's item, or the members of a union or of versions. */
  inner: Plan[] = []
  /** The index of each member, by its literal or its version. */
  indexes = new Map<unknown, number>()
  fields: { property: string; plan: Plan; compute: (() => unknown) | undefined; isInherited: boolean }[] = []
  /** The properties that are written or ignored. */
  known = new Set<string>()

  constructor(
    readonly type: Shape['type'],
    readonly shape: Loose,
    readonly isNullable = false,
  ) {}
}

/** What the lowering needs of one value's schema on its own, for its default. */
export interface Alone {
  encode(traits: Traits, value: unknown): Uint8Array
  decode(traits: Traits, holder: Uint8Array): unknown
}

export function lower(top: Traits, alone: Alone): { plan: Plan; table: Table } {
  const lowering = new Lowering(alone)
  const { plan } = lowering.link(resolved(top).shape, 0)
  for (const finish of lowering.unfinished) finish()
  return { plan, table: new Table(encode({ types: lowering.types }), lowering.keys) }
}

export function invalidSchema(reason: string): BsonError {
  return new BsonError('InvalidSchema', `the schema cannot be used: ${reason}`)
}

/** With each `lazy` looked up. */
export function resolved(traits: Traits): Traits {
  let { shape, isNullable, presence } = traits
  for (let steps = 0; shape.type === 'lazy'; steps++) {
    if (steps === Limit.Depth) throw invalidSchema('a lazy type leads only to itself')
    const found = shape.lookUp()
    shape = found.shape
    isNullable ||= found.isNullable
    if (found.presence === 'retired') presence = 'retired'
  }
  return { ...traits, shape, isNullable, presence }
}

class Lowering {
  readonly types: object[] = []
  readonly keys: (Key | Hook)[] = [keyOf('version'), keyOf('value')]
  /** The types that have an index and no content yet. It grows while it is worked through. */
  readonly unfinished: (() => void)[] = []
  private readonly linked = new Map<Shape, { to: number; plan: Plan }>()

  constructor(private readonly alone: Alone) {}

  /** Each type that holds others has one index, by which it can contain itself. */
  link(shape: Shape, depth: number): { to: number; plan: Plan } {
    const known = this.linked.get(shape)
    if (known) return known
    if (this.types.length === MOST_TYPES) throw invalidSchema('it has too many types: let each lazy return a constant')
    const link = { to: this.types.push({}) - 1, plan: new Plan(shape.type, shape) }
    this.linked.set(shape, link)
    this.unfinished.push(() => {
      this.types[link.to] = this.type(shape, link.plan, depth + 1)
    })
    return link
  }

  private slot({ shape, isNullable }: Traits, depth: number): [object, Plan] {
    if (isComposite(shape) || shape.type === 'array') {
      // No value reaches past the limit of depth.
      if (depth > Limit.Depth) return this.slot({ shape: { type: 'any' } }, depth)
      const { to, plan } = this.link(shape, depth)
      return [{ type: 'link', to, nullable: isNullable }, plan]
    }
    const plan = new Plan(shape.type, shape, isNullable)
    return [{ ...this.type(shape, plan, depth), nullable: isNullable }, plan]
  }

  private type(shape: Shape, plan: Plan, depth: number): object {
    switch (shape.type) {
      case 'document':
        return this.document(shape, plan, depth)
      case 'array': {
        const [item, itemPlan] = this.slot(resolved(shape.item), depth)
        plan.inner.push(itemPlan)
        return { ...shape, item }
      }
      case 'union':
      case 'versions': {
        const members = Array.from<[unknown, CompositeShape], object>(shape.members, ([tag, member]) => {
          const memberPlan = new Plan(member.type, member)
          plan.indexes.set(tag, plan.inner.push(memberPlan) - 1)
          return { ...this.type(member, memberPlan, depth), version: shape.type === 'versions' ? tag : undefined }
        })
        return { ...shape, name: undefined, members }
      }
      case 'codec':
        return { type: 'codec', to: this.hook((exact) => readWith(shape.codec, exact, { registry: shape.registry })) }
      case 'ignored':
        throw invalidSchema('only a field of a document can be ignored')
      default:
        return shape
    }
  }

  private document(shape: DocumentShape, plan: Plan, depth: number): object {
    const members = shape.members.map((member) => ({ ...member, traits: resolved(member.traits) }))
    const ignored = members.filter(({ traits }) => traits.shape.type === 'ignored')
    for (const { property } of ignored) plan.known.add(property)
    const fields = members
      .filter((member) => !ignored.includes(member))
      .sort((left, right) => Number(right.storedName === '_id') - Number(left.storedName === '_id'))
      .map((member) => this.field(member, shape, plan, depth))
    const filled = ignored.filter(({ traits }) => traits.presence === 'defaulted')
    const needsHook = shape.prototype !== undefined || filled.length > 0
    return {
      type: 'document',
      unknown: shape.unknown,
      fields,
      ignored: ignored.map(({ property }) => property),
      reserved: shape.reserved,
      class: needsHook ? this.hook((read) => instanceOf(shape, read as Document, filled)) : undefined,
    }
  }

  private field({ property, storedName, traits }: Member, shape: DocumentShape, parent: Plan, depth: number): object {
    const { presence, fallback } = traits
    const [type, plan] = this.slot(traits, depth)
    // The default of a type that contains itself cannot be checked before that type is.
    const declared = shape.members.find((member) => member.property === property) as Member
    const isComputed = presence === 'defaulted' && (typeof fallback === 'function' || holdsLazy(declared.traits.shape))
    const compute = isComputed ? () => defaultOf(traits) : undefined
    if (presence !== 'retired') {
      parent.fields.push({ property, plan, compute, isInherited: isInherited(property) })
      parent.known.add(property)
    }
    try {
      return {
        ...type,
        field: property,
        storedAs: storedName,
        formerly: traits.formerNames,
        key: this.keys.push(keyOf(property)) - 1,
        optional: presence === 'optional',
        retired: presence === 'retired',
        computed: compute && this.hook(() => this.alone.decode(traits, this.alone.encode(traits, compute()))),
        stored: presence === 'defaulted' && !isComputed ? this.alone.encode(traits, fallback) : undefined,
      }
    } catch (error) {
      throw within(invalidSchema(`its default is wrong: ${(error as Error).message}`), property)
    }
  }

  private hook(run: Hook['run']): number {
    return this.keys.push({ ...keyOf(''), run }) - 1
  }
}

function defaultOf({ fallback }: Traits): unknown {
  return typeof fallback === 'function' ? fallback() : fallback
}

/** `filled` are the ignored properties that have a default. */
function instanceOf({ prototype = Object.prototype }: DocumentShape, read: Document, filled: Member[]): Document {
  const instance = Object.create(prototype)
  for (const [property, value] of Object.entries(read)) setField(instance, property, value)
  for (const { property, traits } of filled) setField(instance, property, defaultOf(traits))
  const order = storedOrders.get(read)
  if (order) storedOrders.set(instance, order)
  return instance
}

function holdsLazy(shape: Shape): boolean {
  if (shape.type === 'array') return holdsLazy(shape.item.shape)
  if (shape.type === 'document') return shape.members.some(({ traits }) => holdsLazy(traits.shape))
  return isComposite(shape) ? [...shape.members.values()].some(holdsLazy) : shape.type === 'lazy'
}
