import type * as t from '@babel/types';
import { type Node, endOf, isAccess, isBlock, propertyName, startOf } from './ast';
import { forEachChild } from './walk';

function isOnPrototype(node: Node): boolean {
  return isAccess(node) && (propertyName(node) === 'prototype' || isOnPrototype(node.object));
}

/** `Name.LIMIT = 3,` with `Name.prototype = {…}` on the next line, where the author meant two statements. */
function strayCommasIn(statement: Node, text: string): number[] {
  const list = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  if (list?.type !== 'SequenceExpression' || list.extra?.parenthesized) return [];
  const targets = list.expressions.flatMap((part) => (part.type === 'AssignmentExpression' ? [part.left] : []));
  const startsWithName = (part: Node): boolean =>
    /^(?!(function|class|let|async)\b)[\w$]/.test(text.slice(startOf(part), startOf(part) + 9));
  if (targets.length < list.expressions.length || !targets.some(isOnPrototype) || !targets.every(startsWithName))
    return [];
  const ends = list.expressions.slice(0, -1).map(endOf);
  return ends.every((at) => /^,[ \t]*(\/\/.*)?\r?\n/.test(text.slice(at, at + 200))) ? ends : [];
}

/** A cheap test: a line that ends in a comma, above a comment or an assignment to a property. */
const MAY_HAVE_ONE = /,(?:(?<=[}\w'"\])],)[ \t]*(?:\/\/.*)?\r?\n\s*[\w$]+\.[\w$.]+\s*=[^=]|(?<=\n\},)\s*\/[/*])/;

/** The same text with a semicolon for each such comma, so that every part can be a definition. No position changes. */
export function withoutStrayCommas(text: string, file: t.File): string {
  if (!MAY_HAVE_ONE.test(text) || text.includes('unproto-ignore')) return text;
  const commas: number[] = [];
  const visit = (node: Node): void => {
    if (isBlock(node)) for (const statement of node.body) commas.push(...strayCommasIn(statement, text));
    forEachChild(node, visit);
  };
  visit(file.program);
  return commas.reduce((mended, at) => `${mended.slice(0, at)};${mended.slice(at + 1)}`, text);
}
