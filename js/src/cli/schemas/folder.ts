// Folders of generated files, which several runs may share, and in which nobody's own file is ever replaced.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { StagedFile } from '../staged-file.js'

/** A file to write, or with no `text` to remove. `old` is what it holds now. */
export interface Update {
  path: string
  text: string | undefined
  old: string | undefined
}

/** The files of a folder that have this ending, by name. */
export function filesIn(folder: string, extension: string): Map<string, string> {
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : []
  const names = entries
    .filter((entry) => !entry.isDirectory() && entry.name.toLowerCase().endsWith(extension))
    .map(({ name }) => name)
  // git may have changed the line ends.
  return new Map(names.sort().map((name) => [name, readFileSync(join(folder, name), 'utf8').replaceAll('\r\n', '\n')]))
}

/** Refuses two names that are one on a disk that ignores case, as a teammate's may. */
export function checkCases(folder: string, names: Iterable<string>): void {
  const seen = new Map<string, string>()
  for (const name of new Set(names)) {
    const twin = seen.get(name.toLowerCase())
    if (twin) throw new Error(`${join(folder, name)} and ${twin} differ only in case: rename one of the two`)
    seen.set(name.toLowerCase(), name)
  }
}

export function notOurs(path: string): Error {
  return new Error(`${path} was not generated, so it is not replaced: move it, or choose another folder`)
}

/** Makes all the updates or none. Each file is first written beside its place, so that only renaming is left. */
export function applyAll(updates: Update[]): void {
  const staged = updates.map((update) => ({ ...update, file: new StagedFile(update.path) }))
  // A removal goes first, since a new name may differ from it only in case.
  staged.sort((left, right) => Number(left.text !== undefined) - Number(right.text !== undefined))
  const undo: (() => void)[] = []
  try {
    for (const { path, text, file } of staged) {
      if (text === undefined) continue
      const made = mkdirSync(dirname(path), { recursive: true })
      undo.push(made ? () => rmSync(made, { recursive: true, force: true }) : file.discard)
      writeFileSync(file.temporary, text, { flag: 'wx' })
    }
    for (const { path, text, old, file } of staged) {
      if (text === undefined) rmSync(path)
      else file.commit()
      undo.push(() => (old === undefined ? rmSync(path) : writeFileSync(path, old)))
    }
  } catch (error) {
    for (const step of undo.reverse()) step()
    throw staged.reduce((blamed, { file }) => file.blame(blamed), error)
  }
}
