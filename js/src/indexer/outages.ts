import type { Loose } from '../base/types.js'
import { LeaseLost } from './lease.js'
import { RecordsLost } from './store.js'

/** By name, since the caller's connection may come from another copy of the driver. */
const PASSING_NAMES = /Network|ServerSelection|PoolCleared|WaitQueueTimeout|WriteConcern|OperationTimeout/
/** The server's codes for an election, a shutdown, a lost peer, a time-out, and a collection that moved or went. */
const PASSING_CODES = [
  6, 7, 24, 26, 43, 50, 63, 64, 70, 82, 89, 91, 112, 133, 134, 150, 175, 189, 202, 215, 262, 276, 9001, 10107, 11600,
  11602, 13388, 13435, 13436,
]

/** Whether a new attempt may get past this failure of the database. */
export function isOutage(error: Loose): boolean {
  if (error instanceof LeaseLost || error instanceof RecordsLost) return true
  // The driver lets this through bare, if it writes to a socket that has just been closed.
  if (error?.code === 'EPIPE') return true
  if (!/^(Mongo|PoolCleared)/.test(error?.name)) return false
  return (
    PASSING_NAMES.test(error.name) ||
    [error, error.writeErrors ?? []].flat().some(({ code }) => PASSING_CODES.includes(code)) ||
    error.hasErrorLabel?.('RetryableWriteError') ||
    // A bulk write wraps what went wrong.
    isOutage(error.errorResponse) ||
    isOutage(error.cause)
  )
}
