import type * as Mongo from 'mongodb'
import type { LogRecord } from './record.js'

/** Writes every record. One that the database refuses, as a user's index may, keeps its raw data and says why. */
export async function store(records: Mongo.Collection<LogRecord>, batch: LogRecord[]): Promise<void> {
  const firstRefused = await upsert(records, batch)
  // A second try tells a record that cannot be stored from a write that met a passing fault.
  const refused = await upsert(
    records,
    firstRefused.map(({ record }) => record),
  )
  const bare = refused.map(({ record: { args, rounded, ...rest }, message }) => ({
    ...rest,
    error: { code: 'Refused', message },
  }))
  const [failure] = await upsert(records, bare)
  if (failure)
    throw new Error(`MongoDB refuses the record ${failure.record._id}, even with no args: ${failure.message}`)
}

/** Returns the records that were refused. */
async function upsert(
  records: Mongo.Collection<LogRecord>,
  batch: LogRecord[],
): Promise<{ record: LogRecord; message: string }[]> {
  if (batch.length === 0) return []
  const upserts = batch.map((replacement) => ({
    replaceOne: { filter: { _id: replacement._id }, replacement, upsert: true },
  }))
  try {
    await records.bulkWrite(upserts, { ordered: false })
    return []
  } catch (error) {
    const { writeErrors = [], result } = error as Mongo.MongoBulkWriteError
    const refusals: Mongo.WriteError[] = [writeErrors].flat()
    // Any other fault, such as a lost connection, leaves some records neither written nor refused.
    const isAccounted = result && result.upsertedCount + result.matchedCount + refusals.length === batch.length
    if (refusals.length === 0 || !isAccounted || result.getWriteConcernError()) throw error
    return refusals.map(({ index, errmsg = '' }) => ({
      record: batch[index] as LogRecord,
      message: errmsg.slice(0, 300),
    }))
  }
}
