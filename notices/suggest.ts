import { distance } from 'fastest-levenshtein';

/** ` Did you mean X?` for the choices nearest to a mistyped name, or nothing if none is near. */
export function didYouMean(typed: string, choices: Iterable<string>): string {
  const wanted = typed.toLowerCase().slice(0, 100);
  const scored = [...choices].map((choice) => {
    const name = choice.toLowerCase();
    return {
      choice,
      edits: Math.min(distance(wanted, name), wanted.length > 2 && name.includes(wanted) ? 1.5 : Infinity),
    };
  });
  const fewest = scored.reduce((least, { edits }) => Math.min(least, edits), Infinity);
  if (fewest > Math.max(2, wanted.length / 3)) return '';
  const nearest = scored.filter(({ edits }) => edits === fewest).slice(0, 4);
  return ` Did you mean ${nearest.map(({ choice }) => choice).join(' or ')}?`;
}
