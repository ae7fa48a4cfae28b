// `generate --watch`. Each run is a process of its own, since Node never loads a module twice.

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { type FSWatcher, watch as watchFolder } from 'node:fs'
import { dirname } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { isModule } from '../input/module.js'
import { warn } from '../terminal.js'

/** An editor saves in several steps. */
const SETTLE_MILLIS = 100

/** Watches the working folder and those of the schema files, until the process is ended. */
export async function watch(schemaFiles: () => Promise<string[]>): Promise<never> {
  const args = [...process.execArgv, ...process.argv.slice(1).filter((argument) => argument !== '--watch')]
  const watchers = new Map<string, FSWatcher>()
  for (;;) {
    // A run says what is wrong with the project, and the next change may mend it.
    for (const folder of ['.', ...(await schemaFiles().catch(() => [])).map(dirname)]) {
      if (!watchers.has(folder))
        watchers.set(
          folder,
          watchFolder(folder).on('error', () => watchers.delete(folder)),
        )
    }
    const changed = new Promise((resolve) => {
      const onChange = (_: string, name: string): unknown =>
        (isModule(name) || `${name}`.endsWith('.json')) && resolve(name)
      for (const watcher of watchers.values()) watcher.removeAllListeners('change').on('change', onChange)
    })
    await once(spawn(process.execPath, args, { stdio: ['ignore', 'inherit', 'inherit'] }), 'close')
    warn('watching for changes')
    await changed
    await setTimeout(SETTLE_MILLIS)
  }
}
