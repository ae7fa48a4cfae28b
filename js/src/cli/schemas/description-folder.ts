// What a run changes in a folder of descriptions.

import { join } from 'node:path'
import { quote } from '../../base/error.js'
import { EJSON } from '../../json/ejson.js'
import { describe } from '../../schema/description.js'
import { fromDescription } from '../../schema/from-description.js'
import { invalidSchema } from '../../schema/plan.js'
import { checkCases, filesIn, notOurs, type Update } from './folder.js'
import { checkDescription } from './generators.js'
import type { Loaded } from './load.js'
import { printDescription } from './print-description.js'

/** With `isWhole`, the run has every schema of the folder, and any other of our descriptions is removed. */
export function descriptionUpdates(schemas: Loaded[], folder: string, isWhole: boolean): Update[] {
  const files = new Map<string, string>()
  for (const { name, description } of schemas) {
    if (name === undefined || !/^\w+$/.test(name)) {
      throw invalidSchema(`${quote(name ?? '')} cannot name a file: give the type a name of ASCII letters and digits`)
    }
    const text = printDescription(describe(fromDescription(EJSON.parse(description))))
    if ((files.get(`${name}.json`) ?? text) !== text) {
      throw invalidSchema(`two different types are named ${quote(name)}: give one another name`)
    }
    files.set(`${name}.json`, text)
  }
  const present = filesIn(folder, '.json')
  const stale = new Map([...present].filter(([name, text]) => isWhole && !files.has(name) && isOurs(name, text)))
  checkCases(folder, [...files.keys(), ...[...present.keys()].filter((name) => !stale.has(name))])
  return [...stale.keys(), ...files.keys()].flatMap((name) => {
    const [path, text, old] = [join(folder, name), files.get(name), present.get(name)]
    if (old !== undefined && !isOurs(name, old)) throw notOurs(path)
    return old === text ? [] : [{ path, text, old }]
  })
}

/** JSON has no room for a header, so ours is a description of the type that its file is named for, with no comments. */
function isOurs(name: string, text: string): boolean {
  try {
    JSON.parse(text)
    return `${checkDescription(text)}.json` === name
  } catch {
    return false
  }
}
