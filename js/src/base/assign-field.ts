// Assigning fields whose names come from data. V8 compiles `target[name] = value` to a plain store only while that
// line of source has met one name, so the first names that a program decodes each get a line of their own: a site.

import { assignAt, SITE_COUNT } from '../generated/sites.js'
import { isInherited, setField } from './types.js'

const NO_SITE = -1
/** A name with a site is kept for good, so it must be small. */
const LONGEST_KEPT = 40

/** A field's name, ready for `setKey`. */
export interface Key {
  readonly text: string
  readonly site: number
}

const keysWithSites = /* @__PURE__ */ new Map<string, Key>()

export function keyOf(text: string): Key {
  if (text.length > LONGEST_KEPT || isInherited(text)) return { text, site: NO_SITE }
  let key = keysWithSites.get(text)
  if (key === undefined && keysWithSites.size < SITE_COUNT) {
    // A site knows its name by identity, and `Object.keys` gives the engine's own copy.
    key = { text: Object.keys({ [text]: 0 })[0] as string, site: keysWithSites.size }
    keysWithSites.set(key.text, key)
  }
  return key ?? { text, site: NO_SITE }
}

export function setKey(target: Record<string, unknown>, { text, site }: Key, value: unknown): void {
  if (site === NO_SITE) setField(target, text, value)
  else assignAt(site, target, text, value)
}
