/** A whole number from the environment. */
export function setting(name: string, fallback: number, least: number): number {
  const value = process.env[name] ? Number(process.env[name]) : fallback
  if (!Number.isSafeInteger(value) || value < least)
    throw new Error(`${name} must be a whole number, at least ${least}`)
  return value
}
