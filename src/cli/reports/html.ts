/** Markup that is safe to write as it is. Anything else that enters a template is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | undefined | readonly Part[];

function textOf(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (typeof part === 'object') return part.map(textOf).join('');
  return String(part ?? '').replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function markup(pieces: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(pieces.map((piece, i) => piece + textOf(parts[i])).join(''));
}

const STYLE = new Markup(`
:root { color-scheme: light dark; --ink: light-dark(#1a2029, #e2e6ed); --muted: light-dark(#5c6675, #939dad);
  --rule: light-dark(#dde1e7, #303845); --c0: light-dark(#1c64c2, #6aaaf5); --c1: light-dark(#c25a00, #f0a050);
  --c2: light-dark(#17803f, #5cc48a); --c3: light-dark(#8a3fc4, #c9a2f7); --c4: light-dark(#bd2a5a, #f77d9c);
  --c5: light-dark(#0a7f8a, #4fc8d4); }
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; color: var(--ink); background: light-dark(#fff, #12151b);
  font: 15px/1.5 system-ui, sans-serif; font-variant-numeric: tabular-nums; overflow-wrap: break-word; }
h1 { font-size: 1.5rem; } h2 { font-size: 1.15rem; margin-top: 2.2rem; } h3 { font-size: 1rem; margin-bottom: 0; }
p, figcaption { color: var(--muted); } figure { margin: 0; }
.scrolls { overflow-x: auto; } table { border-collapse: collapse; width: 100%; white-space: nowrap; }
th, td { padding: .25rem .6rem; text-align: right; border-bottom: 1px solid var(--rule); }
th:first-child, td:first-child { text-align: left; padding-left: 0; } td.best { font-weight: 700; }
svg { display: block; width: 100%; } svg text { fill: var(--muted); font-size: 12px; } .grid { stroke: var(--rule); }
.legend { display: flex; flex-wrap: wrap; gap: .1rem 1.2rem; font-size: 13px; margin: .4rem 0; }
.legend i { display: inline-block; width: 1rem; height: 3px; margin-right: .4rem; vertical-align: middle; }
.legend i.area { height: 10px; opacity: .25; }
.tiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(12rem, 1fr)); gap: 1rem; font-size: 13px; }
`);

/** A page that needs no other file, and runs no script. */
export function page(title: string, body: Part): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head>
<body><h1>${title}</h1>${body}</body></html>
`.text;
}
