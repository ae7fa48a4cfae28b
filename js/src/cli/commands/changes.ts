// The commands about changes to schemas.

import { choose } from '../../base/error.js'
import { type Command, UsageError } from '../command.js'
import { breaksBetween, loadReleased } from '../schemas/changes.js'
import { descriptionUpdates } from '../schemas/description-folder.js'
import { applyAll } from '../schemas/folder.js'
import { DIRECTIONS } from '../schemas/generators.js'
import { loadAll } from '../schemas/load.js'
import { PROJECT_FILE, readProject, schemaFiles } from '../schemas/project.js'
import { safeLine, warn } from '../terminal.js'

export const breaking: Command = {
  summary: 'Say which changes between two schema files break someone. It exits with 1 if any does.',
  operands: 'OLD NEW',
  options: {
    direction: {
      value: 'WHO',
      help: 'Only old-data (events, storage), old-readers (deployed contracts) or old-code (structs)',
    },
    unsigned: {
      value: 'NAME',
      multiple: true,
      help: 'Nobody signs this type, so a change to it voids no signature; may repeat',
    },
  },
  examples: [
    'evm-bson breaking released/Invoice.json invoice.ts',
    'evm-bson breaking v1.ts v2.ts --direction old-data',
  ],
  async run(flags, operands) {
    const direction = choose('--direction', flags.direction, DIRECTIONS)
    if (operands.length !== 2) throw new UsageError('give two schema files: the old one, then the new one')
    const [old, current] = [await loadAll(operands.slice(0, 1)), await loadAll(operands.slice(1))]
    const breaks = breaksBetween(
      old,
      current,
      { directions: [direction], unsigned: flags.unsigned },
      old.length === 1 && current.length === 1 ? current[0] : undefined,
    )
    for (const { line } of breaks) console.log(safeLine(line))
    if (breaks.length > 0) process.exitCode = 1
    else if (process.stderr.isTTY) warn('the change breaks nobody')
  },
}

export const release: Command = {
  summary: `Record the schemas of ${PROJECT_FILE} as released. It refuses a change that breaks the last release.`,
  operands: '',
  options: {
    accept: {
      value: 'NAME',
      multiple: true,
      help: 'Release this type even though its change breaks someone; may repeat',
    },
  },
  examples: ['evm-bson release', 'evm-bson release --accept Invoice'],
  async run({ accept = [] }, operands) {
    if (operands.length > 0) throw new UsageError(`release takes its schemas from ${PROJECT_FILE}`)
    const project = await readProject()
    if (!project.released) throw new UsageError(`${PROJECT_FILE} needs a folder under "released"`)
    const [old, schemas] = [await loadReleased(project.released), await loadAll(await schemaFiles(project))]
    const stranger = accept.find((name: string) => !old.some((schema) => schema.name === name))
    if (stranger !== undefined) throw new UsageError(`no released type is named ${stranger}`)
    const breaks = breaksBetween(old, schemas, project).filter(({ name }) => !accept.includes(name))
    for (const { line } of breaks) warn(line)
    const flags = [...new Set(breaks.map(({ name }) => `--accept ${name}`))].join(' ')
    if (flags) throw new Error(`nothing was released: mend those changes, or say that they are meant with ${flags}`)
    const updates = descriptionUpdates(schemas, project.released, true)
    applyAll(updates)
    for (const { path, text } of updates) warn(`${text === undefined ? 'removed' : 'wrote'} ${path}`)
    if (updates.length === 0) warn('nothing has changed since the last release')
  },
}
