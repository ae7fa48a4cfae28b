/** Prints rows as a Markdown table, ready for the docs. */
export function printTable(title: string, rows: (string | number)[][]): void {
  const cells = rows.map((row) => row.map((cell) => (typeof cell === 'number' ? cell.toLocaleString('en-US') : cell)))
  const widths = (cells[0] ?? []).map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)))
  const [head, ...body] = cells.map(
    (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`,
  )
  console.log([`\n${title}\n`, head, `| ${widths.map((width) => '-'.repeat(width)).join(' | ')} |`, ...body].join('\n'))
}

/** A target, marked if it was missed. A miss also sets the exit status. */
export function verdict(target: string, isMet: boolean): string {
  if (!isMet) process.exitCode = 1
  return isMet ? target : `${target} MISSED`
}
