/** Markup that is already safe. Anything else put into a page is escaped. */
export class Html {
  constructor(readonly text: string) {}
}

type Part = Html | string | number | false | null | undefined | readonly Part[];

function render(part: Part): string {
  if (part instanceof Html) return part.text;
  if (typeof part === 'object' && part) return part.map(render).join('');
  return part || part === 0
    ? String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    : '';
}

export const html = (strings: TemplateStringsArray, ...parts: Part[]): Html =>
  new Html(strings.map((text, i) => text + render(parts[i])).join(''));

/** A chart's place in the page, with the data that data/report/charts.js draws it from. */
export const chart = (kind: string, label: string, data: object): Html =>
  html`<div class="chart ${kind}" role="img" aria-label="${label}" data-kind="${kind}" data-chart="${JSON.stringify(data)}"></div>`;

export interface TableColumn<Row> {
  title: string;
  cell: (row: Row) => Part;
  /** `number` aligns right, and `wide` is hidden on a phone. */
  style?: string;
}

export function table<Row>(columns: readonly TableColumn<Row>[], rows: readonly Row[]): Html {
  const head = columns.map(({ title, style }) => html`<th scope="col" class="${style}">${title}</th>`);
  const line = (row: Row): Html =>
    html`<tr>${columns.map(({ cell, style }) => html`<td class="${style}">${cell(row)}</td>`)}</tr>`;
  return html`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${rows.map(line)}</tbody></table></div>`;
}
