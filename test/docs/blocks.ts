// Turns a page's fenced blocks into a bash script, and compares what it prints. CONTRIBUTING.md has the conventions.

/** Commands that a page cannot run for itself, and what runs them instead. */
const ELSEWHERE = {
  'npm start': 'blocks.test.ts runs the demo',
  'npm test': '.ci/run',
  'npm run build': 'npm test builds first',
  'npx vitest run test/methodology/capping.test.ts': 'npm test',
  'npm run bench': 'run by hand, since it takes 35 minutes',
  'npm run bench -- --only release': 'run by hand, as part of the whole benchmark',
};

/** Neither `text` nor `json` is here, since output shown in them would go unchecked. */
const SHOWN_ONLY = ['yaml', 'csv', 'ts', 'mermaid'];

export function blocksOf(markdown) {
  const fences = markdown.matchAll(/^( *)(`{3,}|~{3,})(.*)\n([^]*?)^\1\2$/gm);
  return [...fences].map(({ 1: indent, 3: info, 4: body, index }) => {
    const [language, ...words] = info.trim().split(/ +/);
    const line = markdown.slice(0, index).split('\n').length;
    return { language, words, line, text: body.replaceAll(new RegExp(`^${indent}`, 'gm'), '') };
  });
}

const save = (name, text) => `cat > '${name}' <<'END_OF_BLOCK'\n${text}END_OF_BLOCK`;

/** Each `$ ` line of a console block, with the lines that a backslash joins to it, and the output shown below it. */
export function promptsOf({ language, line, text }) {
  const prompts = language === 'console' ? text.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm) : [];
  return [...prompts].map(([, typed, shown], i) => ({ line, typed, shown, file: `${line}-${i}` }));
}

const tidy = (output) => output.replaceAll(/ +$/gm, '').replace(/\n*$/, '\n');
const literally = (text) => text.replaceAll(/[$()*+.?[\\\]^{|}]/g, '\\$&');

/** A line of `...` stands for any lines, and `...` within a line for any text there. The rest must be exact. */
export function shows(shown, printed) {
  const lines = tidy(shown).split('\n').slice(0, -1);
  const pattern = lines.map((line) =>
    line === '...' ? '(?:.*\n)*' : `${line.split('...').map(literally).join('.+')}\n`,
  );
  return new RegExp(`^${pattern.join('')}$`).test(tidy(printed));
}

const expectingExits = (commands) =>
  commands.replaceAll(/^(.*\S) +# exits (\d+)$/gm, '$1 && status=0 || status=$?; test $status = $2');

function commandsOf(block) {
  const { language, words, line, text } = block;
  const refuse = (reason) => {
    throw new Error(`The block at line ${line} ${reason}. See "Write an example" in CONTRIBUTING.md.`);
  };
  if (SHOWN_ONLY.includes(language)) {
    if (words.length === 1 && words[0].startsWith('file=')) return save(words[0].slice(5), text);
    if (words.length > 0) refuse(`has the unknown word "${words.join(' ')}"`);
    if (/^(\$|bmv|npm|npx) /m.test(text)) refuse('holds a command that would not be run');
    return '';
  }
  if (!['sh', 'console', 'js'].includes(language)) refuse(`has the unknown language "${language}"`);
  const unknown = words.find((word) => !['temporal', 'elsewhere', 'downloads'].includes(word));
  if (unknown) refuse(`has the unknown word "${unknown}"`);
  if (words.includes('elsewhere')) {
    const commands = text.trim().replaceAll(/ +#.*/g, '').split('\n');
    const unlisted = commands.find((command) => !Object.hasOwn(ELSEWHERE, command));
    return unlisted ? refuse(`has "${unlisted}", which is not in ELSEWHERE`) : '';
  }
  if (language === 'js') return `${save(`block-${line}.mjs`, text)}\nnode block-${line}.mjs`;
  if (language === 'sh') return text ? expectingExits(text) : refuse('has no command');
  if (!text.startsWith('$ ')) refuse('has no command on its first line');
  return promptsOf(block)
    .map(({ typed, file }) => `{\n${expectingExits(typed)}\n} > "$PRINTED/${file}" 2>&1`)
    .join('\n');
}

/** Empty if the blocks hold nothing to run. What each prompt prints goes to its file in the folder `$PRINTED`. */
export function scriptOf(blocks) {
  const parts = blocks.flatMap((block) => {
    const commands = commandsOf(block);
    const temporal = block.words.includes('temporal') ? 'yes' : '';
    return commands ? [`export BLOCK_LINE=${block.line} BLOCK_ON_TEMPORAL=${temporal}`, commands] : [];
  });
  if (parts.length === 0) return '';
  const sayWhere = `trap 'echo "Failed in the block at line $BLOCK_LINE: $BASH_COMMAND" >&3' ERR`;
  return ['set -eo pipefail', 'exec 3>&2', sayWhere, ...parts].join('\n');
}
