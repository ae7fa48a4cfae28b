const WIDTH = 120

/** JSON with each field on a line of its own, so that a change to a schema shows as a short diff. */
export function printDescription(description: object): string {
  return `${print(description, '')}\n`
}

function print(value: unknown, indent: string, key = ''): string {
  const line = oneLine(value)
  if (typeof value !== 'object' || value === null) return line
  const hasFields = key === 'fields' ? line !== '[]' : line.includes('"fields":')
  if (!hasFields && `${indent}"${key}": ${line},`.length <= WIDTH) return line
  const inner = `${indent}  `
  const [open, close] = Array.isArray(value) ? '[]' : '{}'
  const lines = Object.entries(value).map(([name, child]) =>
    Array.isArray(value)
      ? inner + print(child, inner)
      : `${inner}${JSON.stringify(name)}: ${print(child, inner, name)}`,
  )
  return `${open}\n${lines.join(',\n')}\n${indent}${close}`
}

function oneLine(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(oneLine).join(', ')}]`
  if (typeof value !== 'object' || value === null) return JSON.stringify(value)
  const fields = Object.entries(value).map(([name, child]) => `${JSON.stringify(name)}: ${oneLine(child)}`)
  return fields.length === 0 ? '{}' : `{ ${fields.join(', ')} }`
}
