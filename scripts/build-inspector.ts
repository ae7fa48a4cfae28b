import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { build } from 'rolldown'

/** The page as one file, whose policy allows its own script and style and no request. */
export async function buildInspector(file: string): Promise<void> {
  const { output } = await build({
    input: 'js/inspector/main.ts',
    write: false,
    output: { format: 'iife', comments: false },
  })
  const [script, style] = [output[0].code, readFileSync('js/inspector/style.css', 'utf8')]
  // A browser would end the script at these, or change them and so its hash.
  if (/<\/script|<!--|[\0\r]/i.test(script)) throw new Error('the script cannot stand inside a page')
  const allowed = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src ${allowed(style)}; script-src ${allowed(script)} 'wasm-unsafe-eval'`
  const head = `<meta http-equiv="Content-Security-Policy" content="${policy}" /><style>${style}</style>`
  const page = readFileSync('js/inspector/index.html', 'utf8')
    .replace('<!-- policy and style -->', () => head)
    .replace('<!-- script -->', () => `<script>${script}</script>`)
  writeFileSync(file, page)
}
