import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createWriteStream, realpathSync, renameSync, rmSync, statSync } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { type Flags, type Option, UsageError } from './command.js'
import { progress } from './terminal.js'

export const OUTPUT_OPTION: Record<string, Option> = {
  output: { short: 'o', value: 'FILE', help: 'Write to this file, whole or not at all' },
}

type Pieces = AsyncIterable<string | Uint8Array> | Iterable<string>

/** Writes to `--output`, or else to standard output. */
export async function writeOutput(flags: Flags, pieces: Pieces): Promise<void> {
  if (flags.output !== undefined && flags.output !== '-') return writeFile(flags.output, pieces)
  for await (const piece of pieces) {
    if (process.stdout.isTTY) progress.clear()
    if (!process.stdout.write(piece)) await once(process.stdout, 'drain')
  }
}

async function writeFile(path: string, pieces: Pieces): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false })
  // A device or a pipe cannot be replaced by renaming.
  if (existing && !existing.isFile()) return pipeline(pieces, createWriteStream(path))
  const target = existing ? realpathSync(path) : path
  const temporary = `${target}.${randomUUID().slice(0, 8)}.tmp`
  const discard = (): void => rmSync(temporary, { force: true })
  process.once('exit', discard)
  try {
    const file = createWriteStream(temporary, { flags: 'wx', mode: existing?.mode ?? 0o666, flush: true })
    await once(file, 'open')
    await pipeline(pieces, file)
    renameSync(temporary, target)
  } catch (error) {
    if (error instanceof Error) error.message = error.message.replace(temporary, path)
    throw error
  } finally {
    discard()
  }
}

export const SAFE_OPTION: Record<string, Option> = {
  safe: { help: 'Print no number that JSON.parse would round' },
}

export function safeFormat({ safe, mode }: Flags): { int64?: 'safe'; dates?: 'numberLong' } {
  if (!safe || mode === 'canonical') return {}
  if (mode === 'shell') throw new UsageError('--safe is for JSON, which the shell mode is not')
  return mode === 'legacy' ? { int64: 'safe', dates: 'numberLong' } : { int64: 'safe' }
}
