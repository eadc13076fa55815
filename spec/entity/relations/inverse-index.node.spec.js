import { createPool, Entity, EntityManager, field } from 'angularjs-entity-pool';

class Folder extends Entity {
  static fields = { parent: field.one('folders'), children: field.many('folders', { inverse: 'parent' }) };
}

/** Folder 1 is the root, and each has two children. `reads` counts the looks at the key of the last. */
function createTree(size, settings) {
  class Folders extends EntityManager {
    model = Folder;
    url = '/folders';
    retain = settings?.retain ?? Infinity;
  }
  const { folders } = createPool({ managers: { folders: Folders } }).managers;
  for (let id = 1; id <= size; id++) folders.set({ id, parentId: id >> 1 || null });
  const tree = { folders, root: folders.peek(1), reads: 0 };
  const get = () => (tree.reads++, size >> 1);
  Object.defineProperty(folders.peek(size), 'parentId', { get, enumerable: true });
  return tree;
}

const count = (folder) => folder.children.reduce((sum, child) => sum + count(child), 1);
const idsOf = (list) => list.map(({ id }) => id);
const nextTask = () => new Promise((resolve) => setTimeout(resolve));

describe('An inverse list with no AngularJS', () => {
  it('does not look through the pool for each list of a tree', () => {
    const tree = createTree(200);
    expect(count(tree.root)).toBe(200);
    expect(tree.reads).toBeLessThan(5);
  });

  it('follows a push and a delete without a look at the other records', async () => {
    const tree = createTree(200);
    const held = tree.root.children;
    tree.reads = 0;
    tree.folders.push({ type: 'set', data: { id: 201, parentId: 1 } });
    tree.folders.push({ type: 'delete', id: 2 });
    await nextTask();
    expect([idsOf(held), tree.reads]).toEqual([[3, 201], 0]);
  });

  it('follows the relation, setData and $revert, and a plain key once its record is looked at', () => {
    const { folders, root } = createTree(20);
    const [four, five, six] = [4, 5, 6].map((id) => folders.peek(id));
    expect(idsOf(root.children)).toEqual([2, 3]);
    four.parent = root;
    five.setData({ parentId: 1 });
    six.parentId = 1;
    expect(six.$dirty).toBeTrue();
    expect(idsOf(root.children)).toEqual([2, 3, 4, 5, 6]);
    four.$revert();
    expect([idsOf(root.children), idsOf(folders.peek(2).children)]).toEqual([[2, 3, 5, 6], [4]]);
  });

  it('stays right while thousands of records come and go', () => {
    const { folders, root } = createTree(4);
    for (let id = 10; id < 3010; id++) {
      folders.set({ id, parentId: 1 });
      folders.push({ type: 'delete', id: id - 1 });
      if (id % 100 === 0) expect(idsOf(root.children)).toEqual([2, 3, id]);
    }
  });

  it('lets the pool release the children of other parents', async () => {
    const { folders, root } = createTree(4, { retain: 10 });
    const held = root.children;
    const first = new WeakRef(folders.set({ id: 10, parentId: 7 }));
    for (let id = 11; id < 100; id++) folders.set({ id, parentId: 7 });
    for (let round = 0; round < 5; round++) await nextTask().then(() => globalThis.gc());
    expect([first.deref(), idsOf(held)]).toEqual([undefined, [2, 3]]);
  });
});
