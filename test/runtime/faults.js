// Makes the disk misbehave while the file FAULT_WHILE exists. A process gets it with --import.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const failure = (code, text, syscall) =>
  Object.assign(new Error(`${code}: ${text}, ${syscall}`), { code, syscall });

function patch(functions) {
  Object.assign(fs, functions);
  syncBuiltinESMExports();
}

/** Returns the way to undo it. */
export function spoilDisk({ FAULT_WHILE, FAULT_PUBLISHING, FAULT_FULL_AFTER }) {
  const { linkSync, writeFileSync } = fs;
  let published = 0;
  patch({
    linkSync(from, to) {
      if (FAULT_PUBLISHING && new RegExp(FAULT_PUBLISHING).test(to) && fs.existsSync(FAULT_WHILE)) {
        throw failure('EIO', 'i/o error', 'link');
      }
      linkSync(from, to);
      if (/[\\/]results[\\/]/.test(to)) published++;
    },
    // Once so many results are published, the disk fills up in the middle of each file.
    writeFileSync(path, content, options) {
      if (!(published >= Number(FAULT_FULL_AFTER)) || !fs.existsSync(FAULT_WHILE))
        return writeFileSync(path, content, options);
      writeFileSync(path, content.slice(0, content.length / 2));
      throw failure('ENOSPC', 'no space left on device', 'write');
    },
  });
  return () => patch({ linkSync, writeFileSync });
}

if (process.env.FAULT_WHILE) spoilDisk(process.env);
