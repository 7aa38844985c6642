// Writes the Python package's typed attributes and keywords. Their one source is the Rust types, which
// `npm run build` describes in www/pkg/engine.d.ts. With --check, it only says whether they are current.
import { readFileSync, writeFileSync } from 'node:fs';
import ts from 'typescript';

const [SOURCE, TARGET] = ['www/pkg/engine.d.ts', 'python/capacity_lab/schema.py'];
const RESULTS = ['Report', 'Scores'];
const KEYWORDS = { SettingKeywords: 'Settings', ReadingKeywords: 'Reading' };

const file = ts.createSourceFile(
  SOURCE,
  readFileSync(SOURCE, 'utf8'),
  ts.ScriptTarget.Latest,
  true,
);
const declared = new Map(
  file.statements
    .filter((node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node))
    .map((node) => [node.name.text, node]),
);
/** @type {Map<string, string>} The Python of each type that the results reach. */
const written = new Map();

/** TypeScript has one kind of number, so the Rust source tells which fields are whole. */
const rust = ts.sys
  .readDirectory('src', ['.rs'])
  .map((path) => readFileSync(path, 'utf8'))
  .join('');

/** @type {(owner: string, field: string) => string} */
function numberIn(owner, field) {
  const start = `Tsify\\)\\)\\]\\n(?:#.*\\n)*pub struct ${owner} \\{\\n(?: .*\\n)*?`;
  const type = new RegExp(`${start}    pub ${field}: (.*),`).exec(rust)?.[1] ?? '';
  return /\b[ui](size|\d+)\b/.test(type) ? 'int' : 'float';
}

/** @type {(node: ts.TypeNode | undefined, number: string) => string} */
function hint(node, number) {
  if (!node) throw new Error('A field has no type.');
  if (ts.isArrayTypeNode(node)) return `list[${hint(node.elementType, number)}]`;
  if (ts.isTupleTypeNode(node))
    return `tuple[${node.elements.map((one) => hint(one, number)).join(', ')}]`;
  if (ts.isUnionTypeNode(node) && node.types.every(ts.isLiteralTypeNode))
    return `Literal[${node.types.map((one) => one.getText()).join(', ')}]`;
  if (ts.isUnionTypeNode(node)) return node.types.map((one) => hint(one, number)).join(' | ');
  if (ts.isTypeReferenceNode(node) && node.typeArguments)
    return `dict[${node.typeArguments.map((one) => hint(one, number)).join(', ')}]`;
  if (ts.isTypeReferenceNode(node)) return declare(node.getText());
  const plain = { number, string: 'str', boolean: 'bool', undefined: 'None' }[node.getText()];
  if (!plain) throw new Error(`Python has no counterpart of ${node.getText()}.`);
  return plain;
}

/** @type {(node: ts.Node) => string[]} */
function docstring(node) {
  const text = ts.getJSDocCommentsAndTags(node).map(({ comment }) => comment);
  const plain = text.join(' ').replace(/\[(`[^`]*`)\](\([^)]*\))?/g, '$1');
  return plain ? [`    """${plain.replace(/\s+/g, ' ')}"""`] : [];
}

/** @type {(node: ts.Node) => ts.PropertySignature[]} */
const fields = (node) =>
  ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node)
    ? node.members.filter(ts.isPropertySignature)
    : [];

/** @type {(name: string) => string} */
function declare(name) {
  const node = declared.get(name);
  if (!node) throw new Error(`${SOURCE} lacks ${name}.`);
  if (written.has(name)) return name;
  written.set(name, '');
  // A choice among records becomes one record, in which each field may be absent.
  const choices = ts.isTypeAliasDeclaration(node) && ts.isUnionTypeNode(node.type) && node.type;
  const members = choices ? choices.types.flatMap(fields) : fields(node);
  if (ts.isTypeAliasDeclaration(node) && members.length === 0) {
    written.set(name, `${name} = ${hint(node.type, 'float')}`);
    return name;
  }
  const lines = members.flatMap((field) => {
    const [key, absent] = [field.name.getText(), choices || field.questionToken ? ' | None' : ''];
    return [`    ${key}: ${hint(field.type, numberIn(name, key))}${absent}`, ...docstring(field)];
  });
  written.set(name, [`class ${name}(Record):`, ...docstring(node), '', ...lines].join('\n'));
  return name;
}

/** @type {(entry: [string, string]) => string} */
function keywords([name, owner]) {
  // `score` takes several tasks and `analyze` one, so each declares its own.
  const own = fields(declared.get(declare(owner)) ?? file).filter(
    (field) => field.name.getText() !== 'task',
  );
  const lines = own.map((field) => {
    const key = field.name.getText();
    const type = hint(field.type, numberIn(owner, key));
    const typed = { str: 'Words', 'list[str]': 'Words' }[type] ?? type;
    return `    ${key}: ${typed} | None`;
  });
  return [`class ${name}(TypedDict, total=False):`, ...lines].join('\n');
}

RESULTS.forEach(declare);
const dictionaries = Object.entries(KEYWORDS).map(keywords);
const text = `"""The types of a result's attributes. \`node scripts/schema.js\` writes this file from the Rust types."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, TypedDict

from ._record import Record

Words = str | int | Iterable[str | int]


${[...written.values(), ...dictionaries].join('\n\n\n')}
`;

if (!process.argv.includes('--check')) writeFileSync(TARGET, text);
else if (readFileSync(TARGET, 'utf8') !== text)
  throw new Error(`${TARGET} is out of date. Run: node scripts/schema.js`);
