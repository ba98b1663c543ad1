import { openStore } from 'bmv-indices';

const store = openStore('bmv-demo/store'); // left by `bmv demo`

const { review, members } = store.review('ipc'); // the latest; decimals are exact strings
console.log(review, members[0].series, members[0].weight);
console.log(store.levels('ipc').at(-1));

const closing = await store.table('closing', 'ipc'); // an Arrow table
console.log(closing.numRows, 'members at the last close');

console.table(await store.sql('SELECT review, added, removed FROM reviews WHERE index = $1', ['ipc']));
