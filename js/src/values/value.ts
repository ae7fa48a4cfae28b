import { MARK } from '../base/clones.js'
import { INSPECT } from './brand.js'

type Inspect = (value: unknown, options: object) => string

/** What the value classes share. */
export abstract class Value {
  /** @internal */
  declare readonly [MARK]: true

  constructor() {
    this[MARK] = true
  }

  /** Its fields. */
  toJSON(): unknown {
    const { [MARK]: _, ...fields } = this as Value
    return fields
  }

  /** @internal */
  [INSPECT](_: number, options: object, inspect: Inspect): string {
    return `${this.constructor.name} ${inspect(Value.prototype.toJSON.call(this), options)}`
  }
}
