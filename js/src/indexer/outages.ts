import type { Loose } from '../base/types.js'
import { LeaseLost } from './lease.js'

/** By name, since the caller's connection may come from another copy of the driver. */
const PASSING_NAMES = /Network|ServerSelection|PoolCleared|WaitQueueTimeout|WriteConcern|OperationTimeout/
/** The server's codes for an election, a shutdown, a lost peer and a time-out. */
const PASSING_CODES = [6, 7, 43, 50, 64, 89, 91, 133, 134, 189, 262, 9001, 10107, 11600, 11602, 13435, 13436]

/** Whether a new attempt may get past this failure of the database. */
export function isOutage(error: Loose): boolean {
  if (error instanceof LeaseLost) return true
  if (!/^(Mongo|PoolCleared)/.test(error?.name)) return false
  return (
    PASSING_NAMES.test(error.name) ||
    PASSING_CODES.includes(error.code) ||
    error.hasErrorLabel?.('RetryableWriteError') ||
    // A bulk write wraps what went wrong.
    isOutage(error.errorResponse) ||
    isOutage(error.cause)
  )
}
