import { item } from '../../source/collections';

/** Numbers the nodes of a graph so that two have the same number when each can reach the other. */
export function components(edges: readonly (readonly number[])[]): number[] {
  const reversed = edges.map((): number[] => []);
  edges.forEach((targets, from) => targets.forEach((to) => item(reversed, to).push(from)));
  const numbers = edges.map(() => -1);
  for (const root of postOrder(edges, edges.keys()).reverse()) {
    const stack = [root];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (numbers[node] !== -1) continue;
      numbers[node] = root;
      for (const next of item(reversed, node)) stack.push(next);
    }
  }
  return numbers;
}

/** The nodes that the roots reach, each after all that it leads to: the order in which ES modules run. */
export function postOrder(edges: readonly (readonly number[])[], roots: Iterable<number>): number[] {
  const order: number[] = [];
  const seen = new Set<number>();
  for (const root of roots) {
    const stack = seen.has(root) ? [] : [{ node: root, next: 0 }];
    seen.add(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const target = item(edges, top.node)[top.next++];
      if (target === undefined) order.push(top.node);
      if (target === undefined) stack.pop();
      else if (!seen.has(target)) stack.push({ node: target, next: 0 });
      if (target !== undefined) seen.add(target);
    }
  }
  return order;
}
