// The schemas that a file declares.

import { statSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import { adopt, BsonError, within } from '../../base/error.js'
import { isPlainObject, type Loose } from '../../base/types.js'
import { describe } from '../../schema/description.js'
import { invalidSchema } from '../../schema/plan.js'
import type { Schema } from '../../schema/schema.js'
import { readText } from '../input/source.js'
import { checkDescription, type Declared } from './generators.js'

export interface Loaded extends Declared {
  name: string | undefined
}

const MODULE = /\.[cm]?[jt]sx?$/i

/** A description's one schema, or each schema with a name that a module exports. A module is run. */
export async function loadSchemas(path: string): Promise<Loaded[]> {
  if (path !== '-' && statSync(path).isDirectory()) throw new Error(`${path} is a folder: name the schema files in it`)
  const source = path === '-' ? 'standard input' : basename(path)
  try {
    const descriptions = MODULE.test(path) ? await exportedBy(path) : [await readText(path)]
    return descriptions.map((description) => ({ source, description, name: checkDescription(description) }))
  } catch (error) {
    throw error instanceof BsonError ? new BsonError(error.code, `${path}: ${error.message}`) : error
  }
}

async function exportedBy(path: string): Promise<string[]> {
  const { createJiti } = await import('jiti')
  const loader = createJiti(import.meta.url, { fsCache: false, interopDefault: false, tsconfigPaths: true })
  const module: Loose = await loader.import(resolve(path)).catch((error) => {
    throw adopt(error, 'InvalidSchema', 'loading it')
  })
  // CommonJS puts its exports under `default`.
  const values = [...Object.values(module), ...(isPlainObject(module.default) ? Object.values(module.default) : [])]
  const named = [...new Set(values)].filter((value) => nameOf(value) !== undefined) as Schema<Loose>[]
  if (named.length === 0) {
    throw invalidSchema("it exports no schema with a name: export one, as in s.document({ … }, { name: 'Invoice' })")
  }
  return named.map((schema) => {
    try {
      return JSON.stringify(describe(schema))
    } catch (error) {
      throw within(error, nameOf(schema) as string)
    }
  })
}

/** The module has its own copy of this package, so `instanceof` would not know its schemas. */
function nameOf(value: Loose): string | undefined {
  return value?.['~standard']?.vendor === 'evm-bson' ? value.traits?.shape?.name : undefined
}
