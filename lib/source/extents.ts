import type * as t from '@babel/types';
import { type Node, type Range, endOf, parentOf, startOf, within } from './ast';
import { firstFrom, item } from './collections';
import { hasBlankLine } from './lines';
import { type Source, findToken } from './parse';

/** A statement, property or declarator, with the comments that go with it. */
export interface Extent {
  /** Where the one before it ends. */
  gapStart: number;
  /** The comments above it that a blank line sets apart, and those directly above it. */
  detached: t.Comment[];
  leading: t.Comment[];
  code: Range;
  trailing: t.Comment[];
  end: number;
}

/** A node with the parentheses around it. */
export function outerRange(source: Source, node: Node): Range {
  let start = startOf(node);
  let end = endOf(node);
  const first = node.extra?.parenthesized ? (node.extra.parenStart as number) : start;
  for (let at = findToken(source, '(', first); at >= 0 && at < start; at = findToken(source, '(', at + 1)) {
    end = findToken(source, ')', end) + 1;
  }
  start = first;
  return { start, end };
}

/** In code without semicolons, `;[1, 2]` lends its `;` to the statement before. It belongs to the one after. */
function lendsSemicolon({ text }: Source, node: Node): boolean {
  const end = endOf(node);
  if (text[end - 1] !== ';' || !/[[(`+\-/]/.test(text[end] ?? '') || node.type === 'EmptyStatement') return false;
  return /^\s*$/.test(text.slice(text.lastIndexOf('\n', end - 1) + 1, end - 1));
}

function codeEnd(source: Source, node: Node): number {
  if (!lendsSemicolon(source, node)) return endOf(node);
  let end = endOf(node) - 1;
  for (;;) {
    while (/\s/.test(source.text[end - 1] ?? '')) end--;
    const comment = source.comments[firstFrom(source.comments, end, endOf)];
    if (!comment || startOf(comment) >= end) return end;
    end = startOf(comment);
  }
}

function trailingComments({ text, comments }: Source, from: number): t.Comment[] {
  const found: t.Comment[] = [];
  let end = from;
  for (let index = firstFrom(comments, from, startOf); index < comments.length; index++) {
    const comment = item(comments, index);
    if (startOf(comment) - end > 200 || !/^[ \t,;)]*$/.test(text.slice(end, startOf(comment)))) break;
    found.push(comment);
    end = endOf(comment);
  }
  return /^[ \t,;]*(\r?\n|$)/.test(text.slice(end, end + 200)) ? found : [];
}

function siblingsOf(node: Node): readonly (Node | null)[] | undefined {
  const parent = parentOf(node);
  if ('body' in parent && Array.isArray(parent.body)) return parent.body;
  if (parent.type === 'ObjectExpression') return parent.properties;
  if (parent.type === 'VariableDeclaration') return parent.declarations;
  return parent.type === 'ArrayExpression' ? parent.elements : undefined;
}

/** Where the contents of a block or a literal begin. */
export function openingOf(source: Source, holder: Node): number {
  const directive = 'directives' in holder ? holder.directives.at(-1) : undefined;
  const head = directive ?? (holder.type === 'Program' ? holder.interpreter : undefined);
  const from = head ? codeEnd(source, head) : holder.type === 'Program' ? 0 : startOf(holder) + 1;
  const staysOnLine = from > 0 && holder.type !== 'ObjectExpression';
  const last = staysOnLine ? trailingComments(source, from).at(-1) : undefined;
  return last ? endOf(last) : from;
}

/** Some authors leave a blank line between each doc comment and what it describes. */
function describesNext({ text, program, comments }: Source, comment: t.Comment, node: Node): boolean {
  if (!/^\*(?!\*)/.test(comment.value) || comment.type !== 'CommentBlock') return false;
  if (/@(file|fileoverview|module|license|typedef|callback)\b|copyright/i.test(comment.value)) return false;
  const isFollowedByBlank = (each: t.Comment): boolean =>
    each.value.startsWith('*') && /^\r?\n\r?\n/.test(text.slice(endOf(each), endOf(each) + 4));
  const isOfFunction = /@(param|constructor|returns?)\b/.test(comment.value);
  return node !== program.body[0] || isOfFunction || comments.slice(0, 12).filter(isFollowedByBlank).length >= 3;
}

export function extentOf(source: Source, node: Node): Extent {
  const siblings = siblingsOf(node);
  const end = codeEnd(source, node);
  if (!siblings)
    return {
      gapStart: startOf(node),
      detached: [],
      leading: [],
      code: { start: startOf(node), end },
      trailing: [],
      end,
    };
  const parent = parentOf(node);
  const index = firstFrom(siblings, startOf(node), (sibling) => startOf(sibling ?? node));
  const previous = siblings[index - 1];
  const previousEnd = previous ? codeEnd(source, previous) : 0;
  const gapStart = previous
    ? endOf(trailingComments(source, previousEnd).at(-1) ?? { end: previousEnd })
    : openingOf(source, parent);
  const lender = previous ?? ('directives' in parent ? parent.directives.at(-1) : undefined);
  const start = lender && lendsSemicolon(source, lender) ? endOf(lender) - 1 : startOf(node);
  const above = within(source.comments, { start: gapStart, end: start });
  const isApart = (comment: t.Comment, at: number): boolean =>
    hasBlankLine(source.text.slice(endOf(comment), startOf(above[at + 1] ?? { start })));
  const cut = above.findLastIndex(
    (comment, at) => isApart(comment, at) && !(at === above.length - 1 && describesNext(source, comment, node)),
  );
  const trailing = trailingComments(source, end);
  const extent = {
    gapStart,
    detached: above.slice(0, cut + 1),
    leading: above.slice(cut + 1),
    code: { start, end },
    trailing,
    end: endOf(trailing.at(-1) ?? { end }),
  };
  if (parent.type !== 'VariableDeclaration' || index > 0) return extent;
  const outer = extentOf(source, parent);
  return { ...extent, gapStart: outer.gapStart, detached: outer.detached, leading: [...outer.leading, ...above] };
}
