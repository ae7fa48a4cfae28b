// Writes random descriptions into a folder, as the first inputs of the `description` target.

import { writeFileSync } from 'node:fs'
import { subjectOf } from '../tests/harness/schemas/cases.js'

for (let index = 0; index < 100; index++)
  writeFileSync(`${process.argv[2]}/seed-${index}`, JSON.stringify(subjectOf(1, index, 0).description))
