// The program that row-hashes.ts runs.
import { Store } from '../../store/store.js';
import { digestsByDay } from './row-hashes.js';

const [root = '', version] = process.argv.slice(2);
process.stdout.write(JSON.stringify(await digestsByDay(Store.open(root), Number(version))));
