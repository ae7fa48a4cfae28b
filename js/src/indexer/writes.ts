// Writes to MongoDB, with the documents that it refuses told apart from its other failures.

import type * as Mongo from 'mongodb'
import { type Lease, LeaseLost } from './lease.js'

const IMMUTABLE_FIELD = 66
/** The server's codes for a fault of the document: a duplicate key, a validator, its size, and keys that no index takes. */
const ABOUT_THE_DOCUMENT = [
  ...[11000, 121, 15, 10334, 17280, 17419, 17420],
  ...[2, 171, 201, 10088, 13026, 13027, 13067, 13068, 16746, 16755, 16766, 16804, 17261, 17262],
]

export interface Refusal<T> {
  document: T
  message: string
}

type Stored = Mongo.Document & { _id: string }

/** It needs no fence, since it changes nothing that is there. A document whose `_id` is taken is refused. */
export function insert<T extends Stored>(collection: Mongo.Collection<T>, documents: T[]): Promise<Refusal<T>[]> {
  return write(collection, documents, (document) => ({ insertOne: { document } }))
}

/** Inserts or replaces, under the lease. A record with an error never replaces one that was decoded. */
export async function upsert<T extends Stored>(
  collection: Mongo.Collection<T>,
  documents: T[],
  lease: Lease,
): Promise<Refusal<T>[]> {
  if (documents.length === 0) return []
  const fence = await lease.fence()
  // An upsert's filter cannot hold the fence. So a write that comes too late changes `_id`, which the server forbids.
  return write(collection, documents, (document) => ({
    updateOne: {
      filter: { _id: document._id },
      update: [{ $replaceWith: { $cond: [fence, replacement(document), { _id: 0 }] } }],
      upsert: true,
    },
  }))
}

function replacement(document: Stored): Mongo.Document {
  const isDecoded = { $ne: [{ $type: '$args' }, 'missing'] }
  return document.error ? { $cond: [isDecoded, '$$ROOT', { $literal: document }] } : { $literal: document }
}

async function write<T extends Stored>(
  collection: Mongo.Collection<T>,
  documents: T[],
  toOperation: (document: T) => object,
): Promise<Refusal<T>[]> {
  if (documents.length === 0) return []
  try {
    await collection.bulkWrite(documents.map(toOperation) as Mongo.AnyBulkWriteOperation<T>[], { ordered: false })
    return []
  } catch (error) {
    const { writeErrors = [], result } = error as Mongo.MongoBulkWriteError
    const refusals: Mongo.WriteError[] = [writeErrors].flat()
    if (refusals.some(({ code }) => code === IMMUTABLE_FIELD)) throw new LeaseLost()
    // Any other fault, such as a lost connection, leaves some documents neither written nor refused.
    const written = result && result.insertedCount + result.upsertedCount + result.matchedCount
    const isAccounted = refusals.length > 0 && written + refusals.length === documents.length
    const arePermanent = refusals.every(({ code }) => ABOUT_THE_DOCUMENT.includes(code))
    if (!isAccounted || !arePermanent || result.getWriteConcernError()) throw error
    return refusals.map(({ index, errmsg = '' }) => ({
      document: documents[index] as T,
      message: errmsg.slice(0, 300),
    }))
  }
}
