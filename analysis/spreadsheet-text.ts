/** A spreadsheet would run CSV text that starts like a formula; a quote in front keeps it text. */
export const inertText = (text: string): string =>
  /^[=+\-@\t\r]/.test(text) && !/^-\d+(\.\d+)?(e[+-]?\d+)?$/.test(text) ? `'${text}` : text;
