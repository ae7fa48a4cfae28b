import type { Result } from './javascript.js'

const [LEFT, WIDTH, ROW] = [300, 420, 22]

/** A bar for each result: how many times as fast as its peer, on a logarithmic scale. */
export function chart(results: Result[]): string {
  const ratios = results.map(({ ours, theirs }) => theirs / ours)
  const scale = WIDTH / Math.log(Math.max(...ratios))
  const bars = results.map(({ task, workload, peer }, index) => {
    const [ratio, y] = [ratios[index] ?? 1, 40 + ROW * index]
    const length = Math.max(1, Math.round(Math.log(ratio) * scale))
    return [
      `<text x="${LEFT - 8}" y="${y + 13}" text-anchor="end">${task}, ${workload} (${peer})</text>`,
      `<rect x="${LEFT}" y="${y}" width="${length}" height="${ROW - 5}" fill="#2f6fde"/>`,
      `<text x="${LEFT + length + 6}" y="${y + 13}">${ratio.toFixed(1)}×</text>`,
    ].join('')
  })
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${LEFT + WIDTH + 60}" height="${50 + ROW * results.length}" font-family="sans-serif" font-size="12">
<title>Times as fast as the peer</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="${LEFT}" y="24" font-weight="bold">Times as fast as the peer (logarithmic)</text>
${bars.join('\n')}
</svg>
`
}
