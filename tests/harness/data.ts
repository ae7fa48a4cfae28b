// Test data that is not ours to ship: MongoDB's corpus, recorded calls and MongoDB's benchmark documents.

import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { ROOT } from './solidity.js'

export const DATA: string = resolve(ROOT, process.env.EVM_BSON_DATA ?? '../shared')

const MISSING = `there is no test data in ${DATA}; set EVM_BSON_DATA`

export const hasData: boolean = existsSync(DATA)

/** Options for a test that needs the data. In CI it runs regardless, and so fails without it. */
export const needsData: { skip: string | false } = { skip: !hasData && process.env.CI !== 'true' && MISSING }

export function readData(path: string): Buffer {
  if (!hasData) throw new Error(MISSING)
  return readFileSync(join(DATA, path))
}
