import { readdirSync, readFileSync } from 'node:fs';
import { assetPath } from '../../store/assets.js';

export const read = (name) => readFileSync(assetPath(name), 'utf8');

const pagesIn = (folder) => readdirSync(assetPath(folder)).filter((name) => name.endsWith('.md'));

/** Every page, by its path in the project. */
export const PAGES = [...pagesIn(''), ...pagesIn('docs').map((name) => `docs/${name}`)];
