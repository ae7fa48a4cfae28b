import { randomUUID } from 'node:crypto'
import { renameSync, rmSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'

/** A file that is written beside its place and then renamed, so that it is there whole or not at all. */
export class StagedFile {
  readonly temporary: string

  constructor(private readonly target: string) {
    this.temporary = join(dirname(target), `${basename(target).slice(0, 40)}.${randomUUID().slice(0, 8)}.tmp`)
  }

  commit(): void {
    renameSync(this.temporary, this.target)
  }

  readonly discard = (): void => rmSync(this.temporary, { force: true })

  /** An error about the temporary file, as one about the file that the user named. */
  blame(error: unknown, path: string = this.target): unknown {
    if (error instanceof Error) error.message = error.message.replace(this.temporary, path)
    return error
  }
}
