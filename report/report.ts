import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import type { Published } from '../ledger/reading/published.js';
import { Refusal } from '../methodology/errors.js';
import { assetPath, packageVersion } from '../store/assets.js';
import { factsheets } from './factsheet.js';
import { indexPage } from './index-page.js';
import { factsheetFile, overviewFile } from './layout.js';
import { overviewPage } from './overview.js';
import { LANGUAGES, PageWords, type Language } from './words.js';

export interface ReportOptions {
  /** The language of index.html. The other is one click away. */
  language?: Language;
  /** A line above every page. */
  banner?: string;
}

/** Writes a static report that needs no network, and gives the path of its first page. */
export async function writeReport(
  published: Published,
  folder: string,
  { language: main = 'en', banner }: ReportOptions = {},
): Promise<string> {
  const { sheets, securities } = await factsheets(published);
  if (sheets.length === 0)
    throw new Refusal('No index is published yet, so there is nothing to report. Run "bmv replay" first.');
  for (const part of ['assets', 'indices']) mkdirSync(join(folder, part), { recursive: true });
  const echarts = dirname(createRequire(import.meta.url).resolve('echarts/package.json'));
  copyFileSync(join(echarts, 'dist/echarts.min.js'), join(folder, 'assets/echarts.js'));
  for (const name of ['charts.js', 'report.css'])
    copyFileSync(assetPath(`data/report/${name}`), join(folder, 'assets', name));

  const dataVersion = Math.max(
    ...sheets.flatMap(({ levelsLedger, review }) => [
      levelsLedger?.dataVersion ?? 0,
      review?.provenance.dataVersion ?? 0,
    ]),
  );
  for (const language of LANGUAGES) {
    const edition = {
      words: new PageWords(language),
      main,
      banner,
      engine: packageVersion(),
      dataVersion,
      securities,
    };
    writeFileSync(join(folder, overviewFile(language, main)), overviewPage(edition, sheets));
    for (const sheet of sheets)
      writeFileSync(join(folder, factsheetFile(sheet.id, language)), indexPage(edition, sheet));
  }
  return resolve(folder, 'index.html');
}
