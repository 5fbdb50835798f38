/** Markup that is safe to insert. Everything else that `html` is given counts as text. */
export class Html {
  constructor(readonly markup: string) {}
}

/** `false` and `null` leave nothing, so that a part can be conditional. */
export type Content = Html | string | number | false | null | readonly Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === false || content === null) return '';
  if (typeof content === 'object') return content.map(markupOf).join('');
  return String(content).replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** A template whose values are escaped, for element content and double-quoted attributes. */
export function html(parts: TemplateStringsArray, ...values: readonly Content[]): Html {
  return new Html(parts.map((part, i) => part.replace(/\n\s*/g, '\n') + markupOf(values[i] ?? null)).join(''));
}
