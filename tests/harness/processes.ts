import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { after } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { promisify } from 'node:util'
import { ROOT } from './solidity.js'

/** Without the marks that make and the test runner leave for their own children. */
export const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(NODE_TEST|MAKE|MFLAGS|npm_)/.test(name)),
)

export async function run(program, args, options = {}) {
  return (await promisify(execFile)(program, args, { cwd: ROOT, env: ENV, maxBuffer: 1 << 27, ...options })).stdout
}

/** A new folder outside the checkout, with these files in it. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'evm-bson-'))
  after(() => rmSync(folder, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

export async function until(isDone) {
  for (const deadline = Date.now() + 60_000; !(await isDone()); await setTimeout(10)) {
    if (Date.now() > deadline) throw new Error(`it never came to pass: ${isDone}`)
  }
}
