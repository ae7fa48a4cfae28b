// The commands that take schema files.

import { basename, join } from 'node:path'
import { choose, quote } from '../../base/error.js'
import { EJSON } from '../../json/ejson.js'
import { describe } from '../../schema/description.js'
import { fromDescription } from '../../schema/from-description.js'
import { invalidSchema } from '../../schema/plan.js'
import { type Command, UsageError } from '../command.js'
import { generatedIn, type Update, updatesFor, writeAll } from '../schemas/folder.js'
import { breakingChanges, DIRECTIONS, generateRust, generateSolidity } from '../schemas/generators.js'
import { type Loaded, loadSchemas } from '../schemas/load.js'
import { printDescription } from '../schemas/print-description.js'
import { safeLine, warn } from '../terminal.js'

export const generate: Command = {
  summary: 'Write Solidity, Rust or descriptions from schemas. It writes all the files or none.',
  operands: 'FILE...',
  options: {
    solidity: { value: 'DIR', help: 'Write a struct and a library for each named type' },
    rust: { value: 'DIR', help: 'Write a module for each named type, and mod.rs' },
    json: { value: 'DIR', help: "Write each schema's description" },
    fast: { value: 'NAME', multiple: true, help: 'Also unroll the Solidity reader of this type; may repeat' },
    link: { help: 'Call the Solidity runtime as one external library' },
    check: { help: 'Write nothing, and exit with 1 if a file is out of date' },
  },
  examples: [
    'evm-bson generate invoice.ts --solidity contracts/generated --rust src/generated',
    'evm-bson generate invoice.json --solidity contracts/generated --check',
  ],
  async run({ solidity, rust, json, check, fast = [], link = false }, operands) {
    if (operands.length === 0) throw new UsageError('give a .ts, .js or .json schema file')
    if (!solidity && !rust && !json) throw new UsageError('give a folder with --solidity, --rust or --json')
    const schemas: Loaded[] = []
    for (const operand of operands) schemas.push(...(await loadSchemas(operand)))
    const updates = [
      ...(solidity ? codeUpdates(solidity, '.sol', () => generateSolidity(schemas, fast, link)) : []),
      ...(rust ? codeUpdates(rust, '.rs', (others) => generateRust(schemas, others)) : []),
      ...(json ? updatesFor(json, descriptionFiles(schemas), (text) => /"(fields|members)"\s*:/.test(text)) : []),
    ]
    if (!check) writeAll(updates)
    for (const { path, old } of updates) warn(check ? `${path} is ${old ? 'out of date' : 'missing'}` : `wrote ${path}`)
    if (check && updates.length > 0) process.exitCode = 1
  },
}

/** Refuses to change a type under a file from another run, which would then read another shape than its schema. */
function codeUpdates(folder: string, extension: string, print: (others: string[]) => Map<string, string>): Update[] {
  const earlier = generatedIn(folder, extension)
  const files = print([...earlier.keys()])
  const updates = updatesFor(folder, files)
  for (const { path, old } of updates) {
    const stem = basename(path, extension)
    const uses = (text: string): boolean => text.includes(`"./${stem}.sol"`) || text.includes(`use super::${stem}::`)
    const [user] = [...earlier].find(([name, text]) => old !== undefined && !files.has(name) && uses(text)) ?? []
    if (user !== undefined) {
      const cure = 'give both schema files to one run, rename one of the two types, or delete that file if it is stale'
      throw invalidSchema(`${path} would change under ${join(folder, user)}, which uses it: ${cure}`)
    }
  }
  return updates
}

function descriptionFiles(schemas: Loaded[]): Map<string, string> {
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
  return files
}

export const breaking: Command = {
  summary: 'Say which changes between two schema files break someone. It exits with 1 if any does.',
  operands: 'OLD NEW',
  options: {
    direction: { value: 'WHO', help: 'Only old-data (events, storage) or old-readers (deployed contracts)' },
  },
  examples: [
    'evm-bson breaking released/Invoice.json invoice.ts',
    'evm-bson breaking v1.ts v2.ts --direction old-data',
  ],
  async run(flags, operands) {
    const direction = choose('--direction', flags.direction, DIRECTIONS)
    if (operands.length !== 2) throw new UsageError('give two schema files: the old one, then the new one')
    const [old, current] = [await loadSchemas(operands[0] as string), await loadSchemas(operands[1] as string)]
    const isOneToOne = old.length === 1 && current.length === 1
    const lines = old.flatMap(({ name = 'The schema', description }) => {
      const successor = isOneToOne ? current[0] : current.find((schema) => schema.name === name)
      if (successor === undefined) return [`${name}: it is gone. This breaks old data. Instead, keep exporting it.`]
      return breakingChanges(description, successor.description, direction).map((line) => `${name}, ${line}`)
    })
    for (const line of lines) console.log(safeLine(line))
    if (lines.length > 0) process.exitCode = 1
    else if (process.stderr.isTTY) warn('the change breaks nobody')
  },
}
