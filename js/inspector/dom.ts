// Users' text reaches the page only as text nodes, made here.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T
}

export function create(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const node = Object.assign(document.createElement(tag), { className })
  node.append(...children)
  return node
}

const FEEDBACK_MILLIS = 1200

/** Makes a button copy some text, and say for a moment whether it could. */
export function copyOnClick(id: string, textOf: () => string): void {
  const button = byId(id)
  const label = button.textContent
  button.addEventListener('click', async () => {
    try {
      await navigator.clipboard.writeText(textOf())
      button.textContent = 'Copied'
    } catch {
      button.textContent = 'Cannot copy'
    }
    setTimeout(() => button.replaceChildren(label ?? ''), FEEDBACK_MILLIS)
  })
}
