import { type MeshChange, transfer } from "./change.ts";
import { areaOf, type Mesh, vertexCount } from "./mesh.ts";
import { type Nodes, nodesOf, type Order, toBasis } from "./nodes.ts";
import { isSmooth } from "./surface/shapes.ts";

/** Complex values at the nodes of a mesh. */
export interface NodalField {
  readonly values: Float64Array;
  /** The nodes of the new mesh whose values must be interpolated and no more. */
  held?(mesh: Mesh, nodes: Nodes): Uint8Array | undefined;
}

interface Side extends Nodes {
  readonly mesh: Mesh;
}

/**
 * Visits each node of each fine cell with the basis functions of the coarse cell that holds it.
 * `inFine` gives the number that a coarse vertex has in the fine mesh.
 */
function forEachNode(
  fine: Side,
  coarse: Side,
  holders: Int32Array,
  inFine: (vertex: number) => number,
  visit: (node: number, firstOfCell: number, basis: Float64Array) => void,
): void {
  const { triangles, parents } = fine.mesh;
  const basis = new Float64Array(6);
  const corners = new Int32Array(3);
  /** One change splits only the coarse mesh's edges, so a fine vertex is a corner or between two. */
  const addHalf = (vertex: number): void => {
    const isCorner = corners.includes(vertex);
    for (let i = 0; i < 2; i++)
      basis[corners.indexOf(isCorner ? vertex : parents[2 * vertex + i])] += 1 / 4;
  };
  const seen = new Uint8Array(vertexCount(fine.plot));
  fine.cells.forEach((node, use) => {
    if (seen[node]) return;
    seen[node] = 1;
    const triangle = Math.floor(use / 6);
    const holder = holders[triangle];
    for (let i = 0; i < 3; i++) corners[i] = inFine(coarse.mesh.triangles[3 * holder + i]);
    basis.fill(0);
    for (let i = 1; i < 3; i++)
      addHalf(use % 6 < 3 ? node : triangles[3 * triangle + ((use + i) % 3)]);
    toBasis(2, basis);
    visit(node, 6 * holder, basis);
  });
}

function interpolateQuadratics(
  before: Side,
  after: Side,
  { holders, sources }: MeshChange,
  fields: readonly Float64Array[],
): Float64Array[] {
  const moved = fields.map(() => new Float64Array(2 * vertexCount(after.plot)));
  const addShare = (to: number, weight: number, from: number): void => {
    for (let j = 0; weight !== 0 && j < fields.length; j++) {
      moved[j][2 * to] += weight * fields[j][2 * from];
      moved[j][2 * to + 1] += weight * fields[j][2 * from + 1];
    }
  };
  if (after.cells.length > before.cells.length) {
    forEachNode(
      after,
      before,
      holders,
      (vertex) => vertex,
      (node, first, basis) => {
        for (let i = 0; i < 6; i++) addShare(node, basis[i], before.cells[first + i]);
      },
    );
  } else {
    forEachNode(
      before,
      after,
      holders,
      (vertex) => sources[2 * vertex],
      (node, first, basis) => {
        if (basis.includes(1)) addShare(after.cells[first + basis.indexOf(1)], 1, node);
      },
    );
  }
  return moved;
}

/** At either order a cell's integral is its area times the mean of its last three nodes: the corners, or the midpoints of the edges. */
const carrier = ({ cells, mesh }: Side, t: number, i: number): number =>
  cells[(cells.length / mesh.levels.length) * (t + 1) - 3 + i];

/** The integral of each node's basis function. */
function weightsOf(side: Side): Float64Array {
  const weights = new Float64Array(vertexCount(side.plot));
  for (let t = 0; t < side.mesh.levels.length; t++) {
    const third = areaOf(side.mesh, t) / 3;
    for (let i = 0; i < 3; i++) weights[carrier(side, t, i)] += third;
  }
  return weights;
}

/** Gives each merged triangle's nodes the integral that it lost. */
function restoreIntegrals(
  fine: Side,
  coarse: Side,
  holders: Int32Array,
  [before, after, weights]: readonly Float64Array[],
  held?: Uint8Array,
): void {
  const integral = (side: Side, values: Float64Array, t: number, part: number): number => {
    let sum = 0;
    for (let i = 0; i < 3; i++) sum += values[2 * carrier(side, t, i) + part];
    // Halves that bulge to a smooth surface count as halves, so that a uniform field stays uniform.
    const bulges = side === fine && isSmooth(fine.mesh.surface);
    return (sum * (bulges ? areaOf(coarse.mesh, holders[t]) / 2 : areaOf(side.mesh, t))) / 3;
  };
  const gains = new Float64Array(after.length);
  for (let t = 1; t < holders.length; t++) {
    const merged = holders[t];
    if (merged !== holders[t - 1]) continue;
    const free = [0, 1, 2].map((i) => carrier(coarse, merged, i)).filter((node) => !held?.[node]);
    // Raising the nodes alike keeps the change small beside a node that has little area.
    const weight = free.reduce((sum, node) => sum + weights[node], 0);
    for (let part = 0; part < 2; part++) {
      const lost =
        integral(fine, before, t - 1, part) +
        integral(fine, before, t, part) -
        integral(coarse, after, merged, part);
      for (const node of free) gains[2 * node + part] += lost / weight;
    }
  }
  for (let i = 0; i < after.length; i++) after[i] += gains[i];
}

/** Moves fields through changes of mesh. Refining keeps each function, and coarsening its integral. */
export function carry(
  start: Mesh,
  changes: readonly MeshChange[],
  order: Order,
  fields: readonly NodalField[],
): Float64Array[] {
  let before: Side = { mesh: start, ...nodesOf(start, order) };
  let values = fields.map((field) => field.values);
  for (const change of changes) {
    const { mesh, holders } = change;
    const after = { mesh, ...nodesOf(mesh, order) };
    const moved =
      order === 1
        ? values.map((each) => transfer(change, each, 2))
        : interpolateQuadratics(before, after, change, values);
    if (after.cells.length < before.cells.length) {
      const weights = weightsOf(after);
      for (const [j, { held }] of fields.entries())
        restoreIntegrals(
          before,
          after,
          holders,
          [values[j], moved[j], weights],
          held?.(mesh, after),
        );
    }
    [before, values] = [after, moved];
  }
  return values;
}
